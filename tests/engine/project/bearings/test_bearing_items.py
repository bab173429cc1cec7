import math
from itertools import pairwise

import pytest
from pydantic import ValidationError

from engine.bearings.clearance import CYLINDRICAL_CLASSES, SPHERICAL_CLASSES, inner_fit_loss, outer_fit_loss
from engine.project.bearings.cylindrical import CylindricalRoller
from engine.project.bearings.four_point import FourPointBall
from engine.project.bearings.spherical import SphericalRoller

SIZE = {"bore_mm": 75, "outer_diameter_mm": 130, "clearance_mm": None}


def roller(**changes):
    return CylindricalRoller(**CylindricalRoller.starter() | SIZE | changes)


def ball(**changes):
    return FourPointBall(**FourPointBall.starter() | SIZE | changes)


def test_band_follows_from_class_fits_and_temperatures():
    """NSK's formulas give an NU 215 k = 0.847, h = 0.912 and 1.48 µm/K; C3 is 65 to 100 µm."""
    mounting = {
        "clearance_class": "C3",
        "shaft_interference_mm": [0.011, 0.039],
        "housing_interference_mm": [-0.03, 0.012],
        "inner_ring_temperature_c": 70,
        "outer_ring_temperature_c": 60,
    }
    bearing = roller(mounting=mounting)
    least, most = 65 - 0.847 * 39 - 0.912 * 12 - 14.8, 100 - 0.847 * 11 - 14.8
    assert bearing.clearance_band() == pytest.approx((1e-6 * least, 1e-6 * most), abs=0.05e-6)
    assert bearing.model().clearance == pytest.approx(0.5e-6 * (least + most), abs=0.05e-6)
    assert bearing.clearance_warnings() == []
    assert "preload" in roller(mounting=mounting | {"clearance_class": "CN"}).clearance_warnings()[0]


def test_fits_meet_lames_thick_cylinders():
    """From the fit's pressure: the rings' radial displacements by Lamé, with E = 1 and radii 20, 37.5, 44.25…"""

    def spread(inner, outer):
        return (outer**2 + inner**2) / (outer**2 - inner**2)

    pressure = 1 / (37.5 * (spread(37.5, 44.25) + spread(20, 37.5)))
    assert inner_fit_loss(1.0, 75, 88.5, 40) == pytest.approx(2 * pressure * 44.25 * 37.5**2 / (44.25**2 - 37.5**2))
    pressure = 1 / (65 * (spread(59.25, 65) + spread(65, 90)))
    assert outer_fit_loss(1.0, 130, 118.5, 180) == pytest.approx(2 * pressure * 59.25 * 65**2 / (65**2 - 59.25**2))


def test_a_bore_on_a_limit_belongs_to_the_row_below_and_none_is_extrapolated():
    assert CYLINDRICAL_CLASSES.bands(0.08)["CN"] == pytest.approx((40e-6, 75e-6))
    assert CYLINDRICAL_CLASSES.bands(0.0801)["CN"] == pytest.approx((50e-6, 85e-6))
    assert CYLINDRICAL_CLASSES.bands(1.06) == {}


def test_four_point_clearances_are_axial():
    distance, angle = 0.04 * 17.462, math.radians(35)

    def radial_mm(axial):
        return 2 * (distance * math.cos(angle) - math.sqrt(distance**2 - (distance * math.sin(angle) + axial / 2) ** 2))

    band = ball(mounting={"clearance_class": "CN"}).clearance_band()
    assert band == pytest.approx((1e-3 * radial_mm(0.086), 1e-3 * radial_mm(0.136)))
    assert ball(axial_clearance_mm=0.1).model().clearance == pytest.approx(1e-3 * radial_mm(0.1))
    assert ball(mounting={"unmounted_clearance_mm": 0.1}).model().clearance == pytest.approx(1e-3 * radial_mm(0.1))


def test_a_spherical_bearing_has_classes_too():
    bearing = SphericalRoller(
        **SphericalRoller.starter() | {"clearance_mm": None, "mounting": {"clearance_class": "cn"}}
    )
    assert bearing.clearance_band() == pytest.approx((390e-6, 580e-6))


def test_where_the_clearance_comes_from_is_never_silent():
    assert "0 is used" in roller().clearance_warnings()[0]
    overridden = roller(clearance_mm=0.02, mounting={"clearance_class": "C4"})
    assert overridden.model().clearance == 2e-5
    assert "not used" in overridden.clearance_warnings()[0]
    assert "estimated bore of 75 mm" in roller(bore_mm=None, mounting={"clearance_class": "C4"}).clearance_warnings()[0]


CAGE = {"outer_diameter_mm": 113.5, "width_mm": 24.2, "pocket_diameter_mm": 16.4, "pocket_length_mm": 17.3}


@pytest.mark.parametrize(
    ("make", "changes", "message"),
    [
        (roller, {"rollers_per_row": 30}, "30 rollers of 15 mm do not fit"),
        (roller, {"clearance_mm": 70}, "70 µm is 0.07"),
        (roller, {"bore_mm": 90}, "leaves no inner ring"),
        (roller, {"outer_diameter_mm": 118}, "leaves no outer ring"),
        (roller, {"width_mm": 10}, "do not fit in a width"),
        (roller, {"profile": "end-crown", "flat_length_mm": 20}, "longer than the roller"),
        (roller, {"profile": "end-crown", "crown_drop_mm": 5}, "5 µm is 0.005"),
        (roller, {"cage": CAGE | {"pocket_diameter_mm": 14}}, "pockets"),
        (roller, {"cage": CAGE | {"outer_diameter_mm": 120}}, "must lie between"),
        (roller, {"mounting": {"shaft_bore_mm": 80}}, "shaft's bore"),
        (roller, {"mounting": {"clearance_class": "C3", "unmounted_clearance_mm": 0.1}}, "Clear one"),
        (ball, {"bore_mm": 55, "mounting": {"clearance_class": "C3"}}, "only for bores over 60 up to 80 mm"),
        (ball, {"clearance_mm": 0.05, "axial_clearance_mm": 0.07}, "Clear one"),
        (ball, {"axial_clearance_mm": 100}, "These grooves allow"),
        (ball, {"mounting": {"unmounted_clearance_mm": 100}}, "These grooves allow"),
        (ball, {"rows": 2, "row_spacing_mm": 10}, "apart"),
        (ball, {"inner_shoulder_diameter_mm": 86}, "The shoulder must lie"),
        (ball, {"contact_angle_deg": 60, "rated_as": "radial"}, "only up to 45°"),
    ],
)
def test_impossible_bearings_are_explained(make, changes, message):
    with pytest.raises(ValidationError, match=message):
        make(**changes)


@pytest.mark.parametrize("table", [CYLINDRICAL_CLASSES, SPHERICAL_CLASSES])
def test_no_class_narrows_as_the_bore_grows(table):
    """It catches a mistyped figure."""
    for smaller, larger in pairwise(table.rows):
        assert all(below <= above for below, above in zip(smaller, larger, strict=True))
    for row in table.rows:
        assert (sorted(row[2::2]), sorted(row[3::2])) == (list(row[2::2]), list(row[3::2]))


def spherical(**changes):
    return SphericalRoller(**SphericalRoller.starter() | changes)


@pytest.mark.parametrize(
    ("make", "changes", "words"),
    [
        (roller, {"dynamic_rating_kn": 150e3}, "dynamic rating entered is 1,14"),  # newtons; the formula gives 130.7
        (ball, {"static_rating_kn": 13.2}, "static rating entered is 0.11 times"),
        (spherical, {"fatigue_limit_kn": 29000}, "fatigue load limit entered"),
        (spherical, {"contact_angle_deg": 8.34}, "gives e = 0.22"),
        (roller, {"flat_length_mm": 12}, "uses neither"),
    ],
)
def test_entered_values_that_disagree_are_warned_of(make, changes, words):
    (warning,) = make(**changes).input_warnings()
    assert words in warning


def test_catalogue_ratings_raise_no_doubt():
    """SKF's figures, of two editions."""
    assert roller(dynamic_rating_kn=150, static_rating_kn=156, fatigue_limit_kn=20.4).input_warnings() == []
    assert ball(dynamic_rating_kn=125, static_rating_kn=132, fatigue_limit_kn=5.2).input_warnings() == []
    assert spherical(dynamic_rating_kn=16518, fatigue_limit_kn=1660).input_warnings() == []
