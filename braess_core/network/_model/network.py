"""One validated question: roads, places and the trips between them."""

import dataclasses
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import Any, TypeVar

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from braess_core._base.arrays import Floats, Ints, Mask, frozen
from braess_core._base.errors import InputError, refuse, some
from braess_core._base.numbers import counted

from .parts import LARGEST, Pair, Place, Road, Trips, check_id, check_number, check_text

_Part = TypeVar("_Part")
_FIELDS = ("roads", "trips", "places", "toll_weight", "length_weight", "name", "description")


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Network:
    """One-way roads between places, and the trips that use them.

    A network never changes: `scaled`, `replace` and the `with_` methods return another. It may
    be half built, with no roads, no trips, or trips that have no route.

    Args:
        roads: in the order that every result keeps. A road's index counts from 0.
        trips: how many go from each origin to each destination, as {(origin, destination): n}.
            Both must be places of the network. Trips within one place use no road.
        places: those that have a position, are zones or have no road. The roads' other ends are
            added after them.
        toll_weight, length_weight: drivers choose the route of least cost, where a road's cost
            is its time + toll_weight·toll + length_weight·length.
        name, description: a title and a sentence. They play no part in `==`.

    Examples:
        >>> Network([Road("s", "t", a=1), Road("s", "t", b=1)], trips={("s", "t"): 1})
        <Network: 2 places, 2 roads, 1 trip between 1 pair>
    """

    roads: tuple[Road, ...]
    trips: Mapping[Pair, float]
    places: tuple[Place, ...]
    toll_weight: float
    length_weight: float
    name: str
    description: str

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
    ) -> None:
        roads = _all_of(Road, "roads", roads)
        known: dict[str, Place] = {}
        for place in _all_of(Place, "places", places):
            if place.id in known:
                raise InputError("places", f"The place {place.id} is given twice.")
            known[place.id] = place
        for road in roads:
            for end in (road.start, road.end):
                if end not in known:
                    known[end] = Place(end)
        table = Trips.of({} if trips is None else trips)
        if unknown := [place for place in table.ids if place not in known]:
            problem = f"Trips start or end at places that the network lacks: {some(unknown)}."
            raise InputError("trips", problem)
        vars(self).update(
            roads=roads,
            trips=table,
            places=tuple(known.values()),
            toll_weight=check_number("toll_weight", toll_weight),
            length_weight=check_number("length_weight", length_weight),
            name=check_text("name", name),
            description=check_text("description", description),
        )

    @cached_property
    def road_ends(self) -> Ints:
        """A row for each road: the indices in `places` of its start and its end."""
        at = self._index
        ends = [(at[road.start], at[road.end]) for road in self.roads]
        return frozen(np.array(ends, dtype=np.int64).reshape(-1, 2))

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
        """For each road, whether it starts or ends at a zone, and so stands for no real street."""
        zones = np.array([place.zone for place in self.places], dtype=bool)
        return frozen(zones[self.road_ends[:, 0]] | zones[self.road_ends[:, 1]])

    def place_index(self, place: str) -> int:
        """The index in `places` of the place with the id `place`."""
        try:
            return self._index[check_id("place", place)]
        except KeyError:
            raise InputError("place", f"The network has no place {place}.") from None

    def find(self, start: str, end: str) -> tuple[int, ...]:
        """The indices of the roads from the place `start` to the place `end`."""
        match = self.road_ends == (self.place_index(start), self.place_index(end))
        return tuple(np.flatnonzero(match.all(axis=1)).tolist())

    def stranded(self) -> list[Pair]:
        """The pairs that have trips but no route over open roads, in the order of `trips`."""
        size = len(self.places)
        # A zone is entered at a copy of itself, which no road leaves.
        entry = np.arange(size) + size * np.array([p.zone for p in self.places], dtype=bool)
        start, end = self.road_ends[[not road.closed for road in self.roads]].T
        graph = sparse.csr_array((np.ones(len(start)), (start, entry[end])), (2 * size, 2 * size))
        origins, destinations = self.pair_ends.T
        lost = (self.demand > 0) & (origins != destinations)
        for origin in np.unique(origins[lost]):
            reached = np.zeros(2 * size, dtype=bool)
            reached[csgraph.breadth_first_order(graph, origin, return_predecessors=False)] = True
            rows = np.flatnonzero(origins == origin)
            lost[rows] &= ~reached[entry[destinations[rows]]]
        table = Trips.of(self.trips)
        return [table.pair(row) for row in np.flatnonzero(lost).tolist()]

    def replace(self, **changes: Any) -> "Network":
        """This network with `changes` to any of the arguments of `Network`."""
        return Network(**{field: getattr(self, field) for field in _FIELDS} | changes)

    def with_roads(self, *roads: Road) -> "Network":
        """This network with `roads` added after its own."""
        return self.replace(roads=self.roads + roads)

    def without_roads(self, *indices: int) -> "Network":
        """This network less the roads at `indices`. Later roads move up, and the places stay."""
        gone = set(road_indices(self, indices))
        return self.replace(roads=[road for i, road in enumerate(self.roads) if i not in gone])

    def with_changed(self, *indices: int, **fields: Any) -> "Network":
        """This network with new `fields`, such as b=3 or toll=2, for the roads at `indices`."""
        roads = list(self.roads)
        for index in road_indices(self, indices):
            roads[index] = dataclasses.replace(roads[index], **fields)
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
        return self.roads, frozenset(self.places), self.toll_weight, self.length_weight

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Network):
            return NotImplemented
        return self._key() == other._key() and self.trips == other.trips

    def __hash__(self) -> int:
        return hash((self._key(), len(self.trips)))

    def __getstate__(self) -> dict[str, object]:
        return {field: getattr(self, field) for field in _FIELDS}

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


def summary(network: Network) -> str:
    return (
        f"{counted(len(network.places), 'place')}, {counted(len(network.roads), 'road')}, "
        f"{counted(network.total_trips, 'trip')} between {counted(len(network.trips), 'pair')}"
    )


def _all_of(kind: type[_Part], field: str, values: Iterable[_Part]) -> tuple[_Part, ...]:
    allowed = f"a list of {kind.__name__} objects"
    if not isinstance(values, Iterable):
        raise refuse(field, allowed, values)
    values = tuple(values)
    for value in values:
        if not isinstance(value, kind):
            raise refuse(field, allowed, value)
    return values
