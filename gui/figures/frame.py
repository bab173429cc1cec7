"""From a figure's values to pixels."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, QRectF

from engine.common.arrays import Floats
from engine.results.figures import Axis

Range = tuple[float, float]
_FAR_PX = 1e5  # Qt's raster engine misdraws beyond this


def floats(values: ArrayLike) -> Floats:
    return np.array(values, dtype=np.float64, copy=None, ndmin=1)


def on_axis(values: ArrayLike, axis: Axis) -> Floats:
    """Values as the axis spaces them. What it cannot show becomes NaN."""
    found = floats(values)
    if axis.log:
        found = np.log10(found, out=np.full(found.shape, np.nan), where=found > 0)
    finite = np.isfinite(found)
    return found if finite.all() else np.where(finite, found, np.nan)


def off_axis(place: float, axis: Axis) -> float:
    return float(10.0 ** min(place, 300.0)) if axis.log else place


def extent(*arrays: Floats) -> Range | None:
    ends = [
        (float(np.fmin.reduce(one, axis=None)), float(np.fmax.reduce(one, axis=None))) for one in arrays if one.size
    ]
    return joined([pair for pair in ends if not math.isnan(pair[0])])


def joined(ranges: Sequence[Range | None]) -> Range | None:
    found = [one for one in ranges if one]
    return (min(low for low, _ in found), max(high for _, high in found)) if found else None


def _near(pixels: Floats) -> Floats:
    return np.maximum(np.minimum(pixels, _FAR_PX, out=pixels), -_FAR_PX, out=pixels)


@dataclass(frozen=True)
class Frame:
    """A rectangle of pixels, with the axis values at its left and right, and at its bottom and top."""

    area: QRectF
    x: Range
    y: Range

    def px(self, x: ArrayLike) -> Floats:
        scale = self.area.width() / (self.x[1] - self.x[0])
        return _near(self.area.left() + (floats(x) - self.x[0]) * scale)

    def py(self, y: ArrayLike) -> Floats:
        scale = self.area.height() / (self.y[1] - self.y[0])
        return _near(self.area.bottom() - (floats(y) - self.y[0]) * scale)

    def point(self, x: float, y: float) -> QPointF:
        return QPointF(self.px(x)[0], self.py(y)[0])

    def x_at(self, px: ArrayLike) -> Floats:
        return self.x[0] + (floats(px) - self.area.left()) / self.area.width() * (self.x[1] - self.x[0])

    def y_at(self, py: ArrayLike) -> Floats:
        return self.y[0] + (self.area.bottom() - floats(py)) / self.area.height() * (self.y[1] - self.y[0])


def round_ticks(low: float, high: float, count: int) -> Floats:
    """About so many round values within a range."""
    if not 0 < high - low < math.inf:
        return floats(low)
    rough = (high - low) / count
    decade = 10.0 ** math.floor(math.log10(rough))
    step = decade * next(factor for factor in (1, 2, 5, 10) if factor * decade >= rough * 0.999)
    return floats(np.arange(np.ceil(low / step - 1e-9), np.floor(high / step + 1e-9) + 1) * step)


def logarithmic_ticks(low: float, high: float, count: float) -> list[float]:
    """The logarithms of at most about so many round values, between two logarithms."""
    low, high = max(low, -300.0), min(high, 300.0)
    if high - low < 0.7:  # too few round multiples of a decade
        return [math.log10(tick) for tick in round_ticks(10**low, 10**high, max(int(count * 0.7), 2))]
    per_decade = max(count / (high - low), 1e-3)
    factors = (1, 2, 5) if per_decade > 3 else (1, 3) if per_decade > 2 else (1,)
    every = math.ceil(1 / per_decade)
    decades = range(math.floor(low / every) * every, math.ceil(high) + 1, every)
    places = (decade + math.log10(factor) for decade in decades for factor in factors)
    return [place for place in places if low - 1e-9 <= place <= high + 1e-9]
