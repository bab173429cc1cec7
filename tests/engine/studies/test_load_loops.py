import math

import numpy as np
import pytest

from engine.common.cache import STAGES
from engine.studies.load_loops import study
from engine.studies.load_loops.census import correlation
from engine.studies.shared import stretches
from tests.engine.studies.main_bearing_projects import SHAFT, TIME, write_case

THREE_A_TURN = 3 * 12 * math.pi / 30 * TIME


def write_ellipse(path, major=400, **options):
    write_case(path, gy=major * np.cos(THREE_A_TURN), gz=-1500 + 200 * np.sin(THREE_A_TURN), **options)


def test_an_ellipse_at_three_a_turn_is_all_full_loops(result_of, tmp_path):
    write_ellipse(tmp_path / "run.out")
    result = result_of(SHAFT, "loops")

    assert result.value("full_share") > 0.97  # all but the last, unfinished turn
    assert result.value("sample_rate_hz") == pytest.approx(20)
    assert result.value("median_full_area_kn2") == pytest.approx(math.pi * 400 * 200)
    assert result.value("median_speed_ratio") == pytest.approx(3, rel=0.03)  # a loop is 33⅓ samples, cut to whole ones
    row = result.table("loops").rows()[4]
    assert (row["kind"], row["direction"]) == ("full", "clockwise")  # from the left over the top
    found = [row[key] for key in ("centre_y_kn", "centre_z_kn", "semi_major_kn", "semi_minor_kn", "inclination_deg")]
    assert found == pytest.approx([0, -1500, 400, 200, 0], abs=1e-3)
    assert row["eccentricity"] == pytest.approx(math.sqrt(3) / 2)


def test_choosing_a_loop_shows_its_ellipse_and_moves_the_animation(result_of, tmp_path):
    write_ellipse(tmp_path / "run1.out")
    write_ellipse(tmp_path / "run2.out", major=600, wind=14)
    result = result_of(SHAFT, "loops")
    chooser = result.choosers[0]
    row, detail = result.table("loops").rows()[chooser.default], chooser.show(chooser.default)

    assert (row["file"], detail.moment.clip, detail.moment.start_s) == ("run2.out", 1, pytest.approx(row["start_s"]))
    ellipse = next(one for one in detail.figures[0].series if getattr(one, "label", "") == "Fitted ellipse")
    assert (ellipse.x / 600) ** 2 + ((ellipse.y + 1500) / 200) ** 2 == pytest.approx(1)
    assert len(result.animation.load(1).wheels[0].rings) == 2


def test_a_case_too_long_for_memory_has_the_same_loops_in_stretches(result_of, tmp_path, monkeypatch):
    gy = (400 + 5 * TIME) * np.cos(THREE_A_TURN) + 90 * np.sin(1.7 * THREE_A_TURN)
    write_case(tmp_path / "run.out", gy=gy, gz=-1500 + 200 * np.sin(THREE_A_TURN), thrust=300 + 9 * np.sin(TIME))
    whole = result_of(SHAFT, "loops")
    early = whole.choosers[0].show(2)
    STAGES.clear()
    monkeypatch.setattr(stretches, "STRETCH_ROWS", 250)
    pieced = result_of(SHAFT, "loops")

    assert len(whole.table("loops")) > 30
    assert pieced.as_json()["summary"] == pytest.approx(whole.as_json()["summary"], rel=1e-9)
    for name in ("cases", "loops"):  # a sum across stretches rounds its last digit otherwise
        assert pieced.table(name).rows() == [*map(pytest.approx, whole.table(name).rows())]
    chooser, clip = pieced.choosers[0], pieced.animation.load(0)
    assert chooser.show(2).figures[0].series[1].x == pytest.approx(early.figures[0].series[1].x)
    assert chooser.show(2).moment is None  # the clip is round the largest loop, which comes late
    assert clip.time_s[0] <= chooser.show(chooser.default).moment.start_s <= clip.time_s[-1]


def test_the_site_weighs_the_shares(result_of, tmp_path):
    write_ellipse(tmp_path / "run1.out", wind=6)
    write_case(tmp_path / "run2.out", wind=14)
    text = SHAFT + '[sites.design]\ntype = "iec"\nclass = "IB"\n'
    result = result_of(text, "loops", {"studies.loops.site": "design"})

    weights = -np.diff(np.exp(-math.pi / 4 * (np.array([2, 10, 18]) / 10) ** 2))
    assert result.value("weighted_full_share") == pytest.approx(
        2 * result.value("full_share") * weights[0] / weights.sum()
    )


def test_a_threshold_above_the_fit_of_the_ellipse_makes_loops_partial(result_of, tmp_path):
    write_ellipse(tmp_path / "run.out")
    # Between 33 samples the rim lies a mean square of (2π/33)²/12 = 0.003 from the nearest, so R²B is 0.997.
    result = result_of(SHAFT, "loops", {"studies.loops.threshold": 0.999})

    assert (result.value("full_share"), result.value("median_full_area_kn2")) == (0, None)
    assert result.value("partial_share") > 0.97


def test_loops_that_grow_with_thrust_correlate_with_it(result_of, tmp_path):
    write_ellipse(tmp_path / "run.out", major=300 + TIME, thrust=100 + 5 * TIME)

    assert result_of(SHAFT, "loops").value("correlation_area_thrust") == pytest.approx(1, abs=0.01)


def test_a_pin_without_wind_or_speed_still_has_loops(result_of, tmp_path):
    write_ellipse(tmp_path / "run1.out", without="RotSpeed")
    write_ellipse(tmp_path / "run2.out", without="Wind1VelX")
    result = result_of(SHAFT, "loops", {"studies.loops.support": "rear"})

    assert result.value("median_full_area_kn2") == pytest.approx(math.pi * 200 * 100)  # half the front's load
    assert result.animation.load(0).wheels[0].rings == []


def test_a_constant_load_and_a_coarse_record_are_explained(result_of, tmp_path):
    write_case(tmp_path / "run.out")
    assert any("no loops" in warning for warning in result_of(SHAFT, "loops").warnings)

    write_ellipse(tmp_path / "run2.out")
    write_case(
        tmp_path / "run3.out", gy=100 * np.cos(0.8 * np.arange(1201)), gz=np.sin(0.8 * np.arange(1201)), time=4 * TIME
    )
    warnings = " ".join(result_of(SHAFT, "loops").warnings)
    assert "sampled at 5 to 20 Hz" in warnings
    assert "only 8 samples" in warnings


def test_a_list_that_is_thinned_says_so_and_keeps_the_shares(result_of, tmp_path, monkeypatch):
    write_ellipse(tmp_path / "run.out")
    monkeypatch.setattr(study, "_MOST_LISTED", 10)
    result = result_of(SHAFT, "loops")

    assert len(result.table("loops")) <= 10 < result.value("full_loops")
    assert any("even spread" in warning for warning in result.warnings)


def test_a_correlation_in_stretches_is_numpys():
    first = 1e6 + np.sin(TIME)
    second = np.cos(0.3 * TIME) - 0.5 * first
    cut = [(first[at : at + 97], second[at : at + 97]) for at in range(0, TIME.size, 97)]
    assert correlation(cut) == pytest.approx(np.corrcoef(first, second)[0, 1], rel=1e-9)
    assert np.isnan(correlation([(first, np.full(TIME.size, 0.1))]))
