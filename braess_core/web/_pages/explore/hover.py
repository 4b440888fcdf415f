"""Exact values under the pointer. Asking for them keeps them out of every slider move."""

from typing import Literal

from pydantic import FiniteFloat

from braess_core._base.arrays import Floats
from braess_core._base.numbers import number_text
from braess_core.figures._grid.canvas import Canvas
from braess_core.figures._grid.flow import FlowView
from braess_core.figures._grid.marks import on_chord
from braess_core.figures._grid.views import flow_view
from braess_core.grid._model.lattice import Vertex, split
from braess_core.grid._model.scenario import Scenario
from braess_core.grid._solver.electrical import voltages
from braess_core.grid._solver.result import Equilibrium
from braess_core.grid._solver.shares import EMPTY, demand_shares
from braess_core.io._grid.link import State, read_link
from braess_core.web._lanes import Reply
from braess_core.web._services import Services

from .frame import LinkRequest, canvas_of

_VERTEX_REACH = 0.25  # of a cell
_ROUNDING = 1e-13  # of the demand


class HoverRequest(LinkRequest):
    figure: Literal["grid", "voltage"]
    x: FiniteFloat
    y: FiniteFloat


def hover(services: Services, request: HoverRequest) -> Reply:
    state = read_link(request.link, services.settings.max_side)
    s = state.solved
    if request.figure == "voltage":
        return Reply(data={"tip": vertex_tip(s, request.x, request.y)})
    canvas = canvas_of(request, state)
    return Reply(data={"tip": grid_tip(state, services.solve(s), canvas, request.x, request.y)})


def grid_tip(state: State, r: Equilibrium, canvas: Canvas, x: float, y: float) -> str:
    """What is drawn on top at (x, y): the chord, or else the nearest vertex or road."""
    s = r.scenario
    # While a u waits for its v, the old chord is not drawn.
    if s.chord and not state.pick and on_chord(canvas, *s.chord, x, y):
        return _chord_tip(s, flow_view(r, state.view))
    x, y = _on_grid(s, x, y)
    i, j = round(x), round(y)
    if max(abs(x - i), abs(y - j)) < _VERTEX_REACH:
        return vertex_tip(s, i, j)
    view = flow_view(r, state.view)
    if abs(y - j) > abs(x - i):
        return _road_tip(s, view, (i, int(y)), (i, int(y) + 1))
    return _road_tip(s, view, (int(x), j), (int(x) + 1, j))


def vertex_tip(s: Scenario, x: float, y: float) -> str:
    i, j = map(round, _on_grid(s, x, y))
    unit = round(float(voltages(s.m, s.n)[i, j]), 12) + 0.0
    return f"Vertex ({i}, {j})\nvoltage {number_text(s.a * s.q * unit, 6)}, level {i + j}"


def _on_grid(s: Scenario, x: float, y: float) -> tuple[float, float]:
    return min(max(x, 0), s.m), min(max(y, 0), s.n)


def _chord_tip(s: Scenario, view: FlowView) -> str:
    if view.name in ("before", "routes-before"):
        return f"Chord {s.u}→{s.v}\nnot built yet in this view"
    flow, time = (number_text(x, 6) for x in (view.chord_flow, s.c * view.chord_flow + s.d))
    toll = f", toll {number_text(s.toll, 6)}" if s.toll else ""
    return f"Chord {s.u}→{s.v}\nflow {flow}, time {time}{toll}"


def _road_tip(s: Scenario, view: FlowView, tail: Vertex, head: Vertex) -> str:
    def value(on_roads: Floats) -> float:
        right, up = split(s.m, s.n, on_roads)
        exact = float((right if head[0] > tail[0] else up)[tail])
        return exact if abs(exact) > _ROUNDING * s.q else 0.0

    flow = value(view.flows)
    amount = number_text(flow, 6)
    if flow == 0 and value(demand_shares(s, view.flows) * s.q) > EMPTY * s.q:
        amount = "too small to measure"
    tip = f"Road {tail}→{head}\nflow {amount}, time {number_text(s.a * flow + s.b, 6)}"
    if view.change is not None:
        tip += f"\nchange {number_text(value(view.change), 6)}"
    return tip
