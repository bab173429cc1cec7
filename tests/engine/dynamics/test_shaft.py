"""The rotor in time, free and on its bearings."""

import math
from dataclasses import replace

import numpy as np
import pytest

from engine.dynamics.integrator import Integrator, chosen_step
from engine.dynamics.model import Assumptions, System
from engine.dynamics.rotor import Unbalance, shaft_rotor
from engine.dynamics.run import Limits
from engine.shafts.equilibrium import Equilibria
from engine.shafts.loading import load_terms
from engine.shafts.matrices import beam_matrices
from engine.shafts.model import PointLoad, Section, ShaftModel, Support
from tests.engine.dynamics.helpers import OIL, SHAFT, gearbox, run_of

LEFT, RIGHT, BALL = SHAFT.supports


def free_motion(shaft, speed, duration, step, unbalance=None):
    """Times, and the path y + iz of every node of a shaft with no supports, which starts straight and at rest."""
    nothing = np.zeros((1, 0, 5))
    static = Equilibria(shaft, load_terms(), nothing, nothing, np.zeros((1, 0, 5, 5)), np.zeros((1, 5)), np.zeros(1))
    rotor, rows = shaft_rotor(beam_matrices(shaft), static, speed, {}, unbalance or Unbalance(), 0.0)
    system = System(replace(rotor, start=0 * rotor.start), rows, speed, OIL, Assumptions())
    samples = Integrator(system, step, duration).advance_window(lambda: None)[1].rotor
    return np.linspace(0, duration, len(samples) + 1)[1:], np.einsum("nak,sk,a->ns", rotor.shapes, samples, [1, 1j])


def strongest_frequency(times, signal):
    """In rad/s; positive if it whirls with the shaft."""
    spectrum = np.abs(np.fft.fft((signal - signal.mean()) * np.hanning(signal.size), 2**20))
    return 2 * math.pi * np.fft.fftfreq(2**20, times[1] - times[0])[spectrum.argmax()]


def bending_frequency(step):
    loads = tuple(PointLoad(place, (0, force, 0, 0, 0)) for place, force in ((0.0, 1.0), (1.0, -2.0), (2.0, 1.0)))
    times, paths = free_motion(
        ShaftModel(sections=(Section(2.0, 0.02),), supports=(), point_loads=loads), 0.0, 1.44, step
    )
    return abs(strongest_frequency(times, paths[0].real))


def test_the_free_rotors_first_bending_frequency_meets_beam_theory():
    euler_bernoulli = 4.730041**2 / 2.0**2 * math.sqrt(207e9 / 7850) * 0.02 / 4

    # At a hundred diameters long, shear and rotary inertia lower it by 0.03 %.
    assert bending_frequency(1e-5) == pytest.approx(euler_bernoulli, rel=1e-3)


def test_the_rotors_error_falls_with_the_square_of_the_step():
    exact = bending_frequency(1e-5)

    assert (exact - bending_frequency(2.0001e-3)) / (exact - bending_frequency(1.0001e-3)) == pytest.approx(4, rel=0.05)


def test_a_spinning_disc_nutates_forwards_at_its_inertia_ratio():
    twist = PointLoad(0.05, (0, 0, 0, 1.0, 0))
    disc = ShaftModel(sections=(Section(0.1, 0.4),), supports=(), point_loads=(twist,), rigid=True)
    times, paths = free_motion(disc, 300.0, 0.5, 1e-5)
    rates = np.diff(paths[-1] - paths[0])

    assert strongest_frequency(times, rates) == pytest.approx(300 * 0.2**2 / 2 / (0.2**2 / 4 + 0.1**2 / 12), rel=1e-3)


def test_an_unbalanced_free_rotor_circles_its_centre_of_mass():
    shaft = ShaftModel(sections=(Section(0.4, 0.1),), supports=(), rigid=True)
    times, paths = free_motion(shaft, 300.0, 0.2, 1e-6, Unbalance(1e-3, 0.2))
    eccentricity = 1e-3 / shaft.mass

    expected = eccentricity * (1 + 300j * times - np.exp(300j * times))  # it also drifts, having started at rest

    assert paths[0] == pytest.approx(expected, abs=0.02 * eccentricity)


def test_the_gearbox_shaft_settles_near_its_static_solution_with_the_drive_equal_to_the_losses():
    run, static = run_of(gearbox()), gearbox().static()

    assert run.settled
    assert run.drive_power == pytest.approx(run.lost_power, rel=0.05)
    assert run.means.forces[:, :3].sum(axis=0) == pytest.approx(
        [4641.7, 5467.2, 14286.0], rel=1e-3
    )  # Ma et al., Table 3
    # The balls' friction and centrifugal force, which statics lacks, shift 1 % of the load.
    assert run.means.forces[:, :3] == pytest.approx(static.forces[0, :, :3], abs=0.015 * 15.3e3)
    assert run.node_motion()[0] == pytest.approx(static.deflections(run.system.rotor.nodes)[0, :, 1:3], abs=1e-6)


def test_halving_the_step_moves_the_shafts_averages_by_under_one_per_cent():
    step = chosen_step(gearbox().system())
    usual, fine = (run_of(gearbox(limits=Limits(shortest=0.7, step=length))) for length in (step, step / 2))

    assert fine.step < 0.55 * usual.step
    assert fine.means.cage_speeds == pytest.approx(usual.means.cage_speeds, rel=0.002)
    assert fine.means.forces[:, :3] == pytest.approx(usual.means.forces[:, :3], rel=0.01)
    assert fine.means.losses.sum(axis=1) == pytest.approx(usual.means.losses.sum(axis=1), rel=0.01)
    assert fine.drive_power == pytest.approx(usual.drive_power, rel=0.01)


@pytest.mark.parametrize(
    "changes",
    [
        {"rigid": True},
        {"supports": (LEFT, Support("pin", 0.4, axial=True, radial_stiffness=1e8))},
        {
            "supports": (
                replace(LEFT, radial_stiffness=5e8, tilt_stiffness=1e6, offset=(0.0, 2e-5, 1e-5)),
                RIGHT,
                replace(BALL, radial=False, axial_stiffness=1e9),
            ),
            "self_weight": True,
            "tilt": 0.1,
        },
    ],
    ids=["rigid", "pin", "soft housings, a floating ring and weight"],
)
def test_the_reduced_rotor_starts_in_static_balance(changes):
    setup = gearbox(shaft=replace(SHAFT, **changes))
    system, static = setup.system(), setup.static()
    rotor, simulated = system.rotor, [setup.shaft.support_index(row.support) for row in system.rows]

    displacements = rotor.coupling @ rotor.start - rotor.offsets
    displacements[:, 0] *= [row.bearing.carries_thrust for row in system.rows]  # rollers let the shaft slide
    unbalanced = rotor.loads[0] - rotor.stiffness @ rotor.start
    unbalanced -= np.einsum("ra,rak->k", static.forces[0, simulated], rotor.coupling)

    assert displacements == pytest.approx(static.displacements[0, simulated], abs=1e-9)
    assert np.abs(unbalanced).max() < 1e-3 * np.abs(rotor.loads[0]).max()


def test_unbalance_shows_at_the_shafts_frequency():
    def at_shaft_speed(run):
        frequencies, amplitudes = run.spectrum(0.25)
        return amplitudes[np.abs(frequencies - 3875 / 60).argmin()]

    shaken = run_of(gearbox(unbalance=Unbalance(5e-3, 0.25)))

    assert at_shaft_speed(shaken) > 10 * at_shaft_speed(run_of(gearbox()))
    assert shaken.drive_power == pytest.approx(shaken.lost_power, rel=0.05)
