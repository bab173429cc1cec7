import gc
import shutil

import pytest
from PySide6.QtCore import QEvent, QLocale
from PySide6.QtWidgets import QApplication, QFileDialog

from gui.theme import THEME
from gui.window import Window
from tests.gui.driver import Driver

SMALL_PROJECT = """format = 1

# Two wind speeds are enough here.
[loads.runs]
files = ["runs/*.outb"]

[sites.design]
type = "iec"
class = "IB"

[bearings.main]  # from the catalogue
type = "spherical-roller"
pitch_diameter_mm = 985
roller_diameter_mm = 110
roller_length_mm = 140
rollers_per_row = 23
contact_angle_deg = 10.57
clearance_mm = 0.4  # measured

[shafts.main]
hub_position_mm = -1000
self_weight = false
sections = [{ length_mm = 3912, diameter_mm = 750 }]
supports.main_bearing = { position_mm = 912, bearing = "main", axial = true }
supports.gearbox = { position_mm = 3912 }

[studies.life]
type = "main-bearing"
loads = "runs"
shaft = "main"
site = "design"

[studies.loops]
type = "load-loops"
loads = "runs"
shaft = "main"

[studies.rated]
type = "bearing-load"
bearing = "main"
radial_kn = 1500
axial_kn = 750
speed_rpm = 12.1
"""


@pytest.fixture(autouse=True)
def _collect_on_this_thread_only():
    """As the application does: on a worker thread, the collector could destroy a Qt object."""
    gc.disable()
    yield
    gc.collect()
    gc.enable()


@pytest.fixture
def new_window(qtbot, tmp_path, monkeypatch):
    """Opens an empty window, with settings of this test's own, and gives its Driver."""
    monkeypatch.setenv("LOADZONE_HOME", str(tmp_path / "home"))
    windows = []

    def new(theme="light"):
        THEME.apply(theme)
        window = Window()
        window.resize(1366, 768)
        window.show()
        qtbot.waitExposed(window)
        window.activateWindow()
        windows.append(window)
        return Driver(window, qtbot)

    yield new
    QLocale.setDefault(QLocale.c())
    for window in windows:
        window.projects.may_leave = lambda: True
        window.tasks.shut_down()
        window.close()
        window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def small_project(tmp_path, example_folder):
    folder = tmp_path / "turbine"
    (folder / "runs").mkdir(parents=True)
    for name in ("dlc12_10ms.outb", "dlc12_12ms.outb"):
        shutil.copy(example_folder / "dlc12" / name, folder / "runs")
    (folder / "turbine.toml").write_text(SMALL_PROJECT)
    return folder / "turbine.toml"


@pytest.fixture
def designer(new_window, small_project):
    """A window on the small project, with its life on show."""
    driver = new_window()
    driver.open(small_project)
    return driver


@pytest.fixture
def file_dialog(monkeypatch):
    """file_dialog(path) is what the next dialogs of the system answer."""

    def answer(path):
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
        monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))
        monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(path))

    return answer
