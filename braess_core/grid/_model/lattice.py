"""The directed m×n grid and the order of its roads.

Vertex values are (m+1, n+1) arrays indexed [i, j]. Road values are flat: first every
rightward road (i, j)→(i+1, j), then every upward road (i, j)→(i, j+1), each in [i, j] order.
"""

from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from braess_core._base.arrays import Floats, Ints

Vertex: TypeAlias = tuple[int, int]

_Scalar = TypeVar("_Scalar", bound=np.generic)


def road_count(m: int, n: int) -> int:
    return m * (n + 1) + (m + 1) * n


def chord_count(m: int, n: int) -> int:
    """Ordered pairs of distinct vertices that no road joins."""
    vertices = (m + 1) * (n + 1)
    return vertices * (vertices - 1) - 2 * road_count(m, n)


def level_gain(u: Vertex, v: Vertex) -> int:
    """The paper's k."""
    return sum(v) - sum(u)


def levels(m: int, n: int) -> Ints:
    return np.add.outer(np.arange(m + 1), np.arange(n + 1))


def split(m: int, n: int, values: NDArray[_Scalar]) -> tuple[NDArray[_Scalar], NDArray[_Scalar]]:
    """Views of the rightward (m, n+1) and upward (m+1, n) roads, indexed by their tails."""
    cut = m * (n + 1)
    return values[:cut].reshape(m, n + 1), values[cut:].reshape(m + 1, n)


def road_ends(m: int, n: int) -> Ints:
    """Every road as [[tail i, tail j], [head i, head j]]."""
    at = np.moveaxis(np.indices((m + 1, n + 1), dtype=np.int64), 0, -1)
    tails = np.concatenate([at[:-1].reshape(-1, 2), at[:, :-1].reshape(-1, 2)])
    heads = np.concatenate([at[1:].reshape(-1, 2), at[:, 1:].reshape(-1, 2)])
    return np.stack([tails, heads], axis=1)


def wall_gaps(cells: int, start: int, end: int) -> list[int]:
    """Along one axis, where the roads begin that leave the chord's start or enter its end."""
    return sorted({start, end - 1} - {-1, cells})


def drops(potential: Floats) -> Floats:
    """The fall of a potential along every road."""
    right = potential[:-1] - potential[1:]
    up = potential[:, :-1] - potential[:, 1:]
    return np.concatenate([right.ravel(), up.ravel()])


def outflow(m: int, n: int, flows: Floats) -> Floats:
    """The net flow that leaves each vertex by road."""
    right, up = split(m, n, flows)
    net = np.zeros((m + 1, n + 1))
    net[:-1] += right
    net[1:] -= right
    net[:, :-1] += up
    net[:, 1:] -= up
    return net


def through_flow(m: int, n: int, flows: Floats) -> Floats:
    """At each vertex, the mean of what arrives by road and what leaves."""
    right, up = split(m, n, flows / 2)
    through = np.zeros((m + 1, n + 1))
    through[:-1] += right
    through[1:] += right
    through[:, :-1] += up
    through[:, 1:] += up
    return through
