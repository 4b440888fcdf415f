"""Streamlines: routes of equal share that do not cross on the grid.

All traffic passes each level i + j in turn. Along a level, from the lower right to the upper
left, a line's *offset* is the flow that lies before it. The offset stays the same from level to
level, except that the chord takes a slice of the flow out at u and puts it back at v. At a vertex
the order is: in from below, by the chord, from the left; out to the right, by the chord, upward.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import as_strided

from braess_core._base.arrays import Floats, Mask
from braess_core.grid._model.lattice import split
from braess_core.grid._model.scenario import Scenario
from braess_core.grid._solver.electrical import base_flows

# Symmetric grids put round offsets just between two roads, where rounding would pick the side.
_MIDDLE = 0.5 + 1e-5 * np.pi


@dataclass(frozen=True, eq=False)
class Streamlines:
    """A line that takes the chord has two legs: s to u, and, after all first legs, v to t.

    Leg k crosses level ℓ at j = heights[k, ℓ] and i = ℓ − j, or not at all if that is NaN. The
    nearest vertex is the one that it passes, and the fraction is its place in that vertex's flow.
    """

    heights: Floats
    by_chord: Mask


def streamlines(s: Scenario, flows: Floats, chord_flow: float, count: int) -> Streamlines:
    """`count` lines, each for the same share of the demand. No flow may run backwards."""
    right, up = split(s.m, s.n, flows)
    by_level = np.zeros((s.m + s.n + 1, s.n + 1))  # the flow through each vertex, at [i + j, j]
    row, column = by_level.strides
    passing = as_strided(by_level, (s.m + 1, s.n + 1), (row, row + column))  # the same, at [i, j]
    passing[0, 0] = s.q
    passing[1:] = right
    passing[:, 1:] += up
    if s.v:
        passing[s.v] += chord_flow

    offsets = np.tile((np.arange(count)[:, None] + _MIDDLE) * s.q / count, len(by_level))
    by_chord = np.zeros(count, dtype=bool)
    if s.u and s.v and chord_flow:
        low, high = sum(s.u), sum(s.v)
        leaves = by_level[low, : s.u[1]].sum() + (right[s.u] if s.u[0] < s.m else 0)
        joins = by_level[high, : s.v[1]].sum() + (up[s.v[0], s.v[1] - 1] if s.v[1] else 0)
        offsets, by_chord = _divert(offsets, chord_flow, (low, leaves), (high, joins))

    heights = _heights(by_level, offsets)
    heights[:, 0], heights[:, -1] = 0, s.n
    if s.u and s.v:
        heights[np.flatnonzero(by_chord[:count]), sum(s.u)] = s.u[1]
        heights[count:, sum(s.v)] = s.v[1]
    heights[np.isnan(offsets)] = np.nan
    return Streamlines(heights, by_chord)


def _divert(
    offsets: Floats, z: float, out: tuple[int, float], back: tuple[int, float]
) -> tuple[Floats, Mask]:
    """Take a slice z out at one (level, offset), and put it back at another."""
    (start, leaves), (end, joins) = out, back

    def close_gap(legs: Floats) -> None:
        legs[:, start + 1 :] -= z * (legs[:, [start]] >= leaves + z)

    def make_room(legs: Floats) -> None:
        legs[:, end:] += z * (legs[:, [end]] >= joins)

    for step in (close_gap, make_room) if start < end else (make_room, close_gap):
        step(offsets)
    within = offsets[:, start] - leaves
    taken = (within >= 0) & (within < z)
    offsets[taken, start + 1 :] = np.nan

    second = np.tile(joins + within[taken, None], offsets.shape[1])
    second[:, :end] = np.nan
    if end <= start:  # a chord that loses levels: its drivers pass u's level again
        close_gap(second)
    return np.vstack([offsets, second]), np.append(taken, np.ones(len(second), dtype=bool))


def _heights(by_level: Floats, offsets: Floats) -> Floats:
    """Each vertex spreads its flow over half a cell to either side. It uses `by_level` up."""
    count, width = by_level.shape
    sums = np.cumsum(by_level, out=by_level.ravel())  # in place: a slider's move waits for this
    targets = np.nan_to_num(offsets.T) + np.append(0, sums[width - 1 : -1 : width])[:, None]
    at = np.searchsorted(sums, targets, side="right").clip(1, len(sums) - 1)
    low, high = sums[at - 1], sums[at]
    within = np.divide(targets - low, high - low, out=np.zeros_like(low), where=high > low)
    return np.asarray((at + within).T - width * np.arange(count) - 0.5)


def share_entering(m: int, n: int, box: tuple[int, int, int, int]) -> float:
    """The share of trips that pass the vertices i0..i1, j0..j1 when there is no chord."""
    i0, i1, j0, j1 = box
    if i0 == j0 == 0:
        return 1.0
    right, up = split(m, n, base_flows(m, n))
    from_left = right[i0 - 1, j0 : j1 + 1].sum() if i0 else 0
    from_below = up[i0 : i1 + 1, j0 - 1].sum() if j0 else 0
    return float(from_left + from_below)
