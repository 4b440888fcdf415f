"""How `braess network` reads without --json or --csv."""

from collections.abc import Sequence

from braess_core import network as nw
from braess_core._base.numbers import counted
from braess_core.io._network.ask import road_list
from braess_core.io._network.load import Reading
from braess_core.io._network.results import Columns, flow_columns, network_of, optimum_columns
from braess_core.io._text.lines import printable
from braess_core.network._model.network import summary
from braess_core.network._results.equilibrium import heading

from . import _town_text as town


def describe(answer: object) -> str:
    match answer:
        case Reading():
            notes = [f"Note: {note}" for note in answer.notes]
            paired = [x for field, x in answer.network.guesses.items() if field == "reverse"]
            lines = [*answer.read, *paired, *notes, f"The network has {summary(answer.network)}."]
        case nw.Equilibrium() if answer.network.estimate and (streets := town.streets(answer)):
            lines = [*str(answer).split("\n"), "", *streets]
        case nw.Equilibrium():
            lines = [*str(answer).split("\n"), "", *_table(flow_columns(answer))]
        case nw.Optimum():
            lines = [*str(answer).split("\n"), "", *_table(optimum_columns(answer))]
        case nw.Scan():
            lines = _scan(answer)
        case _:
            lines = str(answer).split("\n")
    if (network := network_of(answer)) is not None:
        lines += town.assumptions(network)
    return "".join(f"{printable(line)}\n" for line in lines)


def stopped(answer: nw.Scan | nw.ClosurePlan) -> str:
    if isinstance(answer, nw.ClosurePlan):
        return f"Stopped early, with {counted(len(answer.steps), 'closure')} chosen."
    total, rest = len(answer) + len(answer.pending), road_list(answer.pending)
    advice = f" To scan the rest, add --roads {rest}" if len(rest) < 600 else ""
    return f"Stopped with {len(answer):,} of {total:,} roads scanned.{advice}"


def examples() -> str:
    networks = {name: nw.examples.load(name) for name in nw.examples.NAMES}
    return "".join(f"{name:<16} {x.name}: {summary(x)}\n" for name, x in networks.items())


def _scan(scan: nw.Scan) -> list[str]:
    total, harmful = scan.equilibrium.total_time, scan.harmful
    counts = ", ".join(f"{verdict} {n:,}" for verdict, n in scan.counts.items() if n)
    lines = [heading("Scan", scan.network), f"  total time  {total:,.10g}"]
    lines.append(f"  verdicts    {counts or 'none'}")
    if scan.pending:
        lines.append(f"  stopped     with {counted(len(scan.pending), 'road')} still to close")
    lines.append("")
    failed = [f"Road {x.road + 1}: {x.note}" for x in scan if x.verdict == "unsure" and x.note]
    if not harmful:
        everything = len(scan) == len(scan.network.roads) and not scan.counts["unsure"]
        return [*lines, "No road does harm." if everything else "No harm was found.", *failed]
    columns: Columns = {
        "road": [row.road + 1 for row in harmful],
        "from": [row.start for row in harmful],
        "to": [row.end for row in harmful],
        "saves": [-(row.change or 0) for row in harmful],
        "share": [f"{-100 * (row.change or 0) / total:.3g}%" for row in harmful],
        "name": [_road_name(row) for row in harmful],
    }
    return [
        *lines,
        "Closing one of these roads saves time:",
        *_table(columns, len(harmful)),
        *failed,
    ]


def _road_name(row: nw.Closure) -> str:
    return f"{row.name} (zone connector)".strip() if row.connector else row.name


def _table(columns: Columns, most: int = 30) -> list[str]:
    """Aligned, with numbers to the right. A long table shows its first rows."""
    shown = [_column(x, values[:most]) for x, values in columns.items() if x != "cost"]
    lines = ["  " + "  ".join(row).rstrip() for row in zip(*filter(None, shown), strict=True)]
    if (more := len(columns["road"]) - most) > 0:
        lines.append(f"  and {more:,} more: --csv prints them all")
    return lines


def _column(name: str, values: Sequence[object]) -> list[str]:
    """Its heading and its cells, or nothing if they are all empty."""
    if all(value == "" for value in values):
        return []
    cells = [name, *(f"{x:,.7g}" if isinstance(x, float) else printable(str(x)) for x in values)]
    width = max(map(len, cells))
    return [x.ljust(width) if isinstance(values[0], str) else x.rjust(width) for x in cells]
