"""How the worst case, and the bounds on it, change as grids grow."""

from bisect import bisect_left
from collections.abc import Mapping
from math import log10
from typing import Any

import numpy as np

from braess_core._base.numbers import ratio_text
from braess_core.figures._common.about import RATIO_MEANING
from braess_core.figures._common.style import Spec, Theme, axis, curve, figure, label, legend
from braess_core.grid._studies.bounds import (
    large_grid_excess,
    size_bound,
    supremum,
    theorem_bound,
    thin_grid_excess,
)
from braess_core.grid.worst._search import WorstCase

_LONG_SIDES = sorted({round(side) for side in np.geomspace(3, 10**6, 90)})
_SIDE_TICKS = {
    3: "3",
    10: "10",
    100: "100",
    1000: "1,000",
    10**4: "10⁴",
    10**5: "10⁵",
    10**6: "10⁶",
}
_PERCENT_TICKS = {x: f"{x}%" for x in (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50)}


def size_figure(cases: list[WorstCase], theme: Theme) -> Spec:
    """Each curve is the most over all shapes with that long side. Both axes are logarithmic."""
    sides, ceiling, known = _LONG_SIDES, float(supremum().ratio - 1), _worst_by_side(cases)
    paper = [theorem_bound(1.0, side) - 1 for side in sides]
    ours = [_loosest_size_bound(side) - 1 for side in sides]
    alt = (
        f"As grids grow, the paper's bound rises towards 33%, and ours falls from {ours[0]:.0%} to "
        f"{ours[-1]:.1%} at a long side of a million. No grid is above {ceiling:.3%}, which 3×6 "
        f"reaches. The true worst falls to {known[-1].excess:.2%} at long side {known[-1].n}."
    )
    lines = [
        ("The paper's bound (Theorem 4.1)", paper, theme.muted, "dash"),
        ("Our bound, which falls with size", ours, theme.accent, "solid"),
        (f"The ceiling: {ratio_text(ceiling)}", [ceiling] * len(sides), theme.text, "dot"),
    ]
    data, notes = [], []
    for name, excesses, color, dash in lines:
        tip = f"{name}<br>long side %{{x:,}}: %{{y:.3g}}%<extra></extra>"
        data.append(curve(sides, [100 * x for x in excesses], name, color, dash, hovertemplate=tip))
        # A falling curve is named above its left part, where the words cannot cross it.
        at, anchor = (bisect_left(sides, 20), "left") if excesses is ours else (-1, "right")
        notes.append(_name(sides[at], excesses[at], name, color, anchor, "bottom"))
    data.append(_series(known, "The true worst case", theme.harms))
    last = known[-1]
    notes.append(_name(last.n * 1.25, last.excess, "The true worst case", theme.harms, "left"))
    scale = "Slowdown is BR − 1. Each curve is the most over all grids with that long side."
    return figure(
        theme,
        "bounds-by-size",
        alt,
        data,
        about=[RATIO_MEANING, scale, alt],
        xaxis=_log_axis(theme, "Long side of the grid", _SIDE_TICKS, 2.6, 1.05e6),
        yaxis=_log_axis(theme, "Slowdown of every trip", _PERCENT_TICKS, 0.09, 60),
        annotations=notes,
        margin={"l": 56, "r": 18, "t": 10, "b": 42},
    )


def _loosest_size_bound(long: int) -> float:
    """Theorem 2 rises with the short side and Theorem 1 falls, so this is where they cross."""
    shorts = range(1, long + 1)
    crossing = bisect_left(
        shorts, True, key=lambda m: thin_grid_excess(m, long) >= large_grid_excess(m, long)
    )
    return max(size_bound(short, long) for short in shorts[max(crossing - 1, 0) : crossing + 1])


def _log_axis(theme: Theme, title: str, ticks: Mapping[Any, str], low: float, high: float) -> Spec:
    marks = {"tickvals": list(ticks), "ticktext": list(ticks.values())}
    return axis(theme, title, type="log", range=[log10(low), log10(high)], **marks)


def _name(
    side: float, excess: float, text: str, color: str, xanchor: str, yanchor: str = "middle"
) -> Spec:
    place = {"xanchor": xanchor, "yanchor": yanchor, "font": {"size": 13, "color": color}}
    return label(log10(side), log10(100 * excess), text, color) | place


def _worst_by_side(cases: list[WorstCase]) -> list[WorstCase]:
    harmful = sorted((case for case in cases if case.excess), key=lambda case: case.excess)
    by_side = {case.n: case for case in harmful}  # the worst comes last, and so stays
    return [by_side[side] for side in sorted(by_side)]


def decline_figure(cases: list[WorstCase], theme: Theme) -> Spec:
    known = _worst_by_side(cases)
    squares = [case for case in cases if case.excess and case.m == case.n]
    record, last = max(known, key=lambda case: case.excess), known[-1]
    alt = (
        f"Observed: the worst slowdown is {record.excess:.2%} at long side {record.n}, and falls "
        f"to {last.excess:.2%} at long side {last.n}."
    )
    data = [
        _series(known, "worst of any shape", theme.harms),
        _series(squares, "squares", theme.accent),
    ]
    return figure(
        theme,
        "worst-case-by-size",
        alt,
        data,
        about=[alt],
        xaxis=axis(theme, "Long side of the grid", rangemode="tozero"),
        yaxis=axis(theme, "Worst slowdown", ticksuffix="%", rangemode="tozero"),
        **legend(),
        margin={"l": 56, "r": 14, "t": 24, "b": 42},
    )


def _series(cases: list[WorstCase], name: str, color: str) -> Spec:
    cases = sorted(cases, key=lambda case: case.n)
    return curve(
        [case.n for case in cases],
        [100 * case.excess for case in cases],
        name,
        color,
        mode="lines+markers",
        marker={"size": 5, "color": color},
        text=[f"{case.m}×{case.n}: ratio {case.ratio:.7f}" for case in cases],
        hovertemplate="%{text}<extra></extra>",
    )
