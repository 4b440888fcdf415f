"""One validated question: roads, places and the trips between them."""

import dataclasses
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from hashlib import sha256
from numbers import Integral
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from braess_core._base.arrays import Floats, Ints, Mask, frozen
from braess_core._base.errors import InputError, refuse, some
from braess_core._base.numbers import counted

from .checks import LARGEST, Pair, check_all, check_id, check_number, check_text
from .geography import MapFeature, check_crs, guess_crs, x_scale
from .junctions import Junctions, check_turns, turn_indices
from .place import Place
from .road import Road
from .roads import TRAFFIC, Roads
from .streets import street_numbers
from .trips import Estimate, Trips


def _check_estimate(field: str, value: object) -> Estimate | None:
    if value is not None and not isinstance(value, Estimate):
        raise refuse(field, "an Estimate or None", value)
    return value


# Each argument of Network, and the function that checks it.
FIELDS: dict[str, Callable[[str, Any], Any]] = {
    "roads": lambda _, roads: Roads.of(roads),
    "places": partial(check_all, Place),
    "trips": lambda _, trips: Trips.of({} if trips is None else trips),
    "toll_weight": check_number,
    "length_weight": check_number,
    **dict.fromkeys(("name", "description", "time_unit", "length_unit", "credit"), check_text),
    "crs": check_crs,
    "banned_turns": check_turns,
    "backdrop": partial(check_all, MapFeature),
    "estimate": _check_estimate,
}


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Network:
    """One-way roads between places, and the trips that use them.

    A network never changes: `scaled`, `replace` and the `with_` methods return another. It may
    be half built, with no roads, no trips, or trips that have no route.

    Two things are guessed where they are not said, and `guesses` tells of both. Two roads with no
    `reverse` are one two-way street if they run opposite ways between the same places, with the
    same name and shape. With no `crs`, positions that fit longitude and latitude are taken as such.

    Args:
        roads: in the order that every result keeps. A road's index counts from 0.
        trips: how many go from each origin to each destination, as {(origin, destination): n}.
            Both must be places of the network. Trips within one place use no road.
        places: those that have a position, are zones or have no road. The roads' other ends are
            added after them.
        toll_weight, length_weight: drivers choose the route of least cost, where a road's cost
            is its time + toll_weight·toll + length_weight·length.
        name, description: a title and a sentence.
        crs: the coordinate system of positions and shapes, such as "EPSG:4326" for longitude and
            latitude, or "" for a plain sheet.
        time_unit, length_unit: such as "minutes" and "kilometres". Nothing is converted.
        credit: the source of the data, to be shown wherever it is.
        banned_turns: pairs of ids of roads. No route takes the second straight after the first.
        backdrop: water and railways, to draw behind the roads.
        estimate: marks the trips as estimated, and says how.

    Networks are equal if their roads, trips, places, weights and banned turns are.

    Examples:
        >>> Network([Road("s", "t", a=1), Road("s", "t", b=1)], trips={("s", "t"): 1})
        <Network: 2 places, 2 roads, 1 trip between 1 pair>
    """

    roads: Roads
    trips: Mapping[Pair, float]
    places: tuple[Place, ...]
    toll_weight: float
    length_weight: float
    name: str
    description: str
    crs: str | None
    time_unit: str
    length_unit: str
    credit: str
    banned_turns: tuple[Pair, ...]
    backdrop: tuple[MapFeature, ...]
    estimate: Estimate | None

    def __init__(
        self,
        roads: Iterable[Road] = (),
        trips: Mapping[Pair, float] | None = None,
        places: Iterable[Place] = (),
        *,
        toll_weight: float = 1.0,
        length_weight: float = 0.0,
        name: str = "",
        description: str = "",
        crs: str | None = None,
        time_unit: str = "",
        length_unit: str = "",
        credit: str = "",
        banned_turns: Iterable[Pair] = (),
        backdrop: Iterable[MapFeature] = (),
        estimate: Estimate | None = None,
    ) -> None:
        arguments = locals()
        self._set({field: arguments[field] for field in FIELDS})

    def _set(self, changes: Mapping[str, Any], placed: int = 0) -> None:
        """Check only what `changes` can affect, so that a small edit to a city is quick.

        The ends of the first `placed` roads are known to be among the places.
        """
        state, before = vars(self), vars(self).get("roads")
        state.update({field: FIELDS[field](field, value) for field, value in changes.items()})
        if "places" in changes or not self.roads.has_ends_of(before):
            state.pop("road_ends", None)
            ends = (end for x in ("start", "end") for end in self.roads.column(x)[placed:])
            if "places" in changes or not all(map(self._index.__contains__, ends)):
                state["places"] = _with_ends(self.places, self.roads, placed)
                state.pop("_index", None)
        if "places" in changes or "trips" in changes:
            self._check_trips()
        if "roads" in changes or "banned_turns" in changes:
            # A ban that an edit has left without its roads goes with them.
            turns = turn_indices(self.roads, self.banned_turns, strict="banned_turns" in changes)
            state["banned_turns"] = tuple(map(tuple, self.roads.column("id")[turns].tolist()))
        if "crs" in changes:
            state["_crs_is_open"] = self.crs is None
        if state["_crs_is_open"] and ("crs" in changes or "places" in changes):
            state["crs"] = guess_crs(self)

    def _check_trips(self) -> None:
        if unknown := [x for x in Trips.of(self.trips).ids if x not in self._index]:
            problem = f"Trips start or end at places that the network lacks: {some(unknown)}."
            raise InputError("trips", problem)

    @cached_property
    def road_ends(self) -> Ints:
        """A row for each road: the indices in `places` of its start and its end."""
        at = self._index.__getitem__
        ends = [np.fromiter(map(at, self.roads.column(x)), np.int64) for x in ("start", "end")]
        return frozen(np.column_stack(ends))

    @cached_property
    def road_reverses(self) -> Ints:
        """For each road, the index of its other direction, or −1 if it has none."""
        return frozen(self.roads.indices(self.roads.column("reverse")))

    @cached_property
    def road_streets(self) -> Ints:
        """For each road, the number of its street, from 0.

        A street is the roads with one `street`, or else with one name and joined to each other.
        The two directions of a road are always of one street.
        """
        return frozen(street_numbers(self.roads, self.road_ends, self.road_reverses))

    @cached_property
    def turn_roads(self) -> Ints:
        """A row for each of `banned_turns`: the indices of its two roads."""
        return frozen(turn_indices(self.roads, self.banned_turns, strict=True))

    @cached_property
    def x_scale(self) -> float:
        """How long a unit of x is on the ground, in units of y. It is below 1 for degrees."""
        return x_scale(self)

    @cached_property
    def traffic_key(self) -> str:
        """A digest of all that a solve depends on. Ids, names, positions and shapes are no part."""
        arrays = [
            *map(self.roads.column, TRAFFIC),
            *(self.road_ends, self.turn_roads, self.pair_ends, self.demand),
            np.array([self.toll_weight, self.length_weight, *(p.zone for p in self.places)]),
        ]
        return sha256(b"".join(sha256(x.tobytes()).digest() for x in arrays)).hexdigest()

    @property
    def guesses(self) -> dict[str, str]:
        """A sentence for each of "reverse" and "crs" that was not said, and so was guessed."""
        found = {}
        if count := self.roads.guessed:
            found["reverse"] = (
                f"Roads that run opposite ways between two places were taken as one two-way "
                f"street, in {counted(count, 'case')}."
            )
        if vars(self)["_crs_is_open"] and self.crs:
            found["crs"] = (
                "The positions were taken as longitude and latitude. If they are not, give the "
                "network its crs, or an empty one for a plain sheet."
            )
        return found

    @cached_property
    def pair_ends(self) -> Ints:
        """A row for each pair of `trips`: the indices in `places` of its origin and destination."""
        table = Trips.of(self.trips)
        return frozen(np.array([self._index[i] for i in table.ids], dtype=np.int64)[table.ends])

    @property
    def demand(self) -> Floats:
        """The number of trips of each pair, in the order of `trips`."""
        return Trips.of(self.trips).amounts

    @property
    def total_trips(self) -> float:
        return float(self.demand.sum())

    @cached_property
    def connectors(self) -> Mask:
        """For each road, whether it stands for no real street: it says so, or touches a zone."""
        zones = np.array([place.zone for place in self.places], dtype=bool)
        return frozen(self.roads.column("connector") | zones[self.road_ends].any(axis=1))

    def place_index(self, place: str) -> int:
        """The index in `places` of the place with the id `place`."""
        try:
            return self._index[check_id("place", place)]
        except KeyError:
            raise InputError("place", f"The network has no place {place}.") from None

    def road_index(self, road: str) -> int:
        """The index in `roads` of the road with the id `road`."""
        [index] = self.roads.indices([check_id("road", road, "road")]).tolist()
        if index < 0:
            raise InputError("road", f"The network has no road with the id {road}.")
        return int(index)

    def find(self, start: str, end: str) -> tuple[int, ...]:
        """The indices of the roads from the place `start` to the place `end`."""
        match = self.road_ends == (self.place_index(start), self.place_index(end))
        return tuple(np.flatnonzero(match.all(axis=1)).tolist())

    def stranded(self) -> list[Pair]:
        """The pairs that have trips but no route over open roads, in the order of `trips`."""
        nodes = Junctions.of(self)
        usable = np.append(~self.roads.column("closed"), np.ones(len(nodes.turns), dtype=bool))
        arcs = np.ones(usable.sum()), (nodes.tails[usable], nodes.heads[usable])
        graph = sparse.csr_array(arcs, (nodes.count, nodes.count))
        origins, destinations = self.pair_ends.T
        lost = (self.demand > 0) & (origins != destinations)
        for origin in np.unique(origins[lost]):
            reached = np.zeros(nodes.count, dtype=bool)
            reached[csgraph.breadth_first_order(graph, origin, return_predecessors=False)] = True
            rows = np.flatnonzero(origins == origin)
            lost[rows] &= ~reached[nodes.entry[destinations[rows]]]
        table = Trips.of(self.trips)
        return [table.pair(row) for row in np.flatnonzero(lost).tolist()]

    def replace(self, **changes: Any) -> "Network":
        """This network with `changes` to any of the arguments of `Network`."""
        if unknown := changes.keys() - FIELDS.keys():
            raise TypeError(f"Network has no argument {some(sorted(unknown))}.")
        if "roads" in changes:
            changes["roads"] = Roads.of(changes["roads"], self.roads)
        return self._edited(changes)

    def _edited(self, changes: Mapping[str, Any], placed: int = 0) -> "Network":
        network = object.__new__(Network)
        kept = (*FIELDS, "_crs_is_open", "_index", "road_ends")
        vars(network).update({key: vars(self)[key] for key in kept if key in vars(self)})
        network._set(changes, placed)
        return network

    def with_roads(self, *roads: Road) -> "Network":
        """This network with `roads` added after its own."""
        return self._edited({"roads": self.roads.plus(roads)}, len(self.roads))

    def without_roads(self, *indices: int) -> "Network":
        """This network less the roads at `indices`. Later roads move up, and the places stay."""
        roads = self.roads.without(road_indices(self, indices))
        return self._edited({"roads": roads}, len(roads))

    def with_changed(self, *indices: int, **fields: Any) -> "Network":
        """This network with new `fields`, such as b=3 or toll=2, for the roads at `indices`."""
        rows = road_indices(self, indices)
        changed = (dataclasses.replace(road, **fields) for road in self.roads.take(rows))
        roads = self.roads.replaced(dict(zip(rows, changed, strict=True)))
        if "id" in fields:
            turns = roads.column("id")[self.turn_roads].tolist()
            return self.replace(roads=roads, banned_turns=turns)
        return self.replace(roads=roads)

    def with_closed(self, *indices: int) -> "Network":
        """This network with the roads at `indices` closed. Every road keeps its index."""
        return self.with_changed(*indices, closed=True)

    def with_open(self, *indices: int) -> "Network":
        """This network with the roads at `indices` open."""
        return self.with_changed(*indices, closed=False)

    def with_trips(self, trips: Mapping[Pair, float]) -> "Network":
        """This network with the pairs in `trips` set anew. Other pairs keep their trips."""
        return self.replace(trips={**self.trips, **Trips.of(trips)})

    def scaled(self, factor: float) -> "Network":
        """This network with the trips of every pair multiplied by `factor`."""
        table = Trips.of(self.trips)
        most = LARGEST / table.amounts.max(initial=1)
        amounts = table.amounts * check_number("factor", factor, most=most)
        return self.replace(trips=Trips(table.ids, table.ends, amounts))

    @cached_property
    def _index(self) -> dict[str, int]:
        return {place.id: index for index, place in enumerate(self.places)}

    def _key(self) -> tuple[object, ...]:
        turns = frozenset(map(tuple, self.turn_roads.tolist()))
        return self.roads, frozenset(self.places), self.toll_weight, self.length_weight, turns

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Network):
            return NotImplemented
        return self._key() == other._key() and self.trips == other.trips

    def __hash__(self) -> int:
        return hash((self._key(), len(self.trips)))

    def __getstate__(self) -> dict[str, object]:
        return {key: vars(self)[key] for key in (*FIELDS, "_crs_is_open")}

    def __repr__(self) -> str:
        return f"<Network{f' {self.name!r}' if self.name else ''}: {summary(self)}>"


def road_indices(network: Network, indices: Iterable[object]) -> list[int]:
    count = len(network.roads)
    checked = []
    for index in indices:
        if (
            not isinstance(index, Integral)
            or isinstance(index, bool)
            or not 0 <= int(index) < count
        ):
            allowed = f"from 0 to {count - 1}" if count else "but the network has none"
            raise refuse("road", f"the index of a road, {allowed}", index)
        checked.append(int(index))
    return checked


def notice(network: Network) -> str:
    """What must be said wherever this network or its results are shown. It may be empty."""
    estimated = "The trips are estimated, so this is no forecast." if network.estimate else ""
    return " ".join(filter(None, (estimated, network.credit)))


def summary(network: Network) -> str:
    trip = "estimated trip" if network.estimate else "trip"
    return (
        f"{counted(len(network.places), 'place')}, {counted(len(network.roads), 'road')}, "
        f"{counted(network.total_trips, trip)} between {counted(len(network.trips), 'pair')}"
    )


def _with_ends(places: tuple[Place, ...], roads: Roads, placed: int) -> tuple[Place, ...]:
    """`places`, and after them the ends of roads that they lack, where the shapes put them."""
    known = {place.id: place for place in places}
    if len(known) < len(places):
        twice = next(x for x, count in Counter(p.id for p in places).items() if count > 1)
        raise InputError("places", f"The place {twice} is given twice.")
    starts, ends, shapes = (roads.column(x)[placed:].tolist() for x in ("start", "end", "shape"))
    for start, end, shape in zip(starts, ends, shapes, strict=True):
        if start not in known:
            known[start] = Place(start, *shape[0] if shape else ())
        if end not in known:
            known[end] = Place(end, *shape[-1] if shape else ())
    return tuple(known.values())
