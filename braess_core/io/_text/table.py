"""Tables as people and spreadsheets save them, and CSV that a spreadsheet opens safely."""

import csv
import io
import math
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from itertools import islice
from typing import TypeAlias

from braess_core._base.errors import InputError, refuse

from .lines import Source, fault, tidy
from .numbers import AMBIGUOUS, ambiguous, decimal_mark, decimals
from .sheet import Sheet, Stored

Row: TypeAlias = tuple[int, list[str]]  # the number of its first line, and its cells

SEPARATORS = ",;\t|"
_HEADER_WITHIN = 60  # rows, not counting comments
_HEAD_LINES = 1000
_PREVIEW = 10
_WIDEST = 500  # the columns that are searched for names
_COUNTS = ("trips", "capacity", "lane_capacity")  # in which thousands are usual
_FORMULA = re.compile(r"'*\s*[=+\-@#＝＋－＠]")
_NEGATIVE = re.compile(r"-[0-9]+(\.[0-9]+)?")


@dataclass(frozen=True)
class Table:
    """A file, split at `separator`, with the row at `line` taken as its header."""

    source: Source
    separator: str
    line: int
    header: list[str]
    preview: Sequence[list[str]] = ()  # the first rows below it
    notes: list[str] = field(default_factory=list, compare=False)
    has_header: bool = True  # if not, `header` is made up, and `line` is the one before the data
    decimal: str | None = None  # the mark that the user gave

    @cached_property
    def headings(self) -> list[str]:
        return list(map(heading, self.header[:_WIDEST]))

    def headless(self) -> "Table":
        """This table with its header as the first row of data."""
        rows = [self.header, *self.preview]
        header = [f"column {i + 1}" for i in range(max(map(len, rows)))]
        return replace(self, line=self.line - 1, header=header, preview=rows, has_header=False)

    def above(self) -> list[Row]:
        """The titles and comments before the header."""
        found = []
        for row in split(self.source, self.separator):
            if row[0] + self.has_header > self.line:
                break
            found.append(row)
        return found

    def rows(self) -> Iterator[Row]:
        """The rows of data, each at least as wide as the header."""
        width = len(self.header)
        for number, cells in split(self.source, self.separator):
            if number <= self.line or cells == self.header:
                continue
            if not is_comment(cells):
                yield number, cells + [""] * (width - len(cells))

    def column(self, index: int) -> Iterator[str]:
        return (cells[index] for _, cells in self.rows())

    def short_lines(self) -> list[int]:
        """The rows with fewer cells than the header, not even empty ones."""
        rows = () if isinstance(self.source, Sheet) else split(self.source, self.separator, False)
        return [
            number
            for number, cells in rows
            if number > self.line and len(cells) < len(self.header) and not is_comment(cells)
        ]

    def check_width(self, cells: Sequence[str]) -> None:
        if len(cells) > len(self.header):
            problem = f"it has {len(cells)} values, but the header names {len(self.header)}."
            if self.separator == ",":
                problem += " Put a value that holds a comma in quotes."
            raise InputError("row", problem)

    def columns(self, names: Mapping[str, str]) -> dict[str, int]:
        """Where each field is. `names` maps the `heading` of every known spelling to its field."""
        found: dict[str, list[int]] = {}
        for index, cell in enumerate(self.header):
            if name := names.get(heading(cell)):
                found.setdefault(name, []).append(index)
        at = {}
        for name, indices in found.items():
            exact = [i for i in indices if heading(self.header[i]) == heading(name)]
            if len(best := exact or indices) > 1:
                one, other = (self.header[i] for i in best[:2])
                problem = f"the columns {one!r} and {other!r} could both be {name}. Rename one."
                raise fault(self.source.name, problem, self.line)
            at[name] = best[0]
        return at


class Numbers:
    """Reads the numbers in some columns of a table, whose other numbers settle what 1,234 means."""

    def __init__(self, table: Table, columns: Collection[int]) -> None:
        self._table, self._columns = table, columns
        self._noted = False
        self._beside: dict[str, set[str] | None] = {}

    def __call__(self, name: str, cell: str) -> float:
        if not cell:
            raise InputError(name, f"{name} is missing.")
        value = self._value(name, cell)
        if not math.isfinite(value) or "_" in cell:
            raise refuse(name, "a finite number", cell)
        return value

    def _value(self, name: str, cell: str) -> float:
        if isinstance(cell, Stored):
            return float(cell)
        # Most cells are plain, and float() is far quicker than the grammar.
        if cell[-4:-3] != "." or not AMBIGUOUS.fullmatch(cell):
            try:
                return float(cell)
            except ValueError:
                pass
        match [float(x) for x in decimals(cell, lambda text: self._resolve(name, text))]:
            case [value]:
                return value
            case [top, bottom] if bottom:
                return top / bottom
        raise refuse(name, "a number", cell)

    @cached_property
    def _marks(self) -> set[str]:
        """The decimal marks that the table's numbers clearly use."""
        cells = (cells[i] for _, cells in self._table.rows() for i in self._columns)
        typed = (x for x in cells if not x.isdigit() and not isinstance(x, Stored))
        return set(map(decimal_mark, typed)) - {""}

    def _resolve(self, name: str, cell: str) -> str:
        mark = cell[-4]
        whole, decimal = cell.replace(mark, ""), cell.replace(",", ".")
        if said := self._table.decimal:
            return decimal if said == mark else whole
        other = "comma" if mark == "." else "point"
        # A spreadsheet saves semicolons in the countries where points mark thousands.
        usual = mark == "." and self._table.separator != ";"
        if self._marks == {mark} or (usual and self._marks != {","}):
            beside = self._others(name, cell)
            if beside is None:
                return decimal
            is_count = name.removesuffix("_ab").removesuffix("_ba") in _COUNTS
            # A program writes 1.8 beside 900, or 1.800 beside 900.000, but never 1.800 beside 900.
            is_padded = bool(beside) and cell.endswith("0")
            if is_count and is_padded and not self._marks and any(len(x) == 3 for x in beside):
                raise _ambiguous(name, cell)
            if is_padded or (is_count and (beside or not self._marks)):
                self._note(
                    f"{name} {cell} was read as {float(decimal):g}, and others like it likewise. "
                    f"If it is {whole}, give decimal={other}."
                )
            return decimal
        if len(self._marks) != 1:
            raise _ambiguous(name, cell)
        self._note(
            f"{cell} was read as {whole}, and others like it likewise, "
            f"since the file's other numbers have a decimal {other}."
        )
        return whole

    def _others(self, name: str, cell: str) -> set[str] | None:
        """The whole numbers in the cell's column, or None if it cannot be one with thousands."""
        if name not in self._beside:
            rows, columns = self._table.rows, self._columns
            if name != "trips":  # which fill every column of a square table
                columns = list(islice((i for _, x in rows() for i in columns if x[i] == cell), 1))
            found = self._beside[name] = set()
            for other in (cells[i] for _, cells in rows() for i in columns):
                if other.isdigit() and len(other) < 4:
                    found.add(other)
                elif other.isdigit() or decimal_mark(other) == cell[-4]:
                    self._beside[name] = None
                    break
        return self._beside[name]

    def _note(self, note: str) -> None:
        if not self._noted:
            self._noted = True
            self._table.notes.append(note)


def _ambiguous(name: str, cell: str) -> InputError:
    return InputError(name, f"{ambiguous(name, cell)} Or give decimal=point or decimal=comma.")


def tables(source: Source, separators: str = SEPARATORS) -> Iterator[Table]:
    """Yield a table for each separator and each row that could be a header. The caller picks."""
    head = source
    if not isinstance(source, Sheet):
        head = Source(source.name, "".join(islice(source.lines(), _HEAD_LINES)))
    for separator in separators:
        rows: list[Row] = []
        with suppress(InputError):  # With the right separator, reading the rows will report it.
            found = (row for row in split(head, separator) if not is_comment(row[1]))
            rows.extend(islice(found, _HEADER_WITHIN + _PREVIEW))
        for at, (number, cells) in enumerate(rows[:_HEADER_WITHIN], start=1):
            if len(cells) > 1:
                preview = [below for _, below in rows[at : at + _PREVIEW]]
                yield Table(source, separator, number, cells, preview)


def split(source: Source, separator: str, trim: bool = True) -> Iterator[Row]:
    """The rows that are not empty, with tidy cells. `trim` drops the empty ones at the end."""
    if isinstance(source, Sheet):
        yield from source.rows
        return
    held: list[str] = []

    def feed() -> Iterator[str]:
        for line in source.lines():
            if separator == " ":
                line = line.replace("\t", " ")
            if not held and line[0] == "#" and (line[1:2] == " " or line.count('"') % 2):
                line = line.replace('"', "")  # a comment's quotes need not pair up
            held.append(line)
            yield line

    number = 1
    try:
        for raw in csv.reader(feed(), delimiter=separator, skipinitialspace=True):
            if len(held) > 1:  # a stray quote would swallow the lines after it
                list(csv.reader(held, delimiter=separator, skipinitialspace=True, strict=True))
            is_plain = len(held) == 1 and held[0].isascii() and "\0" not in held[0]
            cells = list(map(str.strip if is_plain else tidy, raw))
            while trim and cells and not cells[-1]:
                cells.pop()
            if any(cells):
                yield number, cells
            number += len(held)
            held.clear()
    except csv.Error:
        problem = 'a value opens with a quote (") that never closes, or is far too long.'
        raise fault(source.name, problem, number) from None


def is_comment(cells: Sequence[str]) -> bool:
    """A row that starts with "# ", or is one cell that starts with "#". "#1" may be a name."""
    first = cells[0]
    return first[:1] == "#" and (len(cells) == 1 or first[1:2] == " ")


def heading(cell: str) -> str:
    """A column's name without its case, punctuation and unit: "Free-flow time (min)"."""
    return re.sub(r"\([^()]*\)|\[[^\[\]]*\]|[\W_]", "", cell[:200].casefold())


def guarded(text: str) -> str:
    """A spreadsheet would run =1+1 as a formula, but shows '=1+1 as text."""
    return f"'{text}" if _FORMULA.match(text) and not _NEGATIVE.fullmatch(text) else text


def unguarded(cell: str) -> str:
    return cell[1:] if cell[:1] == "'" and _FORMULA.match(cell) else cell


def table_csv(header: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    """CSV whose text stays text. None is an empty cell, and numbers keep every digit."""
    text = io.StringIO()
    plain = csv.writer(text, lineterminator="\n")
    quoting = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    plain.writerow(header)
    for row in rows:
        cells = list(row)
        # Another locale's spreadsheet would start a cell, and so a formula, after one of these.
        splits = any(isinstance(x, str) and re.search("[;\t\r]", x) for x in cells)
        (quoting if splits else plain).writerow(map(_cell, cells))
    return text.getvalue()


def _cell(value: object) -> object:
    if isinstance(value, str):
        return guarded(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return int(value)
    # A German spreadsheet would take 1.125 for 1125, but keeps 1.1250 as it is.
    if (
        isinstance(value, float)
        and (text := str(value))[-4:-3] == "."
        and AMBIGUOUS.fullmatch(text)
    ):
        return Decimal(f"{text}0")
    return value
