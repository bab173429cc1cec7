"""A shaft rated over a campaign. Each case is reduced to a few numbers a place, so campaigns of any size stream."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from engine.common.arrays import Floats
from engine.common.cache import cached
from engine.fatigue.damage import StressCycles, goodman, signed_cycles
from engine.fatigue.stress import peak_stress, rotating_stress, von_mises
from engine.jobs import piece_job
from engine.loads.case import Case
from engine.shafts.series import SupportLoads
from engine.studies.context import Context
from engine.studies.shaft_life.places import Place
from engine.studies.shared.campaign import Campaign
from engine.studies.shared.main_shaft import DrivenShaft
from engine.studies.shared.weights import Weights

Z_90 = 1.2815515655446004
"""The standard normal variate that 90 % stay under."""

UNLIMITED_YEARS = 1e6
"""A longer life is given as unlimited: no S-N curve is known so far out."""

_MOST_FROM_ONE_CASE = 0.7
_SCREENING_MARGIN = 1.6  # on the stress: far more than the rough estimate errs from one place to the next
_SCREENING_SAMPLES = 1500
_SLOWEST_CYCLES_HZ = 0.2  # a shaft at rest still sees the wind's


@dataclass(frozen=True)
class Peaks:
    """Of one case, by place."""

    moment: Floats
    torque: Floats
    stress: Floats
    may_be_critical: np.ndarray


@dataclass(frozen=True)
class Counted:
    """Of one case at one place."""

    damage: float
    weak_damage: float
    """To a shaft of the strength that 90 % exceed."""
    cycles: StressCycles


@dataclass(frozen=True)
class RatedShaft:
    """It does not depend on the site, which comes in by the weights."""

    campaign: Campaign
    places: tuple[Place, ...]
    peaks: Sequence[Peaks]
    counted_places: Sequence[int]
    counted: Sequence[Sequence[Counted]]
    """By case, and by counted place."""
    notes: Sequence[str]

    def damage_per_year(self, weights: Weights, weak: bool) -> Floats:
        """(cases, counted places)."""
        damage = [[one.weak_damage if weak else one.damage for one in case] for case in self.counted]
        return weights.repeats[:, None] * np.array(damage)

    def critical(self, weights: Weights) -> int:
        """Its number among the counted places."""
        return int(self.damage_per_year(weights, weak=True).sum(axis=0).argmax())

    def critical_place(self, weights: Weights) -> Place:
        return self.places[self.counted_places[self.critical(weights)]]

    def peak(self, name: str) -> Floats:
        """A field of `Peaks`, by place, over all cases."""
        return np.max([getattr(case, name) for case in self.peaks], axis=0)

    @property
    def static_safeties(self) -> Floats:
        with np.errstate(divide="ignore"):
            return np.array([place.yield_strength for place in self.places]) / self.peak("stress")

    def warnings(self, weights: Weights) -> list[str]:
        found = list(self.notes)
        if not weights.repeats.any():
            found.append("No case stands for any time in operation, so there is no life to rate. Add production cases.")
        if (safety := self.static_safeties.min()) < 1:
            found.append(
                f"The shaft yields ({self.places[self.static_safeties.argmin()].words}): its static safety is "
                f"{safety:.2f}, and the lives do not hold. Make it thicker or of a stronger steel."
            )
        critical, place = self.critical(weights), self.critical_place(weights)
        if any(case[critical].cycles.is_low_cycle(place.curve) for case in self.counted):
            found.append(
                f"Some stress cycles ({place.words}) would break the shaft in under 1000 repeats. "
                "An S-N curve does not hold there."
            )
        damage = self.damage_per_year(weights, weak=True)[:, critical]
        if np.count_nonzero(damage) > 2 and damage.max() > max(_MOST_FROM_ONE_CASE * damage.sum(), 1 / UNLIMITED_YEARS):
            found.append(
                f"{self.campaign.cases[damage.argmax()].name} alone does {100 * damage.max() / damage.sum():.0f} % of "
                "the damage, so the life hangs on that record's few largest cycles. Add more seeds like it."
            )
        return found


def rate_shaft(
    context: Context,
    shaft: DrivenShaft,
    campaign: Campaign,
    places: tuple[Place, ...],
    scatter: float,
    every_place: bool,
) -> RatedShaft:
    """scatter: the standard deviation of the logarithm of fatigue strength.

    Without `every_place`, cycles are counted only where a rough estimate says that the life could be the shortest.
    """
    peaks = list(context.map(partial(_peaks, shaft, places), campaign.cases, "Shaft stresses"))
    suspects = np.any([case.may_be_critical for case in peaks], axis=0)
    suspects[0] |= not suspects.any()
    chosen = np.flatnonzero(suspects | every_place).tolist()
    count = partial(_count, shaft, [places[index] for index in chosen], math.exp(Z_90 * scatter))
    counted = list(context.map(count, campaign.cases, "Counting stress cycles"))
    return RatedShaft(campaign, places, peaks, chosen, counted, shaft.notes)


def _section_loads(loads: SupportLoads, place: Place) -> tuple[Floats, Floats, Floats, Floats]:
    """Torque, both moments and tension. They oppose what the upwind part puts on the rest."""
    axial, _, _, moment_y, moment_z, torque = -loads.at(place.position, place.after)
    return torque, moment_y, moment_z, axial


def _peaks(shaft: DrivenShaft, places: tuple[Place, ...], case: Case) -> Peaks:
    def compute() -> Peaks:
        loads, rows = shaft.loads(case, with_torque=True), []
        some = slice(None, None, max(case.rows // _SCREENING_SAMPLES, 1))
        rates = np.maximum(np.abs(shaft.speed(case)[some]) / (2 * np.pi), _SLOWEST_CYCLES_HZ)
        for place in places:
            torque, moment_y, moment_z, axial = _section_loads(loads, place)
            stress, moment = peak_stress(place.section, torque, moment_y, moment_z, axial), np.hypot(moment_y, moment_z)
            amplitudes = _rough_amplitudes(place, moment[some], torque[some], axial[some])
            rough = [place.curve.damage_per_cycle(factor * amplitudes) @ rates for factor in (1.0, _SCREENING_MARGIN)]
            rows.append((moment.max(), np.abs(torque).max(), von_mises(stress.normal, stress.shear).max(), *rough))
        moments, torques, stresses, estimates, at_most = np.array(rows).T
        return Peaks(moments, torques, stresses, (at_most >= estimates.max()) & (case.role != "extreme"))

    return cached(("shaft peaks", shaft, places, case), compute)


def _rough_amplitudes(place: Place, moment: Floats, torque: Floats, axial: Floats) -> Floats:
    """As if each turn were one cycle, of the bending stress at that time and the swing of torque and thrust."""
    section, weakening = place.section, place.weakening
    normal = moment / section.bending_modulus + np.abs(axial - axial.mean()) / section.area
    shear = (torque - torque.mean()) / section.torsion_modulus
    means = von_mises(axial.mean() / section.area, torque.mean() / section.torsion_modulus)
    return goodman(
        von_mises(weakening.bending * normal, weakening.torsion * shear), means, place.curve.tensile_strength
    )


def _count(shaft: DrivenShaft, places: Sequence[Place], weakness: float, case: Case) -> list[Counted]:
    if case.role == "extreme":
        return [Counted(0.0, 0.0, StressCycles(np.empty(0), np.empty(0)))] * len(places)
    motion = cache(lambda: (shaft.loads(case, with_torque=True), _angle(shaft, case)))

    def compute(place: Place) -> Counted:
        piece_job().check()
        loads, angle = motion()
        stress = rotating_stress(place.section, angle, *_section_loads(loads, place))
        cycles = signed_cycles(stress, place.curve, place.weakening)
        weak = replace(cycles, amplitudes=weakness * cycles.amplitudes)
        return Counted(cycles.damage(place.curve), weak.damage(place.curve), cycles.condensed(place.curve.slope))

    return [cached(("shaft cycles", shaft, place, weakness, case), partial(compute, place)) for place in places]


def _angle(shaft: DrivenShaft, case: Case) -> Floats:
    """The azimuth keeps a main shaft in step with the loads that turn with the rotor."""
    if shaft.model.hub_position is not None and case.has("azimuth"):
        return np.unwrap(case.signal("azimuth"))
    speed = shaft.speed(case)
    return (np.cumsum(speed) - (speed + speed[0]) / 2) * case.step_s
