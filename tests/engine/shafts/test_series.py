"""Interpolated support loads against a full solution of every step, on the example's turbulent hub loads."""

from dataclasses import replace

import numpy as np
import pytest

from engine.project.file import parse_project
from engine.project.keys import ItemKey
from engine.shafts.equilibrium import SupportedShaft
from engine.shafts.loading import load_terms
from engine.shafts.model import Section, ShaftModel, Support
from engine.shafts.series import support_loads
from engine.studies.context import Context
from engine.studies.shared.campaign import open_campaign
from tests.engine.shafts.helpers import GEARBOX, NU215, SPEED, spherical

ROLLERS = replace(NU215, pitch_diameter=1.0, element_diameter=0.1, roller_length=0.16, elements=26, clearance=3e-4)
MAIN = Support("main", 0.912, spherical(), axial=True)
LAYOUTS = {
    "four-point": (MAIN, Support("rear", 2.9, spherical()), Support("box", 3.9, radial_stiffness=2e8)),
    "both locating": (MAIN, Support("rear", 3.4, spherical(), axial=True)),
    "a bearing takes moment": (Support("front", 0.912, ROLLERS), replace(MAIN, position=3.4)),
}


@pytest.fixture(scope="module")
def hub_loads(example_folder):
    project = parse_project('format = 1\n[loads.one]\nfiles = ["dlc12/dlc12_18ms.outb"]', example_folder / "test.toml")
    (case,) = open_campaign(Context(project, ItemKey("loads", "one")), "one").cases
    return np.array(case.signals("hub_fx", "hub_fy", "hub_fz", "hub_my", "hub_mz"))


def assert_close_to_full_solutions(shaft, terms, speed):
    """0.2 % is checked at some steps of each cell only, so others may miss by more. A light support is held to less."""
    found = support_loads(shaft, terms, speed)
    exact = SupportedShaft(shaft).solve(terms, speed).forces.transpose(1, 2, 0)
    loads = np.linalg.norm(exact[:, :3], axis=1)
    typical = np.sqrt(np.mean(loads**2, axis=1))
    misses = np.linalg.norm((found.forces - exact)[:, :3], axis=1)

    assert found.error <= 0.002
    assert np.all(misses.max(axis=1) <= 0.005 * np.maximum(typical, 0.05 * typical.max()))
    damage = np.mean(np.linalg.norm(found.forces[:, :3], axis=1) ** (10 / 3), axis=1)
    assert damage == pytest.approx(np.mean(loads ** (10 / 3), axis=1), rel=0.003)
    assert np.abs(found.at(shaft.length, after=True)[:5]).max() < 1e-5 * loads.max()  # still in balance


@pytest.mark.parametrize("layout", LAYOUTS)
def test_an_indeterminate_main_shaft_is_interpolated_closely(hub_loads, layout):
    sections = (Section(0.5, 1.0, 0.2), Section(3.412, 0.75, 0.2))
    shaft = ShaftModel(sections=sections, supports=LAYOUTS[layout], hub_position=-1.0, self_weight=True, tilt=0.087)

    assert_close_to_full_solutions(shaft, load_terms(0.0, hub_loads), 1.27)


def test_a_gearbox_shaft_is_interpolated_through_a_reversal_of_its_torque():
    assert_close_to_full_solutions(GEARBOX, load_terms(np.linspace(-500, 2000, 2001)), SPEED)


def test_a_steady_load_needs_one_cell():
    forces = support_loads(GEARBOX, load_terms(np.full(500, 1500.0)), SPEED).forces

    assert forces[:, :, -1] == pytest.approx(SupportedShaft(GEARBOX).solve(load_terms(1500), SPEED).forces[0], abs=1e-3)
