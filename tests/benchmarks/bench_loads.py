"""Rainflow and the reading of a campaign beside their peers, and memory for many files and for one large one."""

import os
import struct
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from engine.common.cache import STAGES
from engine.fatigue.equivalent import single_cycle_ranges
from engine.fatigue.rainflow import count_cycles
from engine.loads.reading import open_load_file
from tests.benchmarks.harness import EXAMPLE, ROOT, Row, best_time

FILES = sorted(EXAMPLE.parent.glob("dlc12/*.outb"))
CHANNELS = ["RootMxb1", "RootMyb1", "LSSTipMys", "LSSTipMzs", "RotThrust", "RotTorq", "TwrBsMxt", "TwrBsMyt"]
EXPONENT = 4.0
_PROJECT = (
    'format = 1\n[loads.runs]\nfiles = ["*.outb"]\n[studies.dels]\ntype = "fatigue"\nloads = "runs"\nchannels = {}'
)
_MEASURED_RUN = """
import resource, sys
from pathlib import Path
from engine.jobs import Job, thread_pool
from engine.project.file import read_project
from engine.project.keys import ItemKey
from engine.studies.context import Context
from engine.studies.runner import run
outcome = run(Context(read_project(Path(sys.argv[1])), ItemKey("studies", "dels"), Job(thread_pool("long"))))
assert outcome.result, outcome.error
status = Path("/proc/self/status")  # on Linux, ru_maxrss starts from the parent's peak
if status.exists():
    print(int(status.read_text().split("VmHWM:")[1].split()[0]) / 1e3)
else:
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6)
"""


def rows():
    yield _rainflow()
    yield _campaign()
    yield from _many_files()
    yield _one_large_file()
    yield _panning()


def _rainflow():
    import pylife.stress.rainflow as pylife
    import rustfatigue

    files = map(open_load_file, FILES)
    signals = [signal for file in files for signal in file.read([file.find(name) for name in CHANNELS])]
    ours_s, cycles = best_time(lambda: [count_cycles(signal) for signal in signals], 20)
    pylife_s, detectors = best_time(
        lambda: [pylife.FourPointDetector(pylife.LoopValueRecorder()).process(signal) for signal in signals], 20
    )
    rust_s, _ = best_time(lambda: [rustfatigue.damage_equiv_load(one, EXPONENT, 1) for one in signals], 20)
    ours = np.array([single_cycle_ranges(one, [EXPONENT])[0] for one in cycles])
    theirs = [
        np.sum(np.abs(one.recorder.values_to - one.recorder.values_from) ** EXPONENT)
        + np.sum(np.abs(np.diff(one.residuals)) ** EXPONENT) / 2
        for one in detectors
    ]
    # Only pyLife's answers are compared: rust-fatigue 0.1.9 misses a reversal on a plateau, as in 0, 2, 2, 0.
    difference = np.abs(ours / np.power(theirs, 1 / EXPONENT) - 1).max()
    assert difference < 1e-9
    peer_s, peer = min((pylife_s, "pyLife"), (rust_s, "rust-fatigue"))
    work = f"rainflow of {sum(map(len, signals)):,} samples, one thread"
    return Row(work, ours_s, 3, 6, peer, peer_s, agreement=f"equivalent loads within {difference:.0e} of pyLife's")


def _campaign():
    import pCrunch

    def ours():
        answers = []
        for file in map(open_load_file, FILES):
            values = file.read(range(len(file.channels)))  # pCrunch gives statistics of every channel
            counted = (count_cycles(values[file.find(name)], "repeat") for name in CHANNELS)  # pCrunch's rule
            ranges = [single_cycle_ranges(cycles, [EXPONENT])[0] for cycles in counted]
            statistics = [summarise(values, axis=1) for summarise in (np.min, np.max, np.mean, np.std)]
            answers.append((np.array(ranges) / ((file.time.rows - 1) * file.time.step_s) ** (1 / EXPONENT), statistics))
        return answers

    def theirs():
        fatigue = {name: pCrunch.FatigueParams(slope=EXPONENT) for name in CHANNELS}
        crunch = pCrunch.Crunch([pCrunch.read(str(path)) for path in FILES], fatigue_channels=fatigue)
        crunch.process_outputs()
        return crunch

    ours_s, answers = best_time(ours, before=STAGES.clear)
    theirs_s, crunch = best_time(theirs, 3)
    difference = np.abs(np.array([ranges for ranges, _ in answers]) / crunch.dels[CHANNELS].to_numpy() - 1).max()
    assert difference < 0.01  # pCrunch sorts its ranges into 100 bins
    work = "read 11 files, with statistics and eight equivalent loads of each"
    return Row(work, ours_s, 10, 25, "pCrunch", theirs_s, agreement=f"equivalent loads within {difference:.1%}")


def _run_fatigue(folder):
    """Seconds, and the peak memory in MB, of the fatigue study on a folder, in a process of its own."""
    (folder / "a.toml").write_text(_PROJECT.format(CHANNELS))
    start = time.perf_counter()
    run = subprocess.run([sys.executable, "-c", _MEASURED_RUN, folder / "a.toml"], cwd=ROOT, capture_output=True)
    assert run.returncode == 0, run.stderr.decode()
    return time.perf_counter() - start, float(run.stdout)


def _many_files():
    found = []
    for count in (100, 1000):
        with tempfile.TemporaryDirectory() as folder:
            for number in range(count):
                Path(folder, f"{number}.outb").symlink_to(FILES[number % len(FILES)])
            found.append(_run_fatigue(Path(folder)))
    (few_s, few_mb), (many_s, many_mb) = found
    yield Row("fatigue study, memory for 1,000 files over that for 100", many_mb / few_mb, 1.25, 1.1, unit="×")
    yield Row("fatigue study, time for 1,000 files over that for 100", many_s / few_s, 11, unit="×")
    yield Row("fatigue study of 1,000 files, peak memory", many_mb, 1500, unit="MB")


def _one_large_file():
    """An example file's rows, repeated: 12 days at 20 Hz."""
    raw, file = FILES[-1].read_bytes(), open_load_file(FILES[-1])
    data = raw[-2 * file.time.rows * len(file.channels) :]
    repeats = 10**9 // len(data) + 1
    with tempfile.TemporaryDirectory() as folder:
        with Path(folder, "large.outb").open("wb") as large:
            large.write(raw[:8] + struct.pack("<i", repeats * file.time.rows) + raw[12 : -len(data)])
            for _ in range(repeats):
                large.write(data)
        return Row("fatigue study of one file of 1 GB, peak memory", _run_fatigue(Path(folder))[1], 1500, unit="MB")


def _panning():
    """Three overlaid histories of a million points each, redrawn at another zoom for every frame."""
    from PySide6.QtWidgets import QApplication

    from engine.results.figures import Axis, Figure, Line
    from gui.figures.view import FigureView

    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = QApplication.instance() or QApplication([])
    file = open_load_file(FILES[-1])
    histories = np.tile(file.read([file.find(name) for name in CHANNELS[:3]]), 84)
    time_s = file.time.step_s * np.arange(histories.shape[1])
    view = FigureView()
    view.resize(900, 500)
    view.set_figure(Figure("pan", "", Axis("Time"), Axis("Load"), [Line("", time_s, y, width=1.0) for y in histories]))
    view.show()

    def pan():
        for end in np.linspace(0.1, 1.0, 30) * time_s[-1]:
            view.plot.box.setXRange(0.05 * end, end)
            application.processEvents()
            view.repaint()

    seconds, _ = best_time(pan, 3)
    view.close()
    return Row(
        "load browser, zooming three histories of a million points",
        30 / seconds,
        30,
        60,
        unit="frames/s",
        at_least=True,
    )
