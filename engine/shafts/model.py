"""A shaft with its supports and what loads it, in SI units.

x runs along the shaft from its upwind end, z is up and y is to the left, looking downwind. A displacement is
(x, y, z, rotation about y, rotation about z) and a force (Fx, Fy, Fz, My, Mz), right-handed.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from engine.bearings.model import BearingModel
from engine.common.arrays import Floats

FREEDOMS = 5
GRAVITY = 9.80665


@dataclass(frozen=True)
class Section:
    """A length of round shaft, solid or hollow."""

    length: float
    diameter: float
    bore: float = 0.0

    @property
    def area(self) -> float:
        return math.pi / 4 * (self.diameter**2 - self.bore**2)

    @property
    def second_moment(self) -> float:
        return math.pi / 64 * (self.diameter**4 - self.bore**4)

    def shear_area(self, poisson_ratio: float) -> float:
        """The area times Cowper's (1966) shear coefficient of a hollow circle."""
        ratio = (self.bore / self.diameter) ** 2
        square = (1 + ratio) ** 2
        below = (7 + 6 * poisson_ratio) * square + (20 + 12 * poisson_ratio) * ratio
        return self.area * 6 * (1 + poisson_ratio) * square / below


@dataclass(frozen=True)
class Support:
    """A bearing in its housing or, with no bearing, a pin: no play and no moment."""

    name: str
    position: float
    bearing: BearingModel | None = None
    axial: bool = False
    radial: bool = True
    radial_stiffness: float = math.inf
    axial_stiffness: float = math.inf
    tilt_stiffness: float = math.inf
    offset: tuple[float, float, float] = (0.0, 0.0, 0.0)

    @property
    def held(self) -> tuple[bool, ...]:
        """In which of the five freedoms it holds the shaft."""
        thrust = self.axial and (self.bearing is None or self.bearing.carries_thrust)
        moment = self.bearing is not None and self.bearing.carries_moment
        return thrust, self.radial, self.radial, moment, moment

    @property
    def resisted(self) -> tuple[bool, ...]:
        """In which freedoms the bearing itself pushes back, whether or not its housing holds it."""
        if self.bearing is None:
            return (False,) * FREEDOMS
        return self.bearing.carries_thrust, True, True, self.bearing.carries_moment, self.bearing.carries_moment

    @property
    def housing_stiffness(self) -> tuple[float, ...]:
        radial, tilt = self.radial_stiffness, self.tilt_stiffness
        return self.axial_stiffness, radial, radial, tilt, tilt


@dataclass(frozen=True)
class Gear:
    """A spur or helical gear. The mesh lies at y = −radius, turned about x by the mesh angle."""

    position: float
    radius: float
    helix_angle: float = 0.0
    pressure_angle: float = math.radians(20)
    mesh_angle: float = 0.0
    torque_share: float = 1.0
    mass: float = 0.0


@dataclass(frozen=True)
class PointLoad:
    """A steady force on the shaft, and a mass that it carries there."""

    position: float
    force: tuple[float, ...] = (0.0,) * FREEDOMS
    mass: float = 0.0


@dataclass(frozen=True, kw_only=True)
class ShaftModel:
    """`tilt` lifts the upwind end. The torque that hub and gears leave over passes at `coupling_position`."""

    sections: tuple[Section, ...]
    supports: tuple[Support, ...]
    gears: tuple[Gear, ...] = ()
    point_loads: tuple[PointLoad, ...] = ()
    hub_position: float | None = None
    coupling_position: float | None = None
    self_weight: bool = False
    tilt: float = 0.0
    youngs_modulus: float = 207e9
    poisson_ratio: float = 0.3
    density: float = 7850.0
    rigid: bool = False

    @property
    def shear_modulus(self) -> float:
        return self.youngs_modulus / (2 * (1 + self.poisson_ratio))

    @property
    def edges(self) -> Floats:
        """Where the sections begin and end."""
        return np.cumsum([0.0, *(section.length for section in self.sections)])

    @property
    def length(self) -> float:
        return sum(section.length for section in self.sections)

    @property
    def mass(self) -> float:
        """Of the shaft alone."""
        return self.density * sum(section.area * section.length for section in self.sections)

    @property
    def gravity(self) -> Floats:
        """The acceleration of gravity along x, y and z; zero if weight is left out."""
        return GRAVITY * self.self_weight * np.array([math.sin(self.tilt), 0.0, -math.cos(self.tilt)])

    @property
    def stations(self) -> Floats:
        """Where a support, a gear or a point load acts."""
        return np.array([part.position for parts in (self.supports, self.gears, self.point_loads) for part in parts])

    def section_at(self, position: float) -> Section:
        """At a shoulder, the section that begins there."""
        return self.sections[int(np.searchsorted(self.edges[1:-1], position, side="right"))]

    def support_index(self, name: str) -> int:
        return [support.name for support in self.supports].index(name)

    def with_clearances(self, clearances: Mapping[str, float]) -> Self:
        """The same shaft with other operating clearances, by the name of the support."""
        supports = tuple(
            replace(support, bearing=replace(support.bearing, clearance=clearances[support.name]))
            if support.bearing is not None and support.name in clearances
            else support
            for support in self.supports
        )
        return replace(self, supports=supports)
