import json
import math
import subprocess
import sys

import pytest

from engine import cli
from engine.results.formatting import format_quantity
from tests.conftest import ROOT

PROJECT = """format = 1
[loads.lost]
files = ["nowhere/*.outb"]
[bearings.main]
type = "spherical-roller"
bore_mm = 750
outer_diameter_mm = 1220
width_mm = 365
e = 0.28
dynamic_rating_kn = 13800
[studies.broken]
type = "fatigue"
loads = "lost"
[studies."[bold]rated"]
type = "bearing-load"
bearing = "main"
radial_kn = 1380
speed_rpm = 10
"""
RATED = "[bold]rated"


@pytest.fixture
def loadzone(tmp_path, capsys, monkeypatch):
    (tmp_path / "p.toml").write_text(PROJECT)
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: (cli.main(list(map(str, arguments))), *capsys.readouterr())


def test_a_failed_study_gives_status_1_and_the_others_still_run(loadzone):
    status, out, err = loadzone("run", "p.toml", "--json")
    studies = json.loads(out)["studies"]
    assert status == 1
    assert "nowhere/*.outb" in studies["broken"]["error"]
    assert "nowhere/*.outb" in err
    # ISO 281: (C / P)^(10/3) million revolutions.
    assert studies[RATED]["summary"]["l10_h"] == pytest.approx(10 ** (10 / 3) * 1e6 / 600)


def test_set_overrides_a_value_for_one_run_and_no_load_is_null(loadzone, tmp_path):
    status, out, _ = loadzone("run", "p.toml", "--study", RATED, "--json", "--set", f'studies."{RATED}".radial_kn=0')
    assert (status, json.loads(out)["studies"][RATED]["summary"]["l10_h"]) == (0, None)
    assert (tmp_path / "p.toml").read_text() == PROJECT


def test_tables_show_a_users_text_as_it_is(loadzone):
    status, out, _ = loadzone("run", "p.toml", "--study", RATED)
    assert status == 0
    assert RATED in out
    assert "3 600 000 h" in out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", "none.toml"], "none.toml cannot be opened"),
        (["run", "p.toml", "--study", "brokn"], 'Did you mean "broken"?'),
        (["run", "p.toml", "--set", "bearings.main.clearence_mm=1"], 'Did you mean "clearance_mm"?'),
        (["run", "p.toml", "--set", "bearings.mian.clearance_mm=1"], 'Did you mean "main"?'),
        (["run", "p.toml", "--set", "bearings.main.bore_mm=-1"], "above 0 mm"),
        (["run", "p.toml", "--set", "clearance"], "KEY=VALUE"),
        (["run", "p.toml", "--report", "report.docx"], ".pdf"),
        (["inspect", "none.outb"], "none.outb"),
        (["inspect", "p.toml"], "p.toml"),
    ],
)
def test_bad_arguments_give_status_2_and_a_remedy(loadzone, arguments, words):
    status, out, err = loadzone(*arguments)
    assert (status, out) == (2, "")
    assert words in err


def test_examples_are_copied_without_overwriting_and_can_be_inspected(loadzone, tmp_path):
    assert loadzone("examples", "my examples")[0] == 0
    project = tmp_path / "my examples" / "nrel-5mw" / "nrel-5mw.toml"
    project.write_text("edited")
    assert str(project.relative_to(tmp_path)) in loadzone("examples", "my examples")[1]
    assert project.read_text() == "edited"

    loads = json.loads(loadzone("inspect", project.parent / "dlc12" / "dlc12_12ms.outb", "--json")[1])
    assert loads["step_s"] == pytest.approx(0.05)
    assert "RotSpeed" in loadzone("inspect", project.parent / "dlc12" / "dlc12_12ms.outb")[1]
    mast = json.loads(loadzone("inspect", project.parent / "mast" / "simulated_mast.csv.gz", "--json")[1])
    assert mast["step_s"] == 600


def test_run_never_imports_qt(tmp_path):
    (tmp_path / "p.toml").write_text(PROJECT)
    code = (
        "import sys, main; main.main(); assert not [name for name in sys.modules if 'PySide' in name or name == 'gui']"
    )
    command = [sys.executable, "-c", code, "run", tmp_path / "p.toml", "--study", RATED]
    assert subprocess.run(command, cwd=ROOT, capture_output=True).returncode == 0


@pytest.mark.parametrize(
    ("value", "unit", "digits", "text"),
    [
        (52.281, "years", 2, "52 years"),
        (173_170.0, "h", 2, "170\u202f000 h"),
        (9.96, "", 2, "10"),
        (7.65e7, "h", 2, "7.6e7 h"),
        (0.92437, "%", 4, "92.4 %"),
        (math.inf, "years", 2, "unlimited"),
        (None, "kN", 4, "–"),
    ],
)
def test_numbers_are_shown_to_their_figures(value, unit, digits, text):
    assert format_quantity(value, unit, digits) == text
