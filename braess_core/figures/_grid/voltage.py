"""The voltage heatmap."""

import numpy as np

from braess_core.figures._common.about import scenario_lines
from braess_core.figures._common.key import Key
from braess_core.figures._common.style import Spec, Theme, colorbar, colorscale, figure
from braess_core.grid._model.scenario import Scenario
from braess_core.grid._solver.electrical import corner_resistance, voltages

from .canvas import Canvas, axes
from .marks import end_badges

_CONTOUR_POINTS = 51  # a side; tracing every vertex of a large grid is slow and looks the same


def voltage_figure(s: Scenario, theme: Theme, tips: bool = False) -> Spec:
    """The colours show φ at a = q = 1, so a change of a or q only relabels the colour bar."""
    unit_voltages = voltages(s.m, s.n)
    canvas, top = Canvas(s.m, s.n, theme), float(unit_voltages[0, 0])
    heat: Spec = {"type": "heatmap", "coloraxis": "coloraxis", "hoverinfo": "skip"}
    heat["z"] = unit_voltages.T.astype(np.float32)
    if tips:
        heat |= {
            "customdata": s.a * s.q * unit_voltages.T,
            "hoverinfo": None,
            "hovertemplate": "(%{x}, %{y}): voltage %{customdata:.6g}<extra></extra>",
        }
    i, j = (
        np.unique(np.linspace(0, side, _CONTOUR_POINTS).round().astype(int)) for side in (s.m, s.n)
    )
    step = top / min(s.m + s.n, 8)
    contours = {
        "type": "contour",
        "x": i,
        "y": j,
        "z": unit_voltages[np.ix_(i, j)].T.astype(np.float32),
        "contours": {"coloring": "none", "start": step - top, "end": top, "size": step},
        "line": {"color": theme.text, "width": 0.7},
        "opacity": 0.55,
        "hoverinfo": "skip",
        "showlegend": False,
    }
    bar = colorbar(theme, "voltage φ", tickvals=[-top, 0, top], ticktext=voltage_ticks(s))
    key = [
        Key("■", "voltage at a vertex, if roads are resistors a with a current q", theme.ramp[2]),
        Key("—", "equal voltage", theme.muted),
    ]
    if s.chord:
        key.append(Key("●", "u, v: the chord's ends", theme.text))
    return figure(
        theme,
        "voltage",
        "Voltage of the grid without the chord, with contours. It falls along every road, from "
        "its highest at s, bottom left, to its lowest at t, top right.",
        [heat, contours, chord_marks(s, theme)],
        key,
        scenario_lines(s),
        **axes(canvas, pad=0),
        coloraxis={
            "colorscale": colorscale(theme.diverging),
            "cmin": -top,
            "cmax": top,
            "colorbar": bar,
        },
        margin={"l": 44, "r": 84, "t": 10, "b": 36},
        hovermode="closest" if tips else False,
    )


def chord_marks(s: Scenario, theme: Theme) -> Spec:
    """The figure's third trace."""
    ends = dict(zip("uv", s.chord or (), strict=False))
    return end_badges(Canvas(s.m, s.n, theme), ends, 17, thumbnail=True)


def voltage_ticks(s: Scenario) -> list[str]:
    text = f"{s.a * s.q * corner_resistance(s.m, s.n) / 2:.3g}"
    return [f"−{text}", "0", text]
