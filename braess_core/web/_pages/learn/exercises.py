"""A question for each step. The solvers work out the answers, once in each process."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from braess_core import network as nw
from braess_core._base.numbers import number_text, percent_text, ratio_text
from braess_core.grid._model.scenario import Scenario
from braess_core.grid._solver.equilibrium import closed_form_share, equilibrium
from braess_core.grid._solver.response import response, windows
from braess_core.grid._studies.bounds import ratio_bound
from braess_core.grid._studies.capable import prevalence
from braess_core.grid.worst import _atlas as atlas
from braess_core.io._text.parse import OPENING
from braess_core.network import examples

from .networks import COLLEGE_LINK, SHORTCUT, four_nodes, textbook_optimum, textbook_times, town


class Exercise(NamedTuple):
    question: str
    answer: str


def _classic() -> Exercise:
    [(low, high)] = nw.ratio_curve(four_nodes(1), SHORTCUT, [0.5, 1, 2.5], precision=1e-4).harmful
    return Exercise(
        "Between which two demands does the road harm?",
        f"Between {low:.3g} and {high:.3g}. Without the road a trip takes 1 + q/2. With it and "
        "little traffic, all take it, for 2q. In heavy traffic nobody does.",
    )


def _switching() -> Exercise:
    times = textbook_times()
    old, new, mean = times.times(0.5)
    return Exercise(
        "Half of the drivers have moved. What does the next one gain by moving? And is the "
        "average trip still better than before?",
        f"The old routes take {old:.4g} minutes and the shortcut {new:.4g}, a gain of "
        f"{old - new:.4g}. Yet the average trip already takes {mean:.4g}, against "
        f"{times.before:.4g} before.",
    )


def _tolls() -> Exercise:
    best = textbook_optimum()
    movers = float(best.flows[SHORTCUT])
    old, new, _ = textbook_times().times(movers / examples.textbook().total_trips)
    return Exercise(
        f"At the optimum, {movers:,.0f} drivers take the shortcut. Which toll on it makes just "
        "that many choose it? And what is the price of anarchy with no toll?",
        f"The shortcut then takes {new:.4g} minutes and the old routes {old:.4g}, so a toll of "
        f"{old - new:.4g} makes them tie. With no toll the price of anarchy is "
        f"{best.equilibrium.mean_time:.6g}/{best.mean_time:.6g} = {best.price_of_anarchy:.4g}.",
    )


def _equilibrium() -> Exercise:
    s = OPENING
    assert s.chord is not None
    [(low, high)] = windows(response(s.m, s.n, *s.chord), s, "b")
    return Exercise(
        "Use the slider to find where the chord starts to harm, and where it starts to help.",
        f"It harms from b = {low:.3f}, when the first driver takes it, and helps from {high:.3f}.",
    )


def _current() -> Exercise:
    resistance = equilibrium(Scenario(2, 2, None, None)).R_st
    return Exercise(
        "Take 2×2 blocks with a = 1. What is the resistance from s to t? By symmetry, the "
        "vertices with the same i + j have the same voltage.",
        f"{number_text(resistance)}. The current crosses 2, 4, 4 and 2 roads side by side, which "
        "gives 1/2 + 1/4 + 1/4 + 1/2.",
    )


def _capable() -> Exercise:
    ends = (7, 0), (4, 5), (2, 4)
    answers = []
    for v in ends[1:]:
        r = equilibrium(Scenario(10, 5, ends[0], v))
        can = "can" if response(10, 5, ends[0], v).capable else "cannot"
        values = f"V = {number_text(r.V_uv or 0, 3)} and k = {number_text(r.k or 0)}"
        answers.append(f"The chord to {v} has {values}, so it {can} harm.")
    question = "From u = {} on this grid, can a chord to {} harm? Can one to {}?"
    return Exercise(question.format(*ends), " ".join(answers))


def _formula() -> Exercise:
    s = Scenario(10, 4, (6, 0), (4, 4), b=0.6)
    r = equilibrium(s)
    voltage, resistance = (number_text(x or 0, 4) for x in (r.V_uv, r.R_uv))
    return Exercise(
        f"This chord has V = {voltage}, R = {resistance}, k = {r.k} and c = d = 0. What flow does "
        f"the formula give at b = {s.b}? Can you trust it, given that z̄ = {r.z_bar:.3f}?",
        f"It gives {closed_form_share(s):.3f}, which is past z̄, and so too much. The true flow "
        f"is {r.chord_flow:.3f}.",
    )


def _rare() -> Exercise:
    square, long = prevalence(7, 7), prevalence(10, 5)
    return Exercise(
        "The grids 7×7 and 10×5 have nearly the same area. Guess how many chords can harm on each.",
        f"{square.capable:,} on 7×7, which is {percent_text(square.fraction)} of its chords, and "
        f"{long.capable:,} on 10×5, which is {percent_text(long.fraction)}.",
    )


def _bad() -> Exercise:
    worst = atlas.look_up(6, 3)
    assert worst is not None
    bound = ratio_bound(6, 3)
    return Exercise(
        "Work out the bound for 6×3. How many times the true worst harm does it allow?",
        f"σ = 9/5, so the bound is {bound:.3f}. The true worst is {ratio_text(worst.excess)}, so "
        f"the bound allows {(bound - 1) / worst.excess:.0f} times the harm.",
    )


def _real() -> Exercise:
    changes = nw.braess_ratio(town(), COLLEGE_LINK).pair_changes
    assert changes is not None
    gain, lose = (np.count_nonzero(sign * changes > 1e-6) for sign in (-1, 1))
    origin, destination = list(town().trips)[int(changes.argmax())]
    return Exercise(
        "In the rush hour, closing College Link would shorten the average trip. On the grid, "
        "every driver would gain. Would every driver here?",
        f"Of the {len(changes)} pairs of places, {gain} would gain and {lose} would lose. From "
        f"{origin} to {destination}, a trip would take {changes.max():.2g} minutes longer.",
    )


_BY_STEP: dict[str, Callable[[], Exercise]] = {
    "classic": _classic,
    "switching": _switching,
    "tolls": _tolls,
    "equilibrium": _equilibrium,
    "current": _current,
    "capable": _capable,
    "formula": _formula,
    "rare": _rare,
    "bad": _bad,
    "real": _real,
}


@cache
def exercise(step: str) -> Exercise:
    return _BY_STEP[step]()
