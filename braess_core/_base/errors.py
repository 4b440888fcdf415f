"""The ways a computation can fail, and how its messages quote what was wrong."""

import logging
from collections.abc import Sequence

# Trouble that does not end the work. Unless a program sets up logging, it goes to standard error.
notices = logging.getLogger("braess_core.workers")


class InputError(ValueError):
    """A value is not allowed. `field` names it, and the message says what is."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(field, message)
        self.field = field
        self.message = message

    def __str__(self) -> str:
        return self.message


class SolverError(ArithmeticError):
    """A computed flow failed its certificate, so there is no answer to give."""


class BusyError(RuntimeError):
    """The request is good, but the server has no room for it now."""


class WorkerError(RuntimeError):
    """The work was lost with the process or the cluster that had it. Trying again may succeed."""


def refuse(field: str, allowed: str, value: object) -> InputError:
    """The standard refusal: the field, what it must be, and a short quote of what it was."""
    try:
        shown = repr(value)
    except ValueError:  # Python will not print an integer of thousands of digits
        shown = "a huge number"
    if len(shown) > 40:
        shown = shown[:39] + "…"
    return InputError(field, f"{field} must be {allowed}; got {shown}.")


def some(names: Sequence[str], shown: int = 5) -> str:
    """The first few names, for a message."""
    more = f" and {len(names) - shown:,} more" if len(names) > shown else ""
    return ", ".join(names[:shown]) + more
