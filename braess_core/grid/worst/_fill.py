"""Fill in an atlas, on this machine's cores or on a Dask cluster."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import partial

from tqdm import tqdm

from braess_core._base.fan_out import on_workers

from ._atlas import Atlas
from ._ceiling import is_under, under_ceiling
from ._search import WorstCase, search_grid


def fill_atlas(
    grids: list[tuple[int, int]],
    known: Atlas,
    save: Callable[[WorstCase], object],
    time_budget: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    ceiling: float | None = None,
) -> None:
    """Search every grid that is not settled in `known`, and `save` each gain as it is found.

    With a `ceiling`, a grid is settled as soon as it is shown to stay under that ratio.
    """

    def is_settled(case: WorstCase) -> bool:
        return case.proved or (ceiling is not None and is_under(case, ceiling))

    todo = [grid for grid in grids if grid not in known or not is_settled(known[grid])]
    found = on_workers(partial(_search, time_budget, ceiling), todo, workers, scheduler)
    with closing(found), tqdm(total=len(grids), initial=len(grids) - len(todo), unit="grid") as bar:
        for grid, new in found:
            old = known.get(grid)
            if (case := _combined(old, new)) != old:
                save(case)
            bar.update()


def _search(seconds: float | None, ceiling: float | None, grid: tuple[int, int]) -> WorstCase:
    return search_grid(*grid, seconds) if ceiling is None else under_ceiling(*grid, ceiling)


def _combined(old: WorstCase | None, new: WorstCase) -> WorstCase:
    """The stronger chord of the two, under the lower bound of the two."""
    if old is None or new.proved:
        return new
    stronger = new if new.excess > old.excess else old
    return replace(stronger, upper_bound=min(old.upper_bound, new.upper_bound))
