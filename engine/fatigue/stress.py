"""Nominal stresses on the surface of a round shaft, and the factors by which a real shaft is weaker than a specimen."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from engine.common.arrays import Floats, Ints

_POINTS = np.radians(np.arange(0.0, 180.0, 7.5))
_MOST_HIGH_SAMPLES = 1500


@dataclass(frozen=True)
class RoundSection:
    """A solid or bored round section [m]."""

    diameter: float
    bore: float = 0.0

    @property
    def area(self) -> float:
        return math.pi / 4 * (self.diameter**2 - self.bore**2)

    @property
    def bending_modulus(self) -> float:
        """I / r [m³]. I is half the polar moment."""
        return math.pi / 32 * (self.diameter**4 - self.bore**4) / self.diameter

    @property
    def torsion_modulus(self) -> float:
        return 2 * self.bending_modulus

    def cracked(self, stiffness_share: float) -> "RoundSection":
        """The section that is left when a crack all round it has cut its polar moment to this share."""
        return RoundSection((stiffness_share * (self.diameter**4 - self.bore**4) + self.bore**4) ** 0.25, self.bore)


@dataclass(frozen=True)
class SurfaceStress:
    """The history of nominal stress [Pa] at one material point."""

    normal: Floats
    shear: Floats
    steps: Floats | None = None
    """Where values were added between the steps of the loads: the fractional step of each value."""


def von_mises(normal: Floats | float, shear: Floats | float) -> Floats:
    return np.sqrt(np.square(normal) + 3 * np.square(shear))


def peak_stress(
    section: RoundSection, torque: Floats, moment_y: Floats, moment_z: Floats, axial_force: Floats | float = 0.0
) -> SurfaceStress:
    """The stress wherever round the section it is highest at each step: for static safety. Loads in N and N·m."""
    normal = np.hypot(moment_y, moment_z) / section.bending_modulus + np.abs(axial_force) / section.area
    return SurfaceStress(normal, torque / section.torsion_modulus)


def rotating_stress(
    section: RoundSection,
    angle: Floats,
    torque: Floats,
    moment_y: Floats,
    moment_z: Floats,
    axial_force: Floats | float = 0.0,
) -> SurfaceStress:
    """The signed stress at the material point of a turning shaft that bending damages most.

    angle: of the shaft about +x [rad], unwrapped. The moments [N·m] are in axes that do not turn; tension is positive.
    A step is added at every crest and trough of the bending stress, so a shaft may turn faster than it is sampled.
    """
    torque, moment_y, moment_z = (np.broadcast_to(load, angle.shape) for load in (torque, moment_y, moment_z))
    turning = turning_moments(angle, moment_y, moment_z)
    return stress_at_point(section, worst_point([turning]), angle, torque, moment_y, moment_z, axial_force, turning)


def turning_moments(angle: Floats, moment_y: Floats, moment_z: Floats) -> Floats:
    """The moments (2, steps) that bend the material points at 0° and at 90°."""
    sine, cosine = np.sin(angle), np.cos(angle)
    return np.array([moment_y * sine - moment_z * cosine, moment_y * cosine + moment_z * sine])


def stress_at_point(
    section: RoundSection,
    turn: float,
    angle: Floats,
    torque: Floats,
    moment_y: Floats,
    moment_z: Floats,
    axial_force: Floats | float,
    turning: Floats | None = None,
) -> SurfaceStress:
    """As `rotating_stress`, at the material point `turn` [rad]. turning: the `turning_moments`, if they are at hand."""
    at_zero, at_quarter = turning_moments(angle, moment_y, moment_z) if turning is None else turning
    heading = np.arctan2(moment_y, -moment_z)
    heading[1:] -= 2 * np.pi * np.cumsum(np.round(np.diff(heading) / (2 * np.pi)))
    step, share = _crests(angle + turn - heading)

    def at_crests(values: Floats) -> Floats:
        return values[step] + share * (values[step + 1] - values[step])

    tension = np.broadcast_to(axial_force / section.area, angle.shape)
    normal = (at_zero * math.cos(turn) + at_quarter * math.sin(turn)) / section.bending_modulus + tension
    crest_angle = at_crests(angle) + turn
    crest_moment = at_crests(moment_y) * np.sin(crest_angle) - at_crests(moment_z) * np.cos(crest_angle)
    samples = np.arange(len(angle))
    crest_slots = step + 1 + np.arange(len(step))
    sample_slots = samples + np.cumsum(np.bincount(step + 1, minlength=len(angle)))

    def merged(at_samples: Floats | Ints, between: Floats) -> Floats:
        values = np.empty(len(angle) + len(step))
        values[sample_slots], values[crest_slots] = at_samples, between
        return values

    return SurfaceStress(
        merged(normal, crest_moment / section.bending_modulus + at_crests(tension)),
        merged(torque, at_crests(torque)) / section.torsion_modulus,
        merged(samples, step + share),
    )


def worst_point(blocks: Iterable[Floats]) -> float:
    """The angle θ [rad] at which the highest crests and the lowest troughs of first·cos θ + second·sin θ span most.

    blocks: first and second (2, steps) for each stretch of a record. They are gone through several times.
    The variance is no guide: it is alike all round a turning shaft, while one gust may do most of a record's damage.
    """
    sums, sizes = zip(*((block.sum(axis=1, keepdims=True), block.shape[1]) for block in blocks), strict=True)
    means = np.sum(sums, axis=0) / sum(sizes)

    def centred() -> Iterator[tuple[Floats, Floats]]:
        for block in blocks:
            swings = block - means
            yield swings, swings[0] ** 2 + swings[1] ** 2

    held = list(centred()) if len(sizes) == 1 else None
    if not (largest := max(squares.max() for _, squares in held or centred())) > 0:
        return 0.0
    counts = [int(np.count_nonzero(squares > 0.3 * largest)) for _, squares in held or centred()]
    stride = 1 + sum(counts) // _MOST_HIGH_SAMPLES  # where there are many, no single one matters
    high = [
        swings[:, np.flatnonzero(squares > 0.3 * largest)[-before % stride :: stride]]
        for (swings, squares), before in zip(held or centred(), accumulate(counts, initial=0), strict=False)
    ]
    shares = np.column_stack([np.cos(_POINTS), np.sin(_POINTS)]) @ np.hstack(high) / math.sqrt(largest)
    powers = (((shares**2) ** 2) ** 2) ** 2
    crests, troughs = (np.sum(powers * side, axis=1) ** (1 / 16) for side in (shares > 0, shares < 0))
    return float(_POINTS[np.argmax(crests + troughs)])


def principal_direction(first: Floats, second: Floats) -> float:
    """The angle θ [rad] at which first·cos θ + second·sin θ has its greatest variance."""
    first, second = first - first.mean(), second - second.mean()
    return 0.5 * math.atan2(2 * np.einsum("i,i", first, second), np.einsum("i,i", first - second, first + second))


def _crests(phase: Floats) -> tuple[Ints, Floats]:
    """For each time that the phase passes k·π: the step before, and the share of the way to the next."""
    half_turns = phase / np.pi
    floors = np.floor(half_turns)
    passes = np.abs(np.diff(floors)).astype(np.int64)
    step = np.repeat(np.arange(len(passes)), passes)
    within_step = np.arange(len(step)) - np.repeat(np.cumsum(passes) - passes, passes)
    advance = half_turns[step + 1] - half_turns[step]
    passed = np.where(advance > 0, floors[step] + 1 + within_step, floors[step] - within_step)
    return step, (passed - half_turns[step]) / advance


def size_factor(diameter: float) -> float:
    """The geometric size factor K2 in bending and torsion, after DIN 743-2. Diameter in m."""
    return 1 - 0.2 * math.log10(min(max(diameter * 1e3, 7.5), 150.0) / 7.5) / math.log10(20)


def surface_factor(roughness_rz: float, tensile_strength: float) -> float:
    """The roughness factor K_F in bending, after DIN 743-2. Roughness in m, strength in Pa."""
    return min(1.0, 1 - 0.22 * math.log10(max(roughness_rz * 1e6, 1.0)) * (math.log10(tensile_strength / 20e6) - 1))


def shoulder_notch_factors(small: float, large: float, fillet: float, yield_strength: float) -> tuple[float, float]:
    """The fatigue notch factors of a shoulder in bending and in torsion, after DIN 743-2.

    small, large: the two diameters [m]. fillet: its radius [m]. yield_strength [Pa].
    The stress concentration is divided by the support that a steep stress gradient gives.
    The fit holds for fillet / step height ≥ 0.03, small / large ≤ 0.98 and a concentration up to 6.
    """
    if large <= small:
        return 1.0, 1.0
    by_step, by_diameter, ratio = 2 * fillet / (large - small), fillet / small, small / large
    blunt = by_diameter * (1 + 2 * by_diameter) ** 2
    bending = 1 + (0.62 * by_step + 11.6 * blunt + 0.2 * by_step**3 * ratio) ** -0.5
    torsion = 1 + (3.4 * by_step + 38 * blunt + by_step**2 * ratio) ** -0.5
    shallow = 1 / (4 / math.sqrt(by_step) + 2) if ratio > 0.67 else 0.0
    support = 10 ** -(0.33 + yield_strength / 712e6) / math.sqrt(fillet * 1e3)
    return (
        max(1.0, bending / (1 + math.sqrt(2.3 * (1 + shallow)) * support)),
        max(1.0, torsion / (1 + math.sqrt(1.15) * support)),
    )


@dataclass(frozen=True)
class Weakening:
    """What makes a place on a shaft weaker than a small polished specimen. Combined after DIN 743-1."""

    notch_bending: float = 1.0
    notch_torsion: float = 1.0
    size: float = 1.0
    surface: float = 1.0

    @property
    def bending(self) -> float:
        """The factor on an amplitude of normal stress."""
        return self.notch_bending / self.size + 1 / self.surface - 1

    @property
    def torsion(self) -> float:
        """The factor on an amplitude of shear stress, which feels roughness less."""
        return self.notch_torsion / self.size + 1 / (0.575 * self.surface + 0.425) - 1
