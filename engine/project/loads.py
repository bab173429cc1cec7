"""The load campaign: which files, in which roles, and how their channels become named signals."""

import math
from itertools import pairwise
from typing import Any, Literal, Self

from pydantic import field_validator, model_validator

from engine.common.errors import suggestion
from engine.common.units import HOURS_PER_YEAR
from engine.loads.mapping import ChannelChoice, SignalMapping
from engine.loads.signals import SIGNALS, signal_named
from engine.loads.units import parse_unit, units_of
from engine.project.fields import FieldError, Item, Model, parameter

ROLE_WORDS = {"production": "Production", "idling": "Idling", "event": "Event", "extreme": "Extreme"}
_FILES_HELP = "Files, folders or patterns such as dlc12/*.outb. Any file of a Bladed run or a HAWC2 pair will do."


class MappedChannel(Model):
    """The channel of one signal. The channel's name alone may stand for this table."""

    channel: str = parameter("Channel", min_length=1, help="Its name as the channel list shows it.")
    unit: str | None = parameter("Unit", None, blank="from the file", help="Replaces the unit that the file gives.")
    sign: Literal[1, -1] = parameter("Sign", 1, help="−1 if the channel's axis points the other way.")

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, value: object) -> object:
        return {"channel": value} if isinstance(value, str) else value


class Group(Model):
    """Cases with another role than production."""

    role: Literal["idling", "event", "extreme"] = parameter(
        "Role",
        "extreme",
        choices=ROLE_WORDS,
        help="Idling takes a share of the time, an event happens so many times a year, and an extreme case counts "
        "for static safety only.",
    )
    files: tuple[str, ...] = parameter("Files", min_length=1, path=True, help=_FILES_HELP)
    time_share: float | None = parameter(
        "Share of the time", None, gt=0, lt=1, when={"role": ("idling",)}, help="Of the year, from 0 to 1."
    )
    events_per_year: float | None = parameter(
        "Events a year",
        None,
        ge=0,
        le=1e9,
        when={"role": ("event",)},
        help="For the whole group: its cases share them equally.",
    )
    load_factor: float = parameter(
        "Load factor γf", 1.0, gt=0, le=10, when={"role": ("extreme",)}, help="IEC 61400-1: 1.35 normal, 1.1 abnormal."
    )

    @model_validator(mode="after")
    def _has_its_weight(self) -> Self:
        if self.role == "idling" and self.time_share is None:
            raise FieldError("time_share", "Idling cases need the share of the year that they stand for, such as 0.05.")
        if self.role == "event" and self.events_per_year is None:
            raise FieldError("events_per_year", "Events need their number a year.")
        return self


class CaseSetting(Model):
    """What is set by hand for one case."""

    file: str = parameter("Case", min_length=1, help="Its name as the table of cases shows it.")
    wind_speed_m_s: float | None = parameter("Wind speed", None, unit="m/s", ge=0, le=150, blank="mean hub wind")
    hours_per_year: float | None = parameter(
        "Hours a year",
        None,
        unit="h",
        ge=0,
        le=HOURS_PER_YEAR,
        blank="from the site",
        help="Replaces the case's weight.",
    )


class Loads(Item):
    """A set of simulated or measured load cases, from OpenFAST, Bladed, HAWC2, FLEX or tables."""

    files: tuple[str, ...] = parameter("Production files", (), path=True, help=_FILES_HELP)
    skip_s: float = parameter(
        "Start-up to skip", 0.0, unit="s", ge=0, le=1e9, step=1.0, help="Counted from the first sample of each file."
    )
    groups: tuple[Group, ...] = parameter(
        "Other cases", (), group="Idling, events and extremes", help="Cases that must not be binned with production."
    )
    cases: tuple[CaseSetting, ...] = parameter(
        "Set by hand", (), group="Single cases", help="A wind speed or hours a year for single cases."
    )
    exclude: tuple[str, ...] = parameter(
        "Left out", (), group="Single cases", help="Cases to leave out, by name. Every result lists them."
    )
    gauge_distance_mm: float | None = parameter(
        "Gauge distance L",
        None,
        unit="mm",
        ge=0,
        le=50_000,
        group="Frames",
        blank="no gauge",
        help="From the hub centre, downwind, to where the shaft's bending moments are given (ShftGagL in OpenFAST). "
        "Needed only if the files have no moments at the hub.",
    )
    azimuth_blade_up_deg: float | None = parameter(
        "Azimuth, blade 1 up",
        None,
        unit="°",
        ge=-360,
        le=360,
        group="Frames",
        blank="0",
        help="What the azimuth channel reads when blade 1 points up (AzimB1Up in OpenFAST).",
    )
    channels: dict[str, MappedChannel] = parameter(
        "Channels", {}, hidden=True, key_label="Signal", help="The channel of each signal that is not found by name."
    )

    @classmethod
    def starter(cls) -> dict[str, Any]:
        return {"files": []}

    @field_validator("channels")
    @classmethod
    def _known_signals(cls, channels: dict[str, MappedChannel]) -> dict[str, MappedChannel]:
        for name, mapped in channels.items():
            signal = signal_named(name)
            if signal is None:
                raise ValueError(f'There is no signal "{name}".{suggestion(name, list(SIGNALS))}')
            unit = None if mapped.unit is None else parse_unit(mapped.unit)
            if mapped.unit is not None and (unit is None or unit.quantity != signal.quantity):
                offered = ", ".join(known.symbol for known in units_of(signal.quantity))
                raise ValueError(f'"{mapped.unit}" is no unit for {name}. Use one of {offered}.')
        return channels

    @field_validator("cases")
    @classmethod
    def _each_case_once(cls, cases: tuple[CaseSetting, ...]) -> tuple[CaseSetting, ...]:
        names = sorted(case.file for case in cases)
        if twice := next((one for one, other in pairwise(names) if one == other), None):
            raise ValueError(f"{twice} has two rows. Merge them.")
        return cases

    def mapping(self) -> SignalMapping:
        return SignalMapping(
            tuple((name, ChannelChoice(to.channel, to.unit, to.sign)) for name, to in sorted(self.channels.items())),
            None if self.gauge_distance_mm is None else self.gauge_distance_mm / 1e3,
            None if self.azimuth_blade_up_deg is None else math.radians(self.azimuth_blade_up_deg),
        )
