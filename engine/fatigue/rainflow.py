"""Rainflow counting after ASTM E1049, on unbinned values.

The four-point form is used. It finds the same cycles as the standard's three-point form, and leaves the open ones
apart as a residue, so that the rule for closing them is a free choice.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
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


def turning_points(signal: ArrayLike) -> Ints:
    """The samples at which a signal reverses, with its first and last. A plateau counts once."""
    values = np.asarray(signal, dtype=np.float64)
    moved = np.flatnonzero(np.diff(values, prepend=np.nan) != 0.0)
    rising = np.diff(values[moved]) > 0.0
    keep = np.ones(moved.size, dtype=bool)
    keep[1:-1] = rising[1:] != rising[:-1]
    return moved[keep]


def range_moments(ranges: Floats, counts: Floats, exponents: Sequence[float] | Floats) -> Floats:
    """Σ n·S^m for each exponent m: Miner's sum, but for the constant of the S-N curve."""
    return _range_moments(_kernel_input(ranges), _kernel_input(counts), np.array(exponents, dtype=np.float64))


def _kernel_input(values: ArrayLike) -> Floats:
    array = np.ascontiguousarray(values, dtype=np.float64)
    return array if array.flags.writeable else array.copy()


@kernel
def _reversals(signal: Floats, points: Ints) -> int:
    """Fill `points` with the ends and the reversals, without a branch. Returns their number, or −1 for a NaN.

    A level step is taken as falling. A plateau on a rise then shows as a cycle of no range, which is not counted.
    """
    size = signal.size
    if size < 2:
        return 0
    points[0] = 0
    found = np.uint64(1)
    was_rising = signal[1] > signal[0]
    for sample in range(1, size - 1):
        here = np.uint64(sample)
        rising = signal[here + np.uint64(1)] > signal[here]
        points[found] = sample
        found += np.uint64(rising != was_rising)
        was_rising = rising
    points[found] = size - 1
    invalid = False
    for sample in range(size):
        invalid |= signal[sample] != signal[sample]
    return -1 if invalid else int(np.int64(found)) + 1


@kernel
def _count(signal: Floats, residue_count: float, smallest: float) -> tuple[Floats, Floats, Floats, Ints, Ints, bool]:
    points = np.empty(signal.size, np.int64)
    found = _reversals(signal, points)
    room = max(found, 0)
    ranges, means, counts = np.empty(room), np.empty(room), np.empty(room)
    ends = np.empty(room, np.int64)
    stack = np.empty(room)  # values of the open points; their samples overwrite the front of `points`
    one, two, three = np.uint64(1), np.uint64(2), np.uint64(3)
    depth, cycles = np.uint64(0), np.uint64(0)
    for point in range(room):
        sample = points[point]
        value = signal[np.uint64(sample)]
        while depth >= three:
            first, second = stack[depth - two], stack[depth - one]
            span = abs(second - first)
            if (span > abs(value - second)) | (span > abs(first - stack[depth - three])):
                break
            ranges[cycles], means[cycles], counts[cycles] = span, 0.5 * (first + second), 1.0
            ends[cycles] = points[depth - one]
            cycles += np.uint64((span > 0.0) & (span >= smallest))
            depth -= two
        stack[depth], points[depth] = value, sample
        depth += one
    for point in range(1, np.int64(depth)):
        span = abs(stack[point] - stack[point - 1])
        if residue_count > 0.0 and span > 0.0 and span >= smallest:
            ranges[cycles], means[cycles], counts[cycles] = span, 0.5 * (stack[point] + stack[point - 1]), residue_count
            ends[cycles] = points[point]
            cycles += one
    return ranges[:cycles], means[:cycles], counts[:cycles], ends[:cycles], points[:depth], found >= 0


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
