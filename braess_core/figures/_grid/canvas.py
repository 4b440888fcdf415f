"""The grid as a drawing surface: its axes, and rasters over it."""

import base64
import io
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from braess_core._base.arrays import Mask
from braess_core.figures._common.style import Spec, Theme, axis

_ARROW_SPAN = 26  # cells in view up to which roads are arrows
_MAX_ASPECT = 3  # past this a grid of square cells is too thin to read or click
_PHONE_ASPECT = 2.5  # the same, on a phone
_TALL = 1.25  # height over width, from which a phone has room for the colour bar at the side
_TICK_PITCH = 24  # pixels that a tick's label needs


@dataclass(frozen=True)
class Canvas:
    """A grid, and the box of vertices i0..i1, j0..j1 that is in view."""

    m: int
    n: int
    theme: Theme
    zoom: tuple[int, int, int, int] | None = None
    narrow: bool = False  # on a phone
    room: tuple[int, int] | None = None  # pixels for the grid, where they are known: in a file

    @property
    def box(self) -> tuple[int, int, int, int]:
        return self.zoom or (0, self.m, 0, self.n)

    @property
    def zoom_key(self) -> str:
        """While this stays the same, so does the zoom."""
        return f"{self.m}x{self.n}" + (" narrow" if self.narrow else "")

    @property
    def span(self) -> int:
        i0, i1, j0, j1 = self.box
        return max(i1 - i0, j1 - j0)

    @property
    def arrows(self) -> bool:
        return self.span <= _ARROW_SPAN

    @property
    def roomy(self) -> bool:
        return self.span <= (4 if self.narrow else 14)

    @property
    def cell(self) -> tuple[float, float]:
        """A cell's drawn width and height. It is square unless the grid is very thin."""
        if max(self.m, self.n) <= 12:
            return 1, 1
        most = _PHONE_ASPECT if self.narrow else _MAX_ASPECT
        return max(self.n / self.m / most, 1), max(self.m / self.n / most, 1)

    @property
    def size(self) -> float:
        """The drawn length of the long side, in units of a cell's short side."""
        return max(self.m, self.n)

    @property
    def shape(self) -> float:
        """The whole grid's drawn height over its width."""
        return self.n * self.cell[1] / (self.m * self.cell[0])

    @property
    def bar_on_top(self) -> bool:
        return self.narrow and self.shape < _TALL

    @property
    def extent(self) -> tuple[float, float]:
        """The drawn width and height of what is in view, in units of a cell's short side."""
        i0, i1, j0, j1 = self.box
        return (i1 - i0) * self.cell[0], (j1 - j0) * self.cell[1]

    @property
    def pitch(self) -> float:
        """Pixels to a cell's short side. On a page it is a guess: only the browser knows."""
        phone = (270, 340) if self.bar_on_top else (220, 410)
        width, height = self.room or (phone if self.narrow else (520, 460))
        return min(width / self.extent[0], height / self.extent[1])

    def vertices(self, mask: Mask) -> tuple[list[int], list[int]]:
        """The columns and the rows of the marked vertices that are in view."""
        i, j = (np.argwhere(self.crop(mask)) + self.box[::2]).T.tolist()
        return i, j

    def crop(self, values: NDArray[Any], cut: tuple[int, int] = (0, 0)) -> NDArray[Any]:
        """The part in view of a vertex array, or of a road array with one row or column `cut`."""
        i0, i1, j0, j1 = self.box
        return values[i0 : i1 + 1 - cut[0], j0 : j1 + 1 - cut[1]]


def axes(canvas: Canvas, pad: float, zoomable: bool = False) -> Spec:
    """Layout keys for i to the right and j up, with `pad` of the long side to spare all round."""
    width, height = canvas.cell

    def one(title: str, cells: int, length: float, **more: Any) -> Spec:
        spare = max(pad * canvas.size / length, 0.5 if not zoomable else 0)
        ticks: Spec = {"tickformat": ",d"}
        if cells <= 3 or (zoomable and cells <= 14 and canvas.size <= 20):
            ticks["dtick"] = 1 if cells <= 3 or length * canvas.pitch >= _TICK_PITCH else 2
        return axis(
            canvas.theme,
            title,
            range=[-spare, cells + spare],
            constrain="domain",
            showgrid=False,
            ticks="",
            fixedrange=not zoomable,
            **ticks | more,
        )

    return {
        "uirevision": canvas.zoom_key,
        "xaxis": one("column i", canvas.m, width),
        "yaxis": one("row j", canvas.n, height, scaleanchor="x", scaleratio=height / width),
    }


def picture(
    canvas: Canvas,
    indices: NDArray[np.uint8],
    palette: bytes,
    spare: tuple[float, float] = (0.5, 0.5),
) -> Spec:
    """A PNG of indices[i, j] over the box in view and `spare` beyond. The palette is RGBA."""
    image = Image.fromarray(np.ascontiguousarray(indices.T[::-1]))
    image.putpalette(palette, "RGBA")
    png = io.BytesIO()
    image.save(png, "PNG", compress_level=2)
    i0, i1, j0, j1 = canvas.box
    return {
        "source": "data:image/png;base64," + base64.b64encode(png.getvalue()).decode(),
        "xref": "x",
        "yref": "y",
        "x": i0 - spare[0],
        "y": j1 + spare[1],
        "sizex": i1 - i0 + 2 * spare[0],
        "sizey": j1 - j0 + 2 * spare[1],
        "sizing": "stretch",
        "layer": "below",
    }


def rgba(color: str, alpha: int = 255) -> bytes:
    return bytes.fromhex(color[1:]) + bytes([alpha])
