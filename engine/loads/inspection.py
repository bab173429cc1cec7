"""What a load file holds, for the command line and for files dropped on the window."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from engine.common.arrays import Floats
from engine.common.errors import InputError
from engine.loads import runs
from engine.loads.formats import bladed, openfast, table
from engine.loads.load_file import LoadFile, unreadable
from engine.loads.reading import open_load_file


def describe(path: Path) -> dict[str, Any]:
    """Format, time axis and the range of each channel, in the file's own units. Time is not among the channels."""
    file, notes = _open(path)
    channels = []
    for columns in file.batches(range(len(file.channels))):
        for column, values in zip(columns, file.read(columns), strict=True):
            channel = file.channels[column]
            statistics = _statistics(values if channel.valid else values[:0])
            channels.append(
                {"name": channel.name, "unit": channel.unit, **statistics, "label": file.channels.labels[column]}
            )
    gaps = [f"{length:g} s are missing after {time:g} s." for time, length in file.time.gaps[:5]]
    return {
        "format": file.format,
        "rows": file.time.rows,
        "step_s": file.time.step_s,
        "start_s": file.time.start_s,
        "channels": channels,
        "notes": [*notes, *file.notes, *file.warnings, *gaps],
    }


def looks_like_load_file(path: Path) -> bool:
    """Whether a file, or any in a folder, is meant as loads. It reads little, and a damaged file still counts."""
    try:
        if path.is_dir():
            found, _ = runs.find_runs(path.parent, path.name)
            return any(map(looks_like_load_file, sorted(found, key=lambda run: runs.kind_of(run) == "table")[:20]))
        if runs.kind_of(runs.main_file(path)) not in (None, "table"):
            return True
        return openfast.text_header(path) is not None or table.has_time_in_seconds(path)
    except (InputError, OSError):
        return False


def _open(path: Path) -> tuple[LoadFile, list[str]]:
    """Without a project file, nothing shows that Bladed's groups are one run, so each file speaks for itself."""
    if runs.kind_of(path) != "bladed" or not path.suffix[2:].isdigit() or runs.partner(path, ".$PJ"):
        return open_load_file(path), []
    open_load_file(path)
    parts = runs.bladed_parts(path)
    own = [part for part in parts if part.suffix[2:] == path.suffix[2:]]
    others = ", ".join(part.name for part in parts if part.suffix[1] == "%" and part not in own)
    try:
        return bladed.open_run(path, own), [f"A campaign merges this group with {others}."] if others else []
    except OSError as error:
        raise unreadable(path, error) from error


def _statistics(values: Floats) -> dict[str, float | None]:
    finite = values[np.isfinite(values)]
    if not finite.size:
        return {"min": None, "max": None, "mean": None}
    with np.errstate(over="ignore", invalid="ignore"):
        mean = float(finite.mean())
    return {"min": float(finite.min()), "max": float(finite.max()), "mean": mean if math.isfinite(mean) else None}
