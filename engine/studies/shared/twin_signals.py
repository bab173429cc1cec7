"""A load case as the twin's recordings: signals found, referred to rotor speed, checked, and cut at the gaps."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Literal

import numpy as np

from engine.common.arrays import Floats
from engine.common.cache import cached
from engine.common.errors import Action, InputError
from engine.common.files import Stamp, matches, stamp
from engine.common.tabular.spool import Spool
from engine.common.units import RPM_PER_RAD_S
from engine.drivetrain.bands import HIGHEST_SHARE_OF_RATE
from engine.drivetrain.identification import FEWEST_CYCLES, FEWEST_SAMPLES
from engine.drivetrain.long_signals import LazySignal, Signal, changes, derived, pieces, statistics, value_at
from engine.drivetrain.recording import (
    Log,
    encoder_speed,
    frozen_stretch,
    longest_standstill,
    spike_at,
    stuck_stretch,
)
from engine.drivetrain.rotor import PerformanceTable, blade_element_table
from engine.drivetrain.rotor_files import read_blade, read_performance_table, read_polar
from engine.loads.case import Case
from engine.project.drivetrains import Drivetrain, Generator, Rotor
from engine.studies.context import Context
from engine.studies.shared.drivetrain import Train
from engine.studies.shared.stretches import is_long, parts

AeroSource = Literal["auto", "channel", "table", "blade-element", "none"]
GeneratorSource = Literal["auto", "channel", "power", "current"]
UNBALANCED = "the generator's torque, referred to the rotor,"
_LARGEST_RATIO_ERROR = 0.01
_STUCK_TORQUE_S = 2.0


def signal_of(case: Case, name: str) -> Signal:
    """Of a long case, it is read where it is sliced."""
    if not is_long(case):
        return case.signal(name)
    case.source(name)  # a missing signal is named now
    return LazySignal(case.rows, lambda start, stop: case.part(start, stop).signal(name))


def held(case: Case, blocks: Iterable[Floats]) -> list[Signal]:
    """Signals that are costly to compute, from their blocks (signals, samples). Those of a long case wait on disk."""
    if not is_long(case):
        return list(np.hstack(list(blocks)))
    spool = Spool(blocks)

    def column(place: int) -> Signal:
        return LazySignal(
            spool.rows, lambda start, stop: spool.read(slice(start, stop), [place])[0], spool.nbytes // spool.width
        )

    return [column(place) for place in range(spool.width)]


@dataclass(frozen=True)
class RotorModel:
    """files: the performance table, or the blade file and its polars."""

    settings: Rotor
    files: tuple[Stamp, ...]

    def table(self) -> tuple[PerformanceTable, float]:
        """And the rotor's radius."""
        if len(self.files) == 1:
            assert self.settings.radius_m is not None
            return cached(self.files, lambda: read_performance_table(Path(self.files[0].path))), self.settings.radius_m
        return cached((self.files, self.settings.hub_radius_m, self.settings.blades), self._by_blade_elements)

    def _by_blade_elements(self) -> tuple[PerformanceTable, float]:
        blade_path, *polar_paths = (Path(file.path) for file in self.files)
        blade, hub = read_blade(blade_path), self.settings.hub_radius_m or 0.0
        if max(blade.polars) >= len(polar_paths):
            raise InputError(
                f"{blade_path.name} refers to polar {max(blade.polars) + 1}, and the drivetrain's rotor lists "
                f"{len(polar_paths)}. List every polar file, in the order of AeroDyn's AFNames."
            )
        table = blade_element_table(blade, [read_polar(path) for path in polar_paths], hub, self.settings.blades)
        return table, hub + float(blade.spans[-1])

    def torque(self, case: Case, speed: Floats) -> tuple[Floats, list[str]]:
        """The estimated aerodynamic torque, and what should be said about it."""
        torque, notes = self.torque_signal(case, speed)
        return torque[:], notes

    def torque_signal(self, case: Case, speed: Signal) -> tuple[Signal, list[str]]:
        table, radius = self.table()
        wind = "rotor_wind" if case.has("rotor_wind") else "wind"
        pitches = ["pitch1", *filter(case.has, ("pitch2", "pitch3"))]
        shares_outside = []

        def of_part(first: int, part: Case) -> Floats:
            pitch, own_speed = np.mean(part.signals(*pitches), axis=0), speed[first : first + part.rows]
            found, share = table.torque(part.signal(wind), own_speed, pitch, radius, self.settings.air_density_kg_m3)
            shares_outside.append(share * part.rows / case.rows)
            return found

        (torque,) = held(case, (of_part(first, part)[None] for first, part in parts(case)))
        notes, outside = [], sum(shares_outside)
        if wind == "wind":
            notes.append("the aerodynamic torque is estimated from the wind at one point, and is only a rough guide.")
        if outside > 0.05:
            notes.append(
                "the rotor runs outside its performance table for over 5 % of the time, and gets the edge's value."
            )
        return torque, notes


def open_rotor_model(context: Context, name: str, source: AeroSource) -> RotorModel | None:
    """The model that the source asks for; with "auto" the one that the drivetrain has, if any."""
    rotor = context.item("drivetrains", name, Drivetrain).rotor
    if rotor.performance_table and source in ("auto", "table"):
        patterns = [rotor.performance_table]
    elif rotor.blade_file and source in ("auto", "blade-element"):
        patterns = [rotor.blade_file, *rotor.polar_files]
    elif source in ("table", "blade-element"):
        what = "performance table" if source == "table" else "blade file"
        raise InputError(f'Drivetrain "{name}" has no {what}. Enter one under Rotor, or choose another torque source.')
    else:
        return None
    found = [matches(context.folder, pattern) or [context.folder / pattern] for pattern in patterns]
    if any(len(paths) > 1 for paths in found):
        raise InputError(
            f'Drivetrain "{name}": a pattern hides the order of the rotor\'s files. Name each one in turn.'
        )
    model = RotorModel(rotor, tuple(stamp(paths[0]) for paths in found))
    model.table()  # a fault of these files is no fault of a load file
    return model


@dataclass(frozen=True, eq=False)
class Stretch:
    """The rows of a case between two gaps. start_s: from the case's first sample, gaps included."""

    rows: slice
    start_s: float
    recording: Log


@dataclass(frozen=True)
class Rig:
    """All that is needed to read a case for the twin. A note is a sentence that follows the file's name."""

    train: Train
    generator: Generator
    generator_source: GeneratorSource = "auto"
    aero_source: AeroSource = "auto"
    rotor: RotorModel | None = None

    def read(self, case: Case) -> tuple[list[Stretch], list[str]]:
        notes = self._check_sampling(case)
        unbroken = _unbroken(case)
        shortest = max(FEWEST_SAMPLES, FEWEST_CYCLES / self.train.chain.modes().frequencies_hz[0] / case.step_s)
        kept = [(rows, start_s) for rows, start_s in unbroken if rows.stop - rows.start >= shortest]
        if not kept:
            raise InputError(
                f"{case.name} has no stretch without a gap that lasts the {shortest * case.step_s:.3g} s that the twin "
                "needs. Log for longer."
            )
        if case.gaps:
            short = f", and {len(unbroken) - len(kept)} too short to use are left out" * (len(kept) < len(unbroken))
            time_s, length_s = case.gaps[0]
            notes.append(f"there is a gap of {length_s:g} s after {time_s:g} s. Each part is taken alone{short}.")
        speeds = self._speeds(case, [rows for rows, _ in unbroken], notes)
        generator = self._generator_signal(case, speeds[len(self.train.ratios) - 1])
        aero, estimated = self._aero_torque(case, speeds[0], notes)
        whole = Log(case.step_s, tuple(speeds), tuple(speeds.values()), generator, aero, estimated)
        self._check_torques(case, whole, notes)
        return [Stretch(rows, start_s, whole.within(rows)) for rows, start_s in kept], notes

    def generator_torque(self, case: Case, speed: Floats) -> Floats:
        """At rotor speed, as is `speed`, the generator's."""
        return self._generator_signal(case, speed)[:]

    def _generator_signal(self, case: Case, speed: Signal) -> Signal:
        generator, source, ratio = self.generator, self.generator_source, self.train.ratios[-1]
        if source == "auto":
            by_current = case.has("q_current") and (generator.pole_pairs is not None or not case.has("generator_power"))
            other: GeneratorSource = "current" if by_current else "power" if case.has("generator_power") else "channel"
            source = "channel" if case.has("generator_torque") else other
        if source == "channel":
            torque = signal_of(case, "generator_torque")
        elif source == "power":
            if generator.efficiency is None:
                raise self._missing("the generator's efficiency, to find its torque from electrical power")
            efficiency, slowest = generator.efficiency, 1e-3 * statistics(speed).largest

            def from_power(power: Floats, own: Floats) -> Floats:
                return np.divide(power / efficiency, own * ratio, out=np.zeros(len(own)), where=np.abs(own) > slowest)

            torque = derived(from_power, signal_of(case, "generator_power"), speed)
        else:
            if generator.pole_pairs is None or generator.flux_linkage_wb is None:
                raise self._missing("the pole pairs and the flux linkage, to find the torque from the q-axis current")
            torque = _scaled(signal_of(case, "q_current"), 1.5 * generator.pole_pairs * generator.flux_linkage_wb)
        return derived(lambda own: own * ratio * self.train.losses[-1], torque)

    def _missing(self, what: str) -> InputError:
        return InputError(f'Drivetrain "{self.train.name}" needs {what}. Enter that under Generator.')

    def _aero_torque(self, case: Case, speed: Signal, notes: list[str]) -> tuple[Signal | None, bool]:
        if self.aero_source == "channel" or (self.aero_source == "auto" and case.has("aero_torque")):
            return signal_of(case, "aero_torque"), False
        if self.rotor is None:
            return None, False
        torque, remarks = self.rotor.torque_signal(case, speed)
        notes += remarks
        return torque, True

    def _check_sampling(self, case: Case) -> list[str]:
        frequencies, rate = self.train.chain.modes().frequencies_hz, 1 / case.step_s
        unseen = np.flatnonzero(frequencies > HIGHEST_SHARE_OF_RATE * rate)
        if not len(unseen):
            return []
        cause = (
            f"sampling at {rate:.4g} Hz is too slow for the drivetrain's mode {unseen[0] + 1}, at "
            f"{frequencies[unseen[0]]:.3g} Hz. Log at {np.ceil(5 * frequencies[unseen[0]]):g} Hz or more"
        )
        if unseen[0] == 0:
            raise InputError(f"{case.name}: {cause}.")
        return [f"{cause}: its cycles are missed, and it may disturb the estimates."]

    def _speeds(self, case: Case, unbroken: list[slice], notes: list[str]) -> dict[int, Signal]:
        """By body, at rotor speed."""
        speeds: dict[int, Signal] = {}
        last = len(self.train.ratios) - 1
        for body, (name, ratio) in enumerate(zip(self.train.body_names, self.train.ratios, strict=True)):
            names = [name, *(["rotor"] if body == 0 else ["generator"] if body == last else [])]
            signal = next(
                (f"{one}_{kind}" for kind in ("speed", "angle") for one in names if case.has(f"{one}_{kind}")), None
            )
            if signal is None and len(names) == 1:
                notes.append(
                    f'"{name}" has no sensor (no signal {name}_speed or {name}_angle), so the model stands in.'
                )
            elif signal is None or signal.endswith("_speed"):
                speeds[body] = _divided(signal_of(case, signal or f"{names[-1]}_speed"), ratio)
            else:
                expected = _scaled(speeds[0], ratio) if body else None
                speeds[body] = _divided(encoder_speed(signal_of(case, signal), unbroken, case.step_s, expected), ratio)
        for body, speed in speeds.items():
            if still := stuck_stretch(speed, speeds[last if body == 0 else 0], case.step_s):
                raise InputError(
                    f'{case.name}: the sensor of "{self.train.body_names[body]}" is stuck at '
                    f"{value_at(speed, still.start) * self.train.ratios[body] * RPM_PER_RAD_S:.5g} r/min "
                    f"{_during(case, still)}, while the drivetrain's speed changes. Mend the sensor, and cut that "
                    "time out or leave the file out.",
                    [case.leave_out] if case.leave_out else [],
                )
        for body, speed in speeds.items():
            notes += _glitches(case, self.train.body_names[body], speed)
        return {body: self._in_step(case, body, speed, speeds[0], notes) for body, speed in speeds.items()}

    def _in_step(self, case: Case, body: int, speed: Signal, rotor: Signal, notes: list[str]) -> Signal:
        """The speed, with a rounded gear ratio put right: the smallest error would wind the links up without end."""
        if body == 0:
            return speed
        lead, duration_s = derived(np.subtract, speed, rotor), len(speed) * case.step_s
        mean_lead, wound, least, most = statistics(lead).mean, 0.0, np.inf, -np.inf
        for _, some in pieces(lead):
            sums = wound + np.cumsum(some - mean_lead)
            wound, least, most = sums[-1], min(least, sums.min()), max(most, sums.max())
        slip, turned = mean_lead * duration_s, statistics(rotor).mean * duration_s
        noise = statistics(changes(lead)).deviation * np.sqrt(len(speed)) * case.step_s
        twist = (most - least) * case.step_s
        if abs(slip) <= 3 * max(noise, twist) or abs(turned) < 1.0:
            return speed
        name, entered = self.train.body_names[body], self.train.ratios[body]
        found = float(f"{entered * (1 + slip / turned):.6g}")
        cause = f'"{name}" makes {found:g} turns for one of the rotor, and its gear ratio is entered as {entered:g}.'
        if found <= 0:
            raise InputError(f"{case.name}: {cause} Reverse that channel's sign in the mapping of the loads.")
        if abs(slip / turned) > _LARGEST_RATIO_ERROR:
            raise InputError(
                f"{case.name}: the gear ratio does not match the speeds: {cause} Correct it, or the channel's unit.",
                [
                    Action(
                        f"Set the ratio to {found:g}",
                        {("drivetrains", self.train.name, "bodies", body, "ratio"): found},
                    )
                ],
            )
        if abs(slip / turned) > 1e-3:
            notes.append(f"{cause} The speed was scaled to match: enter the exact gear ratio.")
        return _divided(speed, 1 + slip / turned)

    def _check_torques(self, case: Case, recording: Log, notes: list[str]) -> None:
        generator, aero, speed = recording.generator_torque, recording.aero_torque, recording.speeds[0]
        mean_speed, braking = statistics(speed).mean, statistics(generator)
        if abs(mean_speed) * recording.duration_s < 1.0:
            return
        if braking.mean * np.sign(mean_speed) < -0.5 * braking.mean_magnitude:
            raise InputError(
                f"{case.name}: the generator's torque is negative. The twin takes it as positive when it brakes: "
                "reverse that channel's sign in the mapping of the loads."
            )
        if not braking.largest:
            notes.append("the generator's torque is zero throughout. Unless the turbine idles, its sensor is stuck.")
        still = longest_standstill(generator)
        below_rated = 0.02 < value_at(generator, still.start) / (braking.highest or 1.0) < 0.97
        coarse = (
            len(np.unique(generator[:: 1 + len(generator) // 2000])) < 200
            and (still.stop - still.start) * case.step_s < 20
        )
        if (still.stop - still.start) * case.step_s >= _STUCK_TORQUE_S and below_rated and not coarse:
            notes.append(f"the generator's torque keeps one value {_during(case, still)}. Its sensor may be stuck.")
        if aero is None or recording.aero_is_estimated:
            return
        still = longest_standstill(aero)
        if (still.stop - still.start) * case.step_s >= _STUCK_TORQUE_S:
            notes.append(f"the aerodynamic torque keeps one value {_during(case, still)}. Its sensor may be stuck.")
        gained = (
            self.train.chain.inertias.sum()
            * (value_at(speed, len(speed) - 1) - value_at(speed, 0))
            / recording.duration_s
        )
        passed = statistics(aero).mean - gained
        if abs(braking.mean - passed) > 0.015 * abs(passed) + 0.3 * abs(gained) and not case.gaps:
            notes.append(
                f"{UNBALANCED} is {100 * braking.mean / passed:.0f} % of the "
                "aerodynamic torque. The estimates scale with it: check the gearbox efficiency and the channels' units."
            )


def _scaled(signal: Signal, factor: float) -> Signal:
    return derived(lambda values: factor * values, signal)


def _divided(signal: Signal, divisor: float) -> Signal:
    return derived(lambda values: values / divisor, signal)


def _glitches(case: Case, body: str, speed: Signal) -> list[str]:
    remedy = "It makes false cycles of torque: cut that time out."
    if still := frozen_stretch(speed):
        return [f'the speed of "{body}" keeps one value {_during(case, still)}, as if the logger were stuck. {remedy}']
    if not case.gaps and (at := spike_at(speed)):
        return [f'the speed of "{body}" jumps at {case.start_s + at * case.step_s:.5g} s, as in a dropout. {remedy}']
    return []


def _unbroken(case: Case) -> list[tuple[slice, float]]:
    """The rows between the gaps, and when each begins."""
    cuts, starts, missing = [0], [0.0], 0.0
    for time_s, length_s in case.gaps:
        cuts.append(round((time_s - case.start_s - missing) / case.step_s) + 1)
        missing += length_s
        starts.append(cuts[-1] * case.step_s + missing)
    return [(slice(*rows), start) for rows, start in zip(pairwise([*cuts, case.rows]), starts, strict=True)]


def _during(case: Case, rows: slice) -> str:
    return (
        f"from {case.start_s + rows.start * case.step_s:.5g} s to {case.start_s + (rows.stop - 1) * case.step_s:.5g} s"
    )


def open_rig(context: Context, name: str, aero: AeroSource = "auto", generator: GeneratorSource = "auto") -> Rig:
    item = context.item("drivetrains", name, Drivetrain)
    return Rig(Train.of(name, item), item.generator, generator, aero, open_rotor_model(context, name, aero))
