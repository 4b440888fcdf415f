"""A set of vertices as an area, in which each vertex is a square one cell wide."""

import numpy as np

from braess_core._base.arrays import Floats, Ints, Mask
from braess_core.figures._common.style import Spec

from .canvas import Canvas


def area_trace(canvas: Canvas, mask: Mask, name: str, **fill: object) -> Spec:
    pieces = rectangles(canvas.crop(mask))
    return _trace(canvas, pieces, name) | {"fill": "toself", "line": {"width": 0}} | fill


def border_trace(canvas: Canvas, mask: Mask, name: str, line: Spec) -> Spec:
    wide = np.pad(canvas.crop(mask), 1)
    pieces = fences(np.diff(wide, axis=0), np.diff(wide, axis=1)) - 1
    return _trace(canvas, pieces, name) | {"line": line}


def rectangles(mask: Mask) -> Floats:
    """The four corners of each of a few rectangles that together cover mask[i, j]."""
    i, low, high = _runs(mask)
    if not len(i):
        return np.empty((0, 4, 2))
    order = np.lexsort((i, high, low))
    i, low, high = i[order], low[order], high[order]
    apart = (np.diff(i) != 1) | (np.diff(low) != 0) | (np.diff(high) != 0)
    first, last = np.append(True, apart), np.append(apart, True)
    left, right, low, high = i[first], i[last] + 1, low[first], high[first]
    corners = np.array([(left, low), (right, low), (right, high), (left, high)])
    return np.asarray(corners.transpose(2, 0, 1) - 0.5)


def fences(right: Mask, up: Mask) -> Floats:
    """The ends of the fewest segments that cut the marked roads through their middles."""

    def across(roads: Mask) -> Floats:
        i, low, high = _runs(roads)
        return np.array([(i + 0.5, low - 0.5), (i + 0.5, high - 0.5)]).transpose(2, 0, 1)

    return np.concatenate([across(right), across(up.T)[..., ::-1]])


def _trace(canvas: Canvas, pieces: Floats, name: str) -> Spec:
    gaps = np.full((len(pieces), 1, 2), np.nan)
    x, y = (np.hstack([pieces, gaps]).reshape(-1, 2) + canvas.box[::2]).T.astype(np.float32)
    return {"type": "scatter", "mode": "lines", "x": x, "y": y, "name": name, "hoverinfo": "skip"}


def _runs(mask: Mask) -> tuple[Ints, Ints, Ints]:
    """Each run of mask[i, j] along j: its i, its first j, and the j after its last."""
    edges = np.diff(mask, axis=1, prepend=False, append=False)
    i, j = np.divmod(np.flatnonzero(edges), edges.shape[1])
    return i[::2], j[::2], j[1::2]
