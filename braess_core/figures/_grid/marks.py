"""What is drawn over the roads: named vertices, the chord and other paths."""

import itertools
import math
from typing import Any

import numpy as np

from braess_core._base.arrays import Floats
from braess_core.figures._common.style import Spec, pinned_path, points
from braess_core.grid._model.lattice import Vertex

from .canvas import Canvas


def badges(canvas: Canvas, names: dict[str, Vertex], size: int, filled: bool) -> Spec:
    """Lettered discs."""
    theme = canvas.theme
    fill, ink = (theme.text, theme.surface) if filled else (theme.surface, theme.text)
    return points(
        [i for i, _ in names.values()],
        [j for _, j in names.values()],
        " ".join(names),
        {"size": size, "color": fill, "line": {"color": ink, "width": 1.5}},
        mode="markers+text",
        text=list(names),
        textfont={"color": ink, "size": round(size * 0.62), "weight": 600},
        cliponaxis=False,
    )


def end_badges(canvas: Canvas, ends: dict[str, Vertex], size: int, thumbnail: bool = False) -> Spec:
    """The discs of u and v, set off on leader lines where they would hide each other, s or t."""
    trace = badges(canvas, ends, size, filled=True)
    width = _badge_width(canvas) * (3 if thumbnail else 1)
    corners = () if thumbnail else ((0, 0), (canvas.m, canvas.n))
    drawn = np.array([*ends.values(), *corners]).reshape(-1, 2) * canvas.cell
    distances = (math.dist(*pair) for pair in itertools.combinations(drawn, 2))
    if len(ends) < 2 or not any(0 < distance < width for distance in distances):
        return trace
    moved = _set_off(canvas, np.array(list(ends.values())), width)
    (u, v), gap = ends.values(), (None, None)
    x, y = zip(u, moved[0].tolist(), gap, v, moved[1].tolist(), strict=True)
    return trace | {
        "x": x,
        "y": y,
        "mode": "lines+markers+text",
        "text": [" ", "u", " ", " ", "v"],  # Plotly never refills a label that was once empty
        "marker": trace["marker"] | {"size": [6, size, 0, 6, size], "opacity": 1},
        "line": {"color": canvas.theme.text, "width": 1},
    }


def _badge_width(canvas: Canvas) -> float:
    """Roughly, in the units of `canvas.cell`: only the browser knows the pixels."""
    return 18 / canvas.pitch if canvas.narrow else canvas.span * 0.03


def _set_off(canvas: Canvas, ends: Floats, width: float) -> Floats:
    """Two places towards the middle of the view, whose leader lines do not cross."""
    low, high = np.reshape(canvas.box, (2, 2)).T
    inward = np.where(ends < (low + high) / 2, 1, -1)
    steps = np.array([(3, 1.2), (1.2, 3)]) * width / canvas.cell
    if (ends[0] - ends[1]) @ (inward[0] * (1, -1)) < 0:
        steps = steps[::-1]
    # Across a thin grid, a whole step would put one end's disc beside the other end.
    steps = np.minimum(steps, 0.3 * (high - low))
    places: Floats = np.clip(ends + inward * steps, 0, (canvas.m, canvas.n))
    return places.round(2)


def chord_arrow(canvas: Canvas, u: Vertex, v: Vertex, color: str, share: float) -> list[Spec]:
    """A curve that bows towards the middle of the grid, wider with more flow, dashed with none."""
    cell = np.array(canvas.cell)
    start, bow, end = _chord_curve(canvas, u, v)
    x, y = bow / cell
    path = f"M{u[0]},{u[1]}Q{x:.3f},{y:.3f},{v[0]},{v[1]}"
    width = 2 + 5 * math.sqrt(share)
    along = (end - bow) / np.hypot(*(end - bow))
    across = np.array([-along[1], along[0]]) * (4.5 + width / 2)
    head = np.array([-9 * along, -26 * along + across, -26 * along - across])

    tip = "M{:.1f},{:.1f}L{:.1f},{:.1f}L{:.1f},{:.1f}Z".format(*head.ravel())
    shapes = [
        stroke(path, color=canvas.theme.surface, width=round(width + 3, 1)),
        stroke(path, color=color, width=round(width, 1), dash="solid" if share else "dash"),
    ]
    if math.dist(start, end) > 1.5 * _badge_width(canvas):  # else the head would overshoot u
        shapes.append(pinned_path(*v, tip, color, color))
    return shapes


def _chord_curve(canvas: Canvas, u: Vertex, v: Vertex) -> tuple[Floats, Floats, Floats]:
    """The three points of a quadratic Bézier curve, in the units of `canvas.cell`."""
    start, end, corner = np.array([u, v, (canvas.m, canvas.n)]) * canvas.cell
    normal = np.array([end[1] - start[1], start[0] - end[0]])
    middle = (start + end) / 2
    if normal @ (corner / 2 - middle) < 0:
        normal = -normal
    return start, middle + 0.2 * normal, end


def on_chord(canvas: Canvas, u: Vertex, v: Vertex, x: float, y: float) -> bool:
    """Whether the point (x, y) of the plot lies on the drawn chord, clear of u's and v's discs."""
    start, bow, end = _chord_curve(canvas, u, v)
    point, width = np.multiply((x, y), canvas.cell), _badge_width(canvas)
    if min(math.dist(point, start), math.dist(point, end)) < width / 2:
        return False
    t = np.linspace(0, 1, 33)[:, None]
    corners = (1 - t) ** 2 * start + 2 * t * (1 - t) * bow + t**2 * end
    sides, offsets = np.diff(corners, axis=0), point - corners[:-1]
    along = np.clip((offsets * sides).sum(axis=1) / (sides**2).sum(axis=1), 0, 1)
    return bool(np.hypot(*(offsets - along[:, None] * sides).T).min() < 0.4 * width)


def stroke(path: str, **line: Any) -> Spec:
    """Over the rasters, and under the lettered discs."""
    return {"type": "path", "path": path, "layer": "between", "line": line}
