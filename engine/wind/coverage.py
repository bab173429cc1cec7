"""How much of each month a record covers, and weights that even out the seasons."""

from dataclasses import dataclass

import numpy as np

from engine.common.arrays import Bools, Floats, Ints
from engine.wind.stamps import DAY_S

MONTH_NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_MONTH_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_FEWEST_DAYS = 3.0
"""With less, a month counts as missing, and its records are not weighted up to stand for it."""


@dataclass(frozen=True, eq=False)
class Coverage:
    months: Ints
    """Every month from the first to the last, counted from January 1970."""
    measured: Floats
    """The share of each that has a value, before cleaning."""
    used: Floats
    means_m_s: Floats
    overall: float
    """The share of the time from the first record to the last that is used."""
    calendar_days: Floats
    """Days of records in use, for January to December."""
    month_weights: Floats
    """For each record: makes each calendar month count by its days."""

    @property
    def labels(self) -> list[str]:
        return [f"{MONTH_NAMES[month % 12]} {1970 + month // 12}" for month in self.months.tolist()]

    @property
    def missing_months(self) -> list[str]:
        return [name for name, days in zip(MONTH_NAMES, self.calendar_days, strict=True) if days < _FEWEST_DAYS]

    def unevenness(self) -> tuple[float, str, str]:
        """How many times more the best covered calendar month counts than the worst that is there, and their names."""
        filled = np.where(self.calendar_days >= _FEWEST_DAYS, self.calendar_days / _MONTH_DAYS, np.nan)
        if np.isnan(filled).all():
            return 1.0, "", ""
        best, worst = int(np.nanargmax(filled)), int(np.nanargmin(filled))
        return float(filled[best] / filled[worst]), MONTH_NAMES[best], MONTH_NAMES[worst]


def month_coverage(clock_s: Floats, speeds: Floats, measured: Bools, step_s: float) -> Coverage:
    """`speeds` are NaN where a record is not used; `measured` marks those that had a value before cleaning."""
    day = (clock_s // DAY_S).astype(np.int64)
    calendar = np.arange(day.min(), day.max() + 1).astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)
    month = calendar[day - day.min()]
    months = np.arange(calendar[0], calendar[-1] + 1)
    lengths_s = DAY_S * np.diff(np.r_[months, months[-1] + 1].astype("datetime64[M]").astype("datetime64[D]")).astype(
        float
    )
    used, index = np.isfinite(speeds), month - months[0]
    counts = np.bincount(index[used], minlength=len(months))
    sums = np.bincount(index[used], speeds[used], minlength=len(months))
    calendar_days = np.bincount(month[used] % 12, minlength=12) * step_s / DAY_S
    present = calendar_days >= _FEWEST_DAYS
    weights = np.where(present, _MONTH_DAYS / np.maximum(calendar_days, _FEWEST_DAYS), 1.0)
    return Coverage(
        months,
        np.minimum(np.bincount(index[measured], minlength=len(months)) * step_s / lengths_s, 1.0),
        np.minimum(counts * step_s / lengths_s, 1.0),
        np.where(counts > 0, sums / np.maximum(counts, 1), np.nan),
        min(float(used.sum() * step_s / (np.ptp(clock_s) + step_s)), 1.0),
        calendar_days,
        weights[month % 12],
    )
