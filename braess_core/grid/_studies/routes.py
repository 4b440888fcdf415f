"""The main routes of a flow.

Road flows are unique but routes are not. This takes the route that can carry most, then the
best of what is left, and so on.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from braess_core._base.arrays import Floats
from braess_core.grid._model.lattice import Vertex, split
from braess_core.grid._model.scenario import Scenario

_NEGLIGIBLE = 1e-10  # of the demand


@dataclass(frozen=True)
class Route:
    vertices: tuple[Vertex, ...]
    uses_chord: bool
    flow: float
    time: float


def main_routes(s: Scenario, flows: Floats, chord_flow: float, count: int = 5) -> list[Route]:
    """Up to `count` routes, largest first. If the chord is used, one of them takes it."""
    left, chord_left = flows.copy(), chord_flow
    index = split(s.m, s.n, np.arange(len(flows)))
    routes: list[Route] = []
    while len(routes) < count:
        options = [[((0, 0), (s.m, s.n))]]
        if s.u and s.v and chord_left > _NEGLIGIBLE * s.q:
            last_chance = len(routes) == count - 1 and chord_left == chord_flow
            options = [[((0, 0), s.u), (s.v, (s.m, s.n))], *([] if last_chance else options)]
        candidates = []
        for legs in options:
            walks = [_widest(*split(s.m, s.n, left), *leg) for leg in legs]
            roads = [
                index[0 if head[0] > tail[0] else 1][tail]
                for walk in walks
                for tail, head in pairwise(walk)
            ]
            uses_chord = len(legs) == 2
            width = float(left[roads].min(initial=chord_left if uses_chord else s.q))
            candidates.append((width, uses_chord, roads, walks))
        width, uses_chord, roads, walks = max(candidates)
        if width <= _NEGLIGIBLE * s.q:
            break
        left[roads] -= width
        time = float((s.a * flows[roads] + s.b).sum())
        if uses_chord:
            chord_left -= width
            time += s.c * chord_flow + s.d
        routes.append(Route(tuple(x for walk in walks for x in walk), uses_chord, width, time))
    return routes


def _widest(right: Floats, up: Floats, start: Vertex, end: Vertex) -> list[Vertex]:
    """The walk from start to end whose least flow is largest, found one level at a time."""
    width = np.full((end[0] + 2, end[1] + 2), -1.0)  # the spare row and column catch index −1
    came_right = np.zeros(width.shape, dtype=bool)
    width[start] = np.inf
    for level in range(sum(start) + 1, sum(end) + 1):
        i = np.arange(max(start[0], level - end[1]), min(end[0], level - start[1]) + 1)
        j = level - i
        by_right = np.minimum(width[i - 1, j], right[i - 1, j])
        by_up = np.minimum(width[i, j - 1], up[i, j - 1])
        width[i, j] = np.maximum(by_right, by_up)
        came_right[i, j] = by_right > by_up
    walk = [end]
    while walk[-1] != start:
        x, y = walk[-1]
        walk.append((x - 1, y) if came_right[x, y] else (x, y - 1))
    return walk[::-1]
