"""The ways to look at a result on the grid."""

from braess_core._base.numbers import counted, distinct_texts, number_text, percent_text
from braess_core.grid._solver.equilibrium import (
    closed_form_share,
    price_of_anarchy,
    system_optimum,
    unconstrained_flows,
)
from braess_core.grid._solver.result import Equilibrium
from braess_core.grid._solver.shares import backward_count, empty_count
from braess_core.grid._studies.routes import main_routes

from .flow import FlowView

MAIN_VIEWS = {"after": "After", "before": "Before", "change": "Change"}
MORE_VIEWS = {
    "optimum": "System optimum",
    "electrical": "Two-way current",
    "routes": "Routes after",
    "routes-before": "Routes before",
}
VIEWS = MAIN_VIEWS | MORE_VIEWS
TITLES = {  # of downloads
    "after": "Traffic with the new road",
    "before": "Traffic without a new road",
    "change": "How the new road changes the traffic",
    "optimum": "The system optimum: the traffic with the least total time",
    "electrical": "The current if roads were two-way",
    "routes": "The main routes",
    "routes-before": "The main routes without a new road",
}


def flow_view(r: Equilibrium, name: str) -> FlowView:
    s = r.scenario
    match name:
        case "before":
            caption = f"Without the chord, every route takes {number_text(r.time_before, 7)}."
            return FlowView(name, caption, r.flows_before, 0.0, "unused")
        case "change":
            caption = "With the chord, blue roads gain flow and gold ones lose it."
            if r.verdict == "unused":
                caption = "No traffic takes a new road, so no flow changes."
            return FlowView(
                name, caption, r.flows, r.chord_flow, r.verdict, r.flows - r.flows_before
            )
        case "optimum":
            best, tolled = system_optimum(s), " with the toll" if s.toll else ""
            caption = (
                f"A planner gets the mean trip to {number_text(best.cost / s.q, 7)}. "
                f"Price of anarchy{tolled}: {price_of_anarchy(r, best.cost):.7f}."
            )
            verdict = "helps" if best.chord_flow else "unused"
            return FlowView(name, caption, best.flows, best.chord_flow, verdict)
        case "electrical":
            flows, z = unconstrained_flows(s)
            caption = _closed_form_caption(r, backward_count(s, flows))
            return FlowView(name, caption, flows, z, "neutral")
        case "routes" | "routes-before":
            base = flow_view(r, "after" if name == "routes" else "before")
            routes = main_routes(s, base.flows, base.chord_flow)
            share = sum(route.flow for route in routes) / s.q
            tie = "with the toll" if s.toll and base.chord_flow else "for time"
            caption = (
                f"These routes carry {percent_text(share)} of trips. All used routes tie {tie}."
            )
            return FlowView(name, caption, base.flows, base.chord_flow, base.verdict, None, routes)
        case _:
            caption = f"Empty: {counted(empty_count(s, r.flows), 'road')} of {len(r.flows):,}."
            if s.chord:
                caption = (
                    f"The chord carries {percent_text(r.chord_flow / s.q)} of trips. {caption}"
                )
            return FlowView(name, caption, r.flows, r.chord_flow, r.verdict)


def _closed_form_caption(r: Equilibrium, backward: int) -> str:
    s = r.scenario
    if s.chord is None:
        return "Without a chord, the current is the traffic: no road runs backwards."
    formula = s.q * closed_form_share(s)
    given = distinct_texts(formula, s.q)[0]
    if formula < 0:
        return f"The closed form gives {given}, so the chord is left empty. That is exact."
    subject = f"The closed form's {given}" + (
        ", capped at q," if formula > s.q else " on the chord"
    )
    if backward:
        roads = counted(backward, "road")
        return f"{subject} reverses {roads}. The truth is {number_text(r.chord_flow)}."
    return f"{subject} is exact: no road runs backwards."
