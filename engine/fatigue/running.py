"""Rainflow counting of a signal that comes in stretches. It finds the cycles of the whole signal."""

import numpy as np

from engine.common.arrays import Floats
from engine.fatigue.rainflow import Cycles, _count


class RunningCount:
    """The turning points that a stretch leaves open are put in front of the next one.

    Each method gives cycles, and the step at which each ends. `Cycles.ends` counts within one call only.
    """

    def __init__(self) -> None:
        self._open_values, self._open_steps = np.empty(0), np.empty(0)

    def add(self, values: Floats, steps: Floats) -> tuple[Cycles, Floats]:
        """The cycles that these values close. steps: that of each value."""
        values, carried = np.concatenate((self._open_values, values)), self._open_steps
        ranges, means, counts, ends, open_points, valid = _count(values, 0.0, 0.0)
        if not valid:
            raise ValueError("A signal with NaN in it cannot be counted.")
        if values.size < 2:
            open_points = np.arange(values.size)
        steps = np.concatenate((carried, steps))
        self._open_values, self._open_steps = values[open_points], steps[open_points]
        return Cycles(ranges, means, counts, ends), steps[ends]

    def residue(self) -> tuple[Cycles, Floats]:
        """What is still open, as half cycles (ASTM E1049)."""
        ranges, means, counts, ends, _, _ = _count(self._open_values, 0.5, 0.0)
        return Cycles(ranges, means, counts, ends), self._open_steps[ends]
