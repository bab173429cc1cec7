"""HAWC2's general time series data format: HDF5, in blocks that are each packed with their own gains."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from engine.common.arrays import Floats
from engine.common.errors import InputError
from engine.common.interruption import checkpoint
from engine.loads.formats.binary import label_text
from engine.loads.formats.time_axis import fit_time_axis
from engine.loads.load_file import Channel, Channels, LoadFile, damaged

_TYPE = "general time series data format"
_PIECE_VALUES = 1 << 21
_MOST_COMPRESSION = 100  # values for each byte of the file


def open_gtsdf(path: Path) -> LoadFile:
    with _opened(path) as file:
        if _text(file.attrs.get("type", "")).casefold() != _TYPE:
            raise InputError(f"{path.name} is an HDF5 file, but not in HAWC2's gtsdf format. Export it as a table.")
        blocks = sorted((name for name in file if name.startswith("block")), key=lambda name: int(name[5:]))
        promised = int(_scalar(file.attrs["no_blocks"]))
        if len(blocks) != promised or not blocks:
            raise damaged(path, f"it has {len(blocks)} blocks of data, and promises {promised}")
        shapes = [file[block]["data"].shape for block in blocks]
        width = shapes[0][1]
        if any(shape[1:] != (width,) for shape in shapes):
            raise damaged(path, "its blocks differ in their number of channels")
        if sum(shape[0] for shape in shapes) * width > _MOST_COMPRESSION * path.stat().st_size:
            raise damaged(path, "its blocks promise more values than it can hold")
        names, units, descriptions = (
            _texts(file, f"attribute_{kind}", width) for kind in ("names", "units", "descriptions")
        )
        channels = Channels(
            Channel(name or f"Channel {number}", unit, " ".join(description.split()))
            for number, (name, unit, description) in enumerate(zip(names, units, descriptions, strict=True), start=1)
        )
        stamps = np.concatenate([_stamps(file[block]) for block in blocks])
        steps = {float(_scalar(file[b].attrs["time_step"])) if _has_own_step(file[b]) else None for b in blocks}
    step = steps.pop() if len(steps) == 1 else None
    # HAWC2 starts its second block one step late, without losing a sample.
    time = fit_time_axis(path, stamps, step or 0.0)
    if step is not None:
        time = replace(time, step_s=step)

    def decode(columns: Sequence[int], rows: slice) -> Floats:
        values, filled, first = np.empty((len(columns), rows.stop - rows.start)), 0, 0
        with _opened(path) as file:
            for block, (length, _) in zip(blocks, shapes, strict=True):
                own = range(max(rows.start - first, 0), min(rows.stop - first, length))
                for piece in _pieces(file[block], list(columns), own) if own else ():
                    values[:, filled : filled + len(piece)] = piece.T
                    filled += len(piece)
                first += length
        if filled != values.shape[1]:
            raise damaged(path, "it ended while it was being read")
        return values

    return LoadFile(path, "gtsdf", channels, time, decode)


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    import h5py

    try:
        with h5py.File(path, "r", locking=False) as file:
            yield file
    except InputError:
        raise
    except (OSError, KeyError, ValueError, TypeError, IndexError, RuntimeError, AttributeError) as error:
        raise damaged(path, f"its HDF5 structure cannot be read ({error})") from error


def _pieces(block: Any, columns: list[int], wanted: range) -> Iterator[Floats]:
    data = block["data"]
    gains = block["gains"][()][columns] if "gains" in block else 1.0
    offsets = block["offsets"][()][columns] if "offsets" in block else 0.0
    rows = max(_PIECE_VALUES // data.shape[1], 1)
    for first in wanted[::rows]:
        checkpoint()
        stored = data[first : min(first + rows, wanted.stop)][:, columns]
        values = stored.astype(np.float64)
        if stored.dtype.kind in "iu":
            values[stored == np.iinfo(stored.dtype).max] = np.nan
        yield values * gains + offsets


def _has_own_step(block: Any) -> bool:
    return "time" not in block and "time_step" in block.attrs


def _stamps(block: Any) -> Floats:
    rows = block["data"].shape[0]
    if "time" in block and block["time"].shape != (rows,):
        raise ValueError("a block has not one time for each row")
    counted = block["time"][()].astype(np.float64) if "time" in block else np.arange(rows, dtype=np.float64)
    return counted * float(_scalar(block.attrs.get("time_step", 1.0))) + float(
        _scalar(block.attrs.get("time_start", 0))
    )


def _texts(file: Any, name: str, count: int) -> list[str]:
    if name in file and file[name].shape != (count,):
        raise ValueError(f"{name} has not one entry for each channel")
    return [_text(entry) for entry in file[name][()]] if name in file else [""] * count


def _scalar(value: Any) -> Any:
    return np.ravel(value)[0]


def _text(value: Any) -> str:
    entry = _scalar(value)
    return label_text(bytes(entry)) if isinstance(entry, bytes) else str(entry).strip()
