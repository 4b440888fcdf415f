"""Explore's drag over its own route, against the same drag over a gated Dash callback."""

import logging
import sys
from statistics import median

from playwright.sync_api import sync_playwright
from waitress.server import create_server

from braess_core.web import create_app
from braess_core.web._callbacks import Update, add_callback, stores
from braess_core.web._hosting import assets
from braess_core.web._lanes import packed
from braess_core.web._pages import explore
from tests.support.programs import launch_chromium
from tests.support.servers import serving

from .page import LINKS, open_page, repaints, single_moves
from .report import header, row

ROUNDS = 3


def serve_by_callback():
    """The dashboard, with only the frame's way to the server changed."""
    read, register = assets.text, explore.register

    def text(name):
        if name != "explore/page.js":
            return read(name)
        assert 'live("frame")' in read(name)
        source = read(name).replace('live("frame")', 'callback("frame")')
        return f'import {{ callback }} from "../shared/callbacks.js";\n{source}'

    def frame(services, request):
        return Update(data=packed(vars(explore.frame(services, request))))

    def register_both(app, services):
        register(app, services)
        add_callback(app, services, "frame", explore.FrameRequest, frame)

    assets.text, explore.register = text, register_both
    app = create_app()
    app.layout.children += stores("frame")
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    server = create_server(app.server, host="127.0.0.1", port=0)
    print(f"http://127.0.0.1:{server.effective_port}/", flush=True)
    server.run()


def main():
    command = [sys.executable, "-c", "import benchmarks.transport as t; t.serve_by_callback()"]
    with sync_playwright() as playwright, serving() as route, serving(command) as callback:
        browser = launch_chromium(playwright)
        runs = {"A route of our own": (route, []), "A gated Dash callback": (callback, [])}
        for _ in range(ROUNDS):
            for server, measured in runs.values():
                with open_page(browser, f"{server.url}/?{LINKS['12×14']}") as page:
                    measured.append((single_moves(page)[0], repaints(page)))
        header("12×14", "Move to paint, ms", "Repaints in 3 s")
        for name, (_, measured) in runs.items():
            row(name, *(f"{median(column):.0f}" for column in zip(*measured, strict=True)))
