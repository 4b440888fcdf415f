"""A table of links, read as roads: which ways each runs, and what time it takes."""

from collections.abc import Mapping
from typing import Any

from braess_core._base.errors import InputError, refuse, some
from braess_core._base.numbers import counted
from braess_core.io._text.lines import fault
from braess_core.io._text.numbers import flag, fold
from braess_core.io._text.table import Numbers, heading, unguarded
from braess_core.network import STREET_DEFAULTS, Road

from . import units
from .columns import OWN_ROADS, TURNS
from .dialects import OWN_LINKS, SIDES, TERMS
from .header import NUMBERS, Layout
from .part import Part
from .records import Record, make_road, read_setting
from .rows import from_json, read_id
from .wkt import crs_of, from_wkt

_DEFAULTS = {"alpha": 0.15, "beta": 4, "power": 1, "lanes": 1}
DIRECTIONS = {"1": (True, False), "0": (True, True), "-1": (False, True)}
_UNIT_OF = {"free_flow_time": "time_unit", "length": "length_unit", "speed": "speed_unit"}


class Links:
    """Our own table, and any other that no program is known to have written."""

    missing: frozenset[str] = frozenset({""})  # the cells that hold no number

    def __init__(self, layout: Layout, part: Part) -> None:
        self.layout, self.table, self.part = layout, layout.table, part
        self.roads = part.roads = list[Road]()
        self.at = layout.columns(OWN_LINKS if part.is_ours else {})
        self.by_class = layout.says("capacity") and not self.has("capacity", "lane_capacity")
        self.choose_columns()
        at = self.at
        numeric = {role: at[role] for role in at if role in NUMBERS}
        self.number = Numbers(self.table, numeric.values())
        self.sides = [_of_side(numeric, side) for side in SIDES]
        self.texts = {field: at[role] for role, field in OWN_ROADS.items() if role in at}
        self.texts |= {"name": at["name"]} if "name" in at else {}
        self.empty: dict[str, dict[str, None]] = {}  # the lines on which each role is empty
        self.left_out: list[str] = []
        self.bad_shapes: dict[str, None] = {}
        self.repeated_ids: list[str] = []
        self.two_way_rows: list[tuple[str, str]] = []
        self.line = ""
        for role, index in at.items():
            kind = _UNIT_OF.get(role.removesuffix("_ab"))
            if kind and (unit := units.in_header(kind, self.table.header[index])):
                part.open.units[kind] = unit

    def has(self, *roles: str) -> bool:
        return any(role in self.at or f"{role}_ab" in self.at for role in roles)

    def drop(self, *roles: str) -> None:
        for role in roles:
            for side in ("", *SIDES):
                self.at.pop(role + side, None)

    def choose_columns(self) -> None:
        """Keep only the columns that play a part, so that the others are named as unread."""
        at = self.at
        if "a" not in at:  # A TNTP table saved as CSV calls alpha "b" and beta "power".
            for old, new in (("b", "alpha"), ("power", "beta")):
                if old in at and new not in at:
                    at[new] = at.pop(old)
        if {"two_way", "one_way"} <= at.keys():
            problem = "two_way and one_way say the same thing. Keep one."
            raise fault(self.part.file, problem, self.table.line)
        if {"a", "b"} <= at.keys() or self.has("free_flow_time") or "a0" not in at:
            self.drop(*TERMS)
        else:
            self.drop("a", "b", "power", "alpha", "beta", "capacity", "lane_capacity", "speed")
        self.choose_time()
        self.choose_capacity()
        self.choose_direction()

    def choose_time(self) -> None:
        at = self.at
        if self.has("speed") and "length" in at:
            times = [at[x] for x in at if x.startswith("free_flow_time")]
            if not any(any(self.table.column(index)) for index in times):
                self.drop("free_flow_time")
        if "a" in at or self.has("free_flow_time"):
            self.drop("speed")

    def choose_capacity(self) -> None:
        at = self.at
        if self.has("capacity") and not self.layout.says("lane_capacity"):
            self.drop("lane_capacity")
        if "lane_capacity" in at or self.by_class:
            self.drop("capacity")
        elif (lanes := at.pop("lanes", None)) is not None and "capacity" in at:
            is_open = not self.layout.dialect and not self.layout.says("capacity")
            if is_open and set(self.table.column(lanes)) - {"", "1"}:
                self.part.notes.append(
                    "capacity was taken to be that of the whole road. If it is for one lane, "
                    f"give column lane_capacity={self.table.header[at['capacity']]}."
                )

    def choose_direction(self) -> None:
        """Elsewhere 0 and 1 may be the two directions of a street, or north and south."""
        if "direction" not in self.at or self.layout.says("direction"):
            return
        name = self.table.header[index := self.at.pop("direction")]
        codes = {fold(x).removesuffix(".0") for x in self.table.column(index)} - {""}
        is_said = self.at.keys() & {"two_way", "one_way"}
        if codes <= DIRECTIONS.keys() and codes - {"1"} and not is_said:
            problem = (
                f"{name} may say which ways a link runs. If 0 is both ways, 1 forward and -1 back, "
                f"give column direction={name}. If each row is one road, give column direction=."
            )
            raise fault(self.part.file, problem, self.table.line)

    def cell(self, role: str, cells: list[str]) -> str:
        return cells[self.at[role]] if role in self.at else ""

    def takes_cars(self, cells: list[str]) -> bool:
        return True

    def directions(self, cells: list[str]) -> tuple[bool, bool]:
        """Whether there is a road from the row's start to its end, and one back."""
        at = self.at
        if "direction" in at:
            if not (found := DIRECTIONS.get(fold(cells[at["direction"]]).removesuffix(".0"))):
                raise refuse("direction", "1, 0 or -1", cells[at["direction"]])
            return found
        if "one_way" in at:
            return True, bool(cell := cells[at["one_way"]]) and not flag("one_way", cell)
        return True, "two_way" in at and flag("two_way", cells[at["two_way"]])

    def read_row(self, line: int, cells: list[str]) -> None:
        self.table.check_width(cells)
        self.line, at, part = str(line), self.at, self.part
        start, end = read_id("from", cells[at["from"]]), read_id("to", cells[at["to"]])
        if not self.takes_cars(cells):
            self.left_out.append(self.line)
            part.open.off_road |= {start, end}
            return
        forward, backward = self.directions(cells)
        first = len(self.roads)
        if forward:
            self.add(start, end, cells, back=False, is_second=False)
        if backward:
            self.add(end, start, cells, back=True, is_second=forward)
        if forward and backward:
            part.two_way.append(first)
            self.two_way_rows.append((start, end))
        if TURNS in at and cells[at[TURNS]]:
            onward, road = from_json(TURNS, cells[at[TURNS]]), self.roads[first]
            if not isinstance(onward, list) or not road.id:
                raise refuse(TURNS, 'a list like ["7", "9"], on a row with a road_id', onward)
            turns = read_setting("banned_turns", [(road.id, other) for other in onward])
            part.settings.setdefault("banned_turns", []).extend(turns)

    def add(self, start: str, end: str, cells: list[str], back: bool, is_second: bool) -> None:
        values: dict[str, Any] = {
            role: self.number(name, cells[index])
            for role, (name, index) in self.sides[back].items()
            if cells[index] not in self.missing
        }
        for field, index in self.texts.items():
            values[field] = self.text(field, cells[index])
        if "closed" in self.at:
            values["closed"] = flag("closed", cells[self.at["closed"]])
        if is_second:
            values |= {"id": "", "reverse": None}
        elif values.get("id") in self.part.road_ids and not self.part.is_ours:
            self.repeated_ids.append(values.pop("id"))
        self.complete(values, cells, back)
        if back and "shape" in values:
            values["shape"] = values["shape"][::-1]
        self.part.add_road(make_road(start, end, values))

    def text(self, field: str, cell: str) -> object:
        if field == "connector":
            return flag(field, cell)
        if field != "shape":
            return unguarded(cell)
        try:
            shape = from_wkt(cell)
        except InputError:
            if self.part.is_ours:
                raise
            self.bad_shapes[self.line] = None
            return ()
        if crs := crs_of(cell):
            self.part.settings["crs"] = crs
        return shape

    def complete(self, values: Record, cells: list[str], back: bool) -> None:
        """Turn the row's values into those of `make_road`."""
        at = self.at
        if "a0" in at:
            return _from_polynomial(values)
        if "lane_capacity" in at or self.by_class:
            self.by_lane(values)
        if (speed := values.pop("speed", None)) is not None and "free_flow_time" not in values:
            if speed <= 0:
                raise refuse("speed", "above 0", speed)
            if "length" not in values:
                raise InputError("length", "length is missing.")
            # The units may be in a file that is yet to be read.
            self.part.open.speeds[len(self.roads)] = speed
            values["free_flow_time"] = values["length"] / speed
        on_curve = "free_flow_time" in values or not ("a" in at and "b" in at)
        for role in ["free_flow_time"] if on_curve else ["a", "b"]:
            if role not in values:
                given = self.sides[back]
                name = (given.get(role) or given.get("speed") or [role])[0]
                raise InputError(name, f"{name} is missing.")
        name = self.sides[back].get("capacity", [""])[0]
        if name.endswith(SIDES) and "capacity" not in values and values.get("alpha") != 0:
            raise InputError(name, f"{name} is missing.")
        for role in ["alpha", "beta"] if on_curve else ["power"]:
            if role not in values and role in self.sides[back]:
                self.empty.setdefault(role, {})[self.line] = None
        return None

    def by_lane(self, values: Record) -> None:
        lanes, each = values.pop("lanes", None), values.pop("lane_capacity", None)
        if self.by_class:
            usual = STREET_DEFAULTS.get(values.get("road_class", ""), STREET_DEFAULTS["road"])
            lanes, each = lanes or usual.lanes, usual.lane_capacity
            if values.get("connector"):
                values["alpha"] = 0
        if "capacity" not in values and each is not None:
            if lanes is None and "lanes" in self.at:
                self.empty.setdefault("lanes", {})[self.line] = None
            values["capacity"] = each * (1 if lanes is None else lanes)

    def report(self) -> None:
        part, at, notes = self.part, self.at, self.part.notes
        for role, lines in self.empty.items():
            taken = f"{role} is empty, and was taken as {_DEFAULTS[role]}"
            notes.append(f"{taken}, on line {some(list(lines))}.")
        if self.left_out:
            count = counted(len(self.left_out), "link")
            notes.append(f"Left out as closed to cars: {count}, on line {some(self.left_out)}.")
        if self.bad_shapes:
            problem = "The geometry is not one line in WKT, so the road is drawn straight"
            notes.append(f"{problem}, on line {some(list(self.bad_shapes))}.")
        if self.repeated_ids:
            notes.append(f"Links that repeat an id were numbered: {some(self.repeated_ids)}.")
        if self.by_class:
            notes.append("Capacities are the usual ones for each class of road and its lanes.")
        self.check_mirrors()
        self.check_curve()
        remarks = [part.remark] if part.remark else []
        if "a" in at and self.has("capacity"):
            remarks.append("a road with a and a capacity takes b + a·(flow/capacity)^power")
        elif "alpha" in at and heading(self.table.header[at["alpha"]]) == "b":
            remarks.append("b is the alpha of the BPR curve, as in TNTP")
        if "lane_capacity" in at and "lanes" in at:
            unless = " where it has no capacity of its own" if "capacity" in at else ""
            remarks.append(f"a road's capacity is that of a lane times its lanes{unless}")
        if "direction" in at:
            remarks.append("direction 0 is both ways, 1 forward and -1 back")
        part.remark = "; ".join(remarks)

    def check_mirrors(self) -> None:
        """A list of both directions may still say of each that its street is two-way."""
        rows = {(start, end) for start, end in self.two_way_rows if start != end}
        twice = [
            f"{start} and {end}" for start, end in rows if start < end and (end, start) in rows
        ]
        role = next((x for x in ("direction", "one_way", "two_way") if x in self.at), "")
        if not twice or self.layout.says(role):
            return
        name = self.table.header[self.at[role]]
        problem = f"wo-way rows run both ways between {some(sorted(twice), 3)}"
        advice = f"If each row is one road, give column {role}=."
        if role == "one_way" and 2 * len(twice) == len(rows) and not self.layout.dialect:
            doubled = f"If each is a road both ways, give column {role}={name}."
            raise fault(self.part.file, f"t{problem}. {advice} {doubled}", self.table.line)
        self.part.notes.append(f"T{problem}, which makes two roads each way. {advice}")

    def check_curve(self) -> None:
        """Some programs call 0.15 beta and 4 alpha."""
        if "alpha" not in self.at or "beta" not in self.at:
            return
        odd = [x for x in self.roads if 0 < x.power < 1 and x.b > 0 and x.a >= x.b]
        if 2 * len(odd) > len(self.roads):
            alpha, beta = (self.table.header[self.at[x]] for x in ("alpha", "beta"))
            self.part.notes.append(
                f"alpha is {odd[0].alpha:g} and beta, the power, is {odd[0].power:g}, where 0.15 "
                f"and 4 are usual. If they are swapped, give column alpha={beta},beta={alpha}."
            )


def _of_side(numeric: Mapping[str, int], side: str) -> dict[str, tuple[str, int]]:
    """The name and index of each role's column, for one direction."""
    shared = {role: (role, i) for role, i in numeric.items() if not role.endswith(SIDES)}
    return shared | {x.removesuffix(side): (x, i) for x, i in numeric.items() if x.endswith(side)}


def _from_polynomial(values: Record) -> None:
    if "a0" not in values:
        raise InputError("a0", "a0 is missing.")
    terms = {power: values.pop(name) for power, name in enumerate(TERMS) if name in values}
    values["b"] = terms.pop(0)
    if len(used := [power for power, factor in terms.items() if factor]) > 1:
        problem = f"its time has the terms {some([TERMS[x] for x in used])}"
        raise InputError("a1", f"{problem}, and a road can have only one beside a0.")
    values |= {"a": terms[used[0]], "power": used[0]} if used else {}
