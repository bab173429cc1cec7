"""One bearing in time."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import ellipe

from engine.bearings.assessment import assess
from engine.dynamics.integrator import Diverged, Integrator, chosen_step
from engine.dynamics.model import Assumptions, EyringFluid, TractionCurve, estimated_cage
from engine.dynamics.records import INNER, OUTER, SLIDING
from engine.dynamics.run import History, Limits
from tests.engine.dynamics.helpers import CAGE, NU215, OIL, QJ215, RPM, rig, run_of

PURE_ROLLING = 0.5 * (1 - 15 / 103.5) * 3600 * RPM


def ball_rig(**changes):
    return rig(**{"bearing": QJ215, "cage": estimated_cage(QJ215), "radial_load": 0.0, "axial_load": 5e3} | changes)


def slip(setup):
    run = run_of(setup)
    assert run.settled
    return run.rows[0].cage_slip


def test_a_bearing_loaded_all_round_rolls_at_the_kinematic_speed():
    row = run_of(rig(bearing=replace(NU215, clearance=-10e-6))).rows[0]

    assert row.cage_speed == pytest.approx(PURE_ROLLING, rel=1e-3)  # traction needs some creep
    assert row.sliding_speed < 0.02


def test_a_well_loaded_bearing_lags_by_no_more_than_its_pockets_play_over_the_load_zone():
    """Rollers roll through the load zone, and must cross their pockets in it before they can drive the cage."""
    row = run_of(rig(radial_load=20e3, cage=estimated_cage(NU215))).rows[0]
    loaded = row.profiles.loads[INNER] > 0.02 * row.max_load
    zone = loaded.mean() * math.pi * 0.1035

    # The clearance lengthens the orbit by 0.07 %, and traction needs some creep.
    assert np.median(row.profiles.orbital_speeds[loaded]) == pytest.approx(PURE_ROLLING, rel=2e-3)
    assert 0 < row.cage_slip < 2 * (0.45e-3 + 0.45e-3) / zone < 0.02  # pocket and guide; twice, for the run-up


def test_a_well_loaded_cage_with_little_play_in_its_pockets_turns_at_the_kinematic_speed():
    snug = run_of(rig(radial_load=20e3, cage=replace(CAGE, pocket_diameter=0.01505))).rows[0]
    loose = run_of(rig(radial_load=20e3)).rows[0]
    zone = np.mean(loose.profiles.loads[INNER] > 0) * math.pi * 0.1035

    assert 0 < snug.cage_slip < (0.05e-3 + 0.45e-3) / zone + 2e-3  # the play in pocket and guide, and creep
    assert abs(snug.loaded_slip) < 2e-3
    assert abs(loose.loaded_slip) < 2e-3
    assert loose.cage_slip - snug.cage_slip == pytest.approx(1.35e-3 / zone, rel=0.25)  # rollers also run up to speed


def test_a_slow_cage_runs_ahead_by_no_more_than_it_sags_over_its_radius():
    loose, snug = (
        run_of(rig(radial_load=10e3, speed=300 * RPM, assumptions=Assumptions(guide_clearance=play))).rows[0].cage_slip
        for play in (0.45e-3, 0.05e-3)
    )

    assert -0.45 / 103.5 < loose < 0 < snug < 2e-3


@pytest.mark.parametrize("traction", [TractionCurve(), EyringFluid()])
def test_slip_rises_as_load_falls(traction):
    slips = [slip(rig(radial_load=load, assumptions=Assumptions(traction))) for load in (3000.0, 1000.0, 300.0)]

    assert slips[0] + 0.005 < slips[1] < slips[2] - 0.005  # well beyond the tolerance of settling


def test_slip_rises_with_drag():
    slips = [slip(rig(radial_load=500.0, assumptions=Assumptions(oil_fraction=share))) for share in (0.0, 0.15, 0.4)]

    assert slips[0] + 0.005 < slips[1] < slips[2] - 0.005


def test_a_skidding_cage_turns_at_the_speed_where_drag_meets_the_plateau_of_traction():
    """With drag alone, the inner ring's pull μ·Fr and the outer's equal one balance Z·½·ρ·A·v²."""
    thin = replace(OIL, viscosity=1e-8)
    only_drag = Assumptions(oil_fraction=0.5, rolling_resistance=0.0, cage_friction=0.0)
    speed = math.sqrt(2 * 0.045 * 200 / (18 * 0.5 * 0.5 * OIL.density * 0.015 * 0.017))

    run = run_of(rig(radial_load=200.0, lubrication=thin, assumptions=only_drag))

    assert run.settled
    assert run.rows[0].cage_speed * 0.1035 / 2 == pytest.approx(
        speed, rel=0.02
    )  # rollers off the load line carry 1 % more


@pytest.mark.parametrize(
    "setup", [rig(), rig(radial_load=300.0), ball_rig(), ball_rig(radial_load=3e3, axial_load=0.0)]
)
def test_drive_power_equals_the_losses(setup):
    run = run_of(setup)

    assert run.settled
    assert run.drive_power > 50
    assert run.drive_power == pytest.approx(run.lost_power, rel=0.05)


def test_halving_the_step_moves_the_averages_by_under_one_per_cent():
    """The rattle in the pockets is chaotic: at any step the mean cage speed scatters by 0.03 % from run to run."""
    step = chosen_step(rig().system())
    usual, fine = (run_of(rig(limits=Limits(shortest=1.5, step=length))) for length in (step, step / 2))

    assert fine.step < 0.55 * usual.step
    assert fine.rows[0].cage_speed == pytest.approx(usual.rows[0].cage_speed, rel=0.002)
    assert fine.rows[0].reference_life == pytest.approx(usual.rows[0].reference_life, rel=0.01)
    assert fine.drive_power == pytest.approx(usual.drive_power, rel=0.01)
    assert fine.lost_power == pytest.approx(usual.lost_power, rel=0.01)


def test_the_roller_pass_frequency_shows_in_the_spectrum():
    run = run_of(rig())
    frequencies, amplitudes = run.spectrum(0.0)
    passing = 18 * run.rows[0].cage_speed / (2 * math.pi)
    below_second_harmonic = frequencies < 1.5 * passing

    strongest = frequencies[below_second_harmonic][amplitudes[below_second_harmonic].argmax()]

    assert strongest == pytest.approx(passing, abs=frequencies[0])  # one line of the spectrum
    assert abs(strongest - 18 * PURE_ROLLING / (2 * math.pi)) > frequencies[0]  # it follows the slipping cage
    assert amplitudes[below_second_harmonic].max() > 30 * np.median(amplitudes[below_second_harmonic])


@pytest.mark.parametrize(
    "setup", [rig(radial_load=10e3, tilt=1e-3), ball_rig(speed=2400 * RPM, axial_load=10e3, radial_load=2e3)]
)
def test_loads_and_life_meet_the_static_solution(setup):
    row, static = run_of(setup).rows[0], assess(setup.bearing, setup.displacement(), setup.speed)

    # Friction and, for balls, centrifugal force are missing from statics; life goes with the third or fourth power.
    assert row.force[:4] == pytest.approx(static.forces[0, :4], rel=0.02, abs=2.0)
    assert np.nanmax(row.profiles.pressures) == pytest.approx(static.max_pressure[0], rel=0.02)
    assert row.reference_life == pytest.approx(static.l10r[0], rel=0.05)


def thrust_solution(thrust):
    """The working contact angle and the ball load of the QJ215 under pure thrust."""
    reach = 0.04 * 0.017462
    height = reach * math.cos(math.radians(35)) - 35e-6

    def load(angle):
        return QJ215.ball_stiffness * max(height / math.cos(angle) - reach, 0.0) ** 1.5

    angle = brentq(lambda angle: 16 * load(angle) * math.sin(angle) - thrust, 0.5, 1.2)
    return angle, load(angle)


def test_balls_under_thrust_roll_at_their_working_angle_and_lose_power_by_spinning():
    """A ball must spin at Ω·sin α about its contact line, against one ring or both. With Coulomb's friction that takes
    the moment 3·μ·Q·a·E(e)/8 (Harris and Kotzalas)."""
    angle, load = thrust_solution(10e3)
    coulomb = Assumptions(TractionCurve(0.0501, 0.001, 0.05), oil_fraction=0.0, rolling_resistance=0.0)
    speed, contact = 1800 * RPM, QJ215.point_contacts[OUTER]
    moment = 3 * 0.05 * load * contact.half_length(load) * ellipe(1 - contact.ellipticity**-2) / 8

    row = run_of(ball_rig(axial_load=10e3, speed=speed, assumptions=coulomb)).rows[0]

    assert row.cage_speed == pytest.approx(0.5 * speed * (1 - 17.462 / 102.5 * math.cos(angle)), rel=1e-3)
    # Four strips overstate the moment by 6 %, and the groove's curvature adds sliding of its own.
    assert 1.0 < row.losses[SLIDING] / (16 * moment * speed * math.sin(angle)) < 1.25


def test_without_friction_a_balls_axis_stays_fixed_in_space():
    frictionless = Assumptions(TractionCurve(2e-12, 0.03, 1e-12), 0.0, 0.0, cage_friction=0.0)
    system = ball_rig(assumptions=frictionless).system()
    integrator = Integrator(system, chosen_step(system), 0.01)

    def spins():
        balls = integrator.elements
        return (balls["radial_spin"] + 1j * balls["tangential_spin"]) * np.exp(1j * balls["angle"])

    before = spins()
    integrator.advance_window(lambda: None)

    assert integrator.elements["angle"][0] > 1.5
    assert spins() == pytest.approx(before, rel=2e-3)  # speeds lag positions by half a step


def test_a_run_that_ends_before_it_has_settled_says_so():
    run = run_of(rig(radial_load=50.0, limits=Limits(longest=0.3)))

    assert not run.settled
    assert 0.3 <= run.duration < 0.3 + 2 * math.pi / PURE_ROLLING


def test_too_long_a_step_stops_the_run():
    with pytest.raises(Diverged, match=r"diverged .* too long .* Shorten the time step"):
        run_of(rig(limits=Limits(step=12e-6)))


def test_an_impossible_load_stops_the_run():
    with pytest.raises(Diverged, match="Reduce the load"):
        run_of(rig(radial_load=2e6))


def test_the_history_is_thinned_but_covers_the_whole_run():
    history = History(("row",), np.ones(1), 1.0)
    for step in range(100_000):
        history.offer(float(step), np.ones(1))

    assert len(history.times) <= 1000
    assert history.times[0] == 0
    assert history.times[-1] > 99_000
    assert len(set(np.diff(history.times))) == 1
