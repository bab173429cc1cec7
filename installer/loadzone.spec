# PyInstaller's recipe. `python installer/start.py bundle` makes the icons and runs it.
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files

from engine import __version__
from installer import contents, notices
from installer.bundle import FOLDER, INSTALLER, NOTICES, ROOT, WORK

found = Analysis(
    [str(ROOT / "main.py")],
    pathex=[str(ROOT)],
    hiddenimports=contents.own_modules(),
    excludes=contents.unwanted_modules(),
    datas=[
        *contents.own_data(),
        *contents.own_bytecode(WORK / "bytecode"),
        *collect_data_files("font_source_sans_pro", excludes=["**/*.otf"]),
    ],
    # Kernels are cached by a hash of their sources, and Numba uses our cache folder only for a file that exists.
    module_collection_mode=dict.fromkeys(contents.PACKAGES, "py"),
    hookspath=[str(INSTALLER / "hooks")],
    hooksconfig={"matplotlib": {"backends": ["Agg", "SVG"]}},
    runtime_hooks=[str(INSTALLER / "hooks" / "at_start.py")],
)
# This hook gives Matplotlib a new folder at each start, where it has to list the machine's fonts again.
scripts = [entry for entry in found.scripts if entry[0] != "pyi_rth_mplconfig"]
# Every Linux has these two, and a newer one's graphics drivers fail with an older copy.
binaries = [entry for entry in found.binaries if entry[0] not in ("libstdc++.so.6", "libgcc_s.so.1")]

NOTICES.write_text(
    notices.gather(
        modules=[Path(source) for _, source, _ in (*scripts, *found.pure, *found.datas) if source not in (None, "-")],
        binaries=[Path(source) for _, source, kind in binaries if kind != "SYMLINK"],
    ),
    encoding="utf-8",
)

# On Windows a program either has a console or has none. Every system gets the same pair.
archive = PYZ(found.pure)
icon = {"win32": str(WORK / "loadzone.ico"), "darwin": str(WORK / "loadzone.icns")}.get(sys.platform)
programs = [
    EXE(archive, scripts, exclude_binaries=True, name=name, console=console, icon=icon, upx=False)
    for name, console in (("loadzone-window", False), ("loadzone", True))
]
folder = COLLECT(*programs, binaries, found.datas, name=FOLDER.name, upx=False)
if sys.platform == "darwin":
    BUNDLE(
        folder,
        [(NOTICES.name, str(NOTICES), "DATA")],
        name="Loadzone.app",
        icon=icon,
        version=__version__,
        info_plist={"CFBundleExecutable": "loadzone-window", "LSBackgroundOnly": False},
    )
