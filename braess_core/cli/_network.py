"""`braess network ...`: any road network, from files or an example."""

import argparse
import sys
from pathlib import Path
from time import monotonic
from typing import Any

from braess_core._base.errors import InputError
from braess_core.io._formats import NETWORK_FORMATS, NetworkFormat, network_format
from braess_core.io._network import ask
from braess_core.io._network.design_options import DESIGN_TYPED, SCALES
from braess_core.io._network.load import Reading
from braess_core.io._network.options import TYPED
from braess_core.io._network.read import contents
from braess_core.io._network.town_files import defaults_csv
from braess_core.io._network.town_options import TOWN_TYPED, named_files
from braess_core.io._network.write import write_network
from braess_core.io._report.files import prepare_folder, write_study
from braess_core.io._text import json_text, parse
from braess_core.io._text.disk import save

from . import _network_text as text
from ._commands import Commands, Parser, UnfinishedError, add_command, read_seconds
from ._console import tell

_HELP = {
    "example": "a built-in network in place of files: see braess network examples. Or generate "
    "one: braess_graph:k=3, lattice:side=10,zones=20 or random_network:places=30,load=0.6,seed=1",
    **TYPED,
    **TOWN_TYPED,
    **DESIGN_TYPED,
    "scales": SCALES,
    "scale": "multiply all trips by this",
    "close": "roads to close first, counted from 1: 5,8-10 or 'A->B'",
    "gap": "the precision to reach (default 1e-12)",
    "seconds": "time limit (default none)",
    "roads": "which roads, counted from 1 or by name: 5,8-10 or 'A->B' or 'Mill Lane'",
    "by": "what closes: road (one direction), two-way (both), or street (to through traffic)",
    "changed": "in place of --roads, a file that holds the changed network",
    "resume": "go on with the study that was stopped in this folder",
    "quick": "stop each solve once its road is certain to help; the verdicts are the same",
    "most": "how many roads to close at most (default: 5 for closures, any for best-closures)",
}
_ENDINGS = {"JSON": "json", "CSV": "csv", "GeoJSON": "geojson", "SPICE": "cir"}
_FILES = "town_roads.csv town_trips.csv"
_QUESTIONS = {
    "solve": ("find the equilibrium", [f"{_FILES} --csv", "--example textbook"]),
    "scan": ("close each road in turn, to find those that harm", [f"{_FILES} --csv"]),
    "optimum": ("find the least total time, and tolls that reach it", ["--example pigou"]),
    "ratio": ("find the Braess Ratio of some roads", [f"{_FILES} --roads 5"]),
    "curve": ("follow that ratio as demand changes", ["--example textbook --roads 'A->B'"]),
    "closures": ("choose roads to close, the most harmful first", [f"{_FILES} --most 3"]),
    "best-closures": (
        "find the set of closures that saves most",
        ["--example braess_graph:k=3", f"{_FILES} --by two-way --seconds 60"],
    ),
    "proposals": (
        "judge new roads, or search for those that help or harm most",
        ["--example wendleford --longest 0.5", "--example pigou --build 'Start->End'"],
    ),
    "anarchy": ("follow the price of anarchy as demand changes", ["--example textbook --csv"]),
    "robustness": ("judge a closure under other assumptions", ["--example textbook --roads 5"]),
    "who-pays": (
        "show who gains and loses when roads close, or closed ones open",
        ["--example textbook --roads Shortcut", "town.json --changed bypass.json --csv"],
    ),
}


def register(commands: Commands) -> None:
    summary = "solve any road network, and find its harmful roads"
    examples = ["solve --example textbook", "scan Town_net.tntp Town_trips.tntp --csv"]
    group = add_command(commands, "network", lambda _: "", summary, examples)
    inner = group.add_subparsers(required=True, metavar="command")
    for question, (summary, examples) in _QUESTIONS.items():
        formats = [name for name, ending in _ENDINGS.items() if network_format(question, ending)]
        sub = add_command(inner, question, _answer, summary, examples, formats)
        _add_network(sub, question)
        if question == "solve":
            sub.add_argument("--pairs", action="store_true", help="print each pair's time, as CSV")
        if question == "who-pays":
            streets = "print the streets that get the traffic, as CSV"
            sub.add_argument("--streets", action="store_true", help=streets)

    summary = "write a report on which streets do harm, and how sure that is"
    examples = ["town.osm.pbf --out town", "--example wendleford --out wendleford"]
    sub = add_command(inner, "study", _study, summary, examples)
    _add_network(sub, "study")
    sub.add_argument("--out", required=True, metavar="FOLDER", help="where to write the files")
    sub.add_argument("--force", action="store_true", help="replace files that exist")

    summary = "say what is read from the files, and what is not"
    _add_network(add_command(inner, "check", _check, summary, [_FILES], ["JSON"]), "check")

    examples = [f"{_FILES} --out town.json", "--example textbook --out template.csv"]
    sub = add_command(inner, "convert", _convert, "write a network in another format", examples)
    _add_network(sub, "convert")
    sub.add_argument("--out", help="NAME.json, .geojson, .csv, .tntp, .gmns or .zip (or print)")
    sub.add_argument("--force", action="store_true", help="replace files that exist")

    add_command(inner, "examples", lambda _: text.examples(), "list the built-in networks", [""])
    summary = "print the speeds and capacities that streets take where a map has none"
    add_command(inner, "defaults", lambda _: defaults_csv(), summary, ["> defaults.csv"])


def _add_network(sub: Parser, question: str) -> None:
    sub.set_defaults(question=question)
    files = "a folder, or tables, TNTP, JSON or maps in any order; - is standard input"
    sub.add_argument("files", nargs="*", metavar="FILE", help=files)
    for option in ask.OPTIONS[question]:
        how: dict[str, Any] = {"action": "append" if option in ask.LISTS else "store"}
        if option in ("main_roads", "mark_connectors", "resume", "quick", "one_way"):
            how = {"action": "store_const", "const": "yes"}
        sub.add_argument(f"--{option.replace('_', '-')}", help=_HELP[option], **how)
    if question in ask.SPREAD:
        sub.add_argument("--workers", help="processes (default one a core)")
        sub.add_argument("--scheduler", help="address of a Dask scheduler to run on")


def _texts(args: argparse.Namespace) -> dict[str, str]:
    given = {option: getattr(args, option) for option in ask.OPTIONS[args.question]}
    return {x: ",".join(y) if x in ask.LISTS else y for x, y in given.items() if y is not None}


def _read(args: argparse.Namespace, quiet: bool = False) -> Reading:
    if not args.files and args.example is None:
        raise InputError("files", "Give the network's files, or try --example textbook.")
    names = [*args.files, *(x for x in named_files(_texts(args)).values() if x not in args.files)]
    names += filter(None, (getattr(args, x, None) for x in ("changed", "proposed")))
    files = [sys.stdin.buffer if name == "-" else name for name in names]
    try:
        reading = text.with_flags(ask.prepare(contents(files), _texts(args)))
    except InputError as error:
        raise InputError(error.field, text.as_flags(error.message)) from None
    for note in () if quiet else reading.notes:
        tell(f"note: {note}")
    return reading


def _print(form: NetworkFormat | None, answer: object, reading: Reading | None) -> str:
    return str(form.content(answer, reading)) if form else text.describe(answer, reading)


def _format(args: argparse.Namespace) -> NetworkFormat | None:
    for table, name in ("pairs", "trip-times.csv"), ("streets", "traffic.csv"):
        if getattr(args, table, False):
            if args.format not in (None, "CSV"):
                flag = args.format.lower()
                raise InputError(table, f"--{table} prints CSV, so it does not go with --{flag}.")
            args.format = "CSV"
            return NETWORK_FORMATS[name]
    if args.format is None:
        return None
    return network_format(args.question, _ENDINGS[args.format])


def _answer(args: argparse.Namespace) -> str:
    form, how = _format(args), _how(args)
    reading, began = _read(args), monotonic()
    answer = ask.answer(args.question, reading, _texts(args), **how)
    return _finished(_print(form, answer, _judged(reading, answer)), answer, how, began)


def _judged(reading: Reading, answer: object) -> Reading:
    judged = ask.with_doubts(reading, answer)
    for note in judged.notes[len(reading.notes) :]:
        tell(f"note: {note}")
    return judged


def _study(args: argparse.Namespace) -> str:
    folder, texts, how = Path(args.out), _texts(args), _how(args)
    unfinished = folder / "unfinished.json"
    if args.resume:
        if not unfinished.is_file():
            raise InputError("resume", f"There is no stopped study in {folder}.")
        texts["resume"] = unfinished.read_text(encoding="utf-8", errors="replace")
    reading = _read(args)
    try:
        prepare_folder(folder, overwrite=args.force or bool(args.resume))
    except FileExistsError as error:
        advice = "--resume to go on, or --force" if unfinished.is_file() else "--force"
        raise InputError("out", f"{error.filename} exists. Add {advice} to replace it.") from None
    began = monotonic()
    study = ask.answer("study", reading, texts, **how)
    # A city's files take a while, and a Ctrl-C then must not cost the study.
    save(unfinished, json_text.dumps(study.saved))
    if not study.complete:
        tell("Writing what there is so far.")
    notes = _judged(reading, study).notes
    for name in args.files:  # a report is passed round, and should not show its author's folders
        notes = tuple(note.replace(name, Path(name).name) for note in notes)
    paths = write_study(study, folder, notes=notes)
    if study.complete:
        unfinished.unlink(missing_ok=True)
    printed = text.describe(study) + "\n" + "".join(f"{path}\n" for path in paths)
    return _finished(printed, study, how, began)


def _finished(printed: str, answer: Any, how: dict[str, Any], began: float) -> str:
    if getattr(answer, "complete", True):
        return printed
    timed_out = how["seconds"] is not None and monotonic() - began >= how["seconds"]
    raise UnfinishedError(printed, text.stopped(answer), 1 if timed_out else 130)


def _how(args: argparse.Namespace) -> dict[str, Any]:
    how: dict[str, Any] = {"seconds": None if args.seconds is None else read_seconds(args.seconds)}
    if "workers" in args:
        workers = None if args.workers is None else parse.side("workers", args.workers)
        how |= {"workers": workers, "scheduler": args.scheduler, "progress": True}
    return how


def _check(args: argparse.Namespace) -> str:
    reading = _read(args, quiet=True)
    return _print(_format(args), reading, reading)


def _convert(args: argparse.Namespace) -> str:
    network = _read(args).network
    if args.out is None:
        args.format = "JSON"
        return _print(NETWORK_FORMATS["network.json"], network, None)
    try:
        return "".join(f"{x}\n" for x in write_network(network, args.out, overwrite=args.force))
    except FileExistsError as error:
        raise InputError("out", f"{error.filename} exists. Add --force to replace it.") from None
