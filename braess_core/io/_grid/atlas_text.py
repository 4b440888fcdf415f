"""An atlas file's bytes: reading them however they were saved, and adding rows in the same way."""

import csv
import io
import re
from dataclasses import dataclass, field

from braess_core._base.errors import InputError, refuse
from braess_core.grid._model.scenario import MAX_SIDE
from braess_core.grid.worst._atlas import COLUMNS, Atlas, from_row, to_row
from braess_core.grid.worst._search import WorstCase
from braess_core.io._text.lines import Source, decode, fault, read_each
from braess_core.io._text.table import Numbers, Table, flag, heading, split, tables

FIRST_LINE = "# Braess Grid atlas, format 1"
HEADER = ",".join(COLUMNS)
COMMAND = "# braess atlas "

_NAMES = {heading(name): name for name in COLUMNS}
_CHORD = COLUMNS[2:7]
_ROUNDING = 1e-8  # a spreadsheet saves as few digits as it shows


@dataclass
class Sheet:
    """An atlas as it stands in a file. Of two rows for one grid, the later counts."""

    table: Table
    mark: str  # the byte-order mark, or nothing
    newline: str
    decimal: str = "."
    rows: dict[int, WorstCase] = field(default_factory=dict)  # by line
    cut: str = ""  # a last row that a kill left unfinished

    @property
    def cases(self) -> Atlas:
        return {(case.m, case.n): case for case in self.rows.values()}

    def encode(self, text: str) -> bytes:
        return text.replace("\n", self.newline).encode(self.table.source.encoding)

    def line(self, case: WorstCase) -> str:
        """With the file's separator, decimal mark and order of columns."""
        values, cells = to_row(case), [""] * len(self.table.header)
        for name, index in self.table.columns(_NAMES).items():
            cells[index] = str(values.get(name, "")).replace(".", self.decimal)
        text = io.StringIO()
        csv.writer(text, delimiter=self.table.separator, lineterminator="\n").writerow(cells)
        return text.getvalue()

    def in_order(self) -> bytes:
        """One row a grid, sorted, and the commands on top. Every line that stays is unchanged.

        A comment moves with the row below it. A row that was bettered stays if it holds a note.
        """
        table = self.table
        lines = list(table.source.lines())
        starts = [row for row in split(table.source, table.separator) if row[0] > table.line]
        bounds = [number for number, _ in starts] + [len(lines) + 1]
        latest = {(case.m, case.n): number for number, case in self.rows.items()}
        ours = set(table.columns(_NAMES).values())
        recorded = {line.strip('",; \t\n') for line in lines[: table.line]}
        commands, waiting, ending, blocks = "", "", "", []
        for (number, cells), end in zip(starts, bounds[1:], strict=True):
            text = "".join(lines[number - 1 : end - 1])
            if case := self.rows.get(number):
                noted = any(cell for index, cell in enumerate(cells) if index not in ours)
                kept = noted or latest[case.m, case.n] == number
                blocks.append(((case.m, case.n, number), waiting + (text if kept else "")))
                waiting = ""
            elif text.startswith(COMMAND):
                if text.strip() not in recorded:
                    commands += text
                recorded.add(text.strip())
                ending, waiting = ending + waiting, ""  # the file ended here before that run
            else:
                waiting += text
        at = max(table.line - 1, 1)
        top = [*lines[:at], commands, *lines[at : bounds[0] - 1]]
        rows = (text for _, text in sorted(blocks))
        return self.encode("".join([self.mark, *top, *rows, ending, waiting]))


def read_sheet(name: str, data: bytes) -> Sheet:
    try:
        source = decode(name, data)
    except InputError:
        source = Source(name, "")
    table = _table(source)
    saved = data.decode(source.encoding)
    ends = re.search(r"\r\n?|\n", saved)
    order_mark = "\ufeff" if saved.startswith("\ufeff") else ""
    sheet = Sheet(table, order_mark, ends[0] if ends else "\n")
    at = table.columns(_NAMES)
    number = Numbers(table, at.values())
    last = source.text.count("\n") + 1  # a line of this number has no end

    def read(line: int, cells: list[str]) -> None:
        if cells[0].startswith("#"):
            return
        texts = {name: cells[index] for name, index in at.items()}
        if line == last and _is_cut(texts):
            sheet.cut = source.text.rpartition("\n")[2]
        else:
            sheet.rows[line] = _case(texts, number)

    read_each(name, table.rows(), read)
    sheet.decimal = "," if number.marks == {","} else "."
    return sheet


def _table(source: Source) -> Table:
    first = re.match(r"\s*(?:sep=.\n)?(.*)", source.text)
    version = first and re.fullmatch(r"braessgridatlasformat(\d+)", heading(first[1]))
    if not version:
        problem = f"{source.name} is not an atlas: it must start with '{FIRST_LINE}'."
        raise InputError("out", problem)
    if version[1] != "1":
        raise fault(source.name, f"it is in format {version[1]}. Upgrade Braess Grid to read it.")
    for table in tables(source):
        if len(found := {_NAMES.get(heading(cell)) for cell in table.header} - {None}) > 2:
            if lacks := [name for name in COLUMNS if name not in found]:
                raise fault(source.name, f"there is no column {lacks[0]}.", table.line)
            return table
    return Table(source, ",", 1, list(COLUMNS))  # the format has never needed its header


def _is_cut(texts: dict[str, str]) -> bool:
    """Whether a last row stops short of its bound, or within it."""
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
