import numpy as np
import pytest

from engine.common.folders import EXAMPLES
from engine.project.keys import dotted
from engine.studies.clearance import sliding
from engine.studies.shared.dynamics_shaft import ShaftSliding, SupportSliding

GEARBOX = (EXAMPLES / "gearbox-shaft" / "gearbox-shaft.toml").read_text(encoding="utf-8")
COARSE = {"studies.matching.clearances_mm": {"nu215": [0.03, 0.07, 0.11], "qj215": [0.03, 0.07, 0.11]}}


def applied(action):
    return {dotted(path): value for path, value in action.changes.items()}


def column(result, support, key, **fixed):
    rows = result.table("supports").rows()
    return [row[key] for row in rows if row["support"] == support and all(row[k] == v for k, v in fixed.items())]


def test_the_trends_of_the_papers_section_5_hold(result_of):
    result = result_of(GEARBOX, "matching")

    def trend(support, key, **fixed):
        return set(np.sign(np.diff(column(result, support, key, **fixed))))

    along_ball, along_rollers = {"nu215_clearance_mm": 0.07}, {"qj215_clearance_mm": 0.07}
    assert trend("right", "radial_kn", **along_ball) == trend("ball", "l10r_h", **along_ball) == {1}
    assert trend("right", "l10r_h", **along_ball) == trend("ball", "equivalent_load_kn", **along_ball) == {-1}
    assert (
        trend("left", "max_pressure_mpa", **along_rollers)
        == trend("ball", "max_element_load_kn", **along_rollers)
        == {1}
    )
    assert trend("right", "radial_kn", **along_rollers) == trend("left", "l10r_h", **along_rollers) == {-1}
    assert result.value("best_nu215_clearance_mm") == 0.03


def test_the_loosest_rollers_with_the_tightest_ball_bearing_are_marked_and_explained(result_of):
    result = result_of(GEARBOX, "matching", COARSE)
    point = result.table("points").rows()[6]
    detail = result.choosers[0].show(6)

    assert (point["nu215_clearance_mm"], point["qj215_clearance_mm"]) == (0.11, 0.03)
    assert point["under_minimum_load"] and point["multi_point_contact"] and not point["safe"]
    assert '"right" carries 0 % of its minimum load' in detail.text
    assert [figure.kind for figure in detail.figures] == ["polar"] * 3
    heatmap = result.figures[0].series[0]
    assert heatmap.options[0, 2] == 6
    assert heatmap.z[0, 2] == point["system_l10r_h"]


def test_a_duty_cycle_sums_the_damage_of_its_steps(result_of):
    one = {"studies.matching.clearances_mm": {"nu215": [0.05]}}
    duty = {"torque_nm": [1000, 2000, 9000], "speed_rpm": [2000, 4000, 100], "time_shares": [30, 10, 0]}
    mixed = result_of(GEARBOX, "matching", one | {f"studies.matching.{key}": value for key, value in duty.items()})
    steps = [
        result_of(
            GEARBOX,
            "loads",
            {"bearings.nu215.clearance_mm": 0.05, "studies.loads.torque_nm": torque, "studies.loads.speed_rpm": speed},
        )
        .table("supports")
        .rows()
        for torque, speed in ((1000, 2000), (2000, 4000))
    ]

    for row, light, heavy in zip(mixed.table("supports").rows(), *steps, strict=True):
        assert 1 / row["l10r_h"] == pytest.approx(0.75 / light["l10r_h"] + 0.25 / heavy["l10r_h"])
        assert row["max_pressure_mpa"] == pytest.approx(heavy["max_pressure_mpa"])
        assert row["load_margin"] == pytest.approx(min(light["load_margin"], heavy["load_margin"]))


def test_one_click_applies_the_best_clearances(result_of):
    result = result_of(GEARBOX, "matching", COARSE)
    after = result_of(GEARBOX, "loads", applied(result.actions[-1]))

    assert after.value("system_l10r_h") == pytest.approx(result.value("best_system_l10r_h"))
    assert result.value("best_system_l10r_h") == max(
        row["system_l10r_h"] for row in result.table("points").rows() if row["safe"]
    )


def test_no_clearances_inside_the_recommended_bands_are_worse_than_promised(result_of):
    result = result_of(GEARBOX, "matching", COARSE)
    best = result.table("classes").rows()[0]
    random = np.random.default_rng(1)

    # CN is 40 to 75 µm. The fit takes 75/88.5 of 2 to 30 µm, and 5 K takes 12.5e-6 of 118.5 mm for each.
    assert best["nu215_class"] == "CN"
    assert [best["nu215_min_clearance_mm"], best["nu215_max_clearance_mm"]] == pytest.approx(
        [0.00717, 0.06590], abs=1e-5
    )
    for _ in range(8):
        changes = {
            f"shafts.input.supports.{support}.clearance_mm": random.uniform(
                best[f"{bearing}_min_clearance_mm"], best[f"{bearing}_max_clearance_mm"]
            )
            for support, bearing in (("left", "nu215"), ("right", "nu215"), ("ball", "qj215"))
        }
        inside = result_of(GEARBOX, "loads", changes)
        assert inside.value("system_l10r_h") >= best["system_l10r_h"]
        assert inside.value("load_margin") >= best["load_margin"] >= 1
    ordered = result_of(GEARBOX, "loads", applied(result.actions[0])).table("supports").rows()
    assert ordered[0]["clearance_mm"] == pytest.approx((0.00717 + 0.06590) / 2, abs=1e-5)


def test_a_class_that_the_fits_would_preload_is_not_safe(result_of):
    rows = result_of(GEARBOX, "matching", COARSE).table("classes").rows()

    assert {"preload" in row["reasons"] and not row["safe"] for row in rows if row["nu215_class"] == "C2"} == {True}


def test_if_nothing_is_safe_it_says_why_and_offers_no_click(result_of):
    result = result_of(GEARBOX, "matching", COARSE | {"studies.matching.torque_nm": [100]})

    assert "No pair of classes is safe" in result.verdict.text
    assert "of its minimum load and may skid" in result.verdict.text
    assert (result.verdict.level, result.actions, result.value("classes_are_safe")) == ("bad", [], False)


def test_a_ball_that_runs_over_its_shoulder_is_never_safe(result_of):
    # This groove ends at acos((102.5 - 88.5) / 17.462) = 36.7°, and under thrust the balls work at 35° and more.
    result = result_of(GEARBOX, "matching", COARSE | {"bearings.qj215.inner_shoulder_diameter_mm": 88.5})

    assert all(point["over_shoulder"] for point in result.table("points").rows())
    assert (result.verdict.level, list(result.actions)) == ("bad", [])
    assert "over a shoulder" in result.verdict.text


def test_an_untabulated_bore_is_judged_by_the_entered_band_alone(result_of):
    changes = {"bore_mm": 85, "clearance_mm": None, "mounting": {"unmounted_clearance_mm": [0.1, 0.15]}}
    result = result_of(GEARBOX, "matching", COARSE | {f"bearings.qj215.{key}": value for key, value in changes.items()})

    assert {row["qj215_class"] for row in result.table("classes").rows()} == {"as entered"}
    assert any("no class is tabulated for a bore of 85 mm" in warning for warning in result.warnings)


def test_clearances_that_skid_in_the_simulation_lose_the_recommendation(result_of, monkeypatch):
    def slips_when_the_ball_bearing_is_loose(context, name, torque, speed, clearances, *_):
        slip = 0.4 if clearances["ball"] > 0.1e-3 else 0.01
        return ShaftSliding(True, {support: SupportSliding(slip, 1.0, 100.0) for support in clearances}, ())

    monkeypatch.setattr(sliding, "shaft_sliding", slips_when_the_ball_bearing_is_loose)
    static = result_of(GEARBOX, "matching", COARSE)
    result = result_of(GEARBOX, "matching", COARSE | {"studies.matching.simulate": "coarse-grid"})

    assert [one.value("best_qj215_clearance_mm") for one in (static, result)] == [0.11, 0.07]
    assert "40 % cage slip" in result.choosers[0].show(2).text


def test_a_smearing_limit_counts_in_the_recommendation(result_of, monkeypatch):
    def smears_with_the_ball_bearings_play(context, name, torque, speed, clearances, *_):
        return ShaftSliding(True, {"ball": SupportSliding(0.01, 1.0, 1e7 * clearances["ball"])}, ())

    monkeypatch.setattr(sliding, "shaft_sliding", smears_with_the_ball_bearings_play)
    changes = {"studies.matching.simulate": "coarse-grid", "studies.matching.smearing_limit_mpa_m_s": 500}
    result = result_of(GEARBOX, "matching", COARSE | changes)

    assert result.value("best_qj215_clearance_mm") == 0.03
    assert 'a p·v of 300 MPa·m/s at "ball"' in result.verdict.text


def test_the_model_in_time_slides_more_where_a_bearing_is_unloaded(result_of):
    changes = {
        "studies.matching.clearances_mm": {"nu215": [0.03, 0.11]},
        "studies.matching.simulate": "coarse-grid",
        "studies.matching.lubricant": {"viscosity_40c_mm2_s": 32},
        "studies.matching.simulation.max_duration_s": 0.14,
        "bearings.qj215.clearance_mm": 0.03,
    }
    rows = result_of(GEARBOX, "matching", changes).table("sliding").rows()
    slip = {row["case"]: row["cage_slip"] for row in rows if row["support"] == "right"}

    assert slip["nu215 0.11 mm"] > 5 * abs(slip["nu215 0.03 mm"])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"clearances_mm": {"nu215": [30, 70]}}, "70 µm is 0.07"),
        ({"torque_nm": [1, 2, 3], "time_shares": [1, 2]}, "2 shares of time for a duty cycle of 3 steps"),
        ({"speed_rpm": [0]}, "never turns"),
        ({"clearances_mm": {name: np.linspace(0, 0.1, 400).tolist() for name in ("nu215", "qj215")}}, "160,000 states"),
    ],
)
def test_bad_input_is_explained(outcome_of, changes, words):
    assert words in outcome_of(GEARBOX, "matching", {f"studies.matching.{k}": v for k, v in changes.items()}).error


def test_a_safe_pair_that_misses_the_required_life_is_not_ordered(result_of):
    """ISO 281 alone gives the ball bearing (125/7.4)³ million revolutions at best, or 21,000 h."""
    short = result_of(GEARBOX, "matching", COARSE)
    enough = result_of(GEARBOX, "matching", COARSE | {"studies.matching.required_life_h": 10_000})

    assert short.value("classes_are_safe") and not short.value("reaches_required_life")
    assert short.verdict.level == "warning"
    assert "Order" not in short.verdict.text
    assert any('"ball" may last only' in warning and "larger bearing" in warning for warning in short.warnings)
    assert enough.verdict.level == "good"
    assert "Order nu215 CN, qj215 C4" in enough.verdict.text


def test_a_fast_shaft_says_when_it_is_rated_with_the_main_bearings_lubricant(result_of):
    def warns(changes):
        return any("No viscosity" in warning for warning in result_of(GEARBOX, "loads", changes).warnings)

    assert not warns({})
    assert warns({"studies.loads.lubricant": None})
    assert not warns({"studies.loads.lubricant": None, "studies.loads.speed_rpm": 12})


def test_doubts_about_a_bearing_are_passed_on_but_not_those_about_a_clearance_that_is_varied(result_of):
    def warnings(varied):
        changes = {
            "bearings.nu215.dynamic_rating_kn": 150_000,
            "bearings.nu215.clearance_mm": None,
            "bearings.nu215.mounting": None,
        }
        return " ".join(
            result_of(GEARBOX, "matching", changes | {"studies.matching.clearances_mm": {varied: [0.05]}}).warnings
        )

    assert 'Bearing "nu215": The dynamic rating entered' in warnings("nu215")
    assert "No clearance is given" not in warnings("nu215")
    assert 'Bearing "nu215": No clearance is given' in warnings("qj215")
