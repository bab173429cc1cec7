import math

import pytest
from pydantic import ValidationError

from engine.bearings import hertz, lubrication
from engine.bearings.lubrication import Lubrication
from engine.project.lubricant import Lubricant


def test_walthers_line_matches_gearpie():
    """ISO VG 320 mineral oil, whose constants there are m = 9.0658 and n = 3.4730."""

    def theirs(celsius):
        return 1e-6 * (10 ** (10 ** (9.0658 - 3.4730 * math.log10(celsius + 273.15))) - 0.7)

    assert lubrication.walther_viscosity(theirs(40), theirs(100), 333.15) == pytest.approx(103.3e-6, abs=0.05e-6)


@pytest.mark.parametrize(("rpm", "rated"), [(12, 45000 * 12**-0.83 / 985**0.5), (-3000, 4500 / (3000 * 985) ** 0.5)])
def test_viscosity_ratio_is_that_of_iso_281(rpm, rated):
    assert lubrication.viscosity_ratio(100e-6, rpm * math.pi / 30, 0.985) == pytest.approx(100 / rated)


def test_contamination_factor_of_a_large_bearing_lies_in_the_guide_range():
    """The catalogues' range for normal cleanliness above 100 mm is 0.6 to 0.8."""
    grease = Lubrication(1e-4, 900, 2e-8, "grease-normal")

    assert 0.6 < grease.contamination_factor(2.0, 0.15) < 0.8
    assert grease.contamination_factor(0.0, 0.15) == 0
    assert Lubrication(1e-4, 900, 2e-8, fixed_contamination_factor=0.3).contamination_factor(2.0, 0.15) == 0.3


def test_film_of_nu215_matches_an_independent_calculation():
    oil = Lubricant(viscosity_40c_mm2_s=312, viscosity_100c_mm2_s=33.2, temperature_c=60, base_oil="pao").in_operation()
    radius = 1 / hertz.rolling_curvatures(0.015, 0.1035, 0)[0]
    arguments = hertz.reduced_modulus(), oil.dynamic_viscosity, oil.pressure_coefficient

    # The other calculation's density at 60 °C is not known: 3 % of it is 2 % of the film.
    assert lubrication.line_film(2400 / 0.0155, 10.28, radius, *arguments) == pytest.approx(1.77e-6, rel=0.025)
    assert oil.pressure_coefficient == pytest.approx(14.1e-9, abs=0.05e-9)


def test_a_long_ellipse_has_about_the_film_of_a_line_contact_at_the_same_pressure():
    """The two formulas were fitted apart, to different solutions, so they agree only roughly."""
    modulus, oil = hertz.reduced_modulus(), (0.1, 2e-8)
    contact = hertz.point_contact(100.0, 1.0, modulus)
    per_length = 0.5 * math.pi * contact.half_width(3e3) * contact.max_pressure(3e3)
    central, minimum = lubrication.point_film(3e3, 3.0, 0.01, contact.ellipticity, modulus, *oil)

    assert minimum == pytest.approx(lubrication.line_film(per_length, 3.0, 0.01, modulus, *oil), rel=0.25)
    assert 0.7 < minimum / central < 0.9


def test_an_oil_that_thickens_when_warm_is_refused():
    with pytest.raises(ValidationError, match="thins as it warms"):
        Lubricant(viscosity_40c_mm2_s=30, viscosity_100c_mm2_s=460)
