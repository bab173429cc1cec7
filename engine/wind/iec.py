"""Wind classes and turbulence categories after IEC 61400-1 (2019)."""

import numpy as np
from numpy.typing import ArrayLike

from engine.common.arrays import Floats
from engine.wind.distributions import Rayleigh

CLASS_MEANS_M_S = {"I": 10.0, "II": 8.5, "III": 7.5}
REFERENCE_INTENSITIES = {"A+": 0.18, "A": 0.16, "B": 0.14, "C": 0.12}
SPECIAL = "S"
"""The class or category of a site that exceeds all the standard ones."""


def class_distribution(wind_class: str) -> Rayleigh:
    """The hub-height wind of class "I", "II" or "III": P(V < v) = 1 - exp(-π/4·(v/Vave)²)."""
    return Rayleigh.of_mean(CLASS_MEANS_M_S[wind_class])


def normal_turbulence(reference_intensity: float, speed: ArrayLike) -> Floats:
    """The normal turbulence model: the 90 % quantile σ1 [m/s] of the standard deviation at a mean speed [m/s]."""
    return reference_intensity * (0.75 * np.asarray(speed, dtype=np.float64) + 5.6)


def class_of(mean_m_s: float) -> str:
    """The least windy class whose annual mean is no lower than the site's."""
    return next((name for name, mean in reversed(CLASS_MEANS_M_S.items()) if mean_m_s <= mean + 1e-9), SPECIAL)


def category_of(reference_intensity: float) -> str:
    """The least turbulent category whose Iref is no lower than the site's."""
    rising = reversed(REFERENCE_INTENSITIES.items())
    return next((name for name, limit in rising if reference_intensity <= limit + 1e-9), SPECIAL)
