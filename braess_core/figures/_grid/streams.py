"""A large grid's traffic as streamlines, on a wash of colour that marks the roads in use."""

import numpy as np

from braess_core._base.arrays import Floats, Mask
from braess_core.figures._common.style import Spec, translucent
from braess_core.grid._model.scenario import Scenario
from braess_core.grid._studies.streamlines import share_entering, streamlines

from .canvas import Canvas
from .marks import stroke
from .regions import area_trace

_COUNTS = np.array([10, 20, 25, 40, 50, 100, 200, 250, 400, 500, 1000])  # each gives a round share
_SPACING = 5.5  # pixels between lines, on average
_MOST_IN_VIEW = 40
_TOLERANCE = 0.4  # pixels by which a drawn line may stray


def line_count(canvas: Canvas) -> int:
    """It depends on the view alone, so that it holds still during a drag."""
    wanted = min(min(canvas.extent) * canvas.pitch / _SPACING, _MOST_IN_VIEW)
    in_view = _COUNTS * share_entering(canvas.m, canvas.n, canvas.box)
    return int(_COUNTS[np.abs(in_view - wanted).argmin()])


def wash(canvas: Canvas, tinted: Mask | None) -> Spec:
    """Without it, quiet roads between two lines would look empty. It leaves out what is `tinted`
    already, since the two colours would mix to the grey of an empty road."""
    mask = np.ones((canvas.m + 1, canvas.n + 1), dtype=bool) if tinted is None else ~tinted
    return area_trace(canvas, mask, "roads", fillcolor=translucent(canvas.theme.ramp[2], 0.11))


def draw(
    canvas: Canvas, s: Scenario, flows: Floats, chord_flow: float, chord_color: str | None
) -> list[Spec]:
    """The plain lines, and then those that take the chord, unless it has no colour."""
    lines = streamlines(s, flows, chord_flow, line_count(canvas))
    bold = lines.by_chord & (chord_color is not None)
    groups = [(~bold, canvas.theme.ramp[2], 1), (bold, chord_color, 1.8)]
    return [
        stroke(path, color=color, width=width)
        for members, color, width in groups
        if (path := _path(canvas, lines.heights[members]))
    ]


def _path(canvas: Canvas, heights: Floats) -> str:
    """One path for all the legs in view: Plotly's cost goes by the shape and by the corner."""
    i0, i1, j0, j1 = canvas.box
    i = np.arange(heights.shape[1]) - heights
    seen = (i > i0 - 1) & (i < i1 + 1) & (heights > j0 - 1) & (heights < j1 + 1)
    if not seen.any():
        return ""
    edges = np.diff(seen, axis=1, prepend=False, append=False)
    starts, ends = edges[:, :-1][seen], edges[:, 1:][seen]
    x, y = i[seen], heights[seen]
    scale = canvas.pitch * float(np.hypot(*canvas.cell))  # pixels for one step along a level
    kept = _corners(y, starts | ends, _TOLERANCE / scale)
    pair = "%.1f,%.1f" if scale < 4 else "%.2f,%.2f"
    template = "".join(np.where(starts[kept], "M" + pair, "L" + pair).tolist())
    return template % tuple(np.column_stack([x[kept], y[kept]]).ravel().tolist())


def _corners(values: Floats, fixed: Mask, tolerance: float) -> Mask:
    """The points to keep, by Douglas and Peucker's rule, for all stretches at once."""
    kept, steps = fixed.copy(), np.arange(len(values), dtype=float)
    while True:
        at = np.flatnonzero(kept)
        error = np.abs(values - np.interp(steps, at, values[at]))
        worst = np.maximum.reduceat(error, at)
        if worst.max() <= tolerance:
            return kept
        kept |= error >= np.maximum(worst, tolerance).repeat(np.diff(at, append=len(values)))
