"""Opening a file of wind data, whichever kind it is."""

from pathlib import Path

from engine.common.errors import InputError
from engine.common.tabular import parse_table, read_content
from engine.wind.columns import recognise_columns
from engine.wind.logger_file import LoggerFile, recognise_file
from engine.wind.periods import is_period_list
from engine.wind.record import Record
from engine.wind.wasp import LAYOUT, FrequencyTable, is_frequency_table, parse_frequency_table


def read_wind_file(path: Path, time_column: str | None = None, head: bool = False) -> LoggerFile | FrequencyTable:
    content = read_content(path, head)
    if is_frequency_table(content):
        return parse_frequency_table(content, path.name)
    try:
        return _logger_file(content, path, time_column)
    except InputError as error:
        if path.suffix.lower() != ".tab" or not content.strip():  # the ending also stands for any table with tabs
            raise
        raise InputError(
            f"{path.name} does not begin as a frequency table does. {LAYOUT} Remove any other lines and columns. "
            f"Nor is it a time series: {error}",
            error.actions,
        ) from error


def _logger_file(content: bytes, path: Path, time_column: str | None) -> LoggerFile:
    table = parse_table(content, path.name)
    if is_period_list(table) and not any(column.kind == "speed" for column in recognise_columns(table)):
        raise InputError(
            f"{path.name} is a list of {table.rows} periods, and has no wind speeds. "
            "Name it under a measured site's lists of periods to exclude."
        )
    return recognise_file(table, time_column)


def require_speeds(record: Record) -> None:
    if not record.anemometers:
        reasons = "".join(f" {note}" for note in record.notes[:3])
        names = [column.name for column in record.columns]
        raise InputError(
            f"{record.name} has no column of mean wind speed; signed components, maxima and deviations are none. "
            f"Its columns are {', '.join(names[:14])}{', …' if len(names) > 14 else ''}. "
            f"If one of them is a mean speed, enter it with its height under the site's speed columns.{reasons}"
        )
