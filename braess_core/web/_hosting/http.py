"""What every request passes through: the path prefix, size limits and security headers."""

from base64 import b64encode
from collections.abc import Iterable
from hashlib import sha256
from typing import TYPE_CHECKING, Any
from urllib.parse import unquote

from dash import Dash
from dash.exceptions import DependencyException
from flask import Flask, Response, abort, request
from flask.json.provider import DefaultJSONProvider
from pydantic_core import from_json
from werkzeug.exceptions import HTTPException, ServiceUnavailable
from werkzeug.utils import redirect

from braess_core._base.errors import BusyError, WorkerError
from braess_core.web._api.grid import error_response
from braess_core.web._settings import Settings

from . import assets

if TYPE_CHECKING:
    from _typeshed.wsgi import StartResponse, WSGIEnvironment


def guard(app: Dash, server: Flask, settings: Settings) -> None:
    limit = server.config["MAX_CONTENT_LENGTH"] = settings.max_request_kb << 10
    policy = {
        "default-src": "'self'",
        "script-src": " ".join(["'self'", _hash(assets.text("boot.js")), *app.csp_hashes()]),
        "style-src": "'self' 'unsafe-inline'",  # Plotly and MathJax write styles as they draw
        "img-src": "'self' data: blob:",
        "font-src": "'self' data:",  # a downloaded figure carries its font
        "object-src": "'none'",
        "base-uri": "'self'",
        "form-action": "'self'",
    }
    fixed_policy = "; ".join(f"{key} {value}" for key, value in policy.items())
    server.config["FRAME_ANCESTORS"] = settings.frame_ancestors
    server.json = _StrictJSON(server)
    headers = {
        "X-Content-Type-Options": "nosniff",
        "Referrer-Policy": "no-referrer",
        "Permissions-Policy": "camera=(), microphone=(), geolocation=()",
        "Cross-Origin-Opener-Policy": "same-origin",
    }

    @server.before_request
    def check_request() -> None:
        has_own_limit = request.blueprint in ("network", "network-page")
        if (request.content_length or 0) > limit and not has_own_limit:
            abort(413, f"A request may hold at most {settings.max_request_kb} kB.")
        if len(request.query_string) > limit:
            abort(414, f"A link may hold at most {settings.max_request_kb} kB.")
        if request.path == "/_dash-update-component" and request.method == "POST":
            _check_callback(app, request.get_json())

    @server.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(headers)
        ancestors = server.config["FRAME_ANCESTORS"]
        response.headers["Content-Security-Policy"] = f"{fixed_policy}; frame-ancestors {ancestors}"
        if ancestors == "'self'":
            response.headers["X-Frame-Options"] = "SAMEORIGIN"
        return response

    @server.errorhandler(HTTPException)
    def as_json(error: HTTPException) -> Response:
        response = error_response(error.code or 500, error.description or error.name)
        response.headers.extend(x for x in error.get_headers() if x[0] != "Content-Type")
        return response

    @server.errorhandler(DependencyException)
    def no_such_library(_: DependencyException) -> Response:
        return error_response(404, "There is no such script.")

    @server.errorhandler(MemoryError)
    def out_of_memory(_: MemoryError) -> Response:
        return as_json(ServiceUnavailable("The server has no memory for this now.", retry_after=5))

    @server.errorhandler(BusyError)
    @server.errorhandler(WorkerError)
    def unavailable(error: Exception) -> Response:
        return as_json(ServiceUnavailable(str(error), retry_after=5))

    _mount(server, settings.prefix.rstrip("/"))


def _hash(script: str) -> str:
    return f"'sha256-{b64encode(sha256(script.encode()).digest()).decode()}'"


class _StrictJSON(DefaultJSONProvider):
    def loads(self, s: str | bytes, **options: Any) -> Any:
        """Python's own reader accepts lone surrogates, and overflows on deep nesting."""
        return from_json(s, allow_inf_nan=False)


def _check_callback(app: Dash, body: Any) -> None:
    """Dash trusts a callback's body, and answers a malformed one with a traceback and a 500."""
    if "Content-Encoding" in request.headers or not _is_callback(app, body):
        abort(400, "This is not one of the page's callbacks.")
    # Other keys start features of Dash that the page does not use. Dash reads this same object.
    for key in body.keys() - {"output", "outputs", "inputs", "state", "changedPropIds"}:
        del body[key]


def _is_callback(app: Dash, body: Any) -> bool:
    name = body.get("output") if isinstance(body, dict) else None
    if not isinstance(name, str) or "callback" not in (known := app.callback_map.get(name, {})):
        return False  # the callback is unknown, or runs in the browser
    several = isinstance(known["output"], list)
    outputs = [x.to_dict() for x in (known["output"] if several else [known["output"]])]
    changed = body.get("changedPropIds", [])
    return (
        body.get("outputs") == (outputs if several else outputs[0])
        and _without_values(body.get("inputs")) == known["inputs"]
        and _without_values(body.get("state", [])) == known["state"]
        and isinstance(changed, list)
        and all(isinstance(x, str) for x in changed)
    )


def _without_values(items: object) -> list[dict[str, Any]] | None:
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        return None
    return [{key: x for key, x in item.items() if key != "value"} for item in items]


def _mount(server: Flask, prefix: str) -> None:
    """Serve with the prefix and without it, so that a proxy may keep it or strip it."""
    inner = server.wsgi_app
    plain = unquote(prefix, "latin-1")  # WSGI gives paths in Latin-1

    def mounted(environ: "WSGIEnvironment", start: "StartResponse") -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        if path == plain:
            query = environ.get("QUERY_STRING")
            return redirect(f"{prefix}/?{query}" if query else f"{prefix}/", 308)(environ, start)
        environ["PATH_INFO"] = path.removeprefix(plain) if path.startswith(f"{plain}/") else path
        return inner(environ, start)

    if prefix:
        server.wsgi_app = mounted  # type: ignore[method-assign, assignment]
