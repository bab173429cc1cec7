"""A shaft under a campaign or a duty cycle, as other studies ask for it."""

import math

import numpy as np
import pytest

from engine.common.errors import InputError
from engine.common.folders import EXAMPLES
from engine.project.file import parse_project
from engine.project.keys import ItemKey, split_key
from engine.studies.context import Context
from engine.studies.shared.campaign import open_campaign
from engine.studies.shared.main_shaft import chosen_support, open_driven_shaft
from engine.studies.shared.shaft_lives import bearing_lives

TEXT = (
    (EXAMPLES / "gearbox-shaft" / "gearbox-shaft.toml").read_text(encoding="utf-8")
    + """
[loads.one]
files = ["dlc12/dlc12_12ms.outb"]

[bearings.main]
type = "spherical-roller"
pitch_diameter_mm = 985
roller_diameter_mm = 110
roller_length_mm = 140
rollers_per_row = 23
contact_angle_deg = 10.57

[shafts.main]
hub_position_mm = -1000
self_weight = false
sections = [{ length_mm = 3912, diameter_mm = 750 }]
supports.gearbox = { position_mm = 3912 }
supports.front = { position_mm = 912, bearing = "main", axial = true }
"""
)


def context(**changes):
    project = parse_project(TEXT, EXAMPLES / "nrel-5mw" / "test.toml")
    edits = {split_key(key.replace("__", ".")): value for key, value in changes.items()}
    return Context(project.edited(edits), ItemKey("shafts", "main"))


def test_the_main_bearing_takes_the_hub_loads_by_the_lever_rule():
    (case,) = open_campaign(context(), "one").cases
    fx, fy, fz, my, mz = case.signals("hub_fx", "hub_fy", "hub_fz", "hub_my", "hub_mz")
    found = open_driven_shaft(context(), "main").loads(case).on(chosen_support(context(), "main", None))

    assert np.allclose(found[:3], [fx, (4.912 * fy - mz) / 3, (4.912 * fz + my) / 3], rtol=1e-9, atol=1e-6)


def test_a_bearing_edit_changes_the_loads_only_of_an_indeterminate_shaft():
    edited = context(bearings__main__clearance_mm=0.6, bearings__nu215__clearance_mm=0.05)

    assert open_driven_shaft(edited, "main") == open_driven_shaft(context(), "main")
    assert open_driven_shaft(edited, "input") != open_driven_shaft(context(), "input")


def test_a_gearbox_shaft_takes_the_torque_through_its_ratio():
    geared = context(shafts__input__speed_ratio=2000)
    (case,) = open_campaign(geared, "one").cases
    thrust = open_driven_shaft(geared, "input").loads(case).on("ball")[0]

    assert np.allclose(thrust, case.signal("hub_mx") / 2000 / 0.105 * math.tan(math.radians(18)), rtol=1e-6)


def test_a_wrong_support_or_shaft_is_explained():
    with pytest.raises(InputError, match='Did you mean "front"'):
        chosen_support(context(), "main", "frnt")
    with pytest.raises(InputError, match="is a pin"):
        chosen_support(context(), "main", "gearbox")
    with pytest.raises(InputError, match="does not carry the rotor"):
        open_driven_shaft(context(), "input", needs_hub=True)


def test_time_at_rest_does_no_damage_to_the_bearings(result_of):
    duty = bearing_lives(context(), "input", [1500, 0], [3875 * math.pi / 30, 0], [1, 3])

    for row in result_of(TEXT, "loads").table("supports").rows():
        assert duty[row["support"]].l10r_h == pytest.approx(4 * row["l10r_h"])
        assert duty[row["support"]].damage_rates == pytest.approx([1 / row["l10r_h"], 0])
