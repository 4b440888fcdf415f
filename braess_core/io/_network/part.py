"""What one file adds to a network, and the limits on it. Every format's reader fills one in."""

import re
from array import array
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import count, islice
from typing import Any

import numpy as np

from braess_core._base.errors import InputError, refuse, some
from braess_core.io._text.lines import fault
from braess_core.io._text.table import Table
from braess_core.network import Place, Road
from braess_core.network._model.checks import LARGEST, Shape
from braess_core.network._model.place import WEIGHTS
from braess_core.network._model.road import turned
from braess_core.network._model.roads import Roads, columns_of
from braess_core.network._model.trips import Trips

from .options import Options
from .records import VERSION, Record

_OTHER_LINES = 1000  # titles, tags, totals and the like


@dataclass(frozen=True)
class Limits:
    """The most that one reading takes. `zones` counts the places where trips start or end."""

    megabytes: int = 100
    roads: int = 500_000
    zones: int = 10_000
    pairs: int = 5_000_000
    files: int = 40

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
class Open:
    """What a table leaves to the other files. Roads are named by their index."""

    units: dict[str, str] = field(default_factory=dict)  # that its header or its dialect states
    speeds: dict[int, float] = field(default_factory=dict)  # of roads yet to get their time
    geometry_ids: dict[int, tuple[str, bool]] = field(default_factory=dict)  # true if backwards
    geometries: dict[str, Shape] = field(default_factory=dict)
    is_config: bool = False
    is_gmns: bool = False
    is_converted: bool = False  # its roads are no longer in the file's units
    off_road: set[str] = field(default_factory=set)  # the ends of links that are closed to cars
    zone_of: dict[str, str] = field(default_factory=dict)  # by node
    by_zone: bool = False  # its trips name zones, which need not be nodes
    corner: tuple[str, InputError] | None = None  # raised if a square's corner is a place
    across: tuple[set[str], InputError] | None = None  # raised if none of its headings is one


@dataclass
class Part:
    """None stands for what the file does not speak of, and an empty list for what it lacks."""

    file: str
    limits: Limits
    options: Options = field(default_factory=Options)
    format: str = ""
    is_ours: bool = False  # it names one of our formats
    roads: list[Road] | None = None
    road_ids: set[str] = field(default_factory=set)
    two_way: list[int] = field(default_factory=list)  # roads whose other direction is the next
    trips: Trips | None = None
    trip_rows: TripRows = field(default_factory=TripRows)
    positions: dict[str, tuple[float, float] | None] = field(default_factory=dict)
    zones: dict[str, bool] = field(default_factory=dict)
    weights: dict[str, dict[str, float]] = field(default_factory=dict)  # homes, jobs and gate
    lines: list[tuple[int, Record]] = field(default_factory=list)  # of GeoJSON, yet to be read
    sheets: list["Part"] = field(default_factory=list)  # of a workbook with several tables
    in_degrees: bool = False  # its format or its header calls its positions longitude and latitude
    settings: dict[str, Any] = field(default_factory=dict)
    stated_zones: float | None = None
    tolls_lack_weight: bool = False
    columns: list[tuple[str, str]] = field(default_factory=list)  # each header read, and its role
    said: set[str] = field(default_factory=set)  # the keys of `options.columns` that it used
    open: Open = field(default_factory=Open)
    remark: str = ""  # on how it was read
    notes: list[str] = field(default_factory=list)  # on what was left out or assumed

    def add_road(self, road: Road, two_way: bool = False) -> None:
        if self.roads is None:
            self.roads = []
        if road.id:
            if road.id in self.road_ids:
                raise InputError("id", f"the id {road.id} is given to two roads.")
            self.road_ids.add(road.id)
        self.roads.append(road)
        if two_way:
            self.two_way.append(len(self.roads) - 1)
            self.roads.append(turned(road))
        self.check("roads", len(self.roads))

    def road_table(self, guess_two_way: bool) -> Roads:
        columns = columns_of(self.roads or ())
        roads = Roads.linked(columns, two_way=self.two_way, guess=guess_two_way)
        said = columns["reverse"]
        if wrong := np.flatnonzero(said.astype(bool) & (said != roads.column("reverse"))).tolist():
            self.notes.append(
                f"These roads name as their reverse one that is not their other direction, so "
                f"that was left out: {some(roads.column('id')[wrong].tolist())}."
            )
        return roads

    def add_place(self, place: Place, says_zone: bool) -> None:
        if place.id in self.positions:
            raise InputError("id", f"the place {place.id} is given twice.")
        position = None if place.x is None or place.y is None else (place.x, place.y)
        self.positions[place.id] = position
        if says_zone:
            self.zones[place.id] = place.zone
        if place.homes or place.jobs or place.gate:
            self.weights[place.id] = {name: getattr(place, name) for name in WEIGHTS}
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

    def check_rows(self, things: str, table: Table) -> None:
        """As `check_lines`, but also for a table that is only just too long."""
        self.check_lines(things, text := table.source.text)
        if text.count("\n") > (most := getattr(self.limits, things) + 2):  # units and totals
            self.check(things, sum(1 for _ in islice(table.rows(), most + 1)) - 2)

    def check_version(self, version: object) -> None:
        if not isinstance(version, int | float) or version < 1 or version % 1:
            raise fault(self.file, refuse("format_version", "a whole number", version).message)
        if version > VERSION:
            problem = f"it is in format {version:g}, and this release reads up to format {VERSION}."
            raise fault(self.file, f"{problem} Upgrade Braess Grid.")
        self.is_ours = True
