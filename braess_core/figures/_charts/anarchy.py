"""The price of anarchy against demand."""

from braess_core._base.numbers import percent_text
from braess_core.figures._common.style import (
    Spec,
    Theme,
    axis,
    curve,
    figure,
    label,
    level_line,
    points,
)
from braess_core.network import AnarchyCurve


def anarchy_figure(anarchy: AnarchyCurve, theme: Theme) -> Spec:
    scales, prices = anarchy.scales.tolist(), anarchy.prices.tolist()
    tip = "%{x:.4g}× the trips<br>price %{y:.7f}<extra></extra>"
    data, notes = [curve(scales, prices, "", theme.accent, hovertemplate=tip)], []
    top, right = max(prices, default=1), max(scales, default=0) or 1
    alt, rise = "Drivers do as well as the optimum at every demand shown.", 0.01
    if top > 1 + 1e-9:
        at, rise = scales[prices.index(top)], top - 1
        text = f"{percent_text(rise)} more time than the optimum, at {at:.4g}×"
        alt = f"At worst, drivers take {text} the trips."
        data.append(points([at], [top], "", {"size": 9, "color": theme.accent}))
        side = "left" if at < right / 3 else "right" if at > 2 * right / 3 else "center"
        notes.append(label(at, top, text, theme.text, yshift=14, xanchor=side))
    heights = [1 - 0.04 * rise, 1 + 1.15 * rise]
    return figure(
        theme,
        "anarchy-against-demand",
        f"The price of anarchy against demand. {alt}",
        data,
        xaxis=axis(theme, "Demand", range=[0, 1.01 * right], showgrid=False, ticksuffix="×"),
        yaxis=axis(theme, "Price of anarchy", range=heights, nticks=6, automargin=True),
        shapes=[level_line(1, theme.muted, "solid")],
        annotations=notes,
        hovermode="x",
    )
