"""A shaft rated over a campaign. Each case is reduced to a few numbers a place, so campaigns of any size stream."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from engine.common.arrays import Floats, Ints
from engine.common.cache import cached
from engine.common.units import SECONDS_PER_YEAR
from engine.fatigue.damage import StressCycles, condense, goodman
from engine.fatigue.stress import von_mises
from engine.jobs import piece_job
from engine.loads.case import Case
from engine.shafts.beam import section_wrenches
from engine.shafts.loading import TERMS, TWIST
from engine.shafts.model import FREEDOMS
from engine.studies.context import Context
from engine.studies.shaft_life.histories import Histories
from engine.studies.shaft_life.places import Place
from engine.studies.shared.campaign import Campaign
from engine.studies.shared.main_shaft import DrivenShaft
from engine.studies.shared.stretches import parts
from engine.studies.shared.weights import Weights

Z_90 = 1.2815515655446004
"""The standard normal variate that 90 % stay under."""

UNLIMITED_YEARS = 1e6
"""A longer life is given as unlimited: no S-N curve is known so far out."""

Wanted = Literal["every place", "critical place", "life"]
"""For a life alone, it does not matter which of several places with unlimited life is the critical one."""

_MOST_FROM_ONE_CASE = 0.7
_SCREENING_MARGIN = 1.1  # on the stress, which is already the highest of its span and of the whole circumference
_CYCLES_A_TURN = 10.0  # one of bending; the others allow for a drivetrain that rings
_SCREENING_SPANS = 200
_NEGLIGIBLE_DAMAGE_PER_S = 1e-3 / (UNLIMITED_YEARS * SECONDS_PER_YEAR)
_SLOWEST_CYCLES_HZ = 0.2  # a shaft at rest still sees the wind's


@dataclass(frozen=True)
class Peaks:
    """Of one case, by place."""

    moment: Floats
    torque: Floats
    stress: Floats
    most_damage: Floats
    """A generous bound, which spares counting cycles where they cannot matter."""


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
    wanted: Wanted,
) -> RatedShaft:
    """scatter: the standard deviation of the logarithm of fatigue strength.

    Unless every place is wanted, cycles are counted first where a rough estimate is highest, and then wherever a
    generous bound passes the damage that was counted.
    """
    influences = _influences(shaft, places)
    peaks = list(context.map(partial(_peaks, shaft, places, influences), campaign.cases, "Shaft stresses"))

    def count_at(chosen: list[int]) -> RatedShaft:
        work = partial(_count, shaft, [places[index] for index in chosen], influences[chosen], math.exp(Z_90 * scatter))
        counted = list(context.map(work, campaign.cases, "Counting stress cycles"))
        return RatedShaft(campaign, places, peaks, chosen, counted, shaft.notes)

    if wanted == "every place":
        return count_at(list(range(len(places))))
    bounds = np.array([case.most_damage for case in peaks])
    first = int(bounds.sum(axis=0).argmax())
    rated = count_at([first])
    to_pass = np.array([case[0].damage for case in rated.counted])
    if wanted == "life":
        to_pass = np.maximum(to_pass, [_NEGLIGIBLE_DAMAGE_PER_S * case.rows * case.step_s for case in campaign.cases])
    chosen = sorted({first, *np.flatnonzero((bounds > to_pass[:, None]).any(axis=0)).tolist()})
    return rated if chosen == [first] else count_at(chosen)


def _influences(shaft: DrivenShaft, places: Sequence[Place]) -> Floats:
    """Torque, both moments and tension at each place (places, 4, sources), for a unit of each source.

    The sources are the load terms and the supports' loads. The results oppose what the upwind part puts on the rest.
    """
    units = np.eye(TERMS + FREEDOMS * len(shaft.statics.supports))
    positions, after = [place.position for place in places], [place.after for place in places]
    forces = units[TERMS:].reshape(-1, FREEDOMS, len(units))
    return -section_wrenches(shaft.statics, positions, after, units[:TERMS], forces)[:, [TWIST, 3, 4, 0]]


def _peaks(shaft: DrivenShaft, places: tuple[Place, ...], influences: Floats, case: Case) -> Peaks:
    def compute() -> Peaks:
        histories, span = Histories(shaft, case), max(case.rows // _SCREENING_SPANS, 1)
        factors = histories.on_sources(influences)
        means = factors @ np.sum([sources.sum(axis=1) for sources in histories.sources], axis=0) / case.rows
        turns, highest = np.zeros(-(-case.rows // span)), np.zeros((len(places), 3))
        swings = np.zeros((len(places), 2, turns.size))
        for (first, part), sources in zip(parts(case), histories.sources, strict=True):
            starts = np.maximum(np.arange(-(first % span), part.rows, span), 0)
            spans = slice(first // span, first // span + starts.size)
            rates = np.maximum(np.abs(shaft.speed(part)) / (2 * np.pi), _SLOWEST_CYCLES_HZ)
            turns[spans] += np.add.reduceat(rates, starts) * case.step_s * (case.role != "extreme")
            for index, place in enumerate(places):
                own_highest, own_swings = _extents(place, starts, factors[index] @ sources, means[index])
                highest[index] = np.maximum(highest[index], own_highest)
                swings[index, :, spans] = np.maximum(swings[index, :, spans], own_swings)
        bounds = [
            _CYCLES_A_TURN * place.curve.damage_per_cycle(_SCREENING_MARGIN * _rough_amplitudes(place, *own)) @ turns
            for place, *own in zip(places, swings, means, strict=True)
        ]
        return Peaks(highest[:, 0], highest[:, 1], highest[:, 2], np.array(bounds))

    return cached(("shaft peaks", shaft, places, case), compute)


def _extents(place: Place, starts: Ints, loads: Floats, means: Floats) -> tuple[list[float], list[Floats]]:
    """The highest moment, torque and stress; and for each span of steps, the widest swing of stress and of torque."""
    section, (torque, moment_y, moment_z, axial) = place.section, loads
    moment = np.sqrt(moment_y**2 + moment_z**2)
    bending = moment / section.bending_modulus
    normal = bending + np.abs(axial) / section.area
    stress = math.sqrt((normal**2 + 3 / section.torsion_modulus**2 * torque**2).max())
    swings = bending + np.abs(axial - means[3]) / section.area, np.abs(torque - means[0])
    highest = [moment.max(), max(torque.max(), -torque.min()), stress]
    return highest, [np.maximum.reduceat(swing, starts) for swing in swings]


def _rough_amplitudes(place: Place, swings: Floats, mean_loads: Floats) -> Floats:
    """For each span of steps: its highest bending stress, with the widest swing of torque and thrust."""
    section, weakening = place.section, place.weakening
    (normal, twist), (mean_torque, _, _, mean_axial) = swings, mean_loads
    means = von_mises(mean_axial / section.area, mean_torque / section.torsion_modulus)
    amplitudes = von_mises(weakening.bending * normal, weakening.torsion * twist / section.torsion_modulus)
    return goodman(amplitudes, means, place.curve.tensile_strength)


def _count(
    shaft: DrivenShaft, places: Sequence[Place], influences: Floats, weakness: float, case: Case
) -> list[Counted]:
    if case.role == "extreme":
        return [Counted(0.0, 0.0, StressCycles(np.empty(0), np.empty(0)))] * len(places)
    histories = Histories(shaft, case)

    def compute(place: Place, influence: Floats) -> Counted:
        piece_job().check()
        blocks, damage, weak_damage = histories.cycles(place, influence), 0.0, 0.0
        for amplitudes, counts in blocks:
            damage += StressCycles(amplitudes, counts).damage(place.curve)
            weak_damage += StressCycles(weakness * amplitudes, counts).damage(place.curve)
        return Counted(damage, weak_damage, condense(blocks, place.curve.slope))

    return [
        cached(("shaft cycles", shaft, place, weakness, case), partial(compute, place, influence))
        for place, influence in zip(places, influences, strict=True)
    ]
