"""Anaheim's best set of closures beside greedy choice, and Krems' new roads beside brute force."""

import warnings
from time import process_time

import numpy as np

import braess_core as bc
from braess_core import network as nw
from braess_core.network._solver.limits import Clock
from braess_core.network._studies.judge import Baseline
from braess_core.network._studies.new_links import build
from braess_core.network._studies.offers import searched
from tests.support import networks as peers, osm

from .networks import cpu
from .report import header, leave_out, note, row

SEARCH = {"longest": 1, "shortest": 0.2, "speed": 50, "capacity": 1000, "two_way": True}


def closures():
    network = peers.real("Anaheim")
    total, least = nw.solve(network).total_time, nw.optimum(network).total_time
    header("Anaheim, two-way", "Closures", "Saves", "Of the gap to the optimum", "Seconds")

    def show(name, count, saving, seconds):
        row(name, count, f"{saving / total:.3%}", f"{saving / (total - least):.1%}", seconds)

    show("Published greedy set", 12, 0.00601 * total, "")
    for limit in (1, 3, None):
        end = process_time() + (limit or np.inf)
        seconds, best = cpu(
            nw.best_closures, network, "two_way", workers=1, stop=lambda x=end: process_time() > x
        )
        name = f"`best_closures`, stopped at {limit} s" if limit else "`best_closures`"
        show(name, len(best.closures), best.saving, f"{seconds:.1f}")
    rest = network.without_roads(*best.roads)
    apart = abs(peers.total_time(rest, peers.Pytraf(rest).flows()) / best.total_time_after - 1)
    assert apart < 1e-8 and best.saving >= 0.0067 * total, (apart, best.saving / total)


def new_roads(path):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", bc.ReadWarning)
        network = bc.read_network(path)
    nw.solve(network)  # loads the compiled solver
    ours, found = cpu(nw.proposals, network, **SEARCH, workers=1, runs=3)
    base, offer = Baseline.of(found.equilibrium), searched(network, **SEARCH)
    links = offer.links(found.equilibrium)
    pairs = np.arange(len(links.tails)).reshape(-1, 2)
    brute, outcomes = cpu(lambda: [build(base, links.of(x), Clock())[0] for x in pairs])
    order = np.argsort([-x.change for x in outcomes]).tolist()
    hits = [
        len({tuple(offer.roads(i)) for i in true} & {found.roads[found.index(x)] for x in listed})
        for true, listed in ((order[:10], found.helpful[:10]), (order[-10:], found.harmful[:10]))
    ]
    header("Krems, 0.2 to 1 km", "Solved", "Of the best ten", "Of the worst ten", "Seconds")
    row("Brute force", f"{len(pairs):,}", 10, 10, f"{brute:.1f}")
    row("`proposals`", f"{found.counts['solved']:,}", *hits, f"{ours:.2f}")
    unused = sum(x.verdict == "unused" for x in outcomes)
    note(
        f"The search is {brute / ours:.0f} times as fast. It rules out "
        f"{found.counts['ruled out']:,} roads, and brute force finds {unused:,} unused."
    )


def main():
    if peers.folder() is None:
        leave_out(peers.NO_FOLDER)
    else:
        closures()
    if (folder := osm.towns()) is None:
        leave_out(osm.NO_TOWNS)
    else:
        new_roads(folder / "krems-model.csv.zip")
