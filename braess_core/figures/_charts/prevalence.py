"""Figures of the share of chords that can harm. fractions[m−1, n−1] is that of the m×n grid."""

from collections.abc import Sequence

import numpy as np

from braess_core._base.arrays import Floats
from braess_core.figures._common.key import Key
from braess_core.figures._common.style import (
    Spec,
    Theme,
    axis,
    colorbar,
    curve,
    figure,
    label,
    legend,
    level_line,
)
from braess_core.grid._studies.limit import BEST_ASPECT, Limit

from .bounds import RIDGE, size_map

_CONJECTURE = 0.04
_MEANING = "The capable fraction is the share of an m×n grid's possible new roads that can harm."


def prevalence_map(fractions: Floats, theme: Theme) -> Spec:
    top = len(fractions)
    long = np.arange(4, top + 1)
    short = np.array([fractions[:n, n - 1].argmax() + 1 for n in long])
    ridge = curve(
        np.r_[short, np.nan, long],
        np.r_[long, np.nan, short],
        "ridge",
        theme.harms,
        line={"color": RIDGE, "width": 1.6},
        hovertemplate=None,
        hoverinfo="skip",
    )
    m, n = (int(x) + 1 for x in divmod(fractions.argmax(), top))
    summary = f"{fractions.max():.6f} at {m}×{n}"
    heat = {
        "z": fractions.astype(np.float32),
        "colorbar": colorbar(theme, "capable fraction"),
        "hovertemplate": "%{x}×%{y}: %{z:.6f}<extra></extra>",
    }
    alt = f"The capable fraction up to {top}×{top}. It peaks along two ridges, at most {summary}."
    chart = size_map(theme, f"prevalence-map-{top}", alt, heat, [ridge], (m, n), summary)
    chart["layout"]["meta"]["about"] = [_MEANING, alt]
    return chart


def best_figure(fractions: Floats, theme: Theme) -> Spec:
    top, upper = len(fractions), np.triu(fractions)
    best = curve(
        np.arange(1, top + 1),
        upper.max(axis=1),
        "best fraction",
        theme.accent,
        customdata=upper.argmax(axis=1) + 1,
        hovertemplate="%{x}×%{customdata}: %{y:.7f}<extra></extra>",
    )
    alt = (
        f"The best fraction for each m rises to {upper.max():.6f}. It then falls, because the best "
        f"n would lie beyond {top}."
    )
    x_title = f"m, with the best n from m to {top}"
    return _fraction_chart(theme, f"best-fraction-{top}", alt, [best], x_title)


def aspect_figure(
    fractions: Floats, theme: Theme, sizes: Sequence[int] | None = None, limit: Limit | None = None
) -> Spec:
    sizes = sizes or [size for size in (12, 25, 50, 100, 200) if size <= len(fractions)]
    data = [
        curve(np.arange(1, n + 1) / n, fractions[:n, n - 1], str(n), color)
        for n, color in zip(sizes[::-1], theme.series, strict=False)
    ]
    data[0]["name"] = f"long side {sizes[-1]}"  # once, so that the legend fits on a line
    best = {n: int(fractions[:n, n - 1].argmax()) + 1 for n in sizes}
    peaks = ", ".join(f"{fractions[m - 1, n - 1]:.4f} on {n}×{m}" for n, m in best.items())
    alt = f"The capable fraction against aspect ratio. For each long side, its peak is: {peaks}."
    if limit:
        data.insert(0, _limit_curve(limit, theme))
        alt += f" The limit's peak is estimated at {limit.plate.value:.4f}."
    chart = _fraction_chart(theme, "fraction-by-aspect", alt, data, "Aspect ratio, short / long")
    chart["layout"] |= legend()
    return chart


def _limit_curve(limit: Limit, theme: Theme) -> Spec:
    estimates = sorted((limit.curve | {BEST_ASPECT: limit.plate}).items())
    values, errors = zip(*(estimate for _, estimate in estimates), strict=True)
    return curve(
        [aspect for aspect, _ in estimates],
        values,
        "estimated limit",
        theme.text,
        line={"color": theme.text, "width": 2, "dash": "dash", "shape": "spline"},
        error_y={"array": errors, "thickness": 1, "width": 2, "color": theme.text},
        customdata=errors,
        hovertemplate="estimated limit %{y:.5f} ± %{customdata:.5f}<extra></extra>",
    )


def _fraction_chart(theme: Theme, name: str, alt: str, data: list[Spec], x_title: str) -> Spec:
    return figure(
        theme,
        name,
        alt,
        data,
        [Key("···", "0.04: the paper suggests a limit slightly above it", theme.text)],
        [_MEANING, alt],
        xaxis=axis(theme, x_title, rangemode="tozero"),
        yaxis=axis(theme, "Capable fraction", range=[0, 0.046]),
        shapes=[level_line(_CONJECTURE, theme.text)],
        annotations=[label(1, _CONJECTURE, "0.04", theme.text, xref="paper", xanchor="left")],
        margin={"l": 56, "r": 36, "t": 24, "b": 42},
    )
