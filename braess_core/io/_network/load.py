"""Named bytes in, one network and a report out. Nothing here touches a disk."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from braess_core._base.collector import collector_paused
from braess_core._base.errors import InputError, some
from braess_core._base.numbers import counted
from braess_core.io._text.lines import Source, decode, fault, printable
from braess_core.io._text.table import SEPARATORS
from braess_core.network import Network

from . import csv, geojson, graphml, json, omx, osm, tntp, workbook
from .account import Account, about_zones, account_of, doubts_on_reading, unmarked_connectors
from .files import (
    NamedBytes,
    OtherKindError,
    kind_by_content,
    kind_by_name,
    other_kind,
    too_large,
    unpacked,
    xml_kind,
)
from .header import UnknownTableError, role_of
from .join import NO_TRIPS, NoRoadsError, join
from .options import Options
from .part import LIMITS, Limits, Part
from .settle import check_lengths, settle
from .town import read_parts, with_trips

__all__ = ["NamedBytes", "Reading", "load", "too_large"]

_TNTP = {"roads": tntp.read_roads, "trips": tntp.read_trips, "nodes": tntp.read_nodes}
_MOST_SKIPPED = 20  # that get a note each


@dataclass(frozen=True)
class Reading:
    """A network, and what became of its files.

    `read` has a sentence for each file. `notes` has one for each thing that was left out or
    assumed, or that stops the network from being solved. `account` says what each column became,
    and the units and zones. All three quote the files: show them as text.
    """

    network: Network
    read: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    account: Account = field(default_factory=Account)


@collector_paused()
def load(
    files: Iterable[NamedBytes],
    onto: Network | None = None,
    limits: Limits = LIMITS,
    options: Options | None = None,
) -> Reading:
    """Read files, in any order, each told apart by its content.

    Args:
        files: (name, bytes) for each. Among several, a README, a picture and the like are
            skipped by their names.
        onto: the present network. Trips replace its trips, and places move its places. Files
            with roads start a new network.
        limits: past one of these, the files are refused.
        options: what the user says about the files.

    Raises:
        InputError: with the file, the line and the cause.
    """
    options = options or Options()
    parts, options, skipped = _read_all(unpacked(files, limits), limits, options, onto is not None)
    _check_said(parts, options)
    settle(parts, onto, options)
    network, notes = join(parts, onto, options.overruling, options.guess_two_way)
    main = next((part for part in parts if part.roads is not None), None)
    if main:
        notes += check_lengths(network, main, options)
    if options.mark_connectors:
        unmarked = unmarked_connectors(network, main.stated_zones if main else None)
        network = network.with_changed(*np.flatnonzero(unmarked), connector=True)
    network, estimated = with_trips(network, options, limits)
    notes = [x for x in notes if x != NO_TRIPS or not network.estimate] + estimated
    notes += doubts_on_reading(network) + (about_zones(network, main) if main else [])
    notes = [*skipped, *(f"{part.file}: {note}" for part in parts for note in part.notes), *notes]
    read = (f"{part.file} ({part.format}): {held}." for part in parts if (held := _contents(part)))
    sentences = tuple(map(printable, read)), tuple(map(printable, notes))
    return Reading(network, *sentences, account_of(network, parts))


def _read_all(
    files: Sequence[NamedBytes], limits: Limits, options: Options, adding: bool
) -> tuple[list[Part], Options, list[str]]:
    """Files that hold no network are skipped, with a note, unless the network needs them."""
    others: list[OtherKindError] = []
    unknown: list[UnknownTableError] = []

    def read(name: str, data: bytes, limits: Limits, options: Options) -> Part:
        try:
            if len(files) > 1 and (kind := kind_by_name(name)):
                raise other_kind(name, kind)
            return _read(name, data, limits, options)
        except OtherKindError as error:
            others.append(error)
        except UnknownTableError as error:
            if error.table is None and len(files) > 1 and name.lower().endswith(".txt"):
                others.append(other_kind(name, "text with no table."))
            else:
                unknown.append(error)
        return Part(name, limits, options)

    parts, options = read_parts(files, limits, options, read)
    parts = [each for part in parts for each in (*part.sheets, part)]
    if any(part.format == "TNTP" and part.roads for part in parts):
        for part in (x for x in parts if x.lines):  # public cities come with a map of their roads
            part.lines = []
            part.notes.append("Its lines were skipped, since another file holds the roads.")
    geojson.read_lines(parts, adding)
    has_roads = any(part.roads is not None for part in parts)
    has_trips = any(part.trips is not None and part.roads is None for part in parts)
    lacks_zones = any(x.open.by_zone for x in parts) and not any(x.positions for x in parts)
    # A table that is not understood may be the trips, which those of a JSON file would hide, or
    # the nodes that say where the zones are.
    for error in sorted(unknown, key=lambda error: error.table is None):
        if not has_roads or not has_trips or lacks_zones:
            raise error
    if others and len(others) == len(files):
        raise min(others, key=lambda error: "do not read" not in error.kind)
    if not has_roads and not adding and (data := [x for x in others if "do not read" in x.kind]):
        raise NoRoadsError("files", f"There are no roads to read. {data[0].message}")
    notes = [f"{error.file} was not read: it is {error.kind}" for error in others[:_MOST_SKIPPED]]
    if rest := [error.file for error in others[_MOST_SKIPPED:]]:
        notes.append(f"Nor were {some(rest)}.")
    return parts, options, notes + [f"Not read: {error.message}" for error in unknown]


def _check_said(parts: Sequence[Part], options: Options) -> None:
    """An entry of `columns` that nothing used is a slip, and the table may have been misread."""
    used = {key for part in parts for key in part.said}
    has_points = any(part.format.endswith("GeoJSON") and part.positions for part in parts)
    for key, column in options.columns.items():
        if key not in used and column and not (has_points and role_of(key) in ("id", "zone")):
            problem = f"column {key}={column} fits none of the tables."
            advice = f"Check it, or name its file, as in od.csv:{role_of(key)}={column}."
            raise InputError("column", printable(f"{problem} {advice}"))


def _read(name: str, data: bytes, limits: Limits, options: Options) -> Part:
    if osm.is_extract(data):
        osm.read(data, part := Part(name, limits, options))
        return part
    if workbook.is_workbook(data):
        return workbook.read(data, Part(name, limits, options))
    if omx.is_omx(data):
        omx.read(data, part := Part(name, limits, options))
        return part
    if graphml.is_graphml(data):
        graphml.read(data, part := Part(name, limits, options))
        return part
    if kind := kind_by_content(data):
        raise other_kind(name, kind)
    source, part = _text(name, data, options), Part(name, limits, options)
    start = source.text.lstrip()[:20].lower()
    if not start:
        raise UnknownTableError("files", fault(name, "it is empty.").message)
    if source.encoding == "cp1252" and options.encoding is None:
        guess = "It is not UTF-8, so it was read as Windows-1252."
        part.notes.append(f"{guess} If the accents are wrong, give encoding cp1250 or another.")
    if start.startswith(("<!doctype", "<html", "<?xml", "<svg", "<kml")):
        raise other_kind(name, xml_kind(source.text))
    if start.startswith(("{", "//")) or (start[0] == "[" and source.text.rstrip()[-1] == "]"):
        record = json.parse(source, limits)
        (geojson.read if geojson.is_collection(record) else json.read_record)(record, part)
    elif holds := tntp.side_file(source):
        part.notes.append(f"It was not read: it holds {holds}.")
    elif which := tntp.kind(source):
        _TNTP[which](source, part)
    elif not (csv.read(source, part, SEPARATORS) or csv.read(source, part, " ")):
        if not tntp.is_node_list(source):
            raise csv.explain(source)
        tntp.read_nodes(source, part)
    return part


def _text(name: str, data: bytes, options: Options) -> Source:
    try:
        return decode(name, data, options.encoding or "cp1252")
    except InputError:
        if kind := kind_by_name(name):
            raise other_kind(name, kind) from None
        if b"\0\0\0" in data[:1000] or b"\0\1" in data[:1000]:
            raise other_kind(name, "not text, but data of a kind that we do not read.") from None
        tried = f"Unicode or {options.encoding or 'Windows-1252'}"
        problem = f"it is not text in {tried}. Give encoding cp1250, shift_jis or another."
        raise fault(name, problem) from None


def _contents(part: Part) -> str:
    found = []
    if part.roads is not None:
        found.append(counted(len(part.roads), "road"))
    if part.trips is not None:
        total, pairs = part.trips.amounts.sum(), len(part.trips)
        found.append(f"{counted(total, 'trip')} between {counted(pairs, 'pair')}")
    if part.positions:
        found.append(counted(len(part.positions), "place"))
    if features := part.settings.get("backdrop"):
        found.append(counted(len(features), "backdrop feature"))
    if turns := part.settings.get("banned_turns"):
        found.append(counted(len(turns), "banned turn"))
    if zones := sum(part.zones.values()):
        found.append(counted(zones, "zone"))
    return "; ".join(filter(None, (", ".join(found), part.remark)))
