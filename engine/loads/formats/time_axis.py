"""Equal steps from the time stamps of a file, which are rounded and may have holes."""

from pathlib import Path

import numpy as np

from engine.common.arrays import Bools, Floats, pieces
from engine.common.errors import InputError
from engine.loads.load_file import TimeAxis

_MOST_MISSING = 0.01  # of the duration; joining the pieces of a record with more would change its spectrum and count
_RESAMPLE = "Export it at a constant time step, or split it into one file for each unbroken stretch."


def fit_time_axis(path: Path, stamps: Floats, grain_s: float = 0.0) -> TimeAxis:
    """`grain_s` is the resolution with which the format stores time, where that is known."""
    rows = stamps.size
    if rows < 2:
        return TimeAxis(rows, 0.0, 0.0)
    usable = np.abs(stamps) < 1e15
    if not usable.all():
        row = int(np.argmin(usable)) + 1
        raise InputError(f"{path.name}: the time in data row {row:,} is not a number. Mend or delete that row.")
    steps = np.diff(stamps)
    if steps.min() < 0.0:
        row = int(np.argmax(steps < 0.0))
        raise InputError(
            f"{path.name}: time runs backwards, from {stamps[row]:g} s to {stamps[row + 1]:g} s, in data row "
            f"{row + 2:,}. Sort the rows by time, or keep one run in each file."
        )
    start, step = float(stamps[0]), float(stamps[-1] - stamps[0]) / (rows - 1)
    drift = _largest_drift(stamps, start, step)
    if drift <= max(0.25 * step, 1.01 * grain_s) or _only_rounded(steps, step, drift):
        return TimeAxis(rows, start, step)
    usual = float(np.median(steps))
    holes = steps > 1.5 * usual + grain_s
    step = float(steps[~holes].mean())
    missing = steps[holes] - step
    if missing.sum() > _MOST_MISSING * (stamps[-1] - start) and holes.mean() < 0.1:
        row = int(np.argmax(steps))
        raise InputError(
            f"{path.name} has a gap in time, from {stamps[row]:g} s to {stamps[row + 1]:g} s; in all, "
            f"{missing.sum():g} s are missing. {_RESAMPLE}"
        )
    if holes.mean() >= 0.1 or _largest_drift(_joined(steps, holes, step), step, step) > max(0.5 * step, 1.01 * grain_s):
        row = int(np.argmax(np.abs(steps - usual)))
        raise InputError(
            f"{path.name} has uneven time steps: {steps[row]:g} s after {stamps[row]:g} s, where {usual:g} s is "
            f"usual. {_RESAMPLE}"
        )
    return TimeAxis(rows, start, step, tuple(zip(stamps[:-1][holes].tolist(), missing.tolist(), strict=True)))


def _largest_drift(stamps: Floats, start: float, step: float) -> float:
    """From equal steps. In pieces, since a log may have tens of millions of rows."""
    runs = ((piece.start, stamps[piece]) for piece in pieces(stamps.size))
    return max(float(np.abs(some - start - step * (first + np.arange(some.size))).max()) for first, some in runs)


def _joined(steps: Floats, holes: Bools, step: float) -> Floats:
    """The time after each step, with the holes closed."""
    closed = np.where(holes, step, steps)
    return np.cumsum(closed, out=closed)


def _only_rounded(steps: Floats, step: float, drift: float) -> bool:
    """Coarse stamps of equal steps: two step lengths alternate often, and never stray by more than their difference."""
    spread = float(np.ptp(steps))
    long_share = float(np.mean(steps > step))
    return drift <= 1.01 * spread and spread <= 2.0 * step and 0.1 <= long_share <= 0.9
