"""What the user says about the files. One record goes from every entry point to each reader."""

import codecs
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from braess_core._base.errors import InputError, refuse
from braess_core.io._text import parse
from braess_core.network._model.checks import check_number

from .dialects import check_role
from .town_options import TownOptions, typed_town
from .units import UNITS, check_unit

# As typed in a command, a request or the page, each with its help.
TYPED = {
    "toll_weight": "the time that one unit of toll is worth (default: the files')",
    "length_weight": "the time that one unit of length is worth (default: the files')",
    "column": "which column holds what, by name or number: trips=Ton, or od.csv:trips=3",
    "time_unit": "the unit of the files' times, such as minutes",
    "length_unit": "the unit of the files' lengths, such as km, m, mi or ft",
    "speed_unit": "the unit of the files' speeds, such as km/h or mph",
    "decimal": "the decimal mark in tables: point or comma (default: as their numbers show)",
    "encoding": "the text's encoding, such as cp1250 or shift_jis (default: Unicode, or cp1252)",
    "crs": "the coordinate system of the positions, such as EPSG:4326",
    "sheet": "the sheets of a workbook to read, such as Roads,Trips (default: all that show)",
    "matrix": "the matrix of an OMX file that holds the trips",
    "lookup": "the lookup of an OMX file that holds the places' ids",
    "guess_two_way": "yes or no: whether opposite roads between two places are one street (yes)",
    "mark_connectors": "mark the roads that take no time and lead to or from trips as connectors",
}
_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}
# These are no way to store text, and some take hours on a large file.
_NOT_ENCODINGS = {"idna", "punycode", "unicode-escape", "raw-unicode-escape", "undefined"}


@dataclass(frozen=True)
class Options:
    """None leaves a matter to the files. `read_network` describes each field."""

    toll_weight: float | None = None
    length_weight: float | None = None
    crs: str | None = None
    guess_two_way: bool = True
    mark_connectors: bool = False
    columns: Mapping[str, str | int | None] = field(default_factory=dict)
    time_unit: str | None = None
    length_unit: str | None = None
    speed_unit: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    matrix: str | None = None
    lookup: str | None = None
    town: TownOptions = field(default_factory=TownOptions)

    def __post_init__(self) -> None:
        put = object.__setattr__
        if not isinstance(self.columns, Mapping):
            raise refuse("columns", "a mapping such as {'trips': 'Ton'}", self.columns)
        for key, column in self.columns.items():
            check_role(key)
            if not (isinstance(column, str | None) or (type(column) is int and column > 0)):
                raise refuse("columns", "names of columns, or their numbers from 1", column)
        for name in UNITS:
            if (text := getattr(self, name)) is not None:
                put(self, name, check_unit(name, text))
        if self.decimal is not None:
            if (mark := _MARKS.get(str(self.decimal).strip().lower())) is None:
                raise refuse("decimal", "point or comma", self.decimal)
            put(self, "decimal", mark)
        if self.encoding is not None and not _is_encoding(self.encoding):
            raise refuse("encoding", "an encoding's name, such as cp1250", self.encoding)

    @property
    def overruling(self) -> dict[str, Any]:
        """The arguments of the network that overrule the files."""
        names = ("toll_weight", "length_weight", "crs")
        return {name: value for name in names if (value := getattr(self, name)) is not None}


def _is_encoding(name: str) -> bool:
    try:
        b"text".decode(name, errors="ignore")  # refuses codecs such as zlib
        return codecs.lookup(name).name not in _NOT_ENCODINGS
    except (LookupError, TypeError, ValueError):
        return False


def typed_options(texts: Mapping[str, str]) -> Options:
    """From those of the texts that TYPED names."""
    given: dict[str, Any] = {name: texts[name] for name in TYPED if name in texts}
    for name in given.keys() & {"toll_weight", "length_weight"}:
        given[name] = check_number(name, parse.number(name, given[name]))
    for name in given.keys() & {"guess_two_way", "mark_connectors"}:
        given[name] = parse.switch(name, given[name])
    if "column" in given:
        given["columns"] = _typed_columns(given.pop("column"))
    return Options(**given, town=typed_town(texts))


def _typed_columns(text: str) -> dict[str, str]:
    columns: dict[str, str] = {}
    for item in re.split(r",(?=[^,=]+=)", text):  # a column's name may hold a comma
        role, equals, column = (x.strip() for x in item.partition("="))
        if not equals:
            raise refuse("column", "like trips=Ton or trips=3", item)
        if columns.setdefault(role, column) != column:
            raise InputError("column", f"column names {role} twice. Keep one.")
    return columns
