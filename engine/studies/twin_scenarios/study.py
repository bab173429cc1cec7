"""The parameters of the scenarios, and the bench that they are run on."""

import math
from typing import ClassVar, Literal

import numpy as np

from engine.common.arrays import Floats
from engine.common.errors import InputError, suggestion
from engine.drivetrain.bands import HIGHEST_SHARE_OF_RATE
from engine.drivetrain.identification import FEWEST_CYCLES, FEWEST_SAMPLES, PERIOD_S
from engine.drivetrain.simulation import Sensors
from engine.loads.case import Case
from engine.project.fields import parameter
from engine.project.project import Project
from engine.results.result import Result
from engine.studies.context import Context
from engine.studies.shared.campaign import open_campaign
from engine.studies.shared.drivetrain import Train
from engine.studies.shared.stretches import is_long
from engine.studies.shared.twin_shafts import STRESS_FORMS, StressForm, open_link_shafts
from engine.studies.shared.twin_signals import Rig, open_rig
from engine.studies.twin.settings import IdentifyingStudy
from engine.studies.twin_scenarios.bench import Bench, Scenario
from engine.studies.twin_scenarios.results import Trials, build_result

_SAMPLES_PER_CYCLE = 8
_MOST_SAMPLES = 1_000_000


class TwinScenariosStudy(IdentifyingStudy):
    """Simulates faults and overloads under a case's torques, to show what a set of sensors would detect."""

    type: Literal["twin-scenarios"] = "twin-scenarios"
    method: ClassVar[str] = (
        "The torsional chain is driven by a load case's aerodynamic and generator torques, and solved exactly. Seeded "
        "white noise is added to its speeds, and the twin identifies and observes it. The faults and the four "
        "scenarios of damage are those of Moghadam and Nejad (2021); a softer link is taken as a cracked shaft."
    )

    case: str | None = parameter(
        "Case",
        None,
        blank="the most telling",
        help="The file whose torques drive the chain; by default that whose generator torque varies most.",
    )
    fault: str | None = parameter(
        "Faulty part", None, group="Your scenario", blank="the first link", help="The name of a body or a link."
    )
    fault_change_percent: float = parameter(
        "Its change", -10.0, ge=-90, le=200, unit="%", step=1, group="Your scenario", help="Of inertia or stiffness."
    )
    overload_percent: float = parameter(
        "Overload", 0.0, ge=-90, le=200, unit="%", step=1, group="Your scenario", help="On both torques."
    )
    sample_rate_hz: float | None = parameter(
        "Sample rate", None, gt=0, unit="Hz", group="Sensors", blank="auto", help="Auto is 8 times the highest mode."
    )
    rotor_speed_noise_percent: float = parameter(
        "Noise on rotor speed", 0.002, ge=0, le=10, unit="%", group="Sensors", assumed=True,
        help="The standard deviation of one sample, over the mean speed.",
    )  # fmt: skip
    speed_noise_percent: float = parameter(
        "Noise on other speeds", 0.002, ge=0, le=10, unit="%", group="Sensors", assumed=True
    )
    torque_noise_percent: float = parameter(
        "Noise on generator torque", 0.05, ge=0, le=20, unit="%", group="Sensors", assumed=True
    )
    without_sensor: tuple[str, ...] = parameter(
        "Bodies with no sensor", (), group="Sensors", help="Any but the rotor and the generator."
    )
    torque_ripple_percent: float = parameter(
        "Generator's ripple", 0.5, ge=0, le=20, unit="%", group="Sensors", assumed=True,
        help="A true, broadband torque. It excites the higher modes, which an aeroelastic run's torques leave still.",
    )  # fmt: skip
    papers_scenarios: bool = parameter(
        "The paper's scenarios", True, help="Each inertia +10 %, each stiffness −20 %, and the four of its Table 2."
    )
    rotor_model: Literal["auto", "table", "blade-element"] = parameter(
        "Estimate the torque by",
        "auto",
        choices={"auto": "Either", "table": "Performance table", "blade-element": "Blade elements"},
    )
    stress: StressForm = parameter("Equivalent stress", "von-mises", choices=STRESS_FORMS)
    seed: int = parameter("Seed", 1, ge=0, group="Advanced")

    def is_live(self, project: Project) -> bool:
        return not self.papers_scenarios

    def run(self, context: Context) -> Result:
        rig, campaign = open_rig(context, self.drivetrain, self.rotor_model), open_campaign(context, self.loads)
        case, warnings = self._chosen_case(tuple(map(_opening, campaign.cases)), rig), list(campaign.warnings)
        own, faults, damage = self._scenarios(rig.train)
        bench = self._bench(context, rig, case, warnings)
        found = list(context.map(bench.run, list(enumerate([own, *faults, *damage])), "Simulating"))
        trials = Trials(found[0], found[1 : 1 + len(faults)], found[1 + len(faults) :])
        return build_result(bench, trials, case, warnings)

    def _chosen_case(self, cases: tuple[Case, ...], rig: Rig) -> Case:
        if self.case is None:
            running = [case for case in cases if case.role == "production"] or list(cases)
            return max(running, key=lambda case: rig.generator_torque(case, case.signal("rotor_speed")).std())
        names = [case.name for case in cases]
        if self.case not in names:
            raise InputError(
                f'Loads "{self.loads}" has no case "{self.case}".{suggestion(self.case, names)} Enter a file\'s name.'
            )
        return cases[names.index(self.case)]

    def _scenarios(self, train: Train) -> tuple[Scenario, list[Scenario], list[Scenario]]:
        names, bodies = train.part_names, len(train.body_names)
        if self.fault is not None and self.fault not in names:
            raise InputError(
                f'Drivetrain "{train.name}" has no body or link "{self.fault}".{suggestion(self.fault, names)} '
                f"It has: {', '.join(names)}."
            )
        part = bodies if self.fault is None else names.index(self.fault)
        own = Scenario("yours", part, self.fault_change_percent / 100, self.overload_percent / 100)
        if not self.papers_scenarios:
            return own, [], []
        faults = [Scenario(name, part, 0.1 if part < bodies else -0.2) for part, name in enumerate(names)]
        damage = [Scenario("normal"), Scenario("overload", overload=0.2), Scenario("fault", bodies, -0.1)]
        return own, faults, [*damage, Scenario("overload and fault", bodies, -0.1, 0.2)]

    def _bench(self, context: Context, rig: Rig, case: Case, warnings: list[str]) -> Bench:
        speed, estimate = case.signal("rotor_speed"), None
        if rig.rotor is not None:
            estimate, notes = rig.rotor.torque(case, speed)
            warnings += [f"{case.name}: {note}" for note in notes]
        if estimate is not None and not case.has("aero_torque"):
            aero, estimate = estimate, None
            warnings.append(
                f"{case.name} has no aerodynamic torque, so the rotor model's drives the chain as the true one."
            )
        else:
            aero = case.signal("aero_torque")
        time = self._times(rig.train, case, warnings)

        def resampled(values: Floats) -> Floats:
            return np.interp(time, case.step_s * np.arange(case.rows), values)

        generator, speed = resampled(rig.generator_torque(case, speed)), resampled(speed)
        torque = float(np.abs(generator).mean())
        generator += (
            self.torque_ripple_percent / 100 * torque * np.random.default_rng(self.seed).standard_normal(len(time))
        )
        return Bench(
            rig.train,
            float(time[1]),
            resampled(aero),
            None if estimate is None else resampled(estimate),
            generator,
            (speed[0], speed[-1]),
            self._sensors(rig.train, float(np.abs(speed).mean()), torque),
            self.identifying,
            self.threshold,
            self.confidence,
            open_link_shafts(context, rig.train),
            self.stress == "signed",
            self.seed,
        )

    def _times(self, train: Train, case: Case, warnings: list[str]) -> Floats:
        frequencies = train.chain.modes().frequencies_hz
        rate = self.sample_rate_hz or 50 * math.ceil(_SAMPLES_PER_CYCLE * frequencies[-1] / 50)
        if (unseen := frequencies > HIGHEST_SHARE_OF_RATE * rate).any():
            cause = (
                f"Sampling at {rate:g} Hz is too slow for the mode at {frequencies[unseen][0]:.3g} Hz. "
                f"Use {math.ceil(5 * frequencies[unseen][0])} Hz or more."
            )
            if unseen[0]:
                raise InputError(cause)
            warnings.append(cause)
        samples = min(int(min(case.duration_s, PERIOD_S) * rate), _MOST_SAMPLES)
        if samples < max(FEWEST_SAMPLES, FEWEST_CYCLES * rate / frequencies[0]):
            raise InputError(
                f"{case.name} is too short for the twin at {rate:g} Hz. Choose a longer case, or another rate."
            )
        return np.arange(samples) / rate

    def _sensors(self, train: Train, speed: float, torque: float) -> Sensors:
        for name in self.without_sensor:
            if name not in train.body_names[1:-1]:
                raise InputError(
                    f'"{name}" is not a body between the rotor and the generator of drivetrain "{train.name}".'
                    f"{suggestion(name, train.body_names[1:-1])} Only such a body can do without a sensor."
                )
        if self.without_sensor and self.route == "frequencies":
            raise InputError(
                "The paper's route needs the speed of every body. Identify by the balance behind each link."
            )
        bodies = tuple(body for body, name in enumerate(train.body_names) if name not in self.without_sensor)
        percents = [self.speed_noise_percent if body else self.rotor_speed_noise_percent for body in bodies]
        return Sensors(bodies, tuple(speed * one / 100 for one in percents), torque * self.torque_noise_percent / 100)


def _opening(case: Case) -> Case:
    """Only the first period drives the chain, so no more is read of a case that is too long for memory."""
    return case.part(0, math.ceil(PERIOD_S / case.step_s) + 1) if is_long(case) else case
