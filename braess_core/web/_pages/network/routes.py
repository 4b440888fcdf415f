"""POST /_live/network/<task>: how a network reaches the server, and where its work runs.

The body is a form. Its field `question` is JSON, and its files are networks or uploads. A network
is kept under the digest of its bytes, so only someone who has it can name it. Whenever this
process lacks one, it says so and the browser sends it again.
"""

from collections.abc import Callable, Hashable
from contextlib import suppress
from time import monotonic, thread_time
from typing import NamedTuple

from flask import Blueprint, Response, abort
from pydantic import ValidationError

from braess_core._base.errors import BusyError, InputError, SolverError, WorkerError
from braess_core._base.memo import ByteStore, SharedWork
from braess_core.io._text import json_text
from braess_core.network import StoppedError
from braess_core.web._api.network import network_limits, read_body
from braess_core.web._jobs.slots import GRACE
from braess_core.web._services import Services

from . import files, frame, studies, watch
from .job import Job, Question, digest


class _Task(NamedTuple):
    run: Callable[[Job], object]  # returns bytes for a download, and otherwise plain data
    quick_kb: int  # up to this size of network it is tried in the request's thread
    # For this long, before it moves to a worker. The processor's time is counted, not the wall's:
    # on a busy machine a worker, whose priority is low, would be slower still.
    quick_seconds: float = 0.3


_TASKS = {
    "frame": _Task(frame.frame, 250),
    "anarchy": _Task(studies.anarchy, 60),
    "curve": _Task(studies.curve, 2, 0.8),
    "watch": _Task(watch.watch, 8, 0.8),
    "scan": _Task(studies.scan, 8),
    "layout": _Task(files.layout, 30),
    "open": _Task(files.open_network, 250),
    "export": _Task(files.export, 250),
}


def blueprint(services: Services) -> Blueprint:
    routes = Blueprint("network-page", __name__, url_prefix="/_live/network")
    settings, limits = services.settings, network_limits(services.settings)
    store: ByteStore[bytes] = ByteStore(settings.network_store_mb << 20, len)
    quick = SharedWork()

    @routes.post("/<name>")
    def respond(name: str) -> Response:
        if name not in _TASKS:
            abort(404, "This is not a request that the page makes.")
        parts, texts = read_body(limits)
        try:
            question = Question.model_validate_json(texts.get("question", ""))
        except ValidationError:
            abort(400, "This is not a request that the page makes.")
        sources = [x for x in (question.network, question.before) if x]
        records = {}
        for source in sources:
            if source.part is not None and source.part < len(parts):
                source.id = digest(record := parts[source.part][1])
                store.put(source.id, record)
                records[source.id] = record
            elif kept := store.get(source.id):
                records[source.id or ""] = kept
            else:
                return _json({"missing": True})
        sent = {source.part for source in sources}
        uploads = [part for index, part in enumerate(parts) if index not in sent]
        job = Job(question, records, uploads, limits)
        try:
            answer = _run(services, quick, (name, texts["question"], *parts), _TASKS[name], job)
        except StoppedError:
            seconds = settings.network_seconds
            problem = f"There was no answer within this server's limit of {seconds} s."
            return _refusal("seconds", f"{problem} `braess network` has no limit.")
        except (BusyError, InputError, SolverError, WorkerError) as error:
            return _refusal(getattr(error, "field", None), str(error), isinstance(error, BusyError))
        if isinstance(answer, bytes):
            return Response(answer, mimetype="application/octet-stream")
        return _json({"data": answer, "ids": [source.id for source in sources]})

    return routes


def _run(services: Services, quick: SharedWork, key: Hashable, task: _Task, job: Job) -> object:
    """Requests with one `key` that come at once, as a class's do, share one computation."""
    size = sum(map(len, job.records.values())) + sum(len(data) for _, data in job.files)
    # An archive's size says nothing of its contents.
    is_packed = any(data.startswith(b"PK") for _, data in job.files)
    has_workers = services.settings.max_network_jobs > 0
    if size <= task.quick_kb << 10 and not is_packed:
        with suppress(StoppedError):
            return quick.run(key, lambda: task.run(job.within(task.quick_seconds, thread_time)))
    if not has_workers:
        problem = "This server works only on small networks. Run `braess network` on your machine."
        raise InputError("network", problem)
    seconds = services.settings.network_seconds
    work = (seconds + GRACE, _in_worker, task.run, job, seconds)
    return services.heavy.share(key, lambda: services.slots.run(*work))


def _in_worker(run: Callable[[Job], object], job: Job, seconds: float) -> object:
    return run(job.within(seconds, monotonic))


def _refusal(field: str | None, message: str, busy: bool = False) -> Response:
    return _json({"refused": {"field": field, "message": message, "busy": busy}})


def _json(body: object) -> Response:
    return Response(json_text.dumps(body), mimetype="application/json")
