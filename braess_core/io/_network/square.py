"""Reading trips as a square table: origins down the side and destinations on top, or turned."""

import math
import re

from braess_core._base.errors import InputError, some
from braess_core.io._text.lines import read_each
from braess_core.io._text.table import Numbers, Table, heading, unguarded

from .columns import BLANKS, ROAD_NAMES, TOTALS, TRIP_NAMES
from .header import Layout, Said, role_of, unknown
from .part import Part

_CORNERS = {"", "fromto", "od", "origindestination", "zone", "zones", "zoneid", "origin", "from"}
# The corner's first word names what runs down the side.
_TURNED = {"tofrom", "do", "destinationorigin", "destinationsorigins", "destorig", "nachvon"}
_TURNED |= {
    "to",
    "destination",
    "destinations",
    "dest",
    "d",
    "dzoneid",
    "nach",
    "ziel",
    "zielquelle",
}
_NUMERIC = re.compile(r"[-+.,\deE ]*")


def as_square(table: Table, said: Said) -> Layout | None:
    """`column from=1` or `column to=1`, alone, says what runs down the side."""
    ends = {key: at for key, at in said.items() if role_of(key) in ("from", "to", "trips")}
    side = _side(table)
    said = ends if list(ends.values()) == [side] and "trips" not in map(role_of, ends) else {}
    corner = heading(table.header[side])
    is_named = bool(said) or corner in _CORNERS or corner in _TURNED
    if not _is_square(table, side, is_named):
        return None
    role = next(map(role_of, said), "to" if corner in _TURNED else "from")
    # A list's header may start with a word such as "destination" too, but its others are no places.
    down = {cells[side] for cells in table.preview if side < len(cells)}
    is_wordy = not any(x in down or _NUMERIC.fullmatch(x) for x in _without(table.header, side))
    doubtful = len(table.header) < 11 and (not is_named or (is_wordy and not said))
    return Layout(table, "square", {role: [side]}, said, doubtful=doubtful)


def _is_square(table: Table, side: int, is_named: bool) -> bool:
    corner, across = table.header[side], _without(table.header, side)
    rows = [cells + [""] * (len(table.header) - len(cells)) for cells in table.preview]
    down = {cells[side] for cells in rows if heading(cells[side]) not in TOTALS} - {""}
    if "" in across or not down or len(set(across)) < len(across):
        return False
    if not is_named:
        return len(down) > 1 and corner not in down and down <= set(across)
    named = [x for x in across[:20] if heading(x) in ROAD_NAMES | TRIP_NAMES]
    if any(len(x) > 1 for x in named) or (len(named) > 1 and down.isdisjoint(across)):
        return False  # a list of roads or trips that lacks a column
    cells = [cell for row in rows for cell in _without(row, side)]
    numbers = sum(cell.lower() in BLANKS or bool(_NUMERIC.fullmatch(cell)) for cell in cells)
    return 2 * numbers > len(cells) and all(len(row) == len(table.header) for row in rows[:1])


def read_square(layout: Layout, part: Part) -> None:
    table, [(role, [side])] = layout.table, layout.found.items()
    words = ("origin", "destination") if role == "from" else ("destination", "origin")
    across = [unguarded(cell) for cell in _without(table.header, side)]
    part.check("zones", len(across) - 1)
    part.check_lines("zones", table.source.text)
    number = Numbers(table, set(range(len(table.header))) - {side})
    sums = [0.0] * len(across)

    def amounts(cells: list[str]) -> list[float]:
        table.check_width(cells)
        return [0.0 if x.lower() in BLANKS else number("trips", x) for x in _without(cells, side)]

    try:
        rows = (amounts(cells) for _, cells in table.rows())
        totals = heading(across[-1]) in TOTALS and all(_near(sum(x[:-1]), x[-1]) for x in rows)
    except InputError:
        totals = False  # reading the rows names the line

    def read_row(line: int, cells: list[str]) -> None:
        place, row = unguarded(cells[side]), amounts(cells)
        if heading(place) in TOTALS and any(sums) and all(map(_near, row, sums)):
            part.notes.append(f"Line {line} was skipped, as a row of totals.")
            return
        if not place:
            raise InputError(words[0], f"the {words[0]} is missing.")
        for i, amount in enumerate(row):
            sums[i] += amount
            if amount and not (totals and i == len(across) - 1):
                pair = (place, across[i]) if role == "from" else (across[i], place)
                part.trip_rows.add(line, *pair, amount)
        part.check_trips()

    read_each(part.file, table.rows(), read_row)
    if totals:
        part.notes.append(f"The column {across[-1]} was skipped, as totals.")
    if short := list(map(str, table.short_lines())):
        part.notes.append(
            f"Cells are missing on line {some(short)}. They were taken to be the last ones, and 0. "
            "If not, the values after the gap went to the wrong places."
        )
    corner = table.header[side]
    if role == "to" and not layout.said:
        part.notes.append(
            f"Its corner, {corner}, says that destinations run down the side. "
            f"If origins do, give column from={side + 1}."
        )
    if layout.doubtful:
        problem = (
            f"it could be a square table, or a list with no header, since {corner} is a place. "
            "Give column from=1,to=2,trips=3 for a list, or column from=1 for a square table."
        )
        part.open.corner = corner, unknown(table.headless(), problem)
    part.open.by_zone = "zone" in heading(corner)
    if layout.doubtful and not part.open.by_zone:
        problem = (
            f"it looks like a square table, but the roads lack its places: {some(across)}. "
            "If it is a list, name its columns, as in column from=1,to=2,trips=3."
        )
        part.open.across = set(across), unknown(table, problem)
    part.remark = f"{words[0]}s down the side, {words[1]}s across the top, empty cells as 0"
    part.end_trips(keep_zeros=False)


def _side(table: Table) -> int:
    """The column of places: the first, unless only the last is named so."""
    first, last = heading(table.header[0]), heading(table.header[-1])
    is_last = last in ("origin", "from") or (last == "destination" and first not in _CORNERS)
    return len(table.header) - 1 if is_last else 0


def _without(cells: list[str], index: int) -> list[str]:
    return cells[:index] + cells[index + 1 :]


def _near(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=0.01)  # a spreadsheet saves totals as it shows them
