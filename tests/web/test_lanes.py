import json

import numpy as np
import pytest
from pytest import approx

import braess_core as bc
from braess_core.figures._grid.views import VIEWS
from braess_core.grid._model.scenario import Scenario
from braess_core.grid._solver.equilibrium import equilibrium, unconstrained_flows
from braess_core.grid._solver.shares import EMPTY, demand_shares
from braess_core.io._text.parse import write_query
from braess_core.web import figures
from braess_core.web._pages.explore.presets import PRESETS
from braess_core.web._pages.learn.steps import STEPS
from tests.support.cases import random_case


def test_every_view_and_curve_draws_on_random_scenarios(client):
    random = np.random.default_rng(9)
    for index in range(84):
        chord, coefficients = random_case(random, 60 if index % 6 == 0 else 6)
        if index % 4 == 0:
            coefficients = dict(
                zip("abcdq", 10.0 ** random.choice([-50, -6, 0, 6, 50], 5), strict=True)
            )
        link = write_query(Scenario(*chord, **coefficients))
        link += f"&view={list(VIEWS)[index % 7]}&sweep={'bqcdb'[index % 5]}"
        assert client.lane("frame", load=link)["figures"]["grid-figure"]["layout"]["shapes"]
        x0, x1, y0, y1 = client.lane("curve", link=link)["data"]["box"]
        assert x0 < x1
        assert y0 < 0 < y1
        assert client.lane("expert", link=link)["props"]["energy-figure"]["figure"]
        assert client.lane("hover", link=link, figure="grid", x=0.5, y=0)["data"]["tip"]


def test_a_slider_move_sends_no_whole_figure(client):
    first = client.lane("frame", load="m=100&n=100")["data"]
    move = client.lane("frame", link=first["link"], shown=first["shown"], edits={"b": "0.7"})
    assert not move["figures"]
    assert len(json.dumps(move)) < 60_000
    other = client.lane(
        "frame", link=first["link"], shown=first["shown"], edits={"u": "9,0", "v": "5,9"}
    )
    assert list(other["figures"]) == ["grid-figure"]


def test_one_request_leaves_no_trace_in_the_next(client):
    before = client.lane("frame", load="")
    client.lane("frame", load="m=9&n=9&b=3&view=change", theme="dark")
    assert client.lane("frame", load="") == before


def test_a_resize_keeps_the_chord_where_it_can(client):
    assert client.lane("frame", edits={"m": "9"})["data"]["fields"]["u"] == "4,0"
    small = client.lane("frame", edits={"m": "3"})["data"]
    assert (small["fields"]["u"], small["fields"]["b"]) == ("", "0.65")
    assert "does not fit" in small["notice"]


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ("b=0.4", "Theorem 2.13"),
        ("b=0.65", "Theorem 2.14"),
        ("b=0.1", "Raise b above 0.29925"),
        ("b=3", "Lower b"),
        ("u=1,1&v=4,2", "not uphill"),
        ("u=4,0&v=1,3", "gains no level"),
    ],
)
def test_why_names_the_condition(client, link, words):
    assert words in client.lane("frame", load=link)["texts"]["why-outcome-reason"]


def test_make_worst_scales_with_a_and_q_and_zeroes_the_chord(client):
    reply = client.lane("frame", link="a=2&q=3&c=1&d=1", action="worst")
    assert reply["texts"]["braess-ratio"] == "1.0071092"
    assert [float(reply["data"]["fields"][key]) for key in "bcd"] == approx(
        [6 * 0.650814, 0, 0], abs=1e-5
    )


def test_presets_show_what_they_say():
    worst, smallest, square, shortcut, linear, demand, misleading, common = map(
        equilibrium, PRESETS.values()
    )
    assert worst.ratio == approx(bc.worst_case(3, 6, search=True).ratio, abs=1e-9)
    assert all(r.paradox for r in (smallest, square, demand, misleading, common))
    assert not any(
        bc.prevalence(m, n).capable for m in range(1, 6) for n in range(1, 6) if m * n < 6
    )
    assert (shortcut.verdict, linear.verdict) == ("helps", "unused")
    assert bc.solve(6, 3, (4, 0), (2, 3), b=demand.scenario.b, q=2.2).verdict == "unused"
    assert unconstrained_flows(misleading.scenario)[1] > 2 * misleading.chord_flow


@pytest.mark.parametrize("name", STEPS)
def test_a_tour_step_draws_across_its_slider(client, name):
    knob = STEPS[name].knob
    replies = [client.lane("step", step=name, value=x) for x in (knob.low, knob.start, knob.high)]
    assert len({reply["texts"][f"{name}-reading"] for reply in replies}) > 1
    for reply in replies:
        link = reply["attributes"][f"{name}-link"]["href"].removeprefix("/?").partition("#")[0]
        assert not client.lane("frame", load=link)["data"]["errors"]


@pytest.mark.parametrize(
    "chord", [(1, 1, (0, 0), (1, 1)), (6, 3, (4, 0), (2, 3)), (60, 40, (30, 2), (20, 30))]
)
def test_figures_work_without_a_server(chord):
    r = bc.solve(*chord, b=0.65)
    made = [figures.flow_figure(r, view, "dark") for view in VIEWS]
    made += [figures.voltage_figure(r), figures.bound_figure(r), figures.ratio_figure(r, "q")]
    assert all(figure.layout.meta["alt"] and figure.to_json() for figure in made)
    assert made[0].data[-1].customdata[:, 4] == approx(r.flows)


@pytest.mark.parametrize("chord", [(100, 2, (51, 0), (50, 2)), (2, 100, (0, 51), (2, 50))])
def test_roads_too_faint_to_measure_count_as_empty_only_if_the_chord_emptied_them(chord):
    r = bc.solve(*chord, b=0.65)
    assert (r.flows_before == 0).any()
    assert (demand_shares(r.scenario, r.flows_before) > EMPTY).all()
    assert np.array_equal(demand_shares(r.scenario, r.flows) <= EMPTY, r.flows == 0)
