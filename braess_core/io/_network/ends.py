"""Where the lines of a map end, and so which of them meet."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import count
from math import dist
from typing import TypeAlias

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from braess_core._base.errors import InputError, some
from braess_core.network._model.checks import Pair, Shape

Point: TypeAlias = tuple[float, float]

# Shares of the map's width: a centimetre and a metre, in a town 10 km across.
SAME, NEAR = 1e-6, 1e-4


def join_ends(
    lines: Sequence[Shape], named: Mapping[str, Point], notes: list[str]
) -> tuple[list[Pair], dict[str, Point]]:
    """The places at each line's ends. One with none of the `named` points is j1, j2 and so on."""
    from scipy.spatial import KDTree

    tips = [point for line in lines for point in (line[0], line[-1])]
    points, which = np.unique([*tips, *named.values()], axis=0, return_inverse=True)
    width = _width(tips)
    gaps, others = KDTree(points).query(points, k=[1, 2, 3, 4], distance_upper_bound=SAME * width)
    ones = np.nonzero(close := np.isfinite(gaps))[0]
    graph = sparse.csr_array(
        (np.ones(len(ones)), (ones, np.asarray(others)[close])), (len(points),) * 2
    )
    groups = csgraph.connected_components(graph, directed=False)[1][which.ravel()].tolist()

    names: dict[int, str] = {}
    for name, group in zip(named, groups[len(tips) :], strict=True):
        if names.setdefault(group, name) != name:
            raise InputError("id", f"the points {names[group]} and {name} lie in one spot.")
    free = (name for number in count(1) if (name := f"j{number}") not in named)
    positions: dict[str, Point] = {}
    for tip, group in zip(tips, groups, strict=False):
        if group not in names:
            names[group] = next(free)
        positions.setdefault(names[group], tip)
    ids = [names[group] for group in groups[: len(tips)]]
    ends = list(zip(ids[::2], ids[1::2], strict=True))
    if loose := _loose_ends(lines, ends, positions, NEAR * width):
        notes.append(
            f"Lines end at or beside another line without joining it, at {some(loose)}. "
            "Lines join only at their ends: split them at junctions, and snap them."
        )
    return ends, positions


def _loose_ends(
    lines: Sequence[Shape], ends: list[Pair], positions: dict[str, Point], reach: float
) -> list[str]:
    """The places that lie by a point of a line which does not end there, and is not next door."""
    from scipy.spatial import KDTree

    points = dict(zip((point for line in lines for point in line), _owners(lines), strict=True))
    middles = {point: i for i, line in enumerate(lines) for point in line[1:-1]}
    owners = np.array([*(points | middles).values(), -1])
    places = np.array(list(positions.values()))
    found = KDTree(list(points)).query(places, 4, distance_upper_bound=reach)[1]
    around: dict[str, set[str]] = {place: set() for place in positions}
    for start, end in ends:
        around[start].add(end)
        around[end].add(start)

    def is_apart(place: str, line: int) -> bool:
        return line >= 0 and place not in ends[line] and around[place].isdisjoint(ends[line])

    return [
        f"({x:.9g}, {y:.9g})"
        for (place, (x, y)), nearby in zip(positions.items(), owners[found].tolist(), strict=True)
        if any(is_apart(place, line) for line in nearby)
    ]


def _owners(lines: Sequence[Shape]) -> list[int]:
    return [i for i, line in enumerate(lines) for _ in line]


def place_ends(
    lines: Sequence[Shape], ends: Sequence[Pair], named: Mapping[str, Point], notes: list[str]
) -> tuple[list[Shape], dict[str, Point]]:
    """Each line as it runs from its start to its end, and the position of each place.

    A line may be drawn either way, so a place is put where most of its lines have an end.
    """
    votes: Counter[tuple[str, Point]] = Counter()
    for line, (start, end) in zip(lines, ends, strict=True):
        if line:
            votes.update({(start, line[0]): 3, (end, line[-1]): 3})
            votes.update({(start, line[-1]): 2, (end, line[0]): 2})
    positions = {place: named[place] for pair in ends for place in pair if place in named}
    taken = set(positions.values())
    for (place, point), _ in votes.most_common():
        if place not in positions and point not in taken:
            positions[place] = point
            taken.add(point)
    for (place, point), _ in votes.most_common():
        positions.setdefault(place, point)
    reach, turned, apart = NEAR * _width(list(taken)), [], []
    for line, (start, end) in zip(lines, ends, strict=True):
        turned.append(line and oriented(line, positions[start], positions[end]))
        for place, tip in ((start, turned[-1][0]), (end, turned[-1][-1])) if line else ():
            apart += [place] if dist(tip, positions[place]) > reach else []
    if apart:
        notes.append(
            f"Lines were joined by the places that they name, but do not meet on the map at "
            f"{some(list(dict.fromkeys(apart)))}."
        )
    return turned, positions


def oriented(line: Shape, start: Point, end: Point) -> Shape:
    as_drawn = dist(line[0], start) + dist(line[-1], end)
    return line if as_drawn <= dist(line[0], end) + dist(line[-1], start) else line[::-1]


def _width(points: Sequence[Point]) -> float:
    return (float(np.ptp(points, axis=0).max()) if points else 0) or 1.0
