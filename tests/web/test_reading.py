"""What the Explore page makes of links and typed text that are partly wrong."""

import pytest

from braess_core import SolverError
from braess_core.grid._studies.capable import capable_rows
from braess_core.grid._studies.limit import estimate_limit
from braess_core.web import _services
from braess_core.web._pages.prevalence import MapRequest, _figures


def frame(client, **step):
    return client.lane("frame", **step)["data"]


@pytest.mark.parametrize(
    ("link", "kept", "bad"),
    [
        ("m=1O&n=20&u=0,12&v=10,7", {"m": "1O", "u": "0,12", "v": "10,7"}, "m"),
        ("m=1O&n=20&u=0,12&v=3,7", {"m": "1O", "u": "0,12", "v": "3,7"}, "m"),
        ("m=10&n=20&u=0,12&v=10", {"u": "0,12", "v": "10"}, "v"),
        ("m=10&n=20&u=0,12&v=11,7", {"u": "0,12", "v": "11,7"}, "v"),
        ("n=x", {"n": "x"}, "n"),
    ],
)
def test_no_chord_is_guessed_for_an_unread_link(client, link, kept, bad):
    data = frame(client, load=link)
    assert (data["fields"]["u"], data["kept"]) == ("", kept)
    assert list(data["errors"]) == list(data["notes"]) == [bad]


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ("u=1,1", "gives u but no v, so v is the default, 2,3."),
        ("v=5,3", "gives v but no u, so u is the default, 4,0."),
        ("m=1&u=0,0", "so v is the default, 2,3. Part of this link could not be read"),
        ("b=0.3.", "uses b = 0.65 instead"),
        ("view=sideways", "uses view = after instead"),
        ("zoom=0,9,0,9", "left out"),
        ("pin=6_3", "left out"),
    ],
)
def test_whatever_came_from_the_defaults_is_named(client, link, words):
    assert words in " ".join(frame(client, load=link)["notes"].values())


def test_a_good_link_has_no_note(client):
    assert not any(frame(client, load=x)["notes"] for x in ("", "m=9&utm=x", "u=&v=", "b=1"))


def test_vertices_wait_for_a_size_that_is_still_wrong(client):
    texts = {"m": "1OO", "u": "0,2", "v": "3,1"}
    data = frame(client, link="u=&v=", edits=texts)
    assert (data["fields"]["u"], data["kept"]) == ("", texts)


def test_the_pin_outlasts_a_preset_and_a_typed_chord_comes_into_view(client):
    pinned = frame(client, link="m=30&n=30&b=2&zoom=0,5,0,5", action="pin")["link"]
    assert frame(client, link=pinned, load="")["fields"]["pin"] == "30_30_4,0_2,3_1_2_0_0_1"
    assert frame(client, link=pinned, edits={"u": "1,1", "v": "3,4"})["fields"]["zoom"]
    assert not frame(client, link=pinned, edits={"u": "1,1", "v": "9,4"})["fields"]["zoom"]


def test_a_scenario_that_the_solver_refuses_keeps_its_chord_in_the_boxes(client, monkeypatch):
    solve = _services.equilibrium

    def refuse_chords(s):
        if s.chord:
            raise SolverError("The flow failed its certificate.")
        return solve(s)

    monkeypatch.setattr(_services, "equilibrium", refuse_chords)
    data = frame(client, load="m=7&b=0.3")
    assert (data["fields"]["m"], data["kept"]) == ("7", {"u": "4,0", "v": "2,3"})
    assert "certificate" in data["notes"]["v"]


def test_only_the_papers_range_is_called_the_papers():
    update = _figures(capable_rows(1, 12), estimate_limit(), MapRequest(top="200"))
    note = update.props["appendix-note.children"]
    assert "stops at 100" in note
    assert "This is the table" not in note


@pytest.mark.parametrize("side", [15, 26, 27])
def test_a_zoom_offers_road_values_and_the_way_back(client, side):
    whole = client.lane("frame", load=f"m={side}&n=15")
    assert whole["attributes"]["with-values"] == {"hidden": ""}
    known = {key: whole["data"][key] for key in ("link", "shown")}
    zoomed = client.lane("frame", **known, edits={"zoom": "0,14,0,9"})
    assert zoomed["attributes"]["with-values"] == {"hidden": None}
    assert "Double-click to see the whole grid" in zoomed["texts"]["prompt"]
    file = client.lane("file", link=zoomed["data"]["link"], card="grid", values=True)
    assert file["figures"]["file"]["layout"]["meta"]["name"].endswith("-values")
