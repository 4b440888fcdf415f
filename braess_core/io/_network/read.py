"""Reading a network from files on a disk."""

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import IO, Any, TypeAlias, cast

from braess_core._base.errors import refuse
from braess_core.io._text.lines import fault
from braess_core.network import Network, RoadClass

from .load import NamedBytes, load, too_large
from .options import Options
from .osm import OnDisk
from .part import LIMITS, Limits
from .town_files import outline_in
from .town_options import TownOptions

File: TypeAlias = str | os.PathLike[str] | IO[Any]


class ReadWarning(UserWarning):
    """A network was read, but something in its source was left out or had to be assumed."""


def read_network(
    *files: File,
    toll_weight: float | None = None,
    length_weight: float | None = None,
    crs: str | None = None,
    guess_two_way: bool = True,
    columns: Mapping[str, str | int] | None = None,
    time_unit: str | None = None,
    length_unit: str | None = None,
    speed_unit: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    matrix: str | None = None,
    lookup: str | None = None,
    box: Sequence[float] | None = None,
    outline: File | Mapping[str, Any] | None = None,
    main_roads: bool = False,
    defaults: Mapping[str, RoadClass] | None = None,
) -> Network:
    """Read a network from TNTP, CSV or JSON files. docs/network-files.md has the formats.

    Args:
        files: paths or open files, in any order: roads, trips and, if wanted, places. Each is
            told apart by its content, and a zip archive stands for the files in it.
        toll_weight, length_weight: what a unit of toll and of length is worth in time. If given,
            they overrule the files.
        crs: the coordinate system of the positions, as for `Network`. It overrules the files.
        guess_two_way: whether roads that the files do not pair are paired by their ends, as
            `Network` describes. The network's `guesses` says how many were.
        columns: which column of a table holds what, by its name or its number from 1, such as
            `{"trips": "Ton"}`.
        time_unit, length_unit, speed_unit: the units of the files' numbers, such as "minutes",
            "ft" and "mph". They overrule the files.
        decimal: the decimal mark in tables, "." or ",".
        encoding: that of files which are not Unicode, such as "cp1250".
        sheet: the sheets of a workbook to read, such as "Roads,Trips".
        matrix, lookup: which of an OMX file's hold the trips, and the places' ids.
        box, outline: the part of an OpenStreetMap extract to keep: (west, south, east, north) in
            degrees, or GeoJSON polygons, as a file or as an object. See docs/towns.md.
        main_roads: whether to keep only its main roads, which are tertiary and above.
        defaults: rows that replace those of `STREET_DEFAULTS`, or add classes to keep.

    Returns:
        The network. Whatever was left out or assumed is named in a `ReadWarning`.

    Raises:
        InputError: with the file, the line and the cause.

    Examples:
        >>> from io import StringIO
        >>> roads = StringIO("from,to,a,b\\ns,t,1,0\\ns,t,0,1")
        >>> read_network(StringIO("from,to,trips\\ns,t,1"), roads)
        <Network: 2 places, 2 roads, 1 trip between 1 pair>
    """
    if isinstance(outline, str | os.PathLike) or hasattr(outline, "read"):
        outline = outline_in(*next(contents([cast(File, outline)])))
    options = Options(
        toll_weight=toll_weight,
        length_weight=length_weight,
        crs=crs,
        guess_two_way=guess_two_way,
        columns={} if columns is None else columns,
        time_unit=time_unit,
        length_unit=length_unit,
        speed_unit=speed_unit,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
        matrix=matrix,
        lookup=lookup,
        town=TownOptions(box, outline, main_roads, defaults),
    )
    reading = load(contents(files), None, LIMITS, options)
    for note in reading.notes:
        warnings.warn(note, ReadWarning, stacklevel=2)
    return reading.network


def contents(files: Iterable[File], limits: Limits = LIMITS) -> Iterator[NamedBytes]:
    """Each file's name and bytes. No more is read than the limit allows, even from a pipe."""
    for number, file in enumerate(files, start=1):
        if isinstance(file, str | os.PathLike):
            yield os.fspath(file), _from_disk(os.fspath(file), limits)
        elif hasattr(file, "read"):
            name = getattr(file, "name", None)
            name = name if isinstance(name, str) else f"file {number}"
            try:
                data = file.read(limits.bytes + 1)
            except UnicodeDecodeError:
                raise fault(
                    name, 'it was opened in the wrong encoding. Open it with "rb".'
                ) from None
            yield name, data.encode(errors="replace") if isinstance(data, str) else data
        else:
            raise refuse("files", "paths or open files, each as an argument of its own", file)


def _from_disk(path: str, limits: Limits) -> bytes:
    if os.path.isdir(path):
        raise fault(path, "it is a folder. Give the files in it.")
    try:
        if os.path.isfile(path) and (region := OnDisk.of(path)):
            return region
        if os.path.getsize(path) > limits.bytes:
            raise too_large(path, limits)
        with open(path, "rb") as file:
            return file.read(limits.bytes + 1)
    except OSError as error:
        raise fault(path, f"it cannot be read: {error.strerror}.") from error
