"""The ranges, ticks and tick labels of a figure's axes."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from engine.common.arrays import Floats
from engine.report.fonts import printable
from engine.results.figures import Arrow, Axis, Bars, Heatmap, Level, Line, Scatter, Series, Shape, Text
from engine.results.formatting import format_number

_MARGIN = 0.04
_MOST_DECADES = 14
_FAR_OUTSIDE = 1e4  # lengths of the axis; renderers overflow not far beyond
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Scale:
    axis: Axis
    low: float
    high: float

    @property
    def ends(self) -> tuple[float, float]:
        return (self.high, self.low) if self.axis.reverse else (self.low, self.high)

    def holds(self, value: float) -> bool:
        return self.low <= value <= self.high

    def shares(self, values: ArrayLike) -> Floats:
        """How far along the axis values lie, from 0 to 1; NaN for those that it cannot show."""
        at, ends = numbers(values, self.axis.log), np.array(self.ends)
        if self.axis.log:
            at, ends = np.log(at), np.log(ends)
        return np.clip((at - ends[0]) / (ends[1] - ends[0]), -_FAR_OUTSIDE, _FAR_OUTSIDE)

    def ticks(self, most: int) -> tuple[list[float], list[str]]:
        """Round places within the range, and their labels."""
        if self.axis.categories:
            named = [(float(at), printable(name)) for at, name in enumerate(self.axis.categories) if self.holds(at)]
            named = named[:: max(1, math.ceil(len(named) / (4 * most)))]
            return [at for at, _ in named], [name for _, name in named]
        if self.axis.log and self.high > 5 * self.low:
            return self._log_ticks(most)
        places = MaxNLocator(most, steps=[1, 2, 5, 10]).tick_values(self.low, self.high)
        step = places[1] - places[0]
        inside = [float(at) for at in places if self.low - 1e-9 * step <= at <= self.high + 1e-9 * step]
        decimals = 2 - math.floor(math.log10(step))
        return inside, [_label(round(at, decimals)) for at in inside]

    def _log_ticks(self, most: int) -> tuple[list[float], list[str]]:
        powers = range(math.floor(math.log10(self.low)), math.ceil(math.log10(self.high)) + 1)
        decades = math.log10(self.high / self.low)
        leads = (1, 2, 5) if 3 * decades <= most + 1 or decades < 2 else (1,)
        stride = math.ceil(decades / most) if leads == (1,) else 1
        pairs = [(lead, power) for power in powers if power % stride == 0 for lead in leads]
        pairs = [(lead, power) for lead, power in pairs if self.holds(lead * 10.0**power)]
        places = [lead * 10.0**power for lead, power in pairs]
        if all(-3 <= power <= 5 for _, power in pairs):
            return places, [_label(at) for at in places]
        return places, [f"{lead}×10".removeprefix("1×") + str(power).translate(_SUPERSCRIPTS) for lead, power in pairs]


def _label(value: float) -> str:
    return format_number(float(f"{value:.10g}"), 10).replace("-", "−")


def numbers(values: ArrayLike, log: bool = False) -> Floats:
    """Values that an axis can show; the others are NaN."""
    array = np.atleast_1d(np.asarray(values, dtype=np.float64))
    return np.where(np.isfinite(array) & (array > 0 if log else True), array, np.nan)


def cell_edges(centres: ArrayLike, log: bool = False) -> Floats:
    at = np.log(numbers(centres, log)) if log else numbers(centres)
    if len(at) == 1:
        edges = at[0] + np.array([-0.5, 0.5])
    else:
        middles = (at[1:] + at[:-1]) / 2
        edges = np.concatenate([[2 * at[0] - middles[0]], middles, [2 * at[-1] - middles[-1]]])
    return np.exp(edges) if log else edges


def bar_edges(bars: Bars, series: Sequence[Series]) -> tuple[Floats, Floats]:
    """Where each bar begins and ends across its length. Bars with neither width nor base share their places."""
    places = numbers(bars.x)
    if bars.width is not None:
        return places - numbers(bars.width) / 2, places + numbers(bars.width) / 2
    all_bars = [one for one in series if isinstance(one, Bars)]
    gaps = np.diff(np.unique(np.concatenate([numbers(one.x) for one in all_bars])))
    room = 0.8 * (gaps[gaps > 0].min() if np.any(gaps > 0) else 1.0)
    beside = [one for one in all_bars if one.width is None and one.base is None] if bars.base is None else [bars]
    starts = places - room / 2 + room * beside.index(bars) / len(beside)
    return starts, starts + room / len(beside)


def scale_of(axis: Axis, series: Sequence[Series], direction: str) -> Scale:
    """The range that holds all the series. direction: "x", "y" or "right"."""
    if axis.limits and axis.limits[0] != axis.limits[1] and np.isfinite(numbers(axis.limits, axis.log)).all():
        return Scale(axis, min(axis.limits), max(axis.limits))
    if axis.categories:
        return Scale(axis, -0.5, len(axis.categories) - 0.5)
    spans = [
        (np.nanmin(values), np.nanmax(values), padded)
        for one in series
        for given, padded in _extents(one, series, direction, axis.log)
        if np.isfinite(values := numbers(given, axis.log)).any()
    ]
    if not spans:
        return Scale(axis, 1.0, 10.0) if axis.log else Scale(axis, 0.0, 1.0)
    lows, highs, pads = np.array(spans).T
    if axis.log:
        lows, highs = np.log10(lows), np.log10(highs)
    size = highs.max() - lows.min()
    if size <= 1e-9 * abs(highs.max()):
        margins = np.full(len(pads), 0.5 if axis.log else 0.1 * abs(highs.max()) or 1.0)
    else:
        margins = pads * _MARGIN * (min(size, _MOST_DECADES) if axis.log else size)
    low, high = float((lows - margins).min()), float((highs + margins).max())
    if axis.log:
        return Scale(axis, 10 ** max(low, high - _MOST_DECADES), 10 ** min(high, 300))
    return Scale(axis, 0.0 if lows.min() == 0 else low, high)


def _extents(one: Series, series: Sequence[Series], direction: str, log: bool) -> Iterator[tuple[ArrayLike, bool]]:
    """What a series puts on one axis, and whether it wants a margin round it."""
    across = direction == "x"
    if not across and getattr(one, "right_axis", False) != (direction == "right"):
        return
    match one:
        case Line() | Scatter() | Shape() | Text():
            bare_line = across and isinstance(one, Line) and not one.markers
            yield one.x if across else one.y, not bare_line
            if isinstance(one, Line) and not across and one.fill_to is not None:
                yield one.fill_to, True
        case Bars() if across != one.horizontal:
            yield np.concatenate(bar_edges(one, series)), True
        case Bars():
            yield one.y, True
            yield (numbers(one.y) / 3 if log else 0.0) if one.base is None else one.base, True
        case Heatmap():
            yield cell_edges(one.x if across else one.y, log), False
        case Level() if (at := one.x if across else one.y) is not None:
            yield at, True
        case Arrow():
            yield [one.start[not across], one.end[not across]], True
