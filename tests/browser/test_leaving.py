"""What is on screen is what leaves the page, and Undo takes back one step."""

import json

import pytest
from playwright.sync_api import expect

from tests.support.page import (
    copy_link,
    enter,
    expect_link,
    expect_ratio,
    go_to,
    grab,
    pick,
    place,
    press,
    settle,
)

pytestmark = pytest.mark.slow


def test_text_typed_without_enter_goes_with_links_downloads_and_reloads(visit):
    page = visit(latency=120)
    page.click("#take-away summary")
    page.fill("#input-b", "0.71")
    assert "b=0.71&" in copy_link(page)

    page.fill("#input-b", "0.72")
    with page.expect_download() as download:
        page.click("#export-result")
    assert json.loads(download.value.path().read_text())["inputs"]["b"] == 0.72

    page.fill("#input-b", "0.73")
    with page.expect_download() as download:
        page.click("#curve-card [data-save=svg]")
    assert "_b0.73_" in download.value.suggested_filename

    page.fill("#input-b", "0.74")
    press(page, "Copy the Python")
    expect(page.locator("#notice")).to_have_text("Python copied.")
    assert "b=0.74" in page.evaluate("navigator.clipboard.readText()")

    page.fill("#input-b", "0.75")
    page.reload()
    expect_link(page, "b=0.75")

    page.fill("#input-b", "0.77")
    go_to(page, "Learn")
    go_to(page, "Explore")
    expect_ratio(page, 6, 3, (4, 0), (2, 3), b=0.77)


def test_with_the_server_down_the_link_is_right_and_a_download_leaves_the_page(visit):
    page = visit(outages=True)
    page.click("#take-away summary")
    page.route("**", lambda route: route.abort("connectionrefused"))
    page.fill("#input-b", "0.77")
    assert "b=0.77&" in copy_link(page)
    page.click("#export-flows")
    expect(page.locator("#notice")).to_contain_text("Nothing was downloaded")
    expect(page.locator("#summary")).to_have_css("opacity", "0.3")
    page.unroute("**")
    expect_ratio(page, 6, 3, (4, 0), (2, 3), b=0.77)
    expect(page.locator("#summary")).to_have_css("opacity", "1")


def test_sandboxed_frames_offer_the_link_or_say_what_is_wrong(visit, server):
    def embed(page):
        frames = "".join(
            f'<iframe id="{name}" sandbox="{flags}" src="/?b=0.8" width=1200 height=700></iframe>'
            for name, flags in [
                ("own", "allow-scripts allow-same-origin"),
                ("bare", "allow-scripts"),
            ]
        )
        policy = {"Permissions-Policy": "clipboard-write=()"}
        course = {"body": frames, "content_type": "text/html", "headers": policy}
        page.route("**/course", lambda route: route.fulfill(**course))

    page = visit("/course", prepare=embed, wait=False, outages="scripts")
    own, bare = page.frame_locator("#own"), page.frame_locator("#bare")
    expect(own.locator("#input-b")).to_have_value("0.8")
    own.get_by_role("button", name="Copy link").click()
    assert "b=0.8&" in own.locator("dialog textarea").input_value()
    expect(bare.locator("#broken")).to_contain_text(f"Open {server.url}/?b=0.8 in a tab")
    expect(bare.get_by_text("Loading...")).to_be_hidden()


def test_each_preset_typed_value_drag_and_chord_is_one_step(visit):
    page = visit(latency=80)
    links = [page.url]

    def done(part):
        expect_link(page, part)
        links.append(copy_link(page))

    page.click("#presets")
    press(page, "The smallest square")
    enter(page, "b", "1")  # in a hurry, before the preset has arrived
    links.append(None)
    done("m=7&n=7&u=0,5&v=3,3&a=1&b=1")
    x, y = grab(page, "q")
    for step in (10, 20, 30):
        page.mouse.move(x + step, y)
        page.wait_for_timeout(150)
    page.mouse.up()
    done(f"q={page.input_value('#input-q')}")
    pick(page, (1, 1), (4, 2))
    done("u=1,1&v=4,2")

    for link in reversed(links[:-1]):
        press(page, "Undo")
        expect(page).to_have_url(link) if link else expect_link(page, "v=3,3&a=1&b=0.1109")
    press(page, "Undo")
    expect(page.locator("#notice")).to_have_text("There is nothing to undo.")
    for _ in links[1:]:
        page.keyboard.press("Control+Shift+Z")
    expect(page).to_have_url(links[-1])


def test_an_arrival_from_another_page_is_one_step(visit):
    page = visit()
    enter(page, "u", "3,0")
    page.fill("#input-b", "0.9")
    go_to(page, "Bounds")
    settle(page)
    page.mouse.click(*place(page, "worst", 3, 6))
    expect(page.locator("#braess-ratio")).to_have_text("1.0071092")
    press(page, "Undo")
    expect_link(page, "m=6&n=3&u=3,0&v=2,3&a=1&b=0.9")
    press(page, "Redo")
    expect_link(page, "m=3&n=6")


def test_a_listed_chord_keeps_the_typed_a_and_q(visit):
    page = visit()
    page.click("#chords summary")
    item = page.locator("#chords-list button").nth(1)
    expect(item).to_be_visible()
    page.click("#chords summary")
    enter(page, "a", "2")
    enter(page, "q", "0.5")
    page.click("#chords summary")
    page.fill("#input-q", "0.25")
    ratio = item.inner_text().split()[-1]
    item.click()
    expect(page.locator("#braess-ratio")).to_have_text(ratio)
    assert [page.input_value(f"#input-{key}") for key in "aq"] == ["2", "0.25"]


def test_the_undo_list_and_pin_of_version_1_0_are_taken_over(visit):
    stored = {
        "braess-undo": ["m=7&n=4&u=5,0&v=3,4&a=1&b=0.5&c=0&d=0&q=1"],
        "braess-pinned": "m=6&n=3&u=4,0&v=2,3&a=1&b=0.65&c=0&d=0&q=1&view=change",
    }
    script = "".join(f"sessionStorage['{k}'] = '{json.dumps(x)}';" for k, x in stored.items())
    script += """localStorage['braess-theme'] = '"dark"';"""
    page = visit("/?b=2", prepare=lambda page: page.add_init_script(script))
    expect(page.locator("#pinned-ratio")).to_have_text("1.0071050")
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    press(page, "Undo")
    expect_link(page, "m=7&n=4")


def test_a_reload_keeps_a_value_that_reaches_the_address_after_it_began(visit):
    page = visit("/?b=0.4", latency=400)
    with page.expect_event("load"):
        page.evaluate(
            """() => {
              location.reload();
              const box = document.getElementById("input-b");
              box.value = "0.5";
              box.dispatchEvent(new Event("input", {bubbles: true}));
              box.dispatchEvent(new KeyboardEvent("keydown", {key: "Enter", bubbles: true}));
            }"""
        )
    page.wait_for_function("performance.getEntriesByType('navigation')[0].type === 'reload'")
    expect(page.locator("#braess-ratio")).to_have_text("1.0061788")
