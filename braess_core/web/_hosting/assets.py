"""The browser's files: where they are, and the page's scripts as modules that can be cached."""

from functools import cache
from hashlib import sha256
from pathlib import Path

import plotly
from flask import Flask, Response, abort, request
from plotly.offline import get_plotlyjs

_WEB = Path(__file__).resolve().parents[1]
_INSTALLED = _WEB / "assets"
FOLDER = _INSTALLED if _INSTALLED.is_dir() else _WEB.parents[1] / "assets"  # or in a checkout

_PLOTLY = "plotly.min.js"  # assets/shared/plotly.js says why the page loads this itself

# Python takes these from the host, and some Windows registries call a script text/plain.
_MEDIA_TYPES = {
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".woff2": "font/woff2",
}


def text(name: str) -> str:
    return (FOLDER / name).read_text(encoding="utf-8")


def serve(server: Flask) -> tuple[str, list[str]]:
    """Serve the modules from a folder named after their contents. Returns it, and their names.

    Modules import each other by relative paths, so Dash's ?m= stamp cannot keep them in step.
    """
    names = sorted(path.relative_to(FOLDER).as_posix() for path in FOLDER.rglob("*.js"))
    sources = {name: text(name) for name in names if name != "boot.js"}
    digest = sha256(repr((sources, plotly.__version__)).encode()).hexdigest()[:12]

    @server.get("/_scripts/<version>/<path:name>")
    def script(version: str, name: str) -> Response:
        if name not in sources and name != _PLOTLY:
            abort(404, "There is no such script.")
        # While replicas are being upgraded, one may be asked for another's version.
        lifetime = "max-age=31536000, immutable" if version == digest else "no-store"
        source = _plotly() if name == _PLOTLY else sources[name]
        return Response(source, headers={"Cache-Control": lifetime})

    @server.after_request
    def set_media_type(response: Response) -> Response:
        is_file = request.path.startswith(("/assets/", "/_scripts/", "/_dash-component-suites/"))
        media_type = _MEDIA_TYPES.get(Path(request.path).suffix)
        if is_file and media_type and response.status_code == 200:
            response.mimetype = media_type
        return response

    return f"_scripts/{digest}/", list(sources)


@cache
def _plotly() -> bytes:
    return str(get_plotlyjs()).encode()
