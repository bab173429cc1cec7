"""A measured site in cached stages: files, the joined record, cleaning, and the wind at hub height."""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from engine.common.arrays import Floats
from engine.common.cache import cached
from engine.common.errors import Action, InputError
from engine.common.files import Stamp, matches, stamp
from engine.common.tabular import read_table
from engine.common.text import listed
from engine.project.sites import MeasuredSite
from engine.studies.context import Context
from engine.wind import doubts
from engine.wind.cleaning import CleanRecord, clean_record
from engine.wind.climate import SiteWind
from engine.wind.coverage import Coverage
from engine.wind.hub import HubWind, Mast, Projection, choose_mast, coverage_of, project_mast, project_table
from engine.wind.logger_file import LoggerFile
from engine.wind.periods import Period, read_periods
from engine.wind.reading import read_wind_file, require_speeds
from engine.wind.record import Corrections, Record, join_files
from engine.wind.stamps import parse_moment
from engine.wind.wasp import FrequencyTable


@dataclass(frozen=True, eq=False)
class Measurements:
    """What the files hold. It can be shown even where the wind at hub height cannot be worked out."""

    key: Hashable
    files: tuple[Path, ...]
    source: Record | FrequencyTable
    cleaned: CleanRecord | None
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Assessment:
    measurements: Measurements
    projection: Projection
    mast: Mast | None
    coverage: Coverage | None
    hub: HubWind
    wind: SiteWind
    warnings: tuple[str, ...]
    actions: tuple[Action, ...]

    @property
    def record_weights(self) -> Floats:
        return _record_weights(self.coverage, self.projection)


@contextmanager
def _in_site(name: str) -> Iterator[None]:
    """Name the site in an error, and point the error's actions at it."""
    try:
        yield
    except InputError as error:
        raise InputError(f'Site "{name}": {error}', [site_action(name, action) for action in error.actions]) from error


def site_action(name: str, action: Action) -> Action:
    return Action(action.label, {("sites", name, *path): value for path, value in action.changes.items()})


def _find(folder: Path, patterns: tuple[str, ...]) -> tuple[Path, ...]:
    found: list[Path] = []
    for pattern in patterns:
        paths = [
            inner
            for path in matches(folder, pattern)
            for inner in (sorted(path.iterdir()) if path.is_dir() else [path])
        ]
        files = [path for path in paths if path.is_file() and not path.name.startswith((".", "~$"))]
        if not files:
            raise InputError(f'No file matches "{pattern}" in {folder}. Correct the path, or relink the files.')
        found += files
    return tuple(dict.fromkeys(found))


def _read_file(file: Stamp, time_column: str | None) -> LoggerFile | FrequencyTable:
    return cached(("wind file", file, time_column), lambda: read_wind_file(Path(file.path), time_column))


def _join(
    context: Context, stamps: tuple[Stamp, ...], time_column: str | None, corrections: Corrections
) -> Record | FrequencyTable:
    files, empty = [], []
    for index, one in enumerate(stamps):
        context.progress(index / len(stamps), f"Reading {Path(one.path).name}")
        file = _read_file(one, time_column) if one.size_bytes else None
        if isinstance(file, FrequencyTable):
            if len(stamps) > 1:
                raise InputError(f"{file.name} is a frequency table, which cannot be joined to others. Name it alone.")
            return file
        if file and len(file.lines):
            files.append(file)
        else:
            empty.append(Path(one.path).name)
    named = listed(empty, 8)
    if not files:
        raise InputError(f"There are no records in {named}: at most the column names. Add files that have some.")
    record = join_files(files, corrections)
    require_speeds(record)
    return replace(record, notes=(f"Skipped for having no records: {named}.", *record.notes)) if empty else record


def _clean(record: Record, site: MeasuredSite, lists: tuple[Path, ...]) -> tuple[CleanRecord, tuple[str, ...]]:
    periods = [Period(parse_moment(one.start), parse_moment(one.end), one.column or "") for one in site.exclude]
    names = [column.name for column in record.columns]
    notes = []
    for period, entered in zip(periods, site.exclude, strict=True):
        if not any(period.applies_to(name, names) for name in names):
            raise InputError(f'An excluded period names "{period.column}", but no column begins so. Correct the name.')
        if period.end_s <= record.clock_s.min() or period.start_s > record.clock_s.max():
            notes.append(f"The excluded period from {entered.start} lies outside the record.")
    for path in lists:
        listed = read_periods(read_table(path), record.date_order)
        if not any(period.applies_to(name, names) for period in listed for name in names):
            notes.append(f"No period in {path.name} names a column of the record.")
        periods += listed
    return clean_record(record, periods, site.clean), tuple(notes)


def read_measurements(context: Context, name: str, site: MeasuredSite) -> Measurements:
    corrections = Corrections(
        tuple(site.speed_columns.items()),
        tuple(site.deviation_columns.items()),
        site.direction_column,
        site.date_order,
        site.step_s,
        site.speed_unit,
    )
    with _in_site(name):
        lists = _find(context.folder, site.exclude_files)
        files = tuple(path for path in _find(context.folder, site.files) if path not in lists)
        inputs = tuple(map(stamp, files)), site.time_column, corrections
        source = cached(("wind record", inputs), partial(_join, context, *inputs))
        if isinstance(source, FrequencyTable):
            unused = corrections != Corrections() or site.exclude or lists or site.weight_by_month
            note = "A frequency table has no columns and no times, so the corrections and the cleaning do not apply."
            return Measurements(inputs, files, source, None, (note,) if unused else ())
        key = inputs, site.clean, site.exclude, tuple(map(stamp, lists))
        cleaned, notes = cached(("wind cleaning", key), partial(_clean, source, site, lists))
        return Measurements(key, files + lists, source, cleaned, source.notes + notes)


def assess(context: Context, name: str, site: MeasuredSite) -> Assessment:
    found = read_measurements(context, name, site)
    projection = Projection(site.hub_height_m, site.shear, site.shear_exponent, site.weight_by_month)
    source, mast, coverage = found.source, None, None
    warnings, actions = list(found.notes), []
    with _in_site(name):
        if isinstance(source, FrequencyTable):
            hub = cached(("hub wind", found.key, projection), partial(project_table, source, projection))
        else:
            assert found.cleaned is not None
            mast = choose_mast(found.cleaned, site.hub_height_m, all_wanted=bool(site.speed_columns))
            chosen = found.key, mast.reference, tuple(one.name for one in mast.anemometers)
            coverage, said = cached(("wind coverage", chosen), partial(_cover, source, found.cleaned, mast))
            weights = _record_weights(coverage, projection)
            hub = cached(("hub wind", chosen, projection), partial(project_mast, mast, weights, projection))
            warnings += [*said, *doubts.season_doubts(coverage, mast, site.weight_by_month)]
            if doubts.is_uneven(coverage) and not site.weight_by_month:
                actions.append(Action("Weight by month", {("weight_by_month",): True}))
            if any(one.source.unit is None for one in mast.anemometers):
                actions.append(Action("Confirm m/s", {("speed_unit",): "m/s"}))
    warnings += doubts.hub_doubts(hub, mast, projection)
    judged = hub.turbulence.judge() if hub.turbulence else None
    wind = SiteWind(
        name,
        hub.sample.mean_m_s,
        site.distribution,
        hub.distributions,
        judged.category if judged else None,
        hub.turbulence,
        site.hub_height_m,
        tuple(f'Site "{name}": {warning}' for warning in warnings),
        found.files,
        part_year=bool(coverage and coverage.missing_months),
    )
    in_site = tuple(site_action(name, action) for action in actions)
    return Assessment(found, projection, mast, coverage, hub, wind, tuple(warnings), in_site)


def _cover(record: Record, cleaned: CleanRecord, mast: Mast) -> tuple[Coverage, tuple[str, ...]]:
    coverage = coverage_of(cleaned, mast.anemometers[mast.reference], record.step_s)
    return coverage, (*doubts.record_doubts(record, mast), *doubts.anemometer_doubts(cleaned, mast))


def _record_weights(coverage: Coverage | None, projection: Projection) -> Floats:
    if coverage is None:
        return np.ones(0)
    return coverage.month_weights if projection.weight_by_month else np.ones(len(coverage.month_weights))
