"""A box holds what was typed, in the order typed, however busy the page is."""

import pytest
from playwright.sync_api import expect

from tests.support.page import expect_ratio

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
