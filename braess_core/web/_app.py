"""The app factory."""

import os
from typing import Any
from urllib.parse import unquote

from dash import ClientsideFunction, Dash, Input, Output, dcc, html, jupyter_dash
from dash.development.base_component import Component
from flask import Flask, Response, abort, request
from flask_compress import Compress

from braess_core.io._text.query import read_query, whole_query

from ._api import grid, network as _network_api
from ._cache import ResultCache
from ._hosting import assets, document, http
from ._pages import bounds, explore, learn, network, prevalence, shell
from ._pages.stray import AskedKeys, stray_note
from ._services import Services
from ._settings import read_settings

_PAGES = {
    "explore": explore,
    "network": network,
    "prevalence": prevalence,
    "bounds": bounds,
    "learn": learn,
}

# Where a notebook's own page can be: on this machine, in VS Code, or in Colab.
_NOTEBOOKS = (
    "'self' localhost:* 127.0.0.1:* vscode-webview: vscode-file: "
    "https://colab.research.google.com https://*.googleusercontent.com"
)


class _Dashboard(Dash):
    def run(self, *args: Any, **options: Any) -> None:
        """Start Dash's own server. A notebook shows the page in a frame, which this allows."""
        if jupyter_dash.active and not os.environ.get("BRAESS_FRAME_ANCESTORS"):
            self.server.config["FRAME_ANCESTORS"] = _NOTEBOOKS
        super().run(*args, **options)


def create_app() -> Dash:
    """The dashboard, set up from the environment. Its `server` is the WSGI application."""
    settings = read_settings()
    server = Flask(__name__, static_folder=None)
    # The level is low, because every move of a slider is compressed.
    server.config.update(COMPRESS_ALGORITHM=["zstd", "br", "gzip"], COMPRESS_LEVEL=3)
    Compress(server)
    app: Dash = _Dashboard(
        __name__,
        server=server,  # type: ignore[arg-type]
        assets_folder=str(assets.FOLDER),
        assets_ignore=r"\.js$",  # they are modules, which the document loads itself
        routes_pathname_prefix="/",
        requests_pathname_prefix=settings.prefix,
        title="Braess Grid",
        update_title=None,
        index_string=document.index_page(settings.prefix, *assets.serve(server)),
        health_endpoint="healthz",
        suppress_callback_exceptions=True,  # each page has only its own components
    )
    app.renderer = ""  # main.js starts the renderer, after it has set up retries
    services = Services(settings, ResultCache(server, settings))
    server.register_blueprint(grid.blueprint(services))
    server.register_blueprint(_network_api.blueprint(services))
    for page in _PAGES.values():
        page.register(app, services)

    # dcc.Location is avoided, since an error in any component makes it load an old address.
    app.layout = html.Div([dcc.Store(id="address"), html.Div(id="page")])
    app.clientside_callback(
        ClientsideFunction("braess", "address"), Output("address", "data"), Input("page", "id")
    )

    @app.callback(Output("page", "children"), Input("address", "data"))
    def route(address: object) -> Component:
        match address:
            case [str(pathname), str(search), str(fragment)]:
                keys = read_query(whole_query(search, fragment))
            case _:
                abort(400, "This is not an address.")
        # Browsers and proxies differ in what they encode.
        name = unquote(f"{pathname}/").removeprefix(unquote(settings.prefix))
        name = name.strip("/") or "explore"
        content = [shell.not_found()]
        if name in _PAGES:
            asked = AskedKeys(keys)
            content = [_PAGES[name].layout(settings, asked)]
            if stray := asked.stray():
                content.insert(0, stray_note(stray))
        return shell.layout(name, content, list(_PAGES), settings.prefix, keys)

    @server.after_request
    def mark_missing(response: Response) -> Response:
        """Dash answers every path with the page."""
        if request.endpoint == "/<path:path>" and request.path.strip("/") not in _PAGES:
            response.status_code = 404
        return response

    http.guard(app, server, settings)
    return app
