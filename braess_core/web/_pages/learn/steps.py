"""The tour's steps in order, with the words, the slider and the figure of those on the grid."""

from dataclasses import replace

from braess_core._base.numbers import number_text
from braess_core.figures._charts.bounds import bound_figure
from braess_core.figures._charts.prevalence import aspect_figure
from braess_core.figures._common.style import Spec
from braess_core.figures._grid.canvas import Canvas
from braess_core.figures._grid.flow import flow_figure
from braess_core.figures._grid.lens import Lens
from braess_core.figures._grid.views import flow_view
from braess_core.figures._grid.voltage import voltage_figure
from braess_core.grid._model.scenario import Scenario
from braess_core.grid._studies.bounds import ratio_bound
from braess_core.grid._studies.capable import (
    capable_counts,
    capable_ends,
    fraction_table,
    prevalence,
)
from braess_core.grid.worst import _atlas as atlas
from braess_core.io._grid.link import explore_link
from braess_core.io._grid.words import census_text, verdict_text
from braess_core.io._text.parse import OPENING, write_query
from braess_core.web._lanes import Request
from braess_core.web._services import Services

from . import networks
from .step import Drawing, Knob, Step


def _grid(
    services: Services, s: Scenario, view: str, looks: Request, u: tuple[int, int] | None = None
) -> tuple[Spec, str]:
    shown = flow_view(services.solve(s), view)
    lens = Lens(*capable_ends(s.m, s.n, u)) if u else None
    figure = flow_figure(Canvas(s.m, s.n, looks.colors, narrow=looks.narrow), s, shown, lens, u)
    figure["layout"]["dragmode"] = False
    return figure, shown.caption


def _equilibrium(services: Services, b: float, _: bool, looks: Request) -> Drawing:
    s = replace(OPENING, b=b)
    return _grid(services, s, "after", looks)[0], verdict_text(services.solve(s)), explore_link(s)


def _current(services: Services, m: float, _: bool, looks: Request) -> Drawing:
    s = Scenario(round(m), 5, None, None)
    sentence = f"The resistance from s to t is {number_text(services.solve(s).R_st)}."
    return voltage_figure(s, looks.colors, tips=True), sentence, explore_link(s)


def _capable(services: Services, i: float, _: bool, looks: Request) -> Drawing:
    s, u = Scenario(10, 5, None, None, b=0.3), (round(i), 0)
    capable, uphill = (int(mask.sum()) for mask in capable_ends(s.m, s.n, u))
    sentence = (
        f"From u = {u}, chords that run uphill: {capable + uphill}. "
        f"Of those, chords that also gain a level, and so can harm: {capable}."
    )
    return _grid(services, s, "after", looks, u)[0], sentence, f"{explore_link(s)}&pick={u[0]},0"


def _closed_form(services: Services, b: float, _: bool, looks: Request) -> Drawing:
    s = Scenario(10, 4, (6, 0), (4, 4), b=b)
    return *_grid(services, s, "electrical", looks), f"{explore_link(s)}&view=electrical"


def _rare(services: Services, n: float, _: bool, looks: Request) -> Drawing:
    long = round(n)
    counts = services.cache.fetch("counts-to-40", lambda: [capable_counts(x) for x in range(1, 41)])
    short = max(range(1, long + 1), key=lambda m: prevalence(m, long).fraction)
    sentence = f"At this length the share peaks on {long}×{short}: {census_text(long, short)[0]}"
    figure = aspect_figure(fraction_table(counts), looks.colors, [long])
    return figure, sentence, f"./?{_paradox_query(long, short)}"


def _paradox_query(m: int, n: int) -> str:
    """A link's keys for a paradox on a grid that has one."""
    worst = atlas.look_up(m, n)
    assert worst is not None  # the slider stays inside the shipped atlas
    return write_query(Scenario(m, n, worst.u, worst.v, b=float(f"{worst.b:.7g}"))) + "&on=1"


def _bad(services: Services, n: float, _: bool, looks: Request) -> Drawing:
    worst = atlas.look_up(6, round(n))
    assert worst is not None  # the slider stays inside the shipped atlas
    s = Scenario(worst.m, worst.n, worst.u, worst.v, b=worst.b or 0)
    bound = ratio_bound(s.m, s.n)
    sentence = f"On {s.m}×{s.n} the bound is {bound:.3f}, and the true worst is {worst.ratio:.7f}."
    if s.chord is None:
        sentence = f"On {s.m}×{s.n} the bound is {bound:.3f}, but no chord harms at all."
    return bound_figure(services.solve(s), looks.colors), sentence, explore_link(s)


STEPS = {
    "classic": networks.CLASSIC,
    "switching": networks.SWITCHING,
    "tolls": networks.TOLLS,
    "equilibrium": Step(
        "Equilibrium on a grid",
        "Now take a city of $m \\times n$ blocks, whose one-way roads all lead right or up. Each "
        "takes $ax + b$. We add one road, the **chord** $u \\to v$, with $cx + d$ as its time.\n\n"
        "Traffic settles when no driver can do better alone: all the routes in use take the same "
        "time, and no other route is faster.",
        "Raise b from 0. The chord is ignored, then it harms, then it helps.",
        Knob("Free-flow time b", 0, 2.5, 0.01, 0.65),
        "Flow at equilibrium",
        _equilibrium,
    ),
    "current": Step(
        "Traffic as current",
        "Without the chord, every route has $m + n$ roads, so $b$ costs all routes the same. What "
        "is left is a circuit. Make each road a resistor $a$ and send a current $q$ from $s$ to "
        "$t$: the currents are the traffic.\n\n$$\n\\text{flow from } x \\text{ to } y = "
        "\\frac{\\varphi_x - \\varphi_y}{a}\n$$\n\nThe voltage $\\varphi$ falls along every road.",
        "Lengthen the grid. In the middle the contours turn upright.",
        Knob("Cells across m", 2, 24, 1, 10),
        "Voltage and its contours",
        _current,
    ),
    "capable": Step(
        "Which chords can harm",
        "A vertex's **level** is $i + j$. A chord that gains $k$ levels saves its drivers $bk$, "
        "which tempts them. If it also runs **uphill** in voltage, it sets them down where the "
        "congestion ahead is worse. The paper proves that some coefficients make a chord harm "
        "exactly when both hold (Theorem 2.15):\n\n$$\nV_{uv} = \\varphi_u - \\varphi_v < 0 \\quad "
        "\\text{and} \\quad k > 0\n$$",
        "Move u along the bottom edge. Few uphill vertices also gain a level.",
        Knob("Column of u", 0, 10, 1, 7),
        "Where v may go",
        _capable,
    ),
    "formula": Step(
        "Why the closed form stops at z̄",
        "While every road carries traffic, circuit theory gives the chord's flow:\n\n"
        "$$\nz = \\frac{V_{uv} + bk - d}{R_{uv} + c}\n$$\n\nBut current can run backwards and cars "
        "cannot. At a chord flow $\\bar z$ the first road empties, and past it the formula "
        "overstates $z$. Explore closes each road as it empties, and so stays exact.\n\n"
        "Where the formula gives less than 0, the figure leaves the chord empty. Where it gives "
        "more than the demand $q$, the figure caps it at $q$.",
        "Lower b until no road runs backwards.",
        Knob("Free-flow time b", 0, 0.85, 0.01, 0.6),
        "What the formula would do",
        _closed_form,
    ),
    "rare": Step(
        "How rare",
        "Few chords meet both conditions. Up to $100 \\times 100$, the share peaks at about 4% on "
        "grids twice as long as they are wide. Squares resist the paradox: none smaller than "
        "$7 \\times 7$ has it at all.",
        "Grow the grid. The peak jumps about on small grids, and then creeps up towards 4%.",
        Knob("Long side", 3, 40, 1, 12),
        "Share of chords that can harm",
        _rare,
    ),
    "bad": Step(
        "How bad",
        "No network with times like these exceeds $4/3$. For grids the paper does better "
        "(Theorem 4.1):\n\n$$\n\\mathrm{BR} \\le 1 + \\frac{1}{\\sigma + 2\\sqrt{\\sigma}}, \\quad "
        "\\sigma = \\frac{m + n}{\\max(m, n) - 1}\n$$\n\nThe truth is far milder. On every grid, "
        "of any size, the worst chord slows trips by at most 0.711%: that is the **ceiling** in "
        "the figure. Our proof is part by hand and part by computer, and has not been refereed.",
        "Change the shape of a grid 6 cells across, and compare the bound with the truth.",
        Knob("Cells up n", 1, 24, 1, 3),
        "The bound and the worst chord",
        _bad,
    ),
    "real": networks.REAL,
}
