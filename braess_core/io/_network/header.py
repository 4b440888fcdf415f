"""Finding a file's table, and the role of each column: as the user says, or by its name."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, TypeAlias

from braess_core._base.errors import InputError, some
from braess_core.io._text.lines import Source, fault, tidy
from braess_core.io._text.numbers import decimals
from braess_core.io._text.table import SEPARATORS, Table, heading, split, tables

from . import dialects
from .columns import BACKDROP, BLANKS
from .dialects import GMNS, LINKS, OSMNX, ROLES, SIDED, SIDES, TERMS, Names

Columns: TypeAlias = Mapping[str, str | int | None]
Said: TypeAlias = dict[str, int | None]  # the index for each key of `columns`; None reads nothing

_NEEDED = ("from,to,a,b", "from,to,free_flow_time,capacity", "from,to,trips", "id,x,y")
LAYOUTS = "Roads need the columns {} or {}; trips need {}; places need {}.".format(*_NEEDED)
_OPTIONAL = ("power,name,two_way", "alpha,beta,length,name,two_way", "", "zone")
_HOLDS = ("roads", "roads", "trips", "places")
NUMBERS = {
    *("a", "b", "power", "length", "lanes", "lane_capacity", "trips", "x", "y", *TERMS),
    *(role + side for role in SIDED for side in ("", *SIDES)),
}
# The other tables of GMNS, each by the columns that it must have.
_OTHER_GMNS = {
    "iblinkid oblinkid": "turning movements. Every turn is allowed here",
    "linktodid": "values by time of day. Those of the links are used",
    "segmentid linkid": "parts of links. The values of whole links are used",
    "laneid linkid": "single lanes. The links' own numbers of lanes are used",
    "usegroup uses": "groups of uses. Links are kept if they allow all, auto, car or sov",
    "use personspervehicle": "uses. All trips are taken to be cars",
    **dict.fromkeys(
        ("controllerid", "timingplanid", "timingphaseid"), "signals, which add no delay here"
    ),
    **dict.fromkeys(
        ("locid", "curbsegid", "poiid buildingid", "poiid centroid"), "places beside the roads"
    ),
    "timedayid monday": "times of day",
}


class UnknownTableError(InputError):
    """No layout fits. `table` has the header and first rows, for a user to match with roles."""

    table: dict[str, Any] | None = None


@dataclass(frozen=True)
class Layout:
    """What a table holds, and the columns that could have each role."""

    table: Table
    holds: str
    found: Mapping[str, list[int]] = field(default_factory=dict)
    said: Said = field(default_factory=dict)
    dialect: str = ""
    unread: str = ""  # why it is of no use
    doubtful: bool = False  # it looks square, but could be a list with no header

    def columns(self, own: Mapping[str, str]) -> dict[str, int]:
        """Where each role is. `own` has the further names of a file in our own format."""
        table, found = self.table, dict(self.found)
        for index, name in enumerate(table.headings):
            if name in own and not self.says(own[name]) and index not in self.said.values():
                found[own[name]] = [index]
        at = {}
        for role, indices in found.items():
            exact = [i for i in indices if heading(table.header[i]) == heading(role)]
            if len(best := exact or indices) > 1:
                one, other = (table.header[i] for i in best[:2])
                problem = f"the columns {one!r} and {other!r} could both be {role}."
                raise unknown(table, f"{problem} Say which, as in column {role}={best[0] + 1}.")
            at[role] = best[0]
        return at

    def says(self, role: str) -> bool:
        return role in map(role_of, self.said)


def role_of(key: str) -> str:
    return key.rpartition(":")[2]


def find(
    source: Source,
    columns: Columns,
    separators: str,
    as_square: Callable[[Table, Said], Layout | None],
) -> Layout | None:
    """By the names in a header, or else as a square table, or else by the user's numbers."""
    columns = for_file(source.name, columns)
    candidates = list(tables(source, separators))
    if named := [x for table in candidates if (x := _by_name(table, columns))]:
        best = max(named, key=lambda x: len(_roles(x.table)) + len(x.said))
        # Zones called A, B, C and D look like the columns of roads.
        is_lettered = best.holds == "roads" and {row[0] for row in best.table.preview} <= {
            *best.table.header[1:]
        }
        return (is_lettered and as_square(best.table, {})) or best
    square = next(filter(None, (as_square(x, _said(x, columns)) for x in candidates)), None)
    numbered = next(filter(None, _by_number(candidates, columns)), None)
    if square and numbered:
        # A list with no header can look square, but then its corner is a place and not a word.
        return numbered if square.doubtful or any(":" in x for x in numbered.said) else square
    return square or numbered


def for_file(file: str, columns: Columns) -> Columns:
    """The entries that name no file, or this one: by its path, name, stem or sheet."""
    name = re.split(r"[/\\]", file)[-1]
    names = {"", file, name, name.rpartition(".")[0], name.partition(", sheet ")[2]}
    keys = sorted((x for x in columns if x.rpartition(":")[0] in names), key=len)
    return {key: columns[key] for key in {role_of(key): key for key in keys}.values()}


def _number(table: Table, column: str | int) -> int | None:
    """A column's index, if it is given by a number that the table has. 2030 may be a name."""
    is_number = isinstance(column, int) or re.fullmatch("[0-9]{1,4}", column)
    return int(column) - 1 if is_number and 0 < int(column) <= len(table.header) else None


def _said(table: Table, columns: Columns, numbers: bool = True) -> Said:
    """A name may differ in case or punctuation, unless it then has a role of its own."""
    said: Said = {}
    for key, column in columns.items():
        if column is None or column == "":
            said[key] = None
        elif (index := _number(table, column)) is not None:
            said |= {key: index} if numbers else {}
        elif isinstance(column, str) and table.has_header:
            if tidy(column) in table.header:
                said[key] = table.header.index(tidy(column))
            elif (name := heading(column)) in table.headings and len(name) > 1:
                said[key] = table.headings.index(name)
    return said


def _by_name(table: Table, columns: Columns) -> Layout | None:
    if table.header == BACKDROP:
        return Layout(table, "backdrop")
    layout = _layout(table, _said(table, columns, numbers=False))
    if layout is None or (layout.holds == "places" and not layout.said):
        layout = _side_table(table) or layout
    if layout is None or not (layout.found or layout.unread):
        return layout
    # Bare numbers for the ends are meant for another file, since this one names its own.
    is_for_another = any(x in columns and x not in layout.said for x in ("from", "to"))
    roles = set() if is_for_another else ROLES.get(layout.holds, {"trips"}) - {"from", "to"}
    own = {key: column for key, column in columns.items() if key in roles or ":" in key}
    said = _said(table, own)
    return (said and _layout(table, said | layout.said)) or layout


def _by_number(candidates: Iterable[Table], columns: Columns) -> Iterable[Layout | None]:
    if not columns:
        return
    # A comma may be a decimal mark, so any other separator comes first.
    for table in sorted(candidates, key=lambda table: table.separator == ","):
        layout = _layout(table, _said(table, columns))
        if layout and layout.said and _reads_as_header(layout):
            if all(_has_numbers(layout, row) for row in table.preview[:1]):
                yield layout
        else:
            yield _layout(bare := table.headless(), _said(bare, columns))


def _reads_as_header(layout: Layout) -> bool:
    header = layout.table.header
    ends = [header[layout.found[x][0]] for x in ("from", "to", "id") if x in layout.found]
    if [dialects.TRIPS.usual.get(heading(x)) for x in ends] == ["from", "to"]:
        return True
    return not _has_numbers(layout, header) and not all(map(str.isdigit, ends))


def _has_numbers(layout: Layout, row: list[str]) -> bool:
    cells = (
        row[i] if i < len(row) else ""
        for x in layout.found.keys() & NUMBERS
        for i in layout.found[x]
    )
    return any(x.lower() in BLANKS or is_number(x) for x in cells)


def is_number(cell: str) -> bool:
    return bool(decimals(cell[:100], str))


def _match(table: Table, holds: str, names: Names, said: Said) -> tuple[dict[str, list[int]], Said]:
    said = {key: index for key, index in said.items() if role_of(key) in ROLES[holds]}
    found = {role_of(key): [index] for key, index in said.items() if index is not None}
    settled, taken = set(map(role_of, said)), set(said.values())
    settled |= {role + side for role in settled for side in SIDES}
    settled |= {"lane_capacity"} if "capacity" in settled else set()
    for spellings in (names.usual, names.spare):
        for index, name in enumerate(table.headings):
            if (role := spellings.get(name)) and role not in settled and index not in taken:
                found.setdefault(role, []).append(index)
                taken.add(index)
                if spellings is names.spare:
                    settled.add(role)
        settled |= found.keys() | {role + side for role in found for side in SIDES}
    return found, said


def _layout(table: Table, said: Said) -> Layout | None:
    dialect, headings = dialects.dialect_of(table.headings), set(table.headings)
    links, links_said = _match(table, "roads", LINKS[dialect], said)
    trips, trips_said = _match(table, "trips", dialects.TRIPS, said)
    if {"origtaz", "total"} <= headings:  # as in the examples of GMNS
        trips.setdefault("trips", [table.headings.index("total")])
    is_timed = links.keys() & {"a0", "free_flow_time", "speed"} or "trips" in trips
    if is_timed and {"a", "b"} <= links.keys() and not links.keys() & {"from", "to"}:
        ends = {"from": links.pop("a"), "to": links.pop("b")}  # as Cube and others name them
        links, trips = links | ends, trips | ends
    if {"from", "to"} <= links.keys() and _are_roads(links, links_said, dialect):
        return Layout(table, "roads", links, links_said, dialect)
    if {"from", "to"} <= trips.keys():
        is_told = "trips" in map(role_of, trips_said)
        by_road = {"cost", "time", "linkid", "nodesequence"}
        flows = headings & {"flow", "volume"} and headings & by_road
        if not is_told and (
            "verdict" in headings or (flows and not headings & {"trips", "demand"})
        ):
            why = f"with the columns {some(table.header, 8)}, it holds results."
            return Layout(table, "", unread=f"{why} If these are trips, give column trips=NAME.")
        timing = {"a", "b", "free_flow_time", "capacity", "lane_capacity"}
        if "trips" in trips and (is_told or not links.keys() & timing):
            return Layout(table, "trips", trips, trips_said)
        if links.keys() == {"from", "to", "toll"} and len(table.header) == 3:
            return Layout(table, "", unread="it holds only tolls. Put them in the table of roads.")
        if "id" not in map(role_of, said):
            return None
    places, places_said = _match(table, "places", dialects.PLACES, said)
    has = places.keys()
    if "id" in has and ({"x", "y"} <= has or not has & {"x", "y"}):
        by_id = "nodeid" in headings or "osmid" in headings or places_said
        if has & {"x", "zone"} or (by_id and has & {"zone_id", "point"}):
            is_gmns = {"nodeid", "xcoord"} <= headings
            return Layout(table, "places", places, places_said, GMNS if is_gmns else "")
    return None


def _are_roads(found: Mapping[str, object], said: Said, dialect: str) -> bool:
    has = {role.removesuffix("_ab") for role in found}
    if {"a", "b"} <= has or {"a0", "a1"} <= has:
        return True
    by_class = "road_class" in has and (dialect == OSMNX or "capacity" in map(role_of, said))
    has_time = "free_flow_time" in has or ("length" in has and ("speed" in has or by_class))
    return has_time and bool(by_class or has & {"capacity", "lane_capacity"})


def _side_table(table: Table) -> Layout | None:
    has = set(table.headings)
    if "longlength" in has or {"datasetname", "crs"} <= has:
        return Layout(table, "config", dialect=GMNS)
    if {"geometryid", "geometry"} <= has and "linkid" not in has:
        return Layout(table, "geometry", dialect=GMNS)
    if (
        table.headings[0] == "zoneid"
        and has & {"boundary", "xcoord", "superzone"}
        and not has & {"nodeid", "id", "node"}
    ):
        return Layout(table, "", unread="it holds GMNS's zones. The nodes' zone_id is used.")
    for needed, holds in _OTHER_GMNS.items():
        if set(needed.split()) <= has:
            return Layout(table, "", dialect=GMNS, unread=f"it holds GMNS's {holds}.")
    return None


def _roles(table: Table) -> dict[str, int]:
    """Every role that a column's name could stand for."""
    names = [LINKS[dialects.dialect_of(table.headings)], dialects.TRIPS, dialects.PLACES]
    headings = list(enumerate(table.headings))[::-1]
    spellings = [names[0].spare, *(x.usual for x in names[::-1])]
    return {x[name]: i for x in spellings for i, name in headings if name in x}


def explain(source: Source) -> InputError:
    """Why no table was found: the row most like a header, and what it lacks."""
    candidates = [*tables(source, SEPARATORS)] or [*tables(source, " ")]
    table = max(candidates, key=lambda table: len(_roles(table)), default=None)
    has = {"capacity" if x == "lane_capacity" else x for x in _roles(table)} if table else set()
    has |= {"free_flow_time"} if {"speed", "length"} <= has else set()
    if table is None or not has or (len(has) < 3 and has <= {"a", "b", "x", "y"}):
        for _ in islice(split(source, ","), 100):  # raises if a stray quote is the cause
            pass
        return _unnamed(source, candidates)
    layouts = [x.split(",") for x in _NEEDED]
    nearest = max(layouts, key=lambda layout: (len(has.intersection(layout)), -len(layout)))
    lacks = [name for name in nearest if name not in has]
    spare = [x for i, x in enumerate(table.header) if i not in _roles(table).values() and x]
    example = ",".join(map("=".join, zip(lacks, spare, strict=False)))
    advice = f"Say which it is, as in column {example}. " if example else ""
    if has & NUMBERS <= {"length", "toll"} and {"from", "to"} <= has:
        lacks = ["the roads' times or the trips"]
    problem = f"the header ({some(table.header, 12)}) has no column for {', '.join(lacks)}."
    return unknown(table, f"{problem} {advice}{LAYOUTS}")


def _unnamed(source: Source, candidates: list[Table]) -> InputError:
    problem = f"it is not TNTP, JSON or a table with a header that we know. {LAYOUTS}"
    for table in sorted(candidates, key=lambda table: table.separator == ","):
        below = table.preview[:1] or [table.header]
        if len(table.header) >= max(3, len(below[0])) and any(map(is_number, below[0][1:])):
            advice = "Say which column is which, as in column from=1,to=2,trips=3."
            return unknown(as_found(table), f"{problem} {advice}", at_line=False)
    return UnknownTableError("files", fault(source.name, problem).message)


def as_found(table: Table) -> Table:
    """With no header, if its first row has numbers."""
    return table.headless() if any(map(is_number, table.header)) else table


def unknown(table: Table, problem: str, at_line: bool = True) -> UnknownTableError:
    line = table.line if at_line and table.has_header else None
    error = UnknownTableError("files", fault(table.source.name, problem, line).message)
    error.table = {
        "file": table.source.name,
        "has_header": table.has_header,
        "header": [cell[:80] for cell in table.header[:100]],
        "rows": [[cell[:80] for cell in row[:100]] for row in table.preview[:5]],
        "matched": {role: index + 1 for role, index in _roles(table).items()},
        "layouts": [
            {"holds": holds, "needs": needs.split(","), "optional": re.findall(r"\w+", optional)}
            for holds, needs, optional in zip(_HOLDS, _NEEDED, _OPTIONAL, strict=True)
        ],
    }
    return error
