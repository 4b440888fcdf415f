"""The Prevalence page: how many chords can harm, on every grid up to a size."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import TypeVar

from dash import Dash, html
from dash.development.base_component import Component

from braess_core._base.errors import InputError, refuse
from braess_core.figures._charts.prevalence import aspect_figure, best_figure, prevalence_map
from braess_core.grid._studies.capable import capable_rows, fraction_table
from braess_core.grid._studies.limit import Estimate, Limit, estimate_limit
from braess_core.io._grid.export import appendix_csv
from braess_core.io._grid.words import census_text
from braess_core.web._callbacks import Update, add_callback, figure_outputs, stores
from braess_core.web._lanes import Request
from braess_core.web._services import Services
from braess_core.web._settings import Settings

from .sizes import SizeRequest, boxes_from
from .widgets import attrs, button, card, link_notes, progress, unread

_PAPERS_TOP = 100
_TOPS = (_PAPERS_TOP, 200)
_BLOCK = 5  # long sides counted in one job
_MOST_SECONDS = 600  # for one block, after which its worker is taken to be stuck
_Value = TypeVar("_Value")


class MapRequest(Request):
    top: str


def layout(settings: Settings, keys: Mapping[str, str]) -> Component:
    top, notes = _PAPERS_TOP, []
    try:
        top = _read_top(keys.get("top", str(top)))
    except InputError as error:
        notes.append(unread(error, f"These are the grids up to {top}."))
    ranges = [button(f"Up to {each}", edit=f"top={each}") for each in _TOPS]
    switch = html.Span(ranges, id="tops", className="switch", **attrs(data_top=str(top)))
    status = html.Div(
        [html.Span(id="map-status"), progress("map-progress", "Grids counted")], className="status"
    )
    one_grid = [
        html.H2("Any one grid"),
        boxes_from(keys),
        html.P(
            [html.Span(id="census"), " ", html.A("Open it in Explore", id="open-grid")],
            id="one-grid",
            **attrs(data_census="asked"),
        ),
    ]
    appendix = [
        html.H2("The best fraction for each m, as a table"),
        html.P(id="appendix-note"),
        button("Download the table (CSV)", action="appendix", id="appendix"),
    ]
    return html.Div(
        [
            html.H1("How rare is the paradox?"),
            link_notes(*notes),
            html.P(
                "A chord can harm only if it runs uphill in voltage and still gains levels. These "
                "figures count such chords exactly. Click a cell to explore its grid.",
                className="lead",
            ),
            html.Div(
                [
                    card("map", "Capable fraction", switch, below=status),
                    card("best", "The best fraction for each m"),
                    card("aspect", "Towards a limit", below=html.P(id="trend", className="note")),
                ],
                className="feature",
            ),
            html.Div(
                [html.Section(x, className="card") for x in (one_grid, appendix)],
                className="columns",
            ),
            *stores("map", "census"),
        ],
        className="document",
    )


def register(app: Dash, services: Services) -> None:
    drawn = [*figure_outputs("map", "best", "aspect"), "trend.children", "appendix-note.children"]
    add_callback(app, services, "map", MapRequest, count_grids, drawn)
    written = ["census.children", "open-grid.href"]
    add_callback(app, services, "census", SizeRequest, census, written)


def census(services: Services, request: SizeRequest) -> Update:
    m, n = request.grid(services.settings)
    return Update(
        {
            "census.children": f"{m}×{n}: {census_text(m, n)[0]}",
            "open-grid.href": services.settings.url(f"./?m={m}&n={n}#find"),
        }
    )


def count_grids(services: Services, request: MapRequest) -> Update:
    """The figures once every block is counted; until then, the progress."""
    top = _read_top(request.top)
    counts: list[list[int]] = []
    while len(counts) < top:
        block = _made(services, f"counts:{len(counts)}", capable_rows, len(counts) + 1, _BLOCK)
        if block is None:
            # The work up to a size grows as its fourth power.
            return Update(data={"progress": (len(counts) / top) ** 4, "table": None})
        counts += block
    limit = _made(services, "limit", estimate_limit)
    if limit is None:
        return Update(data={"progress": 0.99, "table": None})
    return _figures(counts[:top], limit, request)


def _made(services: Services, key: str, work: Callable[..., _Value], *args: int) -> _Value | None:
    """From the cache or a background job; None while that is still running."""
    value: _Value | None = services.cache.get(key)
    if value is None:
        value = services.count_worker.poll(key, _MOST_SECONDS, partial(work, *args))
        if value is not None:
            services.cache.put(key, value)
    return value


def _read_top(text: str) -> int:
    if text not in map(str, _TOPS):
        raise refuse("top", " or ".join(map(str, _TOPS)), text)
    return int(text)


def _figures(counts: list[list[int]], limit: Limit, request: MapRequest) -> Update:
    fractions, top, theme = fraction_table(counts), len(counts), request.colors
    trend = (
        f"The peak is {fractions.max():.5f} so far. We estimate its limit at "
        f"{_estimate_text(limit.plate)} from a conducting plate, and "
        f"{_estimate_text(limit.extrapolated)} by extrapolation. That it has a limit is not proved."
    )
    origin = "This is the table in the paper's appendix, counted afresh."
    if top != _PAPERS_TOP:
        origin = f"The paper's own table stops at {_PAPERS_TOP}, so its rows can differ."
    note = f"Over the grids up to {top}×{top}, with the n that has it. {origin}"
    update = Update(
        {"trend.children": trend, "appendix-note.children": note},
        data={"progress": 1, "table": appendix_csv(counts)},
    )
    update.draw("map", prevalence_map(fractions, theme))
    update.draw("best", best_figure(fractions, theme))
    update.draw("aspect", aspect_figure(fractions, theme, limit=limit))
    return update


def _estimate_text(estimate: Estimate) -> str:
    return f"{estimate.value:.6f} ± {estimate.error:.6f}"
