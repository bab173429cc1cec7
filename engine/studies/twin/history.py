"""All files in order of time: those of a campaign, or those of a followed folder and its ledger."""

import hashlib
import json
import re
import threading
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path

import numpy as np

from engine.common.errors import InputError, suggestion
from engine.common.text import listed
from engine.drivetrain.estimates import Estimates, present_state
from engine.drivetrain.long_signals import Signal, within
from engine.loads.case import Case
from engine.loads.reading import RunStamp, run_stamp
from engine.project.keys import ItemKey
from engine.studies.context import Context
from engine.studies.shared.campaign import campaign_paths, open_campaign, open_case
from engine.studies.shared.drivetrain import Train
from engine.studies.shared.twin_signals import signal_of
from engine.studies.twin.analysis import Analysis
from engine.studies.twin.ledger import OPENING_ROWS, Entry, Identity, Period, digest, read_ledger, write_ledger
from engine.studies.twin.settings import TwinSettings

_DATE_IN_NAME = re.compile(
    r"(?<!\d)((?:19|20)\d\d)[-_]?(\d\d)[-_]?(\d\d)(?:[T_ -]?(\d\d)[-_.:h]?(\d\d)(?:[-_.:]?(\d\d))?)?(?!\d)"
)
_PERIODS_REMEMBERED = 300
_FILES_IN_A_BATCH = 200
_COUNTING_KEYS = {"route", "modes_used", "block_s", "aero_torque", "generator_torque", "bending", "stress"}
_CRACK_KEYS = {"softening_is_crack", "fault_threshold_percent", "confidence_percent"}
_ledger_lock = threading.Lock()


@dataclass
class History:
    """cases: by checksum or name, for the entries whose file is at hand. repairs: by link, the date of the last."""

    entries: list[Entry] = field(default_factory=list)
    cases: dict[str, Case] = field(default_factory=dict)
    repairs: dict[int, datetime] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    new_files: int = 0
    in_folder: set[str] = field(default_factory=set)
    """The names of a followed folder's files."""

    @property
    def periods(self) -> list[tuple[Entry, Period]]:
        return [(entry, period) for entry in self.entries for period in entry.periods]

    @property
    def at_hand(self) -> list[tuple[Entry, Case]]:
        return [(e, self.cases[e.identity.checksum]) for e in self.entries if e.identity.checksum in self.cases]

    def is_repaired_since(self, link: int, end: datetime) -> bool:
        return link in self.repairs and end <= self.repairs[link]

    def state(self, dated: Sequence[tuple[datetime, Estimates]], now: datetime = datetime.max) -> Estimates:
        """The present state from periods and their ends. What was learnt of a link before its repair is forgotten."""
        kept = []
        for end, estimates in dated:
            values, links = estimates.values.copy(), (len(estimates.values) - 2) // 3
            for link in self.repairs:
                if self.is_repaired_since(link, end) and not self.is_repaired_since(link, now):
                    values[[links + 1 + link, 2 * links + 1 + link, *[-1] * (link == links - 1)]] = np.nan
            kept.append(replace(estimates, values=values))
        return present_state(kept)


@dataclass(frozen=True, eq=False)
class _Pending:
    """A file that is identified, and whose damage is yet to be counted."""

    case: Case
    entry: Entry
    estimates: list[tuple[datetime, Estimates]]


def gather(context: Context, study: TwinSettings, analysis: Analysis) -> History:
    history = History(repairs=_repairs(study, analysis.rig.train))
    for repair in study.repairs:
        if repair.when > datetime.now():
            history.warnings.append(
                f'The repair of "{repair.link}" on {repair.date} lies ahead, and is not counted yet.'
            )
    if study.follow:
        with _ledger_lock:
            _follow(context, study, analysis, history)
    else:
        _whole_campaign(context, study, analysis, history)
    undated = [entry.name for entry in history.entries if not entry.dated]
    if undated and (study.follow or history.repairs):
        history.warnings.append(
            f"{listed(undated)}: no date is in the file or its name, so the time at which it was last written is used."
        )
    return history


def ledger_path(context: Context, study: TwinSettings) -> Path:
    if study.ledger_file:
        return context.folder / study.ledger_file
    if context.project.path is None:
        raise InputError("The ledger of a followed folder is kept beside the project. Save the project first.")
    name = re.sub(r"[^\w-]", lambda odd: f"%{ord(odd[0]):x}", context.key.name)
    return context.folder / f"{context.project.path.stem}.{name}.ledger.json"


def _repairs(study: TwinSettings, train: Train) -> dict[int, datetime]:
    for repair in study.repairs:
        if repair.link not in train.link_names:
            raise InputError(
                f'A repair names the link "{repair.link}", which drivetrain "{train.name}" lacks.'
                f"{suggestion(repair.link, train.link_names)} Its links are: {', '.join(train.link_names)}."
            )
    done = sorted((repair for repair in study.repairs if repair.when <= datetime.now()), key=lambda repair: repair.when)
    return {train.link_names.index(repair.link): repair.when for repair in done}


def _whole_campaign(context: Context, study: TwinSettings, analysis: Analysis, history: History) -> None:
    campaign = open_campaign(context, study.loads)
    cases = [case for case in campaign.cases if case.role == "production"]
    history.warnings += [warning for warning in campaign.warnings if "joined end to end" not in warning]
    if not cases:
        raise InputError(f'Loads "{study.loads}" has no production cases, and the twin uses no others. Add some.')
    if others := [case.name for case in campaign.cases if case.role != "production"]:
        history.warnings.append(f"The twin uses production cases only, so these are left out: {listed(others)}.")
    pending = [
        one for one in context.map(partial(_identify, analysis, None), cases, "Identifying") if not isinstance(one, str)
    ]
    if history.repairs or all(one.entry.dated for one in pending):
        pending.sort(key=lambda one: one.entry.started)
    history.entries = [one for one in _count(context, study, analysis, history, pending) if not isinstance(one, str)]
    history.cases = {one.entry.identity.checksum: one.case for one in pending}


def _follow(context: Context, study: TwinSettings, analysis: Analysis, history: History) -> None:
    path, settings = ledger_path(context, study), _settings_digest(context, study, analysis)
    ledger = read_ledger(path, len(analysis.rig.train.ratios))
    by_stamp = {entry.identity.stamp: entry for entry in ledger.values() if entry.settings == settings}
    waiting, counted = [], []
    for file in campaign_paths(context, study.loads):
        try:
            if known := by_stamp.get(_stamp_text(run_stamp(file))):
                counted.append((known, file))
                history.in_folder.add(known.name)
            else:
                waiting.append(open_case(context, study.loads, file))
                history.in_folder.add(waiting[-1].name)
        except InputError as error:
            history.warnings.append(_not_counted(file.name, error))
    for known, file in sorted(counted, key=lambda pair: pair[0].started)[-20:]:
        with suppress(InputError):  # it is wanted for the figures only
            history.cases[known.identity.checksum] = open_case(context, study.loads, file)
    waiting.sort(key=lambda case: _started(case)[0])
    for first in range(0, len(waiting), _FILES_IN_A_BATCH):  # so that a cancelled run keeps most of its work
        before = dict(ledger)
        _enter(context, study, analysis, history, ledger, waiting[first : first + _FILES_IN_A_BATCH], settings)
        if ledger != before and not context.summary_only:
            write_ledger(path, ledger)
    history.entries = sorted(ledger.values(), key=lambda entry: (entry.started, entry.name))
    if stale := [entry.name for entry in history.entries if entry.settings != settings]:
        history.warnings.append(
            f"{listed(stale)}: counted with earlier settings, and no longer at hand. The stress cycles are kept as "
            "they were, and put on the present S-N curve."
        )
    for earlier, later in zip(history.entries, history.entries[1:], strict=False):
        if (
            earlier.dated
            and later.dated
            and earlier.started < later.started < earlier.end_of(earlier.periods[-1]) - timedelta(seconds=1)
        ):
            history.warnings.append(f"{earlier.name} and {later.name} overlap in time, and both are counted in full.")


def _enter(
    context: Context,
    study: TwinSettings,
    analysis: Analysis,
    history: History,
    ledger: dict[str, Entry],
    cases: list[Case],
    settings: str,
) -> None:
    """Count into the ledger the cases that it lacks, or holds shorter, unmended or with other settings."""
    fresh: dict[str, _Pending] = {}
    replaces: dict[str, str] = {}
    for one in context.map(partial(_identify, analysis, settings), cases, "Identifying new files"):
        if isinstance(one, str):
            history.warnings.append(one)
            continue
        new = one.entry.identity
        if same := _same_record(analysis, one, [*(other.entry for other in fresh.values()), *ledger.values()]):
            old = same.identity
            is_copy = same.name != one.entry.name and same.name in history.in_folder
            is_current = new.rows == old.rows and same.settings == settings
            if new.rows < old.rows or (is_current and is_copy):
                history.warnings.append(f"{one.entry.name} repeats {same.name}, and is not counted again.")
                continue
            if is_current and old.checksum == new.checksum and old.checksum in ledger:  # touched, or renamed
                ledger[old.checksum] = replace(same, name=one.entry.name, identity=new)
                history.cases[old.checksum] = one.case
                continue
            fresh.pop(old.checksum, None)
            replaces[new.checksum] = replaces.get(old.checksum, old.checksum)
            if not one.entry.dated:
                one = _dated(analysis, one.case, replace(one.entry, started=same.started, dated=same.dated))
        fresh[new.checksum] = one
    history.entries = sorted((e for key, e in ledger.items() if key not in replaces.values()), key=lambda e: e.started)
    pending = sorted(fresh.values(), key=lambda one: one.entry.started)
    for one, entry in zip(pending, _count(context, study, analysis, history, pending), strict=True):
        if isinstance(entry, str):
            history.warnings.append(entry)
            continue
        key = entry.identity.checksum
        history.new_files += key not in ledger
        ledger.pop(replaces.get(key, key), None)
        ledger[key], history.cases[key] = entry, one.case


def _same_record(analysis: Analysis, new: _Pending, entries: list[Entry]) -> Entry | None:
    """The entry of which the new file is a copy, a beginning, or the grown form."""
    identity = new.entry.identity
    for entry in entries:
        old = entry.identity
        if old.checksum == identity.checksum:
            return entry
        if old.opening == identity.opening and (
            identity.rows < old.rows
            or digest(within(_rotor_samples(new.case, analysis), slice(old.rows))) == old.content
        ):
            return entry
    return None


def _rotor_samples(case: Case, analysis: Analysis) -> Signal:
    """As logged. The last is left out, since a logger may be in the middle of writing it."""
    names = [f"{body}_{kind}" for kind in ("speed", "angle") for body in (analysis.rig.train.body_names[0], "rotor")]
    return within(signal_of(case, next(filter(case.has, names))), slice(-1))


def _identify(analysis: Analysis, settings: str | None, case: Case) -> _Pending | str:
    """With the settings of a followed folder, a bad file gives a warning in place of an error."""
    try:
        with case.blamed():
            analysis.identified(case)
        identity = Identity("", case.name, "", "", 0)
        if settings is not None:
            samples, checksum = _rotor_samples(case, analysis), hashlib.sha256()
            for part in case.stamp:
                with Path(part.path).open("rb") as file:
                    checksum.update(hashlib.file_digest(file, "sha256").digest())
            case.require_unchanged()
            # Records that begin at a standstill or on one value of a coarse sensor all open alike.
            opening = digest(samples[:OPENING_ROWS]) if np.ptp(samples[:OPENING_ROWS]) else checksum.hexdigest()
            identity = Identity(_stamp_text(case.stamp), checksum.hexdigest(), opening, digest(samples), len(samples))
    except (InputError, OSError) as error:
        if settings is None:
            raise
        return _not_counted(case.name, error)
    return _dated(
        analysis, case, Entry(case.name, identity, settings or "", *_started(case), [], [], case.wind_speed_m_s)
    )


def _dated(analysis: Analysis, case: Case, entry: Entry) -> _Pending:
    estimates = [
        (entry.started + timedelta(seconds=one.start_s + one.duration_s), analysis.as_entered(one.found.estimates))
        for one in analysis.identified(case)
    ]
    return _Pending(case, entry, estimates)


def _count(
    context: Context, study: TwinSettings, analysis: Analysis, history: History, pending: list[_Pending]
) -> list[Entry | str]:
    """A period's crack follows from what was known at its end, so the order in which files arrive does not matter."""
    design, links = analysis.rig.train.design, len(analysis.rig.train.link_names)
    stiffnesses = slice(links + 1, 2 * links + 1)
    older = [(entry.end_of(period), period) for entry, period in history.periods]
    known: list[tuple[datetime, Estimates]] = []
    pieces = []
    for one in pending:
        shares = []
        for end, estimates in one.estimates:
            while older and older[0][0] <= end:
                known.append((older[0][0], older.pop(0)[1].estimates))
            known.append((end, estimates))
            left = np.ones(links)
            if study.softening_is_crack and analysis.shafts:
                state = history.state(known[-_PERIODS_REMEMBERED:], end)
                softer = state.faults(design, study.threshold, study.confidence) & (state.values < design)
                left = np.where(softer[stiffnesses], state.values[stiffnesses] / design[stiffnesses], 1.0)
            shares.append(tuple(left.tolist()))
        pieces.append((one.case, one.entry, tuple(shares)))
    return list(context.map(partial(_count_one, analysis, study.follow), pieces, "Counting damage"))


def _count_one(
    analysis: Analysis, forgiving: bool, piece: tuple[Case, Entry, tuple[tuple[float, ...], ...]]
) -> Entry | str:
    case, entry, shares = piece
    try:
        periods, notes = analysis.counted(case, shares)
    except InputError as error:
        if not forgiving:
            raise
        return _not_counted(case.name, error)
    return replace(entry, periods=periods, notes=notes)


def _not_counted(name: str, error: Exception) -> str:
    return f"{name} is not counted yet: {str(error).removeprefix(f'{name}: ')}"


def _started(case: Case) -> tuple[datetime, bool]:
    """From the file's own dates or its name; failing those, from the time at which it was last written."""
    if case.started is not None:
        return case.started.replace(tzinfo=None), True
    if found := _DATE_IN_NAME.search(case.path.stem):
        with suppress(ValueError):
            year, month, day, hour, minute, second = (int(part or 0) for part in found.groups())
            return datetime(year, month, day, hour, minute, second), True
    return datetime.fromtimestamp(case.stamp[0].modified_ns / 1e9) - timedelta(seconds=case.duration_s), False


def _stamp_text(stamps: RunStamp) -> str:
    return ";".join(f"{Path(part.path).name} {part.size_bytes} {part.modified_ns}" for part in stamps)


def _settings_digest(context: Context, study: TwinSettings, analysis: Analysis) -> str:
    """Of all that an entry depends on, but for its own file."""
    project = context.project
    loads = {
        key: value
        for key, value in project.values(ItemKey("loads", study.loads)).items()
        if key not in ("files", "exclude")
    }
    items = [project.values(key) for key in project.uses(ItemKey("drivetrains", study.drivetrain))]
    rotor = [file.size_bytes for file in analysis.rig.rotor.files] if analysis.rig.rotor else []
    own = study.model_dump(include=_COUNTING_KEYS | _CRACK_KEYS)
    return digest(json.dumps([loads, items, rotor, own], default=str, sort_keys=True).encode())
