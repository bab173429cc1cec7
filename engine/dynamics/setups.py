"""The two arrangements that can be run: one bearing on a rig, and a shaft on its supports. Both hash and pickle."""

from dataclasses import dataclass, field

import numpy as np

from engine.bearings.equilibrium import solve, stiffness_at
from engine.bearings.lubrication import Lubrication
from engine.common.arrays import Floats
from engine.dynamics.model import Assumptions, Cage, Simulated, System
from engine.dynamics.rotor import Unbalance, rig_rotor, shaft_rotor
from engine.dynamics.run import Limits
from engine.shafts.equilibrium import Equilibria, SupportedShaft
from engine.shafts.loading import load_terms
from engine.shafts.matrices import beam_matrices
from engine.shafts.model import ShaftModel


@dataclass(frozen=True, kw_only=True)
class Setup:
    speed: float
    lubrication: Lubrication
    assumptions: Assumptions = field(default_factory=Assumptions)
    limits: Limits = field(default_factory=Limits)

    def system(self) -> System:
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class Rig(Setup):
    """The inner ring turns, and is pressed downwards. The rig holds its tilt."""

    name: str
    bearing: Simulated
    cage: Cage
    radial_load: float
    axial_load: float = 0.0
    tilt: float = 0.0
    """About y, in the plane of the load."""
    mass: float

    @property
    def load(self) -> Floats:
        return np.array([self.axial_load, 0.0, -self.radial_load, 0.0, 0.0])

    def displacement(self) -> Floats:
        return solve(self.bearing, self.load[None], self.speed, tilts=np.array([[self.tilt, 0.0]]))[0]

    def system(self) -> System:
        displacement = self.displacement()
        static = (self.load, displacement, stiffness_at(self.bearing, displacement, self.speed)[1])
        rotor, rows = rig_rotor(self.name, self.bearing, self.cage, static, self.mass, self.assumptions.damping_ratio)
        return System(rotor, rows, self.speed, self.lubrication, self.assumptions)


@dataclass(frozen=True, kw_only=True)
class LoadedShaft(Setup):
    shaft: ShaftModel
    torque: float
    cages: tuple[tuple[str, Cage], ...] = ()
    """By support; the others are estimated."""
    unbalance: Unbalance = field(default_factory=Unbalance)

    def static(self) -> Equilibria:
        return SupportedShaft(self.shaft).solve(load_terms(self.torque), self.speed)

    def system(self) -> System:
        beam, damping_ratio = beam_matrices(self.shaft), self.assumptions.damping_ratio
        rotor, rows = shaft_rotor(beam, self.static(), self.speed, dict(self.cages), self.unbalance, damping_ratio)
        return System(rotor, rows, self.speed, self.lubrication, self.assumptions, self.shaft.tilt)
