"""How the worst case falls as grids grow, as far as the atlas shows."""

from braess_core.figures._common.style import Spec, Theme, axis, curve, figure, legend
from braess_core.grid.worst._search import WorstCase


def decline_figure(cases: list[WorstCase], theme: Theme) -> Spec:
    harmful = sorted((case for case in cases if case.excess), key=lambda case: case.excess)
    by_side = {case.n: case for case in harmful}  # the worst comes last, and so stays
    squares = [case for case in harmful if case.m == case.n]
    record, last = harmful[-1], by_side[max(by_side)]
    alt = (
        f"Observed: the worst slowdown is {record.excess:.2%} at long side {record.n}, and falls "
        f"to {last.excess:.2%} at long side {last.n}."
    )
    data = [
        _series(list(by_side.values()), "worst of any shape", theme.harms),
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
