"""Workbooks (xlsx, ods and xls), with a table on each sheet, as it would stand in a CSV file.

    Roads                                     Trips
    from    to      free_flow_time  capacity  from    to      trips
    Homes   Bridge  4               900       Homes   Bridge  1200

A formula gives the value that was saved with it, and an error such as #N/A is that text.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

from braess_core._base.errors import InputError, some
from braess_core.io._text import xml
from braess_core.io._text.lines import fault
from braess_core.io._text.sheet import CELL_BYTES, SEPARATOR, Room, Sheet, sheet

from . import csv
from .part import Part

_Rows: TypeAlias = Iterator[tuple[int, Sequence[object]]]

_XLS = b"\xd0\xcf\x11\xe0"
_MOST_SHEETS = 200
_MOST_MEMBERS = 10_000
_LAST_ROW = 1 << 20
_LARGEST_TREE = 8 << 20  # bytes of XML that openpyxl may hold at once: a row, or all the styles
# Pictures, charts, macros and links to other workbooks are left out.
_NEEDED = re.compile(
    r"\[Content_Types\]\.xml|xl/(_rels/|worksheets/)?(?!calcChain)[^/]+\.(xml|rels)"
)
_ERROR = re.compile(r"#\w.*|\w+: ?5[0-9]{2}")  # as LibreOffice shows one, in any language
_UNSAVED = "#UNSAVED!"
# A formula as a program writes it, with no value or with 0, for a spreadsheet to work out.
_FORMULA = (
    rb'<c( r="\w+")?(?![^<>]* t="str")[^<>]*><f[^<>]*>(?:[^<]*</f>)?(?:<v ?/>|<v>%s</v>)?</c>'
)


@dataclass(frozen=True)
class _Tab:
    name: str
    hidden: bool
    rows: Callable[[], _Rows]


def is_workbook(data: bytes) -> bool:
    if data.startswith(_XLS):
        streams = ("Workbook", "Book", "EncryptedPackage")
        return any(name.encode("utf-16-le") in data for name in streams)
    if not data.startswith(b"PK\x03\x04") or data.count(b"PK\x01\x02") > _MOST_MEMBERS:
        return False
    if b"mimetypeapplication/vnd.oasis.opendocument.spreadsheet" in data[:200]:
        return True
    # An archive that holds a workbook may show the names inside that one too.
    with suppress(zipfile.BadZipFile, ValueError, NotImplementedError):
        return "xl/workbook.xml" in zipfile.ZipFile(io.BytesIO(data)).namelist()
    return False


def read(data: bytes, book: Part) -> Part:
    """The part of the one sheet that holds a table, or else `book` with a part for each."""
    room = Room(book.file, book.limits.megabytes)
    with _library(book.file):
        tabs = _xls(data) if data.startswith(_XLS) else _zipped(data, book)
        if len(tabs) > _MOST_SHEETS:
            raise fault(book.file, f"it has more than {_MOST_SHEETS} sheets, which is the limit.")
        sheets = {
            tab.name: sheet(f"{book.file}, sheet {tab.name}", tab.rows(), room)
            for tab in _chosen(tabs, book)
        }
    parts: dict[str, Part] = {}
    unknown: dict[str, Sheet] = {}
    for name, cells in sheets.items():
        part = Part(cells.name, book.limits, book.options)
        if csv.read(cells, part, SEPARATOR):
            part.format = part.format.replace("CSV", "workbook")
            parts[name] = part
        elif cells.rows:
            unknown[name] = cells
    # Notes and workings may stand beside the tables. With no roads, one of them may be the roads.
    has_roads = any(part.roads is not None for part in parts.values())
    for name, cells in sorted(unknown.items(), key=lambda each: -len(each[1].rows)):
        if not parts or book.options.sheet or (_has_numbers(cells) and not has_roads):
            advice = f" To leave it out, give sheet={','.join(parts)}." if parts else ""
            error = csv.explain(cells)  # it may carry the table, for a user to match
            error.message += advice
            error.args = error.field, error.message
            raise error
        book.notes.append(f"The sheet {name} was not read: it has no table that we know.")
    if not parts:
        raise fault(book.file, "it is empty.")
    _check_rivals(parts, book.file)
    first, *others = book.sheets = list(parts.values())
    if others:
        return book
    first.notes += book.notes
    return first


def _chosen(tabs: list[_Tab], book: Part) -> list[_Tab]:
    """The sheets that the option names. It may name those of several workbooks."""
    shown = [tab for tab in tabs if not tab.hidden]
    if book.options.sheet is None:
        if hidden := [tab.name for tab in tabs if tab.hidden]:
            book.notes.append(f"Hidden sheets were not read: {some(hidden)}.")
        return shown
    by_name = {tab.name.strip().casefold(): tab for tab in tabs}
    said = book.options.sheet.strip()
    names = [said] if said.casefold() in by_name else [x.strip() for x in said.split(",")]
    chosen = [by_name[x] for x in dict.fromkeys(map(str.casefold, names)) if x in by_name]
    if absent := [name for name in names if name.casefold() not in by_name]:
        problem = f"has no sheet {some(absent)}, only {some([tab.name for tab in tabs], 20)}."
        if not chosen and len(shown) != 1:
            raise fault(book.file, f"it {problem}")
        book.notes.append(f"It {problem}")
    return chosen or shown


def _has_numbers(cells: Sheet) -> bool:
    return any(len(row) > 2 and any(x[:1].isdigit() for x in row) for _, row in cells.rows)


def _check_rivals(parts: dict[str, Part], file: str) -> None:
    roads = [name for name, part in parts.items() if part.roads is not None]
    trips = [name for name, part in parts.items() if part.trips is not None]
    for things, names in (("roads", roads), ("trips", trips)):
        if len(names) > 1:
            choice = ",".join(x for x in parts if x not in roads[1:] + trips[1:])
            problem = f"the sheets {some(names)} each hold {things}."
            raise fault(file, f"{problem} Name those to read, such as sheet={choice}.")


@contextmanager
def _library(file: str) -> Iterator[None]:
    """The libraries raise errors of many types on a damaged file, and warn of styles."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, ImportError):
        raise
    except Exception:
        problem = "this workbook is damaged, or locked with a password. Save its sheets as CSV."
        raise fault(file, problem) from None


def _zipped(data: bytes, book: Part) -> list[_Tab]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        # zipfile unpacks no more than the stated size, but only these two bound a single step.
        if any(x.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for x in members):
            raise zipfile.BadZipFile
        Room(book.file, book.limits.megabytes).take(sum(x.file_size for x in members))
        unpacked = {x.filename: archive.open(x).read(x.file_size + 1) for x in members}
    if "xl/workbook.xml" not in unpacked:
        return _Ods(book).read(unpacked["content.xml"])
    return _xlsx(unpacked, book.file)


def _xlsx(members: dict[str, bytes], file: str) -> list[_Tab]:
    from openpyxl import load_workbook

    uncalculated = re.search(rb'fullCalcOnLoad="(1|true)"', members["xl/workbook.xml"])
    unsaved = re.compile(_FORMULA % (b"0?" if uncalculated else b""))
    # The library gets just the bytes that were checked here.
    checked = io.BytesIO()
    with zipfile.ZipFile(checked, "w") as archive:
        for name, content in members.items():
            if not _NEEDED.fullmatch(name):
                continue
            if b"<!DOCTYPE" in content.replace(b"\0", b""):
                raise fault(file, "its XML declares a document type, which no workbook needs.")
            if _longest_piece(name, content) > _LARGEST_TREE:
                raise fault(file, f"its part {name} is far larger than a table needs.")
            marked = unsaved.sub(rb'<c\1 t="e"><v>%s</v></c>' % _UNSAVED.encode(), content)
            archive.writestr(name, marked)

    def rows(tab: Any) -> _Rows:
        tab.reset_dimensions()  # some programs state too few rows
        for number, row in enumerate(tab.iter_rows(values_only=True), start=1):
            if number > _LAST_ROW:
                raise ValueError
            if _UNSAVED in row:
                problem = "a formula has no saved value. Open it in a spreadsheet, and save it."
                raise fault(f"{file}, sheet {tab.title}", problem, number)
            yield number, row

    book = load_workbook(checked, read_only=True, data_only=True, keep_links=False)
    return [_Tab(x.title, x.sheet_state != "visible", partial(rows, x)) for x in book.worksheets]


def _longest_piece(name: str, content: bytes) -> int:
    """Sheets are parsed by the row, and shared text by the item. Other parts are parsed whole."""
    if name in ("xl/workbook.xml", "xl/styles.xml") or not name.endswith(".xml") or "/" not in name:
        return len(content)
    start = longest = 0
    for end in re.finditer(rb"</(?:\w+:)?(?:row|si)>|\Z", content):
        start, longest = end.end(), max(longest, end.end() - start)
    return longest


def _xls(data: bytes) -> list[_Tab]:
    import xlrd

    _check_chain(data)
    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), on_demand=True, ragged_rows=True
    )

    def value(cell: Any) -> object:
        match cell.ctype:
            case xlrd.XL_CELL_ERROR:
                return xlrd.error_text_from_code[cell.value]
            case xlrd.XL_CELL_BOOLEAN:
                return bool(cell.value)
            case xlrd.XL_CELL_DATE:
                return xlrd.xldate.xldate_as_datetime(cell.value, book.datemode)
        return cell.value

    def rows(index: int) -> _Rows:
        for number, row in enumerate(book.sheet_by_index(index).get_rows(), start=1):
            yield number, list(map(value, row))
        book.unload_sheet(index)

    # xlrd tells whether a sheet is hidden in no other way without loading it.
    names = zip(book.sheet_names(), book._sheet_visibility, strict=True)
    return [_Tab(name, bool(hidden), partial(rows, i)) for i, (name, hidden) in enumerate(names)]


def _check_chain(data: bytes) -> None:
    """A small workbook lies in a chain of short sectors. xlrd would follow a loop for ever."""
    from xlrd.compdoc import CompDoc

    document: Any = CompDoc(data, logfile=io.StringIO())
    seen = set()
    for entry in document.dirlist:
        is_short = entry.tot_size < document.min_size_std_stream
        sector = entry.first_SID if is_short and entry.name.lower() in ("workbook", "book") else -1
        while sector >= 0:
            if sector in seen:
                raise ValueError
            seen.add(sector)
            sector = document.SSAT[sector]


class _Ods:
    """OpenDocument 1.3, part 3, section 9.1. Repeats are counted before they are spelt out."""

    def __init__(self, book: Part) -> None:
        self.file, self.room = book.file, Room(book.file, book.limits.megabytes)
        self.tabs: list[_Tab] = []
        self.hidden_styles: set[str] = set()
        self.rows: list[tuple[int, Sequence[object]]] = []
        self.row: list[object] = []
        self.cell: dict[str, str] = {}
        self.words: list[str] = []
        self.style = ""
        self.number = self.repeats = self.gap = self.skipping = self.paragraphs = 0

    def read(self, content: bytes) -> list[_Tab]:
        xml.parse(self.file, content, self.start, self.end, self.text)
        return self.tabs

    def start(self, tag: str, given: dict[str, str]) -> None:
        if self.skipping or tag in ("annotation", "frame", "shapes", "custom-shape", "dde-links"):
            self.skipping += 1
        elif tag in ("table-cell", "covered-table-cell"):
            self.cell, self.words = given, []
        elif tag == "p":
            self.paragraphs += 1
            self.words += ["\n"] if self.words else []
        elif tag in ("s", "tab", "line-break"):
            self.room.take(count := _count(given, "c"))
            self.text({"s": " ", "tab": "\t"}.get(tag, "\n") * count)
        elif tag == "table-row":
            self.row, self.gap, self.repeats = [], 0, _count(given, "number-rows-repeated")
        elif tag == "table":
            self.rows, self.number = [], 1
            hidden = given.get("style-name") in self.hidden_styles
            self.tabs.append(_Tab(given.get("name", ""), hidden, self.rows.__iter__))
        elif tag == "style":
            self.style = given.get("name", "")
        elif tag == "table-properties" and given.get("display") == "false":
            self.hidden_styles.add(self.style)

    def text(self, text: str) -> None:
        if self.paragraphs and not self.skipping:
            self.words.append(text)

    def end(self, tag: str) -> None:
        if self.skipping:
            self.skipping -= 1
        elif tag == "p":
            self.paragraphs -= 1
        elif tag in ("table-cell", "covered-table-cell"):
            count = _count(self.cell, "number-columns-repeated")
            if (value := self.value()) == "":
                self.gap += count
            else:
                self.room.take(CELL_BYTES * (self.gap + count))
                self.row += [""] * self.gap + [value] * count
                self.gap = 0
        elif tag == "table-row":
            if self.row:
                self.room.take(CELL_BYTES * (len(self.row) + 8) * (self.repeats - 1))
                self.rows += [(self.number + i, self.row) for i in range(self.repeats)]
            self.number += self.repeats

    def value(self) -> object:
        cell, shown = self.cell, "".join(self.words)
        if "value" in cell and not _ERROR.fullmatch(shown):
            return float(cell["value"])
        if "boolean-value" in cell:
            return cell["boolean-value"] == "true"
        # A date may be shown as 1.5, and must not pass for a number.
        stored = (cell.get(x) for x in ("date-value", "time-value", "string-value"))
        return next(filter(None, stored), shown)


def _count(given: dict[str, str], name: str) -> int:
    if (count := int(given.get(name, 1))) < 1:
        raise ValueError
    return count
