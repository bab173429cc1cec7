"""Damage-equivalent ranges. Damage is carried as the one range that would do it, since Σ n·S^m can overflow."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.common.arrays import Floats
from engine.fatigue.dirlik import Dirlik
from engine.fatigue.rainflow import Cycles, range_moments


def single_cycle_ranges(cycles: Cycles, exponents: Sequence[float]) -> Floats:
    """(Σ n·S^m)^(1/m) for each exponent: the range of one cycle that does the damage of all."""
    if not cycles.ranges.size:
        return np.zeros(len(exponents))
    largest = cycles.ranges.max()
    powers = np.array(exponents, dtype=np.float64)
    return largest * range_moments(cycles.ranges / largest, cycles.counts, powers) ** (1.0 / powers)


def dirlik_single_cycle_ranges(dirlik: Dirlik, duration_s: float, exponents: Sequence[float]) -> Floats:
    """The same for the cycles that Dirlik's distribution expects in a duration."""
    unit = replace(dirlik, deviation=1.0)
    return dirlik.deviation * np.array([(duration_s * unit.range_moment_per_s(m)) ** (1.0 / m) for m in exponents])


def goodman_factors(means: Floats, ultimate: float) -> Floats:
    """Goodman's line to zero mean. A load may act either way on a part, so a mean of either sign counts."""
    return ultimate / (ultimate - np.abs(means))


def lifetime_ranges(single_cycle: Floats, repeats: Floats, cycles: float, exponents: Floats) -> tuple[Floats, Floats]:
    """The equivalent range at `cycles` of cases that are each repeated, and each case's share of the damage.

    single_cycle: [case, channel, exponent]. The range has the shape [channel, exponent].
    """
    scale = single_cycle.max(axis=0)
    scale[scale == 0.0] = 1.0
    damage = repeats[:, None, None] * (single_cycle / scale) ** exponents
    total = damage.sum(axis=0)
    return scale * (total / cycles) ** (1.0 / exponents), damage / np.where(total > 0.0, total, 1.0)
