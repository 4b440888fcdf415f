"""What the commands share: how one is declared, and how a flat record prints."""

import argparse
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NoReturn, TypeAlias

from braess_core._base.errors import refuse
from braess_core.io._grid import export
from braess_core.io._text import parse

_MEANINGS = {"SPICE": "a circuit for ngspice", "bench": "a circuit to build, with its parts list"}


class Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(formatter_class=argparse.RawDescriptionHelpFormatter, **options)
        # Let -1e3 and -1,0 reach our parser, whose refusal names the range.
        self._negative_number_matcher = re.compile(r"^-[0-9.,]")

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"braess: {message} (see {self.prog} --help)\n")


class UnfinishedError(Exception):
    """A command ended early, but has `output` to print before it exits with `code`."""

    def __init__(self, output: str, message: str, code: int) -> None:
        super().__init__(message)
        self.output, self.code = output, code


Commands: TypeAlias = "argparse._SubParsersAction[Parser]"


def add_command(
    commands: Commands,
    name: str,
    run: Callable[[argparse.Namespace], str | Iterable[str]],
    summary: str,
    examples: Sequence[str],
    formats: Sequence[str] = (),
) -> Parser:
    """`run` returns what to print, whole or in pieces. A format's flag sets `args.format`."""
    sub = commands.add_parser(name, help=summary, description=summary)
    sub.epilog = "\n".join(["examples:", *(f"  {sub.prog} {line}".rstrip() for line in examples)])
    sub.set_defaults(run=run, format=None)
    group = sub.add_mutually_exclusive_group() if formats else sub
    for form in formats:
        flag, text = f"--{form.lower()}", f"print {_MEANINGS.get(form, form)}"
        group.add_argument(flag, dest="format", action="store_const", const=form, help=text)
    return sub


def add_sides(sub: Parser, **options: Any) -> None:
    sub.add_argument("m", help="cells across", **options)
    sub.add_argument("n", help="cells up", **options)


def read_sides(args: argparse.Namespace) -> tuple[int, int]:
    return parse.side("m", args.m), parse.side("n", args.n)


def read_seconds(text: str) -> float:
    seconds = parse.number("seconds", text)
    if seconds < 0:
        raise refuse("seconds", "0 or more", text)
    return seconds


def record_text(record: dict[str, Any], form: str | None) -> str:
    if form == "JSON":
        return export.to_json(record)
    if form == "CSV":
        flat = {k: f"{x[0]},{x[1]}" if isinstance(x, tuple) else x for k, x in record.items()}
        return export.records_csv([flat])
    shown = {k: f"{x:.9g}" if isinstance(x, float) else x for k, x in record.items()}
    return "".join(f"{key:<12} {'-' if x is None else x}\n" for key, x in shown.items())
