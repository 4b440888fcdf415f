import re

import psutil
import pytest
from playwright.sync_api import expect

from tests.support.cases import ROOT
from tests.support.page import enter, go_back, grab, place, press, settle
from tests.support.servers import GUNICORN, posix_only, serving, wait_until


def test_prevalence_marks_the_maximum_and_opens_a_cell(visit):
    page = visit("/prevalence")
    expect(page.locator("#map-figure")).to_contain_text("0.041388 at 52×100")
    with page.expect_download() as download:
        page.click("#appendix")
    assert download.value.path().read_text() == (ROOT / "tests/data/prevalence.csv").read_text()
    page.mouse.click(*place(page, "map", 10, 22))
    expect(page).to_have_url(re.compile(r"/\?m=10&n=22&u=\d"))


def test_the_theorem_leads_to_its_chord_and_the_bound_follows_a_drag(visit):
    page = visit("/bounds")
    expect(page.locator("#theorem")).to_contain_text("3056968856/3035389607")
    expect(page.locator("#size-figure")).to_be_in_viewport(ratio=1)
    page.click("#theorem a")
    expect(page.locator("#braess-ratio")).to_have_text("1.0071092")
    expect(page.locator("#standing")).to_contain_text("this one can reach it")
    settle(page)
    x, y = grab(page, "b")
    page.mouse.move(x + 40, y, steps=4)
    page.mouse.up()
    expect(page.locator("#bound-figure")).not_to_contain_text("this chord: 1.0071092")
    expect(page.locator("#bound-figure")).to_contain_text("ceiling1.0071092")
    enter(page, "n", "7")
    expect(page.locator("#standing")).to_contain_text("here the worst is 1.0064501")


def test_the_atlas_opens_a_cell_at_its_worst(visit):
    page = visit("/bounds")
    page.mouse.click(*place(page, "worst", 3, 6))
    expect(page.locator("#braess-ratio")).to_have_text("1.0071092")


@pytest.mark.slow
def test_stop_ends_the_work_and_keeps_the_best(visit, server):
    page = visit("/bounds?m=80&n=150")
    press(page, "Search")
    expect(page.locator("#search-best")).to_contain_text("Best so far on 80×150: 1.00")
    press(page, "Stop")
    helpers = psutil.Process(server.process.pid).children()

    def idle():
        before = [helper.cpu_times().user for helper in helpers]
        page.wait_for_timeout(1000)
        return before == [helper.cpu_times().user for helper in helpers]

    assert helpers
    assert wait_until(idle, 20)
    expect(page.locator("#search-status")).to_contain_text("Stopped")
    page.click("#open-best")
    expect(page.locator("#verdict")).to_contain_text("Paradox:")


def test_the_tour_is_live_and_typeset(visit):
    page = visit("/learn")
    reading = page.locator("#classic-reading")
    expect(reading).to_contain_text("1.5 → 2")
    expect(page.locator("mjx-container[display] svg").first).to_be_visible()
    x, y = grab(page, "classic")
    page.mouse.move(x - 130, y, steps=4)
    expect(reading).to_contain_text("helps")
    page.mouse.up()
    page.click("[data-toggle=on]")
    expect(reading).to_contain_text("closed")
    page.click("#contents a[href='#tolls']")
    expect(page.locator("#tolls h2").first).to_be_in_viewport()
    expect(page.locator("#tolls-answer")).to_be_hidden()
    page.click("#tolls summary")
    expect(page.locator("#tolls-answer")).to_be_visible()
    expect(page).to_have_url(re.compile("#tolls$"))
    page.click("#capable-link")
    expect(page.locator("#prompt")).to_contain_text("u is (7, 0)")


@pytest.mark.slow
@posix_only
def test_pages_keep_the_scenario_and_back_works_under_a_prefix(visit):
    with serving(GUNICORN, BRAESS_PREFIX="/maths/braess") as server:
        page = visit("?b=0.9", url=f"{server.url}/maths/braess")
        enter(page, "q", "1.1")
        expect(page.locator("#input-q")).to_have_value("1.1")
        expect(page).to_have_url(re.compile("q=1.1"))
        link = page.url
        for name in ("Learn", "Bounds", "Explore"):
            page.get_by_role("link", name=name, exact=True).click()
            expect(page).to_have_title(f"{name} · Braess Grid")
            settle(page)
        expect(page).to_have_url(link)
        assert page.request.get(page.eval_on_selector("#export-result", "a => a.href")).json()[
            "paradox"
        ]
        go_back(page)
        expect(page).to_have_title("Bounds · Braess Grid")
        page.close()


@pytest.mark.slow
def test_an_open_page_recovers_after_a_restart(visit):
    with serving() as server:
        page = visit(url=server.url, outages=True)
    enter(page, "b", "0.1")
    expect(page.locator("#offline")).to_contain_text("Cut off")
    with serving(PORT=server.url.rpartition(":")[2]):
        expect(page.locator("#verdict")).to_contain_text("nobody takes")
        expect(page.locator("#offline")).to_be_empty()
