"""The lens: marks on the vertices at which a chord can harm."""

from dataclasses import dataclass

from braess_core._base.arrays import Mask
from braess_core.figures._common.key import Key
from braess_core.figures._common.style import Spec, points, translucent

from .canvas import Canvas
from .regions import area_trace, border_trace

_RING_PITCH = 28  # pixels a cell, below which rings would hide the roads
_HARMLESS = "harmless u"


@dataclass(frozen=True, eq=False)
class Lens:
    """Vertices to mark: where capable chords start or, from a picked u, where they end."""

    capable: Mask
    uphill: Mask | None = None

    @property
    def inverted(self) -> bool:
        """Whether an area marks the starts that cannot harm, because they are the fewer."""
        return self.uphill is None and bool(self.capable.mean() > 0.5)


def lens_marks(canvas: Canvas, lens: Lens, tinted: bool) -> tuple[list[Spec], list[Key]]:
    """A mark on each vertex among arrows, and otherwise an area that the flow shows through.

    Where colour is the data, a tint would falsify it.
    """
    theme = canvas.theme
    groups = [("u that can harm", lens.capable, theme.harms)]
    if lens.inverted and not canvas.arrows:
        if not canvas.crop(~lens.capable).any():
            return [], [Key("", "every u here can harm", theme.text)]
        groups = [(_HARMLESS, ~lens.capable, theme.muted)]
    elif lens.uphill is not None:
        groups = [
            ("v that can harm", lens.capable, theme.harms),
            ("only uphill", lens.uphill, theme.muted),
        ]
    traces, keys = [], []
    for name, mask, color in groups:
        if not canvas.crop(mask).any():
            continue
        capable = mask is lens.capable
        if canvas.arrows:
            mark, marker = _marker(canvas, capable)
            marker["color"] = color
            traces.append(points(*canvas.vertices(mask), name, marker, cliponaxis=False))
            keys.append(Key(mark, name, color))
        else:
            traces += _area(canvas, mask, name, color, capable, tinted and capable)
            keys.append(Key("□", f"{'dotted' if capable else 'hatched'}: {name}", color))
    return traces, keys


def _marker(canvas: Canvas, capable: bool) -> tuple[str, Spec]:
    size = round(min(max(0.33 * canvas.pitch, 4), 15))
    if not capable:
        return "□", {"symbol": "square-open", "size": min(size, 10), "line": {"width": 1}}
    if canvas.pitch < _RING_PITCH:
        return "●", {"size": min(size, 6)}
    return "○", {"symbol": "circle-open", "size": size, "line": {"width": 2 if size > 12 else 1.5}}


def _area(
    canvas: Canvas, mask: Mask, name: str, color: str, capable: bool, tinted: bool
) -> list[Spec]:
    """Its edge is faint, or it would pass for a streamline."""
    pattern = {"shape": "." if capable else "\\", "size": 8, "fgopacity": 0.55}
    pattern["solidity"] = 0.15 if name == _HARMLESS else 0.05  # it is then the only mark
    pattern |= {"fgcolor": color, "bgcolor": translucent(color, 0.11 if tinted else 0)}
    edge = {"color": translucent(color, 0.4), "width": 1}
    return [
        area_trace(canvas, mask, name, fillpattern=pattern),
        border_trace(canvas, mask, name, edge),
    ]
