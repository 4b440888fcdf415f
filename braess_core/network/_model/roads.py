"""A network's roads, held as one array for each field of `Road`."""

import dataclasses
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import compress, count
from operator import attrgetter, index as as_index
from typing import Any, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from braess_core._base.arrays import Floats, Ints, frozen
from braess_core._base.collector import collector_paused
from braess_core._base.errors import InputError

from .checks import check_all, check_number
from .road import Checked, Road
from .streets import pair_directions

Columns: TypeAlias = dict[str, NDArray[Any]]

_TYPES: dict[str, type] = {field.name: object for field in dataclasses.fields(Road)}
_TYPES |= dict.fromkeys(("a", "b", "power", "capacity", "toll", "length"), float)
_TYPES |= dict.fromkeys(("closed", "connector"), bool)
_COMPARED = [field.name for field in dataclasses.fields(Road) if field.compare]
TRAFFIC = ("a", "b", "power", "capacity", "toll", "length", "closed")  # all that a solve reads
_LINKING = {"start", "end", "id", "reverse"}  # the fields by which roads refer to each other
_PAIRING = (*_LINKING, "name", "shape")  # with those by which two directions are guessed


class Roads(Sequence[Road]):
    """A read-only sequence that acts as a tuple of `Road`. `column` gives one field of them all."""

    def __init__(self, columns: Columns, issued: int = 0, guessed: int = 0) -> None:
        self._columns = {field: frozen(values) for field, values in columns.items()}
        self.issued = issued  # the highest number given as an id, which is never given again
        self.guessed = guessed  # how many two-way streets were paired by their ends
        self._given: tuple[Road, ...] = ()

    @classmethod
    def of(cls, roads: Iterable[Road], before: "Roads | None" = None) -> "Roads":
        """If they are linked just as the roads `before` are, that work is not done again."""
        if isinstance(roads, Roads):
            return roads
        given = check_all(Road, "roads", roads)
        columns = columns_of(given)
        kept = {x: before.column(x) for x in _PAIRING} if before else {}
        if before and all(kept[x].tolist() == columns[x].tolist() for x in kept):
            table = cls(columns | kept, before.issued)
        else:
            table = cls.linked(columns)
        table._given = given
        return table

    @classmethod
    def linked(
        cls, columns: Columns, issued: int = 0, two_way: Sequence[int] = (), guess: bool = True
    ) -> "Roads":
        """Give each road an id and its other direction. For one in `two_way`, that is the next."""
        ids, issued = _unique_ids(columns["id"].tolist(), issued)
        columns = columns | {"id": _array("id", ids), "reverse": columns["reverse"].copy()}
        columns["reverse"][list(two_way)] = [ids[row + 1] for row in two_way]
        reverses, guessed = pair_directions(columns, guess)
        return cls(columns | {"reverse": _array("reverse", reverses)}, issued, guessed)

    def unlinked(self) -> "Roads":
        """As these roads would be if none had come with an id or a reverse."""
        unsaid = {"id": np.full(len(self), "", object), "reverse": np.full(len(self), None)}
        return Roads.linked(self._columns | unsaid)

    def column(self, field: str) -> NDArray[Any]:
        """A read-only array of one field of `Road`. A capacity of None is NaN."""
        return self._columns[field]

    def indices(self, ids: Iterable[str | None]) -> Ints:
        """The index of the road with each of `ids`, or −1."""
        return np.array([self._index.get(x, -1) for x in ids], dtype=np.int64)

    def has_ends_of(self, other: "Roads | None") -> bool:
        """Whether an edit made these roads from `other`, and moved none of them."""
        return other is not None and all(
            self.column(end) is other.column(end) for end in ("start", "end")
        )

    def own_index(self, road: Road) -> int | None:
        """Where `road` is, if it was taken from these roads or was given to make them."""
        if road.id and (at := self._index.get(road.id)) is not None and self[at] == road:
            return at
        return self.index(road) if any(x is road for x in self._given) and road in self else None

    def plus(self, roads: Iterable[Road]) -> "Roads":
        """With `roads` at the end. One whose id is taken, such as a copy, gets a new id."""
        given = check_all(Road, "roads", roads)
        new = columns_of(given)
        wanted = new["id"].tolist()
        taken = set(wanted).intersection(self.column("id").tolist()) if any(wanted) else set()
        ids, issued = _unique_ids(["" if x in taken else x for x in wanted], self.issued)
        new["id"] = _array("id", ids)
        columns = {field: np.concatenate([old, new[field]]) for field, old in self._columns.items()}
        # Only a road that starts where a new one ends can be its other direction.
        ends = set(new["end"].tolist())
        near = _rows_among(self.column("start"), ends)
        rows = [i for i in near if self.column("reverse")[i] is None]
        rows += range(len(self), len(self) + len(given))
        reverses, guessed = pair_directions({x: values[rows] for x, values in columns.items()})
        columns["reverse"][rows] = reverses
        return self._edited(columns, issued, guessed, given)

    def without(self, rows: Sequence[int]) -> "Roads":
        columns = {field: np.delete(values, list(rows)) for field, values in self._columns.items()}
        gone = set(self.column("id")[list(rows)].tolist())
        columns["reverse"][_rows_among(columns["reverse"], gone)] = None
        return self._edited(columns, self.issued)

    def replaced(self, roads: Mapping[int, Road]) -> "Roads":
        """With other roads at these indices. Only the columns that change are copied."""
        rows, columns = list(roads), dict(self._columns)
        for field, values in columns_of(list(roads.values())).items():
            if not _are_equal(field, columns[field][rows], values):
                columns[field] = columns[field].copy()
                columns[field][rows] = values
        if any(columns[field] is not self.column(field) for field in _LINKING):
            return Roads.linked(columns, self.issued)
        return self._edited(columns, self.issued)

    def with_column(self, field: str, values: Floats) -> "Roads":
        """With a new a, b, toll or length for every road."""
        for extreme in (values.min(initial=0), values.max(initial=0)):
            check_number(field, extreme)
        column = np.broadcast_to(values, len(self)) + 0.0
        return self._edited(self._columns | {field: column}, self.issued)

    def _edited(
        self, columns: Columns, issued: int, guessed: int = 0, given: tuple[Road, ...] = ()
    ) -> "Roads":
        roads = Roads(columns, issued, self.guessed + guessed)
        roads._given = self._given + given
        return roads

    def take(self, rows: slice | list[int]) -> tuple[Road, ...]:
        """The roads at `rows`. Their values were checked on the way in, and are not again."""
        values = {field: self.column(field)[rows].tolist() for field in _TYPES}
        values["capacity"] = [x if x > 0 else None for x in values["capacity"]]
        return tuple(map(Checked, *values.values()))

    @cached_property
    def _all(self) -> tuple[Road, ...]:
        with collector_paused():
            return self.take(slice(None))

    @cached_property
    def _index(self) -> dict[str | None, int]:
        return dict(zip(self.column("id").tolist(), range(len(self)), strict=True))

    @overload
    def __getitem__(self, index: int) -> Road: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Road, ...]: ...
    def __getitem__(self, index: int | slice) -> Road | tuple[Road, ...]:
        if "_all" in vars(self):
            return self._all[index]
        return self.take(index) if isinstance(index, slice) else self.take([as_index(index)])[0]

    def __iter__(self) -> Iterator[Road]:
        return iter(self._all)

    def __len__(self) -> int:
        return len(self._columns["id"])

    def __add__(self, other: "tuple[Road, ...] | Roads") -> tuple[Road, ...]:
        return self._all + (other._all if isinstance(other, Roads) else other)

    def __radd__(self, other: tuple[Road, ...]) -> tuple[Road, ...]:
        return other + self._all

    def __mul__(self, times: int) -> tuple[Road, ...]:
        return self._all * times

    __rmul__ = __mul__

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Roads):
            return self._all == other
        return all(_are_equal(x, self.column(x), other.column(x)) for x in _COMPARED)

    def __hash__(self) -> int:
        return hash(self._all)

    def __reduce__(self) -> tuple[Any, ...]:
        return Roads, (self._columns, self.issued, self.guessed)

    def __repr__(self) -> str:
        return repr(self._all) if len(self) <= 20 else f"<{len(self):,} roads>"


def columns_of(roads: Sequence[Road]) -> Columns:
    return {
        field: np.fromiter(map(attrgetter(field), roads), kind, len(roads))
        for field, kind in _TYPES.items()
    }


def _array(field: str, values: list[Any]) -> NDArray[Any]:
    if _TYPES[field] is object:  # np.array would take a shape's points for further axes
        return np.fromiter(values, object, len(values))
    return np.array(values, dtype=_TYPES[field])


def _rows_among(column: NDArray[Any], wanted: set[str]) -> list[int]:
    return list(compress(count(), map(wanted.__contains__, column.tolist())))


def _are_equal(field: str, one: NDArray[Any], other: NDArray[Any]) -> bool:
    return np.array_equal(one, other, equal_nan=field == "capacity")


def _unique_ids(wanted: list[str], issued: int) -> tuple[list[str], int]:
    """Number the roads that have no id, from above every number in use.

    A repeated number is a copy of a road that a network numbered, so it gets a new one too.
    """
    if not any(wanted):
        return list(map(str, range(issued + 1, issued + len(wanted) + 1))), issued + len(wanted)
    numbers = {x: int(x) for x in wanted if x.isdecimal() and len(x) < 20}
    issued = max(issued, max(numbers.values(), default=0))
    ids: dict[str, None] = {}
    for given in wanted:
        if given in ids and given not in numbers:
            raise InputError("roads", f"Two roads have the id {given}.")
        is_free = given and given not in ids
        issued += not is_free
        ids[given if is_free else str(issued)] = None
    return list(ids), issued
