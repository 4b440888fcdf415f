"""The one way that Python draws a network. Callers choose each road's stroke and its words."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from html import escape
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from braess_core.figures._common.style import Spec, Theme, curve, label, points, translucent
from braess_core.network import Network

from .layout import positions, x_stretch

_Plane = NDArray[np.complex128]  # points as x + iy

FEW = 24  # roads, up to which the marks are large and there is room for words beside them
_NAMED = 100  # places, up to which those where trips start or end are named
_ARROWED = 400  # roads, up to which each shows its direction
_SHORT_NAME = 5  # letters that fit in a disc
_STEPS = np.linspace(0, 1, 9)
_MIDDLE = len(_STEPS) // 2


class Stroke(NamedTuple):
    width: float
    color: str
    dash: str = "solid"


def draw(
    network: Network,
    strokes: Sequence[Stroke | None],
    theme: Theme,
    texts: Sequence[str] = (),
    tips: Sequence[str] = (),
    directed: bool = True,
) -> tuple[list[Spec], list[Spec]]:
    """The traces and the annotations. A road whose stroke is None is left out.

    `texts` stand beside the roads, and `tips` show on hover. Unless the drawing is `directed`,
    roads have no arrowheads, and lie on the middle of their street.
    """
    given = positions(network)
    at = given @ np.array([x_stretch(given), 1j])
    lines = _lines(network, at, directed)
    data = _roads(lines, strokes)
    if directed:
        data.append(_arrowheads(lines, strokes, tips, theme))
    places, names = _places(network, at, bool(tips), theme)
    notes = [_beside(lines[road], at.mean(), text, theme) for road, text in enumerate(texts)]
    return [*data, places], [*notes, *names]


def _lines(network: Network, at: _Plane, keep_right: bool) -> _Plane:
    """A row of points for each road. Parallel roads fan out."""
    ends = [(road.start, road.end) for road in network.roads]
    counts, seen = Counter(ends), Counter[tuple[str, str]]()
    bends, paired = [], []
    for start, end in ends:
        paired.append((end, start) in counts)
        bends.append(seen[start, end] - (0 if paired[-1] else (counts[start, end] - 1) / 2))
        seen[start, end] += 1
    first, last = at[network.road_ends.T]
    along = last - first
    lengths = np.abs(along)
    aside = 0.045 * (np.median(lengths) if ends and keep_right else 0) * np.array(paired)
    right = -1j * along / np.where(lengths > 0, lengths, 1)
    bulge = np.outer(np.array(bends) * lengths, _STEPS * (1 - _STEPS)) + aside[:, None]
    return np.asarray(first[:, None] + np.outer(along, _STEPS) + right[:, None] * bulge)


def _roads(lines: _Plane, strokes: Sequence[Stroke | None]) -> list[Spec]:
    """One trace for all the roads of one stroke, with the widest on top."""
    groups: defaultdict[Stroke, list[int]] = defaultdict(list)
    for road, stroke in enumerate(strokes):
        if stroke is not None:
            groups[stroke].append(road)
    traces = []
    for stroke, roads in sorted(groups.items()):
        path = np.column_stack([lines[roads], np.full(len(roads), complex(np.nan, np.nan))]).ravel()
        look = {"line": stroke._asdict(), "hovertemplate": None, "hoverinfo": "skip"}
        traces.append(curve(path.real, path.imag, "", "") | look)
    return traces


def _arrowheads(
    lines: _Plane, strokes: Sequence[Stroke | None], tips: Sequence[str], theme: Theme
) -> Spec:
    """Each follows an unseen point on its road, from which Plotly takes its angle on the screen."""
    is_few = len(lines) <= FEW
    sizes = [(13 + 2.2 * x.width if is_few else 5) if x else 0 for x in strokes]
    marker = {
        "symbol": "arrow",
        "angleref": "previous",
        "size": [size for head in sizes for size in (0, head)],
        "color": [x.color if x else theme.text for x in strokes for _ in range(2)]
        if is_few
        else theme.text,
        "opacity": int(len(lines) <= _ARROWED),
        "line": {"width": 0},
    }
    at = lines[:, _MIDDLE + 1 : _MIDDLE + 3].ravel()
    hover = {"hoverinfo": "text", "hovertext": np.repeat(tips, 2).tolist()} if tips else {}
    return points(at.real, at.imag, "", marker, **hover)


def _beside(line: _Plane, centre: complex, text: str, theme: Theme) -> Spec:
    """Words go on the outer side of a road: the side it bends to, or else away from the centre."""
    middle, right = complex(line[_MIDDLE]), complex(-1j * (line[-1] - line[0]))
    bend = middle - complex(line[0] + line[-1]) / 2
    sides = [(x * right.conjugate()).real for x in (bend, middle - centre)] + [right.real]
    side = next((x for x in sides if abs(x) > 1e-6 * abs(right) ** 2), -1)
    out = np.sign(side) * right / (abs(right) or 1)
    dx, dy = (int(np.sign(x)) if abs(x) > 0.25 else 0 for x in (out.real, out.imag))
    anchors = {
        "xanchor": ("right", "center", "left")[dx + 1],
        "yanchor": ("top", "middle", "bottom")[dy + 1],
    }
    shifts = {"xshift": dx * (2 if dy else 8), "yshift": dy * (4 if dx else 8)}
    return label(middle.real, middle.imag, text, theme.text, **anchors, **shifts)


def _places(network: Network, at: _Plane, hovers: bool, theme: Theme) -> tuple[Spec, list[Spec]]:
    """A few short names stand in discs. Otherwise the places are dots, and the main ones tagged."""
    names = [escape(place.id, quote=False) for place in network.places]
    is_end = np.isin(np.arange(len(at)), network.pair_ends[network.demand > 0])
    is_few = len(network.roads) <= FEW
    trace = points(at.real, at.imag, "places", {}, cliponaxis=False)
    trace |= {"hoverinfo": "text", "hovertext": names} if hovers else {}
    distances = np.abs(at[:, None] - at)[np.triu_indices(len(at), 1)] if len(at) <= FEW else at[:0]
    is_roomy = len(distances) and distances.min() > distances.max() / 3
    if is_few and is_roomy and all(len(place.id) <= _SHORT_NAME for place in network.places):
        edge = {"color": theme.text, "width": np.where(is_end, 2.5, 1.5).tolist()}
        disc = {"size": 40, "color": theme.surface, "line": edge}
        return trace | {"marker": disc, "mode": "markers+text", "text": names}, []
    marker = {
        "size": np.where(is_end, 14 if is_few else 9, 9 if is_few else 2 * hovers),
        "color": theme.text,
        "line": {"color": theme.surface, "width": np.where(is_end | is_few, 1.5, 0)},
        "opacity": 1,
    }
    tag = {"yanchor": "bottom", "yshift": 5, "bgcolor": translucent(theme.surface, 0.85)}
    named = np.flatnonzero(is_few | is_end) if is_end.sum() <= _NAMED else []
    tags = [label(at[i].real, at[i].imag, names[i], theme.text, **tag) for i in named]
    return trace | {"marker": marker}, tags
