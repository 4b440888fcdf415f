"""Real networks, seeded random ones, and two solvers that share no code with ours."""

import csv
import os
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import pytraf
from scipy import sparse

import braess_core as bc
from braess_core import network as nw

from .cases import ROOT

NO_FOLDER = "BRAESS_NETWORKS does not name a folder of real networks"
# The reference totals are at these weights, which only ChicagoSketch's README states.
WEIGHTS = {"ChicagoSketch": {"toll_weight": 0.02, "length_weight": 0.04}}


def folder():
    path = Path(os.environ.get("BRAESS_NETWORKS") or "/nowhere")
    return path if path.is_dir() else None


@cache
def real(name):
    if folder() is None:
        pytest.skip(NO_FOLDER)
    network = bc.read_network(*(folder() / f"{name}_{part}.tntp" for part in ("net", "trips")))
    return network.replace(**WEIGHTS.get(name, {"toll_weight": 0, "length_weight": 0}))


def table(name):
    with (ROOT / "tests" / "data" / f"{name}.csv").open() as file:
        return list(csv.DictReader(file))


def random_network(seed, powers=(1,), steered=False):
    """Small and awkward: ties, parallel, constant, free and closed roads, loops and zones."""
    random = np.random.default_rng(seed)
    size, whole = int(random.integers(3, 16)), random.random() < 0.5

    def number(chance):
        value = random.integers(1, 4) if whole else 10 ** random.uniform(-1.5, 1.5)
        return float(value) if random.random() < chance else 0.0

    ring = [(i, (i + 1) % size) for i in range(size)]
    ends = ring + random.integers(size, size=(random.integers(4 * size), 2)).tolist()
    roads = []
    for start, end in ends:
        extras = {"toll": number(0.2), "length": number(0.5)} if steered else {}
        a, b, power = number(0.75), number(0.7), float(random.choice(powers))
        roads.append(nw.Road(start, end, a, b, power, closed=random.random() < 0.03, **extras))
        if random.random() < 0.05:
            roads += [nw.Road(start, end), nw.Road(end, start)]
    pairs = random.integers(size, size=(random.integers(1, 3 * size), 2)).tolist()
    network = nw.Network(
        roads,
        {tuple(pair): number(0.85) for pair in pairs},
        [nw.Place(i, zone=random.random() < 0.1) for i in range(size)],
        length_weight=0.3 * steered,
    )
    return network.with_trips(dict.fromkeys(network.stranded(), 0))


def random_city(seed, side=6, pairs=30):
    """Two-way BPR streets on a grid, loaded to about their capacity."""
    random = np.random.default_rng(seed)
    cells = np.arange(side * side).reshape(side, side)
    links = [*zip(cells[:-1].flat, cells[1:].flat, strict=True)]
    links += zip(cells[:, :-1].flat, cells[:, 1:].flat, strict=True)
    roads = [
        nw.Road.bpr(start, end, random.uniform(1, 3), random.uniform(50, 200))
        for u, v in links
        for start, end in ((u, v), (v, u))
    ]
    ends = random.integers(side * side, size=(pairs, 2)).tolist()
    return nw.Network(roads, {tuple(x): random.uniform(0, 800 * side / pairs) for x in ends})


def by_qp(network, optimum=False):
    """The flows on affine roads, as one quadratic program over each origin's flow on each road."""
    roads, size = network.roads, len(network.places)
    a = np.array([road.a for road in roads])
    b = np.array([road.b for road in roads])
    if not optimum:
        b += [network.toll_weight * r.toll + network.length_weight * r.length for r in roads]
    tails, heads = network.road_ends.T
    incidence = np.zeros((size, len(roads)))
    np.add.at(incidence, (heads, np.arange(len(roads))), 1)
    np.add.at(incidence, (tails, np.arange(len(roads))), -1)
    zones = np.array([place.zone for place in network.places])
    blocks, picks, needs = [], [], []
    for origin in np.unique(network.pair_ends[:, 0]):
        allowed = (~zones[tails] | (tails == origin)) & [not road.closed for road in roads]
        mine = network.pair_ends[:, 0] == origin
        need = np.bincount(network.pair_ends[mine, 1], network.demand[mine], size)
        need[origin] -= need.sum()
        # An interior-point method needs every variable able to be positive, and no spare equation.
        ahead, behind = np.arange(size) == origin, need > 0
        allowed &= heads != origin
        for _ in range(size):
            ahead[heads[allowed & ahead[tails]]] = behind[tails[allowed & behind[heads]]] = True
        allowed &= ahead[tails] & behind[heads]
        rows = ahead & behind & (np.arange(size) != origin)
        blocks.append(sparse.csr_array(incidence[rows][:, allowed]))
        picks.append(np.eye(len(roads))[:, allowed])
        needs.append(need[rows])
    if not any(map(len, needs)):
        return np.zeros(len(roads))
    total, balance = sparse.csc_array(np.hstack(picks)), sparse.block_diag(blocks)
    piqp = pytest.importorskip("piqp", reason="PIQP has no wheel for this Python")
    solver = piqp.SparseSolver()
    settings = solver.settings
    settings.eps_abs = settings.eps_rel = 1e-11
    settings.eps_duality_gap_abs = settings.eps_duality_gap_rel = 1e-11
    settings.reg_lower_limit = 1e-8  # with less, it gives up on some degenerate programs
    # The upper bound keeps the flow round a cycle of free roads finite.
    most = np.full(total.shape[1], 2 * network.total_trips)
    curvature = sparse.csc_matrix(total.T @ sparse.diags(a * (1 + optimum)) @ total)
    need = np.concatenate(needs)
    solver.setup(curvature, b @ total, sparse.csc_matrix(balance), need, x_l=0 * most, x_u=most)
    assert solver.solve() == piqp.PIQP_SOLVED
    return total @ np.maximum(solver.result.x, 0)


def total_time(network, flows):
    return sum(x * road.time(x) for road, x in zip(network.roads, flows, strict=True))


def beckmann(network, flows):
    total = 0
    for road, x in zip(network.roads, flows, strict=True):
        fixed = road.b + network.toll_weight * road.toll + network.length_weight * road.length
        total += x * (fixed + (road.time(x) - road.b) / (1 + road.power))
    return total


class Pytraf:
    """A network of BPR roads, ready for pytraf."""

    def __init__(self, network):
        roads = network.roads
        # pytraf knows neither weights nor a power of 0. Both fit into its free-flow time.
        steering = [network.toll_weight * r.toll + network.length_weight * r.length for r in roads]
        fixed = np.array([r.time(0) for r in roads]) + steering
        rising = np.array([r.a if r.power else 0 for r in roads])
        self.network = network
        self.columns = {
            "from_node": network.road_ends[:, 0],
            "to_node": network.road_ends[:, 1],
            "free_flow_time": fixed,
            "capacity": np.array([r.capacity or 1.0 for r in roads]),
            "b": np.divide(rising, fixed, out=np.zeros(len(roads)), where=rising > 0),
            "power": np.array([r.power or 1.0 for r in roads]),
        }
        self.zones = np.array([place.zone for place in network.places])
        moving = (network.demand > 0) & np.not_equal(*network.pair_ends.T)
        ends = network.pair_ends[moving].T.copy()
        self.demand = pytraf.Demand(len(self.zones), *ends, network.demand[moving])

    def flows(self, without=None, gap=1e-12, sweeps=5000):
        """With the road at the index `without` taken away. Raises ValueError if trips need it."""
        kept = np.arange(len(self.network.roads)) != without
        columns = {name: values[kept] for name, values in self.columns.items()}
        peer = pytraf.Network(len(self.zones), **columns, is_centroid=self.zones)
        result = pytraf.assign(peer, self.demand, gap=gap, max_iter=sweeps, threads=1)
        self.gap = float(result.diagnostics.sweep_gaps[-1])
        flows = np.zeros(len(kept))
        flows[kept] = np.maximum(result.links.by_class[0], 0)
        return flows


# It uses every field of a network.
_BEND = ((7.42, 43.73), (7.424, 43.736), (7.43, 43.74))
TOWN = nw.Network(
    [
        nw.Road("s", "x", 1, 1, id="w7", name="Mill Lane", shape=_BEND, reverse="w7r"),
        nw.Road("x", "s", 1, 1, id="w7r", name="Mill Lane", shape=_BEND[::-1]),
        nw.Road("x", "t", 1, 1, id="w8", road_class="residential", street="Ash"),
        nw.Road("s", "t", 0, 30, id="w9", connector=True),
    ],
    {("s", "t"): 2},
    [
        nw.Place("s", 7.42, 43.73, homes=120),
        nw.Place("x", 7.43, 43.74, jobs=2.5),
        nw.Place("t", 7.44, 43.73, gate=900),
    ],
    name="A made-up town",
    crs="EPSG:4326",
    time_unit="minutes",
    length_unit="kilometres",
    credit="© Its makers",
    banned_turns=[("w7", "w8")],
    backdrop=[nw.MapFeature("waterway", [(7.41, 43.72), (7.45, 43.72)], "The Brook")],
    estimate=nw.Estimate(("Trips follow homes, and jobs.",), {"seed": 1, "zones": [2, None]}),
)
