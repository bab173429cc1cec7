"""A bearing rated over a campaign. Each case is reduced to a few numbers at once, so campaigns of any size stream."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from engine.bearings.lubrication import Lubrication
from engine.bearings.model import BearingModel
from engine.bearings.ratings import MIN_VISCOSITY_RATIO
from engine.bearings.response import L10, L10MR, Response, cage_angles, respond
from engine.common.arrays import Floats
from engine.common.cache import cached
from engine.jobs import piece_job
from engine.loads.case import Case
from engine.project.bearings.base import Bearing
from engine.project.shafts import Shaft
from engine.studies.context import Context
from engine.studies.shared.campaign import Campaign
from engine.studies.shared.load_path import LoadedSupport, correlation, element_word
from engine.studies.shared.weights import HOURS_PER_YEAR, Weights

LIVES = ("l10", "l10m", "l10r", "l10mr")
"""In the order of the rows of `Response.damage`."""

_REVOLUTIONS_PER_HOUR = 3600 / (2 * math.pi)  # at 1 rad/s
_NOTABLE_SHARE = 0.01
_LEAST_STATIC_SAFETY = 2.0
_PLAUSIBLE_RATING = (0.8, 1.45)


@dataclass(frozen=True)
class CaseRating:
    """SI units. Arrays of the bearing's sets (its rows, or their diagonals) are marked."""

    damage_per_hour: Floats
    """Of the four lives, at 90 % reliability."""
    speed: float
    equivalent_load: float
    mean_radial: float
    max_radial: float
    mean_axial: float
    max_axial: float
    mean_forces: Floats
    worst_forces: Floats
    worst_time: float
    max_loads: Floats
    """By set."""
    mean_max_loads: Floats
    """By set."""
    max_pressure: float
    max_static_load: float
    overrun: float
    overrun_share: float
    many_contacts_share: float
    light_load_share: float
    thin_film_damage: float
    """The part of L10mr's damage per hour that is done under the lowest viscosity ratio of ISO 281."""
    viscosity_ratio: float
    unloaded_shares: Floats
    """By set."""
    loadings_per_hour: Floats
    """By set: how often one element comes under load."""
    correlations: Floats
    """Of radial load and of thrust with the downwind row's peak load, then with the difference of the rows' peaks."""


@dataclass(frozen=True)
class RatedCampaign:
    """It does not depend on the site, which comes in by the weights."""

    support: LoadedSupport
    bearing: BearingModel
    campaign: Campaign
    cases: tuple[CaseRating, ...]
    reliability_factor: float
    input_warnings: tuple[str, ...]

    def column(self, name: str) -> Floats:
        """One field of `CaseRating`; the first axis is the case."""
        return np.array([getattr(case, name) for case in self.cases], dtype=np.float64)

    @property
    def damage_per_hour(self) -> Floats:
        """(cases, lives). The modified lives are at the chosen reliability."""
        return self.column("damage_per_hour") / np.array([1.0, self.reliability_factor, 1.0, self.reliability_factor])

    def damage_per_year(self, weights: Weights) -> Floats:
        """(cases, lives)."""
        return HOURS_PER_YEAR * weights.shares[:, np.newaxis] * self.damage_per_hour

    def years(self, weights: Weights) -> dict[str, float]:
        """The four lives in calendar years; infinite where nothing does damage."""
        return dict(zip(LIVES, reciprocal(self.damage_per_year(weights).sum(axis=0)).tolist(), strict=True))

    def mean(self, name: str, weights: Weights) -> Floats:
        """A field's mean over the time that the cases stand for, leaving out cases where it does not exist."""
        values = self.column(name)
        shares = time_shares(weights) * np.isfinite(values).T
        with np.errstate(invalid="ignore"):
            return np.asarray((shares * np.nan_to_num(values).T).sum(axis=-1) / shares.sum(axis=-1))

    @property
    def worst_case(self) -> int:
        return int(self.column("max_loads").max(axis=1).argmax())

    @property
    def static_safeties(self) -> Floats:
        return self.bearing.static_rating * reciprocal(self.column("max_static_load"))

    def warnings(self, weights: Weights) -> list[str]:
        """Where the bearing leaves its model's range. Those of the campaign and the weights are not among them."""
        return [
            *self.input_warnings,
            *self.support.shaft.notes,
            *self._load_warnings(weights),
            *self._life_warnings(weights),
        ]

    def _load_warnings(self, weights: Weights) -> list[str]:
        bearing, found = self.bearing, []
        if (overrun := self.column("overrun").max()) > 0:
            share = float(self.mean("overrun_share", weights))
            lasts = f" This happens for {_percent(share)} of the time." if share > 0 else ""
            found.append(bearing.overrun_warning.format(share=_percent(overrun)) + lasts)
        pressures, safeties = self.column("max_pressure"), self.static_safeties
        if pressures.max() > bearing.pressure_limit:
            found.append(
                f"The contact pressure reaches {pressures.max() / 1e6:,.0f} MPa in "
                f"{self.campaign.cases[pressures.argmax()].name}, above the {bearing.pressure_limit / 1e6:,.0f} MPa of "
                "ISO 76: the raceways will dent. Choose a larger bearing."
            )
        if safeties.min() < _LEAST_STATIC_SAFETY:
            found.append(
                f"The static safety falls to {safeties.min():.2f} in {self.campaign.cases[safeties.argmin()].name}; "
                f"{_LEAST_STATIC_SAFETY:g} is commonly asked of wind-turbine bearings."
            )
        if (share := float(self.mean("light_load_share", weights))) > _NOTABLE_SHARE:
            found.append(
                f"For {_percent(share)} of the time the bearing turns under less than its minimum load, so its "
                f"{element_word(bearing)}s may skid. No rating life knows of that."
            )
        if (share := float(self.mean("many_contacts_share", weights))) > _NOTABLE_SHARE:
            found.append(
                f"For {_percent(share)} of the time balls touch at three or four points, and so slide. "
                "No rating life knows of that."
            )
        return found

    def _life_warnings(self, weights: Weights) -> list[str]:
        if not weights.shares.any():
            return ["No case stands for any time in operation, so there is no life to rate. Add production cases."]
        found = []
        thin = weights.shares @ self.column("thin_film_damage")
        if thin > _NOTABLE_SHARE * (total := weights.shares @ self.column("damage_per_hour")[:, L10MR]):
            found.append(
                f"{_percent(float(thin / total))} of the modified life is used up at a viscosity ratio under "
                f"{MIN_VISCOSITY_RATIO:g}, where ISO 281 ends. A life factor of 0.1 is taken there; wear, which no "
                "rating life knows of, is the greater danger."
            )
        heaviest = np.where(weights.shares > 0, self.column("equivalent_load"), 0.0)
        if heaviest.max() > 0.5 * self.bearing.dynamic_rating:
            found.append(
                f"The equivalent load of {self.campaign.cases[heaviest.argmax()].name} is more than half the dynamic "
                "rating, which is beyond the range of ISO 281's life formula."
            )
        return found


def rate_campaign(
    context: Context, support: LoadedSupport, campaign: Campaign, lubrication: Lubrication, reliability_factor: float
) -> RatedCampaign:
    bearing = support.bearing
    assert bearing is not None
    ratings = context.map(partial(_rate_case, support, bearing, lubrication), campaign.cases, "Rating cases")
    doubts = tuple(_input_warnings(context, support, bearing))
    return RatedCampaign(support, bearing, campaign, tuple(ratings), reliability_factor, doubts)


def bearing_item(context: Context, support: LoadedSupport) -> tuple[str, Bearing]:
    name = str(context.item("shafts", support.shaft.name, Shaft).supports[support.name].bearing)
    return name, context.item("bearings", name, Bearing)


def _input_warnings(context: Context, support: LoadedSupport, bearing: BearingModel) -> Iterator[str]:
    name, item = bearing_item(context, support)
    if context.item("shafts", support.shaft.name, Shaft).supports[support.name].clearance_mm is None:
        yield from (f'Bearing "{name}": {warning}' for warning in item.clearance_warnings())
    low, high = _PLAUSIBLE_RATING
    if not low < (ratio := bearing.dynamic_rating / bearing.geometric_dynamic_rating) < high:
        yield (
            f'Bearing "{name}": the dynamic rating entered is {ratio:.2g} times that of its geometry, '
            f"{bearing.geometric_dynamic_rating / 1e3:,.0f} kN, where catalogues give 1 to 1.3. The lives follow the "
            "entered rating. Check both, or leave the rating blank."
        )


def damage_per_hour(response: Response, speeds: Floats) -> Floats:
    """(lives, samples), each at its own speed."""
    return response.damage * (_REVOLUTIONS_PER_HOUR * np.abs(speeds))


def time_shares(weights: Weights) -> Floats:
    """Shares of the operating time; equal, if no case stands for any."""
    shares = weights.shares if weights.shares.any() else np.ones(weights.shares.size)
    return shares / shares.sum()


def reciprocal(values: Floats) -> Floats:
    with np.errstate(divide="ignore", over="ignore"):
        return 1 / values


def _percent(share: float) -> str:
    return f"{100 * share:.0f} %" if share >= 0.095 else f"{100 * share:.2g} %"


def _rate_case(support: LoadedSupport, bearing: BearingModel, lubrication: Lubrication, case: Case) -> CaseRating:
    def compute() -> CaseRating:
        forces, speeds = support.forces(case), support.speeds(case)
        angles = cage_angles(bearing, speeds, case.step_s)[np.newaxis]
        response = respond(bearing, forces, speeds, lubrication, angles, piece_job().check)
        return _reduce(bearing, lubrication, case, forces, np.abs(speeds), response)

    return cached(("main-bearing case", support, bearing, lubrication, case), compute)


def _reduce(
    bearing: BearingModel, lubrication: Lubrication, case: Case, forces: Floats, speeds: Floats, response: Response
) -> CaseRating:
    def share(flags: np.ndarray) -> float:
        return np.count_nonzero(flags) / case.rows

    axial, radial, peaks = forces[0], np.sqrt(forces[1] ** 2 + forces[2] ** 2), response.max_loads
    damage, speed = damage_per_hour(response, speeds), float(speeds.mean())
    mean_damage = damage.mean(axis=1)
    basic_damage = 1e6 * mean_damage[L10] / (_REVOLUTIONS_PER_HOUR * speed) if speed > 0 else 0.0
    worst = int(peaks.max(axis=0).argmax())
    loaded = response.element_loads[:, 0] > 0
    ratios = lubrication.viscosity_ratio(speeds, bearing.pitch_diameter)
    compared = (peaks[1], peaks[1] - peaks[0]) if len(peaks) == 2 else (peaks.max(axis=0), np.zeros(case.rows))
    counted = float(case.role != "extreme")
    return CaseRating(
        damage_per_hour=counted * mean_damage,
        speed=speed,
        equivalent_load=bearing.dynamic_rating * basic_damage ** (1 / bearing.life_exponent),
        mean_radial=float(radial.mean()),
        max_radial=float(radial.max()),
        mean_axial=float(axial.mean()),
        max_axial=float(axial[np.abs(axial).argmax()]),
        mean_forces=forces.mean(axis=1),
        worst_forces=forces[:, worst].copy(),
        worst_time=case.start_s + worst * case.step_s,
        max_loads=peaks.max(axis=1),
        mean_max_loads=peaks.mean(axis=1),
        max_pressure=float(response.pressure.max()),
        max_static_load=float(response.static_load.max()),
        overrun=float(response.overrun.max()),
        overrun_share=share(response.overrun > 0),
        many_contacts_share=share(response.contact_points > 2),
        light_load_share=share((response.equivalent_load < bearing.minimum_load(speeds)) & (speeds > 0)),
        thin_film_damage=counted * float(damage[L10MR, ratios < MIN_VISCOSITY_RATIO].sum()) / case.rows,
        viscosity_ratio=float(ratios.mean()),
        unloaded_shares=np.array([share(peak <= 0) for peak in peaks]),
        loadings_per_hour=3600 / case.duration_s * np.array([np.count_nonzero(on[1:] > on[:-1]) for on in loaded]),
        correlations=np.array([correlation(cause, effect) for effect in compared for cause in (radial, axial)]),
    )
