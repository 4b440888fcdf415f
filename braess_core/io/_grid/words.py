"""A grid, a scenario and its verdict in plain words, for the pages and for files."""

from braess_core._base.numbers import distinct_texts, number_text, percent_text
from braess_core.grid._model.scenario import MAX_SIDE, Scenario
from braess_core.grid._solver.result import Equilibrium
from braess_core.grid._studies.capable import nearest_capable_grid, prevalence
from braess_core.io._text.parse import write_fields


def chord_text(s: Scenario) -> str:
    return f"({s.u[0]},{s.u[1]})→({s.v[0]},{s.v[1]})" if s.u and s.v else "no chord"


def scenario_text(s: Scenario) -> str:
    values = ", ".join(f"{key}={number_text(getattr(s, key))}" for key in "abcdq")
    toll = f", toll={number_text(s.toll)}" if s.toll else ""
    return f"{s.m}×{s.n}, {chord_text(s)}, {values}{toll}"


def exact_scenario_text(s: Scenario) -> str:
    """In ASCII and with every digit, for a comment in a file."""
    numbers = [
        f"{key}={text}" for key, text in write_fields(s).items() if key not in ("m", "n", "u", "v")
    ]
    chord = f"a chord from {s.u} to {s.v}" if s.chord else "no chord"
    return f"{s.m} by {s.n} grid with {chord}, at {', '.join(numbers)}"


def verdict_text(r: Equilibrium) -> str:
    percent = percent_text(abs(r.excess))
    if r.scenario.toll:  # those who pay drive for less time than the rest
        return {
            "harms": f"Paradox: even with the toll, the average trip is {percent} slower.",
            "helps": f"No paradox: with the toll, the average trip's time is cut by {percent}.",
            "neutral": "No paradox: with the toll, the average trip takes as long as before.",
            "unused": "No paradox: with the toll, nobody takes the new road.",
        }[r.verdict]
    return {
        "harms": f"Paradox: the new road makes every trip {percent} slower.",
        "helps": f"No paradox: the new road cuts every trip's time by {percent}.",
        "neutral": "No paradox: the new road is used, but changes no trip's time.",
        "unused": "No paradox: nobody takes the new road.",
    }[r.verdict]


def trip_text(r: Equilibrium) -> str:
    return "Time per trip {} → {}".format(*distinct_texts(r.time_before, r.time_after, digits=7))


def census_text(m: int, n: int, limit: int = MAX_SIDE) -> tuple[str, tuple[int, int] | None]:
    """How many chords can harm; and, if none can, a nearby grid within `limit` where some do."""
    p = prevalence(m, n)
    if p.capable:
        return f"{p.capable:,} of {p.total:,} chords can harm ({percent_text(p.fraction)}).", None
    text = f"None of this grid's {p.total:,} chords can harm: none is uphill and gains a level."
    return text, nearest_capable_grid(m, n, limit)
