"""Where the links of GMNS, AequilibraE and OSMnx differ from a plain table's."""

import re
from collections import Counter

from braess_core._base.errors import InputError
from braess_core.io._text.lines import read_each
from braess_core.io._text.numbers import flag
from braess_core.io._text.table import heading, unguarded
from braess_core.network._town.streets import CREDIT

from . import units
from .dialects import AEQUILIBRAE, GMNS, OSMNX, SIDES
from .header import Layout
from .links import DIRECTIONS, Links
from .osm_edges import Streets, each_value
from .part import Part
from .records import Record
from .rows import data_rows

_OSM_TAGS = ("lanes", "maxspeed", "access")
_NO = ("false", "0", "no")
_CAR_USES = {"all", "auto", "car", "sov", "drive", "motorvehicle", "a", "c", "p"}
_OTHER_USES = re.compile(r"walk|ped\w*|bike|bicycle|bus|transit|truck|rail\w*|hov\w*|none|[wbt]")
_NOT_FOR_CARS = {
    *("footway", "sidewalk", "crosswalk", "pedestrian", "steps", "path", "bikeway", "cycleway"),
    *("bridleway", "rail", "railway", "lightrail", "tram", "subway", "busway"),
}


def read_links(layout: Layout, part: Part) -> None:
    part.check_rows("roads", layout.table)
    reader = {GMNS: _Gmns, AEQUILIBRAE: _Aequilibrae, OSMNX: _Osmnx}.get(layout.dialect, Links)
    links = reader(layout, part)
    read_each(part.file, data_rows(layout.table, part, links.at), links.read_row)
    links.report()


class _Gmns(Links):
    """Capacity is for one lane, and Path4GMNS' VDF columns come before it and the speed."""

    missing = frozenset({"", "NaN"})

    def choose_time(self) -> None:
        if "a" in self.at or "length" not in self.at:
            self.drop("speed")
        self.part.open.is_gmns = True
        time = self.table.headings[self.at["free_flow_time"]] if "free_flow_time" in self.at else ""
        # Only with a time under one of our own names is a toll taken to be in units of time.
        self.is_priced = "a" not in self.at and time in ("", "vdffftt1")
        if time.startswith("vdf"):
            self.part.open.units["time_unit"] = "minutes"

    def choose_capacity(self) -> None:
        if "lane_capacity" not in self.at and not self.by_class:
            self.drop("lanes")

    def takes_cars(self, cells: list[str]) -> bool:
        if flag("closed", self.cell("closed", cells)):
            return True
        kind = heading(self.cell("road_class", cells))
        if (text := self.cell("allowed_uses", cells)) not in self.missing:
            uses = set(map(heading, re.split("[,;|]", text))) - {""}
            if not uses & _CAR_USES:
                if all(map(_OTHER_USES.fullmatch, uses)):
                    return False
                problem = f"allowed_uses is {text[:40]!r}, which may or may not include cars."
                raise InputError(
                    "allowed_uses", f"{problem} To keep all links, give column allowed_uses=."
                )
        elif kind in _NOT_FOR_CARS:
            return False
        has_no_lane = self.cell("lanes", cells) in ("0", "0.0") and "connector" not in kind
        return not has_no_lane or self.cell("capacity", cells) not in ("", "0")

    def text(self, field: str, cell: str) -> object:
        return super().text(field, "" if cell in ("(null)", "NaN") and field != "id" else cell)

    def complete(self, values: Record, cells: list[str], back: bool) -> None:
        if "connector" not in self.at:
            values["connector"] = "connector" in values.get("road_class", "").lower()
        is_turned = self.cell("dir_flag", cells) in ("-1", "-1.0")
        if shape := values.get("shape"):
            values["shape"] = shape[::-1] if is_turned else shape
        elif geometry := self.cell("geometry_id", cells):
            self.part.open.geometry_ids[len(self.roads)] = geometry, is_turned != back
        super().complete(values, cells, back)
        if not values.get("capacity") and "a" not in values:
            if values.get("connector"):
                values["alpha"] = 0
            elif "capacity" not in values and values["free_flow_time"] and values.get("alpha") != 0:
                advice = "To take the usual one for each class of road, give column capacity=."
                advice = f" {advice}" if "road_class" in self.at else ""
                raise InputError("capacity", f"capacity is missing.{advice}")

    def report(self) -> None:
        super().report()
        self.part.tolls_lack_weight = self.is_priced and any(road.toll for road in self.roads)


class _Aequilibrae(Links):
    """A link runs as its direction says, with values for each way. Distances are in metres."""

    def choose_columns(self) -> None:
        super().choose_columns()
        if "length" in self.at and self.table.headings[self.at["length"]] == "distance":
            self.part.open.units["length_unit"] = "metres"
        self.part.in_degrees = "shape" in self.at

    def choose_direction(self) -> None:
        self.by_side = any(role.endswith(SIDES) for role in self.at)
        if "direction" in self.at and not self.by_side and not self.layout.says("direction"):
            cells = self.table.column(self.at["direction"])
            if not any(x.removesuffix(".0") in DIRECTIONS for x in cells):
                self.drop("direction")

    def takes_cars(self, cells: list[str]) -> bool:
        return "modes" not in self.at or "c" in cells[self.at["modes"]]

    def directions(self, cells: list[str]) -> tuple[bool, bool]:
        if self.by_side and not self.at.keys() & {"direction", "one_way", "two_way"}:
            ab, ba = (
                any(cells[i] not in ("", "0") for x, i in self.at.items() if x.endswith(side))
                for side in SIDES
            )
            return ab or not ba, ba
        return super().directions(cells)

    def complete(self, values: Record, cells: list[str], back: bool) -> None:
        values["connector"] = values.get("connector") or "connector" in values.get("road_class", "")
        super().complete(values, cells, back)


class _Osmnx(Links):
    """Each direction has its own row. Lengths are in metres, and travel_time is in seconds.

    Where the table has no time or no capacity, a street takes those of its class.
    """

    missing = frozenset({"", "nan", "NaN"})

    def choose_columns(self) -> None:
        at, part, headings = self.at, self.part, self.table.headings
        super().choose_columns()
        time = headings[at["free_flow_time"]] if "free_flow_time" in at else ""
        is_whole = "a" in at or (time and self.has("capacity", "lane_capacity"))
        self.by_class = False
        self.streets = Streets(bool(time)) if "road_class" in at and not is_whole else None
        self.in_seconds = time == "traveltime"
        part.open.is_converted = self.in_seconds or bool(self.streets and not time)
        if self.streets:
            at |= {f"{x} tag": headings.index(x) for x in _OSM_TAGS if x in headings}
            self.drop("lanes")
        part.open.units |= {"length_unit": "metres"} if "length" in at else {}
        part.in_degrees = "shape" in at
        self.is_listed_twice = self.lists_both_directions()

    def lists_both_directions(self) -> bool:
        """An undirected graph has one row for a two-way street."""
        if "one_way" not in self.at or self.layout.says("one_way"):
            return False
        start, end, one_way = (self.at[x] for x in ("from", "to", "one_way"))
        rows = (cells for _, cells in self.table.rows() if cells[one_way].lower() in _NO)
        pairs = {(cells[start], cells[end]) for cells in rows if cells[start] != cells[end]}
        mirrored = Counter((end, start) in pairs for start, end in pairs)
        return mirrored[True] >= mirrored[False]

    def takes_cars(self, cells: list[str]) -> bool:
        """It also works out the row's time, length and capacity, for `complete`."""
        roles = ("free_flow_time", "capacity", "length", "speed")
        given = {x: cell for x in roles if (cell := self.cell(x, cells)) not in self.missing}
        values: Record = {role: self.number(role, cell) for role, cell in given.items()}
        self.values = values
        if self.part.open.is_converted and "length" in values:
            values["length"] *= units.METRES[self.unit("length_unit", "metres")]
        data: Record = {x: self.cell(f"{x} tag", cells) for x in _OSM_TAGS}
        data |= {"highway": self.cell("road_class", cells), "length": values.get("length")}
        data["oneway"] = self.cell("one_way", cells).lower() not in _NO
        if self.streets and "speed" in values:
            factor = units.time_factor("kilometres", self.unit("speed_unit", "km/h"), "hours")
            data["speed_kph"] = values["speed"] / factor
        if self.in_seconds and "free_flow_time" in values:
            seconds = units.SECONDS[self.unit("time_unit", "seconds")]
            values["free_flow_time"] = values["free_flow_time"] * seconds / 60
        if self.in_seconds and "length" in values:
            values["length"] /= 1000
        return self.streets is None or self.streets.complete(values, data)

    def unit(self, kind: str, usual: str) -> str:
        return getattr(self.part.options, kind) or self.part.open.units.get(kind, usual)

    def directions(self, cells: list[str]) -> tuple[bool, bool]:
        return (True, False) if self.is_listed_twice else super().directions(cells)

    def text(self, field: str, cell: str) -> object:
        if field not in ("name", "road_class"):
            return super().text(field, cell)
        # OSMnx lists the values of the ways that it merged, in no fixed order.
        values = sorted(str(x) for x in each_value(cell) if x not in self.missing)
        return unguarded(" / ".join(values if field == "name" else values[:1]))

    def complete(self, values: Record, cells: list[str], back: bool) -> None:
        values |= self.values
        super().complete(values, cells, back)

    def report(self) -> None:
        part = self.part
        if self.is_listed_twice:
            part.remark = "each row is one direction"
        if self.streets:
            part.notes += self.streets.notes()
            self.left_out.clear()
        super().report()
        part.columns = [(name, role.removesuffix(" tag")) for name, role in part.columns]
        if part.open.is_converted:
            part.settings |= {"time_unit": "minutes", "length_unit": "kilometres"}
        if "osmid" in self.table.headings:
            part.settings.setdefault("credit", CREDIT)
