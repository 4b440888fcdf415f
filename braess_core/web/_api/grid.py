"""The HTTP API. It takes the keys of a link."""

from collections.abc import Iterable
from urllib.parse import quote

from flask import Blueprint, Response, abort, request

from braess_core._base.errors import InputError, SolverError
from braess_core.grid._model.scenario import Scenario
from braess_core.io._formats import FORMATS, Subject
from braess_core.io._grid import export
from braess_core.io._grid.link import OPTIONS, read_link
from braess_core.io._text.parse import KEYS, OPENING, side, switch
from braess_core.io._text.query import read_query
from braess_core.web._jobs.capacity import is_heavy
from braess_core.web._services import Services

_JSON = "application/json"
_HEADER_LETTERS = 200  # proxies refuse a reply with long headers


def blueprint(services: Services) -> Blueprint:
    api = Blueprint("api", __name__, url_prefix="/api")
    limit = services.settings.max_side

    def send(s: Scenario, pieces: Iterable[str], media_type: str) -> Response:
        if is_heavy(s.m, s.n):
            return services.heavy.stream(iter(pieces), media_type)
        return Response("".join(pieces), mimetype=media_type)

    @api.get("/solve")
    def solve() -> Response:
        keys = read_query(_query())
        s, flows = read_link(_query(), limit).solved, switch("flows", keys.get("flows", "1"))
        record = export.result_record(services.solve(s), flows)
        if ignored := _ignored():
            record["ignored"] = ignored
        if flows:
            return send(s, export.json_pieces(record), _JSON)
        return Response(export.to_json(record), mimetype=_JSON)

    @api.get("/prevalence")
    def count() -> Response:
        keys = read_query(_query())
        m, n = (side(key, keys.get(key, str(getattr(OPENING, key))), limit) for key in "mn")
        record = export.prevalence_record(services.prevalence(m, n))
        if ignored := _ignored():
            record["ignored"] = ignored
        return Response(export.to_json(record), mimetype=_JSON)

    @api.get("/export/<name>")
    def download(name: str) -> Response:
        if name not in FORMATS:
            abort(404, f"There is no such export. There are: {', '.join(FORMATS)}.")
        form, state = FORMATS[name], read_link(_query(), limit)
        form.check(state.solved)
        pieces = form.write(Subject(services.solve(state.solved), state.sweep, services.response))
        filename = f"{export.file_stem(state.solved, form.ignores)}_{name}"
        response = send(state.solved, pieces, form.media_type)
        response.headers["Content-Disposition"] = f'attachment; filename="{filename}"'
        if ignored := _ignored():  # a file has no place for them
            response.headers["Braess-Ignored"] = quote(",".join(ignored)[:_HEADER_LETTERS], ",")
        return response

    @api.get("/", defaults={"rest": ""})
    @api.get("/<path:rest>")
    def unknown(rest: str) -> Response:
        abort(404, "The API has /api/solve, /api/prevalence, /api/export/<name> and /api/network/.")

    answer_errors(api)
    return api


def answer_errors(api: Blueprint) -> None:
    @api.errorhandler(InputError)
    def refused(error: InputError) -> Response:
        return error_response(400, error.message, error.field)

    @api.errorhandler(SolverError)
    def uncertified(error: SolverError) -> Response:
        return error_response(422, str(error))


def error_response(status: int, message: str, field: str | None = None) -> Response:
    return Response(export.to_json({"error": message, "field": field}), status, mimetype=_JSON)


def _ignored() -> list[str]:
    return sorted(read_query(_query()).keys() - {*KEYS, *OPTIONS, "flows"})


def _query() -> str:
    return request.query_string.decode(errors="replace")
