"""What version 1.1.0 wrote, and the network that it wrote about."""

from pathlib import Path

from braess_core import network as nw

STORED = Path(__file__).parents[1] / "data/release-1.1"
ROAD = ("start", "end", "a", "b", "power", "capacity", "name", "toll", "length", "closed")

WEST, EAST, MILL, CROSS = "Zone West", "007", 'Mühle, "alt"', "=東京;1"
AWKWARD = nw.Network(
    [
        nw.Road(WEST, "s", a=0.001, b=0.5),
        nw.Road("s", MILL, a=0.01, b=1, name="High Street", length=1.5),
        nw.Road(MILL, "t", a=0.001, b=45, name="=SUM(A1)", length=12),
        nw.Road("s", CROSS, a=0.001, b=45, name="Rue de l'Été; # 2", toll=3),
        nw.Road.bpr(CROSS, "t", 10, 2500.5, 0.9, 2, name="1,5", length=1.234),
        nw.Road(MILL, CROSS, a=0.0005, b=0.25, name="Shortcut"),
        nw.Road(MILL, CROSS, a=1 / 3000, b=0.5, name="Shortcut", toll=0.1),
        nw.Road(CROSS, MILL, a=0.0005, b=0.25, name="Shortcut"),
        nw.Road("s", "t", a=0.02, b=20, name="Old bridge", closed=True),
        nw.Road("t", EAST, a=1e-7, b=0.5, power=1.5),
        nw.Road("s", EAST, a=0.5, b=80, power=0.5),
        nw.Road(EAST, MILL, a=0.001),
    ],
    {(WEST, EAST): 4000, (WEST, "t"): 1234.5, (EAST, CROSS): 0.125},
    [
        nw.Place(WEST, -1, 0, zone=True),
        nw.Place(EAST, 5, 0, zone=True),
        nw.Place("s", 0, 0),
        nw.Place(MILL, 2, 1.125),
        nw.Place(CROSS, 2, -1),
        nw.Place("t", 4, 0),
        nw.Place("Nowhere"),
    ],
    toll_weight=0.5,
    length_weight=0.04,
    name='Awkward, "Süd"',
    description="Parallel roads, zones, tolls and a closed bridge.",
)


def released_fields(network):
    """All that version 1.1.0 knew of a network. `==` may come to compare more."""
    return {
        "roads": [[getattr(road, name) for name in ROAD] for road in network.roads],
        "places": {place.id: (place.x, place.y, place.zone) for place in network.places},
        "trips": dict(network.trips),
        "weights": (network.toll_weight, network.length_weight),
        "name": network.name,
    }
