"""The twin's parameters."""

from datetime import date, datetime
from typing import Literal

from pydantic import field_validator

from engine.drivetrain.identification import Method
from engine.drivetrain.shaft_damage import Scatter
from engine.project.fields import Model, parameter, reference
from engine.studies.context import Study
from engine.studies.shared.twin_shafts import STRESS_FORMS, Bending, StressForm
from engine.studies.shared.twin_signals import AeroSource, GeneratorSource


class Repair(Model):
    """A shaft that was repaired or replaced."""

    link: str = parameter("Link", "main_shaft", help="Its damage starts again from zero.")
    date: str = parameter("Date", "2000-01-01", help="As 2026-03-31 or 2026-03-31 14:00, by the clock of the records.")

    @field_validator("date", mode="before")
    @classmethod
    def _is_a_date(cls, value: object) -> str:
        text = value.isoformat() if isinstance(value, date) else str(value).strip()
        try:
            datetime.fromisoformat(text)
        except ValueError:
            raise ValueError(f'"{text}" is not a date. Write it as 2026-03-31 or 2026-03-31 14:00.') from None
        return text

    @property
    def when(self) -> datetime:
        return datetime.fromisoformat(self.date).replace(tzinfo=None)


class IdentifyingStudy(Study):
    """What the twin and its scenarios have in common."""

    loads: str = reference("Loads", "loads")
    drivetrain: str = reference("Drivetrain", "drivetrains")
    route: Literal["balance", "frequencies"] = parameter(
        "Identify by",
        "balance",
        choices={"balance": "Link balances", "frequencies": "Frequencies (paper)"},
        help="The balance is the more accurate. The paper's route needs every speed and a rigid rotor.",
    )
    modes_used: int | None = parameter("Lowest modes used", None, ge=1, blank="all", when={"route": ("frequencies",)})
    block_s: float | None = parameter(
        "Block length",
        None,
        gt=0,
        unit="s",
        blank="auto",
        help="Blocks overlap by half. Auto is a fifth of a period, up to 60 s.",
    )
    fault_threshold_percent: float = parameter(
        "Fault threshold", 5.0, ge=0, le=100, unit="%", step=0.5, help="A fault passes both this and its interval."
    )
    confidence_percent: float = parameter("Confidence", 95.0, ge=50, le=99.99, unit="%", step=1)

    @property
    def identifying(self) -> Method:
        by_frequencies = self.route == "frequencies"
        return Method(by_frequencies, self.modes_used if by_frequencies else None, self.block_s)

    @property
    def threshold(self) -> float:
        return self.fault_threshold_percent / 100

    @property
    def confidence(self) -> float:
        return self.confidence_percent / 100


class TwinSettings(IdentifyingStudy):
    accuracy_percent: float = parameter(
        "Wanted accuracy", 1.0, ge=0.2, le=50, unit="%", help="The twin tells how many blocks this needs."
    )
    aero_torque: AeroSource = parameter(
        "Aerodynamic torque",
        "auto",
        group="Torques",
        choices={
            "auto": "Channel or model",
            "channel": "Channel",
            "table": "Performance table",
            "blade-element": "Blade elements",
            "none": "Not known",
        },
    )
    generator_torque: GeneratorSource = parameter(
        "Generator torque",
        "auto",
        group="Torques",
        choices={
            "auto": "What is logged",
            "channel": "Channel",
            "power": "Power over speed",
            "current": "q-axis current",
        },
    )
    bending: Bending = parameter(
        "Bending from",
        "auto",
        group="Damage",
        choices={"auto": "Hub loads, if logged", "hub": "Hub loads", "weight": "Own weight (paper)"},
        help="Gear forces go with the hub loads.",
    )
    stress: StressForm = parameter(
        "Equivalent stress",
        "signed",
        group="Damage",
        choices=STRESS_FORMS,
        help="Von Mises stress has no sign, so it misses that bending reverses once a turn.",
    )
    softening_is_crack: bool = parameter(
        "Softer means cracked",
        True,
        group="Damage",
        help="When a link has lost stiffness, its shaft's polar moment is cut by the same share.",
    )
    site: str | None = reference(
        "Site",
        "sites",
        None,
        group="Damage",
        blank="as recorded",
        help="Weighs the files by their wind speeds for the time to come. Needed if they are not a fair sample of it.",
    )
    curve_scatter_percent: float = parameter(
        "S-N scatter", 5.0, ge=0, le=50, unit="%", group="Damage", help="a and b are drawn evenly within ± this."
    )
    repairs: tuple[Repair, ...] = parameter("Repairs", (), group="Damage")
    follow: bool = parameter(
        "Follow the folder",
        False,
        group="Following",
        help="Keep a ledger of what has been counted. New files add to it, and counted ones may be deleted.",
    )
    ledger_file: str | None = parameter(
        "Ledger file", None, group="Following", blank="named after project and study", when={"follow": (True,)}
    )
    draws: int = parameter("Monte Carlo draws", 1000, ge=20, le=100_000, group="Advanced")
    seed: int = parameter("Seed", 1, ge=0, group="Advanced")

    @property
    def scatter(self) -> Scatter:
        return Scatter(self.curve_scatter_percent / 100, self.draws, self.seed)
