"""Live lanes: what must keep up with a hand, such as a drag or a hover. They keep no state.

Each is a plain Flask route, and assets/shared/lanes.js is the other end. docs/architecture.md
says why these are not Dash callbacks, as everything else is.
"""

import base64
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar

import flask
import numpy as np
from dash import Dash
from pydantic import BaseModel, ValidationError
from werkzeug.exceptions import BadRequest

from braess_core._base.errors import BusyError, InputError, SolverError
from braess_core.figures._common.style import THEMES, Spec, Theme
from braess_core.io._text import json_text
from braess_core.network import StoppedError

from ._services import Services


class Request(BaseModel):
    """Every request says how the page looks."""

    theme: Literal["light", "dark"] = "light"
    narrow: bool = False
    touch: bool = False

    @property
    def colors(self) -> Theme:
        return THEMES[self.theme]


@dataclass
class Reply:
    """Changes to the page, each by element id. assets/types.d.ts mirrors this."""

    figures: dict[str, Spec] = field(default_factory=dict)
    edits: dict[str, Spec] = field(default_factory=dict)  # to a shown figure: see plotly.js
    texts: dict[str, str] = field(default_factory=dict)  # set as text, never as markup
    attributes: dict[str, dict[str, str | None]] = field(default_factory=dict)
    data: Spec = field(default_factory=dict)  # for the page's own script


# What a user can put right, or wait out, is a refusal. What a script got wrong is an HTTP error.
REFUSED = (BusyError, InputError, SolverError, StoppedError)
NOT_OURS = "This is not a request that the page makes."

_Request = TypeVar("_Request", bound=Request)


def add_lane(
    app: Dash,
    services: Services,
    name: str,
    model: type[_Request],
    handler: Callable[[Services, _Request], Reply],
) -> None:
    """Answer POST /_live/`name`, whose JSON body is a `model`."""

    def respond() -> flask.Response:
        try:
            reply = handler(services, read_request(model, flask.request.get_json()))
        except REFUSED as error:
            return as_json(refusal(error))
        packs = {"figures": packed(reply.figures), "edits": packed(reply.edits)}
        return as_json(vars(reply) | packs)

    app.server.add_url_rule(f"/_live/{name}", f"live-{name}", respond, methods=["POST"])


def read_request(model: type[_Request], data: object) -> _Request:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise BadRequest(NOT_OURS) from error


def refusal(error: Exception) -> Spec:
    """The one form in which a page is refused. A busy server is worth asking again."""
    field, busy = getattr(error, "field", None), isinstance(error, BusyError)
    refused = {"field": field, "message": str(error), "busy": busy}
    table = getattr(error, "table", None)  # one whose columns the user has to match
    return {"refused": refused | ({"table": table} if table else {})}


def as_json(body: object) -> flask.Response:
    return flask.Response(json_text.dumps(body), mimetype="application/json")


def packed(value: Any) -> Any:
    """Arrays in Plotly's binary form, which neither Dash nor orjson applies to plain dicts."""
    if isinstance(value, dict):
        return {key: packed(item) for key, item in value.items()}
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return [packed(item) for item in value]
    if isinstance(value, np.ndarray):
        dtype = "f4" if value.dtype == np.float32 else "f8"
        data = base64.b64encode(value.astype(f"<{dtype}").tobytes()).decode()
        return {"dtype": dtype, "bdata": data, "shape": ",".join(map(str, value.shape))}
    return value
