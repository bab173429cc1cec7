"""OpenFAST and FAST outputs: binary `.outb` with file IDs 1 to 4, and text `.out`."""

import codecs
import re
import struct
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from pathlib import Path

import numpy as np

from engine.common.arrays import Floats
from engine.common.errors import InputError
from engine.loads.formats.binary import BinaryArray, label_text
from engine.loads.formats.number_rows import NumberRows
from engine.loads.formats.time_axis import fit_time_axis
from engine.loads.load_file import Channel, Channels, LoadFile, TimeAxis, damaged

_WITH_TIMES, _PACKED, _UNPACKED, _WITH_NAME_LENGTH = 1, 2, 3, 4
_HEADER_BYTES = 1 << 20
_BRACKETED = re.compile(rb"\(((?:[^()\t]|\([^()\t]*\))*)\)?")


def open_binary(path: Path) -> LoadFile:
    size = path.stat().st_size
    with path.open("rb") as stream:

        def take(count: int) -> bytes:
            if not 0 <= count <= size - stream.tell() or len(raw := stream.read(count)) != count:
                raise damaged(path, f"its header needs more than the file's {size:,} bytes")
            return raw

        (file_id,) = struct.unpack("<h", take(2))
        if file_id not in (_WITH_TIMES, _PACKED, _UNPACKED, _WITH_NAME_LENGTH):
            raise InputError(
                f"{path.name} has the file ID {file_id}, but OpenFAST's binary outputs have 1, 2, 3 or 4. "
                "If it is a text output, give it the extension .out; otherwise write it again with OutFileFmt = 2."
            )
        (name_length,) = struct.unpack("<h", take(2)) if file_id == _WITH_NAME_LENGTH else (10,)
        width, rows, time_first, time_second = struct.unpack("<iidd", take(24))
        if width < 1 or name_length < 1:
            raise damaged(path, f"its header gives {width} channels with names of {name_length} characters")
        packing = None if file_id == _UNPACKED else np.frombuffer(take(8 * width), "<f4").reshape(2, width)
        take(struct.unpack("<i", take(4))[0])
        channels = _binary_channels(take(2 * (width + 1) * name_length), name_length)
        header_end = stream.tell()
    data_offset = header_end + (4 * rows if file_id == _WITH_TIMES else 0)
    data = BinaryArray(path, data_offset, "<f8" if packing is None else "<i2", rows, width)
    data.check_size()
    time = TimeAxis(rows, time_first, time_second)
    if file_id == _WITH_TIMES:
        if not 0.0 < time_first < np.inf:
            raise damaged(path, f"its time scale is {time_first:g}")
        stamps = (BinaryArray(path, header_end, "<i4", rows, 1).read([0])[0] - time_second) / time_first
        # The writer spreads time over only 2^17 levels, whatever the scale.
        grain = max(float(stamps[-1] - stamps[0]) / 131071.0, 1.0 / time_first) if rows else 0.0
        time = fit_time_axis(path, stamps, grain)

    def decode(columns: Sequence[int], rows: slice) -> Floats:
        values = data.read(columns, rows)
        if packing is not None:
            scales, offsets = packing[:, list(columns), None].astype(np.float64)
            values -= offsets
            values /= scales
        return values

    return LoadFile(path, "openfast-binary", channels, time, decode)


@lru_cache(maxsize=32)
def _binary_channels(block: bytes, name_length: int) -> Channels:
    texts = [label_text(block[first : first + name_length]) for first in range(0, len(block), name_length)]
    names, units = texts[: len(texts) // 2], texts[len(texts) // 2 :]
    return Channels(Channel(name, _bare(unit)) for name, unit in zip(names[1:], units[1:], strict=True))


def open_text(path: Path) -> LoadFile:
    header = text_header(path)
    if header is None:
        raise InputError(
            f"{path.name} is not an OpenFAST time series: it has no line of names that starts with Time and is "
            "followed by a line of units in round brackets. Choose the main output, .out or .outb, of the run."
        )
    names, units, header_lines, encoding = header
    if len(units) != len(names):
        raise damaged(path, f"line {header_lines} has {len(units)} units for {len(names)} names")
    numbers = NumberRows(path, len(names), header_lines, encoding)
    channels = Channels(Channel(name, unit) for name, unit in zip(names[1:], units[1:], strict=True))
    time = fit_time_axis(path, numbers.read([0])[0])
    return LoadFile(path, "openfast-text", channels, time, numbers.read_after_time)


def text_header(path: Path) -> tuple[list[str], list[str], int, str] | None:
    """Names, units, the number of lines before the data, and the encoding; None if it is no OpenFAST output."""
    with path.open("rb") as stream:
        head = stream.read(_HEADER_BYTES)
    encoding = "latin-1"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding, head = "utf-16", head.decode("utf-16", errors="replace").encode()
    lines = head.removeprefix(codecs.BOM_UTF8).splitlines()[:200]
    filled = [number for number, line in enumerate(lines) if line.strip()]
    for above, below in pairwise(filled):
        names = lines[above].split()
        if names[0].lower() == b"time" and lines[below].lstrip().startswith(b"("):
            fields = [field for field in lines[below].split(b"\t") if field.strip()]
            if len(fields) == lines[above].strip().count(b"\t") + 1 > 1:  # then a name may hold blanks
                names = lines[above].strip().split(b"\t")
            if len(fields) == len(names):
                units = [_bare(label_text(field)) for field in fields]
            else:
                units = [
                    label_text(unit) for unit in _BRACKETED.findall(lines[below].replace(b"INVALID", b"(INVALID)"))
                ]
                units = [_bare(unit) for unit in units]
            return [label_text(name) for name in names], units, below + 1, encoding
    return None


def _bare(unit: str) -> str:
    return unit[1:].removesuffix(")").strip() if unit.startswith("(") else unit
