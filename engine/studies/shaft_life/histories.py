"""What loads a shaft through one case, a stretch at a time, and the stress cycles that this gives at a place."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from engine.common.arrays import Floats
from engine.common.cache import cached
from engine.common.tabular.spool import Spool
from engine.fatigue.damage import signed_cycles
from engine.fatigue.long_records import rotating_stresses, signed_cycles_over
from engine.fatigue.stress import rotating_stress
from engine.loads.case import Case
from engine.shafts.restraint import lever_rule
from engine.studies.shaft_life.places import Place
from engine.studies.shared.main_shaft import DrivenShaft
from engine.studies.shared.stretches import is_long, kept, parts

_VALUES_IN_A_BLOCK = 2**16


@dataclass(frozen=True, eq=False)
class _PlaceLoads:
    """Blocks of angle, torque, both moments and tension. Forming them anew is quicker than keeping them."""

    angles: Iterable[Floats]
    sources: Iterable[Floats]
    influence: Floats

    def __iter__(self) -> Iterator[Floats]:
        for angle, sources in zip(self.angles, self.sources, strict=True):
            # Each half turn adds a value to the stress history, and a fast shaft makes many in a step.
            values = angle.size + np.abs(np.diff(angle)).sum() / np.pi
            length = math.ceil(angle.size / math.ceil(values / _VALUES_IN_A_BLOCK))
            for first in range(0, angle.size, length):
                some = slice(first, first + length)
                yield np.concatenate([angle[:, some], self.influence @ sources[:, some]])


class Histories:
    """Nothing is read until it is asked for. Not by `cached_property`: in Python 3.11 all threads share its lock."""

    def __init__(self, shaft: DrivenShaft, case: Case) -> None:
        self._shaft, self._case = shaft, case
        self._known_sources: Iterable[Floats] | None = None
        self._known_angles: Iterable[Floats] | None = None

    @property
    def sources(self) -> Iterable[Floats]:
        """For each stretch: the load terms and, unless they follow from those, the supports' loads."""
        if self._known_sources is None:
            self._known_sources = (
                cached(("shaft sources", self._shaft, self._case), lambda: Spool(self._sources()))
                if is_long(self._case)
                else list(self._sources())
            )
        return self._known_sources

    def on_sources(self, influences: Floats) -> Floats:
        """Influences (..., terms and supports' loads) as factors on `sources`."""
        if not (self._shaft.closed_form and is_long(self._case)):
            return influences
        levers = np.concatenate(list(lever_rule(self._shaft.statics)))
        return influences @ np.concatenate([np.eye(levers.shape[1]), levers])

    def cycles(self, place: Place, influence: Floats) -> Iterable[Floats]:
        """Blocks of amplitudes and counts. influence: torque, both moments and tension for a unit of each source."""
        influence = self.on_sources(influence)
        if is_long(self._case):
            loads = _PlaceLoads(self._angles, self.sources, influence)
            found = signed_cycles_over(rotating_stresses(place.section, loads), place.curve, place.weakening)
            return Spool(np.array([cycles.amplitudes, cycles.counts]) for cycles in found)
        ((angle,),), (sources,) = self._angles, self.sources
        stress = rotating_stress(place.section, angle, *(influence @ sources))
        cycles = signed_cycles(stress, place.curve, place.weakening)
        return [np.array([cycles.amplitudes, cycles.counts])]

    def _sources(self) -> Iterator[Floats]:
        for _, part in parts(self._case):
            loads = self._shaft.loads(part, with_torque=True)
            yield (
                loads.terms
                if part.is_part and self._shaft.closed_form
                else np.concatenate([loads.terms, *loads.forces])
            )

    @property
    def _angles(self) -> Iterable[Floats]:
        """The azimuth keeps a main shaft in step with the loads that turn with the rotor."""
        if self._known_angles is None:
            by_azimuth = self._shaft.model.hub_position is not None and self._case.has("azimuth")
            angles = self._azimuths() if by_azimuth else self._turned()
            self._known_angles = kept(self._case, (angle[None] for angle in angles))
        return self._known_angles

    def _azimuths(self) -> Iterator[Floats]:
        before, whole_turns = np.empty(0), 0.0
        for _, part in parts(self._case):
            azimuth = part.signal("azimuth")
            angle = np.unwrap(np.concatenate([before, azimuth]))[before.size :] + whole_turns
            before, whole_turns = azimuth[-1:], angle[-1] - azimuth[-1]
            yield angle

    def _turned(self) -> Iterator[Floats]:
        """By trapezoids."""
        total, opening = 0.0, 0.0
        for first, part in parts(self._case):
            speed = self._shaft.speed(part)
            opening = opening if first else speed[0]
            sums = np.cumsum(np.concatenate([[total], speed]))[1:]
            total = sums[-1]
            yield (sums - (speed + opening) / 2) * part.step_s
