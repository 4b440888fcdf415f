"""The one way that Python draws a network. Callers choose each road's stroke and its words."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from html import escape
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from braess_core.figures._common.style import Spec, Theme, curve, label, points, translucent
from braess_core.network import Network

from .layout import positions

_Plane = NDArray[np.complex128]  # points as x + iy

FEW = 24  # roads, up to which the marks are large and there is room for words beside them
_NAMED = 100  # places, up to which those where trips start or end are named
_ARROWED = 400  # roads, up to which each shows its direction
_SHORT_NAME = 5  # letters that fit in a disc
_STEPS = np.linspace(0, 1, 9)
_GAP = np.array([complex(np.nan, np.nan)])  # Plotly lifts its pen here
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
    at = positions(network) @ np.array([network.x_scale, 1j])
    paths = _paths(network, at, directed)
    data = _roads(paths, strokes)
    lines = np.array([_evenly(path) for path in paths]).reshape(-1, len(_STEPS))
    if directed:
        data.append(_arrowheads(lines, strokes, tips, theme))
    places, names = _places(network, at, bool(tips), theme)
    notes = [_beside(lines[road], at.mean(), text, theme) for road, text in enumerate(texts)]
    return [*data, places], [*notes, *names]


def _paths(network: Network, at: _Plane, keep_right: bool) -> list[_Plane]:
    """The points of each road. One with a shape follows it, and parallel ones without fan out."""
    ends, shapes = list(map(tuple, network.road_ends.tolist())), network.roads.column("shape")
    plain = Counter(pair for pair, shape in zip(ends, shapes, strict=True) if not shape)
    first, last = at[network.road_ends.T]
    aside = 0.045 * np.median(np.abs(last - first)) if ends and keep_right else 0
    paths, seen = [], Counter[tuple[int, ...]]()
    for road, (pair, shape) in enumerate(zip(ends, shapes, strict=True)):
        is_opposed = network.road_reverses[road] >= 0 or (not shape and pair[::-1] in plain)
        if shape:
            path = np.array(shape) @ np.array([network.x_scale, 1j])
            right = -1j * np.exp(1j * np.angle(np.gradient(path)))
        else:
            bend = seen[pair] - (0 if is_opposed else (plain[pair] - 1) / 2)
            seen[pair] += 1
            steps, along = _STEPS if bend else _STEPS[[0, -1]], last[road] - first[road]
            path = first[road] + along * (steps - 1j * bend * steps * (1 - steps))
            right = -1j * along / (abs(along) or 1)
        paths.append(path + right * aside * is_opposed)
    return paths


def _evenly(path: _Plane) -> _Plane:
    """The points at `_STEPS` of the way along."""
    way = np.append(0, np.abs(np.diff(path)).cumsum())
    return np.asarray(np.interp(_STEPS * way[-1], way, path))


def _roads(paths: list[_Plane], strokes: Sequence[Stroke | None]) -> list[Spec]:
    """One trace for all the roads of one stroke, with the widest on top."""
    groups: defaultdict[Stroke, list[int]] = defaultdict(list)
    for road, stroke in enumerate(strokes):
        if stroke is not None:
            groups[stroke].append(road)
    traces = []
    for stroke, roads in sorted(groups.items()):
        path = np.concatenate([part for road in roads for part in (paths[road], _GAP)])
        look = {"line": stroke._asdict(), "hovertemplate": None, "hoverinfo": "skip"}
        traces.append(curve(path.real, path.imag, "", "") | look)
    return traces


def _arrowheads(
    lines: _Plane, strokes: Sequence[Stroke | None], tips: Sequence[str], theme: Theme
) -> Spec:
    """An arrowhead on each road, which also shows its tip. On a city they are not visible."""
    is_few = len(lines) <= FEW
    sizes = [(13 + 3 * x.width if is_few else 6.5) if x else 0 for x in strokes]
    colors = [x.color if x and is_few else theme.text for x in strokes]
    marker: Spec = {"size": 5, "opacity": 0}
    at = lines[:, [_MIDDLE]]
    if len(lines) <= _ARROWED:
        # Each follows an unseen point on its road, from which Plotly takes its angle on screen.
        at = lines[:, [_MIDDLE + 1, _MIDDLE + 2]]
        marker = {
            "symbol": "arrow",
            "angleref": "previous",
            "size": [size for head in sizes for size in (0, head)],
            "color": np.repeat(colors, 2).tolist(),
            "opacity": 1,
            "line": {"width": 0},
        }
    hover = {"hoverinfo": "text", "hovertext": np.repeat(tips, at.shape[1]).tolist()}
    return points(at.real.ravel(), at.imag.ravel(), "", marker) | (hover if tips else {})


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
    named = np.flatnonzero(is_few | (is_end & (is_end.sum() <= _NAMED)))
    tags = [label(at[i].real, at[i].imag, names[i], theme.text, **tag) for i in named]
    return trace | {"marker": marker}, tags
