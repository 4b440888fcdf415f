"""POST /_live/network/<task>: how a network reaches the server, and where its work runs.

The body is a form. Its field `question` is JSON, and its files are networks or uploads. A network
is kept under the digest of its bytes, so only someone who has it can name it. Later requests
carry that digest and their edit. A process that lacks the network says so, and gets it again.
"""

from collections.abc import Callable, Hashable
from functools import partial
from time import monotonic, thread_time
from typing import NamedTuple

from flask import Blueprint, Response, abort, request
from pydantic import ValidationError

from braess_core._base.errors import BusyError, InputError, WorkerError
from braess_core._base.memo import ByteStore
from braess_core.io._network.osm import is_extract
from braess_core.io._text import json_text
from braess_core.network import StoppedError
from braess_core.web._api.network import network_limits, read_body
from braess_core.web._lanes import NOT_OURS, REFUSED, as_json, refusal
from braess_core.web._services import Services

from . import files, frame, plans, scan, studies, watch
from .job import Job, Question, digest


class _Task(NamedTuple):
    run: Callable[[Job], object]  # returns bytes for a download, and otherwise plain data
    quick_kb: int  # up to this size of network the task is tried in the request's thread
    # The task moves to a worker after this much processor time. Wall time is not counted, since
    # on a busy machine a worker, whose priority is low, would be slower still.
    quick_seconds: float = 0.3


_PACKED = (b"PK", b"\x1f\x8b", b"BZh", b"\0", b"\x89HDF", b"\xd0\xcf")
_TASKS = {
    "frame": _Task(frame.frame, 250),
    "anarchy": _Task(studies.anarchy, 60),
    "curve": _Task(studies.curve, 2, 0.8),
    "watch": _Task(watch.watch, 8, 0.8),
    "scan": _Task(scan.scan, 12),
    "plan": _Task(plans.plan, 60),
    "best-set": _Task(plans.best_set, 0),
    "new-roads": _Task(plans.new_roads, 0),
    "layout": _Task(files.layout, 30),
    "open": _Task(files.open_network, 250),
    "estimate": _Task(files.estimate, 0),
    "export": _Task(files.export, 250),
}
_REPORT = _Task(files.export, 12)  # its solves cannot be stopped, so a town's goes to a worker


def blueprint(services: Services) -> Blueprint:
    routes = Blueprint("network-page", __name__, url_prefix="/_live/network")
    settings, limits = services.settings, network_limits(services.settings)
    store: ByteStore[bytes] = ByteStore(settings.network_store_mb << 20, len)

    @routes.post("/<name>")
    def respond(name: str) -> Response:
        if name not in _TASKS:
            abort(404, NOT_OURS)
        with services.heavy.upload(request.content_length):
            return answer(name)

    def answer(name: str) -> Response:
        parts, texts = read_body(limits)
        try:
            question = Question.model_validate_json(texts.get("question", ""))
        except ValidationError:
            abort(400, NOT_OURS)
        records = {}
        for source in question.sources:
            if source.part is not None and source.part < len(parts):
                source.id = digest(record := parts[source.part][1])
                store.put(source.id, record)
                records[source.id] = record
            elif kept := store.get(source.id):
                records[source.id or ""] = kept
            else:
                return as_json({"missing": True})
        sent = {source.part for source in question.sources}
        uploads = [part for index, part in enumerate(parts) if index not in sent]
        job = Job(question, records, uploads, limits)
        task = _REPORT if name == "export" and question.name in files.STUDY_FILES else _TASKS[name]
        try:
            body, media_type = _run(services, (name, texts["question"], *parts), task, job)
        except (*REFUSED, WorkerError) as error:  # a network that killed a worker would kill more
            return as_json(refusal(error))
        return Response(body, mimetype=media_type)

    return routes


def _run(services: Services, key: Hashable, task: _Task, job: Job) -> tuple[bytes, str]:
    size = job.size + sum(len(data) for _, data in job.files)
    size += sum(len(source.edit.model_dump_json()) for source in job.question.sources)
    # Only a text's size says how much it holds. An extract also gets its trips estimated.
    is_packed = any(data.startswith(_PACKED) or is_extract(data) for _, data in job.files)
    is_small = size <= task.quick_kb << 10 and not is_packed
    seconds = services.settings.network_seconds
    work = partial(_within, seconds, monotonic, task.run, job)
    quick = partial(_within, task.quick_seconds, thread_time, task.run, job)
    try:
        return services.network_workers.run(key, seconds, work, quick if is_small else None)
    except StoppedError:
        problem = f"There was no answer within this server's limit of {seconds} s."
        raise InputError("seconds", f"{problem} `braess network` has no limit.") from None
    except BusyError:
        if services.settings.max_network_jobs:
            raise
        problem = "This server works only on small networks. Run `braess network` on your machine."
        raise InputError("network", problem) from None


def _within(
    seconds: float, clock: Callable[[], float], run: Callable[[Job], object], job: Job
) -> tuple[bytes, str]:
    """The body and its type. A town's takes long to write, so that is part of the work."""
    answer = run(job.within(seconds, clock))
    if isinstance(answer, bytes):
        return answer, "application/octet-stream"
    ids = [source.id for source in job.question.sources]
    return json_text.dumps({"data": answer, "ids": ids}), "application/json"
