"""A campaign's records, weighed by a site into a year."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from engine.bearings import oscillation
from engine.bearings.assessment import Assessment, assess, range_warnings
from engine.bearings.equilibrium import solve
from engine.bearings.four_point import MOMENT_FACTOR, FourPointBall
from engine.common.arrays import Floats
from engine.common.errors import Action, InputError
from engine.project.bearings import four_point
from engine.results.formatting import format_number
from engine.results.result import LIFE_DIGITS
from engine.studies.context import Context
from engine.studies.pitch_bearing.blades import BladeRecord, CaseRecord, case_record
from engine.studies.shared.campaign import Campaign, open_campaign
from engine.studies.shared.sites import SiteWind, open_site
from engine.studies.shared.weights import Weights, weigh
from engine.wind.iec import REFERENCE_INTENSITIES, normal_turbulence

_MORE_TURBULENT = 1.1
"""Ten minutes of simulated wind at one point miss their target turbulence by about this much."""
_UNEVEN_BLADES = 0.8
_CONFORMITY_DOUBT = 0.005
_DEFAULTED = {
    "contact_angle_deg": "a contact angle of {:g}°",
    "inner_conformity": "an inner conformity of {:g}",
    "outer_conformity": "an outer conformity of {:g}",
}


@dataclass(frozen=True, eq=False)
class PitchCampaign:
    """A bearing under every case of a campaign, before any site."""

    model: FourPointBall
    campaign: Campaign
    records: tuple[CaseRecord, ...]
    _means: dict[str, Floats] = field(default_factory=dict)

    def by_case(self, name: str) -> Floats:
        """A field of `BladeRecord`, as the mean over each case's blades: they are samples of one duty."""
        if name not in self._means:
            self._means[name] = np.array(
                [sum(getattr(blade, name) for blade in record.blades) / len(record.blades) for record in self.records]
            )
        return self._means[name]

    def peak_by_case(self, name: str) -> Floats:
        return np.array([max(getattr(blade, name) for blade in record.blades) for record in self.records])

    @cached_property
    def wind_speeds_m_s(self) -> Floats:
        """NaN where a case has none."""
        return np.array([case.wind_speed_m_s for case in self.campaign.cases], dtype=np.float64)

    @cached_property
    def wind_deviations_m_s(self) -> Floats:
        """Of production cases; NaN for the others."""
        producing = [case.role == "production" for case in self.campaign.cases]
        return np.where(producing, [record.wind_deviation for record in self.records], np.nan)

    @cached_property
    def worst(self) -> tuple[int, BladeRecord]:
        """The case and the blade with the highest ball load."""
        case = int(self.peak_by_case("peak_ball_load").argmax())
        return case, max(self.records[case].blades, key=lambda blade: blade.peak_ball_load)

    @cached_property
    def worst_displacement(self) -> Floats:
        return solve(self.model, self.worst[1].peak_load)[0]

    @cached_property
    def peak(self) -> Assessment:
        """The bearing at its highest ball load."""
        return assess(self.model, self.worst_displacement, 0.0)

    @property
    def static_safety(self) -> float:
        """After DG03, at the worst sample of any case, extreme ones with their load factors."""
        return oscillation.static_safety(self.model, float(self.peak_by_case("guideline_ball_load").max()))

    def turbulence_category(self) -> str | None:
        """The IEC category nearest to the turbulence of the cases' hub wind."""
        known = np.isfinite(self.wind_deviations_m_s + self.wind_speeds_m_s)
        if not known.any():
            return None
        intensity = self.wind_deviations_m_s[known].sum() / normal_turbulence(1.0, self.wind_speeds_m_s[known]).sum()
        nearest = min(REFERENCE_INTENSITIES, key=lambda name: abs(REFERENCE_INTENSITIES[name] - intensity))
        return nearest if abs(REFERENCE_INTENSITIES[nearest] - intensity) < 0.015 else None


@dataclass(frozen=True, eq=False)
class PitchLife:
    """A campaign at a site."""

    loaded: PitchCampaign
    site: SiteWind | None
    weights: Weights
    bearing_warnings: tuple[str, ...] = ()
    assumed: str = ""
    """What of the bearing is assumed, in words; empty if all of it was entered as known."""

    def per_year(self, name: str) -> float:
        return float(self.weights.repeats @ self.loaded.by_case(name))

    @property
    def l10_years(self) -> float:
        """After DG03."""
        return years(self.per_year("damage"))

    @property
    def l10r_years(self) -> float:
        """From the ball loads."""
        return years(self.per_year("ball_damage"))

    @property
    def damage_by_case(self) -> Floats:
        """The share of DG03's life that each case uses in a year."""
        return self.weights.repeats * self.loaded.by_case("damage")

    @property
    def ball_damage_by_case(self) -> Floats:
        return self.weights.repeats * self.loaded.by_case("ball_damage")

    @property
    def load_cubed_by_time(self) -> float:
        """Σ q·P_ea³ of Rezaei and Nejad's Eq 11."""
        return float(self.weights.shares @ self.loaded.by_case("mean_load_cubed"))

    def by_blade(self, name: str) -> dict[int, float]:
        """A year's sum for each blade that every case has."""
        cases = [{blade.blade: getattr(blade, name) for blade in record.blades} for record in self.loaded.records]
        numbers = [number for number in cases[0] if all(number in case for case in cases)]
        return {number: float(self.weights.repeats @ [case[number] for case in cases]) for number in numbers}

    def turbulence_ratio(self) -> float | None:
        """The site's representative turbulence over the cases', weighted by time."""
        if self.site is None:
            return None
        at_site = self.site.turbulence_m_s(np.nan_to_num(self.loaded.wind_speeds_m_s))
        in_cases = self.loaded.wind_deviations_m_s
        known = np.isfinite(at_site + in_cases) & (self.weights.shares > 0)
        if not known.any():
            return None
        shares = self.weights.shares[known]
        simulated = float(shares @ in_cases[known])
        return float(shares @ at_site[known]) / simulated if simulated else math.inf

    def turbulence_warnings(self) -> list[str]:
        ratio = self.turbulence_ratio()
        if self.site is None or ratio is None or ratio < _MORE_TURBULENT:
            return []
        how = f"{100 * (ratio - 1):.0f} % more turbulent than" if ratio < 5 else "far more turbulent than"
        return [
            f'The site "{self.site.name}" is {how} the wind of the campaign "{self.loaded.campaign.name}". Weights '
            "cannot make up for that, so its life is overstated: simulate a campaign at the site's turbulence."
        ]

    def _assumption_warnings(self) -> list[str]:
        """How far the life hangs on the conformities, which makers seldom publish. L10 goes with the rating's cube."""
        if not self.assumed:
            return []
        text, model = f"The lives rest on {self.assumed}, not on a maker's data.", self.loaded.model
        if model.given_dynamic_rating is None and math.isfinite(self.l10_years):
            inner, outer = model.inner_conformity, model.outer_conformity
            doubt = min(_CONFORMITY_DOUBT, (min(inner, outer) - 0.5) / 2)
            models = (
                replace(model, inner_conformity=inner + by, outer_conformity=outer + by) for by in (doubt, -doubt)
            )
            low, high = (
                format_number(self.l10_years * (one.dynamic_rating / model.dynamic_rating) ** 3, LIFE_DIGITS)
                for one in models
            )
            text += f" Conformities ±{doubt:g} alone give an L10 of {low} to {high} years."
        return [text]

    @property
    def warnings(self) -> list[str]:
        loaded = self.loaded
        warnings = [*self._assumption_warnings(), *loaded.campaign.warnings, *self.weights.warnings]
        warnings += [*self.bearing_warnings, *self.turbulence_warnings()]
        if not self.per_year("travel"):
            warnings.append(
                "The campaign has no pitch movement, so there is no rolling fatigue and no life to give. "
                "Check the pitch channel, and add cases above the rated wind speed."
            )
        case = loaded.campaign.cases[loaded.worst[0]].name
        warnings += [f"{case}: {text}" for text in range_warnings(loaded.model, loaded.peak, skidding=False)]
        damages = self.by_blade("damage")
        if damages and _UNEVEN_BLADES * max(damages.values()) > self.per_year("damage"):
            blade = max(damages, key=lambda number: damages[number])
            warnings.append(
                f"The lives are the mean blade's. Blade {blade} alone reaches only {1 / damages[blade]:.2g} years."
            )
        return warnings


def years(damage_per_year: float) -> float:
    return 1 / damage_per_year if damage_per_year else math.inf


def load_campaign(context: Context, loads: str, bearing: str, moment_factor: float) -> PitchCampaign:
    item = context.item("bearings", bearing, four_point.FourPointBall)
    if not item.thrust_rated and (item.dynamic_rating_kn or item.static_rating_kn or item.fatigue_limit_kn):
        raise InputError(
            f'The ratings entered for bearing "{bearing}" are radial ones, and a pitch bearing needs axial ones. '
            "Clear them, or say that they are axial.",
            [Action("The ratings are axial", {("bearings", bearing, "rated_as"): "thrust"})],
        )
    model = replace(item.model(), thrust_rated=True, oscillating=True)
    campaign = open_campaign(context, loads)
    records = context.map(partial(case_record, model, moment_factor), campaign.cases, "Pitch-bearing loads")
    return PitchCampaign(model, campaign, tuple(records))


def pitch_life(
    context: Context, loads: str, bearing: str, site: str | None, moment_factor: float = MOMENT_FACTOR
) -> PitchLife:
    """The life of a pitch bearing, from the names of its items."""
    loaded, wind = load_campaign(context, loads, bearing, moment_factor), open_site(context, site)
    item = context.item("bearings", bearing, four_point.FourPointBall)
    return PitchLife(loaded, wind, weigh(loaded.campaign.cases, wind), tuple(item.warnings()), _assumed(item))


def _assumed(item: four_point.FourPointBall) -> str:
    if item.inside_estimated:
        return "an assumed geometry"
    defaults = [
        words.format(getattr(item, key)) for key, words in _DEFAULTED.items() if key not in item.model_fields_set
    ]
    return f"defaults that suit a gearbox's bearing ({', '.join(defaults)})" if defaults else ""
