"""Build the wheel, install it apart from the sources, and use it as a designer would.

The install is made read-only and the work is done in another folder, so nothing can lean on the checkout. The
libraries come from the environment that runs this script.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

_OPEN_WINDOW = """
import sys
from PySide6.QtCore import QTimer
import engine
from gui.start import open_window

assert engine.__file__.startswith(sys.argv[1]), engine.__file__
app, window = open_window()
runs = window.runs
runs.changed.connect(lambda key: runs.of(key).outcome and app.exit(bool(runs.of(key).outcome.error)))
QTimer.singleShot(0, lambda: window.projects.open_at_start(None))
QTimer.singleShot(180_000, lambda: app.exit(2))
status = app.exec()
window.close()
sys.exit(status)
"""


def run(*command: str | Path, folder: Path, environment: dict[str, str] | None = None) -> str:
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{' '.join(map(str, command))} failed with {done.returncode}:\n{done.stdout}\n{done.stderr}")
    return done.stdout


def main() -> None:
    with tempfile.TemporaryDirectory(prefix="loadzone wheel ") as name:
        scratch = Path(name)
        site, work = scratch / "site", scratch / "work"
        work.mkdir()
        run(sys.executable, "-m", "build", "--wheel", "--outdir", scratch, ROOT, folder=work)
        (wheel,) = scratch.glob("*.whl")
        run(sys.executable, "-m", "pip", "install", "--no-deps", "--no-compile", "--target", site, wheel, folder=work)
        installed = sorted(site.rglob("*"))
        for path in installed:
            path.chmod(path.stat().st_mode & ~0o222)
        environment = os.environ | {
            "PYTHONPATH": str(site),
            "PYTHONDONTWRITEBYTECODE": "1",
            "LOADZONE_HOME": str(scratch / "home"),
            "QT_QPA_PLATFORM": "offscreen",
        }
        loadzone = (sys.executable, site / "bin" / "loadzone")
        run(*loadzone, "examples", "examples", folder=work, environment=environment)
        example = Path("examples", "nrel-5mw", "nrel-5mw.toml")
        report = ("--study", "life", "--json", "--report", "report.pdf")
        results = json.loads(run(*loadzone, "run", example, *report, folder=work, environment=environment))
        run(sys.executable, "-c", _OPEN_WINDOW, site, folder=work, environment=environment)
        if not (work / "report.pdf").read_bytes().startswith(b"%PDF") or sorted(site.rglob("*")) != installed:
            raise SystemExit("The installed Loadzone wrote no report, or wrote into its own folder.")
        life_years = results["studies"]["life"]["summary"]["l10r_years"]
        print(f"{wheel.name} opens the example and writes its report: the main bearing lasts {life_years:.0f} years.")


if __name__ == "__main__":
    main()
