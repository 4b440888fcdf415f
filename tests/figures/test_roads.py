"""Pictures against flows: what carries traffic never looks empty, and what is empty does."""

import base64
import io
import re

import numpy as np
import pytest
from PIL import Image

import braess_core as bc
from braess_core.figures._common.style import THEMES
from braess_core.figures._grid.canvas import Canvas, rgba
from braess_core.figures._grid.flow import flow_layers
from braess_core.figures._grid.marks import end_badges
from braess_core.figures._grid.views import flow_view

LIGHT = THEMES["light"]
GREY = "rgba({},{},{},".format(*rgba(LIGHT.muted))
CASES = {
    "300×3": (300, 3, (46, 0), (44, 3), 5.151663),
    "200×3": (200, 3, (3, 0), (1, 3), 0.6),
    "3×200": (3, 200, (0, 3), (3, 1), 0.6),
    "150×10": (150, 10, (10, 1), (5, 9), 0.3),
    "60×3": (60, 3, (3, 0), (1, 3), 0.6),
    "60×3, in the middle": (60, 3, (30, 0), (28, 3), 0.9),
    "100×2": (100, 2, (51, 0), (50, 2), 0.65),
    "a dead block": (140, 90, (20, 80), (110, 20), 0.05),
    "a mesh with a dead block": (40, 30, (5, 25), (30, 8), 0.3),
}


def solved(case):
    *chord, b = CASES[case]
    return bc.solve(*chord, b=b)


def layers_of(r, view="after", zoom=None):
    s = r.scenario
    return flow_layers(Canvas(s.m, s.n, LIGHT, zoom), s, flow_view(r, view))


def pieces(shape):
    """The corners of each unbroken part of a path."""
    parts = shape["path"].split("M")[1:]
    return [np.array(re.findall(r"-?[\d.]+", x), dtype=float).reshape(-1, 2) for x in parts]


def grey_at(layers, places):
    """Whether the picture shows the colour of an empty road at each [x, y]."""
    if "images" not in layers:
        grey = np.zeros(len(places), dtype=bool)
        for shape in (x for x in layers["shapes"] if x.get("fillcolor", "").startswith(GREY)):
            for corners in pieces(shape):
                grey |= ((corners.min(0) <= places) & (places <= corners.max(0))).all(axis=1)
        return grey
    [image] = layers["images"]
    png = base64.b64decode(image["source"].partition(",")[2])
    pixels = np.array(Image.open(io.BytesIO(png)).convert("RGBA"))
    columns = (places[:, 0] - image["x"]) / image["sizex"] * pixels.shape[1]
    rows = (image["y"] - places[:, 1]) / image["sizey"] * pixels.shape[0]
    seen = pixels[rows.astype(int), columns.astype(int), :3]
    return (seen == list(rgba(LIGHT.muted)[:3])).all(axis=1)


def looks_empty(layers, roads):
    """Grey on both sides of its middle, or with a wall drawn across it."""
    middles, nudge = roads.mean(axis=1), 0.1 * (roads[:, 1] - roads[:, 0])
    empty = grey_at(layers, middles - nudge) & grey_at(layers, middles + nudge)
    for shape in layers["shapes"]:
        if shape["line"] == {"color": LIGHT.muted, "width": 2}:
            for low, high in pieces(shape):
                empty |= ((low <= middles) & (middles <= high)).all(axis=1)
    return empty


def time_lost(r):
    """For each road, how much later it reaches its head than the fastest way by road does."""
    s = r.scenario
    roads = [(tuple(tail), tuple(head)) for tail, head in r.roads.tolist()]
    fastest = {(0, 0): 0.0}
    links = sorted(zip(roads, r.flows + s.b, strict=True), key=lambda link: sum(link[0][0]))
    for (tail, head), time in links:
        if tail == s.v:
            fastest[tail] = min(fastest[tail], fastest[s.u])  # the chord is free
        fastest[head] = min(fastest.get(head, np.inf), fastest[tail] + time)
    return np.array([fastest[tail] - fastest[head] for tail, head in roads]) + r.flows + s.b


@pytest.mark.parametrize("view", ["after", "change"])  # streamlines, and a raster
@pytest.mark.parametrize("case", CASES)
def test_a_road_looks_empty_just_when_it_is(case, view):
    r = solved(case)
    layers, roads = layers_of(r, view), r.roads
    empty = looks_empty(layers, roads)
    assert not empty[r.flows > 0].any()
    assert not grey_at(layers, roads[r.flows > 0].reshape(-1, 2)).any()

    # A flow of 0 may be one that is too faint to measure. Such a road is on a fastest route.
    passed = {tuple(x) for x in roads[r.flows > 0].reshape(-1, 2).tolist()}
    linked = np.array([{tuple(tail), tuple(head)} <= passed for tail, head in roads.tolist()])
    shunned = ~linked | (time_lost(r) > 1e-9)
    assert shunned.any()
    assert np.array_equal(empty, shunned)
    assert f"Empty: {shunned.sum():,} roads" in flow_view(r, "after").caption


@pytest.mark.parametrize("case", CASES)
def test_no_road_looks_empty_without_the_chord(case):
    r = solved(case)
    assert not looks_empty(layers_of(r, "before"), r.roads).any()


@pytest.mark.parametrize("zoom", [(30, 250, 0, 3), (20, 120, 1, 3)])
def test_a_zoom_shows_the_same_roads_empty(zoom):
    r = solved("300×3")
    roads = r.roads
    inside = roads[((roads >= zoom[::2]) & (roads <= zoom[1::2])).all(axis=(1, 2))]
    whole = looks_empty(layers_of(r), inside)
    assert np.array_equal(looks_empty(layers_of(r, zoom=zoom), inside), whole)


@pytest.mark.parametrize("case", ["300×3", "150×10", "100×2"])
def test_a_thin_grid_full_of_traffic_is_mostly_in_colour(case):
    r = solved(case)
    places = np.random.default_rng(0).uniform(0, (r.scenario.m, r.scenario.n), (2000, 2))
    assert grey_at(layers_of(r), places).mean() < 1 / 3


def test_a_road_that_has_only_just_emptied_counts_as_empty():
    r = bc.solve(3, 2, (2, 0), (1, 2), b=11 / 29)
    assert r.chord_flow == pytest.approx(r.z_bar)
    assert "Empty: 2 roads" in flow_view(r, "after").caption


@pytest.mark.parametrize("case", ["200×3", "3×200", "60×3"])
def test_on_a_phone_a_thin_grid_has_room_and_each_end_is_named_on_its_own_side(case):
    m, n, u, v, _ = CASES[case]
    canvas = Canvas(m, n, LIGHT, narrow=True)
    assert min(canvas.extent) * canvas.pitch > 100
    trace = end_badges(canvas, {"u": u, "v": v}, 18)
    across = trace["y" if m > n else "x"]
    assert across[trace["text"].index("u")] < 1.5 < across[trace["text"].index("v")]
