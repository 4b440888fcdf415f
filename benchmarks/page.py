"""The page in Chromium, against a bare Dash page."""

import sys
from statistics import median

from playwright.sync_api import sync_playwright

from tests.support.page import grab, pick, settle
from tests.support.programs import launch_chromium
from tests.support.servers import serving

from .growth import peak_megabytes
from .report import header, note, row

# Each is a harmful chord near its worst b, so that every move changes the picture.
LINKS = {
    "12×14": "m=12&n=14&u=0,9&v=7,4&b=0.08",
    "100×100": "m=100&n=100&u=4,46&v=27,28&b=0.04",
    "300×300": "m=300&n=300&u=11,136&v=80,81&b=0.018",
}

# A move is painted at the end of the frame in which the last figure that it changes is redrawn.
_QUIET = "() => bench.painted > bench.moved && performance.now() > bench.painted + 150"
_WATCH = """() => {
  window.bench = {moved: 0, painted: 0, repaints: 0};
  addEventListener("pointermove", () => (bench.moved = performance.now()), true);
  for (const plot of document.querySelectorAll(".js-plotly-plot")) {
    const counts = plot.closest("#grid-figure");
    let waiting = false;
    new MutationObserver(() => {
      if (waiting) return;
      waiting = true;
      requestAnimationFrame(() => {
        waiting = false;
        if (counts) bench.repaints++;
        const channel = new MessageChannel();
        channel.port1.onmessage = () => (bench.painted = performance.now());
        channel.port2.postMessage(0);
      });
    }).observe(plot, {subtree: true, attributeFilter: ["d", "href"]});
  }
}"""

# The moves come from a timer in the page, because Playwright's wait for the page to catch up.
_DRAG = """([x, clientY]) => new Promise(resolve => {
  const [thumb, start] = [document.querySelector("#slider-b [role=slider]"), performance.now()];
  bench.repaints = 0;
  const timer = setInterval(() => {
    const seconds = (performance.now() - start) / 1000;
    if (seconds > 3) return clearInterval(timer), resolve(bench.repaints);
    const clientX = x + 120 * (1 - Math.abs((seconds % 2) - 1));
    const move = {bubbles: true, pointerId: 1, clientX, clientY};
    thumb.dispatchEvent(new PointerEvent("pointermove", move));
  }, 1000 / 60);
})"""


def bare(gated):
    return serving([sys.executable, "-c", f"from benchmarks.bare_page import main; main({gated})"])


def open_page(browser, url):
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    page.goto(url)
    page.wait_for_selector("#grid-figure .main-svg")
    page.wait_for_timeout(3000)
    page.evaluate(_WATCH)
    return page


def single_moves(page, key="b", offsets=range(3, 91, 3)):
    """The median time from a move to its paint, and the median bytes that it receives."""
    x, y = grab(page, key)
    delays, sizes = [], []
    for step, offset in enumerate(offsets, start=1):
        page.evaluate("performance.clearResourceTimings()")
        page.mouse.move(x + offset, y)
        page.wait_for_timeout(250 + step % 17)  # out of step with the display's frames
        page.wait_for_function(_QUIET)
        delays.append(page.evaluate("bench.painted - bench.moved"))
        entries = page.evaluate("performance.getEntriesByType('resource').map(e => e.transferSize)")
        sizes.append(sum(entries))
    page.mouse.move(x, y)
    page.mouse.up()
    return median(delays), median(sizes)


def repaints(page):
    """In three seconds of a drag that offers sixty moves a second, back and forth."""
    page.wait_for_timeout(500)
    x, y = grab(page, "b")
    count = page.evaluate(_DRAG, [x, y])
    page.mouse.move(x, y)
    page.mouse.up()
    return count


def main():
    with (
        sync_playwright() as playwright,
        bare(False) as plain,
        bare(True) as gated,
        serving() as ours,
    ):
        browser = launch_chromium(playwright)

        def on(url, *measures):
            with open_page(browser, url) as page:
                return [measure(page) for measure in measures]

        [(bare_delay, _)], [bare_count] = on(plain.url, single_moves), on(gated.url, repaints)
        header(
            "Page",
            "Move to paint, ms",
            "Against bare",
            "Repaints in 3 s",
            "Against bare",
            "kB a move",
        )
        row("Bare Dash", f"{bare_delay:.0f}", "", bare_count, "", "")
        for name, link in LINKS.items():
            (delay, size), count = on(f"{ours.url}/?{link}", single_moves, repaints)
            ratios = f"{delay / bare_delay:.2f}×", f"{count / bare_count:.2f}×"
            row(name, f"{delay:.0f}", ratios[0], count, ratios[1], f"{size / 1000:.1f}")

        def try_chords(page):
            for step in range(8):
                pick(page, (20 + 10 * step, 200), (250, 60 + 20 * step))
                page.wait_for_timeout(1000)
                settle(page)

        on(f"{ours.url}/?{LINKS['300×300']}", try_chords)
        megabytes = peak_megabytes(ours.process.pid)
        note(f"The server peaks at {megabytes:.0f} MB, after eight more chords at 300×300.")
