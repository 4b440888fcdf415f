"""Positions in a projected system, as longitude and latitude."""

import re
from dataclasses import replace

import numpy as np

from braess_core._base.errors import InputError
from braess_core.io._text.lines import printable
from braess_core.network import Network
from braess_core.network._model.checks import Shape
from braess_core.network._model.geography import WGS84, could_be_degrees

# Other ways to name a system can point PROJ at a file or a URL, so they never reach it.
_PARAMETERS = "proj|zone|south|ellps|datum|units|no_defs|type|towgs84|l(at|on)_[012]|[xyk]_0|[abk]"
_SAFE = re.compile(rf"(?i)(EPSG|ESRI):[0-9]{{1,9}}|(\+({_PARAMETERS})(=[\w.,-]+)?( +|$)){{2,20}}")


def in_degrees(network: Network) -> Network | None:
    """The network in longitude and latitude, or None if its system does not tell them."""
    crs = network.crs or ""
    if not _SAFE.fullmatch(crs):
        return None
    placed = [(p.x, p.y) for p in network.places if p.x is not None]
    shapes = [*network.roads.column("shape"), *(x.shape for x in network.backdrop)]
    points = np.array([*placed, *(point for x in shapes for point in x)], float).reshape(-1, 2)
    if crs != WGS84:
        from pyproj import Transformer
        from pyproj.exceptions import ProjError

        try:
            transformer = Transformer.from_crs(crs, WGS84, always_xy=True)
        except ProjError:
            return None
        # Nine decimals are a tenth of a millimetre.
        points = np.column_stack(transformer.transform(*points.T)).round(9)
    if len(points) and not could_be_degrees(points):
        problem = f"Some positions lie outside the network's coordinate system, {crs}."
        raise InputError("crs", printable(f"{problem} Give the right crs, or an empty one."))
    if crs == WGS84:
        return network
    moved = map(tuple, points.tolist())

    def take(shape: Shape) -> Shape:
        return tuple(next(moved) for _ in shape)

    places = [
        p if p.x is None else replace(p, **dict(zip("xy", next(moved), strict=True)))
        for p in network.places
    ]
    roads = [replace(x, shape=take(x.shape)) if x.shape else x for x in network.roads]
    backdrop = [replace(x, shape=take(x.shape)) for x in network.backdrop]
    return network.replace(places=places, roads=roads, backdrop=backdrop, crs=WGS84)
