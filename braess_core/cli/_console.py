"""Printing to a console or a pipe, whatever its code page."""

import codecs
import logging
import sys
import unicodedata
from collections.abc import Iterable

from tqdm import tqdm

from braess_core._base.errors import notices

_PLAIN = {
    "−": "-",
    "–": "-",
    "—": "-",
    "×": "x",
    "·": "*",
    "→": "->",
    "←": "<-",
    "…": "...",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "≠": "!=",
    "∞": "inf",
    "±": "+/-",
    "²": "^2",
    "′": "'",
    "‘": "'",
    "’": "'",
    "“": '"',
    "”": '"',
    "φ": "phi",
    "α": "alpha",
    "β": "beta",
}


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(f"note: {record.getMessage()}")


_NOTES = _Notes()


def set_up() -> None:
    """Show the library's warnings as notes, and spell in ASCII whatever the code page lacks."""
    notices.addHandler(_NOTES)
    codecs.register_error("braess-plain", _plainly)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="braess-plain")


def show(text: str | Iterable[str], as_data: bool) -> None:
    """Data is UTF-8 everywhere, so that a name in it is never changed."""
    if as_data and hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8", errors="braess-plain")
    for piece in [text] if isinstance(text, str) else text:
        print(piece, end="", flush=True)


def tell(message: object) -> None:
    # On a line of its own, above any progress bar. The bars' lock needs a semaphore.
    tqdm.write(f"braess: {message}", file=sys.stderr, nolock=True)


def _plainly(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_spelt, error.object[error.start : error.end])), error.end


def _spelt(character: str) -> str:
    parts = unicodedata.normalize("NFKD", character)
    bare = "".join(x for x in parts if not unicodedata.combining(x))
    return _PLAIN.get(character) or (bare if bare.isascii() else ascii(character)[1:-1])
