"""One validated question: a grid, a chord and the coefficients."""

from dataclasses import dataclass
from typing import Any

from braess_core._base.errors import InputError, refuse
from braess_core._base.numbers import as_float
from braess_core.network import Network

from .lattice import Vertex, level_gain
from .network import grid_network

MAX_SIDE = 1000
# The range of a and q, and the top of the others'. No cost or ratio can then overflow.
SMALLEST, LARGEST = 1e-50, 1e50
COEFFICIENTS = ("a", "b", "c", "d", "q")


@dataclass(frozen=True)
class Scenario:
    """Roads take a·x + b, the chord u→v takes c·x + d, and demand q goes from s to t.

    Without a chord, u and v are both None. Construction validates and normalises every field.
    A toll on the chord, in units of time, steers drivers as d does but is no part of any time.
    """

    m: int
    n: int
    u: Vertex | None
    v: Vertex | None
    a: float = 1.0
    b: float = 0.0
    c: float = 0.0
    d: float = 0.0
    q: float = 1.0
    toll: float = 0.0

    def __post_init__(self) -> None:
        m, n = check_grid(self.m, self.n)
        clean: dict[str, object] = {"m": m, "n": n}
        if self.u is not None or self.v is not None:
            clean["u"], clean["v"] = check_chord(m, n, self.u, self.v)
        for name in (*COEFFICIENTS, "toll"):
            clean[name] = check_coefficient(name, getattr(self, name))
        for name, value in clean.items():
            object.__setattr__(self, name, value)

    @property
    def chord(self) -> tuple[Vertex, Vertex] | None:
        return None if self.u is None or self.v is None else (self.u, self.v)

    @property
    def empty_saving(self) -> float:
        """b·k − d − toll: what the chord saves a driver when every road is empty."""
        return self.b * level_gain(*self.chord) - self.d - self.toll if self.chord else 0.0

    lure = empty_saving  # Programs for version 1.1.0 know it by this name.

    def to_network(self) -> Network:
        """The same question as a general network, which can take more chords or other roads.

        The vertex (i, j) is the place "(i,j)". The roads keep their order, and the chord is last.
        """
        network = grid_network(self.m, self.n, self.chord, self.a, self.b, self.c, self.d, self.q)
        if self.chord and self.toll:
            return network.with_changed(len(network.roads) - 1, toll=self.toll)
        return network


def check_grid(m: object, n: object, limit: int = MAX_SIDE) -> tuple[int, int]:
    return check_side("m", m, limit), check_side("n", n, limit)


def check_side(field: str, value: object, limit: int = MAX_SIDE) -> int:
    side = as_float(value)
    if not (1 <= side <= limit and side.is_integer()):
        raise refuse(field, f"a whole number from 1 to {limit}", value)
    return int(side)


def check_coefficient(field: str, value: object) -> float:
    number = as_float(value)
    if field in ("a", "q"):
        if not SMALLEST <= number <= LARGEST:
            raise refuse(field, "a number above 0, from 1e-50 to 1e50", value)
    elif not 0 <= number <= LARGEST:
        raise refuse(field, "a number from 0 to 1e50", value)
    return abs(number)  # -0.0 would make a second cache key and an odd link


def check_seconds(field: str, value: object) -> float:
    seconds = as_float(value)
    if not seconds >= 0:
        raise refuse(field, "a number of seconds, 0 or more", value)
    return seconds


def check_vertex(field: str, value: Any, m: int, n: int) -> Vertex:
    allowed = f"a vertex (i, j) of the grid, with whole i from 0 to {m} and j from 0 to {n}"
    try:
        i, j = map(as_float, value)
    except (TypeError, ValueError):
        raise refuse(field, allowed, value) from None
    if not (0 <= i <= m and 0 <= j <= n and i.is_integer() and j.is_integer()):
        raise refuse(field, allowed, value)
    return int(i), int(j)


def check_chord(m: int, n: int, u: object, v: object) -> tuple[Vertex, Vertex]:
    start, end = check_vertex("u", u, m, n), check_vertex("v", v, m, n)
    distance = abs(start[0] - end[0]) + abs(start[1] - end[1])
    if distance == 0:
        raise InputError("v", f"v must differ from u; both are {end}.")
    if distance == 1:
        raise InputError(
            "v", f"v must be at least two steps from u; a road already joins {start} and {end}."
        )
    return start, end
