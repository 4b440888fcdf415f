"""Points and lines in well-known text (WKT), as GIS programs read and write them."""

import re
from contextlib import suppress

from braess_core._base.errors import refuse
from braess_core.network._model.checks import Shape, check_shape

_SRID = re.compile(r"(?i)SRID=([0-9]{1,9});")
_LINE = re.compile(r"(?i)(?:MULTI)?LINESTRING ?(?:Z|M|ZM)? ?\(\(?([^()]*)\)?\)")
_POINT = re.compile(r"(?i)POINT ?(?:Z|M|ZM)? ?\(([^()]*)\)")


def from_wkt(cell: str) -> Shape:
    """A line of one piece. Heights are dropped."""
    with suppress(ValueError):
        if line := _LINE.fullmatch(_SRID.sub("", cell, count=1)):
            points = [map(float, point.split()[:2]) for point in line[1].split(",")]
            return check_shape("shape", points)
    if cell and not cell.upper().endswith(" EMPTY"):
        raise refuse("shape", "a line such as LINESTRING (0 0, 1 2)", cell)
    return ()


def point_from_wkt(cell: str) -> tuple[float, float]:
    with suppress(ValueError):
        if point := _POINT.fullmatch(_SRID.sub("", cell, count=1)):
            x, y = map(float, point[1].split()[:2])
            return x, y
    raise refuse("point", "like POINT (1 2)", cell)


def crs_of(cell: str) -> str | None:
    """The system that PostGIS writes before a geometry."""
    return f"EPSG:{srid[1]}" if (srid := _SRID.match(cell)) else None


def wkt(shape: Shape) -> str:
    return f"LINESTRING ({', '.join(f'{x!r} {y!r}' for x, y in shape)})" if shape else ""
