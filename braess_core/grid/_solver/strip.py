"""One equilibrium of a thin grid, by Newton's method on the set of closed wall roads.

A thin grid's walls are long, so its path has many pivots. But its Laplacian is a narrow band, so
a whole circuit costs little more than a pivot does. Each step solves one, closes the roads that
run backwards and opens those that are pushed forwards. Everything is at a = q = 1.

A question starts from the last answer's circuit, which in a drag is usually right already. The
answer is computed from its own closed roads alone, so no rounding is handed on.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from braess_core._base.arrays import Floats, Ints, Mask
from braess_core._base.memo import remember
from braess_core.grid._model.lattice import drops, wall_gaps

from . import electrical

_NOISE = 1e-12  # of z: a drop this near to zero suits an open road and a closed one alike
_ROUNDING = 4e-16  # of V_uv, which the saving may nearly cancel
_WEAK = 0.2  # of the strongest backward flow: a forward flow below this is likely to turn too
_STEPS = 100  # most questions take three or four, and one on a breakpoint up to forty


def is_thin(m: int, n: int) -> bool:
    """Whether circuits beat pivots. Their costs grow as long × short² and as long²."""
    short, long = sorted((m, n))
    return long >= 60 + 1.5 * short**2


class Circuit(NamedTuple):
    """The grid with some wall roads closed. Each array has a row for s→t and one for u→v."""

    closed: Mask
    drop: Floats  # across each pair, as in `Path`
    potential: Floats  # the first row is measured from the grid with every road open
    refinement: Floats  # what the potential lacks, kept apart so that drops keep their digits


class Strip:
    """A chord of a thin grid. `pairs` are its wall roads, then (s, t) and (u, v)."""

    def __init__(self, m: int, n: int, pairs: Ints, first_drop: Floats) -> None:
        self._m, self._n, self._first_drop = m, n, first_drop
        self._last: Circuit | None = None
        i, j = pairs.T  # each has a row of tails and a row of heads
        # Vertices are numbered across the strip first, which makes the band narrow.
        self._ends = i * (n + 1) + j if m >= n else j * (m + 1) + i
        self._roads = (j[0] + np.where(i[0] < i[1], i[0] * (n + 1), m * (n + 1) + i[0] * n))[:-2]
        # The walls cut the grid into at most 3×3 blocks.
        column = np.searchsorted(wall_gaps(m, *i[:, -1]), i)
        self._blocks = 3 * column + np.searchsorted(wall_gaps(n, *j[:, -1]), j)
        self._borders = (9 * self._blocks[0] + self._blocks[1])[:-2]
        self._block_count = np.count_nonzero(np.bincount(self._blocks.ravel()))

    @property
    def nbytes(self) -> int:
        return 100 * len(self._roads) + (sum(x.nbytes for x in self._last) if self._last else 0)

    def equilibrium(self, saving: float, slope: float) -> tuple[Circuit, float] | None:
        """The circuit and the z of `Path.locate`, or None if the steps go round in circles."""
        circuit, bold = self._last, True  # bold steps also close weak runs, until a set recurs
        closed = circuit.closed if circuit else np.zeros(len(self._roads), dtype=bool)
        drop = circuit.drop if circuit else self._first_drop
        seen: set[bytes] = set()
        for _ in range(_STEPS):
            voltage, resistance = drop[:, -1].tolist()
            z = max((saving + voltage) / (resistance + slope), 0.0)
            if z > 1 - _NOISE:  # or rounding decides if the least b that takes everybody does so
                z = 1.0
            push = drop[0, :-2] - z * drop[1, :-2]
            doubt = _ROUNDING * abs(voltage) / (resistance + slope)  # in z, which may be tiny
            wrong = np.where(closed, push, -push) > _NOISE * z + doubt * np.abs(drop[1, :-2])
            if wrong.any():
                backward = wrong & ~closed
                if bold and backward.any():
                    wrong |= _weak_runs(push, closed, backward)
                closed = self._rejoined(closed ^ wrong, push, z)
            elif circuit:
                self._last = circuit
                return circuit, z
            if (name := closed.tobytes()) in seen:
                if not bold:
                    return None
                bold, seen = False, set()
            seen.add(name)
            circuit = self._circuit(closed)
            drop = circuit.drop
        return None

    def flows(self, circuit: Circuit, z: float) -> Floats:
        """Every road's flow. Rounding may leave an empty one just beside zero."""
        m, n = self._m, self._n

        def along_roads(potential: Floats) -> Floats:
            return drops(potential.reshape(m + 1, -1) if m >= n else potential.reshape(n + 1, -1).T)

        flows = electrical.base_flows(m, n) + along_roads(circuit.potential[0])
        flows -= z * along_roads(circuit.potential[1])
        flows += along_roads(circuit.refinement[0] - z * circuit.refinement[1])
        flows[self._roads[circuit.closed]] = 0.0
        return flows

    def _rejoined(self, closed: Mask, push: Floats, z: float) -> Mask:
        """With a road left open to any block that is cut off, so that its potential is defined."""
        while len(reached := self._reached(closed)) < self._block_count:
            inside = np.bincount(reached, minlength=9)
            leaves = inside[self._blocks[0]] - inside[self._blocks[1]]
            # Of the closed roads that point the way traffic must go, the most pressed opens.
            crossing = leaves[-2] - z * leaves[-1]
            able = leaves[:-2] * crossing > 0 if crossing else leaves[:-2] != 0
            closed[np.flatnonzero(able)[push[able].argmax()]] = False
        return closed

    def _reached(self, closed: Mask) -> list[int]:
        """The blocks that open roads join to the block of s."""
        borders = [divmod(x, 9) for x in np.bincount(self._borders[~closed]).nonzero()[0].tolist()]
        reached = [0]
        for block in reached:
            beside = {x for border in borders if block in border for x in border}
            reached += beside.difference(reached)
        return reached

    def _circuit(self, closed: Mask) -> Circuit:
        band = _laplacian(*sorted((self._m, self._n))).copy(order="F")
        width, size = len(band) - 1, band.shape[1]
        shut = closed.nonzero()[0]
        tails, heads = ends = self._ends.take(shut, axis=1)
        band[heads - tails, tails] = 0.0
        band[0] -= np.bincount(ends.ravel(), minlength=size)
        links = [(gap, band[gap, :-gap].copy()) for gap in (1, width)]  # −1 on each open road
        # What the closed roads carried must go round. Solving for that alone keeps small changes.
        carried = self._first_drop[0, shut]
        injection = np.zeros((2, size))
        injection[0] = np.bincount(tails, carried, size) - np.bincount(heads, carried, size)
        injection[1, self._ends[:, -1]] = 1, -1
        factor, _ = lapack.dpbtrf(band, lower=1, overwrite_ab=1)
        potential = lapack.dpbtrs(factor, injection.T, lower=1)[0].T
        # A long strip magnifies rounding, so solve once more for the imbalance that is left.
        for gap, link in links:
            current = link * (potential[:, gap:] - potential[:, :-gap])
            injection[:, :-gap] -= current
            injection[:, gap:] += current
        refinement = lapack.dpbtrs(factor, injection.T, lower=1, overwrite_b=1)[0].T
        coarse, fine = (x.take(self._ends, axis=1) for x in (potential, refinement))
        drop = (coarse[:, 0] - coarse[:, 1]) + (fine[:, 0] - fine[:, 1])
        drop[0] += self._first_drop[0]
        return Circuit(closed, drop, potential, refinement)


def _weak_runs(push: Floats, closed: Mask, backward: Mask) -> Mask:
    """The unbroken runs of weak open roads that hold a backward one.

    Closing a road turns its weak neighbour backwards, and so on along the wall. A step that
    closes the whole run saves a step for each few roads, and the next one undoes any excess.
    """
    weak = ~closed & (push < -_WEAK * push[backward].min())
    run = np.cumsum(~weak)
    chosen = np.zeros(run[-1] + 1, dtype=bool)
    chosen[run[backward]] = True
    return np.asarray(weak & chosen[run])


@remember(megabytes=8)
def _laplacian(short: int, long: int) -> Floats:
    """In LAPACK's lower band form, with s tied to the ground so that it has an inverse."""
    band = np.zeros((long + 1, short + 1, short + 2))
    band[:, :-1, 1] = band[:-1, :, -1] = -1.0
    band[..., 0] = 4.0
    band[[0, -1], :, 0] -= 1
    band[:, [0, -1], 0] -= 1
    band[0, 0, 0] += 1
    return band.reshape(-1, short + 2).T
