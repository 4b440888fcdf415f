"""The production server's settings: gunicorn -c python:braess_core.web._gunicorn app:server"""

import tempfile
from pathlib import Path

from threadpoolctl import threadpool_limits

from ._settings import read_settings

_settings = read_settings()

bind = f"{_settings.host}:{_settings.port}"
workers = _settings.workers
threads = _settings.threads
keepalive = 10  # longer than the page's heartbeat
graceful_timeout = 8  # inside Docker's ten seconds
limit_request_line = 8190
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
