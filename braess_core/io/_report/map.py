"""A map for the report, as shapes on a page. The template writes them as SVG."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from braess_core._base.arrays import Floats
from braess_core._base.numbers import amount_text
from braess_core.figures._network.layout import positions
from braess_core.network import Network
from braess_core.network._model.geography import WGS84
from braess_core.network._streets.names import is_code
from braess_core.network._town.backdrop import strung

WIDTH = 720
_MARGIN = 30
_LEAST_HEIGHT = 240
_METRES_A_DEGREE = 111_200
_LETTER = 6.0  # the mean width of a letter in a label
_CELL = 9  # labels keep out of each other's cells
_MOST_LABELS = 28
_FEW_PLACES = 30


class Layer(NamedTuple):
    style: str
    width: float
    path: str


class Label(NamedTuple):
    text: str
    x: float
    y: float
    angle: float = 0
    style: str = ""


class Pin(NamedTuple):
    """A mark at (x, y), joined to the point of the road that it is about."""

    text: str
    style: str
    x: float
    y: float
    road_x: float
    road_y: float


@dataclass(frozen=True)
class Map:
    height: int
    is_whole: bool
    layers: list[Layer]
    labels: list[Label]
    pins: list[Pin]
    scale: tuple[float, str] | None  # a bar's length, and what it stands for


class Atlas:
    """One network's shapes, from which any number of maps are drawn."""

    def __init__(self, network: Network, flows: Floats) -> None:
        self._network, self._flip = network, np.array([network.x_scale, -1])
        self._places = positions(network) * self._flip
        rows = zip(network.roads.column("shape"), network.road_ends, strict=True)
        self._lines: list[Floats] = [
            np.array(x) * self._flip if x else self._places[ends] for x, ends in rows
        ]
        self._boxes = np.array([[x.min(axis=0), x.max(axis=0)] for x in self._lines])
        self._flows = self.both_ways(flows)
        is_shut = self.both_ways(1.0 - network.roads.column("closed")) == 0
        self._is_dotted = network.connectors | is_shut

    def both_ways(self, values: Floats) -> Floats:
        """The sum for both directions, given to the first of them. The other has NaN."""
        reverses = self._network.road_reverses
        sums = values + np.where(reverses >= 0, values[reverses], 0)
        return np.where((reverses >= 0) & (reverses < np.arange(len(values))), np.nan, sums)

    def core(self, kept: Iterable[int]) -> list[int] | None:
        """The town itself, with the roads `kept`, if a few long roads would make it look small."""
        middles = self._boxes.mean(axis=1)
        low, high = np.quantile(middles, [0.03, 0.97], axis=0)
        inside = ((self._boxes >= low) & (self._boxes <= high)).all(axis=(1, 2))
        is_small = max(high - low) < 0.7 * np.ptp(self._boxes, axis=(0, 1)).max()
        return (
            [*kept, *np.flatnonzero(inside).tolist()] if is_small and inside.sum() > 100 else None
        )

    def draw(
        self,
        marks: Mapping[int, tuple[str, float]],
        pins: Sequence[tuple[str, str, Sequence[int]]],
        tallest: int,
        around: Sequence[int] | None = None,
    ) -> Map:
        """A map of all the roads, or of the part `around` some.

        Args:
            marks: a style and a width for the roads that stand out, the most important first.
            pins: a text, a style and the roads that it points at.
            tallest: the most height that the map may have.
        """
        page = self._page(around, tallest)
        low, high = (page.at(self._boxes[:, side]) for side in (0, 1))
        seen = np.flatnonzero((high > 0).all(axis=1) & (low < (WIDTH, page.height)).all(axis=1))
        shown = [road for road in seen.tolist() if not np.isnan(self._flows[road])]
        busiest, groups = np.nanmax(self._flows) or 1, dict[tuple[str, float], list[Floats]]()
        for feature in self._network.backdrop:
            groups.setdefault((feature.kind, 1), []).append(np.array(feature.shape) * self._flip)
        for road in sorted(shown, key=self._flows.__getitem__):
            share = math.sqrt(self._flows[road] / busiest)
            style = "dotted" if self._is_dotted[road] else "road"
            width = 0.7 if style == "dotted" else 0.8 + round(5 * share) / 2
            groups.setdefault((style, width), []).append(self._lines[road])
        for road, mark in reversed(list(marks.items())):
            groups.setdefault(mark, []).append(self._lines[road])
        layers = [Layer(*key, page.path(lines)) for key, lines in groups.items()]
        scale = page.scale_bar() if self._network.crs == WGS84 else None
        placed = [page.pin(text, style, self._longest(roads)) for text, style, roads in pins]
        names = self._network.roads.column("name")
        # A street that is closed may be too short or too bent to carry its own name.
        pinned = [
            label
            for pin, (_, _, roads) in zip(placed, pins, strict=True)
            for label in page.first_free(_beside(names[roads[0]], pin))
        ]
        order = [*marks, *sorted(shown, key=lambda road: -self._flows[road])]
        named = {label.text for label in pinned}
        labels = pinned + self._labels(page, [x for x in order if names[x] not in named], shown)
        return Map(
            page.height,
            len(seen) == len(low),
            [x for x in layers if x.path],
            labels,
            placed[::-1],
            scale,
        )

    def _longest(self, roads: Sequence[int]) -> Floats:
        return max((self._lines[road] for road in roads), key=lambda line: _distances(line)[-1])

    def _page(self, around: Sequence[int] | None, tallest: int) -> "_Page":
        low, high = self._boxes[:, 0].min(axis=0), self._boxes[:, 1].max(axis=0)
        whole = float(high[1] - low[1])
        if around is not None:
            # A close view still shows enough streets to tell where it is.
            least = min(8 * np.median(np.hypot(*np.ptp(self._boxes, axis=1).T)), max(high - low))
            part = self._boxes[list(around)]
            near, far = part[:, 0].min(axis=0), part[:, 1].max(axis=0)
            middle, half = (near + far) / 2, np.maximum(1.1 * (far - near), least) / 2
            low, high = np.maximum(middle - half, low), np.minimum(middle + half, high)
        spans = np.maximum(high - low, 1e-3 * max(high - low) or 1)
        zoom = float(min((np.array([WIDTH, tallest]) - 2 * _MARGIN) / spans))
        height = round(np.clip(zoom * whole + 2 * _MARGIN, _LEAST_HEIGHT, tallest))
        return _Page((low + high) / 2, zoom, height)

    def _labels(self, page: "_Page", order: Iterable[int], shown: list[int]) -> list[Label]:
        network, found = self._network, []
        if len(network.places) <= _FEW_PLACES:
            has_names = any(network.roads.column("name"))
            for place, (x, y) in zip(network.places, page.at(self._places).tolist(), strict=True):
                if not (has_names and is_code(place.id)):
                    spots = (Label(place.id, round(x), round(y) + dy) for dy in (-11, 12))
                    found += page.first_free(spots)
        names, streets = network.roads.column("name"), dict[str, list[int]]()
        for road in shown:
            streets.setdefault(names[road], []).append(road)
        for name in dict.fromkeys(names[road] for road in order):
            if name and name in streets and len(found) < _MOST_LABELS:
                pieces = (list(map(tuple, self._lines[x].tolist())) for x in streets[name])
                lines = [page.at(np.array(line)) for line in strung(pieces)]
                lines.sort(key=lambda line: -_distances(line)[-1])
                found += page.first_free(spot for x in lines for spot in _along(name, x))
        return found


class _Page:
    """Turns positions into pixels, and remembers where there is text."""

    def __init__(self, middle: Floats, zoom: float, height: int) -> None:
        self._middle, self._zoom, self.height = middle, zoom, height
        self._taken: set[tuple[int, int]] = set()

    def at(self, points: Floats) -> Floats:
        return np.asarray((points - self._middle) * self._zoom + (WIDTH / 2, self.height / 2))

    def path(self, lines: Iterable[Floats]) -> str:
        pieces = []
        for line in map(self.at, lines):
            if (line.max(axis=0) > 0).all() and (line.min(axis=0) < (WIDTH, self.height)).all():
                # A point in the same pixel as the one before adds only to the size of the file.
                moves = np.append(True, np.diff(line.round(), axis=0).any(axis=1))
                moves[-1] = True
                pieces.append("M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in line[moves].tolist()))
        return "".join(pieces)

    def pin(self, text: str, style: str, line: Floats) -> Pin:
        line = self.at(line)
        x, y = _point(line, _distances(line)[-1] / 2)
        spots = (
            Label("###", x + reach * math.sin(turn), y - reach * math.cos(turn))
            for reach in (26, 44, 62)
            for turn in (0.7, -0.7, 2.4, -2.4, 0, 3.1, 1.6, -1.6)
        )
        self._taken |= _cells(Label("#", x, y))
        [spot] = self.first_free(spots) or [Label("", x, y)]
        self._taken |= _cells(spot._replace(angle=90))
        return Pin(text, style, *(round(value, 1) for value in (spot.x, spot.y, x, y)))

    def scale_bar(self) -> tuple[float, str]:
        most = WIDTH / 6 / self._zoom * _METRES_A_DEGREE
        power = 10 ** math.floor(math.log10(most))
        metres = max(step * power for step in (1, 2, 5) if step * power <= most)
        self._taken |= _cells(Label("#" * 30, 90, self.height - 18))
        text = f"{amount_text(metres / 1000)} km" if metres >= 1000 else f"{amount_text(metres)} m"
        return round(metres / _METRES_A_DEGREE * self._zoom, 1), text

    def first_free(self, spots: Iterable[Label]) -> list[Label]:
        for spot in spots:
            cells = _cells(spot)
            inside = all(
                0 <= x < WIDTH // _CELL and 0 <= y < self.height // _CELL for x, y in cells
            )
            if inside and cells.isdisjoint(self._taken):
                self._taken |= cells
                return [spot]
        return []


def _distances(line: Floats) -> Floats:
    return np.append(0, np.hypot(*np.diff(line, axis=0).T).cumsum())


def _point(line: Floats, distance: float) -> tuple[float, float]:
    along = _distances(line)
    return float(np.interp(distance, along, line[:, 0])), float(
        np.interp(distance, along, line[:, 1])
    )


def _beside(text: str, pin: Pin) -> Iterator[Label]:
    reach = math.copysign(_LETTER * len(text) / 2 + 23, pin.x - pin.road_x)
    rise = math.copysign(25, pin.y - pin.road_y)
    for dx, dy in ((reach, 0), (0, rise), (-reach, 0), (0, -rise)) if text else ():
        yield Label(text, round(pin.x + dx, 1), round(pin.y + dy, 1), style="pinned")


def _along(text: str, line: Floats) -> Iterator[Label]:
    """Places for a name beside the straighter parts of its street, from the middle outwards."""
    length, needed = _distances(line)[-1], _LETTER * len(text)
    if length < 0.6 * needed:
        return
    span = min(needed, length)
    for start in sorted(
        np.linspace(0, length - span, 15), key=lambda x: abs(2 * x + span - length)
    ):
        (x0, y0), (x1, y1) = sorted([_point(line, start), _point(line, start + span)])
        if (chord := math.hypot(x1 - x0, y1 - y0)) > 0.9 * span:
            angle = round(math.degrees(math.atan2(y1 - y0, x1 - x0)))
            for side in (9 / chord, -9 / chord):
                x, y = (x0 + x1) / 2 + side * (y1 - y0), (y0 + y1) / 2 - side * (x1 - x0)
                yield Label(text, round(x, 1), round(y, 1), angle)


def _cells(label: Label) -> set[tuple[int, int]]:
    half, turn = _LETTER * len(label.text) / 2 + 2, math.radians(label.angle)
    cos, sin = math.cos(turn), math.sin(turn)
    return {
        (int((label.x + a * cos - b * sin) // _CELL), int((label.y + a * sin + b * cos) // _CELL))
        for a in np.linspace(-half, half, 2 + len(label.text)).tolist()
        for b in (-6, 0, 6)
    }
