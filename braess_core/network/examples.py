"""Small networks to learn from. Each has positions, a title and a sentence.

`NAMES` lists them, `load` builds one by its name, and `subject` gives the roads that it is about.
"""

from collections.abc import Callable
from functools import cache
from pathlib import Path

from braess_core._base.errors import refuse

from ._model.network import Network
from ._model.place import Place
from ._model.road import Road
from ._river_town import TOWN_SUBJECT, river_town
from ._town.defaults import STREET_DEFAULTS
from ._town.streets import read_streets
from ._town.trips import estimate_trips

__all__ = [
    "NAMES",
    "WENDLEFORD_OSM",
    "braess",
    "fisk",
    "load",
    "pigou",
    "pigou_nonlinear",
    "river_town",
    "subject",
    "textbook",
    "three_chords",
    "wendleford",
]

WENDLEFORD_OSM = Path(__file__).parent / "_town" / "wendleford.osm"


def textbook() -> Network:
    """The 4,000 drivers of Easley and Kleinberg's *Networks, Crowds, and Markets*."""
    roads = [
        Road("Start", "A", a=0.01),
        Road("A", "End", b=45),
        Road("Start", "B", b=45),
        Road("B", "End", a=0.01),
        Road("A", "B", name="Shortcut"),
    ]
    return Network(
        roads,
        {("Start", "End"): 4000},
        _diamond("Start", "A", "B", "End"),
        name="The textbook's 4,000 drivers",
        description="A shortcut that takes no time makes every trip 80 minutes in place of 65.",
        time_unit="minutes",
    )


def braess() -> Network:
    """The network of Braess' paper of 1968."""
    roads = [
        Road("s", "a", a=10),
        Road("a", "t", a=1, b=50),
        Road("s", "b", a=1, b=50),
        Road("b", "t", a=10),
        Road("a", "b", a=1, b=10, name="New road"),
    ]
    return Network(
        roads,
        {("s", "t"): 6},
        _diamond("s", "a", "b", "t"),
        name="Braess' network of 1968",
        description="The new road makes each of six trips take 92 in place of 83.",
    )


def pigou() -> Network:
    """Pigou's two roads: the worst price of anarchy that affine roads can have, 4/3."""
    description = "Everyone crowds the narrow road and takes 1. Split evenly, they would average ¾."
    return _two_roads(1, "Pigou's two roads", description)


def pigou_nonlinear(power: float = 4) -> Network:
    """Pigou's roads, where the narrow one takes x^`power`. Anarchy costs more as that grows."""
    description = (
        "The narrow road is fast until it is nearly full, so moving a few drivers off it "
        "would save the rest much of their time."
    )
    return _two_roads(power, "Pigou's roads with a steep curve", description)


def fisk() -> Network:
    """After Fisk (1979): more trips can take less time in all."""
    return Network(
        [Road("A", "B", a=1), Road("B", "C", a=1), Road("A", "C", a=1, b=90)],
        {("A", "B"): 1, ("A", "C"): 20, ("B", "C"): 100},
        [Place("A", 0, 0), Place("B", 2, 1.8), Place("C", 4, 0)],
        name="More trips, less time",
        description=(
            "Raise the trips from A to B from 1 to 4, and the total time falls "
            "from 12,444 to 12,384."
        ),
    )


def three_chords() -> Network:
    """A 3×6 grid with three free chords, found by a greedy search."""
    cells = [(i, j) for i in range(4) for j in range(7)]
    steps = [((i, j), (i + 1, j)) for i, j in cells if i < 3]
    steps += [((i, j), (i, j + 1)) for i, j in cells if j < 6]
    name = "({0[0]},{0[1]})".format
    roads = [Road(name(u), name(v), a=1, b=0.5414) for u, v in steps]
    roads += [Road(name((0, j)), name((3, j - 2)), name=f"Chord {j - 2}") for j in (3, 4, 5)]
    return Network(
        roads,
        {("(0,0)", "(3,6)"): 1},
        [Place(name(cell), *cell) for cell in cells],
        name="A grid with three chords",
        description=(
            "Three free chords make every trip 0.94% slower. The worst single chord "
            "on this grid costs 0.71%."
        ),
    )


@cache
def wendleford() -> Network:
    """A made-up town with estimated trips, from the OpenStreetMap-style file `WENDLEFORD_OSM`."""
    streets = read_streets(lambda: [(WENDLEFORD_OSM.read_bytes(), "osm")], STREET_DEFAULTS)
    town = Network(streets.roads, places=streets.places, **streets.settings)
    return estimate_trips(town).replace(
        name="Wendleford, a made-up town",
        description=(
            "Castle Road draws drivers off both ring roads and onto two narrow streets. "
            "Closing it makes the average trip 4% quicker."
        ),
        credit="An invented map",
    )


_EXAMPLES: dict[str, tuple[Callable[[], Network], tuple[int, ...]]] = {
    "textbook": (textbook, (4,)),
    "braess": (braess, (4,)),
    "pigou": (pigou, (0,)),
    "pigou_nonlinear": (pigou_nonlinear, (0,)),
    "fisk": (fisk, (0,)),
    "three_chords": (three_chords, (45, 46, 47)),
    "river_town": (river_town, TOWN_SUBJECT),
    "wendleford": (wendleford, (66, 67)),
}
NAMES = tuple(_EXAMPLES)


def load(name: str) -> Network:
    """The example called `name`, which is one of `NAMES`."""
    return _entry(name)[0]()


def subject(name: str) -> tuple[int, ...]:
    """The indices of the roads that the example called `name` is about."""
    return _entry(name)[1]


def _entry(name: str) -> tuple[Callable[[], Network], tuple[int, ...]]:
    if name not in NAMES:
        raise refuse("example", f"one of {', '.join(NAMES)}", name)
    return _EXAMPLES[name]


def _diamond(start: str, top: str, bottom: str, end: str) -> list[Place]:
    return [Place(start, 0, 0), Place(top, 2, 1.1), Place(bottom, 2, -1.1), Place(end, 4, 0)]


def _two_roads(power: float, name: str, description: str) -> Network:
    roads = [
        Road("Start", "End", a=1, power=power, name="Narrow road"),
        Road("Start", "End", b=1, name="Wide road"),
    ]
    places = [Place("Start", 0, 0), Place("End", 4, 0)]
    return Network(roads, {("Start", "End"): 1}, places, name=name, description=description)
