"""Reading tables of roads, trips and places."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from itertools import islice
from typing import Any, TypeAlias

from braess_core._base.errors import InputError, some
from braess_core.io._text.lines import Source, fault, read_each
from braess_core.io._text.numbers import flag
from braess_core.io._text.table import (
    Numbers,
    Row,
    Table,
    heading,
    is_comment,
    split,
    tables,
    unguarded,
)
from braess_core.network import Place
from braess_core.network._model.checks import check_number

from .columns import PLACE_NAMES, ROAD_NAMES, TOTALS, TRIP_NAMES
from .part import AFFINE, BPR, SETTINGS, Part, make_road
from .square import is_square, read_square

_Reader: TypeAlias = Callable[[Table, Part], None]

_NEEDED = ("from,to,a,b", "from,to,free_flow_time,capacity", "from,to,trips", "id,x,y")
LAYOUTS = "Roads need the columns {} or {}; trips need {}; places need {}.".format(*_NEEDED)
_ROAD_NUMBERS = (*AFFINE, *BPR, "capacity", "toll", "length")
_VERSION = re.compile(r"# Braess Grid network format ([0-9]{1,9})")
_SETTING = re.compile(rf"#\s*({'|'.join(SETTINGS)})\s*[:=]\s*(.*)", re.DOTALL)


def read(source: Source, part: Part, separators: str) -> bool:
    """Read the file if it has a table that we know, under one of these separators."""
    found = [(table, reader) for table in tables(source, separators) if (reader := _reader(table))]
    found.sort(key=lambda each: -len(_fields(each[0])))
    for table in [] if found else tables(source, separators):
        if is_square(table):
            found.append((table, read_square))
            break
    if not found:
        return False
    table, reader = found[0]
    part.format = "CSV"
    _read_above(table, part)
    reader(table, part)
    part.notes += table.notes
    return True


def explain(source: Source) -> InputError:
    """Why no table was found: the row most like a header, and what it lacks."""
    table = max(tables(source), key=lambda table: len(_fields(table)), default=None)
    if (
        table is None
        or not (has := _fields(table))
        or (len(has) < 3 and has <= {"a", "b", "x", "y"})
    ):
        for _ in islice(split(source, ","), 100):  # raises if a stray quote is the cause
            pass
        return fault(source.name, f"it is not TNTP, JSON or a table with a header. {LAYOUTS}")
    layouts = [x.split(",") for x in _NEEDED]
    nearest = max(layouts, key=lambda layout: len(has.intersection(layout)))
    lacks = ", ".join(name for name in nearest if name not in has)
    if has & {*_ROAD_NUMBERS, "trips"} <= {"length", "toll"} and {"from", "to"} <= has:
        lacks = "the roads' times or the trips"
    problem = f"the header ({some(table.header, 12)}) has no column for {lacks}. {LAYOUTS}"
    return fault(source.name, problem, table.line)


def _fields(table: Table) -> set[str]:
    headings = set(map(heading, table.header[:500]))
    everything = (ROAD_NAMES, TRIP_NAMES, PLACE_NAMES)
    return {names[x] for names in everything for x in headings & names.keys()}


def _reader(table: Table) -> _Reader | None:
    has, headings = _fields(table), set(map(heading, table.header[:500]))
    if {"from", "to"} <= has:
        if {"a", "b"} <= has or {"free_flow_time", "capacity"} <= has:
            return _read_roads
        flows = headings & {"flow", "volume"} and headings & {"cost", "time"}
        if "verdict" in headings or (flows and not headings & {"trips", "demand"}):
            return _skip_results
        if "trips" in has and not has & {"a", "b", "free_flow_time", "capacity"}:
            return _read_trips
    elif has & {"id", "name"} and ({"x", "y"} <= has or ("zone" in has and not has & {"x", "y"})):
        return _read_places
    return None


def _read_above(table: Table, part: Part) -> None:
    skipped = []
    for number, cells in table.above():
        line = table.separator.join(cells)
        if version := _VERSION.fullmatch(line):
            part.check_version(int(version[1]))
        elif setting := _SETTING.fullmatch(line):
            name, text = setting.groups()
            try:
                weight = name.endswith("weight")
                value = check_number(name, Numbers(table, ())(name, text)) if weight else text
            except InputError as error:
                raise fault(part.file, error.message, number) from None
            part.settings[name] = value
        elif not line.lower().startswith(("#", "sep=")):
            skipped.append(str(number))
    if skipped:
        lines = f"Line {skipped[0]} was" if len(skipped) == 1 else f"Lines {some(skipped)} were"
        part.notes.append(f"{lines} skipped, above the header.")


def _rows(table: Table, part: Part, at: Mapping[str, int]) -> Iterator[Row]:
    """The rows of data, less a row of totals. What is left out is noted."""
    header = enumerate(table.header)
    if unread := [name or f"column {i + 1}" for i, name in header if i not in at.values()]:
        part.notes.append(f"These columns were not read: {some(unread, 20)}.")
    ends = [at[name] for name in ("from", "to", "id") if name in at]
    for count, (number, cells) in enumerate(table.rows()):
        if count == 0 and _are_units(cells, at):
            part.notes.append(f"Line {number} was skipped, as a row of units.")
        elif "" in cells and not all(cells[i] for i in ends) and TOTALS & set(map(heading, cells)):
            part.notes.append(f"Line {number} was skipped, as a row of totals.")
        else:
            yield number, cells
    if "# " in table.source.text.partition("\n")[2]:
        rows = (row for row in split(table.source, table.separator) if row[0] > table.line)
        if hidden := [str(n) for n, cells in rows if is_comment(cells) and len(cells) > 2]:
            part.notes.append(f"Rows that start with '# ' were skipped: line {some(hidden)}.")


def _are_units(cells: list[str], at: Mapping[str, int]) -> bool:
    """Words where the numbers belong, and nothing where the places do."""
    numbers = [cells[i] for name, i in at.items() if name in (*_ROAD_NUMBERS, "trips", "x", "y")]
    unnamed = all(cells[at[name]] in ("", "-") for name in ("from", "to", "id") if name in at)
    return unnamed and any(numbers) and not any(re.match(r"[-+.]?\d", x) for x in numbers)


def _id(name: str, cell: str) -> str:
    if not cell:
        raise InputError(name, f"{name} is missing.")
    return unguarded(cell)


def _read_roads(table: Table, part: Part) -> None:
    part.check_lines("roads", table.source.text)
    has = _fields(table)
    # A TNTP table saved as CSV calls alpha "b" and beta "power".
    renamed = {"b": "alpha", "power": "beta"} if "a" not in has else {}
    renamed = {old: new for old, new in renamed.items() if new not in has}
    at = table.columns(ROAD_NAMES | renamed)
    if {"two_way", "one_way"} <= at.keys():
        raise fault(part.file, "two_way and one_way say the same thing. Keep one.", table.line)
    numeric = {name: at[name] for name in _ROAD_NUMBERS if name in at}
    number = Numbers(table, numeric.values())
    defaults: dict[str, list[str]] = {}
    part.roads = []

    def read_row(line: int, cells: list[str]) -> None:
        table.check_width(cells)
        start, end = _id("from", cells[at["from"]]), _id("to", cells[at["to"]])
        values: dict[str, Any] = {x: number(x, cells[i]) for x, i in numeric.items() if cells[i]}
        on_curve = "free_flow_time" in values or not {"a", "b"} <= at.keys()
        for name in ["free_flow_time"] if on_curve else ["a", "b"]:
            if name not in values:
                raise InputError(name, f"{name} is missing.")
        for name in ["alpha", "beta"] if on_curve else ["power"]:
            if name in at and name not in values:
                defaults.setdefault(name, []).append(str(line))
        if "name" in at:
            values["name"] = unguarded(cells[at["name"]])
        if "closed" in at:
            values["closed"] = flag("closed", cells[at["closed"]])
        road = make_road(start, end, values)
        part.add_road(road)
        if _both_ways(at, cells):
            part.add_road(replace(road, start=end, end=start))

    read_each(part.file, _rows(table, part, at), read_row)
    for name, lines in defaults.items():
        default = {"alpha": 0.15, "beta": 4, "power": 1}[name]
        part.notes.append(f"{name} is empty, and was taken as {default}, on line {some(lines)}.")
    if {"a", "capacity"} <= at.keys():
        part.remark = "a road with a and a capacity takes b + a·(flow/capacity)^power"
    elif "alpha" in at and heading(table.header[at["alpha"]]) == "b":
        part.remark = "b is the alpha of the BPR curve, as in TNTP"


def _both_ways(at: Mapping[str, int], cells: list[str]) -> bool:
    if "one_way" in at:
        return bool(cell := cells[at["one_way"]]) and not flag("one_way", cell)
    return "two_way" in at and flag("two_way", cells[at["two_way"]])


def _read_trips(table: Table, part: Part) -> None:
    part.check_lines("pairs", table.source.text)
    at = table.columns(TRIP_NAMES)
    origin, destination, amount = at["from"], at["to"], at["trips"]
    number = Numbers(table, [amount])

    def read_row(line: int, cells: list[str]) -> None:
        table.check_width(cells)
        pair = _id("from", cells[origin]), _id("to", cells[destination])
        part.trip_rows.add(line, *pair, number("trips", cells[amount]))
        part.check_trips()

    read_each(part.file, _rows(table, part, at), read_row)
    part.end_trips(keep_zeros=True)


def _read_places(table: Table, part: Part) -> None:
    by_name: Collection[str] = () if "id" in _fields(table) else ("name", "label")
    at = table.columns(PLACE_NAMES | dict.fromkeys(by_name, "id"))
    if "id" not in at:
        raise fault(part.file, f"the header has no column for id. {LAYOUTS}", table.line)
    axes = {name: at[name] for name in "xy" if name in at}
    number = Numbers(table, axes.values())

    def read_row(_: int, cells: list[str]) -> None:
        table.check_width(cells)
        placed = any(cells[i] for i in axes.values())
        x, y = (number(name, cells[i]) for name, i in axes.items()) if placed else (None, None)
        zone = "zone" in at and flag("zone", cells[at["zone"]])
        part.add_place(Place(_id("id", cells[at["id"]]), x, y, zone), says_zone="zone" in at)

    read_each(part.file, _rows(table, part, at), read_row)


def _skip_results(table: Table, part: Part) -> None:
    part.notes.append(
        f"It was not read: with the columns {some(table.header, 8)}, it holds results. "
        "If these are trips, name their column trips."
    )
