"""What one blade does to its bearing in one load case. No site enters here, so a change of site recomputes nothing."""

import math
from dataclasses import dataclass

import numpy as np

from engine.bearings import oscillation
from engine.bearings.assessment import assess
from engine.bearings.equilibrium import solve
from engine.bearings.four_point import FourPointBall
from engine.common.arrays import Floats
from engine.common.cache import cached
from engine.loads.case import Case
from engine.studies.pitch_bearing.movement import blade_movement, magnitudes

SWING_EDGES_DEG = np.logspace(-3, 2.5, 34)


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
        lambda: blade_movement(case, blade, diameter, moment_factor),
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
