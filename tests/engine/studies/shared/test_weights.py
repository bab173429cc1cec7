import math
from dataclasses import dataclass

import pytest

from engine.common.errors import InputError
from engine.studies.shared.weights import weigh
from engine.wind.iec import class_distribution

CLASS_I = class_distribution("I")


@dataclass
class Case:
    wind_speed_m_s: float | None
    role: str = "production"
    group: int = 0
    time_share: float = 0.0
    events_per_year: float = 0.0
    hours_per_year: float | None = None
    duration_s: float = 600.0
    name: str = "case.outb"


def between(low, high):
    return math.exp(-math.pi / 4 * (low / 10) ** 2) - math.exp(-math.pi / 4 * (high / 10) ** 2)


def campaign():
    return [Case(speed) for speed in range(4, 25, 2)]


def test_seeds_share_their_bin_and_a_longer_case_repeats_less():
    weights = weigh([*campaign(), Case(12, duration_s=1200)], CLASS_I)
    assert weights.shares[[1, 4, 11]] == pytest.approx([between(5, 7), between(11, 13) / 2, between(11, 13) / 2])
    assert weights.repeats[[4, 11]] == pytest.approx([between(11, 13) * 8766 * 3, between(11, 13) * 8766 * 1.5])
    assert (weights.time_covered, weights.warnings) == (pytest.approx(between(3, 25)), ())


@pytest.mark.parametrize(("site", "second", "words"), [(None, 20, "No site"), (CLASS_I, 12.4, "one wind-speed bin")])
def test_without_a_site_or_a_second_bin_cases_weigh_equally(site, second, words):
    weights = weigh([Case(12), Case(second)], site)
    assert weights.shares.tolist() == [0.5, 0.5]
    assert words in weights.warnings[0]


def test_roles():
    idling = [Case(speed, "idling", 1, time_share=0.1) for speed in (5, 15)]
    others = [Case(None, "event", 2, events_per_year=50, duration_s=60), Case(50, "extreme", 3)]
    weights = weigh([*idling, *others, *campaign()], CLASS_I)
    in_group = [0.1 * between(0, 10) / between(0, 20), 0.1 * between(10, 20) / between(0, 20)]
    assert weights.shares[[0, 1, 4]] == pytest.approx([*in_group, 0.9 * between(3, 5)])
    assert weights.repeats[2:4] == pytest.approx([50, 0])
    assert weights.time_covered == pytest.approx(0.1 + 0.9 * between(3, 25))


def test_hours_replace_the_weights_and_must_fit_a_year():
    weights = weigh([Case(None, hours_per_year=4383), Case(None, hours_per_year=2191.5)], None)
    assert (weights.shares.tolist(), weights.warnings) == ([0.5, 0.25], ())
    assert "a year has 8,766" in weigh([Case(8, hours_per_year=9000)], CLASS_I).warnings[-1]


def test_little_coverage_and_missing_strong_wind_are_warned_of():
    assert f"cover {between(9, 13):.0%}" in weigh([Case(10), Case(12)], CLASS_I).warnings[0]
    assert f"stronger for {between(17, math.inf):.0%}" in weigh(campaign()[:7], CLASS_I).warnings[0]


def test_a_hole_in_the_campaign_is_warned_of():
    assert "between 8.0 and 20.0 m/s" in weigh([Case(speed) for speed in (4, 6, 8, 20, 22, 24)], CLASS_I).warnings[0]


def test_a_case_without_wind_is_named():
    with pytest.raises(InputError, match=r"calm\.outb has no wind speed"):
        weigh([Case(8), Case(None, name="calm.outb")], CLASS_I)


def test_a_site_that_hours_leave_unused_is_named():
    cases = [Case(8, hours_per_year=4383), Case(12, hours_per_year=4383)]
    assert weigh(cases, None).warnings == ()
    assert "the site's wind does not weigh them" in weigh(cases, CLASS_I).warnings[0]
