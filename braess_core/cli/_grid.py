"""`braess solve` and `braess prevalence`."""

import argparse
from collections.abc import Iterable
from fractions import Fraction

from tqdm import tqdm

from braess_core._base.errors import InputError
from braess_core.grid._model.scenario import COEFFICIENTS, Scenario
from braess_core.grid._solver.equilibrium import equilibrium
from braess_core.grid._solver.exact import MOST_CELLS, exact
from braess_core.grid._studies.capable import capable_counts, prevalence
from braess_core.io._formats import FORMATS, Subject
from braess_core.io._grid import export
from braess_core.io._grid.exact_text import exact_csv, exact_json, exact_text
from braess_core.io._text import parse

from ._commands import Commands, add_command, add_sides, read_sides, record_text

MAX_TABLE_SIDE = 200
_BY_FLAG = {form.flag: form for form in FORMATS.values() if form.flag}


def register(commands: Commands) -> None:
    examples = ["6 3 --u 4,0 --v 2,3 --b 0.65", "6 3 --u 4,0 --v 2,3 --b 13/20 --json"]
    summary = "find the equilibrium with one chord"
    sub = add_command(commands, "solve", _solve, summary, examples, list(_BY_FLAG))
    add_sides(sub)
    sub.add_argument("--u", required=True, help="where the chord starts, as i,j")
    sub.add_argument("--v", required=True, help="where it ends")
    sub.add_argument("--a", help="a road's time per unit of flow (default 1)")
    sub.add_argument("--b", help="a road's free-flow time (default 0)")
    sub.add_argument("--c", help="the chord's time per unit of flow (default 0)")
    sub.add_argument("--d", help="the chord's free-flow time (default 0)")
    sub.add_argument("--q", help="demand (default 1)")
    sub.add_argument("--toll", help="a toll on the chord, counted apart from time (default 0)")
    sub.add_argument("--exact", action="store_true", help=f"in fractions, up to {MOST_CELLS} cells")

    examples = ["10 22", "--table 100 --csv"]
    summary = "count the chords that can harm"
    sub = add_command(commands, "prevalence", _prevalence, summary, examples, ["JSON", "CSV"])
    add_sides(sub, nargs="?")
    sub.add_argument("--table", metavar="N", help=f"best n for each m, up to N ≤ {MAX_TABLE_SIDE}")


def _solve(args: argparse.Namespace) -> str | Iterable[str]:
    texts = {key: getattr(args, key) for key in parse.KEYS if getattr(args, key) is not None}
    s = parse.read_scenario(texts, Scenario(1, 1, None, None))
    if args.exact:
        return _in_fractions(s, texts, args.format)
    if args.format is None:
        return f"{equilibrium(s)}\n"
    form = _BY_FLAG[args.format]
    form.check(s)
    return form.write(Subject(equilibrium(s)))


def _in_fractions(s: Scenario, texts: dict[str, str], form: str | None) -> str:
    if form not in (None, "JSON", "CSV"):
        raise InputError("exact", f"--exact goes with --json or --csv, not --{form.lower()}.")
    values = {
        key: parse.fraction(key, texts[key]) if key in texts else Fraction(getattr(s, key))
        for key in (*COEFFICIENTS, "toll")
    }
    result = exact(s.m, s.n, s.u, s.v, **values)
    if form == "JSON":
        return exact_json(s, values, result)
    return exact_csv(s, result) if form == "CSV" else exact_text(s, result)


def _prevalence(args: argparse.Namespace) -> str:
    if (args.table is None) == (args.m is None) or (args.m is None) != (args.n is None):
        raise InputError("m", "prevalence takes m and n, or else --table N.")
    if args.table is None:
        record = export.prevalence_record(prevalence(*read_sides(args)))
        return record_text(record, args.format)
    top = parse.side("table", args.table, MAX_TABLE_SIDE)
    counts = [capable_counts(n) for n in tqdm(range(1, top + 1), delay=0.5, leave=False)]
    match args.format:
        case "JSON":
            return export.to_json({"rows": export.appendix_records(counts)})
        case "CSV":
            return export.appendix_csv(counts)
        case _:
            rows = (line.split(",") for line in export.appendix_csv(counts).splitlines())
            return "".join(f"{m:>3}  {best:>12}  {n or '-':>12}\n" for m, best, n in rows)
