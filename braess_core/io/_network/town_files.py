"""The files that go with a town: its outline, defaults, zones, their trips, and counts."""

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from pathlib import PurePath
from typing import Any, TypeVar

from braess_core._base.errors import InputError, some
from braess_core.io._text import json_text
from braess_core.io._text.lines import Source, decode, fault, printable, read_each
from braess_core.io._text.table import SEPARATORS, Numbers, heading, table_csv, tables, unguarded
from braess_core.network import STREET_DEFAULTS, Count, RoadClass, Zone
from braess_core.network._town.geometry import polygons_of

from .columns import TOTALS
from .town_options import FILE_OPTIONS

_Row = TypeVar("_Row")


def _spellings(**fields: str) -> dict[str, str]:
    return {x: name for name, others in fields.items() for x in (heading(name), *others.split())}


_POSITION = {"x": "lon lng longitude", "y": "lat latitude"}
_COUNT = _spellings(
    vehicles="count flow volume",
    street="name",
    road="id way wayid osmid",
    direction="dir",
    **_POSITION,
)
_ZONE = _spellings(
    id="zone zoneid", name="", homes="population residents weight", jobs="employment", **_POSITION
)
_CLASS = _spellings(
    road_class="class highway", speed="", lanes="", lane_capacity="", signal_delay=""
)
_TEXT = {"street", "road", "direction", "id", "name", "road_class"}


def defaults_csv() -> str:
    rows = (
        (name, *(f"{x:g}" for x in dataclasses.astuple(row)))
        for name, row in STREET_DEFAULTS.items()
    )
    return table_csv(["class", *(field.name for field in dataclasses.fields(RoadClass))], rows)


def roles(
    names: Sequence[str], said: Mapping[str, str], has_extract: Callable[[], bool]
) -> dict[str, str]:
    """The file for each option: the one that it names, or else one called like town_counts.csv.

    A name alone counts only beside an extract, or if every file has such a name.
    """
    for option, name in said.items():
        if name not in names:
            problem = f"{option} names the file {name}, which is not among those given."
            raise InputError(option, printable(problem))
    called = {
        option: name
        for option in FILE_OPTIONS
        for name in names
        if heading(PurePath(name).stem).endswith(heading(option)) and name not in said.values()
    }
    if called and len(called) < len(names) and not has_extract():
        called = {}
    return {**called, **said}


def read_outline(source: Source, notes: list[str]) -> object:
    try:
        return json_text.loads(source.text)
    except ValueError as error:
        raise fault(source.name, f"this is not valid GeoJSON: {error}.") from None


def outline_in(name: str, data: bytes) -> Any:
    return read_outline(decode(name, data), [])


def read_defaults(source: Source, notes: list[str]) -> dict[str, RoadClass]:
    """A value that is left out stays as it was."""
    table: dict[str, RoadClass] = {}

    def add(road_class: str = "", **values: float) -> None:
        if not road_class or road_class in table:
            raise InputError("class", "each row needs a class of its own.")
        if road_class not in STREET_DEFAULTS:
            if not values.keys() >= {"speed", "lanes", "lane_capacity"}:
                raise InputError(
                    "class", f"{road_class} is new, so it needs speed, lanes and lane_capacity."
                )
            notes.append(f"The class {road_class} is not one of the defaults, so it was added.")
        table[road_class] = dataclasses.replace(
            STREET_DEFAULTS.get(road_class, RoadClass(1, 1, 1)), **values
        )

    _rows(source, _CLASS, {"road_class"}, "class, speed, lanes and lane_capacity", add, notes)
    return table


def read_counts(source: Source, notes: list[str]) -> list[Count]:
    def count(vehicles: float | None = None, **where: Any) -> Count:
        if vehicles is None:
            raise InputError("vehicles", "the count is missing.")
        return Count(vehicles, **where)

    wanted = "count, and street, road, or x and y"
    return _rows(source, _COUNT, {"vehicles"}, wanted, count, notes)


def read_zones(source: Source, notes: list[str]) -> list[Zone]:
    zones: list[Zone] = []

    def add(name: object = None, **values: Any) -> None:
        zones.append(Zone(**{"id": name or len(zones) + 1, **values}))

    if not source.text.lstrip().startswith("{"):
        _rows(source, _ZONE, {"x", "y"}, "id, x and y, and if wanted homes and jobs", add, notes)
        return zones
    unread: set[str] = set()

    def add_feature(_: int, feature: Any) -> None:
        match feature:
            case {"geometry": {"type": "Point", "coordinates": [x, y, *_]}}:
                where = {"x": x, "y": y}
            case _ if polygons := polygons_of("geometry", feature):
                where = {"rings": [ring for polygon in polygons for ring in polygon]}
            case _:
                raise InputError("geometry", "a zone must be a point or a polygon.")
        given = given if isinstance(given := feature.get("properties"), dict) else {}
        values = {_ZONE.get(heading(key)): x for key, x in given.items() if x is not None}
        unread.update(key for key in given if heading(key) not in _ZONE)
        said = {name: values[name] for name in ("id", "homes", "jobs") if name in values}
        add(values.get("name", feature.get("id")), **said, **where)

    match read_outline(source, notes):
        case {"features": [*features]}:
            read_each(source.name, enumerate(features, start=1), add_feature, "feature")
        case _:
            raise fault(source.name, "zones in GeoJSON must be a FeatureCollection.")
    if unread:
        notes.append(f"These properties were not read: {some(sorted(unread), 20)}.")
    return zones


def _rows(
    source: Source,
    spellings: Mapping[str, str],
    needed: set[str],
    wanted: str,
    make: Callable[..., _Row],
    notes: list[str],
) -> list[_Row]:
    """`make` is called with each row's cells that are not empty, by the names of their fields."""
    for table in tables(source, SEPARATORS):
        if (at := table.columns(spellings)).keys() >= needed:
            break
    else:
        raise fault(source.name, f"it needs a header with the columns {wanted}.")
    number = Numbers(table, [column for name, column in at.items() if name not in _TEXT])
    made = []

    def read(line: int, cells: list[str]) -> None:
        table.check_width(cells)
        if heading(cells[0]) in TOTALS:
            notes.append(f"Line {line} was skipped, as a row of totals.")
            return
        given = ((name, cells[column]) for name, column in at.items() if cells[column])
        made.append(make(**{x: unguarded(y) if x in _TEXT else number(x, y) for x, y in given}))

    read_each(source.name, table.rows(), read)
    if not made:
        raise fault(source.name, "it has no rows below its header.")
    notes += table.notes
    if unread := [name for column, name in enumerate(table.header) if column not in at.values()]:
        notes.append(f"These columns were not read: {some(unread, 20)}.")
    return made
