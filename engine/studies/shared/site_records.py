"""What was found in a measured site's files, and what cleaning did to it."""

from functools import partial

import numpy as np

from engine.results.figures import Axis, Bars, Figure, Line, Scatter, Series
from engine.results.result import Chooser, Column, Detail, Table
from engine.studies.shared.measured_site import Measurements
from engine.wind.cleaning import CleanAnemometer, CleanRecord
from engine.wind.coverage import Coverage
from engine.wind.hub import Mast
from engine.wind.record import Record
from engine.wind.stamps import DATE_ORDERS, DAY_S, format_moment

FOUND_TAB, CLEANING_TAB, _COVERAGE_TAB = "Found in the file", "Cleaning", "Coverage"


def _facts(found: Measurements) -> dict[str, str]:
    source = found.source
    if not isinstance(source, Record):
        return {
            "Format": "WAsP frequency table",
            "Height": f"{source.height_m:g} m",
            "Sectors and speed bins": "{} and {}".format(*source.shares.shape),
            "Mean speed": f"{source.mean_m_s:.2f} m/s",
        }
    times = source.times_s
    vanes = [vane.name for vane in source.vanes]
    return {
        "Format": source.format + (f", {len(found.files)} files" if len(found.files) > 1 else ""),
        "Time column and date order": f"{source.time_column}; {DATE_ORDERS[source.date_order].lower()}",
        "Period": f"{format_moment(source.clock_s.min())} to {format_moment(source.clock_s.max())}",
        "Records and time step": f"{len(times):,}" + (f", every {source.step_s:g} s" if source.step_s else ""),
        "Stamps repeated; out of order": f"{len(times) - len(np.unique(times)):,}; {(np.diff(times) < 0).sum():,}",
        "Direction columns": ", ".join(vanes[:4]) + (", …" if len(vanes) > 4 else "") or "none",
    }


def _use(one: CleanAnemometer, mast: Mast | None) -> str:
    if not one.source.height_m:
        return "not used: height unknown"
    if mast is None:
        return "not used yet"
    if one is mast.anemometers[mast.reference]:
        return "gives the wind at hub height"
    if one in mast.anemometers:
        return "used for shear"
    if one.source.height_m in mast.heights_m:
        return "not used: second at its height"
    return (
        "not used: too low" if one.valid >= mast.anemometers[mast.reference].valid / 2 else "not used: too few records"
    )


def _about(one: CleanAnemometer, mast: Mast | None) -> str:
    source = one.source
    height = f"{source.height_m:g} m" if source.height_m else "No height"
    deviation = f", deviation in {source.deviation_column}" if source.deviation_column else ""
    return f"{height}, in {source.unit or 'm/s (assumed)'}{deviation}; {_use(one, mast)}"


def found_tables(found: Measurements, mast: Mast | None) -> list[Table]:
    rows = found.cleaned.anemometers if found.cleaned else []
    facts = _facts(found) | {f'Column "{one.name}"': _about(one, mast) for one in rows}
    columns = [Column("subject", "Subject", list(facts)), Column("found", "Found", list(facts.values()))]
    note = 'Columns, heights, unit, date order and step can be set in the form, under "Correct what was found".'
    tables = [Table("found", "What the files hold", columns, FOUND_TAB, note if rows else "")]
    if rows:
        columns = [
            Column("name", "Speed column", [one.name for one in rows]),
            Column("height_m", "Height", [one.source.height_m for one in rows], "m"),
            Column("unit", "Unit", [one.source.unit or "m/s (assumed)" for one in rows]),
            Column("deviation_column", "Deviation", [one.source.deviation_column for one in rows]),
            Column("use", "Use", [_use(one, mast) for one in rows]),
            Column("records", "Good records", [one.valid for one in rows]),
            Column("mean_m_s", "Mean", [one.mean_m_s for one in rows], "m/s", 3),
        ]
        tables.append(Table("anemometers", "Anemometers", columns))
    return tables


def cleaning_table(cleaned: CleanRecord) -> Table:
    rows = []
    for one in cleaned.anemometers:
        left = one.valid + sum(removal.records for removal in one.removals)
        rows.append((one.name, "Missing-value codes", one.source.codes, left, one.mean_before_m_s))
        for removal in one.removals:
            left -= removal.records
            if removal.records:
                rows.append((one.name, removal.reason, removal.records, left, removal.mean_after_m_s))
    names, reasons, removed, remaining, means = zip(*rows, strict=True)
    columns = [
        Column("name", "Speed column", names),
        Column("reason", "Left out", reasons),
        Column("removed", "Records", removed),
        Column("remaining", "Remaining", remaining),
        Column("mean_m_s", "Mean afterwards", means, "m/s"),
    ]
    return Table("cleaning", "What was left out, step by step", columns, CLEANING_TAB)


def _history(cleaned: CleanRecord, index: int) -> Detail:
    one = cleaned.anemometers[index]
    start = cleaned.clock_s.min() // DAY_S * DAY_S
    order = np.argsort(cleaned.clock_s, kind="stable")
    days, speeds, removed = (cleaned.clock_s[order] - start) / DAY_S, one.speeds[order], one.removed[order]
    gaps = np.flatnonzero(np.diff(days) > 0.25) + 1
    series: list[Series] = [Line("Used", np.insert(days, gaps, days[gaps]), np.insert(speeds, gaps, np.nan), width=1.0)]
    if (shown := np.flatnonzero(np.isfinite(removed))).size:
        series.append(Scatter("Left out", days[shown], removed[shown], "bad", size=3))
    time = Axis(f"Time since {format_moment(start)[:10]}", "days")
    speed = Axis("Wind speed", "m/s")
    return Detail([Figure("history", f"Records of {one.name}", time, speed, series, CLEANING_TAB, wide=True)])


def history_chooser(cleaned: CleanRecord, mast: Mast | None) -> Chooser:
    default = cleaned.anemometers.index(mast.anemometers[mast.reference]) if mast else 0
    names = [one.name for one in cleaned.anemometers]
    return Chooser("anemometer", "Speed column", names, partial(_history, cleaned), CLEANING_TAB, default)


def coverage_figure(coverage: Coverage) -> Figure:
    places, used = np.arange(len(coverage.months)), 100 * coverage.used
    series: list[Series] = [Bars("Used", places, used, "element", width=0.8)]
    if (coverage.measured > coverage.used).any():
        series.append(Bars("Left out", places, 100 * coverage.measured, "bad", width=0.8, base=used))
    series.append(Line("Mean speed", places, coverage.means_m_s, "ink", markers=True, right_axis=True))
    top = 1.45 * float(np.nanmax(coverage.means_m_s, initial=1.0))
    return Figure(
        "coverage",
        "Coverage by month",
        Axis("Month", categories=coverage.labels),
        Axis("Share of the month", "%", limits=(0, 125)),
        series,
        _COVERAGE_TAB,
        right=Axis("Measured mean speed", "m/s", limits=(0, top)),
        wide=True,
    )


def months_table(coverage: Coverage) -> Table:
    columns = [
        Column("month", "Month", coverage.labels),
        Column("measured", "Measured", coverage.measured, "%"),
        Column("used", "Used", coverage.used, "%"),
        Column("mean_m_s", "Measured mean", coverage.means_m_s, "m/s", 3),
    ]
    return Table("months", "Coverage by month", columns)
