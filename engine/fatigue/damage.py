"""From a stress history to fatigue damage: rainflow cycles, Goodman's correction, an S-N curve and Miner's sum."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from engine.common.arrays import Floats
from engine.fatigue.rainflow import Cycles, count_cycles
from engine.fatigue.stress import SurfaceStress, Weakening, principal_direction, von_mises

_DIRECTIONS = np.radians([0.0, 30.0, 60.0, 90.0, 120.0, 150.0])
_LEAST_GOODMAN_MARGIN = 1e-3  # a mean at the tensile strength breaks the shaft at once; this keeps the sum finite
_CLASS_RATIO = 1.05
_LOWEST_CLASS = 0.01  # of the highest amplitude
_CLASSES = 1 + int(math.log(_LOWEST_CLASS) / -math.log(_CLASS_RATIO))
LOW_CYCLE_LIMIT = 1e3


@dataclass(frozen=True)
class SNCurve:
    """Basquin's line σ = a·(2N)^b for fully reversed stress [Pa]. Past a knee it goes on at Haibach's slope 2m − 1."""

    coefficient: float
    exponent: float
    tensile_strength: float
    knee_cycles: float = math.inf

    @property
    def slope(self) -> float:
        return -1 / self.exponent

    def amplitude(self, cycles: Floats) -> Floats:
        """The amplitude that the material bears so many times."""
        past_knee = np.maximum(cycles / self.knee_cycles, 1.0)
        return self.coefficient * (2 * cycles / past_knee) ** self.exponent * past_knee ** (-1 / (2 * self.slope - 1))

    def damage_per_cycle(self, amplitudes: Floats) -> Floats:
        """1 / N."""
        damage = 2 * (amplitudes / self.coefficient) ** self.slope
        if math.isinf(self.knee_cycles):
            return damage
        return damage * np.minimum(damage * self.knee_cycles, 1.0) ** (1 - 1 / self.slope)


@dataclass(frozen=True)
class StressCycles:
    """Fully reversed amplitudes [Pa] that do to a specimen what a history does to the shaft, and how many of each."""

    amplitudes: Floats
    counts: Floats
    ends: Floats = field(default_factory=lambda: np.empty(0))
    """The step of the loads at which each cycle ends. Condensed cycles have none."""

    def damage(self, curve: SNCurve) -> float:
        """Miner's sum."""
        return float((self.counts * curve.damage_per_cycle(self.amplitudes)).sum())

    def is_low_cycle(self, curve: SNCurve) -> bool:
        """Whether any amplitude lies above the range in which a stress-life curve holds."""
        return bool(np.any(curve.damage_per_cycle(self.amplitudes) * LOW_CYCLE_LIMIT > 1))

    def condensed(self, slope: float) -> "StressCycles":
        """The same in classes 5 % wide, each at the amplitude that keeps its damage on a line of this slope."""
        return condense([np.array([self.amplitudes, self.counts])], slope)


def condense(blocks: Iterable[Floats], slope: float) -> StressCycles:
    """As `StressCycles.condensed`, of blocks of amplitudes and counts. They are gone through twice."""
    top = max(amplitudes.max(initial=0.0) for amplitudes, _ in blocks)
    if not top > 0:
        return StressCycles(np.empty(0), np.empty(0))
    counts, moments = np.zeros((2, _CLASSES))
    for amplitudes, own_counts in blocks:
        shares = amplitudes / top
        classes = (np.log(np.maximum(shares, _LOWEST_CLASS)) / -math.log(_CLASS_RATIO)).astype(np.int64)
        counts += np.bincount(classes, own_counts, _CLASSES)
        moments += np.bincount(classes, own_counts * shares**slope, _CLASSES)
    used = counts > 0
    return StressCycles(top * (moments[used] / counts[used]) ** (1 / slope), counts[used])


def goodman(amplitudes: Floats, means: Floats, tensile_strength: float) -> Floats:
    """The fully reversed amplitude of equal damage. A compressive mean earns no credit."""
    return amplitudes / np.clip(1 - means / tensile_strength, _LEAST_GOODMAN_MARGIN, 1.0)


@dataclass(frozen=True)
class StressAxes:
    """The plane of (σ, √3·τ), with its origin at a record's means and its axes stretched by the weakening."""

    normal_mean: float
    shear_mean: float
    """Of √3·τ."""
    weakening: Weakening

    def raised(self, stress: SurfaceStress) -> tuple[Floats, Floats]:
        normal, shear = stress.normal - self.normal_mean, math.sqrt(3) * stress.shear - self.shear_mean
        return self.weakening.bending * normal, self.weakening.torsion * shear

    def nominal_means(self, means: Floats, direction: float) -> Floats:
        """The weakening raises amplitudes only: a cycle's mean along a direction is taken back to nominal stress."""
        return np.hypot(
            self.normal_mean + means * (math.cos(direction) / self.weakening.bending),
            self.shear_mean + means * (math.sin(direction) / self.weakening.torsion),
        )


def directions_to_count(principal: float, normal_span: float, shear_span: float) -> list[float]:
    """Where one component is all but steady, no other direction can do more damage than the principal one."""
    is_steady = min(normal_span, shear_span) < 0.02 * max(normal_span, shear_span)
    return [principal] if is_steady else [principal, *_DIRECTIONS]


def signed_cycles(stress: SurfaceStress, curve: SNCurve, weakening: Weakening) -> StressCycles:
    """The cycles of combined normal and shear stress, counted along the direction that does the most damage.

    Von Mises stress is the length of the vector (σ, √3·τ). Its component along a fixed direction keeps its sign, and
    so sees bending reverse, without the jumps of a von Mises stress that borrows a sign. For loads in phase this
    is the textbook rule: the von Mises stress of the amplitudes, corrected by the von Mises stress of the means.
    """
    axes = StressAxes(float(stress.normal.mean()), math.sqrt(3) * float(stress.shear.mean()), weakening)
    normal, shear = axes.raised(stress)

    def along(direction: float) -> StressCycles:
        cycles = count_cycles(math.cos(direction) * normal + math.sin(direction) * shear)
        return _corrected(cycles, cycles.ranges / 2, axes.nominal_means(cycles.means, direction), stress, curve)

    directions = directions_to_count(principal_direction(normal, shear), float(np.ptp(normal)), float(np.ptp(shear)))
    return max((along(direction) for direction in directions), key=lambda cycles: cycles.damage(curve))


def von_mises_cycles(stress: SurfaceStress, curve: SNCurve, weakening: Weakening) -> StressCycles:
    """The cycles of unsigned von Mises stress, as in Moghadam and Nejad (2021). It is blind to reversed bending."""
    cycles = count_cycles(von_mises(stress.normal, stress.shear))
    amplitudes = max(weakening.bending, weakening.torsion) * cycles.ranges / 2
    return _corrected(cycles, amplitudes, cycles.means, stress, curve)


def _corrected(
    cycles: Cycles, amplitudes: Floats, means: Floats, stress: SurfaceStress, curve: SNCurve
) -> StressCycles:
    ends = cycles.ends.astype(np.float64) if stress.steps is None else stress.steps[cycles.ends]
    return StressCycles(goodman(amplitudes, means, curve.tensile_strength), cycles.counts, ends)


def scattered_curves(curve: SNCurve, scatter: float, draws: int, seed: int) -> list[SNCurve]:
    """Curves whose a and b are drawn evenly and independently within ± scatter (a share) of their values."""
    factors = np.random.default_rng(seed).uniform(1 - scatter, 1 + scatter, (draws, 2))
    return [replace(curve, coefficient=curve.coefficient * a, exponent=curve.exponent * b) for a, b in factors.tolist()]
