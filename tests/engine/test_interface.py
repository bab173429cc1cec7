import re
import shutil
import subprocess
import sys

import pytest

import engine
from engine.common.folders import DOCS, ROOT
from tests.engine.studies.lifetime_cases import BEARING


@pytest.fixture
def project(tmp_path):
    (tmp_path / "one.toml").write_text(f"format = 1\n{BEARING}")
    return engine.open_project(tmp_path / "one.toml")


def test_importing_the_package_loads_nothing_else():
    code = "import sys, engine; print([name for name in sys.modules if name.startswith(('engine.', 'numpy'))])"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == "[]"


def test_the_example_in_the_manual(tmp_path, example_folder, monkeypatch):
    (code,) = re.findall(r"```python\n(.*?)```", (DOCS / "python.md").read_text(encoding="utf-8"), re.DOTALL)
    shutil.copytree(example_folder, tmp_path / "nrel-5mw")
    monkeypatch.chdir(tmp_path)
    exec(code, names := {})

    assert names["life"].summary["l10r_years"] == pytest.approx(52.281, rel=0.05)  # an independent solver's
    assert len(names["life"].tables["cases"]) == 11
    assert names["gain"] > 1
    assert (tmp_path / "tighter.xlsx").is_file()
    assert engine.open_project("tighter.toml").run("life").summary == names["tighter"].run("life").summary


def test_a_change_gives_a_new_project(project):
    heavier = project.with_values({"studies.rated.radial_kn": 3000})

    assert (project.value("studies.rated.radial_kn"), heavier.value("studies.rated.radial_kn")) == (1500, 3000)
    assert project.run("rated").summary["l10_h"] / heavier.run("rated").summary["l10_h"] == pytest.approx(2 ** (10 / 3))


def test_mistakes_are_explained(project, tmp_path):
    with pytest.raises(engine.InputError, match='Did you mean "clearance_mm"'):
        project.with_values({"bearings.main.clearence_mm": 0.2})
    with pytest.raises(engine.InputError, match="do not fit"):
        project.with_values({"bearings.main.rollers_per_row": 40})
    with pytest.raises(engine.InputError, match='Did you mean "rated"'):
        project.run("rate")
    with pytest.raises(engine.InputError, match="the ending chooses"):
        project.report(tmp_path / "a.docx")
    with pytest.raises(engine.InputError, match="there is no folder"):
        project.report(tmp_path / "none" / "a.pdf")
