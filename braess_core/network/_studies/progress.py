"""Tell a caller how far a long study has come."""

from collections.abc import Callable


class Progress:
    """`how` is True for a bar on standard error, or a function of (done, total)."""

    def __init__(
        self, how: bool | Callable[[int, int], object], done: int, total: int, unit: str
    ) -> None:
        self._how, self._total, self._bar = how, total, None
        if how is True:
            from tqdm import tqdm

            self._bar = tqdm(total=total, initial=done, unit=unit, delay=0.5, leave=False)
        self.update(done)

    def update(self, done: int, total: int | None = None) -> None:
        self._total = self._total if total is None else total
        if self._bar is not None:
            self._bar.total = self._total
            self._bar.update(done - self._bar.n)
        elif callable(self._how):
            self._how(done, self._total)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
