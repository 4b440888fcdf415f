"""An OpenStreetMap extract as a network with no trips, and an account of what was assumed."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from braess_core._base.errors import InputError
from braess_core._base.numbers import counted
from braess_core.network._model.geography import WGS84
from braess_core.network._model.place import Place
from braess_core.network._model.road import Checked, Road

from . import tags
from .backdrop import backdrop
from .built import weights
from .defaults import RoadClass
from .extract import Cut, Extract, Source, read_extract, too_many_roads
from .gates import find_gates
from .segments import LOCAL_SPEED, Segment, Split, joined, merged, split
from .turns import NEEDLESS, USED, banned_turns, keep_connected

CREDIT = "© OpenStreetMap contributors"
_ALPHA, _POWER = 0.15, 4.0  # the curve of the US Bureau of Public Roads


class Streets(NamedTuple):
    """The makings of a network, which is built once, when any other files have been read too."""

    roads: list[Road]
    places: list[Place]
    settings: dict[str, Any]  # more arguments of `Network`. Its description says what was assumed.
    notes: list[str]  # on what was left out


def read_streets(
    source: Source,
    classes: Mapping[str, RoadClass],
    cut: Cut | None = None,
    most_roads: int = 500_000,
) -> Streets:
    extract = read_extract(source, classes, cut, most_roads)
    pieces = split(extract, classes)
    if not pieces.segments:
        raise InputError("files", _why_no_roads(extract, cut))
    gates, connectors = find_gates(pieces, extract)
    banned, fates = banned_turns(extract.restrictions, pieces.segments)
    kept = keep_connected([*pieces.segments, *connectors], banned)
    if not kept:
        problem = "of the roads that lead anywhere, none leads back. Export a larger area."
        raise InputError("files", problem)
    banned = [x for x in banned if x.before.reaching(x.node) and x.after.leaving(x.node)]
    chains = list(merged(kept, {*gates, *(turn.node for turn in banned)}))
    segments = [joined(chain) for chain in chains]
    if sum(bool(x.forward) + bool(x.backward) for x in segments) > most_roads:
        raise too_many_roads(most_roads)

    ids = _ids(segments)
    whole = {part: x for chain, x in zip(chains, segments, strict=True) for part in chain}
    turns = [
        (
            ids[whole[before]][node == whole[before].start],
            ids[whole[after]][node == whole[after].end],
        )
        for before, node, after in banned
    ]
    points = {x.start: x.points[0] for x in segments} | {x.end: x.points[-1] for x in segments}
    built, places = weights(extract, segments, points), []
    for node, (x, y) in sorted(points.items()):
        homes, jobs = built.get(node, (0.0, 0.0))
        places.append(Place(str(node), x, y, homes=homes, jobs=jobs, gate=gates.get(node, 0.0)))
    roads = [road for segment in segments for road in _roads(segment, ids[segment])]
    settings = {
        "description": _assumed(extract, kept, pieces.barriers, len(turns)),
        "crs": WGS84,
        "time_unit": "minutes",
        "length_unit": "kilometres",
        "credit": CREDIT,
        "banned_turns": turns,
        "backdrop": backdrop(extract),
    }
    return Streets(roads, places, settings, list(_left_out(pieces, kept, fates, cut)))


def _ids(segments: Sequence[Segment]) -> dict[Segment, tuple[str, str]]:
    """Such as w7+8.2 for the second stretch of the ways 7 and 8, and w7+8.2r for the way back."""
    ids, stretches = {}, Counter[tuple[int, ...]]()
    for segment in segments:
        stretches[segment.ways] += 1
        ways = f"w{'+'.join(map(str, segment.ways))}" if segment.ways else "gate"
        name = f"{ways}.{stretches[segment.ways]}"
        ids[segment] = name, f"{name}r"
    return ids


def ways_of(road_id: str) -> list[str]:
    """The ids of the ways in the id of a road that came from OpenStreetMap."""
    return road_id[1:].partition(".")[0].split("+") if road_id.startswith("w") else []


def _roads(segment: Segment, ids: tuple[str, str]) -> Iterator[Road]:
    x, ends = segment, (str(segment.start), str(segment.end))
    for back, travel in enumerate((x.forward, x.backward)):
        if travel:
            yield Checked(  # osmium and the table of defaults have checked every value
                ends[back],
                ends[1 - back],
                _ALPHA * (minutes := travel.minutes + travel.wait),
                minutes,
                _POWER,
                capacity=travel.capacity,
                name=x.name,
                length=x.km,
                id=ids[back],
                shape=tuple(reversed(x.points) if back else x.points),
                road_class=x.road_class,
                reverse=ids[1 - back] if x.forward and x.backward else "",
                connector=not x.ways,
            )


def _why_no_roads(extract: Extract, cut: Cut | None) -> str:
    if not extract.nodes_in_file:
        if extract.roads:
            return "it has ways but not their nodes. Export it again, with the nodes."
        return "it is an OpenStreetMap file with nothing in it. Export the area again."
    if cut and not extract.node_ids:
        sides = ",".join(f"{side:g}" for side in extract.bounds or ())
        covers = f"; the file covers {sides}" if sides else ""
        return (
            f"nothing in it lies inside the {'outline' if cut.polygons else 'box'}. "
            f"Longitude comes first, as in west,south,east,north{covers}."
        )
    if any(any(tags.directions(way.tags)) for way in extract.roads.values()):
        return "it is clipped so closely that no road has two of its nodes. Export a larger area."
    if not (cut or extract.members):
        return "it has nodes but no ways, so it may be cut short. Download or export it again."
    where = " in the part that was cut out" if cut else ""
    return f"it has no public roads for cars{where}, of the classes that are kept."


def _assumed(extract: Extract, kept: Sequence[Segment], barriers: int, bans: int) -> str:
    lengths: dict[int, float] = defaultdict(float)
    for segment in kept:
        if segment.ways:
            lengths[segment.ways[0]] += segment.km
    total, no_speed, no_lanes, local = sum(lengths.values()), 0.0, 0.0, 0.0
    for way_id, km in lengths.items():
        way = extract.roads[way_id].tags
        side = ":forward" if tags.directions(way)[0] else ":backward"
        no_speed += km * (not tags.speed_limit(way, side))
        no_lanes += km * (not tags.lanes(way, side, two_way=False))
        local += km * (tags.access(way, side) == "local")
    said = (
        f"The map has {total:,.1f} km of streets, {counted(bans, 'banned turn')} and "
        f"{counted(barriers, 'barrier')} to cars. Defaults by class give the speed of "
        f"{no_speed / total:.0%} of that length, the lanes of {no_lanes / total:.0%}, and the "
        "capacity of every lane."
    )
    if local:
        said += f" The {local:,.1f} km that are only for access take {LOCAL_SPEED:g} km/h."
    return said


def _left_out(
    pieces: Split, kept: Sequence[Segment], fates: Counter[str], cut: Cut | None
) -> Iterator[str]:
    everything, left = (sum(x.km for x in part) for part in (pieces.segments, kept))
    if (dropped := everything - left) > 1e-9:
        advice = " Export a larger area, so that they join up." if dropped > left / 2 else ""
        yield (
            f"{dropped:,.2f} km of streets, or {dropped / everything:.1%}, were dropped, since "
            f"cars cannot both reach them and come back.{advice}"
        )
    if pieces.clipped and not cut:
        yield (
            f"It is clipped: nodes are missing from {counted(pieces.clipped, 'way')}. "
            "Each stops at the last node that the file has."
        )
    if unused := {fate: n for fate, n in fates.items() if fate not in (USED, NEEDLESS)}:
        causes = ", and those ".join(f"{fate} ({count:,})" for fate, count in unused.items())
        yield (
            f"Of {counted(fates.total(), 'turn restriction')}, {sum(unused.values()):,} could not "
            f"be used: those {causes}."
        )
