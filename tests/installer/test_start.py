import os
import shutil
import subprocess
import sys
import threading
import tomllib
from pathlib import Path, PureWindowsPath

import pytest

from installer import start


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """A checkout in a path with spaces, where commands are noted and not run."""

    class Machine:
        def __init__(self):
            self.commands, self.environments_made, self.pip = [], 0, lambda: True

        def succeeds(self, *command, quiet=False):
            self.commands.append([str(word) for word in command])
            return self.pip() if "--editable" in command else not quiet or Path(command[0]).exists()

        def create(self, folder, **options):
            self.environments_made += 1
            self.packages.mkdir(parents=True)
            start.python_in(folder).parent.mkdir()
            start.python_in(folder).touch()

        @property
        def packages(self):
            return start.ENVIRONMENT / "lib" / "python3" / "site-packages"

        @property
        def installs(self):
            return [command[-1] for command in self.commands if "--editable" in command]

    root, found = tmp_path / "my work" / "load zone", Machine()
    root.mkdir(parents=True)
    (root / "pyproject.toml").write_text("one")
    monkeypatch.setattr(start, "ROOT", root)
    monkeypatch.setattr(start, "ENVIRONMENT", root / ".venv")
    monkeypatch.setattr(start, "succeeds", found.succeeds)
    monkeypatch.setattr(start.venv, "create", found.create)
    return found


def interrupt(*arguments, **options):
    raise KeyboardInterrupt


def test_it_installs_once_and_again_when_more_is_needed(machine):
    for extra in ("", "", "test", "", "bundle", "test", "bundle"):
        start.set_up(extra)
    assert machine.installs == [".", ".[test]", ".[bundle]"]
    (start.ROOT / "pyproject.toml").write_text("two")
    start.set_up("")
    start.set_up("test")
    assert (machine.installs[3:], machine.environments_made) == ([".", ".[test]"], 1)


@pytest.mark.parametrize("ending", [interrupt, lambda: False], ids=["interrupted", "disk full"])
def test_half_an_install_starts_again_from_nothing(machine, ending):
    start.set_up("")
    machine.pip = lambda: (machine.packages / "half").touch() or ending()
    with pytest.raises((KeyboardInterrupt, SystemExit)):
        start.set_up("test")
    machine.pip = lambda: True
    start.set_up("")
    assert machine.environments_made == 2
    assert not (machine.packages / "half").exists()


def test_half_an_environment_is_made_again(machine, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(start.venv, "create", lambda folder, **options: machine.create(folder) or interrupt())
        start.set_up("")
    start.set_up("")
    assert machine.environments_made == 2


def test_a_failed_download_leaves_a_working_environment_alone(machine):
    start.set_up("")
    machine.pip = lambda: False
    with pytest.raises(SystemExit, match="did not finish"):
        start.set_up("test")
    start.set_up("")
    assert (machine.installs, machine.environments_made) == ([".", ".[test]"], 1)


def test_a_second_start_waits_for_the_first_ones_install(machine, monkeypatch):
    waiting, second = threading.Event(), threading.Thread(target=start.set_up, args=("",))
    monkeypatch.setattr(start, "say", lambda text: "Waiting" in text and waiting.set())
    machine.pip = lambda: second.start() or waiting.wait(30)
    start.set_up("")
    second.join()
    assert (machine.installs, machine.environments_made) == (["."], 1)


def test_a_place_that_cannot_hold_the_environment_is_named(machine):
    start.ENVIRONMENT.touch()
    with pytest.raises(SystemExit, match=r"load zone.*folder that you can write to"):
        start.set_up("")


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_is_left_to_the_program():
    asks_first = "import os, signal, time; os.kill(os.getppid(), signal.SIGINT); time.sleep(0.5); raise SystemExit(7)"
    script = f"import sys; from installer import start; sys.exit(start.hand_over(sys.executable, '-c', {asks_first!r}))"
    assert subprocess.run([sys.executable, "-c", script], cwd=start.ROOT).returncode == 7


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
    monkeypatch.setattr(start.subprocess, "call", lambda command, cwd: machine.commands.append(command) or 0)
    assert start.main([]) == 0
    assert "no display" in capsys.readouterr().err
    assert machine.commands[-1][2:4] == ("run", str(start.EXAMPLE))
    studies = tomllib.loads(start.EXAMPLE.read_text(encoding="utf-8"))["studies"]
    assert set(machine.commands[-1][5::2]) <= set(studies)
