"""Set Loadzone up in an environment of its own, and start it. Needs only Python 3.11 or newer.

python installer/start.py                 open the window
python installer/start.py test [ARGS]     run the tests; ARGS go to pytest
python installer/start.py ARGS            pass ARGS to loadzone, such as: run PROJECT
"""

from __future__ import annotations

import ctypes
import hashlib
import os
import shlex
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
EXAMPLE = ROOT / "projects" / "nrel-5mw" / "nrel-5mw.toml"
LEAST_PYTHON = (3, 11)

# What Qt needs on Linux, and the package that holds it for apt, dnf and pacman. Qt's own error blames the wrong one.
QT_LIBRARIES = {
    "libEGL.so.1": ("libegl1", "mesa-libEGL", "libglvnd"),
    "libGL.so.1": ("libgl1", "mesa-libGL", "libglvnd"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2", "glib2"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs", "dbus"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig", "fontconfig"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb", "libx11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image", "xcb-util-image"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb", "libxcb"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil", "xcb-util-renderutil"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb", "libxcb"),
    "libxcb-xkb.so.1": ("libxcb-xkb1", "libxcb", "libxcb"),
}
INSTALLERS = (["apt-get", "install", "-y"], ["dnf", "install", "-y"], ["pacman", "-S", "--needed", "--noconfirm"])


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def python_in(environment: Path, platform: str = sys.platform) -> Path:
    return environment / "Scripts" / "python.exe" if platform == "win32" else environment / "bin" / "python"


def succeeds(*command: str | Path, quiet: bool = False) -> bool:
    """Its output goes to standard error, so that `run --json` prints nothing but JSON."""
    output = subprocess.DEVNULL if quiet else sys.stderr
    try:
        return subprocess.run(command, stdout=output, stderr=output, stdin=subprocess.DEVNULL).returncode == 0
    except OSError:
        return False


def set_up(extra: str) -> Path:
    """Make the environment unless it is whole and up to date, and return its Python."""
    python, receipt = python_in(ENVIRONMENT), ENVIRONMENT / "loadzone-receipt.txt"
    unfinished = ENVIRONMENT / "loadzone-unfinished.txt"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    installed = receipt.read_text().split() if receipt.is_file() else []
    runs = succeeds(python, "-c", "pass", quiet=True)
    if runs and installed[:1] == [wanted] and (not extra or extra in installed) and not unfinished.exists():
        return python
    # An install that was cut off can leave a package that pip takes for whole, so it starts again from nothing.
    if not runs or unfinished.exists() or not succeeds(python, "-m", "pip", "--version", quiet=True):
        say(f"Making Loadzone's own environment in {ENVIRONMENT}")
        make_environment()
    say("Installing the libraries. This takes a few minutes, once.")
    unfinished.touch()
    target = f"{ROOT}[{extra}]" if extra else str(ROOT)
    if not succeeds(python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", target):
        raise SystemExit(
            "The install did not finish: see above. Check the network and the free space, and start again."
        )
    receipt.write_text(f"{wanted} {extra}")
    unfinished.unlink()
    return python


def make_environment() -> None:
    if not succeeds(sys.executable, "-c", "import ensurepip", quiet=True) and shutil.which("apt-get"):
        install_packages(0, [f"python{sys.version_info[0]}.{sys.version_info[1]}-venv"], "Python's venv module")
    try:
        venv.create(ENVIRONMENT, clear=True, with_pip=True, symlinks=os.name != "nt")
    except (OSError, subprocess.CalledProcessError) as error:
        raise SystemExit(
            f"{ENVIRONMENT} cannot be made: {error}. Put Loadzone in a folder that you can write to."
        ) from error


def missing_libraries() -> list[str]:
    missing = []
    for library in QT_LIBRARIES:
        try:
            ctypes.CDLL(library)
        except OSError:
            missing.append(library)
    return missing


def provide_libraries(missing: list[str]) -> None:
    manager = next((place for place, command in enumerate(INSTALLERS) if shutil.which(command[0])), None)
    if manager is None:
        raise SystemExit(f"Qt needs these system libraries. Install them, and start again: {' '.join(missing)}")
    install_packages(manager, sorted({QT_LIBRARIES[library][manager] for library in missing}), "some system libraries")


def install_packages(manager: int, packages: list[str], what: str) -> None:
    """As root, install them. Otherwise stop with the command that does."""
    commands = [["apt-get", "update"]] * (manager == 0) + [[*INSTALLERS[manager], *packages]]
    if os.geteuid() == 0:
        say(f"Installing {what}: {' '.join(packages)}")
        os.environ["DEBIAN_FRONTEND"] = "noninteractive"
        if [succeeds(*command) for command in commands][-1]:
            return
    typed = " && ".join(f"sudo {shlex.join(command)}" for command in commands)
    raise SystemExit(f"Loadzone needs {what}. Run this, and start again:\n\n    {typed}\n")


def has_display() -> bool:
    return sys.platform != "linux" or any(
        os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    )


def main(arguments: list[str]) -> int:
    if sys.version_info[:2] < LEAST_PYTHON:
        raise SystemExit(f"Loadzone needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    testing = arguments[:1] == ["test"]
    window = not arguments or (len(arguments) == 1 and Path(arguments[0]).suffix == ".toml")
    if sys.platform == "linux" and (testing or (window and has_display())) and (missing := missing_libraries()):
        provide_libraries(missing)
    python = set_up("test" if testing else "")
    if testing:
        return subprocess.call([python, "-m", "pytest", *(arguments[1:] or ["--numprocesses=2"])], cwd=ROOT)
    if window and not has_display():
        say(f"There is no display, so the window cannot open. Running {'it' if arguments else 'the example'} here.")
        arguments = ["run", *(arguments or [str(EXAMPLE), "--study", "lifetime", "--study", "life"])]
    return subprocess.call([python, ROOT / "main.py", *arguments])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
