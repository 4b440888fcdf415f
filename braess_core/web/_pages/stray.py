"""The parts of a link that its page has no use for. One may be a mistyped key, so each is named."""

import re
from collections.abc import Iterator, Mapping

from dash import html
from dash.development.base_component import Component

from braess_core.io._grid.link import STATE_KEYS

from .widgets import button

# What mail programs, course pages and social sites add to every link.
_TRACKING = re.compile(r"utm(_.*)?|.*clid|mc_[ce]id|_g[al]|_hs.*|igshid|authuser|usp")
_MOST_PARTS, _MOST_LETTERS = 5, 40


class AskedKeys(Mapping[str, str]):
    """A link's keys, which remember those that a page's layout has asked for."""

    def __init__(self, keys: Mapping[str, str]) -> None:
        self._keys = keys
        self._asked = set(STATE_KEYS)  # every page carries these

    def __getitem__(self, key: str) -> str:
        self._asked.add(key)
        return self._keys[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._keys)

    def __len__(self) -> int:
        return len(self._keys)

    def stray(self) -> list[str]:
        """The other parts, as the link has them."""
        return [
            f"{key}={text}" if text else key
            for key, text in self._keys.items()
            if key not in self._asked and not _TRACKING.fullmatch(key)
        ]


def stray_note(parts: list[str]) -> Component:
    named = ", ".join(f"“{_short(part)}”" for part in parts[:_MOST_PARTS])
    if len(parts) > _MOST_PARTS:
        named += f" and {len(parts) - _MOST_PARTS} more"
    text = (
        f"This page does not know {named} in its link, and leaves "
        f"{'it' if len(parts) == 1 else 'them'} out. What it shows may not be what was sent."
    )
    return html.Div([html.P(text, role="alert"), button("Dismiss", action="hide-note")], id="stray")


def _short(part: str) -> str:
    return part if len(part) <= _MOST_LETTERS else part[:_MOST_LETTERS] + "…"
