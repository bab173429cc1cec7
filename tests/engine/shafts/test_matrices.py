import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import eigh

from engine.shafts.equilibrium import SupportedShaft
from engine.shafts.loading import load_terms
from engine.shafts.matrices import beam_matrices
from engine.shafts.model import PointLoad, Section, ShaftModel
from tests.engine.shafts.helpers import GEARBOX


def test_a_slender_free_bar_rings_at_the_frequency_of_beam_theory():
    beam = beam_matrices(ShaftModel(sections=(Section(2.0, 0.02),), supports=()))
    first = math.sqrt(eigh(beam.stiffness, beam.mass, eigvals_only=True)[5])

    # Shear and rotary inertia lower it by a few times (d/L)².
    assert first == pytest.approx(4.73004**2 / 2.0**2 * 0.005 * math.sqrt(207e9 / 7850), rel=1e-3)


def test_rigid_motion_has_the_mass_inertia_and_gyroscopic_moment_of_a_tube():
    beam = beam_matrices(ShaftModel(sections=(Section(0.5, 0.2, 0.1),), supports=()))
    modes = beam.rigid_modes
    mass = 7850 * 0.5 * math.pi * (0.1**2 - 0.05**2)
    polar = mass * (0.1**2 + 0.05**2) / 2

    assert np.diag(modes.T @ beam.mass @ modes) == pytest.approx([mass] * 3 + [mass * 0.5**2 / 3 + polar / 2] * 2)
    # Euler's equations: a rotor spinning about x that turns about z needs a moment about +y.
    assert (modes.T @ beam.gyroscopic @ modes)[3:, 3:] == pytest.approx(np.array([[0, polar], [-polar, 0]]), abs=1e-9)


def test_the_closed_form_deflections_balance_the_finite_elements():
    shaft = replace(GEARBOX, self_weight=True, tilt=0.1, point_loads=(PointLoad(0.02, (50, 300, -800, 20, 5), 12),))
    terms = load_terms(1500)
    state, beam = SupportedShaft(shaft).solve(terms), beam_matrices(shaft)
    loads = beam.loads(terms)
    for support, force in zip(shaft.supports, state.forces[0], strict=True):
        loads[beam.freedoms(support.position)] -= force

    assert beam.stiffness @ state.deflections(beam.nodes)[0].ravel() == pytest.approx(loads, abs=1e-3)
