"""What the page shows of one network: its equilibrium, one view of it, and the selection."""

from functools import cache

import numpy as np

from braess_core import network as nw
from braess_core._base.numbers import amount_text, ratio_text
from braess_core.figures._common.style import THEMES, Spec
from braess_core.figures._network import views
from braess_core.io._network.account import doubts

from . import pays, watch, words
from .job import Job, kept

_ROUTES = 5


def frame(job: Job) -> Spec:
    """assets/network/types.d.ts has this as `Frame`."""
    question, network = job.question, job.network()
    try:
        result = job.equilibrium()
    except nw.NoRouteError as error:
        return _unsolved(words.no_route(error.pairs, network))
    if problem := words.lacking(result.network):
        return _unsolved(problem)
    ratio = job.ratio() if question.roads else None
    view, caption = _view(job, result, ratio)
    excess = None if ratio is None or ratio.ratio is None else ratio.ratio - 1
    retolled = _retolled(job, ratio) if ratio and job.source.tolls else None
    headline = words.headline(result, ratio, question.unit, question.is_new, retolled)
    payers, gains = pays.who_pays(job)
    return {
        "texts": {
            "network-total": words.seven_digits(result.total_time),
            "verdict": " ".join([headline, *doubts(result)]),
            "network-ratio": "" if excess is None else f"Braess Ratio {_ratio_text(excess)}",
            "network-facts": words.facts(result),
            "caption": caption,
            **payers,
            "routes-note": words.routes_note(result, question.pair, question.unit),
        },
        "tone": ratio.verdict if ratio else "neutral",
        "ratio": ratio and ratio.ratio,
        "flows": result.flows,
        "times": result.times,
        "meanTime": result.mean_time,
        "tolls": job.optimum().tolls if job.source.tolls else None,
        "view": vars(view) | {"colors": _colors(view.palette), "widths": view.widths.round(3)},
        "gains": gains,
        "canWatch": ratio is not None and watch.is_possible(ratio),
        "routes": _routes(result, question.pair) if question.pair else [],
    }


def _unsolved(problem: str) -> Spec:
    blank = ("network-ratio", "network-facts", "caption", "routes-note", *pays.TEXTS)
    texts = dict.fromkeys(blank, "") | {"network-total": "–", "verdict": problem}
    nothing = dict.fromkeys(("ratio", "flows", "times", "meanTime", "tolls", "view"))
    return {"texts": texts, "tone": "neutral", "gains": [], "routes": [], **nothing}


def _retolled(job: Job, ratio: nw.BraessRatio) -> nw.Optimum | None:
    """Where Close or Reopen leads while the best tolls are on, since it sets them anew."""
    if ratio.without_roads is None:
        return None
    network, roads = job.network(), ratio.roads
    is_closed = all(network.roads[road].closed for road in roads)
    other = network.with_open(*roads) if is_closed else network.with_closed(*roads)
    key = ("retolled", job.source.key, *roads)
    return kept(key, lambda: nw.optimum(other, start=job.equilibrium(), stop=job.is_late))


def _ratio_text(excess: float) -> str:
    return ratio_text(excess if abs(excess) > 1e-11 else 0) if np.isfinite(excess) else "infinite"


@cache
def _colors(palette: views.Palette) -> dict[str, list[str]]:
    return {name: views.colors(theme, palette) for name, theme in THEMES.items()}


def _view(
    job: Job, result: nw.Equilibrium, ratio: nw.BraessRatio | None
) -> tuple[views.RoadView, str]:
    flows = views.flow_view(result.flows)
    match job.question.view:
        case "congestion":
            caption = "Colour is the part of each road's time that traffic causes. Width is flow."
            return views.congestion_view(result), caption
        case "optimum":
            best = job.optimum()
            caption = words.optimum_caption(best, job.question.unit)
            return views.optimum_view(best), caption
        case "marginal":
            view = views.marginal_view(nw.marginal_effects(result))
            return view, words.marginal_caption(int((view.values < 0).sum()))
        case "closure" if ratio is None:
            return flows, "Select a road to see where its trips go when it closes."
        case "closure" if ratio and ratio.without_roads is None:
            return flows, "Some trips would have no route, so this shows the present flow."
        case "closure" if ratio and ratio.without_roads and job.question.is_new:
            flows_then = ratio.without_roads.flows
            view = views.change_view(flows_then, ratio.with_roads.flows, "Change in flow if built")
            return view, f"How flows change on building {words.road_names(ratio)}."
        case "closure" if ratio and ratio.without_roads:
            view = views.change_view(ratio.with_roads.flows, ratio.without_roads.flows)
            return view, f"How flows change on closing {words.road_names(ratio)}."
        case "edits":
            return _edits(job, result) or (flows, words.NOTHING_TO_COMPARE)
    return flows, words.flow_caption(result)


def _edits(job: Job, result: nw.Equilibrium) -> tuple[views.RoadView, str] | None:
    if (before := pays.before_edits(job)) is None:
        return None
    flows = pays.earlier_flows(before, result)
    view = views.change_view(flows, result.flows, "Change in flow from your edits")
    return view, words.edits_caption(before, result, job.question.unit)


def _routes(result: nw.Equilibrium, pair: tuple[str, str]) -> list[Spec]:
    return [
        {
            "roads": route.roads,
            "via": words.via(route, result.network),
            "trips": amount_text(route.trips),
            "time": amount_text(route.time, 6),
        }
        for route in result.routes(*pair, most=_ROUTES)
    ]
