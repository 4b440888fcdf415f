"""What a figure needs beside it when it leaves the page."""

from dataclasses import asdict

from braess_core._base.numbers import number_text
from braess_core.grid._model.scenario import COEFFICIENTS, Scenario

RATIO_MEANING = "The Braess Ratio (BR) is the total travel time with a new road over that without."


def scenario_lines(s: Scenario) -> list[str]:
    """The scenario, for a reader who has not seen the page."""
    names = list(asdict(s))[4:] if s.chord else ["a", "b", "q"]
    values = ", ".join(
        f"{name}\u00a0=\u00a0{number_text(getattr(s, name), 10)}"
        for name in names
        if name in COEFFICIENTS or getattr(s, name)
    )
    grid = f"{s.m}×{s.n} grid with demand q. A road takes a·x + b at flow x"
    if s.chord is None:
        return [f"{grid}. There is no new road.", values]
    return [f"{grid}, and the chord, a new road, c·x + d.", f"u = {s.u}, v = {s.v}, {values}"]
