"""Fill an atlas file, on this machine's cores or on a Dask cluster."""

from collections.abc import Iterator
from concurrent.futures import Executor, as_completed
from contextlib import contextmanager
from pathlib import Path

from tqdm import tqdm

from . import _atlas as atlas
from ._errors import InputError
from ._processes import process_pool
from ._search import worst_case


def sweep(
    grids: list[tuple[int, int]],
    path: Path,
    command: str,
    time_budget: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> atlas.Atlas:
    """Search every grid that the file does not hold as proved, saving each as it finishes."""
    cases = atlas.read(path) if path.exists() and path.stat().st_size else {}
    todo = [grid for grid in grids if grid not in cases or not cases[grid].proved]
    with _executor(workers, scheduler) as pool:
        atlas.write(path, cases.values(), command)
        jobs = [pool.submit(worst_case, m, n, time_budget) for m, n in todo]
        done = len(grids) - len(todo)
        for job in tqdm(as_completed(jobs), total=len(grids), initial=done, unit="grid"):
            case = job.result()
            old = cases.get((case.m, case.n))
            if old is None or case.proved or case.excess > old.excess:
                cases[case.m, case.n] = case
                atlas.append(path, case)
    atlas.write(path, cases.values(), command)
    return cases


@contextmanager
def _executor(workers: int | None, scheduler: str | None) -> Iterator[Executor]:
    if scheduler is None:
        pool = process_pool(workers)
        try:
            yield pool
        finally:
            pool.shutdown(kill_workers=True)
        return
    try:
        from distributed import Client
    except ImportError:
        advice = 'scheduler needs Dask: run pip install ".[dask]" in the project folder.'
        raise InputError("scheduler", advice) from None
    try:
        client = Client(scheduler, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError("scheduler", f"scheduler {scheduler!r} did not answer.") from error
    with client:
        yield client.get_executor(pure=False)
