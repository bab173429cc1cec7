"""Main-bearing studies on 100 and 1,000 ten-minute files, and on one of 1 GB. Each run is a process of its own."""

import shutil
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

from engine.loads.reading import open_load_file
from tests.benchmarks.harness import EXAMPLE, ROOT, Row
from tests.engine.studies.main_bearing_projects import SHAFT

FILES = sorted((EXAMPLE.parent / "dlc12").glob("*.outb"))
_MEASURED_RUN = """
import resource, sys, time
from pathlib import Path
from engine.jobs import Job, thread_pool
from engine.project.file import read_project
from engine.project.keys import ItemKey
from engine.studies.context import Context
from engine.studies.runner import run

def timed(name):
    start = time.perf_counter()
    key = ItemKey("studies", sys.argv[2])
    outcome = run(Context(read_project(Path(sys.argv[1], name)), key, Job(thread_pool("long"))))
    assert outcome.result, outcome.error
    return time.perf_counter() - start, outcome.result

timed("warm.toml")
seconds, result = timed("measured.toml")
result.choosers[0].show(0), result.animation.load(0)  # as the window would
status = Path("/proc/self/status")  # on Linux, ru_maxrss starts from the parent's peak
if status.exists():
    megabytes = int(status.read_text().split("VmHWM:")[1].split()[0]) / 1e3
else:
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
print(seconds, megabytes, result.table("cases").rows()[0][sys.argv[3]])
"""


def _measure(folder, study="life", column="l10r_h"):
    """Seconds, peak megabytes, and a result of the first case."""
    shutil.copyfile(FILES[0], Path(folder, "warm.outb"))
    for name, pattern in (("warm", "warm.outb"), ("measured", "run*.outb")):
        Path(folder, f"{name}.toml").write_text("format = 1\n" + SHAFT.replace("run*.out", pattern))
    run = subprocess.run([sys.executable, "-c", _MEASURED_RUN, folder, study, column], cwd=ROOT, capture_output=True)
    assert run.returncode == 0, run.stderr.decode()
    return tuple(map(float, run.stdout.split()))


def _many_files(count):
    with tempfile.TemporaryDirectory() as folder:
        for number in range(count):
            Path(folder, f"run{number:04}.outb").symlink_to(FILES[number % len(FILES)])
        return _measure(folder)


def _one_large_file():
    """The first example file's rows, repeated: 12 days at 20 Hz."""
    raw, file = FILES[0].read_bytes(), open_load_file(FILES[0])
    data = raw[-2 * file.time.rows * len(file.channels) :]
    repeats = 10**9 // len(data) + 1
    with tempfile.TemporaryDirectory() as folder:
        with Path(folder, "run.outb").open("wb") as large:
            large.write(raw[:8] + struct.pack("<i", repeats * file.time.rows) + raw[12 : -len(data)])
            for _ in range(repeats):
                large.write(data)
        return (*_measure(folder), repeats, _measure(folder, "loops", "full_share")[1])


def rows():
    (few_s, _, life), (many_s, many_mb, _) = _many_files(100), _many_files(1000)
    yield Row("main-bearing, time for 1,000 files over that for 100", many_s / few_s, 11, unit="×")
    yield Row("main-bearing on 1,000 files, peak memory", many_mb, 1500, unit="MB")
    large_s, large_mb, large_life, repeats, loops_mb = _one_large_file()
    assert abs(large_life / life - 1) < 1e-5
    agreement = f"the life of the repeated file to {abs(large_life / life - 1):.0e}"
    yield Row("main-bearing on one file of 1 GB, peak memory", large_mb, 1500, unit="MB", agreement=agreement)
    yield Row("the same, time for a step over that in 100 files", large_s / repeats / (few_s / 100), 1.5, unit="×")
    yield Row("load-loops on one file of 1 GB, peak memory", loops_mb, 1500, unit="MB")
