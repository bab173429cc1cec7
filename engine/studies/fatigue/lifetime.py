"""A campaign's counts, weighed into a lifetime."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from engine.common.arrays import Floats
from engine.common.cache import cached
from engine.common.errors import InputError
from engine.fatigue.agreement import Agreement, agreement
from engine.fatigue.distributions import LoadBins, LoadDistribution
from engine.fatigue.equivalent import lifetime_ranges
from engine.loads.case import Case
from engine.loads.signals import SIGNALS
from engine.project.loads import ROLE_WORDS
from engine.studies.context import Context
from engine.studies.fatigue.counting import ChannelCount, Method, count_case, distribute_case
from engine.studies.shared.campaign import Campaign
from engine.studies.shared.weights import Weights
from engine.wind.bins import bin_cases


@dataclass(frozen=True)
class Equivalents:
    """Ranges by one method."""

    of_case: Floats
    """[case, channel, exponent], at the frequency for cases."""
    lifetime: Floats
    """[channel, exponent]"""
    shares: Floats
    """[case, channel, exponent]: of the lifetime's damage."""


@dataclass(frozen=True)
class Condition:
    """The production cases of one wind speed, or all cases of another role."""

    role: str
    wind_speed_m_s: float | None
    members: list[int]

    @property
    def label(self) -> str:
        return ROLE_WORDS[self.role] if self.wind_speed_m_s is None else f"{self.wind_speed_m_s:.1f}".removesuffix(".0")


@dataclass(frozen=True, eq=False)
class Lifetime:
    name: str
    method: Method
    cases: list[Case]
    counts: list[tuple[ChannelCount, ...]]
    year_shares: Floats
    repeats: Floats
    """Of each case, in the whole life."""
    rainflow: Equivalents
    dirlik: Equivalents

    @property
    def channels(self) -> list[str]:
        return [channel.name for channel in self.method.channels]

    @property
    def labels(self) -> list[str]:
        return [SIGNALS[name].label if name in SIGNALS else name for name in self.channels]

    @property
    def units(self) -> list[str]:
        return [count.unit for count in self.counts[0]]

    @cached_property
    def conditions(self) -> list[Condition]:
        by_role: dict[str, list[int]] = {}
        for index, case in enumerate(self.cases):
            by_role.setdefault(case.role, []).append(index)
        producing = by_role.get("production", [])
        speeds = np.array([self.cases[index].wind_speed_m_s for index in producing], dtype=np.float64)
        conditions = []
        if producing and not np.isnan(speeds).any():
            bins, members = bin_cases(speeds), np.array(by_role.pop("production"))
            for place, centre in enumerate(bins.centres_m_s):
                conditions.append(Condition("production", float(centre), members[bins.of_case == place].tolist()))
        return conditions + [Condition(role, None, indices) for role, indices in by_role.items()]

    def condition_shares(self, equivalents: Equivalents) -> Floats:
        """[condition, channel, exponent]"""
        return np.array([equivalents.shares[condition.members].sum(axis=0) for condition in self.conditions])

    @cached_property
    def agreements(self) -> list[Agreement]:
        """For each exponent, over all cases and channels."""
        rainflow, dirlik = self.rainflow.of_case.T, self.dirlik.of_case.T
        return [agreement(list(zip(ours, theirs, strict=True))) for ours, theirs in zip(rainflow, dirlik, strict=True)]


def count_lifetime(
    context: Context, campaign: Campaign, weights: Weights, method: Method, years: float, cycles: float, case_hz: float
) -> Lifetime:
    counted = [index for index, case in enumerate(campaign.cases) if case.role != "extreme"]
    if not counted:
        raise InputError(
            f'Loads "{campaign.name}" has extreme cases only, which do no fatigue damage. Add production files.'
        )
    cases, repeats = [campaign.cases[index] for index in counted], years * weights.repeats[counted]
    counts = list(context.map(partial(count_case, method), cases, "Counting cycles"))
    for case, own in zip(cases, counts, strict=True):
        require_same_units(method, cases[0], counts[0], case, own)
    exponents = np.array(method.exponents)
    case_cycles = case_hz * np.array([case.duration_s for case in cases])[:, None, None]

    def equivalents(single_cycle: Floats) -> Equivalents:
        of_case = single_cycle / case_cycles ** (1.0 / exponents)
        return Equivalents(of_case, *lifetime_ranges(single_cycle, repeats, cycles, exponents))

    rainflow = equivalents(np.array([[count.rainflow for count in own] for own in counts]))
    dirlik = equivalents(np.array([[count.dirlik for count in own] for own in counts]))
    return Lifetime(campaign.name, method, cases, counts, weights.shares[counted], repeats, rainflow, dirlik)


def require_same_units(
    method: Method, first: Case, first_counts: tuple[ChannelCount, ...], case: Case, counts: tuple[ChannelCount, ...]
) -> None:
    for channel, expected, count in zip(method.channels, first_counts, counts, strict=True):
        if count.unit != expected.unit:
            raise InputError(
                f'The channel "{channel.name}" is in "{expected.unit}" in {first.name}, but in "{count.unit}" in '
                f"{case.name}. Name a signal, such as rotor_speed, in its place, or write both files in one unit.",
                [case.leave_out] if case.leave_out else [],
            )


def lifetime_distributions(context: Context, life: Lifetime, bin_count: int) -> list[LoadDistribution]:
    """For each channel. The bins must span all cases, so this reads the campaign a second time."""
    work = [one for one in zip(life.cases, life.counts, life.repeats.tolist(), strict=True) if one[2] > 0.0]
    work = work or [(life.cases[0], life.counts[0], 0.0)]
    bins = tuple(
        LoadBins.spanning(min(count.lowest for count in counts), max(count.highest for count in counts), bin_count)
        for counts in zip(*(own for _, own, _ in work), strict=True)
    )

    def add_up() -> list[LoadDistribution]:
        parts = context.map(partial(distribute_case, life.method, bins), work, "Sorting loads into bins")
        totals = next(parts)
        for part in parts:
            totals = [total + one for total, one in zip(totals, part, strict=True)]
        return totals

    return cached(("load distributions", life.method, bins, tuple((case, times) for case, _, times in work)), add_up)
