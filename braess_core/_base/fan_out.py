"""One function over many items, on this machine's cores or on a Dask cluster.

The function goes to each worker once, so bind whatever is large to it with `functools.partial`.
It must be picklable, and must not change what it is bound to: a Dask worker's threads share that.
Each item comes back with its result as soon as that is found. Closing the generator ends the work.
"""

from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from functools import partial
from queue import Empty, SimpleQueue
from time import thread_time
from typing import Any, TypeVar

from .cluster import Submit, cluster
from .errors import WorkerError, notices
from .processes import cores, process_pool

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

_TRIAL_SECONDS = 0.2  # of work in this process, before the rest is estimated
_WORTH_PROCESSES = 3.0  # seconds of work left; starting workers takes about one
_BATCH_SECONDS = 0.25
_QUICKEST = 1e-3  # seconds for an item; a system that counts time in ticks may report none
_CHECK_SECONDS = 0.1

_kept: dict[str, Callable[..., Any]] = {}  # in a worker process, the function that it was sent


def fan_out(
    function: Callable[[_Item], _Result],
    items: Sequence[_Item],
    workers: int | None = None,
    scheduler: str | None = None,
    check: Callable[[], object] = lambda: None,
    here: Callable[[_Item], _Result] | None = None,
) -> Generator[tuple[_Item, _Result], None, None]:
    """Work in this process while that is quick, and otherwise as `on_workers` does.

    If a worker or the cluster is lost, this process does what is left. `here` takes the place of
    `function` in this process, so that it can watch a clock that workers do not have.
    """
    left, spent = dict(enumerate(items)), 0.0
    has_cores, may_spread = (workers or cores()) > 1, True
    for index, item in enumerate(items):
        if index not in left:
            continue
        check()
        began = thread_time()
        result = (here or function)(left.pop(index))
        spent += thread_time() - began
        yield item, result
        each = spent / (index + 1)
        is_long = spent > _TRIAL_SECONDS and each * len(left) > _WORTH_PROCESSES
        if may_spread and (scheduler is not None or (is_long and has_cores)):
            may_spread = False
            size = max(1, round(_BATCH_SECONDS / max(each, _QUICKEST)))
            numbered = partial(_numbered, function), list(left.items())
            try:
                with closing(on_workers(*numbered, workers, scheduler, check, size)) as found:
                    for (number, _), result in found:
                        yield left.pop(number), result
            except WorkerError as error:
                notices.warning("%s The work goes on in this process alone.", error)


def on_workers(
    function: Callable[[_Item], _Result],
    items: Sequence[_Item],
    workers: int | None = None,
    scheduler: str | None = None,
    check: Callable[[], object] = lambda: None,
    batch_size: int = 1,
) -> Generator[tuple[_Item, _Result], None, None]:
    """Work on `workers` processes, one a core by default, or on the cluster of `scheduler`.

    `check` is called ten times a second or more, and stops the work by raising. The loss of a
    worker or of the cluster raises WorkerError.
    """
    batches = [items[i : i + batch_size] for i in range(0, len(items), batch_size)]
    finished: SimpleQueue[tuple[Sequence[_Item], Future[list[_Result]]]] = SimpleQueue()

    def report(batch: Sequence[_Item], job: Future[list[_Result]]) -> None:
        finished.put((batch, job))

    each = partial(_each, function)
    with _local(each, workers) if scheduler is None else cluster(each, scheduler) as submit:
        for batch in batches:
            check()
            submit(batch).add_done_callback(partial(report, batch))
        for _ in batches:
            batch, job = _next(finished, check)
            yield from zip(batch, job.result(), strict=True)


def _next(queue: SimpleQueue[_Item], check: Callable[[], object]) -> _Item:
    while True:
        check()
        with suppress(Empty):
            return queue.get(timeout=_CHECK_SECONDS)


@contextmanager
def _local(function: Callable[[Any], Any], workers: int | None) -> Iterator[Submit]:
    pool = process_pool(workers or cores(), partial(_keep, function))
    if pool is None:  # this host cannot start processes
        thread = ThreadPoolExecutor(1)
        try:
            yield lambda batch: thread.submit(function, batch)
        finally:
            thread.shutdown(wait=False, cancel_futures=True)
        return
    try:
        yield partial(pool.submit, _call_kept)
    except BrokenExecutor as error:
        problem = "A worker process was killed. If memory ran out, use fewer workers."
        raise WorkerError(problem) from error
    finally:
        pool.shutdown(kill_workers=True)


def _keep(function: Callable[[Any], Any]) -> None:
    _kept["function"] = function


def _call_kept(batch: object) -> object:
    return _kept["function"](batch)


def _each(function: Callable[[_Item], _Result], batch: Sequence[_Item]) -> list[_Result]:
    return [function(item) for item in batch]


def _numbered(function: Callable[[_Item], _Result], pair: tuple[int, _Item]) -> _Result:
    return function(pair[1])
