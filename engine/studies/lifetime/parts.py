"""The parts of a design, each rated by the code of its own study, in the one form that the overview compares."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np

from engine.bearings.ratings import reliability_factor
from engine.bearings.response import L10MR, L10R
from engine.common.arrays import Floats, reciprocal
from engine.common.cache import cached
from engine.common.errors import InputError
from engine.common.units import HOURS_PER_YEAR
from engine.project.bearings.base import Bearing
from engine.project.keys import ItemKey
from engine.project.lubricant import Lubricant
from engine.project.shafts import Shaft
from engine.studies.context import Context
from engine.studies.lifetime.duty import duty_of
from engine.studies.main_bearing import MainBearingStudy
from engine.studies.pitch_bearing import PitchBearingStudy
from engine.studies.pitch_bearing.life import pitch_life
from engine.studies.shaft_life import ShaftLifeStudy
from engine.studies.shaft_life.rating import UNLIMITED_YEARS, Z_90
from engine.studies.shared.campaign import Campaign, open_campaign
from engine.studies.shared.main_shaft import open_driven_shaft
from engine.studies.shared.shaft_lives import bearing_lives
from engine.studies.shared.sites import SiteWind
from engine.studies.shared.weights import Weights, weigh

_ERFC = np.vectorize(math.erfc)


@dataclass(frozen=True, eq=False)
class Part:
    """A part at one site. Lives are those that 90 % reach."""

    name: str
    kind: Literal["bearing", "pitch", "shaft"]
    basis: str
    campaign: Campaign
    weights: Weights
    damage_by_case: Floats
    """The share of its life that each case uses in a year."""
    modified_years: float | None
    static_safety: float
    warnings: Sequence[str]
    shaft: str = ""
    position_mm: float = 0.0
    count: int = 1
    assumed: bool = False
    """Its life rests on an inner geometry that is an estimate."""
    weibull_slope: float | None = None
    log_scatter: float = 0.0
    """Without a Weibull slope, life is log-normal, with this standard deviation of its logarithm."""

    @property
    def words(self) -> str:
        """Its name within a sentence."""
        return f"the {self.name[0].lower()}{self.name[1:]}"

    @property
    def years(self) -> float:
        years = float(reciprocal(self.damage_by_case.sum()))
        return math.inf if self.kind == "shaft" and years > UNLIMITED_YEARS else years

    def survival(self, years: Floats) -> Floats:
        """The probability that one such part lasts so long."""
        used = years * self.damage_by_case.sum()
        if self.weibull_slope is not None:
            return 0.9 ** (used**self.weibull_slope)
        if self.log_scatter <= 0:
            return (used < 1).astype(np.float64)
        return 0.5 * _ERFC((np.log(np.maximum(used, 1e-300)) / self.log_scatter - Z_90) / math.sqrt(2))


AtSite = Callable[[SiteWind | None], Part]
"""A rated part, which any site can weigh."""


def system_survival(parts: Sequence[Part], years: Floats) -> Floats:
    """The probability that no part has failed. Parts fail independently."""
    return np.prod([part.survival(years) ** part.count for part in parts], axis=0)


def system_years(parts: Sequence[Part]) -> float:
    """When the system's survival has fallen to 90 %. No part's life is shorter."""
    high = min(part.years for part in parts)
    if not 0 < high < math.inf:
        return high
    low = 1e-6 * high
    for _ in range(5):  # each pass narrows the bracket 63 times
        years = np.geomspace(low, high, 64)
        first_below = min(max(int(np.count_nonzero(system_survival(parts, years) >= 0.9)), 1), 63)
        low, high = years[first_below - 1], years[first_below]
    return float(high)


def _is_assumed(context: Context, bearing: str | None) -> bool:
    item = context.item("bearings", str(bearing), Bearing)
    return item.inside_estimated or any(key.startswith("roller_") for key in item.estimates())


def main_bearing(context: Context, study: MainBearingStudy) -> AtSite:
    rated = study.rate(context)
    model = rated.support.shaft.model
    support = model.supports[model.support_index(rated.support.name)]
    seats = context.item("shafts", study.shaft, Shaft).supports
    bearings = [one.bearing for one in seats.values() if one.bearing]
    name = bearings[0] if len(bearings) == 1 else support.name

    def at(site: SiteWind | None) -> Part:
        weights = weigh(rated.campaign.cases, site)
        damage = rated.damage_per_year(weights)
        return Part(
            f'Main bearing "{name}"',
            "bearing",
            "L10r, ISO/TS 16281",
            rated.campaign,
            weights,
            damage[:, L10R],
            float(reciprocal(damage[:, L10MR].sum())) / rated.reliability_factor,
            float(rated.static_safeties.min()),
            rated.warnings(weights),
            study.shaft,
            1e3 * support.position,
            assumed=_is_assumed(context, seats[support.name].bearing),
            weibull_slope=rated.bearing.weibull_slope,
        )

    return at


def pitch_bearings(context: Context, study: PitchBearingStudy, blades: int) -> AtSite:
    anywhere = pitch_life(context, study.loads, study.bearing, None, study.moment_factor)
    loaded = anywhere.loaded
    factor = study.life_factor / reliability_factor(study.reliability_percent / 100)

    def at(site: SiteWind | None) -> Part:
        life = replace(anywhere, site=site, weights=weigh(loaded.campaign.cases, site))
        by_guideline = life.l10_years <= life.l10r_years
        return Part(
            f'Pitch bearing "{study.bearing}"',
            "pitch",
            "L10, DG03" if by_guideline else "L10r, ISO/TS 16281",
            loaded.campaign,
            life.weights,
            life.damage_by_case if by_guideline else life.ball_damage_by_case,
            factor * min(life.l10_years, life.l10r_years),
            float(loaded.static_safety),
            [*life.warnings, *study.own_warnings(life)],
            count=blades,
            assumed=bool(life.assumed),
            weibull_slope=loaded.model.weibull_slope,
        )

    return at


def shaft(context: Context, study: ShaftLifeStudy) -> AtSite:
    rated = study.rate(context, "life")

    def at(site: SiteWind | None) -> Part:
        weights = weigh(rated.campaign.cases, site)
        weak, median = (rated.damage_per_year(weights, weak)[:, rated.critical(weights)] for weak in (True, False))
        return Part(
            f'Shaft "{study.shaft}"',
            "shaft",
            "L10, Miner's sum",
            rated.campaign,
            weights,
            weak,
            None,
            float(rated.static_safeties.min()),
            study.warnings(context, rated, weights),
            study.shaft,
            1e3 * rated.critical_place(weights).position,
            log_scatter=math.log(weak.sum() / median.sum()) / Z_90 if median.any() else 0.0,
        )

    return at


def gearbox_bearings(context: Context, name: str, loads: str, lubricant: Lubricant, alone: bool) -> Iterator[AtSite]:
    """alone: there is no other gearbox shaft, so a support's name is enough."""
    driven = open_driven_shaft(context, name)
    if driven.model.hub_position is not None:
        raise InputError(
            f'Shaft "{name}" carries the rotor, so it is no gearbox shaft. '
            "Rate its bearings in main-bearing studies, and name those."
        )
    if not driven.model.gears or not any(support.bearing for support in driven.model.supports):
        raise InputError(f'Gearbox shaft "{name}" needs a gear, to turn its torque into loads, and a bearing to rate.')
    campaign = open_campaign(context, loads, needs=("rotor_speed",))
    duty = duty_of(context, driven, campaign.cases)
    key = ("gearbox bearings", context.project.fingerprint(ItemKey("shafts", name)), lubricant, campaign.cases)
    bearings = cached(key, lambda: bearing_lives(context, name, duty.torques, duty.speeds, 1.0, lubricant))

    def at(support: str, site: SiteWind | None) -> Part:
        rated, weights = bearings[support], weigh(campaign.cases, site)
        seat = context.item("shafts", name, Shaft).supports[support]
        hours = HOURS_PER_YEAR * weights.shares[:, None] * duty.time_shares
        assert rated.modified_damage_rates is not None
        return Part(
            f'Gearbox bearing "{support}"' if alone else f'Bearing "{support}" on "{name}"',
            "bearing",
            "L10r, ISO/TS 16281",
            campaign,
            weights,
            hours @ rated.damage_rates,
            float(reciprocal((hours @ rated.modified_damage_rates).sum())),
            rated.static_safety,
            [text.removeprefix(f'At "{support}": ') for text in rated.warnings],
            name,
            seat.position_mm,
            assumed=_is_assumed(context, seat.bearing),
            weibull_slope=rated.bearing.weibull_slope,
        )

    return (partial(at, support) for support in bearings)
