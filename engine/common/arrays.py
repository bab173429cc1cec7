"""Names for array types, and arithmetic on arrays that several layers share."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def reciprocal(values: Floats) -> Floats:
    """1 / values, where zero gives infinity without a warning: no damage is an unlimited life."""
    with np.errstate(divide="ignore", over="ignore"):
        return 1 / values
