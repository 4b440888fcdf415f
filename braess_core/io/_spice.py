"""Networks as circuits, in netlists that `ngspice -b` runs as they are.

Flow is current and time is voltage. A road that takes a·x + b is a resistor a, a source b against
the current and a diode, in series. For a ratio, a netlist holds the network twice.
"""

import textwrap
from collections.abc import Collection, Iterator

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from braess_core import network as nw
from braess_core._base.arrays import Ints
from braess_core._base.errors import InputError
from braess_core.grid._model.lattice import road_count, road_ends
from braess_core.grid._model.scenario import Scenario
from braess_core.grid._solver.result import Equilibrium
from braess_core.grid._studies import bench
from braess_core.network._solver.problem import Problem

from ._grid.words import exact_scenario_text

MOST_ROADS = 2000
_TITLE = "A road network as a circuit"  # not its name, since a netlist can run commands
_VOLTS = 1000  # for a trip, so that a diode's own resistance is lost beside it
# Two straight lines. An exponential diode that is sharp enough often fails to converge, and so
# does this one if its two resistances are further apart.
_DIODE_OHMS = 2e-3
_DIODE = f".model oneway sidiode(ron={_DIODE_OHMS} roff=6e9)"


def check_grid(s: Scenario) -> None:
    if s.chord is None:
        raise InputError("u", "u and v must be set, and the chord on, for a circuit.")
    _check_size(road_count(s.m, s.n) + 1)


def grid_netlist(r: Equilibrium) -> str:
    check_grid(r.scenario)
    network = r.to_network()
    copies = {"before": network.with_closed(len(network.roads) - 1), "after": network}
    heading = [f"A {exact_scenario_text(r.scenario)}", *_difference(copies)]
    trip_time = min(r.time_before, r.time_after)
    return _netlist(heading, copies, trip_time, f"Braess Ratio is {r.ratio:.12g}")


def ratio_netlist(result: nw.BraessRatio) -> str:
    if result.without_roads is None:
        raise InputError("roads", "Without these roads there is no route, and so no ratio.")
    before, after = result.without_roads, result.with_roads
    copies = {"before": before.network, "after": after.network}
    trip_time = min(_trip_time(before), _trip_time(after))
    heading = [_TITLE, *_difference(copies)]
    return _netlist(heading, copies, trip_time, f"Braess Ratio is {result.ratio:.12g}")


def equilibrium_netlist(result: nw.Equilibrium) -> str:
    fact = f"total time is {result.total_time:.12g}"
    return _netlist([_TITLE], {"time": result.network}, _trip_time(result), fact)


def check_network(network: nw.Network) -> None:
    _only_pair(network)
    _check_size(len(network.roads))
    if network.banned_turns:
        raise InputError("network", "A circuit cannot ban a turn, and this network bans some.")
    for number, road in enumerate(network.roads, start=1):
        if road.a and road.power not in (0, 1) and not road.closed:
            problem = f"Road {number} has the power {road.power:g}"
            raise InputError("network", f"A circuit needs times of the form a·x + b. {problem}.")


def _trip_time(result: nw.Equilibrium) -> float:
    return result.total_time / _only_pair(result.network)[2]


def _difference(copies: dict[str, nw.Network]) -> list[str]:
    pairs = enumerate(zip(copies["before"].roads, copies["after"].roads, strict=True), start=1)
    numbers = [str(number) for number, (old, new) in pairs if old.closed != new.closed]
    roads = f"road {numbers[0]}" if len(numbers) == 1 else f"roads {', '.join(numbers)}"
    sentence = f'The copy "after" has {roads}, which the copy "before" lacks.'
    return textwrap.wrap(sentence, 90, initial_indent="* ", subsequent_indent="* ")


def _netlist(heading: list[str], copies: dict[str, nw.Network], trip_time: float, fact: str) -> str:
    """The copies differ only in which roads are closed. Each prints total_<its name>."""
    for network in copies.values():
        check_network(network)
    origin, destination, trips = _only_pair(network)
    volts = _VOLTS / (trip_time or 1)
    lines = [
        *heading,
        "* Run it with: ngspice -b FILE",
        f"* 1 A stands for all {trips:.12g} trips, and 1 V for a time of {1 / volts:.12g}.",
        "* A road is an ideal diode (A), a source (V, its time when empty) and a resistor",
        "* (R, its congestion).",
        "* Roads and places are numbered from 1, in the network's order.",
        "* Node 0 is the destination.",
        f"* The exact {fact}.",
        _DIODE,
        ".options reltol=1e-4 vntol=1e-2 abstol=1e-5 itl1=2000",
    ]
    totals = []
    for copy, network in copies.items():
        nodes = [f"{copy}{place + 1}" for place in range(len(network.places))]
        nodes[destination] = "0"
        lines += ["*", f"I{copy} 0 {nodes[origin]} 1"]
        total = f"total_{copy}"
        totals.append(f"let {total} = {trips / volts:.12g}*v({nodes[origin]})")
        problem = Problem.of(network)
        times, costs = problem.times, problem.costs
        for index in _usable(problem):
            tail, head = network.road_ends[index]
            slope = times.a[index] / times.capacity[index]
            steering = costs.b[index] - times.b[index]
            name, parts = f"{copy}{index + 1}", (costs.b[index] * volts, slope * trips * volts)
            lines += _road(name, nodes[tail], nodes[head], *parts)
            if steering:  # it costs drivers, but it is not time
                totals.append(f"let {total} = {total} - {steering * trips:.12g}*i(V{name})")
    printed = [f"print total_{copy}" for copy in copies]
    if len(copies) > 1:
        printed += ["let braess_ratio = total_after / total_before", "print braess_ratio"]
    return _finish(lines, totals + printed)


def bench_netlist(r: Equilibrium) -> str:
    """The variant that can be built, with its parts list and the voltages to expect."""
    s, best = r.scenario, bench.best_bench(r.scenario)
    roads, milliamps = road_ends(s.m, s.n).tolist(), 1000 * bench.AMPERES
    before, after = best.before[0, 0], best.after[0, 0]
    effect = "raises" if after > before else "does not raise"
    lines = [
        f"Braess' paradox on a {s.m} by {s.n} grid of resistors and diodes",
        "* Run it with: ngspice -b FILE",
        "* This circuit has been simulated, not built. Real parts vary, so leave all of them in",
        "* place and compare the voltage with the wire and without it.",
        "*",
        "* Parts",
        f"*   {len(roads)} resistors of {best.ohms} ohms, 1%",
        f"*   {len(roads)} diodes, 1N4148",
        f"*   a source of a steady {milliamps:g} mA, good for {np.ceil(1.2 * before):.0f} V",
        "*   a voltmeter that reads millivolts at that voltage, a switch and some wire",
        "*",
        "* Join each vertex (i, j) to (i + 1, j) and to (i, j + 1) by a diode and a resistor in",
        "* series, with the diode's band away from (i, j). Feed the current in at (0, 0) and take",
        f"* it out at ({s.m}, {s.n}). The new road is a switched wire from {s.u} to {s.v}.",
        f"* Closing the switch {effect} the voltage: {before:.4f} V becomes {after:.4f} V.",
        "*",
        f"* Volts above ({s.m}, {s.n}), with the switch open and closed",
        *(
            f"*   ({i}, {j}) {best.before[i, j]:8.4f} {best.after[i, j]:8.4f}"
            for i, j in np.ndindex(best.before.shape)
        ),
        f".model silicon D(IS={bench.SATURATION:g} RS={bench.SERIES_OHMS} N={bench.EMISSION})",
        ".options reltol=1e-7",
    ]

    def node(copy: str, vertex: Collection[int] | None) -> str:
        i, j = vertex or ()
        return "0" if (i, j) == (s.m, s.n) else f"{copy}_{i}_{j}"

    for copy in ("before", "after"):
        lines.append(f"I{copy} 0 {node(copy, (0, 0))} {bench.AMPERES}")
        for number, (tail, head) in enumerate(roads, start=1):
            name = f"{copy}{number}"
            lines.append(f"D{name} {node(copy, tail)} {name}_d silicon")
            lines.append(f"R{name} {name}_d {node(copy, head)} {best.ohms}")
    lines.append(f"Vwire {node('after', s.u)} {node('after', s.v)} 0")
    ratio = "let braess_ratio = v(after_0_0) / v(before_0_0)"
    return _finish(lines, ["print v(before_0_0) v(after_0_0)", ratio, "print braess_ratio"])


def _road(name: str, tail: str, head: str, volts: float, ohms: float) -> Iterator[str]:
    ohms = ohms - _DIODE_OHMS if ohms > 2 * _DIODE_OHMS else 0  # the diode has the rest
    yield f"A{name} {tail} {name}_d oneway"
    yield f"V{name} {name}_d {f'{name}_v' if ohms else head} {volts:.12g}"
    if ohms:
        yield f"R{name} {name}_v {head} {ohms:.12g}"


def _finish(lines: list[str], commands: list[str]) -> str:
    control = [".control", "op", "set numdgt=9", *commands, "quit", ".endc"]
    return "\n".join([*lines, *control, ".end", ""])


def _only_pair(network: nw.Network) -> tuple[int, int, float]:
    pairs = [
        (origin, destination, trips)
        for (origin, destination), trips in zip(
            network.pair_ends.tolist(), network.demand.tolist(), strict=True
        )
        if trips and origin != destination
    ]
    if len(pairs) != 1:
        problem = f"This network has trips between {len(pairs):,} pairs."
        raise InputError("trips", f"A circuit has one origin and one destination. {problem}")
    return pairs[0]


def _usable(problem: Problem) -> Ints:
    """The roads that a trip may take. Any others would leave nodes with no definite voltage."""
    [origin], [destination] = problem.origins, problem.targets
    tails, heads = problem.tails, problem.heads
    leads_nowhere = (tails == heads) | (tails == destination) | (heads == origin)
    roads = np.flatnonzero(~problem.closed & ~leads_nowhere)
    tails, heads = tails[roads], heads[roads]
    graph = sparse.csr_array((np.ones(len(roads)), (tails, heads)), (problem.nodes, problem.nodes))
    from_origin = csgraph.dijkstra(graph, indices=[origin], min_only=True)
    to_destination = csgraph.dijkstra(graph.T, indices=[destination], min_only=True)
    return roads[np.isfinite(from_origin[tails] + to_destination[heads])]


def _check_size(roads: int) -> None:
    if roads > MOST_ROADS:
        raise InputError("m", f"A circuit may have {MOST_ROADS:,} roads; this one has {roads:,}.")
