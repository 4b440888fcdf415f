"""Records of roads, such as a map's lines, read as the rows of one table."""

import re
from collections.abc import Mapping, Sequence

from braess_core._base.errors import InputError
from braess_core.io._text import json_text
from braess_core.io._text.lines import fault
from braess_core.io._text.sheet import CELL_BYTES, SEPARATOR, Room, as_cell, sheet
from braess_core.io._text.table import guarded

from . import csv
from .part import Part


def read_edges(records: Sequence[tuple[int, Mapping[str, object]]], part: Part, unit: str) -> None:
    """Each record has its number in the file, and `unit` is what messages call one."""
    if not records:
        part.roads = []
        return
    header = list(dict.fromkeys(name for _, record in records for name in record))
    Room(part.file, part.limits.megabytes).take(CELL_BYTES * len(header) * len(records))
    rows = ((number, [_cell(record.get(x)) for x in header]) for number, record in records)
    table = sheet(part.file, [(0, header), *rows], Room(part.file, part.limits.megabytes))
    name, noted = part.format, len(part.notes)

    def reworded(message: str) -> str:
        message = message.replace(", line 0:", ":")
        message = re.sub(r"\bline(?=s? [0-9])", unit, message)
        return re.sub(r"\bLine(?=s? [0-9])", unit.capitalize(), message)

    try:
        if not csv.read(table, part, SEPARATOR):
            raise csv.explain(table)
    except InputError as error:
        error.message = reworded(error.message)  # it may carry the table, for a user to match
        error.args = error.field, error.message
        raise
    if part.roads is None:
        raise fault(part.file, f"its {unit}s have no times, so they are not roads. {csv.LAYOUTS}")
    part.format = part.format.replace("CSV", name)
    part.notes[noted:] = map(reworded, part.notes[noted:])


def _cell(value: object) -> object:
    if isinstance(value, list | dict):
        return json_text.dumps(value).decode()
    # The table reader takes a guard off, and would take a bare "# 5" for a comment.
    return guarded(as_cell(value)) if isinstance(value, str) and value[:1] in "#'" else value
