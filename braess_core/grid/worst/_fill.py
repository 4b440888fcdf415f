"""Fill in an atlas, on this machine's cores or on a Dask cluster."""

from collections.abc import Callable
from concurrent.futures import as_completed
from dataclasses import replace

from tqdm import tqdm

from braess_core._base.processes import executor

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
    with executor(workers, scheduler) as pool:
        if ceiling is None:
            jobs = [pool.submit(search_grid, m, n, time_budget) for m, n in todo]
        else:
            jobs = [pool.submit(under_ceiling, m, n, ceiling) for m, n in todo]
        with tqdm(total=len(grids), initial=len(grids) - len(todo), unit="grid") as bar:
            for job in as_completed(jobs):
                new = job.result()
                old = known.get((new.m, new.n))
                if (case := _combined(old, new)) != old:
                    save(case)
                bar.update()


def _combined(old: WorstCase | None, new: WorstCase) -> WorstCase:
    """The stronger chord of the two, under the lower bound of the two."""
    if old is None or new.proved:
        return new
    stronger = new if new.excess > old.excess else old
    return replace(stronger, upper_bound=min(old.upper_bound, new.upper_bound))
