"""The extreme of each load component over a campaign, with the other components at the same instant."""

from dataclasses import dataclass
from functools import partial, reduce

import numpy as np

from engine.common.arrays import Floats
from engine.common.cache import cached
from engine.common.errors import InputError
from engine.loads.case import Case, FileChanged
from engine.loads.signals import BLADES, COMPONENTS
from engine.results.result import Column, Table
from engine.studies.context import Context
from engine.studies.shared.campaign import Campaign
from engine.studies.shared.stretches import parts

_TAB = "Extreme loads"


@dataclass(frozen=True)
class _Place:
    key: str
    title: str
    prefixes: tuple[str, ...]
    across: str
    """The two axes whose resultant is listed too."""

    @property
    def components(self) -> tuple[str, ...]:
        return (*COMPONENTS, f"f{self.across}", f"m{self.across}")


@dataclass(frozen=True)
class _Extremes:
    """Of one case at one place. Rows are the maximum and then the minimum of each component; NaN if it is absent."""

    loads: Floats
    """[row, component], in kN and kN·m."""
    times_s: Floats
    blade: int


_PLACES = (
    _Place("hub_extremes", "Extreme hub loads, in the stationary frame", ("hub",), "yz"),
    _Place("root_extremes", "Extreme blade-root loads, in the pitched frame", tuple(f"root{k}" for k in BLADES), "xy"),
)


def extreme_tables(context: Context, campaign: Campaign) -> tuple[list[Table], list[InputError]]:
    """The tables, and the first few faults. A table that would lack a faulty case is not given at all."""
    tables, faults = [], []
    for place in _PLACES:
        found = list(context.map(partial(_of_case, place), campaign.cases, "Finding extreme loads"))
        errors = [one for one in found if isinstance(one, InputError)]
        faults += errors[:3]
        pairs = zip(campaign.cases, found, strict=True)
        candidates = [(case, one) for case, own in pairs if isinstance(own, list) for one in own]
        if candidates and not errors:
            tables.append(_table(place, candidates, len(campaign.cases)))
    return tables, faults


def _of_case(place: _Place, case: Case) -> list[_Extremes] | InputError:
    def find() -> list[_Extremes]:
        found = []
        for blade, prefix in enumerate(place.prefixes, start=1):
            own = []
            for _, part in parts(case):
                signals, faults = part.read_available(*(f"{prefix}_{component}" for component in COMPONENTS))
                if faults:
                    raise InputError(next(iter(faults.values())))
                if signals:
                    own.append(_extremes(place, part, {name[-2:]: values for name, values in signals.items()}, blade))
            found += [reduce(_outermost, own)] if own else []
        return found

    try:
        with case.blamed():
            return cached(("extremes", place, case.stamp, case.mapping, case.first_row), find)
    except FileChanged:
        raise
    except InputError as error:
        return error


def _extremes(place: _Place, case: Case, loads: dict[str, Floats], blade: int) -> _Extremes:
    for kind in "fm":
        if all(kind + axis in loads for axis in place.across):
            loads[kind + place.across] = np.hypot(*(loads[kind + axis] for axis in place.across))
    names = place.components
    table, times = np.full((2 * len(names), len(names)), np.nan), np.full(2 * len(names), np.nan)
    for column, name in enumerate(names):
        for row, sample in enumerate((loads[name].argmax(), loads[name].argmin()) if name in loads else ()):
            table[2 * column + row] = [loads[other][sample] / 1e3 if other in loads else np.nan for other in names]
            times[2 * column + row] = case.start_s + case.step_s * sample
    return _Extremes(table, times, blade)


def _outermost(earlier: _Extremes, later: _Extremes) -> _Extremes:
    """Of two stretches of a case."""
    rows = np.arange(len(earlier.times_s))
    is_later = (later.loads - earlier.loads)[rows, rows // 2] * (-1) ** rows > 0
    loads = np.where(is_later[:, None], later.loads, earlier.loads)
    return _Extremes(loads, np.where(is_later, later.times_s, earlier.times_s), earlier.blade)


def _table(place: _Place, candidates: list[tuple[Case, _Extremes]], case_count: int) -> Table:
    names = place.components
    factored = np.array([case.load_factor * one.loads for case, one in candidates])
    rows = []
    for row in range(2 * len(names)):
        column, is_minimum = divmod(row, 2)
        values = factored[:, row, column]
        if not np.isnan(values).all() and not (is_minimum and column >= len(COMPONENTS)):
            best = int(np.nanargmin(values) if is_minimum else np.nanargmax(values))
            rows.append((f"{'Min' if is_minimum else 'Max'} {names[column].capitalize()}", best, row))
    loads = np.array([factored[best, row] for _, best, row in rows])
    columns = [Column("extreme", "Extreme", [label for label, _, _ in rows])]
    for name, values in zip(names, loads.T, strict=True):
        if not np.isnan(values).all():
            unit, suffix = ("kN", "kn") if name[0] == "f" else ("kN·m", "knm")
            columns.append(Column(f"{name}_{suffix}", name.capitalize(), values, unit))
    columns.append(Column("file", "Case", [candidates[best][0].name for _, best, _ in rows]))
    if len(place.prefixes) > 1:
        columns.append(Column("blade", "Blade", [candidates[best][1].blade for _, best, _ in rows]))
    columns += [
        Column("time_s", "Time", [candidates[best][1].times_s[row] for _, best, row in rows], "s", 6),
        Column("load_factor", "Load factor γf", [candidates[best][0].load_factor for _, best, _ in rows]),
    ]
    note = "Each row holds all components at the instant of its extreme, times the case's load factor."
    if lacking := case_count - len({case.name for case, _ in candidates}):
        note += f" {lacking:,} of the cases do not have these loads."
    return Table(place.key, place.title, columns, _TAB, note)
