"""Real networks, against tap-b's results. They need the folder in BRAESS_NETWORKS."""

import pytest
from pytest import approx

from braess_core import network as nw
from tests.support.networks import real, table

pytestmark = pytest.mark.slow
TOTALS = {row["network"]: row for row in table("networks")}


@pytest.mark.parametrize("name", TOTALS)
def test_totals(name):
    network, expected = real(name), TOTALS[name]
    found = nw.solve(network)
    assert len(network.roads) == int(expected["roads"])
    assert found.total_time == approx(float(expected["total_time"]), rel=1e-9)
    assert found.beckmann == approx(float(expected["beckmann"]), rel=1e-9)
    if expected["optimum_total_time"]:
        best = nw.optimum(network, start=found)
        assert best.total_time == approx(float(expected["optimum_total_time"]), rel=1e-9)


@pytest.mark.parametrize(
    ("name", "scale"),
    [("SiouxFalls", 1), ("EMA", 1), ("EMA", 1.5), ("friedrichshain-center", 1), ("Anaheim", 1)],
)
def test_scans(name, scale):
    found = nw.scan(real(name).scaled(scale), workers=1)
    key = name, str(scale)
    rows = [row for row in table("network_scans") if (row["network"], row["demand_scale"]) == key]
    trusted = 1e-8 * found.equilibrium.total_time
    for ours, theirs in zip(found, rows, strict=True):
        assert (ours.start, ours.end) == (theirs["from"], theirs["to"])
        if theirs["verdict"] != "essential":
            assert ours.change == approx(float(theirs["change"]), abs=trusted)
        # The reference calls every change neutral that is too small for it to trust.
        if theirs["verdict"] not in ("neutral", "unused"):
            assert ours.verdict == theirs["verdict"]
    assert not found.counts["unsure"]
    if name == "Anaheim":  # too small for the reference; this figure is pytraf's, at a gap of 1e-14
        assert (found[671].verdict, found[671].change) == ("harms", approx(-0.011101, abs=1e-6))
        assert found.counts["harms"] == 49  # as Learn and the docs say


def test_anaheims_marginal_effects_are_no_substitute_for_its_scan():
    rows = [row for row in table("network_scans") if row["network"] == "Anaheim"]
    negative = nw.marginal_effects(real("Anaheim")) < 0
    both = [
        row for row, flag in zip(rows, negative, strict=True) if flag and row["verdict"] == "harms"
    ]
    assert (negative.sum(), len(both)) == (61, 11)


@pytest.mark.parametrize(
    ("name", "essential", "harmful", "best", "saving", "worst"),
    [
        ("EMA", 8, 1, {"32", "60"}, "0.485", "12.35"),
        ("Anaheim", 26, 21, {"71", "255"}, "0.210", "21.87"),
    ],
)
def test_two_way_scans_match_braess_city(name, essential, harmful, best, saving, worst):
    """The figures are Tensor108's, from github.com/Animesh-108/braess-city."""
    found = nw.scan(real(name), by="two_way", workers=1)
    percents = [100 * (x.change or 0) / found.equilibrium.total_time for x in found]
    assert (found.counts["essential"], sum(x < -0.01 for x in percents)) == (essential, harmful)
    assert {found.harmful[0].start, found.harmful[0].end} == best
    assert (f"{-min(percents):.3f}", f"{max(percents):.2f}") == (saving, worst)
