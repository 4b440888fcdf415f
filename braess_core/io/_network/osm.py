"""OpenStreetMap extracts: XML, plain or packed by gzip or bzip2, and PBF.

This module tells them apart and bounds what they unpack to. `network/_town` makes the streets.
"""

import bz2
import gzip
import io
import os
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from functools import partial
from tempfile import TemporaryDirectory
from typing import IO, Any, Self, TypeAlias

from braess_core._base.errors import InputError
from braess_core.io._text.lines import fault
from braess_core.network._town.defaults import class_table
from braess_core.network._town.extract import Cut, Source, import_osmium
from braess_core.network._town.streets import read_streets

from .part import Part

_Unpacker: TypeAlias = Callable[[Any], io.BufferedIOBase]

_XML = re.compile(
    rb"(?s)\A[\x80-\xff]{0,3}\s*(<\?.*?\?>\s*|<!--.*?-->\s*){0,9}+<osm(Change)?[\s>/]"
)
_DELETED = re.compile(rb""" action=(['"])delete\1""")
_START = 4096  # bytes that tell what a file is
_HELD = 1 << 20  # a larger file is left on the disk. A block of bzip2 is no larger than this.
# The most that a region may grow. PBF unpacks to two or three times its size, and XML to about ten.
_PBF_GROWTH, _XML_GROWTH = 10, 30
_BLOCK = 32 << 20  # the most that the PBF format allows in one block
_DAMAGED = "it is cut short or damaged{}. Download or export it again."


class OnDisk(bytes):
    """The start of an extract. The rest stays on the disk, so that it may be a whole region."""

    path: str

    @classmethod
    def of(cls, path: str) -> Self | None:
        with open(path, "rb") as file:
            start = cls(file.read(_HELD))
            is_whole = not file.read(1)
        start.path = path
        if is_whole or not is_extract(start):
            return None
        # What JOSM saves is read whole, since `_xml` must see its deletions.
        with suppress(EOFError):
            if re.search(rb"generator=.JOSM", _start(start)):
                return None
        return start


def is_extract(data: bytes) -> bool:
    try:
        # Without its NULs, the start of UTF-16 reads as ASCII does.
        return _is_pbf(data) or bool(_XML.match(_start(data).replace(b"\0", b"")))
    except EOFError:  # packed, and cut short too early to tell: `read` says so
        return True
    except (OSError, zlib.error):
        return False


def _is_pbf(data: bytes) -> bool:
    return data[4:15] == b"\n\tOSMHeader"


def _unpacker(data: bytes) -> _Unpacker | None:
    if data.startswith(b"\x1f\x8b"):
        return gzip.open
    return bz2.open if data.startswith(b"BZh") else None


def _start(data: bytes) -> bytes:
    unpack = _unpacker(data)
    return unpack(io.BytesIO(data)).read(_START) if unpack else data[:_START]


def read(data: bytes, part: Part) -> None:
    osmium = import_osmium()
    town, limits = part.options.town, part.limits
    classes, cut = class_table(town.defaults, town.main_roads), Cut.of(town.box, town.outline)
    try:
        with ExitStack() as stack:
            on_disk = isinstance(data, OnDisk) and data.path
            file = stack.enter_context(open(on_disk, "rb")) if on_disk else io.BytesIO(data)
            if _is_pbf(data):
                source = _pbf(file, limits.bytes)
            elif not on_disk:
                source = _xml(data)
            elif unpack := _unpacker(data):
                folder = stack.enter_context(TemporaryDirectory())
                source = _xml_on_disk(_unpacked(on_disk, unpack, folder, limits.bytes))
            else:
                source = _xml_on_disk(on_disk)
            streets = read_streets(source, classes, cut, limits.roads)
    except InputError as error:
        raise fault(part.file, error.message) from None
    except (OSError, EOFError, zlib.error) as error:
        if isinstance(error, OSError) and error.errno:  # the system's, such as a full disk
            raise fault(part.file, f"it could not be unpacked: {error.strerror}.") from None
        raise fault(part.file, _DAMAGED.format("")) from None
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        raise fault(part.file, _DAMAGED.format(f" ({error})")) from None  # osmium's own words
    part.format, part.roads = "OpenStreetMap", streets.roads
    for place in streets.places:
        part.add_place(place, says_zone=False)
    part.settings |= streets.settings
    part.notes += streets.notes


def too_large(most: int) -> InputError:
    problem = f"it unpacks to more than {most >> 20:,} MB, which is the limit."
    return InputError("files", f"{problem} Export a smaller area, or use an .osm.pbf file.")


def _xml(text: bytes) -> Source:
    _check_end(text[-_START:])
    # The editor JOSM keeps what its user has deleted, with a mark that osmium does not read.
    if _DELETED.search(text):
        text = re.sub(rb""" visible=['"]true['"]""", b"", text)
        text = _DELETED.sub(rb" visible=\1false\1", text)
    return lambda: [(text, "osm")]


def _unpacked(path: str, unpack: _Unpacker, folder: str, limit: int) -> str:
    """osmium could unpack it, but with no limit, and it refuses some valid files of bzip2."""
    most = max(limit, _XML_GROWTH * os.path.getsize(path))
    with unpack(path) as packed, open(os.path.join(folder, "map.osm"), "wb") as plain:
        while chunk := packed.read(_HELD):
            if plain.tell() + len(chunk) > most:
                raise too_large(most)
            plain.write(chunk)
    return plain.name


def _xml_on_disk(path: str) -> Source:
    with open(path, "rb") as file:
        file.seek(max(os.path.getsize(path) - _START, 0))
        _check_end(file.read())
    # osmium would fetch a path that starts like a web address, which no absolute path does.
    return lambda: [(os.path.abspath(path), "osm")]


def _check_end(text: bytes) -> None:
    """An Overpass server that gives up still ends its answer as if it were whole."""
    if b"<remark> runtime error" in text:
        raise InputError("files", "the server gave up before it was whole. Export a smaller area.")


def _pbf(file: IO[bytes], limit: int) -> Source:
    """Each block goes to osmium by itself, since osmium copies all that it is given at once."""
    size = file.seek(0, io.SEEK_END)
    most, unpacked, ends = max(limit, _PBF_GROWTH * size), 0, [0]
    while ends[-1] < size:
        file.seek(ends[-1])
        length = int.from_bytes(file.read(4))
        packed = _number(file.read(min(length, 1 << 16)), field=3)
        unpacked += _number(file.read(16), field=2) or packed
        ends.append(ends[-1] + 4 + length + packed)
        if not 0 < packed <= _BLOCK or ends[-1] > size:
            raise EOFError
        if unpacked > most:
            raise too_large(most)
    return partial(_blocks, file, ends)


def _blocks(file: IO[bytes], ends: list[int]) -> Iterator[tuple[bytes, str]]:
    file.seek(0)
    header = file.read(ends[1])
    for start, end in zip(ends[1:], ends[2:] or ends[1:], strict=False):
        file.seek(start)
        yield header + file.read(end - start), "pbf"


def _number(message: bytes, field: int) -> int:
    """A whole-number field of a Protocol Buffers message that holds numbers and bytes, or 0."""
    stream = io.BytesIO(message)
    while key := _varint(stream):
        value = _varint(stream)
        if key == field << 3:
            return value
        if key & 7:  # the value is the length of some bytes
            stream.seek(min(value, len(message)), io.SEEK_CUR)
    return 0


def _varint(stream: IO[bytes]) -> int:
    value = 0
    for shift in range(0, 70, 7):
        byte = int.from_bytes(stream.read(1))
        value |= (byte & 0x7F) << shift
        if byte < 0x80:
            break
    return value
