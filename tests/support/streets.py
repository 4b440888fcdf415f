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
