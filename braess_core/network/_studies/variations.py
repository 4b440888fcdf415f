"""Other assumptions that are as plausible as a model's own, each as a changed network."""

from collections.abc import Callable
from functools import partial
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from braess_core.network._model.network import Network
from braess_core.network._model.road import MAX_POWER
from braess_core.network._model.trips import Trips
from braess_core.network._results.equilibrium import Equilibrium
from braess_core.network._town.trips import estimate_again
from braess_core.network._town.zones import MOST_ZONES

Kind: TypeAlias = Literal["demand", "curve", "trips", "capacity", "zoning"]

DEMANDS = (0.8, 0.9, 1.1, 1.2)
POWERS = (0.5, 0.75, 1.25, 1.5)
ZONES = (0.7, 0.85, 1.2, 1.4)
DRAWS = 4
TRIP_NOISE = 0.3
CAPACITY_NOISE = 0.2


class Assumption(NamedTuple):
    kind: Kind
    label: str
    apply: Callable[[Equilibrium], Network]


def assumptions(network: Network, seed: int) -> list[Assumption]:
    """Four of each kind. There are zonings only if the trips can be estimated again."""
    found = [Assumption("demand", f"Trips × {x}", partial(_scaled, x)) for x in DEMANDS]
    found += [Assumption("curve", f"Delay's power × {x}", partial(_curved, x)) for x in POWERS]
    for draw in range(1, DRAWS + 1):
        found.append(Assumption("trips", f"Trips, draw {draw}", partial(_trips, (seed, draw))))
    for draw in range(1, DRAWS + 1):
        vary = partial(_capacities, (seed, DRAWS + draw))
        found.append(Assumption("capacity", f"Capacities, draw {draw}", vary))
    if network.estimate and {"zones", "seed"} <= network.estimate.settings.keys():
        for draw, factor in enumerate(ZONES, start=1):
            vary = partial(_rezoned, len(ZONES) * seed + draw, factor)
            found.append(Assumption("zoning", f"Zones, draw {draw}", vary))
    return found


def _scaled(factor: float, base: Equilibrium) -> Network:
    return base.network.scaled(factor)


def _curved(factor: float, base: Equilibrium) -> Network:
    """Each road keeps its delay at capacity, or else at its present flow."""
    roads = base.network.roads
    a, power, capacity = map(roads.column, ("a", "power", "capacity"))
    # A curve that turned about a trickle would make any real traffic there absurdly slow.
    flows = np.maximum(base.flows, base.flows[base.flows > 0].mean() if base.flows.any() else 1)
    # Some files fold the capacity into the delay, and give 1 in its place.
    pivot = np.where(capacity > 1, capacity, flows)
    roads = roads.with_column("a", a * (pivot / np.nan_to_num(capacity, nan=1)) ** power)
    roads = roads.with_column("power", np.minimum(power * factor, MAX_POWER))
    return base.network.replace(roads=roads.with_column("capacity", pivot))


def _trips(seed: tuple[int, int], base: Equilibrium) -> Network:
    """Noise by pair alone would cancel out on the roads, so each end has its own too."""
    network, random = base.network, np.random.default_rng(seed)
    origins, destinations = random.uniform(-1, 1, (2, len(network.places)))
    start, end = network.pair_ends.T
    noise = (origins[start] + destinations[end] + random.uniform(-1, 1, len(start))) / 3
    table = Trips.of(network.trips)
    amounts = table.amounts * (1 + TRIP_NOISE * noise)
    return network.replace(trips=Trips(table.ids, table.ends, amounts))


def _capacities(seed: tuple[int, int], base: Equilibrium) -> Network:
    """A wrong capacity is wrong along a whole street."""
    roads, streets = base.network.roads, base.network.road_streets
    noise = np.random.default_rng(seed).uniform(-1, 1, len(roads))[streets]
    a = roads.column("a") / (1 + CAPACITY_NOISE * noise) ** roads.column("power")
    return base.network.replace(roads=roads.with_column("a", a))


def _rezoned(draw: int, factor: float, base: Equilibrium) -> Network:
    network = base.network
    assert network.estimate is not None
    count, seed = (network.estimate.settings[x] for x in ("zones", "seed"))
    zones = min(max(round(factor * count), 1), MOST_ZONES) if isinstance(count, int) else None
    seed = (seed + draw) % 2**32 if isinstance(seed, int) else draw
    again = estimate_again(network, seed=seed, zones=zones)
    # An estimate takes every road as open, so it may start trips on a street that is closed.
    if lost := set(again.stranded()):
        again = again.replace(trips={x: n for x, n in again.trips.items() if x not in lost})
        return again.scaled(network.total_trips / (again.total_trips or 1))
    return again
