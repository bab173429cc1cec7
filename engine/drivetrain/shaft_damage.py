"""From a link's observed torque to the stress, damage and remaining life of its shaft."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from engine.common.arrays import Floats
from engine.common.tabular.spool import Spool
from engine.fatigue.damage import SNCurve, StressCycles, goodman, scattered_curves, signed_cycles, von_mises_cycles
from engine.fatigue.long_records import rotating_stresses, signed_cycles_over, von_mises_cycles_over
from engine.fatigue.spectra import shape_statistics, welch_spectrum
from engine.fatigue.stress import RoundSection, SurfaceStress, Weakening, peak_stress, rotating_stress, von_mises

_SLICES = 20
_FEWEST_PERIODS_FOR_SPREAD = 3


@dataclass(frozen=True)
class Place:
    """A place on a shaft that may be its weakest. after: just downwind of what stands at that position [m]."""

    position: float
    after: bool
    section: RoundSection
    curve: SNCurve
    weakening: Weakening


@dataclass(frozen=True, eq=False)
class SectionLoads:
    """At every sample: the shaft's angle [rad], and torque, moments in stationary axes and axial force [N·m, N]."""

    angle: Floats
    torque: Floats
    moment_y: Floats
    moment_z: Floats
    axial_force: Floats

    def on_cracked(self, section: RoundSection, shares: Sequence[float], sizes: Sequence[int]) -> "SectionLoads":
        """Loads that stress the sound section as these stress the cracked one; a share for each period of a size."""
        if min(shares) == 1:
            return self
        left = [section.cracked(share) for share in shares]
        by_modulus = np.repeat([section.bending_modulus / one.bending_modulus for one in left], sizes)
        by_area = np.repeat([section.area / one.area for one in left], sizes)
        moments = (by_modulus * moment for moment in (self.torque, self.moment_y, self.moment_z))
        torque, moment_y, moment_z = moments
        return SectionLoads(self.angle, torque, moment_y, moment_z, by_area * self.axial_force)

    def as_block(self) -> Floats:
        return np.array([self.angle, self.torque, self.moment_y, self.moment_z, self.axial_force])

    def peak_stress(self, section: RoundSection) -> SurfaceStress:
        return peak_stress(section, self.torque, self.moment_y, self.moment_z, self.axial_force)

    def rotating_stress(self, section: RoundSection) -> SurfaceStress:
        return rotating_stress(section, self.angle, self.torque, self.moment_y, self.moment_z, self.axial_force)


@dataclass(frozen=True)
class PeriodStress:
    """What one period did to a shaft. Stresses are nominal, in Pa; the shape measures are of von Mises stress.

    amplitudes, counts: its cycles, condensed. course: the share of its damage in each of equal slices of its time.
    """

    position: float
    diameter: float
    section_share: float
    amplitudes: list[float]
    counts: list[float]
    course: list[float]
    max_shear: float
    max_normal: float
    max_equivalent: float
    alpha1: float
    alpha2: float
    skewness: float
    excess_kurtosis: float

    @property
    def is_gaussian(self) -> bool:
        return abs(self.skewness) <= 0.5 and abs(self.excess_kurtosis) <= 1.0

    def cycles(self, scale: float = 1.0) -> StressCycles:
        return StressCycles(scale * np.array(self.amplitudes), np.array(self.counts))


def rough_damage(place: Place, loads: SectionLoads, signed: bool) -> float:
    """One cycle of bending a turn and one of the whole range of torque: enough to rank places without counting."""
    stress, curve = loads.peak_stress(place.section), place.curve
    shear = math.sqrt(3) * stress.shear
    mean = np.array([abs(shear.mean())])
    swing = goodman(place.weakening.torsion * np.ptp(shear, keepdims=True) / 2, mean, curve.tensile_strength)
    bending = stress.normal if signed else np.ptp(stress.normal, keepdims=True) / 2
    turning = curve.damage_per_cycle(goodman(place.weakening.bending * bending, mean, curve.tensile_strength)).mean()
    return float(curve.damage_per_cycle(swing)[0] + turning * (np.ptp(loads.angle) / (2 * np.pi) if signed else 1.0))


def count_stress(
    place: Place, loads: SectionLoads, step_s: float, sizes: Sequence[int], shares: Sequence[float], signed: bool
) -> list[PeriodStress]:
    """Count a whole recording at once, and give each cycle to the period in which it ends.

    sizes: the samples in each period. shares: of the polar moment that a crack leaves in each.
    """
    return count_cracked_stress(place, loads.on_cracked(place.section, shares, sizes), step_s, sizes, shares, signed)


def count_cracked_stress(
    place: Place, loads: SectionLoads, step_s: float, sizes: Sequence[int], shares: Sequence[float], signed: bool
) -> list[PeriodStress]:
    """As `count_stress`, of loads that are already `on_cracked`."""
    peak = loads.peak_stress(place.section)
    if signed:
        cycles = signed_cycles(loads.rotating_stress(place.section), place.curve, place.weakening)
    else:
        cycles = von_mises_cycles(peak, place.curve, place.weakening)
    return _by_period(place, peak, cycles, step_s, sizes, shares)


def count_long_stress(
    place: Place, loads: Iterable[Floats], step_s: float, sizes: Sequence[int], shares: Sequence[float], signed: bool
) -> list[PeriodStress]:
    """As `count_stress`, of a recording that is too long for memory.

    loads: `SectionLoads.as_block` of each period, already `on_cracked`. They are gone through several times.
    """
    starts = np.cumsum([0, *sizes])

    def peaks() -> Iterator[SurfaceStress]:
        return (SectionLoads(*block).peak_stress(place.section) for block in loads)

    if signed:
        closing = signed_cycles_over(rotating_stresses(place.section, loads), place.curve, place.weakening)
    else:
        stresses = (
            np.array([von_mises(peak.normal, peak.shear), start + np.arange(size)])
            for peak, start, size in zip(peaks(), starts, sizes, strict=False)
        )
        closing = von_mises_cycles_over(stresses, place.curve, place.weakening)
    # A cycle may be closed long after it ends. Those few are kept at hand for their own period.
    late: list[list[Floats]] = [[] for _ in sizes]
    timely = Spool()
    for start, cycles in zip(starts, closing, strict=True):
        found = np.array([cycles.amplitudes, cycles.counts, cycles.ends])
        timely.append(found[:, cycles.ends >= start])
        for cycle in found[:, cycles.ends < start].T:
            late[np.searchsorted(starts, cycle[2], "right") - 1].append(cycle[:, None])
    periods = []
    for index, (peak, own) in enumerate(zip(peaks(), timely, strict=False)):
        amplitudes, counts, ends = np.hstack([own, *late[index]])
        cycles = StressCycles(amplitudes, counts, ends - starts[index])
        periods += _by_period(place, peak, cycles, step_s, [sizes[index]], [shares[index]])
    return periods


def _by_period(
    place: Place,
    peak: SurfaceStress,
    cycles: StressCycles,
    step_s: float,
    sizes: Sequence[int],
    shares: Sequence[float],
) -> list[PeriodStress]:
    found = []
    for start, size, share in zip(np.cumsum([0, *sizes]), sizes, shares, strict=False):
        inside, part = (cycles.ends >= start) & (cycles.ends < start + size), slice(start, start + size)
        own = StressCycles(cycles.amplitudes[inside], cycles.counts[inside])
        slices = ((cycles.ends[inside] - start) * _SLICES / size).astype(np.int64)
        course = np.bincount(slices, own.counts * place.curve.damage_per_cycle(own.amplitudes), _SLICES)
        condensed, equivalent = own.condensed(place.curve.slope), von_mises(peak.normal[part], peak.shear[part])
        spectrum = welch_spectrum(equivalent, step_s)
        spread = math.sqrt(spectrum.moment(0) * spectrum.moment(2))
        found.append(
            PeriodStress(
                place.position,
                place.section.diameter,
                share,
                condensed.amplitudes.round().tolist(),
                condensed.counts.tolist(),
                (course / (course.sum() or 1.0)).round(4).tolist(),
                float(np.abs(peak.shear[part]).max()),
                float(peak.normal[part].max()),
                float(equivalent.max()),
                spectrum.moment(1) / spread if spread else 1.0,
                spectrum.irregularity,
                *shape_statistics(equivalent),
            )
        )
    return found


@dataclass(frozen=True)
class Scatter:
    """Monte Carlo over the S-N curve: a and b vary evenly by ± share."""

    share: float = 0.05
    draws: int = 1000
    seed: int = 1


@dataclass(frozen=True, eq=False)
class RemainingLife:
    """On the nominal curve, and for each draw. Times are of operation like that recorded."""

    damage: float
    rate_per_s: float
    remaining_s: float
    damages: Floats
    lives_s: Floats


def merged(parts: Sequence[StressCycles], slope: float) -> StressCycles:
    amplitudes, counts = ([np.empty(0), *(getattr(part, name) for part in parts)] for name in ("amplitudes", "counts"))
    return StressCycles(np.concatenate(amplitudes), np.concatenate(counts)).condensed(slope)


def remaining_life(
    spent: Sequence[StressCycles],
    typical: Sequence[StressCycles],
    typical_s: Sequence[float],
    curve: SNCurve,
    scatter: Scatter,
    damage_before: float = 0.0,
    time_shares: Floats | None = None,
) -> RemainingLife:
    """(1 − damage) / rate, where the damage is that of the spent periods and the rate that of the typical ones.

    Each draw also varies the rate by the standard error of its mean over the periods, where there are enough.
    time_shares: of the time to come, for each typical period. They are then no random sample, and add no spread.
    """
    seconds = np.array(typical_s)
    repeats = np.ones(len(seconds)) if time_shares is None else time_shares * seconds.sum() / seconds
    weighed = [StressCycles(one.amplitudes, one.counts * times) for one, times in zip(typical, repeats, strict=True)]
    past, future = merged(spent, curve.slope), merged(weighed, curve.slope)
    curves = [curve, *scattered_curves(curve, scatter.share, scatter.draws, scatter.seed)]
    damages = damage_before + np.array([past.damage(one) for one in curves])
    rates = np.array([future.damage(one) for one in curves]) / seconds.sum()
    if time_shares is None and len(typical) >= _FEWEST_PERIODS_FOR_SPREAD and rates[0] > 0:
        deviations = np.array([one.damage(curve) for one in typical]) / rates[0] - seconds
        variance = np.sum(deviations**2) * len(seconds) / (len(seconds) - 1) / seconds.sum() ** 2 + 1e-12
        rates[1:] *= np.random.default_rng([scatter.seed, 1]).gamma(1 / variance, variance, scatter.draws)
    with np.errstate(divide="ignore", over="ignore"):
        lives = np.where(damages < 1, np.maximum(1 - damages, 1e-300) / rates, 0.0)
    return RemainingLife(float(damages[0]), float(rates[0]), float(lives[0]), damages[1:], lives[1:])
