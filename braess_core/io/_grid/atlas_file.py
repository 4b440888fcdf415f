"""An atlas file that one run is filling. Rows are appended, so a kill at any moment loses none."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from braess_core._base.errors import InputError
from braess_core.grid.worst._search import WorstCase
from braess_core.io._text.disk import save

from .atlas_text import Row, Sheet, read_sheet, row_text


@contextmanager
def filling(path: Path, command: str) -> Iterator[tuple[Sheet, Callable[[WorstCase], object]]]:
    """Open an atlas for this run alone. Yields what it holds, and a function that adds a grid."""
    comment = f"# {command}\n"
    added: list[WorstCase] = []

    def read() -> Sheet:
        data = path.read_bytes() if path.exists() else b""
        return read_sheet(str(path), data) if data else Sheet()

    def rewrite() -> None:
        # The file is read again, since the user may have saved it without the newest rows.
        now = read()
        held = now.cases
        for at, row in enumerate(now.rows):
            if row.comments and row.case in added[:1]:  # Those comments ended the file.
                now.rows[at], now.bottom = row._replace(comments=""), row.comments + now.bottom
        now.rows += [Row(case) for case in added if held.get((case.m, case.n)) != case]
        now.top += [] if comment in now.top else [comment]
        save(path, now.text().encode())

    def add(case: WorstCase) -> None:
        if not added:
            rewrite()
        added.append(case)
        with path.open("ab") as file:
            file.write(row_text(case).encode())

    if is_stream(path):
        with path.open("ab", buffering=0) as stream:
            stream.write(Sheet([comment]).text().encode())
            yield Sheet(), lambda case: stream.write(row_text(case).encode())
        return
    with _locked(path):
        yield read(), add
        if added:
            rewrite()


def is_stream(path: Path) -> bool:
    """Whether it is a pipe or a device. /dev/stdout is one even when it leads to a plain file."""
    return path.exists() and (not path.is_file() or str(path).startswith(("/dev/std", "/dev/fd/")))


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    from filelock import FileLock, Timeout

    target = path.resolve()
    # A missing folder or a read-only file fails now, and not after the first search.
    target.parent.stat()
    if target.exists():
        target.open("ab").close()
    lock = target.with_name(f".{target.name}.lock")
    try:
        held = FileLock(lock, blocking=False).acquire()
    except Timeout:
        problem = f"Another run is writing {path}. Wait for it, or choose another --out."
        raise InputError("out", problem) from None
    with held:
        try:
            yield
        finally:
            with suppress(OSError):  # Windows refuses, and there FileLock removes the file.
                lock.unlink()
