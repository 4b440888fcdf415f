"""Figures of one chord's response: the ratio against a coefficient, energy and potential."""

import math

import numpy as np

from braess_core._base.numbers import number_text
from braess_core.figures._common.about import scenario_lines
from braess_core.figures._common.key import Key
from braess_core.figures._common.style import (
    Spec,
    Theme,
    axis,
    curve,
    figure,
    harm_band,
    label,
    legend,
    level_line,
    points,
    present_point,
    translucent,
)
from braess_core.grid._solver.response import Peak, Response
from braess_core.grid._solver.result import Equilibrium
from braess_core.grid._studies.curves import RatioCurve, beckmann_potential, energies

_TICK_GAP = 0.015  # of the axis
_ENERGY_TERMS = (
    "Energy: the least sum of a·x² over the roads, when the chord carries z.",
    "Directed: roads are one-way. Electrical: they are two-way.",
    "A new flow region starts where a road empties, or comes back into use.",
)
_POTENTIAL_TERMS = "Selfish drivers settle at the chord flow z* at which the potential Z is least."

NAMES = {
    "a": "Congestion a",
    "b": "Free-flow time b",
    "c": "Chord congestion c",
    "d": "Chord free-flow time d",
    "q": "Demand q",
}


def ratio_box(ratios: RatioCurve) -> list[float]:
    """Ranges [x0, x1, y0, y1] in which the peak shows, however low it is."""
    x = [float(ratios.values[0]), float(ratios.values[-1])]
    if ratios.peak:
        return [*x, -0.7 * ratios.peak.excess, 1.4 * ratios.peak.excess]
    depth = -float(ratios.excess.min()) or 0.01
    return [*x, -1.1 * depth, 0.25 * depth]


def ratio_figure(ratios: RatioCurve, r: Equilibrium, theme: Theme) -> Spec:
    name, box = ratios.name, ratio_box(ratios)
    shapes = [ratio_point(r, name, box, theme), level_line(0, theme.muted, "solid")]
    shapes += [harm_band(low, min(high, box[1]), theme) for low, high in ratios.windows]
    summary = f"no {name} makes this chord harm"
    note = label(0.5, 1, summary, theme.muted, xref="paper", yref="paper")
    if top := ratios.peak:
        summary = f"peak {number_text(top.excess, 3)} at {name} {_place_text(ratios, top)}"
        x, side = _over_peak(top.value, box[0], box[1])
        note = label(x, top.excess, summary, theme.harms, yshift=15, xanchor=side)
    tip = f"{name} = %{{x:.5g}}<br>BR − 1 = %{{y:.4g}}<extra></extra>"
    return figure(
        theme,
        f"ratio-against-{name}",
        f"The Braess Ratio minus 1 against {name}: {summary}.",
        [curve(ratios.values, ratios.excess, "BR − 1", theme.accent, hovertemplate=tip)],
        _ratio_key(ratios, r, theme),
        scenario_lines(r.scenario),
        xaxis=axis(theme, NAMES[name], range=box[:2], showgrid=False),
        yaxis=axis(theme, "BR − 1", range=box[2:], nticks=5),
        shapes=shapes,
        annotations=[note],
        hovermode="x",
        margin={"l": 62, "r": 14, "t": 8, "b": 38},
    )


def _over_peak(value: float, low: float, high: float) -> tuple[float, str]:
    """A place and an anchor that keep the label within a small card, which it nearly fills."""
    width = high - low
    if value < low + 0.42 * width:
        return max(value - 0.2 * width, low + 0.04 * width), "left"
    if value > high - 0.42 * width:
        return min(value + 0.2 * width, high), "right"
    return value, "center"


def _ratio_key(ratios: RatioCurve, r: Equilibrium, theme: Theme) -> list[Key]:
    name, (x0, x1, y0, y1) = ratios.name, ratio_box(ratios)
    value = getattr(r.scenario, name)
    sides = {"▶": value > x1, "◀": value < x0, "▲": r.excess > y1, "▼": r.excess < y0}
    mark = next((mark for mark, beyond in sides.items() if beyond), "●")
    here = f"{name} = {number_text(value)}, BR − 1 = {number_text(r.excess, 4)}"
    where = "this scenario" if mark == "●" else "this scenario, off the chart"
    key = [
        Key("—", f"BR − 1 as {name} varies", theme.accent),
        Key(mark, f"{where}: {here}", theme.verdict(r.verdict)),
    ]
    if ratios.windows:
        key.append(Key("■", f"{name} at which the chord harms", translucent(theme.harms, 0.25)))
    return key


def _place_text(ratios: RatioCurve, top: Peak) -> str:
    width = ratios.values[-1] - ratios.values[0]
    # A b that is rounded from its worst value leaves the peak in c or d a hair above 0.
    as_high_at_zero = ratios.values[0] == 0 and ratios.excess[0] > 0.9999 * top.excess
    if top.value and as_high_at_zero:
        return "≈ 0"
    # A narrow window far from 0 needs more digits.
    digits = 4 + math.ceil(math.log10(max(top.value / width, 1)))
    return f"= {number_text(top.value, min(digits, 17))}"


def ratio_point(r: Equilibrium, name: str, box: list[float], theme: Theme) -> Spec:
    """The ratio figure's first shape."""
    return present_point(getattr(r.scenario, name), r.excess, box, theme.verdict(r.verdict), theme)


def energy_figure(response: Response, r: Equilibrium, theme: Theme) -> Spec:
    s = r.scenario
    z = np.union1d(np.linspace(0, 1, 101), response.z)
    directed, electrical = energies(response, s, z)
    corners = response.z[1:-1]
    # Ticks that touch would merge into a bar, so a crowd of them is thinned out.
    marked = np.array(_apart(corners.tolist(), _TICK_GAP))
    ticks = "new flow region"
    if len(marked) < len(corners):
        ticks += f" ({len(marked)} of {len(corners)} marked)"
    data = [
        curve(s.q * z, directed, "directed", theme.accent),
        curve(s.q * z, electrical, "electrical", theme.muted, "dash"),
        points(
            s.q * marked,
            energies(response, s, marked)[0],
            ticks,
            {"symbol": "line-ns-open", "size": 9, "color": theme.text},
        ),
    ]
    return figure(
        theme,
        "energy",
        f"Directed energy against chord flow, in {len(corners) + 1} flow regions. It equals the "
        f"electrical energy up to z̄ = {r.z_bar:.4g}, and lies above it after that.",
        data,
        [Key("", text, theme.text) for text in _ENERGY_TERMS],
        xaxis=axis(theme, "Chord flow z"),
        yaxis=axis(theme, "Energy", automargin=True),
        **legend(),
    )


def _apart(values: list[float], gap: float) -> list[float]:
    kept = values[:1]
    for value in values:
        if value - kept[-1] >= gap:
            kept.append(value)
    return kept


def potential_figure(response: Response, r: Equilibrium, theme: Theme) -> Spec:
    s, share = r.scenario, r.chord_flow / r.scenario.q

    z = np.union1d(np.linspace(0, 1, 101), share)
    marker = {"size": 11, "color": theme.verdict(r.verdict)}
    least = f"z* = {r.chord_flow:.5g}"
    return figure(
        theme,
        "beckmann-potential",
        f"The Beckmann potential against chord flow. It is least at the equilibrium, {least}.",
        [
            curve(s.q * z, beckmann_potential(response, s, z), "Z(z)", theme.accent),
            points(
                [r.chord_flow], beckmann_potential(response, s, np.array([share])), least, marker
            ),
        ],
        [Key("", _POTENTIAL_TERMS, theme.text)],
        xaxis=axis(theme, "Chord flow z"),
        yaxis=axis(theme, "Beckmann potential", automargin=True),
        **legend(),
    )
