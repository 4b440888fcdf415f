"""Play, the toll and the page with no server, as a lecturer uses them."""

import re

import pytest
from playwright.sync_api import expect

import braess_core as bc
from tests.support.network_page import choose_example
from tests.support.page import PHONE, enter, expect_link, grab, place, press, settle, touch
from tests.support.servers import wait_until

CHORD = (6, 3, (4, 0), (2, 3))
PICTURE = "document.querySelector('#play-stage canvas').toDataURL()"


def test_play_pause_scrub_and_cure(visit):
    page = visit(size=(1280, 720))
    share, mean, button = (page.locator(f"#play-{x}") for x in ("share", "mean", "button"))
    page.click("#to-watch")
    expect(button).to_have_text("Pause")
    settle(page)
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    expect(share).to_have_text(re.compile("^[1-9]"))
    button.click()
    paused = page.evaluate(PICTURE)
    page.wait_for_timeout(200)
    assert page.evaluate(PICTURE) == paused
    page.press("#play-scrubber", "Home")
    expect(mean).to_have_text("8.3477 → 8.3477")
    page.press("#play-scrubber", "End")
    expect(share).to_have_text("22.4%")
    expect(mean).to_have_text("8.3477 → 8.4070")
    assert not [url for url in asked if not url.endswith("/healthz")]
    x, y = place(page, "switching", 22.4, 8.407)
    mark = page.locator(".play-mark.old").bounding_box()
    assert abs(mark["x"] + 5 - x) + abs(mark["y"] + 5 - y) < 3

    press(page, "Cure it with a toll")
    expect_link(page, "toll=0.325")
    expect(mean).to_have_text("8.347718 → 8.347216")
    x, y = grab(page, "toll")
    page.mouse.move(x - 120, y, steps=4)
    expect(page.locator("#verdict")).to_contain_text("even with the toll")
    expect(share).not_to_have_text("1.95%")
    page.mouse.up()
    page.keyboard.press("Control+z")
    expect(page.locator("#input-toll")).to_have_value("0.325")
    enter(page, "toll", "x")
    expect(page.locator("#error-toll")).to_contain_text("toll must be")
    press(page, "No toll")
    expect_link(page, "q=1#watch")

    # With reduced motion the dots stand, and the state changes in steps.
    page.emulate_media(reduced_motion="reduce")
    expect(share).to_have_text("22.4%")
    page.press("#play-scrubber", "Home")
    start = page.evaluate(PICTURE)
    button.click()
    page.wait_for_timeout(300)
    assert page.evaluate(PICTURE) == start
    expect(share).to_have_text("3.73%")


def test_the_marks_lie_on_the_curves_before_play(visit):
    def marks_are_at(share, **times):
        for name, time in times.items():
            x, y = place(page, "switching", share, time)
            box = page.locator(f".play-mark.{name}").bounding_box()
            if (
                not box
                or abs(box["x"] + box["width"] / 2 - x) + abs(box["y"] + box["height"] / 2 - y) > 3
            ):
                return False
        return True

    page = visit("/?m=6&n=3&on=0#watch")
    press(page, "Cure it with a toll")
    expect(page.locator("#play-share")).to_have_text("1.95%")
    settle(page)
    wait_until(lambda: marks_are_at(1.95, old=8.353553, new=8.028553), 10)
    press(page, "No toll")
    expect(page.locator("#play-share")).to_have_text("22.4%")
    wait_until(lambda: marks_are_at(22.4, old=8.407, new=8.407), 10)


@pytest.mark.slow
def test_the_selected_road_of_a_network_is_watched(visit):
    page, asked = visit("/learn#switching", wait=False), []
    share, mean, button = (page.locator(f"#play-{x}") for x in ("share", "mean", "button"))
    page.click("#switching-link[href]")
    expect(mean).to_have_text("65.00 → 80.00")
    expect(button).to_be_in_viewport()
    page.on("request", lambda r: r.url.endswith("/watch") and asked.append(r))
    button.click()
    expect(share).to_have_text(re.compile(r"^\d\d?\.\d"))
    page.locator("#play-scrubber").fill("0.5")
    expect(button).to_have_text("Play")
    expect(page.locator("#play-readings dd")).to_have_text(
        ["50%", "60.00", "75.00", "65.00 → 67.50"]
    )

    # A drag has the server to itself, and the chart follows when it ends.
    x, y = grab(page, "road-toll")
    page.mouse.move(x + 60, y, steps=6)
    expect(page.locator("#network-facts")).to_contain_text("Tolls raise")
    page.wait_for_timeout(600)
    assert not asked
    page.mouse.up()
    expect(page.locator("#play-story")).to_contain_text("with its toll")
    enter(page, "road-toll", "22.5")
    expect(share).to_have_text("12.5%")
    expect_link(page, "#watch")
    page.reload()
    expect(mean).to_have_text("65.000 → 64.688")

    choose_example(page, "fisk")
    press(page, "Tables")
    page.get_by_label("b, row 1", exact=True).locator("xpath=ancestor::tr").get_by_text(
        "Select"
    ).click()
    expect(page.locator("#watch-subject")).to_contain_text("no other route")
    expect(button).to_be_hidden()
    choose_example(page, "three_chords")
    page.locator("#watch-choices button").nth(1).click()
    expect(page.locator("#watch-subject")).to_contain_text("Chord 2")
    expect(button).to_have_text("Pause")


@pytest.mark.slow
def test_on_a_phone_with_reduced_motion_play_waits_and_a_thumb_scrubs(visit):
    page = visit("/network", reduced_motion="reduce", **PHONE)
    page.tap("#to-watch")
    share, button = page.locator("#play-share"), page.locator("#play-button")
    expect(share).to_have_text("100%")
    expect(button).to_have_text("Play")
    expect(button).to_be_in_viewport()
    box = page.locator("#play-scrubber").bounding_box()
    y = box["y"] + box["height"] / 2
    touch(page, (box["x"] + box["width"] - 8, y, box["x"], y))
    expect(share).to_have_text("0%")
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["size"][0]


@pytest.mark.slow
def test_the_offline_page_works_from_a_file(visit, tmp_path):
    page = visit("/?b=0.9&toll=0.45")
    page.click("#take-away summary")
    with page.expect_download() as download:
        page.click("#export-page")
    file = tmp_path / download.value.suggested_filename
    download.value.save_as(file)
    page = visit("", url=file.as_uri(), wait=False, latency=0)
    page.context.set_offline(True)
    expect(page.locator("#slider")).to_be_enabled()
    expect(page.locator("#verdict")).to_contain_text("No paradox: with the toll")
    page.get_by_role("switch", name="Toll of 0.45").uncheck()
    expect(page.locator("#curve")).to_contain_text("peak 0.00711")
    expect(page.locator("#ratio")).to_have_text(f"{bc.solve(*CHORD, b=0.9).ratio:.7f}")
    before = {name: page.locator(f"#{name}").screenshot() for name in ("grid", "curve")}
    page.press("#slider", "Home")
    expect(page.locator("#verdict")).to_contain_text("nobody takes")
    assert all(page.locator(f"#{name}").screenshot() != shot for name, shot in before.items())
    page.press("#slider", "End")
    expect(page.locator("#b")).to_have_text("2.1")
    expect(page.locator("#ratio")).to_have_text(f"{bc.solve(*CHORD, b=2.1).ratio:.7f}")
