"""Places in a project's nested values, and changes to them that leave the original as it was."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from engine.common.errors import InputError, KeyPath
from engine.project.catalogue import SINGULAR
from engine.project.fields import FieldSpec, Model, specs

_PART = re.compile(r'"([^"]*)"|\[(\d+)\]|([^."\[\]]+)')


class ItemKey(NamedTuple):
    section: str
    name: str

    @property
    def path(self) -> KeyPath:
        return (self.section,) if self.section == "project" else (self.section, self.name)

    def __str__(self) -> str:
        return "Project" if self.section == "project" else f'{SINGULAR[self.section]} "{self.name}"'


ABOUT = ItemKey("project", "")


def owner(path: KeyPath) -> ItemKey:
    """The item that a place belongs to."""
    return ABOUT if path[0] == "project" else ItemKey(str(path[0]), str(path[1]) if len(path) > 1 else "")


def split_key(text: str) -> KeyPath:
    """The place that `shafts.main.sections[0].bore_mm` names. A name that holds a dot is put in double quotes."""
    return tuple(int(index) if index else quoted or bare.strip() for quoted, index, bare in _PART.findall(text))


def dotted(path: KeyPath) -> str:
    """The reverse of `split_key`."""
    parts = (
        f"[{part}]" if isinstance(part, int) else f'."{part}"' if re.search(r"[.\[\]=]", part) else f".{part}"
        for part in path
    )
    return "".join(parts).removeprefix(".")


def value_at(data: Any, path: KeyPath) -> Any:
    """The value at a place, or None if there is none."""
    for part in path:
        if isinstance(data, Mapping):
            data = data.get(part)
        elif isinstance(data, list) and str(part).isdigit() and int(part) < len(data):
            data = data[int(part)]
        else:
            return None
    return data


def with_value(data: Any, path: KeyPath, value: object) -> Any:
    """A copy with one place set, or removed if the value is None. All else is shared with the original."""
    if not path:
        return plain(value)
    part, rest = path[0], path[1:]
    if isinstance(data, list):
        if not str(part).isdigit() or int(part) >= len(data):
            raise InputError(f"There is no entry {part}: the list has {len(data)}, counted from 0.")
        entry = with_value(data[int(part)], rest, value)
        return [*data[: int(part)], *([] if entry is None else [entry]), *data[int(part) + 1 :]]
    table = dict(data) if isinstance(data, Mapping) else {}
    if value is None and part not in table:
        return data
    table[str(part)] = with_value(table.get(part), rest, value)
    return {key: entry for key, entry in table.items() if entry is not None}


def plain(value: Any) -> Any:
    """A value as the file holds it: dicts, lists and Python's own scalars."""
    if isinstance(value, Model):
        return plain(value.model_dump(by_alias=True, exclude_unset=True))
    if isinstance(value, Mapping):
        return {str(key): plain(entry) for key, entry in value.items() if entry is not None}
    if isinstance(value, list | tuple):
        return [plain(entry) for entry in value]
    return value.tolist() if hasattr(value, "tolist") else value


def walk(model: type[Model], values: Any, path: KeyPath = ()) -> Iterator[tuple[KeyPath, FieldSpec, Any]]:
    """Every field that has a value, nested ones too, whether the values are valid or not."""
    if not isinstance(values, Mapping):
        return
    for spec in specs(model):
        value = values.get(spec.key)
        if value is None:
            continue
        here = (*path, spec.key)
        yield here, spec, value
        if spec.model is not None and spec.kind == "group":
            yield from walk(spec.model, value, here)
        elif spec.model is not None:
            for part, row in entries(value):
                yield from walk(spec.model, row, (*here, part))


def entries(value: Any) -> list[tuple[Any, Any]]:
    """The index or key of each entry of a list or table, with the entry."""
    return list(value.items() if isinstance(value, Mapping) else enumerate(value) if isinstance(value, list) else ())


def texts(path: KeyPath, value: Any) -> list[tuple[KeyPath, str]]:
    """The text of a field, or each text in its list or table, with its place."""
    if isinstance(value, str):
        return [(path, value)]
    return [((*path, part), entry) for part, entry in entries(value) if isinstance(entry, str)]


def specs_along(model: type[Model], path: KeyPath) -> list[FieldSpec | str | int]:
    """Each part of a place within a model: a field's description, or else the row or the unknown key as it is."""
    found: list[FieldSpec | str | int] = []
    inside: type[Model] | None = model
    at_row = False
    for part in path:
        spec = None if at_row or inside is None else next((spec for spec in specs(inside) if spec.key == part), None)
        found.append(spec or part)
        if not at_row:
            inside = spec.model if spec else None
        at_row = spec is not None and spec.kind in ("rows", "named_rows")
    return found


def words_for(model: type[Model], path: KeyPath) -> str:
    """A place within a model in the form's words: "Sections, row 2, Bore"."""
    return ", ".join(
        part.label if isinstance(part, FieldSpec) else f"row {part + 1}" if isinstance(part, int) else f'"{part}"'
        for part in specs_along(model, path)
    )
