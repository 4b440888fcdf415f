"""The two themes, and the pieces that every figure shares.

Figures are plain dicts, which cost far less to build than `go.Figure`.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

from .key import Key

Spec: TypeAlias = dict[str, Any]

FONT = "Inter, system-ui, -apple-system, 'Segoe UI', Roboto, sans-serif"


@dataclass(frozen=True)
class Theme:
    """The style sheet takes its colours from here too."""

    page: str
    surface: str
    text: str
    muted: str
    rule: str
    accent: str
    harms: str
    helps: str
    backward: str  # roads that the two-way current runs against
    ramp: tuple[str, ...]  # little to much
    diverging: tuple[str, ...]  # less to more
    series: tuple[str, ...]

    def verdict(self, verdict: str) -> str:
        return {"harms": self.harms, "helps": self.helps}.get(verdict, self.muted)


THEMES = {
    "light": Theme(
        page="#f4f5f8",
        surface="#ffffff",
        text="#1a2030",
        muted="#586174",
        rule="#dfe3ea",
        accent="#2f55cf",
        harms="#bf3d0b",
        helps="#08756b",
        backward="#b5179e",
        ramp=("#d3ddf3", "#8fabe8", "#4a72d8", "#24409e", "#111c4e"),
        diverging=("#6b4a00", "#d6a62c", "#dfe2e8", "#6f93e4", "#1b2f82"),
        series=("#2f55cf", "#b07d00", "#a23b9c", "#2b9bd0", "#4c5567"),
    ),
    "dark": Theme(
        page="#0f131b",
        surface="#181e2a",
        text="#e8ebf2",
        muted="#a0a9bb",
        rule="#2e3647",
        accent="#8fabff",
        harms="#ff9463",
        helps="#4fd1bf",
        backward="#f58ae6",
        ramp=("#2a3658", "#3c58ab", "#6389ee", "#a6c0ff", "#eef3ff"),
        diverging=("#ffe08a", "#b98c1c", "#384050", "#5c82e6", "#d3e0ff"),
        series=("#8fabff", "#eac050", "#e48fde", "#62cdf5", "#c3cad8"),
    ),
}


def figure(
    theme: Theme,
    name: str,
    alt: str,
    data: list[Spec],
    key: Iterable[Key] = (),
    about: Iterable[str] = (),
    **layout: Any,
) -> Spec:
    """`alt` is the text alternative. A download has `name` in its name, the lines of `about` above
    it and `key` under it."""
    base = {
        "meta": {"name": name, "alt": alt, "key": [list(each) for each in key], "about": [*about]},
        "paper_bgcolor": theme.surface,
        "plot_bgcolor": theme.surface,
        "font": {"family": FONT, "size": 12, "color": theme.text},
        "margin": {"l": 50, "r": 14, "t": 8, "b": 38},
        "showlegend": False,
        "dragmode": False,
        "hoverlabel": {
            "bgcolor": theme.text,
            "bordercolor": theme.text,
            "font": {"color": theme.surface, "family": FONT},
        },
    }
    return {"data": data, "layout": base | layout}


def axis(theme: Theme, title: str, **more: Any) -> Spec:
    return {
        "title": {"text": title, "standoff": 5, "font": {"size": 12, "color": theme.muted}},
        "tickfont": {"size": 11, "color": theme.muted},
        "gridcolor": theme.rule,
        "zeroline": False,
        "fixedrange": True,
        "exponentformat": "e",
    } | more


def legend(**more: Any) -> Spec:
    """Layout keys for a legend above the plot.

    It hangs from the top of the figure. Stood on the axes, it is placed by the margins of the
    figure that was there before, and may land on the plot.
    """
    place = {
        "orientation": "h",
        "bgcolor": "rgba(0,0,0,0)",
        "x": 0,
        "y": 1,
        "yref": "container",
        "yanchor": "top",
        "font": {"size": 11},
    }
    return {"showlegend": True, "legend": place | more}


def colorbar(theme: Theme, title: str, **more: Any) -> Spec:
    return {
        "title": {"text": title, "side": "right", "font": {"size": 11, "color": theme.muted}},
        "tickfont": {"size": 11, "color": theme.muted},
        "thickness": 9,
        "outlinewidth": 0,
        "xpad": 4,
    } | more


def translucent(color: str, opacity: float) -> str:
    return "rgba({},{},{},{})".format(*bytes.fromhex(color[1:]), opacity)


def colorscale(colors: tuple[str, ...]) -> list[list[Any]]:
    return [[index / (len(colors) - 1), color] for index, color in enumerate(colors)]


def curve(x: Any, y: Any, name: str, color: str, dash: str = "solid", **more: Any) -> Spec:
    return {
        "type": "scatter",
        "mode": "lines",
        "x": x,
        "y": y,
        "name": name,
        "line": {"color": color, "width": 2, "dash": dash},
        "hovertemplate": f"%{{x:.4g}}, %{{y:.7g}}<extra>{name}</extra>",
    } | more


def points(x: Any, y: Any, name: str, marker: Spec, **more: Any) -> Spec:
    return {
        "type": "scatter",
        "mode": "markers",
        "x": x,
        "y": y,
        "name": name,
        "marker": marker,
        "hoverinfo": "skip",
    } | more


def label(x: float, y: float, text: str, color: str, **more: Any) -> Spec:
    font = {"size": 11, "color": color}
    return {"x": x, "y": y, "text": text, "showarrow": False, "font": font} | more


def level_line(y: float, color: str, dash: str = "dot") -> Spec:
    line = {"color": color, "width": 1, "dash": dash}
    return {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": y, "y1": y, "line": line}


def harm_band(low: float, high: float, theme: Theme) -> Spec:
    """Shades the values of x at which the new road harms."""
    band = {"type": "rect", "yref": "paper", "x0": low, "x1": high, "y0": 0, "y1": 1}
    return band | {
        "fillcolor": theme.harms,
        "opacity": 0.12,
        "line": {"width": 0},
        "layer": "below",
    }


def pinned_path(x: float, y: float, path: str, color: str, edge: str) -> Spec:
    """A shape measured in pixels about a point of the plot. Moving it redraws no trace."""
    return {
        "type": "path",
        "path": path,
        "xsizemode": "pixel",
        "ysizemode": "pixel",
        "xanchor": x,
        "yanchor": y,
        "fillcolor": color,
        "line": {"color": edge, "width": 1},
    }


def present_point(x: float, y: float, box: list[float], color: str, theme: Theme) -> Spec:
    """A dot, or an arrowhead at the edge of box = [x0, x1, y0, y1] if the point is outside."""
    x0, x1, y0, y1 = box
    path = "M6,0C6,8,-6,8,-6,0C-6,-8,6,-8,6,0Z"
    if not x0 <= x <= x1:
        path = "M0,0L-11,6L-11,-6Z" if x > x1 else "M0,0L11,6L11,-6Z"
        spare = 0.05 * (y1 - y0)  # or half of the arrowhead is cut off in a corner
        y0, y1 = y0 + spare, y1 - spare
    elif not y0 <= y <= y1:
        path = "M0,0L6,-11L-6,-11Z" if y > y1 else "M0,0L6,11L-6,11Z"
    return pinned_path(min(max(x, x0), x1), min(max(y, y0), y1), path, color, theme.surface)
