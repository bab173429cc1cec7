import os
import shutil
import sys
from pathlib import Path, PureWindowsPath

import pytest

from installer import start


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """A checkout in a path with spaces, where commands are noted and not run."""

    class Machine:
        def __init__(self):
            self.commands, self.environments_made, self.pip_works = [], 0, True

        def succeeds(self, *command, quiet=False):
            self.commands.append([str(word) for word in command])
            return self.pip_works if "--editable" in command else not quiet or Path(command[0]).exists()

        def make_environment(self):
            self.environments_made += 1
            shutil.rmtree(start.ENVIRONMENT, ignore_errors=True)
            start.python_in(start.ENVIRONMENT).parent.mkdir(parents=True)
            start.python_in(start.ENVIRONMENT).touch()

        @property
        def installs(self):
            return [command[-1] for command in self.commands if "--editable" in command]

    root, found = tmp_path / "my work" / "load zone", Machine()
    root.mkdir(parents=True)
    (root / "pyproject.toml").write_text("one")
    monkeypatch.setattr(start, "ROOT", root)
    monkeypatch.setattr(start, "ENVIRONMENT", root / ".venv")
    monkeypatch.setattr(start, "succeeds", found.succeeds)
    monkeypatch.setattr(start, "make_environment", found.make_environment)
    return found


def test_it_installs_once_and_again_when_more_is_needed(machine):
    for extra in ("", "", "test", "", "test"):
        start.set_up(extra)
    assert machine.installs == [str(start.ROOT), f"{start.ROOT}[test]"]
    (start.ROOT / "pyproject.toml").write_text("two")
    start.set_up("")
    assert (len(machine.installs), machine.environments_made) == (3, 1)


def test_an_interrupted_install_starts_again_from_nothing(machine):
    machine.pip_works = False
    with pytest.raises(SystemExit, match="did not finish"):
        start.set_up("")
    machine.pip_works = True
    start.set_up("")
    assert (len(machine.installs), machine.environments_made) == (2, 2)


def test_the_environments_python_on_each_system():
    assert str(start.python_in(PureWindowsPath("C:/My Work/.venv"), "win32")) == r"C:\My Work\.venv\Scripts\python.exe"
    assert start.python_in(Path("/Users/a b/.venv"), "darwin").as_posix() == "/Users/a b/.venv/bin/python"


@pytest.mark.skipif(sys.platform != "linux", reason="about Linux's libraries")
def test_missing_libraries_are_installed_by_root_and_named_to_others(machine, monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda name: name == "apt-get")
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    with pytest.raises(SystemExit, match="sudo apt-get update && sudo apt-get install -y libegl1 libxcb-cursor0"):
        start.provide_libraries(["libxcb-cursor.so.0", "libEGL.so.1"])
    assert machine.commands == []

    monkeypatch.setattr(os, "geteuid", lambda: 0)
    start.provide_libraries(["libEGL.so.1"])
    assert machine.commands == [["apt-get", "update"], ["apt-get", "install", "-y", "libegl1"]]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can be without a display")
def test_with_no_display_it_says_so_and_runs_the_example(machine, monkeypatch, capsys):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(start.subprocess, "call", lambda command: machine.commands.append(command) or 0)
    assert start.main([]) == 0
    assert "no display" in capsys.readouterr().err
    assert machine.commands[-1][2:4] == ["run", str(start.EXAMPLE)]
