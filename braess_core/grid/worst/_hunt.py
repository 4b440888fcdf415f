"""A quick hunt for chords that do much harm: try some guesses, and climb from the best.

It stops after a fixed amount of work and never reads the clock, so it is repeatable.
"""

from collections.abc import Iterable, Iterator
from itertools import product

import numpy as np

from braess_core.grid._solver import electrical
from braess_core.grid._studies.capable import capable_ends, capable_starts, is_capable

from ._peaks import Chord, Harm, chord_peak, mirrors, peak_and_pivots

# Where the worst chords of small grids lie, as (u across, u along, v across, v along) from s, in
# units of the short side. Thin grids come first, and squares last.
_NEAR_S = [
    (0.1, 1.0, 0.9, 0.5),
    (0.1, 1.1, 0.9, 0.55),
    (0.0, 1.0, 1.0, 0.35),
    (0.06, 0.66, 0.46, 0.34),
    (0.04, 0.56, 0.36, 0.32),
    (0.05, 0.5, 0.3, 0.3),
]
# In between they cross the centre, and fall back along the long side by this much of the short.
_THROUGH_CENTRE = [0.5, 0.6, 0.7]
_RANDOM_GUESSES = 16
_MOVES = sorted(
    (move for move in product((-1, 0, 1), repeat=4) if np.count_nonzero(move) in (1, 2)),
    key=np.count_nonzero,
)
_WORK = 30_000  # in pivots of a small grid: most of a second


def strong_chords(m: int, n: int, count: int) -> list[Harm]:
    """Strongly harmful chords, best first and spread apart. The first need not be the worst."""
    enough = 10 * min(m, n) + 20
    if max(m, n) >= 2 * enough:
        return _from_shorter(m, n, count, min(m, enough), min(n, enough))
    ranked: list[Harm] = []
    for harm in sorted(hunt(m, n), reverse=True):
        if len(ranked) < count and all(_apart(m, n, harm, x) > min(m, n) // 4 for x in ranked):
            ranked.append(chord_peak(m, n, harm.u, harm.v) if ranked else harm)
    return sorted(ranked, reverse=True)


def _from_shorter(m: int, n: int, count: int, short_m: int, short_n: int) -> list[Harm]:
    """On a long strip the strong chords lie near an end, and more length hardly moves them.

    So hunt where chords are cheap to value, and value only the winners on the real grid.
    """
    near_s = [
        min(mirrors(short_m, short_n, harm.u, harm.v), key=lambda chord: sum(chord[0]))
        for harm in strong_chords(short_m, short_n, count)
    ]
    return sorted((chord_peak(m, n, *x) for x in near_s if _can_harm(m, n, x)), reverse=True)


def hunt(m: int, n: int) -> Iterator[Harm]:
    """Each chord as it is valued. The best so far is always exact; the rest may be too low."""
    tried: set[Chord] = set()
    best = Harm(0.0, (0, 0), (0, 0), 0.0)
    work = 0.0

    def try_all(chords: Iterable[Chord], budget: float, guessing: bool) -> Iterator[Harm]:
        """A climb takes its first gain, while guessing carries on."""
        nonlocal best, work
        for chord in chords:
            if work > budget:
                return
            if chord in tried or not _can_harm(m, n, chord):
                continue
            tried.update(mirrors(m, n, *chord))
            to_beat = best.excess * (0.8 if guessing else 1)  # so that runners-up are valued too
            harm, pivots = peak_and_pivots(m, n, *chord, to_beat)
            work += _work(m, n, pivots)
            yield harm
            if harm.excess > best.excess:
                best = harm
                if not guessing:
                    return

    yield from try_all(_likely_chords(m, n), np.inf, guessing=True)
    yield from try_all(_random_chords(m, n), _WORK, guessing=True)
    step = max(min(m, n) // 16, 1)
    while tried and step:
        before = best
        yield from try_all(_neighbours(best, step), _WORK, guessing=False)
        if best == before:
            step //= 2


def _work(m: int, n: int, pivots: int) -> float:
    """A pivot reads a column as long as the walls, and then every column before it."""
    return (pivots + 10) * (1 + (m + n) * (1 + pivots / 400) / 300)


def _can_harm(m: int, n: int, chord: Chord) -> bool:
    return all(0 <= i <= m and 0 <= j <= n for i, j in chord) and is_capable(m, n, *chord)


def _likely_chords(m: int, n: int) -> Iterator[Chord]:
    short, long = sorted((m, n))
    middle = long / short / 2
    central = [(0.11, middle + fall / 2, 0.89, middle - fall / 2) for fall in _THROUGH_CENTRE]
    for shape in _NEAR_S + central:
        ui, uj, vi, vj = (round(short * x) for x in shape)
        yield ((ui, uj), (vi, vj)) if m <= n else ((uj, ui), (vj, vi))


def _random_chords(m: int, n: int) -> Iterator[Chord]:
    """A seeded sample of capable chords. Strong ones tend to start near the left or bottom
    edge and to end near the highest voltage of some level."""
    starts = np.argwhere(capable_starts(m, n))
    if not len(starts):
        return
    inset = starts.min(axis=1)
    random, phi = np.random.default_rng(0), electrical.voltages(m, n)
    for i, j in random.choice(starts[inset == inset.min()], _RANDOM_GUESSES).tolist():
        ends = np.argwhere(capable_ends(m, n, (i, j))[0])
        level = ends.sum(axis=1)
        ends = ends[level == random.choice(level)]
        yield (i, j), tuple(ends[phi[ends[:, 0], ends[:, 1]].argmax()].tolist())


def _neighbours(harm: Harm, step: int) -> Iterator[Chord]:
    for ui, uj, vi, vj in (np.multiply(_MOVES, step) + (harm.u + harm.v)).tolist():
        yield (ui, uj), (vi, vj)


def _apart(m: int, n: int, one: Harm, other: Harm) -> int:
    """The steps between two chords, taking mirror images as the same."""
    offsets = np.subtract(mirrors(m, n, one.u, one.v), (other.u, other.v))
    return int(np.abs(offsets).sum(axis=(1, 2)).min())
