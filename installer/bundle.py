"""Build the stand-alone program for this system into dist/, try it, and pack it. See docs/install.md."""

import os
import platform
import shutil
import sys
import tempfile
from pathlib import Path

from engine import __version__
from engine.common.folders import ROOT
from installer.trial import run, try_example

INSTALLER, WORK, DIST = ROOT / "installer", ROOT / "build" / "bundle", ROOT / "dist"
FOLDER = DIST / "Loadzone"
NOTICES = WORK / "NOTICES.txt"


def make_icons(folder: Path) -> None:
    """loadzone.ico and loadzone.icns, drawn from the SVG at the largest size that either holds."""
    from PIL import Image
    from PySide6.QtGui import QImage, QPainter
    from PySide6.QtSvg import QSvgRenderer

    drawn = QImage(1024, 1024, QImage.Format.Format_RGBA8888)
    drawn.fill(0)
    with QPainter(drawn) as painter:
        QSvgRenderer(str(ROOT / "resources" / "icon.svg")).render(painter)
    image = Image.frombytes("RGBA", (drawn.width(), drawn.height()), bytes(drawn.constBits()))
    image.save(folder / "loadzone.ico")
    image.save(folder / "loadzone.icns")


def build() -> None:
    import PyInstaller.__main__

    WORK.mkdir(parents=True, exist_ok=True)
    make_icons(WORK)
    places = ["--workpath", str(WORK), "--distpath", str(DIST)]
    PyInstaller.__main__.run(["--noconfirm", "--log-level=WARN", *places, str(INSTALLER / "loadzone.spec")])
    shutil.copy(NOTICES, FOLDER)
    if sys.platform == "linux":
        shutil.copy(ROOT / "resources" / "icon.svg", FOLDER / "loadzone.svg")
        shutil.copytree(INSTALLER / "linux", FOLDER, dirs_exist_ok=True)


def pack() -> Path:
    """One file to hand out."""
    stem = DIST / f"Loadzone-{__version__}-{platform.system()}-{platform.machine()}".lower()
    if sys.platform == "darwin":
        return Path(shutil.make_archive(str(stem), "gztar", DIST, "Loadzone.app"))
    if sys.platform != "win32":
        return Path(shutil.make_archive(str(stem), "gztar", DIST, FOLDER.name))
    usual = Path(os.environ.get("PROGRAMFILES(X86)", ""), "Inno Setup 6")
    if compiler := shutil.which("iscc") or shutil.which("iscc", path=usual):
        run(compiler, f"/DVersion={__version__}", f"/F{stem.name}", INSTALLER / "windows" / "loadzone.iss", folder=ROOT)
        return Path(f"{stem}.exe")
    print("Inno Setup 6 is not installed, so a zip file takes the installer's place.")
    return Path(shutil.make_archive(str(stem), "zip", DIST, FOLDER.name))


def main() -> None:
    print(f"Building {FOLDER}. This takes a few minutes.", flush=True)
    build()
    with tempfile.TemporaryDirectory(prefix="loadzone bundle ") as name:
        work = Path(name)
        environment = {"LOADZONE_HOME": str(work / "home"), "LOADZONE_CACHE": str(work / "cache")}
        print(try_example([FOLDER / "loadzone"], work, environment), flush=True)
    print(f"Wrote {pack()}")


if __name__ == "__main__":
    main()
