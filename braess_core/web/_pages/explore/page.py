"""The Explore page's layout. The frame fills it in, from the link that the script sends."""

from collections.abc import Mapping

from dash import html
from dash.development.base_component import Component

from braess_core.figures._charts.curves import NAMES
from braess_core.figures._grid.views import MAIN_VIEWS, MORE_VIEWS
from braess_core.grid._solver.response import CURVE_AXES
from braess_core.io._formats import FORMATS
from braess_core.io._text.parse import OPENING, write_query
from braess_core.web._callbacks import stores
from braess_core.web._pages import player
from braess_core.web._pages.widgets import (
    GLOSSARY,
    attrs,
    box,
    button,
    card,
    error,
    fold,
    link_notes,
    menu,
    size_boxes,
    slider,
    table,
)
from braess_core.web._settings import Settings

from .presets import PRESET_OPTIONS, PRESETS

_RANGES = {"a": (0.05, 5), "b": (0, 2), "c": (0, 5), "d": (0, 2), "q": (0.05, 5), "toll": (0, 1)}
_LABELS = NAMES | {"toll": "Toll on the chord"}
_KEYS = "Arrows move (Shift: by five). Enter picks. + and − zoom, and 0 shows all."
_QUESTIONS = {
    "uphill": "Is it uphill?",
    "levels": "Does it gain levels?",
    "used": "Is it used?",
    "outcome": "So what happens?",
}


def layout(settings: Settings, keys: Mapping[str, str]) -> Component:
    sweeps = [button(key, label=f"Against {NAMES[key]}", edit=f"sweep={key}") for key in CURVE_AXES]
    side = [
        card("curve", "Ratio against", html.Span(sweeps, className="switch")),
        card("voltage", "Voltage without the chord"),
        card("bound", "Bound on the ratio", below=html.P(id="standing", className="note")),
    ]
    first_screen = [_verdict(), _grid(), _controls(settings), html.Div(side, id="side")]
    return html.Div(
        [
            html.H1("Explore Braess' paradox on a grid", className="unseen"),
            html.Div(first_screen, id="explore"),
            html.Div([_watch(), _why(), _chords(), _expert(), _take_away()], id="more"),
            *stores("watch", "expert", "chords"),
        ]
    )


def _controls(settings: Settings) -> Component:
    presets = [
        button(name, load=write_query(s) + PRESET_OPTIONS.get(name, ""))
        for name, s in PRESETS.items()
        if max(s.m, s.n) <= settings.max_side
    ]
    ends = [*box("u", "From u", placeholder="i,j"), *box("v", "To v", placeholder="i,j")]
    chord_tools = [
        button("Chord on", label="Chord on: switch it off or on", toggle="on"),
        button("Reverse", action="reverse"),
        button("Remove", action="clear"),
    ]
    nearby = button("", "link", hidden=True, action="nearby", id="nearby")
    history = [button(text, "quiet", action=text.lower()) for text in ("Undo", "Redo", "Reset")]
    return html.Div(
        [
            html.Div(
                [
                    button("Find a paradox", "primary", action="find", id="find"),
                    menu("Presets", presets, "presets"),
                ],
                className="row",
                id="start",
            ),
            _group(
                "Grid",
                *size_boxes(),
                html.P(
                    [html.Span(id="census"), " ", nearby],
                    className="note",
                ),
            ),
            _group(
                "Chord: the new road",
                html.Div(ends, className="pair"),
                error("u"),
                error("v"),
                html.Div(chord_tools, className="row"),
            ),
            html.Div(
                [
                    _group("Roads take a·x + b at flow x", *map(_coefficient, "baq")),
                    _group("The chord takes c·x + d", *map(_coefficient, "cd")),
                ],
                id="sliders",
            ),
            html.Div(
                [
                    html.Div(
                        [
                            button("Make this chord worst", action="worst"),
                            button("Pin to compare", action="pin"),
                        ],
                        className="row",
                    ),
                    html.Div(history, className="row"),
                    html.A(
                        "Edit as a network",
                        id="as-network",
                        href=f"{settings.prefix}network?grid=1",
                        **attrs(data_to="network", data_keys="grid=1"),
                    ),
                ],
                id="finish",
            ),
        ],
        id="controls",
    )


def _group(title: str, *children: Component) -> Component:
    return html.Fieldset([html.Legend(title), *children])


def _coefficient(key: str) -> Component:
    control = slider(f"slider-{key}", _LABELS[key], *_RANGES[key], 0.01, getattr(OPENING, key))
    return html.Div(
        [html.Div(box(key, _LABELS[key]), className="named"), control, error(key)],
        id=f"control-{key}",
        **attrs(data_range=str(list(_RANGES[key]))),
    )


def _verdict() -> Component:
    ratio = [html.Span("Braess Ratio", title=GLOSSARY["BR"]), html.Strong(id="braess-ratio")]
    facts = [
        html.Span(id="trip-time"),
        html.Span(id="excess"),
        html.A(id="toll-fact", href="#watch", hidden=True),
        html.A("Why?", href="#why"),
        html.A("Watch it", id="to-watch", href="#watch"),
    ]
    rows = [
        [title, *(html.Span(id=f"{row}-{column}") for column in ("name", "ratio", "time"))]
        for row, title in (("pinned", "Pinned"), ("now", "Now"), ("gap", "Change"))
    ]
    comparison = [
        table(["Which", "Scenario", "Braess Ratio", "Time per trip"], rows),
        html.Div([button("Go to pinned", action="to-pin"), button("Unpin", action="unpin")]),
    ]
    return html.Section(
        [
            link_notes(),
            html.Div(ratio, id="ratio"),
            html.Div([html.P(id="verdict"), html.P(facts, id="facts")], id="summary"),
            html.Div(comparison, id="comparison", hidden=True),
        ],
        id="result",
        className="card",
        **attrs(aria_label="Result"),
    )


def _grid() -> Component:
    main, more = (
        [button(title, edit=f"view={name}") for name, title in views.items()]
        for views in (MAIN_VIEWS, MORE_VIEWS)
    )
    saves = [
        button(f"{kind.upper()} with road values", save=kind, option="values")
        for kind in ("svg", "png")
    ]
    more.append(html.Div(saves, id="with-values"))
    prompt: list[Component | str] = [
        html.Span(id="prompt"),
        " ",
        button("Cancel", "link", action="cancel", id="cancel", hidden=True),
    ]
    notes = [html.P(id="caption"), html.P(prompt, id="advice"), html.P(_KEYS, id="grid-keys")]
    return card(
        "grid",
        "Flow",
        html.Span(main, className="switch"),
        menu("More", more, "more-views"),
        button("Lens", label="Lens: mark the chords that can harm", toggle="lens"),
        below=html.Div(notes, id="grid-notes"),
        zoom=True,
    )


def _why() -> Component:
    steps = [
        html.Li([html.H3(text), html.Strong(id=f"why-{key}"), html.P(id=f"why-{key}-reason")])
        for key, text in _QUESTIONS.items()
    ]
    return html.Section(
        [html.H2("Why"), html.Ol(steps), html.P(id="window", className="note")],
        id="why",
        className="card",
    )


def _watch() -> Component:
    tools = [button("Cure it with a toll", action="cure"), button("No toll", action="no-toll")]
    words = [html.P(id="toll-note"), html.P(GLOSSARY["toll"], className="note")]
    toll = [_coefficient("toll"), html.Div(tools, className="row"), html.Div(words)]
    title = "Watch it happen, and cure it with a toll"
    return fold("watch", title, player.layout(), html.Div(toll, id="toll"))


def _chords() -> Component:
    download = html.A("Download them all (CSV)", **attrs(data_export="chords.csv"))
    return fold(
        "chords",
        "Harmful chords of this grid",
        html.P(id="chords-note", className="note"),
        html.Ol(id="chords-list"),
        html.Div(download, id="chords-download", className="downloads", hidden=True),
    )


def _expert() -> Component:
    figures = [card("energy", "Directed energy"), card("potential", "Beckmann potential")]
    tables = html.Div(id="expert-tables", className="columns")
    return fold(
        "expert",
        "For experts: energy, bounds and the certificate",
        html.Div(figures, className="columns"),
        tables,
    )


def _take_away() -> Component:
    links = [
        html.A(
            form.title,
            id=f"export-{name.partition('.')[0]}",
            **attrs(data_export=name),
        )
        for name, form in FORMATS.items()
    ]
    return fold(
        "take-away",
        "Take it away: data and Python",
        html.Div(links, className="downloads"),
        html.Pre(id="snippet"),
        button("Copy the Python", action="copy-python"),
    )
