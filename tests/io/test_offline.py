"""The offline page holds the solver's answers, for any scenario."""

import json
import re
from dataclasses import replace

import pytest
from pytest import approx

import braess_core as bc
from braess_core.cli import main
from braess_core.grid._model.scenario import Scenario
from braess_core.grid._solver.equilibrium import equilibrium
from braess_core.io._formats import FORMATS, Subject
from braess_core.io._text.parse import OPENING

CASES = {
    "paradox": OPENING,
    "b off the curve, and a toll": replace(OPENING, b=77, a=2, c=0.3, d=0.1, toll=0.1),
    "never harms": Scenario(4, 4, (1, 1), (3, 2)),
    "loses a level": Scenario(8, 2, (3, 2), (4, 0)),
    "streamlines": Scenario(14, 30, (2, 19), (12, 11), b=0.2),
    "huge": replace(OPENING, a=1e50, q=1e50),
    "tiny": replace(OPENING, a=1e-50, q=1e-50),
    "a narrow window far out": replace(OPENING, d=1e15),
}


def stops_of(page, case=0):
    data = re.search('<script id="data" type="application/json">(.*?)</script>', page)[1]
    return json.loads(data)["cases"][case]["stops"]


@pytest.mark.parametrize("s", CASES.values(), ids=CASES)
def test_each_stop_is_solved_and_the_slider_starts_at_the_scenario(s):
    page = "".join(FORMATS["page.html"].write(Subject(equilibrium(s))))
    stops = stops_of(page)
    last, start = map(int, re.search(r'max="(\d+)" value="(\d+)"', page).groups())
    assert (last + 1, stops[start]["b"]) == (len(stops), s.b)
    assert len({stop["texts"]["b"] for stop in stops}) == len(stops) > 1
    for stop in stops:
        r = equilibrium(replace(s, b=stop["b"]))
        assert float(stop["texts"]["ratio"]) == approx(r.ratio, abs=5e-8)
        assert stop["texts"]["verdict"].startswith("Paradox") == r.paradox


def test_a_cured_page_holds_the_paradox_too():
    cured = replace(OPENING, toll=0.325)
    page = "".join(FORMATS["page.html"].write(Subject(equilibrium(cured))))
    tolled, free = stops_of(page), stops_of(page, 1)
    assert [stop["b"] for stop in tolled] == [stop["b"] for stop in free]
    ratios = [float(stop["texts"]["ratio"]) for stop in free]
    assert ratios == approx(
        [bc.solve(6, 3, (4, 0), (2, 3), b=x["b"]).ratio for x in free], abs=5e-8
    )
    assert free[-1]["b"] == 2.1  # as with no toll, and not the far wider range of no harm
    assert max(ratios) == approx(bc.worst_case(6, 3).ratio, abs=5e-8)


def test_the_command_prints_a_page_that_reaches_the_peak_and_reads_without_scripts(capsys):
    assert main(["solve", "6", "3", "--u", "4,0", "--v", "2,3", "--b", "0.65", "--html"]) == 0
    page = capsys.readouterr().out
    worst = max(float(stop["texts"]["ratio"]) for stop in stops_of(page))
    assert worst == approx(bc.worst_case(6, 3).ratio, abs=5e-8)
    markup = page.partition("<script")[0]
    assert "1.0071050" in markup
    assert '<label id="switch" hidden>' in markup
    assert "every trip 0.711% slower" in markup
