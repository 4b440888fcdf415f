"""Using the page as a person does."""

from playwright.sync_api import expect

expect.set_options(timeout=20_000)

_PLOT = "id => document.querySelector(`#${id} .js-plotly-plot`)"


def settle(page):
    """Wait until every figure in view is drawn."""
    page.wait_for_function(
        """() => {
          const cards = [...document.querySelectorAll('.card[data-state]')]
            .filter(c => c.checkVisibility());
          return cards.length && cards.every(card => card.dataset.state === 'no-chord' ||
            card.dataset.state === 'ready' && card.querySelector('.js-plotly-plot')?.layout?.meta &&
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
