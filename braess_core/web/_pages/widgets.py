"""Controls and cards that the pages share. assets/ gives their data- attributes behaviour."""

import json
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from braess_core._base.errors import InputError

GLOSSARY = {
    "m": "The number of cells across the grid.",
    "n": "The number of cells up the grid.",
    "s, t": "Where every trip starts and ends: the bottom left and top right corners.",
    "u": "The vertex i,j where the chord, the one new road, starts.",
    "v": "The vertex i,j where the chord ends.",
    "a": "How much longer a road takes for each unit of flow on it.",
    "b": "How long a road takes when it is empty.",
    "c": "How much longer the chord takes for each unit of flow on it.",
    "d": "How long the chord takes when it is empty.",
    "q": "Demand: the total flow from s to t.",
    "toll": "A charge on the chord, in units of time. It steers drivers, but adds no time.",
    "BR": "The Braess Ratio: total time with the chord over total time without it.",
    "k": "Level gain: i + j at v, minus i + j at u. A trip by the chord takes k fewer roads.",
    "φ": "Voltage, when roads are resistors of size a and a current q runs from s to t.",
    "V": "The voltage drop from u to v without the chord. Below zero, the chord runs uphill.",
    "R": "The grid's effective resistance between two vertices.",
    "z*": "The flow on the chord at equilibrium.",
    "z̄": "The chord flow at which the first road empties.",
    "Capable": "Said of a chord that causes the paradox for some b, c and d.",
}

_BLANK = {
    "data": [],
    "layout": {
        "xaxis": {"visible": False},
        "yaxis": {"visible": False},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
    },
}


def attrs(**named: str) -> dict[str, Any]:
    """Keywords for data- and aria- attributes, which are not Python names."""
    return {name.replace("_", "-"): value for name, value in named.items()}


def button(
    text: Any, style: str = "", label: str = "", hidden: bool = False, **data: str
) -> Component:
    """`data` says what it does: action="find", or edit="view=after"."""
    named: dict[str, Any] = {f"data-{key}": value for key, value in data.items() if key != "id"}
    if "id" in data:
        named["id"] = data["id"]
    if label:
        named |= {"aria-label": label, "title": label}
    return html.Button(text, type="button", className=style, hidden=hidden, **named)


def menu(title: str, items: list[Component], name: str) -> Component:
    return html.Details([html.Summary(title, id=name), html.Div(items)], className="menu")


def fold(name: str, title: str, *children: Component) -> Component:
    return html.Details([html.Summary(html.H2(title)), *children], id=name, className="card fold")


def box(key: str, title: str, value: str = "", **more: str) -> list[Component]:
    """A label, and the frame in which assets/shared/boxes.js puts a text box with these attributes.

    dcc.Input puts the caret back after a delay, so on a busy page it reorders what is typed.
    """
    given = json.dumps({"id": f"input-{key}", "value": value, **more})
    return [
        html.Label(title, htmlFor=f"input-{key}", title=GLOSSARY.get(key)),
        html.Div(className="dash-input-container", **attrs(data_box=given)),
    ]


def error(key: str) -> Component:
    return html.P(id=f"error-{key}", className="error", role="alert")


def size_boxes(m: str = "", n: str = "") -> list[Component]:
    across = box("m", "Across m", m, inputMode="numeric")
    up = box("n", "Up n", n, inputMode="numeric")
    return [html.Div([*across, *up], className="pair"), error("m"), error("n")]


def link_notes(*sentences: str) -> Component:
    """Where a page says what it could not read in its link. It is hidden while empty."""
    return html.P(" ".join(sentences) or None, id="link-notes", role="alert")


def unread(error: InputError, consequence: str) -> str:
    return f"Part of this link could not be read: {error} {consequence}"


def slider(name: str, label: str, low: float, high: float, step: float, value: float) -> Component:
    control = dcc.Slider(
        low,
        high,
        step,
        value=value,
        id=name,
        marks=None,
        updatemode="drag",
        allow_direct_input=False,
    )
    key = name.removeprefix("slider-")
    return html.Div(control, className="slider", **attrs(data_key=key, data_label=label))


def card(
    name: str,
    title: str,
    *tools: Component,
    below: Any = None,
    zoom: bool = False,
    figure: Component | None = None,
) -> Component:
    """A figure with its heading, downloads and text alternative. Its id is `name`-figure.

    `figure` takes the place of the graph and its text alternative.
    """
    config: Any = {"displayModeBar": zoom, "displaylogo": False, "showSendToCloud": False}
    config |= {"showTips": False, "doubleClick": False}
    if zoom:
        config["modeBarButtons"] = [["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d", "resetScale2d"]]
    saves = [
        button(kind.upper(), "quiet", f"Download {title} as {kind.upper()}", save=kind)
        for kind in ("svg", "png")
    ]
    graph = dcc.Graph(id=f"{name}-figure", figure=_BLANK, config=config, responsive=True)
    alt = html.P(id=f"{name}-figure-alt", className="unseen")
    return html.Section(
        [
            html.Header([html.H2(title), *tools, html.Span(saves, className="saves")]),
            html.Div(
                [graph, alt] if figure is None else figure, className="plot", id=f"{name}-plot"
            ),
            below,
        ],
        id=f"{name}-card",
        className="card",
        **attrs(aria_label=title, data_state="loading"),
    )


def table(header: list[str], rows: list[list[Any]]) -> Component:
    head = html.Thead(html.Tr([html.Th(text, scope="col") for text in header]))
    return html.Table([head, html.Tbody([html.Tr([html.Td(x) for x in row]) for row in rows])])


def progress(name: str, label: str) -> Component:
    return html.Progress(id=name, max="1", value="0", **attrs(aria_label=label))
