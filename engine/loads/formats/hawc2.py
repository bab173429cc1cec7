"""HAWC2 results: a `.sel` header with text or binary `.dat`. BHawC's variant of the header is read too."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from engine.common.arrays import Floats
from engine.loads.formats.binary import BinaryArray, label_text
from engine.loads.formats.number_rows import NumberRows
from engine.loads.formats.time_axis import fit_time_axis
from engine.loads.load_file import Channel, Channels, LoadFile, TimeAxis, damaged

_NUMBERED = re.compile(r"\s*\d+\s+\S")


def open_pair(header: Path, data: Path) -> LoadFile:
    raw = header.read_bytes()
    lines = [line.decode("latin-1") for line in raw.splitlines()]
    is_bhawc = bool(lines) and "bhawc" in lines[0].casefold()
    try:
        counts_line = next(number for number, line in enumerate(lines) if line.split()[:2] == ["Scans", "Channels"]) + 1
        counts = lines[counts_line].split()
        rows, width, duration_s = int(counts[0]), int(counts[1]), float(counts[2])
        is_binary = not is_bhawc and {"BINARY": True, "ASCII": False}[counts[3].upper()]
    except (StopIteration, IndexError, KeyError, ValueError) as error:
        raise damaged(header, "it has no line with the scans, channels, duration and format") from error
    listed = [line for line in lines[counts_line + 1 :] if _NUMBERED.match(line)]
    if len(listed) != width or min(width, rows) < 1:
        raise damaged(header, f"it promises {rows:,} scans of {width:,} channels, and lists {len(listed):,} channels")
    channels = Channels(map(_bhawc_channel(lines) if is_bhawc else _channel, listed[1:]))
    if not is_binary:
        numbers = NumberRows(data, width)
        stamps = numbers.read([0])[0]
        if stamps.size != rows:
            raise damaged(data, f"it has {stamps.size:,} rows, but {header.name} promises {rows:,}")
        # Six printed digits round the time of a long run.
        time = fit_time_axis(data, stamps, 1e-5 * abs(float(stamps[-1])))
        kind = "bhawc-ascii" if is_bhawc else "hawc2-ascii"
        return LoadFile(header, kind, channels, time, numbers.read_after_time)
    packed = BinaryArray(data, 0, "<i2", rows, width, by_column=True)
    packed.check_size(exact=True)
    factors = _scale_factors(header, raw, width)
    # The stored times are rounded to 16 bits, so only the first is used.
    first_stamp = BinaryArray(data, 0, "<i2", 1, 1).read([0])[0, 0] * factors[0]

    def decode(columns: Sequence[int], rows: slice) -> Floats:
        stored = [column + 1 for column in columns]
        values = packed.read(stored, rows)
        values *= factors[stored, None]
        return values

    return LoadFile(header, "hawc2-binary", channels, TimeAxis(rows, float(first_stamp), duration_s / rows), decode)


def _channel(line: str) -> Channel:
    name, unit, description = (_tidy(line[start:stop]) for start, stop in ((12, 43), (43, 54), (54, None)))
    return Channel(name, unit, " ".join(description.split()))


def _bhawc_channel(lines: list[str]) -> Callable[[str], Channel]:
    label_column = next((line.index("Label") for line in lines if line.startswith("Channel") and "Label" in line), 95)

    def channel(line: str) -> Channel:
        label, _, unit = line[label_column:].rpartition("[")
        return Channel(_tidy(line[:label_column].lstrip().lstrip("0123456789")), _tidy(unit).rstrip("]"), _tidy(label))

    return channel


def _tidy(text: str) -> str:
    return label_text(text.encode("latin-1"))


def _scale_factors(header: Path, raw: bytes, width: int) -> Floats:
    words = raw.partition(b"Scale factors:")[2].split()
    try:
        factors = np.array([float(word) for word in words])
    except ValueError as error:
        raise damaged(header, "one of its scale factors is no number") from error
    if factors.size != width or not np.isfinite(factors).all():
        raise damaged(header, f"it has {np.isfinite(factors).sum():,} scale factors for {width:,} channels")
    if not raw[-1:].isspace() and len(words[-1]) < len(words[0]):
        raise damaged(header, "it ends in the middle of its last scale factor")
    return factors
