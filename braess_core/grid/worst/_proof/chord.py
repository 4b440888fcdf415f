"""Hold one chord under a ratio for every b, by Lemma 6, with no rounding at all.

The solver only suggests flows. They are made to balance exactly, as Python's integers or
fractions, and their distance from equilibrium is computed here. A bad suggestion can therefore
fail the check, but cannot pass it.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from braess_core._base.errors import SolverError
from braess_core.grid._model.lattice import level_gain, split
from braess_core.grid._solver.equilibrium import solve
from braess_core.grid._solver.exact import exact
from braess_core.grid.worst._peaks import Chord

_Exact: TypeAlias = NDArray[np.object_]  # of integers or fractions

_UNIT = 2**50  # a rounded flow is a whole number of these parts of the demand
_SPARE = 2**12  # parts kept off the chord, so that rounding never leaves u short
_MOST_SAMPLES = 400


class _Sample(NamedTuple):
    """A flow that balances, beside the equilibrium for one β = b·k."""

    saving: Fraction  # β
    flows: _Exact
    unit: int  # the demand, in the units of `flows`
    z: Fraction
    time: Fraction  # ‖f‖² − β·z: the total time, less b·(m + n)
    gap: Fraction  # what its drivers would save if all had the quickest route's time


def stays_under(m: int, n: int, chord: Chord, excess: Fraction) -> bool:
    """Whether BR − 1 ≤ `excess` could be shown, from rounded flows. That needs a little room."""

    def sample(saving: Fraction) -> _Sample:
        r = solve(m, n, *chord, b=float(saving / level_gain(*chord)))
        flows = np.round(r.flows * _UNIT).astype(np.int64).astype(object)
        z = max(round(r.chord_flow * _UNIT) - _SPARE, 0)
        return _judged(m, n, chord, saving, flows, z, _UNIT)

    return _holds(m, n, chord, excess, sample, [])


def peaks_at(m: int, n: int, chord: Chord, b: Fraction) -> bool:
    """Whether no other b could be shown to give a larger ratio, from flows in fractions."""
    k = level_gain(*chord)

    def sample(saving: Fraction) -> _Sample:
        r = exact(m, n, *chord, b=saving / k)
        return _judged(m, n, chord, saving, np.array(r.flows, dtype=object), r.chord_flow, 1)

    return _holds(m, n, chord, exact(m, n, *chord, b=b).ratio - 1, sample, [b * k])


def _holds(
    m: int,
    n: int,
    chord: Chord,
    excess: Fraction,
    sample: Callable[[Fraction], _Sample],
    stops: list[Fraction],
) -> bool:
    """Walk up the values of β, halving each stretch until Lemma 6 passes it."""
    span = Fraction(m + n, level_gain(*chord))
    left = sample(Fraction(0))
    r_st = left.time - 2 * left.gap  # from below
    # The total rises by less than 1, so from this β on the ratio is within the limit.
    last = 1 / (excess * span)
    ahead = [sample(saving) for saving in sorted([last, *stops], reverse=True)]
    for _ in range(_MOST_SAMPLES):
        while ahead and _stretch_holds(left, ahead[-1], r_st, span, excess):
            left = ahead.pop()
        if not ahead:
            return True
        middle = sample((left.saving + ahead[-1].saving) / 2)
        if not _stretch_holds(middle, middle, r_st, span, excess):
            break
        ahead.append(middle)
    return False


def _stretch_holds(
    left: _Sample, right: _Sample, r_st: Fraction, span: Fraction, excess: Fraction
) -> bool:
    change = right.flows - left.flows
    moved = (right.saving - left.saving) * (right.z - left.z)
    bend = max(moved - Fraction(change @ change, left.unit**2), Fraction(0)) / 4
    gap = max(left.gap, right.gap) + bend
    room = min(r_st + excess * (r_st + span * x.saving) - x.time for x in (left, right)) - bend
    return room >= 0 and room**2 >= 2 * gap * max(left.saving, right.saving) ** 2


def _judged(
    m: int, n: int, chord: Chord, saving: Fraction, flows: _Exact, z: int | Fraction, unit: int
) -> _Sample:
    (i, j), (x, y) = chord
    supply = np.zeros((m + 1, n + 1), dtype=object)
    for vertex, amount in (((0, 0), unit), ((m, n), -unit), ((i, j), -z), ((x, y), z)):
        supply[vertex] += amount
    right, up = _balanced(split(m, n, flows)[0], supply)
    flows = np.concatenate([right.ravel(), up.ravel()])
    if min(flows.min(), z) < 0:
        raise SolverError(f"The suggested flow of {chord} on {m}×{n} does not balance.")
    to_u = _quickest(right[:i, : j + 1], up[: i + 1, :j])
    from_v = _quickest(right[x:, y:], up[x:, y:])
    quickest = min(Fraction(_quickest(right, up), unit), Fraction(to_u + from_v, unit) - saving)
    time = Fraction(flows @ flows, unit**2) - saving * Fraction(z, unit)
    return _Sample(saving, flows, unit, Fraction(z, unit), time, time - quickest)


def _balanced(suggested: _Exact, supply: _Exact) -> tuple[_Exact, _Exact]:
    """Rightward and upward flows that carry `supply` exactly. A flow that did is left as it was.

    In each column, what does not leave to the right at or below a row goes up from that row.
    """
    right, up = [], []
    arriving = np.zeros(supply.shape[1], dtype=object)
    for wanted, fed in zip(suggested, supply[:-1], strict=True):
        reached = np.cumsum(arriving + fed)
        spare = np.minimum.accumulate(reached[::-1])[::-1]
        gone = np.minimum(np.cumsum(wanted), spare)
        gone[-1] = reached[-1]
        arriving = gone.copy()
        arriving[1:] -= gone[:-1]
        right.append(arriving)
        up.append((reached - gone)[:-1])
    up.append(np.cumsum(arriving + supply[-1])[:-1])
    return np.array(right), np.array(up)


def _quickest(right: _Exact, up: _Exact) -> int | Fraction:
    """The least sum of flows along a route from corner to corner of a block."""
    climbs = np.zeros((up.shape[0], up.shape[1] + 1), dtype=object)
    climbs[:, 1:] = np.cumsum(up, axis=1)
    times = climbs[0]
    for across, climb in zip(right, climbs[1:], strict=True):
        times = climb + np.minimum.accumulate(times + across - climb)
    least: int | Fraction = times[-1]
    return least
