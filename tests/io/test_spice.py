"""Netlists, run by the real ngspice."""

import re
import subprocess
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import braess_core as bc
from braess_core import network as nw
from braess_core.io import _spice as spice
from tests.support.cases import random_case
from tests.support.networks import random_network

OPENING = 6, 3, (4, 0), (2, 3)


@pytest.fixture
def ngspice(program, tmp_path):
    def run(netlist):
        (tmp_path / "x.cir").write_text(netlist, encoding="ascii")
        command = [program("ngspice"), "-b", "x.cir"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
        return {name: float(x) for name, x in re.findall(r"^(\S+) = (\S+)$", done.stdout, re.M)}

    return run


def test_grids(ngspice):
    random = np.random.default_rng(5)
    cases = [(OPENING, {"b": 0.65}), (OPENING, {"b": 0.65, "toll": 0.2})]
    cases += [((20, 40, (2, 25), (17, 15)), {"b": 0.16}), ((3, 3, (0, 0), (3, 3)), {})]
    cases += [((6, 7, (0, 4), (6, 0)), {"a": 1.9, "b": 43, "d": 0.5, "q": 4})]
    for chord, given in cases + [random_case(random, 8) for _ in range(30)]:
        r = bc.solve(*chord, **given)
        printed = ngspice(bc.export(r, "circuit.cir"))
        assert printed["braess_ratio"] == approx(r.ratio, abs=1e-5)
        assert printed["total_before"] == approx(r.cost_before, rel=1e-4)


def test_the_textbook_network(ngspice):
    network = nw.examples.textbook()
    ratio = nw.braess_ratio(network, nw.examples.subject("textbook"))
    assert ngspice(bc.export(ratio, "circuit.cir"))["braess_ratio"] == approx(80 / 65, abs=1e-5)
    printed = ngspice(bc.export(nw.solve(network), "equilibrium.cir"))
    assert printed["total_time"] == approx(320_000, rel=1e-5)


def test_a_capacity_divides_a_road_s_congestion(ngspice):
    roads = [nw.Road("s", "t", a=2, b=1, capacity=10), nw.Road.bpr("s", "t", 2, 5, beta=1)]
    netlist = bc.export(nw.solve(nw.Network(roads, {("s", "t"): 20})), "equilibrium.cir")
    # 1 + 0.2·x = 2 + 0.06·(20 − x), so each of the 20 trips takes 35/13.
    assert ngspice(netlist)["total_time"] == approx(700 / 13, rel=1e-5)


def test_awkward_networks_with_one_pair(ngspice):
    compared = 0
    for seed in [*range(60), 69, 109, 201, 240, 280, 287]:  # the last are the hardest
        network = random_network(seed)
        pair = max(network.trips, key=lambda ends: (ends[0] != ends[1], network.trips[ends]))
        network = network.with_trips({x: 0 for x in network.trips if x != pair})
        solved = nw.solve(network)
        ratio = nw.braess_ratio(network, int(solved.flows.argmax()))
        if ratio.ratio is not None and solved.total_time:
            printed = ngspice(bc.export(ratio, "circuit.cir"))
            assert printed["braess_ratio"] == approx(ratio.ratio, abs=1e-5), seed
            compared += 1
    assert compared > 20


def test_roads_on_no_route_are_left_out(ngspice):
    ends = [("s", "t"), ("s", "dead end"), ("unreached", "t"), ("island", "islet")]
    network = nw.Network([nw.Road(*pair, a=1, b=2) for pair in ends], {("s", "t"): 3})
    netlist = bc.export(nw.solve(network), "equilibrium.cir")
    assert re.findall(r"^Atime(\d)", netlist, re.M) == ["1"]
    assert ngspice(netlist)["total_time"] == approx(15, rel=1e-5)


def test_a_name_never_reaches_the_netlist():
    name = ".control shell"
    network = nw.Network([nw.Road(name, "t", a=1, name=name)], {(name, "t"): 1}, name=name)
    assert "shell" not in bc.export(nw.solve(network), "equilibrium.cir")


@pytest.mark.parametrize("chord", [OPENING, (2, 5, (0, 3), (2, 2)), (5, 10, (0, 6), (5, 3))])
def test_the_circuit_to_build_gives_the_voltages_that_it_lists(ngspice, chord):
    netlist = bc.export(bc.solve(*chord), "bench.cir")
    assert "simulated, not built" in netlist
    listed = re.findall(r"^\*   \((\d+), (\d+)\) +(\S+) +(\S+)$", netlist, re.M)[:-1]
    asking = "".join(f"print v(before_{i}_{j}) v(after_{i}_{j})\n" for i, j, _, _ in listed)
    printed = ngspice(netlist.replace("quit\n", f"{asking}quit\n"))
    assert printed["braess_ratio"] > 1.001
    assert len(listed) == (chord[0] + 1) * (chord[1] + 1) - 1
    for i, j, before, after in listed:
        found = printed[f"v(before_{i}_{j})"], printed[f"v(after_{i}_{j})"]
        assert found == approx((float(before), float(after)), abs=2e-4)


def test_what_is_no_circuit_is_refused():
    textbook = nw.examples.textbook()
    bent = textbook.replace(roads=[replace(road, power=2) for road in textbook.roads])
    cases = [
        (nw.solve(bent), "equilibrium.cir", "power 2"),
        (nw.solve(textbook.with_trips({("A", "B"): 1})), "equilibrium.cir", "between 2 pairs"),
        (bc.solve(6, 3, None, None), "circuit.cir", "u and v must be set"),
        (bc.solve(40, 40, (0, 0), (2, 2)), "circuit.cir", "3,281"),
        (bc.solve(6, 3, (0, 0), (2, 2)), "bench.cir", "can harm"),
    ]
    for result, name, cause in cases:
        with pytest.raises(bc.InputError, match=cause):
            bc.export(result, name)


def test_a_circuit_says_which_roads_are_new():
    result = nw.braess_ratio(bc.solve(*OPENING).to_network(), [3, 45])
    line = spice.ratio_netlist(result).splitlines()[1]
    assert line == '* The copy "after" has roads 4, 46, which the copy "before" lacks.'
