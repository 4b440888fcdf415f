"""Learn's steps on networks, and its exercises, held against answers worked out another way."""

import base64
import re
from fractions import Fraction

import numpy as np
import pytest
from pytest import approx

import braess_core as bc
from braess_core import network as nw
from braess_core.figures._common.style import THEMES
from braess_core.figures._network.lessons import town_figure
from braess_core.grid._model.scenario import Scenario
from braess_core.web._pages.learn.exercises import exercise
from braess_core.web._pages.learn.steps import STEPS
from tests.support.networks import by_qp


def numbers(text):
    plain = re.sub(r"(?<=\d),(?=\d{3})", "", text).replace("−", "-")
    return [float(x) for x in re.findall(r"-?\d+(?:\.\d+)?", plain)]


def step(client, name, value):
    reply = client.lane("step", step=name, value=value)
    return reply["texts"][f"{name}-reading"], reply["figures"][f"{name}-figure"]


def test_drivers_on_the_shortcut_load_both_narrow_roads(client):
    for movers in (0, 50, 1000, 3950, 4000):
        narrow = (movers + (4000 - movers) / 2) / 100
        new, old = 2 * narrow, narrow + 45
        mean = (movers * new + (4000 - movers) * old) / 4000
        said = numbers(step(client, "switching", movers)[0])
        assert said == approx([movers, new, old, mean], abs=0.005)


def test_a_toll_leads_to_the_optimum_and_past_it(client):
    for toll in (0, 5, 14.5, 22, 22.5, 23, 25, 30):
        movers = min(max(200 * (25 - toll), 0), 4000)  # the gain is 25 − movers/200
        mean = 65 - movers / 800 + movers**2 / 800_000
        sentence = step(client, "tolls", toll)[0]
        assert numbers(sentence)[:2] == approx([movers, mean], abs=5e-5)
        assert ("is the optimum" in sentence) == (toll == 22.5)


@pytest.mark.parametrize(("name", "value", "unused"), [("classic", 1, 2), ("tolls", 30, 1)])
def test_unused_roads_are_drawn(client, name, value, unused):
    figure = step(client, name, value)[1]
    [dashed] = [x for x in figure["data"] if x.get("line", {}).get("dash") == "dash"]
    lines = np.isnan(np.frombuffer(base64.b64decode(dashed["x"]["bdata"]))).sum()
    texts = [note["text"] for note in figure["layout"]["annotations"]]
    assert lines == sum(text.startswith("flow 0<") for text in texts) == unused


def test_college_link_harms_only_at_some_levels_and_every_street_is_drawn(client):
    knob, town = STEPS["real"].knob, nw.examples.river_town()
    sentences = [step(client, "real", x)[0] for x in (knob.low, knob.start, knob.high)]
    assert ["paradox" in sentence for sentence in sentences] == [False, True, False]
    figure = town_figure(town, nw.solve(town).flows, (0, 1), "harms", THEMES["light"])
    lines = [trace for trace in figure["data"] if trace["mode"] == "lines"]
    streets = {frozenset((road.start, road.end)) for road in town.roads}
    assert sum(np.isnan(line["x"]).sum() for line in lines) == len(streets)  # a gap ends each line


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("classic", [Fraction(2, 3), 2]),
        ("switching", [75, 60, 15, 67.5, 65]),
        ("tolls", [45, 67.5, 22.5, 80, 64.6875, 80 / 64.6875]),
        ("current", [Fraction(3, 2)]),
        ("bad", [9, 5, 1 + 1 / (1.8 + 2 * 1.8**0.5), 1.0071092, 31]),
    ],
)
def test_answers_that_can_be_worked_by_hand(name, expected):
    said = numbers(exercise(name).answer)[: len(expected)]
    assert said == approx([float(x) for x in expected], abs=5e-4)


def test_the_window_s_ends_are_where_the_verdict_changes():
    low, high = numbers(exercise("equilibrium").answer)
    near = [b + side for b in (low, high) for side in (-0.001, 0.001)]
    grids = [Scenario(6, 3, (4, 0), (2, 3), b=b).to_network() for b in near]
    verdicts = [nw.braess_ratio(grid, len(grid.roads) - 1).verdict for grid in grids]
    assert verdicts == ["unused", "harms", "harms", "helps"]


def test_the_formula_s_answer_follows_from_its_question():
    question, answer = exercise("formula")
    voltage, resistance, k, _, b, _ = numbers(question)
    flows = by_qp(Scenario(10, 4, (6, 0), (4, 4), b=b).to_network())
    assert numbers(answer) == approx([(voltage + b * k) / resistance, flows[-1]], abs=1e-3)


def test_the_chord_that_is_called_capable_harms_and_the_other_never_does():
    assert re.search(r"\(4, 5\).* can harm.*\(2, 4\).* cannot", exercise("capable").answer)
    for v, harms in (((4, 5), True), ((2, 4), False)):
        assert any(bc.solve(10, 5, (7, 0), v, b=b).paradox for b in np.arange(0, 3, 0.1)) == harms


def test_the_town_s_winners_and_losers():
    town = nw.examples.river_town()
    closed = town.with_changed(0, closed=True).with_changed(1, closed=True)
    changes = nw.solve(closed).pair_times - nw.solve(town).pair_times
    expected = [len(changes), (changes < 0).sum(), (changes > 0).sum(), changes.max()]
    assert numbers(exercise("real").answer) == approx(expected, abs=0.005)
