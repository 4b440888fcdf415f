"""What a link holds: a scenario, and how the Explore page shows it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeAlias
from urllib.parse import urlencode

from braess_core._base.errors import InputError, refuse
from braess_core.figures._grid.views import VIEWS
from braess_core.grid._model.lattice import Vertex
from braess_core.grid._model.scenario import Scenario, check_vertex
from braess_core.grid._solver.response import CURVE_AXES
from braess_core.io._text import parse
from braess_core.io._text.query import read_query

Box: TypeAlias = tuple[int, int, int, int]  # columns i0 to i1 and rows j0 to j1

OPTIONS = ("on", "view", "sweep", "lens", "pick")
PAGE_ONLY = ("zoom", "pin")  # the API ignores these
STATE_KEYS = (*parse.KEYS, *OPTIONS, *PAGE_ONLY)


@dataclass(frozen=True)
class State:
    scenario: Scenario = parse.OPENING
    on: bool = True  # whether the chord is open to traffic
    view: str = "after"
    sweep: str = "b"
    lens: bool = True
    pick: Vertex | None = None  # a u that is waiting for its v
    zoom: Box | None = None
    pin: Scenario | None = None  # to compare with

    @property
    def solved(self) -> Scenario:
        return self.scenario if self.on else replace(self.scenario, u=None, v=None)

    @property
    def fields(self) -> dict[str, str]:
        return parse.write_fields(self.scenario) | {
            "toll": parse.write_number(self.scenario.toll),
            "on": str(int(self.on)),
            "view": self.view,
            "sweep": self.sweep,
            "lens": str(int(self.lens)),
            "pick": ",".join(map(str, self.pick or ())),
            "zoom": ",".join(map(str, self.zoom or ())),
            "pin": "_".join(parse.write_fields(self.pin).values()) if self.pin else "",
        }

    @property
    def link(self) -> str:
        """Every scenario key, less the toll and the options where they are at their defaults."""
        usual = {key: _USUAL[key] for key in ("toll", *OPTIONS, *PAGE_ONLY)}
        return urlencode({k: x for k, x in self.fields.items() if usual.get(k) != x}, safe=",")


_USUAL = State().fields


def edit(
    state: State, texts: Mapping[str, str], limit: int
) -> tuple[State, tuple[InputError, ...]]:
    """Apply every good text, and report each bad one. Unknown keys are ignored."""
    old = state.scenario
    s, errors = parse.read_fields(texts, old, limit)
    changes: dict[str, Any] = {"scenario": s}
    if (s.m, s.n, s.chord) != (old.m, old.n, old.chord):
        changes["pick"] = None
    if (s.m, s.n) != (old.m, old.n):
        changes["zoom"] = None
    if s.chord != old.chord:
        changes["on"] = True
    for key in OPTIONS + PAGE_ONLY:
        try:
            if key in texts:
                changes[key] = _option(key, texts[key], s, limit)
        except InputError as error:
            errors.append(error)
    return replace(state, **changes), tuple(errors)


def read_link(link: str, limit: int) -> State:
    """The first bad value raises, unless its key matters to the page alone."""
    state, errors = edit(State(), read_query(link), limit)
    for error in errors:
        if error.field not in PAGE_ONLY:
            raise error
    return state


def explore_link(s: Scenario) -> str:
    return "./?" + parse.write_query(s)


def _option(key: str, text: str, s: Scenario, limit: int) -> object:
    if key == "zoom":
        return _zoom(text, s) if text else None
    if key == "pin":
        return _pin(text, limit) if text else None
    if key == "pick":
        place = parse.vertex(key, text)
        return place and check_vertex(key, place, s.m, s.n)
    if key in ("on", "lens"):
        return parse.switch(key, text)
    allowed = VIEWS if key == "view" else CURVE_AXES
    if text.lower() not in allowed:
        raise refuse(key, "one of " + ", ".join(allowed), text)
    return text.lower()


def _zoom(text: str, s: Scenario) -> Box | None:
    if re.fullmatch(r"[0-9]{1,4}(,[0-9]{1,4}){3}", text):
        i0, i1, j0, j1 = box = tuple(map(int, text.split(",")))
        if i0 < i1 <= s.m and j0 < j1 <= s.n:
            return None if box == (0, s.m, 0, s.n) else (i0, i1, j0, j1)
    raise refuse("zoom", f"two columns and two rows of the grid, such as 0,{s.m},0,{s.n}", text)


def _pin(text: str, limit: int) -> Scenario:
    values = text.split("_")
    if len(values) == len(parse.KEYS) - 1:
        values.append("0")  # the toll
    if len(values) != len(parse.KEYS):
        names = ", ".join(parse.KEYS[:-1])
        raise refuse("pin", f"the values of {names} and any toll, with _ between them", text)
    try:
        return parse.read_scenario(dict(zip(parse.KEYS, values, strict=True)), parse.OPENING, limit)
    except InputError as error:
        raise InputError("pin", f"In pin, {error}") from None
