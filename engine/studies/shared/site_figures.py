"""The wind at hub height beside the IEC classes, as a site's view and the site study both show it."""

import numpy as np

from engine.common.arrays import Floats
from engine.results.figures import Axis, Bars, Figure, Level, Line, Scatter, Series
from engine.results.result import Value, Verdict
from engine.wind.climate import SiteWind
from engine.wind.distributions import Histogram, WithCalms
from engine.wind.fits import LABELS
from engine.wind.iec import CLASS_MEANS_M_S, REFERENCE_INTENSITIES, SPECIAL, class_distribution, normal_turbulence

SPEED = Axis("Wind speed at hub height", "m/s")
DENSITY = Axis("Probability density", "s/m")


def plotted_speeds(wind: SiteWind) -> Floats:
    return np.linspace(0.05, max(25.0, 2.8 * wind.mean_m_s), 250)


def histogram_bars(wind: SiteWind) -> list[Series]:
    """The measured histogram, if the site has one."""
    measured = wind.distributions.get("histogram")
    if not isinstance(measured, WithCalms) or not isinstance(measured.windy, Histogram):
        return []
    centres = measured.windy.edges[:-1] + 0.5
    return [Bars("Measured", centres, measured.pdf(centres), colour="steel", width=0.94)]


def density_figure(wind: SiteWind, tab: str) -> Figure:
    speeds = plotted_speeds(wind)
    classes = [
        Line(f"Class {name} ({mean:g} m/s)", speeds, class_distribution(name).pdf(speeds), colour, "dashed", 1.2)
        for colour, (name, mean) in enumerate(CLASS_MEANS_M_S.items(), 1)
    ]
    site = Line(f"Site ({LABELS[wind.distribution_name]})", speeds, wind.distribution.pdf(speeds), 0, width=2.5)
    series = [*histogram_bars(wind), *classes, site, Level("Site's mean", x=wind.mean_m_s)]
    note = "The solid curve weighs the load cases."
    return Figure("density", "Wind at hub height and the IEC classes", SPEED, DENSITY, series, tab, note=note)


def turbulence_figures(wind: SiteWind, tab: str) -> list[Figure]:
    """None where the site's turbulence is not known."""
    measured = wind.measured_turbulence
    if measured is None and wind.turbulence_category is None:
        return []
    speeds = np.linspace(3, 26, 93)
    series: list[Series] = []
    for colour, (name, intensity) in enumerate(REFERENCE_INTENSITIES.items(), 1):
        own = measured is None and name == wind.turbulence_category
        percent = 100 * normal_turbulence(intensity, speeds) / speeds
        series.append(
            Line(f"Category {name}", speeds, percent, colour, "solid" if own else "dashed", 2.5 if own else 1.2)
        )
    note = "The curves are the normal turbulence model, which is a 90 % quantile."
    if measured is not None:
        shown = measured.speeds_m_s >= 3
        at = measured.speeds_m_s[shown]
        series.append(Line("Site, 90 % quantile", at, 100 * measured.representative[shown], 0, width=2.5, markers=True))
        series.append(Scatter("Site, mean", at, 100 * measured.mean[shown], "muted", "ring"))
        note += " Compare them with the site's quantile, not with its mean."
    title = "Turbulence and the IEC categories"
    return [Figure("turbulence", title, SPEED, Axis("Turbulence intensity", "%"), series, tab, note=note)]


def wind_values(wind: SiteWind) -> list[Value]:
    intensity = float(wind.turbulence_m_s(15.0)) / 15
    known = bool(np.isfinite(intensity))
    return [
        Value("hub_mean_m_s", "Mean at hub height", wind.mean_m_s, "m/s", 3, headline=True),
        Value(
            "wind_class", "Wind class", wind.wind_class, headline=True, help="By the annual mean. S is above class I."
        ),
        Value(
            "turbulence_category",
            "Turbulence category",
            wind.turbulence_category,
            headline=wind.turbulence_category is not None,
            help="The lowest whose curve lies above the site's 90 % quantile from 8 to 25 m/s. S is above A+.",
        ),
        Value("turbulence_at_15", "Turbulence at 15 m/s, 90 % quantile", intensity if known else None, "%"),
    ]


def class_verdict(wind: SiteWind) -> Verdict:
    where = f"at {wind.hub_height_m:g} m" if wind.hub_height_m else "at hub height"
    text = f"With a mean of {wind.mean_m_s:.2f} m/s {where}, the site "
    if wind.wind_class == SPECIAL:
        text += f"is windier than class I ({CLASS_MEANS_M_S['I']:g} m/s), and needs class S."
    else:
        text += f"falls in class {wind.wind_class} (up to {CLASS_MEANS_M_S[wind.wind_class]:g} m/s)."
    if judged := wind.measured_turbulence and wind.measured_turbulence.judge():
        category = "above category A+" if judged.category == SPECIAL else f"within category {judged.category}"
        text += (
            f" From {judged.lowest_m_s:g} to {judged.highest_m_s:g} m/s its turbulence is {category}; "
            f"{judged.governing_m_s:g} m/s governs."
        )
    text += " This rests on a part year." if wind.part_year else ""
    doubtful = wind.part_year or SPECIAL in (wind.wind_class, wind.turbulence_category)
    return Verdict(f"{text} Extreme winds are not judged.", "warning" if doubtful else "neutral")
