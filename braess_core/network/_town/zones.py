"""Zones: groups of places, each of which loads its trips at a few of them."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple

import numpy as np
from scipy import spatial

from braess_core._base.arrays import Floats, Ints
from braess_core._base.errors import InputError, refuse, some
from braess_core.network._model.checks import (
    LARGEST,
    Shape,
    about,
    check_id,
    check_number,
    check_shape,
)
from braess_core.network._model.network import Network

from .geometry import inside

LOADS = 4  # places in each zone. One alone would jam, and make the roads round it look harmful.
MOST_ZONES = 1000
_USUAL_MOST = 60
_ROUNDS = 20  # of Lloyd's method


@dataclass(frozen=True)
class Zone:
    """A district of your own, for `estimate_trips`: a point or an area, in the network's CRS.

    Args:
        id: its name, as a table of trips gives it.
        x, y: a point. The zone has the places that are nearer to it than to any other point.
        rings: or the outlines of its parts and of their holes. The zone has the places inside.
        homes, jobs: its residents and jobs. With None, they are taken from the map.
    """

    id: str
    x: float | None = None
    y: float | None = None
    _: KW_ONLY
    rings: tuple[Shape, ...] = ()
    homes: float | None = None
    jobs: float | None = None

    def __post_init__(self) -> None:
        put = object.__setattr__
        put(self, "id", check_id("id", self.id, "zone"))
        try:
            if not isinstance(self.rings, list | tuple):
                raise refuse("rings", "a list of lists of points (x, y)", self.rings)
            put(self, "rings", tuple(filter(None, (check_shape("rings", x) for x in self.rings))))
            if not self.rings:
                put(self, "x", check_number("x", self.x, least=-LARGEST))
                put(self, "y", check_number("y", self.y, least=-LARGEST))
            for field in ("homes", "jobs"):
                if getattr(self, field) is not None:
                    put(self, field, check_number(field, getattr(self, field)))
        except InputError as error:
            raise about(f"Zone {self.id}", error) from None


class Sites(NamedTuple):
    """The places where trips can start."""

    places: Ints
    points: Floats
    people: Floats  # a row for each: its homes and jobs
    x_scale: float

    @classmethod
    def of(cls, network: Network) -> "Sites":
        rows = np.array([(p.x, p.y, p.homes, p.jobs) for p in network.places], dtype=float)
        if not network.roads or np.isnan(rows[:, 0]).all():
            problem = "Trips can be estimated only for roads whose places have positions."
            raise InputError("network", problem)
        ends = network.road_ends.ravel()
        if not rows[:, 2:].any():  # nothing is known but the roads, so people live along them
            lengths = network.roads.column("length")
            along = np.repeat(lengths if lengths.any() else np.ones(len(lengths)), 2)
            rows[:, 2:] = np.bincount(ends, along, len(rows))[:, None]
        usable = np.isin(np.arange(len(rows)), ends) & ~np.isnan(rows[:, 0])
        places = np.flatnonzero(usable & rows[:, 2:].any(axis=1))
        if len(places) < 2:
            raise InputError("network", "Fewer than two places have homes or jobs, and a position.")
        return cls(places, rows[places, :2], rows[places, 2:], network.x_scale)

    def flat(self, points: Floats) -> Floats:
        return points * (self.x_scale, 1)


class Zoning(NamedTuple):
    loads: Ints  # a row for each zone: the indices of its LOADS places, which may repeat
    people: Floats  # a row for each zone: its homes and jobs


def usual_count(sites: Sites) -> int:
    return min(_USUAL_MOST, max(2, round(math.sqrt(len(sites.places)))))


def clustered(sites: Sites, count: int, random: np.random.Generator) -> Zoning:
    """Zones by weighted k-means, from centres drawn where the people are."""
    points, weight = sites.flat(sites.points), sites.people.sum(axis=1)
    count = min(count, len(points))
    centres = points[random.choice(len(points), count, replace=False, p=weight / weight.sum())]
    for _ in range(_ROUNDS):
        nearest = np.unique(spatial.KDTree(centres).query(points)[1], return_inverse=True)[1]
        moments = np.column_stack([np.bincount(nearest, weight * axis) for axis in points.T])
        centres = moments / np.bincount(nearest, weight)[:, None]
    members = [np.flatnonzero(nearest == zone) for zone in range(len(centres))]
    people = np.array([sites.people[rows].sum(axis=0) for rows in members])
    return Zoning(_loads(sites, members, random), people)


def given(sites: Sites, zones: Sequence[Zone], random: np.random.Generator) -> Zoning:
    """The user's zones. One that has no place of its own joins the streets at the nearest."""
    points = sites.flat(sites.points)
    centres = sites.flat(
        np.array([np.mean(x.rings[0], axis=0) if x.rings else (x.x, x.y) for x in zones])
    )
    away, nearest = map(np.asarray, spatial.KDTree(points).query(centres))
    width = np.linalg.norm(np.ptp(points, axis=0))
    members = [np.flatnonzero(inside(sites.points, [zone.rings])) for zone in zones]
    if far := [
        x.id
        for x, d, rows in zip(zones, away, members, strict=True)
        if d > 10 * width and not len(rows)
    ]:
        raise InputError(
            "zones",
            f"These zones lie far from every street: {some(far)}. Give them in the network's "
            "coordinates, with x (or longitude) first.",
        )
    if dots := [i for i, zone in enumerate(zones) if not zone.rings]:
        owner = np.asarray(spatial.KDTree(centres[dots]).query(points)[1])
        owner[np.concatenate(members)] = -1
        for number, zone in enumerate(dots):
            members[zone] = np.flatnonzero(owner == number)
    members = [rows if len(rows) else nearest[[i]] for i, rows in enumerate(members)]
    said = np.array([(zone.homes, zone.jobs) for zone in zones], dtype=float)
    mapped = np.array([sites.people[rows].sum(axis=0) for rows in members])
    return Zoning(_loads(sites, members, random), np.where(np.isnan(said), mapped, said))


def _loads(sites: Sites, members: Sequence[Ints], random: np.random.Generator) -> Ints:
    """Each zone is cut like a cake, into slices of equal weight, and a place is drawn in each."""
    loads = []
    for rows in members:
        x, y = (sites.points[rows] - sites.points[rows].mean(axis=0)).T
        rows = rows[np.argsort(np.arctan2(y, x), kind="stable")]
        running = np.cumsum(sites.people[rows].sum(axis=1))
        marks = (np.arange(LOADS) + random.random()) / LOADS * running[-1]
        loads.append(sites.places[rows[np.searchsorted(running, marks)]])
    return np.array(loads)
