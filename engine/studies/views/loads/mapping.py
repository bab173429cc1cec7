"""What the mapping editor shows: for each signal, where it comes from, or why it is missing."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from engine.common.errors import Action, InputError, KeyPath
from engine.loads.case import Case
from engine.loads.mapping import ChannelChoice, MissingSignal
from engine.loads.proposal import Proposal, propose
from engine.loads.signals import SIGNALS, Signal, signal_named
from engine.project.keys import ItemKey, entries
from engine.project.project import Project
from engine.results.figures import Axis, Figure, Line
from engine.studies.shared.case_figures import history_points

State = Literal["found", "derived", "chosen", "proposed", "missing", "faulty"]

STATE_WORDS: dict[State, str] = {
    "found": "Found by name",
    "derived": "Derived",
    "chosen": "Set by hand",
    "proposed": "Proposed",
    "missing": "Not found",
    "faulty": "Needs attention",
}


@dataclass(frozen=True)
class MappingRow:
    signal: Signal
    state: State
    text: str
    """The source, or what is wrong."""
    choice: ChannelChoice | None = None
    """The channel by its label, and the unit only if it was set by hand."""


def mapping_rows(case: Case, bodies: Sequence[str]) -> list[MappingRow]:
    """The dictionary's signals, those that are mapped or proposed, and the speed and angle of each drivetrain body."""
    chosen, proposal = dict(case.mapping.choices), propose(case.file.channels, bodies).choices
    sensors = [f"{body}_{kind}" for body in bodies for kind in ("speed", "angle")]
    names = dict.fromkeys([*SIGNALS, *chosen, *proposal, *sensors])
    signals = [signal for name in names if (signal := signal_named(name))]
    return [_row(case, signal, chosen.get(signal.name), proposal.get(signal.name)) for signal in signals]


def body_names(project: Project) -> list[str]:
    """Of all drivetrains, valid or not: a twin asks for their speeds."""
    bodies = [project.values(ItemKey("drivetrains", name)).get("bodies") for name in project.names("drivetrains")]
    return [
        str(body["name"]) for own in bodies for _, body in entries(own) if isinstance(body, dict) and "name" in body
    ]


def preview_figure(case: Case, row: MappingRow) -> Figure:
    """A signal as studies will get it. A proposed one is shown as if it were confirmed."""
    name = row.signal.name
    if row.state == "proposed" and row.choice is not None:
        case = replace(case, mapping=replace(case.mapping, choices=(*case.mapping.choices, (name, row.choice))))
    values, unit = case.shown_signal(name)
    line = Line(case.source(name).text, *history_points(case, values), width=1.0)
    return Figure("preview", f"{row.signal.label} in {case.name}", Axis("Time", "s"), Axis("Value", unit), [line])


def choice_changes(loads_name: str, signal: str, choice: ChannelChoice | None) -> dict[KeyPath, object]:
    """The edit that sets a signal's channel, in the shortest form, or with None returns it to being found by name."""
    value: object = None
    if choice is not None:
        extras = {"unit": choice.unit} if choice.unit else {}
        table = {"channel": choice.channel, **extras, **({"sign": -1} if choice.sign < 0 else {})}
        value = table if len(table) > 1 else choice.channel
    return {("loads", loads_name, "channels", signal): value}


def open_proposal(case: Case, bodies: Sequence[str]) -> Proposal | None:
    """What is proposed for the signals that are neither found nor set."""
    proposal = propose(case.file.channels, bodies)
    choices = {signal: choice for signal, choice in proposal.choices.items() if not case.has(signal)}
    return replace(proposal, choices=choices) if choices else None


def confirmation(loads_name: str, proposal: Proposal) -> Action:
    changes: dict[KeyPath, object] = {}
    for signal, choice in proposal.choices.items():
        changes |= choice_changes(loads_name, signal, choice)
    return Action(proposal.label, changes)


def _row(case: Case, signal: Signal, chosen: ChannelChoice | None, proposed: ChannelChoice | None) -> MappingRow:
    try:
        source = case.finder.source(signal.name)
    except MissingSignal as error:
        if proposed is not None:
            return MappingRow(
                signal, "proposed", ("−({})" if proposed.sign < 0 else "{}").format(proposed.channel), proposed
            )
        return MappingRow(signal, "missing", _sentence(error))
    except InputError as error:
        return MappingRow(signal, "faulty", _sentence(error), chosen or case.finder.named_channel(signal.name))
    if source.choice is None:
        return MappingRow(signal, "derived", source.text)
    choice = replace(source.choice, unit=source.choice.unit if chosen and chosen.unit else None)
    return MappingRow(signal, "chosen" if chosen else "found", source.text, choice)


def _sentence(error: InputError) -> str:
    return str(error)[0].upper() + str(error)[1:]
