"""`braess serve`: the dashboard on waitress, which runs on Windows too."""

import errno
import logging
import multiprocessing
import signal
import socket
import sys

from threadpoolctl import threadpool_limits
from waitress.server import create_server

from braess_core._base.errors import InputError
from braess_core.web._app import create_app
from braess_core.web._jobs.capacity import connection_limit, server_threads
from braess_core.web._settings import read_settings, whole_number


def serve(host: str = "127.0.0.1", port: str | None = None) -> None:
    settings = read_settings()
    number = settings.port if port is None else whole_number("port", port, 0, 65535)
    listener = _listen(host := host.strip("[]"), number)
    threadpool_limits(1)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a queue is normal in a drag
    server = create_server(
        create_app().server,
        sockets=[listener],
        threads=server_threads(settings),
        connection_limit=connection_limit(),
        asyncore_use_poll=True,  # select() fails past 1,024 open files
        # A download is written as fast as it is read, and never piles up in memory.
        outbuf_high_watermark=1 << 20,
        # Waitress would move any upload or response past these sizes to a temporary file.
        inbuf_overflow=sys.maxsize,
        outbuf_overflow=sys.maxsize,
        max_request_header_size=(settings.max_request_kb + 256) << 10,
        # Waitress reads a whole body before the app can refuse it.
        max_request_body_size=max(
            64 * settings.max_request_kb << 10, 2 * settings.max_network_mb << 20
        ),
    )
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    shown = f"[{host}]" if ":" in host else host
    print(
        f"Braess Grid is at http://{shown}:{listener.getsockname()[1]}{settings.prefix}", flush=True
    )
    server.run()
    # Python would wait for each worker's job before it exits, and a search can take minutes.
    for worker in multiprocessing.active_children():
        worker.terminate()


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        both = host == "::" and socket.has_dualstack_ipv6()
        return socket.create_server((host, port), family=family, dualstack_ipv6=both)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            advice = f"port {port} is already in use. Choose another with --port or PORT."
            raise InputError("port", advice) from None
        raise InputError("host", f"cannot listen on {host}:{port}: {error.strerror}.") from None
