"""How well Dirlik's equivalent loads agree with those of rainflow, by the measures of Day's thesis."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.common.arrays import Floats

_PAIRS_AT_ONCE = 1 << 18


@dataclass(frozen=True)
class Agreement:
    """Differences are Dirlik / rainflow − 1. A measure is NaN where there are too few loads for it."""

    mean: float
    absolute_mean: float
    deviation: float
    pairwise_deviation: float
    """Of (Dirlik's ratio of two loads) / (rainflow's ratio), over all ordered pairs. A common bias cancels."""
    ranked_alike: float
    """The share of the pairs in which both methods find the same load the larger."""


def agreement(groups: Sequence[tuple[Floats, Floats]]) -> Agreement:
    """Each group is the rainflow and the Dirlik loads of one channel. Pairs are formed within a group only."""
    ratios, pairs, alike, first_sum, second_sum = [np.empty(0)], 0, 0, 0.0, 0.0
    for rainflow, dirlik in groups:
        loaded = (rainflow > 0.0) & (dirlik > 0.0)
        ratio, count = dirlik[loaded] / rainflow[loaded], int(loaded.sum())
        ratios.append(ratio)
        pairs += count * (count - 1)
        alike += _ordered_alike(rainflow[loaded], dirlik[loaded])
        # Σ over i ≠ j of (r_i / r_j)^k = Σ r^k · Σ r^−k − n
        first_sum += float(ratio.sum() * (1.0 / ratio).sum()) - count
        second_sum += float((ratio**2).sum() * (ratio**-2.0).sum()) - count
    differences = np.concatenate(ratios) - 1.0
    if not differences.size:
        return Agreement(*[math.nan] * 5)
    return Agreement(
        float(differences.mean()),
        float(np.abs(differences).mean()),
        float(differences.std(ddof=1)) if differences.size > 1 else math.nan,
        math.sqrt(max(second_sum - first_sum**2 / pairs, 0.0) / (pairs - 1)) if pairs else math.nan,
        alike / pairs if pairs else math.nan,
    )


def _ordered_alike(first: Floats, second: Floats) -> int:
    alike, rows = -first.size, max(_PAIRS_AT_ONCE // max(first.size, 1), 1)
    for start in range(0, first.size, rows):
        block = slice(start, start + rows)
        alike += int(np.count_nonzero(np.sign(first[block, None] - first) == np.sign(second[block, None] - second)))
    return alike
