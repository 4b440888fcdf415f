"""Traffic counts: which road each is on, how well the model fits it, and trips adjusted to fit."""

import math
import unicodedata
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np
from scipy import sparse

from braess_core._base.arrays import Floats, Ints
from braess_core._base.errors import InputError, refuse, some
from braess_core.network._model.checks import LARGEST, check_id, check_number, check_text
from braess_core.network._model.network import Network

from .geometry import distances_to_line
from .routing import Router
from .streets import ways_of

_COMPASS = ("east", "northeast", "north", "northwest", "west", "southwest", "south", "southeast")
_INITIALS = dict(zip(("e", "ne", "n", "nw", "w", "sw", "s", "se"), _COMPASS, strict=True))
_ALONG = math.cos(math.radians(80))  # a road more across a direction than this does not run in it
_REACH = 0.1  # kilometres from a count's position to its road
_ROUNDS, _LOADINGS, _STEPS = 4, 12, 15
_PRIOR = 500  # vehicles. Counts of fewer, as on one side street, say little of the whole town.


@dataclass(frozen=True)
class Count:
    """The vehicles counted on a road in the peak hour. Say where by `street`, `road` or position.

    Args:
        vehicles: how many.
        street: the street's name. With no position, the count is taken at the street's middle.
        road: the id of a road, or of an OpenStreetMap way.
        x, y: where it was counted, in the network's CRS.
        direction: the way that the traffic was heading, such as "north" or "SW", or "both" for
            the sum of the two. A one-way road, or a road's own id, needs none.
    """

    vehicles: float
    _: KW_ONLY
    street: str = ""
    road: str = ""
    x: float | None = None
    y: float | None = None
    direction: str = ""

    def __post_init__(self) -> None:
        put = object.__setattr__
        put(self, "vehicles", check_number("vehicles", self.vehicles, most=1e9))
        check_text("street", self.street)
        if self.road != "":
            put(self, "road", check_id("road", self.road, "road"))
        if self.x is not None or self.y is not None:
            put(self, "x", check_number("x", self.x, least=-LARGEST))
            put(self, "y", check_number("y", self.y, least=-LARGEST))
        elif not (self.street or self.road):
            raise InputError("street", "A count needs a street, a road, or x and y.")
        word = "".join(filter(str.isalpha, check_text("direction", self.direction).lower()))
        word = word.removesuffix("bound").removesuffix("b")
        word = _INITIALS.get(word, word)
        if word not in (*_COMPASS, "both") and self.direction.strip():
            raise refuse(
                "direction", "a point of the compass, such as north or SW, or both", self.direction
            )
        put(self, "direction", word)

    def __str__(self) -> str:
        where = self.street or (f"road {self.road}" if self.road else f"({self.x}, {self.y})")
        heading = {"": "", "both": ", both ways"}.get(self.direction, f", {self.direction}bound")
        return where + heading


@dataclass(frozen=True)
class CountFit:
    """A count beside the model's flow on `roads`, the indices of the roads that it was matched to.

    `geh` is √(2·(flow − count)² / (flow + count)). Planners take under 5 as a good fit.
    """

    count: Count
    roads: tuple[int, ...]
    flow: float

    @property
    def geh(self) -> float:
        both = self.flow + self.count.vehicles
        return abs(self.flow - self.count.vehicles) * math.sqrt(2 / both) if both else 0.0


def locate(network: Network, counts: Sequence[Count], must: bool = True) -> list[tuple[int, ...]]:
    """For each count, the indices of the one or two roads whose flows add up to it."""
    lines = _Lines(network)
    found = []
    for number, count in enumerate(counts, start=1):
        try:
            found.append(lines.roads_of(count))
        except InputError as error:
            if must:
                raise InputError("counts", f"Count {number} ({count}): {error.message}") from None
            found.append(())
    return found


def _plain(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


class _Lines:
    """The straight pieces of every road."""

    def __init__(self, network: Network) -> None:
        self.network, self.scale = network, np.array([network.x_scale, 1])
        places = np.array([(place.x, place.y) for place in network.places], dtype=float)
        shapes = [
            np.array(shape or places[ends]) * self.scale
            for shape, ends in zip(network.roads.column("shape"), network.road_ends, strict=True)
        ]
        self.starts = np.concatenate([shape[:-1] for shape in shapes])
        self.ends = np.concatenate([shape[1:] for shape in shapes])
        self.road = np.repeat(np.arange(len(shapes)), [len(shape) - 1 for shape in shapes])
        self.names = np.array([_plain(name) for name in network.roads.column("name")])
        self.spans = np.linalg.norm(self.ends - self.starts, axis=1)
        lengths = network.roads.column("length")
        in_km = network.length_unit == "kilometres" and lengths.any()
        self.reach = _REACH * self.spans.sum() / lengths.sum() if in_km else np.nanmean(self.spans)

    def roads_of(self, count: Count) -> tuple[int, ...]:
        own = self.network.roads.indices([count.road])
        if own[0] >= 0 and not count.direction:
            return (int(own[0]),)
        pieces = np.flatnonzero(self._named(count, own)[self.road] & (self.spans > 0))
        if not len(pieces):
            raise InputError("road", "The network has no such road.")
        starts, ends, spans = self.starts[pieces], self.ends[pieces], self.spans[pieces]
        if count.x is None:
            point = np.average((starts + ends) / 2, axis=0, weights=spans)
        else:
            point = np.array([count.x, count.y]) * self.scale
        away = distances_to_line(point, starts, ends)
        if count.x is not None and away.min() > self.reach:
            raise InputError("x", "No such road is near that position. x is the longitude.")
        headings = (ends - starts) / spans[:, None]
        # The other carriageway of a divided road is near by, and has the same name.
        nearest = int(away.argmin())
        road = int(self.road[pieces[nearest]])
        opposite = (
            (headings @ headings[nearest] < -0.7)
            & (self.names[self.road[pieces]] == self.names[road])
            & (away < away[nearest] + self.reach)
        )
        sides = {road: headings[nearest]}
        if (reverse := int(self.network.road_reverses[road])) >= 0:
            sides[reverse] = -headings[nearest]
        elif opposite.any():
            other = int(np.where(opposite, away, np.inf).argmin())
            sides[int(self.road[pieces[other]])] = headings[other]
        return _heading(count.direction, sides)

    def _named(self, count: Count, own: Ints) -> np.ndarray:
        network = self.network
        chosen = ~network.connectors
        if own[0] >= 0:
            chosen = np.isin(np.arange(len(chosen)), [own[0], network.road_reverses[own[0]]])
        elif count.road:
            way = count.road.removeprefix("way/").removeprefix("w")
            chosen = np.array([way in ways_of(x) for x in network.roads.column("id")])
        if count.street:
            chosen = chosen & (self.names == _plain(count.street))
            if not chosen.any():
                from difflib import get_close_matches

                names = dict(zip(self.names.tolist(), network.roads.column("name"), strict=True))
                like = [names[x] for x in get_close_matches(_plain(count.street), names)]
                hint = f" The nearest names are {some(like)}." if like else ""
                raise InputError("street", f"The network has no such street.{hint}")
        return chosen


def _heading(direction: str, sides: dict[int, Floats]) -> tuple[int, ...]:
    if direction == "both" or (not direction and len(sides) == 1):
        return tuple(sides)
    if direction:
        angle = _COMPASS.index(direction) * math.pi / 4
        along = {road: float(x @ (math.cos(angle), math.sin(angle))) for road, x in sides.items()}
        if max(along.values()) > _ALONG:
            return (max(along, key=along.__getitem__),)
    ways = (_COMPASS[round(math.atan2(y, x) * 4 / math.pi) % 8] for x, y in sides.values())
    problem = f"Its traffic heads {' and '.join(ways)} there. Give that as its direction, or both."
    raise InputError("direction", problem)


def adjusted(
    router: Router, pairs: Ints, amounts: Floats, roads: Sequence[Sequence[int]], counted: Floats
) -> Floats:
    """Spiess' gradient method: each pair's trips change by a factor, to bring flows to the counts.

    A count's error is weighted as GEH weights it. The first step of each round scales all the
    trips alike, so that pairs which pass no count follow the level of those that do.
    """
    weight = 1 / np.maximum(counted, 25)
    cells = np.array([(road, i) for i, each in enumerate(roads) for road in each]).T
    on_count = sparse.csr_array((np.ones(cells.shape[1]), cells), (len(router.free), len(roads)))
    for _ in range(_ROUNDS):
        shares = _shares(router, pairs, amounts, on_count)
        if (modelled := amounts @ shares).any() and counted.any():
            amounts = amounts * (counted.sum() + _PRIOR) / (modelled.sum() + _PRIOR)
        for _ in range(_STEPS):
            error = amounts @ shares - counted
            gradient = shares @ (weight * error)
            change = -(amounts * gradient) @ shares
            if not change.any():
                break
            step = -(weight * change) @ error / ((weight * change) @ change)
            amounts = amounts * (1 - min(step, 0.5 / np.abs(gradient).max()) * gradient)
    return amounts


def _shares(
    router: Router, pairs: Ints, amounts: Floats, on_count: sparse.csr_array
) -> sparse.csr_array:
    """The share of each pair's trips that passes each count, by successive averages."""
    is_counted = on_count.sum(axis=1) > 0
    summed, passes = np.zeros(len(is_counted)), sparse.csr_array((len(pairs), len(is_counted)))
    for done in range(_LOADINGS):
        found = [np.empty((2, 0), np.int64)]
        for rows, roads in router.steps(router.times(summed / max(done, 1)), pairs):
            np.add.at(summed, roads, amounts[rows])
            found.append(np.array([rows, roads])[:, is_counted[roads]])
        cells = np.hstack(found)
        passes = passes + sparse.csr_array((np.ones(cells.shape[1]), cells), passes.shape)
    return sparse.csr_array(passes @ on_count / _LOADINGS)
