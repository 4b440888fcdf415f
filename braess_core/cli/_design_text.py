"""How sets of closures, new roads and the price of anarchy read in a terminal."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

from braess_core import network as nw
from braess_core._base.errors import some
from braess_core._base.numbers import counted, percent_text
from braess_core.io._network.ask import road_list
from braess_core.io._network.design import anarchy_columns
from braess_core.io._network.results import Columns
from braess_core.network._results.equilibrium import heading

Answer: TypeAlias = nw.ClosureSet | nw.Proposals | nw.AnarchyCurve
Table: TypeAlias = Callable[[Columns, int], list[str]]

_SHOWN = 10


def describe(answer: Answer, table: Table) -> list[str]:
    if isinstance(answer, nw.AnarchyCurve):
        points = table(anarchy_columns(answer), 60) if len(answer.scales) else []
        return [*str(answer).split("\n"), "", *points]
    return _closures(answer, table) if isinstance(answer, nw.ClosureSet) else _roads(answer, table)


def stopped(answer: Answer) -> str:
    if isinstance(answer, nw.AnarchyCurve):
        return f"Stopped early, with {counted(len(answer.scales), 'demand')} solved."
    if isinstance(answer, nw.ClosureSet):
        return "Stopped early. This is the best set so far."
    return f"Stopped early, with {counted(answer.counts['solved'], 'new road')} solved."


def _closures(best: nw.ClosureSet, table: Table) -> list[str]:
    total, rows = best.total_time, best.closures
    lines = [heading("Closures", best.network), f"  total time  {total:,.10g}"]
    if not rows:
        return [*lines, "", "No set of closures saves time." if best.proved else "None was found."]
    lines.append(f"  after       {best.total_time_after:,.10g}")
    saving = f"  saving      {best.saving:,.7g}, or {percent_text(best.saving / total)}"
    if best.gap_closed is not None:
        saving += f": {percent_text(best.gap_closed)} of what the system optimum would save"
    columns: Columns = {
        "roads": [road_list(row.roads) for row in rows],
        "saves in the set": [row.change and -row.change for row in rows],
        "saves alone": [row.alone and -row.alone for row in rows],
        "name": [row.label for row in rows],
    }
    sure = (
        "It is proved that no other set does better." if best.proved else "A better set may exist."
    )
    return [*lines, saving, "", "Close these together:", *table(columns, len(rows)), "", sure]


def _roads(found: nw.Proposals, table: Table) -> list[str]:
    total = found.equilibrium.total_time
    counts = ", ".join(f"{state} {n:,}" for state, n in found.counts.items() if n)
    lines = [heading("New roads", found.network), f"  total time  {total:,.10g}"]
    lines.append(f"  proposals   {counts or 'none'}")

    def section(title: str, rows: Sequence[nw.Proposal], sign: int = 1) -> list[str]:
        columns: Columns = {
            "saves" if sign > 0 else "costs": [sign * (row.change or 0) for row in rows],
            "share": [percent_text(sign * (row.change or 0) / (total or 1)) for row in rows],
            "flow": ["" if row.estimated else row.flow for row in rows],
            "distance": [row.distance and float(f"{row.distance:.3g}") for row in rows],
            "from": [row.start for row in rows],
            "to": [row.end for row in rows],
            "crosses": [row.crosses for row in rows],
            "name": [row.label for row in rows],
        }
        return ["", title, *table(columns, found.top or _SHOWN)] if rows else []

    lines += section("Each of these would save time:", found.helpful)
    lines += section("Each of these would slow the traffic, by Braess' paradox:", found.harmful, -1)
    if unused := [row.label for row in found if row.verdict == "unused" and not found.top]:
        lines += ["", f"Nobody would use: {some(unused)}."]
    if not found.harmful:
        lines += ["", "None was found to harm."]
    if not found.complete and not found.helpful:
        lines += section("These were only estimated:", [row for row in found if row.estimated])
    lines += [
        f"{x.label}: {x.note}" for x in found if x.note and found.complete and not x.estimated
    ]
    return [*lines, "", *found.assumptions] if found.assumptions else lines
