"""Newton's method on many cycles at once, each with bounds on how much it may move.

A cycle is a row of Z, with +1 on the roads that gain flow and −1 on those that lose it. Its excess
is Z·costs, and with D the roads' slopes, Z·D·Zᵀ says how every excess answers every shift.
"""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.linalg import lapack

from braess_core._base.arrays import Floats, Mask

from .limits import Clock
from .problem import Curves

_DENSE = 20_000  # cycles × roads up to which dense arrays beat sparse ones
_FACTOR = 150  # cycles up to which a factorisation beats conjugate gradients
_LEFT = 0.01
_FEW = 30  # cycles up to which one more step costs much less than one more search for routes
_STEPS = 4
_GRADIENTS = 20
_CAUTION = 0.3


def best_shifts(
    cycles: sparse.csr_array,
    curves: Curves,
    flows: Floats,
    low: Floats,
    high: Floats,
    noise: Floats,
    clock: Clock,
) -> Floats:
    """How much to move round each cycle, between `low` ≤ 0 and `high` ≥ 0, to level the costs.

    It ends early once the cost that shifts could still save is a small part of what it was. A
    cycle's excess counts only above its `noise`.
    """
    touched = np.zeros(len(flows), dtype=bool)
    touched[cycles.indices] = True
    roads = np.flatnonzero(touched)
    curves, flows = curves.of(roads), flows[roads]
    columns = (np.cumsum(touched, dtype=np.int32) - 1)[cycles.indices]
    shape = len(low), len(roads)
    z: Any = sparse.csr_array((cycles.data.copy(), columns, cycles.indptr), shape)
    if len(low) * len(roads) <= _DENSE:
        z = z.toarray()
    zt, shifts, costs, caution = z.T, np.zeros(len(low)), curves.at(flows), _CAUTION
    trace = 1e-12 * (high - low).max()  # stands in for no flow, where a slope may be infinite
    enough = 0.0
    for _ in range(_STEPS):
        clock.check()
        excess = z @ costs
        down, up = low - shifts, high - shifts
        room = np.where(excess > 0, -down, up)
        stake = float(np.maximum(np.abs(excess) - noise, 0) @ room)
        enough = enough or stake * (_LEFT if len(low) > _FEW else _LEFT**3)
        if stake <= enough:
            break
        # Damping sends a cycle of constant roads a little past its bound, and not to infinity.
        free, step = np.flatnonzero(room > 0), np.zeros(len(low))
        damping = caution * np.abs(excess[free]) / room[free]
        slopes = curves.slope(np.where(flows > 0, flows, trace))
        model = (_Factored if len(free) <= _FACTOR else _Iterated)(z[free], slopes, damping)
        step[free] = _bounded_step(model, excess[free], down[free], up[free])
        caution *= 0.1
        for tries in range(60):
            trial = np.minimum(np.maximum(shifts + step, low), high)
            change = zt @ (trial - shifts)
            after = np.maximum(flows + change, 0)
            new, halfway = curves.at(after), curves.at((flows + after) / 2)
            # The potential changes by fall + bend (Simpson's rule). A difference of two values of
            # it would have lost every digit by a gap of 1e-8.
            fall = excess @ (trial - shifts)
            bend = change @ (4 * (halfway - costs) + (new - costs)) / 6
            if fall < 0 and bend <= -0.99 * fall:
                break
            # A power near 0 can need a step of 1e-100.
            step, caution = step * (0.4 if tries < 20 else 1e-7), _CAUTION
        else:
            break
        shifts, flows, costs = trial, after, new
    return shifts


def _bounded_step(
    model: "_Factored | _Iterated", excess: Floats, down: Floats, up: Floats
) -> Floats:
    """Solve, hold the cycles that meet a bound at it, and solve for the others again."""
    step, rest, free = np.zeros(len(excess)), -excess, np.ones(len(excess), dtype=bool)
    for _ in range(model.turns):
        way = model.solve(rest, free)
        reach = np.where(way > 0, up - step, step - down) / np.abs(way)
        held = reach < 1
        if not held.any():
            return step + way
        # Cut short only the cycles that overshoot, if that does some good. If it does not,
        # stop all of them early: at the first bound, at the latest, it must.
        first = float(reach[held].min())
        for length in (1, 0.3, 0.1, 0.01, first):
            if length >= first:
                move = way * np.fmin(reach, length)
                push = model.times(move)
                if move @ (rest - push / 2) > 0:
                    break
        held = reach <= length
        step = np.where(held, np.where(way > 0, up, down), step + move)
        rest, free = rest - push, free & ~held
        if not free.any():
            break
    return step


class _Factored:
    """Z·D·Zᵀ + damping, as a dense matrix."""

    turns = 20

    def __init__(self, z: Any, slopes: Floats, damping: Floats) -> None:
        z = z if isinstance(z, np.ndarray) else z.toarray()
        self._matrix: Floats = (z * slopes) @ z.T
        # The cycles need not be independent, so the diagonal gets a little more.
        np.fill_diagonal(self._matrix, self._matrix.diagonal() * (1 + 1e-13) + damping + 1e-300)

    def times(self, step: Floats) -> Floats:
        return self._matrix @ step

    def solve(self, rest: Floats, free: Mask) -> Floats:
        step = np.zeros(len(rest))
        step[free] = lapack.dposv(self._matrix[free][:, free], rest[free])[1]
        return step


class _Iterated:
    """Z·D·Zᵀ + damping, never formed, and solved roughly by conjugate gradients."""

    turns = 5

    def __init__(self, z: Any, slopes: Floats, damping: Floats) -> None:
        self._z, self._zt, self._slopes, self._damping = z, z.T, slopes, damping
        self._scale = 1 / (abs(z) @ slopes + damping + 1e-300)

    def times(self, step: Floats) -> Floats:
        return np.asarray(self._z @ (self._slopes * (self._zt @ step)) + self._damping * step)

    def solve(self, rest: Floats, free: Mask) -> Floats:
        step, scale = np.zeros(len(rest)), self._scale * free
        way = scale * rest
        size = first = rest @ way
        for _ in range(_GRADIENTS):
            if size <= 1e-4 * first:
                break
            push = self.times(way)
            length = size / (way @ push)
            step, rest = step + length * way, rest - length * push
            scaled = scale * rest
            size, last = rest @ scaled, size
            way = scaled + size / last * way
        return step
