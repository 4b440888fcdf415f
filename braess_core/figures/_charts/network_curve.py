"""The Braess Ratio of a network's roads against demand."""

from braess_core.figures._common.key import Key
from braess_core.figures._common.style import (
    Spec,
    Theme,
    axis,
    curve,
    figure,
    harm_band,
    label,
    level_line,
    translucent,
)
from braess_core.network import RatioCurve


def demand_box(ratios: RatioCurve) -> list[float]:
    """Ranges [x0, x1, y0, y1] in which the harm shows, however small it is."""
    rise, fall = float(ratios.ratios.max()) - 1, 1 - float(ratios.ratios.min())
    if ratios.harmful:
        low, high = -min(max(1.1 * fall, 0.25 * rise), 2 * rise), 1.25 * rise
    else:
        depth = fall if fall > 1e-9 else 0.01
        low, high = -1.1 * depth, 0.25 * depth
    return [0, float(ratios.scales[-1]), 1 + low, 1 + high]


def demand_figure(ratios: RatioCurve, theme: Theme, alt: str) -> Spec:
    box = demand_box(ratios)
    bands = [harm_band(low, high, theme) for low, high in ratios.harmful]
    tip = "%{x:.4g}× the trips<br>ratio %{y:.7f}<extra></extra>"
    line = curve(
        ratios.scales.tolist(), ratios.ratios.tolist(), "", theme.accent, hovertemplate=tip
    )
    key = [Key("—", "total time with the chosen roads over without", theme.accent)]
    if bands:
        key.append(Key("■", "demand at which they harm", translucent(theme.harms, 0.25)))
    key.append(Key("", "The dot is at the present demand.", theme.text))  # the browser colours it
    return figure(
        theme,
        "ratio-against-demand",
        alt,
        [line],
        key,
        xaxis=axis(theme, "Demand", range=box[:2], showgrid=False, ticksuffix="×"),
        yaxis=axis(theme, "Braess Ratio", range=box[2:], nticks=5, automargin=True),
        shapes=[level_line(1, theme.muted, "solid"), *bands],
        hovermode="x",
    )


def labelled_figure(ratios: RatioCurve, theme: Theme) -> Spec:
    """For a notebook, which has no key beside the figure and no browser to add the dot."""
    spans = [f"from {low:.4g}× to {high:.4g}×" for low, high in ratios.harmful]
    harm = f"The roads harm {' and '.join(spans) or 'at no demand shown'}."
    spec = demand_figure(ratios, theme, f"The Braess Ratio against demand. {harm}")
    spec["layout"]["meta"]["key"].pop()
    top = {"xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "bottom"}
    color = theme.harms if spans else theme.muted
    spec["layout"]["annotations"] = [label(0, 1, harm, color, **top)]
    spec["layout"]["margin"]["t"] = 26
    spec["layout"]["yaxis"]["nticks"] = 9
    return spec
