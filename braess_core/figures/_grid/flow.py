"""The grid with its flows: a backdrop that a slider never changes, and the layers that it does."""

from dataclasses import dataclass

import numpy as np

from braess_core._base.arrays import Floats
from braess_core._base.numbers import number_text, percent_text
from braess_core.figures._common.about import scenario_lines
from braess_core.figures._common.key import Key, key_text
from braess_core.figures._common.style import Spec, figure, label, points
from braess_core.grid._model.lattice import Vertex, road_ends
from braess_core.grid._model.scenario import Scenario
from braess_core.grid._solver.shares import demand_shares
from braess_core.grid._studies.routes import Route

from . import roads, streams
from .canvas import Canvas, axes
from .lens import Lens, lens_marks
from .marks import badges, chord_arrow, end_badges, stroke

_IN_FULL = {  # the page's brief key, for a reader who has not used the lens
    "u that can harm": "a chord from here can slow every trip",
    "v that can harm": "a chord from u to here can slow every trip",
    "harmless u": "a chord can slow every trip from anywhere but here",
    "every u here can harm": "From every vertex in view, some chord can slow every trip",
    "only uphill": "at a higher voltage than u, but harmless",
    "backwards": "the current runs against the road",
}


@dataclass(frozen=True, eq=False)
class FlowView:
    """What to draw. The roads are coloured by `flows`, or by `change` if it is given."""

    name: str
    caption: str
    flows: Floats
    chord_flow: float
    verdict: str
    change: Floats | None = None
    routes: list[Route] | None = None

    @property
    def is_traffic(self) -> bool:
        """Whether it shows a flow that never runs backwards, as streamlines need."""
        return self.change is None and self.name != "electrical"

    def has_bar(self, canvas: Canvas) -> bool:
        """Whether it is drawn in colours that need a colour bar."""
        return self.routes is None and (canvas.arrows or not self.is_traffic)


def flow_figure(
    canvas: Canvas,
    s: Scenario,
    view: FlowView,
    lens: Lens | None = None,
    pick: Vertex | None = None,
) -> Spec:
    theme, layers = canvas.theme, flow_layers(canvas, s, view, pick)
    data: list[Spec] = []
    keys: list[Key] = []
    if view.name == "electrical":
        keys.append(Key("←" if canvas.arrows else "■", "backwards", theme.backward))
    if canvas.arrows:
        i, j = canvas.vertices(np.ones((s.m + 1, s.n + 1), dtype=bool))
        data.append(
            points(i, j, "vertices", {"size": 5 if canvas.roomy else 3, "color": theme.muted})
        )
    lens = lens if pick or view.routes is None else None
    if view.is_traffic and not canvas.arrows:
        data.append(streams.wash(canvas, lens.capable if lens and not lens.inverted else None))
    if lens:
        marks, lens_keys = lens_marks(canvas, lens, tinted=view.is_traffic)
        data += marks
        keys += lens_keys
    if view.routes is None:
        brief = [*_empty_keys(canvas, brief=True), *keys]
        if view.has_bar(canvas):
            signed = view.change is not None
            title = "change in flow, % of demand" if signed else "flow, % of demand"
            data.append(roads.color_key(roads.Scale(canvas, signed), title))
        else:
            # On screen the chord's colour changes with a slider, and the key does not.
            each = f"each line: {percent_text(1 / streams.line_count(canvas))} of trips"
            if s.chord and not pick and view.name != "before":
                each += "; bold ones take the chord"
            brief = [Key("—", each, theme.ramp[2]), *brief]
        layers["annotations"] = [_legend(canvas, view, brief)]

    ends = {"u": pick} if pick else dict(zip("uv", s.chord or (), strict=False))
    corners = {"s": (0, 0), "t": (s.m, s.n)}
    size = 24 if canvas.roomy else 18
    discs = [badges(canvas, corners, size, filled=False), end_badges(canvas, ends, size)]
    data += sorted(discs, key=lambda trace: "line" not in trace)  # leader lines go under s and t
    return figure(
        theme,
        view.name,
        f"The {s.m}×{s.n} grid, from s at the bottom left to t at the top right.",
        data,
        _full_key(canvas, s, view, pick, keys),
        scenario_lines(s),
        **axes(canvas, pad=0.045 if canvas.size > 2 else 0.15, zoomable=True),
        **layers,
        margin=_margin(canvas, view),
        dragmode="zoom",
        hovermode=False,
        modebar={"bgcolor": theme.surface, "color": theme.muted, "activecolor": theme.accent},
    )


def flow_layers(canvas: Canvas, s: Scenario, view: FlowView, pick: Vertex | None = None) -> Spec:
    """The layout keys that depend on the coefficients."""
    theme, shares = canvas.theme, demand_shares(s, view.flows)
    chord, color = None if pick else s.chord, theme.verdict(view.verdict)
    images: list[Spec] = []
    if canvas.arrows or not view.is_traffic:
        scale = roads.Scale(canvas, signed=view.change is not None)
        colored = shares if view.change is None else view.change / s.q
        if view.routes is not None:
            colored = np.zeros_like(shares)
        shapes, images = roads.draw(scale, colored, shares, theme.backward)
    else:
        shapes = roads.dead_blocks(canvas, shares)
        if view.routes is None:
            shapes += streams.draw(canvas, s, view.flows, view.chord_flow, color if chord else None)
        shapes += roads.walls(canvas, shares)
    if chord:
        shapes += chord_arrow(canvas, *chord, color, view.chord_flow / s.q)
    layers = {"shapes": shapes} | ({"images": images} if images else {})
    if view.routes is not None:
        shapes += [_route(canvas, s, route, rank) for rank, route in enumerate(view.routes)]
        layers["annotations"] = [_legend(canvas, view, _route_keys(canvas, s, view.routes))]
    return layers


def road_tips(s: Scenario, flows: Floats) -> Spec:
    """Hover text that travels with the figure, for use without a server."""
    ends = road_ends(s.m, s.n)
    middle = ends.mean(axis=1)
    return points(
        middle[:, 0],
        middle[:, 1],
        "roads",
        {"opacity": 0},
        type="scatter" if len(ends) < 2000 else "scattergl",
        customdata=np.column_stack([ends.reshape(-1, 4), flows, s.a * flows + s.b]),
        hoverinfo=None,
        hovertemplate="(%{customdata[0]}, %{customdata[1]})→(%{customdata[2]}, %{customdata[3]})"
        "<br>flow %{customdata[4]:.6g}, time %{customdata[5]:.6g}<extra></extra>",
    )


def _margin(canvas: Canvas, view: FlowView) -> Spec:
    """Fixed, so that the grid holds still through a zoom, and between the two clicks of a chord."""
    whole = Canvas(canvas.m, canvas.n, canvas.theme)
    one_line = whole.arrows and view.routes is None and view.name != "electrical"
    margin = {"l": 44, "r": 72, "t": 30, "b": 58 if one_line else 72, "autoexpand": False}
    if view.routes is not None:  # no colour bar
        return margin | {"r": 14, "t": 36}
    return margin | ({"l": 40, "r": 14, "t": 76} if canvas.bar_on_top else {})


def _legend(canvas: Canvas, view: FlowView, keys: list[Key]) -> Spec:
    """At the foot of the figure, in the middle."""
    margin = _margin(canvas, view)
    place = {"xref": "paper", "yref": "paper", "yanchor": "bottom", "name": "key"}
    place |= {"xshift": (margin["r"] - margin["l"]) / 2, "yshift": -margin["b"]}
    return label(0.5, 0, key_text(keys), canvas.theme.text, **place)


def _route_keys(canvas: Canvas, s: Scenario, routes: list[Route]) -> list[Key]:
    keys = [
        Key("—", percent_text(route.flow / s.q) + (" by chord" if route.uses_chord else ""), color)
        for route, color in zip(routes, canvas.theme.series, strict=False)
    ]
    return [*keys, Key("", f"each takes {number_text(routes[0].time, 7)}", canvas.theme.text)]


def _full_key(
    canvas: Canvas, s: Scenario, view: FlowView, pick: Vertex | None, rest: list[Key]
) -> list[Key]:
    """Every mark, for a reader who has only the figure."""
    theme, color = canvas.theme, canvas.theme.verdict(view.verdict)
    chord = s.chord and not pick
    if view.routes is not None:
        keys = [Key("", "Routes, by share of trips:", theme.text)]
        keys += _route_keys(canvas, s, view.routes)
        keys.append(Key("→" if canvas.arrows else "■", "roads in use", theme.ramp[0]))
    elif canvas.arrows:
        more = "change" if view.change is not None else "flow"
        keys = [Key("→", f"road, wider with more {more}", theme.ramp[3])]
    elif view.is_traffic:
        each = f"streamline: {percent_text(1 / streams.line_count(canvas))} of trips"
        keys = [Key("—", each, theme.ramp[2])]
        if chord and view.chord_flow:
            keys.append(Key("—", "one that takes the chord", color))
        keys.append(Key("■", "roads in use", theme.ramp[0]))
    else:
        keys = []
    if chord and view.chord_flow:
        keys.append(Key("→", f"chord, with flow {number_text(view.chord_flow, 4)}", color))
    elif chord:
        keys.append(Key("- -", "chord, with no flow", color))
    keys += [*_empty_keys(canvas, brief=False), *map(_in_full, rest)]
    keys.append(Key("○", "s, t: where trips start and end", theme.text))
    if chord:
        keys.append(Key("●", "u, v: the chord's ends", theme.text))
    elif pick:
        keys.append(Key("●", "u: where a chord would start", theme.text))
    return keys


def _empty_keys(canvas: Canvas, brief: bool) -> list[Key]:
    """Unexplained, the grey line would pass for an empty road that runs along it."""
    grey = canvas.theme.muted
    if canvas.arrows:
        return [Key("×", "empty road", grey)]
    block = "empty" if brief else "a block of empty roads"
    return [Key("■", block, grey), Key("—", "crosses empty roads", grey)]


def _in_full(key: Key) -> Key:
    text = key.text
    for brief, full in _IN_FULL.items():
        text = text.replace(brief, full)
    return key._replace(text=text)


def _route(canvas: Canvas, s: Scenario, route: Route, rank: int) -> Spec:
    """Routes are set slightly apart, so that shared roads show them all."""
    shift = (rank - 2) * 0.009 * canvas.span / np.array(canvas.cell) * (1, -1)
    chord = (s.u, s.v) if route.uses_chord else None
    steps = zip((None, *route.vertices), route.vertices, strict=False)
    path = "".join(
        f"{'M' if step[0] is None or step == chord else 'L'}"
        f"{step[1][0] + shift[0]:.2f},{step[1][1] + shift[1]:.2f}"
        for step in steps
    )
    return stroke(path, color=canvas.theme.series[rank], width=3.5)
