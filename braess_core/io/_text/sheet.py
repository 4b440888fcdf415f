"""A table whose cells come already apart: a workbook's sheet, or the attributes of lines."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from .lines import Source, fault, tidy

# Read with this separator, the text 1.800 is refused unless other text shows what it means.
SEPARATOR = ";"
CELL_BYTES = 8  # what a cell counts for beside its text, so that empty ones have a limit too


class Stored(str):
    """A number that the file held as a number, so that its decimal mark is in no doubt."""


@dataclass(frozen=True)
class Sheet(Source):
    """The table reader takes `rows` as they are, and only searches `text`."""

    rows: Sequence[tuple[int, list[str]]] = ()


class Room:
    """What one file may grow to. Repeats, defaults and gaps make a small file a large table."""

    def __init__(self, file: str, megabytes: int) -> None:
        self._file, self._megabytes, self._left = file, megabytes, megabytes << 20

    def take(self, size: int) -> None:
        self._left -= size
        if self._left < 0:
            problem = f"unpacked, it holds more than {self._megabytes} MB, which is the limit."
            raise fault(self._file, problem)


def sheet(name: str, rows: Iterable[tuple[int, Sequence[object]]], room: Room) -> Sheet:
    """From numbered rows of any values."""
    kept = []
    for number, row in rows:
        room.take(CELL_BYTES * (len(row) + 1) + sum(len(x) for x in row if isinstance(x, str)))
        cells = list(map(as_cell, row))
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            kept.append((number, cells))
    text = "".join(SEPARATOR.join(cells).replace("\n", " ") + "\n" for _, cells in kept)
    return Sheet(name, text, rows=kept)


def as_cell(value: object) -> str:
    match value:
        case str():
            return value if isinstance(value, Stored) else tidy(value)
        case None:
            return ""
        case bool():
            return str(value).lower()
        case float() if value.is_integer() and abs(value) < 1e16:
            return str(int(value))  # the id 7 is stored as 7.0
        case float():
            return Stored(repr(float(value)))
    return str(value)
