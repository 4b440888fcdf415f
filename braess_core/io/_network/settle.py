"""What a table of links needs from the other files: its units, its shapes and its zones."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from braess_core._base.errors import InputError
from braess_core._base.numbers import counted
from braess_core.io._text.lines import fault
from braess_core.network import Network
from braess_core.network._model.geography import WGS84

from . import gmns, units
from .ends import oriented
from .options import Options
from .part import Part

_METRES_IN_A_DEGREE = 111_200


def settle(parts: Sequence[Part], onto: Network | None, options: Options) -> None:
    main = next((part for part in parts if part.roads is not None), None)
    config = next((part for part in parts if part.open.is_config), None)
    roads = (main.roads if main else onto.roads if onto else None) or ()
    for corner, error in (part.open.corner for part in parts if part.open.corner):
        if any(corner in (road.start, road.end) for road in roads):
            raise error
    for across, error in (part.open.across for part in parts if part.open.across):
        if roads and not any(road.start in across or road.end in across for road in roads):
            raise error
    if main is not None:
        _set_units(main, config, options)
        if main.columns and not main.is_ours:
            _set_shapes(main, parts)
            _drop_off_road(main, parts)
    elif config:
        config.notes.append("Its units were not used. Give it together with the links.")
    gmns.place_zones(parts, main, onto)


def _set_units(main: Part, config: Part | None, options: Options) -> None:
    """The user's word comes first, then the header's, and then that of GMNS's config."""
    is_from_map = main.format in ("OpenStreetMap", "GraphML") and "length_unit" in main.settings
    if main.open.is_converted or is_from_map:
        return
    said = {kind: unit for kind in units.UNITS if (unit := getattr(options, kind))}
    stated = {x: unit for x in units.UNITS if (unit := units.unit(x, main.settings.get(x, "")))}
    known = (config.open.units if config else {}) | main.open.units | stated | said
    if main.open.speeds:
        known.setdefault("time_unit", "minutes")
        _set_times(main, known)
    for kind in ("time_unit", "length_unit"):
        if kind in said or (kind in known and kind not in main.settings):
            main.settings[kind] = known[kind]
    if config and "time_unit" in said:
        config.settings.pop("time_unit", None)
    main.open.units = known


def _set_times(main: Part, known: dict[str, str]) -> None:
    length, speed = known.get("length_unit"), known.get("speed_unit")
    if not (length and speed):
        lacking = " and ".join(x for x in ("length_unit", "speed_unit") if x not in known)
        if not main.open.is_gmns:
            problem = "its times come from lengths and speeds, whose units it does not both state."
            raise fault(main.file, f"{problem} Give {lacking}, such as km and km/h.")
        is_metric = length in ("metres", "kilometres") or speed in ("km/h", "m/s")
        length = length or ("kilometres" if is_metric else "miles")
        speed = speed or ("km/h" if is_metric else "mph")
        main.notes.append(
            f"Lengths were taken as {length} and speeds as {speed}. "
            f"If they are not, give GMNS's config.csv, or {lacking}."
        )
        known |= {"length_unit": length, "speed_unit": speed}
    factor, roads = units.time_factor(length, speed, known["time_unit"]), main.roads or []
    try:
        for index, value in main.open.speeds.items():
            time = (road := roads[index]).length * factor / value
            roads[index] = replace(road, b=time, a=time * (road.alpha or 0))
    except InputError as error:
        raise fault(main.file, error.message) from None
    how = f"times from lengths in {length} and speeds in {speed}"
    main.remark = "; ".join(filter(None, (main.remark, how)))


def _set_shapes(main: Part, parts: Sequence[Part]) -> None:
    """Each shape runs from its road's start, and gives a position to an end that has none."""
    roads = main.roads or []
    shapes = {key: shape for part in parts for key, shape in part.open.geometries.items()}
    lacking = 0
    for index, (key, backwards) in main.open.geometry_ids.items():
        if shape := shapes.get(key):
            roads[index] = replace(roads[index], shape=shape[::-1] if backwards else shape)
        else:
            lacking += 1
    if lacking:
        count = counted(lacking, "road")
        main.notes.append(f"No geometry table has the line of {count}, so it is drawn straight.")
    positions = {place: at for part in parts for place, at in part.positions.items() if at}
    for index, road in enumerate(roads):
        if not road.shape:
            continue
        for place, tip in ((road.start, road.shape[0]), (road.end, road.shape[-1])):
            if place not in positions:
                positions[place] = main.positions[place] = tip
        shape = oriented(road.shape, positions[road.start], positions[road.end])
        if shape is not road.shape:
            roads[index] = replace(road, shape=shape)
    for part in parts:
        part.in_degrees |= main.in_degrees and main.format.endswith("CSV")


def _drop_off_road(main: Part, parts: Sequence[Part]) -> None:
    kept = {end for road in main.roads or () for end in (road.start, road.end)}
    for place in main.open.off_road - kept:
        for part in parts:
            part.positions.pop(place, None)
            part.zones.pop(place, None)


def check_lengths(network: Network, main: Part, options: Options) -> list[str]:
    """Where times come from lengths, hold the lengths' unit against the map."""
    stated = main.open.units.get("length_unit")
    if not (main.open.speeds and stated and (scale := _metres_in_a_unit(network.crs or ""))):
        return []
    points = np.array([(p.x, p.y) for p in network.places], dtype=float) * (network.x_scale, 1)
    start, end = points[network.road_ends.T]
    spans, lengths = scale * np.hypot(*(end - start).T), network.roads.column("length")
    if not (measured := (spans > 1) & (lengths > 0)).any():
        return []
    metres = float(np.median(spans[measured] / lengths[measured]))  # in one unit of length
    nearest = min(units.METRES, key=lambda x: abs(math.log(units.METRES[x] / metres)))
    if nearest == stated or not 0.9 < units.METRES[nearest] / metres < 1.25:
        return []
    problem = f"lengths should be {stated}, but by the positions they are {nearest}."
    is_far_off = not 0.5 < units.METRES[nearest] / units.METRES[stated] < 2
    if is_far_off and options.length_unit is None:
        raise fault(main.file, f"its {problem} Give length_unit={nearest} or length_unit={stated}.")
    return [f"{main.file}: Its {problem} Check length_unit and speed_unit."]


def _metres_in_a_unit(crs: str) -> float | None:
    if crs == WGS84:
        return _METRES_IN_A_DEGREE
    # Other ways to name a system can point PROJ at a file or a URL.
    if not re.fullmatch("EPSG:[0-9]{1,9}", crs):
        return None
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    try:
        system = CRS(crs)
    except CRSError:
        return None
    return system.axis_info[0].unit_conversion_factor if system.is_projected else None
