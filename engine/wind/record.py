"""A wind record: the files of a logger joined, in m/s, with missing-value codes taken out and nothing else."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.common.arrays import Bools, Floats
from engine.common.errors import Action, InputError, suggestion
from engine.wind.columns import SPEED_UNITS_M_S, Column, plain_name
from engine.wind.logger_file import LoggerFile
from engine.wind.shear import HIGHEST_SPEED_M_S
from engine.wind.stamps import DATE_ORDERS, DAY_S, Stamps, fill_offsets, find_step, format_moment, settle_order

_CODES = (99.0, 99.9, 99.99)  # those that could pass for a speed; 999, 9998, 9999 and negative ones cannot
_MOST_UNREADABLE = 0.02


@dataclass(frozen=True)
class Corrections:
    """What the user has put in place of what is found. An error's actions name these fields."""

    speed_columns: tuple[tuple[str, float], ...] = ()
    deviation_columns: tuple[tuple[str, str], ...] = ()
    direction_column: str | None = None
    date_order: str | None = None
    step_s: float | None = None
    speed_unit: str | None = None


@dataclass(frozen=True, eq=False)
class Anemometer:
    name: str
    height_m: float | None
    unit: str | None
    """In the file; None if nothing states it, and m/s was taken."""
    speeds: Floats
    codes: int
    """How many cells held a missing-value code."""
    deviation_column: str | None
    deviations: Floats


@dataclass(frozen=True, eq=False)
class Vane:
    name: str
    height_m: float | None
    degrees: Floats


@dataclass(frozen=True, eq=False)
class Record:
    """Rows are in the order of the files, duplicates included."""

    name: str
    format: str
    time_column: str
    date_order: str
    step_s: float | None
    clock_s: Floats
    """Seconds since 1970 as written. Months and excluded periods go by this."""
    times_s: Floats
    """The same, less the stamps' offsets from UTC."""
    anemometers: list[Anemometer]
    vanes: list[Vane]
    temperatures_c: Floats | None
    columns: list[Column]
    """All that the files hold."""
    notes: tuple[str, ...]


class _Joined:
    """Columns by name across files, without the rows that have no time."""

    def __init__(self, files: Sequence[LoggerFile], keep: Bools) -> None:
        self.files, self.keep = files, keep
        self.name = files[0].name if len(files) == 1 else f"The record of {files[0].name} and {len(files) - 1} more"
        self.by_name = [{plain_name(column.name): column for column in file.columns if column.name} for file in files]
        self.columns: dict[str, Column] = {}
        for columns in self.by_name:
            for key, column in columns.items():
                if key not in self.columns or self.columns[key].kind == "other":
                    self.columns[key] = column

    def column(self, name: str) -> Column:
        if plain_name(name) not in self.columns:
            names = [column.name for column in self.columns.values()]
            remedy = suggestion(name, names) or f" It has: {', '.join(names[:12])}."
            raise InputError(f'{self.name} has no column "{name}".{remedy}')
        return self.columns[plain_name(name)]

    def each(self, name: str) -> list[tuple[LoggerFile, Column | None]]:
        return [(file, columns.get(plain_name(name))) for file, columns in zip(self.files, self.by_name, strict=True)]

    def values(self, name: str) -> Floats:
        parts = [file.values[one.index] if one else np.full(len(file.lines), np.nan) for file, one in self.each(name)]
        return np.concatenate(parts)[self.keep]

    def factors(self, name: str, unit: str | None) -> Floats:
        """To m/s for each row, since a logger may be set to another unit in mid-campaign. NaN where none is stated."""
        units = [unit or (column.unit if column else None) for _, column in self.each(name)]
        factors = [SPEED_UNITS_M_S.get(one or "", np.nan) for one in units]
        return np.repeat(factors, [len(file.lines) for file in self.files])[self.keep]


def join_files(files: Sequence[LoggerFile], corrections: Corrections = Corrections()) -> Record:
    """Join files that have records. One date order is settled for all, since a day's file cannot show it alone."""
    notes = [note for file in files for note in file.notes]
    order, clock, offsets = _times(files, corrections.date_order, notes)
    joined = _Joined(files, np.isfinite(clock))
    clock, offsets = clock[joined.keep], offsets[joined.keep]
    if 0 < (bare := int(np.isnan(offsets).sum())) < len(offsets):
        notes.append(
            f"{bare:,} stamps lack the offset from UTC that the others have, and took that of their neighbours."
        )
    times = clock - fill_offsets(offsets)
    columns = list(joined.columns.values())
    temperature = next((column for column in columns if column.kind == "temperature"), None)
    return Record(
        joined.name,
        files[0].format,
        files[0].time_column,
        order,
        corrections.step_s or find_step(times),
        clock,
        times,
        _anemometers(joined, corrections, notes),
        _vanes(joined, corrections.direction_column),
        _within(joined.values(temperature.name), -60, 60) if temperature else None,
        columns,
        tuple(notes),
    )


def _within(values: Floats, lowest: float, highest: float) -> Floats:
    return np.where((values >= lowest) & (values <= highest), values, np.nan)


def _times(files: Sequence[LoggerFile], order: str | None, notes: list[str]) -> tuple[str, Floats, Floats]:
    stamps = Stamps.join([file.stamps for file in files])
    proven = True
    if order is None:
        order, proven = settle_order(stamps, files[0].usual_order)
    clock = stamps.days(order) * DAY_S + stamps.seconds
    # A row with neither a time nor a wind speed, such as a repeated header, is no record.
    measured = [np.isfinite(file.values[[one.index for one in file.columns if one.kind == "speed"]]) for file in files]
    lost = np.isnan(clock) & (np.concatenate([rows.any(axis=0) for rows in measured]) | stamps.readable)
    if lost.any() or np.isnan(clock).all():
        places = [(file.name, line) for file in files for line in file.lines.tolist()]
        name, line = places[int(lost.argmax())]
        cause = f"{name}, line {line}: the time is missing, or is no real date when read {DATE_ORDERS[order].lower()}"
        if lost.sum() > max(_MOST_UNREADABLE * len(clock), 1) or np.isnan(clock).all():
            raise InputError(
                f"{cause}; {lost.sum():,} of {len(clock):,} rows are so. Write all dates in one order, "
                "or correct the site's date order or time column."
            )
        notes.append(f"{cause}. Such rows were left out: {lost.sum():,} in all.")
    if not proven:
        notes.append(
            f"The dates can be read in more than one order. Read {DATE_ORDERS[order].lower()}, the record starts on "
            f"{format_moment(np.nanmin(clock))}. Set the date order if that is wrong."
        )
    return order, clock, stamps.offsets_s


def _anemometers(joined: _Joined, corrections: Corrections, notes: list[str]) -> list[Anemometer]:
    chosen: list[tuple[Column, float | None]]
    chosen = [(joined.column(name), height) for name, height in corrections.speed_columns]
    if not chosen:
        chosen = [(column, _height(joined, column)) for column in joined.columns.values() if column.kind == "speed"]
        if guessed := [column.name for column, _ in chosen if column.height_guessed]:
            notes.append(
                f"The numbers in {', '.join(guessed)} were taken as heights in metres. Correct them if need be."
            )
    spreads = {joined.column(speed).name: spread for speed, spread in corrections.deviation_columns}
    anemometers = []
    for column, height in chosen:
        lacking = [file.name for file, own in joined.each(column.name) if own is None]
        if lacking:
            notes.append(f'{len(lacking)} of the files, such as {lacking[0]}, have no column "{column.name}".')
        for file, own in joined.each(column.name):
            if own and (text := file.text[own.index] & file.stamps.readable).any():
                notes.append(
                    f'{file.name}, line {file.lines[text.argmax()]}: "{column.name}" holds no number, or the row has '
                    f"too many or too few cells. Such cells count as missing: {text.sum():,} in all."
                )
                break
        spread = spreads.get(column.name, column.spread)
        anemometers.append(_anemometer(joined, column, height, spread, corrections.speed_unit))
    return anemometers


def _height(joined: _Joined, column: Column) -> float | None:
    heights = {own.height_m: file.name for file, own in joined.each(column.name) if own and own.height_m}
    if len(heights) > 1:
        (first, in_first), (second, in_second) = list(heights.items())[:2]
        raise InputError(
            f'"{column.name}" is at {first:g} m in {in_first} and at {second:g} m in {in_second}. '
            "Join only the files of one arrangement of the mast, or set the speed columns and their heights.",
            [Action(f"Use it at {height:g} m", {("speed_columns",): {column.name: height}}) for height in heights],
        )
    return next(iter(heights), None)


def _anemometer(
    joined: _Joined, column: Column, height: float | None, spread: str | None, unit: str | None
) -> Anemometer:
    raw = joined.values(column.name)
    stated = joined.factors(column.name, unit)
    factors = np.where(np.isnan(stated), 1.0, stated)
    speeds = _within(np.where(np.isin(raw, _CODES), np.nan, raw * factors), 0, HIGHEST_SPEED_M_S)
    deviations = np.full(len(raw), np.nan)
    if spread:
        source = joined.column(spread)
        values = joined.values(spread)
        values = _within(np.where(np.isin(values, _CODES), np.nan, values), 0, 900)
        if source.kind == "intensity":
            in_per_cent = (values > 1).sum() > (values <= 1).sum() - (values == 0).sum()
            deviations = values * speeds / (100 if in_per_cent else 1)
        else:
            own = joined.factors(spread, unit)
            deviations = values * np.where(np.isnan(own), factors, own)
        deviations = (
            _within(deviations, 0, 30) if (deviations > 0).any() or np.nanmax(speeds, initial=0) < 2 else raw * np.nan
        )
    codes = int(np.isfinite(raw).sum() - np.isfinite(speeds).sum())
    all_stated = not (np.isnan(stated) & np.isfinite(raw)).any()
    return Anemometer(
        column.name, height, (unit or column.unit) if all_stated else None, speeds, codes, spread or None, deviations
    )


def _vanes(joined: _Joined, wanted: str | None) -> list[Vane]:
    columns = [joined.column(wanted)] if wanted else [one for one in joined.columns.values() if one.kind == "direction"]
    return [Vane(column.name, column.height_m, _directions(joined.values(column.name))) for column in columns]


def _directions(values: Floats) -> Floats:
    """−99 is a direction for a vane that reads from −180° to 180°, and a missing-value code for any other."""
    degrees = _within(values, -180, 360)
    return np.where(np.isin(-degrees, _CODES), np.nan, degrees) if (degrees > 180).any() else degrees
