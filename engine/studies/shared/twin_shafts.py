"""The shaft behind a link: where it may be weakest, and what bends it besides the observed torque."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.common.arrays import Floats
from engine.common.errors import Action, InputError
from engine.drivetrain.recording import Recording, integral
from engine.drivetrain.shaft_damage import Place, SectionLoads, rough_damage
from engine.fatigue.stress import RoundSection, shoulder_notch_factors
from engine.jobs import piece_job
from engine.loads.case import Case
from engine.loads.signals import HUB_LOADS_BUT_TORQUE
from engine.project.drivetrains import Drivetrain
from engine.project.materials import ShaftMaterial
from engine.project.shafts import Shaft
from engine.shafts.loading import load_terms
from engine.shafts.model import GRAVITY, ShaftModel
from engine.shafts.series import support_loads
from engine.studies.context import Context
from engine.studies.shared.drivetrain import Train
from engine.studies.shared.main_shaft import open_driven_shaft
from engine.studies.shared.shaft import about_shaft

Bending = Literal["auto", "hub", "weight"]
StressForm = Literal["signed", "von-mises"]
STRESS_FORMS = {"signed": "Signed, turning", "von-mises": "Von Mises (paper)"}
Drive = tuple[Floats, Floats, Floats | None]
"""The rotor's speed, the link's torque in the chain, and any hub loads."""
_SAMPLES_TO_RANK = 3000


@dataclass(frozen=True)
class LinkShaft:
    """to_own_torque: takes the chain's torque to the shaft's."""

    link: int
    name: str
    statics: ShaftModel
    material: ShaftMaterial
    speed_ratio: float
    to_own_torque: float
    places: tuple[Place, ...]
    damage_before: float
    assumed_fillets: tuple[float, ...]

    def takes_hub_loads(self, case: Case, bending: Bending) -> bool:
        wanted = bending == "hub" or (bending == "auto" and all(map(case.has, HUB_LOADS_BUT_TORQUE)))
        return wanted and self.statics.hub_position is not None

    def hub_loads(self, case: Case, bending: Bending) -> Floats | None:
        """(5, rows), if this shaft carries them and they are to be used."""
        return np.array(case.signals(*HUB_LOADS_BUT_TORQUE)) if self.takes_hub_loads(case, bending) else None

    def weakest(
        self, recording: Recording, torque: Floats, hub: Floats | None, bending: Bending, signed: bool
    ) -> tuple[Place, SectionLoads]:
        """The place that this recording damages most, and its loads."""
        drive = [(recording.speeds[0], torque, hub)]
        place, (loads,) = self.weakest_over(lambda: drive, recording.samples, recording.step_s, bending, signed)
        return place, loads

    def weakest_over(
        self, drives: Callable[[], Iterable[Drive]], samples: int, step_s: float, bending: Bending, signed: bool
    ) -> tuple[Place, Iterator[SectionLoads]]:
        """As `weakest`, of a recording that comes in runs of samples. It is gone through twice."""
        stride, first, some = 1 + samples // _SAMPLES_TO_RANK, 0, []
        for block in self._motions(drives(), step_s):
            some.append(block[:, -first % stride :: stride].copy())
            first += block.shape[1]
        sampled = self._loads(np.hstack(some), bending)
        place = max(self.places, key=lambda place: rough_damage(place, sampled(place), signed))
        return place, (self._loads(block, bending)(place) for block in self._motions(drives(), step_s))

    def _motions(self, drives: Iterable[Drive], step_s: float) -> Iterator[Floats]:
        """Blocks of the shaft's own angle, speed and torque, and then any hub loads."""
        before, turned = np.empty(0), 0.0
        for speed, torque, hub in drives:
            angle = turned + integral(np.concatenate([before, speed]), step_s)[before.size :]
            before, turned = speed[-1:], angle[-1]
            own = angle * self.speed_ratio, speed * self.speed_ratio, torque * self.to_own_torque
            yield np.array([*own, *(() if hub is None else hub)])

    def _loads(self, motion: Floats, bending: Bending) -> Callable[[Place], SectionLoads]:
        (angle, speed, torque), hub = motion[:3], motion[3:] if len(motion) > 3 else None
        if hub is None and (bending == "weight" or not self.statics.gears):
            # Moghadam and Nejad's Eq 28, W·L²/8: the shaft on a support at each end.
            sag, none = np.full(len(angle), self.statics.mass * GRAVITY * self.statics.length / 8), np.zeros(len(angle))
            return lambda _: SectionLoads(angle, torque, sag, none, none)
        with about_shaft(self.name):
            loads = support_loads(self.statics, load_terms(torque, hub), speed, piece_job().check)

        def at(place: Place) -> SectionLoads:
            fx, _, _, my, mz, mx = loads.at(place.position, place.after)
            return SectionLoads(angle, mx, my, mz, -fx)

        return at


def open_link_shafts(context: Context, train: Train) -> tuple[LinkShaft, ...]:
    found = []
    for number, link in enumerate(context.item("drivetrains", train.name, Drivetrain).links):
        if link.shaft is None:
            continue
        shaft, (low, high) = context.item("shafts", link.shaft, Shaft), sorted(train.ratios[number : number + 2])
        if not 0.99 * low <= shaft.speed_ratio <= 1.01 * high:
            likely = train.ratios[number + 1] if number else 1.0
            raise InputError(
                f'Shaft "{link.shaft}" has a speed ratio of {shaft.speed_ratio:g}, and link "{link.name}" lies between '
                f"bodies at {low:g} and {high:g}. Correct the shaft's ratio, or name another shaft.",
                [Action(f"Set the shaft's ratio to {likely:g}", {("shafts", link.shaft, "speed_ratio"): likely})],
            )
        after_loss = shaft.speed_ratio != 1 or train.losses[number] > 1
        to_own = (train.efficiency if after_loss else 1.0) / shaft.speed_ratio
        statics = open_driven_shaft(context, link.shaft).statics
        assumed = [one.position_mm / 1e3 for one in shaft.shoulders() if one.fillet_assumed and not link.notch_factor]
        places = _places(shaft, statics.stations.tolist(), link.notch_factor)
        found.append(
            LinkShaft(
                number,
                link.shaft,
                statics,
                shaft.material,
                shaft.speed_ratio,
                to_own,
                places,
                link.damage_before,
                tuple(assumed),
            )
        )
    return tuple(found)


def _places(shaft: Shaft, stations: Sequence[float], notch_factor: float | None) -> tuple[Place, ...]:
    """In each section: its middle, its ends with their shoulders, and both sides of each support, gear and load."""
    places, edges = [], [edge / 1e3 for edge in shaft.edges_mm]
    shoulders = {(one.section, one.position_mm / 1e3): one for one in shaft.shoulders()}
    for index, entered in enumerate(shaft.sections):
        start, end, material = edges[index], edges[index + 1], shaft.material_of(index)
        diameter = entered.diameter_mm / 1e3
        inner = [(position, after) for position in stations if start < position < end for after in (False, True)]
        for position, after in [((start + end) / 2, False), (start, True), (end, False), *inner]:
            notches = (notch_factor or 1.0, notch_factor or 1.0)
            if notch_factor is None and (shoulder := shoulders.get((index, position))):
                large, fillet = shoulder.large_diameter_mm / 1e3, shoulder.fillet_radius_mm / 1e3
                notches = shoulder_notch_factors(diameter, large, fillet, material.yield_strength(diameter))
            section = RoundSection(diameter, entered.bore_mm / 1e3)
            places.append(
                Place(position, after, section, material.curve(diameter), material.weakening(diameter, *notches))
            )
    return tuple(places)
