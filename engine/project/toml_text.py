"""Writing values into TOML text while keeping its comments and order."""

import re
import tomllib
from collections.abc import Mapping
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, Array

from engine.project.keys import ItemKey


def updated_text(text: str, data: Mapping[str, Any]) -> str:
    """The text changed as little as will make it hold the data."""
    try:
        document = tomlkit.parse(text)
        _update(document, tomllib.loads(text), data, depth=0)
        updated = tomlkit.dumps(document)
        if _same(tomllib.loads(updated), data):
            return updated
    except (TOMLKitError, ValueError, LookupError):
        pass
    # tomlkit mishandles some mixtures of dotted keys and scattered tables. The values matter more than the layout.
    document = tomlkit.document()
    for comment in re.findall(r"(?m)(?:^|\s)#\s?(.*)$", text):
        document.add(tomlkit.comment(comment))
    _update(document, {}, data, depth=0)
    return tomlkit.dumps(document)


def with_header_renamed(text: str, key: ItemKey, name: str) -> str:
    """The text with an item's headers renamed, so that the item keeps its place and comments."""
    old = re.escape(key.name)
    header = rf"""(?m)^(\s*\[\[?\s*{key.section}\s*\.\s*)(?:{old}|"{old}"|'{old}')(?=\s*[.\]])"""
    renamed = re.sub(header, lambda match: match[1] + tomlkit.key(name).as_string(), text)
    try:
        tomllib.loads(renamed)
    except ValueError:  # the text still holds a deleted item of that name
        return text
    return renamed


def inline_text(value: Any) -> str:
    """One value as TOML, on one line."""
    return str(_new(value, depth=3, multiline=False).as_string())


def _same(one: Any, other: Any) -> bool:
    """Equality that tells true from 1, and lets NaN equal itself."""
    if isinstance(one, Mapping) and isinstance(other, Mapping):
        return one.keys() == other.keys() and all(_same(one[key], other[key]) for key in one)
    if isinstance(one, list) and isinstance(other, list):
        return len(one) == len(other) and all(map(_same, one, other))
    return isinstance(one, bool) == isinstance(other, bool) and (one == other or repr(one) == repr(other))


def _update(node: Any, old: Mapping[str, Any], new: Mapping[str, Any], depth: int) -> None:
    for key in old.keys() - new.keys():
        del node[key]
    for key, value in new.items():
        before = old.get(key)
        if key in old and _same(before, value):
            continue
        reordered = (
            depth >= 2 and isinstance(before, Mapping) and isinstance(value, Mapping) and _reordered(before, value)
        )
        if isinstance(before, Mapping) and isinstance(value, Mapping) and not reordered:
            _update(node[key], before, value, depth + 1)
        elif _same_rows(node.get(key), before, value):
            for row, old_row, new_row in zip(node[key], before or (), value, strict=True):
                _update(row, old_row, new_row, depth + 2)
        else:
            node[key] = _new(value, depth, multiline=depth == 2)


def _reordered(old: Mapping[str, Any], new: Mapping[str, Any]) -> bool:
    """Whether adding and removing keys would leave another order. The first support is the default one."""
    return [key for key in old if key in new] + [key for key in new if key not in old] != list(new)


def _same_rows(node: Any, old: Any, new: Any) -> bool:
    return (
        isinstance(node, Array | AoT)
        and isinstance(new, list)
        and len(old) == len(new)
        and all(isinstance(row, Mapping) for row in (*old, *new))
    )


def _new(value: Any, depth: int, multiline: bool) -> Any:
    if isinstance(value, Mapping):
        table = tomlkit.table() if depth < 2 else tomlkit.inline_table()
        for key, entry in value.items():
            table[key] = _new(entry, depth + 1, multiline=depth == 1)
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(_new(entry, max(depth, 2) + 1, multiline=False) for entry in value)
        return array.multiline(multiline and len(array.as_string()) > 90)
    return tomlkit.item(value)
