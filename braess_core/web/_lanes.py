"""Live lanes: what must keep up with a hand, such as a drag or a hover. They keep no state.

Each is a plain Flask route, and assets/shared/lanes.js is the other end. docs/architecture.md
says why these are not Dash callbacks, as everything else is.
"""

import base64
from collections.abc import Callable
from concurrent.futures import BrokenExecutor
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar

import flask
import numpy as np
from dash import Dash
from pydantic import BaseModel, ValidationError
from werkzeug.exceptions import BadRequest, ServiceUnavailable

from braess_core._base.errors import BusyError, InputError, SolverError
from braess_core.figures._common.style import THEMES, Spec, Theme
from braess_core.io._text import json_text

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


@dataclass(frozen=True)
class Refusal:
    field: str | None
    message: str
    busy: bool  # and so worth asking again


_Request = TypeVar("_Request", bound=Request)
_Answer = TypeVar("_Answer")


def add_lane(
    app: Dash,
    services: Services,
    name: str,
    model: type[_Request],
    handler: Callable[[Services, _Request], Reply],
) -> None:
    """Answer POST /_live/`name`, whose JSON body is a `model`."""

    def respond() -> flask.Response:
        reply = answer(services, model, handler, flask.request.get_json())
        if isinstance(reply, Refusal):
            body = {"refused": vars(reply)}
        else:
            body = vars(reply) | {"figures": packed(reply.figures), "edits": packed(reply.edits)}
        text = json_text.dumps(body)
        return flask.Response(text, mimetype="application/json")

    app.server.add_url_rule(f"/_live/{name}", f"live-{name}", respond, methods=["POST"])


def answer(
    services: Services,
    model: type[_Request],
    handler: Callable[[Services, _Request], _Answer],
    data: object,
) -> _Answer | Refusal:
    """What a user can put right is a refusal. What a script got wrong is an HTTP error."""
    try:
        request = model.model_validate(data)
    except ValidationError as error:
        raise BadRequest("This is not a request that the page makes.") from error
    try:
        return handler(services, request)
    except (BusyError, InputError, SolverError) as error:
        return Refusal(getattr(error, "field", None), str(error), isinstance(error, BusyError))
    except BrokenExecutor as error:
        raise ServiceUnavailable("A worker process ended. Ask again.") from error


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
