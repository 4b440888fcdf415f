"""Files in, one file out: all of a request's work, for a worker that loads no web library."""

from time import monotonic
from typing import Any, NamedTuple

from ._formats import NETWORK_FORMATS
from ._network import ask
from ._network.load import NamedBytes
from ._network.part import Limits


class Answer(NamedTuple):
    data: bytes
    complete: bool
    notes: int  # how many the reading has


def run_question(
    name: str, files: list[NamedBytes], texts: ask.Texts, limits: Limits, seconds: float
) -> Answer:
    """The file of the format `name`, worked out on one core. Reading counts towards `seconds`."""
    form, end = NETWORK_FORMATS[name], monotonic() + seconds
    reading = ask.prepare(files, texts, limits)
    how: dict[str, Any] = {"seconds": max(end - monotonic(), 0)}
    if form.question in ask.SPREAD:
        how["workers"] = 1
    answer = ask.answer(form.question, reading, texts, **how)
    complete = getattr(answer, "complete", True)
    reading = ask.with_doubts(reading, answer)
    return Answer(form.download(answer, reading), complete, len(reading.notes))
