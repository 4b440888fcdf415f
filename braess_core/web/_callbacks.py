"""Dash callbacks that a page's script starts through a Store, and hears the end of through another.

assets/shared/callbacks.js is the other end. Dash draws the outputs; the script decides when to
ask, and hides what is out of date.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar
from uuid import uuid4

from dash import ClientsideFunction, Dash, Input, Output, dcc, no_update
from dash.development.base_component import Component

from braess_core.figures._common.style import Spec

from ._lanes import REFUSED, Request, packed, read_request, refusal
from ._services import Services

_Request = TypeVar("_Request", bound=Request)


@dataclass
class Update:
    props: dict[str, Any] = field(default_factory=dict)  # by "id.property"
    data: Spec = field(default_factory=dict)  # for the page's own script

    def draw(self, card: str, figure: Spec) -> None:
        values = packed(figure), figure["layout"]["meta"]["alt"]
        self.props.update(zip(figure_outputs(card), values, strict=True))


def figure_outputs(*cards: str) -> list[str]:
    return [f"{card}-{end}" for card in cards for end in ("figure.figure", "figure-alt.children")]


def stores(*names: str) -> list[Component]:
    """What a page's layout needs for the callbacks `names`."""
    return [dcc.Store(id=f"{name}-{end}") for name in names for end in ("request", "reply")]


def add_callback(
    app: Dash,
    services: Services,
    name: str,
    model: type[_Request],
    handler: Callable[[Services, _Request], Update],
    outputs: Sequence[str] = (),
) -> None:
    """Answer the Store `name`-request. The handler may set any of `outputs`."""

    targets = [f"{name}-reply.data", *outputs]

    @app.callback(
        [Output(id_, prop) for id_, prop in (target.split(".") for target in targets)],
        Input(f"{name}-request", "data"),
        prevent_initial_call=True,
    )
    def respond(data: object) -> list[Any]:
        reply: Spec = {"name": name, "serial": uuid4().hex}  # a Store ignores a repeated value
        try:
            update = handler(services, read_request(model, data))
        except REFUSED as error:
            return [reply | refusal(error), *(no_update for _ in outputs)]
        return [reply | {"data": update.data}, *(update.props.get(x, no_update) for x in outputs)]

    app.clientside_callback(
        ClientsideFunction("braess", "replied"),
        Input(f"{name}-reply", "data"),
        prevent_initial_call=True,
    )
