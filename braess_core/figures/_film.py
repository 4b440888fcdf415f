"""What Play needs, sent once: a stage, and every driver's route in a chain of settled states.

assets/play/ animates it. `Film` in assets/types.d.ts names the keys.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from braess_core._base.arrays import Floats, Ints
from braess_core.grid._model.lattice import Vertex
from braess_core.grid._studies.drivers import driver_routes, held_flows
from braess_core.network._studies.switching import Switching

from ._charts.switching import new_road_color
from ._common.style import Spec, Theme, translucent
from ._grid.canvas import Canvas

_MOST_LINES = 40  # of a grid's rows or columns
_MOST_POINTS = 30  # on one route across a grid, besides the chord's
_MOST_WHOLE = 9  # digits of a time that is written out in full


class Stage(NamedTuple):
    """Lines as rows of x and y, with y up and one scale for both."""

    roads: Sequence[Floats]
    new_road: Floats
    places: Mapping[str, Sequence[float]]


class Trip(NamedTuple):
    points: Floats
    by_new_road: bool


def film(stage: Stage, states: Sequence[Sequence[Trip]], times: Switching, theme: Theme) -> Spec:
    """`states` are evenly spaced from an empty new road to the equilibrium.

    Each lists the trips of the same drivers, who stand for equal shares of the demand.
    """
    size = float(np.ptp(np.concatenate([*stage.roads, stage.new_road]), axis=0).max()) or 1.0

    def line(points: Floats | Sequence[float]) -> list[object]:
        return list(np.round(np.multiply(points, 1000 / size)).astype(int).tolist())

    known: dict[tuple[bytes, bool], int] = {}
    routes: list[Spec] = []
    drivers = []
    for trips in states:
        keys = [(trip.points.tobytes(), trip.by_new_road) for trip in trips]
        for key, trip in zip(keys, trips, strict=True):
            if key not in known:
                known[key] = len(routes)
                routes.append({"points": line(trip.points), "isNew": trip.by_new_road})
        drivers.append([known[key] for key in keys])
    return {
        "roads": [line(road) for road in stage.roads],
        "newRoad": line(stage.new_road),
        "places": [{"name": name, "at": line(place)} for name, place in stage.places.items()],
        "routes": routes,
        "states": drivers,
        **_timeline(times, theme),
    }


def network_film(states: Sequence[Sequence[Sequence[int]]], times: Switching, theme: Theme) -> Spec:
    """As `film`, with routes as lists of roads: only the browser knows where it draws those."""
    known: dict[tuple[int, ...], int] = {}
    drivers = [[known.setdefault(tuple(x), len(known)) for x in routes] for routes in states]
    return {"routes": list(known), "states": drivers, **_timeline(times, theme)}


def _timeline(times: Switching, theme: Theme) -> Spec:
    return {
        "shares": times.shares.tolist(),
        "oldTimes": times.old.tolist(),
        "newTimes": times.new.tolist(),
        "meanTimes": None if times.means is None else times.means.tolist(),
        "settled": times.equilibrium_share,
        "digits": _digits(times),
        "colors": {
            "old": theme.accent,
            "new": new_road_color(times, theme),
            "road": translucent(theme.muted, 0.25),
            "ink": theme.text,
            "paper": theme.surface,
        },
    }


def _digits(times: Switching) -> int:
    """Enough to show two digits of the change in the average trip, and to need no exponent."""
    whole = len(f"{max(times.old.max(), times.new.max()):.0f}")
    least = max(whole, 4) if whole <= _MOST_WHOLE else 4
    change = abs(times.change)
    if not (change and times.before):
        return least
    return min(max(2 + math.ceil(math.log10(times.before / change)), least), 12)


def grid_film(canvas: Canvas, u: Vertex, v: Vertex, times: Switching) -> Spec:
    m, n, cell = canvas.m, canvas.n, np.array(canvas.cell, dtype=float)
    columns, rows = (np.linspace(0, x, min(x, _MOST_LINES) + 1).round() for x in (m, n))
    lines = [[(i, 0), (i, n)] for i in columns] + [[(0, j), (m, j)] for j in rows]
    chord = _bow(cell * u, cell * v, cell * (m / 2, n / 2))
    names = {"s": (0, 0), "t": (m, n), "u": u, "v": v}
    places = {name: (cell * vertex).tolist() for name, vertex in names.items()}
    stage = Stage([cell * line for line in lines], chord, places)

    # A large grid's routes are long and all differ, so it gets fewer of them.
    steps, count = (25, 120) if m + n <= 16 else (11, 60)
    states = []
    for z in np.linspace(
        0, times.equilibrium_share, steps if times.equilibrium_share else 1
    ).tolist():
        routes = driver_routes(m, n, u, v, held_flows(m, n, u, v, z), z, count)
        states.append([_trip(route, u, v, chord, cell) for route in routes])
    return film(stage, states, times, canvas.theme)


def _trip(route: Ints, u: Vertex, v: Vertex, chord: Floats, cell: Floats) -> Trip:
    stride = math.ceil(len(route) / _MOST_POINTS)

    def leg(vertices: Ints) -> Floats:
        return np.concatenate([vertices[:-1:stride], vertices[-1:]]) * cell

    jumps = np.flatnonzero((route[:-1] == u).all(axis=1) & (route[1:] == v).all(axis=1))
    if not len(jumps):
        return Trip(leg(route), False)
    cut = jumps[0] + 1
    return Trip(np.concatenate([leg(route[:cut]), chord[1:-1], leg(route[cut:])]), True)


def _bow(start: Floats, end: Floats, towards: Floats) -> Floats:
    """A curve, so that the chord never lies along a row or a column."""
    middle, normal = (start + end) / 2, (end - start)[::-1] * (1, -1)
    if normal @ (towards - middle) < 0:
        normal = -normal
    t = np.linspace(0, 1, 13)[:, None]
    return np.asarray(start + t * (end - start) + 0.4 * t * (1 - t) * normal)
