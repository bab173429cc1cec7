"""The work on one case: identify each period, observe the torques, and count the damage."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np

from engine.common.arrays import Floats
from engine.common.cache import cached
from engine.common.errors import InputError
from engine.common.tabular.spool import Spool
from engine.drivetrain.estimates import Estimates
from engine.drivetrain.identification import Identification, Method, identify, periods_of
from engine.drivetrain.long_signals import Signal, within
from engine.drivetrain.observer import observe_torques
from engine.drivetrain.recording import Recording
from engine.drivetrain.shaft_damage import PeriodStress, Place, SectionLoads, count_cracked_stress, count_long_stress
from engine.jobs import piece_job
from engine.loads.case import Case
from engine.studies.shared.stretches import is_long, parts
from engine.studies.shared.twin_shafts import Bending, Drive, LinkShaft
from engine.studies.shared.twin_signals import Rig, Stretch, held, signal_of
from engine.studies.twin.ledger import LinkRecord, Period, as_numbers

_LARGEST_MISFIT = 0.1
NO_HUB_LOADS = "there are no hub loads"


@dataclass(frozen=True, eq=False)
class Identified:
    """One period: the number of its stretch, its samples there, and its start from the case's first sample."""

    stretch: int
    samples: slice
    start_s: float
    duration_s: float
    found: Identification


@dataclass(frozen=True)
class Analysis:
    """Holds no data, so it pickles; each stage is cached by what it depends on."""

    rig: Rig
    method: Method
    shafts: tuple[LinkShaft, ...]
    bending: Bending
    signed: bool

    def stretches(self, case: Case) -> tuple[list[Stretch], list[str]]:
        return cached(("twin stretches", self.rig, case), lambda: self.rig.read(case))

    def recording(self, case: Case, period: Identified) -> Recording:
        return self.stretches(case)[0][period.stretch].recording.part(period.samples.start, period.samples.stop)

    def identified(self, case: Case) -> list[Identified]:
        return cached(("twin periods", self.rig, self.method, case), lambda: self._identify(case))

    def as_entered(self, estimates: Estimates) -> Estimates:
        factors = self.rig.train.factors
        return Estimates(estimates.values / factors, estimates.errors / factors, estimates.blocks)

    def torques(self, case: Case) -> list[list[Signal]]:
        """For each stretch and link, in the lossless chain."""
        links = cached(("twin torques", self.rig, self.method, case), lambda: self._observe(case))
        edges = accumulate((one.recording.samples for one in self.stretches(case)[0]), initial=0)
        return [[within(link, slice(*rows)) for link in links] for rows in pairwise(edges)]

    def periods_in(self, case: Case, number: int) -> list[Identified]:
        return [period for period in self.identified(case) if period.stretch == number]

    def weakest(
        self, case: Case, number: int, shaft: LinkShaft, shares: Sequence[float]
    ) -> tuple[Place, Iterable[Floats]]:
        """In one stretch. The loads come as blocks: a short case's all in one, a long case's by period.

        shares: for each period, of the section that a crack leaves. The loads are raised to match.
        """
        stretch, torque = self.stretches(case)[0][number], self.torques(case)[number][shaft.link]
        log, runs = stretch.recording, [period.samples for period in self.periods_in(case, number)]
        sizes = [run.stop - run.start for run in runs]

        def drive(run: slice) -> Drive:
            if is_long(case):
                hub = shaft.hub_loads(case.part(*_in_case(stretch, run)), self.bending)
            elif (hub := shaft.hub_loads(case, self.bending)) is not None:
                hub = hub[:, stretch.rows]
            return log.speeds[0][run], torque[run], hub

        place, loads = shaft.weakest_over(
            lambda: map(drive, runs if is_long(case) else [slice(None)]),
            log.samples,
            case.step_s,
            self.bending,
            self.signed,
        )
        if not is_long(case):
            return place, [next(loads).on_cracked(place.section, shares, sizes).as_block()]
        periods = zip(loads, shares, sizes, strict=True)
        return place, Spool(own.on_cracked(place.section, [share], [size]).as_block() for own, share, size in periods)

    def counted(self, case: Case, shares: tuple[tuple[float, ...], ...]) -> tuple[list[Period], list[str]]:
        """The periods and the notes. shares: for each period and link, of the section that a crack leaves."""
        return cached(("twin damage", self, case, shares), lambda: (self._count(case, shares), self._notes(case)))

    def _identify(self, case: Case) -> list[Identified]:
        design, periods = self.rig.train.chain, []
        for number, stretch in enumerate(self.stretches(case)[0]):
            recording = stretch.recording
            if self.method.from_frequencies and (
                recording.aero_torque is None or len(recording.sensors) < design.bodies
            ):
                raise InputError(
                    f"{case.name}: the paper's route needs the aerodynamic torque and the speed of every body. "
                    "Map what is missing, or identify by the balance behind each link."
                )
            for start, stop in periods_of(recording):
                piece_job().check()
                found = identify(recording.part(start, stop), design, self.method)
                duration_s = (min(stop, recording.samples - 1) - start) * case.step_s
                periods.append(
                    Identified(number, slice(start, stop), stretch.start_s + start * case.step_s, duration_s, found)
                )
        return periods

    def _observe(self, case: Case) -> list[Signal]:
        stretches, periods = self.stretches(case)[0], self.identified(case)

        def observed() -> Iterator[Floats]:
            for period in periods:
                piece_job().check()
                found, part = (
                    period.found,
                    stretches[period.stretch].recording.part(period.samples.start, period.samples.stop),
                )
                yield observe_torques(part, found.model, found.speed_noise, found.torque_noise)

        return held(case, observed())

    def _count(self, case: Case, shares: Sequence[Sequence[float]]) -> list[Period]:
        periods, stretches, torques = self.identified(case), self.stretches(case)[0], self.torques(case)
        stresses: dict[tuple[int, int], PeriodStress] = {}
        for number in range(len(torques)):
            own = [index for index, period in enumerate(periods) if period.stretch == number]
            for shaft in self.shafts:
                piece_job().check()
                counted = self._stresses(case, number, shaft, [shares[index][shaft.link] for index in own])
                stresses |= {(index, shaft.link): stress for index, stress in zip(own, counted, strict=True)}
        records, logged = [], optional_signal(case, "shaft_torque")  # it only shows the observer's error
        for index, period in enumerate(periods):
            piece_job().check()
            stretch, error = stretches[period.stretch], None
            observed = (
                np.array([one[period.samples] for one in torques[period.stretch]]) / self.rig.train.losses[:-1, None]
            )
            links = [
                LinkRecord(float(one.mean()), float(one.std()), float(np.abs(one).max()), stresses.get((index, link)))
                for link, one in enumerate(observed)
            ]
            if logged is not None and np.any(true := logged[slice(*_in_case(stretch, period.samples))]):
                error = float(np.abs(observed[0] - true).max() / np.abs(true).max())
            records.append(self._record(stretch, period, links, error))
        return records

    def _stresses(self, case: Case, number: int, shaft: LinkShaft, shares: Sequence[float]) -> list[PeriodStress]:
        place, loads = self.weakest(case, number, shaft, shares)
        sizes = [period.samples.stop - period.samples.start for period in self.periods_in(case, number)]
        if is_long(case):
            return count_long_stress(place, loads, case.step_s, sizes, shares, self.signed)
        (whole,) = loads
        return count_cracked_stress(place, SectionLoads(*whole), case.step_s, sizes, shares, self.signed)

    def _record(self, stretch: Stretch, period: Identified, links: list[LinkRecord], error: float | None) -> Period:
        found = period.found
        estimates, aero = self.as_entered(found.estimates), stretch.recording.aero_torque
        return Period(
            period.start_s,
            period.duration_s,
            found.block_s,
            as_numbers(estimates.values),
            as_numbers(estimates.errors),
            estimates.blocks.tolist(),
            as_numbers(found.modes.frequencies_hz),
            as_numbers(found.modes.damping_ratios),
            links,
            error,
            None if aero is None else float(aero[period.samples].mean()),
        )

    def _is_deaf(self, case: Case, period: Identified) -> bool:
        """Whether the noise about the first mode, taken for twist, is 0.5 % of the torque. Peaks then miss by 5 %."""
        log = self.stretches(case)[0][period.stretch].recording
        model, torque = period.found.model, np.abs(log.generator_torque[period.samples]).max()
        frequency = model.modes().frequencies_hz[0]
        twist = np.sqrt(period.found.speed_noise[[0, -1]].sum() * 0.2 * frequency * case.step_s) / (
            2 * np.pi * frequency
        )
        return bool(twist / np.sum(1 / model.stiffnesses) > 0.005 * torque > 0)

    def _notes(self, case: Case) -> list[str]:
        stretches, notes = self.stretches(case)
        notes, periods = list(notes), self.identified(case)
        if max(period.found.misfit for period in periods) > _LARGEST_MISFIT:
            notes.append(
                "the chain and the sensors' noise leave over 10 % of the speed differences unexplained. Look for a "
                "change within the record, a faulty sensor, backlash, or a body that the chain lacks."
            )
        if any(self._is_deaf(case, period) for period in periods):
            notes.append(
                "the speed sensors are too noisy for the drivetrain's vibration, so the observed torque and the "
                "damage may be far out. Use finer sensors."
            )
        if any(period.found.assumes_in_step for period in periods) and not self.method.from_frequencies:
            notes.append(
                "the generator's torque varies little by itself, so the estimates rest on all channels being "
                "sampled at the same instant. A skew of a millisecond could move them by 10 % or more."
            )
        if self.method.block_s and any(abs(period.found.block_s / self.method.block_s - 1) > 0.1 for period in periods):
            notes.append(
                f"blocks of {periods[0].found.block_s:.3g} s were used, as the length entered does not suit it."
            )
        for shaft in self.shafts:
            if (
                self.bending == "auto"
                and shaft.statics.hub_position is not None
                and not shaft.takes_hub_loads(case, "auto")
            ):
                notes.append(
                    f'{NO_HUB_LOADS}, so shaft "{shaft.name}" bends under its own weight only. On a real main '
                    "shaft the hub loads do most of the damage: its life will be far shorter than shown."
                )
        if stretches[0].recording.aero_is_estimated and not self.method.from_frequencies:
            notes.append("the aerodynamic torque is an estimate, whose slow errors hide the rotor's inertia.")
        return notes


def _in_case(stretch: Stretch, samples: slice) -> tuple[int, int]:
    return stretch.rows.start + samples.start, stretch.rows.start + samples.stop


def optional_signal(case: Case, name: str) -> Signal | None:
    """A signal that is only shown, so that a missing or faulty one is no obstacle."""
    if not is_long(case):
        return case.read_available(name)[0].get(name)
    return signal_of(case, name) if all(part.read_available(name)[0] for _, part in parts(case)) else None
