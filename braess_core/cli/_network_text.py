"""How `braess network` reads without --json or --csv."""

import re
from collections.abc import Sequence
from dataclasses import replace
from textwrap import wrap

from braess_core import network as nw
from braess_core._base.numbers import counted, percent_text
from braess_core.io._network.ask import road_list
from braess_core.io._network.impact import street_columns, trip_columns, variation_columns
from braess_core.io._network.load import Reading
from braess_core.io._network.results import Columns, flow_columns, network_of, optimum_columns
from braess_core.io._report import words
from braess_core.io._report.units import Units
from braess_core.io._text.lines import printable
from braess_core.network._model.network import summary
from braess_core.network._results.equilibrium import heading
from braess_core.network._streets.candidates import groups
from braess_core.network._studies.robustness import RULE

from . import _design_text as design, _town_text as town

_OPTION = re.compile(
    r"(?<= )(decimal=|guess_two_way=|mark_connectors|(length|speed)_unit=?|encoding(?= cp))"
)


def describe(answer: object, reading: Reading | None = None) -> str:
    match answer:
        case Reading():
            notes = [f"Note: {note}" for note in answer.notes]
            whole = f"The network has {summary(answer.network)}."
            lines = [*answer.read, *notes, *answer.account.lines, whole]
        case nw.Equilibrium() if answer.network.estimate and (streets := town.streets(answer)):
            lines = [*str(answer).split("\n"), "", *streets]
        case nw.Equilibrium():
            lines = [*str(answer).split("\n"), "", *_table(flow_columns(answer))]
        case nw.Optimum():
            lines = [*str(answer).split("\n"), "", *_table(optimum_columns(answer))]
        case nw.Scan():
            lines = _scan(answer)
        case nw.Robustness():
            columns = {x: y for x, y in variation_columns(answer).items() if x != "kind"}
            lines = [*str(answer).split("\n"), "", *_table(columns), "", *wrap(RULE, 100)]
        case nw.Impact():
            lines = _impact(answer)
        case nw.ClosureSet() | nw.Proposals() | nw.AnarchyCurve():
            lines = design.describe(answer, _table)
        case nw.Study():
            said = [words.headline(answer) + ".", *words.opening(answer)]
            said += filter(None, [Units.of(answer.network).guess])
            lines = [line for paragraph in said for line in ["", *wrap(paragraph, 100)]][1:]
        case _:
            lines = str(answer).split("\n")
    if isinstance(answer, nw.Equilibrium) and reading and reading.read:
        lines += [
            "",
            "What was read:",
            *(f"  {x}" for x in (*reading.read, *reading.account.lines)),
        ]
    if (network := network_of(answer)) is not None:
        lines += town.assumptions(network)
    return "".join(f"{printable(line)}\n" for line in lines)


def as_flags(message: str) -> str:
    """A reader names options as the API and the page spell them."""
    message = re.sub(r"\bcolumn (?=[^ =]+=)", "--column ", message)
    return _OPTION.sub(lambda x: f"--{x[0].replace('_', '-').replace('=', ' ')}", message)


def with_flags(reading: Reading) -> Reading:
    account = replace(reading.account, lines=tuple(map(as_flags, reading.account.lines)))
    return replace(reading, notes=tuple(map(as_flags, reading.notes)), account=account)


def stopped(answer: nw.Scan | nw.ClosurePlan | nw.Robustness | nw.Study | design.Answer) -> str:
    if isinstance(answer, design.Answer):
        return design.stopped(answer)
    if isinstance(answer, nw.Study):
        return "Stopped after {:,} of {:,} steps. To go on, add --resume".format(*answer.steps)
    if isinstance(answer, nw.Robustness):
        return f"Stopped early, with {counted(len(answer), 'variation')} judged."
    if isinstance(answer, nw.ClosurePlan):
        return f"Stopped early, with {counted(len(answer.steps), 'closure')} chosen."
    total, rest = len(answer) + len(answer.pending), road_list(answer.pending)
    advice = f" To scan the rest, add --roads {rest}" if len(rest) < 600 else ""
    things = "streets" if answer.by == "street" else "roads"
    return f"Stopped with {len(answer):,} of {total:,} {things} scanned.{advice}"


def examples() -> str:
    networks = {name: nw.examples.load(name) for name in nw.examples.NAMES}
    return "".join(f"{name:<16} {x.name}: {summary(x)}\n" for name, x in networks.items())


def _scan(scan: nw.Scan) -> list[str]:
    total, found = scan.equilibrium.total_time, scan.findings
    counts = ", ".join(f"{verdict} {n:,}" for verdict, n in scan.counts.items() if n)
    lines = [heading("Scan", scan.network), f"  total time  {total:,.10g}"]
    lines.append(f"  verdicts    {counts or 'none'}")
    if scan.pending:
        lines.append(f"  stopped     with {counted(len(scan.pending), 'road')} still to close")
    lines.append("")
    failed = [f"Road {x.road + 1}: {x.note}" for x in scan if x.verdict == "unsure" and x.note]
    if connectors := sum(row.connector for row in scan.harmful):
        failed.append(f"Left out, as no real streets: {counted(connectors, 'connector')}.")
    if not found:
        asked = groups(scan.network, scan.by, range(len(scan.network.roads)))
        everything = len(scan) == len(asked) and not scan.counts["unsure"]
        return [*lines, "No road does harm." if everything else "No harm was found.", *failed]
    has_names = any(scan.network.roads.column("name"))
    columns: Columns = {
        "road": [x.roads[0] + 1 if scan.by == "road" else road_list(x.roads) for x in found],
        "from": ["" if scan.by == "street" else x.pieces[0].start for x in found],
        "to": ["" if scan.by == "street" else x.pieces[0].end for x in found],
        "saves": [-x.change for x in found],
        "share": [percent_text(-x.change / total) for x in found],
        "name": [x.label if has_names or scan.by == "street" else "" for x in found],
        "same effect": [road_list(i for row in x.pieces[1:] for i in row.roads) for x in found],
    }
    return [*lines, "Closing one of these roads saves time:", *_table(columns, len(found)), *failed]


def _impact(impact: nw.Impact) -> list[str]:
    trips, streets = trip_columns(impact), street_columns(impact)
    trips |= {end: trips.pop(f"{end}_name") for end in ("from", "to")}
    lines = str(impact).split("\n")
    for title, columns, flag in (
        ("The times of the trips that change most:", trips, "--csv"),
        ("The traffic on the streets that change most:", streets, "--streets"),
    ):
        changes = columns["change"]
        moved = [i for i, change in enumerate(changes) if change]
        shown = sorted({*moved[:5], *moved[-5:]})
        if shown:
            lines += ["", title, *_table({x: [y[i] for i in shown] for x, y in columns.items()})]
        if len(moved) > len(shown):
            lines.append(f"  and {len(moved) - len(shown):,} more: {flag} prints them all")
    return lines


def _table(columns: Columns, most: int = 30) -> list[str]:
    """Aligned, with numbers to the right. A long table shows its first rows."""
    shown = [_column(x, values[:most]) for x, values in columns.items() if x != "cost"]
    lines = ["  " + "  ".join(row).rstrip() for row in zip(*filter(None, shown), strict=True)]
    if (more := len(next(iter(columns.values()))) - most) > 0:
        lines.append(f"  and {more:,} more: --csv prints them all")
    return lines


def _column(name: str, values: Sequence[object]) -> list[str]:
    """Its heading and its cells, or nothing if they are all empty."""
    if all(value == "" for value in values):
        return []
    values = ["-" if value is None else value for value in values]
    cells = [name, *(f"{x:,.7g}" if isinstance(x, float) else printable(str(x)) for x in values)]
    width = max(map(len, cells))
    return [x.ljust(width) if isinstance(values[0], str) else x.rjust(width) for x in cells]
