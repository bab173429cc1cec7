import atexit
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from engine.jobs import keep_blas_serial

keep_blas_serial()
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ["LOADZONE_HOME"] = tempfile.mkdtemp(prefix="loadzone-test-")  # never the user's own settings
atexit.register(shutil.rmtree, os.environ["LOADZONE_HOME"], ignore_errors=True)

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session")
def shared():
    """The folder of other people's data, which lies beside the repository."""
    folder = ROOT.parent / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("needs other people's data files, in ../shared")
    return folder


@pytest.fixture(scope="session")
def example_folder():
    return ROOT / "projects" / "nrel-5mw"


@pytest.fixture
def acceptance(shared):
    """acceptance("fatigue.toml") asserts that the project's results meet those of the independent solvers."""

    def check(name):
        command = [sys.executable, shared / "acceptance" / "check", shared / "acceptance" / name]
        run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
        assert run.returncode == 0, run.stdout + run.stderr

    return check


@pytest.fixture
def outcome_of(tmp_path):
    """outcome_of(toml, "life") runs a study, or with section="bearings" makes a view. Paths start at tmp_path."""
    from engine.jobs import Job, thread_pool
    from engine.project.file import parse_project
    from engine.project.keys import ItemKey, split_key
    from engine.studies.context import Context
    from engine.studies.runner import run

    def outcome(text, name, changes=None, section="studies", folder=tmp_path):
        project = parse_project(text if "format = " in text else f"format = 1\n{text}", folder / "test.toml")
        project = project.edited({split_key(key): value for key, value in (changes or {}).items()})
        found = run(Context(project, ItemKey(section, name), Job(thread_pool("long"))))
        assert not found.details, found.details
        json.dumps(found.as_json(), allow_nan=False)
        return found

    return outcome


@pytest.fixture
def result_of(outcome_of):
    """As outcome_of, for a run that must succeed."""

    def result(*arguments, **options):
        found = outcome_of(*arguments, **options)
        assert found.result, found.error
        return found.result

    return result
