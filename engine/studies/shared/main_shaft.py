"""A shaft under the cases of a campaign: the loads on its supports and its sections at every step."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from engine.common.arrays import Floats
from engine.common.cache import cached
from engine.common.errors import InputError, suggestion
from engine.jobs import piece_job
from engine.loads.case import Case
from engine.loads.signals import HUB_LOADS_BUT_TORQUE
from engine.project.shafts import Shaft
from engine.shafts.loading import STEADY, load_terms
from engine.shafts.model import ShaftModel
from engine.shafts.restraint import is_determinate, without_indifferent_parts
from engine.shafts.series import TOLERANCE, SupportLoads, support_loads
from engine.studies.context import Context
from engine.studies.shared.shaft import about_shaft, open_shaft
from engine.studies.shared.stretches import parts


@dataclass(frozen=True)
class DrivenShaft:
    """Two are equal if they give the same loads, so one can be part of a cache key.

    On two supports that take no moment, an edit to a bearing leaves it equal.
    """

    name: str
    statics: ShaftModel
    speed_ratio: float
    model: ShaftModel = field(compare=False)

    @property
    def closed_form(self) -> bool:
        return is_determinate(self.statics)

    @property
    def notes(self) -> list[str]:
        """Warnings for a result that rests on these loads."""
        if self.closed_form:
            return []
        return [
            f'The bearings of shaft "{self.name}" share the load by their stiffness. Their loads are solved at every '
            f"step, or interpolated where that is checked to {100 * TOLERANCE:g} % of each one's typical load."
        ]

    def speed(self, case: Case) -> Floats:
        """The shaft's speed in rad/s."""
        return self.speed_ratio * case.signal("rotor_speed")

    def torque(self, case: Case) -> Floats:
        """The shaft's torque, with no losses in the gearbox."""
        signal = "shaft_torque" if case.has("shaft_torque") and not case.has("hub_mx") else "hub_mx"
        return case.signal(signal) / self.speed_ratio

    def loads(self, case: Case, with_torque: bool = False) -> SupportLoads:
        """The loads at every step. An extreme case's load factor is applied to its hub loads and torque.

        with_torque: the sections' Mx is wanted. Without it and without gears the case need have no torque.
        """
        with_torque = with_torque or bool(self.statics.gears)
        if self.closed_form or case.is_part:
            return self._solve(case, with_torque)
        return cached(("support loads", self, case, with_torque), lambda: self._solve(case, with_torque))

    def stretches(self, case: Case, speeds_of: Callable[[Case], Floats]) -> Iterator[tuple[int, SupportLoads, Floats]]:
        """The first step, the loads and the speeds of each stretch of a case of any length."""
        for first, part in parts(case):
            yield first, self.loads(part), speeds_of(part)

    def _solve(self, case: Case, with_torque: bool) -> SupportLoads:
        hub = None if self.statics.hub_position is None else case.signals(*HUB_LOADS_BUT_TORQUE)
        terms = load_terms(self.torque(case) if with_torque else np.zeros(case.rows), hub)
        speeds = 0.0 if self.closed_form else self.speed(case)
        terms[STEADY + 1 :] *= case.load_factor
        with about_shaft(self.name):
            return support_loads(self.statics, terms, speeds, piece_job().check)


def open_driven_shaft(context: Context, name: str, needs_hub: bool = False) -> DrivenShaft:
    """A shaft that carries the hub takes the hub loads. Any other takes only the torque, through its speed ratio."""
    item, model = context.item("shafts", name, Shaft), open_shaft(context, name)
    if needs_hub and item.hub_position_mm is None:
        raise InputError(f'Shaft "{name}" does not carry the rotor. Enter its hub centre, or choose the main shaft.')
    return DrivenShaft(name, without_indifferent_parts(model), item.speed_ratio, model)


def chosen_support(context: Context, shaft: str, support: str | None, needs_bearing: bool = True) -> str:
    """The name of the support that a study asks for; by default the first, pins aside if a bearing is needed."""
    supports = context.item("shafts", shaft, Shaft).supports
    if support is not None and support not in supports:
        raise InputError(
            f'Shaft "{shaft}" has no support "{support}".{suggestion(support, list(supports))} '
            f"It has: {', '.join(supports) or 'none'}."
        )
    for name in supports if support is None else [support]:
        if supports[name].bearing is not None or not needs_bearing:
            return name
    what = f'Shaft "{shaft}" has no bearing' if support is None else f'Support "{support}" of shaft "{shaft}" is a pin'
    raise InputError(f"{what}. Choose a bearing for it in the shaft's table of supports.")
