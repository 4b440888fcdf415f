"""A made-up town on a river. Positions are in kilometres, times in minutes, trips in one hour."""

import math

from ._model.network import Network
from ._model.place import Place
from ._model.road import Road

_COLUMNS, _ROWS, _BANK = 12, 7, 5  # the river runs east of column 5
_FIELDS = {(0, 0), (0, 6), (11, 0), (11, 6)}  # corners with no streets

# A kind of road is its speed in km/h and its capacity.
_STREET, _AVENUE = (35, 450), (45, 1000)
_AVENUE_ROWS = {1: "South Avenue", 5: "North Avenue"}
_AVENUE_COLUMNS = {3: "Mill Road", 8: "Market Road"}
_LINKS = [
    ((8, 5), (9, 4), "College Link", (60, 1500)),
    ((5, 3), (6, 3), "Old Bridge", (35, 700)),
    ((5, 1), (6, 1), "South Bridge", (45, 1500)),
    ((5, 5), (6, 5), "North Bridge", (45, 1500)),
]
_DISTRICTS = {
    (0, 2): "Westfield",
    (0, 4): "Hilltop",
    (2, 0): "Meadows",
    (2, 6): "Orchard",
    (8, 3): "Market",
    (11, 2): "Works",
    (11, 4): "College",
    (9, 6): "Station",
    (9, 0): "Docks",
}
_TRIPS = {
    ("Westfield", "College"): 900,
    ("Westfield", "Docks"): 500,
    ("Hilltop", "Station"): 600,
    ("Hilltop", "Market"): 500,
    ("Meadows", "Station"): 700,
    ("Meadows", "Works"): 500,
    ("Orchard", "College"): 500,
    ("Orchard", "Market"): 400,
    ("Works", "Hilltop"): 700,
    ("College", "Meadows"): 700,
    ("Station", "Westfield"): 600,
    ("Docks", "Orchard"): 600,
}

TOWN_SUBJECT = (0, 1)  # College Link, both ways


def river_town() -> Network:
    """A made-up town of two-way BPR streets, with three bridges and twelve pairs."""
    cells = [(i, j) for i in range(_COLUMNS) for j in range(_ROWS) if (i, j) not in _FIELDS]
    links = list(_LINKS)
    for i, j in cells:
        east, north = _AVENUE_ROWS.get(j, ""), _AVENUE_COLUMNS.get(i, "")
        if (i + 1, j) in cells and i != _BANK:
            links.append(((i, j), (i + 1, j), east, _AVENUE if east else _STREET))
        if (i, j + 1) in cells:
            links.append(((i, j), (i, j + 1), north, _AVENUE if north else _STREET))
    return Network(
        [road for link in links for road in _both_ways(*link)],
        _TRIPS,
        [Place(_id(cell), *_position(cell)) for cell in cells],
        name="A made-up river town",
        description=(
            "In this invented town's rush hour, the fast College Link makes the average trip "
            "0.3% slower. Other streets do harm too."
        ),
        time_unit="minutes",
        length_unit="kilometres",
    )


def _both_ways(
    u: tuple[int, int], v: tuple[int, int], name: str, kind: tuple[int, int]
) -> list[Road]:
    speed, capacity = kind
    length = round(math.dist(_position(u), _position(v)), 3)
    minutes = round(60 * length / speed, 3)
    return [
        Road.bpr(_id(start), _id(end), minutes, capacity, name=name, length=length)
        for start, end in ((u, v), (v, u))
    ]


def _id(cell: tuple[int, int]) -> str:
    return _DISTRICTS.get(cell, f"{'ABCDEFGHIJKL'[cell[0]]}{cell[1] + 1}")


def _position(cell: tuple[int, int]) -> tuple[float, float]:
    """The streets follow the river's bend, less so the farther they are from it."""
    i, j = cell
    across = i - _BANK - 0.5
    bend = 0.3 * math.sin(0.95 * j - 0.4) * math.exp(-abs(across) / 4)
    x = 0.5 * across + math.copysign(0.2, across) + bend
    y = 0.55 * (j - 3) * (1 - 0.005 * across**2) + 0.08 * math.sin(0.7 * i)
    return round(x, 3), round(y, 3)
