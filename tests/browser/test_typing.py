"""A box holds what was typed, in the order typed, however busy the page is."""

import pytest
from playwright.sync_api import expect

from tests.support.page import enter, expect_ratio, press

VALUES = ["0.5372", "1.2468", "0.9135"]

# Timers wait behind keys on a busy page. This makes them wait every time, and not by luck.
LATE_TIMERS = """() => {
  const wait = setTimeout;
  window.setTimeout = (call, ms, ...rest) => wait(call, ms || 90, ...rest);
}"""


def throttle(page, rate):
    page.context.new_cdp_session(page).send("Emulation.setCPUThrottlingRate", {"rate": rate})


def type_over(page, key, text, delay):
    page.focus(f"#input-{key}")
    page.keyboard.press("Control+a")
    page.keyboard.type(text, delay=delay)
    return page.input_value(f"#input-{key}")


@pytest.mark.parametrize(
    ("path", "b", "a"),
    [("/", "b", "a"), pytest.param("/network?road=1", "road-b", "road-a", marks=pytest.mark.slow)],
)
def test_digits_keep_their_order_while_the_page_redraws(visit, path, b, a):
    page = visit(path)
    page.evaluate(LATE_TIMERS)
    throttle(page, 4)
    seen = []
    for count, text in enumerate(VALUES, start=2):
        type_over(page, b, str(count), 0)
        page.keyboard.press("Enter")
        seen.append(type_over(page, a, text, 40))
        page.keyboard.press("Enter")
    assert seen == VALUES
    expect(page.locator(f"#input-{a}")).to_have_value(VALUES[-1])


def test_typing_goes_on_after_enter(visit):
    page = visit()
    throttle(page, 4)
    type_over(page, "b", "0.7\n12\n5\n", 0)
    expect_ratio(page, 6, 3, (4, 0), (2, 3), b=0.7125)
    expect(page.locator("#input-b")).to_have_value("0.7125")


def test_a_button_waits_for_the_refused_boxes_that_it_reads(visit):
    page = visit("/?b=0.9")
    enter(page, "c", "x")
    page.fill("#input-m", "400")
    for name in ("Find a paradox", "Make this chord worst", "Reverse"):
        with page.expect_response(lambda r: '"action"' in (r.request.post_data or "")):
            press(page, name)
        expect(page.locator("#notice")).to_contain_text("Nothing was done: m must be")
    expect(page.locator("#error-m")).to_contain_text("400")
    assert [page.input_value(f"#input-{key}") for key in "mubc"] == ["400", "4,0", "0.9", "x"]
    page.fill("#input-m", "7")
    press(page, "Find a paradox")  # which sets c itself
    expect(page.locator("#notice")).to_contain_text("From the atlas")
    assert [page.input_value(f"#input-{key}") for key in "mc"] == ["7", "0"]


@pytest.mark.slow
def test_a_link_with_a_refused_size_finds_nothing(visit):
    page = visit("/?m=400&n=20&u=0,12&v=10,7#find")
    expect(page.locator("#notice")).to_contain_text("Nothing was done: m must be")
    expect(page.locator("#link-notes")).to_contain_text("400")
    assert [page.input_value(f"#input-{key}") for key in "muv"] == ["400", "0,12", "10,7"]
