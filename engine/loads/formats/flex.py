"""FLEX4 and FLEX5 results, `.int` and `.res`, with the names from a sensor file if there is one."""

import re
import struct
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from engine.common.arrays import Floats
from engine.common.errors import InputError
from engine.loads.formats.binary import BinaryArray, label_text
from engine.loads.load_file import Channel, Channels, LoadFile, TimeAxis, damaged

_COUNT_OFFSET = 76
_BY_ROW, _BY_SENSOR = (0, 2), 3
_SENSOR_LINE = re.compile(rb"\s*(\d+)\s+(\S+)\s+(\S+)\s+\S+\s+\S+\s+(\S+)\s+(.*)")
_NAME_LENGTH = 8


@dataclass(frozen=True)
class Sensor:
    channel: Channel
    is_scaled: bool
    """Whether it has a gain or an offset, of which it is not known whether the data includes them."""


def open_results(path: Path, sensor_file: Path | None) -> LoadFile:
    size = path.stat().st_size
    with path.open("rb") as stream:
        start = stream.read(_COUNT_OFFSET + 4)
        count = struct.unpack_from("<i", start, _COUNT_OFFSET)[0] if len(start) == _COUNT_OFFSET + 4 else 0
        data_offset = 96 + 8 * count
        if count < 1 or data_offset > size:
            raise damaged(path, f"a FLEX header with {count:,} sensors does not fit its {size:,} bytes")
        header = stream.read(data_offset - len(start))
    numbers = struct.unpack_from(f"<{count}i", header)
    layout, start_s, step_s = struct.unpack_from("<iff", header, 4 * count + 4)
    factors = np.array(struct.unpack_from(f"<{count}f", header, 4 * count + 16))
    if layout not in (*_BY_ROW, _BY_SENSOR):
        raise InputError(
            f"{path.name} has the FLEX layout code {layout}; only 0, 2 and 3, with 16-bit data, can be read. "
            "Convert it to one of those, or export it as a table."
        )
    rows, spare = divmod(size - data_offset, 2 * count)
    if spare:
        raise damaged(path, f"its data is not a whole number of rows of {count} sensors")
    data = BinaryArray(path, data_offset, "<i2", rows, count, by_column=layout == _BY_SENSOR)
    sensors = read_sensors(sensor_file) if sensor_file else {}
    channels = Channels(sensors[n].channel if n in sensors else Channel(f"Sensor {n}", "") for n in numbers)
    notes = () if sensor_file else ("There is no sensor file beside it, so its channels have no names and no units.",)
    scaled = [str(number) for number in numbers if number in sensors and sensors[number].is_scaled]
    warning = f"The gain and offset in the sensor file are not applied to sensor {', '.join(scaled[:8])}."

    def decode(columns: Sequence[int], rows: slice) -> Floats:
        values = data.read(columns, rows)
        values *= factors[list(columns), None]
        return values

    return LoadFile(path, "flex", channels, TimeAxis(rows, start_s, step_s), decode, notes, (warning,) * bool(scaled))


def read_sensors(path: Path) -> dict[int, Sensor]:
    """By sensor number. A name may hold blanks, so it is cut by its length."""
    sensors = {}
    for line_number, line in enumerate(path.read_bytes().splitlines()[2:], start=3):
        if not line.strip():
            continue
        try:
            number, gain, offset, unit, rest = _SENSOR_LINE.fullmatch(line).groups()  # type: ignore[union-attr]
            is_scaled = float(gain) != 1.0 or float(offset) != 0.0
        except (AttributeError, ValueError) as error:
            raise damaged(path, f"line {line_number} is not a sensor's number, gain, offset, unit and name") from error
        # A name that overruns its field ends at the first blank.
        cut = _NAME_LENGTH if b" " in rest[_NAME_LENGTH - 1 : _NAME_LENGTH + 1] else (rest + b" ").find(b" ")
        name, description = label_text(rest[:cut]), " ".join(label_text(rest[cut:]).split())
        sensors[int(number)] = Sensor(Channel(name, label_text(unit), description), is_scaled)
    return sensors


def is_sensor_file(path: Path) -> bool:
    name = path.name.casefold()
    return name == "sensor" or name.endswith(".sensor") or (name.startswith("sensor_") and not path.suffix)
