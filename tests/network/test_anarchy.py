"""The price of anarchy against demand, and the stages that it shares with the searches."""

import pickle
from concurrent.futures import Future
from contextlib import contextmanager

import numpy as np
import pytest
from pytest import approx

import braess_core as bc
from braess_core import figures, network as nw
from braess_core._base import fan_out
from braess_core.network import examples, generators
from tests.support import networks as peers


def test_pigous_roads_have_the_prices_worked_out_on_paper():
    curve = nw.anarchy_curve(examples.pigou())
    q = np.arange(1, 61) / 20
    expected = np.minimum(q, 1) * q / np.where(q < 0.5, q * q, q - 0.25)
    assert (curve.scales, curve.prices, curve.complete) == (approx(q), approx(expected), True)
    assert "1.333333333, at 1×" in repr(curve)
    assert nw.anarchy_curve(examples.pigou(), [0]).prices.tolist() == [1]


def test_a_town_agrees_with_a_quadratic_program():
    town = generators.lattice(3, power=1)
    roads = [nw.Road(x.start, x.end, x.a / x.capacity, x.b) for x in town.roads]
    town = town.replace(roads=roads).with_changed(0, 5, toll=0.5)
    curve = nw.anarchy_curve(town, [4, 1])
    for i, scaled in enumerate(map(town.scaled, (1, 4))):
        totals = [peers.total_time(scaled, peers.by_qp(scaled, x)) for x in (False, True)]
        assert [curve.equilibrium_times[i], curve.optimum_times[i]] == approx(totals, rel=1e-7)
    assert curve.trips == approx([town.total_trips, 4 * town.total_trips])


def test_a_stopped_curve_spans_the_range():
    seen = []
    curve = nw.anarchy_curve(
        examples.pigou(), progress=lambda *x: seen.append(x), stop=lambda: len(seen) > 8
    )
    assert (len(curve.scales), len(curve.pending), curve.scales[-1]) == (8, 52, 2.85)
    empty = nw.anarchy_curve(examples.pigou(), seconds=0)
    assert "stopped early" in repr(empty) and figures.anarchy_figure(empty).data[0].x == ()


def test_a_demand_that_cannot_be_solved_is_named_and_loses_no_other(caplog):
    steep = nw.Network([nw.Road("s", "t", a=1, power=50)], {("s", "t"): 1})
    curve = nw.anarchy_curve(steep, [1, 1e20])
    assert (curve.scales.tolist(), curve.failed) == ([1], (1e20,)) and "1e+20" in caplog.text
    with pytest.raises(nw.NoRouteError):
        nw.anarchy_curve(steep.with_closed(0))


def test_each_curve_has_a_figure():
    net = examples.textbook()
    anarchy = figures.anarchy_figure(nw.anarchy_curve(examples.pigou(), [0.5, 1, 2]), "dark")
    assert anarchy.data[0].y == approx((1, 4 / 3, 8 / 7)) and anarchy.data[1].x == (1,)
    demand = figures.demand_figure(nw.ratio_curve(net, 4, [0.5, 1, 3]))
    assert demand.layout.annotations[0].text == "The roads harm from 0.75× to 2.25×."
    grid = bc.solve(6, 3, (4, 0), (2, 3), b=0.65)
    assert figures.potential_figure(grid).data[1].x == (grid.chord_flow,)
    assert [x.name for x in figures.energy_figure(grid).data[:2]] == ["directed", "electrical"]
    closed = figures.network_figure(nw.best_closures(net))
    assert closed == figures.network_figure(nw.braess_ratio(net, 4))
    for draw in (figures.anarchy_figure, figures.demand_figure, figures.energy_figure):
        with pytest.raises(bc.InputError):
            draw(net)


STUDIES = {
    "anarchy": lambda **how: nw.anarchy_curve(examples.braess(), [1, 2, 3], **how).prices.tolist(),
    "closures": lambda **how: nw.best_closures(generators.braess_graph(4), **how).closures,
    "proposals": lambda **how: nw.proposals(generators.lattice(3), longest=2, **how).rows,
}


@pytest.mark.parametrize("study", STUDIES)
def test_a_cluster_that_answers_backwards_and_then_goes_changes_nothing(study, monkeypatch, caplog):
    expected, visits = STUDIES[study](workers=1), []

    @contextmanager
    def cluster(function, address):
        visits.append(address)
        if len(visits) > 2:
            raise bc.InputError("scheduler", "scheduler did not answer.")
        sent = pickle.loads(pickle.dumps(function))
        yield lambda batch: finished(sent(batch))

    def finished(value):
        job = Future()
        job.set_result(pickle.loads(pickle.dumps(value)))
        return job

    forwards = fan_out.on_workers
    monkeypatch.setattr(fan_out, "cluster", cluster)
    monkeypatch.setattr(fan_out, "on_workers", lambda *x: (y for y in [*forwards(*x)][::-1]))
    assert STUDIES[study](scheduler="there") == expected and visits
    assert ("goes on without it" in caplog.text) == (study == "closures")
    with pytest.raises(bc.InputError, match="did not answer"):
        visits += ["gone"] * 2
        STUDIES[study](scheduler="there")
