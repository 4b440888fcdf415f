"""The Network page, in a few long journeys: a page load is the dearest part of a test."""

import json
import re
import subprocess
import sys

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import braess_core as bc
from braess_core import network as nw
from braess_core.io._network.json import network_json
from braess_core.io._network.samples import samples
from tests.support.cases import ROOT
from tests.support.network_page import (
    between,
    cell,
    choose_example,
    color_at,
    drawn,
    drop,
    expect_total,
    labels,
    paste,
    real_files,
    saved,
    spot,
    upload,
)
from tests.support.networks import TOWN
from tests.support.page import PHONE, copy_link, enter, go_to, grab, plot, press, settle, touch
from tests.support.servers import free_port, serving, wait_until

TEXTBOOK = nw.examples.textbook()


def verdict(page):
    return expect(page.locator("#verdict"))


def choose(page, name):
    """A tool or a view, whose label goes on to explain it."""
    page.get_by_role("button", name=re.compile(f"^{name}:")).click()


def test_the_textbook_is_read_changed_and_put_back(visit):
    page = visit("/network")
    verdict(page).to_contain_text("makes every trip take 80 minutes in place of 65.")
    expect(page.locator("#network-total")).to_have_text("320000.0")
    expect(page.locator("#network-anarchy")).to_contain_text(f"{80 / 64.6875:.7f}")
    expect(page.locator("#demand-note")).to_have_text("Harmful at 3,000–9,000 trips (0.75–2.25×).")
    expect(page.locator("#scan-rows")).to_contain_text("Shortcut (A → B)60,000")
    page.mouse.move(*between(page, "Start", "A"))
    expect(page.locator("#tip")).to_contain_text("Flow 4,000\nTime 40 min")

    for view, label in {
        "If closed": "−2,000 trips",
        "Optimum": "2,250 trips",
        "Congestion": "100% delay",
        "Marginal": "unused",
        "Flow": "takes 45 min",
    }.items():
        choose(page, view)
        wait_until(lambda label=label: any(label in text for text in labels(page)))
    busiest = drawn(page, "scene.frame.view.colors.light.at(-1)")
    assert color_at(page, *between(page, "Start", "A")) == busiest
    expect(page.locator("#network-figure li")).to_have_count(5)
    expect(page.locator("#network-figure")).to_contain_text("A → End: 0 trips, takes 45 min.")

    x, y = grab(page, "road-b")
    page.mouse.move(x + 60, y, steps=10)
    page.mouse.up()
    b = float(page.input_value("#input-road-b"))
    assert b > 5
    expect_total(page, TEXTBOOK.with_changed(4, b=b))
    enter(page, "road-toll", "1,800")
    expect(page.locator("#input-road-toll")).to_have_value("1800")
    press(page, "Undo")
    enter(page, "road-toll", "1.8.0")
    expect(page.locator("#error-road-toll")).to_contain_text("must be a number")
    page.mouse.click(*between(page, "Start", "A"))
    expect(page.locator("#notice")).to_contain_text("1.8.0")
    page.mouse.click(*between(page, "A", "B"))
    enter(page, "road-toll", "2,5")
    expect_total(page, TEXTBOOK.with_changed(4, b=b, toll=2.5))
    press(page, "Close")
    verdict(page).to_contain_text("closed, the average trip takes 65 minutes")
    expect(page.locator("#gains-heading")).to_have_text("Who gains with it closed")
    choose(page, "Edits")
    expect(page.locator("#caption")).to_contain_text("from 320,000 to 260,000")
    for _ in range(3):
        press(page, "Undo")
    expect_total(page, TEXTBOOK)
    press(page, "Redo")
    expect(page.locator("#input-road-b")).to_have_value(f"{b:g}")
    press(page, "Undo")

    press(page, "Charge the best tolls")
    expect(page.locator("#network-total")).to_have_text("258750.0")
    expect(page.locator("#network-facts")).to_contain_text("Tolls raise 101,250")
    press(page, "Charge the best tolls")
    enter(page, "demand", "0.5")
    verdict(page).to_contain_text("No paradox")
    expect(page.locator("#scan-note")).to_have_text("None: closing any one road saves no time.")
    press(page, "Downloads")
    assert bc.read_network(saved(page, "Network (JSON)").path()) == TEXTBOOK.replace(description="")
    expect(page.locator("#notice")).to_contain_text("leaves out the demand of 0.5×")
    assert f"Ratio is {40 / 55:.12g}" in saved(page, "Circuit (SPICE)").path().read_text()


def test_a_network_is_drawn_from_nothing(visit):
    page = visit("/network")
    page.click("#examples")
    press(page, "A blank canvas")
    verdict(page).to_contain_text("no roads yet")
    box = page.locator("#network-plot").bounding_box()
    a, b, c = ((box["x"] + x, box["y"] + y) for x, y in ((150, 300), (400, 150), (650, 300)))
    for point in (a, b):
        page.mouse.click(*point)
    verdict(page).to_contain_text("no trips yet")
    choose(page, "Place")
    page.mouse.dblclick(*c)
    wait_until(lambda: "C" in labels(page))
    assert "D" not in labels(page)
    choose(page, "Trips")
    for point in (a, c):
        page.mouse.click(*point)
    verdict(page).to_have_text("There is no route from A to C yet.")
    choose(page, "Road")
    press(page, "Both ways")
    page.mouse.move(*b)
    page.mouse.down()
    page.mouse.move(*c, steps=4)
    expect(page.locator("#band path")).to_be_visible()
    page.mouse.up()
    expect(page.locator("#band path")).to_be_hidden()
    expect(page.locator("#network-total")).to_have_text("4000.000")

    choose(page, "Select")
    page.keyboard.press("Escape")
    press(page, "Times are in minutes")
    verdict(page).to_have_text("Every trip takes 40 minutes.")

    # The two directions of a street are clicked apart, and each keeps to its right.
    x, y = between(page, "B", "C")
    for side, title in ((1, "B → C"), (-1, "C → B")):
        page.mouse.click(x - 3 * side, y + 5 * side)
        expect(page.locator("#road-title")).to_have_text(title)

    page.mouse.move(*b)
    page.mouse.down()
    page.mouse.move(b[0] - 40, b[1] + 250, steps=8)
    page.mouse.up()
    wait_until(lambda: abs(spot(page, "B")[1] - b[1] - 250) < 2)
    assert spot(page, "A") == pytest.approx(a, abs=1.5)
    page.mouse.click(*spot(page, "B"))
    enter(page, "place-id", "A")
    expect(page.locator("#error-place-id")).to_contain_text("already a place called A")
    enter(page, "place-id", "Mill")
    choose(page, "Trips")
    for point in (a, c):
        page.mouse.click(*point)
    enter(page, "pair-trips", "50")
    expect(page.locator("#routes-rows")).to_have_text("via Mill5030 min")
    choose(page, "Select")
    page.mouse.click(*spot(page, "Mill"))
    page.keyboard.press("Delete")
    verdict(page).to_have_text("There is no route from A to C yet.")
    page.keyboard.press("Control+Z")
    expect(page.locator("#network-total")).to_have_text("1500.000")


def test_the_tables_take_keys_and_pastes(visit):
    page = visit("/network")
    press(page, "Tables")
    expect(cell(page, "from, new row")).to_be_in_viewport()
    cell(page, "b, row 2").fill("40")
    page.keyboard.press("Enter")
    expect(cell(page, "b, row 3")).to_be_focused()
    expected = TEXTBOOK.with_changed(1, b=40)
    expect_total(page, expected)

    cell(page, "from, new row").focus()
    for text, key in (("Start", "Tab"), ("End", "Tab"), ("0", "Tab"), ("70", "Enter")):
        page.keyboard.type(text)
        page.keyboard.press(key)
    expected = expected.with_roads(nw.Road("Start", "End", b=70))
    expect_total(page, expected)
    paste(page, "a, row 1", "0,02\t1\r\n0\tsoon\r\n")
    expect(page.locator("#table-error")).to_contain_text("Row 2: b must be a number")
    expect(cell(page, "a, row 1")).to_have_value("0.01")
    paste(page, "a, row 1", "0,02\t1\r\n0\t30\r\n")
    expected = expected.with_changed(0, a=0.02, b=1).with_changed(1, b=30)
    expect_total(page, expected)

    paste(page, "a, row 1", "Source\tTarget\ta\tb\nStart\tNew\t1\t0\nNew\tEnd\t0\t5\n")
    expect(page.locator("#network-total")).to_have_text("16020000")
    wait_until(lambda: "New" in labels(page))
    cell(page, "from, new row").fill("Half")
    page.locator("#table-bar").get_by_role("button", name="Trips").click()
    expect(page.locator("#notice")).to_contain_text("a road needs both from and to")
    cell(page, "trips, row 1").fill("10")
    page.keyboard.press("Tab")
    expect(page.locator("#network-total")).to_have_text("150.0000")
    page.keyboard.press("Enter")  # on its Select button
    expect(page.locator("#input-pair-trips")).to_be_focused()
    press(page, "Delete row 1")
    verdict(page).to_contain_text("no trips yet")


@pytest.mark.slow
def test_files_come_in_any_order_and_their_names_stay_text(visit):
    page = visit("/network")
    files = samples()
    press(page, "Templates")
    template = saved(page, "village_roads.csv")
    assert template.suggested_filename == "village_roads.csv"
    assert template.path().read_text() == files["village_roads.csv"]
    upload(page, {"bad.csv": "from,to,a,b\ns,t,1,0\ns,t,-1,0\n"})
    expect(page.locator("#report")).to_contain_text(re.compile(r"bad\.csv.*line 3"))
    expect_total(page, TEXTBOOK)
    upload(page, {"village_trips.csv": files["village_trips.csv"]})
    with page.expect_file_chooser() as chooser:
        press(page, "Add files…")
    roads = {"name": "village_roads.csv", "buffer": files["village_roads.csv"].encode()}
    chooser.value.set_files(roads | {"mimeType": "text/csv"})
    press(page, "Open")
    expect(page.locator("#report")).to_contain_text("2,400 trips between 3 pairs")
    expect(page.locator("#report")).to_contain_text("laid out")
    wait_until(lambda: "Homes" in labels(page))

    places = "Homes,10,60\nBridge,10.1,60.05\nStation,10.1,59.95\nCentre,10.2,60\n"
    drop(page, {"places.csv": f"id,x,y,colour\n{places}"})
    press(page, "Add to the open network")
    expect(page.locator("#report")).to_contain_text("colour")

    def is_square():
        """At 60° north, 0.2° of longitude is as long as 0.1° of latitude."""
        across = spot(page, "Centre")[0] - spot(page, "Homes")[0]
        return abs(across - (spot(page, "Station")[1] - spot(page, "Bridge")[1])) < 8

    wait_until(is_square)

    start, name = "<i>s</i>", '<a href="/x">&amp;</a>'
    roads = [nw.Road(start, "t", a=1, name=name), nw.Road(start, "t", b=1)]
    upload(page, {"odd.json": network_json(nw.Network(roads, {(start, "t"): 1}, name="<b>T</b>"))})
    expect(page.locator("#network-total")).to_have_text("1.000000")
    for text in (start, name, "<b>T</b>"):
        expect(page.locator("#network-figure")).to_contain_text(text)
    assert page.locator("#network-figure a, #network i").count() == 0
    press(page, "Undo")
    expect(page.locator("#report")).to_be_hidden()

    # Parallel roads are clicked apart.
    choose_example(page, "pigou")
    wait_until(lambda: "Start" in labels(page))
    (x0, y), (x1, _) = spot(page, "Start"), spot(page, "End")
    for side, title in ((1, "Wide road"), (-1, "Narrow road")):
        page.mouse.click((x0 + x1) / 2, y + side * 0.15 * (x1 - x0))
        expect(page.locator("#road-title")).to_contain_text(title)

    # This example's advice can be followed at once.
    choose_example(page, "fisk")
    expect(page.locator("#caption")).to_contain_text("from 1 to 4")
    enter(page, "pair-trips", "4")
    expect(page.locator("#network-total")).to_have_text("12384.00")


@pytest.mark.slow
def test_work_survives_and_travels(visit, server):
    page = visit("/network")
    page.fill("#input-road-b", "7")  # and no Enter
    link = copy_link(page)
    edited = TEXTBOOK.with_changed(4, b=7)
    page.fill("#input-demand", "1.25")
    page.reload()
    expect_total(page, edited.scaled(1.25))
    page.fill("#input-road-b", "8")
    go_to(page, "Learn")
    go_to(page, "Network")
    expect_total(page, TEXTBOOK.with_changed(4, b=8).scaled(1.25))

    other = page.context.new_page()
    other.goto(link.replace("&", "&amp;"))
    expect_total(other, edited)
    expect(other.locator("#road-title")).to_contain_text("Shortcut")
    choose_example(other, "pigou")
    expect(other).to_have_url(re.compile("example=pigou"))
    other.goto(link[: link.index("net=") + 60])
    expect(other.locator("#link-notes")).to_contain_text("damaged or cut short")
    expect(other.locator("#network-total")).to_have_text("1.000000")
    other.close()

    page.reload()
    expect(page.locator("#input-road-b")).to_have_value("8")
    press(page, "Undo")
    expect_total(page, edited.scaled(1.25))


@pytest.mark.slow
def test_a_town_keeps_every_field_through_an_edit_and_a_reload(visit):
    page = visit("/network")
    expect_total(page, TEXTBOOK)
    upload(page, {"town.json": network_json(TOWN)})
    expect_total(page, TOWN)
    verdict(page).to_contain_text("minutes")
    (x0, y0), (x1, y1) = (spot(page, name) for name in "sx")
    assert (x1 - x0) / (y0 - y1) == pytest.approx(TOWN.x_scale, abs=0.02)
    page.mouse.click(*between(page, "s", "t"))
    enter(page, "road-b", "40")
    expected = TOWN.with_changed(3, b=40)
    expect_total(page, expected)
    page.reload()
    expect_total(page, expected)
    page.click("#take-away > summary")
    back = bc.read_network(saved(page, "Network (JSON)").path())
    assert network_json(back) == network_json(expected)


def test_a_grid_comes_from_explore_and_leaves_as_files(visit, tmp_path):
    page = visit("/?m=30&n=30&u=1,16&v=12,8&b=0.05")
    page.get_by_role("link", name="Edit as a network").click()
    grid = bc.solve(30, 30, (1, 16), (12, 8), b=0.05)
    expect(page.locator("#network-ratio")).to_contain_text(f"{grid.ratio:.7f}")
    settle(page)
    (x0, y0), (x1, y1) = (spot(page, name) for name in ("(0,0)", "(30,30)"))
    choose(page, "Road")
    for i, j in ((2, 20), (15, 10)):
        page.mouse.click(x0 + (x1 - x0) * i / 30, y0 + (y1 - y0) * j / 30)
    expect(page.locator("#road-title")).to_have_text("(2,20) → (15,10)")
    expected = grid.to_network().with_roads(nw.Road("(2,20)", "(15,10)", 1, 0.05))
    expect_total(page, expected)

    press(page, "Copy link")
    expect(page.locator("#too-large")).to_contain_text("too large for a link")
    file = saved(page, "Download the network")
    file.save_as(path := tmp_path / file.suggested_filename)
    assert bc.read_network(path) == expected
    page.click("#take-away > summary")
    assert saved(page, "Road flows (CSV)").path().read_text().count("\n") == 1863
    assert "(30,30)" in saved(page, "Download Network as SVG").path().read_text()
    press(page, "Copy the Python")
    code = page.evaluate("navigator.clipboard.readText()")
    before_study, after_study = code.split('print(nw.study(net, by="two_way"))')
    code = before_study + after_study
    code = f"import sys; sys.path.insert(0, {str(ROOT)!r})\n{code}"
    out = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, capture_output=True, check=True
    )
    assert float(out.stdout.split()[0]) == pytest.approx(nw.solve(expected).total_time)

    # A scan this long can be stopped, and outlasts a reload.
    note = expect(page.locator("#scan-note"))
    press(page, "Find harmful roads")
    note.to_contain_text(re.compile(r"\d harmful so far"))
    press(page, "Stop")
    page.reload()
    note.to_contain_text(re.compile(r"Stopped: .* \d harmful so far"))
    worst = json.loads(f"[{page.locator('#scan-rows button').first.get_attribute('data-roads')}]")
    assert nw.braess_ratio(expected, worst).verdict == "harms"
    before = re.escape(page.inner_text("#scan-note").removeprefix("Stopped: "))
    press(page, "Resume the search")
    note.to_contain_text(re.compile(f"in turn: (?!{before})"), timeout=60_000)


@pytest.mark.slow
def test_a_towns_harmful_roads_are_found_and_explained(visit):
    page = visit("/network?example=river_town&road=0&show=sideways")
    expect(page.locator("#link-notes")).to_contain_text("show must be one of")
    town = nw.examples.river_town()
    harmful = nw.scan(town, workers=1).findings
    page.select_option("#scan-by", "road")
    press(page, "Find harmful roads")
    expect(page.locator("#scan-note")).to_contain_text(
        f"{len(harmful)} of {len(town.roads)} roads do harm", timeout=120_000
    )
    wait_until(lambda: {"1", "2", "3"} <= set(labels(page)))
    page.click(f"#scan-rows [data-roads='{harmful[0].roads[0]}']")
    expect(page.locator("#network-ratio")).to_contain_text(f"{harmful[0].pieces[0].ratio:.7f}")
    expect(page.locator("#gains-rows")).to_contain_text(re.compile("gains.*loses"))
    page.click("#take-away > summary")
    assert saved(page, "Ranked streets (CSV)").path().read_text().count("harms") == len(harmful)
    press(page, "Close")
    expect(page.locator("#scan-note")).to_contain_text("changed since this search")
    press(page, "Undo")
    expect(page.locator("#scan-rows .badge")).to_have_count(len(harmful))
    page.locator("#gains-rows button").first.click()
    expect(page.locator("#routes-rows")).to_contain_text("via")
    press(page, "Zoom in")
    link = copy_link(page)
    assert re.search(r"example=river_town&show=closure.*&from=.*&look=", link)


@pytest.mark.slow
def test_a_restart_under_a_prefix_and_blocked_storage(visit):
    def block(page):
        page.add_init_script(
            "Storage.prototype.setItem = IDBFactory.prototype.open = () => { throw new Error(); }"
        )

    settings = {"PORT": str(free_port()), "BRAESS_PREFIX": "/tools/braess"}
    with serving(**settings) as first:
        page = visit("/tools/braess/network/", url=first.url, outages=True, prepare=block)
        expect(page.locator("#storage-note")).to_contain_text("storage is blocked")
    enter(page, "road-b", "9")
    expect(page.locator("#network")).to_have_attribute("data-stale", "")
    page.click("#take-away > summary")
    assert json.loads(saved(page, "Network (JSON)").path().read_text())["roads"][4]["b"] == 9
    with serving(**settings):
        expect_total(page, TEXTBOOK.with_changed(4, b=9))
        page.reload()
        expect_total(page, TEXTBOOK.with_changed(4, b=9))


@pytest.mark.slow
def test_a_full_server_is_waited_for(visit):
    page = visit("/network")
    full = {"refused": {"field": None, "message": "It is full.", "busy": True}}
    page.route("**/_live/network/open", lambda route: route.fulfill(json=full), times=1)
    upload(page, {"roads.csv": "from,to,a,b\ns,t,1,0\n"})
    expect(page.locator("#report")).to_contain_text("Waiting for a turn")
    expect(page.locator("#report")).to_contain_text("Read roads.csv")
    page.route("**/_live/network/export", lambda route: route.fulfill(json=full), times=1)
    page.click("#take-away > summary")
    assert saved(page, "Network (CSV)").suggested_filename == "roads_network.csv.zip"


def test_a_slow_first_solve_says_why(visit):
    page, held = visit("/network"), []
    page.route("**/_live/network/frame", lambda route: held.append(route), times=1)
    upload(page, {"slow.json": network_json(nw.examples.textbook().without_roads(4))})
    expect(page.locator("#verdict")).to_contain_text("while the solver is compiled")
    held[0].continue_()
    expect(page.locator("#verdict")).to_contain_text("Every trip takes 65")


@pytest.mark.slow
def test_a_phone_taps_drags_and_scrolls(visit):
    page = visit("/network", **PHONE)
    page.touchscreen.tap(*between(page, "A", "End"))
    expect(page.locator("#tip")).to_contain_text("Time 45 min")
    expect(page.locator("#road-title")).to_have_text("A → End")
    page.touchscreen.tap(*(start := spot(page, "B")))
    expect(page.locator("#advice")).to_have_text("Drag this place to move it.")
    touch(page, (*start, start[0] + 50, start[1] - 30))
    wait_until(lambda: abs(spot(page, "B")[0] - start[0] - 50) < 2)
    assert page.evaluate("scrollY") == 0

    x, y = spot(page, "A")
    touch(page, (x - 20, y + 60, x - 60, y + 60), (x + 20, y + 60, x + 60, y + 60))
    expect(page).to_have_url(re.compile("look="))
    press(page, "Fit the whole network in view")
    wait_until(lambda: "Start" in labels(page))
    x, y = spot(page, "A")
    touch(page, (x, y, x, y - 150))  # A is not selected, so this scrolls
    wait_until(lambda: page.evaluate("scrollY") > 50)
    for summary in page.locator(".fold > summary").all():
        summary.click()
    assert page.evaluate("document.documentElement.scrollWidth") == 390


@pytest.mark.slow
def test_axe_finds_nothing_serious_in_either_theme(visit):
    page = visit("/network")
    for summary in page.locator(".fold > summary, #road-more > summary").all():
        summary.click()
    page.get_by_role("button", name="Download Network as PNG").press("Tab")
    expect(page.locator("#advice")).to_contain_text("arrows move")
    expect(page.locator("#scan-rows button")).to_be_visible()
    for surface in ("#ffffff", "#181e2a"):
        wait_until(lambda x=surface: drawn(page, "scene.colors.surface") == x)
        wait_until(lambda x=surface: plot(page, "demand", "plot.layout.paper_bgcolor") == x)
        assert drawn(page, "scene.colors.text") == page.evaluate(
            "getComputedStyle(document.body).getPropertyValue('--text').trim()"
        )  # which a download's heading takes
        settle(page)
        expect(page.locator("#network [data-old], [aria-busy=true]")).to_have_count(0)
        found = Axe().run(page).response["violations"]
        serious = [x for x in found if x["impact"] in ("serious", "critical")]
        assert not [(x["id"], [node["target"] for node in x["nodes"]]) for x in serious]
        page.click("[data-action=theme]")


@pytest.mark.slow
def test_chicago_opens_draws_zooms_and_is_kept(visit):
    files = real_files("ChicagoSketch")
    page = visit("/network")
    page.set_input_files("#network-upload input", files)
    expect(page.locator("#report")).to_contain_text("2,950 roads", timeout=60_000)
    expect(page.locator("#network-total")).to_have_text("18377330", timeout=60_000)
    box = page.locator("#network-plot").bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    for _ in range(4):
        page.mouse.wheel(0, -300)
    wait_until(lambda: sum(text.isdigit() for text in labels(page)) > 10)
    page.reload()
    expect(page.locator("#network-total")).to_have_text("18377330", timeout=60_000)
    expect(page.locator("#storage-note")).to_be_empty()
