"""The single-row cylindrical roller bearing without ribs on one ring (NU or N): it carries no thrust."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.bearings import hertz, ratings
from engine.bearings.cylindrical_slices import SLICES, slice_loads, survey_slices
from engine.bearings.model import CYLINDRICAL_ROLLER, BearingModel, Contacts, Survey
from engine.common.arrays import Floats
from engine.common.units import RAD_S_PER_RPM

_EDGE_FACTOR = 2.33
"""What ISO/TS 16281's approximate edge stress multiplies the load on the last slice by."""


@dataclass(frozen=True)
class LogarithmicProfile:
    """The profile of ISO/TS 16281, times a factor."""

    factor: float = 1.0

    def drops(self, positions: Floats, diameter: float, length: float) -> Floats:
        crowned = min(length, 2.5 * diameter)
        along = np.maximum(2 * np.abs(positions) - (length - crowned), 0.0) / crowned
        depth = 0.00035 if length <= 2.5 * diameter else 0.0005
        return -self.factor * depth * diameter * np.log1p(-(along**2))


@dataclass(frozen=True)
class EndCrown:
    """A straight middle, and ends that fall as a parabola. Ma et al. (2024), Eq 4, with the denominator squared."""

    flat_length: float
    end_drop: float

    def drops(self, positions: Floats, diameter: float, length: float) -> Floats:
        beyond = np.maximum(4 * positions**2 - self.flat_length**2, 0.0)
        return self.end_drop * beyond / (length**2 - self.flat_length**2) if beyond.any() else beyond


@dataclass(frozen=True, kw_only=True)
class CylindricalRoller(BearingModel):
    kind = CYLINDRICAL_ROLLER
    is_ball = False
    carries_thrust = False
    carries_moment = True
    pressure_limit = ratings.ROLLER_STATIC_PRESSURE
    overrun_warning = (
        "The roller's end carries {share} of the highest load along it. Edge stress is not modelled, so the true "
        "pressure is higher and the life shorter: deepen the crown or reduce the tilt."
    )

    roller_length: float
    profile: LogarithmicProfile | EndCrown = LogarithmicProfile()
    minimum_load_factor: float = 0.15
    reference_speed: float | None = None

    @property
    def slices(self) -> int:
        return SLICES

    @cached_property
    def positions(self) -> Floats:
        return ((np.arange(SLICES) + 0.5) / SLICES - 0.5) * self.roller_length

    @cached_property
    def drops(self) -> Floats:
        """Of each slice, at one raceway."""
        return self.profile.drops(self.positions, self.element_diameter, self.roller_length)

    @property
    def slice_stiffness(self) -> float:
        return hertz.line_stiffness(self.roller_length, self.steel.reduced_modulus) / SLICES

    @property
    def outer_raceway_diameter(self) -> float:
        return self.pitch_diameter + self.element_diameter + self.clearance

    @cached_property
    def constants(self) -> Floats:
        head = (self.elements, self.slice_stiffness, self.centrifugal_force(1.0))
        return np.concatenate((head, self.positions, 2 * self.drops))

    @property
    def set_names(self) -> tuple[str, ...]:
        return ("rollers",)

    @property
    def element_mass(self) -> float:
        return self.steel.density * math.pi / 4 * self.element_diameter**2 * self.roller_length

    @property
    def geometric_dynamic_rating(self) -> float:
        return ratings.roller_dynamic_rating(self.element_set, self.roller_length)

    @property
    def geometric_static_rating(self) -> float:
        return ratings.roller_static_rating(self.element_set, self.roller_length)

    def equivalent_load(self, radial: Floats, axial: Floats) -> Floats:
        return radial

    def static_equivalent_load(self, radial: Floats, axial: Floats) -> Floats:
        return radial

    def minimum_load(self, speed: Floats) -> Floats:
        """k_r·(6 + 4·n/n_ref)·(dp/100 mm)² kN, from SKF's catalogue."""
        reference = self.reference_speed or estimated_reference_speed(self.pitch_diameter)
        return 1e3 * self.minimum_load_factor * (6 + 4 * np.abs(speed) / reference) * (self.pitch_diameter / 0.1) ** 2

    def contacts(self, displacement: Floats, speed: float, angles: Floats) -> Contacts:
        angles = np.array(angles, dtype=np.float64)
        loads = np.empty((2, angles.size, SLICES))
        displacement = np.array(displacement, dtype=np.float64)
        work = np.empty((2, SLICES))
        slice_loads(self.constants, float(self.clearance), float(speed), displacement, angles, loads, work)
        inner, outer = loads[:1], loads[1:]
        inner_map, outer_map = self._pressure(inner, 0), self._pressure(outer, 1)
        width = self.roller_length / SLICES
        return Contacts(
            angles=angles,
            inner_loads=inner.sum(axis=2),
            outer_loads=outer.sum(axis=2),
            contact_angles=np.zeros((1, angles.size)),
            inner_pressures=inner_map.max(axis=2),
            outer_pressures=outer_map.max(axis=2),
            semi_lengths=0.5 * width * np.count_nonzero(inner, axis=2),
            semi_widths=hertz.line_half_width(
                inner.max(axis=2) / width, self._curvatures[0], self.steel.reduced_modulus
            ),
            positions=self.positions,
            inner_pressure_map=inner_map,
            outer_pressure_map=outer_map,
        )

    def survey(self, displacements: Floats, clearances: Floats, speeds: Floats) -> Survey:
        largest, peaks, means = survey_slices(self.constants, clearances, speeds, displacements, self.stations)
        loaded = largest[:, 0] > 0
        risks, risk_loads = self.slice_risks(means[:, 0], means[:, 1])
        peak = peaks.max(axis=2)
        end_share = peaks[:, 0, [0, -1]].max(axis=1) / np.where(loaded, peak[:, 0], 1.0)
        return Survey(
            max_loads=largest.max(axis=1, keepdims=True),
            inner_pressure=self._pressure(peak[:, 0], 0),
            outer_pressure=self._pressure(peak[:, 1], 1),
            risks=risks * loaded[:, None],  # rollers that only fly round do not tire a raceway
            risk_loads=risk_loads,
            overrun=np.where(end_share * _EDGE_FACTOR > 1, end_share, 0.0),
            contact_points=2 * loaded.astype(np.int64),
        )

    def slice_risks(self, inner_means: Floats, outer_means: Floats) -> tuple[Floats, Floats]:
        """Each slice's term in ISO/TS 16281's life, and the load for its a_ISO, from the means of q^4 and q^4.5."""
        inner_rating, outer_rating = (
            rating * SLICES ** (-7 / 9)
            for rating in ratings.roller_raceway_ratings(self.element_set, self.dynamic_rating)
        )
        inner = inner_means ** (4.5 / 4)
        balance = (1.038 * inner_rating / outer_rating) ** 4.5
        loads = 0.323 * self.elements * SLICES * ((inner + balance * outer_means) / (1 + balance)) ** (2 / 9)
        return inner / inner_rating**4.5 + outer_means / outer_rating**4.5, loads

    @property
    def _curvatures(self) -> tuple[float, float]:
        return hertz.rolling_curvatures(self.element_diameter, self.pitch_diameter, 0.0)

    def _pressure(self, slice_load: Floats, raceway: int) -> Floats:
        per_length = slice_load * (SLICES / self.roller_length)
        return hertz.line_max_pressure(per_length, self._curvatures[raceway], self.steel.reduced_modulus)


def estimated_reference_speed(pitch_diameter: float) -> float:
    """The speed [rad/s] at which the pitch circle moves as fast as an NU 215's at its catalogue's 5,600 r/min."""
    return 5600 * RAD_S_PER_RPM * 0.1035 / pitch_diameter
