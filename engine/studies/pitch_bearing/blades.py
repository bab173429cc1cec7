"""What one blade does to its bearing in one load case. No site enters here, so a change of site recomputes nothing."""

import math
from dataclasses import dataclass

import numpy as np

from engine.bearings import oscillation
from engine.bearings.assessment import assess
from engine.bearings.equilibrium import solve
from engine.bearings.four_point import FourPointBall
from engine.common.arrays import Floats, Ints
from engine.common.cache import cached
from engine.fatigue.rainflow import count_cycles
from engine.loads.case import Case
from engine.loads.signals import root_loads

SWING_EDGES_DEG = np.logspace(-3, 2.5, 34)
_MOMENT_BINS = 12
_DURATION_BINS = 160
_PEAKS_BY_EACH_MEASURE = 3


@dataclass(frozen=True, eq=False)
class Movement:
    """The part that needs no inner geometry. Sums are over the case's record."""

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


@dataclass(frozen=True, eq=False)
class BladeRecord:
    """Travels are in radians, and damages are the share of the life that one record uses."""

    blade: int
    travel: float
    travel_load_cubed: float
    mean_load_cubed: float
    still_share: float
    load_levels: Floats
    time_below: Floats
    damage: float
    ball_damage: float
    cycles: float
    small_travel: float
    dither_travel: float
    dither_cycles: float
    dither_swing: float
    travel_by_swing: Floats
    cycles_by_swing: Floats
    guideline_ball_load: float
    peak_ball_load: float
    peak_load: Floats
    """[5], with the case's load factor: the load that gives it."""


@dataclass(frozen=True, eq=False)
class CaseRecord:
    blades: tuple[BladeRecord, ...]
    wind_deviation: float
    """Of the hub wind; NaN if the case has none."""


def bearing_loads(case: Case, blade: int) -> Floats:
    """[sample, 5] on the ring that holds the blade, in its frame: the bearing's x runs along the blade."""
    fx, fy, fz, mx, my = case.signals(*root_loads(blade)[:5])
    return np.column_stack((fz, fx, fy, mx, my))


def magnitudes(loads: Floats) -> tuple[Floats, Floats, Floats]:
    """Radial load, axial load and moment."""
    return np.hypot(loads[:, 1], loads[:, 2]), loads[:, 0], np.hypot(loads[:, 3], loads[:, 4])


def case_record(model: FourPointBall, moment_factor: float, case: Case) -> CaseRecord:
    def compute() -> CaseRecord:
        # Without any blade, asking for the first names the channel that is missing.
        blades = tuple(_blade_record(model, moment_factor, case, blade) for blade in case.blades() or (1,))
        wind = cached(("hub wind deviation", case), lambda: _wind_deviation(case))
        return CaseRecord(blades, wind)

    return cached(("pitch case", case, model, moment_factor), compute)


def _wind_deviation(case: Case) -> float:
    found, _ = case.read_available("wind")
    return float(found["wind"].std()) if found else math.nan


def _blade_record(model: FourPointBall, moment_factor: float, case: Case, blade: int) -> BladeRecord:
    diameter = model.pitch_diameter
    moved = cached(
        ("pitch movement", case, blade, diameter, moment_factor),
        lambda: movement_of(bearing_loads(case, blade), case.signal(f"pitch{blade}"), diameter, moment_factor),
    )
    peak_loads, bins = case.load_factor * moved.peak_loads, len(moved.bin_loads)
    with case.blamed():
        found = assess(model, solve(model, np.concatenate((moved.bin_loads, peak_loads))), 0.0)
    peaks = found.max_element_load[bins:]
    # Per radian of travel: the revolutions that DG03 counts, which for small swings are not simply the travel.
    turns = oscillation.equivalent_revolutions(model, moved.swings, moved.counts) / (moved.travel or 1.0)
    typical_ball_load = moved.bin_travels @ found.max_element_load[:bins] / (moved.travel or 1.0)
    dither = oscillation.dither_swing(model, float(typical_ball_load))
    travels = 2 * moved.counts * moved.swings
    degrees = np.clip(np.degrees(moved.swings), SWING_EDGES_DEG[0], SWING_EDGES_DEG[-1])
    return BladeRecord(
        blade=blade,
        travel=moved.travel,
        travel_load_cubed=moved.travel_load_cubed,
        mean_load_cubed=moved.mean_load_cubed,
        still_share=moved.still_share,
        load_levels=moved.load_levels,
        time_below=moved.time_below,
        damage=turns * moved.travel_load_cubed / (1e6 * model.dynamic_rating**3),
        ball_damage=turns * float((moved.bin_travels / found.l10r[:bins]).sum()),
        cycles=float(moved.counts.sum()),
        small_travel=float(travels[moved.swings < oscillation.critical_swing(model)].sum()),
        dither_travel=float(travels[moved.swings < dither].sum()),
        dither_cycles=float(moved.counts[moved.swings < dither].sum()),
        dither_swing=dither,
        travel_by_swing=np.histogram(degrees, SWING_EDGES_DEG, weights=travels)[0],
        cycles_by_swing=np.histogram(degrees, SWING_EDGES_DEG, weights=moved.counts)[0],
        guideline_ball_load=float(oscillation.highest_ball_load(model, *magnitudes(peak_loads)).max()),
        peak_ball_load=float(peaks.max()),
        peak_load=peak_loads[peaks.argmax()],
    )


def movement_of(loads: Floats, pitch: Floats, pitch_diameter: float, moment_factor: float) -> Movement:
    steps = np.abs(np.diff(pitch))
    travels = np.convolve(steps, (0.5, 0.5))  # each sample takes half of the steps on either side
    equivalent = oscillation.equivalent_thrust(*magnitudes(loads), pitch_diameter, moment_factor)
    cubes = equivalent * equivalent * equivalent
    cycles = count_cycles(pitch)
    swinging = cycles.ranges > 0
    samples, levels = np.histogram(equivalent, _DURATION_BINS)
    moving = travels > 0
    bin_loads, bin_travels = _condensed(loads[moving], travels[moving])
    return Movement(
        travel=float(steps.sum()),
        travel_load_cubed=float(travels @ cubes),
        mean_load_cubed=float(cubes.mean()),
        still_share=float((steps == 0).mean()),
        swings=cycles.ranges[swinging],
        counts=cycles.counts[swinging],
        load_levels=levels,
        time_below=np.concatenate(([0], samples.cumsum())) / len(pitch),
        bin_loads=bin_loads,
        bin_travels=bin_travels,
        peak_loads=loads[peak_samples(loads, pitch_diameter)],
    )


def _in_moment_plane(loads: Floats) -> Floats:
    """The same loads turned, and mirrored if need be, so that the moment acts about y. The bearing is round."""
    direction = np.arctan2(loads[:, 4], loads[:, 3])
    cosine, sine = np.cos(direction), np.sin(direction)
    across, within = loads[:, 1] * cosine + loads[:, 2] * sine, loads[:, 2] * cosine - loads[:, 1] * sine
    return np.column_stack((loads[:, 0], np.abs(across), within, magnitudes(loads)[2], np.zeros(len(loads))))


def _condensed(loads: Floats, travels: Floats) -> tuple[Floats, Floats]:
    """Bins by moment, each halved by thrust and by radial load, with their travels and their travel-weighted loads."""
    if not travels.size:
        return np.empty((0, 5)), np.empty(0)
    turned = _in_moment_plane(loads)
    moment = turned[:, 3]
    bins = ((moment - moment.min()) * (_MOMENT_BINS * 0.999999 / (np.ptp(moment) or 1.0))).astype(np.int64)

    def means(values: Floats) -> Floats:
        return np.bincount(bins, travels * values) / np.maximum(np.bincount(bins, travels), 1e-300)

    for column in (0, 2):
        bins = 2 * bins + (turned[:, column] > means(turned[:, column])[bins])
    binned = np.column_stack([means(column) for column in turned.T])
    binned[:, 3] = np.cbrt(means(moment**3))
    bin_travels = np.bincount(bins, travels).astype(np.float64)
    return binned[bin_travels > 0], bin_travels[bin_travels > 0]


def peak_samples(loads: Floats, pitch_diameter: float) -> Ints:
    """The highest samples by several mixes of moment, thrust and radial load, which bracket any bearing's own mix."""
    radial, axial, moment = magnitudes(loads)
    within, tilting = _in_moment_plane(loads)[:, 2], 4 * moment / pitch_diameter
    measures = [
        tilting + thrust * np.abs(axial) + sideways
        for thrust in (0.0, 1.0, 2.0)
        for sideways in (0.0, 2 * radial, 4 * radial, 4 * within, -4 * within)
    ]
    count = min(_PEAKS_BY_EACH_MEASURE, len(loads))
    return np.unique([np.argpartition(measure, -count)[-count:] for measure in measures])
