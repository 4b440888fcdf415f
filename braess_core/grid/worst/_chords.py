"""Every chord of a grid that can harm, each at its worst."""

from dataclasses import dataclass

import numpy as np
from tqdm import tqdm

from braess_core._base.errors import InputError, refuse
from braess_core.grid._model.lattice import Vertex, level_gain
from braess_core.grid._model.scenario import Scenario, check_chord, check_grid
from braess_core.grid._solver import electrical
from braess_core.grid._studies.capable import capable_ends, capable_starts, is_capable, prevalence

from ._peaks import Chord, Harm, chord_peak, mirrors

MOST_CHORDS = 100_000  # a few minutes' work
_SMALL_CELLS = 200  # about a second's work, which a request can wait for


@dataclass(frozen=True)
class Peak:
    """A chord at its worst: with c = d = 0 and this b, where a = q = 1.

    For other a and q, the worst b is a·q times this one, and the ratio is the same. A chord that
    cannot harm has ratio 1, and b is None.
    """

    u: Vertex
    v: Vertex
    k: int
    V_uv: float
    R_uv: float
    b: float | None
    ratio: float
    excess: float  # ratio − 1, to its own precision


def peak(m: int, n: int, u: Vertex, v: Vertex) -> Peak:
    """The largest Braess Ratio of the chord u→v over all coefficients, and the b that gives it.

    Args:
        m: the grid's width in cells, from 1 to 1,000.
        n: its height in cells, from 1 to 1,000.
        u: the vertex (i, j) where the chord starts.
        v: the vertex where it ends, at least two steps from u.

    Raises:
        InputError: a value is not allowed.

    Examples:
        >>> worst = peak(6, 3, (4, 0), (2, 3))
        >>> round(worst.ratio, 7), round(worst.b, 4)
        (1.0071092, 0.6508)
    """
    m, n = check_grid(m, n)
    u, v = check_chord(m, n, u, v)
    resistance = float(electrical.resistances(m, n, np.array(u), np.array(v)))
    harm = chord_peak(m, n, u, v) if is_capable(m, n, u, v) else None
    return _record(m, n, (u, v), resistance, harm)


def chords(m: int, n: int, *, most: int | None = MOST_CHORDS, progress: bool = True) -> list[Peak]:
    """The peak of every chord that can harm, worst first. `pandas.DataFrame` takes the list as is.

    Args:
        m: the grid's width in cells, from 1 to 1,000.
        n: its height in cells, from 1 to 1,000.
        most: refuse a grid with more such chords than this; None for no limit. Each takes about
            a millisecond, and longer on a large grid.
        progress: whether to show a bar on the standard error, once the work has taken two seconds.

    Raises:
        InputError: a value is not allowed, or there are too many chords.

    Examples:
        >>> found = chords(6, 3)
        >>> len(found), found[0].u, found[0].v
        (15, (4, 0), (2, 3))
    """
    m, n = check_grid(m, n)
    count = _check_count(m, n, most)
    harms: dict[Chord, Harm] = {}  # mirror images do the same harm, so one stands for them all
    found = []
    with tqdm(total=count, unit="chord", delay=2, leave=False, disable=not progress) as bar:
        for i, j in np.argwhere(capable_starts(m, n)).tolist():
            ends = np.argwhere(capable_ends(m, n, (i, j))[0])
            resistances = electrical.resistances(m, n, np.array([i, j]), ends).tolist()
            for (x, y), resistance in zip(ends.tolist(), resistances, strict=True):
                chord = (i, j), (x, y)
                if (image := min(mirrors(m, n, *chord))) not in harms:
                    harms[image] = chord_peak(m, n, *image)
                found.append(_record(m, n, chord, resistance, harms[image]))
                bar.update()
    return sorted(found, key=lambda each: (-each.excess, each.u, each.v))


def is_small(s: Scenario) -> bool:
    return s.m * s.n <= _SMALL_CELLS


def check_small(s: Scenario) -> None:
    if not is_small(s):
        problem = f"This list is for grids of at most {_SMALL_CELLS} cells."
        raise InputError("m", f"{problem} For a larger one, run braess chords {s.m} {s.n}.")


def _check_count(m: int, n: int, most: int | None) -> int:
    """How many chords can harm, if that is within `most`."""
    if most is not None and (isinstance(most, bool) or not isinstance(most, int) or most < 0):
        raise refuse("most", "a whole number, 0 or more", most)
    count = prevalence(m, n).capable
    if most is not None and count > most:
        raise InputError(
            "most",
            f"The {m}×{n} grid has {count:,} chords that can harm, and the limit is {most:,}. "
            "A search for the worst case finds the worst of them without listing the rest.",
        )
    return count


def _record(m: int, n: int, chord: Chord, resistance: float, harm: Harm | None) -> Peak:
    b, excess = (harm.b, harm.excess) if harm else (None, 0.0)
    voltage = electrical.voltage_drop(m, n, *chord)
    return Peak(*chord, level_gain(*chord), voltage, resistance, b, 1 + excess, excess)
