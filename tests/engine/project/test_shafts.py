import pytest
from pydantic import ValidationError

from engine.project.shafts import Shaft

STEPS = [
    {"length_mm": 100, "diameter_mm": 80, "fillet_radius_mm": 3, "roughness_rz_um": 1.6},
    {"length_mm": 50, "diameter_mm": 100},
    {"length_mm": 50, "diameter_mm": 100, "bore_mm": 20},
    {"length_mm": 100, "diameter_mm": 50},
]


def test_a_shoulder_takes_the_fillet_of_its_thinner_side_or_an_assumed_one():
    found = [
        (one.position_mm, one.section, one.fillet_radius_mm, one.fillet_assumed)
        for one in Shaft(sections=STEPS).shoulders()
    ]

    assert found == [(100, 0, 3, False), (200, 3, 1, True)]


def test_a_section_may_have_a_finish_of_its_own():
    shaft = Shaft(sections=STEPS, material={"roughness_rz_um": 25, "tensile_strength_mpa": 800})

    assert [shaft.material_of(section).roughness_rz_um for section in (0, 1)] == [1.6, 25]
    assert shaft.material_of(0).tensile_strength_mpa == 800


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"sections": [{"length_mm": 10, "diameter_mm": 50, "bore_mm": 50}]}, "leaves no wall"),
        ({"sections": [{"diameter_mm": 50}]}, "length_mm"),
        ({"supports": {"rear": {"position_mm": 301}}}, '"rear" at 301 mm lies beyond the shaft, which ends at 300'),
        ({"gears": [{"position_mm": 400, "pitch_radius_mm": 90}]}, "Gear 1 at 400 mm lies beyond"),
        ({"gears": [{"position_mm": 100}]}, "pitch_radius_mm"),
        ({"supports": {"rear": {"position_mm": 1, "clearance_mm": 0.1}}}, "A pin has no clearance"),
        ({"hub_position_mm": -500, "speed_ratio": 97}, "turns with the rotor"),
    ],
)
def test_an_impossible_shaft_is_explained(values, words):
    with pytest.raises(ValidationError, match=words):
        Shaft(**{"sections": STEPS} | values)
