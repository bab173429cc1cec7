"""These tests guard against change: the frozen numbers are our own output, and prove nothing about the physics.

A released folder is never edited, but for a result that was wrong and has been corrected.
"""

import json
import shutil
from pathlib import Path

import pytest

from engine.project.catalogue import TYPES
from engine.project.file import project_text, read_project
from engine.project.presets import user_presets
from engine.project.project import FORMAT
from tests.formats import promises

RELEASED = sorted(Path(__file__).parent.glob("format_*"))
# Impacts in the pockets are chaotic, so another processor's rounding moves a simulation's peaks.
_STEADY_IN_TIME = ("cage_speed_rpm", "friction_power_w")
each_format = pytest.mark.parametrize("frozen", RELEASED, ids=lambda folder: folder.name)


def test_the_present_format_is_frozen_with_every_type():
    project = read_project(Path(__file__).with_name(f"format_{FORMAT}") / "project.toml")
    assert {project.type_of(key) for key in project.item_keys()} == set(TYPES[1:])
    assert project_text(project) == project.text


@each_format
def test_every_key_flag_and_name_is_still_offered(frozen, tmp_path):
    now = set(promises.offered(promises.lay_out(frozen, tmp_path).parent))
    assert [line for line in (frozen / "offered.txt").read_text(encoding="utf-8").splitlines() if line not in now] == []


@each_format
def test_the_project_gives_the_same_keys_and_results(frozen, tmp_path):
    now = promises.results(promises.lay_out(frozen, tmp_path))
    for name, then in json.loads((frozen / "results.json").read_text()).items():
        assert now[name]["type"] == then["type"]
        assert then["summary"].keys() <= now[name]["summary"].keys(), name
        for table, columns in then["columns"].items():
            assert set(columns.split()) <= set(now[name]["columns"][table].split()), (name, table)
        for key, value in then["summary"].items():
            if "dynamics" not in then["type"] or key in _STEADY_IN_TIME:
                expected = pytest.approx(value, rel=0.03, abs=1e-6) if isinstance(value, float) else value
                assert now[name]["summary"][key] == expected, (name, key)


@each_format
def test_a_stored_ledger_counts_without_its_files(frozen, tmp_path, result_of):
    project = promises.lay_out(frozen, tmp_path)
    shutil.copy(frozen / "stored_ledger.json", tmp_path / "twin.ledger.json")
    (tmp_path / "data" / "1_healthy.outb").unlink()
    shutil.copy(promises.ROOT / "projects" / "nrel-5mw" / "drivetrain" / "2_soft_shaft.outb", tmp_path / "data")
    result = result_of(project.read_text(encoding="utf-8"), "twin", {"loads.log.files": ["data/2_*.outb"]})
    once = json.loads((frozen / "results.json").read_text())["twin"]["summary"]["recorded_h"]
    assert result.value("recorded_h") == pytest.approx(2 * once)  # the two logs are equally long


@each_format
def test_stored_presets_are_read(frozen, monkeypatch):
    monkeypatch.setenv("LOADZONE_HOME", str(frozen))
    assert user_presets()["mine"]["rollers_per_row"] == 18
