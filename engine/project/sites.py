"""Sites: the wind that weighs the cases of a campaign."""

import datetime
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from engine.project.fields import FieldError, Item, Model, parameter
from engine.wind.fits import LABELS
from engine.wind.shear import METHODS
from engine.wind.stamps import DATE_ORDERS, parse_moment

_FOUND = "as found"
_CORRECT = "Correct what was found"


class Site(Item):
    """What the three types of site share."""


class IecSite(Site):
    """The Rayleigh wind and the normal turbulence of an IEC 61400-1 class."""

    type: Literal["iec"] = "iec"
    iec_class: Literal["IA+", "IA", "IB", "IC", "IIA+", "IIA", "IIB", "IIC", "IIIA+", "IIIA", "IIIB", "IIIC"] = (
        parameter(
            "Wind class",
            alias="class",
            help="I, II and III have annual means of 10, 8.5 and 7.5 m/s at hub height. "
            "A+, A, B and C have reference turbulence intensities of 0.18, 0.16, 0.14 and 0.12.",
        )
    )

    @field_validator("iec_class", mode="before")
    @classmethod
    def _without_blanks(cls, value: object) -> object:
        return value.replace(" ", "").upper() if isinstance(value, str) else value

    @property
    def category(self) -> str:
        return self.iec_class.lstrip("I")

    @property
    def wind_class(self) -> str:
        return self.iec_class.removesuffix(self.category)

    @classmethod
    def starter(cls) -> dict[str, Any]:
        return {"class": "IIB"}


class WeibullSite(Site):
    """A Weibull distribution of the wind at hub height."""

    type: Literal["weibull"] = "weibull"
    shape: float = parameter("Shape k", 2.0, ge=0.5, le=20, step=0.05, help="2 gives the Rayleigh distribution.")
    scale_m_s: float = parameter(
        "Scale A", ge=0.5, le=50, unit="m/s", step=0.1, help="At hub height; about 1.13 times the annual mean."
    )
    turbulence_category: Literal["A+", "A", "B", "C"] | None = parameter(
        "Turbulence category", None, blank="not known", help="To compare with the turbulence of the load cases."
    )

    @classmethod
    def starter(cls) -> dict[str, Any]:
        return {"shape": 2.0, "scale_m_s": 9.0}


class ExcludedPeriod(Model):
    start: str = parameter("From", help="Year first, on the logger's clock: 2017-01-21 00:00.")
    end: str = parameter("Until", help="A record with this stamp is kept. A date alone stands for its 00:00.")
    column: str | None = parameter("Column", None, blank="all", help="A column's name, or the start of several.")

    @field_validator("start", "end", mode="before")
    @classmethod
    def _as_text(cls, value: object) -> object:
        text = str(value) if isinstance(value, datetime.date) else value
        if isinstance(text, str):
            parse_moment(text)
        return text

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if parse_moment(self.end) <= parse_moment(self.start):
            raise FieldError("end", f"The period must end after its start, {self.start}.")
        return self


class MeasuredSite(Site):
    """The records of a met mast, lidar or sodar, or a WAsP frequency table."""

    type: Literal["measured"] = "measured"
    files: tuple[str, ...] = parameter(
        "Wind records", path=True, min_length=1, help="Files, folders or patterns. Several files are joined in time."
    )
    hub_height_m: float = parameter("Hub height", ge=1, le=500, unit="m", step=1.0)
    distribution: Literal[
        "kernel",
        "histogram",
        "weibull",
        "rayleigh",
        "gev",
        "gamma",
        "inverse-gaussian",
        "lognormal",
        "nakagami",
        "rician",
    ] = parameter("Distribution", "kernel", choices=LABELS, help="The one that weighs the cases of every study.")
    shear: Literal["power-mean", "log-mean", "power-poly0", "power-poly1", "power-poly2"] = parameter(
        "Shear method", "power-mean", choices=METHODS, help="Takes the nearest anemometer's records to hub height."
    )
    shear_exponent: float | None = parameter(
        "Shear exponent α",
        None,
        ge=-0.5,
        le=1,
        step=0.01,
        blank="measured",
        help="A power law that replaces the shear method, as is needed where only one height was measured.",
    )

    clean: bool = parameter(
        "Remove suspect records",
        True,
        group="Cleaning",
        help="Duplicates, impossible speeds, and flat lines from icing or a dead sensor. "
        "Missing-value codes and the periods below are always left out.",
    )
    weight_by_month: bool = parameter(
        "Weight by month", False, group="Cleaning", help="Each calendar month counts by its days, not by its records."
    )
    exclude: tuple[ExcludedPeriod, ...] = parameter("Excluded periods", (), group="Cleaning")
    exclude_files: tuple[str, ...] = parameter(
        "Lists of periods",
        (),
        path=True,
        group="Cleaning",
        help="Tables of periods to exclude, with a sensor, a start and an end, such as a Windographer flag log.",
    )

    speed_columns: dict[str, Annotated[float, Field(gt=0, le=2000)]] = parameter(
        "Speed columns",
        {},
        unit="m",
        group=_CORRECT,
        blank=_FOUND,
        key_label="Column",
        help="The mean-speed columns to use, each with its height.",
    )
    deviation_columns: dict[str, str] = parameter(
        "Deviation columns",
        {},
        group=_CORRECT,
        blank=_FOUND,
        key_label="Speed column",
        help="For a speed column, the column of its standard deviation or turbulence intensity; empty text for none.",
    )
    direction_column: str | None = parameter("Direction column", None, group=_CORRECT, blank=_FOUND)
    time_column: str | None = parameter("Time column", None, group=_CORRECT, blank=_FOUND)
    date_order: Literal["day-first", "month-first", "year-first"] | None = parameter(
        "Date order", None, choices=DATE_ORDERS, group=_CORRECT, blank=_FOUND
    )
    step_s: float | None = parameter("Time step", None, ge=1, le=86400, unit="s", group=_CORRECT, blank=_FOUND)
    speed_unit: Literal["m/s", "mph", "knots", "km/h", "ft/s"] | None = parameter(
        "Unit of the speeds", None, group=_CORRECT, blank=_FOUND
    )

    @classmethod
    def starter(cls) -> dict[str, Any]:
        return {"hub_height_m": 90.0}
