"""Using the page as a person does."""

import re

from playwright.sync_api import expect

import braess_core as bc

expect.set_options(timeout=20_000)

PHONE = {"size": (390, 844), "has_touch": True, "is_mobile": True}
_PLOT = "id => document.querySelector(`#${id} .js-plotly-plot`)"


def settle(page):
    """Wait until every figure in view is drawn."""
    page.wait_for_function(
        """() => {
          const cards = [...document.querySelectorAll('.card[data-state]')]
            .filter(c => c.checkVisibility());
          return cards.length && cards.every(card => card.dataset.state === 'no-chord' ||
            card.dataset.state === 'ready' && (card.querySelector('[data-paints]') ||
              card.querySelector('.js-plotly-plot')?.layout?.meta) &&
            !card.querySelector('.dash-graph--pending'));
        }"""
    )


def plot(page, name, expression):
    """Evaluate JavaScript with `plot` as the figure's Plotly element."""
    return page.evaluate(f"(plot => {expression})(({_PLOT})('{name}-figure'))")


def place(page, name, x, y):
    """Where a point of a figure is on the screen."""
    page.locator(f"#{name}-figure").scroll_into_view_if_needed()
    return plot(
        page,
        name,
        f"""{{
          const {{xaxis, yaxis}} = plot._fullLayout, box = plot.getBoundingClientRect();
          return [box.left + xaxis._offset + xaxis.d2p({x}),
                  box.top + yaxis._offset + yaxis.d2p({y})];
        }}""",
    )


def pick(page, u, v):
    page.mouse.click(*place(page, "grid", *u))
    expect(page.locator("#prompt")).to_contain_text(f"u is {u}")
    settle(page)
    page.mouse.click(*place(page, "grid", *v))


def grab(page, key):
    """Press on a slider's thumb, and return where that is."""
    thumb = page.locator(f"#slider-{key} [role=slider]")
    thumb.scroll_into_view_if_needed()
    box = thumb.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    return x, y


def enter(page, key, text):
    page.fill(f"#input-{key}", text)
    page.press(f"#input-{key}", "Enter")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def expect_link(page, part):
    expect(page).to_have_url(re.compile(re.escape(part) + "(&|#|$)"))


def expect_ratio(page, *chord, **coefficients):
    ratio = bc.solve(*chord, **coefficients).ratio
    expect(page.locator("#braess-ratio")).to_have_text(f"{ratio:.7f}")


def go_to(page, name):
    """Follow a link in the header."""
    page.get_by_role("link", name=name, exact=True).click()
    expect(page).to_have_title(f"{name} · Braess Grid")


def go_back(page):
    """Playwright's own waits for a load, which a page from the back/forward cache never makes."""
    page.evaluate("history.back()")


def copy_link(page):
    press(page, "Copy link")
    expect(page.locator("#notice")).to_have_text("Link copied.")
    return page.evaluate("navigator.clipboard.readText()")


def slow_down(page, milliseconds):
    session = page.context.new_cdp_session(page)
    speeds = {"downloadThroughput": -1, "uploadThroughput": -1}
    session.send("Network.enable")
    session.send(
        "Network.emulateNetworkConditions", {"offline": False, "latency": milliseconds, **speeds}
    )


def touch(page, *strokes, steps=8, pause=0):
    """Fingers that each go from a start to an end, as (x0, y0, x1, y1), after `pause` ms down."""
    session = page.context.new_cdp_session(page)

    def send(kind, share):
        fingers = [
            {"id": index, "x": x0 + share * (x1 - x0), "y": y0 + share * (y1 - y0)}
            for index, (x0, y0, x1, y1) in enumerate(strokes)
        ]
        points = [] if kind == "touchEnd" else fingers
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    send("touchStart", 0)
    page.wait_for_timeout(pause)
    for step in range(1, steps + 1):
        send("touchMove", step / steps)
    send("touchEnd", 1)
