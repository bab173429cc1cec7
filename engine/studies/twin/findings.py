"""The twin's summary, verdict and warnings."""

import numpy as np

from engine.common.arrays import Bools
from engine.common.text import listed
from engine.results.formatting import format_number
from engine.results.result import LIFE_DIGITS, Value, Verdict
from engine.studies.shared.twin_signals import UNBALANCED
from engine.studies.twin.analysis import NO_HUB_LOADS
from engine.studies.twin.state import ShaftState, State
from engine.studies.twin.tables import latest_modes

_LONGEST_CREDIBLE_YEARS = 1000
_MOST_BODIES_TRUSTED = 6


def summary(state: State) -> list[Value]:
    rows, periods = slice(state.parts), [period for _, period in state.history.periods]
    changes, frequency = state.changes[rows], latest_modes(state)[0][0]
    largest = changes[np.nanargmax(np.abs(changes))] if np.isfinite(changes).any() else None
    errors = [period.torque_error for period in periods if period.torque_error is not None]
    values = [
        Value("faults", "Faults", int(state.faults[rows].sum()) + state.ratio_fault, headline=True, better="lower"),
        Value("largest_change", "Largest change", largest, "%", headline=True, help="Of an inertia or a stiffness."),
        Value("unidentified", "Not identified", int(np.sum(~state.present.identified[rows])), better="lower"),
        Value("first_frequency_hz", "First mode", frequency if np.isfinite(frequency) else None, "Hz", 3, True),
        Value(
            "torque_error",
            "Observer's error",
            max(errors, default=None),
            "%",
            2,
            headline=bool(errors),
            help="The largest miss of the first link's torque, over the largest logged shaft torque.",
        ),
        Value("files", "Files counted", len(state.history.entries)),
        Value("recorded_h", "Time recorded", state.edges_s[-1] / 3600, "h"),
    ]
    if state.study.follow:
        values.append(Value("new_files", "New in this run", state.history.new_files))
    if not state.shafts:
        return values
    weakest = _weakest(state)
    years, low, high = weakest.years(state.study.confidence)
    is_telling = low <= _LONGEST_CREDIBLE_YEARS and weakest.latest.section_share == 1
    return [
        *values,
        Value("weakest_link", "Weakest shaft", weakest.link_name),
        Value("damage", "Its damage so far", weakest.life.damage, digits=3, better="lower"),
        Value("remaining_life_years", "Remaining life", years, "years", LIFE_DIGITS, is_telling, "higher"),
        Value("remaining_life_low_years", "Remaining life, from", low, "years", LIFE_DIGITS),
        Value("remaining_life_high_years", "Remaining life, to", high, "years", LIFE_DIGITS),
    ]


def _weakest(state: State) -> ShaftState:
    return min(state.shafts, key=lambda shaft: shaft.life.remaining_s)


def _are_wide(state: State) -> Bools:
    return (state.half_widths > max(state.study.threshold, 0.01) * state.train.design)[: state.parts]


def verdict(state: State) -> Verdict:
    labels, known = state.train.part_labels, state.present.identified[: state.parts]
    notes = [note for entry in state.history.entries for note in entry.notes]
    is_sure = known.all() and not _are_wide(state).any()
    faults = [
        f"{labels[part]} {100 * state.changes[part]:+.1f} %" for part in np.flatnonzero(state.faults[: state.parts])
    ]
    if state.ratio_fault:
        faults.append(f"{labels[-1]} over {labels[len(state.train.ratios) - 1]} {100 * state.changes[-1]:+.1f} %")
    if faults:
        text = f"Fault: {', '.join(faults)}."
        if any(note.startswith(UNBALANCED) for note in notes):
            text += " But the two torques do not balance, and a wrong efficiency or unit would look the same."
    elif is_sure:
        text = "No fault is found in any inertia or stiffness."
    elif known.all():
        text = "No fault is found, but the intervals are wider than the fault threshold."
    else:
        text = f"No fault is found, but {np.sum(~known)} of the {len(known)} parameters cannot be identified."
    if not state.shafts:
        text += " For stress and life, name a shaft in the drivetrain's links."
        return Verdict(text, "bad" if faults else "good" if is_sure else "warning")
    weakest = _weakest(state)
    years, low, high = weakest.years(state.study.confidence)
    no_hub = state.study.bending == "weight" or any(note.startswith(NO_HUB_LOADS) for note in notes)
    loads = f'At site "{state.study.site}"' if state.study.site else "At these loads"
    if no_hub and weakest.shaft.statics.hub_position is not None:
        loads = "Without hub loads"
    if cracked := [shaft.link_name for shaft in state.shafts if shaft.latest.section_share < 1]:
        text += f" {', '.join(cracked)} may be cracked: inspect it, whatever life is shown."
    elif low > _LONGEST_CREDIBLE_YEARS:
        text += f" {loads}, fatigue does not limit the life of {weakest.link_name}."
    else:
        nominal, least, most = (format_number(one, LIFE_DIGITS) for one in (years, low, high))
        text += f" {loads}, {weakest.link_name} has {nominal} years left ({least} to {most})."
    return Verdict(text, "bad" if faults or years < 1 else "good" if is_sure else "warning")


def warnings(state: State) -> list[str]:
    by_note: dict[str, list[str]] = {}
    for entry in state.history.entries:
        for note in entry.notes:
            by_note.setdefault(note, []).append(entry.name)
    of_files = state.history.warnings + [f"{listed(names)}: {note}" for note, names in by_note.items()]
    if len(of_files) > 15:
        of_files[15:] = [f"There are {len(of_files) - 15:,} more warnings on single files."]
    of_shafts = [warning for shaft in state.shafts for warning in _shaft_warnings(shaft)]
    if state.shafts and state.study.site is None:
        of_shafts.append(
            f"The remaining life takes the {format_number(state.edges_s[-1] / 3600, 2)} h recorded as typical of all "
            "time to come: it knows no wind, start or stop that they lack."
        )
    return list(dict.fromkeys(_identification_warnings(state) + of_files + of_shafts))


def _identification_warnings(state: State) -> list[str]:
    labels, known, found = state.train.part_labels, state.present.identified, []
    unknown = [labels[part] for part in np.flatnonzero(~known[: state.parts])]
    if unknown:
        if state.study.route == "frequencies":
            cause = "The paper's route needs a rigid rotor, a true aerodynamic torque and clear peaks: try the balance."
        elif unknown == labels[:1]:
            cause = "That needs a channel of aerodynamic torque, and a rotor speed that varies."
        else:
            cause = (
                "That needs a generator torque that varies, as below rated wind, each mode excited, and sensors "
                "quiet enough to see the twist. The observer uses values near the design."
            )
        found.append(f"The data cannot identify: {', '.join(unknown)}. {cause}")
    if unknown and len(state.train.ratios) > _MOST_BODIES_TRUSTED:
        found.append(
            "In so long a chain, what is not identified may mislead the other estimates. Confirm any fault with a "
            "shorter chain that has a sensor on every body."
        )
    if state.ratio_fault:
        found.append(
            f"The {labels[-1]} over the {labels[len(state.train.ratios) - 1]} has changed by "
            f"{100 * state.changes[-1]:+.1f} %. Records with a varying generator torque will tell which of the two has."
        )
    if (wide := _are_wide(state)).any():
        names = ", ".join(labels[part] for part in np.flatnonzero(wide))
        found.append(f"The interval is wider than the fault threshold, so a small fault may go unseen, for: {names}.")
    return found


def _shaft_warnings(state: ShaftState) -> list[str]:
    shaft, name = state.shaft, state.link_name
    found = [*state.warnings, *shaft.material.assumptions(state.worst.diameter)]
    if any(abs(position - state.worst.position) < 1e-6 for position in shaft.assumed_fillets):
        found.append(f'Shaft "{shaft.name}" is weakest at a shoulder whose fillet is assumed. Enter its radius.')
    if state.latest.section_share < 1:
        found.append(
            f"{name} has lost stiffness, taken as a crack that leaves {100 * state.latest.section_share:.0f} % of its "
            "polar moment. A crack's sharp tip and its growth are not modelled, so its true life may be far shorter."
        )
    stresses = [one for one in state.stresses if one is not None]
    if state.cycles.is_low_cycle(state.curve) or any(
        one.max_equivalent > shaft.material.yield_strength(one.diameter) for one in stresses
    ):
        found.append(f"{name} yields, or has cycles that it bears under 1,000 times. An S-N curve does not hold there.")
    if len(stresses) < len(state.stresses):
        found.append(f"{name} had no shaft when some files were counted, so their damage is missing.")
    return found
