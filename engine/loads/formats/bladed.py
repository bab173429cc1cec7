"""Bladed runs: the files that share a stem, with a text header `.%NN` and data `.$NN` for each output group."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from engine.common.arrays import Floats
from engine.common.errors import InputError
from engine.loads.formats.binary import BinaryArray, label_text
from engine.loads.formats.number_rows import NumberRows
from engine.loads.formats.time_axis import fit_time_axis
from engine.loads.load_file import Channel, Channels, LoadFile, TimeAxis, damaged

_WORD = re.compile(r"'([^']*)'|(\S+)")
_STATISTICS = re.compile(rb"^(?:ULOADS|MAXTIME)\b", re.MULTILINE)  # most of a header, and of no use here
_DTYPES = {"R*4": "<f4", "R*8": "<f8", "I*4": "<i4"}
_AXIS_KEYS = ("AXISLAB", "AXIUNIT", "AXIMETH", "AXITICK", "AXIVAL", "MIN", "STEP")
_WHOLE_UNITS = {"N": "-", "FL": "N·m", "A/TT": "rad/s²", "L/TT": "m/s²", "MLL": "kg·m²", "F/LL": "Pa"}
_LETTER_UNITS = {"F": "N", "L": "m", "T": "s", "M": "kg", "A": "rad", "P": "W", "Q": "var", "I": "A", "V": "V"}

_Entries = dict[str, list[str]]


@dataclass(frozen=True)
class _Group:
    title: str
    channels: list[Channel]
    time: TimeAxis
    data: BinaryArray | NumberRows
    warnings: tuple[str, ...]

    def read(self, columns: Sequence[int], rows: slice) -> Floats:
        if isinstance(self.data, BinaryArray):
            return self.data.read(columns, rows)
        # Text has a line for each station of each time step.
        variables = self.data.width
        stations = len(self.channels) // variables
        wanted = slice(rows.start * stations, rows.stop * stations)
        lines = self.data.read([column % variables for column in columns], wanted)
        if lines.shape[1] != wanted.stop - wanted.start:
            raise damaged(self.data.path, f"it has fewer than its {self.time.rows * stations:,} lines")
        return np.array([line[column // variables :: stations] for line, column in zip(lines, columns, strict=True)])


class _NoTimeSeries(Exception):
    """A group that runs over something else. The message says what."""


def open_run(path: Path, parts: Sequence[Path]) -> LoadFile:
    """All groups among `parts` that share the run's time axis, as one file."""
    by_suffix = {part.suffix.upper(): part for part in parts}
    numbers = sorted({suffix[2:] for suffix in by_suffix if suffix[2:].isdigit()}, key=int)
    groups, notes, warnings = [], [], _unfinished(by_suffix.get(".$TE"))
    for number in numbers:
        header, data = by_suffix.get(f".%{number}"), by_suffix.get(f".${number}")
        if header is None or data is None:
            missing = f"{path.stem}.{'%' if header is None else '$'}{number}"
            warnings.append(f"Output group {number} is left out, since {missing} is missing.")
            continue
        try:
            groups.append(_open_group(header, data))
        except _NoTimeSeries as reason:
            notes.append(f"Group {number}, {reason}, is not a time series and is skipped.")
    if not groups:
        raise InputError(_why_empty(path, notes, warnings))
    time = Counter(group.time for group in groups).most_common(1)[0][0]
    for group in groups:
        warnings += group.warnings
        if not _same_axis(group.time, time):
            warnings.append(f'The group "{group.title}" is left out: its time steps differ from those of the others.')
    groups = [group for group in groups if _same_axis(group.time, time)]
    places = [(group, column) for group in groups for column in range(len(group.channels))]

    def decode(columns: Sequence[int], rows: slice) -> Floats:
        values = np.empty((len(columns), rows.stop - rows.start))
        for group in groups:
            own = [at for at, column in enumerate(columns) if places[column][0] is group]
            if own:
                values[own] = group.read([places[columns[at]][1] for at in own], rows)
        return values

    channels = Channels(channel for group in groups for channel in group.channels)
    return LoadFile(path, "bladed", channels, time, decode, tuple(notes), tuple(warnings))


def _open_group(header: Path, data: Path) -> _Group:
    entries, axes = _parse_header(header)
    try:
        sizes = [int(size) for size in entries["DIMENS"]]
        title = " ".join(entries.get("GENLAB", [header.name]))
        if len(axes) != len(sizes) - 1:
            raise damaged(header, f"it describes {len(axes)} axes in place of {len(sizes) - 1}")
        if not axes or axes[-1]["AXISLAB"][0].casefold() != "time":
            raise _NoTimeSeries(f'"{title}"' + (f" over {axes[-1]['AXISLAB'][0].lower()}" if axes else ""))
        names, units = entries["VARIAB"], entries["VARUNIT"]
        if not len(names) == len(units) == sizes[0] or min(sizes[:-1]) < 1:
            raise damaged(header, f"it has {len(names)} names and {len(units)} units for {sizes[0]} variables")
        width, rows, size = math.prod(sizes[:-1]), sizes[-1], data.stat().st_size
        if width > size:
            raise damaged(data, f"its {size:,} bytes cannot hold a row of {width:,} values")
        source: BinaryArray | NumberRows
        if entries["ACCESS"][0].upper() == "S":
            source = NumberRows(data, sizes[0])
            lines, stations = source.read([0]).shape[1], width // sizes[0]
            rows = rows or lines // stations
            if lines != rows * stations:
                raise damaged(data, f"it has {lines:,} lines in place of {rows * stations:,}")
        else:
            dtype = _DTYPES[entries["FORMAT"][0].upper()]
            rows = rows or size // (width * np.dtype(dtype).itemsize)
            source = BinaryArray(data, 0, dtype, rows, width)
            source.check_size(exact=sizes[-1] > 0)
        details = _stations(axes[:-1], sizes[1:-1]) if len(sizes) > 2 else [title]
        time = _time_axis(header, axes[-1], rows)
    except InputError:
        raise
    except (KeyError, IndexError, ValueError) as error:
        raise damaged(header, f"an entry is missing or not understood ({error})") from error
    channels = [Channel(n, _si_unit(u), detail) for detail in details for n, u in zip(names, units, strict=True)]
    warnings = () if sizes[-1] else (f"{header.name} gives no number of rows, so the run may be unfinished.",)
    return _Group(title, channels, time, source, warnings)


def _parse_header(path: Path) -> tuple[_Entries, list[_Entries]]:
    """The keywords with their words, and those of each axis. A line without a keyword continues the last."""
    entries: _Entries = {}
    axes: list[_Entries] = []
    words: list[str] = []
    raw = _STATISTICS.split(path.read_bytes(), maxsplit=1)[0]
    for line in raw.splitlines():
        found = [quoted.strip() or bare for quoted, bare in _WORD.findall(label_text(line))]
        if not found or not line[:1].isalpha():
            words += found
            continue
        key, words = found[0].upper(), found[1:]
        if key == "AXISLAB":
            axes.append({})
            words = [" ".join(words)]
        (axes[-1] if axes and key in _AXIS_KEYS else entries).setdefault(key, words)
    if "NVARS" not in entries and not raw.endswith((b"\n", b"\r")) and axes and words is axes[-1].get("STEP"):
        raise damaged(path, "it ends in the middle of the time step")
    return entries, axes


def _stations(axes: list[_Entries], sizes: list[int]) -> list[str]:
    """A label for each station, the first axis running fastest."""
    labels = [""]
    for axis, size in zip(axes, sizes, strict=True):
        ticks = axis.get("AXITICK")
        if ticks is None:
            unit = _si_unit(axis.get("AXIUNIT", ["N"])[0]).replace("-", "")
            ticks = [f"at {value + 0.0:.5g} {unit}".strip() for value in _axis_values(axis, size)]
        if len(ticks) != size:
            raise ValueError(f"{len(ticks)} stations in place of {size}")
        labels = [f"{label}, {tick}" if label else tick for tick in ticks for label in labels]
    return labels


def _axis_values(axis: _Entries, size: int) -> Floats:
    if "AXIVAL" in axis:
        return np.array([float(value) for value in axis["AXIVAL"]])
    return float(axis["MIN"][0]) + float(axis["STEP"][0]) * np.arange(size)


def _time_axis(header: Path, axis: _Entries, rows: int) -> TimeAxis:
    if "AXIVAL" not in axis:
        return TimeAxis(rows, float(axis["MIN"][0]), float(axis["STEP"][0]))
    if len(axis["AXIVAL"]) != rows:
        raise ValueError(f"{len(axis['AXIVAL'])} times for {rows} rows")
    return fit_time_axis(header, _axis_values(axis, rows))


def _same_axis(one: TimeAxis, other: TimeAxis) -> bool:
    same_start = abs(one.start_s - other.start_s) <= 0.01 * other.step_s
    return one is other or (
        one.rows == other.rows and same_start and math.isclose(one.step_s, other.step_s, rel_tol=1e-6)
    )


def _si_unit(code: str) -> str:
    """Bladed writes dimensions, such as FL for a moment, and its values are SI."""
    if code in _WHOLE_UNITS:
        return _WHOLE_UNITS[code]
    return re.sub(r"[A-Z]+", lambda run: "·".join(_LETTER_UNITS.get(letter, letter) for letter in run[0]), code)


def _unfinished(ending: Path | None) -> list[str]:
    text = " ".join(label_text(ending.read_bytes()[:200]).split()) if ending else ""
    return [f'Bladed did not finish this run: "{text}".'] if "terminated" in text.casefold() else []


def _why_empty(path: Path, notes: list[str], warnings: list[str]) -> str:
    if notes:
        groups = "; ".join(
            note.split(", ", 1)[1].removesuffix(", is not a time series and is skipped.") for note in notes[:3]
        )
        return f"{path.name} is not a time series: its output groups are {groups}. Choose a simulation's run instead."
    cause = " ".join(warnings[:3]) or f"There is no {path.stem}.%NN with its {path.stem}.$NN beside it."
    return f"{path.name} is a Bladed run without results. {cause} Copy all files of the run into one folder."
