"""Set Loadzone up in an environment of its own, and start it. Needs only Python 3.11 or newer.

python installer/start.py                 open the window
python installer/start.py test [ARGS]     run the tests; ARGS go to pytest
python installer/start.py bundle          build the stand-alone program, in dist/
python installer/start.py menu [--remove] on Linux, add Loadzone to the applications menu
python installer/start.py ARGS            pass ARGS to loadzone, such as: run PROJECT
"""

from __future__ import annotations

import ctypes
import hashlib
import os
import shlex
import shutil
import signal
import subprocess
import sys
import time
import venv
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
EXAMPLE = ROOT / "projects" / "nrel-5mw" / "nrel-5mw.toml"
EXAMPLE_STUDIES = ("--study", "lifetime", "--study", "life")
LEAST_PYTHON = (3, 11)
RECEIPT, UNFINISHED, LOCK = "loadzone-receipt.txt", "loadzone-unfinished.txt", "loadzone.lock"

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
    "libxcb-shm.so.0": ("libxcb-shm0", "libxcb", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb", "libxcb"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb", "libxcb"),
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
        return subprocess.run(command, cwd=ROOT, stdout=output, stderr=output, stdin=subprocess.DEVNULL).returncode == 0
    except OSError:
        return False


def set_up(extra: str) -> Path:
    """Make the environment unless it is whole and up to date, and return its Python."""
    if is_ready(extra):
        return python_in(ENVIRONMENT)
    try:
        with only_installer():
            if not is_ready(extra):
                install(extra)
    except (OSError, subprocess.CalledProcessError) as error:
        raise SystemExit(
            f"{ENVIRONMENT} cannot be made: {error}. Put Loadzone in a folder that you can write to, with 2 GB free."
        ) from error
    return python_in(ENVIRONMENT)


def needs() -> str:
    """A digest that changes with the list of libraries, and when the folder is moved."""
    return hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()


def installed() -> set[str]:
    """The digest and the extras of a finished install for today's needs; otherwise nothing."""
    receipt = ENVIRONMENT / RECEIPT
    words = set(receipt.read_text().split()) if receipt.is_file() else set()
    return words if needs() in words and not (ENVIRONMENT / UNFINISHED).exists() else set()


def is_ready(extra: str) -> bool:
    return {needs(), *extra.split()} <= installed() and succeeds(python_in(ENVIRONMENT), "-c", "pass", quiet=True)


@contextmanager
def only_installer() -> Iterator[None]:
    """A second start waits for the first one's install. The system frees the lock however the process ends."""
    ENVIRONMENT.mkdir(exist_ok=True)
    with (ENVIRONMENT / LOCK).open("a") as file:
        if not try_lock(file.fileno()):
            say("Another start of Loadzone is installing. Waiting for it.")
            while not try_lock(file.fileno()):
                time.sleep(0.2)
        yield


def try_lock(descriptor: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    except OSError:  # a network drive that has no locks
        pass
    return True


def install(extra: str) -> None:
    python, unfinished, kept = python_in(ENVIRONMENT), ENVIRONMENT / UNFINISHED, installed()
    # An install that was cut off can leave a package that pip takes for whole, so it starts again from nothing.
    whole = not unfinished.exists() and succeeds(python, "-m", "pip", "--version", quiet=True)
    unfinished.touch()
    if not whole:
        say(f"Making Loadzone's own environment in {ENVIRONMENT}")
        make_environment()
        kept = set()
    say("Installing the libraries. This takes a few minutes, once.")
    before, target = packages(), f".[{extra}]" if extra else "."
    if not succeeds(python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", target):
        if packages() == before:  # as with no network: what worked before still does
            unfinished.unlink()
        raise SystemExit(
            "The install did not finish: see above. Check the network and the free space, and start again."
        )
    (ENVIRONMENT / RECEIPT).write_text(" ".join(sorted({needs(), extra, *kept})))
    unfinished.unlink()


def packages() -> dict[Path, int]:
    """What is in site-packages, and when each entry last changed."""
    found = [*ENVIRONMENT.glob("lib/*/site-packages/*"), *ENVIRONMENT.glob("Lib/site-packages/*")]
    return {path: path.lstat().st_mtime_ns for path in found if path.name != "__pycache__"}


def make_environment() -> None:
    if not succeeds(sys.executable, "-c", "import ensurepip", quiet=True) and shutil.which("apt-get"):
        install_packages(0, [f"python{sys.version_info[0]}.{sys.version_info[1]}-venv"], "Python's venv module")
    for path in ENVIRONMENT.iterdir():  # the mark stays, since clearing can be cut off too
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        elif path.name not in (UNFINISHED, LOCK):
            path.unlink()
    venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")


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


def install_packages(manager: int, names: list[str], what: str) -> None:
    """As root, install them. Otherwise stop with the command that does."""
    commands = [["apt-get", "update"]] * (manager == 0) + [[*INSTALLERS[manager], *names]]
    if os.geteuid() == 0:
        say(f"Installing {what}: {' '.join(names)}")
        os.environ["DEBIAN_FRONTEND"] = "noninteractive"
        if [succeeds(*command) for command in commands][-1]:
            return
    typed = " && ".join(f"sudo {shlex.join(command)}" for command in commands)
    raise SystemExit(f"Loadzone needs {what}. Run this, and start again:\n\n    {typed}\n")


def has_display() -> bool:
    return sys.platform != "linux" or any(
        os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    )


def hand_over(*command: str | Path, folder: Path | None = None) -> int:
    """Run a command to its end. Ctrl+C is left to it: the window asks about unsaved work first."""
    usual = signal.signal(signal.SIGINT, lambda *_: None)
    try:
        return subprocess.call(command, cwd=folder)
    finally:
        signal.signal(signal.SIGINT, usual)


def main(arguments: list[str]) -> int:
    if sys.version_info[:2] < LEAST_PYTHON:
        raise SystemExit(f"Loadzone needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    job, rest = (arguments or [""])[0], arguments[1:]
    if job == "menu" and sys.platform != "linux":
        raise SystemExit("`menu` is for Linux. On Windows, the bundle's installer adds Loadzone to the Start menu.")
    menu_script = ROOT / "installer" / "linux" / "add-to-menu.sh"
    if arguments == ["menu", "--remove"]:
        return hand_over("sh", menu_script, "--remove")
    window = not arguments or (not rest and job.lower().endswith(".toml"))
    needs_qt = job in ("test", "bundle", "menu") or (window and has_display())
    if sys.platform == "linux" and needs_qt and (missing := missing_libraries()):
        provide_libraries(missing)
    if sys.platform == "linux" and job == "bundle" and not shutil.which("objdump"):
        raise SystemExit("PyInstaller needs objdump. Install the system package binutils, and start again.")
    python = set_up(job if job in ("test", "bundle") else "")
    if job == "test":
        return hand_over(python, "-m", "pytest", *(rest or ["--numprocesses=2"]), folder=ROOT)
    if job == "bundle":
        return hand_over(python, "-m", "installer.bundle", folder=ROOT)
    if job == "menu":
        return hand_over("sh", menu_script, python, ROOT / "main.py")
    if window and not has_display():
        say(f"There is no display, so the window cannot open. Running {'it' if arguments else 'the example'} here.")
        arguments = ["run", *(arguments or [str(EXAMPLE), *EXAMPLE_STUDIES])]
    return hand_over(python, ROOT / "main.py", *arguments)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
