"""TNTP, the format of Transportation Networks for Research, read as its files really are.

    <FIRST THRU NODE> 1
    <END OF METADATA>
    ~ init_node term_node capacity length free_flow_time b power speed toll link_type ;
    1 2 900 0.4 1.5 0.15 4 0 0 1 ;

    ~ braess-grid {"format_version":1,"name":"A village"}
    ~ braess-grid {"node":1,"id":"Homes"}

It has numbered nodes and BPR roads only. We write the rest in comments at the end, so that other
programs can use the files, and they read back here exactly.
"""

import math
import re
from array import array
from collections.abc import Iterator, Sequence
from itertools import chain, groupby, islice
from typing import TypeAlias

from braess_core._base.errors import InputError, refuse, some
from braess_core._base.numbers import counted
from braess_core.io._text import json_text
from braess_core.io._text.lines import Source, fault, read_each
from braess_core.io._text.table import heading
from braess_core.network import Network, Place, Road
from braess_core.network._model.checks import LARGEST, check_id, check_number
from braess_core.network._model.place import WEIGHTS
from braess_core.network._model.trips import Trips

from .columns import PLACE_NAMES, ROAD_NAMES
from .json import read_road, read_settings
from .part import Part
from .records import (
    Record,
    bpr_alpha,
    make_road,
    needs_ids,
    own_settings,
    place_record,
    road_record,
    version_of,
)

_Line: TypeAlias = tuple[int, str]

OURS = "~ braess-grid "
COLUMNS = (
    *("init_node", "term_node", "capacity", "length", "free_flow_time", "b", "power"),
    *("speed", "toll", "link_type"),
)
_NEARLY_NO_TIME = 1e-12  # BPR multiplies by the free-flow time, so it cannot be 0 on a road a·x
_TAG = re.compile(r"[ \t]*<([A-Za-z][A-Za-z _]*)>(.*)")
_NUMBER_TAGS = {
    *("NUMBER OF ZONES", "NUMBER OF NODES", "NUMBER OF LINKS", "FIRST THRU NODE"),
    *("TOLL FACTOR", "DISTANCE FACTOR", "TOTAL OD FLOW", "DEMAND MULTIPLIER"),
}
_WEIGHTS = {"TOLL FACTOR": "toll_weight", "DISTANCE FACTOR": "length_weight"}
_ORIGIN = re.compile(r"origin\s*([0-9]+)\b", re.IGNORECASE)
_NUMBERS = ("capacity", "length", "free_flow_time", "alpha", "beta", "toll")
_USUAL = ("from", "to", *_NUMBERS[:5], "speed", "toll", "link_type")
_NAMES = ROAD_NAMES | {"b": "alpha", "power": "beta", "speed": "speed", "speedlimit": "speed"}
_NAMES |= {"type": "link_type", "linktype": "link_type"}
_NODE_ROW = re.compile(r"[0-9]+(\s+[-+.0-9eE]+){2}")


class _File:
    """A TNTP file's tags, its header comment, our own comments, and its lines of data."""

    def __init__(self, source: Source, part: Part) -> None:
        self.source, self.part = source, part
        self.tags: dict[str, float] = {}
        self.ids: dict[str, str] = {}  # where we had to number the places to write them
        self.exact: dict[int, Road] = {}  # where a row could not say all of a road
        self.header = ""
        unread = []
        for number, line in enumerate(source.lines(), start=1):
            if tag := _TAG.match(line):
                name = " ".join(tag[1].upper().replace("_", " ").split())
                if name in _NUMBER_TAGS:
                    self._read_tag(name, tag[2], number)
                elif name not in ("END OF METADATA", "ORIGINAL HEADER"):
                    unread.append(f"<{name}>")
            elif line.lstrip().startswith("~"):
                if {"from", "to"} <= {_NAMES.get(heading(x)) for x in _headings(line)}:
                    self.header = line
            elif line.strip():
                break
        if unread:
            part.notes.append(f"These tags were not read: {some(unread)}.")
        part.settings |= {_WEIGHTS[x]: self.tags[x] for x in self.tags.keys() & _WEIGHTS.keys()}
        part.stated_zones = self.tags.get("NUMBER OF ZONES")
        if OURS in source.text:
            lines = enumerate(source.lines(), start=1)
            read_each(source.name, (x for x in lines if x[1].startswith(OURS)), self._read_ours)

    def _read_tag(self, name: str, text: str, line: int) -> None:
        try:
            value = _number(f"<{name}>", text.partition("~")[0].strip(" \t;"))
            if not 0 <= value <= 1e50:
                raise refuse(f"<{name}>", "a number from 0 to 1e50", value)
        except InputError as error:
            raise fault(self.source.name, error.message, line) from None
        self.tags[name] = value

    def _read_ours(self, _: int, line: str) -> None:
        try:
            record = json_text.loads(line.removeprefix(OURS))
        except ValueError:
            record = None
        match record:
            case {"format_version": version}:
                self.part.check_version(version)
                read_settings(record, self.part)
            case {"node": int(node), "id": place} if str(node).isdigit() and node < 1 << 60:
                self.ids[str(node)] = check_id("id", place)
                self.part.check("places", len(self.ids))
                if weights := {x: check_number(x, record[x]) for x in WEIGHTS if x in record}:
                    self.part.weights[self.ids[str(node)]] = weights
            case {"road": int(index), "is": dict(road)}:
                self.exact[index] = read_road(road, set())[0]
                self.part.check("roads", len(self.exact))
            case _:
                raise InputError("line", "this comment of Braess Grid's is damaged. Delete it.")

    def id(self, name: str, node: str) -> str:
        if not (node.isascii() and node.isdigit() and len(node) < 20):
            raise refuse(name, "a node's number", node)
        node = node.lstrip("0") or "0"
        return self.ids.get(node, node)


def kind(source: Source) -> str | None:
    """Which TNTP file this is, if it plainly is one: "roads", "trips" or "nodes"."""
    head = source.text[:20_000].upper()
    lines = [line for _, line in islice(_data(source), 4)]
    if head.startswith("# BRAESS GRID"):  # our CSV, whatever its places are called
        return None
    tagged = re.search(r"(?m)^[ \t]*<(NUMBER OF|END OF METADATA|FIRST THRU|TOTAL OD)", head)
    # A table may have a place called Origin 1, but not on its first line.
    if any(_ORIGIN.match(line) for line in (lines if tagged else lines[:1])):
        return "trips"
    if tagged and "<TOTAL OD FLOW>" in head and "<NUMBER OF LINKS>" not in head:
        return "trips"
    marked = tagged or OURS in source.text or re.match(r"\s*~", head)
    closed = lines and all(line.find(";") == len(line) - 1 for line in lines[1:] or lines)
    if not (marked or (closed and "," not in "".join(lines))):
        return None
    if lines and len(lines[-1].split()) < 7 and "<NUMBER OF LINKS>" not in head:
        return "nodes" if is_node_list(source) or OURS in source.text else None
    return "roads" if marked or lines[0][0].isdigit() else None


def side_file(source: Source) -> str:
    """What a file holds, if it is one of those beside a network that have a row for each road."""
    rows = [line.strip(" \t;") for _, line in islice(_data(source), 200)]
    if (
        not rows
        or OURS in source.text
        or _ORIGIN.match(rows[0])
        or "," in rows[0]
        or ";" in rows[0]
    ):
        return ""
    comments = re.findall(r"(?m)^[ \t]*~.*", source.text[:20_000])
    is_tntp = source.name.lower().endswith(".tntp")
    for line in comments + ([rows[0]] if is_tntp else []):
        headings = set(map(heading, _headings(line)))
        roles = {_NAMES.get(x) for x in headings}
        if {"from", "to"} <= roles and not roles & {"free_flow_time", "alpha"}:
            if headings & {"volume", "flow"} and "cost" in headings:
                return "flows, which are results"
            if "toll" in roles and len(rows[-1].split()) < 7:
                return "only tolls. Put them in the file of roads"
    named = re.search(r"(?i)(?<![a-z])(toll|flow)s?\.(tntp|txt)$", source.name)
    is_bare = all(len(row.split()) < 7 and row[:1].isdigit() for row in rows)
    if named and (
        is_bare or (is_tntp and named[1].lower() == "toll" and len(rows[-1].split()) < 7)
    ):
        return f"{named[1].lower()}s, going by its name"
    return ""


def is_node_list(source: Source) -> bool:
    """Whether the rows start "number x y", under any header that is not one of roads or trips."""
    lines = [line for _, line in islice(_data(source), 3)]
    if lines and not lines[0][0].isdigit():
        names = {ROAD_NAMES.get(heading(cell)) for cell in _headings(lines.pop(0))}
        if names & {"from", "to"}:
            return False
    return bool(lines) and all(_NODE_ROW.match(line) for line in lines)


def read_roads(source: Source, part: Part) -> None:
    part.check_lines("roads", source.text)
    file = _File(source, part)
    names = _road_columns(file)
    at = {name: names.index(name) for name in ("from", "to", *_NUMBERS) if name in names}
    needed = 1 + max(index for name, index in at.items() if name != "toll")
    first_through = file.tags.get("FIRST THRU NODE", 0)
    part.format, part.roads = "TNTP", []
    roads, exact, known, widths = part.roads, file.exact, dict[str, str](), set()
    edited = []

    def place(name: str, node: str) -> str:
        if node not in known:
            known[node] = found = file.id(name, node)
            part.positions[found], part.zones[found] = None, int(node) < first_through
        return known[node]

    def add_closed() -> None:
        while (road := exact.get(len(roads) + 1)) and road.closed:
            part.add_road(road)

    def read(number: int, line: str) -> None:
        cells = _cells(line)
        if len(cells) < needed:
            problem = f"it has {counted(len(cells), 'value')}, but a road needs {needed}: "
            raise InputError("row", f"{problem}{', '.join(COLUMNS[:7])}.")
        widths.add(len(cells))
        start, end = place("init_node", cells[at["from"]]), place("term_node", cells[at["to"]])
        values = {x: _number(x, cells[at[x]]) for x in _NUMBERS if at.get(x, 99_999) < len(cells)}
        add_closed()
        if road := exact.get(len(roads) + 1):
            if (road.start, road.end, road_numbers(road)) == (start, end, values):
                part.add_road(road)
                return
            edited.append(str(number))
            if road.id and (road.start, road.end) == (start, end):  # bans refer to it
                part.add_road(make_road(start, end, values | {"id": road.id}))
                return
        part.add_road(make_road(start, end, values))

    read_each(source.name, _data(source), read)
    add_closed()
    for node in file.ids:
        place("node", node)
    if edited:
        part.notes.append(
            f"Lines {some(edited)} no longer match Braess Grid's comments, and were read as they "
            "stand, without their names."
        )
    if lost := [index for index, road in exact.items() if road.closed and index > len(roads)]:
        part.notes.append(f"Rows were deleted, so {counted(len(lost), 'closed road')} went too.")
    _report_roads(file, names[: max(widths, default=0)], max(widths, default=0))


def _road_columns(file: _File) -> Sequence[str]:
    """By the header comment if it names all that a road needs, and else in the usual order."""
    names = [_NAMES.get(heading(cell), cell) for cell in _headings(file.header)]
    needed = {"from", "to", *_NUMBERS} - {"length", "toll"}
    if not needed <= set(names):
        return _USUAL
    # The comment may start with words that name no column.
    width = next((len(line.partition(";")[0].split()) for _, line in _data(file.source)), 0)
    start = min(map(names.index, needed))
    fits_without = len(names) - start == width or max(map(names.index, needed)) >= width
    return names[start:] if fits_without and len(names) > width else names


def _report_roads(file: _File, names: Sequence[str], width: int) -> None:
    part, tags = file.part, file.tags
    if tags.get("DEMAND MULTIPLIER", 1) != 1:
        part.notes.append("<DEMAND MULTIPLIER> was not used: it belongs in the file of trips.")
    roads = [road for road in part.roads or () if not road.closed]
    part.tolls_lack_weight = "TOLL FACTOR" not in tags and any(road.toll for road in roads)
    if idle := [name for name in names if name in ("speed", "link_type")]:
        part.remark = f"{' and '.join(idle)} not used"
    unread = [name for name in names if name not in _USUAL]
    if unread := unread + [f"column {i + 1}" for i in range(len(names), width)]:
        part.notes.append(f"These columns were not read: {some(unread, 20)}.")
    if (stated := tags.get("NUMBER OF LINKS", len(roads))) != len(roads):
        part.notes.append(
            f"<NUMBER OF LINKS> says {stated:,.0f}, but the file has {len(roads):,}. Is it whole?"
        )
    if (stated := tags.get("NUMBER OF NODES", math.inf)) < len(part.zones):
        part.notes.append(f"<NUMBER OF NODES> says {stated:,.0f}, but it has {len(part.zones):,}.")
    if "FIRST THRU NODE" not in tags:
        part.notes.append("There is no <FIRST THRU NODE>, so trips may pass through every node.")


def read_trips(source: Source, part: Part) -> None:
    if source.text.count(":") > part.limits.pairs:
        part.check("pairs", sum(line.count(":") for _, line in _data(source)))
    file, rows = _File(source, part), part.trip_rows
    origin: int | None = None

    class Nodes(dict[str, int]):
        def __missing__(self, node: str) -> int:
            self[node] = rows.index[file.id("an origin or destination", node)]
            return self[node]

    nodes = Nodes()

    def read(number: int, line: str) -> None:
        nonlocal origin
        if line[0] in "Oo" and (match := _ORIGIN.match(line)):
            origin, line = nodes[match[1]], line[match.end() :]
        words = line.replace(":", " : ").replace(";", " ").split()
        size, extra = divmod(len(words), 3)
        if extra or words[1::3].count(":") != size:
            raise refuse("this line", "like 'Origin 1' or '2 : 100.0; 3 : 50.0;'", line)
        if origin is None:
            raise InputError("origin", "these trips come before any line such as 'Origin 1'.")
        try:
            amounts = list(map(float, words[2::3]))
        except ValueError:
            amounts = [_number("trips", word) for word in words[2::3]]
        rows.destinations.extend([nodes[word] for word in words[::3]])
        rows.amounts.extend(amounts)
        rows.origins.extend([origin] * size)
        rows.lines.extend([number] * size)
        part.check_trips()

    part.format = "TNTP"
    read_each(source.name, _data(source), read)
    part.end_trips(keep_zeros=False)
    total = Trips.of(part.trips).amounts.sum()
    if (factor := file.tags.get("DEMAND MULTIPLIER", 1)) != 1:
        rows.amounts = array("d", (factor * amount for amount in rows.amounts))
        part.end_trips(keep_zeros=False)
        part.remark = f"each multiplied by {factor:g}, as <DEMAND MULTIPLIER> says"
    if not math.isclose(stated := file.tags.get("TOTAL OD FLOW", total), total, rel_tol=1e-4):
        part.notes.append(
            f"<TOTAL OD FLOW> says {stated:,.10g}, but the trips add up to {total:,.10g}. "
            "Is the file whole?"
        )


def read_nodes(source: Source, part: Part) -> None:
    part.check_lines("places", source.text)
    if source.text.count("\n") > part.limits.places:
        part.check("places", sum(1 for _ in _data(source)) - 1)  # less a header
    file, lines = _File(source, part), _data(source)
    part.format = "TNTP"
    names = ["id", "x", "y"]
    first = list(islice(lines, 1))
    if first and not first[0][1][0].isdigit():
        given = [PLACE_NAMES.get(heading(x), x) for x in _headings(first.pop()[1])]
        names = given if set(names) <= set(given) else names + given[3:]
    elif first:
        part.remark = "no header, so read as node, x, y"
    at = [names.index(name) for name in ("id", "x", "y")]
    widths = {0}

    def read(_: int, line: str) -> None:
        cells = _cells(line)
        if len(cells) <= max(at):
            raise InputError("row", "a node needs its number, x and y.")
        widths.add(len(cells))
        node, x, y = (cells[i] for i in at)
        place = Place(file.id("node", node), _number("x", x), _number("y", y))
        part.add_place(place, says_zone=False)

    read_each(source.name, chain(first, lines), read)
    names += [f"column {i + 1}" for i in range(len(names), max(widths))]
    if unread := [name for i, name in enumerate(names) if i not in at]:
        part.notes.append(f"These columns were not read: {some(unread, 20)}.")


def _data(source: Source) -> Iterator[_Line]:
    """The lines that are not tags, comments or blank."""
    for number, line in enumerate(source.lines(), start=1):
        line = line.partition("~")[0].strip()
        if line and line != ";" and not (line[0] == "<" and _TAG.match(line)):
            yield number, line


def _cells(line: str) -> list[str]:
    """Between tabs a value may be empty, which must not shift the ones after it."""
    line, _, rest = line.partition(";")
    if rest.strip("; \t"):
        raise refuse("the semicolon", "the end of its line", f";{rest}")
    cells = line.split()
    if line.count("\t") >= len(cells) and len(cells) < len(COLUMNS):
        tabbed = [cell.strip() for cell in line.strip().split("\t")]
        if len(tabbed) == len(COLUMNS):
            return tabbed
    return cells


def _headings(line: str) -> list[str]:
    line = re.sub(r"\([^()]*\)", "", line).strip("~; \t\n")
    cells = re.split(r"\t|\s\s", line) if "\t" in line else line.split()
    return [cell.strip() for cell in cells if cell.strip()]


def _number(name: str, cell: str) -> float:
    try:
        value = float(cell)
    except ValueError:
        value = math.nan
    if math.isfinite(value):
        return value
    name = {"alpha": "b", "beta": "power"}.get(name, name)
    if not cell:
        raise InputError(name, f"{name} is missing.")
    allowed = "a finite number, with a decimal point" if "," in cell else "a finite number"
    raise refuse(name, allowed, cell)


def road_numbers(road: Road) -> dict[str, float]:
    """The values in a road's row."""
    time, alpha = road.b, bpr_alpha(road)
    if alpha is None:
        time = max(time or _NEARLY_NO_TIME, road.a / LARGEST)
        alpha = road.a / time
    return {
        "capacity": road.capacity or 1.0,
        "length": road.length,
        "free_flow_time": time,
        "alpha": alpha,
        "beta": road.power,
        "toll": road.toll,
    }


def tntp_files(network: Network) -> dict[str, str]:
    """The text of each file, by the end of its name. With no positions there are no nodes."""
    nodes = _numbers(network)
    ends = {end for pair in network.trips for end in pair}
    zones = [nodes[place.id] for place in network.places if place.zone]
    last_zone = max([*zones, *(nodes[end] for end in ends)], default=0)
    linked = {end for road in network.roads if not road.closed for end in (road.start, road.end)}
    renamed = [{"node": n, "id": place} for place, n in nodes.items() if place != str(n)]
    places = [
        {"node": nodes[p.id], "id": p.id} | weights
        for p in network.places
        if (weights := {x: value for x, value in place_record(p).items() if x in WEIGHTS})
        or p.id != str(nodes[p.id])
        or p.id not in linked
    ]
    version, settings = version_of(network), own_settings(network)
    settings |= {key: text for key in ("name", "description") if (text := getattr(network, key))}
    estimate = {"estimate": settings.pop("estimate")} if network.estimate else {}
    files = {
        "net.tntp": _roads(network, nodes, last_zone, max(zones, default=0) + 1)
        + _comments(version, settings, places + _exact_roads(network)),
        "trips.tntp": _trips(network, nodes, last_zone) + _comments(version, estimate, renamed),
    }
    if rows := [_row(nodes[p.id], p.x, p.y) for p in network.places if p.x is not None]:
        files["node.tntp"] = "".join(["Node\tX\tY\t;\n", *rows, _comments(version, {}, renamed)])
    return files


def _numbers(network: Network) -> dict[str, int]:
    """The places' own numbers if TNTP allows them. Else zones first, then the other trip ends."""
    places = network.places
    if all(p.id.isascii() and p.id.isdigit() and p.id[0] != "0" and len(p.id) < 9 for p in places):
        zones = [p.zone for p in sorted(places, key=lambda p: int(p.id))]
        compact = all(int(p.id) <= 2 * len(places) + 100 for p in places)
        if compact and zones == sorted(zones, reverse=True):
            return {p.id: int(p.id) for p in places}
    ends = {end for pair in network.trips for end in pair}
    order = sorted(places, key=lambda p: (not p.zone, p.id not in ends))
    return {place.id: number for number, place in enumerate(order, start=1)}


def _exact_roads(network: Network) -> list[Record]:
    """The roads that a row cannot say in full."""
    with_ids = needs_ids(network)
    return [
        {"road": number, "is": road_record(road, with_ids)}
        for number, road in enumerate(network.roads, start=1)
        if with_ids or road.closed or road.name or road.capacity is None or bpr_alpha(road) is None
    ]


def _roads(network: Network, nodes: dict[str, int], zones: int, through: int) -> str:
    rows = []
    for road in network.roads:
        if not road.closed:
            *first, toll = road_numbers(road).values()
            rows.append("\t" + _row(nodes[road.start], nodes[road.end], *first, 0, toll, 1))
    tags = {
        "NUMBER OF ZONES": zones,
        "NUMBER OF NODES": max(nodes.values(), default=0),
        "FIRST THRU NODE": through,
        "NUMBER OF LINKS": len(rows),
        "TOLL FACTOR": network.toll_weight,
        "DISTANCE FACTOR": network.length_weight,
    }
    header = "\t".join(["~", *COLUMNS, ";\n"])
    return "".join([_tags(tags), header, *rows])


def _trips(network: Network, nodes: dict[str, int], zones: int) -> str:
    numbers = [nodes[place.id] for place in network.places]
    pairs = zip(network.pair_ends.tolist(), network.demand.tolist(), strict=True)
    trips = sorted((numbers[i], numbers[j], amount) for (i, j), amount in pairs if amount)
    lines = [_tags({"NUMBER OF ZONES": zones, "TOTAL OD FLOW": min(network.total_trips, 1e50)})]
    for origin, group in groupby(trips, key=lambda trip: trip[0]):
        cells = [f"{destination} : {amount!r};" for _, destination, amount in group]
        lines.append(f"Origin {origin}\n")
        lines += ["    " + "  ".join(cells[i : i + 5]) + "\n" for i in range(0, len(cells), 5)]
        lines.append("\n")
    return "".join(lines)


def _tags(tags: dict[str, float]) -> str:
    return "".join(f"<{tag}> {value!r}\n" for tag, value in tags.items()) + "<END OF METADATA>\n\n"


def _row(*values: float | None) -> str:
    return "".join(f"{value!r}".removesuffix(".0") + "\t" for value in values) + ";\n"


def _comments(version: int, settings: Record, records: list[Record]) -> str:
    if not records and not settings:
        return ""
    records = [{"format_version": version} | settings, *records]
    return "\n" + "".join(f"{OURS}{json_text.dumps(record).decode()}\n" for record in records)
