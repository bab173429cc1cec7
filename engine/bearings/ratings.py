"""Load ratings from geometry after ISO 281, ISO 76 and ISO/TS 16281, and the factors of the modified life.

Arguments and results are in SI units; the standards' formulas, in N and mm, are converted inside.
A conformity is a groove's radius over the ball's diameter.
"""

import math
from dataclasses import dataclass

import numpy as np

from engine.common.arrays import Bools, Floats

RADIAL_ROLLER, RADIAL_BALL, THRUST_BALL = 0, 1, 2
"""The families for which ISO 281 gives a life modification factor."""

ROLLER_LIFE_EXPONENT = 10 / 3
BALL_LIFE_EXPONENT = 3.0
ROLLER_WEIBULL_SLOPE = 9 / 8
BALL_WEIBULL_SLOPE = 10 / 9
ROLLER_STATIC_PRESSURE = 4000e6
BALL_STATIC_PRESSURE = 4200e6
MIN_VISCOSITY_RATIO = 0.1
MAX_VISCOSITY_RATIO = 4.0


@dataclass(frozen=True)
class ElementSet:
    """What the rating formulas know of the rolling elements."""

    diameter: float
    pitch_diameter: float
    per_row: int
    rows: int = 1
    contact_angle: float = 0.0

    @property
    def gamma(self) -> float:
        return self.diameter * math.cos(self.contact_angle) / self.pitch_diameter

    @property
    def raceway_ratio(self) -> float:
        return (1 - self.gamma) / (1 + self.gamma)


def roller_dynamic_rating(rollers: ElementSet, length: float, material_factor: float = 1.1) -> float:
    """C of a radial roller bearing. b_m is 1.1 for cylindrical and tapered rollers and 1.15 for spherical ones."""
    gamma = rollers.gamma
    shape = gamma ** (2 / 9) * (1 - gamma) ** (29 / 27) / (1 + gamma) ** 0.25
    f_c = 207.9 * 0.83 * shape * (1 + (1.04 * rollers.raceway_ratio ** (143 / 108)) ** 4.5) ** (-2 / 9)
    carrying_length = rollers.rows * 1e3 * length * math.cos(rollers.contact_angle)
    size = carrying_length ** (7 / 9) * rollers.per_row**0.75 * (1e3 * rollers.diameter) ** (29 / 27)
    return material_factor * f_c * size


def radial_ball_dynamic_rating(
    balls: ElementSet, inner_conformity: float = 0.52, outer_conformity: float = 0.52
) -> float:
    """C of a radial ball bearing."""
    ratio = 1.04 * _ball_capacity_ratio(balls, inner_conformity, outer_conformity)
    return 40.207 * 0.95 * (1 + ratio ** (10 / 3)) ** -0.3 * _ball_size(balls, inner_conformity)


def thrust_ball_dynamic_rating(
    balls: ElementSet, inner_conformity: float = 0.535, outer_conformity: float = 0.535
) -> float:
    """C_a of a thrust ball bearing whose contact angle is under 90°."""
    ratio = _ball_capacity_ratio(balls, inner_conformity, outer_conformity)
    angle_term = (1 - math.sin(balls.contact_angle) / 3) * math.tan(balls.contact_angle)
    return 98.0665 * 0.9 * angle_term * (1 + ratio ** (10 / 3)) ** -0.3 * _ball_size(balls, inner_conformity)


def _ball_capacity_ratio(balls: ElementSet, inner: float, outer: float) -> float:
    return balls.raceway_ratio**1.72 * (inner * (2 * outer - 1) / (outer * (2 * inner - 1))) ** 0.41


def _ball_size(balls: ElementSet, inner_conformity: float) -> float:
    """What the radial and the thrust rating share, with b_m = 1.3."""
    gamma, diameter_mm = balls.gamma, 1e3 * balls.diameter
    osculation = (2 * inner_conformity / (2 * inner_conformity - 1)) ** 0.41
    shape = gamma**0.3 * (1 - gamma) ** 1.39 / (1 + gamma) ** (1 / 3) * osculation
    size = diameter_mm**1.8 if diameter_mm <= 25.4 else 3.647 * diameter_mm**1.4
    return 1.3 * shape * (balls.rows * math.cos(balls.contact_angle)) ** 0.7 * balls.per_row ** (2 / 3) * size


def roller_static_rating(rollers: ElementSet, length: float) -> float:
    """C0 of a radial roller bearing."""
    area = rollers.rows * rollers.per_row * length * rollers.diameter
    return 44e6 * (1 - rollers.gamma) * area * math.cos(rollers.contact_angle)


def radial_ball_static_rating(balls: ElementSet) -> float:
    """C0 of a radial ball bearing, with f0 interpolated in the table of ISO 76."""
    f_0 = np.interp(
        balls.gamma, (0, 0.05, 0.09, 0.1, 0.14, 0.2, 0.3, 0.4), (14.7, 15.7, 16.5, 16.4, 15.4, 14, 11.6, 9.4)
    )
    return 1e6 * float(f_0) * balls.rows * balls.per_row * balls.diameter**2 * math.cos(balls.contact_angle)


def thrust_ball_static_rating(balls: ElementSet) -> float:
    """C0a of a thrust ball bearing all of whose rows carry in one direction."""
    f_0 = np.interp(balls.gamma, (0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.35), (61.6, 60.8, 59.9, 57.5, 53.5, 45.7, 34.6))
    return 1e6 * float(f_0) * balls.rows * balls.per_row * balls.diameter**2 * math.sin(balls.contact_angle)


def roller_fatigue_limit(static_rating: float, pitch_diameter: float) -> float:
    """C_u of a roller bearing, by the simplified method of ISO 281."""
    return static_rating / 8.2 * min(1.0, 0.1 / pitch_diameter) ** 0.3


def ball_fatigue_limit(static_rating: float, pitch_diameter: float) -> float:
    """C_u of a ball bearing, by the simplified method of ISO 281."""
    return static_rating / 22 * min(1.0, 0.1 / pitch_diameter) ** 0.5


def roller_raceway_ratings(rollers: ElementSet, rating: float) -> tuple[float, float]:
    """Q_ci and Q_ce of ISO/TS 16281 from the whole bearing's C. One of n laminae has n^(−7/9) of them."""
    ratio = 1.038 * rollers.raceway_ratio ** (143 / 108)
    per_roller = rating / (0.83 * rollers.per_row * math.cos(rollers.contact_angle) * rollers.rows ** (7 / 9))
    return per_roller * (1 + ratio**4.5) ** (2 / 9) / 0.378, per_roller * (1 + ratio**-4.5) ** (2 / 9) / 0.364


def radial_ball_raceway_ratings(
    balls: ElementSet, rating: float, inner_conformity: float, outer_conformity: float
) -> tuple[float, float]:
    """Q_ci and Q_ce of ISO/TS 16281 from the whole bearing's C."""
    ratio = 1.044 * _ball_capacity_ratio(balls, inner_conformity, outer_conformity)
    per_ball = rating / (balls.per_row * math.cos(balls.contact_angle) * balls.rows**0.7)
    return per_ball * (1 + ratio ** (10 / 3)) ** 0.3 / 0.407, per_ball * (1 + ratio ** (-10 / 3)) ** 0.3 / 0.389


def thrust_ball_raceway_ratings(
    balls: ElementSet, rating: float, inner_conformity: float, outer_conformity: float
) -> tuple[float, float]:
    """Q_ci and Q_ce of ISO/TS 16281 for one row, from the whole bearing's C_a."""
    ratio = _ball_capacity_ratio(balls, inner_conformity, outer_conformity)
    per_ball = rating / (balls.per_row * math.sin(balls.contact_angle) * balls.rows**0.7)
    return per_ball * (1 + ratio ** (10 / 3)) ** 0.3, per_ball * (1 + ratio ** (-10 / 3)) ** 0.3


def reliability_factor(reliability: float) -> float:
    """a1 of ISO 281, for a probability of survival from 0.9 to 0.9995."""
    return 0.95 * (math.log(reliability) / math.log(0.9)) ** (2 / 3) + 0.05


def life_factors(
    family: int, viscosity_ratio: Floats | float, relative_limit: Floats | float, ep_additives: Bools | bool = False
) -> Floats:
    """a_ISO of ISO 281, for arrays that broadcast. relative_limit is e_C·C_u/P, and may be infinite.

    The standard ends at a viscosity ratio of 0.1, where a_ISO is 0.1; that value is kept below.
    ep_additives: proven additives are present and e_C is at least 0.2.
    """
    kappa = np.clip(viscosity_ratio, MIN_VISCOSITY_RATIO, MAX_VISCOSITY_RATIO)
    film = kappa ** np.where(kappa < 0.4, 0.054381, np.where(kappa < 1, 0.19087, 0.071739))
    limit = np.minimum(relative_limit, 5.0)
    if family == RADIAL_ROLLER:
        relief = np.maximum(1.5859 - np.where(kappa < 0.4, 1.3993, 1.2348) / film, 0) * limit**0.4
        exponent = -9.185
    else:
        film_term = np.maximum(2.5671 - np.where(kappa < 0.4, 2.2649, 1.9987) / film, 0) ** 0.83
        relief = film_term * np.cbrt(limit / 3 if family == THRUST_BALL else limit)
        exponent = -9.3
    factor = np.minimum(0.1 * np.maximum(1 - relief, 0.1) ** exponent, 50.0)
    if np.any(ep_additives):
        helped = ep_additives & (kappa < 1) & np.greater_equal(viscosity_ratio, MIN_VISCOSITY_RATIO)
        factor = np.where(helped, np.maximum(factor, np.minimum(life_factors(family, 1.0, limit), 3.0)), factor)
    return np.asarray(factor)
