"""Remakes every picture in images/ from the real window, off screen: python -m docs.make_screenshots"""

import os
import shutil
import tempfile
import time
from pathlib import Path

import numpy as np
from PIL import Image
from PySide6.QtWidgets import QAbstractButton, QApplication, QWidget

from engine.common.folders import DOCS, EXAMPLES
from engine.jobs import keep_blas_serial
from engine.project.file import read_project
from engine.project.keys import ItemKey, split_key
from engine.project.project import Project
from gui.report_dialog import ReportDialog
from gui.start import open_window
from gui.theme import THEME
from gui.window import Window

_EXAMPLE = EXAMPLES / "nrel-5mw"
_CLEARANCE = "bearings.main.clearance_mm"
_QUIET_TURNS = 15


class _Camera:
    def __init__(self, window: Window) -> None:
        self.window = window

    def wait(self) -> None:
        window, quiet = self.window, 0
        while quiet < _QUIET_TURNS:
            QApplication.processEvents()
            time.sleep(0.02)
            busy = window.tasks.running.keys() - {"watch"} or window.forms.opening
            quiet = 0 if busy or not window.results.page.figures.drawn else quiet + 1

    def select(self, key: str) -> None:
        self.window.select(ItemKey(*map(str, split_key(key))))
        self.wait()

    def enter(self, item: str, **values: object) -> None:
        self.window.document.edit("Change", {split_key(f"{item}.{key}"): value for key, value in values.items()})
        self.wait()

    def press(self, words: str) -> None:
        buttons = self.window.results.findChildren(QAbstractButton)
        next(button for button in buttons if button.isVisible() and button.text().startswith(words)).click()
        self.wait()

    def take(self, name: str, widget: QWidget | None = None) -> None:
        self.window.tree.setFocus()
        self.wait()
        if trouble := self.window.results.trouble.label.text():
            raise RuntimeError(f"{name}: {trouble}")
        path = DOCS / "images" / f"{name}.png"
        path.parent.mkdir(exist_ok=True)
        (widget or self.window).grab().save(str(path))
        with Image.open(path) as image:
            small = _with_palette(image.convert("RGB"))
        small.save(path, optimize=True)
        print(f"{path.name}: {path.stat().st_size // 1000} kB")


def _with_palette(image: Image.Image) -> Image.Image:
    """The commonest colours are kept exactly, or the grounds would take on a tint."""
    colours, places, counts = np.unique(
        np.asarray(image).reshape(-1, 3), return_inverse=True, return_counts=True, axis=0
    )
    spread = np.reshape(image.quantize(192, Image.Quantize.MAXCOVERAGE).getpalette() or [], (-1, 3))[:192]
    palette = np.vstack([colours[np.argsort(-counts)[:64]], spread]).astype(int)
    nearest = np.square(colours[:, None] - palette).sum(axis=2).argmin(axis=1)
    small = Image.fromarray(nearest[places].reshape(image.height, image.width).astype(np.uint8))
    small.putpalette(palette.ravel().tolist())
    return small


def _tutorial(camera: _Camera, folder: Path) -> None:
    window = camera.window
    window.resize(1366, 768)
    window.document.open(Project(path=folder / "turbine.toml"))
    window.drop([Path(shutil.copytree(_EXAMPLE / "dlc12", folder / "dlc12"))], None)
    camera.take("tutorial-loads")
    camera.press("Main-bearing life")
    camera.select("bearings.main")
    page = {"bore_mm": 710, "outer_diameter_mm": 1150, "width_mm": 345, "e": 0.28}
    camera.enter("bearings.main", **page, dynamic_rating_kn=12200, static_rating_kn=26000)
    camera.take("tutorial-bearing")
    camera.select("shafts.main")
    camera.enter("shafts.main.sections.1", diameter_mm=710)
    camera.enter("shafts.main.supports.gearbox", position_mm=4000)
    camera.take("tutorial-shaft")
    camera.enter("sites", iec={"type": "iec", "class": "IIB"})
    camera.enter("studies.main_bearing", site="iec")
    camera.select("studies.main_bearing")
    camera.take("tutorial-life")
    window.items.sweep(split_key(_CLEARANCE))
    camera.take("tutorial-sweep")
    window.export_report()
    dialog = window.findChildren(ReportDialog)[-1]
    dialog.resize(520, 200)
    camera.take("tutorial-report", dialog)
    dialog.reject()


def _example(camera: _Camera) -> None:
    window = camera.window
    window.resize(1500, 860)
    window.document.open(read_project(_EXAMPLE / "nrel-5mw.toml"))
    camera.select("studies.life")
    window.run_all()
    camera.take("overview")
    window.set_baseline(True)
    camera.enter("bearings.main", clearance_mm=1.0)
    window.run_all()
    THEME.apply("dark")
    camera.take("baseline")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(QT_QPA_PLATFORM="offscreen", LOADZONE_HOME=str(Path(folder) / "home"))
        keep_blas_serial()
        _, window = open_window()
        THEME.apply("light")
        try:
            _tutorial(_Camera(window), Path(folder))
            _example(_Camera(window))
        finally:
            window.document.open(Project())
            window.close()


if __name__ == "__main__":
    main()
