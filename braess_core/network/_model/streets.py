"""Which roads are the two directions of one, and which are of one street."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

from braess_core._base.arrays import Ints

if TYPE_CHECKING:
    from .roads import Roads


def pair_directions(
    columns: Mapping[str, NDArray[Any]], guess: bool = True
) -> tuple[list[str | None], int]:
    """Each road's `reverse`, and how many pairs of them were guessed.

    A `reverse` holds if that road runs the opposite way and names no other. One that does not
    hold, as on a copy of a road or after an edit, counts as not said.
    """
    ids, starts, ends, said = (columns[x].tolist() for x in ("id", "start", "end", "reverse"))
    reverses: list[str | None] = ["" if x == "" else None for x in said]
    index = dict(zip(ids, range(len(ids)), strict=True)) if any(said) else {}
    for i, j in enumerate(map(index.get, said) if index else ()):
        if j is None or i == j or reverses[i] is not None or reverses[j] is not None:
            continue
        if (starts[i], ends[i]) == (ends[j], starts[j]) and index.get(said[j], i) == i:
            reverses[i], reverses[j] = ids[j], ids[i]
    if not guess:
        return [reverse or "" for reverse in reverses], 0

    # The guess: each other road pairs with the latest one before it that is its mirror image.
    waiting: dict[tuple[object, ...], int] = {}
    earlier = [-1] * len(ids)  # for a road that waits, the one that waited under its key before it
    guessed = 0
    rows = zip(starts, ends, columns["name"].tolist(), columns["shape"].tolist(), strict=True)
    for i, key in enumerate(rows):
        start, end, name, shape = key
        if reverses[i] is not None or start == end:
            continue
        mirror = end, start, name, shape[::-1]
        if (j := waiting.pop(mirror, -1)) < 0:
            earlier[i], waiting[key] = waiting.get(key, -1), i
            continue
        reverses[i], reverses[j] = ids[j], ids[i]
        guessed += 1
        if earlier[j] >= 0:
            waiting[mirror] = earlier[j]
    return reverses, guessed


def street_numbers(roads: "Roads", ends: Ints, reverses: Ints) -> Ints:
    """Streets are the connected parts of a graph that joins each road to others of its street."""
    links = [(i, j) for i, j in enumerate(reverses.tolist()) if j >= 0]
    first: dict[object, int] = {}
    rows = zip(roads.column("street"), roads.column("name"), ends.tolist(), strict=True)
    for i, (street, name, places) in enumerate(rows):
        keys = [street] if street else [(name, place) for place in places if name]
        links += [(i, first.setdefault(key, i)) for key in keys]
    one, other = np.array(links, dtype=np.int64).reshape(-1, 2).T
    graph = sparse.csr_array((np.ones(len(one)), (one, other)), (len(roads), len(roads)))
    return np.asarray(csgraph.connected_components(graph, directed=False)[1], dtype=np.int64)
