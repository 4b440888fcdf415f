import pytest
from playwright.sync_api import sync_playwright

from tests.support.page import settle
from tests.support.programs import launch_chromium
from tests.support.servers import serving


@pytest.fixture(scope="package")
def server():
    with serving() as running:
        yield running


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        yield launch_chromium(playwright)


@pytest.fixture
def visit(browser, server):
    """Opens a page. The test fails if the console complains or another host is asked."""
    contexts, problems = [], []

    def open_page(path="/", size=(1440, 900), url=server.url, outages=False, **options):
        viewport = dict(zip(("width", "height"), size, strict=True))
        contexts.append(browser.new_context(viewport=viewport, **options))
        page = contexts[-1].new_page()

        def on_console(message):
            if message.type in ("error", "warning") and not (outages and "net::" in message.text):
                problems.append(message.text)

        page.on("console", on_console)
        page.on("pageerror", lambda error: problems.append(error))
        ours = (url, "data:", "blob:")
        page.on("request", lambda r: r.url.startswith(ours) or problems.append(r.url))
        page.goto(url + path)
        settle(page)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not problems
