"""What a wind record holds, uncleaned, and whether a file is one."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from engine.common.errors import InputError
from engine.wind.logger_file import LoggerFile
from engine.wind.reading import read_wind_file, require_speeds
from engine.wind.record import join_files
from engine.wind.stamps import find_step, format_moment
from engine.wind.wasp import FrequencyTable

_LOAD = re.compile(r"\b[kM]?N[-·* ]?m\b|\b[kM]N\b|(?i:moment|torque|thrust|force)")


def _speed(name: str, height_m: float | None, valid: int | None, mean_m_s: float | None) -> dict[str, Any]:
    return {"name": name, "height_m": height_m, "valid": valid, "mean_m_s": mean_m_s}


def describe(path: Path) -> dict[str, Any]:
    """Raises InputError, naming what it lacks, for a file that is no wind record."""
    file = read_wind_file(path)
    if isinstance(file, FrequencyTable):
        bins = len(file.edges_m_s) - 1
        speeds = [_speed("Frequency table", file.height_m, None, file.mean_m_s)]
        return {"format": "WAsP table", "rows": bins, "step_s": None, "speeds": speeds, "sectors": len(file.shares)}
    if len(file.lines) == 0:
        return _describe_header(file)
    record = join_files([file])
    require_speeds(record)
    speeds = []
    for one in record.anemometers:
        valid = one.speeds[np.isfinite(one.speeds)]
        speeds.append(_speed(one.name, one.height_m, len(valid), float(valid.mean()) if len(valid) else None))
    unstated = ["No unit of speed is stated, so m/s was taken."] * any(one.unit is None for one in record.anemometers)
    return {
        "format": record.format,
        "rows": len(record.times_s),
        "step_s": record.step_s,
        "speeds": speeds,
        "first": format_moment(record.clock_s.min()),
        "last": format_moment(record.clock_s.max()),
        "date_order": record.date_order,
        "warnings": [*record.notes, *unstated],
    }


def _describe_header(file: LoggerFile) -> dict[str, Any]:
    speeds = [_speed(column.name, column.height_m, 0, None) for column in file.columns if column.kind == "speed"]
    if not speeds:
        raise InputError(f"{file.name} has no records, and no column of mean wind speed. Export it again.")
    warnings = [f"{file.name} has column names, but no records."]
    return {"format": file.format, "rows": 0, "step_s": None, "speeds": speeds, "warnings": warnings}


def looks_like_wind_record(path: Path) -> bool:
    """Judged from its start: a frequency table, or calendar stamps and a wind speed with no loads beside them."""
    try:
        file = read_wind_file(path, head=True)
    except InputError:
        return False
    if isinstance(file, FrequencyTable):
        return True
    has_loads = any(_LOAD.search(column.name) for column in file.columns)
    # Minutes apart, a column in m/s is a weather logger's even if it is no mean speed, and should get that message.
    slow = len(file.lines) > 1 and (find_step(file.stamps.seconds.astype(np.float64)) or 0) >= 60
    return any(column.kind == "speed" or (slow and column.unit) for column in file.columns) and not has_loads
