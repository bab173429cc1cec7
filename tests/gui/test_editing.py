import tomllib

import pytest
from PySide6.QtCore import QLocale, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from engine.project.keys import ItemKey
from gui.figures.annotations import DimensionMark, HandleMark
from tests.gui.driver import CTRL

CLEARANCE = "bearings.main.clearance_mm"
MAIN = ItemKey("bearings", "main")


def clearance(designer):
    return designer.project.values(MAIN).get("clearance_mm")


def test_an_edit_shows_the_result_of_a_run_without_the_window(designer, result_of, small_project):
    before = designer.headline()
    designer.type(CLEARANCE, "0.9")

    expected = result_of(small_project.read_text(), "life", {CLEARANCE: 0.9}, folder=small_project.parent)
    assert designer.headline()["l10r_years"] == expected.value("l10r_years") < before["l10r_years"]
    assert designer.headline()["max_element_load_kn"] > before["max_element_load_kn"]
    assert designer.window.results.page.figures.views[0].figure in designer.result.figures
    assert designer.window.isWindowModified()


def test_a_drag_is_live_and_one_step_to_undo(designer):
    before, label = designer.headline(), designer.field(CLEARANCE).label
    designer.drag(label, QPoint(10, 5), range(4, 60, 4))
    dragged = clearance(designer)
    assert dragged > 0.4
    assert designer.headline()["l10r_years"] < before["l10r_years"]

    designer.press(Qt.Key.Key_Z, CTRL)
    designer.settle()
    assert (clearance(designer), designer.headline()) == (0.4, before)
    assert designer.field(CLEARANCE).editor.line.text() == "0.4"
    assert not designer.window.isWindowModified()

    designer.press(Qt.Key.Key_Y, CTRL)
    assert clearance(designer) == dragged


def test_arrow_keys_step_a_number(designer):
    line = designer.field("bearings.main.rollers_per_row").editor.line
    QTest.keyClick(line, Qt.Key.Key_Down)
    assert (designer.project.values(MAIN)["rollers_per_row"], line.text()) == (22, "22")


def test_the_newest_of_many_quick_edits_wins(designer, result_of, small_project):
    for text in ("0.1", "0.9", "0.2", "0.8", "0.3"):
        designer.type(CLEARANCE, text, wait=False)
    designer.settle()
    expected = result_of(small_project.read_text(), "life", {CLEARANCE: 0.3}, folder=small_project.parent)
    assert designer.headline()["l10r_years"] == expected.value("l10r_years")


@pytest.mark.parametrize(
    ("key", "text", "words"),
    [("rollers_per_row", "40", "do not fit"), ("roller_length_mm", "-3", "is -3 mm"), ("clearance_mm", "abc", "abc")],
)
def test_an_invalid_value_is_explained_and_the_last_result_stays_marked_stale(designer, key, text, words):
    before = designer.headline()
    designer.type(f"bearings.main.{key}", text)

    row, results = designer.field(f"bearings.main.{key}"), designer.window.results
    assert row.error.isVisible()
    assert words in row.error.text()
    assert row.editor.line.text() == text
    assert designer.headline() == before
    assert results.headline.stale
    assert "Stale" in results.state.text()

    designer.menu("Edit", "Undo")
    assert not row.error.isVisible()
    assert not results.headline.stale


@pytest.mark.parametrize("locale", ["de_DE", "en_GB"])
@pytest.mark.parametrize("text", ["1,5", "1.5"])
def test_both_decimal_marks_are_read_in_any_locale(designer, locale, text):
    QLocale.setDefault(QLocale(locale))
    line = designer.field(CLEARANCE).editor.line
    line.setFocus()
    line.selectAll()
    QApplication.clipboard().setText(text)
    designer.press(Qt.Key.Key_V, CTRL)
    designer.press(Qt.Key.Key_Return)
    assert clearance(designer) == 1.5
    assert line.text() == ("1,5" if locale == "de_DE" else "1.5")


@pytest.mark.parametrize(("locale", "text"), [("de_DE", "1.500"), ("en_GB", "1,500")])
def test_a_number_that_reads_two_ways_is_refused(designer, locale, text):
    QLocale.setDefault(QLocale(locale))
    designer.type("bearings.main.pitch_diameter_mm", text)
    assert "two ways" in designer.field("bearings.main.pitch_diameter_mm").error.text()
    assert designer.window.results.headline.stale


def test_entered_default_and_estimated_values_look_different(designer):
    lines = [designer.field(f"bearings.main.{key}").editor.line for key in ("clearance_mm", "roller_contour_radius_mm")]
    lines.append(designer.field("studies.life.reliability_percent").editor.line)
    assert [line.property("tone") for line in lines] == ["", "estimate", "default"]
    assert lines[1].placeholderText().startswith("≈")


def test_the_dimension_being_edited_lights_up(designer):
    designer.field("bearings.main.roller_length_mm").editor.line.setFocus()
    canvas = designer.window.forms.sections[MAIN].drawing
    canvas.repaint()
    lit = [mark.dimension.field for mark in canvas.shown.marks if isinstance(mark, DimensionMark) and mark.lit]
    assert lit == [("roller_length_mm",)]


def test_renaming_keeps_references_and_comments(designer, small_project):
    designer.select("bearings.main")
    designer.press(Qt.Key.Key_F2)
    line = designer.window.tree.findChild(QLineEdit)
    line.setText("<b>主轴承 & 1.2")
    QTest.keyClick(line, Qt.Key.Key_Return)
    designer.wait_until(lambda: not designer.project.has(MAIN))
    designer.menu("File", "Save")

    text = small_project.read_text(encoding="utf-8")
    saved = tomllib.loads(text)
    assert saved["shafts"]["main"]["supports"]["main_bearing"]["bearing"] == "<b>主轴承 & 1.2"
    assert saved["studies"]["rated"]["bearing"] == "<b>主轴承 & 1.2"
    assert "# from the catalogue" in text
    assert designer.window.selected.name == "<b>主轴承 & 1.2"

    designer.menu("Edit", "Undo")
    assert designer.window.selected == MAIN


def test_duplicate_and_delete_can_be_undone(designer):
    before = designer.project.data
    designer.select("bearings.main")
    designer.menu("Edit", "Duplicate")
    assert designer.project.names("bearings") == ["main", "main_2"]

    designer.select("bearings.main")
    designer.answer_next("Delete it")
    designer.menu("Edit", "Delete")
    designer.select("studies.rated")
    assert 'no "main"' in designer.window.results.trouble.label.text()

    designer.menu("Edit", "Undo")
    designer.menu("Edit", "Undo")
    assert designer.project.data == before
    assert designer.result.value("l10_h") > 0


def test_a_duty_table_is_pasted_from_a_spreadsheet(designer):
    designer.select("studies.rated")
    single = designer.result.value("l10_h")
    rows = "Hours (h)\tRadial [kN]\tAxial [kN]\tSpeed [rpm]\n100\t1500\t750\t12,1\n\n300\t1500\t750\t12,1\n"
    designer.paste_rows("studies.rated.duty", rows)
    duty = designer.project.values(ItemKey("studies", "rated"))["duty"]
    assert [(row["duration_h"], row["speed_rpm"]) for row in duty] == [(100, 12.1), (300, 12.1)]
    assert designer.result.value("l10_h") == pytest.approx(single)  # the same load in both rows

    designer.paste_rows("studies.rated.duty", "Radial [N]\tHours\n1\t2\n")
    assert "is in N" in designer.message()
    assert designer.project.values(ItemKey("studies", "rated"))["duty"] == duty


def test_a_table_cell_is_edited_in_place(designer):
    designer.select("shafts.main")
    grid = designer.field("shafts.main.sections").editor.grid
    grid.setCurrentCell(0, 1)
    grid.editItem(grid.item(0, 1))
    line = grid.findChild(QLineEdit)
    line.setText("800")
    QTest.keyClick(line, Qt.Key.Key_Return)
    designer.settle()
    assert designer.project.data["shafts"]["main"]["sections"] == [{"length_mm": 3912, "diameter_mm": 800}]


def test_a_support_is_dragged_in_the_drawing(designer):
    designer.select("shafts.main")
    canvas = designer.window.results.page.figures.views[0].drawing
    handle = next(mark.handle for mark in canvas.shown.marks if isinstance(mark, HandleMark))
    frame = canvas.frame()
    start = frame.point(handle.x, handle.y).toPoint()
    designer.drag(canvas, start, [10, 20, 40])

    moved_mm = frame.x_at(start.x() + 40)[0] - frame.x_at(start.x())[0]
    position = designer.project.data["shafts"]["main"]["supports"]["main_bearing"]["position_mm"]
    assert position == pytest.approx(912 + moved_mm, abs=handle.step)
    designer.menu("Edit", "Undo")
    assert not designer.window.document.modified


def test_sweep_this_makes_a_sweep_whose_point_can_be_adopted(designer):
    designer.sweep(CLEARANCE)
    points = designer.result.table("points").rows()
    assert len(points) == 11

    page = designer.window.results.page
    page.choose(designer.result.choosers[0].key, 0)
    designer.click("Adopt", page)
    assert clearance(designer) == points[0][CLEARANCE] < 0.4


def test_a_preset_of_ones_own_serves_another_project(designer, monkeypatch):
    designer.select("bearings.main")
    values = designer.project.values(MAIN)
    monkeypatch.setattr("PySide6.QtWidgets.QInputDialog.getText", lambda *_, **__: ("mine", True))
    designer.menu("Edit", "Keep this bearing")
    designer.menu("File", "New")
    designer.menu("Add", "Bearing", "From a preset", "mine")
    assert designer.project.data["bearings"] == {"mine": values}
