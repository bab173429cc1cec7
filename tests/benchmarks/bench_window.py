"""The real window, started in a child process as a designer starts it.

Without a display Qt draws off screen, which leaves out only the copy to the screen. `xvfb-run` puts that in.
"""

import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager

from tests.benchmarks.harness import EXAMPLE, ROOT, Row

_EDITS = 21
_SEEDS = 6
_FILLING_EDITS = 1600
"""By then the cache and the undo history are full."""


@contextmanager
def new_user():
    """Gives measure(scene), which starts the program. Its settings and its kernel cache are empty at first."""
    with tempfile.TemporaryDirectory() as name:
        environment = os.environ | {"LOADZONE_HOME": f"{name}/home", "LOADZONE_CACHE": f"{name}/cache"}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)  # a designer's Python keeps what it has compiled
        if not {"DISPLAY", "WAYLAND_DISPLAY"} & environment.keys() and sys.platform == "linux":
            environment["QT_QPA_PLATFORM"] = "offscreen"

        def measure(scene):
            command = [sys.executable, "-m", __spec__.name, scene, str(time.time())]
            return json.loads(subprocess.check_output(command, cwd=ROOT, env=environment).splitlines()[-1])

        yield measure


def rows():
    with new_user() as measure:
        first = measure("start")
        yield Row("the very first start to the example's results", first["results_s"], 45, 20)
        starts = [measure("start") for _ in range(3)]
        yield Row("start to a usable window", statistics.median(one["window_s"] for one in starts), 2, 1)
        yield Row("start to the example's results", statistics.median(one["results_s"] for one in starts), 4, 2)
        opening_s = max(one["open_stall_s"] for one in starts)
        measure("edit")  # compiles what the other studies need
        found = measure("edit")
        yield Row("geometry edit to redrawn campaign life, in the window", found["edit_s"], 0.2, 0.05)
        yield Row("the same with 66 cases", found["edit_66_s"], 1, 0.3)
        yield Row("animation", found["frames_per_s"], 60, unit="frames/s", at_least=True)
        for what, key in (("in a drag", "drag"), ("beside a long job", "job"), ("as the first start compiles", None)):
            stall_s = found[f"{key}_stall_s"] if key else first["compile_stall_s"]
            yield Row(f"longest stall of the window, {what}", stall_s, 0.05, 0.016)
        yield Row("longest stall of the window, as a project opens", opening_s, 0.05, 0.016)
        yield Row("longest stall of the window, on opening each study and tab", found["tour_stall_s"], 0.05, 0.016)


class _Session:
    def __init__(self):
        from PySide6.QtCore import Qt, QTimer

        from engine.common import compiler
        from gui.start import open_window

        self.app, self.window = open_window()
        self.window.resize(1366, 768)
        self.stall_s, self.compile_stall_s, self._beat_s = 0.0, 0.0, time.perf_counter()
        self._compiling = compiler.is_compiling
        self._was_compiling = False
        self._pulse = QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer)
        self._pulse.timeout.connect(self._beat)
        self._pulse.start()

    def _beat(self):
        gap_s, self._beat_s = time.perf_counter() - self._beat_s, time.perf_counter()
        self.stall_s = max(self.stall_s, gap_s)
        if self._was_compiling and self._compiling():
            self.compile_stall_s = max(self.compile_stall_s, gap_s)
        self._was_compiling = self._compiling()

    def until(self, condition):
        from PySide6.QtCore import QEventLoop

        loop = QEventLoop()

        def check():
            if condition():
                loop.quit()

        self._pulse.timeout.connect(check)
        loop.exec()
        self._pulse.timeout.disconnect(check)

    def wait(self, seconds):
        end = time.perf_counter() + seconds
        self.until(lambda: time.perf_counter() > end)

    def drawn(self):
        """Until the selected study's answer for the present values is painted."""
        window = self.window

        def ready():
            run = window.runs.of(window.selected)
            assert not (run.outcome and run.outcome.error), run.outcome
            fresh = run.result is not None and run.result_inputs == window.runs.inputs(window.selected)
            return fresh and window.results.page.figures.drawn and not {"detail", "clip"} & window.tasks.running.keys()

        self.until(lambda: window.selected.section == "studies" and ready())
        self.app.processEvents()

    def rest(self):
        """Until all work is done. Gives the longest stall since the last rest."""
        self.wait(1.5)
        self.until(lambda: not self.window.tasks.running.keys() - {"watch"})
        longest_s, self.stall_s = self.stall_s, 0.0
        return longest_s

    def select(self, name):
        from engine.project.keys import ItemKey

        self.window.select(ItemKey("studies", name))
        self.drawn()

    def edit(self, length_mm, gesture=None):
        self.window.document.edit("Change", {("bearings", "main", "roller_length_mm"): length_mm}, gesture)

    def edit_time(self, first_mm):
        times = []
        for step in range(_EDITS):
            start = time.perf_counter()
            self.edit(first_mm + 0.01 * step)  # never a value that the cache has seen
            self.drawn()
            times.append(time.perf_counter() - start)
            self.wait(0.15)
        return statistics.median(times)

    def drag(self, first_mm):
        gesture = object()
        for step in range(150):
            self.edit(first_mm + 0.01 * step, gesture)
            self.wait(1 / 60)
        self.drawn()


def _editing(session):
    window, found = session.window, {}
    session.rest()
    for name in window.document.project.names("studies"):
        if window.runs.is_live(type(window.selected)("studies", name)):
            session.select(name)
            for tab in window.results.tab_names:
                window.results.show_tab(tab)
                session.drawn()
            window.results.show_tab(window.results.tab_names[0])
    found["tour_stall_s"] = session.stall_s
    session.select("life")
    session.rest()
    found["edit_s"] = session.edit_time(120)
    session.rest()
    session.drag(125)
    found["drag_stall_s"] = session.stall_s
    found |= _playing(session)
    folder = window.document.project.folder
    (folder / "seeds").mkdir(exist_ok=True)
    for seed in range(_SEEDS):
        for path in (EXAMPLE.parent / "dlc12").iterdir():
            shutil.copy(path, folder / "seeds" / f"{seed}_{path.name}")
    window.document.edit("Seeds", {("loads", "dlc12", "files"): ["seeds/*.outb"]})
    session.drawn()
    session.rest()
    assert len(window.runs.of(window.selected).result.table("cases")) == 66
    found["edit_66_s"] = session.edit_time(130)
    return found


def _playing(session):
    from PySide6.QtCore import QEvent, QObject

    class Counter(QObject):
        frames = 0

        def eventFilter(self, watched, event):
            self.frames += event.type() == QEvent.Type.Paint
            return False

    window, counter = session.window, Counter()
    session.rest()
    window.results.show_tab("Animation")
    session.drawn()
    window.results.player.wheels.installEventFilter(counter)
    window.results.player.toggle()
    session.wait(3)
    frames_per_s = counter.frames / 3
    vary = {"bearings.main.clearance_mm": [step / 5000 for step in range(5000)]}
    window.document.edit("Sweep", {("studies", "long"): {"type": "sweep", "study": "life", "vary": vary}})
    window.runs.start(type(window.selected)("studies", "long"))
    session.stall_s = 0.0
    session.wait(4)
    stall_s = session.stall_s
    window.document.undo()
    window.results.show_tab(window.results.tab_names[0])
    return {"frames_per_s": frames_per_s, "job_stall_s": stall_s}


def _soak(session, minutes):
    import psutil

    window, edits, end, megabytes, stalls_s = session.window, 0, None, [], []
    session.rest()
    while end is None or time.perf_counter() < end:
        if edits % 40 == 0:
            session.select(("life", "rated", "lifetime", "life")[edits // 40 % 4])
        if edits % 5 == 0:
            window.results.show_tab(window.results.tab_names[edits // 5 % len(window.results.tab_names)])
        session.edit(120 + 1e-4 * edits)
        session.drawn()
        edits += 1
        if edits == _FILLING_EDITS:
            end, session.stall_s = time.perf_counter() + 60 * minutes, 0.0
        elif end and edits % 10 == 0:
            megabytes.append(psutil.Process().memory_info().rss / 1e6)
            stalls_s.append(session.stall_s)
            session.stall_s = 0.0
    return {"megabytes": megabytes, "stalls_s": stalls_s, "edits": edits - _FILLING_EDITS}


def _main(scene, started_s):
    from engine.jobs import keep_blas_serial

    keep_blas_serial()
    session = _Session()
    session.wait(0)
    found = {"window_s": time.time() - started_s}
    session.wait(0.002)  # the first painting is over
    session.stall_s = 0.0
    session.window.projects.open_at_start(None)
    session.drawn()
    session.until(lambda: session.window.runs.of(session.window.selected).complete)  # not just its first part
    session.drawn()
    found |= {"results_s": time.time() - started_s, "compile_stall_s": session.compile_stall_s}
    if scene == "start":
        found["open_stall_s"] = session.rest()
    else:
        found |= _editing(session) if scene == "edit" else _soak(session, float(scene.split()[1]))
    session.window.projects.recovery.close()
    print(json.dumps(found), flush=True)
    os._exit(0)


if __name__ == "__main__":
    _main(sys.argv[1], float(sys.argv[2]))
