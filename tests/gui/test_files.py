import errno
import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from engine.project.keys import ItemKey
from gui import settings
from tests.conftest import ROOT
from tests.gui.driver import CTRL

CLEARANCE = "bearings.main.clearance_mm"


def test_save_changes_one_line_and_the_project_reopens_with_the_same_result(designer, new_window, small_project):
    before = small_project.read_text()
    line = designer.field(CLEARANCE).editor.line
    line.setFocus()
    line.selectAll()
    QTest.keyClicks(line, "0.6")  # typed, and not yet entered
    designer.press(Qt.Key.Key_S, CTRL)
    designer.settle()
    assert small_project.read_text() == before.replace("0.4  # measured", "0.6  # measured")
    assert designer.window.close()

    again = new_window()
    again.window.projects.open_at_start(None)
    again.settle()
    assert settings.recent_projects() == [small_project]
    assert again.headline() == designer.headline()


def test_save_as_in_another_folder_still_finds_the_loads_even_after_undo(designer, file_dialog, tmp_path):
    before = designer.headline()
    designer.type(CLEARANCE, "0.6")
    file_dialog(tmp_path / "copy")
    designer.menu("File", "Save as")
    designer.menu("Edit", "Undo")
    assert tomllib.loads((tmp_path / "copy.toml").read_text())["loads"]["runs"]["files"] == ["turbine/runs/*.outb"]
    assert designer.result.value("l10r_years") == before["l10r_years"]


def test_closing_asks_about_unsaved_work(designer, small_project):
    designer.type(CLEARANCE, "0.6")
    designer.answer_next("Cancel")
    assert not designer.window.close()
    designer.answer_next("Save")
    assert designer.window.close()
    assert "clearance_mm = 0.6" in small_project.read_text()


def test_a_full_disk_loses_neither_the_file_nor_the_edits(designer, small_project, monkeypatch):
    def no_space(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    before = small_project.read_text()
    designer.type(CLEARANCE, "0.6")
    monkeypatch.setattr(os, "fsync", no_space)
    designer.menu("File", "Save")
    assert "no space left" in designer.message()
    assert small_project.read_text() == before
    assert sorted(path.name for path in small_project.parent.iterdir()) == ["runs", "turbine.toml"]
    assert designer.window.document.modified


def test_saving_over_a_change_from_outside_asks_first(designer, small_project):
    designer.type(CLEARANCE, "0.6")
    small_project.write_text(small_project.read_text() + "# a colleague's note\n")
    designer.answer_next("Cancel")
    designer.menu("File", "Save")
    assert "colleague" in small_project.read_text()


_EDIT_AND_DIE = """
import os, sys
from pathlib import Path
from PySide6.QtCore import QTimer
from engine.project.file import read_project
from gui.start import open_window
app, window = open_window()
window.document.open(read_project(Path(sys.argv[1])))
window.document.edit("Change", {("bearings", "main", "clearance_mm"): 0.77})
timer = QTimer(interval=20)
timer.timeout.connect(lambda: window.projects.recovery.copy.exists() and os._exit(9))
timer.start()
app.exec()
"""


def test_edits_come_back_after_the_program_is_killed(new_window, small_project):
    before = small_project.read_text()
    assert subprocess.run([sys.executable, "-c", _EDIT_AND_DIE, small_project], cwd=ROOT, timeout=120).returncode == 9

    designer = new_window()
    designer.answer_next("Restore")
    designer.window.projects.open_at_start(None)
    designer.settle()
    assert designer.project.data["bearings"]["main"]["clearance_mm"] == 0.77
    assert designer.window.isWindowModified()
    assert small_project.read_text() == before

    designer.menu("File", "Save")
    assert "clearance_mm = 0.77  # measured" in small_project.read_text()
    assert not list(Path(os.environ["LOADZONE_HOME"]).glob("recovery/*.json"))


def test_the_copy_of_a_window_that_is_still_open_is_left_alone(designer, new_window):
    designer.type(CLEARANCE, "0.6")
    designer.wait_until(designer.window.projects.recovery.copy.exists)
    second = new_window()
    second.window.projects.open_at_start(None)
    second.settle()
    assert second.project.data["bearings"]["main"]["clearance_mm"] == 0.4


def test_moved_load_files_are_relinked(new_window, small_project, file_dialog, tmp_path):
    shutil.move(small_project.parent / "runs", tmp_path / "elsewhere")
    designer = new_window()
    designer.open(small_project)
    assert "runs/*.outb" in designer.window.results.trouble.label.text()
    file_dialog(tmp_path / "elsewhere")
    designer.click("Relink")
    assert designer.project.data["loads"]["runs"]["files"] == ["../elsewhere/*.outb"]
    assert len(designer.result.table("cases")) == 2


def test_a_file_that_changes_on_disk_is_noticed_and_a_bad_one_is_left_out_in_one_click(designer, small_project):
    designer.wait_until(lambda: "watch" not in designer.window.tasks.running)
    cut = small_project.parent / "runs" / "dlc12_12ms.outb"
    cut.write_bytes(cut.read_bytes()[:100_000])
    trouble = designer.window.results.trouble
    designer.wait_until(trouble.isVisible)
    assert "dlc12_12ms.outb" in trouble.label.text()
    designer.click("Leave", trouble)
    assert [row["file"] for row in designer.result.table("cases").rows()] == ["dlc12_10ms.outb"]


def test_dropped_load_files_get_the_same_study(designer, example_folder):
    designer.drop([example_folder / "dlc12" / f"dlc12_{speed}ms.outb" for speed in (18, 20)])
    assert designer.window.selected == ItemKey("studies", "life_dlc12")
    assert [row["file"] for row in designer.result.table("cases").rows()] == ["dlc12_18ms.outb", "dlc12_20ms.outb"]


def test_a_dropped_file_that_is_no_data_is_named(designer, tmp_path):
    (tmp_path / "notes.txt").write_text("Call the supplier.")
    designer.drop([tmp_path / "notes.txt"])
    assert "notes.txt" in designer.message()
    assert not designer.window.document.modified


def test_a_newer_format_is_refused_and_the_open_project_stays(designer, tmp_path):
    (tmp_path / "next.toml").write_text("format = 2\n")
    designer.open(tmp_path / "next.toml")
    assert "newer" in designer.message()
    assert designer.project.title == "turbine"


def test_a_misspelt_key_is_shown_and_can_be_removed(new_window, small_project):
    small_project.write_text(small_project.read_text().replace("self_weight", "selfweight"))
    designer = new_window()
    designer.open(small_project)
    assert 'Did you mean "self_weight"' in designer.window.results.trouble.label.text()
    designer.click("Remove the unknown keys")
    assert designer.result.value("l10r_years") > 0
