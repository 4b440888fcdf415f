"""The command's entry point: its exit codes, and its list of commands."""

import argparse
import os
import sys
from collections.abc import Sequence

from braess_core import __version__
from braess_core._base.errors import InputError, SolverError, WorkerError

from . import _console as console, _grid, _network, _serve, _worst
from ._commands import Parser, UnfinishedError

_GROUPS = (_serve, _grid, _worst, _network)


def main(argv: Sequence[str] | None = None) -> int:
    console.set_up()
    args = _parser().parse_args(argv)
    try:
        return _run(args)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (SolverError, TimeoutError, WorkerError) as error:
        console.tell(error)
        return 1
    except InputError as error:
        console.tell(error)
        return 2
    except OSError as error:
        console.tell(f"{error.filename}: {error.strerror}." if error.filename else error)
        return 2
    except MemoryError:
        console.tell("There is not enough memory for this.")
        return 1
    except KeyboardInterrupt:
        return 130


def _run(args: argparse.Namespace) -> int:
    try:
        output = args.run(args)
    except UnfinishedError as unfinished:
        console.show(unfinished.output, as_data=args.format is not None)
        console.tell(unfinished)
        return unfinished.code
    console.show(output, as_data=args.format is not None)
    return 0


def _parser() -> Parser:
    parser = Parser(prog="braess", description="Braess' paradox on grids and road networks.")
    parser.add_argument("--version", action="version", version=f"braess {__version__}")
    commands = parser.add_subparsers(required=True, metavar="command")
    for group in _GROUPS:
        group.register(commands)
    examples = [x for sub in commands.choices.values() for x in (sub.epilog or "").split("\n")[1:]]
    parser.epilog = "\n".join(["examples:", *examples])
    return parser
