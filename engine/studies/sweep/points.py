"""What a sweep varies, one point's run, and the results gathered so far."""

import math
import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from engine.common.errors import Action, InputError, KeyPath, suggestion
from engine.jobs import piece_job
from engine.project.bearings.base import Bearing
from engine.project.keys import ItemKey, owner, split_key, words_for
from engine.project.project import Project
from engine.results.formatting import format_quantity
from engine.results.result import Cell, Result, Value
from engine.studies.context import Context
from engine.studies.runner import run

_SOLVER_NOISE = 1e-6
_TABLE_CELL = re.compile(r"(\w+)\[(.+)\]\.(.+)")


def is_number(cell: object) -> bool:
    return isinstance(cell, int | float) and not isinstance(cell, bool)


@dataclass(frozen=True)
class Varied:
    key: str
    path: KeyPath
    label: str
    item: str
    unit: str
    values: tuple[float, ...]
    present: float | None
    """None where the project leaves it blank."""
    cautions: tuple[str, ...] = ()

    @classmethod
    def of(cls, project: Project, study: ItemKey, key: str, values: tuple[float, ...]) -> "Varied":
        path = split_key(key)
        spec, item = project.spec_at(path), owner(path)
        kind = spec.element or spec.kind
        whole_table = spec.kind == "mapping" and path[-1] == spec.key
        if kind not in ("number", "integer", "list", "other") or whole_table:
            raise InputError(f"{key} ({spec.label}) is not a number, so it cannot be swept. Name a key that holds one.")
        if item not in project.uses(study):
            raise InputError(f"{study} does not use {item}, so {key} cannot change it. Choose another study or key.")
        project.edited({path: values[0]})  # a row that does not exist is refused here, not at every point
        present = project.value_in_use(path)
        if isinstance(present, list) and len(present) == 1:
            present = present[0]
        return cls(
            key,
            path,
            words_for(project.model_of(item), path[len(item.path) :]),
            str(item),
            "per cent" if spec.unit == "%" else spec.unit,  # in a result, "%" would make it a fraction
            tuple(int(value) if kind == "integer" and value.is_integer() else value for value in values),
            present if is_number(present) else None,
            tuple(_rating_held(project, path, values)),
        )

    def words(self, value: float) -> str:
        return format_quantity(value, self.unit, 6)


def _rating_held(project: Project, path: KeyPath, values: Sequence[float]) -> Iterator[str]:
    """With a catalogue's rating held, more or larger rollers seem to shorten a bearing's life."""
    key = owner(path)
    if key.section != "bearings" or (bearing := project.item(key, Bearing)).dynamic_rating_kn is None:
        return
    for value in (*values[:3], values[-1]):
        edited = project.edited({path: value})
        if edited.problems(key) or path[-1] in Bearing.model_fields:
            continue
        if edited.item(key, Bearing).model().geometric_dynamic_rating != bearing.model().geometric_dynamic_rating:
            yield (
                f"{key} keeps its entered dynamic rating of {bearing.dynamic_rating_kn:g} kN at every point, although "
                "this geometry would change it, so the lives' trend misleads. Clear the rating to let it follow."
            )
            return


@dataclass(frozen=True)
class Point:
    values: Sequence[Value] = ()
    warnings: Sequence[str] = ()
    files: Sequence[Path] = ()
    error: str = ""
    actions: Sequence[Action] = ()


def run_point(project: Project, study: ItemKey, wanted: Sequence[str], changes: Mapping[KeyPath, object]) -> Point:
    in_tables = [key for key in wanted if _TABLE_CELL.fullmatch(key)]
    outcome = run(Context(project.edited(changes), study, piece_job(), summary_only=not in_tables))
    if outcome.result is None:
        return Point(error=outcome.error, actions=outcome.actions)
    result = outcome.result
    cells = [value for key in in_tables if (value := _table_cell(result, key))]
    return Point([*result.summary, *cells], result.warnings, result.files)


def _table_cell(result: Result, key: str) -> Value | None:
    table_key, row, column_key = _TABLE_CELL.findall(key)[0]
    for table in (table for table in result.tables if table.key == table_key):
        names = [str(cell) for cell in table.columns[0].cells()]
        place = names.index(row) if row in names else int(row) if row.isdecimal() else len(names)
        for column in (column for column in table.columns if column.key == column_key and place < len(names)):
            return Value(key, f"{column.label}, {names[place]}", column.cells()[place], column.unit, column.digits)
    return None


@dataclass
class Grid:
    """The first point added is the present design. The others follow `places`."""

    varied: Sequence[Varied]
    places: Sequence[tuple[float, ...]]
    wanted: Sequence[str]
    present: Point | None = None
    kinds: dict[str, Value] = field(default_factory=dict)
    """One value of each result, for its label and unit."""
    cells: list[dict[str, Cell]] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    warnings: list[tuple[str, ...]] = field(default_factory=list)
    files: dict[Path, None] = field(default_factory=dict)

    def add(self, point: Point) -> None:
        for value in point.values:
            self.kinds.setdefault(value.key, value)
        self.files.update(dict.fromkeys(point.files))
        if self.present is None:
            self.present = point
            if not point.error:
                self._require_wanted()
            return
        self.cells.append({value.key: value.value for value in point.values})
        self.errors.append(sys.intern(point.error))
        self.warnings.append(tuple(map(sys.intern, point.warnings)))

    def so_far(self) -> "Grid":
        """A copy that later points leave alone."""
        return replace(
            self, kinds=dict(self.kinds), cells=self.cells[:], errors=self.errors[:], warnings=self.warnings[:]
        )

    def require_a_result(self, study: ItemKey) -> None:
        if all(self.errors):
            actions = self.present.actions if self.present and self.present.error == self.errors[0] else ()
            raise InputError(f"{study} has a result at no point. At {self.words(0)}: {self.errors[0]}", actions)
        self._require_wanted()

    def _require_wanted(self) -> None:
        numeric = [kind.key for kind in self.numeric()]
        for key in self.wanted:
            if key not in numeric:
                remedy = suggestion(key, numeric) or (
                    f" Choose from {', '.join(numeric)}, or name a cell of a table as table[row].column."
                )
                raise InputError(f'Results to plot: the study gives no number "{key}".{remedy}')

    def numeric(self) -> list[Value]:
        return [kind for kind in self.kinds.values() if is_number(kind.value) or kind.value is None]

    def plotted(self) -> list[Value]:
        """The results that stand on the first page, the main one first."""
        if self.wanted:
            return [self.kinds[key] for key in dict.fromkeys(self.wanted) if key in self.kinds]
        chosen = [kind for kind in self.numeric() if kind.headline] or self.numeric()
        return chosen[:1] + sorted(chosen[1:], key=self.is_steady)[:3]

    def is_steady(self, kind: Value) -> bool:
        """Whether the points differ by no more than a solver's last digits."""
        values = [value for value in self._exact(kind.key) if not math.isnan(value)]
        return not values or math.isclose(min(values), max(values), rel_tol=_SOLVER_NOISE)

    def column(self, key: str) -> list[Cell]:
        return [cells.get(key) for cells in self.cells] + [None] * (len(self.places) - len(self.cells))

    def numbers(self, key: str) -> list[float]:
        """For plots and the choice of a best point, where noise must not look like a trend."""
        values = self._exact(key)
        if not self.is_steady(self.kinds[key]):
            return values
        first = next((value for value in values if not math.isnan(value)), math.nan)
        return [value if math.isnan(value) else first for value in values]

    def _exact(self, key: str) -> list[float]:
        return [float(cell) if isinstance(cell, int | float) else math.nan for cell in self.column(key)]

    def at_present(self, key: str) -> Cell:
        return next((value.value for value in (self.present.values if self.present else ()) if value.key == key), None)

    def words(self, place: int) -> str:
        return ", ".join(
            f"{one.label} = {one.words(at)}" for one, at in zip(self.varied, self.places[place], strict=True)
        )
