"""Watch it happen: the chart, Play's data and the toll's range. Computed only while open."""

import math
from dataclasses import replace

from braess_core._base.numbers import number_text
from braess_core.figures._film import grid_film
from braess_core.figures._grid.canvas import Canvas
from braess_core.grid._solver.equilibrium import best_toll
from braess_core.grid._solver.result import Equilibrium
from braess_core.grid._studies.switching import switching
from braess_core.io._grid.link import read_link
from braess_core.web._callbacks import Update
from braess_core.web._pages import player
from braess_core.web._services import Services

from .frame import LinkRequest

OUTPUTS = (*player.OUTPUTS, "toll-note.children")


def watch(services: Services, request: LinkRequest) -> Update:
    s = read_link(request.link, services.settings.max_side).solved
    if s.chord is None:
        return Update({"play-story.children": "", "toll-note.children": ""})
    r = services.solve(s)
    times = switching(services.response(s.m, s.n, *s.chord), r)
    film = grid_film(Canvas(s.m, s.n, request.colors), *s.chord, times)
    update = player.update(times, film, request.colors)
    update.props["toll-note.children"] = toll_text(r)
    update.data["slider"] = _toll_range(r)
    return update


def toll_text(r: Equilibrium) -> str:
    toll = best_toll(r.scenario)
    best = f"A toll of {number_text(toll)} gives the least total time."
    if toll == 0:
        best = "With no toll, drivers already choose the least total time."
    elif toll < 0:
        subsidy = number_text(-toll)
        best = f"Too few take this chord: the least total time needs a subsidy of {subsidy}."
    return f"{best} This toll raises {number_text(r.revenue)}." if r.revenue else best


def _toll_range(r: Equilibrium) -> dict[str, float]:
    """A little past the best toll and the one that empties the chord, whatever the toll is now."""
    s = replace(r.scenario, toll=0)
    top = 1.2 * max(s.empty_saving + (r.V_uv or 0), s.empty_saving / 2, 0) or 1.0
    # The slider rounds to its step's decimals, and gets them wrong below 1e-6.
    step = max(10.0 ** math.floor(math.log10(top / 100)), 1e-6) if top > 1e-6 else 1e-6
    return {"min": 0, "max": round(max(math.ceil(top / step), 10) * step, 6), "step": step}
