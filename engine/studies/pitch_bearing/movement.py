"""How one blade moves and loads its bearing in one case, summed a stretch at a time. No inner geometry enters."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from engine.bearings import oscillation
from engine.common.arrays import Floats, Ints
from engine.fatigue.running import RunningCount
from engine.loads.case import Case
from engine.loads.signals import root_loads
from engine.studies.shared.stretches import kept, parts

_MOMENT_BINS = 12
_DURATION_BINS = 160
_PEAKS_BY_EACH_MEASURE = 3


@dataclass(frozen=True, eq=False)
class Movement:
    """Sums are over the case's record."""

    travel: float
    travel_load_cubed: float
    """Σ |Δθ|·P_ea³"""
    mean_load_cubed: float
    still_share: float
    swings: Floats
    counts: Floats
    load_levels: Floats
    time_below: Floats
    """The share of the record's time under each of those levels of P_ea."""
    bin_loads: Floats
    """[bin, 5]: loads that stand for all the samples with movement."""
    bin_travels: Floats
    peak_loads: Floats
    """[sample, 5]: among them is the one that loads a ball most."""


def bearing_loads(case: Case, blade: int) -> Floats:
    """[sample, 5] on the ring that holds the blade, in its frame: the bearing's x runs along the blade."""
    fx, fy, fz, mx, my = case.signals(*root_loads(blade)[:5])
    return np.column_stack((fz, fx, fy, mx, my))


def magnitudes(loads: Floats) -> tuple[Floats, Floats, Floats]:
    """Radial load, axial load and moment."""
    return np.hypot(loads[:, 1], loads[:, 2]), loads[:, 0], np.hypot(loads[:, 3], loads[:, 4])


def blade_movement(case: Case, blade: int, pitch_diameter: float, moment_factor: float) -> Movement:
    stretches = (
        (bearing_loads(part, blade), case.part(first, first + part.rows + 1).signal(f"pitch{blade}"))
        for first, part in parts(case)
    )
    return _movement(stretches, partial(kept, case), pitch_diameter, moment_factor)


def movement_of(loads: Floats, pitch: Floats, pitch_diameter: float, moment_factor: float) -> Movement:
    return _movement([(loads, pitch)], list, pitch_diameter, moment_factor)


def _movement(
    stretches: Iterable[tuple[Floats, Floats]],
    keep: Callable[[Iterable[Floats]], Iterable[Floats]],
    pitch_diameter: float,
    moment_factor: float,
) -> Movement:
    """stretches: loads, and the pitch up to the first sample of the next stretch."""
    count, cycles, peaks, sums, spans = RunningCount(), [], [], [], []

    def first_pass() -> Iterator[Floats]:
        step_before = 0.0
        for loads, pitch in stretches:
            steps = np.abs(np.diff(pitch))
            around = np.concatenate(([step_before], steps, [0.0]))[: len(loads) + 1]
            travels, step_before = 0.5 * (around[:-1] + around[1:]), around[-1]  # half of the step on either side
            equivalent = oscillation.equivalent_thrust(*magnitudes(loads), pitch_diameter, moment_factor)
            cubes = equivalent * equivalent * equivalent
            sums.append((len(loads), steps.sum(), travels @ cubes, cubes.sum(), np.count_nonzero(steps == 0)))
            spans.append((equivalent.min(), equivalent.max()))
            closed = count.add(pitch[: len(loads)], np.zeros(len(loads)))[0]
            cycles.append(np.array([closed.ranges, closed.counts]))
            turned = _in_moment_plane(loads)
            peaks.append(loads[_peak_samples(loads, turned, pitch_diameter)])
            yield np.array([equivalent, travels, *turned])

    blocks = keep(first_pass())
    samples, travel, travel_load_cubed, load_cubed, still_steps = np.array(sums).sum(axis=0).tolist()
    residue = count.residue()[0]
    swings, counts = np.hstack([*cycles, np.array([residue.ranges, residue.counts])])
    durations = [np.histogram(block[0], _DURATION_BINS, (np.min(spans), np.max(spans))) for block in blocks]
    bin_loads, bin_travels = _condensed(keep(block[1:, block[1] > 0] for block in blocks))
    highest = np.concatenate(peaks)
    if len(peaks) > 1:
        highest = highest[_peak_samples(highest, _in_moment_plane(highest), pitch_diameter)]
    return Movement(
        travel=travel,
        travel_load_cubed=travel_load_cubed,
        mean_load_cubed=load_cubed / samples,
        still_share=still_steps / (samples - 1),
        swings=swings,
        counts=counts,
        load_levels=durations[0][1],
        time_below=np.concatenate(([0], np.sum([own for own, _ in durations], axis=0).cumsum())) / samples,
        bin_loads=bin_loads,
        bin_travels=bin_travels,
        peak_loads=highest,
    )


def _in_moment_plane(loads: Floats) -> Floats:
    """Fx, Fy, Fz and My (4, samples), turned, and mirrored if need be, so that Mz is nil. The bearing is round."""
    direction = np.arctan2(loads[:, 4], loads[:, 3])
    cosine, sine = np.cos(direction), np.sin(direction)
    across, within = loads[:, 1] * cosine + loads[:, 2] * sine, loads[:, 2] * cosine - loads[:, 1] * sine
    return np.array([loads[:, 0], np.abs(across), within, np.hypot(loads[:, 3], loads[:, 4])])


def _condensed(blocks: Iterable[Floats]) -> tuple[Floats, Floats]:
    """Bins by moment, each halved by thrust and by radial load, with their travels and their travel-weighted loads.

    blocks: the travel of each sample that moves, and its loads in the moment's plane.
    """
    spans = [(block[4].min(), block[4].max()) for block in blocks if block.size]
    if not spans:
        return np.empty((0, 5)), np.empty(0)
    scale = _MOMENT_BINS * 0.999999 / (np.ptp(spans) or 1.0)
    dividers: list[tuple[int, Floats]] = []

    def totals(of_loads: Callable[[Floats], list[Floats]]) -> tuple[Floats, Floats]:
        """The travel in each bin, as they are divided so far, and the means there of what follows from the loads."""
        sums = []
        for block in blocks:
            travels, loads = block[0], block[1:]
            bins = ((loads[3] - np.min(spans)) * scale).astype(np.int64)
            for column, means in dividers:
                bins = 2 * bins + (loads[column] > means[bins])
            weights = [travels, *(travels * values for values in of_loads(loads))]
            sums.append([np.bincount(bins, weight, _MOMENT_BINS << len(dividers)) for weight in weights])
        total = np.sum(sums, axis=0)
        return total[0], total[1:] / np.maximum(total[0], 1e-300)

    dividers.append((0, totals(lambda loads: [loads[0]])[1][0]))
    dividers.append((2, totals(lambda loads: [loads[2]])[1][0]))
    bin_travels, means = totals(lambda loads: [*loads[:3], loads[3] ** 3])
    binned = np.column_stack([*means[:3], np.cbrt(means[3]), np.zeros(bin_travels.size)])
    return binned[bin_travels > 0], bin_travels[bin_travels > 0]


def _peak_samples(loads: Floats, turned: Floats, pitch_diameter: float) -> Ints:
    """The highest samples by several mixes of moment, thrust and radial load, which bracket any bearing's own mix."""
    axial, _, within, moment = turned
    radial, tilting = np.hypot(loads[:, 1], loads[:, 2]), 4 * moment / pitch_diameter
    measures = (
        tilting + thrust * np.abs(axial) + sideways
        for thrust in (0.0, 1.0, 2.0)
        for sideways in (0.0, 2 * radial, 4 * radial, 4 * within, -4 * within)
    )
    count = min(_PEAKS_BY_EACH_MEASURE, len(loads))
    return np.unique([np.argpartition(measure, -count)[-count:].copy() for measure in measures])
