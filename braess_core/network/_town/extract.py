"""What a town needs of an OpenStreetMap extract, picked out as osmium streams through it."""

from array import array
from bisect import bisect_left
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from braess_core._base.errors import InputError, refuse
from braess_core.network._model.checks import check_number

from .geometry import Point, Polygon, inside, polygons_of
from .tags import Tags

Box: TypeAlias = tuple[float, float, float, float]  # west, south, east and north
# Each call gives a file anew, in pieces that osmium can read: their bytes, and their format.
Source: TypeAlias = Callable[[], Iterable[tuple[bytes, str]]]

WORK_KEYS = ("shop", "office", "amenity", "craft", "tourism")
_WAY_KEYS = ("highway", "building", "landuse", "natural", "waterway", "railway", *WORK_KEYS)
_NODE_KEYS = ("highway", "barrier", *WORK_KEYS)
_UNITS = 10_000_000  # osmium's coordinates are whole numbers, this many to a degree
_NODES_PER_ROAD = 40  # buildings, fields and paths have far more nodes than the roads do
_WORLD = (-180.0, -90.0, 180.0, 90.0)


class TooLargeError(InputError):
    def __init__(self, things: str, limit: int) -> None:
        advice = "Cut the town out with --box or --outline, or keep --main-roads only."
        super().__init__("files", f"it has more than {limit:,} {things}, the limit. {advice}")


class Way(NamedTuple):
    id: int
    nodes: Sequence[int]
    tags: Tags


class Relation(NamedTuple):
    tags: Tags
    members: list[tuple[str, int, str]]  # type ("n", "w" or "r"), id and role

    def ids(self, kind: str, *roles: str) -> list[int]:
        return [ref for type_, ref, role in self.members if type_ == kind and role in roles]


@dataclass(frozen=True)
class Cut:
    """The part of an extract to keep: what lies in the box, and in the polygons if any."""

    box: Box
    polygons: Sequence[Polygon] = ()

    @classmethod
    def of(cls, box: Any, outline: object) -> "Cut | None":
        if box is not None and outline is not None:
            raise InputError("box", "Give a box or an outline, not both.")
        if outline is None:
            return None if box is None else cls(_check_box(box))
        if not (polygons := polygons_of("outline", outline)):
            raise refuse("outline", "GeoJSON that holds a polygon", outline)
        corners = np.concatenate([polygon[0] for polygon in polygons])
        if (np.abs(corners) > (180, 90)).any():
            raise InputError("outline", "The outline must be in longitude and latitude (WGS 84).")
        return cls((*corners.min(axis=0).tolist(), *corners.max(axis=0).tolist()), polygons)


def _check_box(box: Any) -> Box:
    allowed = "west, south, east and north, in degrees and in that order"
    try:
        west, south, east, north = (check_number("box", x, -180, 180) for x in box)
    except (TypeError, ValueError):
        raise refuse("box", allowed, box) from None
    if not (west < east and -90 <= south < north <= 90):
        raise refuse("box", allowed, box)
    return west, south, east, north


@dataclass
class Extract:
    """A node that is absent from the file, or outside the cut, has no position."""

    bounds: Box | None = None  # as the file states them
    roads: dict[int, Way] = field(default_factory=dict)
    others: dict[int, Way] = field(default_factory=dict)  # buildings, land, water and railways
    restrictions: list[Relation] = field(default_factory=list)
    areas: list[Relation] = field(default_factory=list)  # multipolygons
    members: dict[int, Sequence[int]] = field(default_factory=dict)  # the nodes of their ways
    node_tags: dict[int, Tags] = field(default_factory=dict)
    nodes_in_file: int = 0
    node_ids: Sequence[int] = ()  # sorted
    coordinates: Sequence[int] = ()  # x and y of each in turn

    def position(self, node: int) -> Point | None:
        at = bisect_left(self.node_ids, node)
        if at == len(self.node_ids) or self.node_ids[at] != node:
            return None
        return self.coordinates[2 * at] / _UNITS, self.coordinates[2 * at + 1] / _UNITS


def read_extract(
    source: Source, classes: Container[str], cut: Cut | None, most_roads: int
) -> Extract:
    """The file's objects may come in any order."""
    import osmium

    pool = osmium.io.ThreadPool(1)

    def stream(kinds: Any, *keys: str) -> Iterator[Any]:
        for piece in source():
            objects = osmium.FileProcessor(osmium.io.FileBuffer(*piece), kinds, pool)
            yield from objects.with_filter(osmium.filter.KeyFilter(*keys)) if keys else objects

    first = next(iter(source()))
    header = osmium.FileProcessor(osmium.io.FileBuffer(*first), thread_pool=pool).header
    if header.has_multiple_object_versions:
        raise InputError("files", "it holds the map's history or changes, and not one map.")
    extract = Extract()
    if (box := header.box()).valid():
        low, high = box.bottom_left, box.top_right
        extract.bounds = low.lon, low.lat, high.lon, high.lat

    def is_wanted(way: Any) -> bool:
        return cut is None or any(extract.position(node.ref) for node in way.nodes)

    # With a cut, the nodes tell which ways to keep. With none, the ways come first, so that too
    # many roads are refused before the nodes are read, which takes far longer.
    if cut:
        _read_nodes(extract, stream(osmium.osm.NODE), cut, most_roads)
    objects = stream(osmium.osm.WAY | osmium.osm.RELATION, "type", *_WAY_KEYS)
    _read_ways(extract, objects, classes, is_wanted, most_roads)
    if not cut:
        _read_nodes(extract, stream(osmium.osm.NODE), Cut(_WORLD), most_roads)
    if members := {way for area in extract.areas for way in area.ids("w", "outer", "inner", "")}:
        ways = (way for way in stream(osmium.osm.WAY) if way.id in members and is_wanted(way))
        extract.members = {way.id: array("q", (x.ref for x in way.nodes)) for way in ways}
    return extract


def _read_nodes(extract: Extract, nodes: Iterator[Any], cut: Cut, most_roads: int) -> None:
    west, south, east, north = (round(side * _UNITS) for side in cut.box)
    ids, coordinates, most = array("q"), array("i"), _NODES_PER_ROAD * most_roads
    for node in nodes:
        extract.nodes_in_file += 1
        at = node.location
        if west <= (x := at.x) <= east and south <= (y := at.y) <= north:
            ids.append(node.id)
            coordinates.extend((x, y))
            if len(ids) > most:
                raise TooLargeError("nodes", most)
            if len(tags := node.tags) and any(key in tags for key in _NODE_KEYS):
                extract.node_tags[node.id] = dict(tags)
    unique, rows = np.unique(np.asarray(ids), return_index=True)
    points = np.asarray(coordinates).reshape(-1, 2)[rows]
    if cut.polygons:
        kept = inside(points / _UNITS, cut.polygons)
        unique, points = unique[kept], points[kept]
    extract.node_ids, extract.coordinates = unique.data, points.ravel().data


def _read_ways(
    extract: Extract,
    objects: Iterator[Any],
    classes: Container[str],
    is_wanted: Callable[[Any], bool],
    most_roads: int,
) -> None:
    for item in objects:
        if item.deleted:
            continue
        if item.is_relation():
            kind = item.tags.get("type", "")
            if kind.startswith("restriction"):
                extract.restrictions.append(_relation(item))
            elif kind == "multipolygon" and any(key in item.tags for key in _WAY_KEYS):
                extract.areas.append(_relation(item))
            continue
        highway = item.tags.get("highway")
        is_road = highway in classes
        if (is_road or highway is None or "railway" in item.tags) and is_wanted(item):
            way = Way(item.id, array("q", (node.ref for node in item.nodes)), dict(item.tags))
            (extract.roads if is_road else extract.others)[way.id] = way
            if len(extract.roads) > most_roads:
                raise TooLargeError("roads", most_roads)


def _relation(item: Any) -> Relation:
    return Relation(dict(item.tags), [(x.type, x.ref, x.role) for x in item.members])
