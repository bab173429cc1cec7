"""The example projects, which are copied to a writable place before they are edited."""

import shutil
import tempfile
from pathlib import Path

from engine.common.errors import InputError
from engine.common.files import reason
from engine.common.folders import EXAMPLES

FIRST_EXAMPLE = "nrel-5mw"


def example_names() -> list[str]:
    return sorted(folder.name for folder in EXAMPLES.iterdir() if (folder / f"{folder.name}.toml").is_file())


def copy_example(name: str, folder: Path) -> Path:
    """Copy an example into a folder, and return its project file. A file that is there already is kept."""
    try:
        for source in (EXAMPLES / name).rglob("*"):
            target = folder / source.relative_to(EXAMPLES)
            if source.is_file() and "__pycache__" not in source.parts and not target.exists():
                target.parent.mkdir(parents=True, exist_ok=True)
                with tempfile.TemporaryDirectory(dir=folder) as scratch:  # an interrupted copy leaves no half file
                    Path(shutil.copyfile(source, Path(scratch) / source.name)).replace(target)
    except OSError as error:
        raise InputError(
            f"The examples cannot be copied to {folder}: {reason(error)}. Choose another folder."
        ) from error
    return folder / name / f"{name}.toml"
