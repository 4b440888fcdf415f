"""Using the Network page: in a browser, and as its script does."""

import json
from io import BytesIO

import pytest
from playwright.sync_api import expect
from werkzeug.datastructures import FileStorage, MultiDict
from werkzeug.test import encode_multipart

from braess_core import network as nw
from braess_core.io._network.json import network_record
from braess_core.io._text import json_text
from braess_core.web._pages.network.words import seven_digits

from .networks import NO_FOLDER, folder
from .page import press


def real_files(name):
    if folder() is None:
        pytest.skip(NO_FOLDER)
    return [path for path in sorted(folder().glob(f"{name}_*")) if "flow" not in path.name]


def form(question, files=()):
    """The content type and the body of a request. `files` are (name, bytes)."""
    parts = [("file", FileStorage(BytesIO(data), name)) for name, data in files]
    boundary, body = encode_multipart(MultiDict([("question", json.dumps(question)), *parts]))
    return f"multipart/form-data; boundary={boundary}", body


def record(network):
    return json_text.dumps(network_record(network))


def sent(network, source=None, **question):
    """The question and the files of a request that brings its network along."""
    return {"network": {"part": 0, **(source or {})}, **question}, [("network", record(network))]


def with_slice(saved, found):
    """What the browser keeps of a study, after one more slice."""
    if found["isFresh"]:
        return found["saved"]
    return found["saved"] | {x: saved[x] + found["saved"][x] for x in ("rows", "trials")}


def drawn(page, expression):
    """Evaluate JavaScript with the map's `scene` and `layers`, once the view is at rest."""
    page.wait_for_selector("#network-figure[data-paints]:not([data-moving])")
    return page.locator("#network-figure").evaluate(f"({{scene, layers}}) => {expression}")


def labels(page):
    """The texts that are drawn on the canvas."""
    return drawn(page, "layers.flatMap(x => x.labels).map(x => x.lines.join('\\n'))")


def on_screen(page, expression):
    """Where a pixel of the map is in the window."""
    page.locator("#network-plot").scroll_into_view_if_needed()
    (x, y), box = drawn(page, expression), page.locator("#network-plot").bounding_box()
    return box["x"] + x, box["y"] + y


def spot(page, name):
    """Where a place is on the screen."""
    return on_screen(page, f"scene.lens.toPixels(scene.plan.positions.get({json.dumps(name)}))")


def color_at(page, x, y):
    """What the canvas really has at a point of the window, as #rrggbb."""
    return page.locator("#network-figure canvas").first.evaluate(
        """(canvas, [x, y]) => {
          const box = canvas.getBoundingClientRect(), ratio = canvas.width / box.width;
          const pen = new OffscreenCanvas(1, 1).getContext("2d");
          const [left, top] = [x - box.left, y - box.top].map(at => Math.floor(at * ratio));
          pen.drawImage(canvas, -left, -top);
          const channels = [...pen.getImageData(0, 0, 1, 1).data.slice(0, 3)];
          return "#" + channels.map(c => c.toString(16).padStart(2, "0")).join("");
        }""",
        [x, y],
    )


def between(page, one, other):
    return tuple((a + b) / 2 for a, b in zip(spot(page, one), spot(page, other), strict=True))


def expect_total(page, network):
    total = seven_digits(nw.solve(network).total_time)
    expect(page.locator("#network-total")).to_have_text(total)


def choose_example(page, name):
    page.click("#examples")
    page.click(f"[data-load={name}]")


def upload(page, texts):
    files = [{"name": x, "mimeType": "text/plain", "buffer": texts[x].encode()} for x in texts]
    with page.expect_file_chooser() as chooser:
        page.click("#choose-files")
    chooser.value.set_files(files)


def drop(page, texts):
    """As from a file manager, on whatever is on top."""
    transfer = page.evaluate_handle(
        """texts => {
          const transfer = new DataTransfer();
          for (const name in texts) transfer.items.add(new File([texts[name]], name));
          return transfer;
        }""",
        texts,
    )
    page.dispatch_event("body", "drop", {"dataTransfer": transfer})


def cell(page, name):
    return page.get_by_role("textbox", name=name, exact=True)


def paste(page, name, text):
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    cell(page, name).focus()
    page.keyboard.press("Control+V")


def saved(page, button):
    with page.expect_download() as download:
        press(page, button)
    return download.value
