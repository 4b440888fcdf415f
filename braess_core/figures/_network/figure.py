"""A network as one figure, for notebooks. The page draws its own, to suit the zoom."""

from collections.abc import Collection
from html import escape

from braess_core._base.numbers import amount_text, counted
from braess_core.figures._common.style import Spec, Theme, colorbar, colorscale, figure, points
from braess_core.network import Network
from braess_core.network._model.network import notice

from .drawing import FEW, Stroke, draw
from .views import SHADES, RoadView, colors

_WIDTHS = 6


def network_figure(
    network: Network, view: RoadView | None, harmful: Collection[int], theme: Theme
) -> Spec:
    tips = [
        escape(f"Road {index + 1}: {road.name} {road.start} → {road.end}", quote=False)
        + (f"<br>{view.title}: {amount_text(view.values[index], 7)}" if view else "")
        for index, road in enumerate(network.roads)
    ]
    texts = [amount_text(x) for x in view.values] if view and len(tips) <= FEW else []
    data, notes = draw(network, _strokes(network, view, harmful, theme), theme, texts, tips)
    sizes = f"{counted(len(network.places), 'place')} and {counted(len(network.roads), 'road')}"
    return figure(
        theme,
        "network",
        f"{escape(network.name) or 'A network'}: {sizes}.",
        [*data, _key(view, theme)] if view else data,
        xaxis={"visible": False},
        yaxis={"visible": False, "scaleanchor": "x"},
        annotations=[*notes, *notice_labels(network, theme)],
        margin={"l": 10, "r": 10, "t": 10, "b": 10},
        dragmode="zoom",
        hovermode="closest",
    )


def notice_labels(network: Network, theme: Theme) -> list[Spec]:
    """The map's credit and the mark of estimated trips, for any figure made from this network."""
    corner = {"x": 1, "y": 0, "xref": "paper", "yref": "paper", "xanchor": "right"}
    look = {
        "showarrow": False,
        "font": {"size": 10, "color": theme.muted},
        "bgcolor": theme.surface,
    }
    text = escape(notice(network), quote=False)
    return [{"text": text, "yanchor": "bottom", **corner, **look}] if text else []


def _strokes(
    network: Network, view: RoadView | None, harmful: Collection[int], theme: Theme
) -> list[Stroke]:
    palette = colors(theme, view.palette) if view else []
    is_few, strokes = len(network.roads) <= FEW, []
    for index, road in enumerate(network.roads):
        share = round(view.widths[index] * _WIDTHS) / _WIDTHS if view else 0.2
        color = palette[view.shades[index]] if view and view.shades[index] >= 0 else theme.muted
        stroke = Stroke(0.5 + (7 if is_few else 4) * share, color)
        if road.closed:
            stroke = Stroke(1.5, theme.muted, "dash")
        elif index in harmful:
            stroke = Stroke(max(stroke.width, 3), theme.harms)
        elif network.connectors[index] and not is_few:
            stroke = Stroke(0.5, theme.muted, "dot")
        strokes.append(stroke)
    return strokes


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
