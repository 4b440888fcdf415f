"""A network of a few straight roads, with each one's flow and time written beside it."""

import numpy as np

from braess_core._base.arrays import Floats
from braess_core._base.numbers import amount_text
from braess_core.figures._common.key import Key
from braess_core.figures._common.style import Spec, Theme, curve, figure, label, points
from braess_core.network import Equilibrium, Road

from .layout import positions

_CLEAR_PX = 23  # between an arrow and the middle of a place


def labelled_figure(result: Equilibrium, subject: int, verdict: str, theme: Theme) -> Spec:
    """The road `subject` has the colour of `verdict`. Roads that nobody takes are dashed."""
    network, at = result.network, positions(result.network)
    data, notes = [], []
    for index, road in enumerate(network.roads):
        start, end = at[network.road_ends[index]]
        flow, middle = float(result.flows[index]), (start + end) / 2
        color = theme.verdict(verdict) if index == subject else theme.accent
        if flow:
            notes.append(_arrow(start, end, 1.5 + 4.5 * flow / network.total_trips, color))
        else:
            x, y = np.column_stack([start, end]).tolist()
            dashes = curve(x, y, "", theme.muted, "dot" if road.closed else "dash")
            data.append(dashes | {"hovertemplate": None, "hoverinfo": "skip"})
            if not road.closed:  # Plotly's arrows have no dashes, so this is only the tip
                tip = _arrow(start + 0.7 * (end - start), end, 2, theme.muted)
                notes.append(tip | {"startstandoff": 0})
        # Outwards from the middle of the picture, or else to the right.
        dx, dy = np.sign(middle - at.mean(axis=0)).astype(int).tolist()
        side = {"xanchor": "right" if dx < 0 else "left", "xshift": 8 * (not dx), "yshift": 4 * dy}
        side |= {"yanchor": ("top", "middle", "bottom")[dy + 1]}
        text = _road_text(road, flow, float(result.times[index]))
        notes.append(label(middle[0], middle[1], text, theme.text, **side))
    disc = {"size": 40, "color": theme.surface, "line": {"color": theme.text, "width": 1.5}}
    names = [place.id for place in network.places]
    x, y = at.T.tolist()
    data.append(points(x, y, "places", disc, mode="markers+text", text=names, cliponaxis=False))
    chosen, hidden = network.roads[subject], {"visible": False, "fixedrange": True}
    low, high = at.min(axis=0).tolist(), at.max(axis=0).tolist()
    keys = [
        Key("→", "road, wider with more flow", theme.accent),
        Key("→", "the new road", theme.verdict(verdict)),
        Key("- -", "road that nobody takes", theme.muted),
    ]
    return figure(
        theme,
        "small-network",
        f"The places {', '.join(names)}, with {'a closed' if chosen.closed else 'an open'} road "
        f"from {chosen.start} to {chosen.end}. The average trip takes {result.mean_time:.5g}.",
        data,
        keys,
        xaxis=hidden | {"range": [low[0], high[0]]},
        yaxis=hidden | {"range": [low[1], high[1]]},
        annotations=notes,
        margin=dict.fromkeys("lrtb", 28),
    )


def _arrow(start: Floats, end: Floats, width: float, color: str) -> Spec:
    (x0, y0), (x1, y1) = start.tolist(), end.tolist()
    line = {"x": x1, "y": y1, "ax": x0, "ay": y0, "axref": "x", "ayref": "y", "text": ""}
    head = {"arrowhead": 2, "arrowsize": 0.5 + 1.2 / width, "arrowwidth": width}
    return line | head | {"arrowcolor": color, "standoff": _CLEAR_PX, "startstandoff": _CLEAR_PX}


def _road_text(road: Road, flow: float, time: float) -> str:
    if road.closed:
        return "closed"
    rule = "x = " if road.a == 1 else f"x/{1 / road.a:g} = " if road.a else ""
    lines = [f"flow {amount_text(flow, 5)}", f"time {rule}{amount_text(time, 5)}"]
    return "<br>".join([*lines, f"toll {road.toll:g}"] if road.toll else lines)
