"""One file of a logger, read and recognised."""

import re
from dataclasses import dataclass, replace

import numpy as np

from engine.common.arrays import Bools, Floats, Ints
from engine.common.errors import InputError
from engine.common.tabular import DataTable
from engine.wind.columns import Column, recognise_columns
from engine.wind.stamps import Stamps
from engine.wind.time_columns import find_time

# What a file's start says of its maker. It names the format, and only breaks a tie between date orders.
_FORMATS = {
    "Campbell TOA5": r'^"?toa5',
    "Windographer": r"windographer|calm threshold",
    "NRG Symphonie Data Retriever": r"^sdr\b",
    "NRG Data Retriever": r"\[channel01\]",
    "NRG SymphoniePRO": r"symphoniepro|nrg export",
    "NRG LOGR": r"nrg systems",
    "WindCube": r"^header(size|length)",
    "ZX lidar": r"time and date.*horizontal wind speed",
    "Triton sodar": r"triton|station height",
    "Ammonit": r";wind_speed;",
}


@dataclass(frozen=True, eq=False)
class LoggerFile:
    name: str
    format: str
    names_line: int
    columns: list[Column]
    values: Floats
    """[column, row], in the file's units."""
    text: Bools
    lines: Ints
    time_column: str
    stamps: Stamps
    notes: tuple[str, ...]

    @property
    def usual_order(self) -> str:
        return "month-first" if self.format.startswith("NRG") else "day-first"


def recognise_file(table: DataTable, time_column: str | None = None) -> LoggerFile:
    if table.names_line is None:
        raise InputError(
            f"{table.name} has no row of column names above line {table.lines[0] if table.rows else 1}. "
            'Add one, with names such as "Time" and "Speed 80 m".'
        )
    columns = [_checked(column, table) for column in recognise_columns(table)]
    time_name, stamps = find_time(table, time_column)
    notes = table.layout.notes
    if table.cut_off:
        table.values[:, -1] = np.nan
        notes += (f"{table.name} is cut off in line {table.lines[-1]}, whose values were left out.",)
    start = "\n".join([*table.preamble[:60], ",".join(table.names)]).lower()
    format_name = next((name for name, pattern in _FORMATS.items() if re.search(pattern, start)), "Table")
    return LoggerFile(
        table.name,
        format_name,
        table.names_line,
        columns,
        table.values,
        table.text,
        table.lines,
        time_name,
        stamps,
        notes,
    )


def _checked(column: Column, table: DataTable) -> Column:
    """A column that changes its sign is a component of the wind, and one of words is a label, whatever their names."""
    if column.kind != "speed":
        return column
    values = table.values[column.index]
    negative = values[(values < 0) & (values > -50)]
    signed = len(negative) > 0.1 * table.rows and len(np.unique(negative)) > 3
    words = table.text[column.index].any() and np.isnan(values).all()
    return replace(column, kind="other") if signed or words else column
