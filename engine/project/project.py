"""A project: the values as entered, valid or not, and the checked items made from them."""

import json
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, wraps
from pathlib import Path
from typing import Any, Literal, TypeVar, cast

from pydantic import ValidationError

from engine.common.errors import InputError, KeyPath, suggestion
from engine.project.about import About
from engine.project.catalogue import SECTIONS, ItemType, find_type, types_of
from engine.project.fields import FieldSpec, Item, Model, specs
from engine.project.keys import (
    ABOUT,
    ItemKey,
    dotted,
    owner,
    plain,
    specs_along,
    split_key,
    texts,
    value_at,
    walk,
    with_value,
    words_for,
)
from engine.project.problems import Problem, explain

FORMAT = 1
_NOTHING: Mapping[str, Any] = {}
_Item = TypeVar("_Item", bound=Item)
_Found = TypeVar("_Found")


@dataclass(frozen=True)
class Reference:
    path: KeyPath
    """Of the text or the key that names the target, within the item that refers."""
    target: ItemKey
    types: tuple[str, ...] = ()
    form: Literal["value", "key", "dotted key"] = "value"


def _kept_with_item(method: Callable[["Project", ItemKey], _Found]) -> Callable[["Project", ItemKey], _Found]:
    """Remember what depends on one item's values alone. It outlives edits to other items."""

    @wraps(method)
    def remembered(project: "Project", key: ItemKey) -> _Found:
        values, known = project.values(key), project._of_item.get((method.__name__, key))
        if known is None or known[0] is not values:
            known = project._of_item[method.__name__, key] = (values, method(project, key))
        return cast(_Found, known[1])

    return remembered


def _kept_with_project(method: Callable[["Project", ItemKey], _Found]) -> Callable[["Project", ItemKey], _Found]:
    """Remember what depends on several items. The window asks for it many times at every edit."""

    @wraps(method)
    def remembered(project: "Project", key: ItemKey) -> _Found:
        if (method.__name__, key) not in project._of_project:
            project._of_project[method.__name__, key] = method(project, key)
        return cast(_Found, project._of_project[method.__name__, key])

    return remembered


@dataclass(frozen=True, eq=False)
class Project:
    """Never changed: an edit gives a new project, so a job can keep the one that it started with."""

    data: Mapping[str, Any] = field(default_factory=lambda: {"format": FORMAT})
    path: Path | None = None
    text: str = ""
    """The file as it was read, kept for its comments and order."""
    _of_item: dict[tuple[str, ItemKey], tuple[Any, Any]] = field(default_factory=dict, repr=False)
    _of_project: dict[tuple[str, ItemKey], Any] = field(default_factory=dict, repr=False, init=False)

    @property
    def folder(self) -> Path:
        """What paths are relative to. An unsaved project holds absolute paths."""
        return self.path.parent if self.path else Path.cwd()

    @property
    def about(self) -> About:
        return self.item(ABOUT, About)

    @property
    def title(self) -> str:
        return str(self.values(ABOUT).get("title") or (self.path.stem if self.path else "Untitled"))

    def names(self, section: str, types: tuple[str, ...] = ()) -> list[str]:
        return [name for name, values in self.data.get(section, {}).items() if not types or values.get("type") in types]

    def item_keys(self) -> list[ItemKey]:
        return [ItemKey(section, name) for section in SECTIONS for name in self.names(section)]

    def has(self, key: ItemKey) -> bool:
        return key == ABOUT or key.name in self.data.get(key.section, {})

    def values(self, key: ItemKey) -> Mapping[str, Any]:
        """An item as entered."""
        return (self.data.get("project") if key == ABOUT else self.data.get(key.section, {}).get(key.name)) or _NOTHING

    def type_of(self, key: ItemKey) -> ItemType | None:
        return find_type(key.section, self.values(key).get("type"))

    @_kept_with_item
    def model_of(self, key: ItemKey) -> type[Item]:
        kind = self.type_of(key)
        return kind.load() if kind else Item

    def item(self, key: ItemKey, expected: type[_Item]) -> _Item:
        """The checked item, or an error that says what is wrong with it."""
        if not self.has(key):
            raise InputError(self._missing(key))
        item = self._validate(key)[0]
        if item is None:
            raise InputError("\n".join(self.describe(key, problem) for problem in self.problems(key)))
        if not isinstance(item, expected):
            raise InputError(f"{key} is of type {self.values(key).get('type')}, which cannot be used here.")
        return item

    @_kept_with_project
    def problems(self, key: ItemKey) -> tuple[Problem, ...]:
        return (*self._validate(key)[1], *self._broken_references(key))

    def describe(self, key: ItemKey, problem: Problem) -> str:
        place = f", {words_for(self.model_of(key), problem.path)}" if problem.path else ""
        return f"{key}{place}: {problem.message}"

    def require_valid(self, keys: list[ItemKey] | None = None) -> None:
        """Raise one error that lists every problem of these items, or of the whole project, each with its key."""
        lines = [
            self.describe(key, problem) + (f" ({dotted((*key.path, *problem.path))})" if keys is None else "")
            for key in keys or [ABOUT, *self.item_keys()]
            for problem in self.problems(key)
        ]
        if lines:
            raise InputError("\n".join(lines))

    def fields(self, key: ItemKey) -> Iterator[tuple[KeyPath, FieldSpec, Any]]:
        """Every entered field of an item, with its place in the item."""
        return walk(self.model_of(key), self.values(key))

    @_kept_with_item
    def references(self, key: ItemKey) -> list[Reference]:
        found = []
        for path, spec, value in self.fields(key):
            if spec.refers_to:
                found += [Reference(at, ItemKey(spec.refers_to, name), spec.types) for at, name in texts(path, value)]
            for name in value if spec.keys_refer_to and isinstance(value, Mapping) else ():
                if spec.keys_refer_to == "values":
                    found.append(Reference((*path, name), owner(split_key(name) or ("",)), form="dotted key"))
                else:
                    found.append(Reference((*path, name), ItemKey(spec.keys_refer_to, name), form="key"))
        return found

    @_kept_with_project
    def uses(self, key: ItemKey) -> list[ItemKey]:
        """An item, followed by all that it refers to, directly or not."""
        found = [key]
        for user in found:
            for reference in self.references(user):
                if reference.target not in found and self.has(reference.target):
                    found.append(reference.target)
        return found

    def users(self, key: ItemKey) -> list[ItemKey]:
        """The items that refer to one directly."""
        return self._users.get(key, [])

    @cached_property
    def _users(self) -> dict[ItemKey, list[ItemKey]]:
        found: dict[ItemKey, list[ItemKey]] = {}
        for user in self.item_keys():
            for target in {reference.target for reference in self.references(user)}:
                found.setdefault(target, []).append(user)
        return found

    @_kept_with_project
    def fingerprint(self, key: ItemKey) -> str:
        """Equal for two projects whenever the item's result is, load files aside."""
        return "\n".join([str(self.folder), *map(self._as_text, self.uses(key))])

    @_kept_with_item
    def patterns(self, key: ItemKey) -> list[tuple[KeyPath, str]]:
        """The paths and patterns in an item, each with its place in the item."""
        return [entry for path, spec, value in self.fields(key) if spec.path for entry in texts(path, value)]

    def spec_at(self, path: KeyPath) -> FieldSpec:
        """The field at a place in the project, or an error that suggests the right key."""
        key = owner(path) if path else ItemKey("", "")
        if not self.has(key):
            raise InputError(self._missing(key))
        model: type[Model] = self.model_of(key)
        spec = None
        at_entry = False
        for part in specs_along(model, path[len(key.path) :]):
            if isinstance(part, FieldSpec):
                spec, model = part, part.model or model
                at_entry = part.kind in ("list", "rows", "named_rows", "mapping", "other")
            elif not at_entry:
                known = [field.key for field in specs(model)]
                raise InputError(f'{key} has no key "{part}".{suggestion(str(part), known)}')
            elif spec and spec.model:
                at_entry = False
        if spec is None:
            raise InputError(f"{dotted(path)} is a whole item. Name one of its keys.")
        return spec

    def value_in_use(self, path: KeyPath) -> Any:
        """The value at a place: as entered, or else the default, the derived value or the estimate."""
        key = owner(path)
        value: Any = self.item(key, Item)
        for part in path[len(key.path) :]:
            if isinstance(value, Model):
                name = next((spec.name for spec in specs(type(value)) if spec.key == part), "")
                entered = getattr(value, name, None)
                value = (value.derived() | value.estimates()).get(name) if entered is None else entered
            else:
                value = value_at(list(value) if isinstance(value, tuple) else value, (part,))
        return plain(value)

    def edited(self, changes: Mapping[KeyPath, object]) -> "Project":
        """A project with values set, or with None removed. It need not be valid."""
        data = self.data
        for path, value in changes.items():
            data = with_value(self._with_default_written(data, path), path, value)
        return replace(self, data=data, _of_item=dict(self._of_item))

    def _with_default_written(self, data: Mapping[str, Any], path: KeyPath) -> Mapping[str, Any]:
        """A list or table that is still at its default is written out before a part of it is set."""
        for depth in range(len(owner(path).path) + 1, len(path)):
            if value_at(data, path[:depth]) is None and self.has(owner(path)):
                default = self.spec_at(path[:depth]).default
                if isinstance(default, tuple | dict | Model):
                    return with_value(data, path[:depth], default)
        return data

    @_kept_with_item
    def _as_text(self, key: ItemKey) -> str:
        return json.dumps([key, self.values(key)], default=str)

    @_kept_with_item
    def _validate(self, key: ItemKey) -> tuple[Item | None, tuple[Problem, ...]]:
        kind = self.type_of(key)
        if kind is None:
            names = [str(kind.name) for kind in types_of(key.section)]
            given = self.values(key).get("type")
            cause = (
                "It needs a type." if given is None else f'There is no type "{given}".{suggestion(str(given), names)}'
            )
            return None, (Problem((), f"{cause} The types are {', '.join(names)}."),)
        model = kind.load()
        try:
            return model.model_validate(self.values(key)), ()
        except ValidationError as error:
            return None, explain(model, error)

    def _broken_references(self, key: ItemKey) -> Iterator[Problem]:
        for reference in self.references(key):
            target = reference.target
            if not self.has(target):
                yield Problem(reference.path, self._missing(target))
            elif reference.types and self.values(target).get("type") not in reference.types:
                yield Problem(reference.path, f"{target} must be of type {' or '.join(reference.types)} to serve here.")
            elif target.section == "studies" and key in self.uses(target):
                yield Problem(reference.path, f"{target} depends on this study in its turn. Choose another.")

    def _missing(self, key: ItemKey) -> str:
        if key.section not in SECTIONS:
            return f'There is no section "{key.section}".{suggestion(key.section, list(SECTIONS))}'
        names = self.names(key.section)
        remedy = suggestion(key.name, names) or (f" Choose one of: {', '.join(names)}." if names else " Add one first.")
        return f'There is no "{key.name}" under {key.section}.{remedy}'
