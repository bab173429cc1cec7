"""The double-row spherical roller bearing as Hart (2020), section 4, models it, with clearance or preload.

Rollers make Hertz point contacts at a fixed contact angle, and the bearing aligns itself, so it takes no moment.
Row 0 is the upwind row; a positive axial load presses on row 1. Centrifugal load is left out.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import ClassVar

import numpy as np

from engine.bearings import hertz, ratings
from engine.bearings.model import SPHERICAL_ROLLER, BearingModel, Contacts, Survey
from engine.bearings.spherical_balance import Constants, balance
from engine.bearings.spherical_estimate import MATERIAL_FACTOR
from engine.bearings.spherical_life import LAMINAE, Laminae
from engine.common.arrays import Floats
from engine.common.elementary import cosine
from engine.common.kernels import kernel

AXIAL_FACTORS = (1.5, 0.45, 0.67, 0.44)
"""Of ISO 281 and ISO 76 for two rows: e/tan α, then Y1, Y2 and Y0 over cot α. X2 is the same number as Y2's."""


@dataclass(frozen=True, kw_only=True)
class SphericalRoller(BearingModel):
    kind: ClassVar[int] = SPHERICAL_ROLLER
    is_ball: ClassVar[bool] = False
    carries_thrust: ClassVar[bool] = True
    carries_moment: ClassVar[bool] = False
    pressure_limit: ClassVar[float] = ratings.ROLLER_STATIC_PRESSURE
    overrun_warning: ClassVar[str] = (
        "At the highest load, {share} of the contact ellipse's length lies beyond the roller's ends. "
        "Edge stress is not modelled, so the real pressure is higher than shown."
    )

    rows: int = 2
    roller_length: float
    roller_contour_radius: float
    inner_contour_radius: float
    outer_contour_radius: float

    @cached_property
    def hertz_contacts(self) -> tuple[hertz.PointContact, hertz.PointContact]:
        """Of a roller with the inner and with the outer raceway."""
        inner, outer = hertz.rolling_curvatures(self.element_diameter, self.pitch_diameter, self.contact_angle)
        roller, modulus = 1 / self.roller_contour_radius, self.steel.reduced_modulus
        return (
            hertz.point_contact(inner, roller - 1 / self.inner_contour_radius, modulus),
            hertz.point_contact(outer, roller - 1 / self.outer_contour_radius, modulus),
        )

    @cached_property
    def roller_stiffness(self) -> float:
        """K in Q = K·δ^1.5, over both contacts."""
        return hertz.series_stiffness(*self.hertz_contacts)

    @cached_property
    def unit_contact(self) -> tuple[float, float, float]:
        """At a unit approach: a roller's load, its higher pressure, and its longer ellipse over its own length."""
        load = self.roller_stiffness
        pressure = max(float(contact.max_pressure(load)) for contact in self.hertz_contacts)
        return float(load), pressure, 2 * self._unit_half_length * math.cbrt(load) / self.roller_length

    @property
    def _unit_half_length(self) -> float:
        return float(max(contact.unit_half_length for contact in self.hertz_contacts))

    @cached_property
    def laminae(self) -> Laminae:
        return _with_known_tables(
            Laminae(
                self.element_set,
                self.roller_length,
                2 / self.roller_contour_radius - 1 / self.inner_contour_radius - 1 / self.outer_contour_radius,
                self.roller_stiffness,
                hertz.line_stiffness(self.roller_length, self.steel.reduced_modulus),
                self.dynamic_rating,
            )
        )

    @cached_property
    def constants(self) -> Floats:
        angle = self.contact_angle
        return np.array([self.elements * self.roller_stiffness, math.cos(angle), math.sin(angle)])

    @cached_property
    def balance_constants(self) -> Constants:
        row_stiffness, cos, sin = self.constants.tolist()
        return row_stiffness * cos, row_stiffness * sin, 0.5 * float(self.clearance) * cos

    @property
    def set_names(self) -> tuple[str, ...]:
        return ("upwind row", "downwind row")

    @property
    def element_mass(self) -> float:
        mean_diameter = self.element_diameter - self.roller_length**2 / (12 * self.roller_contour_radius)
        return self.steel.density * math.pi / 4 * mean_diameter**2 * self.roller_length

    @property
    def geometric_dynamic_rating(self) -> float:
        return ratings.roller_dynamic_rating(self.element_set, self.roller_length, MATERIAL_FACTOR)

    @property
    def geometric_static_rating(self) -> float:
        return ratings.roller_static_rating(self.element_set, self.roller_length)

    def equivalent_load(self, radial: Floats, axial: Floats) -> Floats:
        thrust, (limit, light, heavy, _) = np.abs(axial) / math.tan(self.contact_angle), AXIAL_FACTORS
        return np.where(thrust <= limit * radial, radial + light * thrust, heavy * (radial + thrust))

    def static_equivalent_load(self, radial: Floats, axial: Floats) -> Floats:
        return radial + AXIAL_FACTORS[3] / math.tan(self.contact_angle) * np.abs(axial)

    def minimum_load(self, speed: Floats) -> Floats:
        """One per cent of C0, as SKF's catalogue asks."""
        return np.full(np.shape(speed), 0.01 * self.static_rating)

    def approaches(self, radial: Floats, axial: Floats) -> Floats:
        """The equilibrium under each of a series of loads: rows of (upwind peak, downwind peak, swing).

        A roller at the angle ψ from the radial load has the approach  peak − swing·(1 − cos ψ).
        """
        return balance(radial, axial, self.balance_constants)

    def roller_load(self, approach: Floats) -> Floats:
        pressed = np.maximum(approach, 0.0)
        return self.roller_stiffness * pressed * np.sqrt(pressed)

    def overrun(self, load: Floats) -> Floats:
        """The share of the longer contact ellipse that lies beyond the roller's ends; negative if it fits."""
        length = 2 * self._unit_half_length * np.cbrt(load)
        return 1 - self.roller_length / np.maximum(length, 1e-3 * self.roller_length)

    def contacts(self, displacement: Floats, speed: float, angles: Floats) -> Contacts:
        _, cos, sin = self.constants
        radial = displacement[1] * np.cos(angles) + displacement[2] * np.sin(angles) - 0.5 * self.clearance
        loads = self.roller_load(radial * cos + np.array([[-1.0], [1.0]]) * displacement[0] * sin)
        inner, outer = self.hertz_contacts
        positions = ((np.arange(LAMINAE) + 0.5) / LAMINAE - 0.5) * self.roller_length
        return Contacts(
            angles=angles,
            inner_loads=loads,
            outer_loads=loads,
            contact_angles=np.full_like(loads, self.contact_angle),
            inner_pressures=inner.max_pressure(loads),
            outer_pressures=outer.max_pressure(loads),
            semi_lengths=inner.half_length(loads),
            semi_widths=inner.half_width(loads),
            positions=positions,
            inner_pressure_map=_pressure_along(inner, loads, positions),
            outer_pressure_map=_pressure_along(outer, loads, positions),
        )

    def survey(self, displacements: Floats, clearances: Floats, speeds: Floats) -> Survey:
        _, cos, sin = self.constants
        swing = np.hypot(displacements[:, 1], displacements[:, 2]) * cos
        peaks = (swing - 0.5 * clearances * cos)[:, np.newaxis] + displacements[:, :1] * np.array([-sin, sin])
        risks, risk_loads = self.laminae.risks(peaks.ravel(), np.repeat(swing, 2))
        max_loads = self.roller_load(peaks)
        highest = max_loads.max(axis=1)
        inner, outer = self.hertz_contacts
        return Survey(
            max_loads=max_loads,
            inner_pressure=inner.max_pressure(highest),
            outer_pressure=outer.max_pressure(highest),
            risks=risks.reshape(len(peaks), LAMINAE),
            risk_loads=risk_loads.reshape(len(peaks), LAMINAE),
            overrun=self.overrun(highest),
            contact_points=np.where(highest > 0, 2, 0),
        )


@lru_cache(maxsize=64)
def _with_known_tables(laminae: Laminae) -> Laminae:
    """An equal one from before, if there is one: its tables do not depend on the clearance."""
    return laminae


def _pressure_along(contact: hertz.PointContact, loads: Floats, positions: Floats) -> Floats:
    """On the ellipse's long axis."""
    half_length = np.maximum(contact.half_length(loads), 1e-12)[..., np.newaxis]
    return contact.max_pressure(loads)[..., np.newaxis] * np.sqrt(np.maximum(1 - (positions / half_length) ** 2, 0))


@kernel(fastmath={"reassoc", "contract", "nsz"})
def spherical_force(
    constants: Floats,
    clearance: float,
    speed: float,
    stations: int,
    phase: float,
    displacement: Floats,
    force: Floats,
    stiffness: Floats,
) -> float:
    """Fill the force and the stiffness, and return the strain energy; see `engine.bearings.forces.bearing_force`."""
    station_stiffness, cos, sin = constants[0] / stations, constants[1], constants[2]
    energy = fx = fy = fz = xx = xy = xz = yy = yz = zz = 0.0
    for station in range(stations):
        angle = phase + 2.0 * math.pi / stations * station
        y, z = cos * cosine(angle), cos * cosine(angle - 0.5 * math.pi)
        radial = displacement[1] * y + displacement[2] * z - 0.5 * clearance * cos
        upwind, downwind = max(radial - displacement[0] * sin, 0.0), max(radial + displacement[0] * sin, 0.0)
        upwind_root, downwind_root = math.sqrt(upwind), math.sqrt(downwind)
        upwind_load, downwind_load = upwind * upwind_root, downwind * downwind_root
        energy += upwind_load * upwind + downwind_load * downwind
        load, slope, skew = upwind_load + downwind_load, upwind_root + downwind_root, downwind_root - upwind_root
        fx, fy, fz = fx + sin * (downwind_load - upwind_load), fy + y * load, fz + z * load
        xx, xy, xz = xx + sin * sin * slope, xy + sin * y * skew, xz + sin * z * skew
        yy, yz, zz = yy + y * y * slope, yz + y * z * slope, zz + z * z * slope
    forces, slopes = (fx, fy, fz, 0.0, 0.0), (xx, xy, xz, xy, yy, yz, xz, yz, zz)
    for row in range(5):
        force[row] = station_stiffness * forces[row]
        for column in range(5):
            stiffness[row, column] = 1.5 * station_stiffness * slopes[3 * row + column] if max(row, column) < 3 else 0.0
    return 0.4 * station_stiffness * energy
