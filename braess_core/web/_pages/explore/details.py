"""The folded sections. They are computed only while they are open."""

from collections.abc import Mapping

from dash.development.base_component import Component

from braess_core._base.numbers import number_text, ratio_text
from braess_core.figures._charts.curves import energy_figure, potential_figure
from braess_core.grid._model.scenario import Scenario
from braess_core.grid._solver.certificate import TOLERANCE
from braess_core.grid._solver.equilibrium import price_of_anarchy, system_optimum
from braess_core.grid._solver.response import demand_threshold
from braess_core.grid._solver.result import REGIMES, Equilibrium
from braess_core.grid._studies.bounds import all_bounds
from braess_core.grid.worst._chords import is_small
from braess_core.io._grid.link import read_link
from braess_core.io._grid.words import chord_text
from braess_core.io._text.parse import write_fields
from braess_core.web._callbacks import Update, figure_outputs
from braess_core.web._pages.widgets import table
from braess_core.web._services import Services

from .frame import LinkRequest

CHORDS_OUTPUTS = ("chords-note.children",)
EXPERT_OUTPUTS = ("expert-tables.children", *figure_outputs("energy", "potential"))

_BOUND_NAMES = {
    "affine": "Any affine network: 4/3",
    "theorem": "Theorem 4.1",
    "grid": "With this grid's largest k (derived)",
    "gain": "With this chord's k",
    "chord": "With this chord's V and R",
    "size": "By this grid's size (ours)",
    "blocks": "With this chord's two blocks (ours)",
    "supremum": "The worst of any grid (ours)",
}


def chords(services: Services, request: LinkRequest) -> Update:
    """The list depends on the grid alone, so a change of coefficients cannot leave it behind.

    It can be thousands long, which is too many for Dash's components, so the script writes it.
    """
    s = read_link(request.link, services.settings.max_side).scenario
    whole = is_small(s)
    found = services.all_chords(s.m, s.n) if whole else services.strong_chords(s.m, s.n)
    rows = []
    for harm in found:
        chord = Scenario(s.m, s.n, harm.u, harm.v)
        best_b = f"b = {number_text(harm.b)}·a·q"
        text = f"{chord_text(chord)} at {best_b}: ratio {ratio_text(harm.excess)}"
        ends = write_fields(chord)
        rows.append([text, ends["u"], ends["v"]])
    source = f"All {len(rows):,}, worst first."
    if not whole:
        command = f"braess chords {s.m} {s.n}"
        source = f"A few strong ones, spread apart. The command “{command}” lists them all."
    note = f"{source} Each is at its own worst b; click to load it."
    shown = {"chords-note.children": note if rows else "This grid has none."}
    return Update(shown, data={"rows": rows, "whole": whole})


def expert(services: Services, request: LinkRequest) -> Update:
    s = read_link(request.link, services.settings.max_side).solved
    r = services.solve(s)
    update = Update({"expert-tables.children": _tables(r)})
    if s.chord:
        response = services.response(s.m, s.n, *s.chord)
        update.draw("energy", energy_figure(response, r, request.colors))
        update.draw("potential", potential_figure(response, r, request.colors))
    return update


def _tables(r: Equilibrium) -> list[Component]:
    optimum, bounds = system_optimum(r.scenario).cost, all_bounds(r)
    chord = {
        "Level gain k": r.k,
        "Voltage drop V": r.V_uv,
        "Resistance from u to v": r.R_uv,
        "Resistance from s to t": r.R_st,
        "First road empties at z̄": r.z_bar,
        "Chord flow z*": r.chord_flow,
        "Demand threshold (Corollary 3.2)": demand_threshold(r.scenario),
    }
    costs = {
        "Without the chord": r.cost_before,
        "With the chord": r.cost_after,
        **({"Tolls paid, counted apart": r.revenue} if r.scenario.toll else {}),
        "System optimum": optimum,
        "Price of anarchy": price_of_anarchy(r, optimum),
    }
    certificate = {
        "Conservation residual": r.certificate.conservation,
        "Gap to the fastest route": r.certificate.gap,
        "Allowed for each": TOLERANCE,
        "Least flow, over q": r.certificate.least_flow,
    }
    groups: list[tuple[str, Mapping[str, float | None], int]] = [
        (f"Regime: {REGIMES[r.regime]}", chord, 8),
        ("Bound on the ratio", {name: getattr(bounds, x) for x, name in _BOUND_NAMES.items()}, 8),
        ("Total time", costs, 10),
        ("Certificate", certificate, 2),
    ]
    return [
        table(
            [title, "Value"],
            [[name, "–" if x is None else number_text(x, digits)] for name, x in values.items()],
        )
        for title, values, digits in groups
    ]
