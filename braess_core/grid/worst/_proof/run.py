"""The computer's four parts of the proof, each with a sentence on what it showed."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import chain
from typing import NamedTuple

from tqdm import tqdm

from braess_core._base.numbers import counted
from braess_core.grid._studies.bounds import block_table, supremum
from braess_core.grid.worst._peaks import mirrors

from . import constants
from .chord import peaks_at, stays_under
from .cover import cover, longest_shape
from .screen import check_voltages, open_chords

EXCESS = Fraction("0.0071")  # the most BR − 1 of every chord but the worst
LONGEST_LISTED = 100  # grids up to this side are taken one by one, and the cover takes the rest

Advance = Callable[[float], object]  # is told of each share of a part that is done


class Finding(NamedTuple):
    holds: bool
    text: str


def prove() -> Iterator[tuple[str, Finding]]:
    """Each part's title and finding, with a bar on the standard error while it runs."""
    sides = range(1, LONGEST_LISTED + 1)
    grids = [(m, n) for n in sides for m in sides if m <= n]
    parts: dict[str, Callable[[Advance], Finding]] = {
        "The constants": check_constants,
        "Large grids": partial(check_large_grids, EXCESS, LONGEST_LISTED + 1),
        "Small grids": partial(check_small_grids, EXCESS, grids),
        "The worst chord": lambda _: check_worst_chord(),
    }
    for title, check in parts.items():
        shown = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}"
        # Shares that add up to 1 may overshoot it by rounding, which tqdm would warn of.
        with tqdm(desc=title, total=1 + 1e-9, bar_format=shown, leave=False) as bar:
            finding = check(bar.update)
        yield title, finding


def check_constants(advance: Advance) -> Finding:
    for claims in chain([constants.closed_forms()], constants.summed_sides()):
        if false := constants.false_claims(claims):
            return Finding(False, f"A constant is too bold in {false[0]}.")
        advance(1 / constants.SUMMED_SIDES)
    return Finding(
        True,
        "The numbers in Lemmas 3 to 5 and Theorem 2 are safe, in interval arithmetic, with "
        f"Lemma 4's sums taken for every width up to {constants.SUMMED_SIDES:,} vertices.",
    )


def check_large_grids(excess: Fraction, long_side: int, advance: Advance) -> Finding:
    result = cover(float(excess), long_side, advance)
    if result.stuck:
        ranges = ", ".join(f"[{low:.5f}, {high:.5f}]" for low, high in result.stuck)
        return Finding(False, f"The cover gave up at the box {ranges}.")
    return Finding(
        True,
        f"BR ≤ {float(1 + excess)} on every grid with a side of {long_side} or more. The cover "
        f"judged {result.boxes:,} boxes in interval arithmetic; Theorem 2 takes the grids that are "
        f"{longest_shape(float(excess))} times as long as wide, or longer.",
    )


def check_small_grids(
    excess: Fraction, grids: Sequence[tuple[int, int]], advance: Advance
) -> Finding:
    """Lemma 2′ leans on the voltages of all smaller grids, so a whole proof must list those too."""
    worst, blocks = supremum(), block_table(max(n for _, n in grids))
    record = worst.m, worst.n, min(mirrors(worst.m, worst.n, worst.u, worst.v))
    left = []
    for m, n in grids:
        check_voltages(m, n)
        left += [(m, n, chord) for chord in open_chords(m, n, float(excess), blocks)]
        advance(0.25 / len(grids))
    left = [case for case in left if case != record]
    for m, n, (u, v) in left:
        if not stays_under(m, n, (u, v), excess):
            return Finding(False, f"{u}→{v} on {m}×{n} may exceed {float(1 + excess)}.")
        advance(0.75 / len(left))
    m, n = max(grids)
    return Finding(
        True,
        f"BR ≤ {float(1 + excess)} on {counted(len(grids), 'grid')} up to {m}×{n}, for every chord "
        f"but the worst. Lemma 2′ left {counted(len(left), 'other chord')} on "
        f"{counted(len({case[:2] for case in left}), 'grid')}, counting mirror images once, and "
        "Lemma 6 settled each in exact arithmetic.",
    )


def check_worst_chord() -> Finding:
    worst = supremum()
    chord = f"{worst.u}→{worst.v} on {worst.m}×{worst.n}"
    if not peaks_at(worst.m, worst.n, (worst.u, worst.v), worst.b):
        return Finding(False, f"{chord} may do more harm than it does at b = {worst.b}.")
    return Finding(True, f"{chord} does most harm at b = {worst.b}, by Lemma 6 in fractions.")
