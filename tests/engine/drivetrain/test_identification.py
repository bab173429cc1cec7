from dataclasses import replace

import numpy as np
import pytest
from scipy import linalg, signal

from engine.drivetrain.chain import Chain
from engine.drivetrain.estimates import Estimates, present_state
from engine.drivetrain.identification import Method, errors_by_block_length, identify, with_ratio
from engine.drivetrain.momentum import stiffnesses_from_frequencies
from engine.drivetrain.observer import observe_torques
from engine.drivetrain.recording import speed_from_angle
from engine.drivetrain.simulation import simulate
from tests.engine.drivetrain.helpers import THREE, TWO, changed, logged, matrix, run

FIVE = Chain(np.array([1e8, 2e6, 1e6, 3e6, 2e6]), np.array([2e9, 5e9, 4e9, 8e9]), np.array([4e6, 2e6, 3e6, 2e6]))


def test_two_masses_have_the_closed_form_frequencies():
    (rotor, generator), stiffness = TWO.inertias, TWO.stiffnesses[0]
    rate = np.sqrt(stiffness / rotor + stiffness / generator)
    assert TWO.modes().frequencies_hz == pytest.approx(rate / 2 / np.pi)
    assert TWO.modes().damping_ratios == pytest.approx(TWO.dampings * rate / 2 / stiffness)
    assert TWO.held_frequency_hz() == pytest.approx(np.sqrt(stiffness / rotor) / 2 / np.pi)


def test_modes_match_scipys_eigenproblem():
    squares, vectors = linalg.eigh(matrix(FIVE.stiffnesses), np.diag(FIVE.inertias))
    modes = FIVE.modes()
    assert modes.frequencies_hz == pytest.approx(np.sqrt(squares[1:]) / 2 / np.pi)
    assert np.abs(modes.shapes) == pytest.approx(np.abs(vectors / np.abs(vectors).max(axis=0)).T[1:], abs=1e-9)


def test_the_simulator_matches_scipys_lsim():
    motion, inverse = run(THREE, seconds=4, rate=200), np.diag(1 / THREE.inertias)
    found = simulate(THREE, motion.aero, motion.generator, 0.005, 1.2)
    system = np.block(
        [[np.zeros((3, 3)), np.eye(3)], [-inverse @ matrix(THREE.stiffnesses), -inverse @ matrix(THREE.dampings)]]
    )
    start = [0, *-np.cumsum(found.link_torques[:, 0] / THREE.stiffnesses), 1.2, 1.2, 1.2]
    model = (system, np.vstack([np.zeros((3, 2)), inverse[:, [0, 2]]]), np.eye(6)[3:], np.zeros((3, 2)))
    _, speeds, _ = signal.lsim(model, np.column_stack([motion.aero, -motion.generator]), motion.time, start)
    assert found.speeds == pytest.approx(speeds.T, abs=1e-8)


@pytest.mark.parametrize(("chain", "rate", "speed_noise"), [(THREE, 100, 5e-5), (TWO, 25, 1e-4)])
def test_intervals_hold_the_truth_and_healthy_runs_raise_no_alarm(chain, rate, speed_noise):
    """100 seeds. The noise puts the intervals at 4–10 %, past the threshold."""
    truth, held, alarms, halves = with_ratio(chain), 0, 0, []
    for seed in range(100):
        recording = logged(run(chain, 40, rate, seed), speed_noise, 4e3, seed)
        found = identify(recording, chain, Method()).estimates
        held = held + (np.abs(found.values - truth) <= found.half_widths(0.95))
        alarms += found.faults(truth, 0.05, 0.95)[[*range(2 * chain.bodies - 1), -1]].any()
        halves.append(found.half_widths(0.95) / truth)
    print(f"held {held} times, {alarms} alarms, half widths {np.nanmedian(halves, axis=0)}")
    assert held.min() >= 85
    assert alarms <= 5
    assert np.median(halves, axis=0)[: 2 * chain.bodies - 1].max() < 0.12  # no interval holds by being vast


@pytest.mark.parametrize("sensors", [(0, 1, 2, 3, 4), (0, 2, 4)])
def test_a_longer_chain_with_and_without_all_sensors(sensors):
    truth = changed(FIVE, 6, 0.8)
    found = identify(logged(run(truth), 1e-6, 100, sensors=sensors), FIVE, Method()).estimates
    assert found.values[:9] == pytest.approx(truth.values[:9], rel=0.005)
    assert np.flatnonzero(found.faults(with_ratio(FIVE), 0.05, 0.95)[:9]).tolist() == [6]


@pytest.mark.parametrize("factors", [(2, 0.5, 2, 0.5, 2, 0, 0), (0.5, 2, 0.6, 1.7, 1.5, 3, 3)])
def test_design_values_do_not_pull_the_estimate(factors):
    recording = logged(run(THREE), 5e-5, 2e3)
    right, wrong = (identify(recording, Chain.of(THREE.values * f), Method()).estimates for f in (1, np.array(factors)))
    assert np.all(np.abs(wrong.values - right.values)[:5] < 0.5 * right.errors[:5])


def test_a_steady_generator_torque_leaves_only_the_ratio_of_stiffness_to_inertia():
    found = identify(logged(run(changed(TWO, 2, 0.8), ripple=0, steady_generator=True), 1e-5), TWO, Method()).estimates
    assert not found.identified[:-1].any()
    assert found.values[-1] == pytest.approx(0.8 * with_ratio(TWO)[-1], rel=0.005)


def test_noise_alone_identifies_nothing():
    assert not identify(logged(run(TWO), 0.05, 1e5), TWO, Method()).estimates.identified[1:].any()


def test_a_late_generator_torque_does_not_pass_for_inertia():
    recording = logged(run(TWO, ripple=0.01), 1e-5)
    late = replace(recording, generator_torque=np.roll(recording.generator_torque, 1)).part(1, recording.samples)
    assert identify(late, TWO, Method()).estimates.values[:3] == pytest.approx(TWO.values[:3], rel=0.005)


def test_a_skew_between_the_speeds_does_not_pass_for_stiffness():
    motion = run(TWO, 120, 50)
    speeds = np.array([motion.speeds[0], np.interp(motion.time - 0.01, motion.time, motion.speeds[1])])
    found = identify(replace(logged(motion), speeds=speeds), TWO, Method()).estimates
    assert found.values[:3] == pytest.approx(TWO.values[:3], rel=0.005)


def test_noise_behind_a_filter_does_not_soften_the_shaft():
    """Taken for white, this noise halves the stiffness, with a narrow interval."""
    found = []
    for seed in range(4):
        recording = logged(run(TWO, 120, 25, seed))
        noise = signal.lfilter([6e-5], [1, -0.7], np.random.default_rng([seed, 3]).standard_normal((2, 3000)))
        found.append(identify(replace(recording, speeds=recording.speeds + noise), TWO, Method()).estimates)
    assert all(abs(one.values[2] - TWO.stiffnesses[0]) < one.half_widths(0.99)[2] for one in found)


def test_a_torque_that_only_follows_the_speed_identifies_if_the_channels_are_in_step():
    found = identify(
        logged(run(TWO, 120, 50, follows_speed=5.6e6, ripple=0, steady_generator=True), 1e-5), TWO, Method()
    )
    assert found.assumes_in_step
    assert found.estimates.values[:3] == pytest.approx(TWO.values[:3], rel=0.02)


@pytest.mark.parametrize("modes_used", [None, 1])
def test_the_papers_route_meets_its_five_percent(modes_used):
    truth = changed(THREE, 4, 0.8)
    found = identify(logged(run(truth, rate=200), 1e-6), THREE, Method(True, modes_used))
    assert found.estimates.values[:5] == pytest.approx(truth.values[:5], rel=0.05)
    assert found.modes.frequencies_hz == pytest.approx(truth.modes().frequencies_hz, rel=0.01)
    assert found.modes.damping_ratios[1] == pytest.approx(truth.modes().damping_ratios[1], rel=0.25)  # window's width


def test_two_frequencies_have_two_solutions_and_the_twist_chooses():
    (j1, j2, j3), (k1, k2) = THREE.inertias, THREE.stiffnesses
    first, second = 1 / j1 + 1 / j2, 1 / j2 + 1 / j3
    other = np.array([k2 * second / first, k1 * first / second])  # swapping the terms keeps the sum and the product
    for solution in THREE.stiffnesses, other:
        found = stiffnesses_from_frequencies(THREE.inertias, THREE.modes().frequencies_hz, solution * [1.3, 0.8])
        assert found == pytest.approx(solution)


def test_the_error_falls_with_the_root_of_the_block_length():
    lengths, errors = errors_by_block_length(logged(run(THREE, 240, ripple=0.02), 2e-5), THREE, Method())
    slope = np.polyfit(np.log(lengths[1:-1]), np.log(errors[1:-1, 1:5]), 1)[0]
    assert slope == pytest.approx(-0.5, abs=0.2)


@pytest.mark.parametrize(("sensors", "with_aero"), [((0, 1, 2), True), ((0, 2), False)])
def test_the_observer_follows_every_link_from_the_first_sample(sensors, with_aero):
    motion = run(THREE, rate=200)
    recording = logged(motion, 1e-4, 1e4, sensors=sensors)
    recording = recording if with_aero else replace(recording, aero_torque=None)
    miss = observe_torques(recording, THREE, np.full(len(sensors), 1e-8), 1e8) - motion.links
    assert np.abs(miss).max() < 0.01 * 4e6
    assert miss.std() < 0.25 * (motion.links - motion.generator).std()  # the vibration is seen, not just the mean


def test_a_wrapped_angle_that_turns_twice_between_samples_gives_its_speed():
    time = np.arange(500) / 10
    angle, speed = 120 * time + np.sin(2 * np.pi * time), 120 + 2 * np.pi * np.cos(2 * np.pi * time)
    found = speed_from_angle(angle % (2 * np.pi), 0.1, np.full(500, 118.0))
    assert found[10:-10] == pytest.approx(speed[10:-10], abs=1e-6)


def estimates(*values, error=0.01):
    return Estimates(np.array(values), error * np.array(values), np.full(len(values), 19.0))


def test_a_fault_passes_both_threshold_and_interval():
    design = np.ones(3)
    assert estimates(1.04, 1.06, np.nan).faults(design, 0.05, 0.95).tolist() == [False, True, False]
    assert estimates(1.06, 0.8, 1.0, error=0.04).faults(design, 0.05, 0.95).tolist() == [False, True, False]


def test_blocks_needed_follow_the_central_limit_theorem():
    assert estimates(1.0).blocks_needed(0.005, 0.95) == np.ceil(19 * (1.959964 * 0.01 / 0.005) ** 2)


def test_a_long_healthy_past_hides_no_new_fault():
    random = np.random.default_rng(0)
    past = [estimates(*(1 + 0.01 * random.standard_normal(2))) for _ in range(400)]
    now = present_state([*past, estimates(0.9, 1.0), estimates(np.nan, 1.0)])
    assert now.values == pytest.approx([0.9, 1.0], abs=0.002)
    assert now.blocks.tolist() == [19, 402 * 19]


@pytest.mark.parametrize("follows_speed", [0.0, 6e6])
def test_noise_on_a_quiet_generator_torque_does_not_inflate_the_chain(follows_speed):
    """Such a fit could run off to ten times the true size, and claim to know it within 15 %."""
    truth, identified = changed(TWO, 2, 0.85), 0
    for seed in range(8):
        motion = run(truth, 120, 50, seed, ripple=0, steady_generator=True, follows_speed=follows_speed)
        recording = logged(motion, 2e-5, 4e3, seed)
        found = identify(recording, TWO, Method())
        misses = np.abs(found.estimates.values[:3] - truth.values[:3])
        assert not np.any(misses > found.estimates.half_widths(0.999)[:3])
        identified += found.estimates.identified[1:3].all()
        observed = observe_torques(recording, found.model, found.speed_noise, found.torque_noise)
        assert observed.std() == pytest.approx(motion.links.std(), rel=0.05)
    assert identified == (8 if follows_speed else 0)
