"""Every sentence is read back and held against the numbers, and every piece of advice is taken."""

import re
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

import braess_core as bc
from braess_core._base.numbers import distinct_texts, percent_text
from braess_core.figures._charts.curves import ratio_figure
from braess_core.figures._charts.switching import story
from braess_core.figures._common.style import THEMES
from braess_core.figures._grid.canvas import Canvas
from braess_core.figures._grid.marks import chord_arrow
from braess_core.figures._grid.views import flow_view
from braess_core.grid._model.scenario import LARGEST, Scenario
from braess_core.grid._solver.equilibrium import equilibrium, system_optimum
from braess_core.grid._solver.response import CURVE_AXES, response
from braess_core.grid._studies.capable import capable_counts, fraction_table
from braess_core.grid._studies.curves import ratio_curve
from braess_core.grid._studies.switching import switching
from braess_core.grid.worst import _atlas as atlas
from braess_core.grid.worst._hunt import strong_chords
from braess_core.io._grid.link import State, read_link
from braess_core.io._grid.words import census_text, trip_text
from braess_core.web._pages.explore import words
from braess_core.web._pages.explore.actions import at_its_worst
from braess_core.web._pages.explore.curve import window_text
from braess_core.web._pages.explore.hover import grid_tip
from braess_core.web._pages.explore.presets import PRESETS
from braess_core.web._pages.explore.watch import toll_text
from braess_core.web._pages.learn.steps import STEPS
from tests.support.cases import extreme_scenarios, random_case

LIGHT = THEMES["light"]
OPENING = Scenario(6, 3, (4, 0), (2, 3), b=0.65)
BARREN = [(1, 1), (1, 2), (7, 1), (1, 90), (2, 2), (3, 3), (4, 4), (5, 5), (6, 6)]
NUMBER = r"([−-]?\d+(?:\.\d+)?(?:e[−+-]?\d+)?)"


def read(pattern, text):
    """The numbers at each # of the pattern, with the digits that they were printed with."""
    found = re.search(re.escape(pattern).replace(r"\#", NUMBER), text)
    return found and [Decimal(x.replace("−", "-")) for x in found.groups()]


def says(printed, value, digits=5):
    return float(printed) == approx(value, rel=0.51 * 10.0 ** (1 - digits), abs=1e-320)


def nudged(printed, direction):
    """Just past a printed value: one step in its last digit, of at least five."""
    last = min(printed.as_tuple().exponent, printed.adjusted() - 4)
    return float(printed + direction * Decimal(10) ** last)


def found_paradox(m, n):
    """What Find a paradox loads."""
    return at_its_worst(
        Scenario(m, n, None, None), atlas.look_up(m, n) or strong_chords(m, n, 1)[0]
    )


def atlas_scenarios(every):
    cases = [case for case in atlas.shipped().values() if case.excess]
    chosen = [case for index, case in enumerate(cases) if case.n <= 8 or index % every == 0]
    return [found_paradox(*grid) for w in chosen for grid in {(w.m, w.n), (w.n, w.m)}]


def random_scenarios(count):
    random = np.random.default_rng(12)
    for _ in range(count):
        chord, coefficients = random_case(random, 8)
        yield Scenario(*chord, **coefficients)
        if (w := atlas.look_up(*chord[:2])).u:  # few random chords can harm
            yield Scenario(w.m, w.n, w.u, w.v, **coefficients)


def edge_scenarios():
    """On, and a hair to each side of, every b at which the wording changes."""
    for base in (OPENING, replace(OPENING, a=3, c=0.4, d=1e6), Scenario(80, 2, (40, 0), (39, 2))):
        r = response(base.m, base.n, *base.chord)
        [window] = bc.harmful_window(base.m, base.n, *base.chord, base.a, base.c, base.d)
        corners = (base.a * r.voltage_rise + base.c * r.z + base.d)[[1, -1]] / r.k
        for b in (*window, *corners):
            yield from (replace(base, b=b * (1 + x)) for x in (0, 1e-15, -1e-15, 1e-7, -1e-7))


def tolled_scenarios():
    """Tolls on both sides of −V, where harm ends, and of the toll that empties the chord."""
    for s in [*list(PRESETS.values())[:7], *random_scenarios(25), *extreme_scenarios(14, 25)]:
        r = equilibrium(s)
        tolls = [x * abs(r.V_uv) for x in (0.02, 0.6, 1, 1.2)]
        tolls += [s.empty_saving / 2, s.empty_saving + r.V_uv, 3]
        yield from (replace(s, toll=toll) for toll in tolls if 0 < toll <= LARGEST)


FAMILIES = {
    "tolls": tolled_scenarios,
    "presets": lambda: PRESETS.values(),
    "atlas": lambda: atlas_scenarios(every=25),
    "random": lambda: random_scenarios(150),
    "edges": edge_scenarios,
    "extremes": lambda: extreme_scenarios(seed=13, count=250),
    "no paradox": lambda: [Scenario(m, n, (0, n), (m, 0), b=1) for m, n in BARREN],
}


def check_verdict(r):
    s, text = r.scenario, words.headline(State(r.scenario), r)
    assert text.startswith("Paradox") == (r.excess > 0)
    assert ("toll" in text) == (s.toll > 0)
    assert not (s.toll and "every trip" in text)
    if percent := read("#% slower", text) or read("by #%", text):
        assert ("slower" in text) == (r.excess > 0)
        assert says(percent[0], 100 * abs(r.excess), 3)
        assert percent[0] > 0
        assert (percent[0] == 100) == (r.ratio <= 1e-12)
    else:
        assert r.excess == 0
        assert ("nobody" in text) == (r.chord_flow == 0), s
    before, after = read("# → #", trip_text(r))
    assert np.sign(after - before) == np.sign(r.time_after - r.time_before)


def check_conditions(r, why):
    s = r.scenario
    [voltage], [k] = read("V = #:", why["uphill"][1]), read("k = #,", why["levels"][1])
    assert says(voltage, r.V_uv)
    assert (why["uphill"][0] == "Yes") == (voltage < 0) == ("is above" in why["uphill"][1])
    assert k == sum(s.v) - sum(s.u)
    assert (why["levels"][0] == "Yes") == (k > 0) == ("fewer" in why["levels"][1])
    [margin] = read("toll = #" if s.toll else "d = #", why["used"][1])
    carried, demand = read("z* = # of q = #", why["used"][1])
    assert (why["used"][0] == "Yes") == (margin > 0) == (carried > 0)
    assert says(carried, r.chord_flow)
    assert (carried == demand) == (r.chord_flow == s.q)


def check_harm(r, reason):
    s, z = r.scenario, r.chord_flow
    # From the flows, less the free-flow time that both totals share.
    lost = s.a * (r.flows @ r.flows - r.flows_before @ r.flows_before)
    lost += z * (s.c * z + (s.d - s.b * r.k))
    rounding = 1e-13 * (s.a * s.q**2 * (s.m + s.n) + s.c * z**2)
    [bound] = read("(−V − toll)·z* = #" if s.toll else "−V·z* = #", reason)
    assert says(bound, (-r.V_uv - s.toll) * z)
    if "less than" in reason:
        [rise] = read("rises by #", reason)
        assert 0 < rise < bound
    else:
        rise = bound
    assert float(rise) == approx(lost, rel=1e-4, abs=rounding)
    if "exactly" in reason:
        assert lost == approx((-r.V_uv - s.toll) * z, abs=rounding)
    else:
        assert r.flows.min() == 0
        assert read("z̄ = # on", reason) != [0]


def take_advice(r, reason):
    """Each way out that the text offers, as the scenario that it leads to."""
    s, ways = r.scenario, []
    if b := read("Raise b above #", reason):
        assert s.b < nudged(b[0], 1)
        ways.append(replace(s, b=nudged(b[0], 1)))
    if q := read("lower q below #", reason):
        assert s.q > nudged(q[0], -1)
        ways.append(replace(s, q=nudged(q[0], -1)))
    if b := read("Lower b to just above #", reason):
        assert s.b > nudged(b[0], 1)
        assert r.flows.min() == 0
        ways.append(replace(s, b=nudged(b[0], 1)))
    if "Lower a, q and d" in reason:
        assert (s.d - r.V_uv) / r.k >= LARGEST / 2
        lower = equilibrium(replace(s, a=1, q=1, d=0))
        ways += (
            [lower.scenario]
            if lower.paradox
            else take_advice(lower, words.why(lower)["outcome"][1])
        )
    if "Lower a and q" in reason:
        s = replace(s, a=1, q=1)
    if "Make this chord worst" in reason:
        top = ratio_curve(response(s.m, s.n, *s.chord), Scenario(s.m, s.n, *s.chord), "b").peak
        ways.append(at_its_worst(s, SimpleNamespace(u=s.u, v=s.v, b=top.value)))
    if "Find a paradox" in reason:
        ways.append(found_paradox(s.m, s.n))
    if "another shape" in reason:
        assert bc.prevalence(s.m, s.n).capable == 0
        ways.append(follow_nearby(State(s)).solved)
    return ways


def follow_nearby(state):
    nearby = census_text(state.scenario.m, state.scenario.n)[1]
    return State(found_paradox(*nearby))


def check_why(r):
    why = words.why(r)
    check_conditions(r, why)
    answer, reason = why["outcome"]
    assert (answer == "It harms", answer == "It helps") == (r.excess > 0, r.excess < 0)
    if r.paradox:
        check_harm(r, reason)
        return
    assert ("It could harm" in reason) == (r.V_uv < 0 < r.k)
    assert "not uphill" not in reason or r.V_uv >= 0
    assert "gains no level" not in reason or (r.k <= 0 and r.chord_flow == 0)
    if "rules that out" in reason:
        s = r.scenario
        assert not bc.harmful_window(s.m, s.n, *s.chord, s.a, s.c, s.d, s.q, s.toll)
    ways = take_advice(r, reason)
    assert ways, reason
    assert all(equilibrium(way).paradox for way in ways), reason


def check_curves(r):
    s = r.scenario
    whole = response(s.m, s.n, *s.chord)
    for name in CURVE_AXES:
        curve = ratio_curve(whole, s, name)
        note = ratio_figure(curve, r, LIGHT)["layout"]["annotations"][0]["text"]
        if curve.peak is None:
            assert note == f"no {name} makes this chord harm"
            assert r.excess < 1e-14
            continue
        [height] = read("peak # at", note)
        [place] = read(f"at {name} = #", note) or read(f"at {name} ≈ #", note)
        assert float(height) >= r.excess * 0.995
        if place <= LARGEST:
            there = equilibrium(replace(s, **{name: float(place)}))
            assert float(height) == approx(there.excess, rel=0.05), note
    text = window_text(ratio_curve(whole, s, "b"), whole, s)
    assert not (text.startswith("With this toll") and (r.paradox or not s.toll))
    assert text.startswith("No value") == (not r.V_uv < 0 < r.k)
    if window := read("from # to #", text):
        [worst] = read("worst at b = #,", text)
        assert window[0] <= worst <= window[1] > window[0]


def check_captions(r):
    s = r.scenario
    share, empty = read(
        "carries #% of trips. Empty: #", flow_view(r, "after").caption.replace(",", "")
    )
    assert says(share, 100 * r.chord_flow / s.q, 3)
    assert (share == 100) == (r.chord_flow >= s.q * (1 - 1e-12))
    assert int(empty) <= (r.flows <= 1e-11 * s.q).sum()
    assert ("gain flow" in flow_view(r, "change").caption) == (r.chord_flow > 0)
    if s.toll and s.m * s.n < 30:
        routes = flow_view(r, "routes")
        costs = [route.time + s.toll * route.uses_chord for route in routes.routes]
        assert costs == approx([costs[0]] * len(costs), rel=1e-8)
        assert ("tie for time" in routes.caption) == (r.chord_flow == 0)
    view = flow_view(r, "electrical")
    [given] = read("form's #", view.caption) or read("form gives #", view.caption)
    formula = (r.V_uv + (s.b * r.k - s.d - s.toll)) / (r.R_uv + s.c)
    assert says(given, formula) or abs(float(given) - formula) < 1e-14 * s.q
    assert ("left empty" in view.caption) == (given < 0)
    if "capped" in view.caption:
        assert says(given, s.q) or float(given) > s.q
        assert view.chord_flow == s.q
    else:
        assert says(max(given, 0), view.chord_flow)
    if "is exact" in view.caption:
        assert view.flows == approx(r.flows, abs=1e-9 * s.q)
    else:
        [backward] = read("reverses # road", view.caption.replace(",", ""))
        assert int(backward) == (view.flows < -1e-11 * s.q).sum()


def check_watch(r):
    s = r.scenario
    text = story(switching(response(s.m, s.n, *s.chord), r))
    assert ("toll" in text) == (s.toll > 0)
    assert text.startswith("Nobody") == (r.chord_flow == 0)
    assert text.startswith("Everybody") == (r.chord_flow == s.q)
    if r.chord_flow:
        after, before = read("takes #, against # before", text) or 2 * read("#, as before", text)
        assert says(before, r.time_before)
        assert says(after, r.time_after)
        assert np.sign(after - before) == np.sign(r.time_after - r.time_before)
        assert ("Every trip" in text) == (s.toll == 0)
    advice, least = toll_text(r), system_optimum(s).cost
    [toll] = read("toll of # gives", advice) or [0]
    if "subsidy" in advice:
        assert equilibrium(replace(s, toll=0)).chord_flow < system_optimum(s).chord_flow
    elif toll <= LARGEST:
        cured = equilibrium(replace(s, toll=float(toll)))
        assert cured.cost_after == approx(least, abs=1e-4 * r.cost_before)


def check_everything(scenarios):
    for s in scenarios:
        r = equilibrium(s)
        for check in (check_verdict, check_why, check_curves, check_captions, check_watch):
            try:
                check(r)
            except Exception as error:
                error.add_note(repr(s))
                raise


@pytest.mark.parametrize("family", FAMILIES)
def test_the_words_agree_with_the_numbers(family):
    check_everything(FAMILIES[family]())


@pytest.mark.slow
def test_the_words_agree_with_the_numbers_over_the_atlas():
    check_everything(atlas_scenarios(every=5))


@pytest.mark.parametrize(
    "s", [PRESETS["The smallest grid with a paradox"], found_paradox(4, 3), found_paradox(6, 7)]
)
def test_a_peak_on_the_first_breakpoint_reads_plainly(s):
    r = equilibrium(s)
    assert "less than" not in words.why(r)["outcome"][1]
    curve = ratio_curve(response(s.m, s.n, *s.chord), s, "c")
    assert re.search(
        "at c [=≈] 0$", ratio_figure(curve, r, LIGHT)["layout"]["annotations"][0]["text"]
    )


@pytest.mark.parametrize("grid", BARREN)
def test_a_grid_with_no_paradox_says_why_and_leads_to_one(grid):
    bare = State(Scenario(*grid, None, None, b=0.65))
    built = State(replace(bare.scenario, u=(0, 0), v=grid, c=9, d=9, toll=9))
    assert "none is uphill and gains a level" in census_text(*grid)[0]
    for state in (bare, built, replace(built, on=False)):
        r = equilibrium(state.solved)
        reason = words.why(r)["outcome"][1]
        assert "no chord does both" in reason
        assert not re.search("lens|Find", reason + words.headline(state, r))
        assert equilibrium(follow_nearby(state).solved).paradox


def test_the_nearby_grid_is_one_that_the_server_allows():
    assert census_text(5, 5)[1] == (5, 6)
    assert census_text(5, 5, limit=5)[1] == (4, 5)
    assert census_text(2, 2, limit=2)[1] is None


def test_numbers_that_differ_are_printed_differently():
    assert distinct_texts(0.1234567, 0.1234561, 0.1234567) == ["0.123457", "0.123456", "0.123457"]
    shares = [0, 1e-9, 0.125, 0.99996, 1 - 1e-15]
    assert list(map(percent_text, shares)) == ["0%", "1e−7%", "12.5%", "99.996%", "100%"]
    assert {percent_text(0.1875 + noise) for noise in (-1e-13, 0, 1e-13)} == {"18.8%"}
    assert (percent_text(12), percent_text(1.5, 2)) == ("1,200%", "150%")


def points_of_the_drawn_chord(canvas, s):
    path = chord_arrow(canvas, *s.chord, "red", 0.5)[1]["path"]
    start, bow, end = np.array(re.findall(NUMBER, path), dtype=float).reshape(3, 2)
    return [(1 - t) ** 2 * start + 2 * t * (1 - t) * bow + t**2 * end for t in (0.2, 0.5, 0.8)]


@pytest.mark.parametrize(
    "s", [replace(OPENING, c=0.5, d=0.1), found_paradox(20, 40), Scenario(90, 3, (9, 0), (60, 3))]
)
def test_pointing_at_the_chord_reads_the_chord(s):
    r, state, canvas = equilibrium(s), State(s), Canvas(s.m, s.n, LIGHT)
    for x, y in points_of_the_drawn_chord(canvas, s):
        tip = grid_tip(state, r, canvas, x, y)
        assert tip.startswith(f"Chord {s.u}→{s.v}")
        flow, time = read("flow #, time #", tip)
        assert says(flow, r.chord_flow, 6)
        assert says(time, s.c * r.chord_flow + s.d, 6)
        assert "not built" in grid_tip(replace(state, view="before"), r, canvas, x, y)
        assert "Chord" not in grid_tip(replace(state, pick=(0, 0)), r, canvas, x, y)
    assert grid_tip(state, r, canvas, *s.u).startswith(f"Vertex {s.u}")


def test_pointing_beside_the_chord_reads_the_road():
    r, canvas = equilibrium(OPENING), Canvas(6, 3, LIGHT)
    covered = 0
    for (tail, head), flow in zip(r.roads.tolist(), r.flows, strict=True):
        tip = grid_tip(State(OPENING), r, canvas, *np.add(tail, head) / 2)
        if tip.startswith("Chord"):
            covered += 1
        else:
            assert tip.startswith(f"Road {tuple(tail)}→{tuple(head)}")
            assert says(read("flow #,", tip)[0], flow, 6)
    assert covered <= 2


def tour(name, value, on=True):
    """A step of Learn: its figure, its sentence, and where its link leads."""
    services = SimpleNamespace(solve=equilibrium, cache=SimpleNamespace(fetch=lambda _, f: f()))
    looks = SimpleNamespace(colors=LIGHT, narrow=False)
    figure, sentence, link = STEPS[name].draw(services, value, on, looks)
    return figure, sentence, read_link(link.partition("?")[2], 300)


def stops(name):
    knob = STEPS[name].knob
    return np.arange(knob.low, knob.high + knob.step / 2, knob.step).round(2).tolist()


def labels(figure):
    return " ".join(note["text"] for note in figure["layout"]["annotations"])


def test_learn_prints_the_four_node_network_exactly():
    verdicts = set()
    for q in stops("classic"):
        figure, sentence, _ = tour("classic", q)
        demand = Decimal(str(q))
        before, after = read("# → #", sentence)
        assert (before, after) == (demand / 2 + 1, min(2 * demand, max(2, demand / 2 + 1)))
        assert ("paradox" in sentence, "helps" in sentence) == (after > before, after < before)
        assert read("flow #<br>time x = #", labels(figure)) == [max(min(demand, 1), demand / 2)] * 2
        verdicts.add(np.sign(after - before))
    assert verdicts == {-1, 0, 1}


def test_learn_never_calls_a_closed_road_open():
    figure, sentence, _ = tour("classic", 1, on=False)
    for text in (sentence, labels(figure), figure["layout"]["meta"]["alt"]):
        assert "closed" in text
        assert "open" not in text


def test_learn_s_chord_is_ignored_then_harms_then_helps():
    sentences = [tour("equilibrium", b)[1] for b in stops("equilibrium")[::10]]
    stages = [re.search("nobody|slower|cuts", sentence)[0] for sentence in sentences]
    assert [x for before, x in pairwise([None, *stages]) if x != before] == [
        "nobody",
        "slower",
        "cuts",
    ]


def test_learn_says_when_it_clips_the_closed_form():
    low, *_, high = stops("formula")
    assert "left empty. That is exact" in tour("formula", low)[1]
    assert "1.0084, capped at q" in tour("formula", high)[1]
    assert re.match("The closed form's .* on the chord is exact", tour("formula", 0.17)[1])


def test_learn_s_peak_jumps_about_and_then_creeps_up():
    assert "jumps about on small grids, and then creeps up towards 4%" in STEPS["rare"].prompt
    table = fraction_table([capable_counts(n) for n in range(1, 41)])
    peaks = np.array([table[:n, n - 1].max() for n in range(3, 41)])
    assert (np.diff(peaks[:8]) < 0).any()
    assert (np.diff(peaks[8:]) > 0).all()
    assert 0.038 < peaks[-1] < 0.04


@pytest.mark.parametrize("long", [3, 5, 7, 12, 40])
def test_learn_s_best_shape_is_the_best_and_opens_on_a_paradox(long):
    figure, sentence, state = tour("rare", long)
    _, short = map(int, read("#×#", sentence))
    assert short == 1 + np.argmax([bc.prevalence(m, long).fraction for m in range(1, long + 1)])
    assert f"on {long}×{short}" in figure["layout"]["meta"]["alt"]
    assert (state.scenario.m, state.scenario.n) == (long, short)
    assert equilibrium(state.solved).paradox


def test_learn_s_worst_cases_are_where_its_links_lead():
    assert max(case.excess for case in atlas.shipped().values()) < 0.01
    for n in stops("bad"):
        _, sentence, state = tour("bad", n)
        [worst] = read("worst is #", sentence) or [1]
        assert float(worst) == approx(equilibrium(state.solved).ratio, abs=6e-8)
        assert ("no chord harms" in sentence) == (n in (1, 6))
