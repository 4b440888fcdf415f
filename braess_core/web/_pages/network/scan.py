"""Find harmful roads: a study in slices, and its files.

The browser keeps the work so far and sends it back, so any process can take the next slice.
"""

from braess_core import network as nw
from braess_core._base.errors import InputError
from braess_core.figures._common.style import Spec
from braess_core.io._network.account import doubts
from braess_core.io._report import words as report_words
from braess_core.io._report.table import ranked
from braess_core.network._studies.study import study_base, study_slice
from braess_core.web._jobs.workers import SLICE_SECONDS

from . import words
from .job import Job, kept

# Each slice reads the work so far again, so a larger network gets longer ones.
_ROADS_A_SLICE = 1500


def scan(job: Job) -> Spec:
    """One slice. assets/network/panels/scan.js has this as `Slice`."""
    question, resume = job.question, job.question.resume
    if not question.rates:
        return _slice_record(_unrated(job), None)
    try:
        study = _slice(job, resume)
    except InputError as error:
        if error.field != "resume":
            raise
        study, resume = _slice(job, None), None  # another version of the server began it
    record = _slice_record(study, resume)
    if not (study.complete or record["saved"]["rows"] or record["saved"]["trials"]):
        raise nw.StoppedError
    return record


def study_for_files(job: Job) -> tuple[nw.Study, list[str]]:
    """The study as far as the browser has it, or else a whole one, and the notes on its data."""
    question, base, begun = job.question, cold_start(job), list[int]()
    study = nw.study(
        base.network,
        by=question.by,
        start=base,
        resume=question.resume,
        workers=1,
        progress=lambda done, _: begun.append(done),
        stop=job.is_late if question.resume is None else lambda: bool(begun),
    )
    if question.resume is None and not study.complete:
        raise nw.StoppedError
    return study, [*question.notes, *doubts(base, question.notes)]


def cold_start(job: Job) -> nw.Equilibrium:
    """It starts cold, as the command does, so that every process gets the command's digits."""

    def solve() -> nw.Equilibrium:
        base = study_base(job.network(), job.is_late)
        if not job.source.tolls:
            return base
        best = nw.optimum(base.network, start=base, stop=job.is_late)
        return study_base(best.tolled, job.is_late)

    return kept(("study", job.source.key), solve)


def _slice(job: Job, resume: Spec | None) -> nw.Study:
    base = cold_start(job)
    seconds = SLICE_SECONDS * (1 + len(base.network.roads) / _ROADS_A_SLICE)
    return study_slice(base, min(seconds, 5), job.is_late, by=job.question.by, resume=resume)


def _unrated(job: Job) -> nw.Study:
    """Every closure, and none of the tests. That is all that follows an edit of a small network."""
    base, ends = cold_start(job), list[bool]()
    study = nw.study(
        base.network,
        by=job.question.by,
        start=base,
        workers=1,
        progress=lambda done, total: ends.append(done == total),
        stop=lambda: any(ends) or job.is_late(),
    )
    if not study.scan.complete:
        raise nw.StoppedError
    return study


def _slice_record(study: nw.Study, earlier: Spec | None) -> Spec:
    """Of the lists that only grow, it has only what is new."""
    saved = study.saved
    held = {name: len(earlier[name]) if earlier else 0 for name in ("rows", "trials")}
    new = {name: saved[name][count:] for name, count in held.items()}
    closures = study._steps.rows
    return {
        "isFresh": earlier is None,
        "saved": saved | new,
        "rows": [
            {"roads": row.roads, "verdict": row.verdict, "change": row.change}
            for row in closures[held["rows"] :]
        ],
        "total": study.equilibrium.total_time,
        "steps": study.steps,
        "untried": len(study._unscanned),
        "connectors": int(study.network.connectors.sum()),
        "findings": [_finding(*pair) for pair in ranked(study)],
    }


def _finding(found: nw.Finding, sure: nw.Robustness) -> Spec:
    said = "It has not been tested with other assumptions."
    if sure.complete:
        said = f"It saves time in {sure.saves} of {len(sure)} tests with other assumptions."
    if sure.rating == "fragile":
        said += f" {report_words.why_fragile(sure)}"
    return {
        "roads": found.roads,
        "label": found.label,
        "change": found.change,
        "rating": sure.rating,
        "sure": f"{said} {words.same_effect(found)}".strip(),
    }
