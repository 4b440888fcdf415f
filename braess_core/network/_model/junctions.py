"""Zones and banned turns, as a plain graph in which every path is an allowed route."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from braess_core._base.arrays import Ints
from braess_core._base.errors import InputError, refuse

from .checks import Pair, check_id
from .roads import Roads

if TYPE_CHECKING:
    from .network import Network

ANY = -1  # in a turn: all the roads that no ban names, and the start or end of a trip


@dataclass(frozen=True)
class Junctions:
    """Nodes, and arcs between them: first the roads, and then the turns, which take no time.

    Trips leave a place from the node with its index, and reach it at its `entry`. For most places
    those are one node. A zone's roads arrive at its entry, which no arc leaves.

    At a junction with bans, each road that a ban names has a node of its own. The other roads
    arrive at the place's index and leave from its entry. Turns join what may be joined.
    """

    count: int
    entry: Ints
    tails: Ints
    heads: Ints
    turns: Ints  # a row for each: its place, the road before and the road after

    @classmethod
    def of(cls, network: "Network") -> "Junctions":
        zones = np.array([place.zone for place in network.places], dtype=bool)
        starts, ends = network.road_ends.T
        bans: dict[int, set[tuple[int, int]]] = {}
        for before, after in network.turn_roads.tolist():
            if not zones[ends[before]]:  # no route turns at a zone in any case
                bans.setdefault(int(ends[before]), set()).add((before, after))
        split = zones.copy()
        split[list(bans)] = True
        entry = np.where(split, len(split) + np.cumsum(split) - 1, np.arange(len(split)))
        count = len(split) + int(split.sum())
        tails = np.where(zones[starts], starts, entry[starts])
        heads = np.where(zones[ends], entry[ends], ends)
        rows = []
        for place, banned in sorted(bans.items()):
            arrivals, departures = {ANY: place}, {ANY: int(entry[place])}
            for before in sorted({before for before, _ in banned}):
                arrivals[before] = heads[before] = count
                count += 1
            for after in sorted({after for _, after in banned}):
                departures[after] = tails[after] = count
                count += 1
            rows += [
                (tail, head, place, before, after)
                for before, tail in arrivals.items()
                for after, head in departures.items()
                if (before, after) not in banned
            ]
        arcs = np.array(rows, dtype=np.int64).reshape(-1, 5)
        tails, heads = np.append(tails, arcs[:, 0]), np.append(heads, arcs[:, 1])
        return cls(count, entry, tails, heads, arcs[:, 2:])


def check_turns(field: str, value: object) -> tuple[Pair, ...]:
    allowed = "a list of pairs of ids of roads"
    if not isinstance(value, Iterable):
        raise refuse(field, allowed, value)
    turns = []
    for turn in value:
        if not isinstance(turn, tuple | list) or len(turn) != 2:
            raise refuse(field, allowed, turn)
        turns.append((check_id(field, turn[0], "road"), check_id(field, turn[1], "road")))
    return tuple(dict.fromkeys(turns))


def turn_indices(roads: Roads, turns: Sequence[Pair], strict: bool) -> Ints:
    """The indices of each turn's roads. One that cannot be made is refused, or else left out."""
    rows = roads.indices(road for turn in turns for road in turn).reshape(-1, 2)
    known = (rows[:, 0] >= 0) & (rows[:, 1] >= 0)
    meet = known.copy()
    meet[known] = roads.column("end")[rows[known, 0]] == roads.column("start")[rows[known, 1]]
    if strict and not meet.all():
        row = int(meet.argmin())
        before, after = turns[row]
        cause = f"no road has the id {turns[row][rows[row].argmin()]}"
        if known[row]:
            cause = "the second does not start where the first ends"
        problem = f"The turn from road {before} to road {after} is banned, but {cause}."
        raise InputError("banned_turns", problem)
    return rows[meet]
