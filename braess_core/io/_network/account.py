"""What was understood of the files, and what looks wrong in the network or its equilibrium."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from braess_core._base.arrays import Floats, Mask
from braess_core._base.numbers import counted
from braess_core.io._text.lines import printable
from braess_core.io._text.table import heading
from braess_core.network import Equilibrium, Network

from .part import Part

_CITY = 200  # roads
# No real road carries this many times its capacity, or takes this many times as long as when empty.
_OVERLOAD, _SLOWDOWN = 20, 100
_CAUSES = (
    "Are trips and capacities for the same period, is capacity for one lane, "
    "or was a number such as 1.800 read as 1.8?"
)


@dataclass(frozen=True)
class Account:
    """`lines` says it all in sentences. `tables` has each table's columns and their roles."""

    lines: tuple[str, ...] = ()
    tables: tuple[dict[str, Any], ...] = ()
    time_unit: str = ""
    length_unit: str = ""
    crs: str | None = None
    zones: int = 0


def account_of(network: Network, parts: Sequence[Part]) -> Account:
    tables = [part for part in parts if part.columns]
    lines = [f"{x.file}: Its columns are {', '.join(map(_column, x.columns))}." for x in tables]
    time, length = network.time_unit, network.length_unit
    stated = [f"Times are in {time}" if time else "Times are in the files' own unit"]
    stated += [f"lengths in {length}"] if length else []
    stated += [f"positions in {network.crs}"] if network.crs else []
    lines.append(f"{', '.join(stated)}.")
    zones = sum(place.zone for place in network.places)
    count = len(np.unique(network.pair_ends))
    ends = f"Trips start or end at {counted(count, 'place')}. " if count else ""
    through = f"Routes may not pass through {counted(zones, 'zone')}."
    # An estimate speaks of its own zones, which are groups of places.
    no_zones = "Routes" if network.estimate else "There are no zones: routes"
    lines.append(ends + (through if zones else f"{no_zones} may pass anywhere."))
    if paired := network.guesses.get("reverse"):
        lines.append(f"{paired} To keep them apart, give guess_two_way=no.")
    records = (
        {
            "file": printable(part.file),
            "format": part.format,
            "columns": [{"column": printable(x), "role": role} for x, role in part.columns],
        }
        for part in tables
    )
    return Account(tuple(map(printable, lines)), tuple(records), time, length, network.crs, zones)


def _column(column: tuple[str, str]) -> str:
    name, role = column
    return name if heading(name) == heading(role) else f"{name} as {role}"


def unmarked_connectors(network: Network, stated_zones: float | None) -> Mask:
    """The roads of places that trips use, or that TNTP counts as zones, if none takes any time."""
    has_trips = np.array(
        [
            x.id.isdecimal() and len(x.id) < 20 and int(x.id) <= (stated_zones or -1)
            for x in network.places
        ],
        dtype=bool,
    )
    has_trips[network.pair_ends] = True
    takes_time = (network.roads.column("a") > 0) | (network.roads.column("b") > 0)
    has_trips[network.road_ends[takes_time]] = False
    return np.asarray(has_trips[network.road_ends].any(axis=1) & ~network.connectors)


def about_zones(network: Network, main: Part) -> list[str]:
    """A city's model nearly always has zones and connectors, so say if its files mark none."""
    if len(network.roads) < _CITY or main.is_ours or network.estimate or not len(network.trips):
        return []
    notes = []
    has_junctions = (main.stated_zones or 0) < len(network.places)
    if has_junctions and not any(place.zone for place in network.places):
        how = "<FIRST THRU NODE>" if main.format == "TNTP" else "a column zone among the places"
        notes.append(
            "The network has no zones, so routes may pass through the places where trips start "
            f"and end. If they should not, say so with {how}."
        )
    if count := int(unmarked_connectors(network, main.stated_zones).sum()):
        notes.append(
            f"{counted(count, 'road')} take no time and lead to or from trips, so they look like "
            "connectors and not streets. To mark them so, give mark_connectors."
        )
    return notes


def doubts_on_reading(network: Network) -> list[str]:
    """What shows with no solve: that no trip travels, or that a place's roads cannot cope."""
    origins, destinations = network.pair_ends.T
    travelling = network.demand * (origins != destinations)
    if network.total_trips and not travelling.any():
        return [
            "Every trip ends where it starts, so no road is used. "
            "Are the origins and destinations the right columns?"
        ]
    count, is_open = len(network.places), ~network.roads.column("closed")
    capacities = np.nan_to_num(network.roads.column("capacity"), nan=np.inf)[is_open]
    for side, (places, verb) in enumerate(((origins, "leave"), (destinations, "reach"))):
        ends = network.road_ends[:, side]
        trips, room = (
            np.bincount(places, travelling, count),
            np.bincount(ends[is_open], capacities, count),
        )
        loads = np.divide(trips, room, out=np.zeros(count), where=room > 0)
        loads[ends[is_open & ~_is_absurd(network, loads[ends])]] = 0
        if loads.any():
            place = int(loads.argmax())
            return [
                f"{trips[place]:,.6g} trips {verb} {network.places[place].id}, which is "
                f"{loads[place]:,.0f} times the capacity of its roads. {_CAUSES}"
            ]
    return []


def doubts(result: Equilibrium, notes: Sequence[str] = ()) -> list[str]:
    """A warning if the flows are absurd, unless one of the reading's `notes` has given it."""
    network = result.network
    loads = np.nan_to_num(result.flows / network.roads.column("capacity"))
    absurd = _is_absurd(network, loads)
    if not absurd.any() or any(_CAUSES in note for note in notes):
        return []
    road = network.roads[index := int((loads * absurd).argmax())]
    worst = f"Road {index + 1}, from {road.start} to {road.end}"
    return [printable(f"{worst}, carries {loads[index]:,.0f} times its capacity. {_CAUSES}")]


def _is_absurd(network: Network, loads: Floats) -> Mask:
    """Some models set every capacity to 1, so the load alone proves nothing."""
    a, b, power = map(network.roads.column, ("a", "b", "power"))
    with np.errstate(over="ignore", invalid="ignore"):
        is_slow = a * loads**power > _SLOWDOWN * b
    return np.asarray((loads > _OVERLOAD) & (b > 1e-6) & is_slow)
