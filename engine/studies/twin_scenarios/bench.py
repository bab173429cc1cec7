"""One scenario: the chain driven by a case's torques, logged by noisy sensors, and handed to the twin."""

from dataclasses import dataclass, replace

import numpy as np

from engine.common.arrays import Bools, Floats
from engine.drivetrain.chain import Chain
from engine.drivetrain.estimates import Estimates
from engine.drivetrain.identification import Method, identify
from engine.drivetrain.observer import observe_torques
from engine.drivetrain.recording import Recording
from engine.drivetrain.shaft_damage import count_stress
from engine.drivetrain.simulation import Motion, Sensors, simulate
from engine.studies.shared.drivetrain import Train
from engine.studies.shared.twin_shafts import LinkShaft

_PLOTTED_S = 30.0


@dataclass(frozen=True)
class Scenario:
    """part: the number of the inertia or stiffness that changes, by a share. overload: a share of both torques."""

    name: str
    part: int | None = None
    change: float = 0.0
    overload: float = 0.0


@dataclass(frozen=True, eq=False)
class Finding:
    """What the twin made of a scenario, in the order of `Train.part_names`. Changes are shares of the design values.

    damages: for each shaft. torque: the first link's over the last seconds.
    """

    changes: Floats
    half_widths: Floats
    faults: Bools
    torque_error: float
    damages: list[float]
    torque: Floats


@dataclass(frozen=True, eq=False)
class Trial:
    """findings: with the "true" aerodynamic torque, and with the "estimated" one if there is a rotor model."""

    scenario: Scenario
    true_changes: Floats
    true_damages: list[float]
    true_torque: Floats
    findings: dict[str, Finding]


@dataclass(frozen=True, eq=False)
class Bench:
    """Torques are at rotor speed, at every step. speeds: the rotor's at the first and the last."""

    train: Train
    step_s: float
    aero_torque: Floats
    estimated_aero_torque: Floats | None
    generator_torque: Floats
    speeds: tuple[float, float]
    sensors: Sensors
    method: Method
    threshold: float
    confidence: float
    shafts: tuple[LinkShaft, ...]
    signed: bool
    seed: int

    def run(self, numbered: tuple[int, Scenario]) -> Trial:
        number, scenario = numbered
        design, parts = self.train.chain, len(self.train.part_names)
        changes = np.zeros(len(design.values))
        if scenario.part is not None:
            changes[scenario.part] = scenario.change
        motion = self._drive(Chain.of(design.values * (1 + changes)), 1 + scenario.overload)
        recording = motion.logged(self.sensors, np.random.default_rng([self.seed, 1 + number]))  # 0 is the ripple's
        recordings = {"true": recording}
        if self.estimated_aero_torque is not None:
            estimate = (1 + scenario.overload) * self.estimated_aero_torque
            recordings["estimated"] = replace(recording, aero_torque=estimate, aero_is_estimated=True)
        damages = self._damages(recording, motion.link_torques, np.minimum(1 + changes, 1.0))
        findings = {source: self._examine(one, motion) for source, one in recordings.items()}
        return Trial(scenario, changes[:parts], damages, self._ending(motion.link_torques), findings)

    def _drive(self, chain: Chain, load: float) -> Motion:
        # No controller holds the speed here, so a steady surplus of torque, as from a loss, must be taken out.
        gained = (
            self.train.chain.inertias.sum() * (self.speeds[1] - self.speeds[0]) / (len(self.aero_torque) * self.step_s)
        )
        aero = self.aero_torque - np.mean(self.aero_torque - self.generator_torque) + gained
        return simulate(chain, load * aero, load * self.generator_torque, self.step_s, self.speeds[0])

    def _examine(self, recording: Recording, motion: Motion) -> Finding:
        found, parts = identify(recording, self.train.chain, self.method), slice(len(self.train.part_names))
        estimates: Estimates = found.estimates
        design = self.train.design * self.train.factors
        faults = estimates.faults(design, self.threshold, self.confidence)[parts]
        changes = estimates.values[parts] / design[parts] - 1
        torques = observe_torques(recording, found.model, found.speed_noise, found.torque_noise)
        return Finding(
            changes,
            estimates.half_widths(self.confidence)[parts] / design[parts],
            faults,
            float(np.abs(torques - motion.link_torques).max() / (np.abs(motion.link_torques).max() or 1.0)),
            self._damages(recording, torques, np.where(faults & (changes < 0), 1 + changes, 1.0)),
            self._ending(torques),
        )

    def _damages(self, recording: Recording, torques: Floats, shares: Floats) -> list[float]:
        """shares: for each part, of its design value. A softer link counts as cracked."""
        damages = []
        for shaft in self.shafts:
            place, loads = shaft.weakest(recording, torques[shaft.link], None, "weight", self.signed)
            share = float(shares[len(self.train.ratios) + shaft.link])
            (stress,) = count_stress(place, loads, self.step_s, [recording.samples], [share], self.signed)
            damages.append(stress.cycles().damage(place.curve))
        return damages

    def _ending(self, torques: Floats) -> Floats:
        return torques[0, -round(_PLOTTED_S / self.step_s) :].copy()
