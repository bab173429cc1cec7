"""Hertz's contact of two elastic bodies, exact for any ellipticity. SI units.

A curvature is that of both bodies together, 1/r1 + 1/r2, with a concave radius counted negative.
Formulas: Johnson, Contact Mechanics, chapter 4; Harris and Kotzalas, Rolling Bearing Analysis, chapter 6.
"""

import math
from dataclasses import dataclass
from typing import TypeVar

from engine.common.arrays import Floats

_Load = TypeVar("_Load", float, Floats)

STEEL_MODULUS = 207e9
STEEL_POISSON_RATIO = 0.3
POINT_EXPONENT = 1.5
LINE_EXPONENT = 10 / 9


def reduced_modulus(youngs_modulus: float = STEEL_MODULUS, poisson_ratio: float = STEEL_POISSON_RATIO) -> float:
    """E′ = E / (1 − ν²) of two bodies of one material: twice Johnson's E*."""
    return youngs_modulus / (1 - poisson_ratio**2)


@dataclass(frozen=True)
class PointContact:
    """An elliptical contact. Its methods take a load [N], or an array of loads, that is not negative."""

    stiffness: float
    """K in Q = K·δ^1.5 [N/m^1.5]."""
    unit_half_length: float
    """Semi-axis across the rolling direction under 1 N [m]."""
    unit_half_width: float
    """Semi-axis in the rolling direction under 1 N [m]."""

    @property
    def ellipticity(self) -> float:
        return self.unit_half_length / self.unit_half_width

    def half_length(self, load: _Load) -> _Load:
        return self.unit_half_length * load ** (1 / 3)

    def half_width(self, load: _Load) -> _Load:
        return self.unit_half_width * load ** (1 / 3)

    def max_pressure(self, load: _Load) -> _Load:
        return 1.5 / (math.pi * self.unit_half_length * self.unit_half_width) * load ** (1 / 3)

    def approach(self, load: _Load) -> _Load:
        return (load / self.stiffness) ** (2 / 3)

    def load_at_pressure(self, pressure: float) -> float:
        return (pressure / self.max_pressure(1.0)) ** 3


def point_contact(rolling_curvature: float, transverse_curvature: float, modulus: float) -> PointContact:
    """The contact of two bodies with these summed curvatures [1/m], both positive, and reduced modulus E′ [Pa]."""
    from scipy.special import ellipe, ellipkm1

    if not (rolling_curvature > 0 and transverse_curvature > 0):
        raise ValueError("A point contact needs a positive curvature sum in both directions.")
    flatter, sharper = sorted((rolling_curvature, transverse_curvature))
    ellipticity = _ellipticity(sharper / flatter)
    first_kind, second_kind = float(ellipkm1(ellipticity**-2)), float(ellipe(1 - ellipticity**-2))
    curvature_sum = flatter + sharper
    minor = (6 * second_kind / (math.pi * ellipticity * modulus * curvature_sum)) ** (1 / 3)
    major = ellipticity * minor
    # Hart (2020), Eq 33.
    stiffness = math.sqrt(2 * second_kind / (first_kind**3 * curvature_sum)) * math.pi * modulus * ellipticity / 3
    length, width = (major, minor) if transverse_curvature <= rolling_curvature else (minor, major)
    return PointContact(stiffness, length, width)


def _ellipticity(curvature_ratio: float) -> float:
    """Solve ratio = (κ²·E − K) / (K − E) for κ = a/b, in Carlson's form, which stays regular for a circle."""
    from scipy.special import elliprd

    ellipticity = curvature_ratio ** (2 / 3)
    for _ in range(40):
        squeeze = ellipticity**-2
        error = curvature_ratio * float(elliprd(0.0, squeeze, 1.0) / elliprd(0.0, 1.0, squeeze))
        # The ratio grows as κ^1.5 to κ², so each step leaves at most a seventh of the error.
        ellipticity *= error ** (4 / 7)
        if abs(error - 1) < 1e-13:
            break
    return max(ellipticity, 1.0)


def rolling_curvatures(diameter: float, pitch_diameter: float, contact_angle: float) -> tuple[float, float]:
    """Curvature sums [1/m] in the rolling direction of an element against the inner and the outer raceway."""
    gamma = diameter * math.cos(contact_angle) / pitch_diameter
    return 2 / (diameter * (1 - gamma)), 2 / (diameter * (1 + gamma))


def series_stiffness(inner: PointContact, outer: PointContact) -> float:
    """K in Q = K·δ^1.5 of an element between two raceways, δ being the sum of both approaches. Hart (2020), Eq 41."""
    return (inner.stiffness ** (-2 / 3) + outer.stiffness ** (-2 / 3)) ** -1.5


def line_half_width(load_per_length: _Load, rolling_curvature: float, modulus: float) -> _Load:
    """Half the width [m] of a line contact under a load per length [N/m]."""
    return (8 * load_per_length / (math.pi * modulus * rolling_curvature)) ** 0.5


def line_max_pressure(load_per_length: _Load, rolling_curvature: float, modulus: float) -> _Load:
    """The pressure [Pa] along the middle of a line contact under a load per length [N/m]."""
    return (load_per_length * modulus * rolling_curvature / (2 * math.pi)) ** 0.5


def line_stiffness(length: float, modulus: float) -> float:
    """c_L in Q = c_L·δ^(10/9) [N/m^(10/9)] of a roller between two raceways, after ISO/TS 16281.

    The standard's 35948·L^(8/9), in N and mm, is for steel. Another modulus scales it as in Palmgren's law.
    """
    steel = 35948 * (1e3 * length) ** (8 / 9) * 1e3**LINE_EXPONENT
    return steel * modulus / reduced_modulus()
