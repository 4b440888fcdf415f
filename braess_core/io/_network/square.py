"""Reading trips as a square table: origins down the side, and destinations across the top."""

import math
import re

from braess_core._base.errors import InputError
from braess_core.io._text.lines import read_each
from braess_core.io._text.table import Numbers, Table, heading, unguarded

from .columns import ROAD_NAMES, TOTALS, TRIP_NAMES
from .part import Part

_CORNERS = {"", "fromto", "od", "origindestination", "zone", "zones", "origin", "from"}
_NO_TRIPS = ("", "-", "–", "—")


def is_square(table: Table) -> bool:
    side = _side(table)
    corner, across = table.header[side], _without(table.header, side)
    rows = [cells + [""] * (len(table.header) - len(cells)) for cells in table.preview]
    down = {cells[side] for cells in rows if heading(cells[side]) not in TOTALS} - {""}
    if "" in across or not down or len(set(across)) < len(across):
        return False
    if heading(corner) not in _CORNERS:
        return len(down) > 1 and corner not in down and down <= set(across)
    named = [x for x in across[:20] if heading(x) in ROAD_NAMES | TRIP_NAMES]
    if any(len(x) > 1 for x in named) or (len(named) > 1 and down.isdisjoint(across)):
        return False  # a list of roads or trips that lacks a column
    cells = [cell for row in rows for cell in _without(row, side)]
    numbers = sum(bool(re.fullmatch(r"[-+.,\deE ]*", cell)) for cell in cells)
    return 2 * numbers > len(cells) and all(len(row) == len(table.header) for row in rows[:1])


def read_square(table: Table, part: Part) -> None:
    side = _side(table)
    across = [unguarded(cell) for cell in _without(table.header, side)]
    part.check("zones", len(across) - 1)
    number = Numbers(table, set(range(len(table.header))) - {side})
    sums = [0.0] * len(across)

    def amounts(cells: list[str]) -> list[float]:
        table.check_width(cells)
        return [0.0 if x in _NO_TRIPS else number("trips", x) for x in _without(cells, side)]

    try:
        rows = (amounts(cells) for _, cells in table.rows())
        totals = heading(across[-1]) in TOTALS and all(_near(sum(x[:-1]), x[-1]) for x in rows)
    except InputError:
        totals = False  # reading the rows names the line

    def read_row(line: int, cells: list[str]) -> None:
        origin, row = unguarded(cells[side]), amounts(cells)
        if heading(origin) in TOTALS and any(sums) and all(map(_near, row, sums)):
            part.notes.append(f"Line {line} was skipped, as a row of totals.")
            return
        if not origin:
            raise InputError("origin", "the origin is missing.")
        for i, amount in enumerate(row):
            sums[i] += amount
            if amount and not (totals and i == len(across) - 1):
                part.trip_rows.add(line, origin, across[i], amount)
        part.check_trips()

    read_each(part.file, table.rows(), read_row)
    if totals:
        part.notes.append(f"The column {across[-1]} was skipped, as totals.")
    part.remark = "origins down the side, destinations across the top, empty cells as 0"
    part.end_trips(keep_zeros=False)


def _side(table: Table) -> int:
    """The column of origins: the first, unless the last is named so."""
    return len(table.header) - 1 if heading(table.header[-1]) in ("origin", "from") else 0


def _without(cells: list[str], index: int) -> list[str]:
    return cells[:index] + cells[index + 1 :]


def _near(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=0.01)  # a spreadsheet saves totals as it shows them
