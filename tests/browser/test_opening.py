"""Files and pastes on their way into the Network page, and hands in a hurry."""

import io
import re
import subprocess
import sys

import pytest
from playwright.sync_api import expect

import braess_core as bc
from braess_core import network as nw
from tests.support.cases import ROOT
from tests.support.network_page import cell, drop, expect_total, paste, saved, upload
from tests.support.page import enter, press

TEXTBOOK = nw.examples.textbook()
ROADS = "from,to,a,b\n1,2,1,0\n2,3,1,1\n1,3,0,20\n"
TRIPS = "from,to,trips\n1,3,4\n"
PLACES = "id,x,y\n1,0,0\n2,500,500\n3,1000,0\n"
OTHER_ROADS = "from,to,a,b\n3,1,2,0\n2,1,1,7\n3,2,5,5\n"
OTHER_TRIPS = "from,to,trips\n3,1,9\n"


def read(*texts):
    return bc.read_network(*map(io.StringIO, texts))


def downloaded(page):
    page.evaluate("document.querySelector('#take-away').open = true")
    return bc.read_network(saved(page, "Network (JSON)").path())


def test_files_never_join_a_network_unseen(visit):
    page = visit("/network")
    tray = expect(page.locator("#tray"))
    upload(page, {"one_trips.csv": TRIPS, "one_roads.csv": ROADS, "one_places.csv": PLACES})
    expect_total(page, one := read(ROADS, TRIPS, PLACES))

    # Another city's trips fit this one's places, and still wait for a word from the user.
    drop(page, {"two_trips.csv": OTHER_TRIPS})
    tray.to_contain_text("Do they belong to “one”?")
    drop(page, {"two_roads.csv": OTHER_ROADS})
    tray.to_contain_text("A new network: two")
    tray.to_contain_text("9 trips between 1 pair")
    expect_total(page, one)
    press(page, "Open")
    expect_total(page, read(OTHER_ROADS, OTHER_TRIPS))
    press(page, "Undo")
    expect_total(page, one)

    # A slip in the trips is named once their roads come, and the mended file takes their place.
    drop(page, {"trips.csv": "from,to,trips\nMill,Brige,5\n"})
    tray.to_contain_text("do not fit “one”")
    drop(page, {"roads.csv": "from,to,a,b\nMill,Bridge,1,0\n"})
    tray.to_contain_text(re.compile("trips.csv, line 2.*Brige"))
    drop(page, {"trips.csv": "from,to,trips\nMill,Bridge,5\n"})
    tray.to_contain_text("5 trips between 1 pair")
    press(page, "Cancel")

    # What was cancelled is gone, and corrected roads keep the trips and the positions.
    drop(page, {"mended.csv": (mended := ROADS.replace("0,20", "0,2"))})
    expect(page.locator("#tray-files li")).to_have_count(1)
    press(page, "Keep its trips and positions")
    expect_total(page, expected := read(mended, TRIPS, PLACES))
    assert downloaded(page) == expected


@pytest.mark.slow
def test_an_unknown_table_offers_its_columns(visit):
    page = visit("/network")
    table = "Jahr;Nach;Von;Ton\n2020;3;1;4,5\n2020;2;1;1\n"
    upload(page, {"roads.csv": ROADS, "a=b, c.csv": table})
    expect(page.locator(".matcher tbody")).to_contain_text("4,5")
    for column, role in (("Von", "from"), ("Nach", "to"), ("Jahr", "trips")):
        page.get_by_label(f"{column} holds").select_option(role)
    expect(page.locator("#tray")).to_contain_text("4,040 trips")
    page.get_by_label("Ton holds").select_option("trips")
    expect(page.locator("#tray")).to_contain_text("Ton as trips")
    page.click("#tray-options > summary")
    page.fill("#tray [name=time_unit]", "minutes")
    page.keyboard.press("Enter")
    expect(page.locator("#tray")).to_contain_text("Times are in minutes")
    press(page, "Open")
    expect_total(page, read(ROADS, "from,to,trips\n1,3,4.5\n1,2,1\n"))


@pytest.mark.slow
def test_an_extract_gets_trips_whose_assumptions_can_be_changed(visit):
    path = nw.examples.WENDLEFORD_OSM
    page = visit("/network")
    page.set_input_files("#network-upload input", path)
    expect(page.locator("#estimated")).to_contain_text("Estimated trips", timeout=120_000)
    page.click("#estimated")
    expect(page.locator("#assumptions")).to_contain_text("seed 0")
    page.get_by_label("Number", exact=True).fill("2,000")
    page.get_by_label("Seed of the draw").fill("3")
    page.keyboard.press("Enter")
    expect(page.locator("#estimate")).to_have_count(0, timeout=120_000)
    with pytest.warns(bc.ReadWarning):
        streets = bc.read_network(path)
    assert downloaded(page).trips == pytest.approx(
        dict(nw.estimate_trips(streets, total=2000, seed=3).trips)
    )

    page.reload()
    page.click("#estimated")
    page.get_by_label("Main roads only").check()
    page.get_by_text("Defaults by class").click()
    page.get_by_label("Vehicles an hour in a lane, primary", exact=True).fill("many")
    press(page, "Estimate again")
    expect(page.locator("#estimate .error")).to_contain_text("primary must be a number")
    page.get_by_label("Vehicles an hour in a lane, primary", exact=True).fill("1234")
    press(page, "Estimate again")
    expect(page.locator("#estimate")).to_have_count(0, timeout=120_000)
    town = downloaded(page)
    assert town.total_trips == pytest.approx(2000)
    assert "residential" not in town.roads.column("road_class")
    assert {x.capacity % 1234 for x in town.roads if x.road_class == "primary"} == {0}


def test_pastes_double_clicks_and_undo_in_a_box(visit, tmp_path):
    page = visit("/network")
    expect_total(page, TEXTBOOK)
    page.locator("#input-road-b").select_text()
    page.keyboard.type("7\n")
    expect_total(page, TEXTBOOK.with_changed(4, b=7))
    page.keyboard.press("Control+Z")
    expect(page.locator("#input-road-b")).to_have_value("0")
    expect_total(page, TEXTBOOK)
    page.keyboard.type("99")
    page.keyboard.press("Control+Z")  # this one belongs to the text
    expect(page.locator("#input-road-b")).to_have_value("0")
    page.dblclick("#close-road")
    expect_total(page, TEXTBOOK.with_closed(4))
    press(page, "Undo")

    press(page, "Tables")
    paste(page, "a, row 1", "1\tsoon\n")
    expect(page.locator("#table-error")).to_contain_text("soon")
    enter(page, "road-a", long := "0.00012345678901234567")
    expect(page.locator("#table-error")).to_be_empty()
    for box in (page.locator("#input-road-a"), cell(page, "a, row 5")):
        expect(box).to_have_value(long)
        assert box.evaluate("box => box.scrollWidth <= box.clientWidth")
    press(page, "Undo")

    rows = "S,A,10,0\nA,T,1,50\nS,B,1,50\nB,T,10,0\nA,B,1,10\n"
    paste(page, "from, row 1", rows)
    expect(page.locator("#notice")).to_contain_text("2 places with no roads now")
    with pytest.warns(bc.ReadWarning, match="no trips"):
        network = downloaded(page)
    assert (network.name, network.time_unit, dict(network.trips)) == ("", "", {})
    assert [(x.start, x.end, x.a, x.b, x.name) for x in network.roads] == [
        (start, end, float(a), float(b), "")
        for start, end, a, b in (row.split(",") for row in rows.split())
    ]
    assert {place.id for place in network.places} == set("SABT")
    page.get_by_role("button", name="Delete row 1", exact=True).dblclick()
    expect(page.locator("#table-range")).to_have_text("1 to 4 of 4")

    # The copied Python comes with its own file, since the last download is stale now.
    file = saved(page, "Copy the Python")
    file.save_as(tmp_path / file.suggested_filename)
    code = page.evaluate("navigator.clipboard.readText()").partition("best =")[0]
    code = f"import sys; sys.path.insert(0, {str(ROOT)!r})\n{code}print(len(net.roads))"
    run = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True)
    assert run.stdout.split() == [b"4"]
