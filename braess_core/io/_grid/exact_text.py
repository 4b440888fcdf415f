"""An exact equilibrium as JSON and CSV. A fraction is text such as "13/20", in lowest terms."""

from collections.abc import Mapping
from fractions import Fraction

from braess_core.grid._model.lattice import road_ends
from braess_core.grid._model.scenario import Scenario
from braess_core.grid._solver.exact import ExactEquilibrium

from .export import to_csv, to_json

_TOTALS = ("ratio", "chord_flow", "cost_before", "cost_after")


def exact_json(s: Scenario, coefficients: Mapping[str, Fraction], r: ExactEquilibrium) -> str:
    inputs = {"m": s.m, "n": s.n, "u": s.u, "v": s.v} | {k: str(x) for k, x in coefficients.items()}
    totals = {name: str(getattr(r, name)) for name in _TOTALS}
    flows = {"flows": list(map(str, r.flows)), "flows_before": list(map(str, r.flows_before))}
    return to_json({"inputs": inputs, "paradox": r.paradox, **totals, **flows})


def exact_csv(s: Scenario, r: ExactEquilibrium) -> str:
    header = ["kind", "from_i", "from_j", "to_i", "to_j", "flow_before", "flow_after"]
    roads = zip(road_ends(s.m, s.n).tolist(), r.flows_before, r.flows, strict=True)
    rows = [["road", *tail, *head, before, after] for (tail, head), before, after in roads]
    if s.u and s.v:
        rows.append(["chord", *s.u, *s.v, 0, r.chord_flow])
    return to_csv(header, rows)


def exact_text(s: Scenario, r: ExactEquilibrium) -> str:
    roads = zip(road_ends(s.m, s.n).tolist(), r.flows_before, r.flows, strict=True)
    lines = [f"  {tuple(x)}→{tuple(y)}  {before}  {after}" for (x, y), before, after in roads]
    return "\n".join([str(r), "Each road's flow, before and after", *lines, ""])
