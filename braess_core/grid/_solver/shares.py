"""Which roads are empty, where rounding makes that hard to tell."""

import numpy as np

from braess_core._base.arrays import Floats, Mask
from braess_core.grid._model.lattice import road_count, split, wall_gaps
from braess_core.grid._model.scenario import Scenario

from .electrical import base_flows

EMPTY = 1e-11  # of the demand: a road with less counts as empty, unless it is known to be used
_ROUNDING = 1e-13
_MEASURABLE = 100 * EMPTY


def demand_shares(s: Scenario, flows: Floats) -> Floats:
    """Shares of the demand, in which a road that is used but too faint to measure is 2·EMPTY.

    Across a long thin strip, true flows fall below rounding. Only the walls can close, so a faint
    road off them is in use if traffic passes both of its ends (docs/method.md).
    """
    shares = flows / s.q
    faint = np.abs(shares) <= EMPTY
    if not faint.any():
        return shares
    busy = busy_vertices(*split(s.m, s.n, np.abs(shares) > EMPTY))
    faint &= np.append(busy[:-1] & busy[1:], busy[:, :-1] & busy[:, 1:])
    doubtful = faint & _on_walls(s) & (shares <= _ROUNDING)
    if doubtful.any():
        # A wall road has closed if its flow once could be measured, or if drivers shun it.
        closed = base_flows(s.m, s.n) > _MEASURABLE
        if (doubtful & ~closed).any():
            closed |= _beside_uneven_cell(*split(s.m, s.n, shares))
        faint &= ~(doubtful & closed)
    shares[faint] = 2 * EMPTY
    return shares


def busy_vertices(right: Mask, up: Mask) -> Mask:
    """The vertices at either end of a marked road."""
    busy = np.zeros((up.shape[0], right.shape[1]), dtype=bool)
    for ends, roads in (
        (busy[:-1], right),
        (busy[1:], right),
        (busy[:, :-1], up),
        (busy[:, 1:], up),
    ):
        ends |= roads
    return busy


def _on_walls(s: Scenario) -> Mask:
    walls = np.zeros(road_count(s.m, s.n), dtype=bool)
    if s.chord:
        right, up = split(s.m, s.n, walls)
        right[wall_gaps(s.m, s.chord[0][0], s.chord[1][0])] = True
        up[:, wall_gaps(s.n, s.chord[0][1], s.chord[1][1])] = True
    return walls


def _beside_uneven_cell(right: Floats, up: Floats) -> Mask:
    """The roads that border a cell whose two ways round differ in time."""
    uneven = np.pad(np.abs(np.diff(up, axis=0) - np.diff(right, axis=1)) > _MEASURABLE, 1)
    return np.append(uneven[1:-1, :-1] | uneven[1:-1, 1:], uneven[:-1, 1:-1] | uneven[1:, 1:-1])


def empty_count(s: Scenario, flows: Floats) -> int:
    return int((demand_shares(s, flows) <= EMPTY).sum())


def backward_count(s: Scenario, flows: Floats) -> int:
    return int((flows < -EMPTY * s.q).sum())
