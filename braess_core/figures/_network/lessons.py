"""Learn's networks, in which one road or street, the subject, has the colour of its verdict."""

from collections.abc import Sequence

import numpy as np

from braess_core._base.arrays import Floats
from braess_core._base.numbers import amount_text
from braess_core.figures._common.key import Key, key_text
from braess_core.figures._common.style import Spec, Theme, figure, label
from braess_core.network import Equilibrium, Network, Road

from .drawing import Stroke, draw
from .layout import positions

_WIDTHS = 10


def labelled_figure(result: Equilibrium, subject: int, verdict: str, theme: Theme) -> Spec:
    """A few roads, with each one's flow and time written beside it."""
    network, strokes = result.network, []
    for index, (road, flow) in enumerate(zip(network.roads, result.flows.tolist(), strict=True)):
        color = theme.verdict(verdict) if index == subject else theme.accent
        used = Stroke(1.5 + 4.5 * flow / network.total_trips, color)
        strokes.append(used if flow else Stroke(1.5, theme.muted, "dot" if road.closed else "dash"))
    texts = list(map(_road_text, network.roads, result.flows.tolist(), result.times.tolist()))
    data, notes = draw(network, strokes, theme, texts)
    chosen, names = network.roads[subject], ", ".join(place.id for place in network.places)
    keys = [
        Key("→", "road, wider with more flow", theme.accent),
        Key("→", "the new road", theme.verdict(verdict)),
        Key("- -", "road that nobody takes", theme.muted),
    ]
    alt = (
        f"The places {names}, with {'a closed' if chosen.closed else 'an open'} road "
        f"from {chosen.start} to {chosen.end}. The average trip takes {result.mean_time:.5g}."
    )
    layout = _axes(network, 0)
    layout |= {"annotations": notes, "margin": dict.fromkeys("lrtb", 28)}
    return figure(theme, "small-network", alt, data, keys, **layout)


def town_figure(
    network: Network, flows: Floats, subject: Sequence[int], verdict: str, theme: Theme
) -> Spec:
    """A town at a glance: each street is one line, as wide as its flow in both directions."""
    name, tone = network.roads[subject[0]].name, theme.verdict(verdict)
    reverses = network.road_reverses
    totals = flows + np.where(reverses >= 0, flows[reverses], 0)
    strokes: list[Stroke | None] = []
    for road, (reverse, total) in enumerate(zip(reverses, totals, strict=True)):
        width = 0.6 + 0.6 * float(np.ceil(_WIDTHS * total / totals.max()))
        stroke = Stroke(width, theme.accent) if total else Stroke(1, theme.muted, "dot")
        if road in subject or reverse in subject:
            stroke = Stroke(max(width, 4), tone)
        strokes.append(None if reverse > road else stroke)
    data, notes = draw(network, strokes, theme, directed=False)
    keys = [
        Key("—", name, tone),
        Key("—", "wider with more flow", theme.accent),
        Key("···", "unused", theme.muted),
    ]
    below = {"xref": "paper", "yref": "paper", "yanchor": "top", "name": "key"}
    notes.append(label(0.5, 0, key_text(keys), theme.text, **below))
    keys.append(Key("●", "where trips start or end", theme.text))
    layout = _axes(network, 0.08, scaleanchor="x")
    layout |= {"annotations": notes, "margin": {"l": 8, "r": 8, "t": 8, "b": 26}}
    alt = f"A map of {len(strokes) - strokes.count(None)} streets, with {name} marked."
    return figure(theme, "town", alt, data, keys, **layout)


def _axes(network: Network, spare: float, **vertical: str) -> Spec:
    """Fixed ranges, so that the picture stands still while a slider changes its words."""
    at = positions(network) * (network.x_scale, 1)
    room = spare * np.ptp(at, axis=0)
    across, up = np.column_stack([at.min(axis=0) - room, at.max(axis=0) + room]).tolist()
    hidden = {"visible": False, "fixedrange": True}
    return {"xaxis": hidden | {"range": across}, "yaxis": hidden | {"range": up} | vertical}


def _road_text(road: Road, flow: float, time: float) -> str:
    if road.closed:
        return "closed"
    rule = "x = " if road.a == 1 else f"x/{1 / road.a:g} = " if road.a else ""
    lines = [f"flow {amount_text(flow, 5)}", f"time {rule}{amount_text(time, 5)}"]
    return "<br>".join([*lines, f"toll {road.toll:g}"] if road.toll else lines)
