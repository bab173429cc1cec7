"""Periods to exclude, and the lists of them that wind analysts keep."""

import re
from dataclasses import dataclass

import numpy as np

from engine.common.errors import InputError
from engine.common.tabular import DataTable
from engine.wind.columns import plain_name
from engine.wind.stamps import DAY_S, Stamps, parse_stamps, settle_order


@dataclass(frozen=True)
class Period:
    """From its start up to, but not including, its end, on the logger's clock."""

    start_s: float
    end_s: float
    column: str = ""
    """A column's name or the start of several; empty for all."""

    def applies_to(self, name: str, all_names: list[str]) -> bool:
        wanted = plain_name(self.column)
        if wanted in ("", "all"):
            return True
        return (
            plain_name(name) == wanted if wanted in map(plain_name, all_names) else plain_name(name).startswith(wanted)
        )


def _named(table: DataTable, pattern: str) -> int | None:
    return next((index for index, name in enumerate(table.names) if re.match(pattern, plain_name(name))), None)


def _bounds(table: DataTable) -> tuple[int | None, int | None]:
    return _named(table, r"(date.)?(start|from|begin)"), _named(table, r"(date.)?(stop|end|until|to\b)")


def is_period_list(table: DataTable) -> bool:
    return None not in _bounds(table)


def read_periods(table: DataTable, usual_order: str) -> list[Period]:
    """The periods of a table with a start and an end, and perhaps a sensor. `usual_order` is the record's."""
    start, end = _bounds(table)
    if start is None or end is None:
        raise InputError(f'{table.name} is no list of periods: it needs columns named "Start" and "End" or "Stop".')
    if table.rows == 0:
        return []
    stamps = Stamps.join([parse_stamps(table.cells(start)), parse_stamps(table.cells(end))])
    # The steps between periods prove nothing, so the record's own order holds wherever it is possible.
    fits = usual_order != "year-first" and np.isfinite(stamps.days(usual_order)).all()
    possible = [order for order in ("day-first", "month-first") if np.isfinite(stamps.days(order)).all()]
    if not fits and len(possible) > 1 and not np.array_equal(stamps.days(possible[0]), stamps.days(possible[1])):
        raise InputError(f"The dates in {table.name} can be read day first or month first. Write them year first.")
    order = usual_order if fits else possible[0] if possible else settle_order(stamps)[0]
    starts, ends = (stamps.days(order) * DAY_S + stamps.seconds).reshape(2, -1)
    if (wrong := ~(ends >= starts)).any():
        raise InputError(
            f"{table.name}, line {table.lines[wrong.argmax()]}: a period needs a start and a later end, "
            "such as 2017-01-21 06:30."
        )
    sensor = _named(table, r"sensor|(data )?column|channel")
    sensors = (
        [""] * table.rows if sensor is None else [cell.decode(errors="replace") for cell in table.cells(sensor, 200)]
    )
    return [Period(*entry) for entry in zip(starts.tolist(), ends.tolist(), sensors, strict=True)]
