"""The production server's settings: gunicorn -c python:braess_core.web._gunicorn app:server"""

import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from socket import socket

from gunicorn.http import message
from gunicorn.http.errors import LimitRequestLine
from gunicorn.workers.gthread import ThreadWorker
from threadpoolctl import threadpool_limits

from braess_core._base.errors import InputError

from ._api.grid import error_response
from ._jobs.capacity import connection_limit, server_threads
from ._settings import read_settings

try:
    _settings = read_settings()
except InputError as _error:
    sys.exit(f"braess: {_error}")


class _Worker(ThreadWorker):  # type: ignore[misc]
    def handle_error(self, req: object, client: socket, addr: object, exc: Exception) -> None:
        """Refuse a link that is too long to reach the app as the app would, and not in HTML."""
        if not isinstance(exc, LimitRequestLine):
            super().handle_error(req, client, addr, exc)
            return
        reply = error_response(414, f"A link may hold at most {_settings.max_request_kb} kB.")
        reply.headers["Connection"] = "close"
        with suppress(OSError):
            client.sendall(f"HTTP/1.1 {reply.status}\r\n{reply.headers}".encode() + reply.data)


_host = _settings.host.strip("[]")
bind = f"[{_host}]:{_settings.port}" if ":" in _host else f"{_host}:{_settings.port}"
worker_class = _Worker
workers = _settings.workers
threads = server_threads(_settings)
worker_connections = max(connection_limit(), threads + 1)
keepalive = 10  # longer than the page's heartbeat
graceful_timeout = 8  # inside Docker's ten seconds
# gunicorn offers 8,190 bytes at most, or no limit at all. The last 4 kB are for the path.
limit_request_line = message.MAX_REQUEST_LINE = (_settings.max_request_kb + 4) << 10
control_socket_disable = True
# The workers' heartbeat files must go somewhere writable when the root file system is not.
worker_tmp_dir = "/dev/shm" if Path("/dev/shm").is_dir() else tempfile.gettempdir()
logconfig_dict = {
    "root": {"level": "INFO", "handlers": ["console"]},
    "loggers": {
        "gunicorn.error": {"level": "INFO", "handlers": [], "propagate": True},
        # A drag makes dozens of requests a second.
        "gunicorn.access": {"level": "WARNING", "handlers": [], "propagate": True},
    },
}


def post_fork(server: object, worker: object) -> None:
    threadpool_limits(1)
