"""The page's figures, for notebooks and scripts. None of them needs a server."""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING

from braess_core import network as nw
from braess_core._base.errors import InputError, refuse
from braess_core.grid._solver.response import CURVE_AXES, Response, response
from braess_core.grid._solver.result import Equilibrium
from braess_core.grid._studies.curves import ratio_curve

from ._charts import (
    anarchy as _anarchy,
    bounds as _bounds,
    curves as _curves,
    network_curve as _demand,
)
from ._common import style as _style
from ._grid import canvas as _canvas, flow as _flow, views as _views, voltage as _voltage
from ._network import figure as _drawing, views as _network_views

if TYPE_CHECKING:
    import plotly.graph_objects as go

__all__ = [
    "anarchy_figure",
    "bound_figure",
    "demand_figure",
    "energy_figure",
    "flow_figure",
    "network_figure",
    "potential_figure",
    "ratio_figure",
    "voltage_figure",
]


def flow_figure(result: Equilibrium, view: str = "after", theme: str = "light") -> go.Figure:
    """The grid, with the flow on every road.

    Args:
        result: what `braess_core.solve` returned.
        view: the flow "after" or "before" the chord opens, the "change" between them, a planner's
            "optimum", the "electrical" current that two-way roads would carry, or the main
            "routes" or "routes-before".
        theme: "light" or "dark".
    """
    s = _of_grid(result).scenario
    shown = _views.flow_view(result, _choice("view", view, _views.VIEWS))
    spec = _flow.flow_figure(_canvas.Canvas(s.m, s.n, _theme(theme)), s, shown)
    spec["data"].append(_flow.road_tips(s, shown.flows))
    spec["layout"]["hovermode"] = "closest"
    return _figure(spec)


def voltage_figure(result: Equilibrium, theme: str = "light") -> go.Figure:
    """The voltage heatmap, with u and v marked.

    Args:
        result: what `braess_core.solve` returned.
        theme: "light" or "dark".
    """
    return _figure(_voltage.voltage_figure(_of_grid(result).scenario, _theme(theme), tips=True))


def bound_figure(result: Equilibrium, theme: str = "light") -> go.Figure:
    """Theorem 4.1 against aspect ratio, with this grid and this ratio marked.

    Args:
        result: what `braess_core.solve` returned.
        theme: "light" or "dark".
    """
    return _figure(_bounds.bound_figure(_of_grid(result), _theme(theme)))


def ratio_figure(result: Equilibrium, against: str = "b", theme: str = "light") -> go.Figure:
    """BR − 1 against one coefficient, with the values at which the chord harms shaded.

    Args:
        result: what `braess_core.solve` returned.
        against: "b", "q", "c" or "d". The others stay as they are in the result.
        theme: "light" or "dark".
    """
    ratios = ratio_curve(
        _response(result), result.scenario, _choice("against", against, CURVE_AXES)
    )
    return _figure(_curves.ratio_figure(ratios, result, _theme(theme)))


def energy_figure(result: Equilibrium, theme: str = "light") -> go.Figure:
    """The directed and the electrical energy against the chord's flow.

    Args:
        result: what `braess_core.solve` returned.
        theme: "light" or "dark".
    """
    return _figure(_curves.energy_figure(_response(result), result, _theme(theme)))


def potential_figure(result: Equilibrium, theme: str = "light") -> go.Figure:
    """The Beckmann potential against the chord's flow, with the equilibrium marked.

    Args:
        result: what `braess_core.solve` returned.
        theme: "light" or "dark".
    """
    return _figure(_curves.potential_figure(_response(result), result, _theme(theme)))


def demand_figure(curve: nw.RatioCurve, theme: str = "light") -> go.Figure:
    """The Braess Ratio of a network's roads against demand, with the harmful demands shaded.

    Args:
        curve: what `network.ratio_curve` returned.
        theme: "light" or "dark".
    """
    if not isinstance(curve, nw.RatioCurve):
        raise refuse("curve", "a result of network.ratio_curve", curve)
    return _credited(_demand.labelled_figure(curve, _theme(theme)), curve.network, theme)


def anarchy_figure(curve: nw.AnarchyCurve, theme: str = "light") -> go.Figure:
    """The price of anarchy against demand, with its peak marked.

    Args:
        curve: what `network.anarchy_curve` returned.
        theme: "light" or "dark".
    """
    if not isinstance(curve, nw.AnarchyCurve):
        raise refuse("curve", "a result of network.anarchy_curve", curve)
    return _credited(_anarchy.anarchy_figure(curve, _theme(theme)), curve.network, theme)


def network_figure(
    result: nw.Network | nw.Equilibrium | nw.Optimum | nw.BraessRatio | nw.Scan | nw.ClosureSet,
    view: str = "flow",
    theme: str = "light",
) -> go.Figure:
    """Any road network. Places without a position are laid out by their roads.

    Args:
        result: a network, to draw it bare; an equilibrium or an optimum; a scan, which marks the
            harmful roads; or a Braess Ratio or a set of closures, which shows how flows change
            when its roads close.
        view: for an equilibrium or a scan: "flow", "congestion", "optimum", or the "marginal"
            effect of a little delay on each road.
        theme: "light" or "dark".
    """
    _choice("view", view, ("flow", "congestion", "optimum", "marginal"))
    harmful = {row.road for row in result.harmful} if isinstance(result, nw.Scan) else set()
    match result:
        case nw.Network():
            network, shown = result, None
        case nw.Optimum():
            network, shown = result.network, _network_views.optimum_view(result)
        case (
            nw.BraessRatio(with_roads=present, without_roads=nw.Equilibrium() as absent)
            | nw.ClosureSet(before=present, after=absent)
        ):
            network, shown = absent.network, _network_views.change_view(present.flows, absent.flows)
        case nw.BraessRatio(with_roads=solved) | nw.Scan(equilibrium=solved):
            network, shown = solved.network, _road_view(solved, view)
        case nw.Equilibrium():
            network, shown = result.network, _road_view(result, view)
        case _:
            raise refuse("result", "a network, or a result for one", result)
    return _figure(_drawing.network_figure(network, shown, harmful, _theme(theme)))


def _road_view(result: nw.Equilibrium, view: str) -> _network_views.RoadView:
    if view == "congestion":
        return _network_views.congestion_view(result)
    if view == "optimum":
        return _network_views.optimum_view(nw.optimum(result.network, start=result))
    if view == "marginal":
        return _network_views.marginal_view(nw.marginal_effects(result))
    return _network_views.flow_view(result.flows)


def _of_grid(result: object) -> Equilibrium:
    if not isinstance(result, Equilibrium):
        raise refuse("result", "the Equilibrium of a grid", result)
    return result


def _response(result: Equilibrium) -> Response:
    s = _of_grid(result).scenario
    if s.chord is None:
        raise InputError("u", "u and v must be set: there is no curve without a chord.")
    return response(s.m, s.n, *s.chord)


def _choice(field: str, value: str, allowed: Collection[str]) -> str:
    if value not in allowed:
        raise refuse(field, "one of " + ", ".join(allowed), value)
    return value


def _theme(name: str) -> _style.Theme:
    return _style.THEMES[_choice("theme", name, _style.THEMES)]


def _credited(spec: _style.Spec, network: nw.Network, theme: str) -> go.Figure:
    spec["layout"]["annotations"] += _drawing.notice_labels(network, _theme(theme))
    return _figure(spec)


def _figure(spec: _style.Spec) -> go.Figure:
    import plotly.graph_objects as go  # not above: the command line imports this package too

    return go.Figure(spec).update_layout(template="none")
