"""Traffic assignment: from a problem to certified flows."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from braess_core._base.arrays import Floats, frozen
from braess_core._base.compiled import load_kernels
from braess_core._base.errors import SolverError
from braess_core.network._model.network import Network
from braess_core.network._model.road import Road
from braess_core.network._results.certificate import Certificate, certify

from .band import Band
from .corridors import with_corridors
from .limits import Clock, StoppedError
from .potentials import near_equilibrium
from .problem import Problem
from .rounds import Round, State, rounds, without_residue

GAP = 1e-12
FINEST = 1e-15  # a gap that rounding alone can explain
_PATIENCE = 50  # rounds without progress, after which the solve has failed
_GRID_LINKS = 200
_LARGEST_BAND = 30_000_000  # numbers that the potential method may hold, twice over
_PLAIN = 30  # origins × links up to which plain Python is quick enough


@dataclass(frozen=True)
class Solution:
    """Flows with their certificate."""

    state: State  # where the next solve can start
    flows: Floats
    least: Floats  # the cost of a trip, for each of the problem's OD pairs
    total_time: float
    error: float  # how far total_time may be from the true equilibrium's
    certificate: Certificate
    is_polished: bool

    @cached_property
    def by_origin(self) -> sparse.csr_array:
        """The flows as a row for each origin and a column for each link."""
        return self.state.by_origin()


def assign(
    problem: Problem,
    start: State | None,
    gap: float,
    clock: Clock,
    polish: bool = False,
    watch: Callable[[Round], object] = lambda _: None,
) -> Solution:
    """Solve to `gap`, or raise. With `polish`, go on towards rounding while that is easy.

    `watch` sees each round, and may end the solve by raising.
    """
    clock.check()
    if len(problem.origins) * len(problem.tails) > _PLAIN:
        with clock.paused():
            compile_solver()
    with np.errstate(all="ignore"):  # a trial step may overflow; the certificate has the last word
        if not len(problem.demand):
            return _certified(State.of(problem), gap, clock, True)
        each = _either_method(problem, start or State.of(problem), clock)
        best = _best_round(each, gap, FINEST if polish else gap / 2, watch).state
        for state in filter(None, [without_residue(best, clock), best]):
            if (solution := _certified(state, gap, clock, polish)).certificate.holds:
                return solution
    found = solution.certificate
    if not math.isfinite(found.gap) or not math.isfinite(solution.total_time):
        raise SolverError("The roads' times at this demand are too large to compute with.")
    advice = _advice(found.gap) if found.gap > gap else ""
    raise SolverError(f"The solver could not reach a gap of {gap:g}: {found}.{advice}")


def _best_round(
    each: Iterator[Round], gap: float, aim: float, watch: Callable[[Round], object]
) -> Round:
    """Go on until a round meets `aim`, or progress ends."""

    def distance(now: Round) -> tuple[float, float]:
        """The gap ranks first. The detour counts too: at a tie the gap is an error's square."""
        return max(now.gap, gap / 2), max(now.gap, now.detour / 100)

    best = now = next(each)
    record, idle = (math.inf, math.inf), 0
    try:
        while True:
            watch(now)
            best = min(now, best, key=distance)
            figures = distance(now)
            if figures[0] < 0.97 * record[0] or figures[1] < 0.97 * record[1]:
                record, idle = (min(figures[0], record[0]), min(figures[1], record[1])), 0
            else:
                idle += 1
            if figures[1] <= aim or idle >= (3 if best.gap <= gap / 2 else _PATIENCE):
                return best
            now = next(each)
    except StoppedError as error:
        if best.gap <= gap:
            raise
        progress = f"The gap had reached {best.gap:.1e}."
        raise StoppedError(f"{error} {progress}{_advice(record[1])}") from None


def _advice(reached: float) -> str:
    if not 0 < reached < 0.05:
        return ""
    gap = 10.0 ** math.ceil(math.log10(2 * reached))
    return f" To accept that, ask for gap={gap:g} (in a command, --gap {gap:g})."


def _either_method(problem: Problem, start: State, clock: Clock) -> Iterator[Round]:
    """The bush method's rounds. If they prove slow, they start again from the potential method.

    Costs are judged from sizes and not by a clock, so that every run takes the same way.
    """
    # With one origin and affine links, potentials are cheap and exact, so their turn comes early.
    origins, links = len(problem.origins), len(problem.tails)
    is_grid = origins == 1 and links >= _GRID_LINKS and (problem.costs.power == 1).all()
    band, spent, each = None, 0.0, rounds(problem, start, clock)
    for count, now in enumerate(each):
        yield now
        spent += 2e-4 + 2e-6 * len(now.state.bushes.links)
        if now.gap > GAP and (count >= 15 or (is_grid and now.gap > 1e-3)):
            band = band or Band(problem)
            if spent * (1000 if is_grid else 1) >= _band_seconds(band):
                break
    assert band is not None
    with suppress(np.linalg.LinAlgError):
        if (flows := near_equilibrium(problem, band, clock)) is not None:
            each = rounds(problem, State.of(problem, flows), clock)
    yield from each


def _band_seconds(band: Band) -> float:
    blocks = len(band.links) * band.count**2
    if band.size * band.width + 6 * blocks > _LARGEST_BAND:
        return math.inf
    return 20 * (3e-4 + 1e-7 * blocks + 1e-10 * band.size * band.width**2)


def compile_solver() -> None:
    """Have the machine code ready in this process, and on disk for the next."""

    def exercise() -> None:
        pigou = Network([Road("s", "t", a=1), Road("s", "t", b=1)], {("s", "t"): 2})
        with_corridors(assign(Problem.of(pigou), None, GAP, Clock()).state, Clock())

    load_kernels(exercise)


def _certified(state: State, gap: float, clock: Clock, is_polished: bool) -> Solution:
    problem = state.problem
    certificate, flows, least = certify(problem, state.bushes, state.guide.trees, gap, clock)
    total, error = total_and_error(problem, flows, certificate.gap, certificate.detour)
    return Solution(state, frozen(flows), least, total, error, certificate, is_polished)


def total_and_error(
    problem: Problem, flows: Floats, gap: float, detour: float
) -> tuple[float, float]:
    """The total time, and the smaller of two estimates that docs/network-method.md explains."""
    costs, times = problem.costs, problem.times
    rise = costs.rise(flows)
    total_time = float(flows @ (times.b + (rise if costs.a is times.a else times.rise(flows))))
    total = float(flows @ (costs.b + rise))
    sensitivity = float(flows @ (costs.power * rise + costs.b - times.b))
    from_gap = math.sqrt(2 * (gap + FINEST) * total) * math.sqrt(sensitivity)
    return total_time, min(from_gap, 1000 * detour * total) + (gap + 1e-12) * total
