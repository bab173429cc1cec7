"""A shaft in one state, with its bearings rated and its stresses known."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.bearings.assessment import Assessment, assess, hours, life_modifier, system_life
from engine.bearings.lubrication import Lubrication
from engine.common.arrays import Floats
from engine.fatigue.stress import shoulder_notch_factors, von_mises
from engine.project.shafts import Shaft, Shoulder
from engine.shafts.equilibrium import Equilibria
from engine.studies.shared.bearing_results import BearingState
from engine.studies.shared.shaft_profile import Profile, profile


@dataclass(frozen=True)
class NotchStress:
    shoulder: Shoulder
    bending_factor: float
    torsion_factor: float
    nominal: float
    notched: float


@dataclass(frozen=True)
class LoadedShaft:
    item: Shaft
    state: Equilibria
    speed: float
    lubrication: Lubrication

    @property
    def kind(self) -> str:
        return "rigid" if self.state.shaft.rigid else "flexible"

    @cached_property
    def along(self) -> Profile:
        return profile(self.state)

    @cached_property
    def bearings(self) -> dict[str, BearingState]:
        return {
            support.name: BearingState(support.bearing, displacement, self.speed, support.name)
            for support, displacement in zip(self.state.shaft.supports, self.state.displacements[0], strict=True)
            if support.bearing is not None
        }

    @cached_property
    def ratings(self) -> dict[str, Assessment]:
        return {
            name: assess(one.model, one.displacement, self.speed, modifier=life_modifier(one.model, self.lubrication))
            for name, one in self.bearings.items()
        }

    @cached_property
    def tilts(self) -> Floats:
        """At each support: of the inner ring against the outer, or at a pin the shaft's own slope."""
        supports = self.state.shaft.supports
        slopes = self.state.deflections([support.position for support in supports])[0, :, 3:]
        held = np.array([support.held[3] for support in supports])[:, None]
        return np.linalg.norm(np.where(held, self.state.displacements[0, :, 3:], slopes), axis=1)

    @cached_property
    def yield_safety(self) -> Floats:
        """Along the shaft, on the nominal stress."""
        strengths = [self.item.material.yield_strength(section.diameter) for section in self.state.shaft.sections]
        stress = self.along.equivalent_stress
        noticeable = stress > 1.0  # Pa; less is rounding
        return np.divide(
            np.take(strengths, self.along.sections), stress, np.full_like(stress, np.inf), where=noticeable
        )

    @cached_property
    def notches(self) -> list[NotchStress]:
        along, found = self.along, []
        for shoulder in self.item.shoulders():
            distances = np.abs(along.positions_mm - shoulder.position_mm)
            at = int(np.where(along.sections == shoulder.section, distances, np.inf).argmin())
            small, large = shoulder.small_diameter_mm / 1e3, shoulder.large_diameter_mm / 1e3
            strength = self.item.material.yield_strength(large)
            bending, torsion = shoulder_notch_factors(small, large, shoulder.fillet_radius_mm / 1e3, strength)
            normal = along.bending_stress[at] + along.axial_stress[at]
            notched = float(von_mises(bending * normal, torsion * along.shear_stress[at]))
            found.append(NotchStress(shoulder, bending, torsion, along.equivalent_stress[at], notched))
        return found

    def life_h(self, support: str, kind: str = "l10r") -> float:
        return float(hours(getattr(self.ratings[support], kind), self.speed)[0])

    def system_life_h(self, kind: str = "l10r") -> float:
        if not self.bearings:
            return math.inf
        lives = [np.array([self.life_h(name, kind)]) for name in self.bearings]
        return float(system_life([one.model for one in self.bearings.values()], lives)[0])
