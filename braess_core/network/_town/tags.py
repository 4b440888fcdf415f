"""What OpenStreetMap's tags mean for a car. Pairs of values are (forward, backward) along a way."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import TypeAlias

Tags: TypeAlias = Mapping[str, str]

CAR = ("motorcar", "motor_vehicle", "vehicle")  # the most particular first
_RESTRICTIONS = (*(f"restriction:{mode}" for mode in CAR), "restriction")
_ONEWAY = (*(f"oneway:{mode}" for mode in CAR), "oneway")
_ACCESS = {
    side: [(key, key + side) for key in (*CAR, "access")] for side in ("", ":forward", ":backward")
}
_OPEN = {"yes", "permissive", "designated", "unknown", "discouraged"}
_LOCAL = {"destination", "customers"}
_PASSABLE = {
    *("no", "entrance", "arch", "sally_port", "gate", "lift_gate", "swing_gate", "toll_booth"),
    *("border_control", "cattle_grid", "height_restrictor", "kerb"),
    *("sliding_gate", "bump_gate", "hampshire_gate", "checkpoint"),
}
_KM_PER_UNIT = {"mph": 1.609344, "knots": 1.852}
_NAMED_SPEEDS = {"walk": 7.0, "living_street": 10.0, "urban": 50.0, "RU:urban": 60.0}


def access(tags: Tags, side: str = "") -> str:
    """ "yes", "local" (only to reach a place on it), "no", or "" if no tag says."""
    for key, by_side in _ACCESS[side]:
        if value := tags.get(by_side) or tags.get(key):
            values = _values(value)
            return "yes" if values & _OPEN else "local" if values & _LOCAL else "no"
    return ""


def blocks_cars(node: Tags) -> bool:
    """A barrier stops cars unless its access tags or its kind let them by."""
    if "barrier" not in node:
        return False
    said = access(node)
    return said == "no" if said else node["barrier"] not in _PASSABLE or node.get("locked") == "yes"


def directions(way: Tags) -> tuple[bool, bool]:
    """Whether cars may drive each way."""
    oneway = next(filter(None, map(way.get, _ONEWAY)), "")
    # A reversible road's direction in the peak hour is not on the map.
    if way.get("area") == "yes" or way.get("impassable") == "yes" or oneway == "reversible":
        return False, False
    if oneway in ("yes", "true", "1"):
        forward, backward = True, False
    elif oneway in ("-1", "reverse"):
        forward, backward = False, True
    elif oneway in ("no", "false", "0", "alternating"):
        forward, backward = True, True
    else:
        circles = way.get("junction") in ("roundabout", "circular")
        forward, backward = True, not (circles or way.get("highway") == "motorway")
    return (
        forward and access(way, ":forward") != "no",
        backward and access(way, ":backward") != "no",
    )


def speed_limit(way: Tags, side: str) -> float | None:
    """In kilometres an hour. Of several, the lowest."""
    text = way.get(f"maxspeed{side}") or way.get("maxspeed")
    return _lowest_speed(text) if text else None


@lru_cache  # a town's ways share a few values
def _lowest_speed(text: str) -> float | None:
    return min(filter(None, map(_speed, _values(text))), default=None)


def _speed(text: str) -> float | None:
    if number := re.fullmatch(r"([0-9]{1,3}(?:\.[0-9]+)?) ?(mph|knots|km/h|kmh|kph)?", text):
        return float(number[1]) * _KM_PER_UNIT.get(number[2], 1)
    if zone := re.fullmatch(r"([A-Z]{2}):zone:?([0-9]{2})", text):
        return float(zone[2]) * (_KM_PER_UNIT["mph"] if zone[1] in ("GB", "UK", "US") else 1)
    return _NAMED_SPEEDS.get(text) or _NAMED_SPEEDS.get(text.rpartition(":")[2])


def lanes(way: Tags, side: str, two_way: bool) -> float | None:
    """The lanes in one direction that cars may use. A shared single lane counts as half."""
    other = ":backward" if side == ":forward" else ":forward"
    own, total = _count(way, f"lanes{side}"), _count(way, "lanes")
    if not own and total:
        total -= _count(way, "lanes:both_ways")
        opposite = _count(way, f"lanes{other}")
        own = total - opposite if opposite or not two_way else total / 2
    if own <= 0:
        return None
    reserved = max(
        _reserved(way, mode, side) or _reserved(way, mode, "") / (1 + two_way)
        for mode in ("bus", "psv")
    )
    return max(own - reserved, min(own, 1))


def _reserved(way: Tags, mode: str, side: str) -> float:
    """Lanes for buses are given as a count, or lane by lane, as in yes|yes|designated."""
    each = way.get(f"{mode}:lanes{side}", "")
    return _count(way, f"lanes:{mode}{side}") or each.count("designated")


def _count(way: Tags, key: str) -> float:
    return _lowest_count(way[key]) if key in way else 0.0


@lru_cache
def _lowest_count(text: str) -> float:
    numbers = (x for x in _values(text) if re.fullmatch(r"[0-9]{1,2}(\.[0-9])?", x))
    return min(map(float, numbers), default=0.0)


def turn_rule(relation: Tags) -> str:
    """Such as "no_left_turn" or "only_straight_on", or "" if it does not bind cars."""
    if _values(relation.get("except", "")) & set(CAR) or relation["type"] not in _RESTRICTIONS:
        return ""
    return next((relation[key] for key in _RESTRICTIONS if key in relation), "")


def is_timed(relation: Tags) -> bool:
    """Whether a restriction binds cars only at some times."""
    if turn_rule(relation):
        return "day_on" in relation or "hour_on" in relation
    return any(f"{key}:conditional" in relation for key in _RESTRICTIONS)


def _values(text: str) -> set[str]:
    return {value.strip() for value in text.split(";")}
