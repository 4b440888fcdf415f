"""Ways, split at their junctions into segments, and joined again where nothing lies between."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

from . import tags
from .defaults import RoadClass
from .extract import Extract, Way
from .geometry import Point, distance

_SIDES = (":forward", ":backward")
LOCAL_SPEED = 10.0  # on a road that is only for access, so that through traffic avoids it
_STOP_LINE = 0.03  # a signal within this many kilometres of a junction is that junction's


class Travel(NamedTuple):
    """One direction of a segment."""

    minutes: float  # of driving
    wait: float  # minutes at signals
    capacity: float


@dataclass(eq=False, slots=True)
class Segment:
    """A stretch of street between two nodes. A direction that cars may not take is None."""

    start: int
    end: int
    points: list[Point]
    km: float
    forward: Travel | None
    backward: Travel | None
    name: str
    road_class: str
    ways: tuple[int, ...]

    def turned(self) -> "Segment":
        ends = self.end, self.start, self.points[::-1], self.km, self.backward, self.forward
        return Segment(*ends, self.name, self.road_class, self.ways[::-1])

    def leaving(self, node: int) -> Travel | None:
        return self.forward if node == self.start else self.backward

    def reaching(self, node: int) -> Travel | None:
        return self.backward if node == self.start else self.forward

    def beyond(self, node: int) -> int:
        return self.end if node == self.start else self.start


class Split(NamedTuple):
    segments: list[Segment]
    exits: dict[int, list[Segment]]  # at each node, the roads that go on to nodes off the map
    clipped: int  # ways that have nodes off the map
    barriers: int


def split(extract: Extract, classes: Mapping[str, RoadClass]) -> Split:
    """A way stops at the last node before a barrier, or before a node that is off the map."""
    allowed = {way.id: tags.directions(way.tags) for way in extract.roads.values()}
    ways = [way for _, way in sorted(extract.roads.items()) if any(allowed[way.id])]
    nodes = {way.id: [node for node, _ in groupby(way.nodes)] for way in ways}
    uses = Counter(node for way in nodes.values() for node in way)
    points = {node: point for node in uses if (point := extract.position(node))}
    barriers = {
        x for x in points.keys() & extract.node_tags if tags.blocks_cars(extract.node_tags[x])
    }
    segments, exits, clipped = [], defaultdict(list), 0
    for way in ways:
        row = classes[way.tags["highway"]]
        per_km = _per_km(way, row, allowed[way.id])
        for usable, group in groupby(nodes[way.id], lambda x: x in points and x not in barriers):
            for run in _between_junctions(list(group), uses) if usable else ():
                line = [points[node] for node in run]
                segments.append(_segment(way, run, line, per_km, row, extract.node_tags))
        edges = [
            pair for pair in pairwise(nodes[way.id]) if (pair[0] in points) != (pair[1] in points)
        ]
        clipped += any(node not in points for node in way.nodes)
        for start, end in edges:
            stub = Segment(start, end, [], 0, *per_km, _name(way), way.tags["highway"], (way.id,))
            exits[start if start in points else end].append(stub)
    return Split(segments, exits, clipped, len(barriers))


def _between_junctions(run: list[int], uses: Mapping[int, int]) -> Iterator[list[int]]:
    stops = [i for i, node in enumerate(run) if uses[node] > 1 or i in (0, len(run) - 1)]
    for first, last in pairwise(stops):
        if run[first] == run[last]:  # a loop needs a second place, or no trip could use it
            middle = (first + last) // 2
            yield run[first : middle + 1]
            first = middle
        yield run[first : last + 1]


def _name(way: Way) -> str:
    return way.tags.get("name") or way.tags.get("ref", "")


def _per_km(
    way: Way, row: RoadClass, allowed: tuple[bool, bool]
) -> tuple[Travel | None, Travel | None]:
    def travel(side: str) -> Travel:
        speed = tags.speed_limit(way.tags, side) or row.speed
        if tags.access(way.tags, side) == "local":
            speed = min(speed, LOCAL_SPEED)
        lanes = tags.lanes(way.tags, side, all(allowed)) or row.lanes
        return Travel(60 / speed, 0, lanes * row.lane_capacity)

    return travel(_SIDES[0]) if allowed[0] else None, travel(_SIDES[1]) if allowed[1] else None


def _segment(
    way: Way,
    run: list[int],
    line: list[Point],
    per_km: tuple[Travel | None, Travel | None],
    row: RoadClass,
    node_tags: Mapping[int, tags.Tags],
) -> Segment:
    along = [0.0, *accumulate(map(distance, line, line[1:]))]
    km, waits = along[-1], [0.0, 0.0]
    for node, at in zip(run, along, strict=True):
        if node in node_tags and (signal := node_tags[node]).get("highway") == "traffic_signals":
            faces = signal.get("traffic_signals:direction") or signal.get("direction")
            for side, driven in enumerate((at, km - at)):
                # A signal just past a junction stops those who come the other way.
                just_past = None not in per_km and driven < min(_STOP_LINE, km / 2)
                said = faces in ("forward", "backward")
                if driven and (f":{faces}" == _SIDES[side] if said else not just_past):
                    waits[side] += row.signal_delay / 60
    forward, backward = per_km
    forward = forward and Travel(forward.minutes * km, waits[0], forward.capacity)
    backward = backward and Travel(backward.minutes * km, waits[1], backward.capacity)
    labels = _name(way), way.tags["highway"], (way.id,)
    return Segment(run[0], run[-1], line, km, forward, backward, *labels)


def meeting(segments: Sequence[Segment]) -> dict[int, list[Segment]]:
    """The segments at each node."""
    at = defaultdict(list)
    for segment in segments:
        at[segment.start].append(segment)
        at[segment.end].append(segment)
    return dict(at)


def merged(segments: Sequence[Segment], kept: Container[int]) -> Iterator[list[Segment]]:
    """Chains of segments that run on with one name and class, past no node of `kept`."""
    at, seen = meeting(segments), set()

    def following(segment: Segment, node: int) -> Segment | None:
        if node in kept or len(at[node]) != 2:
            return None
        [other] = (x for x in at[node] if x is not segment)
        alike = (segment.name, segment.road_class) == (other.name, other.road_class)
        flows = [(segment.reaching(node), other.leaving(node))]
        flows.append((other.reaching(node), segment.leaving(node)))
        return other if alike and all(bool(x) == bool(y) for x, y in flows) else None

    for first in segments:
        if first in seen:
            continue
        seen.add(first)
        chain, node, far = [first], first.start, first.end
        for _ in range(2):  # back from its start, and then on from its end
            while (other := following(chain[-1], node)) and other not in seen:
                if other.beyond(node) == far:
                    break
                seen.add(other)
                chain.append(other)
                node = other.beyond(node)
            chain.reverse()
            node, far = far, node
        yield chain[::-1]


def joined(chain: Sequence[Segment]) -> Segment:
    """One segment for a chain. Its times add up, and its narrowest part gives its capacity."""
    if len(chain) == 1:
        return chain[0]
    parts = [chain[0] if chain[0].end in (chain[1].start, chain[1].end) else chain[0].turned()]
    for part in chain[1:]:
        parts.append(part if part.start == parts[-1].end else part.turned())

    def travel(directions: list[Travel | None]) -> Travel | None:
        if not (each := list(filter(None, directions))):
            return None
        minutes, waits, capacities = zip(*each, strict=True)
        return Travel(sum(minutes), sum(waits), min(capacities))

    return Segment(
        parts[0].start,
        parts[-1].end,
        [parts[0].points[0], *(point for part in parts for point in part.points[1:])],
        sum(part.km for part in parts),
        travel([part.forward for part in parts]),
        travel([part.backward for part in parts]),
        parts[0].name,
        parts[0].road_class,
        tuple(dict.fromkeys(way for part in parts for way in part.ways)),
    )
