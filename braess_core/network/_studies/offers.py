"""The new roads to judge: those that a user gives, or all that a search covers."""

import dataclasses
import math
from collections.abc import Callable, Iterable
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from braess_core._base.arrays import Ints, Mask
from braess_core._base.errors import InputError, refuse
from braess_core.network._model.checks import Pair, check_number, check_pair
from braess_core.network._model.network import Network
from braess_core.network._model.road import Road, turned
from braess_core.network._results.equilibrium import (
    Equilibrium,
)
from braess_core.network._solver.problem import Problem

from .new_links import NewLinks
from .ratio import check_proposed
from .sites import Design, Ground

_ALLOWED = "a list of Road objects, or of pairs of places"


class Offer(NamedTuple):
    """The proposals, by number. A search has too many for each to be a `Road`."""

    network: Network  # with any new places
    ends: Ints  # the places of each link
    links: Callable[[Equilibrium], NewLinks]
    firsts: Ints  # where each proposal's links begin, and where the last one's end
    is_simple: Mask  # whether no route could take two of its links, so that each can be estimated
    roads: Callable[[int], tuple[Road, ...]]
    assumptions: tuple[str, ...]


def given(
    network: Network, roads: object, speed: float | None, capacity: float | None, two_way: bool
) -> Offer:
    if not isinstance(roads, Road | Iterable) or isinstance(roads, str):
        raise refuse("roads", _ALLOWED, roads)
    items = [_group(x) for x in ([roads] if isinstance(roads, Road) else roads)]
    ground, design = Ground(network), None
    if not all(isinstance(item, Road) for item in chain(*items)):
        design = Design.of(ground, speed, capacity)
    elif speed is not None or capacity is not None:
        raise InputError("roads", "speed and capacity are not for roads that have their own times.")

    def straight(pair: Pair) -> Road:
        [distance] = ground.distances(np.array([list(map(network.place_index, pair))])).tolist()
        if design is None or math.isnan(distance):
            problem = f"{pair[0]} and {pair[1]} need positions, or the road needs its own time."
            raise InputError("roads", problem)
        return design.road(*pair, distance)

    groups = []
    for item in items:
        group = tuple(x if isinstance(x, Road) else straight(x) for x in item)
        check_proposed(network, list(group))
        group = tuple(dataclasses.replace(x, closed=False) if x.closed else x for x in group)
        pairs = {(x.start, x.end) for x in group}
        back = [turned(x) for x in group if two_way and (x.end, x.start) not in pairs]
        groups.append((*group, *back))
    # Two proposals may each have a road with the same id.
    alone = Network(
        [dataclasses.replace(x, id="", reverse="") for x in chain(*groups)],
        toll_weight=network.toll_weight,
        length_weight=network.length_weight,
        crs="",
    )
    known = {place.id for place in network.places}
    if new := [place for place in alone.places if place.id not in known]:
        network = network.replace(places=[*network.places, *new])
    places = np.array([network.place_index(x.id) for x in alone.places], dtype=np.int64)
    problem, ends = Problem.of(alone), places[alone.road_ends]
    steering = problem.costs.b - problem.times.b
    is_simple = [
        len(x) == len({(y.start, y.end) for y in x}) and _stretches(x) == 1 for x in groups
    ]
    return Offer(
        network,
        ends,
        partial(NewLinks.between, ends=ends, times=problem.times, steering=steering),
        np.cumsum([0, *map(len, groups)]),
        np.array(is_simple, dtype=bool),
        groups.__getitem__,
        design.assumptions if design else (),
    )


def _group(value: object) -> list[Road | Pair]:
    """The roads of one proposal."""
    if isinstance(value, Road):
        return [value]
    if not isinstance(value, Iterable) or isinstance(value, str) or not (items := list(value)):
        raise refuse("roads", _ALLOWED, value)
    if all(isinstance(x, str | int) for x in items):
        return [check_pair("each pair of roads", items)]
    return [x if isinstance(x, Road) else check_pair("each pair of roads", x) for x in items]


def _stretches(roads: Iterable[Road]) -> int:
    return len({frozenset((road.start, road.end)) for road in roads})


def searched(
    network: Network,
    longest: float | None,
    shortest: float,
    speed: float | None,
    capacity: float | None,
    two_way: bool,
) -> Offer:
    if longest is None:
        raise InputError("longest", "Give the roads to judge, or the longest road to search for.")
    longest = check_number("longest", longest)
    ground = Ground(network)
    pairs = ground.pairs(check_number("shortest", shortest, most=longest), longest)
    design = Design.of(ground, speed, capacity)
    ends = np.column_stack([pairs, pairs[:, ::-1]]).reshape(-1, 2)
    distances, size = ground.distances(ends), 2 if two_way else 1
    steering = network.length_weight * design.length * distances

    def road(link: int) -> Road:
        start, end = (network.places[i].id for i in ends[link])
        return design.road(start, end, float(distances[link]))

    def roads(number: int) -> tuple[Road, ...]:
        return tuple(map(road, range(size * number, size * number + size)))

    return Offer(
        network,
        ends,
        partial(NewLinks.between, ends=ends, times=design.curves(distances), steering=steering),
        np.arange(0, len(ends) + 1, size),
        np.ones(len(ends) // size, dtype=bool),
        roads,
        design.assumptions,
    )
