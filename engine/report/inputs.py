"""An item's parameters as a report lists them: every value in use, and where it comes from."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from engine.common.errors import KeyPath
from engine.project.fields import FieldSpec, Model, shown_specs, specs
from engine.project.keys import plain
from engine.results.formatting import format_cell

Origin = Literal["entered", "default", "derived", "estimated", "assumed"]
_MOST_ENTRIES = 12


@dataclass(frozen=True)
class Input:
    path: KeyPath
    group: str
    """The heading under which it stands."""
    label: str
    value: Any
    """One value, or a list or table of them; a choice is in words."""
    unit: str
    origin: Origin
    row: str = ""
    """The name or number of its row, if the group is a table."""

    def text(self, whole: bool = False) -> str:
        return _as_text(self.value, None if whole else _MOST_ENTRIES, 7 if self.origin == "entered" else 4)


def inputs_of(model: Model, path: KeyPath = (), group: str = "", row: str = "") -> Iterator[Input]:
    values = {spec.key: getattr(model, spec.name) for spec in specs(type(model))}
    # A field that a view of its own edits, such as the choice of channels, is an input like any other.
    hidden = [spec for spec in specs(type(model)) if spec.hidden and spec.key != "type" and values[spec.key]]
    for spec in shown_specs(type(model), values) + hidden:
        value, here = getattr(model, spec.name), (*path, spec.key)
        inner = f"{group}: {spec.label}" if group else spec.label
        if isinstance(value, Model):
            yield from inputs_of(value, here, group if row else inner, row)
        elif spec.model and value:
            for part, entry in value.items() if isinstance(value, Mapping) else enumerate(value):
                name = str(part + 1) if isinstance(part, int) else part
                yield from inputs_of(entry, (*here, part), inner, f"{row}: {name}" if row else name)
        else:
            shown, origin = _in_use(model, spec)
            if shown not in (None, "", [], {}):
                unit = "" if isinstance(shown, str) else spec.unit
                yield Input(here, group or spec.group, spec.label, shown, unit, origin, row)


def _in_use(model: Model, spec: FieldSpec) -> tuple[Any, Origin]:
    value = getattr(model, spec.name)
    if value is None and spec.name in (estimates := model.estimates()):
        return plain(estimates[spec.name]), "estimated"
    if value is None and spec.name in (derived := model.derived()):
        return plain(derived[spec.name]), "derived"
    origin: Origin = "entered" if spec.name in model.model_fields_set else "assumed" if spec.assumed else "default"
    if origin == "entered" and model.is_estimate(spec.name):
        origin = "estimated"
    if plain(value) in (None, "", [], {}):
        return spec.blank, origin
    if spec.choices:
        return [spec.choices[one] for one in value] if spec.kind == "list" else spec.choices[value], origin
    return plain(value), origin


def _as_text(value: Any, most: int | None, digits: int) -> str:
    if isinstance(value, Mapping):
        entries, separator = [f"{key}: {_as_text(entry, most, digits)}" for key, entry in value.items()], "; "
    elif isinstance(value, list):
        entries, separator = [_as_text(entry, most, digits) for entry in value], ", "
    else:
        return format_cell(float(f"{value:.{digits}g}") if isinstance(value, float) else value, digits=digits)
    if most is not None and len(entries) > most:
        return f"{separator.join(entries[:3])} … {entries[-1]} ({len(entries)} in all)"
    return separator.join(entries)
