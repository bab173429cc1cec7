"""Distributions of the 10-minute mean wind speed, in m/s.

The nine families are those of Rezaei and Nejad (2023), Table 1, with location 0 except in the GEV.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from engine.common.arrays import Floats

_TINY = 1e-300


def _special() -> Any:
    """SciPy's special functions, which a class or Weibull site can start without."""
    from scipy import special

    return special


def _floats(speed: ArrayLike) -> Floats:
    return np.asarray(speed, dtype=np.float64)


class Distribution(ABC):
    """What weighs load cases."""

    @abstractmethod
    def cdf(self, speed: ArrayLike) -> Floats:
        """Share of the time with less wind than this."""

    @abstractmethod
    def pdf(self, speed: ArrayLike) -> Floats:
        """Density [s/m]."""

    def shares(self, edges: ArrayLike) -> Floats:
        """Share of the time between rising edges. A bin that reaches down to 0 holds the calms, too."""
        edges = _floats(edges)
        return np.maximum(np.diff(np.where(edges > 0, self.cdf(edges), 0.0)), 0.0)


class Family(Distribution):
    """A distribution that can be fitted. Its `str` gives its parameters."""

    @abstractmethod
    def log_pdf(self, speed: Floats) -> Floats: ...


class _Positive(Family):
    """A family that lives on speeds above 0."""

    @abstractmethod
    def _cdf(self, speed: Floats) -> Floats: ...

    def cdf(self, speed: ArrayLike) -> Floats:
        speed = _floats(speed)
        with np.errstate(over="ignore"):
            return np.where(speed > 0, self._cdf(np.where(speed > 0, speed, 1.0)), 0.0)

    def pdf(self, speed: ArrayLike) -> Floats:
        speed = _floats(speed)
        with np.errstate(over="ignore"):
            return np.where(speed > 0, np.exp(self.log_pdf(np.where(speed > 0, speed, 1.0))), 0.0)


@dataclass(frozen=True)
class Weibull(_Positive):
    shape: float
    scale: float

    @property
    def mean(self) -> float:
        return self.scale * math.gamma(1 + 1 / self.shape)

    def log_pdf(self, speed: Floats) -> Floats:
        logs = np.log(speed / self.scale)
        return math.log(self.shape / self.scale) + (self.shape - 1) * logs - np.exp(self.shape * logs)

    def _cdf(self, speed: Floats) -> Floats:
        return -np.expm1(-((speed / self.scale) ** self.shape))

    def __str__(self) -> str:
        return f"k = {self.shape:.3f}, A = {self.scale:.3f} m/s"


@dataclass(frozen=True)
class Rayleigh(_Positive):
    sigma: float

    @classmethod
    def of_mean(cls, mean: float) -> "Rayleigh":
        return cls(mean * math.sqrt(2 / math.pi))

    def log_pdf(self, speed: Floats) -> Floats:
        return np.log(speed / self.sigma**2) - 0.5 * (speed / self.sigma) ** 2

    def _cdf(self, speed: Floats) -> Floats:
        return -np.expm1(-0.5 * (speed / self.sigma) ** 2)

    def __str__(self) -> str:
        return f"σ = {self.sigma:.3f} m/s"


@dataclass(frozen=True)
class Gamma(_Positive):
    shape: float
    scale: float

    def log_pdf(self, speed: Floats) -> Floats:
        reduced = speed / self.scale
        return (self.shape - 1) * np.log(reduced) - reduced - math.lgamma(self.shape) - math.log(self.scale)

    def _cdf(self, speed: Floats) -> Floats:
        return _special().gammainc(self.shape, speed / self.scale)

    def __str__(self) -> str:
        return f"k = {self.shape:.3f}, scale = {self.scale:.3f} m/s"


@dataclass(frozen=True)
class InverseGaussian(_Positive):
    mean: float
    shape: float

    def log_pdf(self, speed: Floats) -> Floats:
        spread = self.shape * (speed - self.mean) ** 2 / (2 * self.mean**2 * speed)
        return 0.5 * math.log(self.shape / (2 * math.pi)) - 1.5 * np.log(speed) - spread

    def _cdf(self, speed: Floats) -> Floats:
        root = np.sqrt(self.shape / speed)
        mirrored = 2 * self.shape / self.mean + _special().log_ndtr(-root * (speed / self.mean + 1))
        return _special().ndtr(root * (speed / self.mean - 1)) + np.exp(mirrored)

    def __str__(self) -> str:
        return f"μ = {self.mean:.3f} m/s, λ = {self.shape:.3f} m/s"


@dataclass(frozen=True)
class Lognormal(_Positive):
    median: float
    sigma: float

    def log_pdf(self, speed: Floats) -> Floats:
        logs = np.log(speed / self.median)
        return -0.5 * (logs / self.sigma) ** 2 - logs - math.log(self.median * self.sigma * math.sqrt(2 * math.pi))

    def _cdf(self, speed: Floats) -> Floats:
        return _special().ndtr(np.log(speed / self.median) / self.sigma)

    def __str__(self) -> str:
        return f"median = {self.median:.3f} m/s, σ = {self.sigma:.3f}"


@dataclass(frozen=True)
class Nakagami(_Positive):
    shape: float
    rms: float

    def log_pdf(self, speed: Floats) -> Floats:
        m, reduced = self.shape, speed / self.rms
        constant = math.log(2 / self.rms) + m * math.log(m) - math.lgamma(m)
        return constant + (2 * m - 1) * np.log(reduced) - m * reduced**2

    def _cdf(self, speed: Floats) -> Floats:
        return _special().gammainc(self.shape, self.shape * (speed / self.rms) ** 2)

    def __str__(self) -> str:
        return f"m = {self.shape:.3f}, √Ω = {self.rms:.3f} m/s"


@dataclass(frozen=True)
class Rician(_Positive):
    spread: float
    offset: float

    def log_pdf(self, speed: Floats) -> Floats:
        variance = self.spread**2
        # I0 is scaled by exp(-z), against overflow; the z goes into the square.
        bessel = _special().i0e(speed * (self.offset / variance))
        return np.log(bessel * speed / variance) - (speed - self.offset) ** 2 / (2 * variance)

    def _cdf(self, speed: Floats) -> Floats:
        return _special().chndtr((speed / self.spread) ** 2, 2, (self.offset / self.spread) ** 2)

    def __str__(self) -> str:
        return f"a = {self.spread:.3f} m/s, b = {self.offset:.3f} m/s"


@dataclass(frozen=True)
class ExtremeValue(Family):
    """The generalised extreme value distribution. A positive shape k bounds it above; MATLAB's shape is -k."""

    shape: float
    location: float
    scale: float

    def _gumbel_variate(self, speed: Floats) -> Floats:
        """-ln(1 - k·z)/k, which is infinite outside the support."""
        reduced = (speed - self.location) / self.scale
        if self.shape == 0:
            return reduced
        with np.errstate(divide="ignore"):
            return np.log1p(np.maximum(-self.shape * reduced, -1.0)) / -self.shape

    def log_pdf(self, speed: Floats) -> Floats:
        variate = self._gumbel_variate(speed)
        with np.errstate(over="ignore", invalid="ignore"):
            inside = (self.shape - 1) * variate - np.exp(-variate) - math.log(self.scale)
        return np.where(np.isfinite(variate), inside, -np.inf)

    def cdf(self, speed: ArrayLike) -> Floats:
        with np.errstate(over="ignore"):
            return np.exp(-np.exp(-self._gumbel_variate(_floats(speed))))

    def pdf(self, speed: ArrayLike) -> Floats:
        return np.exp(self.log_pdf(_floats(speed)))

    def __str__(self) -> str:
        return f"k = {self.shape:.3f}, μ = {self.location:.3f} m/s, α = {self.scale:.3f} m/s"


@dataclass(frozen=True, eq=False)
class Kernel(Family):
    """A Gaussian kernel estimate on weighted points, with no correction at the boundary."""

    points: Floats
    weights: Floats
    bandwidth: float

    def _distances(self, speed: ArrayLike) -> Floats:
        return (_floats(speed)[..., None] - self.points) / self.bandwidth

    def cdf(self, speed: ArrayLike) -> Floats:
        return _special().ndtr(self._distances(speed)) @ self.weights

    def pdf(self, speed: ArrayLike) -> Floats:
        # The floor keeps exp away from subnormal numbers, which are slow.
        bells = np.exp(np.maximum(-0.5 * self._distances(speed) ** 2, -600.0))
        return bells @ self.weights / (self.bandwidth * math.sqrt(2 * math.pi))

    def log_pdf(self, speed: Floats) -> Floats:
        return np.log(np.maximum(self.pdf(speed), _TINY))

    def __str__(self) -> str:
        return f"h = {self.bandwidth:.3f} m/s"


@dataclass(frozen=True, eq=False)
class Histogram(Distribution):
    """Shares of the time between edges, spread evenly within each bin."""

    edges: Floats
    bin_shares: Floats

    def cdf(self, speed: ArrayLike) -> Floats:
        return np.asarray(np.interp(_floats(speed), self.edges, np.concatenate(([0.0], np.cumsum(self.bin_shares)))))

    def pdf(self, speed: ArrayLike) -> Floats:
        densities = np.concatenate(([0.0], self.bin_shares / np.diff(self.edges), [0.0]))
        return densities[np.searchsorted(self.edges, _floats(speed), side="right")]


@dataclass(frozen=True)
class WithCalms(Distribution):
    """A distribution of the time with wind, and a share of the time at exactly 0 m/s."""

    windy: Distribution
    calm_share: float

    def cdf(self, speed: ArrayLike) -> Floats:
        return self.calm_share * (_floats(speed) > 0) + (1 - self.calm_share) * self.windy.cdf(speed)

    def pdf(self, speed: ArrayLike) -> Floats:
        return (1 - self.calm_share) * self.windy.pdf(speed)
