"""Counting the pairs of a list that are in rising order."""

import numpy as np
from numpy.typing import NDArray

from braess_core._base.arrays import Ints
from braess_core._base.memo import remember


def rising_pairs(values: Ints) -> int:
    """The pairs with the smaller value first, in linear time for each byte of the values.

    >>> rising_pairs(np.array([2, 0, 700, 2]))
    3
    """
    top = int(values.max(initial=0))
    if top > 255:
        high = values >> 8
        groups = np.split(values[high.argsort(kind="stable")] & 255, np.bincount(high).cumsum())
        return rising_pairs(high) + sum(map(rising_pairs, groups))
    # smaller[x] is a bit set of the places that hold less than x, in 64-bit words.
    size, words = len(values), len(values) // 64 + 1
    word, bit, onwards = _places(size.bit_length())
    cell = values * words + word[:size]
    smaller = np.zeros((top + 2, words), dtype=np.uint64)
    np.add.at(smaller.ravel()[words:], cell, bit[:size])
    np.bitwise_or.accumulate(smaller, out=smaller)
    # Count the bits up to the end of each value's own word, less those after the value.
    so_far = np.bitwise_count(smaller).astype(np.int64).cumsum(axis=1).take(cell)
    return int((so_far - np.bitwise_count(smaller.take(cell) & onwards[:size])).sum())


@remember(megabytes=2)
def _places(power: int) -> tuple[Ints, NDArray[np.uint64], NDArray[np.uint64]]:
    """For each of 2^power places: its word, its bit, and the bits from there on."""
    place = np.arange(1 << power)
    bit = np.uint64(1) << (place & 63).view(np.uint64)
    return place >> 6, bit, -bit
