"""Which files make up one run, and which runs a folder or a pattern holds."""

import os
import re
import time
from collections.abc import Iterable, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Literal

from engine.common.errors import InputError
from engine.common.files import matches
from engine.loads.load_file import unreadable

Kind = Literal["outb", "out", "bladed", "hawc2", "gtsdf", "flex", "table"]

_KINDS: dict[str, Kind] = {
    ".outb": "outb",
    ".out": "out",
    ".sel": "hawc2",
    ".hdf5": "gtsdf",
    ".h5": "gtsdf",
    ".int": "flex",
    ".res": "flex",
    ".csv": "table",
    ".tsv": "table",
    ".xlsx": "table",
}
_BLADED_SUFFIX = re.compile(r"\.(?:[$%]\d{2,3}|\$[A-Za-z]{2})")
_SETTLED_S = 2.0  # a folder's time stamp may be this coarse


@lru_cache(maxsize=4096)
def kind_of(path: Path) -> Kind | None:
    """By the extension alone."""
    return "bladed" if _BLADED_SUFFIX.fullmatch(path.suffix) else _KINDS.get(path.suffix.lower())


def main_file(path: Path) -> Path:
    """The file that stands for a run, given any of its files."""
    if kind_of(path) == "bladed":
        parts = bladed_parts(path)
        headers = (part for part in parts if part.suffix.startswith(".%"))
        return next((part for part in parts if part.suffix.upper() == ".$PJ"), None) or next(headers, path)
    return (partner(path, ".sel") or path) if path.suffix.lower() == ".dat" else path


def run_files(path: Path) -> tuple[Path, ...]:
    """All files that are read for the run of this main file, itself first."""
    kind = kind_of(path)
    if kind == "bladed":
        return (path, *(part for part in bladed_parts(path) if part != path))
    other = partner(path, ".dat") if kind == "hawc2" else _sensor_file(path) if kind == "flex" else None
    return (path, other) if other else (path,)


def bladed_parts(path: Path) -> list[Path]:
    return [path.with_name(name) for name in _named_like(path, path.stem) if _is_bladed_result(name)]


def partner(path: Path, suffix: str) -> Path | None:
    """The file of the same stem with this extension, in any letter case."""
    wanted = f"{path.stem}{suffix}".casefold()
    return next((path.with_name(name) for name in _named_like(path, path.stem) if name.casefold() == wanted), None)


def find_runs(folder: Path, pattern: str) -> tuple[list[Path], list[str]]:
    """The main file of each run that a path, folder or pattern names, and remarks on what was passed over."""
    found: list[Path] = []
    matched = matches(folder, pattern)
    is_one_file = len(matched) == 1 and not re.search(r"[*?]", pattern)
    for match in matched:
        if match.is_dir():
            for parent, folders, names in os.walk(match, onerror=_refuse_folder):
                folders[:] = sorted(name for name in folders if not name.startswith("."))
                found += _results_among([Path(parent, name) for name in sorted(names)])
        elif is_one_file or not pattern.endswith("*") or kind_of(match):
            found.append(match)
    runs = dict.fromkeys(_main_files(found))
    passed_over = [run for run in runs if _is_secondary(run, runs)]
    some = ", ".join(path.name for path in passed_over[:3]) + (" and others" if len(passed_over) > 3 else "")
    remark = f"{some}: not counted as cases, since each is a second output of an OpenFAST run that is counted."
    secondary = set(passed_over)
    return [run for run in runs if run not in secondary], [remark] if passed_over else []


def _main_files(paths: Iterable[Path]) -> Iterable[Path]:
    seen = set()
    for path in paths:
        # A Bladed run has dozens of files; one look at it is enough.
        run = (path.parent, path.stem) if kind_of(path) == "bladed" else path
        if run not in seen:
            seen.add(run)
            yield main_file(path)


def _results_among(paths: list[Path]) -> list[Path]:
    """Of one folder. Beside HAWC2 results a `.dat` is one too, so that its missing header is named."""
    visible = [path for path in paths if not path.name.startswith((".", "~$"))]
    has_hawc2 = any(kind_of(path) == "hawc2" for path in visible)
    return [
        path
        for path in visible
        if (_is_bladed_result(path.name) if kind_of(path) == "bladed" else kind_of(path))
        or (has_hawc2 and path.suffix.lower() == ".dat")
    ]


def _is_secondary(path: Path, runs: Mapping[Path, None]) -> bool:
    """The text twin of a binary output, or the output of a module such as `run.AD.out`."""
    if kind_of(path) not in ("out", "outb"):
        return False
    if kind_of(path) == "out" and path.with_suffix(".outb") in runs:
        return True
    module = re.fullmatch(r"(.+?)\.(?:AD|BD\d?|ED|HD|MD|MAP|SD|RO|SeaSt|SrvD|IfW|UA)(?:\.\w+)?", path.stem)
    return module is not None and any(path.with_name(module[1] + suffix) in runs for suffix in (".out", ".outb"))


def _is_bladed_result(name: str) -> bool:
    return bool(re.search(r"\.(?:[$%]\d{2,3}|\$PJ|\$TE)$", name, re.IGNORECASE))


def _sensor_file(path: Path) -> Path | None:
    for name in (f"{path.stem}.sensor", f"sensor_{path.stem}", "sensor"):
        for found in _named_like(path, name.rpartition(".")[0] or name):
            if found.casefold() == name.casefold():
                return path.with_name(found)
    return None


def _named_like(path: Path, stem: str) -> list[str]:
    """The names beside a file that have this stem. Listing the folder for each of 1,000 runs would be quadratic."""
    try:
        modified_ns = path.parent.stat().st_mtime_ns
        settled = time.time() - modified_ns / 1e9 > _SETTLED_S
        listing = _listing if settled else _listing.__wrapped__
        names = listing(path.parent, modified_ns).get(stem.casefold(), [])
    except OSError as error:
        raise unreadable(path, error) from error
    # Where letter case tells runs apart, it must match.
    exact = [name for name in names if name.startswith(stem)]
    return exact if len({name.casefold() for name in names}) < len(names) else names


@lru_cache(maxsize=8)
def _listing(folder: Path, modified_ns: int) -> dict[str, list[str]]:
    by_stem: dict[str, list[str]] = {}
    with os.scandir(folder) as entries:
        for name in sorted(entry.name for entry in entries):
            by_stem.setdefault((name.rpartition(".")[0] or name).casefold(), []).append(name)
    return by_stem


def _refuse_folder(error: OSError) -> None:
    raise InputError(f"The folder {error.filename} cannot be listed: {error.strerror}. Check that you may open it.")
