"""Starting the application."""

import gc
import multiprocessing
import os
import signal
import sys
import traceback
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING

from engine.common import compiler
from engine.common.folders import RESOURCES

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

    from gui.window import Window

_GIL_TURN_S = 0.00015
_NO_DISPLAY = "There is no display, so the window cannot open. `loadzone run PROJECT` runs a project in the terminal."


def has_display() -> bool:
    names = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return not sys.platform.startswith("linux") or any(os.environ.get(name) for name in names)


def main(project: str | None) -> int:
    if not has_display():
        print(_NO_DISPLAY, file=sys.stderr)
        return 2
    from PySide6.QtCore import QTimer

    app, window = open_window()
    signal.signal(signal.SIGINT, lambda *_: window.close())
    QTimer.singleShot(0, lambda: window.projects.open_at_start(Path(project) if project else None))
    status = app.exec()
    for child in multiprocessing.active_children():
        child.kill()
    for stream in filter(None, (sys.stdout, sys.stderr)):
        stream.flush()
    os._exit(status)  # all is saved by now, and a kernel that is still running must not hold the exit up


def open_window() -> tuple["QApplication", "Window"]:
    """The application with its empty window on show."""
    gc.disable()
    compiler.use_children()
    sys.setswitchinterval(_GIL_TURN_S)  # each of Qt's calls into Python waits this long for a busy worker
    os.environ["QT_API"] = "pyside6"
    os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"
    from PySide6.QtGui import QIcon
    from PySide6.QtWidgets import QApplication

    from gui import settings
    from gui.memory import Collector
    from gui.theme import THEME
    from gui.window import Window

    app = QApplication(sys.argv[:1])
    app.setApplicationName("Loadzone")
    app.setDesktopFileName("loadzone")
    app.setWindowIcon(QIcon(str(RESOURCES / "icon.png")))
    THEME.apply(settings.get("theme", "system"))
    app.styleHints().colorSchemeChanged.connect(lambda: THEME.apply(settings.get("theme", "system")))
    window = Window()
    sys.excepthook = _Reporter(window)
    Collector(window.tasks)
    window.show()
    if address := settings.get("cluster", ""):
        window.use_cluster(address)
    return app, window


class _Reporter:
    """Shows an unexpected error once, with details to copy. The project and its edits stay as they are."""

    def __init__(self, window: "Window") -> None:
        self._window = window
        self._seen: set[str] = set()

    def __call__(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        from PySide6.QtCore import QTimer

        from engine.studies.runner import failure
        from gui.widgets import tell

        details = "".join(traceback.format_exception(error))
        print(details, file=sys.stderr)
        outcome = failure("", error if isinstance(error, Exception) else RuntimeError(kind.__name__))
        if not outcome.details or details not in self._seen:
            self._seen.add(details)
            QTimer.singleShot(0, self._window, lambda: tell(self._window, outcome.error, outcome.details))
