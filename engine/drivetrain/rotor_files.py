"""Readers of ROSCO's performance table, and of AeroDyn 15's blade and polar files."""

import math
import re
from pathlib import Path

import numpy as np

from engine.common.arrays import Floats
from engine.common.errors import InputError
from engine.common.files import check_data_size, reason, stamp
from engine.common.text import decode_text
from engine.drivetrain.rotor import Blade, PerformanceTable, Polar

_LIMIT_BYTES = 20 * 10**6
_Lines = list[tuple[int, str]]


def read_performance_table(path: Path) -> PerformanceTable:
    """The torque coefficients, or where the file has none, the power coefficients over the tip-speed ratio."""
    blocks: dict[str, list[list[float]]] = {}
    rows: list[list[float]] = []
    for number, line in _lines(path):
        if line.startswith("#"):
            if title := re.search(r"pitch angle|tsr|wind speed|(power|thrust|torque)\s+coeff", line.casefold()):
                rows = blocks[title[1] or title[0]] = []
        elif blocks:
            rows.append(_numbers(path, number, line))
    name = "torque" if blocks.get("torque") else "power"
    for key, heading in ("pitch angle", "Pitch angle vector"), ("tsr", "TSR vector"), (name, "Torque coefficient"):
        if not blocks.get(key):
            raise InputError(f'{path.name} has no block "# {heading}". Choose a performance table in ROSCO\'s format.')
    pitches = _rising(path, "pitch angles", np.concatenate(blocks["pitch angle"]))
    ratios = _rising(path, "tip-speed ratios", np.concatenate(blocks["tsr"]))
    if len(blocks[name]) != len(ratios) or any(len(row) != len(pitches) for row in blocks[name]):
        raise InputError(
            f"{path.name}: its {name} coefficients are not {len(ratios)} rows of {len(pitches)}, one for each "
            "tip-speed ratio and pitch angle. The file may be cut short: write it again."
        )
    table = np.array(blocks[name])
    if name == "power":
        table, ratios = table[ratios > 0] / ratios[ratios > 0, None], ratios[ratios > 0]
    return PerformanceTable(ratios, np.radians(pitches), table)


def read_blade(path: Path) -> Blade:
    lines = _lines(path)
    count, rest = _counted(path, lines, "NumBlNds", "an AeroDyn 15 blade file")
    names = rest[0][1].casefold().split() if rest else []
    wanted = ("BlSpn", "BlChord", "BlTwist", "BlAFID")
    if missing := [name for name in wanted if name.casefold() not in names]:
        raise InputError(f"{path.name} has no column {missing[0]} under NumBlNds. Choose an AeroDyn 15 blade file.")
    columns = [names.index(name.casefold()) for name in wanted]
    spans, chords, twists, polars = _table(path, rest[2:], count, max(columns) + 1)[:, columns].T
    if count < 3 or spans[0] < 0 or np.any(chords < 0) or np.any(polars < 1) or np.any(polars % 1):
        raise InputError(
            f"{path.name} needs three nodes or more, no negative span or chord, and BlAFID counted from 1. Correct it."
        )
    return Blade(_rising(path, "spans", spans), chords, np.radians(twists), tuple(int(n) - 1 for n in polars))


def read_polar(path: Path) -> Polar:
    """The first table of an AirfoilInfo file, with its columns in the usual order: angle, lift, drag."""
    count, rest = _counted(path, _lines(path), "NumAlf", "an AeroDyn 15 polar file")
    angles, lift, drag = _table(path, rest, count, 3).T
    return Polar(np.radians(_rising(path, "angles of attack", angles) if count > 1 else angles), lift, drag)


def _lines(path: Path) -> _Lines:
    """Those that are neither blank nor an AeroDyn comment, with their numbers."""
    check_data_size(path)
    if stamp(path).size_bytes > _LIMIT_BYTES:
        raise InputError(f"{path.name} is too large for a rotor's table, blade or polar. Choose another file.")
    try:
        text = decode_text(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path} cannot be read: {reason(error)}. Check the path, or relink the file.") from error
    stripped = (line.strip().strip("\x1a\ufeff") for line in text.split("\n"))
    return [(number, line) for number, line in enumerate(stripped, 1) if line and not line.startswith("!")]


def _counted(path: Path, lines: _Lines, key: str, kind: str) -> tuple[int, _Lines]:
    """The count that a key gives, and the lines after it."""
    for place, (_, line) in enumerate(lines):
        if found := re.match(rf"0*([1-9]\d{{0,5}})\s+{key}\b", line, re.IGNORECASE):
            return int(found[1]), lines[place + 1 :]
    raise InputError(f"{path.name} has no line with a count and {key}. Choose {kind}.")


def _table(path: Path, lines: _Lines, count: int, width: int) -> Floats:
    rows = [_numbers(path, number, line) for number, line in lines[:count]]
    if len(rows) < count or any(len(row) < width for row in rows):
        raise InputError(
            f"{path.name} promises {count} rows of {width} numbers or more, and has fewer. Write it again."
        )
    return np.array([row[:width] for row in rows])


def _numbers(path: Path, number: int, line: str) -> list[float]:
    line = re.split("[!#]", line)[0].replace("−", "-")
    decimal_commas = "." not in line and re.search(r"\d,\d+[\s;eE]", line + " ") and re.search(r"\d[\s;]+[-+\d]", line)
    words = re.split(r"[\s;,]+", (line.replace(",", ".") if decimal_commas else line).strip(" \t;,"))
    try:
        values = [float(word.casefold().replace("d", "e")) for word in words]
    except ValueError:
        values = [math.nan]
    if not all(map(math.isfinite, values)):
        raise InputError(f'{path.name}, line {number}: "{line[:40]}" is not a row of finite numbers. Correct it.')
    return values


def _rising(path: Path, what: str, values: Floats) -> Floats:
    if len(values) < 2 or np.any(np.diff(values) <= 0):
        raise InputError(f"{path.name}: its {what} must be two or more, and rise. Put them in order.")
    return values
