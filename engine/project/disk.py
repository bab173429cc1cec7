"""The state on disk of the data files that a project names."""

import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from engine.common.files import matches
from engine.project.keys import ItemKey
from engine.project.project import Project

_DEPTH = 6
Place = tuple[Path, str]
"""A folder, and a path or pattern relative to it."""


@dataclass(frozen=True)
class FileState:
    digest: int
    found: bool


def files_digest(project: Project, key: ItemKey) -> int:
    """Changes when a file that an item's result rests on changes, appears or vanishes. Holds within one process."""
    return hash(tuple(state_of(*place) for used in project.uses(key) for place in places_of(project, used)))


def places_of(project: Project, key: ItemKey) -> list[Place]:
    return [(project.folder, pattern) for _, pattern in project.patterns(key)]


def state_of(folder: Path, pattern: str) -> FileState:
    found = matches(folder, pattern)
    stems: dict[str, set[str]] = {}
    stamps = []
    for path in map(str, found):  # as texts, which is several times as quick: this runs at every edit
        if os.path.isdir(path):  # noqa: PTH112
            stamps += _stamps(path, None, _DEPTH)
        else:
            parent, name = os.path.split(path)
            stems.setdefault(parent or ".", set()).add(_stem(name))
    for parent, wanted in stems.items():
        stamps += _stamps(parent, wanted, 0)
    return FileState(hash(frozenset(stamps)), bool(found))


def _stem(name: str) -> str:
    return (name.rpartition(".")[0] or name).casefold()


def _stamps(folder: str, stems: set[str] | None, depth: int) -> list[tuple[str, int, int]]:
    """Files of the same stem count too, as does a sensor list: a Bladed, HAWC2 or FLEX run is several files."""
    stamps = []
    with suppress(OSError), os.scandir(folder) as entries:
        for entry in entries:
            if entry.name.startswith(".") or entry.name.endswith((".toml", ".json", ".pdf")):  # Loadzone writes these
                continue
            if entry.is_dir():
                stamps += _stamps(entry.path, None, depth - 1) if depth else []
            elif stems is None or _stem(entry.name) in stems or entry.name.casefold().startswith("sensor"):
                status = entry.stat()
                stamps.append((entry.path, status.st_size, status.st_mtime_ns))
    return stamps
