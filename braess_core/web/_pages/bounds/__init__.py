"""The Bounds page: what the paper allows, what really happens, and a search for any grid."""

from collections.abc import Mapping

from dash import Dash, html
from dash.development.base_component import Component

from braess_core.figures._charts.bounds import gap_figure, limit_figure, worst_map
from braess_core.figures._charts.decline import decline_figure
from braess_core.grid._studies.bounds import grid_bound
from braess_core.grid.worst import _atlas as atlas
from braess_core.web._callbacks import Update, add_callback, figure_outputs, stores
from braess_core.web._lanes import Request
from braess_core.web._pages.sizes import boxes_from
from braess_core.web._pages.widgets import attrs, button, card, progress
from braess_core.web._services import Services
from braess_core.web._settings import Settings

from . import search


def layout(settings: Settings, keys: Mapping[str, str]) -> Component:
    cases = atlas.shipped().values()
    record, top = max(cases, key=lambda case: case.excess), max(case.n for case in cases)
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
        "Each point is a finished search. No grid up to 100×100 beats the peak, but that the fall "
        "goes on is not proved.",
        className="note",
    )
    return html.Div(
        [
            html.H1("How bad can it get?"),
            html.P(
                "The paper bounds the ratio and leaves its true maximum open. We computed it for "
                f"every grid up to {top}×{top}: the largest is {record.ratio:.7f}. Click a cell to "
                "see its worst chord.",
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


def register(app: Dash, services: Services) -> None:
    drawn = figure_outputs("worst", "limit", "gap", "decline")
    add_callback(app, services, "atlas", Request, draw_atlas, drawn)
    add_callback(app, services, "search", search.SearchRequest, search.step, search.OUTPUTS)


def draw_atlas(services: Services, request: Request) -> Update:
    cases, theme = list(atlas.shipped().values()), request.colors
    harmful = [case for case in cases if case.excess]
    sharper = services.cache.fetch("sharper", lambda: [grid_bound(x.m, x.n) for x in harmful])
    update = Update()
    update.draw("worst", worst_map(cases, theme))
    update.draw("limit", limit_figure(theme))
    update.draw("gap", gap_figure(harmful, sharper, theme))
    update.draw("decline", decline_figure(cases, theme))
    return update
