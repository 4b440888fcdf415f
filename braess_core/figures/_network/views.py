"""What the roads of a network show: a value, a shade and a width for each.

The Network page and `network_figure` both draw from these.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from braess_core._base.arrays import Floats, Ints, Mask
from braess_core._base.numbers import amount_text
from braess_core.figures._common.style import Theme
from braess_core.network import Equilibrium, Optimum

SHADES = 13  # odd, so that a scale with two sides has a middle
_ROUNDING = 1e-7  # a change below this share of the largest flow is rounding

Palette = Literal["ramp", "diverging", "verdict"]


@dataclass(frozen=True)
class RoadView:
    title: str  # of the legend, and of the value in a tooltip
    palette: Palette
    values: Floats
    shades: Ints  # from 0 to SHADES − 1, or −1 for a road with nothing to show
    widths: Floats  # from 0 to 1
    ticks: tuple[str, str, str]  # the legend's ends and its middle


def flow_view(flows: Floats, title: str = "Flow, in trips") -> RoadView:
    top = float(flows.max(initial=0))
    ticks = "0", amount_text(top / 4, 3), amount_text(top, 3)
    size = _root(flows, top)
    return RoadView(title, "ramp", flows, _shades(size, flows > 0), size, ticks)


def optimum_view(best: Optimum) -> RoadView:
    return flow_view(best.flows, "Flow at the optimum")


def congestion_view(result: Equilibrium) -> RoadView:
    empty = np.array([road.time(0) for road in result.network.roads])
    flows, times = result.flows, result.times
    share = 100 * np.divide(times - empty, times, out=np.zeros(len(times)), where=times > 0)
    top = float(share.max(initial=0)) or 100
    return RoadView(
        "Delay, as % of the road's time",
        "ramp",
        share,
        _shades(share / top, flows > 0),
        _root(flows, flows.max(initial=0)),
        ("0", f"{top / 2:.3g}%", f"{top:.3g}%"),
    )


def change_view(before: Floats, after: Floats, title: str = "Change in flow") -> RoadView:
    change = _without_rounding(after - before, np.maximum(before, after))
    top = float(np.abs(change).max(initial=0))
    return _two_sided(title, "diverging", change, top, top)


def marginal_view(effects: Floats) -> RoadView:
    """Each side has its own scale, or the few roads below 0 would not show."""
    effects = _without_rounding(effects, np.abs(effects))
    low, high = -float(effects.min(initial=0)), float(effects.max(initial=0))
    return _two_sided("Total time added by a unit of delay", "verdict", effects, low, high)


def colors(theme: Theme, palette: Palette) -> list[str]:
    middle = theme.diverging[2]
    stops = {"ramp": theme.ramp, "diverging": theme.diverging}.get(
        palette, (theme.harms, middle, theme.helps)
    )
    # The palest end of the ramp is for areas: a thin road in it would be lost.
    at = np.linspace(0.12 if palette == "ramp" else 0, 1, SHADES).tolist()
    channels = np.array([list(bytes.fromhex(color[1:])) for color in stops]).T
    mixed = [np.interp(at, np.linspace(0, 1, len(stops)), channel) for channel in channels]
    return ["#{:02x}{:02x}{:02x}".format(*parts) for parts in np.rint(mixed).astype(int).T]


def _two_sided(title: str, palette: Palette, values: Floats, low: float, high: float) -> RoadView:
    size = np.where(values < 0, _root(-values, low), _root(values, high))
    # The middle shade is for 0 alone, so that every other road shows its side.
    shades = SHADES // 2 + np.sign(values) * np.ceil(size * (SHADES // 2))
    ticks = amount_text(-low, 3) if low else "", "0", f"+{amount_text(high, 3)}" if high else ""
    return RoadView(title, palette, values, np.where(values, shades, -1).astype(int), size, ticks)


def _without_rounding(values: Floats, sizes: Floats) -> Floats:
    return np.where(np.abs(values) > _ROUNDING * sizes.max(initial=0), values, 0.0)


def _root(values: Floats, top: float) -> Floats:
    """The square root keeps quiet streets in sight beside a motorway."""
    return np.sqrt(np.maximum(values, 0) / (top or 1))


def _shades(size: Floats, shown: Mask) -> Ints:
    return np.where(shown, np.rint(size * (SHADES - 1)), -1).astype(int)
