"""The contract that every bearing type meets. SI units; lives are in revolutions.

A displacement is (x, y, z, rotation about y, rotation about z) of the inner ring against the outer. A force is
(Fx, Fy, Fz, My, Mz), as the shaft puts it on the bearing. An element's angle ψ runs from +y towards +z.
A *set* is a ring of contacts that share a pair of raceways: a row, or one diagonal of a row.

A new type subclasses `BearingModel`, writes one force kernel, and gains a branch in `engine.bearings.forces`.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from engine.bearings import hertz, ratings
from engine.common.arrays import Floats, Ints

SPHERICAL_ROLLER, CYLINDRICAL_ROLLER, FOUR_POINT_BALL = 0, 1, 2

_FEWEST_STATIONS = 72


@dataclass(frozen=True)
class Steel:
    """The material of rings and rolling elements."""

    youngs_modulus: float = hertz.STEEL_MODULUS
    poisson_ratio: float = hertz.STEEL_POISSON_RATIO
    density: float = 7850.0

    @property
    def reduced_modulus(self) -> float:
        return hertz.reduced_modulus(self.youngs_modulus, self.poisson_ratio)


@dataclass(frozen=True)
class Contacts:
    """The contacts of elements at some angles. Arrays are [set, angle] unless noted."""

    angles: Floats
    """[angle]"""
    inner_loads: Floats
    outer_loads: Floats
    contact_angles: Floats
    inner_pressures: Floats
    outer_pressures: Floats
    semi_lengths: Floats
    """Of the inner contact, across the rolling direction."""
    semi_widths: Floats
    positions: Floats
    """[position] along a roller, from its middle. A ball has one."""
    inner_pressure_map: Floats
    """[set, angle, position]"""
    outer_pressure_map: Floats

    @property
    def loads(self) -> Floats:
        """The load at each element's most loaded contact."""
        return np.maximum(self.inner_loads, self.outer_loads)


@dataclass(frozen=True)
class Survey:
    """What lives and limits need to know of many states of one bearing. The first axis is the state."""

    max_loads: Floats
    """[state, set], of an element in the worst position."""
    inner_pressure: Floats
    outer_pressure: Floats
    risks: Floats
    """[state, term]: L10r is (Σ risks)^(−1/e) million revolutions, e being the Weibull slope (ISO/TS 16281)."""
    risk_loads: Floats
    """[state, term]: the bearing load at which each term's a_ISO is taken."""
    overrun: Floats
    """Above zero where a contact runs off its roller or raceway; the type's `overrun_warning` says what it measures."""
    contact_points: Ints
    """The most raceway contacts of any one element."""


@dataclass(frozen=True, kw_only=True)
class BearingModel(ABC):
    """A bearing with rigid rings whose inner ring turns."""

    kind: ClassVar[int]
    is_ball: ClassVar[bool]
    carries_thrust: ClassVar[bool]
    carries_moment: ClassVar[bool]
    pressure_limit: ClassVar[float]
    """The contact pressure at the static rating of ISO 76."""
    overrun_warning: ClassVar[str]
    """A sentence in which {share} stands for `Survey.overrun` as a percentage."""

    pitch_diameter: float
    element_diameter: float
    elements: int
    """Per row."""
    rows: int = 1
    contact_angle: float = 0.0
    clearance: float = 0.0
    """Total radial play in operation; negative is preload."""
    steel: Steel = Steel()
    given_dynamic_rating: float | None = None
    given_static_rating: float | None = None
    given_fatigue_limit: float | None = None

    @property
    @abstractmethod
    def constants(self) -> Floats:
        """What the type's force kernel reads."""

    @property
    @abstractmethod
    def set_names(self) -> tuple[str, ...]: ...

    @property
    @abstractmethod
    def element_mass(self) -> float: ...

    @property
    @abstractmethod
    def geometric_dynamic_rating(self) -> float: ...

    @property
    @abstractmethod
    def geometric_static_rating(self) -> float: ...

    @abstractmethod
    def equivalent_load(self, radial: Floats, axial: Floats) -> Floats:
        """P of ISO 281. The axial load may have either sign."""

    @abstractmethod
    def static_equivalent_load(self, radial: Floats, axial: Floats) -> Floats:
        """P0 of ISO 76."""

    @abstractmethod
    def minimum_load(self, speed: Floats) -> Floats:
        """The equivalent load under which the elements may skid."""

    @abstractmethod
    def contacts(self, displacement: Floats, speed: float, angles: Floats) -> Contacts:
        """The contacts that elements would make at these angles, at the model's own clearance."""

    @abstractmethod
    def survey(self, displacements: Floats, clearances: Floats, speeds: Floats) -> Survey:
        """Peaks and fatigue risks of many states, whatever the cage's phase."""

    def moment_loads(self, moment: Floats) -> tuple[Floats, Floats]:
        """What a tilting moment adds to P and to P0. The standards give radial bearings no such term."""
        return np.zeros_like(moment), np.zeros_like(moment)

    @property
    def family(self) -> int:
        """Which of ISO 281's formulas gives a_ISO."""
        return ratings.RADIAL_BALL if self.is_ball else ratings.RADIAL_ROLLER

    @property
    def element_set(self) -> ratings.ElementSet:
        return ratings.ElementSet(
            self.element_diameter, self.pitch_diameter, self.elements, self.rows, self.contact_angle
        )

    @property
    def gamma(self) -> float:
        return self.element_set.gamma

    @property
    def stations(self) -> int:
        """How many places round the bearing give the mean over the cage's positions; symmetric about both axes."""
        return max(_FEWEST_STATIONS, 4 * math.ceil(self.elements / 4))

    @property
    def dynamic_rating(self) -> float:
        return self.given_dynamic_rating or self.geometric_dynamic_rating

    @property
    def static_rating(self) -> float:
        return self.given_static_rating or self.geometric_static_rating

    @property
    def fatigue_limit(self) -> float:
        formula = ratings.ball_fatigue_limit if self.is_ball else ratings.roller_fatigue_limit
        return self.given_fatigue_limit or formula(self.static_rating, self.pitch_diameter)

    @property
    def life_exponent(self) -> float:
        return ratings.BALL_LIFE_EXPONENT if self.is_ball else ratings.ROLLER_LIFE_EXPONENT

    @property
    def weibull_slope(self) -> float:
        return ratings.BALL_WEIBULL_SLOPE if self.is_ball else ratings.ROLLER_WEIBULL_SLOPE

    def cage_speed(self, speed: float) -> float:
        """In pure rolling."""
        return 0.5 * (1 - self.gamma) * speed

    def centrifugal_force(self, speed: float) -> float:
        """On one element, in pure rolling."""
        return 0.5 * self.element_mass * self.pitch_diameter * self.cage_speed(speed) ** 2

    def element_angles(self, phase: float = 0.0) -> Floats:
        """Where the elements of a row stand when the first is at `phase`."""
        return phase + np.arange(self.elements) * (2 * math.pi / self.elements)
