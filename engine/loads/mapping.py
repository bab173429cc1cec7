"""How each named signal comes from a file's channels: directly, turned into another frame, or moved to the hub."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from engine.common.arrays import Floats
from engine.common.errors import InputError, suggestion
from engine.loads.load_file import Channels, folded
from engine.loads.signals import Signal, known_signal
from engine.loads.units import parse_unit, units_of

AT_ROOT = "at 0 m"
"""The detail of a Bladed blade load at the first station, if that is the root."""

_NEGATING_PREFIXES = "-_m"  # OpenFAST negates a channel whose name starts with one of these
_ACROSS_SHAFT = re.compile(r"(hub|gauge)_([fm])([yz])(_rotating)?")
_ACROSS_BLADE = re.compile(r"root([123])_([fm])([xy])(_coned)?")

Columns = Mapping[int, Floats]


@dataclass(frozen=True)
class ChannelChoice:
    """The designer's word on a signal. Without a unit, the file's holds."""

    channel: str
    unit: str | None = None
    sign: float = 1.0


@dataclass(frozen=True)
class SignalMapping:
    choices: tuple[tuple[str, ChannelChoice], ...] = ()
    gauge_distance_m: float | None = None
    azimuth_blade_up_rad: float | None = None


@dataclass(frozen=True)
class Source:
    """The way to one signal."""

    text: str
    columns: tuple[int, ...]
    evaluate: Callable[[Columns], Floats]
    """From those columns, in the file's units, to a new array in SI units."""
    chosen: bool = False
    """Whether it rests on the designer's choice, and not only on a known name."""
    choice: ChannelChoice | None = None
    """The channel, unit and sign, if the signal is just one channel."""
    assumes_azimuth: bool = False
    """Whether it takes OpenFAST's azimuth to be 0 with blade 1 up, which the file does not say."""


class MissingSignal(InputError):
    """Nothing in the file gives the signal."""


class SignalFinder:
    """Sources for one set of channels. Its messages are to follow the name of the file."""

    def __init__(self, channels: Channels, mapping: SignalMapping) -> None:
        self._channels = channels
        self._mapping = mapping
        self._choices = dict(mapping.choices)
        self._found: dict[str, Source | None] = {}

    def source(self, name: str) -> Source:
        found = self.optional(name)
        if found is None:
            raise MissingSignal(self._why_missing(name))
        return found

    def optional(self, name: str) -> Source | None:
        """None if the file lacks the signal. A wrong choice or unit still raises."""
        if name not in self._found:
            self._found[name] = self._best(name)
        return self._found[name]

    def named_channel(self, name: str) -> ChannelChoice | None:
        """The channel that bears one of the signal's names, whatever its unit."""
        columns, sign = self._by_name(known_signal(name))
        return ChannelChoice(self._channels.labels[columns[0]], None, sign) if columns else None

    def _best(self, name: str) -> Source | None:
        direct = self._direct(name)
        if direct is not None and (direct.chosen or not self._choices):
            return direct
        routes, problem = [direct], None
        for route in (self._turned, self._from_gauge):
            try:
                routes.append(route(name))
            except InputError as error:
                problem = problem or error
        usable = [source for source in routes if source is not None]
        if not usable and problem is not None:
            raise problem
        return max(usable, key=lambda source: source.chosen, default=None)

    def _direct(self, name: str) -> Source | None:
        signal = known_signal(name)
        if choice := self._choices.get(name):
            columns = self._channels.matching(choice.channel)
            if not columns:
                raise InputError(
                    f'there is no valid channel "{choice.channel}", which is chosen for {_called(signal)}.'
                    f"{suggestion(choice.channel, self._channels.labels)} Choose another on the loads' Mapping tab."
                )
            return self._channel(signal, columns, choice.unit, choice.sign, chosen=True)
        columns, sign = self._by_name(signal)
        return self._channel(signal, columns, None, sign, chosen=False) if columns else None

    def _by_name(self, signal: Signal) -> tuple[list[int], float]:
        own = (signal.name, signal.name.replace("_", " "))
        spellings = [(known, 1.0) for known in (*signal.openfast, *signal.others, *own)]
        spellings += [(name, 1.0) for known in signal.others for name in _as_identifiers(known)]
        spellings += [(prefix + known, -1.0) for known in signal.openfast for prefix in _NEGATING_PREFIXES]
        for spelling, sign in spellings:
            if columns := [i for i in self._channels.matching(spelling) if self._is_called(i, spelling)]:
                return columns, sign
        return [], 1.0

    def _is_called(self, column: int, spelling: str) -> bool:
        channel = self._channels[column]
        off_root = spelling.endswith("(Root axes)") and channel.detail not in ("", AT_ROOT)
        return folded(channel.name) == folded(spelling) and not off_root

    def _channel(self, signal: Signal, columns: list[int], unit_text: str | None, sign: float, chosen: bool) -> Source:
        channel, labels = self._channels[columns[0]], [self._channels.labels[column] for column in columns]
        written = channel.unit if unit_text is None else unit_text
        unit = parse_unit(written)
        if unit is None or unit.quantity != signal.quantity:
            has = f'has the unit "{written}", which is no known unit of {signal.quantity}' if written else "has no unit"
            offered = ", ".join(known.symbol for known in units_of(signal.quantity))
            raise InputError(
                f'the channel "{labels[0]}", taken for {_called(signal)}, {has}. '
                f"Set its unit ({offered}) on the loads' Mapping tab, or under channels.{signal.name}."
            )
        factor = sign * unit.to_si
        offset = (self._mapping.azimuth_blade_up_rad or 0.0) if signal.name == "azimuth" else 0.0

        def evaluate(values: Columns) -> Floats:
            first = values[columns[0]]
            if not all(np.allclose(first, values[other], rtol=1e-6, atol=0.0) for other in columns[1:]):
                options = ", ".join(f'"{label}"' for label in labels[:6])
                raise InputError(
                    f"{len(columns)} different channels could be {_called(signal)}: {options}. "
                    "Choose one on the loads' Mapping tab."
                )
            return first * factor - offset if offset else first * factor

        from_openfast = signal.name == "azimuth" and folded(channel.name) in map(folded, signal.openfast)
        assumed = from_openfast and self._mapping.azimuth_blade_up_rad is None
        text = f"−({labels[0]})" if sign < 0.0 else labels[0]
        return Source(text, tuple(columns), evaluate, chosen, ChannelChoice(labels[0], unit.symbol, sign), assumed)

    def _turned(self, name: str) -> Source | None:
        """From the two components across the axis in the other frame, and the angle between the frames."""
        if match := _ACROSS_SHAFT.fullmatch(name):
            place, kind, axis, rotating = match.groups()
            pair = [f"{place}_{kind}{other}{'' if rotating else '_rotating'}" for other in "yz"]
            angle_name, by, is_first, backwards = "azimuth", "the azimuth", axis == "y", bool(rotating)
        elif match := _ACROSS_BLADE.fullmatch(name):
            blade, kind, axis, coned = match.groups()
            pair = [f"root{blade}_{kind}{other}{'' if coned else '_coned'}" for other in "xy"]
            angle_name, by, is_first, backwards = f"pitch{blade}", "the pitch angle", axis == "x", bool(coned)
        else:
            return None
        first, second = self._direct(pair[0]), self._direct(pair[1])
        if first is None or second is None or (angle := self._direct(angle_name)) is None:
            return None
        turn = partial(_turn, first, second, angle, -1.0 if backwards else 1.0, is_first)
        return Source(
            f"{first.text} and {second.text}, turned by {by}",
            first.columns + second.columns + angle.columns,
            turn,
            chosen=first.chosen or second.chosen,
            assumes_azimuth=angle.assumes_azimuth,
        )

    def _from_gauge(self, name: str) -> Source | None:
        """A gauge L downwind of the hub centre reads My + L·Fz and Mz − L·Fy, in either frame."""
        distance = self._mapping.gauge_distance_m
        parts = _gauge_parts(name)
        if parts is None or distance is None or (moment := self.optional(parts[0])) is None:
            return None
        if distance == 0.0:
            return Source(moment.text, moment.columns, moment.evaluate, moment.chosen, None, moment.assumes_azimuth)
        if (force := self.optional(parts[1])) is None:
            return None
        arm = -distance if name.startswith("hub_my") else distance
        return Source(
            f"{moment.text}, moved {distance:g} m to the hub centre",
            moment.columns + force.columns,
            lambda values: moment.evaluate(values) + arm * force.evaluate(values),
            chosen=moment.chosen,
            assumes_azimuth=moment.assumes_azimuth or force.assumes_azimuth,
        )

    def _why_missing(self, name: str) -> str:
        signal, parts = known_signal(name), _gauge_parts(name)
        if parts is not None and (gauge := self.optional(parts[0])) is not None:
            cause = f"the bending moments are those at a shaft gauge ({gauge.text}), not at the hub."
            if self._mapping.gauge_distance_m is None:
                return f"{cause} Enter the gauge's distance from the hub centre (gauge_distance_mm; ShftGagL)."
            return (
                f"{cause} Moving them there takes {_called(known_signal(parts[1]))}. Add it to the outputs, or map it."
            )
        known = {folded(spelling) for spelling in signal.openfast}
        invalid = [channel.name for channel in self._channels if not channel.valid and folded(channel.name) in known]
        usual = " or ".join(f'"{spelling}"' for spelling in (*signal.openfast[:1], *signal.others[:1]))
        cause = f" ({invalid[0]} is marked INVALID)" if invalid else f" (such as {usual})" if usual else ""
        return (
            f"no channel gives {_called(signal)}{cause}. Choose its channel on the loads' Mapping tab or under "
            f"channels.{name}, or add it to the solver's outputs."
        )


@lru_cache(maxsize=64)
def finder_for(channels: Channels, mapping: SignalMapping) -> SignalFinder:
    return SignalFinder(channels, mapping)


def _turn(first: Source, second: Source, angle: Source, sense: float, is_first: bool, values: Columns) -> Floats:
    """Rotating to stationary, and coned to pitched: (a·cos − b·sin, a·sin + b·cos)."""
    turned_by = sense * angle.evaluate(values)
    if is_first:
        return first.evaluate(values) * np.cos(turned_by) - second.evaluate(values) * np.sin(turned_by)
    return first.evaluate(values) * np.sin(turned_by) + second.evaluate(values) * np.cos(turned_by)


def _gauge_parts(name: str) -> tuple[str, str] | None:
    """The gauge moment and the force from which a hub moment follows."""
    match = _ACROSS_SHAFT.fullmatch(name)
    if match is None or match[1] != "hub" or match[2] != "m":
        return None
    frame = match[4] or ""
    return f"gauge_m{match[3]}{frame}", f"hub_f{'z' if match[3] == 'y' else 'y'}{frame}"


def _as_identifiers(name: str) -> tuple[str, str]:
    """As programs that allow no blanks in a column's name write it: Rotor_speed, and RotorSpeed."""
    return name.replace(" ", "_"), name.replace(" ", "")


def _called(signal: Signal) -> str:
    return f"the {signal.label[0].lower()}{signal.label[1:]}"
