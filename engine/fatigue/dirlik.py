"""Dirlik's (1985) distribution of rainflow ranges, from four moments of a spectrum."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from engine.common.arrays import Floats
from engine.fatigue.spectra import Spectrum

# Closer than this to a single frequency, the coefficients are 0/0, and their limit is Rayleigh's distribution.
_NARROW = 1e-6


@dataclass(frozen=True)
class Dirlik:
    """An exponential and two Rayleigh terms in Z = S / (2·σ), with Dirlik's own symbols. S is a range."""

    deviation: float
    peak_rate_hz: float
    d1: float = 0.0
    d2: float = 0.0
    d3: float = 1.0
    q: float = 1.0
    r: float = 1.0

    @classmethod
    def of(cls, spectrum: Spectrum) -> Self:
        return cls.from_moments(*(spectrum.moment(order) for order in (0, 1, 2, 4)))

    @classmethod
    def from_moments(cls, m0: float, m1: float, m2: float, m4: float) -> Self:
        """From the moments of a one-sided spectrum in Hz."""
        if min(m0, m2, m4) <= 0.0:
            return cls(0.0, 0.0)
        peak_rate = math.sqrt(m4 / m2)
        gamma = m2 / math.sqrt(m0) / math.sqrt(m4)
        if gamma > 1.0 - _NARROW:
            return cls(math.sqrt(m0), peak_rate)
        mean_frequency = m1 / m0 / peak_rate
        d1 = max(2.0 * (mean_frequency - gamma**2) / (1.0 + gamma**2), 0.0)
        rest = 1.0 - gamma - d1 + d1**2
        r = (gamma - mean_frequency - d1**2) / rest
        d2 = rest / (1.0 - r) if r != 1.0 else 0.0
        # Dirlik's Q = 1.25·(γ − D3 − D2·R) / D1 reduces to 1.25·D1, which does not cancel.
        return cls(math.sqrt(m0), peak_rate, d1, d2, 1.0 - d1 - d2, 1.25 * d1, abs(r))

    def range_moment_per_s(self, exponent: float) -> float:
        """The expected Σ S^m of one second, in closed form."""
        exponential = self.d1 * self.q**exponent * math.gamma(1.0 + exponent)
        rayleigh = 2.0 ** (exponent / 2.0) * math.gamma(1.0 + exponent / 2.0) * (self.d2 * self.r**exponent + self.d3)
        return self.peak_rate_hz * (2.0 * self.deviation) ** exponent * (exponential + rayleigh)

    def density(self, ranges: Floats) -> Floats:
        """The probability density of the range, per unit of range."""
        if self.deviation == 0.0:
            return np.zeros_like(ranges)
        z = ranges / (2.0 * self.deviation)
        total = self.d3 * z * np.exp(-0.5 * z**2)
        if self.q > 0.0:
            total += self.d1 / self.q * np.exp(-z / self.q)
        if self.r > 0.0:
            total += self.d2 * z / self.r**2 * np.exp(-0.5 * (z / self.r) ** 2)
        return total / (2.0 * self.deviation)

    def exceedance(self, ranges: Floats) -> Floats:
        """The share of the cycles whose range is larger."""
        if self.deviation == 0.0:
            return np.zeros_like(ranges)
        z = ranges / (2.0 * self.deviation)
        total = self.d3 * np.exp(-0.5 * z**2)
        if self.q > 0.0:
            total += self.d1 * np.exp(-z / self.q)
        if self.r > 0.0:
            total += self.d2 * np.exp(-0.5 * (z / self.r) ** 2)
        return total
