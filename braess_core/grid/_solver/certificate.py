"""Proof that a flow is the equilibrium, from the flow alone and in O(roads)."""

from dataclasses import dataclass

import numpy as np

from braess_core._base.arrays import Floats
from braess_core.grid._model.lattice import Vertex, outflow, split

TOLERANCE = 1e-10


@dataclass(frozen=True)
class Certificate:
    """How far a flow is from Wardrop's conditions. Every figure is free of units."""

    conservation: float  # the largest imbalance at a vertex, over q
    least_flow: float  # the smallest flow on a road or the chord, over q
    gap: float  # total time minus q × the fastest route's time, over the time due to congestion

    @property
    def holds(self) -> bool:
        return self.conservation <= TOLERANCE and self.least_flow >= 0 and self.gap <= TOLERANCE


def certify(
    m: int,
    n: int,
    flows: Floats,
    least_scale: float,
    chord: tuple[Vertex, Vertex] | None = None,
    z: float = 0.0,
    chord_time: float = 0.0,
) -> Certificate:
    """Check a unit-demand flow in which a road's time is its flow.

    Every route climbs m+n levels, so b is left out of the roads and `chord_time` has b·k taken
    off. The gap is the same, and a large b cannot hide it. It is divided by the time on the
    roads, or by `least_scale` if that is larger, as it is when a free chord takes everybody.
    """
    imbalance = outflow(m, n, flows)
    imbalance[0, 0] -= 1
    imbalance[m, n] += 1
    right, up = split(m, n, flows)
    from_s = _fastest(right, up)
    road_time = float(flows @ flows)
    gap = road_time + z * chord_time - from_s[m, n]
    least = float(flows.min())
    if chord is not None:
        u, v = chord
        imbalance[u] += z
        imbalance[v] -= z
        to_t = _fastest(right[v[0] :, v[1] :], up[v[0] :, v[1] :])[-1, -1]
        gap = np.maximum(gap, road_time - from_s[u] - to_t - (1 - z) * chord_time)
        least = min(least, z)
    scale = max(road_time, least_scale)
    return Certificate(float(np.abs(imbalance).max()), least, abs(float(gap)) / scale)


def _fastest(right: Floats, up: Floats) -> Floats:
    """The least time from the bottom left corner to every vertex, one column at a time."""
    if up.shape[0] > right.shape[1]:
        return _fastest(up.T, right.T).T
    climb = np.zeros((up.shape[0], right.shape[1]))
    np.add.accumulate(up, axis=1, out=climb[:, 1:])
    # Less the time of climbing the column, its least times are a running minimum.
    step = right + climb[:-1] - climb[1:]
    best = np.zeros(climb.shape)
    for before, across, after in zip(best, step, best[1:], strict=False):
        np.minimum.accumulate(before + across, out=after)
    return best + climb
