"""The map's card. assets/network/map/ draws in it."""

import json

from dash import html
from dash.development.base_component import Component

from braess_core.figures._common.style import FONT, THEMES
from braess_core.figures._network import views
from braess_core.network._town.defaults import STREET_DEFAULTS
from braess_core.web._pages.widgets import attrs, button, card

_VIEWS = {
    "flow": ("Flow", "Flow: the trips on each road"),
    "congestion": ("Congestion", "Congestion: how much traffic slows each road"),
    "closure": ("If closed", "If closed: the change from closing the selected road"),
    "edits": ("Edits", "Edits: the change from your edits"),
    "optimum": ("Optimum", "Optimum: the flows of least total time"),
    "marginal": ("Marginal", "Marginal: what a little delay on each road would do"),
}
_TOOLS = {
    "select": ("Select", "Select: pick a road, or drag a place"),
    "place": ("Place", "Place: add places"),
    "road": ("Road", "Road: add roads"),
    "trips": ("Trips", "Trips: set the trips between two places, and see their routes"),
}
# The first is the default.
_CLASSES = ("tertiary", "living_street", "residential", "secondary", "primary", "trunk", "motorway")
# The colours that only the map has, in the light theme and the dark.
_COLORS = {
    "street": ("#8a909e", "#777f90"),
    "idle": ("#c0c3ca", "#4c5361"),
    "water": ("#d3eaee", "#15333f"),
    "waterName": ("#33707f", "#7fb4c4"),
    "route": ("#e0a800", "#e0a800"),
    "proposed": ("#a23b9c", "#e58fdf"),
    "estimated": ("#fdeeb8", "#54430f"),
}


def layout() -> Component:
    shows = [button(text, label=tip, edit=f"show={key}") for key, (text, tip) in _VIEWS.items()]
    tools = [button(text, label=tip, edit=f"tool={key}") for key, (text, tip) in _TOOLS.items()]
    zooms = [
        button("+", label="Zoom in", action="zoom-in"),
        button("−", label="Zoom out", action="zoom-out"),
        button("Fit", label="Fit the whole network in view", action="fit"),
    ]
    matches = html.Ul(id="street-matches", role="listbox", hidden=True, **attrs(aria_label="Found"))
    bar = [
        html.Span(tools, className="switch"),
        button("Both ways", toggle="both", id="both-ways", hidden=True),
        _classes(),
        button("Compare from here", action="compare", id="compare", hidden=True),
        html.Div(matches, id="street-search", hidden=True),
        html.Span(zooms, className="switch", id="zooms"),
    ]
    notes = html.Div([html.P(id="caption"), html.P(id="advice")], id="network-notes")
    words = [html.P(id="network-figure-alt"), html.Ol(id="network-figure-roads")]
    figure = html.Div(
        html.Div(words, className="unseen"), id="network-figure", **attrs(data_palettes=_palettes())
    )
    return card(
        "network",
        "Network",
        html.Span(shows, className="switch", id="views"),
        below=html.Div([notes, html.Div(bar, id="network-tools")]),
        figure=figure,
    )


def _classes() -> Component:
    options = []
    for name in _CLASSES:
        row = STREET_DEFAULTS[name]
        given = {"name": name, "speed": row.speed, "capacity": row.lanes * row.lane_capacity}
        text = f"{name.replace('_', ' ').capitalize()}, {row.speed:g} km/h"
        options.append(html.Option(text, value=name, **attrs(data_class=json.dumps(given))))
    return html.Select(
        options, id="road-class", hidden=True, **attrs(aria_label="The class of a new road")
    )


def _palettes() -> str:
    """assets/network/map/overlay.js has this as `Palettes`."""
    themes = {
        name: {key: x for key, x in vars(THEMES[name]).items() if isinstance(x, str)}
        | {key: pair[index] for key, pair in _COLORS.items()}
        | {"font": FONT}
        for index, name in enumerate(("light", "dark"))
    }
    diverging = {name: views.colors(theme, "diverging") for name, theme in THEMES.items()}
    return json.dumps({"themes": themes, "diverging": diverging})
