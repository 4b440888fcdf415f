"""Where a network lies: its coordinate reference system (CRS), and what is drawn behind it."""

import math
import re
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeAlias, get_args

import numpy as np

from braess_core._base.arrays import Floats
from braess_core._base.errors import refuse

from .checks import Shape, check_shape, check_text

if TYPE_CHECKING:
    from .network import Network

Kind: TypeAlias = Literal["water", "island", "waterway", "railway"]

WGS84 = "EPSG:4326"
_WGS84_NAMES = {"WGS84", "WGS 84", "CRS84", "OGC:CRS84"}
# A degree is 69 miles, 111 km, 111,000 m or 365,000 ft, and roads wind.
_LENGTHS_OF_A_DEGREE = (50, 300), (80_000, 800_000)


@dataclass(frozen=True, slots=True)
class MapFeature:
    """Something to draw behind the roads. It plays no part in the traffic.

    Args:
        kind: an area, "water" or an "island" in it; or a line, "waterway" or "railway".
        shape: its points (x, y), along the line or round the area.
        name: a label.
    """

    kind: Kind
    shape: Shape
    name: str = ""

    def __post_init__(self) -> None:
        if self.kind not in get_args(Kind):
            raise refuse("kind", f"one of {', '.join(get_args(Kind))}", self.kind)
        object.__setattr__(self, "shape", check_shape("shape", self.shape))
        check_text("name", self.name)


def check_crs(field: str, value: object) -> str | None:
    """EPSG codes, and the names of longitude and latitude, are each spelt in one way."""
    if value is None:
        return None
    text = check_text(field, value).strip()
    if text.upper() in _WGS84_NAMES:
        return WGS84
    return text.upper() if re.fullmatch(r"(?i)epsg:[0-9]+", text) else text


def guess_crs(network: "Network") -> str | None:
    """WGS84 if the positions seem to be longitude and latitude, and otherwise None.

    They must be in range, and not all whole. If roads have lengths, a unit must be about as long
    as a degree. If not, the places must be far from (0, 0) beside their own spread.
    """
    points = _positions(network)
    known = points[~np.isnan(points[:, 0])]
    if not could_be_degrees(known) or not (known % 1).any():
        return None
    middle = (known.min(axis=0) + known.max(axis=0)) / 2
    start, end = (points * (math.cos(math.radians(middle[1])), 1))[network.road_ends.T]
    spans, lengths = np.hypot(*(end - start).T), network.roads.column("length")
    if (measured := (spans > 1e-9) & (lengths > 0)).any():
        unit = np.median(lengths[measured] / spans[measured])
        return WGS84 if any(low < unit < high for low, high in _LENGTHS_OF_A_DEGREE) else None
    return WGS84 if np.abs(middle).max() > 2 * np.ptp(known, axis=0).max() > 0 else None


def could_be_degrees(points: Floats) -> bool:
    return bool(len(points) and (np.abs(points) <= (180, 90)).all())


def x_scale(network: "Network") -> float:
    """EPSG's systems in degrees have codes from 4000 to 4999, among a few in metres."""
    if not re.fullmatch("EPSG:4[0-9]{3}", network.crs or ""):
        return 1.0
    points = _positions(network)
    known = points[~np.isnan(points[:, 0])]
    if not could_be_degrees(known):
        return 1.0
    return max(math.cos(math.radians((known[:, 1].min() + known[:, 1].max()) / 2)), 0.1)


def _positions(network: "Network") -> Floats:
    return np.array([(p.x, p.y) for p in network.places], dtype=float).reshape(-1, 2)
