"""A link says what was sent, or the page says that it could not read it. Work survives."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.page import (
    PHONE,
    copy_link,
    enter,
    expect_link,
    expect_ratio,
    go_back,
    go_to,
    place,
    plot,
    press,
    settle,
)
from tests.support.servers import serving, wait_until

pytestmark = pytest.mark.slow


def test_an_escaped_link_opens_what_was_sent(visit):
    page = visit("/?m=10&amp;n=20&#38;u=0%252C12&amp;amp;v=10,7%26b%3D0.3")
    expect_ratio(page, 10, 20, (0, 12), (10, 7), b=0.3)
    expect(page).to_have_url(re.compile(r"/\?m=10&n=20&u=0,12&v=10,7&a=1&b=0.3&c=0&d=0&q=1$"))


def test_a_damaged_key_is_read(visit):
    page = visit("/?M=9&n%E2%80%8B=5&u=6,0&v=3,5& b=0.280514&utm_source=mail")
    expect_ratio(page, 9, 5, (6, 0), (3, 5), b=0.280514)
    expect(page.locator("#stray")).to_have_count(0)


@pytest.mark.parametrize(
    "link",
    [
        "/?b=0.7",
        "/network? Demand=2",
        "/prevalence?SIZE=7,7",
        "/bounds?si ze=7,7",
        "/learn?step-rare =9",
    ],
)
def test_every_page_names_a_key_that_it_does_not_know(visit, link):
    page = visit(f"{link}&tol=0.3", wait=False, **PHONE)
    expect(page.locator("#stray")).to_contain_text("does not know “tol=0.3” in its link")
    expect(page.locator("#stray")).to_be_in_viewport(ratio=1)
    press(page, "Dismiss")
    expect(page.locator("#stray")).to_be_hidden()


def test_an_unread_link_says_so_on_a_phone_and_keeps_its_vertices(visit):
    page = visit("/?m=1O&n=20&u=0,12&v=10,7", **PHONE)
    expect(page.locator("#link-notes")).to_contain_text("got '1O'")
    expect(page.locator("#link-notes")).to_be_in_viewport(ratio=1)
    expect(page.locator("#verdict")).to_contain_text("No chord")
    assert [page.input_value(f"#input-{key}") for key in "mnuv"] == ["1O", "20", "0,12", "10,7"]
    assert page.url.endswith("?m=1O&n=20&u=0,12&v=10,7")
    enter(page, "m", "10")
    expect_ratio(page, 10, 20, (0, 12), (10, 7), b=0.65)
    expect(page.locator("#link-notes")).to_be_hidden()


def test_a_link_holds_the_pin_and_the_zoom(visit):
    page = visit("/?m=60&n=60")
    press(page, "Pin to compare")
    enter(page, "b", "2")
    # The comparison takes room from the figure, which must have its new size before it is aimed at.
    expect(page.locator("#gap-name")).to_have_text("b")
    fits = "Math.abs(plot._fullLayout.height - plot.parentElement.clientHeight) < 2"
    wait_until(lambda: plot(page, "grid", fits))
    settle(page)
    page.mouse.move(*place(page, "grid", 10.5, 10.5))
    page.mouse.down()
    page.mouse.move(*place(page, "grid", 19.5, 19.5), steps=3)
    plot(page, "grid", "plot.classList.add('dash-graph--pending')")  # as during a resize
    page.mouse.up()
    expect_link(page, "zoom=10,20,10,20")
    other = visit("/?" + copy_link(page).partition("?")[2])
    expect(other.locator("#gap-name")).to_have_text("b")
    assert plot(other, "grid", "plot.layout.xaxis.range") == pytest.approx([10, 20], abs=0.5)


def test_learn_keeps_its_step_and_values_even_with_a_slash(visit):
    page = visit("/learn/?b=0.9&step-rare=99")
    expect(page.locator("#link-notes")).to_contain_text("from 3 to 40")
    page.click("[data-toggle=on]")
    page.press("#slider-capable [role=slider]", "ArrowRight")
    expect_link(page, "?b=0.9&road-open=0&step-capable=8#capable")
    page.reload()
    expect(page.locator("#capable-reading")).to_contain_text("(8, 0)")
    expect(page.locator("#capable-reading")).to_be_in_viewport()
    expect(page.locator("#classic-reading")).to_contain_text("closed")
    page.click("#capable-link")
    expect(page.locator("#prompt")).to_contain_text("u is (8, 0)")


def test_learns_links_to_network_keep_explores_scenario(visit):
    page = visit("/learn?m=9&n=5&b=0.3", wait=False)
    expect(page.locator("#classic-link")).to_have_attribute("href", re.compile(r"^/\?m=6&n=3&"))
    page.click("#switching-link[href]")
    expect(page).to_have_url(re.compile(r"/network\?m=9&n=5&b=0.3&example=textbook.*#watch$"))
    expect(page.locator("#play-mean")).to_contain_text("65.00")
    go_to(page, "Explore")
    expect_ratio(page, 9, 5, (4, 0), (2, 3), b=0.3)


def test_prevalence_keeps_its_choices_and_names_what_it_shows(visit):
    page, held = visit("/prevalence?m=7&n=7"), []
    expect(page.locator("#census")).to_contain_text("7×7: 4 of")
    expect(page.locator("#appendix-note")).to_contain_text("This is the table in the paper")
    enter(page, "m", "x")
    expect(page.locator("#error-m")).to_contain_text("whole number")
    expect(page.locator("#census")).to_be_hidden()
    enter(page, "m", "9")

    def never_finish(route):
        if '"top":"200"' not in route.request.post_data:
            return route.continue_()
        held.append(1)
        reply = {"name": "map", "serial": len(held), "data": {"progress": 0.5, "table": None}}
        return route.fulfill(json={"multi": True, "response": {"map-reply": {"data": reply}}})

    page.route("**/_dash-update-component*", never_finish)
    press(page, "Up to 200")
    expect(page.locator("#map-status")).to_contain_text("still those up to 100")
    expect_link(page, "?m=7&n=7&top=200&size=9,7")
    page.click("[data-action=theme]")
    wait_until(lambda: plot(page, "map", "plot.layout.paper_bgcolor") != "#ffffff", 20)
    assert page.get_attribute("[data-to=prevalence]", "href").endswith("top=200&size=9,7")
    page.fill("#input-n", "12")
    page.click("#open-grid")
    expect_link(page, "/?m=9&n=12")


def test_a_search_survives_stop_and_a_visit_to_another_page(visit):
    def progress():
        return page.evaluate("document.getElementById('search-progress').value")

    with serving() as server:
        page = visit("/bounds?m=80&n=150", url=server.url, outages=True)
        press(page, "Search")
        expect(page.locator("#search-status")).to_contain_text(re.compile(r"about [0-9.]*[1-9]"))
        expect_link(page, "size=80,150")
        first = progress()
        go_to(page, "Prevalence")
        go_to(page, "Bounds")
        expect(page.locator("#search-status")).to_contain_text("Searching: about")
        expect(page.locator("#search-best")).to_be_in_viewport()
        assert progress() > first
        press(page, "Stop")
        expect(page.locator("#search-status")).to_contain_text("Stopped, with about")
        second = progress()
        press(page, "Search")
        expect(page.locator("#search-status")).to_contain_text("Searching: about")
        assert progress() > second
        page.fill("#input-m", "9")
        page.fill("#input-n", "5")
        page.click("#stop", force=True)
        expect(page.locator("#search-best")).to_contain_text("The worst case of 9×5")
        expect(page.locator("#search-status")).to_contain_text("stopped the search of 80×150")
        expect_link(page, "size=9,5")
        page.close()


def test_back_brings_the_page_back_whole_in_the_chosen_theme(visit):
    page = visit()
    enter(page, "b", "0.7")
    page.evaluate("window.same = true")
    go_to(page, "Bounds")
    page.click("[data-action=theme]")
    go_back(page)

    def restored():
        probe = "window.same && document.querySelector('#grid-card').dataset.drawn"
        try:
            return page.evaluate(probe) == "dark"
        except Exception:  # the navigation is under way
            return False

    wait_until(restored, 20)
    assert page.evaluate("document.documentElement.dataset.theme") == "dark"
