"""Our own JSON, which holds a whole network.

{
  "format": "braess-network",
  "format_version": 2,
  "crs": "EPSG:4326",
  "banned_turns": [["w7", "w8"]],
  "places": [{"id": "s", "x": 7.42, "y": 43.73}, {"id": "t", "x": 7.43, "y": 43.74}],
  "roads": [
    {"id": "w7", "from": "s", "to": "t", "a": 1, "b": 0, "reverse": "w8"},
    {"id": "w8", "from": "t", "to": "s", "a": 1, "b": 0, "reverse": "w7"}
  ],
  "trips": [["s", "t", 1]]
}
"""

import math
import re
import unicodedata
from collections.abc import Callable, Mapping
from typing import Any

from braess_core._base.errors import InputError, refuse, some
from braess_core.io._text import json_text
from braess_core.io._text.lines import Source, fault, read_each
from braess_core.network import Network, Place, Road
from braess_core.network._model.checks import check_id, check_number
from braess_core.network._model.place import WEIGHTS

from .part import Limits, Part, TripRows
from .records import (
    OWN_ROAD_FIELDS,
    OWN_SETTINGS,
    ROAD_FIELDS,
    SETTINGS,
    VERSION,
    make_road,
    needs_ids,
    own_settings,
    place_record,
    read_setting,
    road_record,
    version_of,
)

FORMAT = "braess-network"
_LISTS = ("places", "roads", "trips")
_KEYS = {"format", "format_version", *SETTINGS, *_LISTS}
_PLACE_KEYS = {"id", "x", "y", "zone"}
_ROAD_KEYS = {"from", "to", "two_way", *ROAD_FIELDS}
_OWN_ROAD_KEYS = _ROAD_KEYS.union(OWN_ROAD_FIELDS)
_SPARE_ITEMS = 200_000


def network_record(network: Network, explicit: bool = False) -> dict[str, Any]:
    """The network as plain lists and dicts, which `read_record` reads back.

    An explicit one is for editing. It states the ids, other directions and CRS that a
    reader could work out.
    """
    with_ids = explicit or needs_ids(network)
    roads = [road_record(road, with_ids) for road in network.roads]
    for record, road in zip(roads, network.roads, strict=True) if explicit else ():
        if road.reverse is None:  # an edit may yet give it another direction
            del record["reverse"]
    trips = zip(network.trips, network.demand.tolist(), strict=True)
    return {
        "format": FORMAT,
        "format_version": VERSION if explicit else version_of(network),
        **{name: getattr(network, name) for name in SETTINGS},
        **own_settings(network),
        **({"crs": network.crs} if explicit and network.crs else {}),
        "places": [place_record(place) for place in network.places],
        "roads": roads,
        "trips": [[*pair, amount] for pair, amount in trips],
    }


def network_json(network: Network) -> str:
    """One place, road or pair a line, so that people can edit it and compare versions."""
    lines = []
    for key, value in network_record(network).items():
        text = json_text.dumps(value)
        if key in (*_LISTS, "banned_turns", "backdrop") and value:
            text = b"[\n    " + b",\n    ".join(map(json_text.dumps, value)) + b"\n  ]"
        lines.append(f'  "{key}": {text.decode()}')
    return "{\n" + ",\n".join(lines) + "\n}\n"


def parse(source: Source, limits: Limits) -> object:
    # Parsing takes memory by the item, so they are counted first. An object takes about twice what
    # a list does. The shortest list that means anything is a point, [1,2], with its comma.
    objects, lists = source.text.count("{"), source.text.count("[")
    if objects > (most := 3 * (limits.roads + limits.places) + limits.pairs):
        raise fault(source.name, f"it has more than {most:,} items, which is the limit.")
    if 2 * objects + lists > len(source.text) // 6 + _SPARE_ITEMS:
        problem = f"it has {objects + lists:,} items with next to nothing in them, past the limit."
        raise fault(source.name, problem)
    try:
        return json_text.loads(source.text)
    except ValueError as error:
        advice = " JSON allows no comments." if re.search(r"(?m)^ *(/[/*]|#)", source.text) else ""
        raise fault(source.name, f"this is not valid JSON: {error}.{advice}") from None


def read_record(record: object, part: Part) -> None:
    part.format = "JSON"
    match record:
        case {"format": str(name)} if name.startswith(f"{FORMAT}-"):
            part.notes.append("It was not read: it holds results, not a network.")
        case dict() if record.get("format", FORMAT) == FORMAT and record.keys() & _LISTS:
            _read_network(record, part)
        case {"format": "braess-network", "format_version": version} if version not in (1, VERSION):
            part.check_version(version)
        case _:
            problem = 'this JSON is not a network, which is {"roads": [...], "trips": [...]}'
            raise fault(part.file, f"{problem}, nor a FeatureCollection of GeoJSON.")


def read_settings(record: Mapping[str, Any], part: Part) -> None:
    for name in record.keys() & (SETTINGS + OWN_SETTINGS if part.is_ours else SETTINGS):
        part.settings[name] = read_setting(name, record[name])


def read_road(item: object, unread: set[str], is_ours: bool = True) -> tuple[Road, bool]:
    """The road, and whether it is two-way."""
    known = _OWN_ROAD_KEYS if is_ours else _ROAD_KEYS
    record = _record(item, "road", ("from", "to"), known, unread)
    values = {x: record[x] for x in record if x in known} if unread else dict(record)
    start, end = read_id("from", values.pop("from")), read_id("to", values.pop("to"))
    two_way = values.pop("two_way", False)
    for name in ("capacity", "name"):
        if values.get(name, 0) is None:
            del values[name]
    road = make_road(start, end, values)
    if not isinstance(two_way, bool):
        raise refuse("two_way", "true or false", two_way)
    return road, two_way


def _read_network(record: dict[str, Any], part: Part) -> None:
    if record.keys() & {"format", "format_version"}:
        part.check_version(record.get("format_version", VERSION))
    unread = record.keys() - _KEYS.union(OWN_SETTINGS if part.is_ours else ())
    weights = set(WEIGHTS if part.is_ours else ())
    place_keys = _PLACE_KEYS | weights
    try:
        read_settings(record, part)
    except InputError as error:
        raise fault(part.file, error.message) from None

    def place(_: int, item: object) -> None:
        given = _record(item, "place", ("id",), place_keys, unread)
        where = given.get("x"), given.get("y"), given.get("zone", False)
        built = {name: given[name] for name in weights if name in given}
        part.add_place(Place(read_id("id", given["id"]), *where, **built), says_zone=True)

    def road(_: int, item: object) -> None:
        part.add_road(*read_road(item, unread, part.is_ours))

    def trip(number: int, item: object) -> None:
        if isinstance(item, dict):
            keys = ("from", "to", "trips")
            given = _record(item, "trip", keys, set(keys), unread)
            item = [given[key] for key in keys]
        if not isinstance(item, list) or len(item) != 3:
            raise refuse("each of trips", "[from, to, trips]", item)
        amount = item[2] if type(item[2]) is float else check_number("trips", item[2])
        part.trip_rows.add(number, read_id("from", item[0]), read_id("to", item[1]), amount)
        part.check_trips()

    _each(record, "places", "place", place, part)
    if "roads" in record:
        part.roads = []
        _each(record, "roads", "road", road, part)
    if "trips" in record:
        part.trip_rows = TripRows("pair")
        _each(record, "trips", "pair", trip, part)
        part.end_trips(keep_zeros=True)
    if unread:
        part.notes.append(f"These keys were not read: {some(sorted(unread), 20)}.")


def _each(
    record: dict[str, Any], key: str, unit: str, read: Callable[[int, object], None], part: Part
) -> None:
    if not isinstance(items := record.get(key, []), list):
        raise fault(part.file, f"{key} must be a list.")
    part.check(f"{unit}s", len(items))
    read_each(part.file, enumerate(items, start=1), read, unit)


def _record(
    item: object, what: str, needed: tuple[str, ...], known: set[str], unread: set[str]
) -> dict[str, Any]:
    if not isinstance(item, dict):
        raise refuse(f"a {what}", f"an object with {' and '.join(needed)}", item)
    for key in needed:
        if key not in item:
            raise InputError(key, f"{key} is missing.")
    if not known.issuperset(item):
        unread.update(item.keys() - known)
    return item


def read_id(name: str, value: object) -> str:
    if type(value) is str and value.isascii() and value.strip():
        return value
    if isinstance(value, float) and math.isfinite(value) and value.is_integer():
        value = int(value)
    text = check_id(name, value)
    return text if text.isascii() else unicodedata.normalize("NFC", text)
