"""What a network is made of: roads, places and trips. Each checks itself when it is built."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from numbers import Integral
from typing import Any, Self, TypeAlias

import numpy as np

from braess_core._base.arrays import Floats, Ints, frozen
from braess_core._base.errors import InputError, refuse
from braess_core._base.numbers import as_float

Pair: TypeAlias = tuple[str, str]

LARGEST = 1e50
MAX_POWER = 50


@dataclass(frozen=True, slots=True)
class Road:
    """A one-way road that takes b + a·x^power when x trips use it.

    Args:
        start, end: the ids of its places. Ids are text; a whole number stands for its digits.
        a: how much traffic slows it. With a = 0 or power = 0 its time is constant.
        b: its time when empty.
        power: from 0 to 50.
        capacity: if given, x is measured in capacities: b + a·(x/capacity)^power.
        name: a label.
        toll, length: these steer drivers, by the network's weights, but are not time.
        closed: a closed road keeps its place in the network and carries nobody.

    Examples:
        >>> Road("s", "t", a=2, b=5).time(10)
        25.0
    """

    start: str
    end: str
    a: float = 0.0
    b: float = 0.0
    power: float = 1.0
    _: KW_ONLY
    capacity: float | None = None
    name: str = ""
    toll: float = 0.0
    length: float = 0.0
    closed: bool = False

    def __post_init__(self) -> None:
        put = object.__setattr__
        put(self, "start", check_id("start", self.start))
        put(self, "end", check_id("end", self.end))
        try:
            for field in ("a", "b", "toll", "length"):
                put(self, field, check_number(field, getattr(self, field)))
            put(self, "power", check_number("power", self.power, most=MAX_POWER))
            if self.capacity is not None:
                put(self, "capacity", check_number("capacity", self.capacity, least=1 / LARGEST))
            check_text("name", self.name)
            put(self, "closed", _check_flag("closed", self.closed))
        except InputError as error:
            raise _about(f"Road {self.start}→{self.end}", error) from None

    @classmethod
    def bpr(
        cls,
        start: str,
        end: str,
        free_flow_time: float,
        capacity: float,
        alpha: float = 0.15,
        beta: float = 4,
        **others: Any,
    ) -> Self:
        """A road on the curve of the US Bureau of Public Roads (BPR).

        Args:
            start, end: the ids of its places.
            free_flow_time, capacity, alpha, beta: the road takes
                free_flow_time·(1 + alpha·(x/capacity)^beta).
            others: name, toll, length and closed, as for any road.

        Returns:
            The road with b = free_flow_time, a = alpha·b and power = beta.
        """
        try:
            b = check_number("free_flow_time", free_flow_time)
            a = b * check_number("alpha", alpha)
            check_number("beta", beta, most=MAX_POWER)
            check_number("capacity", capacity, least=1 / LARGEST)
        except InputError as error:
            raise _about(f"Road {start}→{end}", error) from None
        return cls(start, end, a, b, beta, capacity=capacity, **others)

    @property
    def alpha(self) -> float | None:
        """The alpha from which `bpr` builds this road, or None if b = 0 < a, where none does."""
        if self.b == 0:
            return None if self.a else 0.0
        share = self.a / self.b
        nearby = float(f"{share:.15g}"), math.nextafter(share, 0), math.nextafter(share, math.inf)
        return next((x for x in (nearby[0], share, *nearby) if x * self.b == self.a), share)

    def time(self, flow: float) -> float:
        """The time that the road takes when `flow` trips use it."""
        load = check_number("flow", flow) / (self.capacity or 1)
        return self.b + self.a * math.pow(load, self.power)


@dataclass(frozen=True, slots=True)
class Place:
    """A junction, or anywhere that trips start or end.

    Args:
        id: its name, as roads and trips give it.
        x, y: where to draw it: both or neither.
        zone: trips may start and end at a zone, but not pass through it.
    """

    id: str
    x: float | None = None
    y: float | None = None
    zone: bool = False

    def __post_init__(self) -> None:
        put = object.__setattr__
        put(self, "id", check_id("id", self.id))
        try:
            if self.x is not None or self.y is not None:
                put(self, "x", check_number("x", self.x, least=-LARGEST))
                put(self, "y", check_number("y", self.y, least=-LARGEST))
            put(self, "zone", _check_flag("zone", self.zone))
        except InputError as error:
            raise _about(f"Place {self.id}", error) from None


class Trips(Mapping[Pair, float]):
    """A read-only mapping from (origin, destination) to trips, held as arrays."""

    def __init__(self, ids: tuple[str, ...], ends: Ints, amounts: Floats) -> None:
        self.ids, self.ends, self.amounts = ids, frozen(ends), frozen(amounts)

    @classmethod
    def of(cls, trips: object) -> "Trips":
        if isinstance(trips, Trips):
            return trips
        if not isinstance(trips, Mapping):
            raise refuse("trips", "a mapping from (origin, destination) to a number", trips)
        ids: dict[str, int] = {}
        ends, amounts = [], []
        for pair, amount in trips.items():
            origin, destination = check_pair("each key of trips", pair)
            ends += [ids.setdefault(origin, len(ids)), ids.setdefault(destination, len(ids))]
            try:
                amounts.append(check_number("trips", amount))
            except InputError as error:
                raise _about(f"From {origin} to {destination}", error) from None
        table = cls(tuple(ids), np.array(ends, dtype=np.int64).reshape(-1, 2), np.array(amounts))
        keys, counts = np.unique(table.ends @ [len(ids), 1], return_counts=True)
        if len(keys) < len(amounts):  # as with (1, 2) and ("1", "2")
            origin, destination = (table.ids[i] for i in divmod(keys[counts.argmax()], len(ids)))
            raise InputError("trips", f"The trips from {origin} to {destination} are given twice.")
        return table

    @cached_property
    def _rows(self) -> dict[Pair, int]:
        return {pair: row for row, pair in enumerate(self)}

    def pair(self, row: int) -> Pair:
        origin, destination = self.ends[row].tolist()
        return self.ids[origin], self.ids[destination]

    def __getitem__(self, pair: Pair) -> float:
        return float(self.amounts[self._rows[pair]])

    def __iter__(self) -> Iterator[Pair]:
        return ((self.ids[i], self.ids[j]) for i, j in self.ends.tolist())

    def __len__(self) -> int:
        return len(self.amounts)

    def __reduce__(self) -> tuple[Any, ...]:
        return Trips, (self.ids, self.ends, self.amounts)

    def __repr__(self) -> str:
        return repr(dict(self)) if len(self) <= 20 else f"<trips of {len(self):,} pairs>"


def check_id(field: str, value: object) -> str:
    if isinstance(value, str) and value.strip():
        return str(value)
    if isinstance(value, Integral) and not isinstance(value, bool) and abs(int(value)) < LARGEST:
        return str(value)
    raise refuse(field, "the id of a place: text that is not blank, or a whole number", value)


def check_pair(field: str, value: object) -> Pair:
    if not isinstance(value, tuple | list) or len(value) != 2:
        raise refuse(field, "a pair (origin, destination)", value)
    return check_id("origin", value[0]), check_id("destination", value[1])


def check_number(field: str, value: object, least: float = 0, most: float = LARGEST) -> float:
    number = as_float(value)
    if not least <= number <= most:
        raise refuse(field, f"a number from {least:g} to {most:g}".replace("e+", "e"), value)
    return number + 0.0  # never -0.0


def check_text(field: str, value: object) -> str:
    if not isinstance(value, str):
        raise refuse(field, "text", value)
    return value


def _check_flag(field: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise refuse(field, "True or False", value)
    return bool(value)


def _about(subject: str, error: InputError) -> InputError:
    return InputError(error.field, f"{subject}: {error.message}")
