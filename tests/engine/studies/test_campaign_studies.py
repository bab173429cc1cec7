"""What all studies of a campaign at a site have in common."""

import shutil

import pytest

from engine.project.file import parse_project
from engine.project.keys import ItemKey
from engine.studies.context import Context
from engine.studies.runner import run
from tests.bearing_items import PITCH_BEARING
from tests.engine.studies.main_bearing_projects import SHAFT
from tests.engine.wind.helpers import breeze, mast_text

PROJECT = f"""
format = 1
{SHAFT.replace("run*.out", "*.outb")}
[bearings.pitch]
{PITCH_BEARING}
[sites.mast]
type = "measured"
files = ["mast.csv"]
hub_height_m = 80
"""
AT_SITE = {"loads": "cases", "site": "mast"}
STUDIES = {
    "fatigue": AT_SITE,
    "load-loops": AT_SITE | {"shaft": "main"},
    "main-bearing": AT_SITE | {"shaft": "main"},
    "shaft-life": AT_SITE | {"shaft": "main"},
    "pitch-bearing": AT_SITE | {"bearing": "pitch"},
    "lifetime": {"studies": ["life"], "sites": ["mast"]},
}


def outcome(folder, kind, summary_only=False, **values):
    project = parse_project(PROJECT, folder / "test.toml")
    project = project.edited({("studies", "tried"): {"type": kind} | STUDIES[kind] | values})
    return run(Context(project, ItemKey("studies", "tried"), summary_only=summary_only))


@pytest.mark.parametrize("summary_only", [False, True], ids=["whole", "in a sweep"])
@pytest.mark.parametrize("kind", STUDIES)
def test_the_report_is_given_the_load_files_and_the_wind_record(tmp_path, example_folder, kind, summary_only):
    shutil.copy(min((example_folder / "dlc12").glob("*.outb")), tmp_path / "run.outb")
    (tmp_path / "mast.csv").write_text(mast_text({"Speed 80 m (m/s)": breeze(2000)}))
    found = outcome(tmp_path, kind, summary_only)

    assert found.result, found.error
    assert {path.name for path in found.result.files} == {"run.outb", "mast.csv"}


@pytest.mark.parametrize("kind", ["main-bearing", "shaft-life", "pitch-bearing", "lifetime"])
def test_a_design_life_in_hours_is_refused(tmp_path, kind):
    assert "200" in outcome(tmp_path, kind, design_life_years=175_000).error
