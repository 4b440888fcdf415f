"""What the page shows of one network: its equilibrium, one view of it, and the selection."""

from functools import cache
from itertools import zip_longest

import numpy as np

from braess_core import network as nw
from braess_core._base.numbers import amount_text, ratio_text
from braess_core.figures._common.style import THEMES, Spec
from braess_core.figures._network import views
from braess_core.io._network.account import doubts

from . import words
from .job import Job

_ROUTES = 5
_PAIRS = 3  # listed among those that gain, and among those that lose


def frame(job: Job) -> Spec:
    """assets/network/types.d.ts has this as `Frame`."""
    question, network = job.question, job.network()
    if not network.roads and (pairs := network.stranded()):  # there is nothing to solve
        return _unsolved(words.no_route(pairs, network))
    try:
        result = job.equilibrium()
    except nw.NoRouteError as error:
        return _unsolved(words.no_route(error.pairs, network))
    if problem := words.lacking(result.network):
        return _unsolved(problem)
    ratio = job.ratio() if question.roads else None
    view, caption = _view(job, result, ratio)
    excess = None if ratio is None or ratio.ratio is None else ratio.ratio - 1
    return {
        "texts": {
            "network-total": words.seven_digits(result.total_time),
            "verdict": " ".join([words.headline(result, ratio, question.unit), *doubts(result)]),
            "network-ratio": "" if excess is None else f"Braess Ratio {_ratio_text(excess)}",
            "network-facts": words.facts(result),
            "caption": caption,
            "gains-note": words.gains(ratio) if ratio else "",
            "routes-note": words.routes_note(result, question.pair, question.unit),
        },
        "tone": ratio.verdict if ratio else "neutral",
        "ratio": ratio and ratio.ratio,
        "flows": result.flows,
        "times": result.times,
        "meanTime": result.mean_time,
        "tolls": job.optimum().tolls if job.source.tolls else None,
        "view": vars(view) | {"colors": _colors(view.palette), "widths": view.widths.round(3)},
        "gains": _gains(ratio) if ratio else [],
        "routes": _routes(result, question.pair) if question.pair else [],
    }


def _unsolved(problem: str) -> Spec:
    blank = ("network-ratio", "network-facts", "caption", "gains-note", "routes-note")
    texts = dict.fromkeys(blank, "") | {"network-total": "–", "verdict": problem}
    nothing = dict.fromkeys(("ratio", "flows", "times", "meanTime", "tolls", "view"))
    return {"texts": texts, "tone": "neutral", "gains": [], "routes": [], **nothing}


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
        case "closure" if ratio and ratio.without_roads:
            view = views.change_view(ratio.with_roads.flows, ratio.without_roads.flows)
            return view, f"How flows change on closing {words.road_names(ratio)}."
        case "edits":
            return _edits(job, result) or (flows, words.NOTHING_TO_COMPARE)
    return flows, words.flow_caption(result)


def _edits(job: Job, result: nw.Equilibrium) -> tuple[views.RoadView, str] | None:
    try:
        before = job.equilibrium(job.question.before)
    except nw.NoRouteError:
        return None
    if words.lacking(before.network):
        return None
    was = before.network.roads.indices(result.network.roads.column("id"))
    flows = np.where(was >= 0, before.flows[was], 0.0)
    view = views.change_view(flows, result.flows, "Change in flow from your edits")
    return view, words.edits_caption(before, result)


def _gains(ratio: nw.BraessRatio) -> list[Spec]:
    """The pairs that gain most in all when the roads close, and those that lose most.

    They alternate, so that a short card shows both kinds.
    """
    changes = words.felt_changes(ratio)
    network = ratio.with_roads.network
    totals = changes * network.demand
    order = np.argsort(totals, kind="stable")
    gainers = [i for i in order[:_PAIRS] if totals[i] < 0]
    losers = [i for i in order[::-1][:_PAIRS] if totals[i] > 0]
    rows = [i for both in zip_longest(gainers, losers) for i in both if i is not None]
    return [
        {
            "pair": [network.places[end].id for end in network.pair_ends[row]],
            "trips": amount_text(network.demand[row]),
            "change": f"{'gains' if changes[row] < 0 else 'loses'} "
            + amount_text(abs(changes[row]), 3),
        }
        for row in rows
    ]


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
