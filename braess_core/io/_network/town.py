"""The loader's two steps for a town: set its own files apart, and estimate its trips."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from braess_core._base.errors import InputError
from braess_core._base.numbers import counted
from braess_core.io._text.lines import Source, decode, fault
from braess_core.network import Network, estimate_trips
from braess_core.network._town.trips import arguments_of
from braess_core.network._town.zones import LOADS

from . import osm, town_files
from .options import Options
from .part import Limits, Part
from .town_options import STREET_OPTIONS

_READERS: dict[str, tuple[Callable[[Source, list[str]], Any], str]] = {
    "outline": (town_files.read_outline, ""),
    "defaults": (town_files.read_defaults, "row"),
    "zones": (town_files.read_zones, "zone"),
    "counts": (town_files.read_counts, "count"),
}


def read_parts(
    files: Sequence[tuple[str, bytes]],
    limits: Limits,
    options: Options,
    read: Callable[[str, bytes, Limits, Options], Part],
) -> tuple[list[Part], Options]:
    """A part for each file, and the options with what the town's own files hold."""
    town = options.town

    def has_extract() -> bool:
        return any(osm.is_extract(data) for _, data in files)

    roles = town_files.roles([name for name, _ in files], town.files, has_extract)
    own: list[Part] = []
    values: dict[str, Any] = {}
    for option, name in roles.items():
        data, part = dict(files)[name], Part(name, limits, options, option.replace("_", " "))
        if option == "zone_trips":
            table = read(name, data, limits, options)
            if table.trips is None:
                raise fault(name, "it holds no trips. It needs the columns from, to and trips.")
            values[option], thing, part.notes = table.trips, "pair", table.notes
        else:
            reader, thing = _READERS[option]
            values[option] = reader(decode(name, data, options.encoding or "cp1252"), part.notes)
        part.remark = counted(len(values[option]), thing) if thing else "the area to keep"
        own.append(part)
    streets: dict[str, Any] = {x: values.pop(x) for x in STREET_OPTIONS if x in values}
    town = replace(town, **streets, trips={**town.trips, **values})
    for option in STREET_OPTIONS:
        if (
            (value := getattr(town, option)) is not None
            and value is not False
            and not has_extract()
        ):
            raise InputError(
                option, f"{option} goes with an OpenStreetMap extract, and none is given."
            )
    options = replace(options, town=town)
    others = [(name, data) for name, data in files if name not in roles.values()]
    return [*(read(name, data, limits, options) for name, data in others), *own], options


def with_trips(network: Network, options: Options, limits: Limits) -> tuple[Network, list[str]]:
    """The network with estimated trips, if they were asked for or it is a town that has none."""
    asked = dict(options.town.trips)
    is_town = any(place.homes or place.jobs for place in network.places)
    if not (asked or (options.town.estimates and is_town and not len(network.trips))):
        return network, []
    notes = ["Estimated trips replace those that the network had."] if len(network.trips) else []
    if network.estimate and network.estimate.settings:
        earlier = arguments_of(network)
        if asked.keys() & {"total", "population", "zone_trips"}:
            del earlier["total"], earlier["population"]
        if asked.keys() & {"zones", "population"}:
            del earlier["zone_trips"]
        asked = earlier | asked
    elif len(network.trips) and asked.keys() == {"seed"}:
        return network, ["The seed leaves the trips as they are, since they were not estimated."]
    zones = asked.get("zones", 0)
    count = len(zones) if isinstance(zones, list) else zones
    if LOADS * count > limits.zones:
        raise InputError("zones", f"There may be at most {limits.zones // LOADS:,} zones.")
    return estimate_trips(network, **asked), notes
