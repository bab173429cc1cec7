"""Logarithm, power and cosine for kernels, good to about 1e-13.

A call to the C library keeps a loop from being vectorised. These are plain arithmetic, so that a loop over them runs
about ten times as fast. They are for finite arguments.
"""

import math

import numpy as np

from engine.common.kernels import inlined, kernel

_ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
# Taylor coefficients, the highest power first.
_LOG_SERIES = tuple(2 / math.log(2) / order for order in range(15, 0, -2))
_EXP_SERIES = tuple(math.log(2) ** order / math.factorial(order) for order in range(11, -1, -1))
_SINE_SERIES = tuple((-1) ** (order // 2) / math.factorial(order) for order in range(17, 0, -2))


@inlined
def log2(value: float) -> float:
    """Of a positive number. Zero gives −1023."""
    bits = np.float64(value).view(np.int64)
    exponent = (bits - _ROOT_HALF_BITS) >> 52
    mantissa = np.int64(bits - (exponent << 52)).view(np.float64)
    ratio = (mantissa - 1.0) / (mantissa + 1.0)
    total = 0.0
    for coefficient in _LOG_SERIES:
        total = total * (ratio * ratio) + coefficient
    return float(np.int32(exponent) + ratio * total)


@inlined
def exp2(value: float) -> float:
    """Zero under 2^−900, so that no slow subnormal number comes of it, and at most 2^1000."""
    bounded = -900.0 if value < -900.0 else 1000.0 if value > 1000.0 else value
    whole = np.floor(bounded + 0.5)
    total = 0.0
    for coefficient in _EXP_SERIES:
        total = total * (bounded - whole) + coefficient
    scale = np.int64((np.int32(whole) + 1023) << 52).view(np.float64)
    return 0.0 if value < -900.0 else float(total * scale)


@inlined
def power(base: float, exponent: float) -> float:
    """For a positive exponent. A base that is not positive gives zero."""
    raised = exp2(exponent * log2(base))
    return raised if base > 0.0 else 0.0


@inlined
def cosine(angle: float) -> float:
    turns = angle * (0.5 / math.pi)
    complement = 2.0 * math.pi * (0.25 - abs(turns - np.floor(turns + 0.5)))
    total = 0.0
    for coefficient in _SINE_SERIES:
        total = total * (complement * complement) + coefficient
    return float(complement * total)


@kernel(forceinline=True, fastmath=False)
def exact_difference(value: float, origin: float) -> float:
    """Where sums may be reordered, a plain difference could be moved out of its sum, and lose its digits."""
    return value - origin
