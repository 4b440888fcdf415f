"""The Network page's map, and the page's layout on small screens."""

import json
import subprocess
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

import braess_core as bc
from braess_core import network as nw
from braess_core.io._network.json import network_json
from tests.support.network_page import (
    between,
    color_at,
    drawn,
    expect_total,
    labels,
    on_screen,
    spot,
    upload,
)
from tests.support.page import PHONE, press, touch
from tests.support.servers import wait_until
from tests.support.text import expect_legible

TOWN = "/network?example=wendleford&road=0"


def saved(page, button):
    with page.expect_download() as download:
        press(page, button)
    return download.value.path()


def svg_texts(page):
    root = ElementTree.parse(saved(page, "Download Network as SVG")).getroot()
    return [x.text or "" for x in root.iter("{http://www.w3.org/2000/svg}text")]


def test_a_town_is_searched_moved_built_on_and_saved(visit):
    town = nw.examples.wendleford()
    page = visit(TOWN, (1366, 657))
    expect_total(page, town)
    assert {"Estimated trips", town.credit, "1 km", "Westbury Road"} <= set(labels(page))
    pond = json.dumps(next(x.shape for x in town.backdrop if x.name == "Castle Pond"))
    middle = f"[0, 1].map(i => {pond}.reduce((sum, at, _, all) => sum + at[i] / all.length, 0))"
    assert color_at(page, *on_screen(page, f"scene.lens.toPixels({middle})")) == "#d3eaee"

    page.locator("#street-name").press_sequentially("kiln")
    expect(page.locator("#street-matches")).to_contain_text("Kiln Way")
    page.keyboard.press("Enter")
    assert "Kiln Way" in labels(page)
    kiln = [i for i, road in enumerate(town.roads) if road.name == "Kiln Way"]
    assert drawn(page, "scene.marked") == kiln
    assert drawn(page, "scene.lens.look[2]") > 1.2

    # A drag from a junction moves the view with the hand, and leaves the junction where it is.
    junction = town.roads[kiln[0]].start
    x, y = spot(page, junction)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x - 60, y + 25, steps=5)
    page.mouse.up()
    assert spot(page, junction) == pytest.approx((x - 60, y + 25), abs=1)
    expect(page.locator("[data-action=undo]")).to_have_attribute("data-empty", "")
    page.mouse.wheel(0, -100)
    page.wait_for_timeout(100)
    assert spot(page, junction) == pytest.approx((x - 60, y + 25), abs=2)
    page.keyboard.press("ArrowLeft")
    assert spot(page, junction) == pytest.approx((x + 30, y + 25), abs=2)

    # The file has a key, and ends where the screen does: its names are of streets in view.
    texts = set(svg_texts(page))
    assert {"Kiln Way", "Estimated trips", town.credit, "Water", "Railway", "Highlighted"} <= texts
    in_view = drawn(page, "scene.drawing.inView.map(i => scene.plan.roads[i].name)")
    assert texts & {road.name for road in town.roads if road.name} <= set(in_view)

    page.locator("#network-plot").press("0")
    ends = [
        next(x.start for x in town.roads if x.name == name) for name in ("Elm Road", "Kiln Way")
    ]
    page.click("[data-edit='tool=road']")
    for end in ends:
        page.mouse.click(*spot(page, end))
    expect(page.locator("#notice")).to_contain_text("at 40 km/h")
    page.select_option("#road-class", "primary")
    page.click("#take-away > summary")
    built = bc.read_network(saved(page, "Network (JSON)"))
    road = built.roads[-1]
    assert (road.start, road.end, road.road_class, road.capacity) == (*ends, "primary", 1500)
    assert road.length > 1
    assert road.b == pytest.approx(road.length, rel=1e-3)  # a minute a kilometre
    expect_total(page, built)


def test_two_roads_are_selected_by_keys_or_from_a_list(visit):
    page = visit("/network?example=textbook&road=0", (1366, 657))
    expect(page.locator("#seen-rows button")).to_have_count(5)
    expect(page.locator("#street-search")).to_be_hidden()
    page.locator("#network-plot").press("n")
    expect(page.locator("#announce")).to_contain_text("Start → A: 4,000 trips")
    for key in ("Enter", "n", "Shift+Enter"):
        page.keyboard.press(key)
    expect(page.locator("#road-title")).to_have_text("2 roads")
    page.locator("#scan-rows button").click(modifiers=["Shift"])
    expect(page.locator("#road-title")).to_have_text("3 roads")
    page.locator("#scan-rows button").press("Enter")
    expect(page.locator("#road-title")).to_contain_text("Shortcut")

    page.click("#road-more > summary")
    for name in ("#input-road-power", "#zooms", "#below", "#gains-rows tr"):
        expect(page.locator(name)).to_be_in_viewport(ratio=1)
    expect_legible(page)
    texts = " ".join(svg_texts(page)).replace("\xa0", " ")
    for part in ("Harmful, by rank", "1 of 5 roads does harm", "1. Shortcut (A → B)"):
        assert part in texts


@pytest.mark.slow
def test_a_scan_leaves_both_lists_readable_and_prints(visit, program, tmp_path):
    page = visit("/network?example=river_town", (1280, 800), color_scheme="dark")
    press(page, "Find harmful roads")
    expect(page.locator("#scan-note")).to_contain_text("save time", timeout=120_000)
    for row in (page.locator("#scan-rows tr").nth(5), page.locator("#gains-rows tr").nth(2)):
        expect(row).to_be_in_viewport(ratio=0.9)
    page.pdf(path=(pdf := tmp_path / "page.pdf"), format="A4")
    command = [program("pdftotext"), pdf, "-"]
    words = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
    assert "South Bridge" in words
    expect(page.locator("#network-figure svg")).to_have_count(0)


@pytest.mark.slow
def test_a_phone_shows_close_with_its_verdict_and_selects_two_roads(visit):
    page = visit("/network", **PHONE | {"size": (390, 664)})
    page.tap("#select-more")
    page.evaluate("scrollTo(0, 0)")
    page.touchscreen.tap(*between(page, "Start", "A"))
    expect(page.locator("#road-title")).to_have_text("2 roads")
    page.tap("#close-road")
    expect(page.locator("#verdict")).to_contain_text("closed")
    for name in ("#verdict", "#close-road"):
        expect(page.locator(name)).to_be_in_viewport(ratio=1)

    page.tap("#zooms [data-action=zoom-in]")
    x, y = spot(page, "B")
    top = page.evaluate("scrollY")
    touch(page, (x + 100, y - 40, x + 60, y - 90))
    assert spot(page, "B") == pytest.approx((x - 40, y - 50), abs=2)
    assert page.evaluate("scrollY") == top


@pytest.mark.slow
def test_a_crowded_picture_slides_under_the_hand_and_is_painted_at_rest(visit):
    page = visit("/network")
    city = nw.generators.lattice(24, 4, 0.05)
    upload(page, {"city.json": network_json(city)})
    expect_total(page, city)
    place = city.places[0].id
    x, y = spot(page, place)
    canvas = page.locator("#network-figure canvas").first
    canvas.evaluate(
        """canvas => new MutationObserver(() => (window.slid ||= canvas.style.transform))
          .observe(canvas, {attributeFilter: ["style"]})"""
    )
    page.mouse.move(x - 40, y - 40)
    page.mouse.down()
    page.mouse.move(x + 40, y - 40, steps=8)
    page.mouse.up()
    assert spot(page, place) == pytest.approx((x + 80, y), abs=1)
    assert "translate" in page.evaluate("window.slid")
    wait_until(lambda: not canvas.evaluate("canvas => canvas.style.transform"))


def test_a_road_drawn_from_street_to_street_joins_their_junctions(visit):
    town = nw.examples.wendleford()
    page = visit(TOWN)
    expect_total(page, town)
    page.click("[data-edit='tool=road']")
    streets = [
        max((x for x in town.roads if x.name == name), key=lambda road: road.length)
        for name in ("Meadow Way", "Northern Way")
    ]
    for street in streets:
        middle = json.dumps(street.shape[len(street.shape) // 2])
        page.mouse.click(*on_screen(page, f"scene.lens.toPixels({middle})"))
    page.click("#take-away > summary")
    built = bc.read_network(saved(page, "Network (JSON)"))
    assert built.places == town.places
    for end, street in zip((built.roads[-1].start, built.roads[-1].end), streets, strict=True):
        assert end in (street.start, street.end)
