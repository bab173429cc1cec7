"""The window under ill treatment. No old or unfinished number may pass for a current one."""

import os
import random
import shutil
import signal

import pytest
from PySide6.QtCore import QLocale, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QDialog, QFileDialog, QLineEdit, QMenu, QTableWidget
from python_calamine import CalamineWorkbook

from engine.jobs import Job, thread_pool
from engine.project.catalogue import SECTIONS
from engine.project.file import parse_project, project_text
from engine.project.keys import ABOUT, ItemKey, plain
from engine.project.starters import starters
from engine.studies.context import Context
from engine.studies.runner import run
from gui import item_commands, project_commands
from gui.report_dialog import ReportDialog
from gui.widgets import Combo
from tests.gui.driver import CTRL, LEFT

CLEARANCE = "bearings.main.clearance_mm"
LIFE = ItemKey("studies", "life")


def fresh_outcome(project, key):
    return run(Context(project, key, Job(thread_pool("long"))))


def swap_a_file(small_project, example_folder):
    shutil.copy(example_folder / "dlc12" / "dlc12_14ms.outb", small_project.parent / "runs" / "dlc12_12ms.outb")


def test_a_file_changed_before_the_first_poll_is_noticed(new_window, small_project, example_folder):
    designer = new_window()
    designer.window.runs.watcher.stop()
    designer.drop([small_project.parent / "runs"])
    designer.click("Main-bearing life")
    before = designer.headline()
    swap_a_file(small_project, example_folder)
    designer.window.runs.watcher.look()
    designer.wait_until(lambda: "watch" not in designer.window.tasks.running)
    assert designer.result.value("l10r_years") != before["l10r_years"]


def test_a_report_looks_at_the_files_itself(designer, small_project, example_folder, file_dialog, tmp_path):
    designer.window.runs.watcher.stop()
    old = designer.headline()["l10r_years"]
    swap_a_file(small_project, example_folder)
    file_dialog(tmp_path / "report.xlsx")
    designer.menu("File", "Export")
    designer.click("Export", designer.window.findChild(ReportDialog))
    book = CalamineWorkbook.from_path(tmp_path / "report.xlsx")
    cells = [cell for name in book.sheet_names for row in book.get_sheet_by_name(name).to_python() for cell in row]
    assert pytest.approx(fresh_outcome(designer.project, LIFE).result.value("l10r_years")) in cells
    assert pytest.approx(old) not in cells


def test_a_long_job_whose_file_changes_is_never_up_to_date(designer, small_project, example_folder):
    window, key = designer.window, ItemKey("studies", "long")
    vary = {CLEARANCE: [place / 400 for place in range(250)]}
    window.document.edit("Add", {key.path: {"type": "sweep", "study": "life", "vary": vary}})
    designer.select("studies.long")
    window.runs.watcher.stop()
    designer.press(Qt.Key.Key_F5)
    designer.wait_until(lambda: window.runs.of(key).result)
    assert window.results.headline.stale  # the points so far
    swap_a_file(small_project, example_folder)
    designer.settle()
    assert window.runs.state(key) in ("stale", "failed")
    assert window.results.headline.stale


def test_a_report_survives_the_loss_of_its_studies_and_its_project(designer, file_dialog, tmp_path):
    window, life = designer.window, designer.headline()["l10r_years"]
    file_dialog(tmp_path / "report.xlsx")
    designer.menu("File", "Export")
    designer.click("Export", window.findChild(ReportDialog), wait=False)
    window.items.rename(ItemKey("bearings", "main"), "other")
    window.items.delete()
    designer.answer_next("Discard")
    window.projects.new()
    assert designer.message().startswith("Wrote")
    book = CalamineWorkbook.from_path(tmp_path / "report.xlsx")
    assert pytest.approx(life) in [
        cell for name in book.sheet_names for row in book.get_sheet_by_name(name).to_python() for cell in row
    ]
    assert not window.document.project.item_keys()


@pytest.mark.parametrize("name", ["turbine.toml", "report.pdf", "report.xlsx"])
def test_a_write_that_the_system_cuts_short_leaves_the_old_file(designer, small_project, file_dialog, name):
    resource = pytest.importorskip("resource")
    target = small_project.with_name(name)
    target.write_text(before := small_project.read_text())
    designer.type(CLEARANCE, "0.6")
    file_dialog(target)
    limits, handler = resource.getrlimit(resource.RLIMIT_FSIZE), signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (300, limits[1]))
    try:
        designer.menu("File", "Save" if target == small_project else "Export")
        if target != small_project:
            designer.click("Export", designer.window.findChild(ReportDialog))
        message = designer.message()
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)
    assert f"{name} cannot be written" in message
    assert target.read_text() == before
    assert {path.name for path in target.parent.iterdir()} == {"runs", "turbine.toml", name}
    assert designer.window.document.modified


def test_a_cell_that_is_still_being_typed_is_saved(designer, small_project):
    grid = designer.field("shafts.main.supports").editor.grid
    designer.press(Qt.Key.Key_Shift)
    grid.setFocus()
    grid.setCurrentCell(0, 1)
    for letter in "950":
        QTest.keyClicks(QApplication.focusWidget(), letter)
    designer.press(Qt.Key.Key_S, CTRL)
    assert "position_mm = 950" in small_project.read_text()


def test_a_number_that_is_still_being_typed_counts_when_an_item_is_added(designer):
    line = designer.field(CLEARANCE).editor.line
    designer.press(Qt.Key.Key_Shift)
    line.setFocus()
    line.selectAll()
    QTest.keyClicks(line, "0.7")
    designer.menu("Add", "Shaft", "Gearbox shaft")
    assert designer.project.data["bearings"]["main"]["clearance_mm"] == 0.7
    assert designer.result.summary


@pytest.mark.parametrize("text", ["912,5", "912.5"])
def test_pasted_decimals_under_a_german_locale(designer, text):
    QLocale.setDefault(QLocale("de_DE"))
    designer.paste_rows("shafts.main.sections", f"{text}\t800\n3000\t750\n")
    line = designer.field("bearings.main.pitch_diameter_mm").editor.line
    QApplication.clipboard().setText(f"1{text}")
    line.setFocus()
    line.selectAll()
    QTest.keyClick(line, Qt.Key.Key_V, CTRL)
    QTest.keyClick(line, Qt.Key.Key_Return)
    assert designer.project.data["shafts"]["main"]["sections"][0]["length_mm"] == 912.5
    assert designer.project.data["bearings"]["main"]["pitch_diameter_mm"] == 1912.5
    assert line.text() == "1912,5"


class Monkey:
    """Does at random what a hand could do, mostly without waiting for the answer."""

    TEXTS = ("0", "-1", "0.5", "3", "25", "900", "1e9", "1e-9", "1,5", "nan", "", "x", "1; 2", "<b>&", "main")
    SPARED = ("Add files", "Relink", "Load files", "A wind record", "Run", "Details")

    def __init__(self, designer, seed):
        self.designer, self.window, self.random = designer, designer.window, random.Random(seed)

    def one_of(self, kind, inside):
        found = [widget for widget in inside.findChildren(kind) if widget.isVisible() and widget.isEnabled()]
        return self.random.choice(found) if found else None

    def select(self):
        self.window.tree.setCurrentItem(self.random.choice(list(self.window.tree.lines.values())))

    def add(self):
        section = self.random.choice([*list(SECTIONS)[1:], "studies", "studies"])
        self.window.items.add(self.random.choice(starters(section)))

    def command(self):
        names = ("undo", "undo", "redo", "duplicate", "delete", "baseline", "no_baseline", "next", "next", "cancel")
        self.window.menus.actions[self.random.choice(names)].trigger()

    def rename(self):
        if self.window.selected != ABOUT:
            self.window.items.rename(self.window.selected, self.random.choice(("a.b", "main", "<i>ü", "x y", "0")))

    def type(self):
        if line := self.one_of(QLineEdit, self.window.forms):
            line.setFocus()
            line.selectAll()
            QTest.keyClick(line, Qt.Key.Key_Delete)
            QTest.keyClicks(line, self.random.choice(self.TEXTS))
            QTest.keyClick(line, self.random.choice((Qt.Key.Key_Return, Qt.Key.Key_Up, Qt.Key.Key_Shift)))

    def cell(self):
        if grid := self.one_of(QTableWidget, self.window.forms):
            at = self.random.randrange(grid.rowCount()), self.random.randrange(grid.columnCount())
            grid.setCurrentCell(*at)
            grid.item(*at).setText(self.random.choice(self.TEXTS))

    def pick(self):
        if (combo := self.one_of(Combo, self.window)) and combo.count():
            combo.setCurrentIndex(place := self.random.randrange(combo.count()))
            combo.activated.emit(place)

    def click(self):
        button = self.one_of(QAbstractButton, self.window.centralWidget())
        if button and not button.text().startswith(self.SPARED) and not getattr(button, "menu", lambda: None)():
            button.click()

    def drag(self):
        if views := [view for view in self.window.results.page.figures.views if view.isVisible()]:
            view = self.random.choice(views)
            at = QPoint(self.random.randrange(view.width()), self.random.randrange(40, max(view.height(), 41)))
            target = view.childAt(at) or view
            at = target.mapFrom(view, at)
            QTest.mousePress(target, LEFT, pos=at)
            QTest.mouseMove(target, at + QPoint(30, 5))
            QTest.mouseRelease(target, LEFT, pos=at + QPoint(30, 5))

    def step(self):
        moves = (self.select, self.add, self.command, self.rename, self.type, self.cell, self.pick, self.click)
        self.random.choices((*moves, self.drag), (3, 2, 4, 1, 3, 2, 2, 4, 1))[0]()
        QTest.qWait(self.random.choice((0, 5, 40)))
        for dialog in (*self.window.findChildren(QDialog), *self.window.findChildren(QMenu)):
            assert "fault of its own" not in getattr(dialog, "text", str)(), dialog.detailedText()
            dialog.close()

    def check(self):
        """What is not marked stale is what a run from nothing gives, and what would be saved is what is in use."""
        window, project = self.window, self.designer.project
        assert plain(parse_project(project_text(project), None).data) == plain(project.data)
        project_commands.finish_typing()
        self.designer.settle()
        project, key = self.designer.project, window.selected
        for outcome in filter(None, map(window.runs.current_outcome, project.item_keys())):
            assert not outcome.details, outcome.details
        if window.results.headline.values and not window.results.headline.stale:
            expected = {one.key: one.value for one in fresh_outcome(project, key).result.summary if one.headline}
            assert self.designer.headline() == {
                name: pytest.approx(value, nan_ok=True) if isinstance(value, float) else value
                for name, value in expected.items()
            }


@pytest.mark.parametrize("seed", range(int(os.environ.get("LOADZONE_MONKEYS", "2"))))
def test_a_monkey_breaks_nothing(designer, monkeypatch, file_dialog, seed):
    file_dialog("")
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([], ""))
    monkeypatch.setattr("PySide6.QtWidgets.QInputDialog.getText", lambda *_, **__: ("", False))
    monkeypatch.setattr(item_commands, "ask", lambda parent, text, *answers: answers[0])
    monkey, first = Monkey(designer, seed), designer.project.data
    for _ in range(8):
        for _ in range(15):
            monkey.step()
        monkey.check()
    while designer.window.document.undo_words:
        designer.window.document.undo()
    assert designer.project.data == first
