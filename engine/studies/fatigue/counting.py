"""The work on one case: cycles, spectrum and statistics of each channel, of which only a few numbers are kept."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from engine.common.arrays import Floats
from engine.common.cache import cached
from engine.common.errors import InputError
from engine.common.interruption import checkpoint
from engine.fatigue.dirlik import Dirlik
from engine.fatigue.distributions import LoadBins, LoadDistribution
from engine.fatigue.equivalent import dirlik_single_cycle_ranges, goodman_factors, single_cycle_ranges
from engine.fatigue.rainflow import Cycles, Residue, count_cycles
from engine.fatigue.spectra import Spectrum, Window, shape_statistics, welch_spectrum
from engine.loads.case import Case

MOMENT_ORDERS = (0, 1, 2, 4)


@dataclass(frozen=True)
class CountedChannel:
    name: str
    smallest_range: float = 0.0
    ultimate: float | None = None


@dataclass(frozen=True)
class Method:
    channels: tuple[CountedChannel, ...]
    exponents: tuple[float, ...]
    residue: Residue
    window: Window
    segment_s: float

    def cycles(self, channel: CountedChannel, values: Floats) -> Cycles:
        return count_cycles(values, self.residue, channel.smallest_range)

    def spectrum(self, case: Case, values: Floats) -> Spectrum:
        return welch_spectrum(values, case.step_s, self.segment_s, self.window)


@dataclass(frozen=True, slots=True)
class ChannelCount:
    """One channel of one case."""

    unit: str
    rainflow: Floats
    """For each exponent, the range of one cycle that does the damage of the whole record."""
    dirlik: Floats
    cycles: float
    lowest: float
    mean: float
    highest: float
    skewness: float
    excess_kurtosis: float
    moments: tuple[float, ...]

    @property
    def distribution(self) -> Dirlik:
        return Dirlik.from_moments(*self.moments)


def count_case(method: Method, case: Case) -> tuple[ChannelCount, ...]:
    def count() -> tuple[ChannelCount, ...]:
        traces = case.traces([channel.name for channel in method.channels])
        # Not by zip, which would hold each trace while the next is read.
        return tuple(_count_channel(method, case, channel, *next(traces)) for channel in method.channels)

    case.require_unchanged()
    return cached(("fatigue count", method, case.stamp, case.mapping, case.first_row), count)


def distribute_case(
    method: Method, bins: tuple[LoadBins, ...], work: tuple[Case, tuple[ChannelCount, ...], float]
) -> list[LoadDistribution]:
    """Each channel's distribution over all repeats of a case."""
    case, counts, repeats = work
    traces = case.traces([channel.name for channel in method.channels])

    @lru_cache(maxsize=1)
    def speeds(first: int, stop: int) -> Floats | None:
        return case.part(first, stop).read_available("rotor_speed")[0].get("rotor_speed")

    def distribute(channel: CountedChannel, count: ChannelCount, own: LoadBins) -> LoadDistribution:
        values, _ = next(traces)
        cycles = method.cycles(channel, values)
        return LoadDistribution.of(own, values, case.step_s, speeds, cycles, count.distribution).times(repeats)

    return [distribute(*each) for each in zip(method.channels, counts, bins, strict=True)]


def _count_channel(method: Method, case: Case, channel: CountedChannel, values: Floats, unit: str) -> ChannelCount:
    checkpoint()
    cycles, spectrum, mean = method.cycles(channel, values), method.spectrum(case, values), float(values.mean())
    moments = tuple(spectrum.moment(order) for order in MOMENT_ORDERS)
    dirlik = dirlik_single_cycle_ranges(Dirlik.from_moments(*moments), case.duration_s, method.exponents)
    if channel.ultimate is not None:
        means = np.append(cycles.means, mean)
        worst = float(means[np.abs(means).argmax()])
        if abs(worst) >= channel.ultimate:
            raise InputError(
                f'{case.name}: the channel "{channel.name}" has a mean of {worst:,.5g} {unit}, which reaches its '
                f"ultimate load of {channel.ultimate:,.5g} {unit}, so Goodman's correction has no value. "
                f"Check the ultimate load, which is in {unit or 'the unit of the channel'}."
            )
        factors = goodman_factors(means, channel.ultimate)
        cycles.ranges = cycles.ranges * factors[:-1]
        dirlik *= factors[-1]  # a spectrum knows only the record's mean
    return ChannelCount(
        unit,
        single_cycle_ranges(cycles, method.exponents),
        dirlik,
        float(cycles.counts.sum()),
        float(values.min()),
        mean,
        float(values.max()),
        *shape_statistics(values),
        moments,
    )
