import numpy as np
import pytest

from engine.wind.cleaning import clean_record, flat_lines
from engine.wind.periods import Period
from tests.engine.wind.helpers import breeze, mast_text, record_of, seconds


@pytest.mark.parametrize(
    ("level", "records", "other", "celsius", "removed"),
    [
        (0.35, 18, None, None, False),  # three calm hours
        (0.35, 18, 0.6, 12.0, False),  # which another cup confirms
        (0.35, 18, 7.0, 12.0, True),  # while another cup turns
        (0.35, 18, 0.35, -5.0, True),  # both stand still, in frost
        (0.35, 6, 0.35, -5.0, False),  # but only for an hour
        (0.35, 90, 0.6, 12.0, False),  # a long, confirmed calm
        (0.35, 90, None, None, True),  # as long, with nothing to confirm it
        (0.0, 200, 0.0, 12.0, True),  # no calm lasts so long
        (8.2, 4, None, None, True),  # wind without any turbulence
    ],
)
def test_flat_lines_are_told_from_calms(level, records, other, celsius, removed):
    speeds, deviations = breeze(500), np.ones(500)
    inside = (np.arange(500) >= 100) & (np.arange(500) < 100 + records)
    others = [] if other is None else [np.where(inside, other, speeds)]
    speeds[inside], deviations[inside] = level, 0
    flat = flat_lines(speeds, deviations, others, None if celsius is None else np.full(500, celsius), 600)
    assert flat.tolist() == (inside & removed).tolist()


def test_coarse_readings_may_repeat():
    speeds = np.round(breeze(500))
    speeds[100:110] = 6
    assert not flat_lines(speeds, np.full(500, np.nan), [], None, 3600).any()


def test_each_step_reports_its_records_and_its_mean(tmp_path):
    text = mast_text({"Speed": [4, 5, 90, 6, 7, -999]}) + "2016-11-01T00:10,11\n2016-11-01T00:50,8\n"
    record = record_of(tmp_path, text)
    first_record = Period(seconds("2016-11-01 00:00"), seconds("2016-11-01 00:10"), "spe")
    (one,) = clean_record(record, [first_record], True).anemometers
    assert [(step.records, step.mean_after_m_s) for step in one.removals] == [
        (1, 127 / 6),
        (1, 23.2),
        (1, 6.5),
        (0, 6.5),
    ]
    (kept,) = clean_record(record, [first_record], False).anemometers
    assert (kept.valid, kept.suspects_kept) == (6, 2)


def test_a_period_for_one_column_spares_those_whose_names_begin_alike():
    names = ["WS1", "WS10"]
    assert [Period(0, 1, "ws1").applies_to(name, names) for name in names] == [True, False]
    assert all(Period(0, 1, "WS").applies_to(name, names) for name in names)
