"""Runs inside the bundle, before main.py."""

import os
import sys
from pathlib import Path

from engine.common.folders import cache_folder

# Numba stamps a frozen program's kernels with its executable. With two, each would throw the other's kernels away.
sys.executable = str(Path(sys.executable).with_stem("loadzone-window"))

os.environ.setdefault("MPLCONFIGDIR", str(cache_folder() / "matplotlib"))

for _stream in ("stdout", "stderr"):  # a windowed program on Windows has none
    if getattr(sys, _stream) is None:
        setattr(sys, _stream, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
