"""What one file adds to a network, and the limits on it. Every format's reader fills one in."""

import re
from array import array
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import count, islice
from typing import Any

import numpy as np

from braess_core._base.errors import InputError, refuse
from braess_core.io._text.lines import fault
from braess_core.network import Place, Road
from braess_core.network._model.checks import LARGEST
from braess_core.network._model.trips import Trips

VERSION = 1  # of our JSON, of our CSV and of the comments in our TNTP
AFFINE = ("a", "b", "power")
BPR = ("free_flow_time", "alpha", "beta")
ROAD_FIELDS = (*AFFINE, *BPR, "capacity", "name", "toll", "length", "closed")
SETTINGS = ("name", "description", "toll_weight", "length_weight")
_OTHER_LINES = 1000  # titles, tags, totals and the like


@dataclass(frozen=True)
class Limits:
    """The most that one reading takes. `zones` counts the places where trips start or end."""

    megabytes: int = 100
    roads: int = 500_000
    zones: int = 10_000
    pairs: int = 5_000_000
    files: int = 20

    @property
    def bytes(self) -> int:
        return self.megabytes << 20

    @property
    def places(self) -> int:
        return 2 * self.roads


LIMITS = Limits()


class TripRows:
    """Trips as they are read, in arrays, each with the line that it came from."""

    def __init__(self, unit: str = "line") -> None:
        self.unit = unit
        self.index: dict[str, int] = defaultdict(count().__next__)
        self.origins, self.destinations, self.lines = array("q"), array("q"), array("q")
        self.amounts = array("d")

    def add(self, line: int, origin: str, destination: str, amount: float) -> None:
        self.origins.append(self.index[origin])
        self.destinations.append(self.index[destination])
        self.amounts.append(amount)
        self.lines.append(line)

    def first_line(self, place: str) -> str:
        at = self.index[place]
        uses = (np.asarray(self.origins) == at) | (np.asarray(self.destinations) == at)
        return f"{self.unit} {self.lines[uses.argmax()]}"

    def table(self, file: str, keep_zeros: bool) -> Trips:
        ids = list(self.index)
        amounts = np.asarray(self.amounts) + 0.0
        ends = np.column_stack([self.origins, self.destinations]).astype(np.int64)

        def about(row: int, problem: str) -> InputError:
            origin, destination = (ids[i] for i in ends[row])
            where = f"{self.unit} {self.lines[row]}"
            return fault(file, f"the trips from {origin} to {destination} {problem}", where)

        for row in np.flatnonzero(~((amounts >= 0) & (amounts <= LARGEST)))[:1].tolist():
            raise about(row, f"must be a number from 0 to 1e50; got {amounts[row]:g}.")
        rows = np.arange(len(amounts)) if keep_zeros else np.flatnonzero(amounts)
        keys = ends[rows] @ np.array([len(ids), 1])
        order = np.argsort(keys, kind="stable")
        for at in np.flatnonzero(np.diff(keys[order]) == 0)[:1].tolist():
            first, second = rows[order[at : at + 2]].tolist()
            earlier = f"{self.unit} {self.lines[first]}"
            raise about(second, f"were already given at {earlier}. Add them up, or keep one.")
        used = np.bincount(ends[rows].ravel(), minlength=len(ids)) > 0
        kept = tuple(place for place, needed in zip(ids, used, strict=True) if needed)
        return Trips(kept, (np.cumsum(used) - 1)[ends[rows]], amounts[rows])


@dataclass
class Part:
    """None stands for what the file does not speak of, and an empty list for what it lacks."""

    file: str
    limits: Limits
    format: str = ""
    roads: list[Road] | None = None
    trips: Trips | None = None
    trip_rows: TripRows = field(default_factory=TripRows)
    positions: dict[str, tuple[float, float] | None] = field(default_factory=dict)
    zones: dict[str, bool] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    stated_zones: float | None = None
    tolls_lack_weight: bool = False
    remark: str = ""  # on how it was read
    notes: list[str] = field(default_factory=list)  # on what was left out or assumed

    def add_road(self, road: Road) -> None:
        if self.roads is None:
            self.roads = []
        self.roads.append(road)
        self.check("roads", len(self.roads))

    def add_place(self, place: Place, says_zone: bool) -> None:
        if place.id in self.positions:
            raise InputError("id", f"the place {place.id} is given twice.")
        position = None if place.x is None or place.y is None else (place.x, place.y)
        self.positions[place.id] = position
        if says_zone:
            self.zones[place.id] = place.zone
        self.check("places", len(self.positions))

    def check_trips(self) -> None:
        rows = self.trip_rows
        if len(rows.index) > self.limits.zones or len(rows.amounts) > self.limits.pairs:
            self.check("zones", len(rows.index))
            self.check("pairs", len(rows.amounts))

    def end_trips(self, keep_zeros: bool) -> None:
        self.trips = self.trip_rows.table(self.file, keep_zeros)

    def check(self, things: str, number: int) -> None:
        if number > (limit := getattr(self.limits, things)):
            words = {"zones": "places where trips start or end", "pairs": "pairs of places"}
            problem = f"it has more than {limit:,} {words.get(things, things)}, which is the limit."
            raise fault(self.file, problem)

    def check_lines(self, things: str, text: str) -> None:
        """Refuse a file with far too many rows before any is read, which would take seconds."""
        if text.count("\n") > (most := getattr(self.limits, things) + _OTHER_LINES):
            rows = islice(re.finditer(r"(?m)^(?![#~])[^\n0-9]*[0-9]", text), most + 1)
            self.check(things, sum(1 for _ in rows) - _OTHER_LINES)

    def check_version(self, version: object) -> None:
        if not isinstance(version, int | float) or version < 1 or version % 1:
            raise fault(self.file, refuse("format_version", "a whole number", version).message)
        if version > VERSION:
            problem = f"it is in format {version:g}, and this release reads up to format {VERSION}."
            raise fault(self.file, f"{problem} Upgrade Braess Grid.")


def make_road(start: Any, end: Any, values: Mapping[str, Any]) -> Road:
    """A road from those of ROAD_FIELDS that were given, in either of the two ways to time it."""
    if "free_flow_time" not in values:
        if "a" not in values and "b" not in values:
            raise InputError("a", "the road has no time: give a and b, or free_flow_time.")
        for name in values.keys() & BPR:
            raise InputError(name, f"{name} goes with free_flow_time, which is missing.")
        return Road(start, end, **values)
    if both := sorted(values.keys() & AFFINE):
        raise InputError(both[0], f"free_flow_time and {both[0]} are both given. Keep one.")
    if values.get("capacity", 0) == 0 and 0 in (values["free_flow_time"], values.get("alpha")):
        # Traffic does not slow this road, so it needs no capacity.
        road = Road.bpr(start, end, **{**values, "capacity": 1})
        others = {name: values[name] for name in values.keys() - {*BPR, "capacity"}}
        return Road(start, end, 0, road.b, road.power, **others)
    if "capacity" not in values:
        raise InputError("capacity", "capacity is missing.")
    return Road.bpr(start, end, **values)


def road_record(road: Road) -> dict[str, Any]:
    """What `make_road` needs to make this road again, with its ends and without defaults."""
    record = {"from": road.start, "to": road.end, "a": road.a, "b": road.b}
    if road.power != 1:
        record["power"] = road.power
    others = ("capacity", "name", "toll", "length", "closed")
    return record | {name: value for name in others if (value := getattr(road, name))}


def bpr_alpha(road: Road) -> float | None:
    """The alpha with which the BPR curve gives exactly this road's a, if there is one."""
    alpha = road.alpha
    return alpha if alpha is not None and alpha <= LARGEST and alpha * road.b == road.a else None
