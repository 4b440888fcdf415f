"""Gates: the places where main roads leave the map."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from scipy import spatial

from .defaults import is_main
from .extract import Box
from .geometry import Point, distance, km_per_degree
from .segments import Segment, Split, Travel, meeting

_RIM = 0.05  # a dead end within this share of the town's width from its edge leaves the map
_PAIR_KM = 0.3  # the ends of two carriageways are at most this far apart,
_NAMED_PAIR_KM = 3.0  # or this far, if they have one name


class _End(NamedTuple):
    node: int
    point: Point
    name: str
    outward: Travel | None
    inward: Travel | None


def find_gates(split: Split, bounds: Box | None) -> tuple[dict[int, float], list[Segment]]:
    """The capacity of each gate, and connectors that join the carriageways of divided roads.

    With no connector, the way out of a divided road is a dead end and the way in cannot be
    reached, so both would be dropped as far as the first junction.
    """
    ends = list(_ends(split, bounds))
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


def _ends(split: Split, bounds: Box | None) -> Iterator[_End]:
    at = meeting(split.segments)
    points = {x: here[0].points[0 if x == here[0].start else -1] for x, here in at.items()}
    loose = [x for x, here in at.items() if len(here) == 1 and is_main(here[0].road_class)]
    for node, stubs in split.exits.items():
        for stub in stubs:
            if node in at and is_main(stub.road_class):
                yield _End(node, points[node], stub.name, stub.leaving(node), stub.reaching(node))
    for node in _at_edge([x for x in loose if x not in split.exits], points, bounds):
        [last] = at[node]
        yield _End(node, points[node], last.name, last.reaching(node), last.leaving(node))


def _at_edge(nodes: list[int], points: Mapping[int, Point], bounds: Box | None) -> Iterator[int]:
    """Those beyond the file's bounds, or near the convex hull of all the streets."""
    everywhere = np.array(list(points.values()))
    scale = km_per_degree(everywhere[0, 1])
    flat = (everywhere - everywhere[0]) * scale
    rim = _RIM * np.ptp(flat, axis=0).max()
    try:
        sides = spatial.ConvexHull(flat).equations
    except spatial.QhullError:  # the streets lie on one line, which is all edge
        sides = np.zeros((1, 3))
    for node in nodes:
        x, y = points[node]
        beyond = bounds and not (bounds[0] < x < bounds[2] and bounds[1] < y < bounds[3])
        if beyond or (sides @ [*((x, y) - everywhere[0]) * scale, 1]).max() >= -rim:
            yield node
