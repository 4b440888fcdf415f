"""The grid laid out for a file. assets/shared/sheet.js puts the words and the key round it."""

from dataclasses import replace

from braess_core._base.errors import InputError
from braess_core.figures._common.style import Spec, Theme
from braess_core.grid._model.lattice import Vertex
from braess_core.grid._model.scenario import Scenario

from .canvas import Canvas
from .flow import FlowView, flow_figure
from .lens import Lens
from .marks import badges, end_badges
from .values import MOST_CELLS, PITCH, road_values
from .voltage import voltage_figure

_ROOM = 640, 560
_ZOOM_SPARE = 0.45  # of a cell


def voltage_file(s: Scenario, theme: Theme) -> Spec:
    """With s and t, for which the page's small map has no room."""
    figure, canvas = voltage_figure(s, theme), Canvas(s.m, s.n, theme, room=_ROOM)
    ends = dict(zip("uv", s.chord or (), strict=False))
    corners = badges(canvas, {"s": (0, 0), "t": (s.m, s.n)}, 18, filled=False)
    figure["data"][2:] = corners, end_badges(canvas, ends, 18)
    layout = figure["layout"]
    layout["meta"]["key"].append(["○", "s, t: where the current enters and leaves", theme.text])
    for side in ("xaxis", "yaxis"):
        layout[side]["ticklabelstandoff"] = 10  # clear of a disc on the edge
    layout["coloraxis"]["colorbar"]["xpad"] = 14
    layout["margin"] |= {"l": 54, "r": 96, "t": 12, "b": 46}
    return figure


def flow_file(
    canvas: Canvas,
    s: Scenario,
    view: FlowView,
    lens: Lens | None = None,
    pick: Vertex | None = None,
    values: bool = False,
) -> Spec:
    """What is in view, with a number on every road if `values`."""
    room = _ROOM
    if values:
        if canvas.span > MOST_CELLS:
            raise InputError("zoom", f"Road values need at most {MOST_CELLS} cells a side in view.")
        width, height = (round(PITCH * (x + 0.09 * canvas.span + 0.5)) for x in canvas.extent)
        room = max(room[0], width), max(room[1], height)
    canvas = replace(canvas, narrow=False, room=room)
    figure = flow_figure(canvas, s, view, lens, pick)
    layout = figure["layout"]
    layout["meta"]["room"] = room
    layout["margin"] |= {"t": 10, "b": 44, "r": 96 if view.has_bar(canvas) else 24}
    if canvas.zoom:
        i0, i1, j0, j1 = canvas.box
        layout["xaxis"]["range"] = [i0 - _ZOOM_SPARE, i1 + _ZOOM_SPARE]
        layout["yaxis"]["range"] = [j0 - _ZOOM_SPARE, j1 + _ZOOM_SPARE]
    if values:
        changes = view.change is not None
        figure["data"] += road_values(
            canvas, view.flows if view.change is None else view.change, s.q
        )
        meaning = "change in flow" if changes else "flow"
        layout["xaxis"]["range"][1] += 0.4  # for the numbers beside the last column
        i0, i1, j0, j1 = canvas.box
        layout["xaxis"]["tickvals"] = list(range(i0, i1 + 1))
        layout["yaxis"]["tickvals"] = list(range(j0, j1 + 1))
        layout["meta"]["key"].insert(0, ["", f"Numbers: each road's {meaning}", canvas.theme.text])
        layout["meta"]["name"] += "-values"
    return figure
