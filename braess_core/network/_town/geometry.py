"""Lengths on the ground, areas, and simpler lines."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np

from braess_core._base.arrays import Floats, Mask
from braess_core._base.errors import InputError, refuse
from braess_core.network._model.checks import Shape, check_shape

Point: TypeAlias = tuple[float, float]
Polygon: TypeAlias = Sequence[Shape]  # its outer ring, and then its holes

EARTH_RADIUS = 6371.009  # the mean, in kilometres
KM_PER_DEGREE = math.radians(EARTH_RADIUS)


def distance(one: Point, other: Point) -> float:
    """Kilometres along the great circle between two points (longitude, latitude)."""
    y1, y2, across = math.radians(one[1]), math.radians(other[1]), math.radians(other[0] - one[0])
    h = math.sin((y2 - y1) / 2) ** 2 + math.cos(y1) * math.cos(y2) * math.sin(across / 2) ** 2
    return 2 * EARTH_RADIUS * math.asin(math.sqrt(min(h, 1)))


def km_per_degree(latitude: float) -> Floats:
    """Multiplying (longitude, latitude) by this lays a town flat, in kilometres."""
    return np.array([KM_PER_DEGREE * math.cos(math.radians(latitude)), KM_PER_DEGREE])


def ring_area(ring: Sequence[Point]) -> float:
    x0, y0 = ring[0]
    sides = pairwise(ring)
    return (
        abs(sum((x1 - x0) * (y2 - y0) - (x2 - x0) * (y1 - y0) for (x1, y1), (x2, y2) in sides)) / 2
    )


def inside(points: Floats, polygons: Iterable[Sequence[Any]]) -> Mask:
    """Which points lie in any of the polygons: a ray from such a point crosses an odd count."""
    order = np.argsort(points[:, 1])
    x, y = points[order].T
    found = np.zeros(len(points), dtype=bool)
    for polygon in polygons:
        odd = np.zeros(len(points), dtype=bool)
        for ring in map(np.asarray, polygon):
            rows = np.searchsorted(y, ring[:, 1])
            for i in np.flatnonzero(rows != np.roll(rows, 1)).tolist():
                (x1, y1), (x2, y2) = ring[i - 1], ring[i]
                level = slice(*sorted((rows[i - 1], rows[i])))
                odd[level] ^= x[level] < x1 + (y[level] - y1) * (x2 - x1) / (y2 - y1)
        found[order[odd]] = True
    return found


def distances_to_line(points: Floats, start: Floats, end: Floats) -> Floats:
    """From each point to the straight line between `start` and `end`. The arrays broadcast."""
    step, offset = end - start, points - start
    share = (offset * step).sum(axis=-1) / np.maximum((step * step).sum(axis=-1), 1e-300)
    return np.asarray(np.linalg.norm(offset - share.clip(0, 1)[..., None] * step, axis=-1))


def simplified(line: Sequence[Point], tolerance: float) -> Shape:
    """Douglas and Peucker's method: no point left out is further off than `tolerance` km."""
    flat = np.array(line) * km_per_degree(line[0][1])
    kept, spans = {0, len(line) - 1}, [(0, len(line) - 1)]
    while spans:
        first, last = spans.pop()
        if last - first > 1:
            away = distances_to_line(flat[first:last], flat[first], flat[last])
            if away.max() > tolerance:
                kept.add(middle := first + int(away.argmax()))
                spans += [(first, middle), (middle, last)]
    return tuple(line[i] for i in sorted(kept))


def polygons_of(field: str, geojson: object) -> list[Polygon]:
    """The polygons of a GeoJSON geometry, feature or collection, or of a shapely object."""
    match getattr(geojson, "__geo_interface__", geojson):
        case {"type": "Polygon", "coordinates": [*rings]}:
            polygon = [_ring(field, ring) for ring in rings]
            return [polygon] if polygon else []
        case {"type": "MultiPolygon", "coordinates": [*parts]}:
            members = [{"type": "Polygon", "coordinates": part} for part in parts]
        case {"features": [*members]} | {"geometries": [*members]}:
            pass
        case {"geometry": geometry}:
            members = [geometry]
        case _:
            return []
    return [polygon for member in members for polygon in polygons_of(field, member)]


def _ring(field: str, ring: Any) -> Shape:
    try:
        shape = check_shape(field, [point[:2] for point in ring])
    except (TypeError, KeyError, InputError):
        shape = ()
    if len(shape) < 3:
        raise refuse(field, "polygons whose rings each have three or more points (x, y)", ring)
    return shape
