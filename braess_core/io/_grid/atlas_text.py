"""An atlas as text. It is read however it was saved, and written as plain CSV."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from braess_core._base.errors import InputError, refuse
from braess_core.grid._model.scenario import MAX_SIDE
from braess_core.grid.worst._atlas import COLUMNS, Atlas, from_row, to_row
from braess_core.grid.worst._search import WorstCase
from braess_core.io._text.lines import Source, decode, fault, read_each
from braess_core.io._text.numbers import flag
from braess_core.io._text.table import Numbers, Table, heading, split, tables

_FIRST_LINE = "# Braess Grid atlas, format 1"
_COMMAND = "# braess atlas "
_NAMES = {heading(name): name for name in COLUMNS}
_CHORD = COLUMNS[2:7]
_ROUNDING = 1e-8  # A spreadsheet saves only the digits that it shows.


class Row(NamedTuple):
    case: WorstCase
    notes: Sequence[str] = ()  # the cells in columns that the user added
    comments: str = ""  # the lines above it


@dataclass
class Sheet:
    """All that an atlas file holds. Of two rows for one grid, the later counts."""

    top: list[str] = field(default_factory=list)  # the comments above the header
    added_columns: Sequence[str] = ()
    rows: list[Row] = field(default_factory=list)
    bottom: str = ""  # the comments below the last row
    unfinished: str = ""  # a last row that a kill cut short

    @property
    def cases(self) -> Atlas:
        return {(row.case.m, row.case.n): row.case for row in self.rows}

    def text(self) -> str:
        """The rows are sorted. One that a later row replaces stays only if it holds a note."""
        latest = self.cases
        lines = [f"{_FIRST_LINE}\n", *self.top, _line([*COLUMNS, *self.added_columns])]
        for case, notes, comments in sorted(self.rows, key=lambda row: (row.case.m, row.case.n)):
            kept = any(notes) or latest[case.m, case.n] is case
            lines += [comments, row_text(case, notes) if kept else ""]
        ending = f"# unfinished: {self.unfinished}\n" if self.unfinished else ""
        return "".join([*lines, self.bottom, ending])


def row_text(case: WorstCase, notes: Sequence[str] = ()) -> str:
    return _line([*map(to_row(case).get, COLUMNS), *notes])


def read_sheet(name: str, data: bytes) -> Sheet:
    source = Source(name, "")
    with suppress(InputError):  # A file that is not text is refused below, as not an atlas.
        source = decode(name, data)
    table = _table(source)
    at = table.columns(_NAMES)
    number = Numbers(table, at.values())
    lines = list(source.lines())

    def added(cells: list[str]) -> list[str]:
        return [cell for index, cell in enumerate(cells) if index not in at.values()]

    def read(line: int, cells: list[str]) -> None:
        text = lines[line - 1].rstrip(f"{table.separator}\n")
        if line < table.line or cells[0].startswith("#"):
            if text[0] != "#":  # A spreadsheet quoted this comment, or it is a title.
                text = "# " + ", ".join(cells).lstrip("# ").replace("\n", " ")
            comment = f"{text}\n"
            if line > table.line and not comment.startswith(_COMMAND):
                sheet.bottom += comment
            elif heading(comment) not in (heading(_FIRST_LINE), "sep"):
                sheet.top.append(comment)
        elif cells != table.header:
            texts = {name: "".join(cells[index : index + 1]) for name, index in at.items()}
            if not lines[line - 1].endswith("\n") and _is_cut(texts):
                sheet.unfinished = lines[line - 1]
            else:
                sheet.rows.append(Row(_case(texts, number), added(cells), sheet.bottom))
                sheet.bottom = ""

    sheet = Sheet(added_columns=added(table.header))
    read_each(name, split(source, table.separator), read)
    return sheet


def _line(cells: Iterable[object]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(cells)
    return text.getvalue()


def _table(source: Source) -> Table:
    first = re.match(r"\s*(?:sep=.\n)?(.*)", source.text)
    version = first and re.fullmatch(r"braessgridatlasformat(\d+)", heading(first[1]))
    if not version:
        problem = f"{source.name} is not an atlas: it must start with '{_FIRST_LINE}'."
        raise InputError("out", problem)
    if version[1] != "1":
        raise fault(source.name, f"it is in format {version[1]}. Upgrade Braess Grid to read it.")
    for table in tables(source):
        if len(found := {_NAMES.get(heading(cell)) for cell in table.header} - {None}) > 2:
            if lacks := [name for name in COLUMNS if name not in found]:
                raise fault(source.name, f"there is no column {lacks[0]}.", table.line)
            return table
    return Table(source, ",", 1, list(COLUMNS))  # The header is optional.


def _is_cut(texts: dict[str, str]) -> bool:
    """Whether a row ends before its last cell, `upper_bound`, or in the middle of that cell."""
    try:
        bound, excess = (float(texts[x].replace(",", ".")) for x in ("upper_bound", "excess"))
    except ValueError:
        return not texts["upper_bound"]
    return bound < 1 + excess - _ROUNDING


def _case(texts: dict[str, str], number: Numbers) -> WorstCase:
    chord = any(texts[name] for name in _CHORD)
    names = ["m", "n", "excess", "upper_bound", *(_CHORD if chord else ())]
    row = {name: number(name, texts[name]) for name in names}
    whole = {"m": (1, MAX_SIDE), "n": (1, MAX_SIDE)}
    if chord:
        whole |= {name: (0, int(row["m" if name[1] == "i" else "n"])) for name in _CHORD[:4]}
    for name, (low, high) in whole.items():
        if row[name] % 1 or not low <= row[name] <= high:
            raise refuse(name, f"a whole number from {low} to {high}", texts[name])
    for name, low in (("b", 0), ("excess", 0), ("upper_bound", 1)):
        if row.get(name, low) < low:
            raise refuse(name, f"{low} or more", texts[name])
    if not texts["proved"]:
        raise InputError("proved", "proved is missing.")
    return from_row(row | {"proved": flag("proved", texts["proved"])})
