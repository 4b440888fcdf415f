"""The rows of a table: what every kind shares, and the lists of trips and of places."""

import json
import re
from collections.abc import Iterator, Mapping

from braess_core._base.errors import InputError, refuse, some
from braess_core.io._text.lines import read_each
from braess_core.io._text.numbers import flag
from braess_core.io._text.table import Numbers, Row, Table, heading, is_comment, split, unguarded
from braess_core.network import Place

from .columns import BLANKS, LONGITUDES, TOTALS
from .dialects import OWN_PLACES
from .header import NUMBERS, Layout
from .part import Part
from .wkt import crs_of, point_from_wkt


def data_rows(table: Table, part: Part, at: Mapping[str, int]) -> Iterator[Row]:
    """The rows of data, less a row of totals. What is read, and what is left out, is noted."""
    part.columns = [(table.header[i], role) for role, i in sorted(at.items(), key=lambda x: x[1])]
    header = enumerate(table.header)
    if unread := [name or f"column {i + 1}" for i, name in header if i not in at.values()]:
        part.notes.append(f"These columns were not read: {some(unread, 20)}.")
    ends = [at[name] for name in ("from", "to", "id") if name in at]
    key = at.get("road_id") if "reverse_id" not in at else None  # we write any id that a road has
    for count, (number, cells) in enumerate(table.rows()):
        if count == 0 and _are_units(cells, at):
            part.notes.append(f"Line {number} was skipped, as a row of units.")
        elif (key is not None and cells[key].lower() in TOTALS) or (
            "" in cells and not all(cells[i] for i in ends) and TOTALS & set(map(heading, cells))
        ):
            part.notes.append(f"Line {number} was skipped, as a row of totals.")
        else:
            yield number, cells
    if "# " in table.source.text.partition("\n")[2]:
        rows = (row for row in split(table.source, table.separator) if row[0] > table.line)
        if hidden := [str(n) for n, cells in rows if is_comment(cells) and len(cells) > 2]:
            part.notes.append(f"Rows that start with '# ' were skipped: line {some(hidden)}.")


def _are_units(cells: list[str], at: Mapping[str, int]) -> bool:
    """Words where the numbers belong, and nothing where the places do."""
    numbers = [cells[i] for name, i in at.items() if name in NUMBERS]
    unnamed = all(cells[at[name]] in ("", "-") for name in ("from", "to", "id") if name in at)
    return unnamed and any(numbers) and not any(re.match(r"[-+.]?\d", x) for x in numbers)


def read_id(name: str, cell: str) -> str:
    if not cell:
        raise InputError(name, f"{name} is missing.")
    return unguarded(cell)


def from_json(name: str, text: str) -> object:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise refuse(name, "valid JSON", text) from None


def read_trips(layout: Layout, part: Part) -> None:
    table, at = layout.table, layout.columns({})
    part.check_rows("pairs", table)
    origin, destination, amount = at["from"], at["to"], at["trips"]
    number = Numbers(table, [amount])
    blanks: list[str] = []

    def read_row(line: int, cells: list[str]) -> None:
        table.check_width(cells)
        pair = read_id("from", cells[origin]), read_id("to", cells[destination])
        if cells[amount].lower() in BLANKS:
            blanks.append(str(line))
            return
        part.trip_rows.add(line, *pair, number("trips", cells[amount]))
        part.check_trips()

    read_each(part.file, data_rows(table, part, at), read_row)
    if blanks:
        part.notes.append(f"trips is empty, and was taken as none, on line {some(blanks)}.")
    part.open.by_zone = bool(re.search("zone|taz", heading(table.header[origin])))
    part.end_trips(keep_zeros=True)


def read_places(layout: Layout, part: Part) -> None:
    table = layout.table
    is_ours = part.is_ours or (layout.dialect and OWN_PLACES.keys() <= set(table.headings))
    at = layout.columns(OWN_PLACES if is_ours else {})
    part.check_rows("places", table)
    if "x" in at:
        at.pop("point", None)
    axes = {name: at[name] for name in "xy" if name in at}
    built = {name: at[name] for name in OWN_PLACES if name in at}
    number = Numbers(table, (axes | built).values())
    part.in_degrees = "x" in at and heading(table.header[at["x"]]) in LONGITUDES

    def position(cells: list[str]) -> tuple[float, ...]:
        if "point" in at and (cell := cells[at["point"]]):
            if crs := crs_of(cell):
                part.settings["crs"] = crs
            return point_from_wkt(cell)
        placed = any(cells[i] for i in axes.values())
        return tuple(number(name, cells[i]) for name, i in axes.items()) if placed else ()

    def read_row(_: int, cells: list[str]) -> None:
        table.check_width(cells)
        place, (x, y) = read_id("id", cells[at["id"]]), position(cells) or (None, None)
        zone = "zone" in at and flag("zone", cells[at["zone"]])
        is_centroid = "node_type" in at and "centroid" in cells[at["node_type"]].lower()
        weights = {name: number(name, cells[i]) for name, i in built.items() if cells[i]}
        found = Place(place, x, y, zone if "zone" in at else is_centroid, **weights)
        part.add_place(found, "zone" in at or is_centroid)
        if "zone_id" in at and (cell := cells[at["zone_id"]]) not in ("", "NaN"):
            # A column of whole numbers with gaps comes out of pandas as 7.0.
            part.open.zone_of[place] = re.sub(r"^([0-9]+)\.0$", r"\1", unguarded(cell))

    read_each(part.file, data_rows(table, part, at), read_row)
