"""The oil film of a raceway contact, and the tables in which the kernels look it up."""

import math
from dataclasses import dataclass

import numpy as np

from engine.bearings import hertz
from engine.bearings.four_point import FourPointBall
from engine.bearings.lubrication import Lubrication, line_film, point_film
from engine.common.arrays import Floats
from engine.dynamics.model import Assumptions, EyringFluid, Simulated
from engine.dynamics.records import FLUIDITY, RESISTANCE, SHEAR_RATIO, TABLE_LOADS, TABLE_SPEEDS

_CENTRAL_OVER_MINIMUM = 4 / 3
_OIL_CONDUCTIVITY = 0.13  # W/(m·K)
_THINNING_PER_KELVIN = 0.04


@dataclass(frozen=True)
class Raceway:
    """One ring's contact. A roller's load is taken as spread evenly along it."""

    bearing: Simulated
    ring: int
    oil: Lubrication

    @property
    def radius(self) -> float:
        """Reduced, in the rolling direction."""
        bearing = self.bearing
        curvatures = hertz.rolling_curvatures(bearing.element_diameter, bearing.pitch_diameter, bearing.contact_angle)
        return 1 / curvatures[self.ring]

    def track_width(self, load: Floats) -> Floats:
        if isinstance(self.bearing, FourPointBall):
            return 2 * self.bearing.point_contacts[self.ring].half_length(load)
        return np.full_like(load, self.bearing.roller_length)

    def peak_pressure(self, load: Floats) -> Floats:
        if isinstance(self.bearing, FourPointBall):
            return self.bearing.point_contacts[self.ring].max_pressure(load)
        return hertz.line_max_pressure(
            load / self.bearing.roller_length, 1 / self.radius, self.bearing.steel.reduced_modulus
        )

    def films(self, load: Floats, speed: Floats) -> tuple[Floats, Floats]:
        """The central and the minimum elastohydrodynamic film, fully flooded, under positive loads."""
        thinning = 1 + 0.241 * thermal_loading(self.oil, speed) ** 0.64  # Wilson and Sheu, Eq 8
        central, minimum = self._isothermal_films(load, speed)
        return central / thinning, minimum / thinning

    def _isothermal_films(self, load: Floats, speed: Floats) -> tuple[Floats, Floats]:
        oil = (self.bearing.steel.reduced_modulus, self.oil.dynamic_viscosity, self.oil.pressure_coefficient)
        if isinstance(self.bearing, FourPointBall):
            ellipticity = self.bearing.point_contacts[self.ring].ellipticity
            return np.vectorize(point_film, otypes=[float, float])(load, speed, self.radius, ellipticity, *oil)
        minimum = np.vectorize(line_film, otypes=[float])(load / self.bearing.roller_length, speed, self.radius, *oil)
        return _CENTRAL_OVER_MINIMUM * minimum, minimum

    def table(self, assumptions: Assumptions, max_load: float, max_speed: float) -> Floats:
        """Over the fourth root of the load, and over the rolling speed; both from zero."""
        load = max_load * np.maximum(np.linspace(0, 1, TABLE_LOADS), 1e-3)[:, None] ** 4
        speed = max_speed * np.maximum(np.linspace(0, 1, TABLE_SPEEDS), 1e-2)
        viscosity, width = self.oil.dynamic_viscosity, self.track_width(load)
        # Martin's rigid cylinder gives the film under a light load, and the inlet's drag on each surface.
        rigid_film = 4.9 * viscosity * speed * self.radius * width / load
        isothermal_film = np.maximum(self._isothermal_films(load, speed)[0], rigid_film)
        table = np.zeros((TABLE_LOADS, TABLE_SPEEDS, 3))
        flooded = 4.6 * viscosity * speed * width * np.sqrt(self.radius / isothermal_film)
        flooded /= 1 + 0.29 * thermal_loading(self.oil, speed) ** 0.78  # Aihara (1987), Eq 21
        table[:, 1:, RESISTANCE] = assumptions.rolling_resistance * flooded[:, 1:]
        if isinstance(fluid := assumptions.traction, EyringFluid):
            film = np.maximum(self.films(load, speed)[0], rigid_film)
            pressure = self.peak_pressure(load) * (2 / 3 if self.bearing.is_ball else math.pi / 4)
            thickening = (math.log(viscosity) + 9.67) * ((1 + pressure / 196e6) ** fluid.pressure_index - 1)
            table[..., FLUIDITY] = viscosity * np.exp(np.minimum(thickening, 100.0)) / (fluid.stress * film)
            table[..., SHEAR_RATIO] = fluid.stress / pressure
        return table


def thermal_loading(oil: Lubrication, rolling_speed: Floats) -> Floats:
    """β·η·u²/k: how much the shear in a contact's inlet heats the oil. It matters from about 0.1."""
    return _THINNING_PER_KELVIN * oil.dynamic_viscosity * rolling_speed**2 / _OIL_CONDUCTIVITY
