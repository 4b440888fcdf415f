"""Figures for downloads, as the server draws them."""

import re

import numpy as np
import pytest

import braess_core as bc
from braess_core.figures._grid.views import VIEWS


def file_of(client, link, card="grid", **more):
    reply = client.lane("file", link=link, card=card, **more)
    return reply["figures"]["file"], reply["data"]


def key_of(figure):
    return " | ".join(text for _, text, _ in figure["layout"]["meta"]["key"])


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize("size", ["m=6&n=3", "m=60&n=30"])
def test_a_view_has_its_words_and_ignores_the_window(client, size, view):
    link = f"{size}&view={view}"
    figure, words = file_of(client, link)
    assert file_of(client, link, narrow=True) == (figure, words)
    assert words["title"]
    assert "u = (4, 0), v = (2, 3), a = 1, b = 0.65" in words["about"][1].replace("\xa0", " ")
    assert re.search(r"Braess Ratio.*\d\.\d{7}", words["about"][2])
    for part in ("empty road", "s, t:", "u, v:", "chord, with"):
        assert part in key_of(figure)


def test_the_marks_of_the_curves_have_a_key(client):
    ratio = key_of(file_of(client, "", "curve")[0])
    assert "this scenario: b = 0.65" in ratio
    assert "b at which the chord harms" in ratio
    assert not re.search(r"\bnow\b", str(file_of(client, "", "bound")))


def test_road_values_are_the_flows_of_their_roads(client):
    r = bc.solve(6, 3, (4, 0), (2, 3), b=0.65)
    traces = [x for x in file_of(client, "", values=True)[0]["data"] if x["name"] == "road values"]
    shown = [label for x in traces for label in zip(x["x"], x["y"], x["text"], strict=True)]
    assert len(shown) == np.count_nonzero(r.flows)
    middles = r.roads.mean(axis=1)
    for x, y, text in shown:
        nearest = np.hypot(*(middles - (x, y)).T).argmin()
        assert float(text) == pytest.approx(r.flows[nearest], rel=0.005)


def test_road_values_are_refused_where_they_would_not_fit(client):
    refusal = client.send("file", link="m=40&n=30", card="grid", values=True)
    assert "14" in refusal.json["refused"]["message"]
