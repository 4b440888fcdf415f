"""What to do about a network: the user's own plan, the best set of closures, and new roads.

The two searches cannot be resumed. Each runs for the seconds asked, and gives its best so far.
"""

from collections.abc import Callable, Sequence

import numpy as np

from braess_core import network as nw
from braess_core._base.numbers import amount_text, counted, percent_text
from braess_core.figures._common.style import Spec
from braess_core.io._formats import NETWORK_FORMATS
from braess_core.io._network.json import network_record
from braess_core.network._studies.sites import Ground

from . import words
from .job import Job
from .pays import before_edits
from .scan import cold_start

_FOR_SEARCHING = 0.8  # of the time that a request has left
_LONGEST_KM = 0.5
_HELPFUL, _HARMFUL = 10, 5
_SAME_SITE = 0.4  # of the longest road: two roads whose ends are this near are one idea


def plan(job: Job) -> Spec:
    if (before := before_edits(job)) is None:
        return {"note": ""}
    totals = before.total_time, job.equilibrium().total_time
    return {"note": f"Your plan {words.outcome(*totals, job.question.unit)}."}


def best_set(job: Job) -> Spec:
    """assets/network/panels/searches.js has this as `Search`."""
    base = cold_start(job)
    best = nw.best_closures(base.network, job.question.by, start=base, workers=1, stop=_stop(job))
    note = "No set of closures was found that saves time."
    if best.closures:
        what = words.outcome(best.total_time, best.total_time_after, job.question.unit)
        note = f"Making {counted(len(best.closures), 'closure')} {what}."
        if best.gap_closed is not None:
            note += f" That is {percent_text(best.gap_closed, 2)} of what perfect routing saves."
    if best.proved:
        note += " No set does better."
    elif best.complete:
        note += " A better set may exist."
    if best.closures:
        note += " It was not tested with other assumptions."
    if len(best.closures) > 1:
        note += " A row shows what that closure saves once the others are made."
    rows = [
        {
            "label": x.label,
            "roads": x.roads,
            "saving": x.change and -x.change,
            "detail": "" if x.alone is None else f"{amount_text(-x.alone, 3)} alone",
        }
        for x in best.closures
    ]
    return _search(best, "best-closures", note, rows)


def new_roads(job: Job) -> Spec:
    base = cold_start(job)
    ground = Ground(base.network)
    longest = job.question.longest or _usual_longest(ground)
    found = nw.proposals(base.network, longest=longest, start=base, workers=1, stop=_stop(job))
    roads = {id(row): built for row, built in zip(found.rows, found.roads, strict=True)}
    rows = [
        {
            "label": row.label,
            "saving": row.change,
            "detail": f"{amount_text(row.distance or 0, 2)} {'km' if ground.is_map else 'long'}"
            + (f", across {row.crosses}" if row.crosses else "")
            + (f", and {len(alike):,} like it" if alike else ""),
            "road": network_record(nw.Network(roads[id(row)][:1]), explicit=True)["roads"][0],
        }
        for ranked, most in ((found.helpful, _HELPFUL), (found.harmful, _HARMFUL))
        for row, *alike in _by_site(ranked, ground, _SAME_SITE * longest)[:most]
    ]
    offered = counted(sum(found.counts.values()), "straight two-way road")
    note = (
        f"Of {offered} up to {amount_text(longest)} {ground.unit}, {len(found.helpful):,} "
        f"were found to help, and {len(found.harmful):,} to harm."
    )
    return _search(found, "proposals", note, rows) | {"assumptions": " ".join(found.assumptions)}


def _by_site(
    ranked: Sequence[nw.Proposal], ground: Ground, reach: float
) -> list[list[nw.Proposal]]:
    """Each road with the lesser ones beside it, which would otherwise fill the list."""
    sites: dict[tuple[int, int], list[nw.Proposal]] = {}
    for row in ranked:
        start, end = map(ground.network.place_index, (row.start, row.end))
        for (one, other), site in sites.items():
            ends = np.array([(start, one), (end, other), (start, other), (end, one)])
            if (ground.distances(ends) < reach).reshape(2, 2).all(axis=1).any():
                site.append(row)
                break
        else:
            sites[start, end] = [row]
    return list(sites.values())


def _usual_longest(ground: Ground) -> float:
    """Off a map there are no kilometres, so it is twice the middling road."""
    spans = ground.distances(ground.network.road_ends[ground.streets])
    spans = spans[np.isfinite(spans)]
    if ground.is_map or not len(spans):
        return _LONGEST_KM
    return float(f"{2 * np.median(spans):.2g}")


def _stop(job: Job) -> Callable[[], bool]:
    seconds = min(job.question.seconds, _FOR_SEARCHING * (job.end - job.clock()))
    return job.within(seconds, job.clock).is_late


def _search(found: nw.ClosureSet | nw.Proposals, stem: str, note: str, rows: list[Spec]) -> Spec:
    """Its files come with it, since another search would not stop at the same point."""
    names = (f"{stem}.csv", f"{stem}.geojson")
    files = {name: NETWORK_FORMATS[name].download(found).decode() for name in names}
    return {"note": note, "complete": found.complete, "rows": rows, "files": files}
