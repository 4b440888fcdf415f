"""`braess worst`, `braess chords`, `braess atlas` and `braess prove`."""

import argparse
import textwrap
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

from braess_core._base.errors import SolverError, WorkerError, refuse
from braess_core._base.numbers import counted, ratio_text
from braess_core.grid._studies.bounds import supremum
from braess_core.grid.worst._ceiling import is_under
from braess_core.grid.worst._chords import MOST_CHORDS, chords
from braess_core.grid.worst._questions import worst_case
from braess_core.grid.worst._search import WorstCase
from braess_core.io._grid import export
from braess_core.io._grid.atlas_file import filling, is_stream
from braess_core.io._text import parse
from braess_core.io._text.lines import printable

from ._commands import Commands, add_command, add_sides, read_seconds, read_sides, record_text
from ._console import tell

MAX_ATLAS_SIDE = 100


def register(commands: Commands) -> None:
    examples = ["3 6", "52 100 --seconds 30 --json"]
    summary = "find a grid's largest Braess Ratio"
    sub = add_command(commands, "worst", _worst, summary, examples, ["JSON", "CSV"])
    add_sides(sub)
    sub.add_argument("--seconds", default="60", help="time budget (default 60)")
    sub.add_argument("--search", action="store_true", help="search even a grid of the atlas")

    summary = "list every chord that can harm, worst first"
    sub = add_command(commands, "chords", _chords, summary, ["6 3", "10 20 --csv"], ["JSON", "CSV"])
    add_sides(sub)
    sub.add_argument("--most", help=f"refuse a grid with more than this (default {MOST_CHORDS})")

    examples = ["--max 20 --out atlas.csv", "--max 100 --ceiling 1.0071092 --out ceiling.csv"]
    examples += ["--max 60 --scheduler tcp://127.0.0.1:8786"]
    summary = "save the worst case of every grid in a range"
    sub = add_command(commands, "atlas", _atlas, summary, examples)
    sub.add_argument("--min", default="1", help="shortest side (default 1)")
    sub.add_argument("--max", default="20", help=f"longest side (default 20, ≤ {MAX_ATLAS_SIDE})")
    sub.add_argument("--out", default="atlas.csv", type=Path, help="file to make or resume")
    effort = sub.add_mutually_exclusive_group()
    effort.add_argument("--seconds", help="time budget for each grid (default none)")
    effort.add_argument("--ceiling", help="search only for chords whose ratio exceeds this")
    sub.add_argument("--workers", help="processes (default one a core)")
    sub.add_argument("--scheduler", help="address of a Dask scheduler to run on")

    summary = "run the computer's parts of the proof of the largest ratio on any grid"
    add_command(commands, "prove", _prove, summary, [""])


def _prove(_: argparse.Namespace) -> Iterator[str]:
    from braess_core.grid.worst._proof.run import prove

    for number, (title, finding) in enumerate(prove(), 1):
        if not finding.holds:
            raise SolverError(f"The proof fails at part {number}, {title.lower()}. {finding.text}")
        yield textwrap.fill(f"{number}. {title}. {finding.text}", 80, subsequent_indent="   ")
        yield "\n"
    ratio = supremum().ratio
    yield (
        "\nAll parts hold. With the lemmas, which are proved by hand in docs/proof.md, the\n"
        "largest Braess Ratio over all grids, chords and coefficients is\n"
        f"{ratio} = {float(ratio):.10f}...\n"
    )


def _worst(args: argparse.Namespace) -> str:
    worst = worst_case(*read_sides(args), read_seconds(args.seconds), search=args.search)
    return record_text(export.worst_record(worst), args.format)


def _chords(args: argparse.Namespace) -> str:
    most = int(parse.side("most", args.most, 10**9)) if args.most else MOST_CHORDS
    found = chords(*read_sides(args), most=most)
    if args.format == "JSON":
        return export.to_json({"rows": [asdict(each) for each in found]})
    if args.format == "CSV":
        return export.chords_csv(found)
    if not found:
        return "No chord of this grid can harm.\n"
    rows = [("from", "to", "worst b", "Braess Ratio")]
    rows += [(str(x.u), str(x.v), f"{x.b:.6g}", ratio_text(x.excess)) for x in found]
    return "".join(f"{u:<11} {v:<11} {b:<11} {ratio}\n" for u, v, b, ratio in rows)


def _atlas(args: argparse.Namespace) -> str:
    from braess_core.grid.worst._fill import fill_atlas

    high = parse.side("max", args.max, MAX_ATLAS_SIDE)
    low = parse.side("min", args.min, high)
    budget = None if args.seconds is None else read_seconds(args.seconds)
    workers = None if args.workers is None else parse.side("workers", args.workers)
    grids = [(m, n) for n in range(low, high + 1) for m in range(low, n + 1)]
    command = f"braess atlas --min {low} --max {high}"
    if budget is not None:
        command += f" --seconds {budget}"
    ceiling = None if args.ceiling is None else parse.number("ceiling", args.ceiling)
    if ceiling is not None:
        if ceiling < 1:
            raise refuse("ceiling", "a ratio of 1 or more", args.ceiling)
        command += f" --ceiling {ceiling}"
    with filling(args.out, command) as (sheet, save):
        if sheet.unfinished:
            tell(printable(f"note: the last row of {args.out} is unfinished: {sheet.unfinished}"))
        found = sheet.cases

        def add(case: WorstCase) -> None:
            save(case)
            found[case.m, case.n] = case

        try:
            fill_atlas(grids, found, add, budget, workers, args.scheduler, ceiling)
        except WorkerError as error:
            advice = f"{args.out} holds the grids so far: run this again to go on."
            raise WorkerError(f"{error} {advice}") from None
    cases = found.values()
    worst = max(cases, key=lambda case: case.excess)
    summary = (
        f"{args.out}: {len(cases)} grids, {sum(case.proved for case in cases)} proved. "
        f"The largest ratio is {worst.ratio:.7f}, on {worst.m}×{worst.n}."
    )
    if ceiling is not None:
        summary += " " + _over_ceiling([found[grid] for grid in grids], ceiling)
    if is_stream(args.out):  # which may be the standard output
        tell(summary)
        return ""
    return f"{summary}\n"


def _over_ceiling(cases: list[WorstCase], ceiling: float) -> str:
    over = [f"{case.m}×{case.n}" for case in cases if not is_under(case, ceiling)]
    names = ", ".join(over[:10]) + (f" and {len(over) - 10} more" if over[10:] else "")
    return f"Of the {counted(len(cases), 'grid')} asked for, above {ceiling}: {names or 'none'}."
