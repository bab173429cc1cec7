"""A loads item as a list of cases, each checked, with its role and its wind speed."""

import math
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from os.path import normpath
from pathlib import Path
from typing import NamedTuple, cast

import numpy as np

from engine.common.cache import STAGES, cached
from engine.common.errors import Action, InputError, suggestion
from engine.common.text import listed
from engine.loads.case import Case, FileChanged
from engine.loads.load_file import Channels
from engine.loads.mapping import SignalMapping
from engine.loads.reading import RunStamp, run_stamp
from engine.loads.roles import RotorSpeeds, length_doubts, role_doubts
from engine.loads.runs import find_runs, main_file
from engine.loads.signals import SIGNALS
from engine.project.keys import ItemKey
from engine.project.loads import ROLE_WORDS, Loads
from engine.studies.context import Context
from engine.studies.shared.stretches import excerpt, parts

_NAMED_AT_MOST = 5
_RUNS_IN_A_PIECE = 8  # a run that was opened before takes less time than handing it to a thread


@dataclass(frozen=True)
class Campaign:
    name: str
    cases: tuple[Case, ...]
    warnings: tuple[str, ...]
    doubts: tuple[str, ...] = ()
    """For each case, what speaks against its role, or an empty text. They are among the warnings too."""
    rotor_speeds: tuple[RotorSpeeds | None, ...] = ()

    @cached_property
    def files(self) -> tuple[Path, ...]:
        """Every file that is read."""
        return tuple(dict.fromkeys(Path(part.path) for case in self.cases for part in case.stamp))


class _Entry(NamedTuple):
    name: str
    path: Path
    group: int


@dataclass(frozen=True)
class _Opened:
    case: Case
    speeds: RotorSpeeds | None
    warnings: tuple[str, ...]
    wind_problem: str


def open_campaign(context: Context, name: str, needs: Sequence[str] = ()) -> Campaign:
    """All cases, or an error that names every file that cannot be read or lacks one of the signals in `needs`."""
    campaign, failure = open_readable_cases(context, name, needs)
    if failure is not None:
        raise failure
    return campaign


def open_readable_cases(context: Context, name: str, needs: Sequence[str] = ()) -> tuple[Campaign, InputError | None]:
    """The cases that are sound, and the error for the others. For showing a campaign, never for computing on it."""
    entries, warnings = _entries(context, name, context.item("loads", name, Loads))
    inputs = ("campaign", context.project.fingerprint(ItemKey("loads", name)), *needs, *entries, *warnings)
    # Not under the cache's lock for the key: a sweep's points would wait there in the pool that is to open the files.
    with suppress(InputError):
        if known := STAGES.find((*inputs, *(run_stamp(entry.path) for entry in entries))):
            return cast(Campaign, known), None
    campaign, failure = _assemble(context, name, entries, warnings, tuple(needs))
    if failure is None:
        cached((*inputs, *(case.stamp for case in campaign.cases)), lambda: campaign)
    return campaign, failure


def _assemble(
    context: Context, name: str, entries: list[_Entry], warnings: list[str], needs: tuple[str, ...]
) -> tuple[Campaign, InputError | None]:
    loads = context.item("loads", name, Loads)
    pieces = [entries[first : first + _RUNS_IN_A_PIECE] for first in range(0, len(entries), _RUNS_IN_A_PIECE)]
    work = partial(_open_some, loads.mapping(), loads.skip_s, needs)
    results = [one for some in context.map(work, pieces, "Reading loads" if len(pieces) > 2 else "") for one in some]
    failures = {entry.name: one for entry, one in zip(entries, results, strict=True) if isinstance(one, str)}
    sound = [(entry, one) for entry, one in zip(entries, results, strict=True) if isinstance(one, _Opened)]
    sizes = Counter(entry.group for entry in entries)
    settings = {setting.file: setting for setting in loads.cases}
    cases = []
    for entry, opened in sound:
        leave_out = _leave_out(name, loads, [entry.name]) if len(sound) > 1 else None  # else nothing would be left
        case = _in_role(opened.case, entry, loads, sizes[entry.group], leave_out)
        setting = settings.get(entry.name)
        if setting is not None:
            wind = case.wind_speed_m_s if setting.wind_speed_m_s is None else setting.wind_speed_m_s
            case = replace(case, wind_speed_m_s=wind, hours_per_year=setting.hours_per_year)
        cases.append(case)
    speeds = tuple(opened.speeds for _, opened in sound)
    doubts = role_doubts([case.role for case in cases], speeds)
    warnings = warnings + _case_warnings(cases, [opened for _, opened in sound], doubts)
    warnings += frame_warnings(cases, needs)
    campaign = Campaign(name, tuple(cases), tuple(warnings), tuple(doubts), speeds)
    return campaign, _failure(name, loads, failures, len(entries)) if failures else None


def campaign_paths(context: Context, name: str) -> list[Path]:
    """The main file of each run that the item names now, which may be none. No file is opened."""
    entries, _ = _entries(context, name, context.item("loads", name, Loads), may_be_empty=True)
    return [entry.path for entry in entries]


def open_case(context: Context, name: str, path: Path) -> Case:
    """One run with the item's start-up time and channels, as a production case."""
    loads = context.item("loads", name, Loads)
    return _open(run_stamp(main_file(path)), loads.mapping(), loads.skip_s).case


def _entries(context: Context, name: str, loads: Loads, may_be_empty: bool = False) -> tuple[list[_Entry], list[str]]:
    groups: dict[Path, int] = {}
    warnings: list[str] = []
    for group, patterns in enumerate((loads.files, *(group.files for group in loads.groups))):
        for pattern in patterns:
            paths, remarks = find_runs(context.folder, pattern)
            warnings += remarks
            if not paths and not may_be_empty:
                raise InputError(
                    f'Loads "{name}": no load file is found at "{pattern}", seen from {context.folder}. '
                    "If the files have moved, relink them; otherwise correct the path."
                )
            for path in paths:
                # A group takes its files out of a wider production pattern, but two groups must not share one.
                if groups.get(path, 0) not in (0, group):
                    raise InputError(f'Loads "{name}": {path.name} is in two groups. Keep it in one of them.')
                groups[path] = group
    names = _unique_names(list(groups))
    entries = [_Entry(names[path], path, group) for path, group in groups.items()]
    if loads.exclude:
        entries, remarks = _without_excluded(name, entries, loads.exclude, context.folder)
        warnings += remarks
    if not may_be_empty:
        if not entries:
            raise InputError(f'Loads "{name}" has no cases. Add files to it, or drop them on the tree.')
        _require_known_cases(name, loads, list(names.values()))
    return entries, warnings


def _without_excluded(
    name: str, entries: list[_Entry], exclude: Sequence[str], folder: Path
) -> tuple[list[_Entry], list[str]]:
    """A case is excluded by its name or its path. Its name changes when a file of the same name is added."""
    paths = {text: Path(normpath(folder / text)) for text in exclude}
    wanted = {*paths, *paths.values()}
    left_out = {entry.name: entry.path for entry in entries if entry.name in wanted or entry.path in wanted}
    kept = [entry for entry in entries if entry.name not in left_out]
    warnings = [f'Left out of "{name}" as asked: {listed(list(left_out))}.'] if left_out else []
    if unknown := [text for text, path in paths.items() if text not in left_out and path not in left_out.values()]:
        hint = suggestion(unknown[0], [entry.name for entry in kept])
        warnings.append(
            f'{listed(unknown)}: to be left out of "{name}", but no case is called so.{hint} '
            "Correct the name, or remove it from the cases left out."
        )
    return kept, warnings


def _unique_names(paths: list[Path]) -> dict[Path, str]:
    """File names, with as many folders in front as it takes to tell equal ones apart."""
    names: dict[Path, str] = {}
    waiting, depth = paths, 1
    while waiting:
        tails = {path: "/".join(path.parts[-depth:]) for path in waiting}
        repeats = Counter(tails.values())
        names |= tails
        waiting = [path for path in waiting if repeats[tails[path]] > 1 and depth < len(path.parts)]
        depth += 1
    return names


def _require_known_cases(name: str, loads: Loads, known: list[str]) -> None:
    names = set(known)
    for row, setting in enumerate(loads.cases):
        if setting.file not in names:
            raise InputError(
                f'Loads "{name}" has values set by hand for "{setting.file}", which is not among its cases.'
                f"{suggestion(setting.file, known)} Correct the name, or remove that row.",
                [Action(f"Remove the row of {setting.file}", {("loads", name, "cases", row): None})],
            )


def _open_some(
    mapping: SignalMapping, skip_s: float, needs: tuple[str, ...], entries: list[_Entry]
) -> list[_Opened | str]:
    """Each run opened, or why it cannot be."""
    results: list[_Opened | str] = []
    for entry in entries:
        try:
            opened = _open(run_stamp(entry.path), mapping, skip_s)
            for signal in needs:
                opened.case.source(signal)
            results.append(opened)
        except FileChanged:
            raise
        except InputError as error:
            results.append(str(error) if entry.name in str(error) else f"{entry.name}: {error}")
    return results


def _open(stamp: RunStamp, mapping: SignalMapping, skip_s: float) -> _Opened:
    def summarise() -> _Opened:
        case = Case.open(Path(stamp[0].path), mapping, skip_s, stamp)
        wind_m_s, speeds, wind_problem = _conditions(case)
        case = replace(case, wind_speed_m_s=wind_m_s)
        warnings = case.file.warnings
        if gaps := case.gaps:
            missing = (
                f"{sum(length for _, length in gaps):g} s of samples are missing, the first after {gaps[0][0]:g} s"
            )
            warnings += (f"{missing}; the pieces are joined end to end.",)
        return _Opened(case, speeds, warnings, wind_problem)

    return cached(("opened case", stamp, mapping, skip_s), summarise)


def _conditions(case: Case) -> tuple[float | None, RotorSpeeds | None, str]:
    """The mean wind speed and the rotor's speeds, where the case has them in sound form, and the wind's fault."""
    wanted, wind_problem = ["wind", "rotor_speed"], ""
    wind_sum, speed_sum, slowest, fastest = 0.0, 0.0, math.inf, 0.0
    for _, part in parts(case):
        found, problems = part.read_available(*wanted)
        wanted, wind_problem = list(found), problems.get("wind", wind_problem)
        if "wind" in found:
            wind_sum += float(found["wind"].sum())
        if "rotor_speed" in found:
            speed = np.abs(found["rotor_speed"])
            speed_sum += float(speed.sum())
            slowest, fastest = min(slowest, float(speed.min())), max(fastest, float(speed.max()))
    speeds = RotorSpeeds(slowest, speed_sum / case.rows, fastest) if "rotor_speed" in wanted else None
    return wind_sum / case.rows if "wind" in wanted else None, speeds, wind_problem


def _in_role(case: Case, entry: _Entry, loads: Loads, group_size: int, leave_out: Action | None) -> Case:
    if entry.group == 0:
        return replace(case, name=entry.name, leave_out=leave_out)
    group = loads.groups[entry.group - 1]
    return replace(
        case,
        name=entry.name,
        leave_out=leave_out,
        role=group.role,
        group=entry.group,
        time_share=(group.time_share or 0.0) if group.role == "idling" else 0.0,
        events_per_year=(group.events_per_year or 0.0) / group_size if group.role == "event" else 0.0,
        load_factor=group.load_factor if group.role == "extreme" else 1.0,
    )


def _leave_out(name: str, loads: Loads, cases: Sequence[str]) -> Action:
    label = f"Leave out {cases[0]}" if len(cases) == 1 else f"Leave out all {len(cases):,}"
    return Action(label, {("loads", name, "exclude"): [*loads.exclude, *cases]})


def _failure(name: str, loads: Loads, failures: dict[str, str], total: int) -> InputError:
    names, messages = list(failures), list(failures.values())
    if len(names) == total:  # leaving all out would mend nothing
        return InputError(messages[0] + (f" None of the {total:,} cases can be used." if total > 1 else ""))
    if len(names) > _NAMED_AT_MOST:
        messages[_NAMED_AT_MOST:] = [f"These cannot be used either: {listed(names[_NAMED_AT_MOST:])}."]
    actions = [_leave_out(name, loads, [one]) for one in names[:3]]
    return InputError("\n".join(messages), actions + [_leave_out(name, loads, names)] * (len(names) > 1))


def _case_warnings(cases: list[Case], opened: list[_Opened], doubts: list[str]) -> list[str]:
    """One warning for each cause, however many cases it concerns."""
    by_cause: dict[str, list[str]] = {}
    short = length_doubts([c.role for c in cases], [c.group for c in cases], [c.duration_s for c in cases])
    for case, one, doubt, too_short in zip(cases, opened, doubts, short, strict=True):
        causes = [*one.warnings, too_short] if too_short else list(one.warnings)
        if doubt:
            role = ROLE_WORDS[case.role].lower()
            causes.append(f"{doubt}, which is unlike {role}. Move it to a group with the right role, or leave it out.")
        if one.wind_problem and case.wind_speed_m_s is None:
            causes.append(f"the wind speed is unknown: {one.wind_problem.removeprefix(f'{one.case.name}: ')}")
        for cause in causes:
            by_cause.setdefault(cause, []).append(case.name)
    warnings = [f"{listed(names)}: {cause}" for cause, names in by_cause.items()]
    more = [f"There are {len(warnings) - 10:,} more warnings on single cases."] if len(warnings) > 10 else []
    return warnings[:10] + more


def frame_warnings(cases: Sequence[Case], needs: Sequence[str]) -> list[str]:
    """Doubts about the frames of the signals in `needs`. Of files with the same channels, the first speaks for all."""
    firsts: dict[Channels, Case] = {}
    for case in cases if needs else ():
        firsts.setdefault(case.file.channels, case)
    return list(dict.fromkeys(warning for case in firsts.values() for warning in _frame_doubts(case, needs)))


def _frame_doubts(case: Case, needs: Sequence[str]) -> list[str]:
    sources = {name: case.source(name) for name in needs if name in SIGNALS and case.has(name)}
    warnings = []
    if any(source.assumes_azimuth and source.choice is None for source in sources.values()):
        warnings.append(
            "Rotating loads are turned by an azimuth that is taken to be 0 with blade 1 up. OpenFAST's output does "
            "not say so: enter the model's AzimB1Up under Frames to confirm it."
        )
    forces = [sources[signal] for signal in ("hub_fy", "hub_fz") if signal in sources]
    if len(forces) == 2 and any(source.chosen or source.choice is None for source in forces):
        side, up = (float(force.mean()) for force in excerpt(case, case.start_s).signals("hub_fy", "hub_fz"))
        if up > -2.0 * abs(side):
            warnings.append(
                f"{case.name}: the mean hub force is {side / 1e3:,.0f} kN along y and {up / 1e3:,.0f} kN along z, "
                "where the rotor's weight should pull along −z. Check the channels, their signs and the azimuth."
            )
    return warnings
