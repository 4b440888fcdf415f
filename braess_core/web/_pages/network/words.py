"""The Network page's sentences. Each is set as text, so names from a file may stand in them."""

import math
from collections.abc import Sequence

import numpy as np

from braess_core import network as nw
from braess_core._base.numbers import amount_text, counted, percent_text
from braess_core.network._streets.names import Names, is_code

NOTHING_TO_COMPARE = (
    "The network had no answer before your edits, so this shows the present flow. "
    "Press Compare from here."
)
TOWN_ROADS = 60  # above this many, a road is known by its street and its cross streets
_NAME = 40  # characters
_MARKS = {"seconds": "s", "minutes": "min", "hours": "h"}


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
    names = Names(network)
    origin, destination = (_short(names.place(network.place_index(x))) for x in pairs[0])
    others = f", nor for {counted(len(pairs) - 1, 'other pair')}" if pairs[1:] else ""
    closed = [i for i, road in enumerate(network.roads) if road.closed]
    if closed and not network.with_open(*closed).stranded():
        return (
            f"With the closed roads shut, there is no route from {origin} to {destination}{others}."
        )
    return f"There is no route from {origin} to {destination} yet{others}."


def road_names(ratio: nw.BraessRatio) -> str:
    network = ratio.with_roads.network
    road, *others = (network.roads[i] for i in ratio.roads)
    is_town = len(network.roads) > TOWN_ROADS and is_code(road.start)
    if is_town and is_one_road(ratio) and any(network.roads.column("name")):
        name, _, where = Names(network).stretch(ratio.roads).partition(", ")
        name = _short(name) if road.name else name.replace("Unnamed", "the")
        return f"{name} ({_short(where, 2 * _NAME)})" if where else name
    if is_town and road.name and others and all(x.name == road.name for x in others):
        return f"these {len(ratio.roads)} roads of {_short(road.name)}"
    if _is_street(ratio):
        return _short(road.name) or f"the street {_short(road.start)} ⇄ {_short(road.end)}"
    if others:
        return f"these {len(ratio.roads)} roads"
    ends = f"{_short(road.start)} → {_short(road.end)}"
    if not road.name:
        return f"the road {ends}"
    return f"{_short(road.name)} {ends}" if "(" in ends else f"{_short(road.name)} ({ends})"


def headline(
    result: nw.Equilibrium,
    ratio: nw.BraessRatio | None,
    unit: str,
    is_new: bool = False,
    retolled: nw.Optimum | None = None,
) -> str:
    """`is_new` is for drawn roads. `retolled` is where Close or Reopen leads, under best tolls."""
    if ratio is None:
        time = _time(amount_text(result.mean_time, 5), unit or "units")
        return _capital(f"{_trip(result.network)} takes {time}{'' if unit else ' of time'}.")
    closed = [result.network.roads[i].closed for i in ratio.roads]
    said = _verdict(ratio, closed, unit, is_new)
    if retolled is None or ratio.without_roads is None:
        return said
    held = (ratio.with_roads if all(closed) else ratio.without_roads).mean_time
    if math.isclose(held, retolled.mean_time, rel_tol=1e-7):
        return said
    press, (anew, _) = "Reopen" if all(closed) else "Close", _distinct(retolled.mean_time, held)
    return (
        f"{said.removesuffix('.')}, at today's tolls. "
        f"{press} sets the best tolls anew, and gives {_time(anew, unit)}."
    )


def _verdict(ratio: nw.BraessRatio, closed: list[bool], unit: str, is_new: bool) -> str:
    name, (it, s) = road_names(ratio), ("it", "s") if is_one_road(ratio) else ("them", "")
    trip = _trip(ratio.with_roads.network)
    if ratio.without_roads is None:
        return f"Without {name}, some trips would have no route."
    if ratio.verdict == "unused":
        if any(closed):
            return f"Nobody would take {name}, even if open."
        if is_new:
            return f"Nobody would take {name}, so building {it} changes nothing."
        return f"Nobody takes {name}, so closing {it} changes nothing."
    if ratio.verdict == "neutral":
        if is_new:
            return f"Building {name} leaves the total time the same."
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
    cause = f"building {name} makes" if is_new else f"{name} make{s}"
    effect = f"{trip} take {_time(present, unit)} in place of {absent}"
    return f"{'Paradox' if ratio.verdict == 'harms' else 'No paradox'}: {cause} {effect}."


def facts(result: nw.Equilibrium) -> str:
    """What steers drivers besides time."""
    network = result.network
    weights = [
        f"{name} weight {amount_text(weight)}"
        for name, weight in (("toll", network.toll_weight), ("length", network.length_weight))
        if network.roads.column(name).any() and weight != (name == "toll")
    ]
    revenue = f"Tolls raise {amount_text(result.revenue, 7)}, which is no part of the time"
    said = [revenue] * bool(result.revenue) + [f"Routes are chosen with {x}" for x in weights]
    return ". ".join(said)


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


def edits_caption(before: nw.Equilibrium, after: nw.Equilibrium, unit: str) -> str:
    if abs(after.total_time - before.total_time) <= before.error + after.error:
        return "The total time is as it was before your edits."
    was, now = _distinct(before.total_time, after.total_time, digits=7)
    return f"Your edits take the total time from {was} to {_time(now, unit)}."


def anarchy(best: nw.Optimum, tolled: bool, unit: str) -> str:
    if not _is_anarchic(best):
        return "Drivers already reach the least total time, so tolls can save nothing."
    waste = best.equilibrium.total_time - best.total_time
    saving = percent_text(waste / best.equilibrium.total_time)
    verbs = ("cut", "raise") if tolled else ("would cut", "raise")
    return (
        f"The best tolls {verbs[0]} the total time by {saving}, and {verbs[1]} "
        f"{amount_text(best.revenue, 6)}, counted in {unit or 'units of time'}."
    )


def gains(faster: float, slower: float, network: nw.Network, by: str) -> str:
    """From the numbers of trips that get so. `by` says how great a change counts."""
    total = float(network.demand.sum())
    if not faster and not slower:
        text = f"no trip's time changes{by}."
    elif max(faster, slower) >= total:
        text = f"every trip gets {'faster' if faster else 'slower'}{by}."
    else:
        shares = (percent_text(x / total, 2) if x else "none" for x in (faster, slower))
        text = "{} of the trips get faster{by}, and {} slower".format(*shares, by=by)
        text += " by as much." if by else "."
    return f"By each pair's average, {text}" if _is_steered(network) else _capital(text)


def duration(time: float, unit: str) -> str:
    """With a short mark, and in a smaller unit if it is less than one of its own."""
    for large, small in (("hours", "minutes"), ("minutes", "seconds")):
        if unit == large and time < 1:
            time, unit = 60 * time, small
    return f"{amount_text(time, 3)} {_MARKS.get(unit, unit)}".strip()


def outcome(before: float, after: float, unit: str) -> str:
    """What a change does to the total time, such as "saves 12 minutes in all, or 0.3%"."""
    change = abs(after - before)
    if change <= 1e-9 * before:
        return "leaves the total time as it was"
    share = f", or {percent_text(change / before)}" if before else ""
    verb = "saves" if after < before else "costs"
    return f"{verb} {_time(amount_text(change, 3), unit)} in all{share}"


def same_effect(found: nw.Finding) -> str:
    if not (others := len(found.pieces) - 1):
        return ""
    which = "one other stretch" if others == 1 else f"any of {others} other stretches"
    return f"Closing {which} instead does the same."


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
    """In trips, and in multiples of the network's own."""
    whole = curve.scales[0], curve.scales[-1]
    spans = " and ".join(
        f"{_trips_at(curve, low)}–{_trips_at(curve, high)} trips ({low:.3g}–{high:.3g}×)"
        for low, high in curve.harmful or [whole]
    )
    if not curve.harmful:
        return f"No harm was found at {spans}."
    ends = curve.harmful[0][0], curve.harmful[-1][1]
    beyond = [word for word, x, y in zip(("fewer", "more"), ends, whole, strict=True) if x == y]
    return f"Harmful at {spans}{', and perhaps at ' * bool(beyond)}{' or '.join(beyond)}."


def _trips_at(curve: nw.RatioCurve, scale: float) -> str:
    """The ends of a range are good to three digits."""
    return amount_text(float(f"{scale * curve.network.total_trips:.3g}"), 3)


def is_one_road(ratio: nw.BraessRatio) -> bool:
    return len(ratio.roads) == 1 or _is_street(ratio)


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
    is_one = text == "1" and unit in (*_MARKS, "units")
    return f"{text} {unit.removesuffix('s') if is_one else unit}".strip()


def _short(name: str, most: int = _NAME) -> str:
    return name if len(name) <= most else name[: most - 1] + "…"


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]
