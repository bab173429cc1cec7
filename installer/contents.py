"""What goes into the stand-alone bundle, and what stays out."""

import py_compile
import tomllib
from importlib import metadata
from importlib.util import cache_from_source
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from engine.common.folders import ROOT

PACKAGES = ("engine", "gui")
_UNUSED = ("tkinter", "readline", "curses", "pydoc_data", "PySide6.QtNetwork", "pyqtgraph.examples", "pyqtgraph.opengl")


def _sources() -> list[Path]:
    return sorted(path.relative_to(ROOT) for package in PACKAGES for path in (ROOT / package).rglob("*.py"))


def own_modules() -> list[str]:
    """All of them: items, studies and views are imported by name, where PyInstaller cannot see it."""
    return [".".join(path.with_suffix("").parts).removesuffix(".__init__") for path in _sources()]


def own_bytecode(folder: Path) -> list[tuple[str, str]]:
    """Compiled copies of our modules, which ship as source into a place that may be read-only."""
    files = []
    for source in _sources():
        target = Path(cache_from_source(str(source)))
        unchecked = py_compile.PycInvalidationMode.UNCHECKED_HASH  # an installer need not keep the files' times
        py_compile.compile(str(ROOT / source), str(folder / target), str(source), True, invalidation_mode=unchecked)
        files.append((str(folder / target), str(target.parent)))
    return files


def own_data() -> list[tuple[str, str]]:
    files = (path for folder in ("resources", "projects", "docs") for path in (ROOT / folder).rglob("*"))
    return [
        (str(path), str(path.parent.relative_to(ROOT)))
        for path in files
        if path.is_file() and "__pycache__" not in path.parts
    ]


def needed_libraries() -> set[str]:
    """The dependencies in pyproject.toml, and theirs."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    waiting = [(line, "") for line in project["dependencies"]]
    seen: set[tuple[str, str]] = set()
    while waiting:
        line, parents_extra = waiting.pop()
        library = Requirement(line)
        if library.marker is None or library.marker.evaluate({"extra": parents_extra}):
            for name, extra in {(canonicalize_name(library.name), extra) for extra in ("", *library.extras)} - seen:
                seen.add((name, extra))
                waiting += [(line, extra) for line in metadata.requires(name) or ()]
    return {name for name, _ in seen}


def unwanted_modules() -> list[str]:
    """Whatever else is installed here. Libraries import much that is optional, and PyInstaller would take it all."""
    needed = needed_libraries() | {"loadzone", "pyinstaller"}
    others = (
        module
        for module, libraries in metadata.packages_distributions().items()
        if module.isidentifier() and needed.isdisjoint(map(canonicalize_name, libraries))
    )
    return sorted({*_UNUSED, *others})
