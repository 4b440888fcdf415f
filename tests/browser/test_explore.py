import io
import itertools
import math
import re
from urllib.parse import parse_qs, urlparse

import pytest
from PIL import Image, ImageColor
from playwright.sync_api import expect

import braess_core as bc
from braess_core.figures._common.style import THEMES
from tests.support.page import (
    enter,
    expect_link,
    expect_ratio,
    go_back,
    grab,
    pick,
    place,
    plot,
    press,
    settle,
)
from tests.support.servers import wait_until


def test_it_opens_on_a_paradox_with_every_figure_on_the_first_screen(visit):
    page = visit()
    expect_ratio(page, 6, 3, (4, 0), (2, 3), b=0.65)
    expect(page.locator("#verdict")).to_contain_text("Paradox")
    for name in ("grid", "voltage", "bound", "curve"):
        expect(page.locator(f"#{name}-figure")).to_be_in_viewport(ratio=1)


@pytest.mark.parametrize(
    "chord",
    [(6, 3, (1, 0), (4, 2)), (100, 100, (13, 71), (58, 40)), (300, 300, (31, 207), (181, 120))],
)
def test_two_clicks_make_a_chord(visit, chord):
    m, n, u, v = chord
    page = visit(f"/?m={m}&n={n}", size=(1920, 1080))
    pick(page, u, v)
    expect_link(page, f"u={u[0]},{u[1]}&v={v[0]},{v[1]}")
    expect_ratio(page, *chord, b=0.65)


def test_a_pending_u_shows_its_lens_and_can_be_cancelled(visit):
    page = visit()
    pick(page, (5, 0), (5, 1))
    expect(page.locator("#notice")).to_contain_text("a road already joins")
    lens = plot(page, "grid", "plot.data.find(trace => trace.name === 'v that can harm')")
    assert set(zip(lens["x"], lens["y"], strict=True)) == {
        (i, j) for i in range(5) for j in range(1, 4) if bc.harmful_window(6, 3, (5, 0), (i, j))
    }
    page.keyboard.press("Escape")
    expect(page.locator("#input-u")).to_have_value("4,0")


@pytest.mark.parametrize("key", "abcdq")
def test_a_drag_changes_the_page_before_release(visit, key):
    page = visit()
    entries = page.evaluate("history.length")
    page.evaluate(
        """() => { window.shift = 0; new PerformanceObserver(list => list.getEntries().forEach(
          e => e.sources.some(s => s.node?.closest?.('.card, #controls') === s.node) && shift++
        )).observe({type: 'layout-shift'}); }"""
    )
    x, y = grab(page, key)
    roads = plot(page, "grid", "plot.layout.shapes")
    for step in (6, 12):
        ratio = page.inner_text("#braess-ratio")
        page.mouse.move(x + step, y, steps=3)
        expect(page.locator("#braess-ratio")).not_to_have_text(ratio)
    assert plot(page, "grid", "plot.layout.shapes") != roads
    page.mouse.up()
    value = page.get_attribute(f"#slider-{key} [role=slider]", "aria-valuenow")
    expect(page.locator(f"#input-{key}")).to_have_value(value)
    expect_link(page, f"{key}={value}")
    expect_ratio(page, 6, 3, (4, 0), (2, 3), **{"b": 0.65, key: float(value)})
    assert page.evaluate("[history.length, shift]") == [entries, 0]


def test_a_link_round_trips_and_tabs_do_not_mix(visit):
    page, other = visit(), visit()
    for key, text in {"m": "9", "b": "1/3", "q": "123,5", "v": "(3; 3)"}.items():
        enter(page, key, text)
    press(page, "Change")
    expect_link(page, "v=3,3&a=1&b=0.3333333333333333&c=0&d=0&q=123.5&view=change")
    again = visit("/?utm_source=mail&" + urlparse(page.url).query)
    expect(again).to_have_url(page.url)
    expect(again.locator("#input-q")).to_have_value("123.5")
    expect(again.get_by_role("button", name="Change")).to_have_attribute("aria-pressed", "true")
    press(other, "Before")
    expect_link(other, "m=6&n=3&u=4,0&v=2,3&a=1&b=0.65")


def test_bad_input_is_explained_and_loses_nothing(visit):
    page = visit("/?b=0.5&c=<img src=x onerror=alert(1)>")
    expect(page.locator("#error-c")).to_contain_text("<img src=x")
    enter(page, "a", "1,000")
    enter(page, "v", "5,0")
    expect(page.locator("#error-a")).to_contain_text("ambiguous")
    expect(page.locator("#error-v")).to_contain_text("already joins")
    expect_ratio(page, 6, 3, (4, 0), (2, 3), b=0.5)
    enter(page, "u", "3,2")
    expect(page.locator("#error-v")).to_be_empty()
    expect_link(page, "u=3,2&v=5,0&a=1&b=0.5")
    expect(page.locator("#input-a")).to_have_value("1,000")


def test_reverse_switch_preset_undo_and_reset(visit):
    page = visit()
    press(page, "Reverse")
    expect_link(page, "u=2,3&v=4,0")
    press(page, "Undo")
    page.click("[data-toggle=on]")
    expect(page.locator("#verdict")).to_contain_text("switched off")
    page.click("[data-toggle=on]")
    expect_ratio(page, 6, 3, (4, 0), (2, 3), b=0.65)
    page.click("#presets")
    press(page, "The smallest square")
    expect_link(page, "m=7&n=7")
    press(page, "Reset")
    expect_link(page, "m=6&n=3")
    press(page, "Undo")
    expect_link(page, "m=7&n=7")


@pytest.mark.parametrize("grid", [(7, 7), (10, 22), (100, 100)])
def test_one_click_finds_a_paradox(visit, grid):
    page = visit("/?m={}&n={}&u=&v=&c=1".format(*grid))
    press(page, "Find a paradox")
    expect(page.locator("#verdict")).to_contain_text("Paradox:")
    expect(page.locator("#window")).to_contain_text("harms for b")
    settle(page)
    low, high = plot(page, "curve", "plot.layout.yaxis.range")
    assert (float(page.inner_text("#braess-ratio")) - 1) / (high - low) > 0.3


def test_a_grid_with_no_paradox_offers_a_neighbour(visit):
    page = visit("/?m=5&n=5&a=2&c=1")
    expect(page.locator("#census")).to_contain_text("None of")
    page.click("#nearby")
    expect(page.locator("#verdict")).to_contain_text("Paradox:")
    expect(page.locator("#input-a")).to_have_value("2")


def test_the_curve_sets_the_value_and_the_list_loads_a_chord(visit):
    page = visit()
    page.mouse.click(*place(page, "curve", 1.2, 0))
    expect(page.locator("#input-b")).to_have_value(re.compile(r"^1\.(19|2)"))
    page.click("#chords summary")
    item = page.locator("#chords-list button").nth(2)
    expect(item).to_be_visible()
    ratio = item.inner_text().split()[-1]
    item.click()
    expect(page.locator("#braess-ratio")).to_have_text(ratio)


def test_a_small_grid_lists_and_downloads_every_harmful_chord(visit):
    page, count = visit("/?m=10&n=20"), bc.prevalence(10, 20).capable
    page.click("#chords summary")
    expect(page.locator("#chords-list button")).to_have_count(count)
    with page.expect_download() as download:
        page.click("#chords-download a")
    assert len(download.value.path().read_text().splitlines()) == count + 1
    enter(page, "m", "30")
    expect(page.locator("#chords-note")).to_contain_text("braess chords 30 20")
    expect(page.locator("#chords-download")).to_be_hidden()


def test_a_slow_curve_holds_up_nothing_and_is_never_stale(visit):
    page, held = visit(), []
    page.route("**/_live/curve", lambda route: held.append(route))
    enter(page, "u", "3,0")
    expect_ratio(page, 6, 3, (3, 0), (2, 3), b=0.65)
    enter(page, "u", "1,0")
    expect_ratio(page, 6, 3, (1, 0), (2, 3), b=0.65)
    held[0].continue_()
    wait_until(lambda: page.wait_for_timeout(20) or len(held) == 2)
    expect(page.locator("#curve-figure")).to_be_hidden()
    held[1].continue_()
    expect(page.locator("#curve-figure")).to_contain_text("no b makes this chord harm")


def test_zoom_turns_streamlines_into_arrows_and_survives_a_slider(visit):
    page = visit("/?m=100&n=100")
    whole = plot(page, "grid", "plot.layout.xaxis.range")
    page.mouse.move(*place(page, "grid", 30, 30))
    page.mouse.down()
    page.mouse.move(*place(page, "grid", 45, 45), steps=5)
    page.mouse.up()
    wait_until(lambda: plot(page, "grid", "plot.layout.shapes.length > 10"))
    zoomed = plot(page, "grid", "plot.layout.xaxis.range")
    assert zoomed == pytest.approx([30, 45], abs=1)
    page.press("#slider-b [role=slider]", "PageDown")
    expect(page.locator("#input-b")).not_to_have_value("0.65")
    pick(page, (33, 41), (42, 35))
    expect_link(page, "u=33,41&v=42,35")
    assert plot(page, "grid", "plot.layout.xaxis.range") == zoomed
    page.get_by_role("button", name="Reset axes").click()
    wait_until(lambda: plot(page, "grid", "plot.layout.shapes.length < 10"))
    assert plot(page, "grid", "plot.layout.xaxis.range") == pytest.approx(whole)


def test_reset_axes_fits_the_present_grid(visit):
    page = visit()
    enter(page, "m", "20")
    expect_link(page, "m=20")
    page.get_by_role("button", name="Zoom in").click()
    page.get_by_role("button", name="Reset axes").click()
    low, high = plot(page, "grid", "plot.layout.xaxis.range")
    assert low < 0 < 20 < high


def test_hover_gives_exact_values(visit):
    page, r = visit("/?q=1.5"), bc.solve(6, 3, (4, 0), (2, 3), b=0.65, q=1.5)
    page.mouse.move(*place(page, "grid", 0.5, 0))
    expect(page.locator("#tip")).to_contain_text(
        f"flow {r.flows[0]:.6g}, time {r.flows[0] + 0.65:.6g}"
    )
    page.mouse.move(*place(page, "voltage", 1, 2))
    expect(page.locator("#tip")).to_contain_text(f"voltage {r.voltages[1, 2]:.6g}")


def test_pin_and_compare(visit):
    page = visit()
    press(page, "Pin to compare")
    enter(page, "b", "2")
    expect(page.locator("#gap-name")).to_have_text("b")
    expect(page.locator("#pinned-ratio")).to_have_text("1.0071050")
    press(page, "Go to pinned")
    expect_link(page, "b=0.65")


def test_downloads_and_the_python_snippet(visit):
    page = visit("/?b=0.7")
    page.click("#take-away summary")
    for selector, name, start in [
        ("#grid-card .saves [data-save=svg]", "after.svg", b"<svg"),
        ("#voltage-card [data-save=png]", "voltage.png", b"\x89PNG"),
        ("#export-flows", "flows.csv", b"kind,"),
    ]:
        with page.expect_download() as download:
            page.click(selector)
        assert download.value.suggested_filename == f"braess_6x3_u4-0_v2-3_b0.7_{name}"
        assert download.value.path().read_bytes().startswith(start)
    names = {}
    exec(page.inner_text("#snippet"), names)
    assert f"{names['r'].ratio:.7f}" == page.inner_text("#braess-ratio")
    assert parse_qs(urlparse(page.url).query)["b"] == ["0.7"]


def test_a_removed_chord_and_old_routes_leave_the_picture(visit):
    page = visit("/?view=routes")
    press(page, "After")
    press(page, "Remove")
    expect(page.locator("#verdict")).to_contain_text("No chord yet")
    expect_link(page, "u=&v=")
    drawn = page.locator("#grid-figure .shapelayer path")
    expect(drawn).to_have_count(plot(page, "grid", "plot.layout.shapes.length"))


def test_a_chord_typed_through_a_bad_halfway_state_arrives_whole(visit):
    page = visit()
    enter(page, "u", "2,2")
    expect(page.locator("#error-v")).to_contain_text("already joins")
    enter(page, "v", "9,3")
    expect(page.locator("#error-v")).to_contain_text("from 0 to 6")
    enter(page, "m", "9")
    expect_link(page, "m=9&n=3&u=2,2&v=9,3")


def test_text_counts_before_the_click_that_follows_it(visit):
    page = visit()
    page.fill("#input-b", "0.9")
    page.mouse.click(*place(page, "grid", 1, 1))
    expect_link(page, "b=0.9")
    page.fill("#input-b", "0.8")
    press(page, "Pin to compare")
    expect(page.locator("#pinned-name")).to_contain_text("b=0.8")


def test_back_from_the_why_link_keeps_the_edits(visit):
    page = visit()
    expect_link(page, "b=0.65")
    page.get_by_role("link", name="Why?").click()
    enter(page, "b", "0.7")
    expect_link(page, "b=0.7")
    go_back(page)
    expect(page).to_have_url(re.compile(r"&b=0.7&[^#]*$"))
    expect_ratio(page, 6, 3, (4, 0), (2, 3), b=0.7)
    page.evaluate("location.hash = 'find'")
    expect(page.locator("#notice")).to_contain_text("From the atlas")


def test_figures_after_a_resize_match_a_fresh_page(visit):
    def geometry(page):
        expression = (
            "[plot._fullLayout.xaxis.range, Math.round(plot._fullLayout.xaxis._length)].flat()"
        )
        return [x for name in ("grid", "voltage") for x in plot(page, name, expression)]

    expected = pytest.approx(geometry(visit("/?m=10&n=10")))
    page = visit("/?m=60&n=60", size=(390, 844))
    page.set_viewport_size({"width": 1440, "height": 900})
    enter(page, "m", "10")
    enter(page, "n", "10")
    assert wait_until(lambda: geometry(page) == expected, 20)


def test_the_chord_shows_over_the_raster_of_a_large_grid(visit):
    page = visit("/?m=100&n=100&u=10,10&v=90,10")
    x, y = place(page, "grid", 50, 18)  # the middle of its bow
    shot = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    chord, tint = (ImageColor.getrgb(x) for x in (THEMES["light"].helps, THEMES["light"].ramp[2]))
    tinted = [0.89 * under + 0.11 * over for under, over in zip(chord, tint, strict=True)]
    assert shot.getpixel((round(x), round(y))) == pytest.approx(tinted, abs=1)


def test_the_ends_of_a_tiny_chord_are_labelled_apart(visit):
    page = visit("/?m=300&n=300&u=4,0&v=2,3")
    for name, letters in (("grid", "stuv"), ("voltage", "uv")):
        labels = page.locator(f"#{name}-figure .textpoint text")
        boxes = [labels.filter(has_text=letter).bounding_box() for letter in letters]
        places = [(box["x"], box["y"]) for box in boxes]
        assert min(math.dist(*pair) for pair in itertools.combinations(places, 2)) > 15


def test_u_keeps_its_letter_when_a_tiny_chord_gives_way_to_a_long_one(visit):
    page = visit("/?m=300&n=300&u=4,0&v=2,3")
    pick(page, (40, 200), (200, 100))
    expect(page.locator("#input-v")).not_to_have_value(re.compile("^(2,3)?$"))
    expect(page.locator("#voltage-figure .textpoint text")).to_have_text(["u", "v"])
    expect(page.locator("#grid-figure .textpoint text")).to_have_text(["s", "t", "u", "v"])
