"""The routes under /api/network/. Each takes files in its body, and has limits of its own."""

import io
from functools import partial

from flask import Blueprint, Response, abort, request
from werkzeug.datastructures import MultiDict
from werkzeug.exceptions import MethodNotAllowed, RequestEntityTooLarge
from werkzeug.formparser import FormDataParser
from werkzeug.wsgi import get_input_stream

from braess_core._base.errors import InputError
from braess_core.io._answer import run_question
from braess_core.io._formats import NETWORK_FORMATS, NetworkFormat, network_format
from braess_core.io._network import ask
from braess_core.io._network.header import UnknownTableError
from braess_core.io._network.load import NamedBytes
from braess_core.io._network.part import Limits
from braess_core.io._text import json_text
from braess_core.io._text.lines import printable
from braess_core.network import StoppedError
from braess_core.web._services import Services
from braess_core.web._settings import Settings

from .grid import answer_errors, error_response

_MOST_PARTS = 40


def network_limits(settings: Settings) -> Limits:
    zones = max(settings.max_network_roads // 10, 100)
    return Limits(settings.max_network_mb, settings.max_network_roads, zones, zones**2)


def blueprint(services: Services) -> Blueprint:
    api = Blueprint("network", __name__, url_prefix="/api/network")
    settings = services.settings
    limits = network_limits(settings)

    def respond(form: NetworkFormat, download: bool) -> Response:
        if request.method != "POST":
            raise MethodNotAllowed(description="Send the network's files with POST.")
        if not settings.max_network_jobs:
            abort(403, "This server does not take networks. Run `braess network` on your machine.")
        with services.heavy.upload(request.content_length):
            return work_out(form, download)

    def work_out(form: NetworkFormat, download: bool) -> Response:
        files, texts = read_body(limits)
        if unknown := sorted(texts.keys() - set(known := ask.OPTIONS[form.question])):
            problem = f"There is no option {unknown[0]} here. There are: {', '.join(known)}."
            raise InputError(printable(unknown[0]), printable(problem))
        seconds = min(ask.amount("seconds", texts.get("seconds", "1e9")), settings.network_seconds)
        work = partial(run_question, form.name, files, texts, limits, seconds)
        key = (form.name, tuple(files), tuple(sorted(texts.items())))
        done = services.network_workers.run(key, seconds, work)
        response = Response(done.data, mimetype=form.media_type)
        response.headers["Braess-Complete"] = str(done.complete).lower()
        response.headers["Braess-Notes"] = str(done.notes)
        if download:
            response.headers["Content-Disposition"] = f'attachment; filename="{form.name}"'
        return response

    @api.route("/<question>", methods=["GET", "POST"])
    def answer(question: str) -> Response:
        if not (form := network_format(question, "json")):
            routes = ", ".join([*ask.OPTIONS, "export/<name>"])
            abort(404, f"/api/network/ has the routes {routes}.")
        return respond(form, download=False)

    @api.route("/export/<name>", methods=["GET", "POST"])
    def export(name: str) -> Response:
        if name not in NETWORK_FORMATS:
            abort(404, f"There is no such export. There are: {', '.join(NETWORK_FORMATS)}.")
        return respond(NETWORK_FORMATS[name], download=True)

    answer_errors(api)

    @api.errorhandler(UnknownTableError)
    def unmatched(error: UnknownTableError) -> Response:
        body = {"error": error.message, "field": error.field, "table": error.table}
        return Response(json_text.dumps(body), 400, mimetype="application/json")

    @api.errorhandler(StoppedError)
    def too_long(_: StoppedError) -> Response:
        problem = f"There was no answer in the time, which is {settings.network_seconds} s at most."
        return error_response(422, f"{problem} `braess network` has no limit.", "seconds")

    return api


def read_body(limits: Limits) -> tuple[list[NamedBytes], dict[str, str]]:
    """The files of a form, or the whole body as one, and the options."""
    too_large = f"A network may hold at most {limits.megabytes} MB."
    if (request.content_length or 0) > limits.bytes:
        abort(413, too_large)
    # A body sent in chunks states no length, so one byte more than the limit is asked for.
    data = get_input_stream(request.environ, max_content_length=limits.bytes + 1).read()
    if len(data) > limits.bytes:
        abort(413, too_large)
    texts = _options(request.args)
    if request.mimetype != "multipart/form-data":
        return [("the request", data)] if data else [], texts
    # Uploads stay in memory, where Flask's own parser would move large ones to disk.
    parser = FormDataParser(lambda *_, **__: io.BytesIO(), max_form_parts=_MOST_PARTS, silent=False)
    try:
        _, fields, uploads = parser.parse(
            io.BytesIO(data), request.mimetype, len(data), request.mimetype_params
        )
    except RequestEntityTooLarge:
        abort(413, f"A form may have at most {_MOST_PARTS} parts.")
    except ValueError:
        abort(400, "The form is damaged.")
    files = [(file.filename or field, file.read()) for field, file in uploads.items(multi=True)]
    return files, texts | _options(fields)


def _options(given: MultiDict[str, str]) -> dict[str, str]:
    return {x: ",".join(y) if x in ask.LISTS else y[0] for x, y in given.lists()}
