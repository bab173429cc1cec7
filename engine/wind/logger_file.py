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
    named = recognise_columns(table)
    faults = {column: fault for column in named if (fault := _fault(column, table))}
    columns = [replace(column, kind="other") if column in faults else column for column in named]
    time_name, stamps = find_time(table, time_column)
    notes = table.layout.notes
    notes += tuple(
        f'{table.name}: "{one.name}" is not taken as a mean speed: {fault}.' for one, fault in faults.items()
    )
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


def _fault(column: Column, table: DataTable) -> str:
    """Why a column that is named like a mean speed is none."""
    if column.kind != "speed":
        return ""
    values = table.values[column.index]
    if np.isnan(values).all() and (text := table.first_text(column.index)):
        return f'it holds no numbers, but "{text[1]}" in line {text[0]}'
    negative = values[(values < 0) & (values > -50)]
    signed = len(negative) > 0.1 * table.rows and len(np.unique(negative)) > 3
    return "it changes its sign, as a component does" if signed else ""
