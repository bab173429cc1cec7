"""The ledger. The expected damage is always that of the same files counted afresh, without one."""

import json
import shutil

import pytest

from engine.common.cache import STAGES
from tests.engine.drivetrain.helpers import PROJECT, TWO, changed, run, two_mass_columns, write_table

SETTINGS = {"studies.twin.stress": "von-mises", "studies.twin.draws": 20}


@pytest.fixture
def log(tmp_path):
    def write(name, seed, chain=TWO, rows=slice(None)):
        path = tmp_path / "logs" / f"{name}.csv"
        write_table(path, {key: values[rows] for key, values in two_mass_columns(run(chain, 30, 20, seed)).items()})
        return path

    return write


@pytest.fixture
def follow(result_of):
    def restarted(changes=None, follow=True):
        STAGES.clear()
        return result_of(PROJECT, "twin", SETTINGS | {"studies.twin.follow": follow} | (changes or {}))

    return restarted


def damage(result):
    return pytest.approx(result.value("damage"), rel=1e-6, abs=0)


def test_files_count_once_through_restarts_copies_and_deletions(log, follow):
    first = log("2024-01-01", 1)
    one = follow()
    assert (one.value("new_files"), follow().value("new_files")) == (1, 0)
    second = log("2024-01-02", 2, changed(TWO, 2, 0.8))
    expected = follow(follow=False)
    shutil.copy(first, first.with_name("copy.csv"))
    second.with_name("resaved.csv").write_bytes(second.read_bytes().replace(b"\n", b"\r\n"))
    both = follow()
    assert (both.value("files"), both.value("faults"), both.value("damage")) == (2, 1, damage(expected))
    assert any("copy.csv repeats 2024-01-01.csv" in text for text in both.warnings)
    shutil.rmtree(first.parent)
    later = follow()
    assert later.value("damage") == damage(expected)
    assert later.table("parameters").rows() == expected.table("parameters").rows()


def test_a_file_that_grows_and_is_renamed_replaces_itself(log, follow):
    short = log("current", 1, rows=slice(300))
    follow()
    short.unlink()
    log("archived", 1)
    grown = follow()
    assert (grown.value("files"), grown.value("damage")) == (1, damage(follow(follow=False)))


def test_a_bad_file_waits_and_the_others_count(log, follow):
    log("a", 1)
    log("b", 2, rows=slice(50))
    result = follow()
    assert result.value("files") == 1
    assert any("b.csv is not counted yet" in text for text in result.warnings)
    log("b", 2)
    assert follow().value("files") == 2


def test_new_settings_count_the_files_at_hand_again(log, follow):
    path, notch = log("a", 1), {"drivetrains.train.links.0.notch_factor": 2.0}
    plain = follow().value("damage")
    assert follow(notch).value("damage") == pytest.approx(2**8 * plain, rel=1e-5, abs=0)
    path.unlink()
    stronger = follow(notch | {"shafts.main.material.sn_coefficient_mpa": 2000})
    assert stronger.value("damage") == pytest.approx(plain, rel=1e-5, abs=0)
    assert any("earlier settings" in text for text in stronger.warnings)


@pytest.mark.parametrize("following", [True, False])
def test_a_dated_repair_resets_damage_and_fault(log, follow, following):
    log("20240101_0000", 1)
    log("20240201_0000", 2, changed(TWO, 2, 0.8))
    repair = {
        "studies.twin.repairs": [{"link": "main_shaft", "date": "2024-03-01"}],
        "drivetrains.train.links.0.damage_before": 0.5,
    }
    repaired = follow(repair, following)
    assert (repaired.value("damage"), repaired.value("faults")) == (0, 0)
    log("20240401_0000", 3)
    alone = follow({"loads.logs.files": ["logs/202404*"]}, follow=False)
    assert follow(repair, following).value("damage") == damage(alone)


@pytest.mark.parametrize(
    ("text", "words"), [('{"version": 2}', "newer"), ('{"version": 1, "fil', "damaged"), ("[]", "damaged")]
)
def test_a_ledger_that_is_not_understood_is_left_alone(tmp_path, log, outcome_of, text, words):
    log("a", 1)
    (tmp_path / "test.twin.ledger.json").write_text(text)
    assert words in outcome_of(PROJECT, "twin", {"studies.twin.follow": True}).error
    assert (tmp_path / "test.twin.ledger.json").read_text() == text


def test_a_failed_write_keeps_the_old_ledger(tmp_path, log, follow, outcome_of, monkeypatch):
    log("a", 1)
    follow()
    before = (tmp_path / "test.twin.ledger.json").read_bytes()
    log("b", 2)

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full)
    assert "no space" in outcome_of(PROJECT, "twin", SETTINGS | {"studies.twin.follow": True}).error
    assert (tmp_path / "test.twin.ledger.json").read_bytes() == before
    assert json.loads(before)["version"] == 1


def test_a_renamed_file_is_known_by_its_new_name(log, follow):
    first = log("2024-01-01", 1)
    before = follow()
    first.rename(first.with_name("archived 2024-01-01.csv"))
    after = follow()
    assert (after.value("files"), after.value("new_files"), after.value("damage")) == (1, 0, damage(before))
    assert after.table("periods").rows()[0]["file"] == "archived 2024-01-01.csv"
    assert after.choosers
    assert not any("repeats" in text for text in after.warnings)


def test_a_file_whose_torque_is_mended_replaces_itself(log, follow):
    path, columns = log("2024-01-01", 1), two_mass_columns(run(TWO, 30, 20, 1))
    expected = follow(follow=False)
    write_table(path, columns | {"generator torque [Nm]": columns["generator torque [Nm]"] / 2})
    assert follow().value("damage") != damage(expected)
    write_table(path, columns)
    mended = follow()
    assert (mended.value("files"), mended.value("damage")) == (1, damage(expected))
