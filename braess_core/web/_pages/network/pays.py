"""Who pays: for closing the selected roads, for building them, or for all the user's edits."""

from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from braess_core import network as nw
from braess_core._base.arrays import Floats
from braess_core._base.errors import InputError
from braess_core._base.numbers import amount_text
from braess_core.figures._common.style import Spec
from braess_core.io._report.words import NOTICED
from braess_core.network._model.units import seconds_in
from braess_core.network._streets.names import Names

from . import words
from .job import Job

TEXTS = ("gains-heading", "gains-note", "gains-streets")
_PAIRS = 3  # listed among those that gain, and among those that lose
_STREETS = 3
_LEAST_CHANGE = 1e-6  # a change below this share of a trip's time is within the solver's error


class _Change(NamedTuple):
    heading: str
    before: nw.Equilibrium
    after: nw.Equilibrium | None  # None if some trips would have no route


def who_pays(job: Job) -> tuple[dict[str, str], list[Spec]]:
    """The card's texts, and its rows."""
    if (change := _change(job)) is None:
        return dict.fromkeys(TEXTS, ""), []
    heading, before, after = change
    if after is None:
        return dict(zip(TEXTS, (heading, "Some trips would have no route.", ""), strict=True)), []
    changes, demand = _felt_changes(before, after), before.network.demand
    # In a town nearly every trip changes by a hair, so this counts what the report counts.
    second = seconds_in(job.question.unit) if len(after.network.roads) > words.TOWN_ROADS else None
    counts = np.abs(changes) * second >= NOTICED if second else changes != 0
    faster, slower = (float(demand[side & counts].sum()) for side in (changes < 0, changes > 0))
    note = words.gains(faster, slower, after.network, " by a second or more" if second else "")
    texts = heading, note, _streets(before, after)
    return dict(zip(TEXTS, texts, strict=True)), _rows(before.network, changes, job.question.unit)


def impact_for_files(job: Job) -> nw.Impact:
    """Solved afresh, as the command does."""
    change = _change(job)
    if change is None or change.after is None:
        raise InputError("roads", "Select roads that trips can do without, to see who pays.")
    return nw.who_pays(change.before.network, change.after.network, stop=job.is_late)


def before_edits(job: Job) -> nw.Equilibrium | None:
    try:
        before = job.equilibrium(job.question.before)
    except nw.NoRouteError:
        return None
    return None if words.lacking(before.network) else before


def earlier_flows(before: nw.Equilibrium, after: nw.Equilibrium) -> Floats:
    """For each road of the later network."""
    was = before.network.roads.indices(after.network.roads.column("id"))
    return np.where(was >= 0, before.flows[was], 0.0)


def _change(job: Job) -> _Change | None:
    question = job.question
    if not question.roads:
        if question.view != "edits" or not question.before or not (before := before_edits(job)):
            return None
        after = job.equilibrium()
        is_alike = list(before.network.trips.items()) == list(after.network.trips.items())
        return _Change("Who gains by your edits", before, after) if is_alike else None
    ratio, roads = job.ratio(), job.network().roads
    is_one = words.is_one_road(ratio)
    if all(roads[road].closed for road in ratio.roads):
        heading = f"Who gains with {'it' if is_one else 'them'} closed"
    elif question.is_new and ratio.without_roads:
        heading = f"Who gains if {'it is' if is_one else 'they are'} built"
        return _Change(heading, ratio.without_roads, ratio.with_roads)
    else:
        heading = f"Who gains if {'it closes' if is_one else 'they close'}"
    return _Change(heading, ratio.with_roads, ratio.without_roads)


def _felt_changes(before: nw.Equilibrium, after: nw.Equilibrium) -> Floats:
    """Each pair's change of time, with 0 for what is only rounding."""
    was, now = before.pair_times, after.pair_times
    changes = np.subtract(now, was, out=np.zeros(len(was)), where=np.isfinite(was + now))
    return np.where(np.abs(changes) > _LEAST_CHANGE * was, changes, 0.0)


def _rows(network: nw.Network, changes: Floats, unit: str) -> list[Spec]:
    """The pairs that gain most in all, and those that lose most.

    They alternate, so that a short card shows both kinds.
    """
    totals, names = changes * network.demand, Names(network)
    order = np.argsort(totals, kind="stable")
    gainers = [i for i in order[:_PAIRS] if totals[i] < 0]
    losers = [i for i in order[::-1][:_PAIRS] if totals[i] > 0]
    rows = [i for both in zip_longest(gainers, losers) for i in both if i is not None]
    return [
        {
            "pair": [network.places[end].id for end in network.pair_ends[row]],
            "names": [names.place(end) for end in network.pair_ends[row].tolist()],
            "trips": amount_text(network.demand[row], 3),
            "change": f"{'gains' if changes[row] < 0 else 'loses'} "
            + words.duration(abs(changes[row]), unit),
        }
        for row in rows
    ]


def _streets(before: nw.Equilibrium, after: nw.Equilibrium) -> str:
    """In a town, the named streets whose traffic rises most, both directions together."""
    network = after.network
    if len(network.roads) <= words.TOWN_ROADS:
        return ""
    rises, reverses = after.flows - earlier_flows(before, after), network.road_reverses
    rises = np.where(network.connectors, 0, rises + np.where(reverses >= 0, rises[reverses], 0))
    names, most = network.roads.column("name"), dict[str, float]()
    for road in np.argsort(-rises, kind="stable").tolist():
        if len(most) == _STREETS or rises[road] <= _LEAST_CHANGE * after.flows.max():
            break
        if names[road]:
            most.setdefault(names[road], float(rises[road]))
    listed = ", ".join(f"{name} +{amount_text(rise, 2)}" for name, rise in most.items())
    return f"More trips on {listed}." if most else ""
