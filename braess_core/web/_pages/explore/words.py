"""A result in plain words: the verdict, and why it came out that way."""

import math

from braess_core._base.numbers import distinct_texts, number_text
from braess_core.grid._model.scenario import LARGEST, MAX_SIDE, SMALLEST, Scenario
from braess_core.grid._solver.response import demand_threshold
from braess_core.grid._solver.result import Equilibrium
from braess_core.grid._solver.shares import EMPTY
from braess_core.grid._studies.capable import largest_gain
from braess_core.io._grid.link import State
from braess_core.io._grid.words import verdict_text

_MOST_DIGITS = 14  # past this, a typed value is lost in rounding


def headline(state: State, r: Equilibrium) -> str:
    s = state.scenario
    if s.chord:
        return verdict_text(r) if state.on else "The chord is switched off, so nothing changes."
    if largest_gain(s.m, s.n):
        return "No chord yet. Pick two vertices, or press Find a paradox."
    return f"No chord yet, and none can cause the paradox on {s.m}×{s.n}."


def why(r: Equilibrium) -> dict[str, tuple[str, str]]:
    """A short answer and its reason for each of: uphill, levels, used, outcome."""
    s = r.scenario
    if r.k is None or r.V_uv is None:
        steps = dict.fromkeys(
            ("uphill", "levels", "used", "outcome"), ("–", "Needs an open chord.")
        )
        if not largest_gain(s.m, s.n):
            steps["outcome"] = "No paradox", _no_chord_can_harm(s)
        return steps
    height = "above" if r.V_uv < 0 else "below" if r.V_uv > 0 else "level with"
    return {
        "uphill": (
            _yes(r.V_uv < 0),
            f"V = {number_text(r.V_uv)}: in voltage, v is {height} u. Only a chord that pushes "
            "traffic uphill, with V < 0, can harm (Theorem 2.14).",
        ),
        "levels": (_yes(r.k > 0), _levels(s, r.k)),
        "used": (_yes(r.verdict != "unused"), _used(r, r.V_uv)),
        "outcome": (
            {"harms": "It harms", "helps": "It helps"}.get(r.verdict, "No change"),
            _harm(r, r.V_uv) if r.paradox else _no_harm(r, r.k, r.V_uv),
        ),
    }


def _levels(s: Scenario, k: int) -> str:
    effect = "as many roads as any other"
    if k:
        roads = "road" if abs(k) == 1 else "roads"
        effect = (
            f"{abs(k)} {'fewer' if k > 0 else 'more'} {roads}, worth "
            f"{number_text(s.b * abs(k))} of free-flow time"
        )
    return (
        f"k = {number_text(k)}, so a route by the chord takes {effect}. "
        "An uphill chord attracts nobody unless k > 0 (Theorem 2.15)."
    )


def _used(r: Equilibrium, voltage: float) -> str:
    s = r.scenario
    margin, terms = voltage + s.empty_saving, "V + bk − d − toll" if s.toll else "V + bk − d"
    value = number_text(margin)
    if (margin > 0) == (r.verdict == "unused"):  # the solver took it for a tie
        value = "0 to within rounding"
    carried, demand = distinct_texts(r.chord_flow, s.q)
    return (
        f"{terms} = {value}, and it is used when that is above 0 (Corollary 2.11). "
        f"It carries z* = {carried} of q = {demand}."
    )


def _harm(r: Equilibrium, voltage: float) -> str:
    toll = r.scenario.toll
    lost = number_text(r.excess * r.cost_before)
    bound = number_text((-voltage - toll) * r.chord_flow)
    formula = "(−V − toll)·z*" if toll else "−V·z*"
    z_bar = r.z_bar or 0.0
    if r.regime == "first_region":
        return (
            f"z* has not passed z̄ = {number_text(z_bar)}, where the first road empties. "
            f"So total time rises by exactly {formula} = {bound} (Theorem 2.13)."
        )
    when = f"from z̄ = {number_text(z_bar)} on" if z_bar > EMPTY * r.scenario.q else "almost at once"
    if lost == bound:
        return (
            f"Roads empty {when}, but that has made almost no difference yet: "
            f"total time rises by about {formula} = {bound} (Theorem 2.14)."
        )
    return (
        f"Total time rises by {lost}. Roads empty {when}, so that is less than "
        f"{formula} = {bound} (Theorem 2.14)."
    )


def _no_harm(r: Equilibrium, k: int, voltage: float) -> str:
    s = r.scenario
    if not largest_gain(s.m, s.n):
        return _no_chord_can_harm(s)
    if voltage >= 0:
        cause = "It is not uphill, so no coefficients make it harm"
    elif k <= 0:
        cause = "It gains no level, so it stays empty for any coefficients"
    elif s.toll:
        return _kept_from_harm(r, voltage)
    elif r.verdict == "unused":
        return f"It could harm, but nobody takes it. {_way_to_harm(r, k, voltage)}"
    else:
        return (
            "It could harm, but it draws so much traffic that roads have emptied and the harm is "
            f"gone. {_way_to_harm(r, k, voltage)}"
        )
    return f"{cause} (Theorem 2.15). Press Find a paradox for a chord that does harm."


def _kept_from_harm(r: Equilibrium, voltage: float) -> str:
    """For a capable chord with a toll."""
    if r.verdict == "unused":
        cause = "nobody takes it"
    elif r.scenario.toll >= -voltage:
        cause = f"a toll of at least −V = {number_text(-voltage)} rules that out for any b"
    else:
        cause = "at this b and this toll the total time does not rise"
    too_large = r.scenario.a * r.scenario.q > LARGEST / MAX_SIDE  # for its worst b to be allowed
    press = "Lower a and q, and press" if too_large else "Press"
    return f"It could harm, but {cause}. {press} Make this chord worst to see it harm, untolled."


def _no_chord_can_harm(s: Scenario) -> str:
    return (
        f"To harm, a chord must be uphill and gain a level (Theorem 2.15). On the {s.m}×{s.n} "
        "grid no chord does both, whatever the coefficients. Try a grid of another shape."
    )


def _way_to_harm(r: Equilibrium, k: int, voltage: float) -> str:
    """For a capable chord. The harm starts where the first drivers take it."""
    s = r.scenario
    start = (s.d - voltage) / k
    if start >= LARGEST / 2:
        return (
            "Lower a, q and d first: the b at which it harms is near or past the largest allowed."
        )
    # The harmful window's width goes with a·q, so a large d calls for more digits.
    digits = max(5, 4 + math.ceil(math.log10(start * k / (s.a * s.q))))
    if digits > _MOST_DIGITS:
        return "Press Make this chord worst to see it harm."
    b_edge = _edge_text(start, s.b, digits)
    if r.verdict != "unused":
        return f"Lower b to just above {b_edge}, where the harm starts (Corollary 3.3)."
    threshold, other = demand_threshold(s) or 0.0, ""
    if threshold > 2 * SMALLEST:
        other = f", or lower q below {_edge_text(threshold, s.q, 5)}"
    return (
        f"Raise b above {b_edge}{other}: the first drivers to take it slow everybody down "
        "(Corollaries 3.2 and 3.3)."
    )


def _edge_text(edge: float, now: float, digits: int) -> str:
    """With the digits to tell it from the present value, unless they differ by rounding alone."""
    if math.isclose(edge, now, rel_tol=10.0**-_MOST_DIGITS):
        return number_text(edge, digits)
    return distinct_texts(edge, now, digits=digits)[0]


def _yes(condition: bool) -> str:
    return "Yes" if condition else "No"
