"""A failure is shown, and recovered from."""

import pytest
from playwright.sync_api import expect

from tests.support.page import enter, expect_link, expect_ratio, grab, press, settle

pytestmark = pytest.mark.slow


def answer_with(page, pattern, status, **options):
    page.route(pattern, lambda route: route.fulfill(status=status, body="From a proxy"), **options)


def test_a_429_on_any_request_loses_nothing(visit):
    def refuse_each_once(page):
        for route in ("_dash-layout", "_dash-dependencies", "_dash-update-component*", "_live/*"):
            answer_with(page, f"**/{route}", 429, times=1)
        for script in ("plotly.min.js", "async-slider*"):
            answer_with(page, f"**/{script}", 429, times=1)

    page = visit("/?m=7&n=4&u=5,0&v=3,4&b=0.4", prepare=refuse_each_once, outages=True)
    expect_ratio(page, 7, 4, (5, 0), (3, 4), b=0.4)
    answer_with(page, "**/_live/frame", 429, times=3)
    x, y = grab(page, "q")
    page.mouse.move(x + 20, y)
    page.mouse.up()
    q = page.get_attribute("#slider-q [role=slider]", "aria-valuenow")
    expect(page.locator("#input-q")).to_have_value(q)
    expect_ratio(page, 7, 4, (5, 0), (3, 4), b=0.4, q=float(q))
    expect(page.locator("#offline")).to_be_empty()


def test_a_500_can_be_tried_again_and_a_401_asks_for_a_reload(visit):
    def fail_once(page):
        answer_with(page, "**/_live/frame", 500, times=1)

    page = visit("/?b=0.4", prepare=fail_once, outages=True, wait=False)
    expect(page.locator("#offline")).to_contain_text("error 500")
    expect_link(page, "?b=0.4")
    press(page, "Try again")
    expect_ratio(page, 6, 3, (4, 0), (2, 3), b=0.4)

    answer_with(page, "**/_live/frame", 401, times=1)
    enter(page, "b", "0.5")
    expect(page.locator("#offline")).to_contain_text("Reload")
    expect(page.locator("#summary")).to_have_css("opacity", "0.3")
    with page.expect_navigation():
        press(page, "Reload")
    expect_ratio(page, 6, 3, (4, 0), (2, 3), b=0.5)


def test_prevalence_stops_counting_after_a_500(visit):
    failures = [500]

    def fail_once(route):
        if "map-request" in route.request.post_data and failures:
            return route.fulfill(status=failures.pop(), body="")
        return route.continue_()

    def prepare(page):
        page.route("**/_dash-update-component*", fail_once)

    page = visit("/prevalence", prepare=prepare, outages=True, wait=False)
    expect(page.locator("#map-status")).to_have_text("The count failed.")
    expect(page.locator("#map-progress")).to_be_hidden()
    press(page, "Try again")
    settle(page)
    expect(page.locator("#offline")).to_be_empty()


def test_without_plotly_the_numbers_still_follow_the_inputs(visit):
    def block(page):
        page.route("**/plotly.min.js", lambda route: route.abort("failed"))

    page = visit(prepare=block, outages="scripts", wait=False)
    expect(page.locator("#broken")).to_contain_text("did not load")
    enter(page, "b", "0.4")
    expect_ratio(page, 6, 3, (4, 0), (2, 3), b=0.4)
    message = "getComputedStyle(document.getElementById('grid-plot'), '::after').content"
    assert "could not be loaded" in page.evaluate(message)
    page.unroute("**/plotly.min.js")
    settle(page)
    expect(page.locator("#broken")).to_be_empty()
    expect(page.locator("#bound-figure")).to_contain_text("1.0037443")


@pytest.mark.parametrize(
    ("path", "script"),
    [("/", "**/shared/gate.js"), ("/", "**/dash_renderer*"), ("/network", "**/map/scene.js")],
)
def test_a_missing_script_is_reported(visit, path, script):
    def lose(page):
        answer_with(page, script, 404)

    page = visit(path, prepare=lose, outages="scripts", wait=False)
    expect(page.locator("#broken")).to_contain_text("did not load")
    expect(page.get_by_role("button", name="Reload")).to_be_visible()


def test_an_old_browser_is_told_so(visit):
    def age(page):
        page.add_init_script("delete AbortSignal.timeout")

    page = visit(prepare=age, wait=False)
    expect(page.locator("#broken")).to_contain_text("too old")
    expect(page.locator("#offline")).to_be_empty()


def test_the_expert_tables_never_show_old_coefficients(visit):
    page, held = visit(), []
    page.click("#expert summary")
    tables = page.locator("#expert-tables")
    expect(tables).to_be_visible()
    old = tables.inner_text()
    page.route("**/_dash-update-component*", lambda route: held.append(route))
    enter(page, "b", "0.4")
    assert not tables.is_visible()
    expect_ratio(page, 6, 3, (4, 0), (2, 3), b=0.4)
    assert not tables.is_visible()
    page.evaluate(
        """() => new MutationObserver(() => {
          const tables = document.getElementById("expert-tables");
          const note = () => (window.first ??= tables.innerText);
          if (expert.ariaBusy === "false") requestAnimationFrame(note);
        }).observe(expert, {attributeFilter: ["aria-busy"]})"""
    )
    page.unroute("**/_dash-update-component*")
    expect(tables).to_be_visible()
    assert page.wait_for_function("window.first").json_value() == tables.inner_text() != old
