"""The four-point ball bearing with one or two rows: a gearbox's thrust bearing, or a blade's pitch bearing."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.bearings import hertz, ratings
from engine.bearings.four_point_balls import ball_loads
from engine.bearings.model import FOUR_POINT_BALL, BearingModel, Contacts, Survey
from engine.common.arrays import Floats
from engine.common.units import RPM_PER_RAD_S

MOMENT_FACTOR = 2.5
"""Of the equivalent thrust load, as Rezaei and Nejad (2023), Eq 3, have it. NREL's DG03 of 2009 has 2."""

_LIGHTEST_CONTACT = 0.01
"""A contact counts when it carries this share of the bearing's highest ball load."""

# ISO 281 and ISO 76 for double-row angular contact ball bearings. At 15° the factors vary with load: mid-table ones.
_LOAD_FACTORS = np.array(
    [  # α, e, Y1, X2, Y2, Y0
        (15, 0.46, 1.38, 0.72, 2.00, 0.92),
        (20, 0.57, 1.09, 0.70, 1.63, 0.84),
        (25, 0.68, 0.92, 0.67, 1.41, 0.76),
        (30, 0.80, 0.78, 0.63, 1.24, 0.66),
        (35, 0.95, 0.66, 0.60, 1.07, 0.58),
        (40, 1.14, 0.55, 0.57, 0.93, 0.52),
        (45, 1.34, 0.47, 0.54, 0.81, 0.44),
    ]
)


@dataclass(frozen=True, kw_only=True)
class FourPointBall(BearingModel):
    kind = FOUR_POINT_BALL
    is_ball = True
    carries_thrust = True
    carries_moment = True
    pressure_limit = ratings.BALL_STATIC_PRESSURE
    overrun_warning = (
        "{share} of a contact ellipse's length runs over the groove's shoulder. Edge stress is not modelled, so the "
        "true pressure is higher and the life shorter: raise the shoulders, or reduce the clearance or the load."
    )

    inner_conformity: float = 0.52
    outer_conformity: float = 0.52
    row_spacing: float = 0.0
    shim_angle: float | None = None
    """Where a ball touches the inner ring at zero clearance, if that is not the contact angle."""
    inner_shoulder_diameter: float | None = None
    outer_shoulder_diameter: float | None = None
    thrust_rated: bool = False
    """The ratings and equivalent loads are axial ones, as for a slewing bearing."""
    oscillating: bool = False
    """Neither ring turns against the load."""

    @property
    def slacks(self) -> tuple[float, float]:
        """Arc radius less ball radius, of the inner and the outer ring."""
        return (
            (self.inner_conformity - 0.5) * self.element_diameter,
            (self.outer_conformity - 0.5) * self.element_diameter,
        )

    @property
    def centre_distance(self) -> float:
        """A: between the arc centres of a diagonal whose ball just touches."""
        return sum(self.slacks)

    @property
    def shim_angles(self) -> tuple[float, float]:
        return self.contact_angle if self.shim_angle is None else self.shim_angle, self.contact_angle

    @property
    def shoulder_angles(self) -> tuple[float, float]:
        """The contact angles at which the inner and the outer groove end."""
        inner, outer = (
            estimated_shoulder_angle(self.contact_angle)
            if diameter is None
            else math.acos(abs(diameter - self.pitch_diameter) / self.element_diameter)
            for diameter in (self.inner_shoulder_diameter, self.outer_shoulder_diameter)
        )
        return inner, outer

    @cached_property
    def point_contacts(self) -> tuple[hertz.PointContact, hertz.PointContact]:
        """On the inner and the outer ring, with the curvatures at the nominal contact angle."""
        diameter = self.element_diameter
        curvatures = hertz.rolling_curvatures(diameter, self.pitch_diameter, self.contact_angle)
        inner, outer = (
            hertz.point_contact(curvature, (2 - 1 / conformity) / diameter, self.steel.reduced_modulus)
            for curvature, conformity in zip(curvatures, (self.inner_conformity, self.outer_conformity), strict=True)
        )
        return inner, outer

    @property
    def ball_stiffness(self) -> float:
        return hertz.series_stiffness(*self.point_contacts)

    @cached_property
    def constants(self) -> Floats:
        slacks, shims = np.array(self.slacks), np.array(self.shim_angles)
        head = (self.elements, self.rows, self.row_spacing, self.pitch_diameter / 2, slacks @ np.cos(shims))
        stiffnesses = [contact.stiffness for contact in self.point_contacts]
        return np.array(
            [*head, self.ball_stiffness, shims[0] != shims[1], *(slacks * np.sin(shims)), *slacks, *stiffnesses]
        )

    @property
    def set_names(self) -> tuple[str, ...]:
        diagonals = ("+x diagonal", "−x diagonal")
        if self.rows == 1:
            return diagonals
        return tuple(f"row {row}, {diagonal}" for row in range(self.rows) for diagonal in diagonals)

    @property
    def element_mass(self) -> float:
        return self.steel.density * math.pi / 6 * self.element_diameter**3

    @property
    def family(self) -> int:
        return ratings.THRUST_BALL if self.thrust_rated else ratings.RADIAL_BALL

    @property
    def element_set(self) -> ratings.ElementSet:
        """A radial rating counts each diagonal as a row, as catalogues do; thrust loads only one of the two."""
        return replace(super().element_set, rows=self.rows if self.thrust_rated else 2 * self.rows)

    @property
    def geometric_dynamic_rating(self) -> float:
        if self.thrust_rated:
            return ratings.thrust_ball_dynamic_rating(self.element_set, self.inner_conformity, self.outer_conformity)
        # ISO 281's radial rating holds for conformities up to 0.52 inside and 0.53 outside: only wider grooves count.
        inner, outer = max(self.inner_conformity, 0.52), max(self.outer_conformity - 0.01, 0.52)
        return ratings.radial_ball_dynamic_rating(self.element_set, inner, outer)

    @property
    def geometric_static_rating(self) -> float:
        formula = ratings.thrust_ball_static_rating if self.thrust_rated else ratings.radial_ball_static_rating
        return formula(self.element_set)

    @cached_property
    def load_factors(self) -> tuple[float, ...]:
        """e, Y1, X2, Y2 and Y0 of the radial rating."""
        degrees = math.degrees(self.contact_angle)
        return tuple(float(np.interp(degrees, _LOAD_FACTORS[:, 0], column)) for column in _LOAD_FACTORS.T[1:])

    def equivalent_load(self, radial: Floats, axial: Floats) -> Floats:
        axial = np.abs(axial)
        if self.thrust_rated:
            return 0.75 * radial + axial
        limit, y1, x2, y2, _ = self.load_factors
        return np.where(axial <= limit * radial, radial + y1 * axial, x2 * radial + y2 * axial)

    def static_equivalent_load(self, radial: Floats, axial: Floats) -> Floats:
        if self.thrust_rated:
            return 2.3 * math.tan(self.contact_angle) * radial + np.abs(axial)
        return radial + self.load_factors[4] * np.abs(axial)

    def moment_loads(self, moment: Floats) -> tuple[Floats, Floats]:
        """The static term is the thrust that gives the same highest ball load as the moment, at zero clearance."""
        if not self.thrust_rated:
            return super().moment_loads(moment)
        return MOMENT_FACTOR * moment / self.pitch_diameter, 4.37 * moment / self.pitch_diameter

    def minimum_load(self, speed: Floats) -> Floats:
        """The equivalent load of the thrust C0r/1000·(n·dp/10⁵)², in r/min and mm, of SKF's catalogue."""
        radial_rating = self.static_rating
        if self.thrust_rated:
            radial_rating = replace(self, thrust_rated=False).geometric_static_rating
        thrust = 1e-3 * radial_rating * (speed * RPM_PER_RAD_S * self.pitch_diameter / 100) ** 2
        return self.equivalent_load(np.zeros_like(thrust), thrust)

    def axial_play(self, clearance: float) -> float:
        """The total axial play that goes with a total radial play. A preload gives a negative one."""
        slacks, shims = np.array(self.slacks), np.array(self.shim_angles)
        height = slacks @ np.cos(shims) - clearance / 2
        if height > slacks.sum() * math.cos(shims.max()) and shims[0] != shims[1]:
            # The ball stays in the point of the steeper arch, and only the other groove slides over it.
            slacks, shims = slacks[[shims.argmin()]], shims[[shims.argmin()]]
            height = slacks @ np.cos(shims) - clearance / 2
        reach = slacks.sum()
        return float(2 * (math.sqrt(reach**2 - np.clip(height, 0.0, reach) ** 2) - slacks @ np.sin(shims)))

    def radial_play(self, axial_play: float) -> float:
        """The inverse of `axial_play`, by bisection."""
        low, high = -self.centre_distance, 2 * self.centre_distance
        for _ in range(45):
            middle = (low + high) / 2
            low, high = (middle, high) if self.axial_play(middle) < axial_play else (low, middle)
        return round(high, 12)

    def contacts(self, displacement: Floats, speed: float, angles: Floats) -> Contacts:
        angles = np.array(angles, dtype=np.float64)
        state = np.array([displacement], dtype=np.float64)
        loads, sines = ball_loads(self.constants, np.array([float(self.clearance)]), state, angles)
        (inner, outer), inner_loads, outer_loads = self.point_contacts, loads[0, 0], loads[1, 0]
        inner_pressures, outer_pressures = inner.max_pressure(inner_loads), outer.max_pressure(outer_loads)
        return Contacts(
            angles=angles,
            inner_loads=inner_loads,
            outer_loads=outer_loads,
            contact_angles=np.arcsin(np.where(outer_loads > inner_loads * (1 + 1e-6), sines[1, 0], sines[0, 0])),
            inner_pressures=inner_pressures,
            outer_pressures=outer_pressures,
            semi_lengths=inner.half_length(inner_loads),
            semi_widths=inner.half_width(inner_loads),
            positions=np.zeros(1),
            inner_pressure_map=inner_pressures[..., None],
            outer_pressure_map=outer_pressures[..., None],
        )

    def element_loads(self, displacements: Floats) -> Floats:
        """[state, set, ball], with the first ball at ψ = 0."""
        clearances = np.full(len(displacements), float(self.clearance))
        return ball_loads(self.constants, clearances, displacements, self.element_angles())[0].max(axis=0)

    def survey(self, displacements: Floats, clearances: Floats, speeds: Floats) -> Survey:
        angles = np.linspace(0, 2 * math.pi, self.stations, endpoint=False)
        loads, sines = ball_loads(self.constants, clearances, displacements, angles)
        roots = np.cbrt(loads)
        peaks = _crests(loads)
        highest = peaks.max(axis=(0, 2))
        touching = loads > np.maximum(_LIGHTEST_CONTACT * highest, 1e-6)[:, None, None]
        points = touching.reshape(2, len(highest), self.rows, 2, -1).sum(axis=(0, 3), dtype=np.int8)
        risks = self.ball_risks(loads, roots)
        return Survey(
            max_loads=peaks.max(axis=0),
            inner_pressure=self.point_contacts[0].max_pressure(peaks[0].max(axis=1)),
            outer_pressure=self.point_contacts[1].max_pressure(peaks[1].max(axis=1)),
            risks=risks[:, None],
            risk_loads=self.dynamic_rating * risks[:, None] ** 0.3,
            overrun=np.maximum(self._overrun(0, roots[0], sines[0]), self._overrun(1, roots[1], sines[1])),
            contact_points=points.max(axis=(1, 2)).astype(np.int64),
        )

    def ball_risks(self, loads: Floats, roots: Floats) -> Floats:
        """ISO/TS 16281 with each diagonal as a row, from loads[ring, state, set, ball] and their cube roots."""
        formula = ratings.thrust_ball_raceway_ratings if self.thrust_rated else ratings.radial_ball_raceway_ratings
        inner, outer = formula(self.element_set, self.dynamic_rating, self.inner_conformity, self.outer_conformity)
        cubes = loads * loads * loads
        standing = (cubes * roots).mean(axis=3)
        inner_term = standing[0] if self.oscillating else cubes[0].mean(axis=2) ** (10 / 9)
        return (inner_term / inner ** (10 / 3) + standing[1] / outer ** (10 / 3)).sum(axis=1)

    def _overrun(self, ring: int, roots: Floats, sines: Floats) -> Floats:
        """The largest share of an ellipse's length beyond the shoulder; `roots` are the cube roots of the loads."""
        counts = roots > _LIGHTEST_CONTACT ** (1 / 3) * roots.max(axis=(1, 2), keepdims=True)
        half_length = self.point_contacts[ring].unit_half_length * roots[counts]
        half_angle = np.arcsin(np.minimum(2 * half_length / self.element_diameter, 1.0))
        shares = np.zeros_like(roots)
        shares[counts] = (np.arcsin(sines[counts]) + half_angle - self.shoulder_angles[ring]) / (2 * half_angle)
        return np.clip(shares.max(axis=(1, 2)), 0.0, 1.0)


def estimated_shoulder_angle(contact_angle: float) -> float:
    return max(min(contact_angle + math.radians(30), math.radians(80)), contact_angle + math.radians(5))


def _crests(loads: Floats) -> Floats:
    """The top of the parabola through the highest load along the last axis and its two neighbours."""
    top = loads.argmax(axis=-1)[..., None]
    before, highest, after = (
        np.take_along_axis(loads, (top + step) % loads.shape[-1], axis=-1)[..., 0] for step in (-1, 0, 1)
    )
    bend = 2 * highest - before - after
    return highest + (after - before) ** 2 / (8 * np.where(bend > 0, bend, np.inf))
