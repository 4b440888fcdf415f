"""Rule out nearly all of one grid's chords by Lemma 2′, a square of starts and of ends at a time.

v is seen from t, as the vertex t − v, so that both ends of a chord use the same tables. Swapping
the two ends is then the grid's half-turn, which changes no ratio.
"""

import numpy as np

from braess_core._base.arrays import Floats, Ints
from braess_core._base.errors import SolverError
from braess_core.grid._model.lattice import drops, outflow
from braess_core.grid._solver import electrical
from braess_core.grid._studies import bounds
from braess_core.grid.worst._peaks import Chord, mirrors

_VOLTAGE_ERROR = 1e-6  # in a difference of two voltages, which `check_voltages` holds them to
# An input of the lemma has at most seven such differences, and a few roundings.
_MARGIN = 10 * _VOLTAGE_ERROR
_LARGEST_SQUARE = 16
_QUARTERS = np.indices((2, 2, 2, 2)).reshape(4, 1, 16)


def check_voltages(m: int, n: int) -> None:
    """Bound the error of the computed voltages by the current that they leave unbalanced."""
    # With so few digits, the sums below are exact.
    phi = np.round(electrical.voltages(m, n) * 2.0**42) / 2.0**42
    imbalance = outflow(m, n, drops(phi))
    imbalance[0, 0] -= 1
    imbalance[m, n] += 1
    # Half of it flows in and half out, and no resistance between two vertices exceeds m + n.
    error = np.abs(imbalance).sum() / 2 * (m + n) + 2.0**-42
    if not (error <= _VOLTAGE_ERROR / 2 and np.abs(phi).max() < 2**7):
        raise SolverError(f"The voltages of {m}×{n} may be wrong by {error:.1e}.")


def open_chords(m: int, n: int, excess: float, blocks: Floats) -> list[Chord]:
    """The chords that Lemma 2′ does not hold to BR − 1 ≤ `excess`, one of each set of mirrors.

    `blocks` is `bounds.block_table`. Each block is a smaller grid, whose voltages need checking.
    """
    phi = electrical.voltages(m, n)
    r_st = float(phi[0, 0] - phi[m, n])
    # For each vertex: minus its drop from s, and its block's R and d. Less is worse in each.
    tables = np.concatenate([[phi - phi[0, 0]], blocks[:, : m + 1, : n + 1]])
    side = _LARGEST_SQUARE
    pairs = np.indices((m // side + 1, n // side + 1) * 2).reshape(4, -1)
    while True:
        pairs = _possible(m, n, pairs, side)
        lowest = _least_in_squares(tables, side)
        sums = lowest[:, pairs[0], pairs[1]] + lowest[:, pairs[2], pairs[3]]
        r_uv, span = _least_r_uv_and_span(m, n, pairs, side)
        is_open = ~(_bound(sums, r_st, r_uv, span) <= excess)  # so NaN never passes
        pairs = pairs[:, is_open]
        if side == 1 or not pairs.size:
            break
        pairs, side = (2 * pairs[:, :, None] + _QUARTERS).reshape(4, -1), side // 2
    chords = [((i, j), (m - x, n - y)) for i, j, x, y in pairs.T.tolist()]
    r_uv = np.array([least_resistance(m, n, chord) for chord in chords])
    is_open = ~(_bound(sums[:, is_open], r_st, r_uv, span[is_open]) <= excess)
    return sorted({min(mirrors(m, n, *chords[index])) for index in np.flatnonzero(is_open)})


def least_resistance(m: int, n: int, chord: Chord) -> float:
    """R_uv from below: it is at least (p(u) − p(v))²/‖drops of p‖² for any p at all."""
    u, v = chord
    injection = np.zeros((m + 1, n + 1))
    injection[u], injection[v] = 1, -1
    p = electrical.potential(injection)
    return float((p[u] - p[v]) ** 2 / np.sum(drops(p) ** 2))


def _possible(m: int, n: int, pairs: Ints, side: int) -> Ints:
    """The pairs of squares that lie on the grid and may hold a capable chord."""
    i, j, x, y = pairs * side
    on_grid = (np.maximum(i, x) <= m) & (np.maximum(j, y) <= n)
    gains = i + j + x + y < m + n
    goes_back = (i + x + 2 * (side - 1) > m) | (j + y + 2 * (side - 1) > n)
    return pairs[:, on_grid & gains & goes_back & (j <= y)]  # the half-turn gives the rest


def _least_in_squares(tables: Floats, side: int) -> Floats:
    for axis in (1, 2):
        tables = np.minimum.reduceat(tables, np.arange(0, tables.shape[axis], side), axis=axis)
    return tables


def _least_r_uv_and_span(m: int, n: int, pairs: Ints, side: int) -> tuple[Floats, Floats]:
    """By Lemma 3, and by the largest k."""
    i, j, x, y = pairs * side
    most = np.array([m - i - x, n - j - y])  # of v − u
    fewest = most - 2 * (side - 1)
    across, up = np.maximum(np.maximum(fewest, -most), 0)
    by_lattice = np.log(np.maximum(np.maximum(across, up), 2)) / np.pi + bounds.LATTICE_RESISTANCE
    return np.maximum(across / (n + 1) + up / (m + 1), by_lattice), (m + n) / most.sum(axis=0)


def _bound(sums: Floats, r_st: float, r_uv: Floats, span: Floats) -> Floats:
    voltages, resistances, least_drops = sums
    climb = np.maximum(-voltages - r_st + _MARGIN, 0.0)
    energy = resistances - r_st - 2 * climb - _MARGIN
    detour = r_st + climb - least_drops + _MARGIN
    span = np.maximum(span - _MARGIN, 1.0)
    bound = bounds.block_excess(climb, span, r_st - _MARGIN, r_uv - _MARGIN, energy, detour)
    return bound * bounds.FORMULA_ERROR
