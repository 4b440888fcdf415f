"""Upper bounds on the Braess Ratio: the paper's, and those of docs/proof.md."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any, NamedTuple, NoReturn, Self, TypeVar

import numpy as np

from braess_core._base.arrays import Floats, Ints
from braess_core._base.errors import InputError
from braess_core.grid._model.lattice import Vertex
from braess_core.grid._model.scenario import check_grid
from braess_core.grid._solver import electrical
from braess_core.grid._solver.exact import exact
from braess_core.grid._solver.result import Equilibrium

from .capable import largest_gain

AFFINE_BOUND = 4 / 3  # Roughgarden and Tardos, for any network with affine times
LATTICE_RESISTANCE = 0.47  # Lemma 3
CORNER_SHORTFALL = 0.08  # Lemma 4a
THIN_FACTOR = 5.8  # Theorem 2
# `block_excess` rounds under twenty times, and subtracts nothing rounded from anything near it.
FORMULA_ERROR = 1 + 1e-12
_LONGEST_SIDE = 10**24  # for `size_bound`, which builds no grid

_Value = TypeVar("_Value", float, Floats)


class _PaperBounds(NamedTuple):
    affine: float
    theorem: float | None
    grid: float
    gain: float | None
    chord: float | None


class Bounds(_PaperBounds):
    """A tuple of the five bounds that follow from the paper, and three of ours by name only.

    Ours are `size`, `supremum` and `blocks`. They stay out of the tuple so that programs can go on
    unpacking five values. None marks a bound that does not apply: to a 1×1 grid, or to a chord
    that cannot harm.
    """

    size: float | None = None
    supremum: float | None = None
    blocks: float | None = None

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"Bounds cannot be changed, and so neither can {name}.")

    def __repr__(self) -> str:
        ours = "".join(f", {name}={value!r}" for name, value in vars(self).items())
        return f"{super().__repr__()[:-1]}{ours})"

    def _with(self, **ours: Any) -> Self:
        vars(self).update(ours)
        return self


@dataclass(frozen=True)
class Supremum:
    """The largest Braess Ratio of all, and where it is reached, with a = q = 1 and c = d = 0."""

    ratio: Fraction
    m: int
    n: int
    u: Vertex
    v: Vertex
    b: Fraction


@cache
def supremum() -> Supremum:
    """The largest Braess Ratio over all grids, chords and coefficients, as an exact fraction.

    The ratio is computed here. That nothing beats it is the theorem of docs/proof.md, whose
    computer parts `braess prove` runs.

    Examples:
        >>> worst = supremum()
        >>> worst.ratio, worst.m, worst.n
        (Fraction(3056968856, 3035389607), 3, 6)
    """
    m, n, u, v, b = 3, 6, (0, 4), (3, 2), Fraction(5515, 8474)
    return Supremum(exact(m, n, u, v, b=b).ratio, m, n, u, v, b)


def size_bound(m: int, n: int) -> float:
    """A bound on the Braess Ratio of the m×n grid that tends to 1 as the grid grows.

    It is the lesser of Theorems 1 and 2 of docs/proof.md. `supremum` is lower still, unless the
    grid is very thin or astronomically large.

    Args:
        m: the grid's width in cells, from 1 to 10²⁴.
        n: its height in cells, from 1 to 10²⁴.

    Raises:
        InputError: a side is not allowed.

    Examples:
        >>> round(size_bound(100, 100), 4), round(size_bound(2, 1000), 4)
        (1.0473, 1.0005)
    """
    short, long = sorted(check_grid(m, n, _LONGEST_SIDE))
    return 1 + min(large_grid_excess(short, long), thin_grid_excess(short, long))


def large_grid_excess(short: int, long: int) -> float:
    """Theorem 1's bound on BR − 1."""
    r_uv = math.log(short + long) / math.pi + LATTICE_RESISTANCE
    r_st = 4 / math.pi * math.log(long + 1) - CORNER_SHORTFALL
    return 1 / (math.sqrt(r_st + r_uv) + math.sqrt(1 + r_uv)) ** 2


def thin_grid_excess(short: int, long: int) -> float:
    """Theorem 2's bound on BR − 1."""
    return (short + 1) / (THIN_FACTOR * long)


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


def block_excess(
    climb: Floats, span: Floats, r_st: Floats | float, r_uv: Floats, energy: Floats, detour: Floats
) -> Floats:
    """Lemma 2′'s bound on BR − 1, from its c, σ₀, R₀, r, K and D₁. True values give Lemma 2's."""
    base = r_st + span * climb
    t = np.minimum(np.maximum(base / np.maximum(detour, 1e-100), 1) / (2 * span), 1)
    bound: Floats = climb / (base + span * (r_uv + t * (2 - t) * np.maximum(energy - r_uv, 0)))
    return bound


@lru_cache(maxsize=2**16)
def block(i: int, j: int) -> tuple[float, float]:
    """R_st of the i×j grid, and the least drop from s to its far sides."""
    if i > j:
        return block(j, i)
    if i == 0:
        return float(j), 0.0
    phi = electrical.voltages(i, j)
    return float(phi[0, 0] - phi[i, j]), float(phi[0, 0] - max(phi[i, 0], phi[0, j]))


@lru_cache(maxsize=1)
def block_table(side: int) -> Floats:
    """[:, i, j] is `block(i, j)`."""
    return np.array([[block(i, j) for j in range(side + 1)] for i in range(side + 1)]).T


def block_bounds(m: int, n: int, u: Vertex, ends: Ints, blocks: Floats) -> Floats:
    """Lemma 2's bound on BR − 1 for capable chords from u. `blocks` sums each one's two blocks."""
    phi, r_st = electrical.voltages(m, n), electrical.corner_resistance(m, n)
    climb = phi[ends[:, 0], ends[:, 1]] - phi[u]
    r_uv = electrical.resistances(m, n, np.array(u), ends)
    span = (m + n) / (ends.sum(axis=1) - sum(u))
    energy, detour = blocks[0] - r_st - 2 * climb, r_st + climb - blocks[1]
    return block_excess(climb, span, r_st, r_uv, energy, detour)


def all_bounds(r: Equilibrium) -> Bounds:
    m, n = r.scenario.m, r.scenario.n
    gain = chord = blocks = None
    if r.scenario.chord and r.k and r.V_uv and r.R_uv and r.V_uv < 0 < r.k:
        u, v = r.scenario.chord
        gain = gain_bound((m + n) / r.k)
        chord = 1 + chord_excess(-r.V_uv / r.scenario.q, r.R_uv, r.R_st, (m + n) / r.k)
        both = np.add(block(*u), block(m - v[0], n - v[1]))
        blocks = 1 + max(block_bounds(m, n, u, np.array([v]), both).item(), 0.0)
    theorem = ratio_bound(m, n) if max(m, n) > 1 else None
    paper = Bounds(AFFINE_BOUND, theorem, grid_bound(m, n), gain, chord)
    return paper._with(size=size_bound(m, n), supremum=float(supremum().ratio), blocks=blocks)
