"""The library's smaller questions about a grid. Each checks its arguments, and asks the core."""

from dataclasses import dataclass

import numpy as np

from braess_core._base.arrays import Floats, frozen
from braess_core._base.errors import refuse
from braess_core.grid._model.lattice import Vertex
from braess_core.grid._model.scenario import Scenario, check_chord, check_grid, check_vertex
from braess_core.grid._solver import electrical, response as _response
from braess_core.grid._solver.equilibrium import (
    best_toll,
    equilibrium,
    price_of_anarchy,
    system_optimum,
)
from braess_core.grid._solver.result import Equilibrium

from .bounds import Bounds, all_bounds
from .routes import Route, main_routes

_MOST_ROUTES = 1000


@dataclass(frozen=True)
class Breakpoint:
    """A chord flow z at which a road empties or fills, where a = q = 1 and c = d = 0.

    Between two breakpoints the slope is linear in z, and so the energy is quadratic.
    """

    z: float
    energy: float  # the least sum of squared road flows, with z on the chord
    slope: float  # of the energy, by z
    b: float | None  # at which drivers choose this z themselves; None if at no b of 0 or more
    ratio: float | None  # the Braess Ratio at that b


@dataclass(frozen=True, eq=False, repr=False)
class Optimum:
    """The flow of least total time, with the chord."""

    flows: Floats  # one a road, in the order of `Equilibrium.roads`
    chord_flow: float
    cost: float  # the total time
    price_of_anarchy: float  # the equilibrium's total time over this one
    toll: float  # on the chord, that makes drivers choose this flow; below 0 it is a subsidy

    def __repr__(self) -> str:
        names = "cost", "chord_flow", "price_of_anarchy", "toll"
        return f"Optimum({', '.join(f'{name}={getattr(self, name):.9g}' for name in names)})"


def response(m: int, n: int, u: Vertex, v: Vertex) -> list[Breakpoint]:
    """How the grid answers every flow on the chord, from none of the demand to all of it.

    Args:
        m: the grid's width in cells, from 1 to 1,000.
        n: its height in cells, from 1 to 1,000.
        u: the vertex (i, j) where the chord starts.
        v: the vertex where it ends, at least two steps from u.

    Raises:
        InputError: a value is not allowed.

    Examples:
        >>> points = response(6, 3, (4, 0), (2, 3))
        >>> points[0].z, points[-1].z, round(max(point.ratio for point in points), 7)
        (0.0, 1.0, 1.0071092)
    """
    m, n = check_grid(m, n)
    r = _response.response(m, n, *check_chord(m, n, u, v))
    points = []
    for z, energy, rise, delay in np.column_stack([r.z, r.energy(r.z), r.voltage_rise, r.delay]):
        b = float(rise / r.k) + 0.0 if r.k and rise * r.k >= 0 else None
        ratio = None if b is None else float(1 + delay / (r.R_st + b * (m + n)))
        points.append(Breakpoint(float(z), float(energy), float(2 * rise), b, ratio))
    return points


def optimum(
    m: int,
    n: int,
    u: Vertex | None,
    v: Vertex | None,
    a: float = 1,
    b: float = 0,
    c: float = 0,
    d: float = 0,
    q: float = 1,
) -> Optimum:
    """The flow that a planner would choose, and the toll that makes drivers choose it too.

    Args:
        m: the grid's width in cells, from 1 to 1,000.
        n: its height in cells, from 1 to 1,000.
        u: the vertex (i, j) where the chord starts, or None for no chord.
        v: the vertex where it ends, or None for no chord.
        a: the time that each unit of flow adds to a road; above 0.
        b: the time of an empty road.
        c: the time that each unit of flow adds to the chord.
        d: the time of the empty chord.
        q: the demand, that is, the total flow; above 0.

    Raises:
        InputError: a value is not allowed.
        SolverError: a flow failed its certificate.

    Examples:
        >>> optimum(6, 3, (4, 0), (2, 3), b=0.65).toll
        0.325
    """
    s = Scenario(m, n, u, v, a, b, c, d, q)
    best = system_optimum(s)
    price = price_of_anarchy(equilibrium(s), best.cost)
    return Optimum(best.flows, best.chord_flow, best.cost, price, best_toll(s))


def bounds(m: int, n: int, u: Vertex | None = None, v: Vertex | None = None) -> Bounds:
    """Upper bounds on the Braess Ratio. Each holds for all coefficients.

    Args:
        m: the grid's width in cells, from 1 to 1,000.
        n: its height in cells, from 1 to 1,000.
        u: the vertex (i, j) where a chord starts. Three bounds need a chord that can harm.
        v: the vertex where it ends.

    Raises:
        InputError: a value is not allowed.

    Examples:
        >>> found = bounds(6, 3, (4, 0), (2, 3))
        >>> [round(bound, 3) for bound in found]
        [1.333, 1.223, 1.114, 1.067, 1.018]
        >>> round(found.size, 3), round(found.blocks, 4), round(found.supremum, 4)
        (1.088, 1.0128, 1.0071)
    """
    return all_bounds(equilibrium(Scenario(m, n, u, v)))


def demand_threshold(
    m: int, n: int, u: Vertex, v: Vertex, a: float = 1, b: float = 0, d: float = 0
) -> float | None:
    """Corollary 3.2: the demand from which an uphill chord stays empty. None for other chords.

    Args:
        m: the grid's width in cells, from 1 to 1,000.
        n: its height in cells, from 1 to 1,000.
        u: the vertex (i, j) where the chord starts.
        v: the vertex where it ends. The chord is uphill if v has the higher voltage.
        a: the time that each unit of flow adds to a road; above 0.
        b: the time of an empty road.
        d: the time of the empty chord.

    Raises:
        InputError: a value is not allowed.

    Examples:
        >>> round(demand_threshold(6, 3, (4, 0), (2, 3), b=0.65), 3)
        2.172
    """
    m, n = check_grid(m, n)
    return _response.demand_threshold(Scenario(m, n, *check_chord(m, n, u, v), a=a, b=b, d=d))


def routes(result: Equilibrium, most: int = 5) -> list[Route]:
    """The busiest routes of an equilibrium. Road flows are unique, but routes are not.

    This takes the route that can carry most, then the best of what is left, and so on. If the
    chord is used, one of the routes takes it.

    Args:
        result: what `solve` returned.
        most: how many routes to return at most, from 1 to 1,000.

    Raises:
        InputError: a value is not allowed.
    """
    if not isinstance(result, Equilibrium):
        raise refuse("result", "the Equilibrium of a grid", result)
    if isinstance(most, bool) or not isinstance(most, int) or not 1 <= most <= _MOST_ROUTES:
        raise refuse("most", f"a whole number from 1 to {_MOST_ROUTES:,}", most)
    return main_routes(result.scenario, result.flows, result.chord_flow, most)


def voltages(m: int, n: int, a: float = 1, q: float = 1) -> Floats:
    """The voltage φ[i, j] at each vertex, with mean zero, when a current q runs from s to t.

    Args:
        m: the grid's width in cells, from 1 to 1,000.
        n: its height in cells, from 1 to 1,000.
        a: the resistance of each road; above 0.
        q: the current; above 0.

    Raises:
        InputError: a value is not allowed.
    """
    s = Scenario(m, n, None, None, a=a, q=q)
    return frozen(s.a * s.q * electrical.voltages(s.m, s.n))


def resistance(m: int, n: int, u: Vertex, v: Vertex, a: float = 1) -> float:
    """The effective resistance of the grid between any two of its vertices.

    Args:
        m: the grid's width in cells, from 1 to 1,000.
        n: its height in cells, from 1 to 1,000.
        u: a vertex (i, j).
        v: another, or the same.
        a: the resistance of each road; above 0.

    Raises:
        InputError: a value is not allowed.

    Examples:
        >>> round(resistance(1, 1, (0, 0), (1, 0)), 12)
        0.75
    """
    s = Scenario(m, n, None, None, a=a)
    ends = (np.array(check_vertex(name, end, s.m, s.n)) for name, end in (("u", u), ("v", v)))
    return s.a * float(electrical.resistances(s.m, s.n, *ends))
