"""A network as one figure, for notebooks. The page draws its own, to suit the zoom."""

from collections import Counter
from collections.abc import Collection
from html import escape

import numpy as np
from numpy.typing import NDArray

from braess_core._base.numbers import amount_text, counted
from braess_core.figures._common.style import (
    Spec,
    Theme,
    colorbar,
    colorscale,
    curve,
    figure,
    points,
)
from braess_core.network import Network

from .layout import positions, x_stretch
from .views import SHADES, RoadView, colors

_Plane = NDArray[np.complex128]  # points as x + iy

_STEPS = np.linspace(0, 1, 9)
_FEW = 24  # roads, up to which each has its value written beside it
_NAMED = 100  # places, up to which those where trips start or end are named
_WIDTHS = 6


def network_figure(
    network: Network, view: RoadView | None, harmful: Collection[int], theme: Theme
) -> Spec:
    given = positions(network)
    at = given @ np.array([x_stretch(given), 1j])
    lines = _lines(network, at)
    data = [*_roads(network, lines, view, harmful, theme), _tips(network, lines, view, theme)]
    data.append(_places(network, at, theme))
    if view:
        data.append(_key(view, theme))
    sizes = f"{counted(len(network.places), 'place')} and {counted(len(network.roads), 'road')}"
    return figure(
        theme,
        "network",
        f"{escape(network.name) or 'A network'}: {sizes}.",
        data,
        xaxis={"visible": False},
        yaxis={"visible": False, "scaleanchor": "x"},
        margin={"l": 10, "r": 10, "t": 10, "b": 10},
        dragmode="zoom",
        hovermode="closest",
    )


def _lines(network: Network, at: _Plane) -> _Plane:
    """A row of points for each road. Parallel roads fan out, and two-way ones keep right."""
    ends = [(road.start, road.end) for road in network.roads]
    counts, seen = Counter(ends), Counter[tuple[str, str]]()
    bends, paired = [], []
    for start, end in ends:
        paired.append((end, start) in counts)
        bends.append(seen[start, end] - (0 if paired[-1] else (counts[start, end] - 1) / 2))
        seen[start, end] += 1
    first, last = at[network.road_ends.T]
    along = last - first
    lengths = np.abs(along)
    aside = 0.045 * (np.median(lengths) if len(ends) else 0) * np.array(paired)
    right = -1j * along / np.where(lengths > 0, lengths, 1)
    bulge = np.outer(np.array(bends) * lengths, _STEPS * (1 - _STEPS)) + aside[:, None]
    return np.asarray(first[:, None] + np.outer(along, _STEPS) + right[:, None] * bulge)


def _roads(
    network: Network, lines: _Plane, view: RoadView | None, harmful: Collection[int], theme: Theme
) -> list[Spec]:
    """One trace for all the roads of one style."""
    palette = colors(theme, view.palette) if view else []
    widest = 10 if len(lines) <= _FEW else 4
    groups: dict[tuple[float, str, str], list[int]] = {}
    for index, road in enumerate(network.roads):
        share = round(view.widths[index] * _WIDTHS) / _WIDTHS if view else 0.2
        color = palette[view.shades[index]] if view and view.shades[index] >= 0 else theme.muted
        style = (0.5 + widest * share, color, "solid")
        if road.closed:
            style = (1.5, theme.muted, "dash")
        elif index in harmful:
            style = (max(style[0], 3), theme.harms, "solid")
        elif network.connectors[index] and len(lines) > _FEW:
            style = (0.5, theme.muted, "dot")
        groups.setdefault(style, []).append(index)
    traces = []
    for (width, color, dash), roads in sorted(groups.items()):
        path = np.column_stack([lines[roads], np.full(len(roads), complex(np.nan, np.nan))]).ravel()
        line = {"color": color, "width": width, "dash": dash}
        traces.append(curve(path.real, path.imag, "", color, line=line, hovertemplate=None))
        traces[-1]["hoverinfo"] = "skip"
    return traces


def _tips(network: Network, lines: _Plane, view: RoadView | None, theme: Theme) -> Spec:
    """An arrowhead on each road, which also reads it out."""
    values = [amount_text(x) for x in view.values] if view else [""] * len(lines)
    tips = [
        escape(f"Road {index + 1}: {road.name} {road.start} → {road.end}", quote=False)
        + (f"<br>{view.title}: {amount_text(view.values[index], 7)}" if view else "")
        for index, road in enumerate(network.roads)
    ]
    is_few = len(lines) <= _FEW
    marker = {
        "symbol": "triangle-up",
        "angle": 90 - np.degrees(np.angle(lines[:, 6] - lines[:, 4])),
        "size": 15 if is_few else 5,
        "color": theme.text,
        "opacity": int(len(lines) <= 4 * _NAMED),
        "line": {"color": theme.surface, "width": int(is_few)},
    }
    trace = points(lines[:, 5].real, lines[:, 5].imag, "", marker, hoverinfo="text", hovertext=tips)
    if is_few:
        rises = (lines[:, -1] - lines[:, 0]).real * (lines[:, -1] - lines[:, 0]).imag > 0
        sides = np.where(rises, "top left", "top right").tolist()
        trace |= {"mode": "markers+text", "text": values, "textposition": sides}
    return trace


def _places(network: Network, at: _Plane, theme: Theme) -> Spec:
    is_end = np.isin(np.arange(len(at)), network.pair_ends[network.demand > 0])
    is_few = len(network.roads) <= _FEW
    names = [escape(place.id, quote=False) for place in network.places]
    shown = is_few | (is_end & (is_end.sum() <= _NAMED))
    marker = {
        "size": np.where(is_end, 16 if is_few else 7, 16 if is_few else 2),
        "color": [theme.text if end else theme.surface for end in is_end],
        "line": {"color": theme.text, "width": 1.5 if is_few else 0.5},
        "opacity": 1,
    }
    texts = [f"<b>{name}</b>" if show else "" for name, show in zip(names, shown, strict=True)]
    trace = points(at.real, at.imag, "", marker, hoverinfo="text", hovertext=names)
    return trace | {"mode": "markers+text", "text": texts, "textposition": "top center"}


def _key(view: RoadView, theme: Theme) -> Spec:
    ticks = {"tickvals": [0, SHADES // 2, SHADES - 1], "ticktext": list(view.ticks)}
    marker = {
        "color": [0],
        "cmin": 0,
        "cmax": SHADES - 1,
        "colorscale": colorscale(tuple(colors(theme, view.palette))),
        "colorbar": colorbar(theme, view.title, len=0.7, **ticks),
    }
    return points([None], [None], "", marker)
