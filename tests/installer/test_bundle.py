"""The parts of the bundle's build that need no PyInstaller. The build itself ends with a trial of the program."""

import re
import sys
from pathlib import Path

import font_source_sans_pro
import PySide6
import pytest
from PIL import Image

from engine.common.folders import RESOURCES
from engine.project.catalogue import TYPES
from installer import bundle, contents, notices, trial


def test_every_type_that_is_imported_by_name_is_in():
    named = {f"engine.{kind.location.partition(':')[0]}" for kind in TYPES}
    assert named | {"engine.studies.views.bearings", "gui.start"} <= set(contents.own_modules())


def test_only_our_dependencies_and_theirs_are_in():
    unwanted = set(contents.unwanted_modules())
    assert {"pytest", "hypothesis", "openpyxl", "distributed", "tkinter"} <= unwanted
    assert unwanted.isdisjoint({"engine", "gui", "numba", "llvmlite", "shiboken6", "fontTools", "dateutil", "PIL"})


def test_notices_are_those_of_the_files_in_the_bundle():
    text = notices.gather([Path(PySide6.__file__), Path(font_source_sans_pro.__file__), Path(__file__)], [])
    titles = re.findall(r"^={100}\n(\S+) .*\n={100}$", text, re.MULTILINE)
    assert [title.lower().replace("_", "-") for title in titles] == [
        "python",
        "font-source-sans-pro",
        "pyside6-essentials",
    ]
    for licence in ("GNU LESSER GENERAL PUBLIC LICENSE", "GNU GENERAL PUBLIC LICENSE", "SIL OPEN FONT LICENSE"):
        assert licence in text


def test_a_library_of_unknown_origin_is_pointed_out(tmp_path, capsys):
    assert "libstray.so" in notices.gather([], [tmp_path / "libstray.so"])
    assert "No licence was found for libstray.so" in capsys.readouterr().out


def test_the_icons_show_the_same_picture_as_the_window(qapp, tmp_path):
    bundle.make_icons(tmp_path)
    ours, *made = (
        Image.open(path).convert("RGBA").resize((8, 8)).tobytes()
        for path in (RESOURCES / "icon.png", tmp_path / "loadzone.ico", tmp_path / "loadzone.icns")
    )
    for icon in made:
        assert list(icon) == pytest.approx(list(ours), abs=8)  # of 255: each is smoothed at another size


@pytest.mark.parametrize("log", ["", "[cache] data loaded from 'a'\n[cache] data saved to 'b'"])
def test_the_trial_fails_if_a_second_run_compiles(log):
    with pytest.raises(SystemExit, match="second run"):
        trial.require_cached(log)


@pytest.mark.skipif(sys.platform != "linux", reason="about Linux's menu")
def test_the_menu_entry_is_added_and_removed(tmp_path):
    program = tmp_path / "100% $ure" / "loadzone"
    program.parent.mkdir()
    program.touch(0o755)
    script, data = bundle.INSTALLER / "linux" / "add-to-menu.sh", {"XDG_DATA_HOME": str(tmp_path / "my data")}

    trial.run("sh", script, program, folder=tmp_path, environment=data)
    entry, icon = sorted((tmp_path / "my data").rglob("loadzone.*"))
    commands = [line for line in entry.read_text().splitlines() if line.startswith("Exec=")]
    assert commands == [rf'Exec="{tmp_path}/100%% \\$ure/loadzone" %f']  # the Desktop Entry Specification's escapes
    assert icon.read_bytes() == (RESOURCES / "icon.svg").read_bytes()

    trial.run("sh", script, "--remove", folder=tmp_path, environment=data)
    with pytest.raises(SystemExit, match="not the full path of a program"):
        trial.run("sh", script, "loadzone", folder=tmp_path, environment=data)
    assert not list((tmp_path / "my data").rglob("loadzone.*"))
