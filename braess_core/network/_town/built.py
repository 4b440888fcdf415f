"""Weights for the residents and jobs near each place, from what the map shows there."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from scipy import spatial

from braess_core._base.arrays import Floats

from .backdrop import strung
from .defaults import has_frontage
from .extract import WORK_KEYS, Extract
from .geometry import Point, inside, km_per_degree, ring_area
from .segments import Segment
from .tags import Tags

# Each pair is (residents, jobs). All are our own round figures, which docs/towns.md lists.
_FLOOR_PER_PERSON = 50e-6  # square kilometres
_PER_HECTARE = {
    "residential": (30, 3),
    "commercial": (0, 60),
    "retail": (0, 60),
    "industrial": (0, 25),
}
_PER_KM = {"residential": (80, 15), "living_street": (80, 15)}
_PER_KM_ELSEWHERE = (8, 2)
_PER_BUSINESS = (0, 5)
_HOMES = {
    *("house", "detached", "semidetached_house", "terrace", "bungalow"),
    *("residential", "apartments", "dormitory", "farm"),
}
_EMPTY = {
    *("no", "garage", "garages", "carport", "shed", "hut", "roof", "greenhouse", "barn"),
    *("farm_auxiliary", "service", "ruins", "construction", "parking"),
}
_STAFFED = {
    *("school", "college", "university", "kindergarten", "hospital", "clinic", "doctors"),
    *("dentist", "pharmacy", "restaurant", "cafe", "fast_food", "pub", "bar", "bank", "fuel"),
    *("post_office", "townhall", "police", "library", "theatre", "cinema", "hotel", "museum"),
}
_REACH = 0.75  # kilometres: what is further from every place is served by no street of the model
_SAMPLES = 12  # along each side of an area of land


def weights(
    extract: Extract, segments: Sequence[Segment], places: Mapping[int, Point]
) -> dict[int, list[float]]:
    """Residents and jobs for each place where a trip can start.

    Buildings, land use and the length of street each give a figure. Any of them may be missing
    from the map, so a place takes the largest of the three.
    """
    streets = [x for x in segments if x.ways and has_frontage(x.road_class)]
    nodes = list(dict.fromkeys(node for x in streets for node in (x.start, x.end)))
    if not nodes:
        return {}
    east, north = scale = km_per_degree(places[nodes[0]][1]).tolist()
    tree = spatial.KDTree(np.array([places[node] for node in nodes]) * scale)

    def gathered(rows: Sequence[Sequence[float]]) -> Floats:
        """Rows of x, y, residents and jobs, summed at the nearest places."""
        table, sums = np.reshape(rows, (-1, 4)), np.zeros((len(nodes) + 1, 2))
        np.add.at(sums, tree.query(table[:, :2], distance_upper_bound=_REACH)[1], table[:, 2:])
        return sums[:-1]

    areas = [(tags, [(x * east, y * north) for x, y in ring]) for tags, ring in _areas(extract)]
    land = [(tags["landuse"], ring) for tags, ring in areas if tags.get("landuse") in _PER_HECTARE]
    buildings = _buildings(areas, [[ring] for use, ring in land if use != "residential"])
    businesses = [
        (point[0] * east, point[1] * north, *_PER_BUSINESS)
        for node, tags in extract.node_tags.items()
        if _is_business(tags) and (point := extract.position(node))
    ]
    plots = [row for use, ring in land for row in _plots(ring, _PER_HECTARE[use])]
    frontage = np.zeros((len(nodes), 2))
    row_of = {node: row for row, node in enumerate(nodes)}
    halves = [[x.km / 2 * n for n in _PER_KM.get(x.road_class, _PER_KM_ELSEWHERE)] for x in streets]
    np.add.at(frontage, [row_of[x.start] for x in streets], halves)
    np.add.at(frontage, [row_of[x.end] for x in streets], halves)
    largest = np.max([gathered(buildings + businesses), gathered(plots), frontage], axis=0)
    return dict(zip(nodes, largest.round(1).tolist(), strict=True))


def _areas(extract: Extract) -> Iterator[tuple[Tags, list[Point]]]:
    """Outlines of buildings and land. Of one that the map's edge cuts, the part on the map."""
    rings = [(way.tags, way.nodes) for way in extract.others.values()]
    for area in extract.areas:
        ways = (extract.members.get(x, ()) for x in area.ids("w", "outer", ""))
        rings += [(area.tags, ring) for ring in strung(ways)]
    for tags, nodes in rings:
        if "building" in tags or tags.get("landuse") in _PER_HECTARE:
            points = list(filter(None, map(extract.position, nodes)))
            if len(points) > 2 and nodes[0] == nodes[-1]:
                yield tags, points


def _is_business(tags: Tags) -> bool:
    staffed = tags.get("amenity") in _STAFFED or tags.get("tourism") in _STAFFED
    return staffed or any(key in tags for key in WORK_KEYS if key not in ("amenity", "tourism"))


def _buildings(
    areas: Sequence[tuple[Tags, list[Point]]], workplaces: Sequence[Sequence[list[Point]]]
) -> list[tuple[float, ...]]:
    used = [(tags, ring) for tags, ring in areas if tags.get("building", "no") not in _EMPTY]
    middles = np.reshape([_middle(ring[1:]) for _, ring in used], (-1, 2))
    rows: list[tuple[float, ...]] = []
    for (tags, ring), (x, y), at_work in zip(
        used, middles.tolist(), inside(middles, workplaces), strict=True
    ):
        kind = tags["building"]
        if kind == "yes":
            share_homes = 0 if at_work or _is_business(tags) else 0.8
        else:
            share_homes = kind in _HOMES
        said = re.fullmatch(r"[0-9]{1,2}", tags.get("building:levels", ""))
        levels = int(said[0]) if said else 4 if kind == "apartments" else 1.5 if share_homes else 1
        people = ring_area(ring) * levels / _FLOOR_PER_PERSON
        rows.append((x, y, people * share_homes, people * (1 - share_homes)))
    return rows


def _middle(points: Sequence[Point]) -> list[float]:
    return [sum(values) / len(points) for values in zip(*points, strict=True)]


def _plots(ring: list[Point], per_hectare: tuple[int, int]) -> Floats:
    """An area's people, spread over a grid of points in it."""
    area = ring_area(ring)
    count = min(_SAMPLES, math.ceil(math.sqrt(area) / 0.05) + 1)
    steps = (np.arange(count) + 0.5) / count
    corners = np.array(ring)
    low, high = corners.min(axis=0), corners.max(axis=0)
    grid = low + (high - low) * np.column_stack([np.tile(steps, count), steps.repeat(count)])
    points = grid[inside(grid, [[corners]])]
    people = np.multiply(per_hectare, 100 * area / max(len(points), 1))
    return np.column_stack([points, np.tile(people, (len(points), 1))])
