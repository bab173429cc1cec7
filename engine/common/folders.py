"""Where the program's own files and the user's settings live."""

import os
from pathlib import Path

import platformdirs

ROOT = Path(__file__).resolve().parents[2]
RESOURCES = ROOT / "resources"
EXAMPLES = ROOT / "projects"
DOCS = ROOT / "docs"


def user_folder() -> Path:
    """Settings, presets, recovery files and the editable examples."""
    return Path(os.environ.get("LOADZONE_HOME") or platformdirs.user_data_dir("Loadzone", appauthor=False))


def cache_folder() -> Path:
    """Compiled kernels. It may be deleted at any time."""
    return Path(os.environ.get("LOADZONE_CACHE") or platformdirs.user_cache_dir("Loadzone", appauthor=False))
