"""Maximum-likelihood fits of the nine distributions of Rezaei and Nejad (2023)."""

import math
from collections.abc import Callable

import numpy as np

from engine.common.arrays import Floats
from engine.wind.distributions import (
    ExtremeValue,
    Family,
    Gamma,
    InverseGaussian,
    Kernel,
    Lognormal,
    Nakagami,
    Rayleigh,
    Rician,
    Weibull,
)
from engine.wind.sample import Sample

LABELS = {
    "kernel": "Kernel",
    "histogram": "Histogram",
    "weibull": "Weibull",
    "rayleigh": "Rayleigh",
    "gev": "Extreme value (GEV)",
    "gamma": "Gamma",
    "inverse-gaussian": "Inverse Gaussian",
    "lognormal": "Lognormal",
    "nakagami": "Nakagami",
    "rician": "Rician",
}
_SHAPES = (1e-3, 1e12)


def fit_all(sample: Sample) -> dict[str, Family]:
    """The nine fits to the speeds above 0, which must not be all the same."""
    return {name: fit(sample) for name, fit in _FITS.items()}


def log_likelihood(family: Family, sample: Sample) -> float:
    """Over the records above 0. In the kernel's, each record is part of its own density."""
    if isinstance(family, Kernel):
        return len(sample.speeds) * float(family.log_pdf(sample.nodes) @ sample.node_weights)
    return len(sample.speeds) * sample.average(family.log_pdf(sample.speeds))


def _mean(sample: Sample, values_at_nodes: Floats) -> float:
    return float(values_at_nodes @ sample.node_weights)


def _solve_shape(equation: Callable[[float], float]) -> float:
    from scipy.optimize import brentq

    low, high = _SHAPES
    if equation(low) * equation(high) >= 0:
        return high  # a sample with next to no spread
    return math.exp(brentq(lambda logarithm: equation(math.exp(logarithm)), math.log(low), math.log(high)))


def _gamma_shape(sample: Sample, values: Floats) -> float:
    """Solves ln k - ψ(k) = ln mean(x) - mean(ln x)."""
    from scipy.special import digamma

    gap = math.log(_mean(sample, values)) - _mean(sample, np.log(values))
    return _solve_shape(lambda shape: math.log(shape) - digamma(shape) - gap)


def _rayleigh(sample: Sample) -> Rayleigh:
    return Rayleigh(math.sqrt(_mean(sample, sample.nodes**2) / 2))


def _lognormal(sample: Sample) -> Lognormal:
    logs = np.log(sample.nodes)
    centre = _mean(sample, logs)
    return Lognormal(math.exp(centre), math.sqrt(_mean(sample, (logs - centre) ** 2)))


def _inverse_gaussian(sample: Sample) -> InverseGaussian:
    mean = _mean(sample, sample.nodes)
    # This is 1/λ = mean(1/x) - 1/μ, in a form that cannot cancel.
    return InverseGaussian(mean, mean**2 / _mean(sample, (sample.nodes - mean) ** 2 / sample.nodes))


def _gamma(sample: Sample) -> Gamma:
    shape = _gamma_shape(sample, sample.nodes)
    return Gamma(shape, _mean(sample, sample.nodes) / shape)


def _nakagami(sample: Sample) -> Nakagami:
    return Nakagami(_gamma_shape(sample, sample.nodes**2), math.sqrt(_mean(sample, sample.nodes**2)))


def _weibull(sample: Sample) -> Weibull:
    """Solves Σ x^k·ln x / Σ x^k - 1/k = mean(ln x), on speeds scaled to at most 1 against overflow."""
    top = float(sample.nodes.max())
    logs = np.log(sample.nodes / top)
    mean_log = _mean(sample, logs)

    def equation(shape: float) -> float:
        powers = np.exp(shape * logs)
        return _mean(sample, powers * logs) / _mean(sample, powers) - 1 / shape - mean_log

    shape = _solve_shape(equation)
    return Weibull(shape, top * _mean(sample, np.exp(shape * logs)) ** (1 / shape))


def _rician(sample: Sample) -> Rician:
    """At the maximum 2a² + b² = mean(x²), which leaves a search along one line; b = 0 is the Rayleigh."""
    from scipy.optimize import minimize_scalar

    power = _mean(sample, sample.nodes**2)

    def along(log_spread_share: float) -> Rician:
        return Rician(
            math.sqrt(power * math.exp(log_spread_share) / 2), math.sqrt(-power * math.expm1(log_spread_share)) + 0.0
        )

    def cost(log_spread_share: float) -> float:
        return -_mean(sample, along(log_spread_share).log_pdf(sample.nodes))

    grid = [-20.0, -8.0, -4.0, -2.5, -1.6, -1.0, -0.6, -0.3, -0.1, 0.0]
    best = int(np.argmin([cost(place) for place in grid]))
    bounds = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    found = minimize_scalar(cost, bounds=bounds, method="bounded", options={"xatol": 1e-6})
    return along(min(grid[best], float(found.x), key=cost))


def _extreme_value(sample: Sample) -> ExtremeValue:
    """A simplex search from the Gumbel distribution of the same mean and variance."""
    from scipy.optimize import minimize

    mean = _mean(sample, sample.nodes)
    unit = math.sqrt(6 * _mean(sample, (sample.nodes - mean) ** 2)) / math.pi
    lowest, highest = float(sample.speeds.min()), float(sample.speeds.max())

    def at(point: Floats) -> ExtremeValue:
        shape, location, log_scale = point.tolist()
        return ExtremeValue(shape, mean + unit * (location - np.euler_gamma), unit * math.exp(log_scale))

    def cost(point: Floats) -> float:
        trial = at(point)
        reach = max(trial.shape * (speed - trial.location) for speed in (lowest, highest))
        # Beyond |k| = 1 the likelihood grows without limit at an end of the sample, or the mean does not exist.
        if reach >= trial.scale or abs(trial.shape) >= 1 or point[2] < -10:
            return 1e300
        return -_mean(sample, trial.log_pdf(sample.nodes))

    options = {"initial_simplex": np.vstack((np.zeros(3), 0.08 * np.eye(3))), "xatol": 1e-5, "fatol": 1e-11}
    return at(minimize(cost, np.zeros(3), method="Nelder-Mead", options=options).x)


def fit_kernel(sample: Sample) -> Kernel:
    """The bandwidth is the normal reference rule with a robust spread: (MAD/0.6745)·(4/(3n))^(1/5)."""
    if sample.bin_width:
        return Kernel(sample.nodes, sample.node_weights, sample.bin_width / 3)
    spread = sample.median(np.abs(sample.speeds - sample.median(sample.speeds))) / 0.6745
    spread = spread or math.sqrt(_mean(sample, (sample.nodes - _mean(sample, sample.nodes)) ** 2))
    return Kernel(sample.nodes, sample.node_weights, max(spread, 1e-6) * (4 / (3 * len(sample.speeds))) ** 0.2)


_FITS: dict[str, Callable[[Sample], Family]] = {
    "kernel": fit_kernel,
    "weibull": _weibull,
    "rayleigh": _rayleigh,
    "gev": _extreme_value,
    "gamma": _gamma,
    "inverse-gaussian": _inverse_gaussian,
    "lognormal": _lognormal,
    "nakagami": _nakagami,
    "rician": _rician,
}
