"""Wind shear by the five methods of Rezaei and Nejad (2023), Eq 1-2, and their test."""

import math
from dataclasses import dataclass

import numpy as np

from engine.common.arrays import Floats
from engine.wind.fits import fit_kernel
from engine.wind.goodness import goodness
from engine.wind.sample import make_sample

METHODS = {
    "power-mean": "Power law, mean speeds",
    "log-mean": "Log law, mean speeds",
    "power-poly0": "Power law, mean exponent",
    "power-poly1": "Power law, linear in speed",
    "power-poly2": "Power law, quadratic in speed",
}
_DEGREES = {"power-poly0": 0, "power-poly1": 1, "power-poly2": 2}
HIGHEST_SPEED_M_S = 120.0


@dataclass(frozen=True)
class PowerLaw:
    coefficients: tuple[float, ...]
    """Of the exponent as a polynomial in the speed that is scaled, highest power first."""

    def exponents(self, speeds: Floats) -> Floats:
        # A polynomial can run away in the few records at its ends.
        return np.clip(np.polyval(self.coefficients, speeds), -1.0, 1.5)

    def scale(self, speeds: Floats, from_m: float, to_m: float) -> Floats:
        exponents = self.exponents(speeds if len(self.coefficients) > 1 else np.zeros(1))
        return np.minimum(speeds * (to_m / from_m) ** exponents, HIGHEST_SPEED_M_S)

    def exponent(self, speeds: Floats, from_m: float, to_m: float) -> float:
        return (
            float(np.nanmean(self.exponents(speeds)))
            if len(self.coefficients) > 1
            else float(self.exponents(np.zeros(1))[0])
        )

    def __str__(self) -> str:
        terms = [
            f"{value:.4g}{power}" for value, power in zip(self.coefficients[::-1], ("", "·U", "·U²"), strict=False)
        ]
        return "α = " + " + ".join(terms).replace("+ -", "− ")


@dataclass(frozen=True)
class LogLaw:
    log_roughness: float
    """ln z0, since z0 itself underflows where there is little shear."""

    @property
    def roughness_m(self) -> float:
        return math.exp(self.log_roughness)

    def _ratio(self, from_m: float, to_m: float) -> float:
        return max(math.log(to_m) - self.log_roughness, 0.0) / (math.log(from_m) - self.log_roughness)

    def scale(self, speeds: Floats, from_m: float, to_m: float) -> Floats:
        return np.minimum(speeds * self._ratio(from_m, to_m), HIGHEST_SPEED_M_S)

    def exponent(self, speeds: Floats, from_m: float, to_m: float) -> float:
        """Of the power law that has the same slope midway."""
        return 1 / max(math.log(from_m * to_m) / 2 - self.log_roughness, 1e-3)

    def __str__(self) -> str:
        return f"z0 = {self.roughness_m:.3g} m"


ShearLaw = PowerLaw | LogLaw


@dataclass(frozen=True, eq=False)
class Profile:
    """The records that all of two or more different heights have."""

    heights_m: Floats
    speeds: Floats
    """[height, record]"""
    weights: Floats

    @classmethod
    def of_common_records(cls, heights_m: Floats, speeds: Floats, weights: Floats) -> "Profile":
        common = np.isfinite(speeds).all(axis=0)
        return cls(heights_m, speeds.compress(common, axis=1), weights[common])

    @property
    def means_m_s(self) -> Floats:
        return np.einsum("ij,j", self.speeds, self.weights) / self.weights.sum()

    @property
    def _slope_weights(self) -> Floats:
        """Their product with one value at each height is its least-squares slope against ln z."""
        logs = np.log(self.heights_m) - np.log(self.heights_m).mean()
        return logs / (logs @ logs)

    def record_exponents(self, reference: int) -> tuple[Floats, Floats, Floats]:
        """The speed at one height, the exponent and the weight of each record that has wind at all heights."""
        moving = (self.speeds > 0).all(axis=0)
        speeds = self.speeds.compress(moving, axis=1)
        return speeds[reference], np.einsum("i,ij", self._slope_weights, np.log(speeds)), self.weights[moving]

    def fit(self, method: str, reference: int) -> ShearLaw | None:
        """The law that scales the records of the height `reference`; None where the records do not give one."""
        if len(self.weights) == 0 or (means := self.means_m_s).min() <= 0:
            return None
        if method == "power-mean":
            return PowerLaw((float(self._slope_weights @ np.log(means)),))
        if method == "log-mean":
            logs, slope = np.log(self.heights_m), float(self._slope_weights @ means)
            log_roughness = float(logs.mean() - means.mean() / slope) if slope > 0 else math.inf
            return LogLaw(log_roughness) if log_roughness < logs.min() else None
        return _polynomial(*self.record_exponents(reference), _DEGREES[method])


def _polynomial(speeds: Floats, exponents: Floats, weights: Floats, degree: int) -> PowerLaw | None:
    """Least squares by the normal equations, which are well enough conditioned up to degree 2."""
    terms = [weights]
    for _ in range(2 * degree):
        terms.append(terms[-1] * speeds)
    sums = np.array([term.sum() for term in terms])
    gram = sums[np.add.outer(np.arange(degree + 1), np.arange(degree + 1))]
    if np.linalg.matrix_rank(gram, rtol=1e-12) <= degree:
        return None
    rising = np.linalg.solve(gram, [np.einsum("i,i", term, exponents) for term in terms[: degree + 1]])
    return PowerLaw(tuple(rising[::-1].tolist()))


def nearest_height(heights_m: Floats, height_m: float) -> int:
    """Of two that are equally near, the upper."""
    return min(range(len(heights_m)), key=lambda index: (abs(heights_m[index] - height_m), -heights_m[index]))


@dataclass(frozen=True)
class Prediction:
    height_m: float
    method: str
    """"measured" for the height's own records, which no prediction is expected to beat."""
    mean_error: float
    rms_error_m_s: float
    ce: float
    """Of the predicted records' kernel distribution, against the measured histogram."""


def predict_height(profile: Profile, target: int) -> list[Prediction]:
    """The paper's Table 5: leave one of three or more heights out, and predict it from the rest by each method."""
    height, measured = float(profile.heights_m[target]), profile.speeds[target]
    rest = Profile(np.delete(profile.heights_m, target), np.delete(profile.speeds, target, axis=0), profile.weights)
    source = nearest_height(rest.heights_m, height)
    series = {"measured": measured}
    for method in METHODS:
        if law := rest.fit(method, source):
            series[method] = law.scale(rest.speeds[source], float(rest.heights_m[source]), height)
    if not measured.any():
        return []
    observed = make_sample(measured, profile.weights)
    histogram = observed.histogram()
    predictions = []
    for method, speeds in series.items():
        if speeds.any():
            sample = make_sample(speeds, profile.weights)
            rms_error = math.sqrt(np.average((speeds - measured) ** 2, weights=profile.weights))
            ce = goodness(histogram, fit_kernel(sample)).ce
            predictions.append(Prediction(height, method, sample.mean_m_s / observed.mean_m_s - 1, rms_error, ce))
    return predictions
