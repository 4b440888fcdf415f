"""Times and capacities for the edges that OSMnx makes, which have only OpenStreetMap's tags."""

import ast
import warnings
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from braess_core._base.errors import refuse, some
from braess_core._base.numbers import counted
from braess_core.network._town import tags
from braess_core.network._town.defaults import STREET_DEFAULTS

from .records import Record

_ACCESS = (*tags.CAR, "access")
_LONGEST_LIST = 10_000  # characters


def each_value(value: Any) -> list[Any]:
    """An edge that was merged from several ways lists their values. GraphML has that as text."""
    if isinstance(value, str) and value.startswith(("['", '["')) and len(value) < _LONGEST_LIST:
        errors = ValueError, SyntaxError, TypeError, RecursionError, MemoryError
        with suppress(*errors), warnings.catch_warnings(action="ignore"):
            value = ast.literal_eval(value)
    return value if isinstance(value, list) and value else [value]


class Streets:
    """Gives roads what their edges lack, by the defaults that an extract's streets get."""

    def __init__(self, has_times: bool) -> None:
        self._has_times = has_times  # the user's own, in a unit that ours might not share
        self.left_out: Counter[str] = Counter()
        self.timed = self.guessed_speeds = self.guessed_capacities = 0
        self.used: set[str] = set()

    def complete(self, values: Record, data: Mapping[Any, Any]) -> bool:
        """Add to `values`, or return False if cars cannot use the edge."""
        if values.keys() & {"a", "b"} or values.keys() >= {"free_flow_time", "capacity"}:
            return True
        self.used |= {"highway", "osmid", "reversed", *_ACCESS}
        classes = _texts(data, "highway") or ["no class"]
        # A street that was merged with a service road is still a street.
        classes = [name for name in classes if name != "service"] or classes
        closed = [name for name in classes if name not in STREET_DEFAULTS]
        key = next((key for key in _ACCESS if _texts(data, key)), "access")
        if any(tags.access({key: value}) == "no" for value in _texts(data, key)):
            closed.append("closed to the public")
        if closed:
            self.left_out[closed[0]] += 1
            return False
        road_class = min(classes, key=lambda name: (STREET_DEFAULTS[name].speed, name))
        values.setdefault("road_class", road_class)
        usual = STREET_DEFAULTS[road_class]
        way = {key: ";".join(_texts(data, key)) for key in ("lanes", "maxspeed")}
        if "capacity" not in values:
            two_way = str(data.get("oneway")).lower() not in ("true", "yes", "1")
            lanes = tags.lanes(way, ":forward", two_way) or usual.lanes
            values["capacity"] = lanes * usual.lane_capacity
            self.guessed_capacities += 1
            self.used.add("lanes")
        if not self._has_times:
            values["free_flow_time"] = self._minutes(data, tags.speed_limit(way, ""), usual.speed)
            if isinstance(values.get("length"), int | float):
                values["length"] /= 1000
            self.timed += 1
            self.used |= {"travel_time", "speed_kph", "maxspeed"}
        return True

    def _minutes(self, data: Mapping[Any, Any], limit: float | None, usual: float) -> float:
        if (seconds := _amount(data, "travel_time")) is not None:
            return seconds / 60
        if (metres := _amount(data, "length")) is None:
            raise refuse("length", "a number of metres", data.get("length"))
        speed = _amount(data, "speed_kph") or limit
        self.guessed_speeds += not speed
        return metres / 1000 / (speed or usual) * 60

    def notes(self) -> Iterator[str]:
        if self.left_out:
            kinds = some([f"{name} ({count:,})" for name, count in self.left_out.most_common()], 8)
            yield f"Edges that are not public roads for cars were left out: {kinds}."
        if self.timed:
            yield (
                "Times are in minutes, from travel_time or else from length and speed. The class "
                f"of road gave the speed of {counted(self.guessed_speeds, 'edge')}."
            )
        if self.guessed_capacities:
            yield (
                f"The capacity of {counted(self.guessed_capacities, 'edge')}, in vehicles an hour, "
                "was assumed from class and lanes. Give edges a capacity to overrule that."
            )


def _texts(data: Mapping[Any, Any], key: str) -> list[str]:
    found = map(str, each_value(data.get(key)))
    return [text for text in found if text not in ("", "None", "nan", "<NA>")]


def _amount(data: Mapping[Any, Any], key: str) -> float | None:
    try:
        return float(data[key]) if _texts(data, key) else None
    except (TypeError, ValueError):
        raise refuse(key, "a number", data[key]) from None
