"""The library's questions about worst cases. The atlas answers them where it can."""

from braess_core.grid._model.scenario import check_grid, check_seconds

from ._atlas import look_up, shipped
from ._search import WorstCase, search_grid


def worst_case(
    m: int, n: int, time_budget: float | None = 60, *, search: bool = False, progress: bool = True
) -> WorstCase:
    """The maximum Braess Ratio of the m×n grid over all chords and coefficients.

    A grid of up to 40×40 is looked up in the atlas. A larger one is searched.

    Args:
        m: the grid's width in cells, from 1 to 1,000.
        n: its height in cells, from 1 to 1,000.
        time_budget: the seconds after which to return the best so far, with `proved` false, or
            None for no limit. The search always values one chord, and finishes the one it is on.
        search: whether to search even a grid that the atlas holds.
        progress: whether to show a bar on the standard error, once the work has taken two seconds.

    Raises:
        InputError: a side or the budget is not allowed.
        SolverError: the best chord failed its check against the flows.

    Examples:
        >>> w = worst_case(3, 6)
        >>> round(w.ratio, 7), w.u, w.v, w.proved
        (1.0071092, (0, 4), (3, 2), True)
    """
    m, n = check_grid(m, n)
    seconds = None if time_budget is None else check_seconds("time_budget", time_budget)
    known = None if search else look_up(m, n)
    return known or search_grid(m, n, seconds, progress)


def atlas() -> list[WorstCase]:
    """The worst case of every grid up to 40×40 with m ≤ n, as shipped with the package.

    Examples:
        >>> worst = max(atlas(), key=lambda case: case.ratio)
        >>> worst.m, worst.n
        (3, 6)
    """
    return list(shipped().values())
