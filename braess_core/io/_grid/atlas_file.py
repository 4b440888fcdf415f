"""An atlas file that one run is filling. Rows are appended, so a kill at any moment loses none."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from braess_core._base.errors import InputError
from braess_core.grid.worst._atlas import Atlas
from braess_core.grid.worst._search import WorstCase
from braess_core.io._text.disk import locked, save

from .atlas_text import FIRST_LINE, HEADER, Sheet, read_sheet


class AtlasFile:
    """`cases` holds the file's rows and the new ones. `cut` is a last row left unfinished."""

    def __init__(self, path: Path, command: str, stream: BinaryIO | None = None) -> None:
        self._path, self._command, self._stream = path, f"# {command}\n", stream
        self._opening = f"{FIRST_LINE}\n{self._command}{HEADER}\n".encode()
        self._added: Atlas = {}
        self._sheet = self._read()
        self.cases, self.cut = self._sheet.cases, self._sheet.cut
        if stream:
            stream.write(self._opening)

    def add(self, case: WorstCase) -> None:
        if self._stream is None and not self._added:
            self._prepare()
            if self._sheet.rows or self._command not in self._sheet.table.source.text:
                self._append(self._command)  # beside those that made the other rows
        self._append(self._sheet.line(case))
        self.cases[case.m, case.n] = self._added[case.m, case.n] = case

    def finish(self) -> bytes | None:
        """The file in order, if this run changed it."""
        if self._stream or not self._added:
            return None
        self._prepare()  # it may have been edited, and saved without the newest rows
        held = self._sheet.cases
        self._append(
            "".join(self._sheet.line(x) for k, x in self._added.items() if held.get(k) != x)
        )
        return self._read().in_order()

    def _read(self) -> Sheet:
        stored = self._stream is None and self._path.exists()
        data = self._path.read_bytes() if stored else b""
        return read_sheet(str(self._path), data or self._opening)

    def _prepare(self) -> None:
        """Make the file ready for another line."""
        if not self._path.exists() or not self._path.stat().st_size:
            self._path.write_bytes(self._opening)
        self._sheet = sheet = self._read()
        text = sheet.table.source.text
        if sheet.cut:
            os.truncate(self._path, self._path.stat().st_size - len(sheet.encode(sheet.cut)))
            self._append(f"# unfinished: {sheet.cut}\n")
        elif not text.endswith("\n"):
            self._append("\n")

    def _append(self, text: str) -> None:
        if self._stream:
            self._stream.write(text.encode())
            return
        with self._path.open("ab") as file:
            file.write(self._sheet.encode(text))


@contextmanager
def filling(path: Path, command: str) -> Iterator[AtlasFile]:
    """Open an atlas for this run alone. A pipe or a device gets the rows as they come."""
    if is_stream(path):
        with path.open("ab", buffering=0) as stream:
            yield AtlasFile(path, command, stream)
        return
    is_new = not path.exists()
    with ExitStack() as lock:
        try:
            lock.enter_context(locked(path))
        except BlockingIOError:
            problem = f"Another run is writing {path}. Wait for it, or choose another --out."
            raise InputError("out", problem) from None
        try:
            file = AtlasFile(path, command)
            yield file
        finally:
            if is_new and path.is_file() and not path.stat().st_size:
                with suppress(OSError):
                    path.resolve().unlink()
        ordered = file.finish()
        if os.name == "nt":  # which replaces no file that is open
            lock.close()
        # The rows are safe already. Where sorting could not be done in one step, it is not done.
        if ordered and path.stat().st_nlink == 1:
            with suppress(OSError):
                save(path, ordered)


def is_stream(path: Path) -> bool:
    """/dev/stdout is one even when the shell has sent it to a plain file."""
    return path.exists() and (not path.is_file() or str(path).startswith(("/dev/std", "/dev/fd/")))
