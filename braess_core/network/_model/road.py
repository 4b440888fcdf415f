"""One road, which checks itself when it is built."""

import dataclasses
import math
from dataclasses import KW_ONLY, dataclass
from typing import Any, Self

from braess_core._base.errors import InputError

from .checks import (
    LARGEST,
    Shape,
    about,
    check_flag,
    check_id,
    check_number,
    check_shape,
    check_text,
)

MAX_POWER = 50
_RANGES = (
    *((field, 0.0, LARGEST) for field in ("a", "b", "toll", "length")),
    ("power", 0.0, float(MAX_POWER)),
    ("capacity", 1 / LARGEST, LARGEST),
)


@dataclass(frozen=True, slots=True)
class Road:
    """A one-way road (a link) that takes b + a·x^power when x trips use it.

    Args:
        start, end: the ids of its places. Ids are text; a whole number stands for its digits.
        a: how much traffic slows it. With a = 0 or power = 0 its time is constant.
        b: its time when empty.
        power: from 0 to 50.
        capacity: if given, x is measured in capacities: b + a·(x/capacity)^power.
        name: a label.
        toll, length: these steer drivers, by the network's weights, but are not time.
        closed: a closed road keeps its place in the network and carries nobody.
        id: stays with the road through edits and files. A network numbers the roads that have none.
        shape: its points (x, y), from its start to its end. With none it is drawn straight.
        road_class: such as "residential" or "motorway".
        street: the id of the street that it is part of, where its name does not tell that.
        reverse: the id of its other direction, or "" if it has none. With None, a network looks
            for one: see `Network`. Neither this nor `id` plays a part in `==`.
        connector: it joins a source of trips to the streets, and stands for no real street.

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
    id: str = dataclasses.field(default="", compare=False)
    shape: Shape = ()
    road_class: str = ""
    street: str = ""
    reverse: str | None = dataclasses.field(default=None, compare=False)
    connector: bool = False

    def __post_init__(self) -> None:
        # A city has many roads to check, so a value that is plainly good is left as it is.
        put = object.__setattr__
        if not (
            type(self.start) is type(self.end) is str and self.start.strip() and self.end.strip()
        ):
            put(self, "start", check_id("start", self.start))
            put(self, "end", check_id("end", self.end))
        try:
            for field, least, most in _RANGES:
                value = getattr(self, field)
                if (
                    type(value) is float
                    and least <= value <= most
                    and (value or math.copysign(1, value) > 0)
                ):
                    continue
                if value is not None or field != "capacity":
                    put(self, field, check_number(field, value, least, most))
            if not type(self.name) is type(self.road_class) is str:
                check_text("name", self.name)
                check_text("road_class", self.road_class)
            if self.closed is not False or self.connector is not False:
                put(self, "closed", check_flag("closed", self.closed))
                put(self, "connector", check_flag("connector", self.connector))
            if self.id != "" and not (type(self.id) is str and self.id.strip()):
                put(self, "id", check_id("id", self.id, "road"))
            if self.street != "":
                put(self, "street", check_id("street", self.street, "street"))
            back = self.reverse
            if not (type(back) is str and back.strip()) and back not in (None, ""):
                put(self, "reverse", check_id("reverse", back, "road"))
            if type(self.shape) is not tuple or self.shape:
                put(self, "shape", check_shape("shape", self.shape))
        except InputError as error:
            raise about(f"Road {self.start}→{self.end}", error) from None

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
            others: the name, toll and other fields, as for any road.

        Returns:
            The road with b = free_flow_time, a = alpha·b and power = beta.
        """
        try:
            b = check_number("free_flow_time", free_flow_time)
            a = b * check_number("alpha", alpha)
            check_number("beta", beta, most=MAX_POWER)
            check_number("capacity", capacity, least=1 / LARGEST)
        except InputError as error:
            raise about(f"Road {start}→{end}", error) from None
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


def _unfrozen() -> type[Road]:
    fields = [
        (x.name, x.type, dataclasses.field(default=x.default)) for x in dataclasses.fields(Road)
    ]
    plain = vars(dataclasses.make_dataclass("Plain", fields, namespace={"__post_init__": None}))
    methods = {"__setattr__": object.__setattr__, "__delattr__": object.__delattr__}
    return type("Draft", (Road,), {"__slots__": (), "__init__": plain["__init__"], **methods})


# A road that a reader holds until it is copied into columns. It has the same checks, but is not
# frozen, since setting the fields of a frozen class takes most of the time to read a city.
Draft = _unfrozen()


class Checked(Draft):  # type: ignore[misc, valid-type]
    """Makes a plain, frozen `Road` from all its fields in order, which were checked before."""

    __slots__ = ()

    def __post_init__(self) -> None:
        self.__class__ = Road  # type: ignore[assignment]


def turned(road: Road) -> Road:
    """A road like this one that runs the other way, and has no id yet."""
    ends: dict[str, Any] = {"start": road.end, "end": road.start, "shape": road.shape[::-1]}
    return dataclasses.replace(road, id="", reverse=None, **ends)
