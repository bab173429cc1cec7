"""Kernels of the cylindrical roller bearing: rollers cut into slices, after ISO/TS 16281 and Ma et al. (2024).

A slice at x carries q = k·δ^(10/9), where δ = r − x·t − clearance/2 − 2·drop(x) is its approach over both raceways.
"""

import math

import numpy as np

from engine.bearings.elements import add_element, clear, ring_motion
from engine.common.arrays import Floats
from engine.common.elementary import power
from engine.common.kernels import kernel

SLICES = 41
ROLLERS, SLICE_STIFFNESS, CENTRIFUGAL_FACTOR, POSITIONS = 0, 1, 2, 3
GAPS = POSITIONS + SLICES
"""Places in the constants. The centrifugal factor is the force at 1 rad/s; a gap is the drop at both raceways."""


@kernel
def _lost_approach(constants: Floats, clearance: float, speed: float) -> float:
    """Half the clearance, and how far its centrifugal force presses a roller into the outer raceway.

    The second part is taken as that of an otherwise unloaded straight roller, so that it is the same for all.
    """
    centrifugal = constants[CENTRIFUGAL_FACTOR] * speed * speed
    return 0.5 * clearance + 0.5 * (centrifugal / (SLICES * constants[SLICE_STIFFNESS])) ** 0.9


@kernel(fastmath={"reassoc", "contract", "nsz"})
def cylindrical_force(
    constants: Floats,
    clearance: float,
    speed: float,
    stations: int,
    phase: float,
    displacement: Floats,
    force: Floats,
    stiffness: Floats,
) -> float:
    """See `engine.bearings.forces.bearing_force`."""
    clear(force, stiffness)
    lost = _lost_approach(constants, clearance, speed)
    weight = constants[SLICE_STIFFNESS] * constants[ROLLERS] / stations
    energy = 0.0
    for station in range(stations):
        angle = phase + 2 * math.pi * station / stations
        cosine, sine = math.cos(angle), math.sin(angle)
        shift, tilt = ring_motion(displacement, cosine, sine)
        if shift - lost + abs(tilt * constants[POSITIONS]) <= 0.0:
            continue
        load = moment = rr = rt = tt = 0.0
        for index in range(SLICES):
            position = constants[POSITIONS + index]
            approach = shift - lost - position * tilt - constants[GAPS + index]
            secant = weight * power(approach, 1 / 9)  # 0 where there is a gap
            energy += secant * approach * approach
            load += secant * approach
            moment -= secant * approach * position
            rr += secant
            rt -= secant * position
            tt += secant * position * position
        hessian = (0.0, 0.0, 0.0, rr * (10 / 9), rt * (10 / 9), tt * (10 / 9))
        add_element(force, stiffness, cosine, sine, (0.0, load, moment), hessian)
    return energy * (9 / 19)


@kernel(fastmath={"reassoc", "contract", "nsz"})
def _press(constants: Floats, approach: float, tilt: float, loads: Floats, slopes: Floats) -> tuple[float, float]:
    """Fill in the load on each slice of one roller and its derivative by the approach; return the sums of both."""
    total = slope = 0.0
    for index in range(SLICES):
        local = approach - constants[POSITIONS + index] * tilt - constants[GAPS + index]
        secant = constants[SLICE_STIFFNESS] * power(local, 1 / 9)
        loads[index] = secant * max(local, 0.0)
        slopes[index] = secant * (10 / 9)
        total += loads[index]
        slope += slopes[index]
    return total, slope


@kernel
def _spread(constants: Floats, load: float, tilt: float, loads: Floats, slopes: Floats) -> None:
    """Fill in the slice loads of a roller that carries a known load at a known tilt."""
    # Newton's method falls steadily on a convex curve, so start from an approach that is surely too large.
    approach = (load / constants[SLICE_STIFFNESS]) ** 0.9
    for _ in range(40):
        total, slope = _press(constants, approach, tilt, loads, slopes)
        if total - load <= 1e-7 * load:
            break
        approach -= (total - load) / slope


@kernel
def slice_loads(
    constants: Floats, clearance: float, speed: float, displacement: Floats, angles: Floats, loads: Floats, work: Floats
) -> None:
    """Fill in loads[raceway, angle, slice]; raceway 0 is the inner. The outer also takes the centrifugal force.

    work: scratch space (2, slices).
    """
    lost = _lost_approach(constants, clearance, speed)
    centrifugal = constants[CENTRIFUGAL_FACTOR] * speed * speed
    slopes, thrown = work[0], work[1]
    _spread(constants, centrifugal, 0.0, thrown, slopes)
    for place in range(angles.size):
        shift, tilt = ring_motion(displacement, math.cos(angles[place]), math.sin(angles[place]))
        inner, outer = loads[0, place], loads[1, place]
        total, slope = _press(constants, shift - lost, tilt, inner, slopes)
        if total == 0.0:
            for index in range(SLICES):
                outer[index] = thrown[index]
        elif centrifugal < 0.1 * total:
            for index in range(SLICES):
                outer[index] = inner[index] + centrifugal * slopes[index] / slope
        else:
            _spread(constants, total + centrifugal, tilt, outer, slopes)


@kernel
def survey_slices(
    constants: Floats, clearances: Floats, speeds: Floats, displacements: Floats, stations: int
) -> tuple[Floats, Floats, Floats]:
    """For each state and raceway: the largest roller load, and by slice the largest load and the mean of its power.

    The powers are those of ISO/TS 16281: 4 on the turning inner ring and 4.5 on the standing outer.
    """
    states = clearances.size
    largest, peaks, means = np.zeros((states, 2)), np.zeros((states, 2, SLICES)), np.zeros((states, 2, SLICES))
    angles, loads, work = np.empty(stations), np.empty((2, stations, SLICES)), np.empty((2, SLICES))
    for state in range(states):
        displacement = displacements[state]
        load_line = math.atan2(displacement[2], displacement[1])
        for station in range(stations):
            angles[station] = load_line + 2 * math.pi * station / stations
        slice_loads(constants, clearances[state], speeds[state], displacement, angles, loads, work)
        for raceway in range(2):
            for station in range(stations):
                total = 0.0
                for index in range(SLICES):
                    load = loads[raceway, station, index]
                    total += load
                    fourth = load * load * load * load
                    means[state, raceway, index] += (fourth * math.sqrt(load) if raceway else fourth) / stations
                    peaks[state, raceway, index] = max(peaks[state, raceway, index], load)
                largest[state, raceway] = max(largest[state, raceway], total)
    return largest, peaks, means
