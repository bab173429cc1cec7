"""The lubricant in a rolling contact: viscosity, viscosity ratio, cleanliness and film. SI units; kelvin."""

import math
from dataclasses import dataclass

import numpy as np

from engine.bearings.ratings import MAX_VISCOSITY_RATIO, life_factors
from engine.common.arrays import Floats
from engine.common.kernels import kernel
from engine.common.units import RPM_PER_RAD_S

ZERO_CELSIUS = 273.15

CLEANLINESS: dict[str, tuple[float, float]] = {
    "grease-high": (0.0864, 0.6796),
    "grease-normal": (0.0432, 1.141),
    "grease-typical": (0.0177, 1.887),
    "grease-severe": (0.0115, 2.662),
    "grease-very-severe": (0.00617, 4.06),
    "oil-13/10": (0.0864, 0.5663),
    "oil-15/12": (0.0432, 0.9987),
    "oil-17/14": (0.0288, 1.6329),
    "oil-19/16": (0.0216, 2.3362),
}
"""The constants c1 and c2 of ISO 281, Annex A, for grease and for oil filtered in line to an ISO 4406 code."""


def walther_viscosity(at_40c: float, at_100c: float, temperature: float) -> float:
    """Kinematic viscosity [m²/s] on the straight line of log log(ν + 0.7 mm²/s) against log T (ASTM D341)."""
    cold, hot = (math.log(math.log(1e6 * viscosity + 0.7)) for viscosity in (at_40c, at_100c))
    along = math.log(temperature / (ZERO_CELSIUS + 40)) / math.log((ZERO_CELSIUS + 100) / (ZERO_CELSIUS + 40))
    return 1e-6 * (math.exp(math.exp(cold + along * (hot - cold))) - 0.7)


def pressure_coefficient(viscosity: float, synthetic: bool) -> float:
    """The pressure–viscosity coefficient [1/Pa] of a mineral oil or a polyalphaolefin, after Gold et al. (2001)."""
    factor, exponent = (7.382, 0.1335) if synthetic else (9.904, 0.139)
    return 1e-9 * factor * (1e6 * viscosity) ** exponent


def viscosity_ratio(viscosity: float, speed: Floats | float, pitch_diameter: float) -> Floats:
    """κ = ν/ν1 of ISO 281 at a shaft speed [rad/s] of either sign; not capped, and zero at rest."""
    rpm = np.abs(speed) * RPM_PER_RAD_S
    speed_term = np.where(rpm < 1000, rpm**0.83 / 45000, np.sqrt(rpm) / 4500)
    return np.asarray(1e6 * viscosity * math.sqrt(1e3 * pitch_diameter) * speed_term)


@dataclass(frozen=True)
class Lubrication:
    """The lubricant at its operating temperature."""

    viscosity: float
    """Kinematic [m²/s]."""
    density: float
    pressure_coefficient: float
    cleanliness: str = "grease-normal"
    fixed_contamination_factor: float | None = None
    ep_additives: bool = False
    contamination_scale: float = 1.0
    """Multiplies e_C, to ask what a cleaner or a dirtier lubricant would do."""

    @property
    def dynamic_viscosity(self) -> float:
        return self.viscosity * self.density

    def viscosity_ratio(self, speed: Floats | float, pitch_diameter: float) -> Floats:
        return viscosity_ratio(self.viscosity, speed, pitch_diameter)

    def contamination_factor(self, ratio: Floats | float, pitch_diameter: float) -> Floats:
        """e_C at a viscosity ratio, by the detailed method of ISO 281, Annex A, unless it is fixed."""
        if self.fixed_contamination_factor is not None:
            return np.full(np.shape(ratio), min(1.0, self.contamination_scale * self.fixed_contamination_factor))
        c1, c2 = CLEANLINESS[self.cleanliness]
        pitch_mm = 1e3 * pitch_diameter
        if self.cleanliness == "grease-typical" and pitch_mm >= 500:
            c2 = 1.677
        film_term = np.minimum(1.0, c1 * np.minimum(ratio, MAX_VISCOSITY_RATIO) ** 0.68 * pitch_mm**0.55)
        size_term = max(0.0, 1 - c2 / pitch_mm ** (1 / 3))
        return np.asarray(np.minimum(1.0, self.contamination_scale * size_term * film_term))

    def life_factor(
        self, family: int, load: Floats | float, speed: Floats | float, fatigue_limit: float, pitch_diameter: float
    ) -> Floats:
        """a_ISO under equivalent loads [N] at shaft speeds [rad/s], which broadcast against each other."""
        ratio = self.viscosity_ratio(speed, pitch_diameter)
        contamination = self.contamination_factor(ratio, pitch_diameter)
        relative_limit = contamination * fatigue_limit / np.maximum(load, 1e-30)
        return life_factors(family, ratio, relative_limit, self.ep_additives & (contamination >= 0.2))


@kernel
def point_film(
    load: float, speed: float, radius: float, ellipticity: float, modulus: float, viscosity: float, coefficient: float
) -> tuple[float, float]:
    """The central and the minimum isothermal film [m] of an elliptical contact, after Hamrock and Dowson.

    speed: mean of both surfaces; radius: reduced, in the rolling direction; modulus: E′; viscosity: dynamic;
    coefficient: of pressure and viscosity. The load must be positive.
    """
    speed_number = viscosity * abs(speed) / (modulus * radius)
    material_number = coefficient * modulus
    load_number = load / (modulus * radius * radius)
    central = 2.69 * speed_number**0.67 * material_number**0.53 * load_number**-0.067
    minimum = 3.63 * speed_number**0.68 * material_number**0.49 * load_number**-0.073
    return (
        radius * central * (1.0 - 0.61 * math.exp(-0.73 * ellipticity)),
        radius * minimum * (1.0 - math.exp(-0.68 * ellipticity)),
    )


@kernel
def line_film(
    load_per_length: float, speed: float, radius: float, modulus: float, viscosity: float, coefficient: float
) -> float:
    """The minimum isothermal film [m] of a line contact, after Dowson and Higginson. Arguments as in `point_film`."""
    speed_number = viscosity * abs(speed) / (modulus * radius)
    load_number = load_per_length / (modulus * radius)
    return 2.65 * radius * speed_number**0.7 * (coefficient * modulus) ** 0.54 * load_number**-0.13
