"""Upper bounds on the Braess Ratio, loosest first."""

from typing import NamedTuple, TypeVar

from braess_core._base.arrays import Floats
from braess_core._base.errors import InputError
from braess_core.grid._model.scenario import check_grid
from braess_core.grid._solver.result import Equilibrium

from .capable import largest_gain

AFFINE_BOUND = 4 / 3  # Roughgarden and Tardos, for any network with affine times

_Value = TypeVar("_Value", float, Floats)


class Bounds(NamedTuple):
    """None marks a bound that does not apply: to a 1×1 grid, or to a chord that cannot harm."""

    affine: float
    theorem: float | None
    grid: float
    gain: float | None
    chord: float | None


def ratio_bound(m: int, n: int) -> float:
    """Theorem 4.1: no chord of the m×n grid has a larger Braess Ratio.

    Args:
        m: the grid's width in cells, from 1 to 1,000.
        n: its height in cells, from 1 to 1,000.

    Raises:
        InputError: a side is not allowed, or the grid is 1×1, where the formula is undefined.

    Examples:
        >>> round(ratio_bound(6, 3), 4)
        1.2231
    """
    m, n = check_grid(m, n)
    if max(m, n) == 1:
        raise InputError("m", "m or n must be at least 2: Theorem 4.1 is undefined for 1×1.")
    return theorem_bound(float(min(m, n)), max(m, n))


def theorem_bound(short: _Value, long: int) -> _Value:
    """Theorem 4.1 by the grid's short and long sides."""
    return gain_bound((short + long) / (long - 1))


def gain_bound(span: _Value) -> _Value:
    """The theorem's formula, where span = (m+n)/k."""
    bound: _Value = 1 + 1 / (span + 2 * span**0.5)
    return bound


def limit_bound(aspect: _Value) -> _Value:
    """Theorem 4.1 on large grids, by the ratio r of the short side to the long."""
    return gain_bound(1 + aspect)


def limit_series(aspect: Floats) -> Floats:
    """Corollary 4.2: the limit's expansion about r = 0."""
    return 4 / 3 - 2 * aspect / 9 + 19 * aspect**2 / 108


def grid_bound(m: int, n: int) -> float:
    """The theorem's formula with the largest k that a capable chord of this grid has."""
    k = largest_gain(m, n)
    return gain_bound((m + n) / k) if k else 1.0


def chord_excess(climb: _Value, r_uv: _Value | float, r_st: float, span: _Value | float) -> _Value:
    """The bound on BR − 1 from inside the theorem's proof, with climb = −V_uv/q."""
    return climb / (r_st + span * (r_uv + climb))


def all_bounds(r: Equilibrium) -> Bounds:
    m, n = r.scenario.m, r.scenario.n
    gain = chord = None
    if r.k and r.V_uv and r.R_uv and r.V_uv < 0 < r.k:
        gain = gain_bound((m + n) / r.k)
        chord = 1 + chord_excess(-r.V_uv / r.scenario.q, r.R_uv, r.R_st, (m + n) / r.k)
    theorem = ratio_bound(m, n) if max(m, n) > 1 else None
    return Bounds(AFFINE_BOUND, theorem, grid_bound(m, n), gain, chord)
