"""A figure for a download: drawn afresh for the file, with the words that let it stand alone."""

from braess_core._base.numbers import ratio_text
from braess_core.figures._charts.bounds import bound_figure
from braess_core.figures._charts.curves import ratio_figure
from braess_core.figures._common.about import scenario_lines
from braess_core.figures._grid.canvas import Canvas
from braess_core.figures._grid.file import flow_file, voltage_file
from braess_core.figures._grid.views import TITLES, flow_view
from braess_core.grid._studies.curves import ratio_curve
from braess_core.io._grid.link import read_link
from braess_core.web._lanes import Reply
from braess_core.web._services import Services

from . import words
from .frame import LinkRequest, lens_of


class FileRequest(LinkRequest):
    card: str
    values: bool = False  # a number on every road


def file(services: Services, request: FileRequest) -> Reply:
    """Only the figures that frames edit in place are sent: the browser's others will do."""
    state = read_link(request.link, services.settings.max_side)
    s, theme = state.solved, request.colors
    r = services.solve(s)
    title, about, figure = None, scenario_lines(s), None
    if s.chord:
        ratio = (
            f"Braess Ratio (BR), total time with the chord over without: {ratio_text(r.excess)}."
        )
        about += [ratio, words.headline(state, r)]
    match request.card:
        case "grid":
            view = flow_view(r, state.view)
            canvas = Canvas(s.m, s.n, theme, state.zoom)
            figure = flow_file(canvas, s, view, lens_of(state), state.pick, request.values)
            title = TITLES[state.view if s.chord or state.view != "after" else "before"]
            about += [view.caption] if s.chord else []
        case "curve" if s.chord:
            ratios = ratio_curve(services.response(s.m, s.n, *s.chord), s, state.sweep)
            title = f"The Braess Ratio against {state.sweep}"
            figure = ratio_figure(ratios, r, theme)
        case "voltage":
            figure = voltage_file(s, theme)
        case "bound":
            title, figure = "The bound on the Braess Ratio (Theorem 4.1)", bound_figure(r, theme)
    return Reply(figures={"file": figure} if figure else {}, data={"title": title, "about": about})
