"""Figures of the ratio bound, and of the true worst case beside it."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from braess_core._base.numbers import ratio_text
from braess_core.figures._common.about import RATIO_MEANING, scenario_lines
from braess_core.figures._common.key import Key
from braess_core.figures._common.style import (
    Spec,
    Theme,
    axis,
    colorbar,
    colorscale,
    curve,
    figure,
    label,
    legend,
    level_line,
    points,
    present_point,
)
from braess_core.grid._solver.result import Equilibrium
from braess_core.grid._studies.bounds import (
    AFFINE_BOUND,
    limit_bound,
    limit_series,
    ratio_bound,
    size_bound,
    supremum,
    theorem_bound,
)
from braess_core.grid.worst._atlas import look_up
from braess_core.grid.worst._search import WorstCase

_ASPECT = np.linspace(0, 1, 51)
RIDGE = "#f2702f"  # shows on both ends of both ramps
_LANDMARKS = "4/3, the most for any such network; 1.207, the limit on squares"
_BOX = [-0.04, 1.03, 0.96, 1.35]  # the marks of a thin grid lie close to 0
_POINT_BOX = [0, 1.03, 0.98, 1.35]  # lower down, the axis would cut the dot in half


def bound_figure(r: Equilibrium, theme: Theme) -> Spec:
    """Theorem 4.1 against aspect ratio, with the ceiling, this grid and its present ratio."""
    m, n = r.scenario.m, r.scenario.n
    data = [curve(_ASPECT, limit_bound(_ASPECT), "large grids", theme.muted, "dash")]
    alt = "Theorem 4.1 is undefined for the 1×1 grid."
    brief = "- - limit on large grids"
    key = [Key("- -", "the bound's limit on large grids", theme.muted)]
    if max(m, n) > 1:
        bound = ratio_bound(m, n)
        name = f"{m}×{n}: {bound:.3f}"
        brief += f'  <span style="color:{theme.accent}">— long side {max(m, n)}  ◆ {name}</span>'
        key += [
            Key("—", f"the bound on grids with long side {max(m, n)}", theme.accent),
            Key("◆", f"the bound on {name}", theme.accent),
        ]
        diamond = {"symbol": "diamond", "size": 10, "color": theme.accent}
        data += [
            _size_curve(max(m, n), theme.accent),
            points([min(m, n) / max(m, n)], [bound], name, diamond),
        ]
        alt = f"The ratio bound falls as grids get squarer. For this grid it is {bound:.4f}."
    point = bound_point(r, theme)
    mark = "●" if r.ratio >= _POINT_BOX[2] else "▼"
    key += [
        Key(mark, "the Braess Ratio of this scenario", theme.verdict(r.verdict)),
        Key("···", _LANDMARKS, theme.muted),
        Key("—", f"the ceiling, {_ceiling_text()}: the worst of any grid", theme.text),
    ]
    above = label(0.5, 1, brief, theme.muted, yref="paper", yanchor="bottom", name="key")
    lines, notes = _landmarks(theme)
    ceiling = float(supremum().ratio)
    lines.append(level_line(ceiling, theme.text, "solid") | {"layer": "below"})
    name = f"ceiling<br>{_ceiling_text()}"
    notes.append(label(1, ceiling, name, theme.text, xref="paper", xanchor="left", align="left"))
    return figure(
        theme,
        "bound",
        f"{alt} {standing(m, n)}",
        data,
        key,
        [*scenario_lines(r.scenario), standing(m, n)],
        xaxis=axis(theme, "Aspect ratio, short side / long", range=_BOX[:2], showgrid=False),
        yaxis=axis(theme, "Ratio", range=_BOX[2:], dtick=0.1, showgrid=False),
        shapes=[point, level_line(1, theme.rule, "solid") | {"layer": "below"}, *lines],
        annotations=[*notes, above],
        margin={"l": 50, "r": 66, "t": 19, "b": 38},
    )


def standing(m: int, n: int) -> str:
    """One sentence on how this grid's worst case compares with the ceiling."""
    case, worst = look_up(m, n), supremum()
    if sorted((m, n)) == [worst.m, worst.n]:
        here = "this one can reach it"
    elif min(m, n) == 1 or (case and not case.excess):
        here = "here no chord harms"
    elif case:
        here = f"here the worst is {ratio_text(case.excess)}"
    else:  # the theorem holds every other grid to 1.0071
        here = f"this one is at most {min(math.ceil(size_bound(m, n) * 1e4) / 1e4, 1.0071):.4f}"
    return f"No grid beats {_ceiling_text()}; {here}."


def _ceiling_text() -> str:
    return ratio_text(float(supremum().ratio - 1))


def bound_point(r: Equilibrium, theme: Theme) -> Spec:
    """The bound figure's first shape."""
    m, n = r.scenario.m, r.scenario.n
    x, color = min(m, n) / max(m, n), theme.verdict(r.verdict)
    note = {
        "text": f"{'this chord' if r.scenario.chord else 'no chord'}: {ratio_text(r.excess)}",
        "font": {"size": 11, "color": color},
        "textposition": "top center",
        "xanchor": "left" if x < 0.3 else "right" if x > 0.7 else "center",  # the plot cuts it off
        "yanchor": "bottom",
    }
    return present_point(x, r.ratio, _POINT_BOX, color, theme) | {"label": note}


def limit_figure(theme: Theme, sizes: Iterable[int] = (5, 10, 30)) -> Spec:
    lines, notes = _landmarks(theme)
    data = [
        curve(_ASPECT, limit_bound(_ASPECT), "limit", theme.text),
        curve(_ASPECT, limit_series(_ASPECT), "4/3 − 2r/9 + 19r²/108", theme.muted, "dash"),
        *(_size_curve(size, color) for size, color in zip(sizes, theme.series, strict=False)),
    ]
    alt = (
        "On large grids the bound falls from 4/3 for thin ones to 1.207 for squares. Its series "
        "is close up to an aspect ratio of about 0.3, and small grids lie below it."
    )
    return figure(
        theme,
        "bound-limit",
        alt,
        data,
        [Key("···", _LANDMARKS, theme.muted)],
        [RATIO_MEANING, alt],
        xaxis=axis(theme, "Aspect ratio r, short side / long", range=[0, 1.01]),
        yaxis=axis(theme, "Bound on the ratio"),
        shapes=lines,
        annotations=notes,
        **legend(),
        margin={"l": 56, "r": 42, "t": 24, "b": 42},
    )


def worst_map(cases: list[WorstCase], theme: Theme) -> Spec:
    top = max(case.n for case in cases)
    excess = np.full((top, top), np.nan)
    for case in cases:
        excess[case.m - 1, case.n - 1] = excess[case.n - 1, case.m - 1] = case.excess or np.nan
    record = max(cases, key=lambda case: case.excess)
    heat = {
        "z": 100 * excess,
        "customdata": 1 + np.nan_to_num(excess),
        "colorbar": colorbar(theme, "worst slowdown (blank: none)", ticksuffix="%"),
        "hovertemplate": "%{x}×%{y}: worst ratio %{customdata:.7f}<extra></extra>",
    }
    summary = f"{record.ratio:.7f} on {record.m}×{record.n}"
    alt = f"The worst Braess Ratio of every grid up to {top}×{top}. The largest is {summary}."
    chart = size_map(theme, "worst-case-map", alt, heat, [], (record.m, record.n), summary)
    chart["layout"]["meta"]["about"] = [RATIO_MEANING, alt]
    return chart


def size_map(
    theme: Theme, name: str, alt: str, heat: Spec, over: list[Spec], best: Any, summary: str
) -> Spec:
    """A heatmap over (m, n), with the best grid and its transpose ringed."""
    ring = {"symbol": "circle-open", "size": 12, "color": RIDGE, "line": {"width": 2.5}}
    base = {"type": "heatmap", "x0": 1, "y0": 1, "zmin": 0, "colorscale": colorscale(theme.ramp)}
    side = {"range": [0.5, len(heat["z"]) + 0.5], "constrain": "domain", "showgrid": False}
    return figure(
        theme,
        name,
        alt,
        [
            base | heat,
            *over,
            points(best, best[::-1], f"largest: {summary}", ring, cliponaxis=False),
        ],
        xaxis=axis(theme, "Cells across, m", **side),
        yaxis=axis(theme, "Cells up, n", scaleanchor="x", **side),
        **legend(),
        margin={"l": 46, "r": 70, "t": 34, "b": 40},
    )


def gap_figure(cases: list[WorstCase], sharper: list[float], theme: Theme) -> Spec:
    """The bounds and the truth on a log axis. `sharper` is the bound by each grid's largest k."""
    names = [f"{case.m}×{case.n}" for case in cases]
    aspect = [case.m / case.n for case in cases]
    series = [
        (
            "Theorem 4.1",
            [ratio_bound(case.m, case.n) - 1 for case in cases],
            theme.muted,
            "diamond",
        ),
        ("with the grid's largest k", [bound - 1 for bound in sharper], theme.accent, "square"),
        ("true worst case", [case.excess for case in cases], theme.harms, "circle"),
    ]
    tip = {"text": names, "hoverinfo": None, "hovertemplate": "%{text}: %{y:.3g}<extra></extra>"}
    data = [curve([0, 1], [AFFINE_BOUND - 1] * 2, "4/3", theme.text, "dot")] + [
        points(aspect, values, name, {"color": color, "size": 4, "symbol": symbol}, **tip)
        for name, values, color, symbol in series
    ]
    least = min(theorem / true for theorem, true in zip(series[0][1], series[2][1], strict=True))
    alt = f"On every grid shown, Theorem 4.1 allows at least {least:.0f} times the true harm."
    marks = "Each mark is a grid. k is how many of the grid's roads a trip skips by the new road."
    return figure(
        theme,
        "bounds-and-truth",
        alt,
        data,
        about=[RATIO_MEANING, marks, alt],
        xaxis=axis(theme, "Aspect ratio, short side / long", range=[0, 1.02]),
        yaxis=axis(theme, "BR − 1", type="log", dtick=1, exponentformat="power"),
        **legend(itemsizing="constant"),
        margin={"l": 56, "r": 14, "t": 24, "b": 42},
    )


def _size_curve(long: int, color: str) -> Spec:
    short = np.arange(1.0, long + 1)
    return curve(short / long, theorem_bound(short, long), f"long side {long}", color)


def _landmarks(theme: Theme) -> tuple[list[Spec], list[Spec]]:
    marks = {"4/3": AFFINE_BOUND, f"{limit_bound(1.0):.3f}": limit_bound(1.0)}
    notes = [
        label(1, y, text, theme.muted, xref="paper", xanchor="left") for text, y in marks.items()
    ]
    return [level_line(y, theme.muted) for y in marks.values()], notes
