"""The kinds of array that every package passes round."""

from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]
Ids: TypeAlias = NDArray[np.uint32]  # compiled code need not allow for a negative index
SignedIds: TypeAlias = NDArray[np.int32]

_Scalar = TypeVar("_Scalar", bound=np.generic)


def frozen(values: NDArray[_Scalar]) -> NDArray[_Scalar]:
    """Make an array read-only, since caches hand the same one to every caller."""
    values.flags.writeable = False
    return values
