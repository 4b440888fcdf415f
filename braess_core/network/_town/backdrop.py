"""Water and railways, simplified, to draw behind the roads."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import groupby
from typing import TypeVar

from braess_core.network._model.geography import Kind, MapFeature

from .extract import Extract
from .geometry import simplified
from .tags import Tags

_Node = TypeVar("_Node", bound=Hashable)

_TOLERANCE = 0.005  # kilometres


def backdrop(extract: Extract) -> list[MapFeature]:
    """Areas of water come first and lines last, which is the order to draw them in."""
    lines: dict[tuple[Kind, str], list[Sequence[int]]] = defaultdict(list)
    found: list[MapFeature] = []
    for way in extract.others.values():
        if (kind := _kind(way.tags)) == "water":
            found += _features(extract, kind, way.nodes, way.tags.get("name", ""))
        elif kind:
            lines[kind, way.tags.get("name", "")].append(way.nodes)
    roles: dict[Kind, tuple[str, ...]] = {"water": ("outer", ""), "island": ("inner",)}
    for area in extract.areas:
        for kind, named in roles.items() if _kind(area.tags) == "water" else ():
            for ring in strung(extract.members.get(x, ()) for x in area.ids("w", *named)):
                found += _features(extract, kind, ring, area.tags.get("name", ""))
    for (kind, name), ways in lines.items():
        found += [x for line in strung(ways) for x in _features(extract, kind, line, name)]
    return sorted(found, key=lambda x: ("water", "island", "waterway", "railway").index(x.kind))


def _kind(tags: Tags) -> Kind | None:
    if tags.get("tunnel", "no") != "no":
        return None
    water = tags.get("natural") == "water" or tags.get("landuse") == "reservoir"
    if water or tags.get("waterway") == "riverbank":
        return "water"
    if tags.get("waterway") in ("river", "canal") or tags.get("natural") == "coastline":
        return "waterway"
    if tags.get("railway") in ("rail", "light_rail", "narrow_gauge") and "service" not in tags:
        return "railway"
    return None


def strung(ways: Iterable[Sequence[_Node]]) -> Iterator[list[_Node]]:
    """Ways joined end to end, into rings where they close."""
    left = {i: list(way) for i, way in enumerate(ways) if len(way) > 1}
    ending = defaultdict(list)
    for i, way in left.items():
        ending[way[0]].append(i)
        ending[way[-1]].append(i)
    while left:
        _, line = left.popitem()
        for _ in range(2):
            while line[0] != line[-1] and (more := [i for i in ending[line[-1]] if i in left]):
                way = left.pop(more[0])
                line += way[1:] if way[0] == line[-1] else way[-2::-1]
            line.reverse()
        yield line


def _features(extract: Extract, kind: Kind, nodes: Sequence[int], name: str) -> list[MapFeature]:
    """An area that is not whole cannot be filled, so what there is of its shore becomes lines."""
    points = list(map(extract.position, nodes))
    if kind in ("water", "island") and not (points and all(points) and nodes[0] == nodes[-1]):
        kind = "waterway"
    runs = ([point for point in run if point] for _, run in groupby(points, bool))
    shapes = (simplified(run, _TOLERANCE) for run in runs if len(run) > 1)
    least = 3 if kind in ("water", "island") else 2
    return [MapFeature(kind, shape, name) for shape in shapes if len(set(shape)) >= least]
