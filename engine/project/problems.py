"""Pydantic's findings in a designer's words."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from engine.common.errors import KeyPath, suggestion
from engine.project.fields import FieldError, FieldSpec, Model, specs
from engine.project.keys import specs_along

_BOUNDS = {
    "greater_than": ("gt", "above"),
    "greater_than_equal": ("ge", "at least"),
    "less_than": ("lt", "below"),
    "less_than_equal": ("le", "at most"),
}
_EXPECTED = {
    "float": "a number",
    "finite": "a finite number",
    "int": "a whole number",
    "bool": "true or false",
    "string": "text in quotes",
    "tuple": "a list in square brackets",
    "list": "a list in square brackets",
    "dict": "a table of keys and values",
    "model": "a table of keys and values",
}


@dataclass(frozen=True)
class Problem:
    path: KeyPath
    """Within the item; empty if the item is wrong as a whole."""
    message: str
    joint: bool = False
    """It comes from a check of several fields together."""
    unknown_key: bool = False


def explain(model: type[Model], error: ValidationError) -> tuple[Problem, ...]:
    details = error.errors()
    problems = {}
    for detail in details:
        path: KeyPath = detail["loc"]
        # A list whose rows are wrong is also reported as too short, which would only mislead.
        if detail["type"] == "too_short" and any(
            other["loc"][: len(path)] == path != other["loc"] for other in details
        ):
            continue
        cause = detail.get("ctx", {}).get("error")
        if isinstance(cause, FieldError):
            path = (*path, cause.key)
        problems[path] = Problem(
            path,
            _message(model, path, detail),
            joint=isinstance(detail["input"], dict | Model) and cause is not None,
            unknown_key=detail["type"] == "extra_forbidden",
        )
    return tuple(problems.values())


def _message(model: type[Model], path: KeyPath, detail: Mapping[str, Any]) -> str:
    kind, given, facts = detail["type"], detail["input"], detail.get("ctx", {})
    along = [part for part in specs_along(model, path) if isinstance(part, FieldSpec)]
    spec = along[-1] if along else None
    unit = f" {spec.unit}" if spec and spec.unit else ""
    if kind == "missing":
        return "A value is needed."
    if kind == "extra_forbidden":
        known = [field.key for field in specs(spec.model if spec and spec.model else model)]
        return "There is no such key." + (suggestion(str(path[-1]), known) or f" The keys are {', '.join(known)}.")
    if kind in _BOUNDS:
        bound, words = _BOUNDS[kind]
        return f"It must be {words} {facts[bound]:g}{unit}, and is {given}{unit}."
    if kind == "literal_error":
        choices = [str(choice) for choice in spec.choices] if spec else []
        return f'"{given}" is not one of {", ".join(choices) or facts["expected"]}.' + suggestion(str(given), choices)
    if kind == "too_short":
        return (
            "At least one entry is needed."
            if facts["min_length"] == 1
            else f"At least {facts['min_length']} entries are needed."
        )
    if kind == "too_long":
        return f"There are {facts['actual_length']} entries, and the limit is {facts['max_length']}."
    if kind in ("value_error", "assertion_error"):
        return str(facts["error"])
    if expected := _EXPECTED.get(kind.split("_")[0]):
        return f"It must be {expected}, and is {repr(given)[:60]}."
    return f"{detail['msg']}."
