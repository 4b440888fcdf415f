"""Using the Network page: in a browser, and as its script does."""

import json
import re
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
from .page import place, plot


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


def labels(page):
    """The texts that are drawn on the canvas, without their markup."""
    drawn = "[...plot.querySelectorAll('.textpoint text')].map(x => x.dataset.unformatted)"
    return [re.sub("</?b>", "", text) for text in plot(page, "network", drawn)]


def spot(page, name, beside=False):
    """Where a place's name is on the screen. With `beside`, the nearest solid place to that."""
    trace, shapes = plot(page, "network", "[plot.data[0], plot.layout.shapes]")
    at = [re.sub("</?b>", "", text) for text in trace["text"]].index(name)
    x, y = trace["x"][at], trace["y"][at]
    if beside:
        # A circle starts at its right, and its first curve ends at its bottom.
        circle = r"M[-\d.]+,([-\d.]+)C\S+ \S+ ([-\d.]+),"
        found = re.findall(circle, "".join(shape["path"] for shape in shapes))
        centres = [(float(across), float(down)) for down, across in found]
        x, y = min(centres, key=lambda centre: abs(centre[0] - x) + abs(centre[1] - y))
    return tuple(place(page, "network", x, y))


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
