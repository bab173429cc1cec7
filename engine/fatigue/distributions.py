"""A load's cycles, time and revolutions in equal bins, which can be summed over cases."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from engine.common.arrays import Floats, Ints, pieces
from engine.fatigue.dirlik import Dirlik
from engine.fatigue.rainflow import Cycles

Speeds = Callable[[int, int], Floats | None]
"""Gives a record's speed in rad/s from one sample up to another, if it is known."""

_EXCEEDANCE_LEVELS = 200


@dataclass(frozen=True)
class LoadBins:
    """Levels and means lie between `lowest` and `highest`, and ranges between 0 and their difference."""

    lowest: float
    highest: float
    count: int

    @classmethod
    def spanning(cls, lowest: float, highest: float, count: int) -> Self:
        margin = 0.0 if highest > lowest else max(0.01 * abs(lowest), 0.5)
        return cls(lowest - margin, highest + margin, count)

    @property
    def width(self) -> float:
        return (self.highest - self.lowest) / self.count

    @property
    def levels(self) -> Floats:
        return self.lowest + self.ranges

    @property
    def ranges(self) -> Floats:
        return self.width * (np.arange(self.count) + 0.5)

    @property
    def exceeded_ranges(self) -> Floats:
        """Finer than the bins, for a smooth curve."""
        return (self.highest - self.lowest) / _EXCEEDANCE_LEVELS * np.arange(_EXCEEDANCE_LEVELS, dtype=np.float64)

    def place(self, above_lowest: Floats, count: int = 0) -> Ints:
        count = count or self.count
        return np.clip((above_lowest * (count / (self.highest - self.lowest))).astype(np.int64), 0, count - 1)


@dataclass(frozen=True)
class LoadDistribution:
    bins: LoadBins
    cycles: Floats
    """[mean, range]"""
    dirlik_cycles: Floats
    exceedance: Floats
    """The cycles whose range is at least each of the bins' `exceeded_ranges`."""
    dirlik_exceedance: Floats
    hours: Floats
    revolutions: Floats

    @classmethod
    def of(
        cls, bins: LoadBins, signal: Floats, step_s: float, speeds: Speeds | None, cycles: Cycles, dirlik: Dirlik
    ) -> Self:
        """Of one record. Without a speed its revolutions are NaN."""
        count, duration_s = bins.count, (signal.size - 1) * step_s
        cells = bins.place(cycles.means - bins.lowest) * count + bins.place(cycles.ranges)
        fine = np.bincount(bins.place(cycles.ranges, _EXCEEDANCE_LEVELS), cycles.counts, _EXCEEDANCE_LEVELS)
        expected = dirlik.peak_rate_hz * duration_s
        samples, turned = np.zeros(count), np.zeros(count)
        for piece in pieces(signal.size):
            level = bins.place(signal[piece] - bins.lowest)
            samples += np.bincount(level, minlength=count)
            speed = speeds(piece.start, piece.stop) if speeds else None
            turned += np.nan if speed is None else np.bincount(level, np.abs(speed), count)
        sample_s = duration_s / signal.size
        return cls(
            bins,
            np.bincount(cells, cycles.counts, count * count).reshape(count, count).astype(np.float64),
            -expected * np.diff(dirlik.exceedance(bins.width * np.arange(count + 1, dtype=np.float64))),
            np.cumsum(fine[::-1], dtype=np.float64)[::-1].copy(),
            expected * dirlik.exceedance(bins.exceeded_ranges),
            samples * (sample_s / 3600.0),
            turned * (sample_s / (2.0 * np.pi)),
        )

    def times(self, repeats: float) -> "LoadDistribution":
        return LoadDistribution(self.bins, *(repeats * array for array in self._arrays()))

    def __add__(self, other: "LoadDistribution") -> "LoadDistribution":
        return LoadDistribution(self.bins, *(a + b for a, b in zip(self._arrays(), other._arrays(), strict=True)))

    def _arrays(self) -> tuple[Floats, ...]:
        return self.cycles, self.dirlik_cycles, self.exceedance, self.dirlik_exceedance, self.hours, self.revolutions
