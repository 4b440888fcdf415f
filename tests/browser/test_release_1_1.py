"""The links and browser storage of version 1.1.0. Add to these tests but never change them."""

import json
from urllib.parse import urljoin

from playwright.sync_api import expect

import braess_core as bc
from braess_core import network as nw
from tests.release.stored import AWKWARD, STORED, released_fields
from tests.support.page import press, settle

BROWSER = json.loads((STORED / "browser.json").read_text(encoding="utf-8"))


def expect_total(page, total):
    expect(page.locator("#network-total")).to_have_text(f"{total:#.7g}")


def expect_pressed(page, name):
    expect(page.get_by_role("button", name=name)).to_have_attribute("aria-pressed", "true")


def downloaded(page):
    press(page, "Downloads")
    with page.expect_download() as download:
        press(page, "Network (JSON)")
    return released_fields(bc.read_network(download.value.path()))


def test_a_link_opens_its_whole_network_with_every_key(visit):
    keys = "&show=congestion&road=2&demand=0.5&unit=minutes&look=2,0.5,1.5"
    page = visit(BROWSER["link"] + keys)
    expect_total(page, nw.solve(AWKWARD.scaled(0.5)).total_time)
    expect(page.locator("#link-notes")).to_have_text("")
    expect(page.locator("#input-road-b")).to_have_value("1")
    expect(page.locator("#verdict")).to_contain_text("minutes")
    expect_pressed(page, "Congestion:")
    for name in ("network-figure", "network-upload"):
        expect(page.locator(f"#{name}")).to_be_attached()
    assert downloaded(page) == released_fields(AWKWARD)


def test_links_to_an_example_and_to_a_grid(visit):
    page = visit("/network?example=textbook&tolls=1&road=0&from=Start&to=End&show=optimum")
    expect_total(page, 258750)
    expect(page.locator("#input-pair-trips")).to_have_value("4000")
    page = visit("/network?grid=1&m=6&n=3&u=4,0&v=2,3&b=0.65#watch")
    expect_total(page, bc.solve(6, 3, (4, 0), (2, 3), b=0.65).cost_after)
    expect(page.locator("#watch")).to_have_attribute("open", "")


def test_a_tab_keeps_its_network_its_theme_and_both_histories(visit):
    """The tab changed Explore's b from 0.5 to 0.7, and then opened AWKWARD.

    There it set the second road's b to 2 and then to 3, and pressed Undo once.
    """

    def fill(page):
        page.add_init_script(
            f"""for (const [area, items] of Object.entries({json.dumps(BROWSER["storage"])}))
              for (const [key, text] of Object.entries(items))
                if (!window[area].getItem(key)) window[area].setItem(key, text);"""
        )

    page = visit("/network", prepare=fill)
    steps = [AWKWARD.with_changed(1, b=b) for b in (1, 2, 3)]
    expect_total(page, nw.solve(steps[1]).total_time)
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    for button, step in (("Redo", 2), ("Undo", 1), ("Undo", 0)):
        press(page, button)
        expect_total(page, nw.solve(steps[step]).total_time)
    assert downloaded(page) == released_fields(AWKWARD)

    page.goto(urljoin(page.url, "/?m=6&n=3&u=4,0&v=2,3&a=1&b=0.7&c=0&d=0&q=1"))
    settle(page)
    press(page, "Undo")
    expect(page.locator("#input-b")).to_have_value("0.5")


def test_explore_takes_a_toll_a_zoom_and_a_pin(visit):
    page = visit("/?b=0.65&toll=0.01&zoom=0,4,0,3&pin=6_3_4,0_2,3_1_0.5_0_0_1")
    ratio = bc.solve(6, 3, (4, 0), (2, 3), b=0.65, toll=0.01).ratio
    expect(page.locator("#braess-ratio")).to_have_text(f"{ratio:.7f}")
    expect(page.locator("#link-notes")).to_have_text("")
    pinned = bc.solve(6, 3, (4, 0), (2, 3), b=0.5).ratio
    expect(page.locator("body")).to_contain_text(f"{pinned:.7f}")
