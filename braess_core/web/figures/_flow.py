"""The grid with its flows: a backdrop that a slider never changes, and the layers that it does."""

from dataclasses import dataclass

import numpy as np

from ..._grid import Floats, Mask, Vertex, road_ends
from ..._routes import Route
from ..._scenario import Scenario
from . import _roads as roads
from ._canvas import Canvas, axes, badges, chord_arrow, picture, rgba
from ._style import Spec, curve, figure, legend, points

_NARROW_MARGIN = {"l": 40, "r": 6, "t": 66, "b": 58}  # the colour bar goes on top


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


@dataclass(frozen=True, eq=False)
class Lens:
    """Vertices to mark: where capable chords start or, from a picked u, where they end."""

    capable: Mask
    uphill: Mask | None = None


def flow_figure(
    canvas: Canvas,
    s: Scenario,
    view: FlowView,
    lens: Lens | None = None,
    pick: Vertex | None = None,
) -> Spec:
    theme = canvas.theme
    data = _keys(canvas, view)
    if canvas.arrows:
        i, j = _vertices(canvas, np.ones((s.m + 1, s.n + 1), dtype=bool))
        dot = {"size": 5 if canvas.roomy else 3, "color": theme.muted}
        data.append(points(i, j, "vertices", dot, showlegend=False))
    layers = flow_layers(canvas, s, view, pick)
    if lens:
        marks, tints = _lens(canvas, lens)
        data += marks
        layers["images"] = layers.get("images", []) + tints
    ends = {"u": pick} if pick else dict(zip("uv", s.chord or (), strict=False))
    corners = {"s": (0, 0), "t": (s.m, s.n)}
    shared = {name: place for name, place in corners.items() if place in ends.values()}
    size = 24 if canvas.roomy else 18
    data += [badges(canvas, corners, size, filled=False), badges(canvas, shared | ends, size, True)]
    return figure(
        theme,
        view.name,
        f"The {s.m}×{s.n} grid, from s at the bottom left to t at the top right.",
        data,
        **axes(canvas, pad=0.045 if canvas.size > 2 else 0.15, zoomable=True),
        **legend(y=0, yref="container", itemclick=False, itemdoubleclick=False),
        **layers,
        margin=_NARROW_MARGIN if canvas.narrow else {"l": 44, "r": 66, "t": 26, "b": 64},
        dragmode="zoom",
        hovermode=False,
        modebar={"bgcolor": theme.surface, "color": theme.muted, "activecolor": theme.accent},
        uirevision=f"{s.m}x{s.n}",
    )


def flow_layers(canvas: Canvas, s: Scenario, view: FlowView, pick: Vertex | None = None) -> Spec:
    """The layout keys that depend on the coefficients. The roads' raster is the first image."""
    theme, shares = canvas.theme, view.flows / s.q
    scale = roads.Scale(canvas, signed=view.change is not None)
    colored = shares if view.change is None else view.change / s.q
    if view.routes is not None:
        colored = np.zeros_like(shares)
    shapes, images = roads.draw(scale, colored, shares, theme.harms)
    if s.chord and not pick:
        shapes += chord_arrow(canvas, *s.chord, theme.verdict(view.verdict), view.chord_flow / s.q)
    for rank, route in enumerate(view.routes or []):
        shapes.append(_route(canvas, s, route, rank))
    return {"shapes": shapes} | ({"images": images} if images else {})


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
        showlegend=False,
    )


def _keys(canvas: Canvas, view: FlowView) -> list[Spec]:
    theme = canvas.theme
    symbol = "x-thin-open" if canvas.arrows else "square"
    keys = [points([None], [None], "empty road", {"symbol": symbol, "color": theme.muted})]
    if view.name == "electrical":
        keys.append(curve([None], [None], "driven backwards", theme.harms))
    if view.routes is None:
        signed = view.change is not None
        title = "change in flow, % of demand" if signed else "flow, % of demand"
        keys.append(roads.color_key(roads.Scale(canvas, signed), title))
    return keys


def _vertices(canvas: Canvas, mask: Mask) -> tuple[list[int], list[int]]:
    i, j = (np.argwhere(canvas.crop(mask)) + canvas.box[::2]).T.tolist()
    return i, j


def _lens(canvas: Canvas, lens: Lens) -> tuple[list[Spec], list[Spec]]:
    """Traces and images: rings on a small grid, outlined tints on a large one."""
    theme = canvas.theme
    groups = [("u that can harm", lens.capable, theme.harms, "circle-open")]
    if lens.uphill is not None:
        groups = [
            ("v that can harm", lens.capable, theme.harms, "circle-open"),
            ("uphill, but gains no level", lens.uphill, theme.muted, "square-open"),
        ]
    traces, images = [], []
    for name, mask, color, symbol in groups:
        if not canvas.crop(mask).any():
            continue
        if canvas.arrows:
            size = (10 if canvas.roomy else 5) + 5 * (mask is lens.capable)
            line = {"width": 2 if mask is lens.capable else 1}
            ring = {"symbol": symbol, "size": size, "color": color, "line": line}
            traces.append(points(*_vertices(canvas, mask), name, ring, cliponaxis=False))
        else:
            traces.append(_outline(canvas, mask, name, color))
            tint = bytes(4) + rgba(color, 22 if lens.uphill is None else 100)
            images.append(picture(canvas, canvas.crop(mask).astype(np.uint8), tint, spare=0.5))
    return traces, images


def _outline(canvas: Canvas, mask: Mask, name: str, color: str) -> Spec:
    padded = np.pad(canvas.crop(mask), 1)
    strokes = []
    for step in np.eye(2):
        middle = np.argwhere(np.diff(padded, axis=int(step[1]))) + step / 2 - 1 + canvas.box[::2]
        strokes.append(
            np.stack([middle - step[::-1] / 2, middle + step[::-1] / 2, middle * np.nan], 1)
        )
    x, y = np.concatenate(strokes).reshape(-1, 2).T
    line = {"color": color, "width": 0.8}
    return curve(x, y, f"tinted: {name}", color, line=line, hovertemplate=None, hoverinfo="skip")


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
    via = " by chord" if route.uses_chord else ""
    return {
        "type": "path",
        "path": path,
        "layer": "between",
        "line": {"color": canvas.theme.series[rank], "width": 3.5},
        "showlegend": True,
        "name": f"{100 * route.flow / s.q:.3g}%{via}, time {route.time:.6g}",
    }
