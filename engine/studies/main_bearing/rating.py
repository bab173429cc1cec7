"""A bearing rated over a campaign. Each case is reduced to a few numbers at once, so campaigns of any size stream."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np

from engine.bearings.lubrication import Lubrication
from engine.bearings.model import BearingModel
from engine.bearings.ratings import MIN_VISCOSITY_RATIO
from engine.bearings.response import L10MR
from engine.common.arrays import Floats, reciprocal
from engine.common.cache import cached
from engine.common.units import HOURS_PER_YEAR
from engine.jobs import thread_count
from engine.loads.case import Case
from engine.project.bearings.base import Bearing
from engine.project.shafts import Shaft
from engine.studies.context import Context
from engine.studies.main_bearing.tally import CaseRating, rate_case
from engine.studies.shared.campaign import Campaign
from engine.studies.shared.load_path import LoadedSupport, element_word
from engine.studies.shared.stretches import excerpt
from engine.studies.shared.weights import Weights

LIVES = ("l10", "l10m", "l10r", "l10mr")
"""In the order of the rows of `Response.damage`."""

_BATCH_ROWS = 100_000
_NOTABLE_SHARE = 0.01
_LEAST_STATIC_SAFETY = 2.0


@dataclass(frozen=True)
class RatedCampaign:
    """It does not depend on the site, which comes in by the weights."""

    support: LoadedSupport
    bearing: BearingModel
    campaign: Campaign
    cases: tuple[CaseRating, ...]
    reliability_factor: float
    input_warnings: tuple[str, ...]
    _columns: dict[str, Floats] = field(default_factory=dict, init=False, repr=False, compare=False)

    def column(self, name: str) -> Floats:
        """One field of `CaseRating`; the first axis is the case. It is shared: never write to it."""
        if name not in self._columns:
            self._columns[name] = np.array([getattr(case, name) for case in self.cases], dtype=np.float64)
        return self._columns[name]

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
        if (known := np.isfinite(values)).all():
            return np.asarray(time_shares(weights) @ values)
        shares = time_shares(weights) * known.T
        with np.errstate(invalid="ignore"):
            return np.asarray((shares * np.nan_to_num(values).T).sum(axis=-1) / shares.sum(axis=-1))

    def shown_case(self, index: int) -> Case:
        """What histories and the animation show of a case: all of it, unless it is very long."""
        return excerpt(self.campaign.cases[index], self.cases[index].worst_time)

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
    cases, ratings = campaign.cases, list[CaseRating]()
    batches = _batches(cases) if support.is_quick else [(case,) for case in cases]
    for batch in context.map(partial(_rate_batch, support, bearing, lubrication), batches):
        ratings += batch
        context.progress(len(ratings) / len(cases), f"Rating cases: {len(ratings)} of {len(cases)}")
    doubts = _input_warnings(context, support)
    return RatedCampaign(support, bearing, campaign, tuple(ratings), reliability_factor, doubts)


def bearing_item(context: Context, support: LoadedSupport) -> tuple[str, Bearing]:
    name = str(context.item("shafts", support.shaft.name, Shaft).supports[support.name].bearing)
    return name, context.item("bearings", name, Bearing)


def has_own_clearance(context: Context, support: LoadedSupport) -> bool:
    return context.item("shafts", support.shaft.name, Shaft).supports[support.name].clearance_mm is not None


def _input_warnings(context: Context, support: LoadedSupport) -> tuple[str, ...]:
    name, item = bearing_item(context, support)
    found = item.input_warnings() if has_own_clearance(context, support) else item.warnings()
    return tuple(f'Bearing "{name}": {warning}' for warning in found)


def time_shares(weights: Weights) -> Floats:
    """Shares of the operating time; equal, if no case stands for any."""
    shares = weights.shares if weights.shares.any() else np.ones(weights.shares.size)
    return shares / shares.sum()


def _percent(share: float) -> str:
    return f"{100 * share:.0f} %" if share >= 0.095 else f"{100 * share:.2g} %"


def _batches(cases: tuple[Case, ...]) -> list[tuple[Case, ...]]:
    """A quick case costs little more than handing it to a thread. The batches shrink, so the threads end together."""
    batches, threads = [], thread_count()
    while cases:
        size = max(1, min(len(cases) // (2 * threads), _BATCH_ROWS // cases[0].rows))
        batches.append(cases[:size])
        cases = cases[size:]
    return batches


def _rate_batch(
    support: LoadedSupport, bearing: BearingModel, lubrication: Lubrication, cases: tuple[Case, ...]
) -> list[CaseRating]:
    inputs = (support, bearing, lubrication)
    return [cached(("main-bearing case", *inputs, case), partial(rate_case, *inputs, case)) for case in cases]
