"""Streamlines against the flows that they stand for, and the areas drawn under them."""

from collections import Counter
from itertools import pairwise

import numpy as np
import pytest

import braess_core as bc
from braess_core.figures._grid.canvas import Canvas
from braess_core.figures._grid.flow import flow_figure
from braess_core.figures._grid.lens import Lens
from braess_core.figures._grid.views import flow_view
from braess_core.grid._studies.capable import capable_starts
from braess_core.grid._studies.streamlines import streamlines

from .test_roads import CASES, LIGHT, layers_of, pieces, solved

CHORDS = {
    "gains levels": ((100, 52, (62, 6), (38, 46)), {"b": 0.04}),
    "loses levels": ((40, 10, (5, 10), (12, 0)), {"q": 1e4}),
    "keeps its level": ((40, 10, (2, 10), (12, 0)), {"q": 1e-4}),
    "gains one level": ((40, 10, (2, 10), (13, 0)), {}),
    "from s": ((30, 30, (0, 0), (10, 4)), {"c": 1}),
    "to t": ((30, 30, (20, 4), (30, 30)), {"c": 1}),
    "from s to t": ((30, 30, (0, 0), (30, 30)), {"c": 3}),
    "takes everybody": ((30, 30, (3, 4), (25, 20)), {"b": 50}),
    "thin": ((300, 3, (46, 0), (44, 3)), {"b": 5.151663}),
}


def route(heights):
    levels = np.flatnonzero(~np.isnan(heights))
    rows = np.floor(heights[levels] + 0.5).astype(int)
    return list(zip((levels - rows).tolist(), rows.tolist(), strict=True))


@pytest.mark.parametrize("count", [10, 200])
@pytest.mark.parametrize("case", CHORDS)
def test_each_road_has_its_share_of_the_lines(case, count):
    chord, coefficients = CHORDS[case]
    r = bc.solve(*chord, **coefficients)
    s, lines = r.scenario, streamlines(r.scenario, r.flows, r.chord_flow, count)
    legs = [route(heights) for heights in lines.heights]
    taken = len(legs) - count
    assert r.chord_flow > 0
    assert abs(taken - count * r.chord_flow / s.q) < 1
    ends = Counter((x[0], x[-1], bool(y)) for x, y in zip(legs, lines.by_chord, strict=True))
    start, end = (0, 0), (s.m, s.n)
    expected = {(start, end, False): count - taken, (start, s.u, True): taken}
    assert ends == Counter(expected | {(s.v, end, True): taken})

    used = Counter(step for leg in legs for step in pairwise(leg))
    counts = np.array([used.pop((tuple(x), tuple(y)), 0) for x, y in r.roads.tolist()])
    assert not used  # every step is along a road
    assert not counts[r.flows == 0].any()
    # The chord cuts the flow into at most three runs of evenly spaced lines.
    assert np.abs(counts - count * r.flows / s.q).max() < 3

    for one, other in pairwise(lines.heights[~lines.by_chord]):
        assert (one <= other).all()


@pytest.mark.parametrize("case", CASES)
def test_the_drawn_lines_follow_the_true_ones_and_take_the_chord_s_colour(case):
    r = solved(case)
    s, canvas = r.scenario, Canvas(r.scenario.m, r.scenario.n, LIGHT)
    figure = flow_figure(canvas, s, flow_view(r, "after"))
    [share] = [text for _, text, _ in figure["layout"]["meta"]["key"] if "streamline" in text]
    count = round(100 / float(share.split()[1].rstrip("%")))
    lines = streamlines(s, r.flows, r.chord_flow, count)
    styles = [(LIGHT.ramp[2], 1), (LIGHT.verdict(r.verdict), 1.8)]
    for (color, width), true in zip(styles, (~lines.by_chord, lines.by_chord), strict=True):
        line = {"color": color, "width": width}
        drawn = [
            x for shape in layers_of(r)["shapes"] if shape["line"] == line for x in pieces(shape)
        ]
        for corners, heights in zip(drawn, lines.heights[true], strict=True):
            levels = np.flatnonzero(~np.isnan(heights))
            stray = np.interp(levels, corners.sum(axis=1).round(), corners[:, 1]) - heights[levels]
            assert np.abs(stray).max() * canvas.pitch * max(canvas.cell) < 0.7  # pixels


@pytest.mark.parametrize("zoom", [(0, 40, 0, 40), (0, 30, 70, 100), (30, 70, 30, 70)])
def test_a_zoom_has_lines_enough_wherever_it_is(zoom):
    r = bc.solve(100, 100, None, None)
    [lines] = layers_of(r, zoom=zoom)["shapes"]
    assert 25 <= len(pieces(lines)) <= 60


def covered(trace, m, n):
    mask = np.zeros((m + 1, n + 1), dtype=int)
    for corners in np.column_stack([trace["x"], trace["y"]]).reshape(-1, 5, 2)[:, :4]:
        (i0, j0), (i1, j1) = (np.ceil(x).astype(int) for x in (corners.min(0), corners.max(0)))
        mask[i0:i1, j0:j1] += 1
    return mask


def lens_figure(m, n, zoom=None):
    r, lens = bc.solve(m, n, None, None), Lens(capable_starts(m, n))
    return flow_figure(Canvas(m, n, LIGHT, zoom), r.scenario, flow_view(r, "after"), lens)


def areas_of(m, n):
    return {x["name"]: covered(x, m, n) for x in lens_figure(m, n)["data"] if "fill" in x}


@pytest.mark.parametrize(("m", "n"), [(300, 2), (300, 3)])
def test_the_lens_tints_just_its_vertices_and_the_rest_are_washed_in_colour(m, n):
    areas, starts = areas_of(m, n), capable_starts(m, n)
    assert np.array_equal(areas["u that can harm"], starts)
    assert np.array_equal(areas["roads"], ~starts)


@pytest.mark.parametrize(("m", "n"), [(100, 52), (30, 30)])
def test_where_most_can_harm_the_lens_hatches_the_others_and_tints_none(m, n):
    areas = areas_of(m, n)
    assert np.array_equal(areas.pop("harmless u"), ~capable_starts(m, n))
    assert areas.pop("roads").all()
    assert not areas


def test_a_view_with_nothing_to_hatch_says_why_and_arrows_keep_their_marks():
    assert "From every vertex in view" in str(lens_figure(100, 52, (40, 80, 0, 30))["layout"])
    assert "u that can harm" in [x["name"] for x in lens_figure(100, 52, (40, 50, 0, 9))["data"]]


def test_backward_roads_and_the_lens_differ_in_colour():
    r = bc.solve(10, 4, (6, 0), (4, 4), b=0.6)
    lens = Lens(capable_starts(10, 4))
    figure = flow_figure(Canvas(10, 4, LIGHT), r.scenario, flow_view(r, "electrical"), lens)
    colors = {text: color for _, text, color in figure["layout"]["meta"]["key"]}
    backward = colors["the current runs against the road"]
    assert backward != colors["a chord from here can slow every trip"]
    assert backward in [x.get("fillcolor") for x in figure["layout"]["shapes"]]


@pytest.mark.parametrize("view", ["after", "before", "change", "electrical"])
def test_the_page_explains_the_grey_line_within_two_lines_of_key(view):
    r = bc.solve(60, 3, (3, 0), (1, 3), b=0.6)
    lens = Lens(capable_starts(60, 3))
    figure = flow_figure(Canvas(60, 3, LIGHT, narrow=True), r.scenario, flow_view(r, view), lens)
    key = figure["layout"]["annotations"][0]["text"]
    assert "crosses empty roads" in key
    assert key.count("<br>") <= 1
