"""Equilibria in fractions. The floating-point solver only suggests which roads are in use."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import TypeAlias, cast

from braess_core._base.errors import InputError
from braess_core.grid._model.lattice import Vertex, road_ends
from braess_core.grid._model.scenario import Scenario

from .equilibrium import equilibrium
from .rational import Link, equilibrium_flows

MOST_CELLS = 400
_FAINT = 1e-13  # of the demand

Number: TypeAlias = Fraction | Decimal | float


@dataclass(frozen=True, repr=False)
class ExactEquilibrium:
    """The equilibrium with the chord, beside the one without it, with no rounding at all."""

    flows: tuple[Fraction, ...]  # one a road, in the order of `Equilibrium.roads`
    flows_before: tuple[Fraction, ...]
    chord_flow: Fraction
    cost_before: Fraction
    cost_after: Fraction
    ratio: Fraction

    @property
    def paradox(self) -> bool:
        return self.ratio > 1

    def __repr__(self) -> str:
        lines = {
            "Braess Ratio": self.ratio,
            "total before": self.cost_before,
            "total after": self.cost_after,
            "chord flow": self.chord_flow,
        }
        rows = (f"  {name:<13} {x} ≈ {float(x):.12g}" for name, x in lines.items())
        return "\n".join(["Exact equilibrium, verified in fractions", *rows])


def exact(
    m: int,
    n: int,
    u: Vertex | None,
    v: Vertex | None,
    a: Number = 1,
    b: Number = 0,
    c: Number = 0,
    d: Number = 0,
    q: Number = 1,
    toll: Number = 0,
) -> ExactEquilibrium:
    """As `solve`, but in fractions, for a grid of at most 400 cells.

    A float is read as the decimal that it prints as, so 0.65 is 13/20.

    Args:
        m: the grid's width in cells.
        n: its height in cells.
        u: the vertex (i, j) where the chord starts, or None for no chord.
        v: the vertex where it ends, at least two steps from u, or None for no chord.
        a: the time that each unit of flow adds to a road; above 0.
        b: the time of an empty road.
        c: the time that each unit of flow adds to the chord.
        d: the time of the empty chord.
        q: the demand, that is, the total flow; above 0.
        toll: a charge on the chord, which steers drivers but is no part of any time.

    Raises:
        InputError: a value is not allowed, or the grid is too large.
        SolverError: no flow was found that meets the conditions exactly.

    Examples:
        >>> exact(3, 6, (0, 4), (3, 2), b=Fraction(5515, 8474)).ratio
        Fraction(3056968856, 3035389607)
    """
    given = a, b, c, d, q, toll
    s = Scenario(m, n, u, v, *cast(tuple[float, ...], given))  # it checks any real number
    check_size(s)
    a, b, c, d, q, toll = map(_fraction, given)
    if min(b, c, d, toll) < 0:  # too small for a float, so it passed as −0.0
        raise InputError("b", "b, c, d and toll must be 0 or more.")

    def number(vertex: Iterable[int]) -> int:
        """Along the short side first, which keeps the system's band narrow."""
        i, j = vertex
        return i * (s.n + 1) + j if s.n <= s.m else j * (s.m + 1) + i

    roads = [Link(number(x), number(y), a, b) for x, y in road_ends(s.m, s.n).tolist()]
    last = number((s.m, s.n))
    before = after = equilibrium_flows(roads, set(range(len(roads))), last, q)
    z = Fraction(0)
    if s.chord:
        guess = equilibrium(s)
        links = [*roads, Link(number(s.chord[0]), number(s.chord[1]), c, d + toll)]
        # Across a thin grid, roads are in use that carry less than a float can tell from nothing.
        empty = (guess.flows == 0) & (guess.flows_before > _FAINT * s.q)
        used = {*(~empty).nonzero()[0].tolist(), *([len(roads)] if guess.chord_flow else [])}
        *after, z = equilibrium_flows(links, used, last, q)
    cost_before = sum((x * (a * x + b) for x in before), Fraction(0))
    cost_after = sum((x * (a * x + b) for x in after), z * (c * z + d))
    ratio = cost_after / cost_before
    return ExactEquilibrium(tuple(after), tuple(before), z, cost_before, cost_after, ratio)


def check_size(s: Scenario) -> None:
    if s.m * s.n > MOST_CELLS:
        size = f"{s.m}×{s.n} has {s.m * s.n:,}"
        raise InputError(
            "m", f"Exact fractions are for grids of at most {MOST_CELLS} cells; {size}."
        )


def _fraction(value: Number) -> Fraction:
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    return Fraction(value if isinstance(value, Decimal) else repr(float(value)))
