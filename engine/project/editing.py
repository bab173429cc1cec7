"""Edits that touch a whole item, or the items that refer to it."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import Any

from engine.common.errors import InputError, KeyPath
from engine.common.files import matches, relative_name
from engine.project.catalogue import ItemType
from engine.project.fields import specs
from engine.project.keys import ABOUT, ItemKey, dotted, split_key, value_at
from engine.project.project import Project


def free_name(project: Project, section: str, wanted: str) -> str:
    taken = project.names(section)
    names = (wanted if number == 1 else f"{wanted}_{number}" for number in range(1, len(taken) + 2))
    return next(name for name in names if name not in taken)


def added(project: Project, section: str, name: str, values: Mapping[str, Any]) -> tuple[Project, ItemKey]:
    key = ItemKey(section, free_name(project, section, name))
    return project.edited({key.path: values}), key


def starter_values(project: Project, kind: ItemType, near: ItemKey | None = None) -> dict[str, Any]:
    """A new item's values. Each reference that it needs names an item in view, or else one that is not used yet."""
    model = kind.load()
    values = ({"type": kind.name} if kind.name else {}) | model.starter()
    nearby = project.uses(near) if near and project.has(near) else []
    for spec in specs(model):
        if spec.refers_to and spec.key not in values and (spec.required or spec.key == "site"):
            names = project.names(spec.refers_to, spec.types)
            keys = {name: ItemKey(spec.refers_to, name) for name in names}
            names.sort(key=lambda name: (keys[name] not in nearby, bool(project.users(keys[name]))))
            if names:
                values[spec.key] = names[:1] if spec.kind == "list" else names[0]
    return values


def deleted(project: Project, key: ItemKey) -> Project:
    """Items that refer to it are left as they are, and say what they miss."""
    changes: dict[KeyPath, object] = {key.path: None}
    for reference in project.references(ABOUT):
        if reference.target == key:
            changes[(*ABOUT.path, *reference.path)] = None
    return project.edited(changes)


def renamed(project: Project, key: ItemKey, name: str) -> Project:
    """The item under another name, in the same place. References follow."""
    from engine.project.toml_text import with_header_renamed

    if not name or not name.isprintable() or '"' in name:
        raise InputError("A name needs at least one character, and can hold no double quote.")
    if name in project.names(key.section):
        raise InputError(f"{ItemKey(key.section, name)} exists already. Choose another name.")
    result = project
    for user in (ABOUT, *project.item_keys()):
        for reference in project.references(user):
            if reference.target == key:
                result = result.edited(_redirection(result, (*user.path, *reference.path), reference.form, name))
    items = with_key_renamed(result.data[key.section], key.name, name)
    return replace(result, data={**result.data, key.section: items}, text=with_header_renamed(result.text, key, name))


def _redirection(project: Project, path: KeyPath, form: str, name: str) -> dict[KeyPath, object]:
    if form == "value":
        return {path: name}
    old = str(path[-1])
    new = name if form == "key" else dotted((split_key(old)[0], name, *split_key(old)[2:]))
    return {path[:-1]: with_key_renamed(value_at(project.data, path[:-1]), old, new)}


def with_key_renamed(table: Mapping[str, Any], old: str, new: str) -> dict[str, Any]:
    return {new if key == old else key: value for key, value in table.items()}


def name_for_file(project: Project, path: Path) -> str:
    return relative_name(path, project.folder) if project.path else path.as_posix()


def lost_patterns(project: Project, key: ItemKey) -> list[tuple[KeyPath, str]]:
    """The paths of an item that lead to no file, each with its place in the project."""
    return [((*key.path, *place), text) for place, text in project.patterns(key) if not matches(project.folder, text)]


def relinked_patterns(project: Project, folder: Path) -> dict[KeyPath, object]:
    """New paths for the lost files that are in a folder: the longest end of each old path that is found there."""
    changes: dict[KeyPath, object] = {}
    for key in project.item_keys():
        for place, pattern in lost_patterns(project, key):
            parts = [part for part in PurePosixPath(pattern.replace("\\", "/")).parts if part not in ("/", "..")]
            ends = ["/".join(parts[start:]) for start in range(len(parts))]
            if end := next((end for end in ends if matches(folder, end)), None):
                changes[place] = name_for_file(project, folder / end)
            elif parts and parts[-1] == folder.name:
                changes[place] = name_for_file(project, folder)
    return changes
