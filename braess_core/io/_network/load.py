"""Named bytes in, one network and a report out. Nothing here touches a disk."""

import io
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import TypeAlias

from braess_core._base.errors import InputError
from braess_core._base.numbers import counted
from braess_core.io._text.lines import decode, fault, printable
from braess_core.io._text.table import SEPARATORS
from braess_core.network import Network

from . import csv, geojson, graphml, json, omx, osm, tntp, workbook
from .join import NO_TRIPS, join
from .options import Options
from .part import LIMITS, Limits, Part
from .town import read_parts, with_trips

NamedBytes: TypeAlias = tuple[str, bytes]

_TNTP = {"roads": tntp.read_roads, "trips": tntp.read_trips, "nodes": tntp.read_nodes}
_IN_ARCHIVE = {".csv", ".tsv", ".tntp", ".json", ".geojson", ".txt", ".osm", ".pbf"}
_IN_ARCHIVE |= {".graphml", ".omx", ".xlsx", ".xlsm", ".xls", ".ods"}
_BAD_ARCHIVE = (
    *(zipfile.BadZipFile, zlib.error),
    *(OSError, EOFError, RuntimeError, ValueError, OverflowError),
)


@dataclass(frozen=True)
class Reading:
    """A network, and what became of its files.

    `read` has a sentence for each file. `notes` has one for each thing that was left out or
    assumed, or that stops the network from being solved. Both quote the files: show them as text.
    """

    network: Network
    read: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


def load(
    files: Iterable[NamedBytes],
    onto: Network | None = None,
    limits: Limits = LIMITS,
    options: Options | None = None,
) -> Reading:
    """Read files, in any order, each told apart by its content.

    Args:
        files: (name, bytes) for each. The name is used in messages only.
        onto: the present network. Trips replace its trips, and places move its places. Files
            with roads start a new network.
        limits: past one of these, the files are refused.
        options: what the user says about the files.

    Raises:
        InputError: with the file, the line and the cause.
    """
    skipped: list[str] = []
    options = options or Options()
    parts, options = read_parts(_unpacked(files, limits, skipped), limits, options, _read)
    parts = [each for part in parts for each in (*part.sheets, part)]
    geojson.read_lines(parts, adding=onto is not None)
    network, notes = join(parts, onto, options.overruling, options.guess_two_way)
    network, estimated = with_trips(network, options, limits)
    notes = [x for x in notes if x != NO_TRIPS or not network.estimate] + estimated
    notes = [*skipped, *(f"{part.file}: {note}" for part in parts for note in part.notes), *notes]
    read = (f"{part.file} ({part.format}): {held}." for part in parts if (held := _contents(part)))
    return Reading(network, tuple(map(printable, read)), tuple(map(printable, notes)))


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
    source, part = decode(name, data), Part(name, limits, options)
    start = source.text.lstrip()[:20].lower()
    if not start:
        raise fault(name, "it is empty.")
    if source.encoding == "cp1252":
        part.notes.append("It is not UTF-8, so it was read as Windows-1252. Check the accents.")
    if start.startswith(("<!doctype", "<html", "<?xml")):
        raise fault(name, "it is a web page or XML. If it came from a website, get the raw file.")
    if start.startswith(("{", "//")) or (start[0] == "[" and source.text.rstrip()[-1] == "]"):
        record = json.parse(source, limits)
        (geojson.read if geojson.is_collection(record) else json.read_record)(record, part)
    elif kind := tntp.kind(source):
        _TNTP[kind](source, part)
    elif not (csv.read(source, part, SEPARATORS) or csv.read(source, part, " ")):
        if not tntp.is_node_list(source):
            raise csv.explain(source)
        tntp.read_nodes(source, part)
    return part


def _unpacked(files: Iterable[NamedBytes], limits: Limits, skipped: list[str]) -> list[NamedBytes]:
    """The files, with each zip archive replaced by its members, within the limits."""
    found: list[NamedBytes] = []
    room = limits.bytes
    for file, content in files:
        packed = content.startswith(b"PK\x03\x04") and len(content) <= room
        for name, data in _members(file, content, room, skipped) if packed else [(file, content)]:
            room -= len(data)
            if room < 0:
                raise too_large(name, limits)
            if len(found) == limits.files:
                raise fault(name, f"there are more than {limits.files} files, which is the limit.")
            found.append((name, data))
    if not found:
        raise InputError("files", "There is no file to read. Give TNTP, CSV or JSON files.")
    return found


def too_large(name: str, limits: Limits) -> InputError:
    return fault(name, f"the files hold more than {limits.megabytes} MB, which is the limit.")


def _members(name: str, data: bytes, room: int, skipped: list[str]) -> Iterator[NamedBytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
                yield name, data  # a workbook or another document
                return
            others = 0
            for member in archive.infolist():
                path = PurePosixPath(member.filename)
                if member.filename.endswith("/") or path.name.startswith("."):
                    continue
                if path.suffix.lower() not in _IN_ARCHIVE or path.stem.lower() == "readme":
                    others += 1
                    if others <= 20:
                        skipped.append(f"{name}: {path} was not read.")
                    continue
                # Only for these two does a read bound the memory that unpacking takes.
                if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise zipfile.BadZipFile
                with archive.open(member) as file:
                    yield f"{name}/{path}", file.read(room + 1)
    except _BAD_ARCHIVE:
        problem = "this zip archive is damaged, locked or of a rare kind. Unpack it first."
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
