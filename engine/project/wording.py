"""The project's numbers by name, for choosing one to sweep."""

from collections.abc import Iterator, Mapping
from typing import Any

from engine.common.errors import KeyPath
from engine.project.fields import Model, shown_specs
from engine.project.keys import dotted, entries, words_for
from engine.project.project import Project


def number_choices(project: Project) -> dict[str, str]:
    """The dotted key of every number that can be varied, with its name in the form's words."""
    return {
        dotted((*key.path, *path)): f"{key}: {words_for(project.model_of(key), path)}"
        for key in project.item_keys()
        for path in _numbers(project.model_of(key), project.values(key), ())
    }


def _numbers(model: type[Model], values: Any, path: KeyPath) -> Iterator[KeyPath]:
    values = values if isinstance(values, Mapping) else {}
    for spec in shown_specs(model, values):
        here = (*path, spec.key)
        if spec.kind in ("number", "integer"):
            yield here
        elif spec.model and spec.kind == "group":
            yield from _numbers(spec.model, values.get(spec.key), here)
        elif spec.model:
            for part, row in entries(values.get(spec.key)):
                yield from _numbers(spec.model, row, (*here, part))
