"""Bearings to start from: those that ship, and the user's own, which serve in every project.

Both are kept as project files that hold only bearings, so they have the project's format number and its migrations.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from engine.common.errors import InputError, suggestion
from engine.common.files import reason
from engine.common.folders import RESOURCES, user_folder
from engine.project.file import read_project, write_project
from engine.project.keys import ItemKey, plain
from engine.project.project import Project


def presets() -> dict[str, dict[str, Any]]:
    """Every preset's values, as a project file holds them: first the shipped ones, then the user's."""
    return shipped_presets() | user_presets()


def shipped_presets() -> dict[str, dict[str, Any]]:
    return _bearings(read_project(RESOURCES / "presets.toml"))


def user_presets() -> dict[str, dict[str, Any]]:
    return _bearings(_user_file())


def save_preset(name: str, values: Mapping[str, Any]) -> None:
    """Keep a valid bearing under a name, in place of any of the user's own that has it."""
    name = name.strip()
    if not name:
        raise InputError("A preset needs a name.")
    if name in shipped_presets():
        raise InputError(f'The preset "{name}" comes with Loadzone. Choose another name for yours.')
    key = ItemKey("bearings", name)
    project = _user_file().edited({key.path: values})
    project.require_valid([key])
    try:
        user_folder().mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The folder for presets, {user_folder()}, cannot be made: {reason(error)}.") from error
    write_project(project, _user_path())


def delete_preset(name: str) -> None:
    project = _user_file()
    own = project.names("bearings")
    if name not in own:
        raise InputError(f'You have no preset "{name}"; those that come with Loadzone stay.{suggestion(name, own)}')
    write_project(project.edited({("bearings", name): None}), _user_path())


def _user_path() -> Path:
    return user_folder() / "presets.toml"


def _user_file() -> Project:
    path = _user_path()
    try:
        return read_project(path) if path.exists() else Project(path=path)
    except InputError as error:
        raise InputError(f"Your presets in {path} cannot be read, and are left as they are. {error}") from error


def _bearings(project: Project) -> dict[str, dict[str, Any]]:
    return {name: plain(project.values(ItemKey("bearings", name))) for name in project.names("bearings")}
