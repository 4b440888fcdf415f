"""Reading a network from files on a disk."""

import os
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import IO, Any, TypeAlias, cast

from braess_core._base.errors import InputError, refuse
from braess_core.io._text.lines import fault
from braess_core.network import Network, RoadClass

from .files import NamedBytes, kind_by_name, too_large, unread
from .load import load
from .options import Options
from .osm import OnDisk
from .part import LIMITS, Limits
from .town_files import outline_in
from .town_options import TownOptions

File: TypeAlias = str | os.PathLike[str] | IO[Any]

_INNER_FOLDER = "a folder within the folder. To read it, name it alone."


class ReadWarning(UserWarning):
    """A network was read, but something in its source was left out or had to be assumed."""


def read_network(
    *files: File,
    toll_weight: float | None = None,
    length_weight: float | None = None,
    crs: str | None = None,
    guess_two_way: bool = True,
    mark_connectors: bool = False,
    columns: Mapping[str, str | int | None] | None = None,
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
            told apart by its content, and a folder or an archive stands for the files in it.
        toll_weight, length_weight: what a unit of toll and of length is worth in time. If given,
            they overrule the files.
        crs: the coordinate system of the positions, as for `Network`. It overrules the files.
        guess_two_way: whether roads that the files do not pair are paired by their ends, as
            `Network` describes. The network's `guesses` says how many were.
        mark_connectors: whether to mark as connectors the roads of each place that trips use,
            if none of them takes any time. Routes stay the same.
        columns: which column of a table holds what, by its name or its number from 1, such as
            `{"trips": "Ton"}`. A key such as "od.csv:trips" is for one file, and None reads no
            column in that role.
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
        mark_connectors=mark_connectors,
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
    try:
        reading = load(contents(files), None, LIMITS, options)
    except InputError as error:
        error.message = _in_python(error.message)
        error.args = error.field, error.message
        raise
    for note in reading.notes:
        warnings.warn(_in_python(note), ReadWarning, stacklevel=2)
    return reading.network


def _in_python(message: str) -> str:
    """A reader's advice, such as column trips=Ton, as the argument that Python takes."""

    def argument(advice: re.Match[str]) -> str:
        pairs = re.findall(r"([^,=]+)=([^,]*)", advice[1])
        columns = {x: int(y) if re.fullmatch("[0-9]{1,3}", y) else y or None for x, y in pairs}
        return f"columns={columns}"

    return re.sub(r"\bcolumn ([^ =]+=.*?)(?=\.(?: |$)| for a | fits )", argument, message)


def contents(files: Iterable[File], limits: Limits = LIMITS) -> Iterator[NamedBytes]:
    """Each file's name and bytes. No more is read than the limit allows, even from a pipe."""
    files = list(files)
    paths = [os.fspath(file) for file in files if isinstance(file, str | os.PathLike)]
    room = limits.bytes
    for number, file in enumerate(files, start=1):
        if isinstance(file, str | os.PathLike):
            for path, content in _from_path(os.fspath(file), paths, limits):
                if (room := room - len(content)) < 0:
                    raise too_large(path, limits)
                yield path, content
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


def _from_path(path: str, given: Sequence[str], limits: Limits) -> Iterator[NamedBytes]:
    if not os.path.isdir(path):
        kind = kind_by_name(path) if len(given) > 1 and os.path.isfile(path) else ""
        yield path, unread(kind) if kind else _from_disk(path, limits)
    elif _came_by_wildcard(path, given):
        yield path, unread(_INNER_FOLDER)
    elif not (members := _listed(path)):
        raise fault(path, "this folder has no files.")
    else:
        for member in members:
            kind = kind_by_name(member) or _not_a_member(member, path)
            yield member, unread(kind) if kind else _from_disk(member, limits)


def _listed(folder: str) -> list[str]:
    """Less hidden files, and those with which Office locks an open workbook."""
    try:
        names = sorted(os.listdir(folder))
    except OSError as error:
        raise fault(folder, f"it cannot be read: {error.strerror}.") from error
    return [os.path.join(folder, name) for name in names if not name.startswith((".", "~$"))]


def _came_by_wildcard(folder: str, given: Sequence[str]) -> bool:
    """Whether it came with all that lies beside it. It may then hold the same network again."""
    if sum(map(os.path.isfile, given)) < 2:
        return False
    beside = _listed(os.path.dirname(os.path.abspath(folder)))
    return set(beside) <= set(map(os.path.abspath, given))


def _not_a_member(path: str, folder: str) -> str:
    if os.path.isdir(path):
        return _INNER_FOLDER
    if os.path.dirname(os.path.realpath(path)) != os.path.realpath(folder):
        return "a link to a file elsewhere. To follow it, name it."
    return "" if os.path.isfile(path) else "not a plain file."


def _from_disk(path: str, limits: Limits) -> bytes:
    try:
        if os.path.isfile(path) and (region := OnDisk.of(path)):
            return region
        if os.path.getsize(path) > limits.bytes:
            raise too_large(path, limits)
        with open(path, "rb") as file:
            return file.read(limits.bytes + 1)
    except OSError as error:
        raise fault(path, f"it cannot be read: {error.strerror}.") from error
