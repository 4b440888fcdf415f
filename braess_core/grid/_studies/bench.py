"""A grid that can be built on a bench: each road is a resistor and a silicon diode in series.

The diode makes the road one-way, and its own drop of about 0.6 V plays the free-flow time b. The
chord is a plain wire. A diode's drop is not quite constant, so this is near the model, not in it.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import wrightomega

from braess_core._base.arrays import Floats
from braess_core._base.errors import InputError, SolverError
from braess_core.grid._model.lattice import road_ends
from braess_core.grid._model.scenario import Scenario

from .capable import is_capable

MOST_CELLS = 50
AMPERES = 0.02
# The usual SPICE model of a 1N4148, at SPICE's default of 27 °C.
SATURATION, SERIES_OHMS, EMISSION = 2.52e-9, 0.568, 1.752
_THERMAL_VOLTS = 1.380649e-23 * 300.15 / 1.602176634e-19
_LEAK = 1e-12  # siemens across each diode, as SPICE adds
_E12 = (10, 12, 15, 18, 22, 27, 33, 39, 47, 56, 68, 82)
_STOCK_OHMS = [ohms * decade for decade in (1, 10) for ohms in _E12]


@dataclass(frozen=True, eq=False)
class Bench:
    """The voltage at each vertex [i, j], measured from t, without the wire and with it."""

    ohms: int
    before: Floats
    after: Floats

    @property
    def ratio(self) -> float:
        return float(self.after[0, 0] / self.before[0, 0])


def check_bench(s: Scenario) -> None:
    if s.m * s.n > MOST_CELLS:
        raise InputError("m", f"A circuit to build is for grids of at most {MOST_CELLS} cells.")
    if s.chord is None or not is_capable(s.m, s.n, *s.chord):
        raise InputError("u", "A circuit to build needs a chord that can harm.")


def best_bench(s: Scenario) -> Bench:
    """With the stock resistor that shows the paradox most. The coefficients play no part."""
    check_bench(s)
    benches = (Bench(x, _volts(s, x, wire=False), _volts(s, x, wire=True)) for x in _STOCK_OHMS)
    return max(benches, key=lambda bench: bench.ratio)


def _volts(s: Scenario, ohms: int, wire: bool) -> Floats:
    """By Newton's method on the currents at the vertices. The wire makes one vertex of two."""
    shape = s.m + 1, s.n + 1
    node = np.arange(shape[0] * shape[1]).reshape(shape)
    if wire and s.chord:
        node[s.chord[1]] = node[s.chord[0]]
    tails, heads = (node[tuple(ends.T)] for ends in road_ends(s.m, s.n).swapaxes(0, 1))
    free = np.setdiff1d(node, node[-1, -1])
    incidence = (tails[:, None] == free).astype(float) - (heads[:, None] == free)
    fed = AMPERES * (free == node[0, 0])

    def imbalance(volts: Floats) -> Floats:
        return np.asarray(incidence.T @ _current(incidence @ volts, ohms)[0] - fed)

    start = np.zeros(node.size)  # with every diode on
    start[node] = 0.7 * (s.m + s.n - np.indices(shape).sum(axis=0))
    volts = start[free]
    for _ in range(500):
        error = imbalance(volts)
        if np.abs(error).max() < 1e-12 * AMPERES:
            start[free], start[node[-1, -1]] = volts, 0
            return np.asarray(start[node])
        slopes = _current(incidence @ volts, ohms)[1]
        step = np.linalg.solve(incidence.T * slopes @ incidence, -error)
        step *= min(1.0, 1 / np.abs(step).max())  # a volt at most, or a diode that is off runs away
        while imbalance(volts + step) @ step > -0.5 * error @ step:  # far past the lowest point
            step /= 2
        volts = volts + step
    raise SolverError("The circuit's voltages did not settle.")


def _current(volts: Floats, ohms: int) -> tuple[Floats, Floats]:
    """Through a resistor and a diode with these voltages across them, and its derivative."""
    resistance, knee = ohms + SERIES_OHMS, EMISSION * _THERMAL_VOLTS
    scale = SATURATION * resistance / knee
    omega = np.asarray(wrightomega(volts / knee + scale + np.log(scale)), dtype=float)
    current = knee / resistance * omega - SATURATION + _LEAK * volts
    return current, omega / (1 + omega) / resistance + _LEAK
