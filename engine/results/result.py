"""The result of a study, or the view of an item."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from engine.common.errors import Action
from engine.results.animation import Animation, Moment
from engine.results.figures import Figure

Cell = float | int | bool | str | None
"""math.inf is an unlimited life, and None a value that does not exist. JSON has null for both."""
LIFE_DIGITS = 2


@dataclass(frozen=True)
class Value:
    """One entry of the summary."""

    key: str
    label: str
    value: Cell
    unit: str = ""
    """With "%" the value is a fraction, also in JSON, and is shown times 100."""
    digits: int = 4
    """Significant figures to show; LIFE_DIGITS for a life."""
    headline: bool = False
    """Stands above the figures. Three to five do, with short labels."""
    better: Literal["higher", "lower", ""] = ""
    """Colours the change against the baseline."""
    help: str = ""

    def __post_init__(self) -> None:
        value = self.value.item() if hasattr(self.value, "item") else self.value  # type: ignore[union-attr]
        if isinstance(value, float) and math.isnan(value):
            raise ArithmeticError(f"The result {self.key} is not a number.")
        object.__setattr__(self, "value", value)


@dataclass(frozen=True, eq=False)
class Column:
    key: str
    label: str
    values: Any
    """A sequence of cells, or an array; NaN there stands for None."""
    unit: str = ""
    """As for a Value."""
    digits: int = 4

    @property
    def heading(self) -> str:
        return f"{self.label} [{self.unit}]" if self.unit else self.label

    def cells(self) -> list[Cell]:
        values = self.values.tolist() if hasattr(self.values, "tolist") else self.values
        return [as_cell(value) for value in values]


def as_cell(value: Any) -> Cell:
    cell: Cell = value.item() if hasattr(value, "item") else value
    return None if isinstance(cell, float) and math.isnan(cell) else cell


@dataclass(frozen=True, eq=False)
class Table:
    key: str
    title: str
    columns: Sequence[Column]
    tab: str = "Tables"
    """Name a tab of figures to stand below them."""
    note: str = ""
    chooser: str = ""
    """The key of a chooser with one option for each row: selecting a row picks it."""

    def __post_init__(self) -> None:
        if len({len(column.values) for column in self.columns}) > 1:
            raise ValueError(f"The columns of table {self.key} differ in length.")

    def __len__(self) -> int:
        return len(self.columns[0].values) if self.columns else 0

    def rows(self) -> list[dict[str, Cell]]:
        keys = [column.key for column in self.columns]
        return [dict(zip(keys, row, strict=True)) for row in zip(*(c.cells() for c in self.columns), strict=True)]


@dataclass(frozen=True, eq=False)
class Detail:
    """What one option of a chooser shows. Its figures join the chooser's tab."""

    figures: Sequence[Figure] = ()
    text: str = ""
    actions: Sequence[Action] = ()
    moment: Moment | None = None


@dataclass(frozen=True, eq=False)
class Chooser:
    """A choice among cases, channels, loops or points. A report shows the default option."""

    key: str
    label: str
    options: Sequence[str]
    show: Callable[[int], Detail]
    """Called on a worker thread when an option is wanted, so its figures cost nothing until then."""
    tab: str
    default: int = 0


@dataclass(frozen=True)
class Verdict:
    """The answer in a sentence or two."""

    text: str
    level: Literal["good", "warning", "bad", "neutral"] = "neutral"


@dataclass(frozen=True, eq=False)
class Result:
    summary: Sequence[Value] = ()
    tables: Sequence[Table] = ()
    figures: Sequence[Figure] = ()
    warnings: Sequence[str] = ()
    verdict: Verdict | None = None
    actions: Sequence[Action] = ()
    choosers: Sequence[Chooser] = ()
    animation: Animation | None = None
    tabs: Sequence[str] = ()
    """The order of the tabs; those not named follow as they occur."""
    files: Sequence[Path] = ()
    """The data files that were read. A report lists them with their checksums."""

    def value(self, key: str) -> Cell:
        return {value.key: value.value for value in self.summary}[key]

    def table(self, key: str) -> Table:
        return {table.key: table for table in self.tables}[key]

    def as_json(self) -> dict[str, Any]:
        return {
            "summary": {value.key: _finite(value.value) for value in self.summary},
            "tables": {
                table.key: [{key: _finite(cell) for key, cell in row.items()} for row in table.rows()]
                for table in self.tables
            },
            "warnings": list(self.warnings),
        }


def _finite(cell: Cell) -> Cell:
    return None if isinstance(cell, float) and not math.isfinite(cell) else cell
