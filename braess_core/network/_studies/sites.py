"""Where a new road could go, what it would be like, and what lies in its way."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from braess_core._base.arrays import Floats, Ints, Mask
from braess_core._base.errors import InputError
from braess_core._base.numbers import amount_text
from braess_core.network._model.checks import LARGEST, Shape, check_number
from braess_core.network._model.geography import WGS84
from braess_core.network._model.network import Network
from braess_core.network._model.road import Road
from braess_core.network._model.units import seconds_in
from braess_core.network._solver.problem import Curves
from braess_core.network._town.geometry import EARTH_RADIUS, inside

_MOST_PAIRS = 3_000_000


class Ground:
    """Straight distances between places: in kilometres on a map, or else as the positions are."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self._points = np.array([(p.x, p.y) for p in network.places], dtype=float).reshape(-1, 2)
        degrees = _in_degrees(self._points, network.crs or "")
        self.is_map = degrees is not None
        self.unit = "km" if self.is_map else "units of position"
        if degrees is not None:
            # Over a road's length, a chord of the globe is as long as its arc.
            x, y = np.radians(degrees).T
            sphere = np.cos(y) * np.cos(x), np.cos(y) * np.sin(x), np.sin(y)
            self._points = EARTH_RADIUS * np.column_stack(sphere)

    def distances(self, ends: Ints) -> Floats:
        """NaN where a place has no position."""
        steps = self._points[ends[:, 0]] - self._points[ends[:, 1]]
        return np.asarray(np.linalg.norm(steps, axis=1))

    @cached_property
    def streets(self) -> Mask:
        return np.asarray(~self.network.connectors & ~self.network.roads.column("closed"))

    def _cut_ends(self) -> Ints:
        """Where the map cuts a main road, both carriageways. That is no junction on the ground."""
        gates = np.flatnonzero([place.gate for place in self.network.places])
        joins = self.network.road_ends[self.network.connectors]
        return np.union1d(gates, joins[np.isin(joins[:, 1], gates), 0])

    def pairs(self, shortest: float, longest: float) -> Ints:
        """Each two junctions of open streets that lie so far apart, once."""
        from scipy.spatial import KDTree

        junctions = np.unique(self.network.road_ends[self.streets])
        junctions = np.setdiff1d(junctions, self._cut_ends())
        junctions = junctions[np.isfinite(self._points[junctions]).all(axis=1)]
        if len(junctions) < 2:
            raise InputError("longest", "A search needs junctions that have positions.")
        tree = KDTree(self._points[junctions])
        within = f"within {amount_text(longest)} {self.unit}"
        if (count := (tree.count_neighbors(tree, longest) - len(junctions)) // 2) > _MOST_PAIRS:
            problem = f"{count:,} pairs of junctions lie {within}, and the most is {_MOST_PAIRS:,}."
            raise InputError("longest", f"{problem} Give a smaller longest.")
        pairs = junctions[tree.query_pairs(longest, output_type="ndarray")]
        lengths = self.distances(pairs)
        pairs = pairs[(lengths >= shortest) & (lengths > 0)]
        if not len(pairs):
            beyond = f", and {amount_text(shortest)} or more apart" if shortest else ""
            raise InputError("longest", f"No two junctions lie {within}{beyond}.")
        return np.asarray(pairs[np.lexsort(pairs.T[::-1])], dtype=np.int64)


def _in_degrees(points: Floats, crs: str) -> Floats | None:
    if crs == WGS84:
        return points
    if not re.fullmatch("(EPSG|ESRI):[0-9]{1,9}", crs):
        return None
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    try:
        transformer = Transformer.from_crs(crs, WGS84, always_xy=True)
    except ProjError:
        return None
    return np.column_stack(transformer.transform(*points.T))


@dataclass(frozen=True)
class Design:
    """A straight new road. Its a, b and length are given for each unit of distance."""

    a: float
    b: float
    length: float
    power: float
    capacity: float | None
    assumptions: tuple[str, ...]

    @classmethod
    def of(cls, ground: Ground, speed: float | None, capacity: float | None) -> "Design":
        """What is not given is the median of the network's own streets."""
        network = ground.network
        spans = ground.distances(network.road_ends)
        rows = np.flatnonzero(ground.streets & (spans > 0))
        a, b, power, capacities, lengths = (
            network.roads.column(x)[rows] for x in ("a", "b", "power", "capacity", "length")
        )
        spans, said, typical = spans[rows], [], ", the median of the network's streets"
        per_hour = 3600 / (seconds_in(network.time_unit) or 60) if ground.is_map else 1
        if speed is None:
            pace = _median(b / spans, 0)
        else:
            pace = per_hour / check_number("speed", speed, least=1 / LARGEST)
        if not pace:
            said.append(f"An empty new road takes no time{typical}.")
        else:
            unit = "km/h" if ground.is_map else "(position over time)"
            shown = f"{amount_text(per_hour / pace, 3)} {unit}{typical * (speed is None)}"
            said.append(f"A new road is straight, and its speed is {shown}.")
            if ground.is_map and not seconds_in(network.time_unit):
                said.append("The network's times were taken as minutes.")

        is_bpr = (capacities > 0) & (a > 0) & (b > 0) & (power > 0)
        if capacity is None and not is_bpr.any():
            steepness = _median(power[a > 0], 1)
            like = power == steepness
            rise = _median((a / np.nan_to_num(capacities, nan=1) ** power / spans)[like], 0)
            said.append("Traffic slows it as it does the network's median street of that length.")
        else:
            alpha, steepness = _median(a[is_bpr] / b[is_bpr], 0.15), _median(power[is_bpr], 4)
            source = typical * (capacity is None)
            capacity = _median(capacities[is_bpr], 1) if capacity is None else capacity
            capacity, rise = check_number("capacity", capacity, least=1 / LARGEST), alpha * pace
            curve = f"alpha {amount_text(alpha)} and beta {amount_text(steepness)}"
            said.append(f"Its capacity is {amount_text(capacity)} each way{source}.")
            said.append(f"Traffic slows it by the BPR curve, with {curve}.")
        in_km = ground.is_map and network.length_unit == "kilometres"
        length = 1 if in_km else _median(lengths / spans, 0)
        return cls(rise, pace, length, steepness, capacity, tuple(said))

    def curves(self, distances: Floats) -> Curves:
        ones = np.ones(len(distances))
        a, b = self.a * distances, self.b * distances
        if not self.a or not self.power:  # the solver holds a constant time in this form
            return Curves(0 * ones, a + b, ones, ones)
        return Curves(a, b, self.power * ones, (self.capacity or 1) * ones)

    def road(self, start: str, end: str, distance: float) -> Road:
        a, b, length = self.a * distance, self.b * distance, self.length * distance
        return Road(start, end, a, b, self.power, capacity=self.capacity, length=length)


def _median(values: Floats, otherwise: float) -> float:
    """One of the values themselves, so that a power or a capacity is one that is in use."""
    return float(np.sort(values)[len(values) // 2]) if len(values) else otherwise


def crossings(network: Network, lines: Sequence[Sequence[Shape]]) -> list[str]:
    """For each set of lines, what it crosses: "water", "railway", "water and railway" or ""."""
    pieces = [
        (i, *line[j - 1], *line[j])
        for i, group in enumerate(lines)
        for line in group
        for j in range(1, len(line))
    ]
    table = np.array(pieces, dtype=float).reshape(-1, 5)
    owners, starts, ends = table[:, 0].astype(int), table[:, 1:3], table[:, 3:]
    wet, railed = np.zeros((2, len(lines)), dtype=bool)
    # A road that touches no shore may still lie wholly over water, between two bridges.
    depth = np.zeros(len(table), dtype=int)
    for feature in network.backdrop:
        if not feature.shape:
            continue
        points = np.array(feature.shape)
        if feature.kind in ("water", "island"):
            sign = 1 if feature.kind == "water" else -1
            depth += sign * inside((starts + ends) / 2, [[points]])
            points = np.vstack([points, points[:1]])
        crossed = railed if feature.kind == "railway" else wet
        crossed[owners[_cross(starts, ends, points)]] = True
    wet[owners[depth > 0]] = True
    return [
        " and ".join(["water"] * x + ["railway"] * y)
        for x, y in zip(wet.tolist(), railed.tolist(), strict=True)
    ]


def _cross(starts: Floats, ends: Floats, line: Floats) -> Ints:
    """The segments that cross `line`. One that only ends on it does not."""
    low, high = np.minimum(starts, ends), np.maximum(starts, ends)
    near = np.flatnonzero(((low <= line.max(axis=0)) & (high >= line.min(axis=0))).all(axis=1))
    found, corners = [near[:0]], line @ (1, 1j)
    for rows in np.array_split(near, math.ceil(len(near) * len(line) / 1e6) or 1):
        start, end = (x[rows, None] @ (1, 1j) for x in (starts, ends))
        is_left = ((corners - start) * (end - start).conj()).imag > 0
        one, other = (((x - corners[:-1]) * np.diff(corners).conj()).imag for x in (start, end))
        found.append(rows[((is_left[:, 1:] != is_left[:, :-1]) & (one * other < 0)).any(axis=1)])
    return np.concatenate(found)
