"""What a road of each class is taken to be, where the map does not say."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType

from braess_core._base.errors import refuse
from braess_core.network._model.checks import check_number


@dataclass(frozen=True)
class RoadClass:
    """The defaults of one class of road. docs/towns.md gives their sources.

    Args:
        speed: in kilometres an hour, for a road with no speed limit on the map.
        lanes: in each direction, for a road whose lanes are not on the map.
        lane_capacity: the vehicles that one lane takes in an hour.
        signal_delay: the seconds lost at a traffic signal, even on an empty road.
    """

    speed: float
    lanes: float
    lane_capacity: float
    signal_delay: float = 7.5

    def __post_init__(self) -> None:
        ranges = {
            "speed": (1, 300),
            "lanes": (0.1, 20),
            "lane_capacity": (1, 10_000),
            "signal_delay": (0, 600),
        }
        for field, (least, most) in ranges.items():
            object.__setattr__(self, field, check_number(field, getattr(self, field), least, most))


STREET_DEFAULTS: Mapping[str, RoadClass] = MappingProxyType(
    {
        "motorway": RoadClass(110, 2, 2000),
        "motorway_link": RoadClass(60, 1, 1500),
        "trunk": RoadClass(80, 1, 2000),
        "trunk_link": RoadClass(50, 1, 1500),
        "primary": RoadClass(60, 1, 1500),
        "primary_link": RoadClass(40, 1, 1500),
        "secondary": RoadClass(50, 1, 1000),
        "secondary_link": RoadClass(40, 1, 1000),
        "tertiary": RoadClass(40, 1, 600),
        "tertiary_link": RoadClass(30, 1, 600),
        "unclassified": RoadClass(40, 1, 600),
        "road": RoadClass(30, 1, 600),
        "residential": RoadClass(30, 1, 600),
        "living_street": RoadClass(10, 1, 300),
    }
)

_MAIN = ("motorway", "trunk", "primary", "secondary", "tertiary")


def is_main(road_class: str) -> bool:
    return road_class.removesuffix("_link") in _MAIN


def has_frontage(road_class: str) -> bool:
    """Whether a trip can start beside such a road."""
    return road_class not in ("motorway", "trunk") and not road_class.endswith("_link")


def class_table(changes: Mapping[str, RoadClass] | None, main_roads: bool) -> dict[str, RoadClass]:
    """The classes to keep: those of the defaults, with `changes` in their place or beside them."""
    changes = {} if changes is None else changes
    if not isinstance(changes, Mapping) or not all(
        isinstance(name, str) and isinstance(row, RoadClass) for name, row in changes.items()
    ):
        raise refuse("defaults", "a mapping from the name of a class to a RoadClass", changes)
    table = {**STREET_DEFAULTS, **changes}
    return {name: row for name, row in table.items() if is_main(name) or not main_roads}
