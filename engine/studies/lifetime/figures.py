"""The overview's plots. A part has the same colour in each."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from engine.common.arrays import Floats
from engine.results.figures import Axis, Bars, Figure, Level, Line, Scatter, Series
from engine.studies.lifetime.parts import Part, system_survival
from engine.studies.shared.life_bars import FAR_BEYOND_YEARS, life_bars
from engine.studies.shared.wind_sums import by_wind_speed

_MARKERS: tuple[Any, ...] = ("dot", "square", "triangle", "ring", "cross", "star")


def weakest(parts: Sequence[Part]) -> Part:
    return min(parts, key=lambda part: part.years)


def damage_by_wind(part: Part) -> tuple[Floats, Floats]:
    """Wind speeds, and the share of the part's damage that each does."""
    return by_wind_speed(part.campaign.cases, part.damage_by_case / (part.damage_by_case.sum() or 1.0))


def time_by_wind(part: Part) -> Floats:
    return by_wind_speed(part.campaign.cases, part.weights.shares / (part.weights.shares.sum() or 1.0))[1]


def site_figures(parts: Sequence[Part], design_life: float, tab: str, prefix: str = "") -> list[Figure]:
    names, lives = [part.name for part in parts], np.array([part.years for part in parts])
    title = "Each life against the design life"
    return [
        life_bars(f"{prefix}lives", title, names, lives, design_life, "Life that 90 % reach", tab),
        _wind(parts, tab, prefix),
        _reliability(parts, design_life, tab, prefix),
    ]


def _reliability(parts: Sequence[Part], design_life: float, tab: str, prefix: str) -> Figure:
    years = np.linspace(0.0, 1.5 * design_life, 91)
    series: list[Series] = [
        Line(part.name, years, 100 * part.survival(years), place) for place, part in enumerate(parts)
    ]
    blades = next((f", with {part.count} pitch bearings" for part in parts if part.count > 1), "")
    if len(parts) > 1 or blades:
        series.append(Line(f"System{blades}", years, 100 * system_survival(parts, years), "ink", width=3))
    lowest = min(100 * float(system_survival(parts, years[-1:])[0]), 85.0)
    series += [Level("", y=90.0), Line("Design life", [design_life] * 2, [lowest, 100], "muted", "dashed", 1.0)]
    axes = Axis("Time in service", "years"), Axis("Reliability", "%")
    return Figure(f"{prefix}reliability", "Reliability against years", *axes, series, tab, wide=True)


def _wind(parts: Sequence[Part], tab: str, prefix: str) -> Figure:
    part = weakest(parts)
    speeds, shares = damage_by_wind(part)
    series: list[Series] = [
        Bars("Its damage", speeds, 100 * shares, parts.index(part)),
        Line("Operating time", speeds, 100 * time_by_wind(part), "ink", "dashed", markers=True),
    ]
    axes = Axis("Wind speed", "m/s"), Axis("Share", "%")
    return Figure(f"{prefix}wind", "The winds that tire the weakest part", *axes, series, tab)


def sites_compared(by_site: Mapping[str | None, Sequence[Part]], design_life: float, tab: str) -> Figure:
    names = [part.name for part in next(iter(by_site.values()))]
    series: list[Series] = [Level("Design life", x=design_life, colour="ink")]
    for place, (site, parts) in enumerate(by_site.items()):
        lives = np.minimum([part.years for part in parts], FAR_BEYOND_YEARS)
        rows = np.arange(len(parts)) + 0.4 * ((place + 0.5) / len(by_site) - 0.5)
        series.append(Scatter(str(site), lives, rows, place, _MARKERS[place % len(_MARKERS)], 9))
    x, y = Axis("Life that 90 % reach", "years", log=True), Axis("", reverse=True, categories=names)
    beyond = any(part.years > FAR_BEYOND_YEARS for parts in by_site.values() for part in parts)
    return Figure(
        "sites",
        "The lives at each site",
        x,
        y,
        series,
        tab,
        wide=True,
        note="Longer lives stand at 10 000 years." * beyond,
    )
