"""How a parameter is declared. Forms, the file, --set, sweeps and the reference page all come from this."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator
from pydantic_core import PydanticUndefined

from engine.common.text import parse_number

REQUIRED: Any = PydanticUndefined
ELEMENT_LIMIT = 2000
"""The most rolling elements that a row may have."""

Kind = Literal[
    "number", "integer", "flag", "choice", "text", "reference", "path",  # one value
    "list",  # tuple[one value, ...]
    "group",  # a Model
    "rows",  # tuple[Model, ...]
    "named_rows",  # dict[str, Model]
    "mapping",  # dict[str, anything else]
    "other",  # typed as TOML
]  # fmt: skip


class FieldError(ValueError):
    """Raised by a model's validator, to show the message beside one of its fields."""

    def __init__(self, key: str, message: str) -> None:
        super().__init__(message)
        self.key = key


@dataclass(frozen=True)
class _Notes:
    unit: str = ""
    group: str = ""
    step: float | None = None
    choices: Mapping[Any, str] = field(default_factory=dict)
    assumed: bool = False
    when: Mapping[str, tuple[object, ...]] = field(default_factory=dict)
    blank: str = ""
    path: bool = False
    refers_to: str = ""
    types: tuple[str, ...] = ()
    keys_refer_to: str = ""
    key_label: str = "Name"
    hidden: bool = False


def parameter(
    label: str,
    default: Any = REQUIRED,
    *,
    help: str = "",
    alias: str | None = None,
    gt: float | None = None,
    ge: float | None = None,
    lt: float | None = None,
    le: float | None = None,
    min_length: int | None = None,
    max_length: int | None = None,
    **notes: Any,
) -> Any:
    """Declare a field of a Model. Lists are tuples; a dict or a Model may be a default.

    label: an engineer's words and symbol, at most about 24 characters, without the unit.
    alias: the key in the file, where Python forbids it as a name ("class").
    unit: as shown ("mm", "kN·m", "r/min").
    group: a heading in the form. The group "Advanced" starts folded.
    step: the change for one key press or a few pixels of drag; by default about 1 % of the value.
    choices: the words for each value of a Literal.
    assumed: the default is a recalled or estimated figure, and is shown as one.
    when: {"profile": ("end-crown",)} shows the field only while its siblings have one of those values.
    blank: what an empty optional field means ("from the geometry").
    path: the text, or each text of the tuple, is a file, folder or pattern relative to the project file.
    keys_refer_to: the keys of this dict name items of that section, or with "values", dotted keys of the project.
    key_label: the heading above a dict's keys.
    hidden: a view of its own edits this field, not the form.
    """
    declare: Any = Field  # its overloads are for type checkers of models, not of callers like this
    return declare(
        default,
        title=label,
        description=help,
        alias=alias,
        gt=gt,
        ge=ge,
        lt=lt,
        le=le,
        min_length=min_length,
        max_length=max_length,
        json_schema_extra={"notes": _Notes(**notes)},
    )


def reference(label: str, section: str, default: Any = REQUIRED, *, types: tuple[str, ...] = (), **options: Any) -> Any:
    """Declare a field that names an item of a section (or, as a tuple, several), perhaps of some types only."""
    return parameter(label, default, refers_to=section, types=types, **options)


class Model(BaseModel):
    """What the user typed, in the unit that ends each key. Hashable, so it can be part of a cache key."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    def __hash__(self) -> int:
        return hash(tuple(_hashable(getattr(self, name)) for name in type(self).model_fields))

    def estimates(self) -> dict[str, float]:
        """The values in use for fields that were left blank and had to be estimated. They are shown as estimates."""
        return {}

    def is_estimate(self, name: str) -> bool:
        """Whether a field's value is shown as an estimate, which an entered value can be too."""
        return name in _estimated_names(self)

    def derived(self) -> dict[str, float]:
        """The values in use for blank fields that follow from the others by a formula."""
        return {}

    def changed(self, **changes: object) -> Any:
        """A checked copy with some fields changed."""
        return type(self).model_validate(self.model_dump(by_alias=True, exclude_unset=True) | changes)

    @field_validator("*", mode="before")
    @classmethod
    def _as_people_write_it(cls, value: object, info: ValidationInfo) -> object:
        spec = next(spec for spec in specs(cls) if spec.name == info.field_name)
        if spec.kind == "list" and isinstance(value, str | int | float):
            value = [value]
        if spec.kind == "list" and isinstance(value, list | tuple):
            return [_tidy(spec, spec.element, entry) for entry in value]
        return _tidy(spec, spec.kind, value)


class Item(Model):
    """A named entry of the project. One of several types declares `type: Literal["its-type"] = "its-type"`."""

    @classmethod
    def starter(cls) -> dict[str, Any]:
        """Values for the required keys of a new item, as in the file. References are filled in by the window."""
        return {}


@lru_cache(maxsize=64)
def _estimated_names(model: Model) -> frozenset[str]:
    """A form asks this of every field at every edit."""
    return frozenset(model.estimates())


def _hashable(value: object) -> object:
    if isinstance(value, dict):
        return frozenset((key, _hashable(entry)) for key, entry in value.items())
    return tuple(map(_hashable, value)) if isinstance(value, list | tuple) else value


def _tidy(spec: "FieldSpec", kind: Kind | None, value: object) -> object:
    if kind in ("number", "integer") and isinstance(value, bool):
        raise ValueError("It must be a number, not true or false.")
    if kind in ("number", "integer") and isinstance(value, str):
        return parse_number(value, decimal_mark="")
    if kind == "choice" and isinstance(value, str) and value not in spec.choices:
        return next((choice for choice in spec.choices if str(choice).casefold() == value.strip().casefold()), value)
    return value


@dataclass(frozen=True, kw_only=True)
class FieldSpec(_Notes):
    """All that is known of one field, free of pydantic."""

    name: str
    key: str
    label: str
    help: str
    kind: Kind
    element: Kind | None
    """The kind of a list's entries or of a mapping's values."""
    model: type[Model] | None
    """The class of a group or of its rows."""
    default: Any
    bounds: Mapping[str, float]
    """Any of gt, ge, lt and le."""

    @property
    def required(self) -> bool:
        return self.default is REQUIRED

    @property
    def heading(self) -> str:
        return f"{self.label} [{self.unit}]" if self.unit else self.label


@cache
def specs(model: type[Model]) -> tuple[FieldSpec, ...]:
    """The fields of a model, in their order. `type` is among them, hidden."""
    found = []
    for name, info in model.model_fields.items():
        extra: Any = info.json_schema_extra or {}
        notes: _Notes = extra.get("notes") or _Notes(hidden=name == "type")
        kind, element, inner = _classify(info.annotation, notes)
        values = get_args(inner) if "choice" in (kind, element) else ()
        choices = {value: notes.choices.get(value, str(value)) for value in values}
        found.append(
            FieldSpec(
                **vars(replace(notes, choices=choices)),
                name=name,
                key=info.alias or name,
                label=info.title or name.replace("_", " ").capitalize(),
                help=info.description or "",
                kind=kind,
                element=element,
                model=inner if kind in ("group", "rows", "named_rows") else None,
                default=info.get_default(call_default_factory=True),
                bounds={
                    bound: getattr(rule, bound)
                    for rule in info.metadata
                    for bound in ("gt", "ge", "lt", "le")
                    if hasattr(rule, bound)
                },
            )
        )
    return tuple(found)


def shown_specs(model: type[Model], values: Mapping[str, object]) -> list[FieldSpec]:
    """The fields that matter, given the values entered so far."""
    in_use = {spec.key: spec.default for spec in specs(model)} | dict(values)
    return [
        spec
        for spec in specs(model)
        if not spec.hidden and all(in_use.get(key) in allowed for key, allowed in spec.when.items())
    ]


def _classify(annotation: Any, notes: _Notes) -> tuple[Kind, Kind | None, Any]:
    """The kind, the kind of the entries, and the innermost type."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _classify(arguments[0], notes)
    if origin in (Union, UnionType):
        options = [option for option in arguments if option is not NoneType]
        return _classify(options[0], notes) if len(options) == 1 else ("other", None, None)
    if origin is Literal:
        return "choice", None, annotation
    if origin is dict:
        element, _, inner = _classify(arguments[1], notes)
        return ("named_rows", None, inner) if element == "group" else ("mapping", element, inner)
    if origin in (tuple, list):
        element, nested, inner = _classify(arguments[0], notes)
        if element == "group":
            return "rows", None, inner
        return ("other", None, None) if nested or element == "other" else ("list", element, inner)
    if isinstance(annotation, type) and issubclass(annotation, Model):
        return "group", None, annotation
    text: Kind = "reference" if notes.refers_to else "path" if notes.path else "text"
    simple: dict[object, Kind] = {float: "number", int: "integer", bool: "flag", str: text}
    return simple.get(annotation, "other"), None, annotation
