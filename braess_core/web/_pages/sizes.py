"""The grid that Prevalence counts and Bounds searches: in a link, in the boxes, in a request."""

from collections.abc import Mapping

from dash import html
from dash.development.base_component import Component

from braess_core.io._text.parse import OPENING, side
from braess_core.web._lanes import Request
from braess_core.web._settings import Settings

from .widgets import attrs, size_boxes


class SizeRequest(Request):
    m: str
    n: str

    def grid(self, settings: Settings) -> tuple[int, int]:
        return side("m", self.m, settings.max_side), side("n", self.n, settings.max_side)


def boxes_from(keys: Mapping[str, str]) -> Component:
    """The boxes, holding the link's `size` or else Explore's grid. Bad text stays, to be mended."""
    if "size" in keys:
        # The page writes an x between the sides if the first has a comma in it.
        m, _, n = keys["size"].partition("x" if "x" in keys["size"] else ",")
    else:
        m, n = keys.get("m", str(OPENING.m)), keys.get("n", str(OPENING.n))
    return html.Div(size_boxes(m, n), id="size", **attrs(data_linked=str(int("size" in keys))))
