"""The steps of the tour that the network solver answers."""

from functools import cache

from braess_core import network as nw
from braess_core._base.arrays import Floats
from braess_core._base.numbers import amount_text, distinct_texts, percent_text
from braess_core.figures._charts.switching import switching_figure
from braess_core.figures._network.lessons import labelled_figure, town_figure
from braess_core.io._grid.link import explore_link
from braess_core.io._text.parse import OPENING
from braess_core.network import examples
from braess_core.network._studies.switching import Switching, switching
from braess_core.web._lanes import Request
from braess_core.web._services import Services

from .step import Drawing, Knob, Step

[SHORTCUT] = examples.subject("textbook")
COLLEGE_LINK = examples.subject("river_town")


def four_nodes(q: float) -> nw.Network:
    """The textbook's shape, with the simplest numbers. A→B is the road `SHORTCUT` here too."""
    roads = [
        nw.Road("s", "A", a=1),
        nw.Road("A", "t", b=1),
        nw.Road("s", "B", b=1),
        nw.Road("B", "t", a=1),
        nw.Road("A", "B"),
    ]
    places = map(nw.Place, "sABt", (0, 1, 1, 2), (0, 1, -1, 0))
    return nw.Network(roads, {("s", "t"): q}, places)


@cache
def textbook_times() -> Switching:
    return switching(nw.braess_ratio(examples.textbook(), SHORTCUT))[0]


@cache
def textbook_optimum() -> nw.Optimum:
    return nw.optimum(examples.textbook())


town = cache(examples.river_town)


def _classic(services: Services, q: float, road_open: bool, looks: Request) -> Drawing:
    ratio = nw.braess_ratio(four_nodes(q), SHORTCUT)
    closed, opened = ratio.without_roads, ratio.with_roads
    assert closed is not None  # there are two other routes
    sentence = f"The road is closed, and a trip takes {closed.mean_time:.5g}."
    if road_open:
        effect = {"harms": "the paradox", "helps": "the road helps"}.get(ratio.verdict, "no change")
        times = f"{closed.mean_time:.5g} → {opened.mean_time:.5g}"
        sentence = f"Time per trip {times} with the road: {effect}."
    figure = labelled_figure(opened if road_open else closed, SHORTCUT, ratio.verdict, looks.colors)
    return figure, sentence, explore_link(OPENING)


def _switching(services: Services, drivers: float, _: bool, looks: Request) -> Drawing:
    times, share = textbook_times(), drivers / examples.textbook().total_trips
    old, new, mean = (amount_text(x) for x in times.times(share))
    sentence = (
        f"With {drivers:,.0f} on the shortcut, it takes {new} minutes and the old routes take "
        f"{old}. The average trip takes {mean}."
    )
    figure = switching_figure(times, looks.colors, "minutes", at=share)
    return figure, sentence, "./network?example=textbook#watch"


def _tolls(services: Services, toll: float, _: bool, looks: Request) -> Drawing:
    ratio = nw.braess_ratio(examples.textbook().with_changed(SHORTCUT, toll=toll), SHORTCUT)
    result = ratio.with_roads
    excess = round(result.total_time / textbook_optimum().total_time - 1, 9)
    beside = f"{percent_text(excess)} above the optimum" if excess else "the optimum"
    sentence = (
        f"{result.flows[SHORTCUT]:,.0f} take the shortcut. The average trip takes "
        f"{result.mean_time:.6g} minutes, which is {beside}."
    )
    figure = labelled_figure(result, SHORTCUT, ratio.verdict, looks.colors)
    return figure, sentence, "./network?example=textbook&tolls=1"


def _real(services: Services, scale: float, _: bool, looks: Request) -> Drawing:
    def solve() -> tuple[Floats, str, float, float]:
        ratio = nw.braess_ratio(town().scaled(scale), COLLEGE_LINK)
        assert ratio.without_roads is not None  # the streets go round it
        opened = ratio.with_roads
        return opened.flows, ratio.verdict, ratio.without_roads.mean_time, opened.mean_time

    flows, verdict, *times = services.cache.fetch(f"learn-town:{scale!r}", solve)
    before, after = distinct_texts(*times, digits=4)
    effect = {"harms": "the paradox", "helps": "it helps"}.get(verdict, "no change")
    sentence = f"The average trip takes {after} minutes with College Link and {before} without"
    figure = town_figure(town(), flows, COLLEGE_LINK, verdict, looks.colors)
    return figure, f"{sentence}: {effect}.", f"./network?example=river_town&demand={scale:g}"


CLASSIC = Step(
    "The paradox",
    "Drivers go from $s$ to $t$, and each takes the fastest route. Two of the roads slow down "
    "with their flow $x$; the other two always take 1. At demand 1 the drivers split evenly, "
    "and a trip takes 1.5.\n\nNow open a free road from A to B. Every driver gains by "
    "switching to it, so all do, and a trip takes 2. The **Braess Ratio** compares the totals:"
    "\n\n$$\n\\mathrm{BR} = \\frac{\\text{time with the road}}{\\text{time without it}}\n$$",
    "Close the road and open it again. Then find a demand at which it helps.",
    Knob("Demand q", 0.1, 2.5, 0.05, 1),
    "Braess' four-node network",
    _classic,
    "See the same on a grid, in Explore",
)
SWITCHING = Step(
    "Why drivers switch",
    "Give that network the numbers of Easley and Kleinberg's textbook. There are 4,000 drivers. "
    "The two narrow roads take $x/100$ minutes with $x$ drivers on them, and the two wide ones "
    "always take 45. Split evenly, everybody takes 65.\n\nThe route by the new shortcut joins the "
    "two narrow roads, so the first driver to try it takes 40. But each one who follows adds to "
    "a narrow road, and slows the others. Staying behind is always worse, so all move, and end "
    "at 80.\n\nThe chart is a chain of settled states, not of days: some drivers are held on the "
    "shortcut, and the rest take the best route left to them.",
    "Move the drivers over. Is there any point at which one of them would go back?",
    Knob("Drivers on the shortcut", 0, 4000, 50, 1000),
    "Trip times as drivers move over",
    _switching,
    "Watch the drivers move, on the Network page",
)
TOLLS = Step(
    "The price of anarchy, and tolls",
    "Drivers count their own time, but not the delay that they cause. A planner who chose every "
    "route would reach the least total time, the **optimum**. The **price of anarchy** is what "
    "free choice costs:\n\n$$\n\\frac{\\text{total time when drivers choose}}"
    "{\\text{total time at the optimum}}\n$$\n\nA new road can never make the optimum worse, since "
    "the planner may leave it empty. So the paradox needs anarchy, and a **toll** can cure it. "
    "Drivers weigh a toll as so many minutes, but it is not time: the money is not lost.",
    "Raise the toll on the shortcut until the 4,000 drivers choose the optimum. Then go too far.",
    Knob("Toll, in minutes", 0, 30, 0.5, 0),
    "The 4,000 drivers, with a toll",
    _tolls,
    "See tolls on the Network page",
)
REAL = Step(
    "Real networks",
    "A town has trips between many pairs of places, and roads that slow down sharply near their "
    "capacity. No formula says which roads harm. So close each in turn, let the traffic settle, "
    "and compare the total times.\n\nThis town is made up, but the effect is not rare. In the "
    "research model of Anaheim, California, 49 of the 914 roads harm: closing any one of them "
    "lowers the total time, if often by very little. Such a verdict holds for one table of trips, "
    "and for drivers who all know their best route.",
    "Change the traffic. College Link, the short diagonal, harms only at some levels.",
    Knob("Traffic, times the rush hour's", 0.2, 1.6, 0.05, 1),
    "A made-up river town",
    _real,
    "Open this town, or your own, on the Network page",
)
