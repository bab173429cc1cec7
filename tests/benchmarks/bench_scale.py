"""Studies on 100 and 1,000 ten-minute files, and on one of 1 GB. Each run is a process of its own."""

import json
import struct
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from engine.loads.reading import open_load_file
from engine.studies.shared.stretches import STRETCH_ROWS
from tests.bearing_items import PITCH_BEARING
from tests.benchmarks.harness import EXAMPLE, ROOT, Row
from tests.engine.loads.writers import write_outb
from tests.engine.studies.main_bearing_projects import SHAFT

FILES = sorted((EXAMPLE.parent / "dlc12").glob("*.outb"))
NARROW = ("Wind1VelX", "RotSpeed", "RotThrust", "LSShftFys", "LSShftFzs", "LSSTipMys", "LSSTipMzs")
PROJECT = f"""
format = 1

[studies]
shaft = {{ type = "shaft-life", loads = "cases", shaft = "main" }}
pitch = {{ type = "pitch-bearing", loads = "cases", bearing = "pitch" }}
dels = {{ type = "fatigue", loads = "cases", channels = ["RotThrust", "LSSTipMys"] }}
twin = {{ type = "twin", loads = "cases", drivetrain = "train" }}

[drivetrains.train]
bodies = [{{ name = "rotor", inertia_kg_m2 = 38677052 }}, {{ name = "generator", inertia_kg_m2 = 534.116, ratio = 97 }}]
links = [{{ name = "main_shaft", stiffness_nm_rad = 867637000, damping_nm_s_rad = 6215000, shaft = "main" }}]

[bearings.pitch]
{PITCH_BEARING}
{SHAFT}
"""
_MEASURED_RUN = """
import json, resource, sys, time
from pathlib import Path
from engine.jobs import Job, thread_pool
from engine.project.file import read_project
from engine.project.keys import ItemKey
from engine.studies.context import Context
from engine.studies.runner import run

def timed(name):
    start = time.perf_counter()
    key = ItemKey(*sys.argv[2].split("."))
    outcome = run(Context(read_project(Path(sys.argv[1], name)), key, Job(thread_pool("long"))))
    assert outcome.result, outcome.error
    return time.perf_counter() - start, outcome.result

def answer(result):
    return result.table(sys.argv[3]).rows()[0][sys.argv[4]] if sys.argv[3] else result.value(sys.argv[4])

reference = answer(timed("reference.toml")[1])
seconds, result = timed("measured.toml")
shown = [chooser.show(chooser.default) for chooser in result.choosers]  # as the window would
clip = result.animation and result.animation.load(0)
status = Path("/proc/self/status")  # on Linux, ru_maxrss starts from the parent's peak
if status.exists():
    megabytes = int(status.read_text().split("VmHWM:")[1].split()[0]) / 1e3
else:
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
print(json.dumps([seconds, megabytes, answer(result), reference]))
"""
LIFE = "studies.life", "cases", "l10r_h"


class Measured(NamedTuple):
    seconds: float
    megabytes: float
    answer: float
    reference: float
    """The same for a file that is held whole. That run also warms the kernels."""

    def row(self, work, what, tolerance):
        miss = abs(self.answer / self.reference - 1)
        assert miss <= tolerance, (work, self)
        return Row(f"{work}, peak memory", self.megabytes, 1500, unit="MB", agreement=f"{what} to {miss:.0e}")


def _measure(folder, files, reference, item, table, column):
    """The answer is the first in a column of a table or, with no table, a value of the summary."""
    for name, pattern in (("reference", reference), ("measured", files)):
        Path(folder, f"{name}.toml").write_text(PROJECT.replace("run*.out", pattern))
    command = [sys.executable, "-c", _MEASURED_RUN, folder, item, table, column]
    run = subprocess.run(command, cwd=ROOT, capture_output=True)
    assert run.returncode == 0, run.stderr.decode()
    return Measured(*json.loads(run.stdout))


def _many_files(count):
    with tempfile.TemporaryDirectory() as folder:
        for number in range(count):
            Path(folder, f"run{number:04}.outb").symlink_to(FILES[number % len(FILES)])
        Path(folder, "once.outb").symlink_to(FILES[0])
        return _measure(folder, "run*.outb", "once.outb", *LIFE)


def _write_binary(path, source, repeats):
    raw, file = source.read_bytes(), open_load_file(source)
    data = raw[-2 * file.time.rows * len(file.channels) :]
    with path.open("wb") as large:
        large.write(raw[:8] + struct.pack("<i", repeats * file.time.rows) + raw[12 : -len(data)])
        for _ in range(repeats):
            large.write(data)


def _write_table(path, source, least_bytes):
    file = open_load_file(source)
    lines = [",".join(f"{value:.6E}" for value in row) for row in file.read(range(len(file.channels))).T]
    with path.open("w") as large:
        large.write(",".join(["Time [s]", *(f"{one.name} [{one.unit}]" for one in file.channels)]) + "\n")
        first = 0
        while not first or large.tell() < least_bytes:
            large.writelines(f"{row * file.time.step_s:.2f},{line}\n" for row, line in enumerate(lines, first))
            first += len(lines)


def _binary_rows(folder, seconds_a_file):
    """An example file's rows, repeated: 12 days at 20 Hz."""
    source, large = FILES[5], "on one file of 1 GB"  # above the rated wind speed, so the blades pitch
    file = open_load_file(source)
    repeats, few = 10**9 // (2 * file.time.rows * len(file.channels)) + 1, STRETCH_ROWS // file.time.rows
    for name, count in (("once", 1), ("whole", few), ("large", repeats)):
        _write_binary(Path(folder, f"{name}.outb"), source, count)

    life = _measure(folder, "large.outb", "once.outb", *LIFE)
    yield life.row(f"main-bearing {large}", "the life of the repeated file", 1e-5)
    yield Row(
        "the same, time for a step over that in 100 files", life.seconds / repeats / seconds_a_file, 1.5, unit="×"
    )
    view = _measure(folder, "large.outb", "once.outb", "loads.cases", "hub_extremes", "fx_kn")
    yield view.row(f"the view of loads {large}", "the highest thrust of the repeated file", 0.0)
    # What happens at the joins is missing once from each file, which is one part in `few` of the shorter.
    for study, what, *where in (
        ("load-loops", "the share of full loops", "studies.loops", "cases", "full_share"),
        ("shaft-life", "the damage", "studies.shaft", "", "damage"),
        ("pitch-bearing", "the life", "studies.pitch", "", "l10_years"),
    ):
        found = _measure(folder, "large.outb", "whole.outb", *where)
        yield found.row(f"{study} {large}", f"{what} of {few} repeats held whole", 1 / few)


def _narrow_rows(folder):
    """With only the channels that a main bearing needs, 1 GB holds three times the steps: 41 days at 20 Hz."""
    file = open_load_file(FILES[5])
    columns = [file.find(name) for name in NARROW]
    channels = [(file.channels[at].name, file.channels[at].unit, file.read([at])[0]) for at in columns]
    once = write_outb(Path(folder, "once.outb"), channels, file_id=4)
    few = STRETCH_ROWS // file.time.rows
    _write_binary(Path(folder, "whole.outb"), once, few)
    _write_binary(Path(folder, "large.outb"), once, 10**9 // (2 * file.time.rows * len(NARROW)) + 1)
    for study, what, *where in (
        ("main-bearing", "the life", *LIFE),
        ("load-loops", "the share of full loops", "studies.loops", "cases", "full_share"),
        ("fatigue", "the equivalent load", "studies.dels", "cases", "rainflow_del"),
    ):
        found = _measure(folder, "large.outb", "whole.outb", *where)
        yield found.row(f"{study} on 1 GB of only {len(NARROW)} channels", f"{what} of {few} repeats", 1 / few)


def _table_rows(folder):
    """The same rows as text: 2 days."""
    for name, least_bytes in (("once", 0), ("large", 10**9)):
        _write_table(Path(folder, f"{name}.csv"), FILES[5], least_bytes)
    life = _measure(folder, "large.csv", "once.csv", *LIFE)
    yield life.row("main-bearing on a CSV file of 1 GB", "the life of the repeated file", 1e-5)
    twin = _measure(folder, "large.csv", "once.csv", "studies.twin", "links", "mean_torque_knm")
    yield twin.row("twin on a CSV file of 1 GB", "the observed torque of the repeated file", 1e-5)


def rows():
    few, many = _many_files(100), _many_files(1000)
    yield Row("main-bearing, time for 1,000 files over that for 100", many.seconds / few.seconds, 11, unit="×")
    yield Row("main-bearing on 1,000 files, peak memory", many.megabytes, 1500, unit="MB")
    with tempfile.TemporaryDirectory() as folder:
        yield from _binary_rows(folder, few.seconds / 100)
    for some in (_narrow_rows, _table_rows):
        with tempfile.TemporaryDirectory() as folder:
            yield from some(folder)
