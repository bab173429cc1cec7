"""CSV, TSV and workbook tables: a column of time and one for each channel, with units in the header or below it."""

import re
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

import numpy as np

from engine.common.arrays import Floats
from engine.common.cache import cached
from engine.common.errors import InputError
from engine.common.tabular import DataTable, read_table
from engine.loads.formats.time_axis import fit_time_axis
from engine.loads.load_file import Channel, Channels, LoadFile, damaged, folded
from engine.loads.units import parse_unit

_SQUARE = re.compile(r"(.*?)[\s_]*\[([^\[\]]*)\]\s*", re.DOTALL)
_ROUND = re.compile(r"(.*?)[\s_]*\(([^()]*)\)\s*", re.DOTALL)
_TRAILING = re.compile(r"(.+?)\s*(?:,|\s/\s|\sin\s|_)\s*([^\s,_]+)", re.DOTALL)
_UNIT_LIKE = re.compile(r"-|%|[a-zA-Zµ°]{1,3}(?:[/·*-][a-zA-Z]{1,3})?(?:\^?[23²³])?")
_TIME_NAMES = {"time", "t", "timestamp", "time stamp", "datetime", "date time", "date/time", "zeit", "tid", "temps"}
_TIME_PREFIXES = ("time from start", "elapsed time", "simulation time")
_ISO_DATE = re.compile(r"\d{4}[-/.]\d\d?[-/.]\d\d?[T ]")


def open_table(path: Path) -> LoadFile:
    status = path.stat()
    key = ("load table", path, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    table = read_table(path)
    if table.cut_off:
        raise damaged(path, f"its last row, line {table.lines[-1]:,}, is incomplete")
    columns = _named_columns(table)
    time_column = _time_column(path, columns)
    stamps, started = _stamps(path, table, time_column, columns[time_column])
    time = fit_time_axis(path, stamps)
    has_numbers = [not np.isnan(values).all() for values in table.values]
    kept = [index for index, has in enumerate(has_numbers) if has and index != time_column]
    notes = tuple(
        f'The column "{columns[index].name}" holds no numbers and is skipped.'
        for index, has in enumerate(has_numbers)
        if not has and index != time_column and table.names[index]
    )
    cached(key, lambda values=table.values: values)  # type: ignore[misc]

    def decode(wanted: Sequence[int]) -> Floats:
        return cached(key, lambda: read_table(path).values)[[kept[index] for index in wanted]]

    channels = Channels(columns[index] for index in kept)
    return LoadFile(path, "table", channels, time, decode, notes, started=started)


def has_time_in_seconds(path: Path) -> bool:
    """Whether the first rows are those of a load table, and not of a wind record with its dates."""
    table = read_table(path, head=True)
    columns = _named_columns(table)
    index = _time_column(path, columns)
    stamps, _ = _stamps(path, table, index, columns[index])
    return stamps.size < 2 or bool(np.median(np.diff(stamps)) <= (np.inf if table.first_text(index) is None else 1.0))


def _named_columns(table: DataTable) -> list[Channel]:
    def known_units(row: list[str]) -> int:
        return sum(parse_unit(cell) is not None or cell.strip().startswith(("(", "[")) for cell in row)

    unit_row = max(table.below_names, key=known_units, default=[])
    units = unit_row if known_units(unit_row) else [""] * len(table.names)
    channels = []
    for number, (header, unit) in enumerate(zip(table.names, units, strict=True), start=1):
        name, own_unit = _split_header(header.strip())
        if unit := unit.strip():
            unit = unit[1:-1].strip() if unit[0] in "([" and unit[-1] in ")]" else unit
            name = name if parse_unit(own_unit) == parse_unit(unit) and parse_unit(unit) else header.strip()
        channels.append(Channel(name or f"Column {number}", unit or own_unit))
    return channels


def _split_header(header: str) -> tuple[str, str]:
    """Name and unit of "My [kNm]", "My (kNm)", "My_[kNm]", "My, kNm", "My / kNm" or "My_kNm"."""
    if match := _SQUARE.fullmatch(header):
        return match[1], match[2].strip()
    match = _ROUND.fullmatch(header)
    if match and (parse_unit(match[2]) or _UNIT_LIKE.fullmatch(match[2].strip()) or match[2] == "INVALID"):
        return match[1], match[2].strip()
    match = _TRAILING.fullmatch(header)
    # One letter after a name is more often an index, as in "phase_a", than a unit.
    if match and parse_unit(match[2]) and (len(match[2]) > 1 or match[2] in "sNW"):
        return match[1], match[2]
    return header, ""


def _time_column(path: Path, columns: list[Channel]) -> int:
    for index, column in enumerate(columns):
        if folded(column.name) in _TIME_NAMES or folded(column.name).startswith(_TIME_PREFIXES):
            return index
    unit = parse_unit(columns[0].unit)
    if unit is not None and unit.quantity == "time":
        return 0
    names = ", ".join(f'"{column.name}"' for column in columns[:5])
    raise InputError(f'{path.name} has no column of time; its first are {names}. Head that column "Time [s]".')


def _stamps(path: Path, table: DataTable, index: int, column: Channel) -> tuple[Floats, datetime | None]:
    """Seconds, and the date of the first row if the column holds dates."""
    text = table.first_text(index)
    if text is not None and np.isnan(table.values[index]).all():
        return _dates(path, table, index, text)
    if np.isnan(table.values[index]).any():
        line = table.lines[int(np.argmax(np.isnan(table.values[index])))]
        raise InputError(f"{path.name}, line {line:,}: the time is not a number. Mend or delete that row.")
    unit = parse_unit(column.unit)
    if unit is None or unit.quantity != "time":
        has = f'the unit "{column.unit}"' if column.unit else "no unit"
        raise InputError(
            f'{path.name}: the time column "{column.name}" has {has}. Head it "Time [s]", or with ms, min or h.'
        )
    return table.values[index] * unit.to_si, None


def _dates(path: Path, table: DataTable, index: int, first: tuple[int, str]) -> tuple[Floats, datetime]:
    import pandas as pd

    texts = pd.Series(np.char.decode(table.cells(index), "latin-1")).str.strip().str.replace(",", ".")
    dates = pd.to_datetime(texts, format="ISO8601", errors="coerce", utc=True)
    if not _ISO_DATE.match(first[1].strip()) or dates.isna().any():
        row = int(np.argmax(dates.isna().to_numpy()))
        raise InputError(
            f'{path.name}, line {table.lines[row]:,}: the time "{texts[row]}" is neither seconds nor a date with the '
            "year first. Write it as 12.05 or as 2026-03-01 14:00:12.05."
        )
    return (dates - dates[0]).dt.total_seconds().to_numpy(np.float64), dates[0].floor("us").to_pydatetime().replace(
        tzinfo=None
    )
