"""The Network page's sentences. Each is set as text, so names from a file may stand in them."""

import math
from collections.abc import Sequence

import numpy as np

from braess_core import network as nw
from braess_core._base.arrays import Floats
from braess_core._base.numbers import amount_text, counted, percent_text

NOTHING_TO_COMPARE = (
    "The network had no answer before your edits, so this shows the present flow. "
    "Press Compare from here."
)
_LEAST_CHANGE = 1e-6  # a change below this share of a trip's time is within the solver's error
_NAME = 40  # characters


def seven_digits(value: float) -> str:
    if value and not 1e-4 <= value < 1e15:
        return f"{value:.6e}"
    return f"{value:.{max(6 - math.floor(math.log10(float(f'{value:.7g}') or 1)), 0)}f}"


def lacking(network: nw.Network) -> str:
    """What a half-built network needs next, if anything."""
    if not network.roads:
        return "There are no roads yet. Choose Road, then two points on the canvas."
    if not network.total_trips:
        if network.trips:
            return "There are no trips yet: demand is 0, or every pair's trips are."
        return "There are no trips yet. Choose Trips, then two places, or open a file of trips."
    return ""


def no_route(pairs: Sequence[tuple[str, str]], network: nw.Network) -> str:
    origin, destination = map(_short, pairs[0])
    others = f", nor for {counted(len(pairs) - 1, 'other pair')}" if pairs[1:] else ""
    closed = [i for i, road in enumerate(network.roads) if road.closed]
    if closed and not network.with_open(*closed).stranded():
        return (
            f"With the closed roads shut, there is no route from {origin} to {destination}{others}."
        )
    return f"There is no route from {origin} to {destination} yet{others}."


def road_names(ratio: nw.BraessRatio) -> str:
    road, *others = (ratio.with_roads.network.roads[i] for i in ratio.roads)
    if _is_street(ratio):
        return _short(road.name) or f"the street {_short(road.start)} ⇄ {_short(road.end)}"
    if others:
        return f"these {len(ratio.roads)} roads"
    ends = f"{_short(road.start)} → {_short(road.end)}"
    if not road.name:
        return f"the road {ends}"
    return f"{_short(road.name)} {ends}" if "(" in ends else f"{_short(road.name)} ({ends})"


def headline(result: nw.Equilibrium, ratio: nw.BraessRatio | None, unit: str) -> str:
    trip = _trip(result.network)
    if ratio is None:
        time = _time(amount_text(result.mean_time, 5), unit or "units")
        return _capital(f"{trip} takes {time}{'' if unit else ' of time'}.")
    name, many = road_names(ratio), len(ratio.roads) > 1 and not _is_street(ratio)
    it, s = ("them", "") if many else ("it", "s")
    if ratio.without_roads is None:
        return f"Without {name}, some trips would have no route."
    closed = [result.network.roads[i].closed for i in ratio.roads]
    if ratio.verdict == "unused":
        if any(closed):
            return f"Nobody would take {name}, even if open."
        return f"Nobody takes {name}, so closing {it} changes nothing."
    if ratio.verdict == "neutral":
        return f"The total time is the same with {name} open or closed."
    if ratio.verdict == "unsure":
        return f"The effect of {name} is too small to tell from rounding."
    present, absent = _distinct(ratio.with_roads.mean_time, ratio.without_roads.mean_time)
    if all(closed):
        return (
            f"With {name} closed, {trip} takes {_time(absent, unit)}. "
            f"Opening {it} would make that {present}."
        )
    if any(closed):
        return f"With {name} all open, {trip} takes {_time(present, unit)}; all closed, {absent}."
    effect = f"{trip} take {_time(present, unit)} in place of {absent}"
    return f"{'Paradox' if ratio.verdict == 'harms' else 'No paradox'}: {name} make{s} {effect}."


def facts(result: nw.Equilibrium) -> str:
    if not result.revenue:
        return ""
    return f"Tolls raise {amount_text(result.revenue, 7)}, which is no part of the time"


def flow_caption(result: nw.Equilibrium) -> str:
    network = result.network
    trips = "1 trip" if network.total_trips == 1 else f"{amount_text(network.total_trips, 6)} trips"
    used = f"{np.count_nonzero(result.flows):,} of {counted(len(network.roads), 'road')}"
    return f"Every driver takes a cheapest route: {trips}, on {used}."


def optimum_caption(best: nw.Optimum, unit: str) -> str:
    if not _is_anarchic(best):
        return "A planner could do no better than the drivers do."
    least, selfish = _distinct(best.mean_time, best.equilibrium.mean_time)
    return (
        f"Routed by a planner, the average trip takes {_time(least, unit)} in place of {selfish}."
    )


def marginal_caption(below_zero: int) -> str:
    if not below_zero:
        return "The paper's voltage. A little delay saves time on no road, though a closure may."
    where = counted(below_zero, "road")
    return f"The paper's voltage. A little delay would save time in all on {where}, below 0."


def edits_caption(before: nw.Equilibrium, after: nw.Equilibrium) -> str:
    if abs(after.total_time - before.total_time) <= before.error + after.error:
        return "The total time is as it was before your edits."
    was, now = _distinct(before.total_time, after.total_time, digits=7)
    return f"Your edits take the total time from {was} to {now}."


def anarchy(best: nw.Optimum, tolled: bool) -> str:
    if not _is_anarchic(best):
        return "Drivers already reach the least total time, so tolls can save nothing."
    waste = best.equilibrium.total_time - best.total_time
    saving = percent_text(waste / best.equilibrium.total_time)
    verbs = ("cut", "raise") if tolled else ("would cut", "raise")
    return (
        f"The best tolls {verbs[0]} the total time by {saving}, and {verbs[1]} "
        f"{amount_text(best.revenue, 6)}, counted in units of time."
    )


def felt_changes(ratio: nw.BraessRatio) -> Floats:
    """Each pair's change of time on closing the roads, with 0 for what is only rounding."""
    changes, times = ratio.pair_changes, ratio.with_roads.pair_times
    if changes is None:
        return np.zeros(len(times))
    return np.where(np.isfinite(changes) & (np.abs(changes) > _LEAST_CHANGE * times), changes, 0.0)


def gains(ratio: nw.BraessRatio) -> str:
    if ratio.without_roads is None:
        return "Some trips would have no route."
    changes, demand = felt_changes(ratio), ratio.with_roads.network.demand
    gain, lose = float(demand[changes < 0].sum()), float(demand[changes > 0].sum())
    if not gain and not lose:
        text = "no trip's time changes."
    elif max(gain, lose) >= demand.sum():
        text = f"every trip gets {'faster' if gain else 'slower'}."
    else:
        shares = (percent_text(x / demand.sum()) if x else "none" for x in (gain, lose))
        text = "{} of the trips get faster, and {} slower.".format(*shares)
    is_steered = _is_steered(ratio.with_roads.network)
    return f"By each pair's average, {text}" if is_steered else _capital(text)


def routes_note(result: nw.Equilibrium, pair: tuple[str, str] | None, unit: str) -> str:
    if pair is None:
        return ""
    if not math.isfinite(time := result.time(*pair)):
        return f"There is no route from {_short(pair[0])} to {_short(pair[1])} yet."
    routes, takes = result.routes(*pair), _time(amount_text(time, 6), unit)
    if not any(route.trips for route in routes):
        return f"Nobody makes this trip. It would take {takes}."
    share = sum(route.share for route in routes)
    rest = f" The busiest routes, below, carry {percent_text(share)}." if share < 1 - 1e-9 else ""
    return f"On average this trip takes {takes}.{rest}"


def via(route: nw.Route, network: nw.Network) -> str:
    if len(route.roads) == 1:
        return _short(network.roads[route.roads[0]].name) or "direct"
    stops = [_short(place) for place in route.places[1:-1]]
    if len(stops) > 4:
        stops = [stops[len(stops) * part // 4] for part in (1, 2, 3)]
        return f"via {' … '.join(stops)}"
    return f"via {', '.join(stops)}" if stops else "no road"


def harmful_range(curve: nw.RatioCurve) -> str:
    first, last = curve.scales[0], curve.scales[-1]
    if not curve.harmful:
        return f"No harm was found from {first:.3g}× to {last:.3g}× the trips."
    spans = " and ".join(
        f"from {'as little as ' if low == first else ''}{low:.3g}× "
        f"to {'at least ' if high == last else ''}{high:.3g}×"
        for low, high in curve.harmful
    )
    return f"Harmful {spans} the trips."


def _is_street(ratio: nw.BraessRatio) -> bool:
    """Whether the roads are the two directions of one."""
    road, *others = ratio.roads
    return others == [ratio.with_roads.network.road_reverses[road]]


def _is_anarchic(best: nw.Optimum) -> bool:
    selfish = best.equilibrium
    return selfish.total_time - best.total_time > selfish.error + 1e-9 * selfish.total_time


def _is_steered(network: nw.Network) -> bool:
    """All trips of one pair cost the same, and take the same time if nothing else steers them."""
    return any(
        road.toll * network.toll_weight or road.length * network.length_weight
        for road in network.roads
    )


def _trip(network: nw.Network) -> str:
    alike = np.count_nonzero(network.demand) == 1 and not _is_steered(network)
    return "every trip" if alike else "the average trip"


def _distinct(one: float, other: float, digits: int = 4) -> tuple[str, str]:
    """The times get enough digits to show the first two of their difference."""
    if one != other:
        size, gap = (math.floor(math.log10(x)) for x in (max(one, other), abs(one - other)))
        digits = min(max(digits, size - gap + 2), 15)
    return amount_text(one, digits), amount_text(other, digits)


def _time(text: str, unit: str) -> str:
    return f"{text} {unit.removesuffix('s') if text == '1' else unit}".strip()


def _short(name: str) -> str:
    return name if len(name) <= _NAME else name[: _NAME - 1] + "…"


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]
