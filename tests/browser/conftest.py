from functools import cache

import pytest
from playwright.sync_api import sync_playwright

from tests.support.page import settle, slow_down
from tests.support.programs import chromium_options, launch_chromium
from tests.support.servers import serving

LATENCY_MS = 40  # enough that a test in a hurry is ahead of the server, as users are
PERMISSIONS = ["clipboard-read", "clipboard-write"]


@pytest.fixture(scope="package")
def server():
    with serving() as running:
        yield running


@pytest.fixture(scope="package")
def playwright():
    with sync_playwright() as running:
        yield running


@pytest.fixture(scope="package")
def browser(playwright):
    return launch_chromium(playwright, light=True)


@pytest.fixture(scope="package")
def profile(playwright, server, tmp_path_factory):
    """A returning visitor's browser. Its cache of compiled scripts halves the cost of a page."""

    @cache
    def start(**device):
        folder = tmp_path_factory.mktemp("profile")
        options = chromium_options(playwright, light=True)
        launch = playwright.chromium.launch_persistent_context
        context = launch(folder, permissions=PERMISSIONS, **options, **device)
        context.pages[0].goto(f"{server.url}/healthz")  # keeps the site's process alive
        return context

    return start


def forget(context, url):
    """Leave the profile with nothing but its cache, and the first tab, which keeps it alive."""
    first, *pages = context.pages
    for page in pages:
        page.close()
    context.set_offline(False)
    session = context.new_cdp_session(first)
    kinds = "local_storage,indexeddb"
    session.send("Storage.clearDataForOrigin", {"origin": url, "storageTypes": kinds})
    session.detach()


@pytest.fixture
def visit(browser, profile, server):
    """Opens a page. The test fails if the console complains or another host is asked.

    With `outages`, failed requests may be logged. `prepare` gets the page before it loads.
    Each is a tab of its own, and so has its own session storage.
    """
    contexts, profiles, problems = [], set(), []

    def open_page(
        path="/",
        size=(1440, 900),
        url=server.url,
        outages=False,
        latency=LATENCY_MS,
        prepare=None,
        wait=True,
        color_scheme="light",
        reduced_motion="no-preference",
        **options,
    ):
        viewport = dict(zip(("width", "height"), size, strict=True))
        if url == server.url and not prepare:
            profiles.add(context := profile(**options))
        else:
            contexts.append(context := browser.new_context(permissions=PERMISSIONS, **options))
        page = context.new_page()
        page.set_viewport_size(viewport)
        page.emulate_media(color_scheme=color_scheme, reduced_motion=reduced_motion)

        def on_console(message):
            if message.type in ("error", "warning") and not outages:
                problems.append(message.text)

        page.on("console", on_console)
        page.on("pageerror", lambda error: outages == "scripts" or problems.append(error))
        ours = (url, "data:", "blob:")
        page.on("request", lambda r: r.url.startswith(ours) or problems.append(r.url))
        if prepare:
            prepare(page)
        page.goto(url + path)
        if wait:
            settle(page)
        slow_down(page, latency)
        return page

    yield open_page
    for context in contexts:
        context.close()
    for context in profiles:
        forget(context, server.url)
    assert not problems
