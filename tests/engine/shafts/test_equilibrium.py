import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.bearings.assessment import assess
from engine.bearings.cylindrical import LogarithmicProfile
from engine.bearings.equilibrium import stiffness_at
from engine.common.errors import InputError
from engine.shafts.equilibrium import SupportedShaft
from engine.shafts.loading import load_terms
from engine.shafts.model import Gear, PointLoad, Section, ShaftModel, Support
from tests.engine.shafts.helpers import GEARBOX, NU215, QJ215, SPEED, imbalance, spherical
from tests.engine.shafts.reference import support_forces


@pytest.mark.parametrize(("clearance", "roller_load", "life"), [(0.0, 4789, 1729e6), (70e-6, 6410, 914e6)])
def test_two_nu215_under_a_central_load_meet_the_independent_figures(clearance, roller_load, life):
    """Worked apart from this program after ISO/TS 16281, for 20 kN with a roller on the load line.

    We take the mean over the cage's positions, which differs from that one position by up to a per cent or two.
    """
    bearing = replace(
        NU215, roller_length=0.0155, profile=LogarithmicProfile(), clearance=clearance, given_dynamic_rating=130e3
    )
    shaft = ShaftModel(
        sections=(Section(0.3, 0.075),),
        supports=(Support("a", 0.0, bearing), Support("b", 0.3, bearing)),
        point_loads=(PointLoad(0.15, (0, 40e3, 0, 0, 0)),),
        rigid=True,
    )
    found = assess(bearing, SupportedShaft(shaft).solve(load_terms()).displacements[0], 0.0)

    assert found.max_element_load == pytest.approx([roller_load] * 2, rel=0.01)
    assert found.l10r == pytest.approx([life] * 2, rel=0.03)


@pytest.mark.parametrize("clearances_mm", [(0.07, 0.07), (0.03, 0.11), (0.09, 0.03)])
def test_the_gearbox_shaft_meets_a_plain_scipy_solution(clearances_mm):
    rollers, balls = (clearance / 1e3 for clearance in clearances_mm)
    found = SupportedShaft(GEARBOX).solve(load_terms(1500), 0.0, [rollers, rollers, balls]).forces[0]

    # The tolerance lets the two sample the circle at different angles.
    assert found == pytest.approx(support_forces(1500, *clearances_mm), rel=3e-3, abs=0.05)


def test_a_radially_free_ball_bearing_takes_all_the_thrust_and_no_radial_load():
    shaft = replace(GEARBOX, supports=(*GEARBOX.supports[:2], replace(GEARBOX.supports[2], radial=False)))
    state = SupportedShaft(shaft).solve(load_terms(1500), SPEED)
    inside, _ = stiffness_at(QJ215, state.displacements[0, 2], SPEED)

    assert inside[:3] == pytest.approx([1500 / 0.105 * math.tan(math.radians(18)), 0, 0], abs=1e-3)


def test_a_bearing_that_stays_inside_its_clearance_carries_nothing():
    loose = GEARBOX.with_clearances({"right": 0.5e-3})
    state = SupportedShaft(loose).solve(load_terms(1500), SPEED)
    without = SupportedShaft(replace(GEARBOX, supports=GEARBOX.supports[::2])).solve(load_terms(1500), SPEED)

    assert not state.forces[0, 1].any()
    assert state.forces[0, ::2] == pytest.approx(without.forces[0], rel=1e-6, abs=1e-4)


def test_a_shaft_with_no_load_rests_with_no_force():
    assert not SupportedShaft(GEARBOX).solve(load_terms(0.0), SPEED).forces.any()


def test_the_slopes_of_the_forces_meet_finite_differences():
    system = SupportedShaft(replace(GEARBOX, supports=(*GEARBOX.supports, Support("pin", 0.0, radial_stiffness=1e8))))
    states = system.solve(load_terms([1500, 1499, 1501]), SPEED)
    slopes = system.force_slopes(states)[0]

    assert slopes[..., 1] + slopes[..., 2] == pytest.approx((states.forces[2] - states.forces[1]) / 2, abs=2e-3)


def between(low, high):
    return st.floats(low, high).map(lambda value: round(value, 7))


def sometimes(values, otherwise):
    return st.one_of(st.just(otherwise), values)


BEARINGS = [None, NU215, replace(NU215, profile=LogarithmicProfile()), QJ215, spherical(0.11)]
BEARINGS.append(replace(QJ215, shim_angle=math.radians(25)))


@st.composite
def shafts(draw):
    sections = []
    for _ in range(draw(st.integers(1, 4))):
        diameter = draw(between(0.03, 0.15))
        sections.append(Section(draw(between(0.02, 0.4)), diameter, diameter * draw(sometimes(between(0, 0.9), 0.0))))
    places = between(0, 1).map(lambda share: share * sum(section.length for section in sections))
    stiffness = sometimes(between(6, 11).map(lambda power: 10**power), math.inf)
    supports = []
    for name in "abcde"[: draw(st.integers(1, 5))]:
        bearing = draw(st.sampled_from(BEARINGS))
        if bearing:
            bearing = replace(bearing, clearance=draw(sometimes(between(-20e-6, 200e-6), 0.0)))
        offset = draw(sometimes(st.tuples(*[between(-1e-4, 1e-4)] * 3), (0.0, 0.0, 0.0)))
        axial, radial = draw(st.booleans()), draw(st.integers(0, 4)) < 4
        housing = draw(stiffness), draw(stiffness), draw(stiffness)
        supports.append(Support(name, draw(places), bearing, axial, radial, *housing, offset))
    size = 10 ** draw(between(-1, 4.7))
    forces = st.tuples(
        *[sometimes(between(-1, 1), 0.0).map(lambda x, arm=arm: x * size * arm) for arm in (1, 1, 1, 0.1, 0.1)]
    )
    angles = between(-0.6, 0.6), between(0.2, 0.5), between(-3.2, 3.2)
    gears = st.builds(Gear, places, between(0.05, 0.3), *angles, st.sampled_from([1.0, -1.0]), between(0, 50))
    shaft = ShaftModel(
        sections=tuple(sections),
        supports=tuple(supports),
        gears=tuple(draw(st.lists(gears, max_size=2))),
        point_loads=tuple(draw(st.lists(st.builds(PointLoad, places, forces, between(0, 50)), max_size=2))),
        self_weight=draw(st.booleans()),
        tilt=draw(sometimes(between(-0.2, 0.2), 0.0)),
        rigid=draw(st.booleans()),
    )
    return shaft, 0.1 * size * draw(between(-1, 1)), draw(sometimes(between(0, 600), 0.0))


@settings(max_examples=400, deadline=None, derandomize=True)
@given(shafts())
def test_any_shaft_is_balanced_or_explained(case):
    shaft, torque, speed = case
    try:
        state = SupportedShaft(shaft).solve(load_terms(torque), speed)
    except InputError as error:
        assert str(error).startswith(("Nothing holds", "Nothing keeps", "The pins hold"))
        return
    force, moment, size = imbalance(shaft, state.forces[0], torque)
    allowed = 1e-6 * size + 1e-3

    assert np.abs(force).max() <= allowed
    assert np.abs(moment).max() <= allowed * max(shaft.length, 0.1)
    moved = state.deflections([support.position for support in shaft.supports])[0]
    for support, axis, ring, load in zip(shaft.supports, moved, state.displacements[0], state.forces[0], strict=True):
        housing = np.array([*support.offset, 0, 0]) + load / support.housing_stiffness
        held = list(support.held)
        assert axis[held] == pytest.approx((ring + housing)[held], rel=1e-5, abs=1e-8)
        if support.bearing:
            assert stiffness_at(support.bearing, ring, speed)[0] == pytest.approx(load, abs=allowed)
