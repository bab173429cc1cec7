"""The stress and the cycles of a record that is too long for memory, the same as if it were held whole.

A record is a series of blocks (columns, steps) that can be gone through more than once. What depends on all of it,
such as the point that bending damages most, takes a pass of its own.
"""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from engine.common.arrays import Floats
from engine.common.tabular.spool import Spool
from engine.fatigue.damage import SNCurve, StressAxes, StressCycles, directions_to_count, goodman
from engine.fatigue.rainflow import Cycles
from engine.fatigue.running import RunningCount
from engine.fatigue.stress import RoundSection, SurfaceStress, Weakening, stress_at_point, turning_moments, worst_point


def rotating_stresses(section: RoundSection, loads: Iterable[Floats]) -> Iterator[Floats]:
    """`rotating_stress` as blocks of normal stress, shear stress and step.

    loads: blocks of angle, torque, both moments and axial force.
    """
    turning = (turning_moments(block[0], block[2], block[3]) for block in loads)
    turn = worst_point(list(turning) if isinstance(loads, list) else Spool(turning))  # a list fits in memory
    first, before = 0, np.empty((5, 0))
    for block in loads:
        # A crest may lie between two blocks, so each starts from the last step of the one before.
        shared = before.shape[1]
        stress = stress_at_point(section, turn, *np.hstack((before, block)))
        assert stress.steps is not None
        yield np.array([stress.normal, stress.shear, stress.steps + (first - shared)])[:, shared:]
        first, before = first + block.shape[1], block[:, -1:].copy()


def signed_cycles_over(stresses: Iterable[Floats], curve: SNCurve, weakening: Weakening) -> Iterator[StressCycles]:
    """`signed_cycles` of the blocks of `rotating_stresses`: those that each block closes, and then the residue."""
    spool = Spool(stresses)
    normal_mean, shear_mean = np.sum([block[:2].sum(axis=1) for block in spool], axis=0) / spool.rows
    axes = StressAxes(float(normal_mean), math.sqrt(3) * float(shear_mean), weakening)

    def raised() -> Iterator[tuple[Floats, Floats, Floats]]:
        return ((*axes.raised(SurfaceStress(normal, shear)), steps) for normal, shear, steps in spool)

    def along(direction: float) -> Iterator[StressCycles]:
        cosine, sine = math.cos(direction), math.sin(direction)
        for cycles, ends in _counted((cosine * normal + sine * shear, steps) for normal, shear, steps in raised()):
            means = axes.nominal_means(cycles.means, direction)
            yield StressCycles(goodman(cycles.ranges / 2, means, curve.tensile_strength), cycles.counts, ends)

    product, excess, lowest, highest = 0.0, 0.0, np.full(2, np.inf), np.full(2, -np.inf)
    for normal, shear, _ in raised():
        product += np.einsum("i,i", normal, shear)
        excess += np.einsum("i,i", normal - shear, normal + shear)
        lowest = np.minimum(lowest, (normal.min(), shear.min()))
        highest = np.maximum(highest, (normal.max(), shear.max()))
    directions = directions_to_count(0.5 * math.atan2(2 * product, excess), *(highest - lowest))
    if len(directions) == 1:
        return along(directions[0])
    return along(max(directions, key=lambda direction: sum(cycles.damage(curve) for cycles in along(direction))))


def von_mises_cycles_over(stresses: Iterable[Floats], curve: SNCurve, weakening: Weakening) -> Iterator[StressCycles]:
    """`von_mises_cycles` of blocks of von Mises stress and step: those that each block closes, and then the residue."""
    for cycles, ends in _counted((values, steps) for values, steps in stresses):
        amplitudes = max(weakening.bending, weakening.torsion) * cycles.ranges / 2
        yield StressCycles(goodman(amplitudes, cycles.means, curve.tensile_strength), cycles.counts, ends)


def _counted(stretches: Iterable[tuple[Floats, Floats]]) -> Iterator[tuple[Cycles, Floats]]:
    count = RunningCount()
    for values, steps in stretches:
        yield count.add(values, steps)
    yield count.residue()
