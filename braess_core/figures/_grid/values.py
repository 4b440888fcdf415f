"""Numbers on the roads of a small grid."""

import numpy as np

from braess_core._base.arrays import Floats
from braess_core._base.numbers import number_text
from braess_core.figures._common.style import Spec, points
from braess_core.grid._model.lattice import split
from braess_core.grid._solver.shares import EMPTY

from .canvas import Canvas

MOST_CELLS = 14  # a side in view: a larger picture is unreadable at the size of a page
PITCH = 68  # pixels that a cell needs for its two numbers


def road_values(canvas: Canvas, values: Floats, q: float) -> list[Spec]:
    """Above each road to the right, and beside each road up. A 0 is left to the road's cross."""
    right, up = split(canvas.m, canvas.n, values)
    clear = 0.13 * min(1, (canvas.span + 2) / 9) / np.array(canvas.cell)  # of the widest arrow
    groups = (
        (canvas.crop(right, (1, 0)), (0.47, clear[1]), "top center"),
        (canvas.crop(up, (0, 1)), (clear[0], 0.55), "middle right"),
    )
    halo = ", ".join([f"0 0 2px {canvas.theme.surface}"] * 8)  # the chord may pass under a number
    traces = []
    for roads, shift, side in groups:
        shown = np.abs(roads) > EMPTY * q
        x, y = (np.argwhere(shown) + canvas.box[::2] + shift).T.tolist()
        text = [number_text(value, 3) for value in roads[shown].tolist()]
        font = {"size": 10, "color": canvas.theme.text, "shadow": halo}
        style = {"text": text, "textposition": side, "textfont": font, "cliponaxis": False}
        traces.append(points(x, y, "road values", {}, mode="text", **style))
    return traces
