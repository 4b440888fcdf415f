"""The Network page's layout. assets/network/ fills it in."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from functools import cache

from dash import dcc, html
from dash.development.base_component import Component

from braess_core.io._formats import NETWORK_FORMATS
from braess_core.io._network.samples import samples
from braess_core.network import STREET_DEFAULTS, examples
from braess_core.web._api.network import network_limits
from braess_core.web._pages.widgets import (
    attrs,
    box,
    button,
    card,
    error,
    fold,
    link_notes,
    menu,
    slider,
)
from braess_core.web._settings import Settings

from . import lists, map, watch
from .files import DOWNLOADS, OPTIONS, STUDY_FILES

_KEYS = ("example", "net", "grid", "kept", "show", "road", "from", "to", "demand", "tolls", "unit")
_FOLDS = {"tables": "Tables", "files": "Templates", "take-away": "Downloads"}
_TERMS = (
    "Total time adds up the time of every trip. A road's Braess Ratio is the total time with it "
    "over the total time without it, so above 1 it harms. The price of anarchy is the total time "
    "over the least that a planner could reach. A zone is a place that no route passes through. "
    "A saving is robust if it survives other assumptions, such as more or less traffic, and "
    "fragile if it does not."
)


def layout(settings: Settings, keys: Mapping[str, str]) -> Component:
    limits = network_limits(settings)
    given = {
        "keys": {key: keys[key] for key in (*_KEYS, "look") if key in keys},
        "megabytes": limits.megabytes,
        "roads": limits.roads,
        "seconds": settings.network_seconds,
        "scanSeconds": settings.search_seconds,
        "options": OPTIONS,
        "defaults": {name: asdict(row) for name, row in STREET_DEFAULTS.items()},
    }
    side = html.Div([_curve(), *lists.layout()], id="network-side")
    folds = [_watch(), _tables(), _files(settings), _take_away()]
    return html.Div(
        [
            html.H1("Find the harmful roads of any network", className="unseen"),
            html.Div(
                [_result(), map.layout(), _controls(), side],
                id="network",
                **attrs(data_given=json.dumps(given)),
            ),
            html.Div([*folds, _note(_TERMS)], id="more"),
        ]
    )


def _note(text: str = "", name: str | None = None) -> Component:
    return html.P(text, className="note", **({"id": name} if name else {}))  # type: ignore[arg-type]


def _row(*children: Component, **more: str) -> Component:
    return html.Div(children, className="row", **attrs(**more))


def _field(key: str, title: str, wide: bool = False) -> Component:
    named = html.Div(box(key, title), className="named wide" if wide else "named")
    return html.Div([named, error(key)])


def _slid(key: str, title: str, high: float = 200, step: float = 1, value: float = 0) -> Component:
    """A road's sliders count steps, since each road needs a range of its own."""
    control = slider(f"slider-{key}", title, 0, high, step, value)
    return html.Div([html.Div(box(key, title), className="named"), control, error(key)])


def _result() -> Component:
    total = [html.Span("Total time", id="total-title"), html.Strong(id="network-total")]
    facts: list[Component] = [html.Span(id=f"network-{x}") for x in ("ratio", "anarchy", "facts")]
    watch_it = html.A("Watch it", id="to-watch", href="#watch", hidden=True)
    facts.insert(0, button("", action="estimate", id="estimated", hidden=True))
    report = [
        html.Ul(id="report-lines"),
        button("Dismiss", "quiet", action="dismiss"),
    ]
    unsaved = [
        html.P(id="storage-note", className="error", role="alert"),
        button("Download this network", action="download", name="network.json"),
    ]
    return html.Section(
        [
            link_notes(),
            html.Div(total, id="ratio"),
            html.Div([html.P(id="verdict"), html.P([*facts, watch_it], id="facts")], id="summary"),
            html.Div(report, id="report", role="status", hidden=True),
            html.Div(unsaved, id="storage-trouble", hidden=True),
        ],
        id="result",
        className="card",
        **attrs(aria_label="Result"),
    )


@cache
def _example_titles() -> dict[str, str]:
    return {name: examples.load(name).name for name in examples.NAMES}


def _controls() -> Component:
    choices = [button(title, load=name) for name, title in _example_titles().items()]
    choices.append(button("A blank canvas", action="blank"))
    upload = dcc.Upload(
        button("Open or drop files", id="choose-files"),
        id="network-upload",
        multiple=True,
    )
    start = [
        _row(
            button("Find harmful roads", "primary", action="scan", id="find"),
            menu("Examples", choices, "examples"),
        ),
        html.Div([upload, button("Your networks", action="saved")], id="sources"),
    ]
    weights = [
        html.Summary("Weights of tolls and length"),
        _note("Drivers choose routes by time, plus each road's toll and length times these."),
        _field("toll_weight", "Toll weight"),
        _field("length_weight", "Length weight"),
    ]
    whole = [
        html.Legend("All trips"),
        _slid("demand", "Demand, times the trips", 3, 0.01, 1),
        _row(button("Charge the best tolls", toggle="tolls")),
        _note(name="anarchy-note"),
        html.Details(weights, id="weights", hidden=True),
    ]
    selection = html.Div([_nothing(), _road(), _place(), _pair()], id="selection")
    history = [button(text, "quiet", action=text.lower()) for text in ("Undo", "Redo")]
    below = [button(text, "link", action="unfold", fold=key) for key, text in _FOLDS.items()]
    return html.Div(
        [
            html.Div(start, id="start"),
            html.Div([selection, html.Fieldset(whole, id="whole")], id="settings"),
            _row(*history, id="history"),
            html.Div(below, id="below"),
        ],
        id="controls",
    )


def _panel(name: str, *children: Component) -> Component:
    title = html.Legend(id=f"{name}-title")
    return html.Fieldset([title, *children], id=f"{name}-panel", hidden=True)


def _nothing() -> Component:
    unit = _row(button("Times are in minutes", toggle="minutes", id="in-minutes"))
    return _panel("nothing", _note(name="nothing-note"), unit)


def _road() -> Component:
    more = [
        html.Summary("Name, capacity and power"),
        _field("road-name", "Name", wide=True),
        _field("road-capacity", "Capacity"),
        _field("road-power", "Power"),
    ]
    return _panel(
        "road",
        _note(name="road-formula"),
        _slid("road-b", "Time when empty b"),
        _slid("road-a", "Congestion a"),
        _slid("road-toll", "Toll"),
        _row(
            button("Close", action="close", id="close-road"),
            button("Reverse", action="reverse"),
            button("Delete", label="Delete the road", action="delete"),
            button("Select more", action="select-more", id="select-more"),
        ),
        html.Details(more, id="road-more"),
    )


def _place() -> Component:
    return _panel(
        "place",
        _field("place-id", "Name", wide=True),
        _note(name="place-note"),
        _row(
            button("Zone", label="Zone: no route passes through", toggle="zone"),
            button("Delete", label="Delete the place", action="delete"),
        ),
    )


def _pair() -> Component:
    return _panel(
        "pair",
        _slid("pair-trips", "Trips"),
        _row(button("The way back", action="reverse"), button("Remove trips", action="delete")),
    )


def _curve() -> Component:
    ask = button("Work it out", action="curve", id="ask-curve", hidden=True)
    below = html.Div([_note(name="demand-note"), ask], id="demand-notes")
    return card("demand", "Ratio against demand", below=below)


def _watch() -> Component:
    return fold("watch", "Watch it happen: why drivers take the selected road", *watch.layout())


def _tables() -> Component:
    tabs = [button(x.capitalize(), edit=f"table={x}") for x in ("roads", "places", "trips")]
    bar = [
        html.Span(tabs, className="switch"),
        *box("table-filter", "Find"),
        button("Previous", action="previous-rows", id="previous-rows"),
        button("Next", action="next-rows", id="next-rows"),
        html.Span(id="table-range", className="note"),
    ]
    advice = (
        "A road with x trips takes b + a·(x/capacity)^power; capacity and power are 1 if empty. "
        "Type in the last row to add one. Paste cells from a spreadsheet anywhere; a paste with "
        "its header row replaces the roads, the trips or the positions. Arrow keys and Enter move "
        "up and down."
    )
    settings = [_field("network-name", "Title", wide=True)]
    return fold(
        "tables",
        "Tables: roads, places and trips",
        html.Div(bar, id="table-bar"),
        html.Div(html.Table(id="table"), id="table-frame"),
        html.P(id="table-error", className="error", role="alert"),
        _note(advice),
        html.Div(settings, className="columns", id="network-settings"),
    )


def _files(settings: Settings) -> Component:
    text = (
        "Drop files anywhere on this page, together or one after another: roads, trips and, if "
        "you have them, positions. They may be CSV, workbooks, TNTP, GMNS, OMX, JSON, GeoJSON, "
        "GraphML or OpenStreetMap. This server takes up to "
        f"{settings.max_network_roads:,} roads and {settings.max_network_mb} MB. It holds your "
        "network in memory for a while, and saves no copy. Templates whose names start alike "
        "make one network."
    )
    templates = [button(x, action="download", name=x, template="") for x in _sample_names()]
    return fold(
        "files",
        "Bring your own: formats and templates",
        html.P(text),
        html.Div(templates, className="downloads"),
    )


@cache
def _sample_names() -> list[str]:
    return list(samples())


def _take_away() -> Component:
    names = (*DOWNLOADS, *STUDY_FILES)
    files = [button(NETWORK_FORMATS[x].title, action="download", name=x) for x in names]
    return fold(
        "take-away",
        "Take it away: data and Python",
        html.Div(files, className="downloads"),
        html.Pre(id="snippet"),
        button("Copy the Python", action="copy-python"),
    )
