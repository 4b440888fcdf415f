"""The Network page in Chromium, against a bare Dash page.

Friedrichshain is read from the folder in BRAESS_NETWORKS.
"""

from statistics import median

import numpy as np
from playwright.sync_api import expect, sync_playwright

from braess_core import network as nw
from tests.support.network_page import real_files
from tests.support.networks import NO_FOLDER, folder, real
from tests.support.page import press, settle
from tests.support.programs import launch_chromium
from tests.support.servers import serving

from .page import bare, open_page, single_moves
from .report import header, leave_out, row

CITY = "friedrichshain-center"
ROUNDS = 3

# While a slider is held, the picture is drawn only with the server's answer, and the words with it.
# What waits for the hand to rest, such as the curve against demand, is not counted.
_WATCH = """() => {
  window.bench = {moved: 0, painted: 0};
  addEventListener("pointermove", () => (bench.moved = performance.now()), true);
  new MutationObserver(() => requestAnimationFrame(() => {
    const channel = new MessageChannel();
    channel.port1.onmessage = () => {
      if (bench.painted < bench.moved) bench.painted = performance.now();
    };
    channel.port2.postMessage(0);
  })).observe(document.querySelector("#network-figure"), {attributeFilter: ["data-paints"]});
}"""


def open_network(browser, url):
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    page.goto(f"{url}/network")
    settle(page)
    page.evaluate(_WATCH)
    return page


def open_city(browser, url):
    """With its busiest street selected, so that each move solves it with and without that."""
    page, city = open_network(browser, url), real(CITY)
    busiest = int(np.argmax(nw.solve(city).flows * ~city.connectors))
    page.set_input_files("#network-upload input", real_files(CITY))
    expect(page.locator("#report")).to_contain_text(f"{len(city.roads)} roads")
    page.click("#tables > summary")
    while not page.get_by_label(f"Select row {busiest + 1}", exact=True).count():
        press(page, "Next")
    press(page, f"Select row {busiest + 1}")
    page.click("#tables > summary")
    page.evaluate("scrollTo(0, 0)")
    page.wait_for_selector("#demand-card[data-state=ready]", timeout=120_000)
    return page


def main():
    with sync_playwright() as playwright, bare(False) as plain, serving() as ours:
        browser = launch_chromium(playwright)
        cases = {("Bare Dash", ""): (open_page(browser, plain.url), "b")}
        pages = {"Textbook": open_network(browser, ours.url)}
        if folder():
            pages["Friedrichshain"] = open_city(browser, ours.url)
        for name, page in pages.items():
            cases[name, "the road's b"] = page, "road-b"
            cases[name, "demand"] = page, "demand"
        # In turns, so that a change in the machine's speed falls on all alike.
        found = {case: [] for case in cases}
        for turn in range(ROUNDS):
            # Each turn stops at other values, so that no answer comes from a cache.
            offsets = range(4 + 2 * turn, 64, 2 * ROUNDS)
            for case, (page, key) in cases.items():
                found[case].append(single_moves(page, key, offsets))
                page.wait_for_timeout(3000)  # for what follows a drag
        header("Page", "Slider", "Move to paint, ms", "Ratio", "kB a move")
        bare_delay = median(delay for delay, _ in found["Bare Dash", ""])
        for case, runs in found.items():
            delay, size = map(median, zip(*runs, strict=True))
            row(*case, f"{delay:.0f}", f"{delay / bare_delay:.2f}×", f"{size / 1000:.1f}")
    if not folder():
        leave_out(f"Friedrichshain was left out: {NO_FOLDER}")
