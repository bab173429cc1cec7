"""Finds a table's time: in one column, as a date and a clock, in separate numbers, or as a count of days or seconds."""

import re

import numpy as np

from engine.common.errors import InputError, suggestion
from engine.common.tabular import DataTable
from engine.wind.columns import plain_name
from engine.wind.stamps import DAY_S, Stamps, parse_stamps

_TIME_NAME = re.compile(r"time|date|datum|zeit|stamp|epoch|fecha")
_CLOCK = re.compile(rb"\d\d?:\d\d.*|\d\d?\.\d\d\.\d\d")
_PARTS = ("y(ea)?r|y{2,4}|jahr", "mo(n|nth)?|mm|monat", "day|dd|dy|tag", "h(ou)?r|hh|stunde", "min(ute)?|mm|mn")
_SHEET_DAYS_AT_1970 = 25569
_PROBES = 40


def find_time(table: DataTable, wanted: str | None) -> tuple[str, Stamps]:
    """The name of the time column, or of those that make up the time, and every row's stamp."""
    names = [plain_name(name) for name in table.names]
    if wanted is not None and plain_name(wanted) not in names:
        raise InputError(f'{table.name} has no time column "{wanted}".{suggestion(wanted, table.names)}')
    if table.rows == 0:
        return wanted or table.names[0], Stamps.blank(0)
    probes = np.unique(np.linspace(0, table.rows - 1, _PROBES).astype(np.int64))
    rows = [(table.row_cells(row) + [""] * len(names))[: len(names)] for row in probes]
    samples = [np.array([cell.encode() or b"?" for cell in cells]) for cells in zip(*rows, strict=True)]
    timelike = [index for index, name in enumerate(names) if _TIME_NAME.search(name)]
    candidates = [names.index(plain_name(wanted))] if wanted else timelike + list(range(min(len(names), 6)))
    for index in candidates:
        plain_number = not table.text[index, probes].any()
        if plain_number and not (index in timelike or wanted):
            continue
        stamps = parse_stamps(samples[index])
        if (np.isfinite(stamps.days("year-first")) if plain_number else stamps.readable).mean() > 0.5:
            return _written(table, index, samples)
    if found := _from_parts(table, names):
        return found
    for index in candidates[:1] if wanted else timelike:
        if counted := _from_count(table, index):
            return table.names[index], counted
    first = f'"{table.names[candidates[0]]}" begins with "{samples[candidates[0]][0].decode()[:40]}"'
    raise InputError(
        f"{table.name} has no column of dates and times ({first}). A wind record needs stamps such as "
        "2017-01-21 06:30 or 21.01.2017 06:30. Add them, or name their column as the site's time column."
    )


def _written(table: DataTable, index: int, samples: list[np.ndarray]) -> tuple[str, Stamps]:
    """A date whose clock may stand in a column beside it."""
    cells, name = table.cells(index), table.names[index]
    if not parse_stamps(samples[index]).seconds.any():
        for other in (index + 1, index - 1):
            if not 0 <= other < len(samples):
                continue
            label = " and ".join(filter(None, (name, table.names[other])))
            if np.mean([bool(_CLOCK.fullmatch(cell)) for cell in samples[other]]) > 0.5:
                return label, parse_stamps(np.strings.add(np.strings.add(cells, b" "), table.cells(other, 20)))
            if re.search("time|hhmm|hrmn", table.names[other].lower()) and all(map(bytes.isdigit, samples[other])):
                clocks = np.strings.zfill(table.cells(other, 4), 4)
                if max(map(len, samples[other])) in (3, 4):
                    return label, parse_stamps(np.strings.add(np.strings.add(cells, b" "), clocks))
    return name, parse_stamps(cells)


def _from_parts(table: DataTable, names: list[str]) -> tuple[str, Stamps] | None:
    found: list[int] = []
    for pattern in _PARTS:
        named = [
            at for at, name in enumerate(names) if at not in found and re.fullmatch(rf"({pattern})( \(\d+\))?", name)
        ]
        if not named and len(found) < 4:
            return None
        found += named[:1]
    parts = np.zeros((5, table.rows))
    parts[: len(found)] = table.values[found]
    real = ((parts >= 0) & (parts <= np.array([[2200], [12], [31], [24], [59]]))).all(axis=0)
    whole = np.where(real, parts, 0).astype(np.int64)
    blank = Stamps.blank(table.rows)
    stamps = Stamps(whole[:3], blank.open, 3600 * whole[3] + 60 * whole[4], blank.offsets_s)
    return ", ".join(table.names[index] for index in found), stamps


def _from_count(table: DataTable, index: int) -> Stamps | None:
    """Days as spreadsheets count them, or seconds since 1970. Seconds of a simulation are neither."""
    values = table.values[index]
    known = values[np.isfinite(values)]
    if len(known) < 2:
        return None
    if known.min() > _SHEET_DAYS_AT_1970 and known.max() < 73000 and np.median(np.abs(np.diff(known))) < 0.5:
        # Such counts are often saved with five decimals, which is too few for the second.
        seconds = (values - _SHEET_DAYS_AT_1970) * DAY_S
        minutes = 60 * np.rint(seconds / 60)
        return Stamps.from_seconds(minutes if np.nanmax(np.abs(seconds - minutes)) < 5 else seconds)
    return Stamps.from_seconds(values) if known.min() > 3e8 and known.max() < 5e9 else None
