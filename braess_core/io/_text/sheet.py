"""A table whose cells come already apart: a workbook's sheet, or the attributes of lines."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from .lines import Source, tidy

# Read with this separator, the text 1.800 is refused unless other text shows what it means.
SEPARATOR = ";"


class Stored(str):
    """A number that the file held as a number, so that its decimal mark is in no doubt."""


@dataclass(frozen=True)
class Sheet(Source):
    """The table reader takes `rows` as they are, and only searches `text`."""

    rows: Sequence[tuple[int, list[str]]] = ()


def sheet(name: str, rows: Iterable[Iterable[object]], first: int = 1) -> Sheet:
    """`first` is the number of the first row."""
    kept = []
    for number, row in enumerate(rows, start=first):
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
