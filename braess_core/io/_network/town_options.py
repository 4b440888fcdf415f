"""What the user says about a town: where to cut it, its defaults, and how to estimate its trips."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from braess_core._base.errors import refuse
from braess_core.io._text import parse
from braess_core.io._text.numbers import flag
from braess_core.network import RoadClass

TOWN_TYPED = {
    "box": "cut the town out of an OpenStreetMap extract: WEST,SOUTH,EAST,NORTH in degrees",
    "outline": "or cut it along the polygons of this GeoJSON file",
    "main_roads": "keep only the main roads of an extract: tertiary and above",
    "defaults": "a table of speeds and capacities by class, as braess network defaults prints it",
    "total": "estimate this many trips in the peak hour (default: a plausible peak)",
    "population": "or estimate the trips of this many residents",
    "zones": "how many zones to make, or a file of your own: GeoJSON, or a table of points",
    "zone_trips": "a table of the trips between your zones",
    "counts": "a table of vehicles counted on some streets, to fit the estimated trips to",
    "seed": "another seed draws other zones, and other noise for the tests of how sure (default 0)",
}
FILE_OPTIONS = ("outline", "defaults", "zones", "zone_trips", "counts")
STREET_OPTIONS = ("box", "outline", "main_roads", "defaults")  # how an extract becomes streets


@dataclass(frozen=True)
class TownOptions:
    """`read_network` describes the first four fields."""

    box: Any = None
    outline: object = None
    main_roads: bool = False
    defaults: Mapping[str, RoadClass] | None = None
    trips: Mapping[str, Any] = field(default_factory=dict)  # arguments of `estimate_trips`
    files: Mapping[str, str] = field(default_factory=dict)  # the name of each option's file
    estimates: bool = False  # whether a town with no trips gets some unasked


def named_files(texts: Mapping[str, str]) -> dict[str, str]:
    """The options whose text is the name of a file."""
    named = {option: texts[option] for option in FILE_OPTIONS if option in texts}
    if re.fullmatch(r"[-+0-9.,\s]*", named.get("zones", "-")):
        named.pop("zones", None)
    return named


def typed_town(texts: Mapping[str, str]) -> TownOptions:
    files = named_files(texts)
    trips: dict[str, Any] = {}
    for name in ("total", "population", "zones", "seed"):
        if name in texts and name not in files:
            number = parse.number(name, texts[name])
            trips[name] = int(number) if number.is_integer() else number
    return TownOptions(
        box=_box(texts["box"]) if "box" in texts else None,
        main_roads=flag("main_roads", texts.get("main_roads", "no")),
        trips=trips,
        files=files,
        estimates=True,
    )


def _box(text: str) -> list[float]:
    try:
        west, south, east, north = map(
            float, re.split(r"[,;\s]+", text.strip("()[] ").replace("−", "-"))
        )
    except ValueError:
        raise refuse("box", "four numbers, such as 15.55,48.39,15.66,48.43", text) from None
    return [west, south, east, north]
