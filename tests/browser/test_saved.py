"""Nothing is lost: the Network page's work through closed tabs, other tabs and bad storage."""

import json
import re

import pytest
from playwright.sync_api import expect

import braess_core as bc
from braess_core import network as nw
from braess_core.io._network.json import network_json
from tests.browser.test_release_1_1 import BROWSER
from tests.release.stored import AWKWARD
from tests.support.network_page import choose_example, expect_total, upload
from tests.support.page import enter, go_back, go_to, press
from tests.support.programs import chromium_options

TEXTBOOK = nw.examples.textbook()
# Too large for a link, and with more roads than are scanned unasked. Its fifth road harms.
LARGE = TEXTBOOK.with_roads(
    *(nw.Road(f"p{i}", f"p{i + 1}", i**0.5, (i + 1) ** 0.3) for i in range(400))
).replace(name="Large <b>town")
LARGE = LARGE.replace(places=[nw.Place(p.id, i % 20, i // 20) for i, p in enumerate(LARGE.places)])


def listed(page):
    press(page, "Your networks")
    return expect(page.locator("#saved-list button.link"))


def test_work_outlasts_the_browser_with_its_history_and_its_scan(playwright, server, tmp_path):
    def start(url):
        options = chromium_options(playwright, light=True)
        context = playwright.chromium.launch_persistent_context(tmp_path, **options)
        context.pages[0].goto(url)
        return context, context.pages[0]

    context, page = start(f"{server.url}/network")
    expect_total(page, TEXTBOOK)
    upload(page, {"large.json": network_json(LARGE)})
    expect(page.locator("#network-total")).to_have_text("320000.0")
    expect(page).to_have_url(re.compile("kept="))
    note = expect(page.locator("#scan-note"))
    press(page, "Find harmful roads")
    note.to_contain_text(re.compile(r"1 of \d+ closures saves time"))
    page.locator("#scan-rows button").click()
    press(page, "Close")
    note.to_contain_text("changed since this search")
    expect(page.locator("#scan-rows")).to_contain_text(re.compile("now closed.*60,000"))
    listed(page).to_have_text([LARGE.name])
    bookmark = page.url
    context.close()

    context, page = start(bookmark)
    expect_total(page, LARGE.with_closed(4))
    note, rows = expect(page.locator("#scan-note")), expect(page.locator("#scan-rows"))
    rows.to_contain_text(re.compile("now closed.*60,000"))
    page.click("#take-away > summary")
    with page.expect_download() as download:
        press(page, "Ranked streets (CSV)")
    assert download.value.path().read_text().count(",harms,") == 1
    expect(page.locator("#notice")).to_contain_text("as it was when it was searched")
    for button, is_current in (("Undo", True), ("Redo", False), ("Reopen", True)):
        press(page, button)
        note.to_contain_text(re.compile("^1 of " if is_current else "^The network has changed"))
    context.close()


def test_a_closed_tab_keeps_even_what_was_half_typed(visit):
    page = visit("/network")
    expect_total(page, TEXTBOOK)
    listed(page).to_have_count(0)
    expect(page.locator("#saved-list")).to_contain_text("none yet")
    page.keyboard.press("Escape")
    page.fill("#input-road-b", "7")
    with page.expect_event("close"):
        page.close(run_before_unload=True)

    page = visit("/network")
    expect_total(page, TEXTBOOK)
    page.locator("#report button.link").click()
    expect_total(page, TEXTBOOK.with_changed(4, b=7))

    listed(page).to_have_count(1)
    names = expect(page.locator("#saved-list button.link"))
    press(page, f"Rename {TEXTBOOK.name}")
    page.keyboard.type("Mine\n")
    names.to_have_text(["Mine"])
    page.get_by_role("button", name="Copy Mine", exact=True).dblclick()
    names.to_have_text(["Mine (copy)", "Mine"])
    press(page, "Rename Mine (copy)")
    page.keyboard.type("Other\n")
    names.to_have_text(["Other", "Mine"])
    page.get_by_role("button", name="Delete Mine", exact=True).dblclick()
    press(page, "Delete for good")
    names.to_have_text(["Other"])
    expect(page.locator("#verdict")).to_contain_text("no roads yet")
    press(page, "Open Other")
    expect_total(page, TEXTBOOK.with_changed(4, b=7))
    for _ in range(4):  # three names, and the edit
        press(page, "Undo")
    expect(page.locator("#input-road-b")).to_have_value("0")


@pytest.mark.slow
def test_two_tabs_never_overwrite_each_other(visit):
    one = visit("/network")
    enter(one, "road-b", "1")
    listed(one).to_have_count(1)
    one.keyboard.press("Escape")
    other = visit("/network")
    other.locator("#report button.link").click()
    expect(other.locator("#input-road-b")).to_have_value("1")
    other.get_by_role("button", name=re.compile("^Congestion:")).click()  # looking is no edit
    expect(other).to_have_url(re.compile("show=congestion"))
    enter(one, "road-b", "2")
    listed(one).to_have_count(1)
    one.keyboard.press("Escape")
    enter(other, "road-b", "3")
    expect(other.locator("#notice")).to_contain_text("Both versions are kept")
    for page, b in ((one, 4), (other, 5)):
        enter(page, "road-b", str(b))
    for page, b, before in ((one, 4, "2"), (other, 5, "3")):
        page.reload()
        expect_total(page, TEXTBOOK.with_changed(4, b=b))
        press(page, "Undo")
        expect(page.locator("#input-road-b")).to_have_value(before)
        listed(page).to_have_count(2)


@pytest.mark.slow
def test_back_brings_the_latest_work_and_no_second_version(visit):
    page = visit("/network")
    page.fill("#input-road-b", "1")
    go_to(page, "Learn")
    go_to(page, "Network")
    expect(page.locator("#input-road-b")).to_have_value("1")
    enter(page, "road-b", "2")
    expect_total(page, TEXTBOOK.with_changed(4, b=2))
    for title in ("Learn", "Network"):
        go_back(page)
        expect(page).to_have_title(f"{title} · Braess Grid")
    expect(page.locator("#input-road-b")).to_have_value("2")
    enter(page, "road-b", "3")
    listed(page).to_have_count(1)


@pytest.mark.slow
def test_the_releases_work_joins_the_list_and_its_kept_link_opens(visit):
    stored = json.loads(BROWSER["storage"]["sessionStorage"]["braess-network"])
    stored["value"]["keys"] = {"kept": "1"}

    def fill(page):
        text = json.dumps(json.dumps(stored))
        page.add_init_script(f"sessionStorage['braess-network'] ??= {text}")

    page = visit("/network?kept=1", prepare=fill)
    expect_total(page, AWKWARD.with_changed(1, b=2))
    expect(page.locator("#link-notes")).to_have_text("")
    listed(page).to_have_text([AWKWARD.name])
    other = page.context.new_page()
    other.goto(page.url.partition("?")[0] + "?kept=1")
    expect(other.locator("#link-notes")).to_contain_text("too large for a link")
    listed(other).to_have_text([AWKWARD.name])
    press(other, f"Open {AWKWARD.name}")
    press(other, "Redo")
    expect_total(other, AWKWARD.with_changed(1, b=3))


@pytest.mark.slow
def test_full_storage_is_said_and_the_file_is_offered(visit, server):
    page = visit("/network", prepare=lambda _: None)
    expect_total(page, TEXTBOOK)
    page.evaluate(
        """() => {
          window.put = IDBObjectStore.prototype.put;
          IDBObjectStore.prototype.put = () => {
            throw new DOMException("", "QuotaExceededError");
          };
        }"""
    )
    upload(page, {"large.json": network_json(LARGE)})
    expect(page.locator("#storage-note")).to_contain_text(re.compile("is full.*would lose"))
    with page.expect_download() as download:
        press(page, "Download this network")
    assert bc.read_network(download.value.path()) == LARGE
    with page.expect_event("dialog") as warning:
        page.close(run_before_unload=True)
    warning.value.dismiss()

    page.evaluate("() => { IDBObjectStore.prototype.put = window.put; }")
    choose_example(page, "pigou")
    expect(page.locator("#storage-trouble")).to_be_hidden()
    listed(page).to_have_text([LARGE.name])
