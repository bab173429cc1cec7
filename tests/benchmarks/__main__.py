"""python -m tests.benchmarks [AREA ...] measures every row, or those of bench_AREA.py, and prints the table."""

import importlib
import os
import platform
import sys
from importlib import metadata
from pathlib import Path

from engine.jobs import keep_blas_serial

PEERS = ("numba", "numpy", "scipy", "pylife", "rust-fatigue", "pCrunch", "PySide6-Essentials")


def amount(value, unit):
    if value is None:
        return ""
    if unit == "s" and value < 1:
        value, unit = value * 1e3, "ms"
    return f"{float(f'{value:.3g}'):,g}{'' if unit == '×' else ' '}{unit}"


def line(row):
    compared = row.peer_measured is not None
    score, unit = (row.peer_measured / row.measured, "×") if compared else (row.measured, row.unit)

    def reaches(goal):
        return goal is not None and (score >= goal if compared or row.at_least else score <= goal)

    state = "aim" if reaches(row.aim) else "must" if reaches(row.must) else "**falls short**"
    measured = f"{amount(score, unit)} ({amount(row.measured, row.unit)})" if compared else amount(score, unit)
    peer = f"{row.peer}, {amount(row.peer_measured, row.unit)}" if compared else row.peer
    cells = (row.work, measured, peer, amount(row.must, unit), amount(row.aim, unit), state, row.agreement)
    return f"| {' | '.join(cells)} |"


def version(name):
    try:
        return f"{name} {metadata.version(name)}"
    except metadata.PackageNotFoundError:
        return f"{name} not installed"


def main():
    keep_blas_serial()
    areas = sys.argv[1:] or sorted(path.stem[6:] for path in Path(__file__).parent.glob("bench_*.py"))
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    print(", ".join(map(version, PEERS)), end="\n\n")
    print("| work | measured | beside | must | aim | reaches | same answer |\n|---|---|---|---|---|---|---|")
    for area in areas:
        for row in importlib.import_module(f"tests.benchmarks.bench_{area}").rows():
            print(line(row), flush=True)


if __name__ == "__main__":
    main()
