"""Small networks whose roads have names."""

from braess_core import network as nw


def two_way(start, end, **fields):
    fields = {"b": 1, **fields}
    return [nw.Road(start, end, **fields), nw.Road(end, start, **fields)]


def ladder():
    """Mill Lane is 1 to 4, and High Street 5 to 8. Three rungs join them, but none at 2."""
    pieces = {
        "Mill Lane": [(1, 2), (2, 3), (3, 4)],
        "High Street": [(5, 7), (7, 8)],
        "Ash Row": [(1, 5)],
        "Elm Walk": [(3, 7)],
        "Oak Hill": [(4, 8)],
    }
    return nw.Network(
        road for name, ends in pieces.items() for pair in ends for road in two_way(*pair, name=name)
    )


def shortcut_town():
    """The textbook's network, from 1 to 9. Its shortcut, Mill Lane, has two pieces."""
    roads = [
        nw.Road(1, 2, a=0.01, name="High Street"),
        nw.Road(2, 9, b=45, name="North Road"),
        nw.Road(1, 4, b=45, name="South Road"),
        nw.Road(4, 9, a=0.01, name="Ash Row"),
        nw.Road(2, 3, length=0.003, name="Mill Lane"),
        nw.Road(3, 4, length=0.4, name="Mill Lane"),
        nw.Road(3, 9, b=100, name="Back Way"),
    ]
    points = {1: (0, 0), 2: (1, 1), 3: (1, 0.9), 4: (1, -1), 9: (2, 0)}
    places = [nw.Place(place, *point) for place, point in points.items()]
    return nw.Network(roads, {(1, 9): 4000}, places, name="Milltown", time_unit="minutes", crs="")
