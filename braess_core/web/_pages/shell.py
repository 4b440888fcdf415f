"""What surrounds every page: the header, the messages and the footer."""

import json
from collections.abc import Mapping

from dash import html
from dash.development.base_component import Component

from braess_core.io._grid.link import STATE_KEYS

from .widgets import attrs, button

CREDIT = "Andy Lu and Steven J. Miller, Braess' Paradox in Uniform Affine Grid Networks"


def layout(
    name: str, content: list[Component], pages: list[str], prefix: str, keys: Mapping[str, str]
) -> Component:
    """`keys` are those of the address. Every page carries the ones that are Explore's."""

    def link(page: str) -> Component:
        path = prefix if page == "explore" else prefix + page
        current = "page" if page == name else "false"
        return html.A(page.capitalize(), href=path, **attrs(data_to=page, aria_current=current))

    scenario = json.dumps({key: text for key, text in keys.items() if key in STATE_KEYS})
    header = html.Header(
        [
            html.Span(
                [html.Img(src=f"{prefix}assets/favicon.svg", alt=""), "Braess Grid"], id="brand"
            ),
            html.Nav([link(page) for page in pages], **attrs(aria_label="Pages")),
            button("Copy link", "quiet", action="copy-link"),
            button("Theme", "quiet", "Theme: switch between light and dark", action="theme"),
        ],
        id="top",
    )
    return html.Div(
        [
            header,
            html.Main(
                [
                    *content,
                    html.Div(id="tip", role="tooltip", hidden=True),
                    html.Div(id="notice", role="status"),
                    html.Div(id="announce", role="status", className="unseen"),
                ],
                **attrs(data_page=name if name in pages else "missing", data_scenario=scenario),
            ),
            html.Footer(f"After {CREDIT}. Numbered results are theirs."),
        ]
    )


def not_found() -> Component:
    return html.Div([html.H1("No such page"), html.P("Choose a page above.")], className="document")
