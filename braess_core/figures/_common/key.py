"""A figure's key: what each mark means. Plotly's own legend does not fit a phone."""

from collections.abc import Iterable
from typing import NamedTuple

_LINE = 62  # characters that fit across the narrowest card


class Key(NamedTuple):
    mark: str  # signs of the shipped font
    text: str
    color: str


def key_text(keys: Iterable[Key]) -> str:
    """The key as Plotly's markup, in as few lines as fit."""
    lines: list[list[Key]] = [[]]
    for key in keys:
        if lines[-1] and sum(len(x.text) + 5 for x in (*lines[-1], key)) > _LINE:
            lines.append([])
        lines[-1].append(key)
    return "<br>".join("\u2003".join(map(_markup, line)) for line in lines)


def _markup(key: Key) -> str:
    return f'<span style="color:{key.color}"><b>{key.mark}</b></span> {key.text}'
