"""The files to read: unpacked within the limits, less those of kinds that hold no network."""

import bz2
import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from pathlib import PurePosixPath
from typing import TypeAlias

from braess_core._base.errors import InputError
from braess_core.io._text.lines import fault

from . import osm, workbook
from .part import Limits

NamedBytes: TypeAlias = tuple[str, bytes]

_EXPORT = "Export its tables as CSV or GeoJSON."
_UNPACK = "Unpack it first."
_DOCUMENT = "a document", ""
# What each kind is and what to do about it, with the endings of its names and its first bytes.
_KINDS: list[tuple[tuple[str, str], str, bytes]] = [
    (("a PDF document", ""), "pdf", rb"%PDF"),
    (("a picture", ""), "png jpg jpeg gif svg tif tiff eps", rb"\x89PNG|\xff\xd8\xff|GIF8[79]a"),
    (_DOCUMENT, "md rst doc docx odt rtf ppt pptx odp tex bib htm html", rb"\{\\rtf"),
    (("a program or its settings", ""), "py ipynb r m jl sh bat exe yml yaml toml ini log", b""),
    (("part of a shapefile", _EXPORT), "shp shx dbf prj cpg sbn sbx qix", rb"\0\0\x27\x0a\0\0"),
    (("an SQLite database or a GeoPackage", _EXPORT), "sqlite gpkg", rb"SQLite format 3\0"),
    (("a GIS project or layer", _EXPORT), "qgz qgs qml mxd kml kmz gpx fgb", b""),
    (("a Parquet or Arrow table", _EXPORT), "parquet feather arrow", rb"PAR1\x15|ARROW1\0"),
    (
        ("data of Python, R or MATLAB", _EXPORT),
        "pkl pickle npy npz rds rdata",
        rb"\x93NUMPY|MATLAB [57]",
    ),
    (("a matrix of AequilibraE", "Export it as OMX."), "aem", b""),
    (("a model of PTV Visum", _EXPORT), "ver", rb"(\xef\xbb\xbf)?\$VISION"),
    (
        ("a 7z, RAR, xz or Zstandard archive", _UNPACK),
        "7z rar xz zst",
        rb"7z\xbc\xaf|Rar!\x1a|\xfd7zXZ|\x28\xb5\x2f\xfd",
    ),
    (("a tar archive", _UNPACK), "tar tgz", rb"(?s).{257}ustar(\0| {2}\0)"),
]
_PROSE = re.compile(
    r"(?i)read[-_ ]?me|licen[cs]e|copying|citation|changelog|thumbs\.db|desktop\.ini"
)
_XML_ROOTS = {
    "net": "a network of SUMO",
    "network": "a network of MATSim",
    "kml": "a KML map",
    "gpx": "a GPS track",
    "svg": "a picture",
    "html": "a web page. If it came from a website, get the raw file",
}
_BAD_ARCHIVE = (
    *(zipfile.BadZipFile, zlib.error),
    *(OSError, EOFError, RuntimeError, ValueError, OverflowError),
)
_MOST_MEMBERS = 10_000


class OtherKindError(InputError):
    """The file holds no network. Alone it is refused, and among others it is skipped."""

    file = kind = ""


class Unread(bytes):
    """Stands for a file that was not opened, and says what it is."""

    kind = ""


def unread(kind: str) -> Unread:
    marker = Unread()
    marker.kind = kind
    return marker


def other_kind(file: str, kind: str) -> OtherKindError:
    error = OtherKindError("files", fault(file, f"it is {kind}").message)
    error.file, error.kind = file, kind
    return error


def _described(what: str, advice: str) -> str:
    return f"{what}, which we do not read. {advice}" if advice else f"{what}, not a network."


def kind_by_name(name: str) -> str:
    """What a file is, if its name shows that it need not be opened."""
    path = PurePosixPath(name.replace("\\", "/"))
    if _PROSE.match(path.name):
        return _described(*_DOCUMENT)
    ending = path.suffix.lower().removeprefix(".")
    return next((_described(*kind) for kind, endings, _ in _KINDS if ending in endings.split()), "")


def kind_by_content(data: bytes) -> str:
    if isinstance(data, Unread):
        return data.kind
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return "a document, a damaged spreadsheet workbook, or an archive within an archive."
    return next(
        (_described(*kind) for kind, _, start in _KINDS if start and re.match(start, data)), ""
    )


def xml_kind(text: str) -> str:
    root = re.search(r"<([A-Za-z]+)[\s>]|<!(?i:doctype (html))", text[:5000])
    kind = _XML_ROOTS.get((root[1] or root[2]).lower()) if root else None
    if kind and kind.startswith("a network"):
        return _described(kind, _EXPORT)
    return f"{kind or 'XML of a kind that we do not read'}."


def too_large(name: str, limits: Limits) -> InputError:
    return fault(name, f"the files hold more than {limits.megabytes} MB, which is the limit.")


def unpacked(files: Iterable[NamedBytes], limits: Limits) -> list[NamedBytes]:
    """The files, with each archive replaced by its members, within the limits."""
    found: list[NamedBytes] = []
    room, count = limits.bytes, 0
    for file, content in files:
        is_zip = content.startswith(b"PK\x03\x04") and not workbook.is_workbook(content)
        is_zip = is_zip and len(content) <= room
        for name, packed in _members(file, content, room, limits) if is_zip else [(file, content)]:
            data = _inflated(name, packed, room, limits)
            room -= len(data)
            count += not isinstance(data, Unread)
            if room < 0:
                raise too_large(name, limits)
            if count > limits.files:
                raise fault(name, f"there are more than {limits.files} files, which is the limit.")
            found.append((name, data))
    if not found:
        raise InputError("files", "There is no file to read. Give TNTP, CSV or JSON files.")
    return found


def _inflated(name: str, data: bytes, room: int, limits: Limits) -> bytes:
    """A large extract of OpenStreetMap stays packed, since its reader takes it as a stream."""
    is_gzip = data.startswith(b"\x1f\x8b")
    if not (is_gzip or re.match(rb"BZh[1-9]1AY&SY", data)) or isinstance(data, osm.OnDisk):
        return data
    try:
        whole = (gzip.open if is_gzip else bz2.open)(io.BytesIO(data)).read(max(room, 0) + 1)
    except _BAD_ARCHIVE:
        raise fault(name, "this compressed file is cut short or damaged.") from None
    if len(whole) > room and osm.is_extract(whole):
        raise fault(name, osm.too_large(limits.bytes).message)
    return whole


def _members(name: str, data: bytes, room: int, limits: Limits) -> list[NamedBytes]:
    if data.count(b"PK\x01\x02") > _MOST_MEMBERS:
        raise fault(name, f"it has more than {_MOST_MEMBERS:,} members, which is the limit.")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
                return [(name, data)]
            return list(_read_members(name, archive, room, limits))
    except InputError:
        raise
    except _BAD_ARCHIVE:
        problem = "this zip archive is damaged, locked or of a rare kind. Unpack it first."
        raise fault(name, problem) from None


def _read_members(
    name: str, archive: zipfile.ZipFile, room: int, limits: Limits
) -> Iterator[NamedBytes]:
    kinds = {
        member: kind_by_name(member.filename)
        for member in archive.infolist()
        if not member.filename.endswith("/") and PurePosixPath(member.filename).name[:1] != "."
    }
    if sum(member.file_size for member, kind in kinds.items() if not kind) > room:
        raise too_large(name, limits)
    for member, kind in kinds.items():
        if kind:
            yield f"{name}/{member.filename}", unread(kind)
            continue
        # Only for these two does a read bound the memory that unpacking takes.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise zipfile.BadZipFile
        with archive.open(member) as file:
            yield f"{name}/{member.filename}", file.read(member.file_size + 1)
