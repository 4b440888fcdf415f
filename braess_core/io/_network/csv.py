"""CSV: a table of roads, of trips, of places or of the backdrop in each file.

    # Braess Grid network format 2
    # time_unit: minutes
    from,to,a,b,road_id,reverse_id,shape,no_turn_to
    s,t,1,0,w7,w8,"LINESTRING (0 0, 1 2, 4 0)","[""w8""]"
    t,s,1,0,w8,w7,"LINESTRING (4 0, 1 2, 0 0)",

The other headers are from,to,trips and id,x,y,zone and kind,name,shape.
"""

import csv
import json
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import asdict
from itertools import islice
from operator import attrgetter
from typing import Any, TypeAlias

from braess_core._base.errors import InputError, refuse, some
from braess_core.io._text.lines import Source, fault, read_each, tidy
from braess_core.io._text.numbers import flag
from braess_core.io._text.table import (
    Numbers,
    Row,
    Table,
    heading,
    is_comment,
    split,
    table_csv,
    tables,
    unguarded,
)
from braess_core.network import MapFeature, Network, Place
from braess_core.network._model.checks import Shape, check_shape
from braess_core.network._model.place import WEIGHTS

from .columns import LONGITUDES, OWN_ROADS, PLACE_NAMES, ROAD_NAMES, TOTALS, TRIP_NAMES
from .part import Part
from .records import (
    AFFINE,
    BPR,
    LABELS,
    SETTINGS,
    Record,
    bpr_alpha,
    make_road,
    needs_ids,
    own_settings,
    read_setting,
    version_of,
)
from .square import is_square, read_square

_Reader: TypeAlias = Callable[[Table, Part], None]

_NEEDED = ("from,to,a,b", "from,to,free_flow_time,capacity", "from,to,trips", "id,x,y")
LAYOUTS = "Roads need the columns {} or {}; trips need {}; places need {}.".format(*_NEEDED)
_ROAD_NUMBERS = (*AFFINE, *BPR, "capacity", "toll", "length")
_VERSION = re.compile(r"# Braess Grid network format ([0-9]{1,9})")
_SETTING = re.compile(rf"#\s*({'|'.join(SETTINGS + LABELS)})\s*[:=]\s*(.*)", re.DOTALL)
_ESTIMATE = "# estimate: "
_TURNS = "no_turn_to"
_BACKDROP = ["kind", "name", "shape"]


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
    if table.header == _BACKDROP:
        return _read_backdrop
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

    def read_line(number: int, cells: list[str]) -> None:
        line = table.separator.join(cells)
        if setting := _SETTING.fullmatch(line):
            name, text = setting.groups()
            value = Numbers(table, ())(name, text) if name.endswith("weight") else text
            part.settings[name] = read_setting(name, value)
        elif part.is_ours and line.startswith(_ESTIMATE):
            record = _from_json("estimate", line.removeprefix(_ESTIMATE))
            part.settings["estimate"] = read_setting("estimate", record)
        elif not line.lower().startswith(("#", "sep=")):
            skipped.append(str(number))

    for _, cells in table.above():
        if version := _VERSION.fullmatch(table.separator.join(cells)):
            part.check_version(int(version[1]))
    read_each(part.file, table.above(), read_line)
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
    own = {heading(name): name for name in (*OWN_ROADS, _TURNS) if part.is_ours}
    at = table.columns(ROAD_NAMES | renamed | own)
    own_at = {OWN_ROADS[name]: index for name, index in at.items() if name in OWN_ROADS}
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
        for name, index in own_at.items():
            values[name] = _own_value(name, cells[index])
        part.add_road(road := make_road(start, end, values), _both_ways(at, cells))
        if _TURNS in at and cells[at[_TURNS]]:
            onward = _from_json(_TURNS, cells[at[_TURNS]])
            if not isinstance(onward, list) or not road.id:
                raise refuse(_TURNS, 'a list like ["7", "9"], on a row with a road_id', onward)
            turns = read_setting("banned_turns", [(road.id, other) for other in onward])
            part.settings.setdefault("banned_turns", []).extend(turns)

    read_each(part.file, _rows(table, part, at), read_row)
    for name, lines in defaults.items():
        default = {"alpha": 0.15, "beta": 4, "power": 1}[name]
        part.notes.append(f"{name} is empty, and was taken as {default}, on line {some(lines)}.")
    if {"a", "capacity"} <= at.keys():
        part.remark = "a road with a and a capacity takes b + a·(flow/capacity)^power"
    elif "alpha" in at and heading(table.header[at["alpha"]]) == "b":
        part.remark = "b is the alpha of the BPR curve, as in TNTP"


def _own_value(name: str, cell: str) -> object:
    if name == "connector":
        return flag(name, cell)
    return from_wkt(cell) if name == "shape" else unguarded(cell)


def from_wkt(cell: str) -> Shape:
    """A line in well-known text (WKT), as GIS programs read and write it."""
    line = re.fullmatch(r"(?is)LINESTRING ?\((.*)\)", cell)
    with suppress(ValueError):
        if line:
            return check_shape("shape", [map(float, point.split()) for point in line[1].split(",")])
    if cell:
        raise refuse("shape", "a line such as LINESTRING (0 0, 1 2)", cell)
    return ()


def _from_json(name: str, text: str) -> object:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise refuse(name, "valid JSON", text) from None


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
    own = {name: name for name in WEIGHTS if part.is_ours}
    at = table.columns(PLACE_NAMES | own | dict.fromkeys(by_name, "id"))
    if "id" not in at:
        raise fault(part.file, f"the header has no column for id. {LAYOUTS}", table.line)
    axes = {name: at[name] for name in "xy" if name in at}
    built = {name: at[name] for name in own if name in at}
    number = Numbers(table, (axes | built).values())
    part.in_degrees = "x" in at and heading(table.header[at["x"]]) in LONGITUDES

    def read_row(_: int, cells: list[str]) -> None:
        table.check_width(cells)
        placed = any(cells[i] for i in axes.values())
        x, y = (number(name, cells[i]) for name, i in axes.items()) if placed else (None, None)
        zone = "zone" in at and flag("zone", cells[at["zone"]])
        weights = {name: number(name, cells[i]) for name, i in built.items() if cells[i]}
        part.add_place(Place(_id("id", cells[at["id"]]), x, y, zone, **weights), "zone" in at)

    read_each(part.file, _rows(table, part, at), read_row)


def _read_backdrop(table: Table, part: Part) -> None:
    features = part.settings["backdrop"] = []

    def read_row(_: int, cells: list[Any]) -> None:
        table.check_width(cells)
        kind, name, shape = cells
        features.append(MapFeature(kind, from_wkt(shape), unguarded(name)))

    read_each(part.file, table.rows(), read_row)


def _skip_results(table: Table, part: Part) -> None:
    part.notes.append(
        f"It was not read: with the columns {some(table.header, 8)}, it holds results. "
        "If these are trips, name their column trips."
    )


def road_columns(network: Network, with_ids: bool) -> dict[str, list[Any]]:
    """With BPR columns if they give every road exactly, and only the columns in use."""
    roads = network.roads
    _check_ids("places", [place.id for place in network.places])
    columns: dict[str, list[Any]] = {"from": [r.start for r in roads], "to": [r.end for r in roads]}
    alphas = [road.capacity and bpr_alpha(road) for road in roads]
    if roads and None not in alphas:
        columns["free_flow_time"] = [road.b for road in roads]
        columns["capacity"] = [road.capacity for road in roads]
        columns |= {"alpha": alphas, "beta": [road.power for road in roads]}
    else:
        columns |= {"a": [road.a for road in roads], "b": [road.b for road in roads]}
        if any(road.power != 1 for road in roads):
            columns["power"] = [road.power for road in roads]
    for name in ("capacity", "name", "toll", "length", "closed"):
        if any(values := [getattr(road, name) for road in roads]):
            columns[name] = values
    if with_ids:
        _check_ids("roads", roads.column("id"))
        columns |= _own_columns(network)
    return columns


def roads_csv(network: Network) -> str:
    columns = road_columns(network, needs_ids(network))
    if "shape" in columns:
        columns["shape"] = list(map(_wkt, columns["shape"]))
    plain, own = Network(), own_settings(network)
    above = {x: getattr(network, x) for x in SETTINGS if getattr(network, x) != getattr(plain, x)}
    above |= {name: own[name] for name in LABELS if name in own}
    return _table(network, above, columns, zip(*columns.values(), strict=True))


def _own_columns(network: Network) -> Record:
    onward: dict[str, list[str]] = {}
    for road, other in network.banned_turns:
        onward.setdefault(road, []).append(tidy(other))  # as that road's own cell will be read
    columns = {name: network.roads.column(field).tolist() for name, field in OWN_ROADS.items()}
    columns[_TURNS] = [json.dumps(onward[x]) if x in onward else "" for x in columns["road_id"]]
    # An empty reverse_id says that a road has no other direction, so that column always stays.
    return {name: cells for name, cells in columns.items() if any(cells) or name == "reverse_id"}


def trips_csv(network: Network) -> str:
    above = {"estimate": json.dumps(asdict(network.estimate))} if network.estimate else {}
    rows = zip(network.trips, network.demand.tolist(), strict=True)
    return _table(network, above, ["from", "to", "trips"], ((*pair, n) for pair, n in rows))


def places_csv(network: Network) -> str:
    weights = [name for name in WEIGHTS if any(map(attrgetter(name), network.places))]
    header = ["id", "x", "y", "zone", *weights]
    above = {name: value for name, value in own_settings(network).items() if name == "crs"}
    return _table(network, above, header, map(attrgetter(*header), network.places))


def backdrop_csv(network: Network) -> str:
    return _table(
        network, {}, _BACKDROP, ((x.kind, x.name, _wkt(x.shape)) for x in network.backdrop)
    )


def csv_files(network: Network) -> dict[str, str]:
    """The text of each file, by the end of its name."""
    writers = {"roads.csv": roads_csv, "trips.csv": trips_csv, "places.csv": places_csv}
    writers |= {"backdrop.csv": backdrop_csv} if network.backdrop else {}
    return {name: write(network) for name, write in writers.items()}


def _table(
    network: Network, above: Record, header: Iterable[str], rows: Iterable[Iterable[object]]
) -> str:
    above = above | ({"credit": network.credit} if network.credit else {})
    comments = "".join(_comment(_fitting(f"# {name}: {value}")) for name, value in above.items())
    return (
        f"# Braess Grid network format {version_of(network)}\n{comments}{table_csv(header, rows)}"
    )


def wkt(shape: Shape) -> str:
    return f"LINESTRING ({', '.join(f'{x!r} {y!r}' for x, y in shape)})" if shape else ""


def _wkt(shape: Shape) -> str:
    return _fitting(wkt(shape))


def _fitting(cell: str) -> str:
    if len(cell) > csv.field_size_limit():
        raise InputError("network", f"“{cell[:40]}…” is too long for a cell of CSV. Write JSON.")
    return cell


def _comment(text: str) -> str:
    """As one cell, so that nothing in it can start a formula."""
    if any(mark in text for mark in ',;"\t\r\n'):
        text = '"' + text.replace('"', '""') + '"'
    return text + "\n"


def _check_ids(field: str, ids: Iterable[str]) -> None:
    for seen, count in Counter(map(tidy, ids)).items():
        if count > 1 or not seen:
            problem = f"In CSV, the ids that look like {seen!r} could not be told apart."
            raise InputError(field, f"{problem} Rename them, or write JSON.")
