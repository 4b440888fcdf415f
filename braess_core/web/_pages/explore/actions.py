"""What a click does to the Explore page's state."""

from dataclasses import replace
from typing import Literal, TypeAlias

from braess_core._base.errors import InputError
from braess_core._base.numbers import number_text
from braess_core.grid._model.lattice import Vertex
from braess_core.grid._model.scenario import Scenario, check_vertex
from braess_core.grid._solver.equilibrium import best_toll
from braess_core.grid._solver.response import peak
from braess_core.grid._studies.capable import largest_gain
from braess_core.grid.worst._peaks import Harm
from braess_core.io._grid.link import State
from braess_core.web._services import Services

from .reading import Outcome

Action: TypeAlias = Literal[
    "click", "cancel", "reverse", "clear", "find", "worst", "pin", "unpin", "to-pin", "cure"
]


def act(services: Services, state: State, action: Action, at: Vertex | None) -> Outcome:
    s = state.scenario
    try:
        match action:
            case "click":
                return _click(state, check_vertex("v" if state.pick else "u", at, s.m, s.n))
            case "cancel":
                return Outcome(replace(state, pick=None))
            case "reverse":
                return Outcome(_with(state, replace(s, u=s.v, v=s.u)))
            case "clear":
                return Outcome(_with(state, replace(s, u=None, v=None)))
            case "find":
                return _find(services, state)
            case "worst":
                return _make_worst(services, state)
            case "cure":
                return _cure(state)
            case "pin":
                notice = "Pinned. The comparison is under the verdict."
                return Outcome(replace(state, pin=state.solved), notice)
            case "unpin":
                return Outcome(replace(state, pin=None))
            case "to-pin":
                return Outcome(_with(replace(state, zoom=None), state.pin or s))
    except InputError as error:
        return Outcome(state, error.message)


def at_its_worst(s: Scenario, harm: Harm) -> Scenario:
    """The scenario's grid, a and q with this chord, at the b where it does most harm."""
    return replace(s, u=harm.u, v=harm.v, b=float(f"{harm.b * s.a * s.q:.7g}"), c=0, d=0, toll=0)


def chord_in_view(state: State) -> State:
    """Zoom out if an end of the chord is off screen."""
    if state.zoom is None or state.scenario.chord is None:
        return state
    i0, i1, j0, j1 = state.zoom
    if all(i0 <= i <= i1 and j0 <= j <= j1 for i, j in state.scenario.chord):
        return state
    return replace(state, zoom=None)


def _with(state: State, s: Scenario) -> State:
    return replace(state, scenario=s, on=True, pick=None)


def _click(state: State, at: Vertex) -> Outcome:
    if state.pick is None:
        return Outcome(replace(state, pick=at))
    if state.pick == at:
        return Outcome(replace(state, pick=None))
    return Outcome(_with(state, replace(state.scenario, u=state.pick, v=at)))


def _find(services: Services, state: State) -> Outcome:
    s = state.scenario
    if not largest_gain(s.m, s.n):
        return Outcome(state, f"No chord of the {s.m}×{s.n} grid can cause the paradox.")
    state = replace(state, zoom=None)
    if proved := services.proved_worst(s.m, s.n):
        notice = "From the atlas: no chord of this grid does more harm."
        return Outcome(_with(state, at_its_worst(s, proved)), notice)
    found = at_its_worst(s, services.strong_chords(s.m, s.n)[0])
    return Outcome(_with(state, found), "A strongly harmful chord. A stronger one may exist.")


def _cure(state: State) -> Outcome:
    s = state.scenario
    if s.chord is None:
        return Outcome(state, "Pick a chord first.")
    toll = best_toll(s)
    notice = "With this toll, drivers choose the least total time there is."
    if toll == 0:
        notice = "No toll is needed: drivers choose the least total time without one."
    elif toll < 0:
        notice = (
            f"No toll helps: too few take this chord. It needs a subsidy of {number_text(-toll)}."
        )
    # Fifteen digits drop the tail that b·k − d leaves in binary.
    return Outcome(_with(state, replace(s, toll=float(f"{max(toll, 0):.15g}"))), notice)


def _make_worst(services: Services, state: State) -> Outcome:
    s = state.scenario
    if s.chord is None:
        return Outcome(state, "Pick a chord first.")
    top = peak(services.response(s.m, s.n, *s.chord), Scenario(s.m, s.n, *s.chord))
    if top is None:
        return Outcome(state, "No coefficients make this chord harm: it needs V < 0 and k > 0.")
    return Outcome(_with(state, at_its_worst(s, Harm(top.excess, *s.chord, top.value))))
