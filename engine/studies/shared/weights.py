"""How much of a year each case of a campaign stands for."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

import numpy as np

from engine.common.arrays import Floats
from engine.common.errors import InputError
from engine.common.units import HOURS_PER_YEAR, SECONDS_PER_YEAR
from engine.wind.bins import WindBins, bin_cases
from engine.wind.climate import SiteWind
from engine.wind.distributions import Distribution

_LITTLE_COVERED = 0.7  # a turbine stands below cut-in for up to a quarter of the year
_MUCH_ABOVE = 0.03
_WIDEST_SPACING_M_S = 3.5  # IEC 61400-1 asks for 2 m/s; one missing speed makes that 4


class WeighedCase(Protocol):
    """What the weights need to know of a case."""

    @property
    def name(self) -> str: ...
    @property
    def role(self) -> str: ...
    @property
    def group(self) -> int: ...
    @property
    def wind_speed_m_s(self) -> float | None: ...
    @property
    def duration_s(self) -> float: ...
    @property
    def hours_per_year(self) -> float | None: ...
    @property
    def time_share(self) -> float: ...
    @property
    def events_per_year(self) -> float: ...


@dataclass(frozen=True, eq=False)
class Weights:
    shares: Floats
    """Each case's share of the calendar year. Extreme cases have none."""
    repeats: Floats
    """How often each case's record repeats in a year."""
    time_covered: float
    """The share of the year that production and idling cases stand for. The rest does no damage."""
    warnings: tuple[str, ...]
    bins: WindBins | None
    """Of the production cases, where a distribution weighed them."""
    files: tuple[Path, ...]
    """The wind records of a measured site."""


def weigh(cases: Sequence[WeighedCase], site: SiteWind | Distribution | None) -> Weights:
    """Weigh the cases by their roles and the wind. Hours a year, where a case has them, replace its weight."""
    distribution = site.distribution if isinstance(site, SiteWind) else site
    warnings = list(site.warnings) if isinstance(site, SiteWind) else []
    shares = np.zeros(len(cases))

    idling: dict[int, list[int]] = {}
    for index, case in enumerate(cases):
        if case.role == "idling":
            idling.setdefault(case.group, []).append(index)
    for members in idling.values():
        shares[members] = cases[members[0]].time_share * _within_group([cases[i] for i in members], distribution)
    idle_share = float(shares.sum())
    if idle_share > 1 + 1e-9:
        raise InputError(f"The idling groups take {idle_share:.0%} of the time. Lower their shares to 100 % in all.")

    bins = None
    producing = [index for index, case in enumerate(cases) if case.role == "production"]
    if any(cases[index].hours_per_year is None for index in producing):
        production, bins = _production([cases[index] for index in producing], distribution, warnings)
        shares[producing] = max(1 - idle_share, 0.0) * production
    elif producing and distribution is not None:
        warnings.append("Every production case has its hours a year, so the site's wind does not weigh them.")

    durations = np.array([case.duration_s for case in cases])
    for index, case in enumerate(cases):
        if case.hours_per_year is not None and case.role != "extreme":
            shares[index] = case.hours_per_year / HOURS_PER_YEAR
        elif case.role == "event":
            shares[index] = case.events_per_year * case.duration_s / SECONDS_PER_YEAR
    covered = float(sum(share for share, case in zip(shares, cases, strict=True) if case.role != "event"))
    warnings += _coverage_warnings(covered, bins, distribution) + _hole_warnings(bins)
    repeats = np.divide(shares * SECONDS_PER_YEAR, durations, out=np.zeros(len(cases)), where=durations > 0)
    files = site.files if isinstance(site, SiteWind) else ()
    return Weights(shares, repeats, covered, tuple(warnings), bins, files)


def _bins(cases: Sequence[WeighedCase]) -> WindBins:
    unknown = [case.name for case in cases if case.wind_speed_m_s is None]
    if unknown:
        raise InputError(
            f"{unknown[0]} has no wind speed, so the site cannot weigh it. In the loads, choose its hub wind channel, "
            "set its wind speed, or give every case its hours a year."
        )
    return bin_cases(np.array([case.wind_speed_m_s for case in cases], dtype=np.float64))


def _within_group(cases: Sequence[WeighedCase], distribution: Distribution | None) -> Floats:
    """Shares that sum to 1: an idling group fills the time that is stated for it."""
    if distribution is not None and len(cases) > 1 and any(case.hours_per_year is None for case in cases):
        shares = _bins(cases).case_shares(distribution)
        if shares.sum() > 0:
            return shares / shares.sum()
    return np.full(len(cases), 1 / len(cases))


def _production(
    cases: Sequence[WeighedCase], distribution: Distribution | None, warnings: list[str]
) -> tuple[Floats, WindBins | None]:
    equal = np.full(len(cases), 1 / len(cases))
    if distribution is None:
        warnings.append("No site is chosen, so the cases weigh equally and fill the year. Choose a site to weigh them.")
        return equal, None
    if len(cases) > 1 and len((bins := _bins(cases)).centres_m_s) > 1:
        return bins.case_shares(distribution), bins
    warnings.append(
        "The cases form one wind-speed bin, so they weigh equally and fill the year, whatever the site. "
        "Add cases at other wind speeds."
    )
    return equal, None


def _coverage_warnings(covered: float, bins: WindBins | None, distribution: Distribution | None) -> list[str]:
    if covered > 1.001:
        return [f"The cases stand for {covered * HOURS_PER_YEAR:,.0f} h, and a year has 8,766. Check their hours."]
    if bins is None or distribution is None:
        little = f"The cases stand for {covered:.0%} of the year, and the rest does no damage."
        return [little] if covered < _LITTLE_COVERED else []
    lowest, highest = bins.edges_m_s[[0, -1]]
    above = 1 - float(distribution.cdf(highest))
    # Above 25 m/s most turbines are parked, so cases are not expected there.
    if covered >= _LITTLE_COVERED and (above < _MUCH_ABOVE or highest > 24.5):
        return []
    return [
        f"The cases span {lowest:.1f} to {highest:.1f} m/s and cover {covered:.0%} of the site's time; the wind is "
        f"stronger for {above:.0%} of it. Time outside does no damage here, so add cases where the turbine runs."
    ]


def _hole_warnings(bins: WindBins | None) -> list[str]:
    if bins is None or (spacings := np.diff(bins.centres_m_s)).max() <= _WIDEST_SPACING_M_S:
        return []
    below, above = bins.centres_m_s[spacings.argmax() :][:2]
    return [f"There is no case between {below:.1f} and {above:.1f} m/s, so those two stand for the winds between."]
