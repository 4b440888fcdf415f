"""`braess serve`."""

import argparse

from ._commands import Commands, add_command


def register(commands: Commands) -> None:
    sub = add_command(commands, "serve", _serve, "serve the dashboard", ["--port 8080"])
    sub.add_argument("--host", default="127.0.0.1", help="default 127.0.0.1")
    sub.add_argument("--port", help="default $PORT, or 8050; 0 picks a free one")


def _serve(args: argparse.Namespace) -> str:
    from braess_core.web._hosting.serve import serve  # Dash takes a second to load

    serve(args.host, args.port)
    return ""
