"""The worst that one chord can do.

By Theorem 4.3 the worst has c = d = 0, and a = q = 1 loses nothing.
"""

from typing import NamedTuple, TypeAlias

import numpy as np

from braess_core._base.arrays import Ints
from braess_core.grid._model.lattice import Vertex, level_gain
from braess_core.grid._solver import electrical
from braess_core.grid._solver.path import Path, Piece
from braess_core.grid._studies.capable import capable_ends

Chord: TypeAlias = tuple[Vertex, Vertex]


class Harm(NamedTuple):
    """A chord at its worst b. These sort by harm."""

    excess: float
    u: Vertex
    v: Vertex
    b: float


def chord_peak(m: int, n: int, u: Vertex, v: Vertex, to_beat: float = 0.0) -> Harm:
    """The exact peak of a capable chord if that exceeds `to_beat`; otherwise a value below it."""
    return peak_and_pivots(m, n, u, v, to_beat)[0]


def peak_and_pivots(m: int, n: int, u: Vertex, v: Vertex, to_beat: float) -> tuple[Harm, int]:
    """`chord_peak`, and how many pivots it took."""
    u, v = min(mirrors(m, n, u, v))  # so that rounding does not choose among them
    path, k = Path(m, n, u, v), level_gain(u, v)
    r_st, span = electrical.corner_resistance(m, n), (m + n) / k
    first = path.piece(0)
    best = Harm(0.0, u, v, -first.voltage / k)
    for piece in path:
        # BR − 1 is linear-fractional on a piece, so it peaks at a breakpoint.
        w = piece.voltage_rise(piece.end)
        excess = piece.delay(piece.end) / (r_st + span * w)
        if excess > best.excess:
            best = Harm(excess, u, v, w / k)
        most_delay, least_w = _tail_bound(first, piece)
        if most_delay / (r_st + span * least_w) <= max(best.excess, to_beat):
            break
    return best, piece.pivots


def _tail_bound(first: Piece, piece: Piece) -> tuple[float, float]:
    """The ends, at z = 1, of straight lines that stay above τ − R_st and below w from here on.

    The distance from the electrical flow to the true one is convex in z, so it stays above its
    tangent (docs/search.md).
    """
    z = piece.end
    relief = piece.delay(z) - first.delay(z)
    surplus = piece.voltage_rise(z) - first.voltage_rise(z)
    distance_squared = relief + z * surplus
    # A flatter line is always valid, so shade the tangent to allow for rounding.
    growth = 1 + (1 - z) * surplus / (max(distance_squared, 0.0) + 1e-12)
    return first.delay(1) + relief * growth, first.voltage_rise(1) + surplus * growth


def distinct_ends(m: int, n: int, u: Vertex) -> Ints:
    """The capable v for this u, keeping one chord of each set of mirror images."""
    ends = np.argwhere(capable_ends(m, n, u)[0])
    keep = (ends + u) @ (n + 1, 1) < (m + 1) * (n + 1)  # half-turn: (u, v) ↔ (t − v, t − u)
    if m == n:
        keep &= ends[:, 0] > u[0]  # transposition
    return np.asarray(ends[keep], dtype=np.int64)


def mirrors(m: int, n: int, u: Vertex, v: Vertex) -> list[Chord]:
    """The chords that the grid's symmetries make of this one. They all do the same harm."""
    images = [(u, v), ((m - v[0], n - v[1]), (m - u[0], n - u[1]))]
    return images + [(x[::-1], y[::-1]) for x, y in images if m == n]
