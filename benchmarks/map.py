"""A frame of a pan of the map in Chromium, against bare Canvas lines of the same roads.

Campo Grande is read from the folder in BRAESS_TOWNS.
"""

import os
import warnings
from pathlib import Path
from statistics import mean, median

from playwright.sync_api import expect, sync_playwright

import braess_core as bc
from braess_core import network as nw
from braess_core.io._network.json import network_json
from braess_core.io._text import json_text
from tests.support.network_page import drawn, upload
from tests.support.page import press, settle
from tests.support.programs import launch_chromium
from tests.support.servers import serving

from .report import header, leave_out, note, row
from .town_server import town

ROUNDS = 3
ZOOMS = (0, 3, 3)  # presses of Zoom in before each row

# Each kind does its work once a frame, and the times between frames hold all that the browser does.
_FRAMES = """async ([kind, x, y]) => {
  const [area, figure] = ["plot", "figure"].map(name => document.getElementById(`network-${name}`));
  const {plan, lens, drawing: {size: [width, height]}} = figure.scene;
  const lines = plan.courses.map(({points}) => points.flatMap(lens.toPixels));
  const canvas = Object.assign(document.createElement("canvas"), {width, height});
  const pen = canvas.getContext("2d");
  const work = {
    bare(shift) {
      pen.clearRect(0, 0, width, height);
      pen.beginPath();
      for (const line of lines) {
        pen.moveTo(line[0] + shift, line[1]);
        for (let i = 2; i < line.length; i += 2) pen.lineTo(line[i] + shift, line[i + 1]);
      }
      pen.stroke();
    },
    pan(shift) {
      const move = {bubbles: true, pointerId: 1, clientX: x + shift, clientY: y};
      area.dispatchEvent(new PointerEvent("pointermove", move));
    },
    // The map paints itself afresh when a font arrives.
    repaint: () => document.fonts.dispatchEvent(new Event("loadingdone")),
  }[kind];
  if (kind === "bare") figure.append(canvas);
  const times = [];
  for (let frame = 0; frame <= 60; frame++) {
    work(10 * (30 - Math.abs(frame - 30)));
    await new Promise(requestAnimationFrame);
    times.push(performance.now());
  }
  canvas.remove();
  return times.slice(1).map((time, i) => time - times[i]);
}"""


def campo_grande():
    path = Path(os.environ.get("BRAESS_TOWNS") or "/nowhere", "campo-grande.osm.gz")
    if not path.exists():
        return None
    with warnings.catch_warnings(action="ignore"):
        return network_json(nw.estimate_trips(bc.read_network(path)))


def lattice():
    """With one short trip, since solving it is no part of this."""
    record = town()
    first = record["roads"][0]
    return json_text.dumps(record | {"trips": [[first["from"], first["to"], 1]]}).decode()


def open_town(browser, url, text):
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    page.goto(f"{url}/network")
    settle(page)
    # The price of anarchy would keep a core busy all the while.
    skipped = {"refused": {"field": None, "message": "It was not asked for."}}
    page.route("**/_live/network/anarchy", lambda route: route.fulfill(json=skipped))
    upload(page, {"town.json": text})
    page.wait_for_function(
        """() => {
          const {scene} = document.getElementById("network-figure");
          return scene.plan.isMap && scene.frame?.view;
        }""",
        timeout=400_000,
    )
    expect(page.locator("#seen-card")).to_be_visible()
    return page


def frames(page, kind):
    box = page.locator("#network-plot").bounding_box()
    x, y = box["x"] + 150, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    if kind == "pan":
        page.mouse.down()
    times = page.evaluate(_FRAMES, [kind, x, y])
    page.mouse.up()
    page.wait_for_timeout(1500)
    return times


def main():
    towns = {"Campo Grande": campo_grande(), "A lattice": lattice()}
    header("Town", "Roads in view", "Bare, ms", "Pan, ms", "Ratio", "Repaint, ms", "Ratio")
    with sync_playwright() as playwright, serving(BRAESS_NETWORK_SECONDS="400") as server:
        browser = launch_chromium(playwright)
        for name, text in towns.items():
            if not text:
                leave_out(f"{name} was left out: BRAESS_TOWNS does not name a folder with it.")
                continue
            with open_town(browser, server.url, text) as page:
                for presses in ZOOMS:
                    for _ in range(presses):
                        press(page, "Zoom in")
                    count = drawn(page, "scene.drawing.inView.length")
                    turns = [
                        [mean(frames(page, kind)) for kind in ("bare", "pan", "repaint")]
                        for _ in range(ROUNDS)
                    ]
                    bare, *ours = map(median, zip(*turns, strict=True))
                    cells = (x for ms in ours for x in (f"{ms:.0f}", f"{ms / bare:.2f}×"))
                    row(name, f"{count:,}", f"{bare:.0f}", *cells)
    note("A crowded picture slides during a pan. A repaint follows at rest, and after an edit.")
