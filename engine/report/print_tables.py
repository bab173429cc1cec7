"""Tables cut to fit a page: a long one is summarised, and a wide one is set in parts."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from engine.report.fonts import text_width_pt
from engine.results.formatting import format_cell
from engine.results.result import Cell, Column, Table

TABLE_PT = 8.0
_MOST_ROWS = 50
_FIRST_ROWS = 8
_PADDING_PT = 7.5
_TEXT_INDENT_PT = 5.5
_MOST_SPARE_PT = 40.0
_WIDEST_TEXT_PT = 130.0
_STATISTICS: dict[str, Any] = {"Smallest": min, "Median": statistics.median_low, "Largest": max}


@dataclass(frozen=True)
class PrintColumn:
    label: str
    unit: str
    texts: Sequence[str]
    numeric: bool

    @property
    def least_width(self) -> float:
        """With the heading on up to four lines, and long text wrapped."""
        words = 1.06 * text_width_pt("\n".join([*self.label.split(), self.unit]), TABLE_PT)
        heading = max(min(words, _WIDEST_TEXT_PT), text_width_pt(self.label, TABLE_PT) / 3.2)
        return self._padding + max(heading, min(self._text_width, _WIDEST_TEXT_PT))

    @property
    def full_width(self) -> float:
        return self._padding + max(1.06 * text_width_pt(f"{self.label}\n{self.unit}", TABLE_PT), self._text_width)

    @property
    def _padding(self) -> float:
        return _PADDING_PT + (0.0 if self.numeric else _TEXT_INDENT_PT)

    @property
    def _text_width(self) -> float:
        return text_width_pt("\n".join(self.texts), TABLE_PT)


def with_minus(text: str) -> str:
    """A formatted number with a typographer's minus sign."""
    return text.replace("-", "−")


def print_table(table: Table, width_pt: float) -> dict[str, Any]:
    long = len(table) > _MOST_ROWS
    columns = [_print_column(column, long) for column in table.columns]
    note = table.note
    if long:
        rows = [str(row + 1) for row in range(_FIRST_ROWS)]
        columns.insert(0, PrintColumn("Row", "", [*rows, *_STATISTICS], numeric=False))
        note += (
            f" The first {_FIRST_ROWS} of {format_cell(len(table))} rows, and the range of each column over them all. "
            "The workbook holds the whole table."
        )
    parts = fitted(columns, width_pt) if len(table) else []
    return {"title": table.title, "note": note.strip(), "parts": parts, "totals": len(_STATISTICS) * long}


def _print_column(column: Column, summarised: bool) -> PrintColumn:
    cells = column.cells()
    numbers = [cell for cell in cells if isinstance(cell, int | float) and not isinstance(cell, bool)]
    shown: list[Cell] = cells
    if summarised:
        shown = [*cells[:_FIRST_ROWS], *(pick(numbers) if numbers else "" for pick in _STATISTICS.values())]
    texts = [
        cell if isinstance(cell, str) else with_minus(format_cell(cell, column.unit, column.digits)) for cell in shown
    ]
    return PrintColumn(column.label, column.unit, texts, numeric=bool(numbers))


def fitted(columns: Sequence[PrintColumn], width_pt: float) -> list[dict[str, Any]]:
    """The columns in as few parts as fit the width, about equally full, each led by the first column."""
    lead, *rest = columns
    widths = [column.least_width for column in rest]
    room = width_pt - lead.least_width
    breaks = _breaks(widths, room)
    while room > 40 and len(narrower := _breaks(widths, room := room - 10)) == len(breaks):
        breaks = narrower
    return [_part([lead, *rest[start:end]], width_pt) for start, end in pairwise([*breaks, len(rest)])]


def _breaks(widths: Sequence[float], room: float) -> list[int]:
    starts = [0]
    for place in range(1, len(widths)):
        if sum(widths[starts[-1] : place + 1]) > room:
            starts.append(place)
    return starts


def _part(columns: Sequence[PrintColumn], width_pt: float) -> dict[str, Any]:
    """Spare width goes first to the columns that would wrap, and then to all alike."""
    least = [column.least_width for column in columns]
    wanted = [max(column.full_width - width, 0.0) for column, width in zip(columns, least, strict=True)]
    spare = max(width_pt - sum(least), 0.0)
    granted = min(1.0, spare / (sum(wanted) or 1.0))
    even = min((spare - granted * sum(wanted)) / len(columns), _MOST_SPARE_PT)
    return {
        "columns": [
            {"label": one.label, "unit": one.unit, "numeric": one.numeric, "width": width + granted * more + even}
            for one, width, more in zip(columns, least, wanted, strict=True)
        ],
        "rows": list(zip(*(column.texts for column in columns), strict=True)),
    }
