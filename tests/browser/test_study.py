"""A town's way through the Network page: the study, a plan, the searches and the files."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from braess_core import network as nw
from braess_core._base.numbers import amount_text
from braess_core.cli._main import main
from braess_core.io._network.json import network_json
from tests.support.network_page import drawn, expect_total, saved, spot, upload
from tests.support.osm import extract
from tests.support.page import PHONE, enter, press

TEXTBOOK = nw.examples.textbook()
LONG_MS = 120_000


def study(page):
    page.dblclick("#find")
    expect(page.locator("#scan-note")).to_contain_text("robust", timeout=LONG_MS)


def expect_commands_files(page, source, folder):
    assert main(["network", "study", str(source), "--out", str(folder), "--workers", "1"]) == 0
    for name in ("report.html", "streets.csv", "streets.geojson"):
        with page.expect_download(timeout=LONG_MS) as download:
            page.click(f"#scan-files [data-name='{name}']")
        assert download.value.path().read_bytes() == (folder / name).read_bytes(), name


def test_the_textbook_stays_plain_until_it_is_studied(visit):
    page = visit("/network")
    expect(page.locator("#scan-rows")).to_contain_text("18.8%")
    for name in ("scan-tabs", "scan-by", "scan-files", "gains-files", "plan", "weights"):
        expect(page.locator(f"#{name}")).to_be_hidden()
    press(page, "Find harmful roads")
    expect(page.locator("#scan-rows")).to_contain_text(re.compile("robust.*16 of 16 tests"))
    assert "One closure is robust" in saved(page, "Report").path().read_text(encoding="utf-8")
    press(page, "Best set")
    press(page, "Search")
    expect(page.locator("#set-note")).to_contain_text("No set does better", timeout=LONG_MS)
    press(page, "Close them all")
    expect(page.locator("#plan")).to_contain_text("1 road closed. Your plan saves 60,000 minutes")


def test_a_drawn_road_is_built_in_the_networks_own_unit(visit):
    page = visit("/network")
    upload(page, {"slow.json": network_json(TEXTBOOK.without_roads(4).replace(time_unit="hrs"))})
    expect(page.locator("#verdict")).to_have_text("Every trip takes 65 hours.")
    expect(page.locator("#total-title")).to_have_text("Total time, hours")
    expect(page.locator("#in-minutes")).to_be_hidden()
    page.click("[data-edit='tool=road']")
    for place in ("A", "B"):
        page.mouse.click(*spot(page, place))
    page.fill("#input-road-b", "0")
    page.fill("#input-road-a", "0")
    page.keyboard.press("Enter")
    expect(page.locator("#verdict")).to_contain_text("building the road A → B makes every trip")
    expect(page.locator("#gains-card")).to_contain_text(re.compile("it is built.*loses 15 h"))


@pytest.mark.slow
def test_a_town_is_studied_planned_and_taken_away(visit, tmp_path):
    town = nw.examples.load("wendleford")
    (source := tmp_path / "town.json").write_text(network_json(town), encoding="utf-8")
    page = visit("/network", (1366, 657))
    upload(page, {source.name: source.read_text(encoding="utf-8")})
    expect_total(page, town)
    study(page)
    expect_commands_files(page, source, tmp_path / "out")
    rows = page.locator("#scan-rows [data-action=harmful]")
    expect(page.locator("#scan-rows")).to_contain_text(
        re.compile("Castle.*robust.*Station.*fragile")
    )
    rows.first.click()
    expect(page.locator("#verdict")).to_contain_text("Paradox: Castle Road (between Bridge Street")
    expect(page.locator("#gains-streets")).to_contain_text("More trips on Meadow Way")
    assert drawn(page, "scene.show") == "closure"
    for size in ((1280, 800), (1366, 657)):
        page.set_viewport_size({"width": size[0], "height": size[1]})
        for row in (rows.nth(0), rows.nth(1), page.locator("#gains-rows tr").nth(1)):
            expect(row).to_be_in_viewport(ratio=0.95)
    faults = Axe().run(page).response["violations"]
    assert not [x["id"] for x in faults if x["impact"] in ("serious", "critical")]

    press(page, "Close Castle Road")
    rows.nth(1).click()
    press(page, "Close Station Road")
    closed = [int(x) for row in rows.all() for x in row.get_attribute("data-roads").split(",")]
    change = nw.braess_ratio(town, closed).change
    verb = "saves" if change < 0 else "costs"
    press(page, "Compare with the start")
    expect(page.locator("#gains-heading")).to_have_text("Who gains by your edits")
    page.reload()
    plan = f"2 roads closed. Your plan {verb} {abs(change):.3g} minutes"
    expect(page.locator("#plan")).to_contain_text(plan)
    expect(rows).to_contain_text(["Castle Road, now closed", "Station Road, now closed"])

    enter(page, "demand", "1.2")  # the plan is then judged with those trips on both sides
    busier = nw.braess_ratio(town.scaled(1.2), closed)
    expect(page.locator("#plan")).to_contain_text(f"{amount_text(abs(busier.change), 3)} minutes")
    press(page, "Undo")

    press(page, "New roads")
    page.fill("#input-longest", "0,15")
    page.keyboard.press("Enter")
    expect(page.locator("#new-note")).to_contain_text("up to 0.15 km", timeout=LONG_MS)
    page.locator("#new-rows button").first.click()
    assert drawn(page, "scene.proposed.length") == 1
    page.locator("#new-rows .more button").click()
    expect(page.locator("#verdict")).to_contain_text("No paradox: building the road (")
    expect(page.locator("#plan")).to_contain_text("2 roads closed, and 1 road built.")


@pytest.mark.slow
def test_a_real_extract_gives_the_commands_files_on_a_phone(visit, tmp_path):
    source = extract("krems.osm.gz")
    page = visit("/network", color_scheme="dark", **PHONE)
    with page.expect_file_chooser() as chooser:
        page.click("#choose-files")
    chooser.value.set_files(source)
    expect(page.locator("#estimated")).to_be_visible(timeout=LONG_MS)
    study(page)
    page.locator("#scan-rows button").first.tap()
    expect(page.locator("#verdict")).to_contain_text("Paradox: Hafenstraße")
    expect(page.locator("#network-plot")).to_be_in_viewport(ratio=0.9)
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["size"][0]
    expect_commands_files(page, source, tmp_path)


def test_a_stopped_study_still_says_so_after_an_edit(visit):
    def one_step_short(route):
        reply = route.fetch().json()
        reply["data"]["steps"][1] += 1
        reply["data"]["untried"] += 1
        route.fulfill(json=reply)

    page = visit("/network?example=wendleford")
    expect_total(page, nw.examples.wendleford())
    page.route("**/_live/network/scan", one_step_short)
    page.click("#find")
    expect(page.locator("#scan-note")).to_contain_text("Closing each in turn", timeout=LONG_MS)
    page.click("#close-road")
    expect(page.locator("#scan-note")).to_contain_text(re.compile(r"has changed.* Stopped: \d+ of"))
    page.unroute_all(behavior="ignoreErrors")
