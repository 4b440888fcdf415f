"""The true worst case of a grid, by a search that can be paused and resumed."""

import math
from contextlib import nullcontext
from dataclasses import dataclass
from time import monotonic
from typing import NamedTuple, TypeAlias

import numpy as np
from tqdm import tqdm

from braess_core._base.errors import SolverError, refuse
from braess_core.grid._model.lattice import Vertex
from braess_core.grid._model.scenario import Scenario, check_chord
from braess_core.grid._solver.equilibrium import equilibrium
from braess_core.grid._studies.capable import is_capable

from ._hunt import hunt
from ._peaks import Harm, chord_peak
from ._plan import chord_bounds, ends_at, ranked_starts, work_before

Bookmark: TypeAlias = tuple[Vertex, Vertex, int, int]

TOLERANCE = 1e-12  # on the ratio: what rounding may hide from `proved`
_SLICE_SECONDS = 0.25
_BAR = "{l_bar}{bar}| {elapsed}"


@dataclass(frozen=True)
class WorstCase:
    """The largest Braess Ratio found, reached at this b with a = q = 1 and c = d = 0.

    With `proved`, no chord and no coefficients beat it by more than 1e-12. In any case none
    exceeds `upper_bound`. A grid without a paradox has ratio 1, and u, v and b are None.
    """

    m: int
    n: int
    ratio: float
    excess: float
    u: Vertex | None
    v: Vertex | None
    b: float | None
    proved: bool
    upper_bound: float


class Search(NamedTuple):
    """All that is needed to carry on: the best so far, and the next chord to try."""

    m: int
    n: int
    best: Harm | None
    start: int = 0  # rank of u
    end: int = 0  # rank of v among that u's

    @property
    def finished(self) -> bool:
        _check_place(self)
        return self.start == self._open_starts

    @property
    def progress(self) -> float:
        """An estimate of the share of the work that is done. It is 1 only when finished."""
        if self.finished:
            return 1.0
        m, n, _, start, end = self
        place = start + end / (len(ends_at(m, n, start)[1]) + 1)
        done, total = work_before(m, n, [place, self._open_starts], self._excess)
        return float(done / total)

    @property
    def result(self) -> WorstCase:
        m, n, best, start, _ = self
        proved = self.finished
        if best is None:
            return WorstCase(m, n, 1.0, 0.0, None, None, None, proved, 1.0)
        confirm(m, n, best)
        upper = best.excess if proved else float(ranked_starts(m, n)[1][start])
        excess, u, v, b = best
        return WorstCase(m, n, 1 + excess, excess, u, v, b, proved, 1 + upper + TOLERANCE)

    @property
    def _excess(self) -> float:
        return self.best.excess if self.best else 0.0

    @property
    def _open_starts(self) -> int:
        """How many starts have a bound above the best so far. The rest need no search."""
        return int((ranked_starts(self.m, self.n)[1] > self._excess).sum())


def search_grid(m: int, n: int, seconds: float | None, progress: bool = False) -> WorstCase:
    """Search to the end, or for this long. It always values one chord, and finishes the last."""
    budget = math.inf if seconds is None else seconds
    deadline = monotonic() + budget
    # Even a disabled bar takes a semaphore, which a killed worker would leak.
    with (
        tqdm(total=100, delay=2, leave=False, bar_format=_BAR) if progress else nullcontext() as bar
    ):
        search = begin(m, n, min(budget, 2.0))
        while not search.finished and (left := deadline - monotonic()) > 0:
            search = advance(search, min(left, _SLICE_SECONDS))
            if bar is not None and search.best:
                bar.set_description(f"best {1 + search.best.excess:.7f}", refresh=False)
                bar.update(100 * search.progress - bar.n)
    return search.result


def take_slice(
    m: int, n: int, bookmark: Bookmark | None, seconds: float
) -> tuple[WorstCase, float, Bookmark | None]:
    """One slice of a search: its result so far, its progress, and where to carry on.

    The bookmark's chord is valued afresh, and a place out of range is refused. A place in range
    is believed, so a caller that lets bookmarks out of its hands must sign them.
    """
    if bookmark is None:
        deadline = monotonic() + seconds
        search = advance(begin(m, n, seconds), deadline - monotonic())
    else:
        u, v = check_chord(m, n, *bookmark[:2])
        if not is_capable(m, n, u, v):
            raise refuse("resume", "a chord that can harm", (u, v))
        search = advance(Search(m, n, chord_peak(m, n, u, v), *bookmark[2:]), seconds)
    best = search.best
    return search.result, search.progress, best and (best.u, best.v, search.start, search.end)


def begin(m: int, n: int, seconds: float) -> Search:
    """A strong chord to start from lets the bounds rule out more."""
    deadline, found = monotonic() + seconds, []
    for harm in hunt(m, n):
        found.append(harm)
        if monotonic() > deadline:
            break
    return Search(m, n, max(found, default=None))


def advance(search: Search, seconds: float) -> Search:
    """Maximise or rule out chords, in a fixed order, until done or out of time."""
    m, n, best, start, end = search
    if search.finished or best is None:
        return search
    deadline = monotonic() + seconds
    limits = ranked_starts(m, n)[1]
    while start < len(limits) and limits[start] > best.excess:
        u, ends = ends_at(m, n, start)
        bounds = chord_bounds(m, n, u, ends)
        for index in (end + np.flatnonzero(bounds[end:] > best.excess)).tolist():
            harm = chord_peak(m, n, u, tuple(ends[index].tolist()), to_beat=best.excess)
            best = max(best, harm)
            if monotonic() > deadline:
                return Search(m, n, best, start, index + 1)
        start, end = start + 1, 0
        if monotonic() > deadline:
            break
    return Search(m, n, best, start)


def _check_place(search: Search) -> None:
    """A place past the end would read as a finished search."""
    m, n, _, start, end = search
    last = search._open_starts
    if not 0 <= start <= last:
        raise refuse("resume", f"at a start from 0 to {last}", start)
    ends = len(ends_at(m, n, start)[1]) if start < last else 0
    if not 0 <= end <= ends:
        raise refuse("resume", f"at an end from 0 to {ends}", end)


def confirm(m: int, n: int, best: Harm) -> None:
    """Peaks are read off the response. Only a solve checks them against flows."""
    solved = equilibrium(Scenario(m, n, best.u, best.v, b=best.b)).excess
    if not abs(solved - best.excess) <= TOLERANCE:
        raise SolverError(f"On {m}×{n} the search found {best}, but a solve gives {solved!r}.")
