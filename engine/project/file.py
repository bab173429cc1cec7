"""Reading and writing the project file."""

import tomllib
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from engine.common.errors import InputError, suggestion
from engine.common.files import atomic_write, reason, relative_name
from engine.common.text import decode_text
from engine.project.catalogue import SECTIONS
from engine.project.project import FORMAT, Project

LIMIT_BYTES = 5 * 10**6
_MIGRATIONS: dict[int, Callable[[dict[str, Any]], dict[str, Any]]] = {}
"""For each older format, the step that turns its values into those of the next."""


def read_project(path: Path) -> Project:
    """Open a project. Its items may still be invalid: see `Project.require_valid`."""
    path = path.resolve()
    if path.is_dir() and len(inside := list(path.glob("*.toml"))) == 1:
        path = inside[0]
    try:
        with path.open("rb") as file:
            data = file.read(LIMIT_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {reason(error)}. Name a project's .toml file.") from error
    if len(data) > LIMIT_BYTES:
        raise InputError(f"{path.name} is larger than 5 MB, the limit for a project file. Is it a data file?")
    return parse_project(decode_text(data), path)


def parse_project(text: str, path: Path | None) -> Project:
    name = path.name if path else "The project"
    try:
        data = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{name} is not valid TOML: {error}. Mend that line in a text editor: numbers take a decimal point, "
            "text takes straight quotes, and paths take forward slashes."
        ) from error
    version = data.get("format")
    if type(version) is not int or version < 1:
        raise InputError(f"{name} is not a Loadzone project: it needs the line `format = {FORMAT}` at its top.")
    if version > FORMAT:
        raise InputError(
            f"{name} has format {version}, and this Loadzone reads up to format {FORMAT}. "
            "The file is untouched. Open it with a newer Loadzone."
        )
    for older in range(version, FORMAT):
        data = _MIGRATIONS[older](data) | {"format": older + 1}
    _check_sections(name, data)
    return Project(data, path, text)


def _check_sections(name: str, data: Mapping[str, Any]) -> None:
    known = ["format", "project", *SECTIONS]
    for section, items in data.items():
        if section not in known:
            remedy = suggestion(section, known) or f" The sections are {', '.join(known[1:])}."
            raise InputError(f'{name} has an unknown section "{section}".{remedy}')
        if section != "format" and not isinstance(items, dict):
            raise InputError(f"In {name}, {section} must be a table, under a line such as [{section}.main].")
        for item, values in items.items() if section in SECTIONS else ():
            if not isinstance(values, dict):
                raise InputError(
                    f'In {name}, "{item}" belongs to no item. Put it under a line such as [{section}.main].'
                )


def project_text(project: Project) -> str:
    """The file's text, with the user's comments and order."""
    from engine.project.toml_text import updated_text  # tomlkit is slow to import, and running a project needs none

    return updated_text(project.text, project.data)


def write_project(project: Project, path: Path) -> Project:
    """Save in one step, and return the project as it is at that place."""
    moved = moved_to(project, path.resolve())
    text = project_text(moved)
    with atomic_write(path) as scratch:
        scratch.write_text(text, encoding="utf-8")
    return replace(moved, text=text)


def moved_to(project: Project, path: Path) -> Project:
    """The same project in another folder, its paths still leading to the same files."""
    if project.path is not None and project.folder == path.parent:
        return replace(project, path=path)
    changes = {
        (*key.path, *place): relative_name(project.folder / pattern.replace("\\", "/"), path.parent)
        for key in project.item_keys()
        for place, pattern in project.patterns(key)
        if not pattern.startswith("~") and (project.path is None or not Path(pattern).is_absolute())
    }
    return replace(project.edited(changes), path=path)
