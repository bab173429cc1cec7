"""The twin on three masses at 200 Hz, from arrays to the remaining life of both shafts."""

import numpy as np

from engine.drivetrain.estimates import present_state
from engine.drivetrain.identification import Method, identify, periods_of
from engine.drivetrain.observer import observe_torques
from engine.drivetrain.recording import integral
from engine.drivetrain.shaft_damage import Place, Scatter, SectionLoads, count_stress, remaining_life
from engine.fatigue.stress import RoundSection
from engine.project.materials import ShaftMaterial
from tests.benchmarks.harness import Row, best_time
from tests.engine.drivetrain.helpers import THREE, logged, run

SHAFTS = ((1, RoundSection(0.8, 0.2), 5e4), (50, RoundSection(0.22), 4e2))  # speed ratio, section, moment of its weight


def to_remaining_life(recording):
    periods, steel = periods_of(recording), ShaftMaterial()
    found = [identify(recording.part(*period), THREE, Method()) for period in periods]
    torques = np.hstack(
        [
            observe_torques(recording.part(*period), one.model, one.speed_noise, one.torque_noise)
            for period, one in zip(periods, found, strict=True)
        ]
    )
    angle, none = integral(recording.speeds[0], recording.step_s), np.zeros(recording.samples)
    sizes, lives = [stop - start for start, stop in periods], []
    for torque, (ratio, section, moment) in zip(torques, SHAFTS, strict=True):
        place = Place(0.0, False, section, steel.curve(section.diameter), steel.weakening(section.diameter))
        loads = SectionLoads(ratio * angle, torque / ratio, none + moment, none, none)
        cycles = [one.cycles() for one in count_stress(place, loads, recording.step_s, sizes, [1.0] * len(sizes), True)]
        lives.append(remaining_life(cycles, cycles, np.array(sizes) * recording.step_s, place.curve, Scatter()))
    return present_state([one.estimates for one in found]), lives


def rows():
    hour = logged(run(THREE, 3600, 200), 2e-5, 2e3)
    seconds, (state, lives) = best_time(lambda: to_remaining_life(hour), repeats=2)
    miss = np.abs(state.values[:5] / THREE.values[:5] - 1).max()
    assert miss < 0.005
    assert all(0 < life.remaining_s < np.inf for life in lives)
    yield Row("twin, an hour at 200 Hz", seconds, must=3, aim=1, agreement=f"parameters within {miss:.2%} of the truth")
    third, _ = best_time(lambda: to_remaining_life(hour.part(0, hour.samples // 3)), repeats=2)
    yield Row("twin, an hour over three times 20 minutes", seconds / (3 * third), must=1.3, aim=1.1, unit="×")
