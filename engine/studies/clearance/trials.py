"""Sets of operating clearances, each tried over the whole duty cycle."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import partial
from typing import Self

import numpy as np

from engine.bearings.assessment import Assessment, assess, hours, system_life
from engine.bearings.model import BearingModel
from engine.common.arrays import Bools, Floats
from engine.common.cache import cached
from engine.shafts.equilibrium import Equilibria, SupportedShaft
from engine.shafts.loading import load_terms
from engine.shafts.model import ShaftModel
from engine.studies.context import Context
from engine.studies.shared.shaft import about_shaft
from engine.studies.shared.shaft_lives import duty_life

_STATES_A_PIECE = 150
_PLACES = 21


@dataclass(frozen=True)
class Setting:
    """A shaft and its duty. Every step has a share of the time."""

    name: str
    shaft: ShaftModel
    torques: tuple[float, ...]
    speeds: tuple[float, ...]
    shares: tuple[float, ...]
    hub_load: tuple[float, ...]

    @property
    def bearings(self) -> dict[str, BearingModel]:
        """By support. Arrays over bearings follow this order."""
        return {support.name: support.bearing for support in self.shaft.supports if support.bearing is not None}

    def solve(self, clearances: Floats, steps: Sequence[int]) -> tuple[Equilibria, list[Assessment]]:
        """Every row of clearances (n, bearings) under the first step, then under the next, and so on."""
        count, places = len(clearances), [self.shaft.support_index(name) for name in self.bearings]
        gaps = np.zeros((count * len(steps), len(self.shaft.supports)))
        gaps[:, places] = np.tile(clearances, (len(steps), 1))
        torques, speeds = (np.repeat(np.take(values, steps), count) for values in (self.torques, self.speeds))
        with about_shaft(self.name):
            states = SupportedShaft(self.shaft).solve(load_terms(torques, self.hub_load), speeds, gaps)
        return states, [
            assess(bearing, states.displacements[:, place], speeds, gaps[:, place])
            for place, bearing in zip(places, self.bearings.values(), strict=True)
        ]


@dataclass(frozen=True)
class Trials:
    """Arrays are [trial, bearing], but for the last two. Each is the worst over the duty, unless it is a mean."""

    clearances: Floats
    radial: Floats
    axial: Floats
    max_element_load: Floats
    max_pressure: Floats
    equivalent_load: Floats
    """The steady load that does the duty's damage, after ISO 281."""
    equivalent_pressure: Floats
    """Likewise the steady peak pressure."""
    pressure_safety: Floats
    load_margin: Floats
    lightest_step: Floats
    """The step with the least margin."""
    contact_points: Floats
    overrun: Floats
    l10_h: Floats
    l10r_h: Floats
    system_l10r_h: Floats
    displacement: Floats
    """The largest radial displacement along the shaft."""

    def __len__(self) -> int:
        return len(self.clearances)

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))

    def take(self, rows: slice | Bools) -> Self:
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))


def try_clearances(context: Context, setting: Setting, clearances: Floats, text: str) -> Trials:
    """clearances: (trials, bearings), in m."""
    size = max(_STATES_A_PIECE // len(setting.torques), 8)
    pieces = [clearances[start : start + size] for start in range(0, len(clearances), size)]
    return Trials.joined(list(context.map(partial(_cached_trials, setting), pieces, text)))


def _cached_trials(setting: Setting, clearances: Floats) -> Trials:
    # A bearing's own clearance plays no part, so applying a recommendation recomputes nothing.
    key = (setting.shaft.with_clearances(dict.fromkeys(setting.bearings, 0.0)), setting.torques, setting.speeds)
    key_of_rest = (setting.shares, setting.hub_load, clearances.tobytes())
    return cached(("clearance trials", key, key_of_rest), lambda: _trials(setting, clearances))


def _trials(setting: Setting, clearances: Floats) -> Trials:
    steps, shares = len(setting.torques), np.array(setting.shares)
    states, found = setting.solve(clearances, range(steps))
    bearings = list(setting.bearings.values())
    turns = shares * np.abs(setting.speeds)
    turns = turns / turns.sum()

    def gathered(values: Sequence[Floats]) -> Floats:
        """[trial, bearing, step]"""
        return np.reshape(values, (len(bearings), steps, -1)).transpose(2, 0, 1).astype(float)

    def of(name: str) -> Floats:
        return gathered([getattr(one, name) for one in found])

    def power_mean(values: Floats, exponents: Floats) -> Floats:
        return (values ** exponents[:, None] @ turns) ** (1 / exponents)

    exponents = np.array([bearing.life_exponent for bearing in bearings])
    hertz_powers = np.array([3 if bearing.is_ball else 2 for bearing in bearings])
    turning = np.array(setting.speeds) != 0
    l10r_h = duty_life(hours(of("l10r"), np.array(setting.speeds)), shares)
    along = states.deflections([*np.linspace(0, setting.shaft.length, _PLACES), *setting.shaft.stations])
    return Trials(
        clearances=clearances,
        radial=of("radial").max(axis=2),
        axial=np.abs(of("axial")).max(axis=2),
        max_element_load=of("max_element_load").max(axis=2),
        max_pressure=of("max_pressure").max(axis=2),
        equivalent_load=power_mean(of("equivalent_load"), exponents),
        equivalent_pressure=power_mean(of("max_pressure"), exponents * hertz_powers),
        pressure_safety=of("pressure_safety").min(axis=2),
        load_margin=of("load_margin").min(axis=2),
        lightest_step=of("load_margin").argmin(axis=2).astype(float),
        contact_points=of("contact_points")[:, :, turning].max(axis=2),
        overrun=of("overrun").max(axis=2),
        l10_h=duty_life(hours(of("l10"), np.array(setting.speeds)), shares),
        l10r_h=l10r_h,
        system_l10r_h=system_life(bearings, list(l10r_h.T)),
        displacement=np.hypot(along[..., 1], along[..., 2]).max(axis=1).reshape(steps, -1).max(axis=0),
    )
