"""The Bounds page: what the paper allows, what really happens, and a search for any grid."""

from collections.abc import Mapping

from dash import Dash, html
from dash.development.base_component import Component

from braess_core._base.numbers import ratio_text
from braess_core.figures._charts.bounds import gap_figure, limit_figure, worst_map
from braess_core.figures._charts.size import decline_figure, size_figure
from braess_core.grid._model.scenario import Scenario
from braess_core.grid._studies.bounds import grid_bound, supremum
from braess_core.grid.worst import _atlas as atlas
from braess_core.io._text.parse import write_query
from braess_core.web._callbacks import Update, add_callback, figure_outputs, stores
from braess_core.web._lanes import Request
from braess_core.web._pages.sizes import boxes_from
from braess_core.web._pages.widgets import attrs, button, card, progress
from braess_core.web._services import Services
from braess_core.web._settings import Settings

from . import search


def layout(settings: Settings, keys: Mapping[str, str]) -> Component:
    top = max(case.n for case in atlas.shipped().values())
    searcher = [
        html.H2("The worst case of any grid"),
        html.P(
            f"Grids up to {top}×{top} are in the atlas. Larger ones are searched, for up to "
            f"{settings.search_seconds} seconds at a time. A search carries on where it stopped.",
            className="note",
        ),
        html.Div(
            [
                boxes_from(keys),
                button("Search", "primary", action="search", id="search"),
                button("Stop", action="stop", id="stop"),
                progress("search-progress", "Search progress"),
            ],
            className="status",
        ),
        html.P(id="search-status", role="status"),
        html.P([html.Span(id="search-best"), " ", html.A(id="open-best")], id="found"),
    ]
    caveat = html.P(
        "Each point is a finished search. It is proved that no grid beats the peak, and that the "
        "fall goes on to 0, but not that it is this quick.",
        className="note",
    )
    return html.Div(
        [
            html.H1("How bad can it get?"),
            *_theorem(settings),
            html.H2("Grid by grid", className="part"),
            html.P(
                f"We computed the worst case of every grid up to {top}×{top}. Click a cell to see "
                "its worst chord.",
                className="lead",
            ),
            html.Div(
                [
                    card("worst", "The true worst case (computed)"),
                    card("limit", "The bound of Theorem 4.1 (proved)"),
                    card("gap", "Bounds against the truth"),
                ],
                className="feature",
            ),
            html.Div(
                [
                    card("decline", "The worst case falls with size (observed)", below=caveat),
                    html.Section(
                        searcher, id="searcher", className="card", **attrs(aria_label="Search")
                    ),
                ],
                className="columns",
            ),
            *stores("atlas", "search"),
        ],
        className="document",
    )


def _theorem(settings: Settings) -> list[Component]:
    worst = supremum()
    excess = float(worst.ratio - 1)
    where = write_query(Scenario(worst.m, worst.n, worst.u, worst.v, b=float(worst.b)))
    statement: list[Component | str] = [
        html.Strong("Theorem. "),
        f"On every grid, of any size, one new road slows trips by at most {excess:.3%}. The "
        f"largest Braess Ratio is {worst.ratio} ≈ {ratio_text(excess)}, and ",
        html.A(f"one chord of the {worst.m}×{worst.n} grid", href=f"{settings.prefix}?{where}"),
        " reaches it.",
    ]
    standing: list[Component | str] = [
        "Each curve is the most over all grids with that long side. The proof is ours, part by "
        "hand and part by computer, and has not been refereed. The command ",
        html.Code("braess prove"),
        " runs the computer's part, and docs/proof.md has the rest.",
    ]
    note = html.P(standing, className="note")
    return [html.P(statement, id="theorem"), card("size", "Bounds against size", below=note)]


def register(app: Dash, services: Services) -> None:
    drawn = figure_outputs("size", "worst", "limit", "gap", "decline")
    add_callback(app, services, "atlas", Request, draw_atlas, drawn)
    add_callback(app, services, "search", search.SearchRequest, search.step, search.OUTPUTS)


def draw_atlas(services: Services, request: Request) -> Update:
    cases, theme = list(atlas.shipped().values()), request.colors
    harmful = [case for case in cases if case.excess]
    sharper = services.cache.fetch("sharper", lambda: [grid_bound(x.m, x.n) for x in harmful])
    update = Update()
    update.draw("size", size_figure(cases, theme))
    update.draw("worst", worst_map(cases, theme))
    update.draw("limit", limit_figure(theme))
    update.draw("gap", gap_figure(harmful, sharper, theme))
    update.draw("decline", decline_figure(cases, theme))
    return update
