"""Trips for a network that has none: a peak hour, estimated from the map."""

import dataclasses
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from numbers import Integral
from typing import Any

import numpy as np

from braess_core._base.arrays import Floats, Ints
from braess_core._base.errors import InputError, refuse, some
from braess_core._base.numbers import counted
from braess_core.network._model.checks import Pair, check_all, check_number
from braess_core.network._model.network import Network
from braess_core.network._model.trips import Estimate, Trips
from braess_core.network._results.equilibrium import Equilibrium, check_network

from . import gravity as model
from .counts import Count, CountFit, adjusted, locate
from .routing import Router
from .zones import LOADS, MOST_ZONES, Sites, Zone, Zoning, clustered, given, usual_count

_MOST_TRIPS = 1e9


def estimate_trips(
    network: Network,
    *,
    total: float | None = None,
    population: float | None = None,
    zones: int | Iterable[Zone] | None = None,
    zone_trips: Mapping[Pair, float] | None = None,
    counts: Iterable[Count] = (),
    seed: int = 0,
) -> Network:
    """Estimate the car trips of a morning peak hour. docs/towns.md has the method.

    They are a guess from the map, and no forecast. The network's `estimate` says what was assumed.

    Args:
        network: its places need positions. Their `homes`, `jobs` and `gate` are used if it has any.
        total: how many trips in all.
        population: or how many people live on the map. With neither, the total is chosen to make
            a plausible peak.
        zones: how many zones to make, or your own.
        zone_trips: the trips between your zones, as {(origin, destination): n}, in place of the
            gravity model and the gates.
        counts: vehicles counted on some roads. The trips, and so their total, are adjusted to fit.
        seed: the same seed gives the same trips. Another draws other zones and loading places.

    Returns:
        The network with these trips in place of its own. Its roads and places are unchanged.

    Examples:
        >>> from braess_core.network import examples
        >>> round(estimate_trips(examples.river_town(), total=5000).total_trips)
        5000
    """
    sites = Sites.of(check_network(network))
    if total is not None and population is not None:
        raise InputError("total", "Give the total or the population, not both.")
    if zone_trips is not None and population is not None:
        raise InputError("population", "Give the zones' trips or the population, not both.")
    total, population = (
        None if value is None else check_number(field, value, 1, _MOST_TRIPS)
        for field, value in (("total", total), ("population", population))
    )
    seed, counts = _check_whole("seed", seed, 0, 2**32), check_all(Count, "counts", counts)
    zones = usual_count(sites) if zones is None else _check_zones(zones)
    counted_roads = locate(network, counts) if counts else []

    random, router = np.random.default_rng(seed), Router(network)
    zoning = (
        clustered(sites, zones, random) if isinstance(zones, int) else given(sites, zones, random)
    )
    said = [
        f"Trips start and end in {counted(len(zoning.loads), 'zone')}"
        f"{'' if isinstance(zones, int) else ' of yours'}, each joined to the streets at up to "
        f"{LOADS} places, drawn with seed {seed}."
    ]
    if zone_trips is None:
        pairs, amounts, how = _modelled(network, router, zoning, population, random)
    else:
        zone_trips = Trips.of(zone_trips)
        pairs, amounts = model.spread(_table(zones, zone_trips), zoning.loads, random)
        how = "The trips between zones are those of your table."
    if not amounts.sum() > 0:
        raise InputError("zones", "No trips run between these zones.")
    said.append(how)

    if total is not None:
        amounts *= total / amounts.sum()
        said.append(f"The total of {total:,.0f} trips was given.")
    elif population is not None:
        said.append(
            f"Each of {population:,.0f} residents makes {model.TRIPS_PER_RESIDENT} car trips in "
            f"the hour, and the gates carry {model.GATE_LOAD:.0%} of their capacity."
        )
    elif zone_trips is None:
        factor = model.peak_factor(router, pairs, amounts)
        chosen = float(f"{factor * amounts.sum():.2g}")
        amounts *= chosen / amounts.sum()
        why = f"at which traffic slows the mean trip by about {model.PEAK_DELAY:.0%}"
        if factor == model.MOST_GROWTH:
            why = "at twice what the map's homes and gates suggest"
        said.append(
            f"No total was given, so {chosen:,.0f} trips were chosen as a busy peak, {why}."
        )
    if counts:
        vehicles = np.array([count.vehicles for count in counts])
        amounts = adjusted(router, pairs, amounts, counted_roads, vehicles)
        said.append(
            f"The trips were then adjusted to fit {counted(len(counts), 'count')}, "
            f"which made them {amounts.sum():,.0f}."
        )

    settings = {
        "total": total,
        "population": population,
        "zones": zones if isinstance(zones, int) else list(map(_record, zones)),
        "zone_trips": zone_trips and [[*pair, n] for pair, n in zone_trips.items()],
        "counts": list(map(_record, counts)),
        "seed": seed,
    }
    used, ends = np.unique(pairs, return_inverse=True)
    ids = tuple(network.places[i].id for i in used.tolist())
    trips = Trips(ids, ends.reshape(-1, 2), amounts)
    return network.replace(trips=trips, estimate=Estimate(tuple(said), settings))


def estimate_again(network: Network, *, seed: int, zones: int | None = None) -> Network:
    """Estimate a network's trips again with another seed, and keep their present total.

    All else is as in `network.estimate.settings`, which files keep.

    Args:
        network: one whose trips `estimate_trips` made.
        seed: as for `estimate_trips`.
        zones: another number of zones. Zones of your own stay, and only their loading places move.
    """
    arguments = arguments_of(check_network(network))
    arguments["seed"] = seed
    if zones is not None and isinstance(arguments["zones"], int):
        arguments["zones"] = zones
    if counts := arguments["counts"]:  # a counted street may since have been renamed or removed
        found = locate(network, counts, must=False)
        arguments["counts"] = [count for count, roads in zip(counts, found, strict=True) if roads]
    elif arguments["population"] is None and arguments["zone_trips"] is None:
        arguments["total"] = arguments["total"] or network.total_trips
    again = estimate_trips(network, **arguments)
    return again.scaled(network.total_trips / again.total_trips)


def count_fit(equilibrium: Equilibrium, counts: Iterable[Count] | None = None) -> list[CountFit]:
    """Each count beside the flow that the model gives there, with their GEH.

    Args:
        equilibrium: a solved network.
        counts: any counts. With None, those that its trips were adjusted to, less any whose road
            has since been taken away.
    """
    network, is_own = equilibrium.network, counts is None
    if counts is None:
        counts = ()
        with suppress(InputError):  # its trips were not estimated here
            counts = arguments_of(network)["counts"]
    counts = check_all(Count, "counts", counts)
    found = locate(network, counts, must=not is_own) if counts else ()
    return [
        CountFit(count, roads, float(equilibrium.flows[list(roads)].sum()))
        for count, roads in zip(counts, found, strict=True)
        if roads
    ]


def _modelled(
    network: Network,
    router: Router,
    zoning: Zoning,
    population: float | None,
    random: np.random.Generator,
) -> tuple[Ints, Floats, str]:
    people, zones = zoning.people, len(zoning.people)
    if not people.any():
        raise InputError("zones", "The zones have no homes and no jobs.")
    if population is not None:
        people = people * population / (people[:, 0].sum() or people.sum())
    gates = [i for i, place in enumerate(network.places) if place.gate and place.x is not None]
    gates = np.intersect1d(np.array(gates, dtype=np.int64), network.road_ends).tolist()
    rows = np.reshape([(p.x, p.y, p.gate) for p in map(network.places.__getitem__, gates)], (-1, 3))
    loads = np.vstack([zoning.loads, np.repeat(gates, LOADS).reshape(-1, LOADS)]).astype(np.int64)
    places, at = np.unique(loads, return_inverse=True)
    skim = router.skim(places)
    between = skim[np.ix_(at.ravel(), at.ravel())].reshape(len(loads), LOADS, len(loads), LOADS)
    routed = np.isfinite(between)
    count = routed.sum(axis=(1, 3))
    times = np.where(count, between.sum(axis=(1, 3), where=routed) / np.maximum(count, 1), np.inf)
    in_minutes = network.time_unit == "minutes"
    decay = model.DECAY_MINUTES if in_minutes else between[routed].mean() or 1
    table = model.gravity(people, rows[:, 2], rows[:, :2] * (network.x_scale, 1), times / decay)

    pairs, amounts = model.spread(table, loads, random)
    time = skim[tuple(np.searchsorted(places, pairs).T)]
    # A trip within one place uses no road, and a millionth of the trips is not worth a route.
    kept = np.isfinite(time) & (pairs[:, 0] != pairs[:, 1]) & (amounts > 1e-9 * amounts.sum())
    pairs, amounts = pairs[kept], amounts[kept] * amounts.sum() / (amounts[kept].sum() or 1)
    how = "A gravity model sends them from homes to jobs in a morning peak hour"
    if not gates:
        return pairs, amounts, f"{how}. No main road leaves the map, so none comes from outside."
    through = table[zones:, zones:].sum() / table.sum()
    outer = 1 - table[:zones, :zones].sum() / table.sum() - through
    how += (
        f". Main roads leave the map at {counted(len(gates), 'gate')}: {outer:.0%} of trips "
        f"come in or go out there, and {through:.0%} pass through."
    )
    return pairs, amounts, how


def _table(zones: int | Sequence[Zone], trips: Trips) -> Floats:
    if isinstance(zones, int):
        raise InputError("zones", "Trips between zones need those zones too.")
    row = {zone.id: i for i, zone in enumerate(zones)}
    if unknown := [x for x in trips.ids if x not in row]:
        problem = f"Trips start or end in zones that were not given: {some(unknown)}."
        raise InputError("zone_trips", problem)
    table = np.zeros((len(zones), len(zones)))
    table[tuple(np.array([row[x] for x in trips.ids], dtype=np.int64)[trips.ends].T)] = (
        trips.amounts
    )
    return table


def _check_whole(field: str, value: object, least: int, most: int) -> int:
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not least <= int(value) <= most
    ):
        raise refuse(field, f"a whole number from {least} to {most:,}", value)
    return int(value)


def _check_zones(zones: object) -> int | tuple[Zone, ...]:
    if not isinstance(zones, Iterable):
        return _check_whole("zones", zones, 1, MOST_ZONES)
    own = check_all(Zone, "zones", zones)
    if not 1 <= len(own) <= MOST_ZONES:
        raise InputError("zones", f"Give from 1 to {MOST_ZONES:,} zones; got {len(own):,}.")
    if twice := [name for name, n in Counter(zone.id for zone in own).items() if n > 1]:
        raise InputError("zones", f"These zones are given twice: {some(twice)}.")
    return own


def _record(item: Zone | Count) -> dict[str, Any]:
    return {key: x for key, x in dataclasses.asdict(item).items() if x not in (None, "", ())}


def arguments_of(network: Network) -> dict[str, Any]:
    """The arguments of `estimate_trips` that made this network's trips."""
    settings = network.estimate.settings if network.estimate else {}
    try:
        zones, table = settings["zones"], settings["zone_trips"]
        return {
            "total": settings["total"],
            "population": settings["population"],
            "zones": zones if isinstance(zones, int) else [Zone(**zone) for zone in zones],
            "zone_trips": table and {(origin, end): n for origin, end, n in table},
            "counts": [Count(**count) for count in settings["counts"]],
            "seed": settings["seed"],
        }
    except (KeyError, TypeError, ValueError):
        problem = "This network does not say how estimate_trips made its trips."
        raise InputError("network", problem) from None
