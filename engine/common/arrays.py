"""Names for array types, and arithmetic on arrays that several layers share."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
_PIECE_SIZE = 2**19


def reciprocal(values: Floats) -> Floats:
    """1 / values, where zero gives infinity without a warning: no damage is an unlimited life."""
    with np.errstate(divide="ignore", over="ignore"):
        return 1 / values


def pieces(size: int) -> list[slice]:
    """Of a signal that may be too long to copy: working through them keeps NumPy's temporary arrays small."""
    return [slice(first, first + _PIECE_SIZE) for first in range(0, size, _PIECE_SIZE)]
