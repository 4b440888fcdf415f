"""A file's bytes as text, however it was saved, and faults that name their file and line."""

import json
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeVar

from braess_core._base.errors import InputError

_Row = TypeVar("_Row")

_WORKBOOK = "it is a spreadsheet workbook. Save each sheet as CSV, and give those files."
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": _WORKBOOK,
    b"PK\x03\x04": _WORKBOOK,
    b"\x1f\x8b": "it is compressed with gzip. Unpack it first.",
    b"\x89HDF": "it is an HDF5 or OMX file. Export it as CSV.",
    b"%PDF": "it is a PDF document, not a table.",
    b"\x89PNG": "it is a picture, not a table.",
}
_CONTROL_CODE = re.compile(r"[\x01-\x08\x0e-\x19]")
_LINE = re.compile(r"[^\n]*\n|[^\n]+")
_LONGEST_LINE = 1 << 20
_MOST_FAULTS = 1000


@dataclass(frozen=True)
class Source:
    """A file as text, with \\n for every line end."""

    name: str
    text: str
    encoding: str = "utf-8"

    def lines(self) -> Iterator[str]:
        """Yield the lines one at a time, since a list of them is several times the file's size."""
        for number, match in enumerate(_LINE.finditer(self.text), start=1):
            if len(line := match[0]) > _LONGEST_LINE:
                raise fault(self.name, f"it is longer than {_LONGEST_LINE:,} characters.", number)
            yield line


def decode(name: str, data: bytes, legacy: str = "cp1252") -> Source:
    """UTF-8, 16 or 32. A file with no sign of those is taken to be in the code page `legacy`."""
    for start, problem in _NOT_TEXT.items():
        if data.startswith(start):
            raise fault(name, problem)
    # This goes by the first bytes alone. Statistical detectors take some short tables for Chinese.
    found = json.detect_encoding(data)
    # Those bytes mislead if UTF-16 has no byte-order mark and its first letter is not Latin.
    if found != "utf-16" and (wide := re.search(rb"(?:[\t-~]\0){4}", data[:400])):
        found = "utf-16-be" if wide.start() % 2 else "utf-16-le"
    for encoding in (found, legacy) if found == "utf-8" else (found,):
        with suppress(UnicodeDecodeError):
            text = data.decode(encoding).lstrip("\ufeff").rstrip("\0\x1a")
            if encoding == found or len(_CONTROL_CODE.findall(text[:2000])) <= 4:
                text = text.replace("\r\n", "\n").replace("\r", "\n")
                return Source(name, _without_fence(text), encoding)
    raise fault(name, "it is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.")


def tidy(text: str) -> str:
    """Remove differences that cannot be seen: outer spaces, kinds of space, and Unicode forms."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", re.sub("[\xa0\u202f]", " ", text)).strip("\ufeff\u200b")
    return text.strip().strip("\0").strip()


def fault(file: str, problem: str, where: int | str | None = None) -> InputError:
    """`where` is a line's number, or words such as "road 3"."""
    at = "" if where is None else f", line {where}" if isinstance(where, int) else f", {where}"
    return InputError("files", printable(f"{file}{at}: {problem}"))


def printable(message: str) -> str:
    """One short line with no terminal codes, whatever it quotes from a file."""
    shown = message if len(message) <= 1000 else f"{message[:600]}…{message[-300:]}"
    return re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", lambda m: ascii(m[0])[1:-1], shown)


def read_each(
    file: str, rows: Iterable[tuple[int, _Row]], read: Callable[[int, _Row], object], unit: str = ""
) -> None:
    """Call `read` on each numbered row. Raise its first fault, and say how many others follow."""
    faults: list[tuple[int, str]] = []
    for number, row in rows:
        try:
            read(number, row)
        except InputError as error:
            if error.field == "files":  # This error is about the whole file, not the row.
                raise
            faults.append((number, error.message))
            if len(faults) > _MOST_FAULTS:
                break
    if not faults:
        return
    (number, problem), others = faults[0], len(faults) - 1
    unit = unit or "line"
    if others == 1:
        problem += f" {unit.capitalize()} {faults[1][0]} also has a fault."
    elif others:
        count = f"{others:,}" if others < _MOST_FAULTS else f"At least {others:,}"
        problem += f" {count} more have faults, from {unit} {faults[1][0]} on."
    raise fault(file, problem, f"{unit} {number}")


def _without_fence(text: str) -> str:
    """Text copied from a README comes between lines of ```. Line numbers stay as they were."""
    if not re.match(r"\s*```", text):
        return text
    return re.sub(r"(?m)^```\w*[ \t]*$", "", text)
