"""Which records are left out, and why."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.common.arrays import Bools, Floats
from engine.wind.periods import Period
from engine.wind.record import Anemometer, Record, Vane

REASONS = ("Excluded periods", "Duplicate stamps", "Impossible speeds", "Flat lines")
_IMPOSSIBLE_M_S = 75.0  # no 10-minute mean outside the fiercest tropical cyclones
_STOPPED_M_S = 1.5  # a cup at rest reads its calibration offset, which is below this
_CLEARLY_MORE_M_S = 2.5
_FREEZING_C = 1.0
_HOUR_S = 3600.0


@dataclass(frozen=True)
class Removal:
    reason: str
    records: int
    mean_after_m_s: float


@dataclass(frozen=True, eq=False)
class CleanAnemometer:
    source: Anemometer
    speeds: Floats
    """In order of time; NaN where there is no value, or it was removed."""
    deviations: Floats
    removed: Floats
    """The values that were removed, and NaN elsewhere."""
    mean_before_m_s: float
    removals: tuple[Removal, ...]
    conflicts: int
    """Duplicate stamps whose speeds differ."""
    valid: int
    suspects_kept: int = 0

    @property
    def name(self) -> str:
        return self.source.name

    @property
    def mean_m_s(self) -> float:
        return self.removals[-1].mean_after_m_s


@dataclass(frozen=True, eq=False)
class CleanRecord:
    """In order of time."""

    clock_s: Floats
    anemometers: list[CleanAnemometer]
    vanes: list[Vane]


def clean_record(record: Record, periods: Sequence[Period], suspects: bool) -> CleanRecord:
    """Leave out the periods and, with `suspects`, duplicates, impossible speeds and flat lines."""
    order = np.argsort(record.times_s, kind="stable")
    times, clock, step = record.times_s[order], record.clock_s[order], record.step_s or 600.0
    names = [column.name for column in record.columns]
    temperatures = None if record.temperatures_c is None else record.temperatures_c[order]
    all_speeds = [one.speeds[order] for one in record.anemometers]

    def excluded(name: str) -> Bools:
        mask = np.zeros(len(clock), dtype=bool)
        for period in periods:
            if period.applies_to(name, names):
                mask |= (clock >= period.start_s) & (clock < period.end_s)
        return mask

    anemometers = []
    for one, speeds in zip(record.anemometers, all_speeds, strict=True):
        deviations = one.deviations[order]
        unwanted = excluded(one.name)
        repeats, conflicts = _duplicates(times, np.where(unwanted, np.nan, speeds))
        others = [row for other, row in zip(record.anemometers, all_speeds, strict=True) if _is_witness(other, one)]
        flat = flat_lines(np.where(repeats, np.nan, speeds), deviations, others, temperatures, step)
        cleaned = _remove(one, speeds, deviations, [unwanted, repeats, speeds > _IMPOSSIBLE_M_S, flat], conflicts)
        if not suspects:
            kept = _remove(one, speeds, deviations, [unwanted], conflicts)
            cleaned = replace(kept, suspects_kept=kept.valid - cleaned.valid)
        anemometers.append(cleaned)
    vanes = []
    for vane in record.vanes:
        degrees = vane.degrees[order]
        stuck = _long_runs(degrees, 6 * _HOUR_S / min(step, 1800.0)) if suspects else False
        vanes.append(Vane(vane.name, vane.height_m, np.where(excluded(vane.name) | stuck, np.nan, degrees)))
    return CleanRecord(clock, anemometers, vanes)


def _mean(speeds: Floats, kept: Bools) -> float:
    return float(speeds[kept].mean()) if kept.any() else np.nan


def _remove(one: Anemometer, speeds: Floats, deviations: Floats, masks: list[Bools], conflicts: int) -> CleanAnemometer:
    kept = np.isfinite(speeds)
    mean_before = _mean(speeds, kept)
    removals = []
    for reason, mask in zip(REASONS, masks, strict=False):
        count = int((kept & mask).sum())
        kept = kept & ~mask
        removals.append(Removal(reason, count, _mean(speeds, kept)))
    remaining, removed = np.where(kept, speeds, np.nan), np.where(kept, np.nan, speeds)
    return CleanAnemometer(
        one, remaining, deviations, removed, mean_before, tuple(removals), conflicts, int(kept.sum())
    )


def _duplicates(times: Floats, speeds: Floats) -> tuple[Bools, int]:
    """Every value after the first at its stamp, and how many of them differ from the one before."""
    valid = np.flatnonzero(np.isfinite(speeds))
    again = np.diff(times[valid]) == 0
    repeats = np.zeros(len(times), dtype=bool)
    repeats[valid[1:][again]] = True
    return repeats, int((again & (np.diff(speeds[valid]) != 0)).sum())


def _is_witness(other: Anemometer, one: Anemometer) -> bool:
    """On a still night the wind may blow far above a true calm, so an anemometer much higher up proves nothing."""
    return other is not one and (other.height_m or 0) <= 2 * (one.height_m or np.inf)


def _long_runs(values: Floats, records: float) -> Bools:
    lengths = np.diff(np.flatnonzero(np.r_[True, values[1:] != values[:-1], True]))
    return np.repeat(lengths >= records, lengths)


def flat_lines(
    speeds: Floats, deviations: Floats, others: Sequence[Floats], temperatures_c: Floats | None, step_s: float
) -> Bools:
    """Runs of one unchanging reading that are no true calm.

    A stopped cup and a calm look the same record by record. So a run is judged by its level and its length, by the
    other anemometers, and by frost.
    """
    flat = np.zeros(len(speeds), dtype=bool)
    valid = np.flatnonzero(np.isfinite(speeds))
    if len(valid) < 2:
        return flat
    values, spread = speeds[valid], np.nan_to_num(deviations[valid], nan=-1.0)
    starts = np.flatnonzero(np.r_[True, (np.diff(values) != 0) | (np.diff(spread) != 0)])
    lengths = np.diff(starts, append=len(valid))
    hours = lengths * step_s / _HOUR_S

    def mostly(condition: Bools) -> Bools:
        return np.add.reduceat(condition[valid].astype(np.int64), starts) > lengths / 2

    nothing = np.full(len(speeds), np.nan)
    strongest = np.fmax.reduce([nothing, *others])
    temperatures = nothing if temperatures_c is None else temperatures_c
    stopped = values[starts] < _STOPPED_M_S
    still = (spread[starts] == 0) | (lengths >= 3) | (values[starts] == 0)
    contradicted = still & mostly(strongest > speeds + _CLEARLY_MORE_M_S)
    frozen = (hours >= 2) & (lengths >= 3) & mostly(temperatures <= _FREEZING_C)
    vouched_for = mostly(np.isfinite(strongest)) | mostly(temperatures > _FREEZING_C)
    too_long = (hours >= np.where(vouched_for, 24, 12)) & (lengths >= 6)
    # Readings in whole knots or half metres a second repeat by chance.
    changes = np.abs(np.diff(values[starts]))
    coarse = changes[changes > 0].min(initial=np.inf) > 0.25
    stuck = lengths >= np.where(spread[starts] == 0, 3, max(24 if coarse else 6, _HOUR_S / step_s))
    flat[valid] = np.repeat(np.where(stopped, contradicted | frozen | too_long, stuck), lengths)
    return flat
