"""What takes more than one solve, and so follows the frame at its own pace."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from braess_core import network as nw
from braess_core._base.numbers import ratio_text
from braess_core.figures._charts.network_curve import demand_box, demand_figure
from braess_core.figures._common.style import Spec

from . import words
from .job import Job, kept

_MOST_DEMAND = 3  # the end of the page's slider
_FEW_ROADS = 60
_INNER = 12  # steps across a harmful range


def anarchy(job: Job) -> Spec:
    best = job.optimum()
    price = best.price_of_anarchy - 1
    text = ratio_text(price if abs(price) > 1e-9 else 0) if np.isfinite(price) else "infinite"
    if job.source.tolls:
        text += " before the tolls"
    return {"price": text, "note": words.anarchy(best, job.source.tolls, job.question.unit)}


def curve(job: Job) -> Spec:
    """The ratio at multiples of the network's trips. Tolls stay those of the present demand."""
    try:
        ratios = kept(("curve", job.source.key, *job.question.roads), lambda: _ratios(job))
    except nw.NoRouteError:
        return {"figure": None, "note": "There is no ratio: some trips have no other route."}
    if not np.isfinite(ratios.ratios).all():
        return {"figure": None, "note": "There is no ratio: without it, trips take no time."}
    note = words.harmful_range(ratios)
    figure = demand_figure(ratios, job.question.colors, f"The Braess Ratio against demand. {note}")
    return {"figure": figure, "note": note, "box": demand_box(ratios), "harmful": ratios.harmful}


def _ratios(job: Job) -> nw.RatioCurve:
    source, network = job.source, job.network(job.source.model_copy(update={"scale": 1.0}))
    if source.tolls:
        network = job.optimum().tolled.replace(trips=network.trips)
    steps, precision = (30, 1e-4) if len(network.roads) <= _FEW_ROADS else (20, 1e-3)
    scales = [*np.linspace(0, _MOST_DEMAND, steps + 1)[1:].round(9).tolist(), 1]
    if 0 < source.scale < _MOST_DEMAND:
        scales.append(source.scale)
    roads = job.question.roads
    coarse = nw.ratio_curve(network, roads, scales, precision=precision, stop=job.is_late)
    return _with_peaks(coarse, job.is_late)


def _with_peaks(coarse: nw.RatioCurve, stop: Callable[[], bool]) -> nw.RatioCurve:
    """Add points where the roads harm, or the drawing would cut off a narrow peak."""
    if not coarse.harmful:
        return coarse
    inner = [x for span in coarse.harmful for x in np.linspace(*span, _INNER + 1)[1:-1].tolist()]
    fine = nw.ratio_curve(coarse.network, coarse.roads, inner, precision=1, stop=stop)
    scales, first = np.unique(np.append(coarse.scales, fine.scales), return_index=True)
    return replace(coarse, scales=scales, ratios=np.append(coarse.ratios, fine.ratios)[first])
