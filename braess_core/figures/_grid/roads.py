"""A value on every road, drawn as arrows when few are in view and as a raster otherwise."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from braess_core._base.arrays import Floats
from braess_core.figures._common.style import Spec, colorbar, colorscale, points, translucent
from braess_core.grid._model.lattice import split, through_flow
from braess_core.grid._solver.shares import EMPTY, busy_vertices

from .canvas import Canvas, picture, rgba
from .regions import fences, rectangles

_ARROW_COLORS = 11
_RASTER_COLORS = 64
_DEAD, _CLOSED, _BACKWARD = range(2 * _RASTER_COLORS, 2 * _RASTER_COLORS + 3)  # in the palette
_MESH_PITCH = 12  # pixels a cell, below which a pixel for each road would make a moiré
_ARROW = "M%.3f,%.3f" + "L%.3f,%.3f" * 6 + "Z"
_SEGMENT = "M%.3f,%.3fL%.3f,%.3f"
_BLOCK = "M%.1f,%.1f" + "L%.1f,%.1f" * 3 + "Z"


@dataclass(frozen=True)
class Scale:
    """Colours for shares of the demand. It is logarithmic, since flows near s and t dwarf the
    rest, and depends on the grid alone, so that it holds still during a drag."""

    canvas: Canvas
    signed: bool

    @property
    def colors(self) -> tuple[str, ...]:
        theme = self.canvas.theme
        return theme.diverging if self.signed else theme.ramp

    def strength(self, shares: Floats) -> Floats:
        """From 0 to 1, whatever the sign."""
        least = (0.01 if self.signed else 0.1) / (min(self.canvas.m, self.canvas.n) + 1)
        return np.asarray(1 - np.log(np.clip(np.abs(shares), least, 1)) / np.log(least))

    def place(self, shares: Floats) -> Floats:
        strength = self.strength(shares)
        return (1 + np.sign(shares) * strength) / 2 if self.signed else strength


def color_key(scale: Scale, title: str) -> Spec:
    """A trace that draws only the colour bar."""
    ticks = np.array([1, 0.1, 0.01, 1e-3] if scale.signed else [1, 0.3, 0.1, 0.03, 0.01, 1e-3])
    ticks = ticks[scale.strength(ticks) > (0.1 if scale.signed else 0)]
    if scale.signed:
        ticks = np.concatenate([ticks, [0], -ticks])
    sign = "+" if scale.signed else ""
    bar = colorbar(
        scale.canvas.theme,
        title,
        tickvals=scale.place(ticks).tolist(),
        ticktext=[f"{100 * x:{sign}g}%".replace("-", "−") if x else "0" for x in ticks],
        len=1 if scale.canvas.room else 0.7,
    )
    if scale.canvas.bar_on_top:
        bar |= {"orientation": "h", "len": 1, "y": 1.04, "ypad": 0, "tickangle": 0}
        bar["title"]["side"] = "top"
        bar["tickfont"]["size"] = 9
    marker = {"color": [0], "cmin": 0, "cmax": 1, "colorscale": colorscale(scale.colors)}
    return points([None], [None], title, marker | {"colorbar": bar})


def draw(
    scale: Scale, shares: Floats, traffic: Floats, color: str
) -> tuple[list[Spec], list[Spec]]:
    """Shapes and images. A road with `traffic` 0 is drawn closed; below 0, backwards in `color`."""
    if scale.canvas.arrows:
        return _arrows(scale, shares, traffic, color), []
    if scale.canvas.pitch >= _MESH_PITCH:
        return [], [_mesh(scale, shares, traffic, color)]
    return walls(scale.canvas, traffic, halo=True), [_field(scale, shares, traffic, color)]


def _in_view(canvas: Canvas, values: Floats) -> tuple[Floats, Floats]:
    right, up = split(canvas.m, canvas.n, values)
    return canvas.crop(right, (1, 0)), canvas.crop(up, (0, 1))


def _arrows(scale: Scale, shares: Floats, traffic: Floats, color: str) -> list[Spec]:
    canvas = scale.canvas
    right, up = _in_view(canvas, shares)
    shares = np.append(right, up)
    traffic = np.append(*_in_view(canvas, traffic))
    tails = np.concatenate([np.argwhere(np.ones(x.shape)) for x in (right, up)]) + canvas.box[::2]
    heading = np.repeat(np.eye(2), [right.size, up.size], axis=0)
    backward, closed = traffic < -EMPTY, np.abs(traffic) <= EMPTY
    tails = tails + heading * backward[:, None]
    heading[backward] *= -1

    # Outlines in drawn units, along and across the road. They thin out on a tiny grid.
    unit = min(1, (canvas.span + 2) / 9)
    half = unit * (0.014 + 0.085 * scale.strength(shares) ** 1.6)
    length = np.abs(heading) @ canvas.cell
    start, tip = np.full_like(half, 0.13 * unit), length - 0.13 * unit
    neck, wing = tip - 0.13 * unit - half, 1.5 * half + 0.045 * unit
    along = np.stack([start, neck, neck, tip, neck, neck, start], axis=1)
    across = np.stack([half, half, wing, 0 * half, -wing, -half, -half], axis=1)
    outline = along[..., None] * heading[:, None] + across[..., None] * heading[:, None, ::-1]
    outline = tails[:, None] + outline / canvas.cell

    # One shape for each colour: Plotly's cost goes by the shape, not by the road.
    bins = np.rint(scale.place(shares) * (_ARROW_COLORS - 1))
    bins[backward], bins[closed] = _ARROW_COLORS, -1
    fills = ["#" + shade[:3].hex() for shade in _shades(scale.colors, _ARROW_COLORS)] + [color]
    shapes = [
        _shape(_ARROW, outline[bins == index], fillcolor=fill, line={"width": 0})
        for index, fill in enumerate(fills)
    ]
    middle = (tails + heading / 2)[closed]
    reach, arm = 0.36 * heading[closed], 0.07 * unit / np.array(canvas.cell)
    crosses = [middle + arm * corner for corner in ((1, 1), (-1, -1), (1, -1), (-1, 1))]
    line = {"color": canvas.theme.muted, "width": 1.2}
    return [
        *shapes,
        _shape(
            _SEGMENT, np.hstack([middle - reach, middle + reach]), line=line | {"dash": "2px,3px"}
        ),
        _shape(2 * _SEGMENT, np.hstack(crosses), line=line),
    ]


def _shape(template: str, rows: Floats, **style: object) -> Spec:
    path = template * len(rows) % tuple(rows.ravel().tolist())
    return {"type": "path", "path": path or "M0,0", "layer": "below"} | style


def _mesh(scale: Scale, shares: Floats, traffic: Floats, color: str) -> Spec:
    """Vertices, roads and cells take alternate pixels."""
    canvas = scale.canvas
    shade = _lattice(*(scale.place(x) * (_RASTER_COLORS - 1) for x in _in_view(canvas, shares)))
    pixels = (shade + 0.5).astype(np.uint8)
    pixels[1::2, 1::2] += _RASTER_COLORS
    seen = _in_view(canvas, traffic)
    empty = _lattice(*(np.abs(x) <= EMPTY for x in seen)) == 1
    # A dead block is one flat grey; the empty roads beside live ones stand out as walls.
    live = ~empty[::2, ::2]
    beside_live = _lattice(live[1:] | live[:-1], live[:, 1:] | live[:, :-1]) == 1
    pixels[empty] = _DEAD
    pixels[empty & beside_live] = _CLOSED
    pixels[_lattice(*(x < -EMPTY for x in seen)) >= 0.5] = _BACKWARD

    # Across stretched cells, the long roads keep a third of the room: they carry the traffic.
    spare = []
    for axis, length in enumerate(canvas.cell):
        pitch = round(2 * length)
        road = max(pitch // 3, 1)
        pixels = pixels.repeat(np.resize([road, pitch - road], pixels.shape[axis]), axis)
        spare.append(road / pitch / 2)
    return picture(canvas, pixels, _palette(scale, color), spare=(spare[0], spare[1]))


def _field(scale: Scale, shares: Floats, traffic: Floats, color: str) -> Spec:
    """One pixel a vertex, coloured by the flow through it."""
    canvas = scale.canvas
    through = canvas.crop(through_flow(canvas.m, canvas.n, shares))
    pixels = (scale.place(through) * (_RASTER_COLORS - 1) + 0.5).astype(np.uint8)
    seen = _in_view(canvas, traffic)
    pixels[~busy_vertices(*(np.abs(x) > EMPTY for x in seen))] = _DEAD
    pixels[busy_vertices(*(x < -EMPTY for x in seen))] = _BACKWARD
    return picture(canvas, pixels, _palette(scale, color))


def dead_blocks(canvas: Canvas, traffic: Floats) -> list[Spec]:
    """Grey over the vertices that no traffic passes."""
    dead = ~busy_vertices(*(np.abs(x) > EMPTY for x in _in_view(canvas, traffic)))
    if not dead.any():
        return []
    grey = translucent(canvas.theme.muted, 0.4)
    return [_shape(_BLOCK, rectangles(dead) + canvas.box[::2], fillcolor=grey, line={"width": 0})]


def walls(canvas: Canvas, traffic: Floats, halo: bool = False) -> list[Spec]:
    """Lines across the empty roads that touch traffic. A halo shows them on any shade."""
    right, up = (np.abs(x) > EMPTY for x in _in_view(canvas, traffic))
    live = busy_vertices(right, up)
    closed = ~right & (live[:-1] | live[1:]), ~up & (live[:, :-1] | live[:, 1:])
    segments = fences(*closed) + canvas.box[::2]
    if not len(segments):
        return []
    wall = (canvas.theme.muted, 2)
    lines = [(canvas.theme.surface, 4), wall] if halo else [wall]
    return [
        _shape(_SEGMENT, segments, layer="between", line={"color": color, "width": width})
        for color, width in lines
    ]


def _palette(scale: Scale, backward: str) -> bytes:
    """The shades of roads, those of cells, and then dead, closed and backward."""
    canvas, muted = scale.canvas, scale.canvas.theme.muted
    # Cells fade in as the mesh gets finer, since a fine mesh with clear gaps shimmers.
    opacity = bytes([min(2 * canvas.span - 40, 255)])
    shades = _shades(scale.colors, _RASTER_COLORS)
    cells = [shade[:3] + opacity for shade in shades]
    return b"".join([*shades, *cells, rgba(muted, 70), rgba(muted), rgba(backward)])


def _lattice(right: NDArray[Any], up: NDArray[Any]) -> NDArray[np.float32]:
    """Road values at their own pixels, and the mean of the roads round each vertex and cell."""
    values = np.empty((2 * len(right) + 1, 2 * up.shape[1] + 1), dtype=np.float32)
    values[1::2, ::2], values[::2, 1::2] = right, up
    wide = np.pad(values, 1, mode="reflect")
    for at in (0, 1):
        near = (wide[at + i :: 2, at + j :: 2] for i, j in ((0, 1), (1, 0), (1, 2), (2, 1)))
        target = values[at::2, at::2]
        target[:] = sum(x[: len(target), : target.shape[1]] for x in near) / 4
    return values


@cache
def _shades(colors: tuple[str, ...], count: int) -> list[bytes]:
    channels = np.array([list(rgba(color)) for color in colors]).T
    at = np.linspace(0, len(colors) - 1, count)
    blended = np.rint([np.interp(at, range(len(colors)), channel) for channel in channels])
    return [shade.tobytes() for shade in blended.T.astype(np.uint8)]
