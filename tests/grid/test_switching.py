"""The chart's times and Play's routes, held against the network solver and the flows."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

from braess_core import network as nw
from braess_core.figures._common.style import THEMES
from braess_core.figures._film import grid_film
from braess_core.figures._grid.canvas import Canvas
from braess_core.grid._model.lattice import road_ends
from braess_core.grid._model.scenario import Scenario
from braess_core.grid._solver.equilibrium import equilibrium
from braess_core.grid._solver.response import response
from braess_core.grid._studies.drivers import driver_routes, held_flows
from braess_core.grid._studies.switching import switching
from braess_core.io._text.parse import OPENING

CASES = {
    "paradox": OPENING,
    "tolled": replace(OPENING, a=2, b=1.5, c=0.3, d=0.1, q=0.8, toll=0.2),
    "unused": replace(OPENING, b=0.1),
    "saturated": replace(OPENING, b=30),
    "helpful": Scenario(4, 4, (1, 1), (3, 2), b=0.1),
    "from s to t": Scenario(2, 2, (0, 0), (2, 2), b=1, c=9),
    "losing a level": Scenario(8, 2, (3, 2), (4, 0)),
    "large": Scenario(14, 30, (2, 19), (12, 11), b=0.2),
}


def times_of(s):
    return switching(response(s.m, s.n, *s.chord), equilibrium(s))


@pytest.mark.parametrize("name", list(CASES)[:-1])
def test_the_times_are_those_of_drivers_held_on_the_chord(name):
    s = CASES[name]
    times, grid = times_of(s), replace(s, u=None, v=None).to_network()
    start, u, v, end = ("({},{})".format(*x) for x in ((0, 0), s.u, s.v, (s.m, s.n)))
    for share in np.array([0, 0.37, 0.71, 0.99]) * times.shares[-1]:
        z = share * s.q
        held = nw.solve(grid.replace(trips={(start, end): s.q - z, (start, u): z, (v, end): z}))
        by_chord = held.time(start, u) + s.c * z + s.d + held.time(v, end)
        assert times.times(share)[:2] == approx((held.time(start, end), by_chord), abs=1e-8)


@pytest.mark.parametrize("s", CASES.values(), ids=CASES)
def test_the_lines_meet_at_the_equilibrium(s):
    times, r = times_of(s), equilibrium(s)
    old, new, mean = times.times(times.equilibrium_share)
    assert (times.before, mean) == approx((r.time_before, r.time_after), rel=1e-12)
    gain = round(old - new - s.toll, 10)
    assert np.sign(gain) == {"unused": -1, "saturated": 1}.get(r.regime, 0)


@pytest.mark.parametrize("s", CASES.values(), ids=CASES)
def test_drivers_follow_the_roads_and_add_up_to_the_flow(s):
    r, count = equilibrium(s), 200
    z = r.chord_flow / s.q
    flows = held_flows(s.m, s.n, *s.chord, z)
    assert flows == approx(r.flows / s.q, abs=1e-12)
    roads = [tuple(map(tuple, road)) for road in road_ends(s.m, s.n).tolist()]
    loads = dict.fromkeys([*roads, s.chord], 0)
    for route in driver_routes(s.m, s.n, *s.chord, flows, z, count).tolist():
        assert (route[0], route[-1]) == ([0, 0], [s.m, s.n])
        for step in pairwise(map(tuple, route)):
            if step[0] != (s.m, s.n):
                loads[step] += 1 / count
    assert list(loads.values()) == approx([*flows, z], abs=2 / count)


@pytest.mark.parametrize("s", CASES.values(), ids=CASES)
def test_a_film_moves_drivers_over_evenly(s):
    times = times_of(s)
    film = grid_film(Canvas(s.m, s.n, THEMES["light"]), *s.chord, times)
    by_chord = np.array([route["isNew"] for route in film["routes"]])[film["states"]]
    expected = np.linspace(0, times.equilibrium_share, len(by_chord))
    assert by_chord.mean(axis=1) == approx(expected, abs=2 / by_chord.shape[1])
    for route in film["routes"]:
        assert [route["points"][0], route["points"][-1]] == [x["at"] for x in film["places"][:2]]
        assert not route["isNew"] or all(point in route["points"] for point in film["newRoad"])
