"""Open Matrix (OMX) 0.2: matrices in an HDF5 file, of which one is read as the trips.

    /data/am_peak    [[0, 120], [80, 0]]    a row for each origin, a column for each destination
    /lookup/zone     [101, 205]             the ids of the rows and the columns

A lookup with the attribute DIM is for the rows alone, or for the columns alone. The attribute
NA gives the value that stands for none, in a matrix or a lookup.
"""

import io
import math
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from braess_core._base.errors import InputError, some
from braess_core.io._text.lines import fault
from braess_core.io._text.sheet import as_cell

from .part import Part, TripRows

_DEFLATE, _SHUFFLE, _CHECKSUM = 1, 2, 3  # HDF5's filters. For others it would look for a plug-in.
_AXES = {"0": 0, "row": 0, "1": 1, "col": 1}  # as the specification and the R library write DIM
_MOST_MEMBERS = 10_000
_MOST_CHUNKS = 100_000
_MOST_LOOKUPS = 100
_LONGEST_ID = 256
_SPARE_BYTES = 4 << 20  # a small matrix may lie in a chunk far larger than itself


def is_omx(data: bytes) -> bool:
    return data.startswith(b"\x89HDF")


def read(data: bytes, part: Part) -> None:
    try:
        import h5py
    except ImportError:
        raise fault(part.file, "OMX files need h5py: run pip install h5py.") from None
    part.format = "OMX"
    try:
        with h5py.File(io.BytesIO(data), "r") as file:
            _read(file, part)
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError, LookupError, TypeError, OverflowError, zlib.error):
        raise fault(part.file, "this OMX file is damaged.") from None
    part.end_trips(keep_zeros=False)


def _read(file: Any, part: Part) -> None:
    matrices = _group(file, "data", part)
    name = _matrix_name(list(matrices), part)
    matrix = _dataset(matrices, name, part)
    if matrix.ndim != 2 or matrix.dtype.kind not in "iuf":
        raise fault(part.file, f"{name} is not a matrix of numbers.")
    if _attribute(matrix, "MATRIXTYPE") == "MATRIXTYPE_SKIM":  # as Visum marks one
        problem = f"{name} is marked as a skim, which holds times or fares and not trips."
        if not part.options.matrix:
            raise fault(part.file, f"{problem} To read it all the same, give matrix={name}.")
        part.notes.append(problem)
    lookups = _lookups(_group(file, "lookup", part), part)
    (rows, origins), (columns, destinations) = (_ids(lookups, matrix, x, part) for x in (0, 1))
    ends, amounts = _cells(matrix, part)
    trips = part.trip_rows = TripRows("row")
    for (i, j), amount in zip(ends.tolist(), amounts.tolist(), strict=True):
        if not origins[i] or not destinations[j]:
            lookup, at = (columns, f"column {j + 1}") if origins[i] else (rows, f"row {i + 1}")
            raise fault(part.file, f"{name} has trips, but the lookup {lookup} has no id.", at)
        trips.add(i + 1, origins[i], destinations[j], amount)
    part.check_trips()
    by = f"the lookup {rows}" if rows == columns else f"the lookups {rows} and {columns}"
    part.remark = f"the matrix {name}, with origins as rows, and places by {by}"


def _matrix_name(names: list[str], part: Part) -> str:
    wanted = part.options.matrix
    if not names:
        raise fault(part.file, "it is HDF5, but not OMX: it has no matrix under /data.")
    if wanted in names or (wanted is None and len(names) == 1):
        return wanted or names[0]
    has = f"no matrix {wanted}" if wanted else f"{len(names):,} matrices"
    problem = f"it has {has}. Say with matrix= which holds the trips: {some(names, 20)}."
    raise fault(part.file, problem)


def _lookups(group: Any, part: Part) -> dict[str, Any]:
    wanted, names = part.options.lookup, list(group)
    if wanted is not None and wanted not in names:
        raise fault(part.file, f"it has no lookup {wanted}. It has {some(names) or 'none'}.")
    if len(names) > _MOST_LOOKUPS:
        raise fault(part.file, f"it has more than {_MOST_LOOKUPS} lookups, which is the limit.")
    return {name: _dataset(group, name, part) for name in names}


def _ids(lookups: dict[str, Any], matrix: Any, axis: int, part: Part) -> tuple[str, list[str]]:
    """The one lookup that can name this axis, and its ids. One of districts repeats its values."""
    side, wanted = ("row", "column")[axis], part.options.lookup
    fitting = [
        name
        for name, lookup in lookups.items()
        if _AXES.get(_attribute(lookup, "DIM").lower(), axis) == axis
        and lookup.shape == (matrix.shape[axis],)
    ]
    if wanted and not {lookups[wanted].shape} & {(size,) for size in matrix.shape}:
        raise fault(part.file, f"the lookup {wanted} is not as long as a side of the matrix.")
    found: dict[tuple[str, ...], str] = {}
    for name in [wanted] if wanted in fitting else fitting:
        ids = tuple(_values(lookups[name]))
        given = list(filter(None, ids))
        if given and len(set(given)) == len(given):
            found.setdefault(ids, name)
        elif name == wanted:
            raise fault(part.file, f"the lookup {name} does not give each {side} an id of its own.")
        if len(found) > 1:
            problem = f"the lookups {' and '.join(found.values())} could each name its places."
            raise fault(part.file, f"{problem} Say which with lookup=.")
    for ids, name in found.items():
        return name, list(ids)
    problem = f"it has no lookup that gives each {side} an id of its own."
    raise fault(part.file, f"{problem} Trips are never matched by position: export it with one.")


def _values(lookup: Any) -> Iterator[str]:
    missing = _attribute(lookup, "NA")
    # Text of no fixed length is read one at a time, since each could be as long as the file.
    for value in lookup if lookup.dtype.kind == "O" else lookup[()].tolist():
        if isinstance(value, bytes):
            value = value.decode() if len(value) <= _LONGEST_ID else ""
        text = as_cell(value) if isinstance(value, str | int | float) else ""
        yield "" if text == missing else text


def _cells(matrix: Any, part: Part) -> tuple[Any, Any]:
    """The row and column of each cell that has trips, in order, and how many it has."""
    missing = np.array(_attribute(matrix, "NA") or "nan", float)
    if matrix.dtype.kind == "f":
        with np.errstate(over="ignore"):
            missing = missing.astype(matrix.dtype)
    height, width = matrix.shape
    strips = ((slice(i, i + 100), slice(0, width)) for i in range(0, height, 100))
    ends, amounts = [np.empty((0, 2), int)], [np.empty(0)]
    pairs = blanks = 0
    for down, across in matrix.iter_chunks() if matrix.chunks and matrix.size else strips:
        block = matrix[down, across]
        blank = np.isnan(block) | (block == missing)
        used = (block != 0) & ~blank
        pairs, blanks = pairs + int(used.sum()), blanks + int((blank & (block != 0)).sum())
        part.check("pairs", pairs)
        ends.append(np.argwhere(used) + np.array([down.start, across.start]))
        amounts.append(block[used])
    if blanks:
        part.notes.append(f"Cells with no value were taken as no trips: {blanks:,} in all.")
    cells = np.concatenate(ends)
    order = np.argsort(cells @ np.array([width, 1]))
    return cells[order], np.concatenate(amounts)[order]


def _attribute(dataset: Any, name: str) -> str:
    for key in (name, name.lower()):
        if key in dataset.attrs and dataset.attrs.get_id(key).shape in ((), (1,)):
            value = np.ravel(dataset.attrs[key]).tolist()[0]
            return value.decode() if isinstance(value, bytes) else as_cell(value)
    return ""


def _member(group: Any, name: str, part: Part) -> Any:
    import h5py

    if not isinstance(group.get(name, getlink=True), h5py.HardLink):
        raise fault(part.file, f"{name} is a link to data elsewhere, which is not followed.")
    return group[name]


def _group(file: Any, name: str, part: Part) -> Any:
    import h5py

    if name not in list(file) or not isinstance(group := _member(file, name, part), h5py.Group):
        return {}
    if len(group) > _MOST_MEMBERS:
        raise fault(part.file, f"/{name} has more than {_MOST_MEMBERS:,} items, the limit.")
    return group


def _dataset(group: Any, name: str, part: Part) -> Any:
    """A dataset that lies in this file, and is within the limits once it is unpacked."""
    import h5py

    dataset = _member(group, name, part)
    if not isinstance(dataset, h5py.Dataset):
        raise fault(part.file, f"{name} is not a matrix or a lookup.")
    if dataset.is_virtual or dataset.external:
        raise fault(part.file, f"{name} keeps its data in other files, which are not opened.")
    part.check("zones", max(dataset.shape or (0,)))
    if dataset.dtype.itemsize > _LONGEST_ID or dataset.ndim > 2:
        raise fault(part.file, f"{name} is not a matrix or a lookup.")
    if dataset.chunks:
        _check_chunks(dataset, name, part)
    return dataset


def _check_chunks(dataset: Any, name: str, part: Part) -> None:
    settings = dataset.id.get_create_plist()
    filters = [settings.get_filter(i)[0] for i in range(settings.get_nfilters())]
    if [x for x in filters if x != _CHECKSUM] not in (
        [],
        [_SHUFFLE],
        [_DEFLATE],
        [_SHUFFLE, _DEFLATE],
    ):
        raise fault(part.file, f"{name} is not compressed with zlib, as OMX requires.")
    # HDF5 holds text of no fixed length by references of 16 bytes.
    size = math.prod(dataset.chunks) * max(dataset.dtype.itemsize, 16 * (dataset.dtype.kind == "O"))
    count = math.prod(-(-x // y) for x, y in zip(dataset.shape, dataset.chunks, strict=True))
    most = 4 * dataset.nbytes + _SPARE_BYTES
    if size > part.limits.bytes or count > _MOST_CHUNKS or size * count > most:
        raise fault(part.file, f"{name} is stored in chunks that are too large or too many.")
    if _DEFLATE not in filters:
        return
    # HDF5 itself unpacks a chunk to any size.
    stored: list[Any] = []
    dataset.id.chunk_iter(stored.append)
    for chunk in stored:
        if len(stored) > count or chunk.size > part.limits.bytes:
            raise ValueError
        skipped, packed = dataset.id.read_direct_chunk(chunk.chunk_offset)
        if not skipped >> filters.index(_DEFLATE) & 1:
            unpacked = zlib.decompressobj().decompress(packed, size + 5)
            if not size <= len(unpacked) <= size + 4:  # a checksum takes four bytes
                raise ValueError
