"""Telling load files from wind records."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from engine.common.errors import InputError
from engine.common.files import stamp
from engine.loads import inspection as loads
from engine.wind import inspection as wind

_FOLDER_SAMPLE = 200


@dataclass(frozen=True)
class Sorted:
    loads: list[Path]
    wind_records: list[Path]
    unknown: list[Path]


def describe(path: Path) -> dict[str, Any]:
    """What a file holds. A file that is neither kind gets the message of the reader that came nearest."""
    stamp(path)
    if path.is_file() and (wind.looks_like_wind_record(path) or not loads.looks_like_load_file(path)):
        try:
            return wind.describe(path)
        except InputError as not_wind:
            if wind.looks_like_wind_record(path):
                raise
            try:
                return loads.describe(path)
            except InputError as not_loads:
                raise InputError(f"As loads: {not_loads}\nAs a wind record: {not_wind}") from not_loads
    return loads.describe(path)


def sort_files(paths: Sequence[Path]) -> Sorted:
    """A folder goes with the first file in it that is recognised."""
    found = Sorted([], [], [])
    for path in paths:
        samples = islice((one for one in path.rglob("*") if one.is_file()), _FOLDER_SAMPLE) if path.is_dir() else [path]
        for sample in samples:
            if wind.looks_like_wind_record(sample):
                found.wind_records.append(path)
                break
            if loads.looks_like_load_file(sample):
                found.loads.append(path)
                break
        else:
            found.unknown.append(path)
    return found
