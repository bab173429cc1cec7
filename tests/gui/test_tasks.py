"""A designer's five tasks, each from an empty project, in both themes on a screen of 1366 × 768."""

import shutil

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication
from python_calamine import CalamineWorkbook
from scipy import signal

from engine.project.keys import ItemKey
from gui.forms.form import FieldRow
from gui.report_dialog import ReportDialog
from tests.gui.driver import CTRL

CATALOGUE_PAGE = {
    "bore_mm": "630",
    "outer_diameter_mm": "920",
    "width_mm": "290",
    "dynamic_rating_kn": "8800",
    "static_rating_kn": "18000",
    "e": "0.28",
}


@pytest.fixture(params=["light", "dark"])
def designer(request, new_window):
    driver = new_window(request.param)
    yield driver
    assert driver.window.minimumSizeHint().height() <= 690  # room for a title bar and a task bar
    assert (driver.window.width(), driver.window.height()) == (1366, 768)
    rows = [row for row in driver.window.forms.findChildren(FieldRow) if row.isVisible()]
    cut = [row.label.text() for row in rows if row.label.sizeHint().width() > row.label.width() + 2]
    assert not cut


def guide(designer):
    return designer.window.guide.label.text()


def test_the_clearance_with_the_longest_life_under_a_bladed_run(designer, shared):
    designer.drop([shared / "data" / "loads" / "bladed" / "powprod"])
    designer.click("Main-bearing life")
    assert "Example values" in guide(designer)
    for key, text in CATALOGUE_PAGE.items():
        designer.type(f"bearings.main.{key}", text, wait=False)
    designer.click('Shaft "main"', designer.window.guide)
    designer.type("shafts.main.hub_position_mm", "-1500")
    designer.type_cells("shafts.main.sections", 1, 1, "630")
    assert not designer.result.warnings

    designer.select("studies.main_bearing")
    assert not designer.window.guide.isVisible()
    designer.sweep("bearings.main.clearance_mm")
    points = designer.result.table("points").rows()
    lives = {row["bearings.main.clearance_mm"]: row["l10r_years"] for row in points}
    assert (min(lives), max(lives)) == (0, 0.8)
    # Under this thrust, play lifts the upwind row off; from then on more play only moves the shaft along.
    assert lives[0.8] == pytest.approx(lives[0.72], rel=1e-3)
    designer.click("Adopt", designer.window.results.page)
    designer.select("studies.main_bearing")
    assert designer.headline()["l10r_years"] == pytest.approx(max(lives.values()), rel=1e-3)


@pytest.mark.parametrize(("mean_m_s", "words"), [(8.0, "class II covers the site"), (9.3, "shorter than in class II ")])
def test_whether_a_class_two_pitch_bearing_will_do_at_a_mast(designer, tmp_path, example_folder, mean_m_s, words):
    """Class II is a Rayleigh wind of 8.5 m/s (IEC 61400-1), and so is this mast but for its mean."""
    times = np.arange("2023-01-01", "2023-03-01", 10, dtype="datetime64[m]")
    speeds = np.random.default_rng(1).rayleigh(mean_m_s * np.sqrt(2 / np.pi), times.size)
    lines = [f"{str(time).replace('T', ' ')},{speed:.2f}" for time, speed in zip(times, speeds, strict=True)]
    (tmp_path / "mast.csv").write_text("\n".join(["Timestamp,Wind speed 100 m [m/s]", *lines]))
    designer.drop([tmp_path / "mast.csv"])
    designer.type("sites.mast.hub_height_m", "100")
    designer.click("Pitch-bearing life")
    assert designer.button("Add files", designer.window.results.trouble)
    designer.drop([example_folder / "dlc12"])

    assert designer.window.selected == ItemKey("studies", "pitch_bearing")
    assert words in designer.window.results.verdict.label.text()


def test_classes_are_chosen_for_a_gearbox_shaft_and_checked_for_skidding(designer):
    designer.click("Gearbox shaft")
    designer.type_cells("shafts.gearbox.gears", 0, 0, "240", "100", "15")
    designer.click("Shaft on its bearings")
    thrust_kn = sum(row["axial_kn"] for row in designer.result.table("supports").rows())
    assert abs(thrust_kn) == pytest.approx(1.5 / 0.100 * np.tan(np.radians(15)), rel=1e-6)  # T / r · tan β

    designer.menu("Add", "Study", "Clearance matching")
    designer.type("studies.clearance.torque_nm", "1500; 900")
    designer.click("Keep them")
    (classes,) = [value for value in designer.headline().values() if isinstance(value, str)]
    designer.click("Apply roller C", designer.window.results.verdict)
    bearings = designer.project.data["bearings"]
    assert " / ".join(bearings[name]["mounting"]["clearance_class"] for name in ("roller", "ball")) == classes

    designer.click("Check it for skidding")
    assert designer.project.data["studies"]["shaft_dynamics"]["torque_nm"] == 900
    designer.press(Qt.Key.Key_F5)
    # The rollers carry four times their minimum load, so they must roll.
    assert "under the 10 % that counts as skidding" in designer.result.verdict.text


def write_log(path, stiffness_nm_rad):
    """Two masses on a spring, solved by SciPy, as a logger would name the columns."""
    rotor, generator, ratio, damping = 2e7, 400 * 80**2, 80, 3e6
    time = np.arange(0, 60, 0.005)
    rng = np.random.default_rng(2)
    waves = np.sin(2 * np.pi * np.outer(time, rng.uniform(0.1, 4, 24)) + rng.uniform(0, 6, 24))
    torques = 2e6 + 5e4 * np.column_stack([waves[:, :12].sum(axis=1), waves[:, 12:].sum(axis=1)])
    link = np.array([stiffness_nm_rad, damping, -damping])
    system = ([[0, 1, -1], -link / rotor, link / generator], [[0, 0], [1 / rotor, 0], [0, -1 / generator]])
    _, states, _ = signal.lsim((*system, np.eye(3), np.zeros((3, 2))), torques, time, [2e6 / link[0], 1.3, 1.3])
    columns = [time, *(states[:, 1:] * [1, ratio] * 30 / np.pi).T, *(torques / [1e3, 1e3 * ratio]).T]
    header = "time [s],n1 [rpm],n2 [rpm],aerodynamic torque [kNm],generator torque [kNm]"
    np.savetxt(path, np.column_stack(columns), "%.9g", ",", header=header, comments="")


def test_a_soft_shaft_is_found_in_a_drivetrain_log(designer, tmp_path):
    write_log(tmp_path / "log.csv", 0.8 * 5e8)
    designer.drop([tmp_path / "log.csv"])
    designer.click("Drivetrain twin")
    designer.click("Open the mapping")
    designer.map_signal("rotor_speed", "n1")
    designer.map_signal("generator_speed", "n2")
    designer.select("drivetrains.drivetrain")
    designer.type_cells("drivetrains.drivetrain.bodies", 0, 1, "2e7")
    designer.type_cells("drivetrains.drivetrain.bodies", 1, 1, "400", "80")
    designer.type_cells("drivetrains.drivetrain.links", 0, 1, "5e8", "3e6")
    designer.select("studies.twin")

    found = {row["name"]: row for row in designer.result.table("parameters").rows()}
    assert [name for name, row in found.items() if row["fault"]] == ["main_shaft"]
    assert found["main_shaft"]["estimate"] == pytest.approx(4e8, rel=0.02)  # what the twin promises
    assert "main_shaft" in designer.window.results.verdict.label.text()


def test_a_project_is_reported_closed_moved_and_reopened(designer, new_window, file_dialog, tmp_path, example_folder):
    folder = tmp_path / "here"
    (folder / "runs").mkdir(parents=True)
    shutil.copy(example_folder / "dlc12" / "dlc12_12ms.outb", folder / "runs")
    designer.drop([folder / "runs"])
    designer.click("Main-bearing life")
    before = designer.headline()
    file_dialog(folder / "turbine.toml")
    designer.press(Qt.Key.Key_S, CTRL)
    dark = designer.window.palette().window().color().lightness() < 128
    report = folder / ("report.xlsx" if dark else "report.pdf")
    file_dialog(report)
    designer.press(Qt.Key.Key_E, CTRL)
    designer.click("Export", designer.window.findChild(ReportDialog))
    assert designer.message().startswith("Wrote")
    if dark:
        book = CalamineWorkbook.from_path(report)
        cells = [cell for name in book.sheet_names for row in book.get_sheet_by_name(name).to_python() for cell in row]
        assert pytest.approx(before["l10r_years"]) in [cell for cell in cells if isinstance(cell, float)]
    else:
        assert report.read_bytes().startswith(b"%PDF")
    assert designer.window.close()

    moved = shutil.move(folder, tmp_path / "a new pläce")
    again = new_window()
    file_dialog(moved / "turbine.toml")
    again.press(Qt.Key.Key_O, CTRL)
    again.settle()
    assert again.headline() == before
    assert not QApplication.activeModalWidget()
