"""Rows copied from a spreadsheet."""

import csv
import re
from collections.abc import Sequence
from typing import Any

from engine.common.errors import InputError, suggestion
from engine.project.fields import FieldSpec
from gui.forms.editors import value_of
from gui.forms.numbers import read_number

_UNIT = re.compile(r"\s*[\[(]([^\])]*)[\])]\s*$")
_SAME_UNITS = {"rpm": "r/min", "1/min": "r/min", "deg": "°", "hours": "h", "hr": "h"}


def _unit(text: str) -> str:
    plain = re.sub(r"[\s·*.\-\[\]()]", "", text)
    return _SAME_UNITS.get(plain.lower(), plain)


def pasted_rows(text: str, columns: Sequence[FieldSpec], first_column: int) -> tuple[list[dict[str, Any]], bool]:
    """The values of each row by key, and whether a header named the columns. Without one they are taken in order."""
    lines = [line for line in text.splitlines() if line.strip()]
    delimiter = next((mark for mark in "\t;" if mark in text), "," if text.count(",") >= 2 * len(lines) else "\t")
    cells = [[cell.strip() for cell in line] for line in csv.reader(lines, delimiter=delimiter)]
    while len(cells) > 1 and sum(map(bool, cells[0])) == 1 < sum(map(bool, cells[1])) and not _has_number(cells[0]):
        del cells[0]  # a title
    if not cells:
        raise InputError("The clipboard holds no rows. Copy them in the spreadsheet first.")
    headed = len(cells) > 1 and not _has_number(cells[0]) and any(map(_has_number, cells[1:]))
    order: list[FieldSpec | None] = list(columns[first_column:])
    if headed:
        header = cells.pop(0)
        if not _has_number(cells[0]):  # the units, in a row of their own
            header = [f"{name} [{_unit(unit)}]" for name, unit in zip(header, cells.pop(0), strict=False)]
        order = [_column_named(name, columns) if name else None for name in header]
    widest = max(max((place + 1 for place, cell in enumerate(line) if cell), default=0) for line in cells)
    if widest > len(order):
        names = ", ".join(spec.heading for spec in order if spec)
        raise InputError(f"The rows have {widest} columns, and from here the table has {len(order)}: {names}.")
    return [
        {spec.key: value_of(spec.kind, spec.element, cell) for spec, cell in zip(order, line, strict=False) if spec}
        for line in cells
    ], headed


def _has_number(line: Sequence[str]) -> bool:
    return any(isinstance(read_number(cell), int | float) for cell in line)


def _column_named(heading: str, columns: Sequence[FieldSpec]) -> FieldSpec:
    name = _UNIT.sub("", heading).casefold()
    exact = [spec for spec in columns if name in (spec.key, spec.label.casefold()) or _unit(name) == spec.unit != ""]
    by_words = [spec for spec in columns if set(name.split()) <= {*spec.label.casefold().split(), *spec.key.split("_")}]
    if len(exact or by_words) != 1:
        labels = [spec.label for spec in columns]
        remedy = suggestion(name, labels) or f" The columns are: {', '.join(labels)}."
        raise InputError(f'The heading "{heading}" does not name one column.{remedy}')
    spec = (exact or by_words)[0]
    if (unit := _UNIT.search(heading)) and _unit(unit[1]) not in ("", _unit(spec.unit)):
        raise InputError(
            f'"{heading}" is in {unit[1]}, and {spec.label} takes {spec.unit}. Convert it in the spreadsheet.'
        )
    return spec
