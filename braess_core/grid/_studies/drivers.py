"""A flow as drivers: routes that each carry the same share of the demand."""

import numpy as np

from braess_core._base.arrays import Floats, Ints
from braess_core.grid._model.lattice import Vertex, split
from braess_core.grid._solver.electrical import base_flows
from braess_core.grid._solver.path import shared_path


def held_flows(m: int, n: int, u: Vertex, v: Vertex, z: float) -> Floats:
    """The roads' shares of the demand when z of it is held on the chord, and the rest settles."""
    if z == 0:
        return base_flows(m, n)
    with shared_path(m, n, u, v) as path:
        return path.flows(next(piece for piece in path if z <= piece.end), z)


def driver_routes(
    m: int, n: int, u: Vertex, v: Vertex, flows: Floats, z: float, count: int
) -> Ints:
    """The vertices that each of `count` drivers passes, as [driver, step]. Early ones wait at t.

    At each vertex the traffic is ranked from the lower right to the upper left, with the chord's
    between the two roads'. A driver keeps that rank, so a small change of flow moves few of them.
    """
    right, up = split(m, n, flows)
    right = np.pad(right, ((0, 1), (0, 0)))
    from_below = np.pad(up, ((0, 0), (1, 0)))
    i, j = np.zeros((2, count), dtype=np.int64)
    rank = (np.arange(count) + 0.5) / count
    crossed = np.zeros(count, dtype=bool)
    steps = [np.column_stack([i, j])]
    while (moving := (i < m) | (j < n)).any():
        rest = rank - right[i, j]
        leaving = z * ((i == u[0]) & (j == u[1]))
        by_chord = moving & ~crossed & (rest >= 0) & (rest < leaving)
        by_right = moving & ~by_chord & (i < m) & ((rest < 0) | (j == n))
        by_up = moving & ~by_chord & ~by_right
        i, j = np.where(by_chord, v[0], i + by_right), np.where(by_chord, v[1], j + by_up)
        arriving = z * ((i == v[0]) & (j == v[1]))
        ahead = from_below[i, j]
        rank = np.where(by_up, rest - leaving, ahead + np.where(by_chord, rest, arriving + rank))
        crossed |= by_chord
        steps.append(np.column_stack([i, j]))
    return np.stack(steps, axis=1)
