"""The lists beside the map. assets/network/panels/ fills them in."""

from dash import html
from dash.development.base_component import Component

from braess_core.web._pages.widgets import attrs, box, button, error

_TABS = {"scan": "Closures", "set": "Best set", "new": "New roads"}
_STUDY = {"report.html": "Report", "streets.csv": "Table", "streets.geojson": "GeoJSON"}
_WAYS = {"two_way": "Close both ways", "road": "Close one way", "street": "Close streets"}


def layout() -> list[Component]:
    return [
        _card("routes", "Routes", *_listed("routes", "Route", "Trips", "Time")),
        _findings(),
        _gains(),
        _card("seen", "Roads in view", *_listed("seen", "Road", "Value"), hidden=True),
    ]


def _card(name: str, title: str, *children: Component, hidden: bool = False) -> Component:
    return html.Section(
        [html.H2(title, id=f"{name}-heading"), *children],
        id=f"{name}-card",
        className="card listing",
        hidden=hidden,
        **attrs(aria_label=title),
    )


def _note(name: str) -> Component:
    return html.P(id=name, className="note")


def _table(name: str, *header: str) -> Component:
    head = html.Thead(html.Tr([html.Th(text, scope="col") for text in header]), id=f"{name}-head")
    return html.Table([head, html.Tbody(id=f"{name}-rows")])


def _listed(name: str, *header: str) -> list[Component]:
    return [_note(f"{name}-note"), html.Div(_table(name, *header), className="rows")]


def _bar(name: str, label: str) -> Component:
    return html.Progress(id=f"{name}-progress", max="1", hidden=True, **attrs(aria_label=label))


def _findings() -> Component:
    tabs = [button(text, edit=f"list={key}") for key, text in _TABS.items()]
    ways = [html.Option(text, value=key) for key, text in _WAYS.items()]
    by = html.Select(ways, id="scan-by", **attrs(aria_label="What a closure shuts"))
    # On a phone, the button that began the study is far from its findings.
    pause = button("Pause", action="scan", id="scan-pause", hidden=True)
    closures = [
        html.Div([_bar("scan", "Closures tried and tested"), pause], className="foot-row"),
        *_listed("scan", "Road", "Closing saves", "Share"),
        html.Div([_links("scan", "download", _STUDY), by], id="scan-foot", className="foot-row"),
    ]
    best = [
        _bar("set", "Time spent"),
        *_listed("set", "Close together", "Saves"),
        _foot("set", "best-closures", button("Close them all", action="close-set", id="close-set")),
    ]
    longest = html.Div(box("longest", "Longest", placeholder="auto"), className="named")
    new = [
        _bar("new", "Time spent"),
        *_listed("new", "New road", "Saves"),
        error("longest"),
        _foot("new", "proposals", longest),
    ]
    panes = [
        html.Div(children, id=f"{name}-pane", className="pane", hidden=name != "scan")
        for name, children in zip(_TABS, (closures, best, new), strict=True)
    ]
    plan = [html.Span(id="plan-note"), button("Compare with the start", "link", action="plan")]
    return _card(
        "scan",
        "Harmful roads",
        html.Div(tabs, id="scan-tabs", className="switch", hidden=True),
        *panes,
        html.P(plan, id="plan", hidden=True),
    )


def _links(name: str, action: str, files: dict[str, str]) -> Component:
    links = [button(text, "link", action=action, name=file) for file, text in files.items()]
    return html.Div(links, id=f"{name}-files", className="files", hidden=True)


def _foot(name: str, stem: str, control: Component) -> Component:
    files = _links(name, "save-search", {f"{stem}.csv": "Table", f"{stem}.geojson": "GeoJSON"})
    search = button("Search", action="search", list=name, id=f"{name}-search")
    return html.Div([search, control, files], className="foot-row")


def _gains() -> Component:
    files = {"who-pays.csv": "All pairs", "traffic.csv": "Streets", "traffic.geojson": "GeoJSON"}
    body = [
        _note("gains-note"),
        _note("gains-streets"),
        html.Div(_table("gains", "Pair", "Trips", "Each trip"), className="rows"),
        _links("gains", "download", files),
    ]
    return _card("gains", "Who gains if it closes", *body)
