"""Gates: the places where main roads leave the map."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import spatial

from .defaults import is_main
from .extract import Extract
from .geometry import Point, distance, km_per_degree
from .segments import Segment, Split, Travel, meeting

_RIM = 0.05  # a dead end within this share of the town's width from its edge leaves the map
_HAIRPIN = 0.7  # the cosine of the widest angle at which two carriageways meet to end
_PAIR_KM = 0.3  # the ends of two carriageways are at most this far apart,
_NAMED_PAIR_KM = 3.0  # or this far, if they have one name


class _End(NamedTuple):
    node: int
    point: Point
    name: str
    outward: Travel | None
    inward: Travel | None


def find_gates(split: Split, extract: Extract) -> tuple[dict[int, float], list[Segment]]:
    """The capacity of each gate, and connectors that join the carriageways of divided roads.

    With no connector, the way out of a divided road is a dead end and the way in cannot be
    reached, so both would be dropped as far as the first junction.
    """
    ends = list(_ends(split, extract))
    gates: dict[int, float] = defaultdict(float)
    for end in ends:
        if end.inward and end.outward:
            gates[end.node] += end.inward.capacity
    pairs = [
        (km, out, back)
        for out in ends
        if not out.inward
        for back in ends
        if not back.outward
        if (km := distance(out.point, back.point))
        < (_NAMED_PAIR_KM if out.name and out.name == back.name else _PAIR_KM)
    ]
    connectors, paired = [], set[_End]()
    for _, out, back in sorted(pairs, key=lambda pair: pair[0]):
        if back.inward and paired.isdisjoint((out, back)):
            paired |= {out, back}
            gates[back.node] += back.inward.capacity
            if out.node != back.node:
                line, free = [out.point, back.point], Travel(0, 0, back.inward.capacity)
                connectors.append(Segment(out.node, back.node, line, 0, free, None, "", "", ()))
    return dict(gates), connectors


def _ends(split: Split, extract: Extract) -> Iterator[_End]:
    """Main roads that run on to missing nodes, or that stop where the map seems to stop."""
    at = meeting(split.segments)
    points = {x: here[0].points[0 if x == here[0].start else -1] for x, here in at.items()}
    for node, stubs in split.exits.items():
        for stub in stubs:
            if node in at and is_main(stub.road_class):
                yield _End(node, points[node], stub.name, stub.leaving(node), stub.reaching(node))
    is_at_rim = _rim(list(points.values()))
    west, south, east, north = extract.bounds or (-180, -90, 180, 90)
    for node, here in at.items():
        main = [x for x in here if is_main(x.road_class)]
        main = [x for x in main if not x.road_class.endswith("_link")] or main
        if node in split.exits or not _stop_at(node, main):
            continue
        x, y = point = points[node]
        # An export has each way whole, so a road that leaves its bounds stops somewhere outside.
        outside = not (west < x < east and south < y < north)
        if outside or (main == here and _may_go_on(node, extract) and is_at_rim(point)):
            for last in main:
                yield _End(node, point, last.name, last.reaching(node), last.leaving(node))


def _stop_at(node: int, main: Sequence[Segment]) -> bool:
    """Whether one road ends here, or the two carriageways of one."""
    if len(main) != 2 or any(x.forward and x.backward for x in main):
        return len(main) == 1
    one, other = (x.points if x.start == node else x.points[::-1] for x in main)
    steps = np.subtract([one[1], other[1]], one[0]) * km_per_degree(one[0][1])
    return bool(steps[0] @ steps[1] > _HAIRPIN * np.linalg.norm(steps, axis=1).prod())


def _may_go_on(node: int, extract: Extract) -> bool:
    """Whether a dead end could be the map's doing. What a cut severs has missing nodes instead."""
    tags = extract.node_tags.get(node, {})
    turns_back = tags.get("noexit") == "yes" or tags.get("highway", "").startswith("turning_")
    return not (extract.is_cut or turns_back or node in extract.path_ends)


def _rim(points: Sequence[Point]) -> Callable[[Point], bool]:
    """A test of whether a point is near the convex hull of them all."""
    origin, scale = np.array(points[0]), km_per_degree(points[0][1])
    flat = (points - origin) * scale
    width = _RIM * np.ptp(flat, axis=0).max()
    try:
        sides = spatial.ConvexHull(flat).equations
    except spatial.QhullError:  # the streets lie on one line, which is all edge
        sides = np.zeros((1, 3))
    return lambda point: bool((sides @ [*(point - origin) * scale, 1]).max() >= -width)
