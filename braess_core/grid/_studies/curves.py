"""Curves that are read off a chord's response, with no further solve."""

from dataclasses import dataclass

import numpy as np

from braess_core._base.arrays import Floats
from braess_core.grid._model.scenario import SMALLEST, Scenario
from braess_core.grid._solver.equilibrium import free_flow_saving
from braess_core.grid._solver.response import Peak, Response, breakpoints, excess_at, peak, windows

_POINTS = 241


@dataclass(frozen=True, eq=False)
class RatioCurve:
    """BR − 1 against one coefficient, with every corner of the curve among its points."""

    name: str
    values: Floats
    excess: Floats
    windows: list[tuple[float, float]]
    peak: Peak | None


def ratio_curve(r: Response, s: Scenario, name: str) -> RatioCurve:
    """Over a range of the coefficient `name` that shows all of the harm, if there is any."""
    harmful, corners = windows(r, s, name), breakpoints(r, s, name)
    low, high = 0.0, 2 * max(getattr(s, name), 1.0)
    if harmful:
        start, end = harmful[0][0], harmful[-1][1]
        if np.isinf(end):  # no c is large enough to empty a chord that is used
            end = max(4 * start, 2 * s.a * r.R_uv, 1.2 * s.c)
        low, high = max(start - (end - start) / 2, 0.0), end + (end - start) / 2
    elif name in ("b", "d") and corners.max(initial=0) > SMALLEST**3:
        high = 1.25 * max(corners[-1], getattr(s, name))
    # Round the ends outwards, so that a slider on this range has tidy steps.
    unit = 10 ** np.floor(np.log10(high - low) - 1)
    low, high = np.floor(low / unit) * unit, np.ceil(high / unit) * unit
    inside = corners[(low < corners) & (corners < high)]
    values = np.union1d(np.linspace(low, high, _POINTS), inside)
    if name == "q":
        values = values[values >= SMALLEST]
    return RatioCurve(name, values, excess_at(r, s, name, values), harmful, peak(r, s, name))


def beckmann_potential(r: Response, s: Scenario, z: Floats) -> Floats:
    """The potential that drivers minimise, when a share z of the demand takes the chord."""
    unit = r.energy(z) / 2 + z * (s.c / s.a * z / 2 - free_flow_saving(s))
    return s.a * s.q**2 * unit + s.b * s.q * (s.m + s.n)


def energies(r: Response, s: Scenario, z: Floats) -> tuple[Floats, Floats]:
    """The directed and the electrical energy, when a share z of the demand takes the chord."""
    scale = s.a * s.q**2
    return scale * r.energy(z), scale * r.electrical_energy(z)
