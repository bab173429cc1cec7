"""Rainflow counting after ASTM E1049, on unbinned values.

The four-point form is used. It finds the same cycles as the standard's three-point form, and leaves the open ones
apart as a residue, so that the rule for closing them is a free choice.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import ArrayLike

from engine.common.arrays import Floats, Ints
from engine.common.kernels import kernel

Residue = Literal["half", "repeat", "full", "discard"]

RESIDUE_RULES: dict[str, str] = {
    "half": "half cycles (ASTM E1049)",
    "repeat": "closed by repeating the record",
    "full": "full cycles",
    "discard": "discarded",
}
_RESIDUE_COUNT = {"half": 0.5, "repeat": 0.0, "full": 1.0, "discard": 0.0}
_LEAST_RANGE = 5e-324  # the least float above zero
_ZERO, _ONE, _TWO, _WORD = np.uint64(0), np.uint64(1), np.uint64(2), np.uint64(64)


@dataclass(slots=True)
class Cycles:
    """One entry for each counted cycle, in the signal's unit."""

    ranges: Floats
    means: Floats
    counts: Floats
    ends: Ints
    """The sample of each cycle's later turning point."""


def count_cycles(signal: ArrayLike, residue: Residue = "half", smallest_range: float = 0.0) -> Cycles:
    """The cycles of a signal, less those with a range under `smallest_range`."""
    values = _kernel_input(signal)
    ranges, means, counts, ends, open_points, valid = _count(values, _RESIDUE_COUNT[residue], float(smallest_range))
    if not valid:
        raise ValueError("A signal with NaN in it cannot be counted.")
    if residue != "repeat" or open_points.size < 2:
        return Cycles(ranges, means, counts, ends)
    # A repeating record, cut at its highest peak, has no open cycle (ASTM E1049, 5.4.5).
    peak = int(np.argmax(values[open_points]))
    loop = np.concatenate((open_points[peak:], open_points[: peak + 1]))
    closed = count_cycles(values[loop], "half", smallest_range)
    return Cycles(
        np.concatenate((ranges, closed.ranges)),
        np.concatenate((means, closed.means)),
        np.concatenate((counts, closed.counts)),
        np.concatenate((ends, np.maximum(loop[closed.ends], loop[closed.ends - 1]))),
    )


def range_moments(ranges: Floats, counts: Floats, exponents: Sequence[float] | Floats) -> Floats:
    """Σ n·S^m for each exponent m: Miner's sum, but for the constant of the S-N curve."""
    return _range_moments(_kernel_input(ranges), _kernel_input(counts), np.array(exponents, dtype=np.float64))


def _kernel_input(values: ArrayLike) -> Floats:
    array = np.ascontiguousarray(values, dtype=np.float64)
    return array if array.flags.writeable else array.copy()


@kernel
def _reversals(signal: Floats, points: Ints) -> int:
    """Fill `points` with the ends and the reversals. Returns their number, or −1 for a NaN.

    The directions of 64 steps are packed into one word, in a loop that vectorises, and the reversals are the bits that
    differ from their neighbour. A level step is taken as falling, so a plateau on a rise shows as a cycle of no range,
    which is not counted. Indices are unsigned to spare the test for a negative one.
    """
    if signal.size < 2:
        return 0
    steps, found, invalid = np.uint64(signal.size - 1), _ONE, _ZERO
    points[0] = 0
    was_rising = np.uint64(signal[1] > signal[0])
    for first in range(_ZERO, steps, _WORD):
        rising, length = _ZERO, min(steps - first, _WORD)
        for bit in range(length):
            here, following = signal[first + bit], signal[first + bit + _ONE]
            rising |= np.uint64(following > here) << bit
            invalid |= np.uint64((here != here) | (following != following))
        reverses = (rising ^ ((rising << _ONE) | was_rising)) & (~_ZERO >> (_WORD - length))
        was_rising = rising >> (_WORD - _ONE)
        while reverses:
            points[found] = first + trailing_zeros(reverses)
            found += _ONE
            reverses &= reverses - _ONE
    points[found] = steps
    return -1 if invalid else int(np.int64(found)) + 1


@kernel
def _close_innermost(
    values: Floats, points: Ints, size: int, ranges: Floats, means: Floats, ends: Ints, cycles: int, smallest: float
) -> tuple[int, int]:
    """One sweep without branches that takes out every cycle lying between two larger ranges.

    Cycles may be closed in any order. A stack would mispredict a branch at nearly every point, so the sweeps thin
    the points out for it. Returns the numbers of points left and of cycles.
    """
    kept, counted, was_closed = _ONE, np.uint64(cycles), False
    first, second = values[1], values[2]
    before, span = abs(first - values[0]), abs(second - first)
    for point in range(_ONE, np.uint64(size - 2)):
        third = values[point + _TWO]
        after = abs(third - second)
        closed = (span < before) & (span <= after)  # strict on one side, so that no two cycles share a point
        ranges[counted], means[counted], ends[counted] = span, 0.5 * (first + second), points[point + _ONE]
        counted += np.uint64(closed & (span >= smallest))
        values[kept], points[kept] = first, points[point]
        kept += np.uint64(not (closed | was_closed))
        first, second, before, span, was_closed = second, third, span, after, closed
    values[kept], points[kept] = first, points[size - 2]
    kept += np.uint64(not was_closed)
    values[kept], points[kept] = second, points[size - 1]
    return int(np.int64(kept)) + 1, int(np.int64(counted))


@kernel
def _count(signal: Floats, residue_count: float, smallest: float) -> tuple[Floats, Floats, Floats, Ints, Ints, bool]:
    """Ranges, means, counts and ends of the cycles, the samples of the residue, and whether the signal was valid."""
    smallest = max(smallest, _LEAST_RANGE)
    points = np.empty(signal.size, np.int64)
    found = _reversals(signal, points)
    size = max(found, 0)
    values, ranges, means, ends = np.empty(size), np.empty(size), np.empty(size), np.empty(size, np.int64)
    for point in range(size):
        values[point] = signal[np.uint64(points[point])]
    cycles, before = int(np.int64(0)), 2 * size  # a plain 0 would compile the sweep a second time, for that literal
    while size > 16 and size < 0.85 * before:
        before = size
        size, cycles = _close_innermost(values, points, size, ranges, means, ends, cycles, smallest)
    depth = 0  # the open points are a stack at the front of the same arrays
    for point in range(size):
        value = values[point]
        while depth >= 3:
            first, second = values[depth - 2], values[depth - 1]
            span = abs(second - first)
            if (span > abs(value - second)) | (span > abs(first - values[depth - 3])):
                break
            ranges[cycles], means[cycles], ends[cycles] = span, 0.5 * (first + second), points[depth - 1]
            cycles += span >= smallest
            depth -= 2
        values[depth], points[depth] = value, points[point]
        depth += 1
    closed = cycles
    for point in range(1, depth if residue_count > 0.0 else 0):
        span = abs(values[point] - values[point - 1])
        ranges[cycles], means[cycles], ends[cycles] = span, 0.5 * (values[point] + values[point - 1]), points[point]
        cycles += span >= smallest
    counts = np.empty(cycles)
    for cycle in range(cycles):
        counts[cycle] = 1.0 if cycle < closed else residue_count
    return ranges[:cycles], means[:cycles], counts, ends[:cycles], points[:depth], found >= 0


@kernel
def _range_moments(ranges: Floats, counts: Floats, exponents: Floats) -> Floats:
    moments = np.empty(exponents.size)
    terms = np.empty(ranges.size)
    for place in range(exponents.size):
        exponent = exponents[place]
        whole = int(exponent) if exponent == np.floor(exponent) and 0.0 < exponent <= 32.0 else 0
        for cycle in range(ranges.size):
            terms[cycle] = counts[cycle] if whole else counts[cycle] * ranges[cycle] ** exponent
        for _ in range(whole):  # these passes vectorise, which pow does not
            for cycle in range(ranges.size):
                terms[cycle] *= ranges[cycle]
        total = 0.0
        for cycle in range(ranges.size):
            total += terms[cycle]
        moments[place] = total
    return moments
