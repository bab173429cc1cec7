"""Writes small load files from the formats' descriptions, sharing no code with the readers."""

import struct

import numpy as np


def write_outb(path, channels, step=0.05, start=0.0, file_id=3):
    """channels: (name, unit, values) for each."""
    values = np.array([column for *_, column in channels], dtype=float).T
    rows, width = values.shape
    length = 20 if file_id == 4 else 10
    raw = struct.pack("<h", file_id) + (struct.pack("<h", length) if file_id == 4 else b"")
    time_scale = 131071 / (step * (rows - 1))
    time_offset = -65536 - time_scale * start
    raw += struct.pack("<iidd", width, rows, *((time_scale, time_offset) if file_id == 1 else (start, step)))
    if file_id != 3:
        span = np.ptp(values, axis=0)
        scales = (65000 / np.where(span > 0, span, 65000)).astype("<f4")
        offsets = (-32500 - scales * values.min(axis=0)).astype("<f4")
        raw += scales.tobytes() + offsets.tobytes()
        values = np.round(values * scales + offsets).astype("<i2")
    raw += struct.pack("<i", 6) + b"A test"
    texts = ["Time", *(name for name, *_ in channels), "(s)"]
    texts += [unit if unit == "INVALID" else f"({unit})" for _, unit, _ in channels]
    raw += b"".join(text.encode("latin-1")[:length].ljust(length) for text in texts)
    if file_id == 1:
        raw += np.round((start + step * np.arange(rows)) * time_scale + time_offset).astype("<i4").tobytes()
    path.write_bytes(raw + values.tobytes())
    return path


def _rows(channels, step, separator, form):
    values = np.array([column for *_, column in channels], dtype=float).T
    return [separator.join(form % value for value in (step * row, *line)) for row, line in enumerate(values)]


def write_out(path, channels, step=0.05):
    names = "\t".join(["Time", *(name for name, *_ in channels)])
    units = "\t".join(["(s)", *(f"({unit})" for _, unit, _ in channels)])
    path.write_text("\n".join(["", "A test", "", names, units, *_rows(channels, step, "\t", "%.6E"), ""]))
    return path


def write_csv(path, channels, step=0.05):
    header = ",".join(["Time [s]", *(f"{name} [{unit}]" for name, unit, _ in channels)])
    path.write_text("\n".join([header, *_rows(channels, step, ",", "%.9g"), ""]), encoding="utf-8")
    return path


def write_bladed(path, channels, step=0.05, group="23", text=False):
    """Units are Bladed's dimension codes. Returns the project file."""
    values = np.array([column for *_, column in channels], dtype="<f4").T
    names = " ".join(f"'{name}'" for name, *_ in channels)
    path.with_suffix(f".%{group}").write_text(
        f"FILE\tx.${group}\nACCESS\t{'S' if text else 'D'}\nFORMAT\tR*4\nNDIMENS\t2\n"
        f"DIMENS\t{values.shape[1]}\t{values.shape[0]}\nGENLAB\t'Group {group}'\nVARIAB\t{names}\n"
        f"VARUNIT\t{' '.join(unit for _, unit, _ in channels)}\nAXISLAB\t'Time'\nAXIUNIT\tT\nAXIMETH\t2\n"
        f"MIN\t0.0000000E+000\nSTEP\t{step:.7E}\nNVARS\t0\n"
    )
    if text:
        np.savetxt(path.with_suffix(f".${group}"), values, "%.7e")
    else:
        path.with_suffix(f".${group}").write_bytes(values.tobytes())
    path.with_suffix(".$PJ").write_text("<BladedProject/>")
    return path.with_suffix(".$PJ")


def write_hawc2(path, channels, step=0.05, binary=True):
    """Each channel's name serves as its description too."""
    rows = len(channels[0][2])
    columns = [("Time", "s", step * np.arange(1, rows + 1)), *channels]
    lines = ["_" * 80] * 7 + ["   Scans    Channels    Time [sec]      Format"]
    lines += [f"{rows:9d} {len(columns):6d} {rows * step:14.3f}       {'BINARY' if binary else 'ASCII'}", ""]
    lines += ["  Channel   Variable Description", ""]
    lines += [f"{n:6d}      {name[:8]:31s}{unit:11s}{name}" for n, (name, unit, _) in enumerate(columns, start=1)]
    values = np.array([column for *_, column in columns], dtype=float)
    if binary:
        factors = np.array([float(f"{max(np.abs(row).max(), 1e-9) / 32000:.5E}") for row in values])
        lines += ["_" * 80, "Scale factors:", *(f"  {factor:.5E}" for factor in factors)]
        path.with_suffix(".dat").write_bytes(np.round(values / factors[:, None]).astype("<i2").tobytes())
    else:
        np.savetxt(path.with_suffix(".dat"), values.T, "%.5E")
    path.with_suffix(".sel").write_text("\n".join([*lines, ""]))
    return path.with_suffix(".sel")


def write_flex(path, channels, step=0.05, layout=0):
    values = np.array([column for *_, column in channels], dtype=float)
    count, factors = len(channels), (np.abs(values).max(axis=1) / 32000).astype("<f4")
    header = bytes(76) + struct.pack(f"<i{count}iiiff", count, *range(1, count + 1), 0, layout, 0.0, step)
    packed = np.round(values / factors[:, None]).astype("<i2")
    path.write_bytes(header + factors.tobytes() + (packed if layout == 3 else packed.T).tobytes())
    sensors = [
        f"{n} 1.0 0.0 0.0 1.0 {unit} {name[:8]:8s} {name}" for n, (name, unit, _) in enumerate(channels, start=1)
    ]
    path.with_name("sensor").write_text("\n".join(["Sensor list", "No forst offset", *sensors, ""]))
    return path


def write_gtsdf(path, channels, step=0.05):
    """In two blocks, each with its own gains. NaN is stored as the largest integer."""
    import h5py

    values = np.array([column for *_, column in channels], dtype=float).T
    with h5py.File(path, "w") as file:
        file.attrs.update(type="General time series data format", no_blocks=2)
        file["attribute_names"] = [name.encode() for name, *_ in channels]
        file["attribute_units"] = [unit.encode() for _, unit, _ in channels]
        for number, first in enumerate((0, len(values) // 2)):
            part = values[first:] if number else values[: len(values) // 2]
            block, offsets = file.create_group(f"block{number:04d}"), np.nanmin(part, axis=0)
            gains = np.maximum(np.nanmax(part, axis=0) - offsets, 1e-9) / 65000
            block["data"] = np.nan_to_num(np.round((part - offsets) / gains), nan=65535).astype("<u2")
            block["gains"], block["offsets"] = gains, offsets
            block.attrs.update(time_start=first * step, time_step=step)
    return path


def turbine(wind=10.0, rpm=12.0, amplitude=100.0, rows=401):
    """A hub moment of 1 Hz about a mean of 500 kN·m. At a step of 0.05 s it starts and ends on a peak."""
    ones = np.ones(rows)
    moment = 500.0 + amplitude * np.cos(2 * np.pi * 0.05 * np.arange(rows))
    return [("Wind1VelX", "m/s", wind * ones), ("RotSpeed", "rpm", rpm * ones), ("LSSTipMys", "kN-m", moment)]
