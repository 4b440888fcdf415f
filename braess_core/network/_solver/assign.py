"""From a problem to certified flows."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from braess_core._base.arrays import Floats, frozen
from braess_core._base.errors import SolverError
from braess_core.network._results.certificate import Certificate, certify

from .band import Band
from .limits import Clock
from .potentials import candidates
from .problem import Problem
from .routes import Routes, rounds

GAP = 1e-12
FINEST = 1e-15  # a gap that rounding alone can explain
_PATIENCE = 150  # rounds without progress, after which the route method has failed
_FEW_ROADS = 40
_LARGEST_BAND = 30_000_000  # numbers that the potential method may hold, twice over


@dataclass(frozen=True)
class Solution:
    """Flows with their certificate."""

    by_origin: sparse.csr_array
    routes: Routes  # where the next solve can start
    flows: Floats
    least: Floats  # the cost of a trip, for each of the problem's pairs
    total_time: float
    error: float  # how far total_time may be from the true equilibrium's
    certificate: Certificate


def assign(
    problem: Problem, start: Routes | None, gap: float, clock: Clock, polish: bool = False
) -> Solution:
    """Solve to `gap`, or raise. With `polish`, go on towards rounding while that is easy."""
    clock.check()
    aim, routes = FINEST if polish else gap / 2, start or Routes.none(problem)
    with np.errstate(all="ignore"):  # a trial step may overflow; the certificate has the last word
        if not len(problem.demand):
            return _checked(problem, routes.by_origin(problem), routes, gap, clock)
        solution = None
        for solution in _attempts(problem, routes, gap, aim, clock):
            if solution.certificate.holds:
                return solution
    if solution is None or not math.isfinite(solution.certificate.gap):
        raise SolverError("The roads' times at this demand are too large to compute with.")
    raise SolverError(f"The solver could not reach a gap of {gap:g}: {solution.certificate}.")


def _attempts(
    problem: Problem, start: Routes, gap: float, aim: float, clock: Clock
) -> Iterator[Solution]:
    """Routes first. Potentials get one turn, when routes prove slow or fail."""
    best, best_gap, best_miss, mark, idle = start, math.inf, math.inf, math.inf, 0
    gaps: list[float] = []
    band, tried, spent = None, False, 0.0
    # With one origin and affine roads, potentials are cheap and exact, so their turn comes early.
    affine = (problem.costs.power == 1).all()
    gridlike = affine and len(problem.origins) == 1 and len(problem.tails) >= _FEW_ROADS
    for found, detour, routes in rounds(problem, start, clock):
        # At a tie the gap is the square of the error in a flow, so the detour counts as well.
        miss = max(found, min(detour / 100, gap / 2))
        if miss <= best_miss:
            best, best_gap, best_miss = routes, found, miss
        mark, idle = (miss, 0) if miss < 0.97 * mark else (mark, idle + 1)
        if max(found, detour / 100) <= aim or idle >= (3 if best_gap <= gap / 2 else _PATIENCE):
            break
        gaps.append(found)
        spent += _round_seconds(problem, routes)
        slow = len(gaps) >= 3 and found > max(gaps[-3] / 100, gap)
        if not tried and (slow or (gridlike and found > 1e-3)):
            band = band or Band(problem)
            if tried := spent * (20 if gridlike else 1) >= _band_seconds(band):
                yield from _by_potentials(problem, band, gap, aim, clock)
    if math.isfinite(best_gap):
        for routes in (best.swept(problem), best):
            yield _checked(problem, routes.by_origin(problem), routes, gap, clock)
    band = band or Band(problem)
    if not tried and _band_seconds(band) < math.inf:
        yield from _by_potentials(problem, band, gap, aim, clock)


def _by_potentials(
    problem: Problem, band: Band, gap: float, aim: float, clock: Clock
) -> list[Solution]:
    """The best of its candidates, if it has any."""
    held: list[Solution] = []
    with suppress(np.linalg.LinAlgError):
        for by_origin in candidates(problem, band, clock):
            solution = _checked(problem, by_origin, Routes.none(problem), gap, clock)
            if (found := solution.certificate).holds:
                held.append(solution)
                if max(found.gap / 10, found.detour / 100) <= aim or len(held) > 10:
                    break
    return sorted(held, key=lambda solution: solution.error)[:1]


# Rough costs. They come from sizes and not from a clock, so that every run takes the same way.
def _round_seconds(problem: Problem, routes: Routes) -> float:
    search, choices = len(problem.origins) * problem.nodes, len(routes.pairs) - len(problem.demand)
    return 1.5e-3 + 1e-7 * (search + 3 * routes.roads.nnz) + 5e-5 * choices


def _band_seconds(band: Band) -> float:
    blocks = len(band.roads) * band.count**2
    if band.size * band.width + 6 * blocks > _LARGEST_BAND:
        return math.inf
    return 20 * (3e-4 + 1e-7 * blocks + 1e-10 * band.size * band.width**2)


def _checked(
    problem: Problem, by_origin: sparse.csr_array, routes: Routes, gap: float, clock: Clock
) -> Solution:
    certificate, flows, least = certify(problem, by_origin, gap, clock)
    total = float((flows * problem.times.at(flows)).sum())
    error = _error(problem, flows, certificate) if certificate.holds else math.inf
    return Solution(by_origin, routes, frozen(flows), least, total, error, certificate)


def _error(problem: Problem, flows: Floats, certificate: Certificate) -> float:
    """The smaller of two estimates, which docs/network-method.md explains."""
    costs = problem.costs
    total = float(flows @ costs.at(flows))
    sway = float(flows @ (costs.power * costs.rise(flows) + costs.b - problem.times.b))
    from_gap = math.sqrt(2 * (certificate.gap + FINEST) * total) * math.sqrt(sway)
    return min(from_gap, 1000 * certificate.detour * total) + (certificate.gap + 1e-12) * total
