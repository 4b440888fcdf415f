"""The library's way to any of the page's downloads."""

from collections.abc import Iterable

from braess_core import network as nw
from braess_core._base.errors import refuse
from braess_core.grid._solver.response import CURVE_AXES
from braess_core.grid._solver.result import Equilibrium
from braess_core.io._formats import FORMATS, NETWORK_FORMATS, Subject

_QUESTIONS: dict[type, str] = {
    nw.Network: "convert",
    nw.Equilibrium: "solve",
    nw.Optimum: "optimum",
    nw.Scan: "scan",
    nw.BraessRatio: "ratio",
    nw.RatioCurve: "curve",
    nw.ClosurePlan: "closures",
}


def export(result: object, name: str, against: str = "b") -> str:
    """The text of a file that the page and the HTTP API offer.

    Args:
        result: what `solve` returned; or a network, or a result for one.
        name: which file, such as "flows.csv". A wrong name is refused with the list of right ones.
        against: the axis of a grid's ratio curve: "b", "q", "c" or "d".

    Raises:
        InputError: there is no such file for this result, or the grid is too large for it.

    Examples:
        >>> from braess_core import solve
        >>> export(solve(6, 3, (4, 0), (2, 3), b=0.65), "voltages.csv").splitlines()[0]
        'i,j,voltage'
    """
    if isinstance(result, Equilibrium):
        form = FORMATS[_one_of("name", name, FORMATS)]
        form.check(result.scenario)
        return "".join(form.write(Subject(result, _one_of("against", against, CURVE_AXES))))
    if type(result) not in _QUESTIONS:
        raise refuse("result", "a grid's Equilibrium, a Network, or a result for one", result)
    question = _QUESTIONS[type(result)]
    texts = (x for x in NETWORK_FORMATS.values() if not x.name.endswith(".zip"))
    names = [x.name for x in texts if x.question == question]
    return str(NETWORK_FORMATS[_one_of("name", name, names)].write(result, ()))


def _one_of(field: str, value: str, allowed: Iterable[str]) -> str:
    if value not in list(allowed):
        raise refuse(field, "one of " + ", ".join(allowed), value)
    return value
