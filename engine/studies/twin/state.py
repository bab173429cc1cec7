"""What all periods together say: the parameters now, their faults, and each shaft's damage and remaining life."""

from dataclasses import dataclass

import numpy as np

from engine.common.arrays import Bools, Floats
from engine.common.units import SECONDS_PER_YEAR
from engine.drivetrain.estimates import Estimates
from engine.drivetrain.shaft_damage import PeriodStress, RemainingLife, merged, remaining_life
from engine.fatigue.damage import SNCurve, StressCycles
from engine.studies.shared.drivetrain import Train
from engine.studies.shared.sites import SiteWind
from engine.studies.shared.twin_shafts import LinkShaft
from engine.studies.shared.weights import weigh
from engine.studies.twin.history import History
from engine.studies.twin.settings import TwinSettings


@dataclass(frozen=True, eq=False)
class ShaftState:
    """stresses, damages, spent: for each period; spent is false before a repair. worst: the most damaging period.
    curve: at that period's place. cycles: all that are spent, on that curve.
    """

    shaft: LinkShaft
    link_name: str
    stresses: list[PeriodStress | None]
    damages: Floats
    spent: Bools
    worst: PeriodStress
    latest: PeriodStress
    curve: SNCurve
    cycles: StressCycles
    life: RemainingLife
    warnings: tuple[str, ...]

    def years(self, confidence: float) -> tuple[float, float, float]:
        """The remaining life, and the interval that holds this share of the draws."""
        low, high = np.quantile(self.life.lives_s, [(1 - confidence) / 2, (1 + confidence) / 2], method="nearest")
        return self.life.remaining_s / SECONDS_PER_YEAR, low / SECONDS_PER_YEAR, high / SECONDS_PER_YEAR


@dataclass(frozen=True, eq=False)
class State:
    """Arrays of parameters are as in `Train.design`. edges_s: the recorded time at which each period begins or ends."""

    study: TwinSettings
    train: Train
    history: History
    present: Estimates
    edges_s: Floats
    shafts: list[ShaftState]

    @property
    def parts(self) -> int:
        return len(self.train.part_names)

    @property
    def half_widths(self) -> Floats:
        return self.present.half_widths(self.study.confidence)

    @property
    def changes(self) -> Floats:
        """As shares of the design values; NaN where that is zero."""
        design = self.train.design
        return self.present.values / np.where(design > 0, design, np.nan) - 1

    @property
    def faults(self) -> Bools:
        return self.present.faults(self.train.design, self.study.threshold, self.study.confidence)

    @property
    def clock(self) -> tuple[str, float]:
        """A unit that suits the recorded time, and its seconds."""
        return ("s", 1.0) if self.edges_s[-1] <= 1200 else ("h", 3600.0)

    @property
    def ratio_fault(self) -> bool:
        """Whether the last link's k/J has changed where neither alone is known well enough to tell."""
        both = [len(self.train.ratios) - 1, self.parts - 1]
        sharp = self.half_widths[both] <= self.study.threshold * self.train.design[both]
        return bool(self.faults[-1] and not self.faults[both].any() and not sharp.all())


@dataclass(frozen=True)
class _Weighed:
    """A period as a production case, for a site to weigh."""

    name: str
    wind_speed_m_s: float | None
    duration_s: float
    role: str = "production"
    group: int = 0
    hours_per_year: float | None = None
    time_share: float = 0.0
    events_per_year: float = 0.0


def assess(
    study: TwinSettings, train: Train, history: History, shafts: tuple[LinkShaft, ...], site: SiteWind | None
) -> State:
    periods = history.periods
    present = history.state([(entry.end_of(period), period.estimates) for entry, period in periods])
    edges_s = np.cumsum([0.0, *(period.duration_s for _, period in periods)])
    states = [_shaft_state(study, train, history, shaft, site) for shaft in shafts]
    return State(study, train, history, present, edges_s, [state for state in states if state is not None])


def _shaft_state(
    study: TwinSettings, train: Train, history: History, shaft: LinkShaft, site: SiteWind | None
) -> ShaftState | None:
    periods = history.periods
    stresses = [period.links[shaft.link].stress for _, period in periods]
    counted = {index: stress for index, stress in enumerate(stresses) if stress is not None}
    if not counted:
        return None
    curves = {diameter: shaft.material.curve(diameter) for diameter in {one.diameter for one in counted.values()}}
    damages = np.array([np.nan if one is None else one.cycles().damage(curves[one.diameter]) for one in stresses])
    spent = np.array([not history.is_repaired_since(shaft.link, entry.end_of(period)) for entry, period in periods])
    since_repair = [index for index in counted if spent[index]]
    # The future is taken to be like the periods in which the shaft was as it is now: sound, or cracked as far.
    share = counted[since_repair[-1]].section_share if since_repair else 1.0
    typical = [index for index, one in counted.items() if abs(one.section_share - share) < 0.025] or list(counted)
    worst = counted[max(since_repair or typical, key=lambda index: damages[index])]
    curve = curves[worst.diameter]
    cycles = {index: one.cycles(curve.coefficient / curves[one.diameter].coefficient) for index, one in counted.items()}
    past = [cycles[index] for index in since_repair]
    weights = site and weigh(
        [_Weighed(periods[i][0].name, periods[i][0].wind_speed_m_s, periods[i][1].duration_s) for i in typical], site
    )
    life = remaining_life(
        past,
        [cycles[index] for index in typical],
        [periods[index][1].duration_s for index in typical],
        curve,
        study.scatter,
        0.0 if shaft.link in history.repairs else shaft.damage_before,
        weights.shares if weights else None,
    )
    latest = counted[(since_repair or typical)[-1]]
    name = train.link_names[shaft.link]
    return ShaftState(
        shaft,
        name,
        stresses,
        damages,
        spent,
        worst,
        latest,
        curve,
        merged(past, curve.slope),
        life,
        weights.warnings if weights else (),
    )
