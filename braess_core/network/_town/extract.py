"""What a town needs of an OpenStreetMap extract, picked out as osmium streams through it."""

from array import array
from bisect import bisect_left
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from braess_core._base.errors import InputError, refuse
from braess_core.network._model.checks import check_number

from .geometry import Point, Polygon, inside, polygons_of
from .tags import Tags

Box: TypeAlias = tuple[float, float, float, float]  # west, south, east and north
# Each call gives a file anew, in pieces that osmium can read: bytes or a path, and the format.
Source: TypeAlias = Callable[[], Iterable[tuple[bytes | str, str]]]

WORK_KEYS = ("shop", "office", "amenity", "craft", "tourism")
_WAY_KEYS = ("building", "landuse", "natural", "waterway", "railway", *WORK_KEYS)
_NODE_KEYS = ("highway", "barrier", "noexit", *WORK_KEYS)
_UNITS = 10_000_000  # osmium's coordinates are whole numbers, this many to a degree
_NODES_PER_ROAD = 40  # buildings, fields and paths have far more nodes than the roads do
_WAY_BYTES = 70  # the least that a road takes in XML
_CUT_IT = "Cut the town out with --box or --outline"
_WORLD = (-180.0, -90.0, 180.0, 90.0)


def too_many_roads(limit: int) -> InputError:
    problem = f"it has more than {limit:,} roads, which is the limit."
    return InputError("files", f"{problem} {_CUT_IT}, or keep --main-roads only.")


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

    is_cut: bool
    bounds: Box | None = None  # as the file states them
    roads: dict[int, Way] = field(default_factory=dict)
    others: dict[int, Way] = field(default_factory=dict)  # buildings, land, water and railways
    restrictions: list[Relation] = field(default_factory=list)
    areas: list[Relation] = field(default_factory=list)  # multipolygons
    members: dict[int, Sequence[int]] = field(default_factory=dict)  # the nodes of every way
    path_ends: set[int] = field(default_factory=set)  # of tracks, paths and roads that are not kept
    node_tags: dict[int, Tags] = field(default_factory=dict)
    nodes_in_file: int = 0
    node_ids: Sequence[int] = ()  # sorted
    coordinates: Sequence[int] = ()  # x and y of each in turn

    def position(self, node: int) -> Point | None:
        at = bisect_left(self.node_ids, node)
        if at == len(self.node_ids) or self.node_ids[at] != node:
            return None
        return self.coordinates[2 * at] / _UNITS, self.coordinates[2 * at + 1] / _UNITS


def import_osmium() -> Any:
    try:
        import osmium
    except ImportError as error:
        problem = f"Reading a map needs osmium, which could not be loaded: {error}."
        raise InputError("files", problem) from None
    return osmium


def read_extract(
    source: Source, classes: Collection[str], cut: Cut | None, most_roads: int
) -> Extract:
    """The file's nodes and ways may come in any order."""
    osmium = import_osmium()
    pool, extract = osmium.io.ThreadPool(1), Extract(is_cut=cut is not None)

    def stream(kinds: Any, *filters: Any) -> Iterator[Any]:
        for content, form in source():
            kind = osmium.io.File if isinstance(content, str) else osmium.io.FileBuffer
            file = kind(content, form)
            with osmium.io.Reader(file, kinds, pool) as reader:
                _read_header(extract, reader.header())
                yield from osmium.OsmFileIterator(reader, *filters)

    nodes, others = osmium.osm.NODE, osmium.osm.WAY | osmium.osm.RELATION
    if cut:  # the nodes tell which ways to keep
        _read(extract, stream(nodes), classes, cut, most_roads)
        _read(extract, stream(others), classes, cut, most_roads)
        return extract
    # Counting the roads is quick, so a region is refused before its nodes and buildings are read.
    content, form = next(iter(source()))
    if form != "osm" or isinstance(content, str) or len(content) > _WAY_BYTES * most_roads:
        is_road = osmium.filter.TagFilter(*(("highway", name) for name in classes))
        if any(True for _ in islice(stream(osmium.osm.WAY, is_road), most_roads, None)):
            raise too_many_roads(most_roads)
    _read(extract, stream(nodes | others), classes, Cut(_WORLD), most_roads)
    return extract


def _read_header(extract: Extract, header: Any) -> None:
    if header.has_multiple_object_versions:
        raise InputError("files", "it holds the map's history or changes, and not one map.")
    if (box := header.box()).valid():
        low, high = box.bottom_left, box.top_right
        extract.bounds = low.lon, low.lat, high.lon, high.lat


def _read(
    extract: Extract, objects: Iterator[Any], classes: Collection[str], cut: Cut, most_roads: int
) -> None:
    west, south, east, north = (round(side * _UNITS) for side in cut.box)
    ids, coordinates, most = array("q"), array("i"), _NODES_PER_ROAD * most_roads
    for item in objects:
        if item.is_node():
            extract.nodes_in_file += 1
            at = item.location
            if west <= (x := at.x) <= east and south <= (y := at.y) <= north:
                ids.append(item.id)
                coordinates.extend((x, y))
                if len(ids) > most:
                    problem = f"it has more than {most:,} nodes, which is the limit. {_CUT_IT}."
                    raise InputError("files", problem)
                if len(tags := item.tags) and any(map(tags.__contains__, _NODE_KEYS)):
                    extract.node_tags[item.id] = {} if item.deleted else _copied(tags)
        elif item.is_way():
            _read_way(extract, item, classes)
            if len(extract.roads) > most_roads:
                raise too_many_roads(most_roads)
        else:
            _read_relation(extract, item)
    if ids:
        unique, rows = np.unique(np.asarray(ids), return_index=True)
        points = np.asarray(coordinates).reshape(-1, 2)[rows]
        if cut.polygons:
            kept = inside(points / _UNITS, cut.polygons)
            unique, points = unique[kept], points[kept]
        extract.node_ids, extract.coordinates = unique.data, points.ravel().data


def _read_way(extract: Extract, way: Any, classes: Collection[str]) -> None:
    if not (nodes := _nodes_if_wanted(extract, way)):
        return
    extract.members[way.id] = nodes
    tags = way.tags
    if (highway := tags.get("highway")) in classes:
        extract.roads[way.id] = Way(way.id, nodes, _copied(tags))
    elif highway:
        extract.path_ends.update((nodes[0], nodes[-1]))
    elif any(map(tags.__contains__, _WAY_KEYS)):
        extract.others[way.id] = Way(way.id, nodes, _copied(tags))


def _copied(tags: Any) -> Tags:
    # osmium ends a loop over tags with a C++ exception, which is slow, so this stops before that.
    return dict(islice(tags, len(tags)))


def _nodes_if_wanted(extract: Extract, way: Any) -> Sequence[int]:
    if way.deleted or not len(refs := way.nodes):
        return ()
    # Most ways are buildings, and one corner tells whether a building is in the town.
    if extract.is_cut and "building" in way.tags and not extract.position(refs[0].ref):
        return ()
    nodes = array("q", [refs[i].ref for i in range(len(refs))])
    return nodes if not extract.is_cut or any(map(extract.position, nodes)) else ()


def _read_relation(extract: Extract, item: Any) -> None:
    kind = "" if item.deleted else item.tags.get("type", "")
    if kind.startswith("restriction"):
        relations = extract.restrictions
    elif kind == "multipolygon" and any(key in item.tags for key in _WAY_KEYS):
        relations = extract.areas
    else:
        return
    members = [(x.type, x.ref, x.role) for x in item.members]
    ways = (ref for type_, ref, _ in members if type_ == "w")
    if not extract.is_cut or any(x in extract.members for x in ways):
        relations.append(Relation(_copied(item.tags), members))
