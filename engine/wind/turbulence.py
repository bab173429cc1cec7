"""Turbulence intensity against wind speed, and the wind rose."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.common.arrays import Floats, Ints
from engine.wind.iec import category_of, normal_turbulence

_FEWEST_IN_BIN = 10
_FEWEST_TO_JUDGE = 50
_JUDGED_M_S = (8.0, 25.0)  # from about the classes' annual means to the usual cut-out


@dataclass(frozen=True)
class Judgement:
    category: str
    governing_m_s: float
    lowest_m_s: float
    highest_m_s: float


@dataclass(frozen=True, eq=False)
class Turbulence:
    """Intensities, the standard deviation over the mean of a record, in bins of 1 m/s about whole speeds."""

    speeds_m_s: Floats
    records: Ints
    mean: Floats
    representative: Floats
    """The 90 % quantile."""

    def deviation_at(self, speeds: ArrayLike) -> Floats:
        """The representative standard deviation [m/s]; NaN beyond the measured bins."""
        speeds = np.asarray(speeds, dtype=np.float64)
        inside = (speeds >= self.speeds_m_s[0] - 0.5) & (speeds <= self.speeds_m_s[-1] + 0.5)
        return np.where(inside, speeds * np.interp(speeds, self.speeds_m_s, self.representative), np.nan)

    def judge(self) -> Judgement | None:
        """The lowest category whose normal turbulence lies above every well-filled bin of the judged range."""
        lowest, highest = _JUDGED_M_S
        judged = (self.speeds_m_s >= lowest) & (self.speeds_m_s <= highest) & (self.records >= _FEWEST_TO_JUDGE)
        if not judged.any():
            return None
        speeds = self.speeds_m_s[judged]
        needed = self.representative[judged] * speeds / normal_turbulence(1.0, speeds)
        return Judgement(category_of(needed.max()), float(speeds[needed.argmax()]), float(speeds[0]), float(speeds[-1]))


def bin_turbulence(speeds_m_s: Floats, deviations_m_s: Floats) -> Turbulence | None:
    """None if no bin has enough records with both values."""
    known = (speeds_m_s >= 0.5) & (deviations_m_s >= 0)
    bins = np.floor(speeds_m_s[known] + 0.5).astype(np.int16)
    counts = np.bincount(bins)
    filled = np.flatnonzero(counts >= _FEWEST_IN_BIN)
    if len(filled) == 0:
        return None
    intensities = (deviations_m_s[known] / speeds_m_s[known])[np.argsort(bins, kind="stable")]
    groups = np.split(intensities, np.cumsum(counts))
    return Turbulence(
        filled.astype(np.float64),
        counts[filled],
        np.array([groups[index].mean() for index in filled]),
        np.array([np.quantile(groups[index], 0.9) for index in filled]),
    )


def wind_rose(speeds_m_s: Floats, directions_deg: Floats, weights: Floats, edges_m_s: Floats, sectors: int) -> Floats:
    """Shares of the time [sector, speed bin]. Sector 0 is centred on north, and they follow clockwise."""
    known = np.isfinite(speeds_m_s) & np.isfinite(directions_deg)
    sector = np.floor(directions_deg[known] * sectors / 360 + 0.5).astype(np.int64) % sectors
    bins = len(edges_m_s) - 1
    speed_bin = np.clip(np.searchsorted(edges_m_s, speeds_m_s[known], side="right") - 1, 0, bins - 1)
    sums = np.bincount(sector * bins + speed_bin, weights[known], minlength=sectors * bins).reshape(sectors, bins)
    return sums / max(sums.sum(), 1e-300)
