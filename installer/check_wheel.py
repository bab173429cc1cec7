"""Build the wheel, install it apart from the sources, and use it as a designer would.

The install is made read-only and the work is done in another folder, so nothing can lean on the checkout. The
libraries come from the environment that runs this script.
"""

import shutil
import sys
import tempfile
from pathlib import Path

from installer.trial import run, try_example

ROOT = Path(__file__).resolve().parents[1]
SITE = ROOT / "build" / "wheel check"  # always the same place, since Numba's cache goes by a module's path

_OPEN_WINDOW = """
import sys
from PySide6.QtCore import QTimer
import engine
from gui.start import open_window

assert engine.__file__.startswith(sys.argv[1]), engine.__file__
app, window = open_window()

def leave_on_result(key):
    if key == window.selected and key.section == "studies" and (outcome := window.runs.of(key).outcome):
        print(outcome.error, file=sys.stderr)
        app.exit(bool(outcome.error))

window.runs.changed.connect(leave_on_result)
QTimer.singleShot(0, lambda: window.projects.open_at_start(None))
QTimer.singleShot(300_000, lambda: app.exit(2))
status = app.exec()
window.close()
sys.exit(status)
"""


def remove_install() -> None:
    if SITE.exists():
        for path in (SITE, *SITE.rglob("*")):
            path.chmod(path.stat().st_mode | 0o200)
        shutil.rmtree(SITE)


def check(work: Path) -> str:
    run(sys.executable, "-m", "build", "--wheel", "--outdir", work, ROOT, folder=work)
    (wheel,) = work.glob("*.whl")
    run(sys.executable, "-m", "pip", "install", "--no-deps", "--target", SITE, wheel, folder=work)
    installed = sorted(SITE.rglob("*"))
    for path in (SITE, *installed):
        path.chmod(path.stat().st_mode & ~0o222)
    environment = {"PYTHONPATH": str(SITE), "LOADZONE_HOME": str(work / "home"), "QT_QPA_PLATFORM": "offscreen"}
    verdict = try_example((sys.executable, SITE / "bin" / "loadzone"), work, environment)
    run(sys.executable, "-c", _OPEN_WINDOW, SITE, folder=work, environment=environment)
    if written := set(SITE.rglob("*")) - set(installed):  # root can write there all the same
        raise SystemExit(f"The installed Loadzone wrote into its own folder: {min(written)}")
    return f"{wheel.name} opens the example. {verdict}"


def main() -> None:
    remove_install()
    try:
        with tempfile.TemporaryDirectory(prefix="loadzone wheel ") as name:
            print(check(Path(name)))
    finally:
        remove_install()


if __name__ == "__main__":
    main()
