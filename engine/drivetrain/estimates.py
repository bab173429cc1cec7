"""Estimates with their uncertainty: what counts as identified, how periods are pooled, and what counts as a fault."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.common.arrays import Bools, Floats

_LEAST_ERROR = 5e-4
"""No standard error is put below this share: sampling and rounding leave that much, however long the record."""
_CHANGE_SCORE = 3.5
_LEAST_CHANGE = 0.005


@dataclass(frozen=True, eq=False)
class Estimates:
    """Values and standard errors, both NaN for what is not identified, and the number of blocks behind each."""

    values: Floats
    errors: Floats
    blocks: Floats

    @classmethod
    def screened(cls, values: Floats, errors: Floats, blocks: int, largest_error: Floats | float) -> "Estimates":
        """Those that are positive, and whose standard error is at most a given share of themselves."""
        known = (values > 0) & (errors <= largest_error * values)
        errors = np.maximum(errors, _LEAST_ERROR * values)
        return cls(
            np.where(known, values, np.nan), np.where(known, errors, np.nan), np.where(known, float(blocks), 0.0)
        )

    @property
    def identified(self) -> Bools:
        return np.isfinite(self.values)

    def half_widths(self, confidence: float) -> Floats:
        """Of Student's two-sided intervals, so wide that those of all inertias and stiffnesses hold together.

        Otherwise a healthy drivetrain would raise an alarm the more often, the more bodies its model has.
        """
        from scipy.special import stdtrit

        return stdtrit(np.maximum(self.blocks - 1, 1), self._quantile(confidence)) * self.errors

    def faults(self, design: Floats, threshold: float, confidence: float) -> Bools:
        """Whether each differs from its design value by more than the threshold (a share) and than its interval."""
        change = np.abs(self.values - design)
        return (change > threshold * design) & (change > self.half_widths(confidence))

    def blocks_needed(self, accuracy: float, confidence: float) -> Floats:
        """How many such blocks narrow each interval to ± accuracy (a share), by the central limit theorem."""
        from scipy.special import ndtri

        return np.ceil(self.blocks * (ndtri(self._quantile(confidence)) * self.errors / (accuracy * self.values)) ** 2)

    def _quantile(self, confidence: float) -> float:
        """After Bonferroni. A chain of n bodies has 3n − 1 estimates, of which 2n − 1 can be at fault."""
        return 1 - (1 - confidence) / 2 / max(1, (2 * len(self.values) - 1) // 3)


def present_state(history: Sequence[Estimates]) -> Estimates:
    """Each parameter pooled over the periods since it last changed, so that a long healthy past hides no fault."""
    values, errors, blocks = (
        np.array([getattr(period, name) for period in history]).T for name in ("values", "errors", "blocks")
    )
    pooled = np.array([_pool(*row) for row in zip(values, errors, blocks, strict=True)])
    return Estimates(*pooled.T)


def _pool(values: Floats, errors: Floats, blocks: Floats) -> tuple[float, float, float]:
    known = np.isfinite(values)
    if not known.any():
        return np.nan, np.nan, 0.0
    values, blocks = values[known], blocks[known]
    weights = (values / errors[known] / np.median(values)) ** 2  # by relative error, or low values would weigh more
    while start := _last_change(values, weights):
        values, weights, blocks = values[start:], weights[start:], blocks[start:]
    mean = np.average(values, weights=weights)
    scatter = np.sum(weights * (values - mean) ** 2) / max(len(values) - 1, 1)
    return mean, max(np.sqrt(max(1.0, scatter) / weights.sum()), _LEAST_ERROR * mean), blocks.sum()


def _last_change(values: Floats, weights: Floats) -> int:
    """Where the series splits best into two parts with clearly different means; 0 if it does not."""
    before, moment = np.cumsum(weights)[:-1], np.cumsum(weights * values)[:-1]
    after = weights.sum() - before
    steps = np.abs((np.sum(weights * values) - moment) / after - moment / before)
    scores = steps / np.sqrt(1 / before + 1 / after) * (steps > _LEAST_CHANGE * np.median(values))
    return int(scores.argmax()) + 1 if np.any(scores > _CHANGE_SCORE) else 0
