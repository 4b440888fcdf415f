"""Printing to a console or a pipe, whatever its code page."""

import logging
import sys
from collections.abc import Iterable

from tqdm import tqdm

from braess_core._base.errors import notices


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(f"note: {record.getMessage()}")


_NOTES = _Notes()


def set_up() -> None:
    """Show the library's warnings as notes, and escape whatever the code page lacks."""
    notices.addHandler(_NOTES)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")


def show(text: str | Iterable[str], as_data: bool) -> None:
    """Data is UTF-8 everywhere, so that a name in it is never changed."""
    if as_data and hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    for piece in [text] if isinstance(text, str) else text:
        print(piece, end="", flush=True)


def tell(message: object) -> None:
    # tqdm prints above any progress bar. Its lock needs a semaphore, which some hosts lack.
    tqdm.write(f"braess: {message}", file=sys.stderr, nolock=True)
