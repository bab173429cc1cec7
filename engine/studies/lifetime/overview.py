"""The rated parts as a verdict, a summary, tables and warnings."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from engine.results.formatting import format_number, format_quantity
from engine.results.result import LIFE_DIGITS, Chooser, Column, Detail, Result, Table, Value, Verdict
from engine.studies.context import Context
from engine.studies.lifetime import figures
from engine.studies.lifetime.parts import Part, system_survival, system_years
from engine.studies.lifetime.schematic import schematic
from engine.studies.shared.life_bars import life_words
from engine.studies.shared.warning_kinds import kind_of

BySite = Mapping[str | None, Sequence[Part]]
_PAGE, _SITES, _PARTS = "Overview", "Sites", "Parts"


def overview(context: Context, by_site: BySite, design_life: float, whole: bool) -> Result:
    """whole: all parts are there. Until then there is no answer, only the parts so far."""
    parts = next(iter(by_site.values()))
    files = (
        path for at_site in by_site.values() for part in at_site for path in (*part.campaign.files, *part.weights.files)
    )
    result = Result(
        _summary(parts, design_life) if whole else (),
        warnings=_warnings(by_site),
        verdict=_verdict(by_site, design_life) if whole else Verdict("More parts are being rated…"),
        files=list(dict.fromkeys(files)),
    )
    if context.summary_only:
        return result
    page = [schematic(context, parts, design_life, _PAGE), *figures.site_figures(parts, design_life, _PAGE)]
    result = replace(result, figures=page, tables=[_parts_table(by_site, design_life), _wind_table(parts)])
    if len(by_site) == 1:
        return replace(result, tabs=(_PAGE, _PARTS))
    names = [str(name) for name in by_site]
    return replace(
        result,
        figures=[*page, figures.sites_compared(by_site, design_life, _SITES)],
        tables=[*result.tables, _sites_table(by_site, design_life)],
        choosers=[Chooser("site", "Site", names, partial(_site_detail, by_site, design_life), _SITES, default=1)],
        tabs=(_PAGE, _SITES, _PARTS),
    )


def _site_detail(by_site: BySite, design_life: float, option: int) -> Detail:
    site, parts = list(by_site.items())[option]
    drawn = figures.site_figures(parts, design_life, _SITES, "site_")
    return Detail([replace(figure, title=f'{figure.title}, at "{site}"') for figure in drawn])


def _reliability(parts: Sequence[Part], design_life: float) -> float:
    return float(system_survival(parts, np.array([design_life]))[0])


def _summary(parts: Sequence[Part], design_life: float) -> list[Value]:
    weakest = figures.weakest(parts)
    speeds, shares = figures.damage_by_wind(weakest)
    return [
        Value("shortest_life_years", "Shortest life", weakest.years, "years", LIFE_DIGITS, True, "higher"),
        Value("weakest_part", "Weakest part", weakest.name, headline=True),
        Value(
            "system_life_years",
            "System life L10",
            system_years(parts),
            "years",
            LIFE_DIGITS,
            True,
            "higher",
            "90 % of turbines get this far with no part failed by fatigue.",
        ),
        Value(
            "system_reliability",
            f"No failure in {design_life:g} years",
            _reliability(parts, design_life),
            "%",
            2,
            True,
            "higher",
            "The probability that no part fails by fatigue within the design life.",
        ),
        Value(
            "short_parts",
            "Parts short of the design life",
            sum(part.years < design_life for part in parts),
            better="lower",
        ),
        Value(
            "worst_wind_speed_m_s", "Most damaging wind", speeds[shares.argmax()] if shares.any() else None, "m/s", 3
        ),
        Value(
            "static_safety", "Lowest static safety", min(part.static_safety for part in parts), "", 3, better="higher"
        ),
    ]


def _verdict(by_site: BySite, design_life: float) -> Verdict:
    (site, parts), *others = by_site.items()
    weakest, short = figures.weakest(parts), [part for part in parts if part.years < design_life]
    where = f' at site "{site}"' if site else ""
    if short:
        count = "One part falls" if len(short) == 1 else f"{len(short)} parts fall"
        text = f"{count} short of {design_life:g} years{where}."
    else:
        text = f"Every part reaches {design_life:g} years{where}."
    text += f" The weakest is {weakest.words}, with {life_words(weakest.years)}{_damaging_winds(weakest)}."
    text += " Its geometry is assumed." * weakest.assumed
    failing = [f'"{name}"' for name, there in others if figures.weakest(there).years < design_life]
    if len(others) == 1:
        text += f' At "{others[0][0]}" the shortest life is {life_words(figures.weakest(others[0][1]).years)}.'
    elif others:
        text += (
            f" Of the other sites it falls short at {', '.join(failing)}."
            if failing
            else " It lasts at the other sites."
        )
    everywhere = [part for there in by_site.values() for part in there]
    overloaded = [part for part in parts if part.static_safety < 1]
    if overloaded:
        text += f" The static safety of {overloaded[0].words} is under 1."
    doubtful = {
        part.name
        for part in everywhere
        if part.modified_years is not None and part.modified_years < design_life <= part.years
    }
    if doubtful:
        count = "one" if len(doubtful) == 1 else str(len(doubtful))
        text += f" Modified for lubrication, {count} {'more ' * bool(short)}of the lives would fall short."
    return Verdict(text, "bad" if short or failing or overloaded else "warning" if doubtful else "good")


def _damaging_winds(part: Part) -> str:
    """The narrowest run of wind speeds that does most of the damage."""
    speeds, shares = figures.damage_by_wind(part)
    for length in range(1, len(speeds)):
        sums = np.convolve(shares, np.ones(length), "valid")
        if sums.max() > 0.5:
            ends = dict.fromkeys(format_number(round(speeds[sums.argmax() + step]), 3) for step in (0, length - 1))
            return f"; winds of {' to '.join(ends)} m/s do {format_quantity(sums.max(), '%', 2)} of its damage"
    return ""


def _warnings(by_site: BySite) -> list[str]:
    """Each once, with the parts that it concerns, and its site if it is not the first."""
    concerning: dict[str, list[str]] = {}
    for place, (site, parts) in enumerate(by_site.items()):
        known = set(map(kind_of, concerning))
        for part in parts:
            general = (*part.weights.warnings, *part.campaign.warnings)
            for text in (text for text in (*part.warnings, *general) if kind_of(text) not in known):
                names = concerning.setdefault(text, [f'Site "{site}"'] if place else [])
                names += [part.name] * (text not in general and part.name not in names)
    return [f"{', '.join(names)}: {text}" if names else text for text, names in concerning.items()]


def _parts_table(by_site: BySite, design_life: float) -> Table:
    sites = [site for site, parts in by_site.items() for _ in parts]
    parts = [part for there in by_site.values() for part in there]
    columns = [
        Column("part", "Part", [part.name for part in parts]),
        Column("site", "Site", sites),
        Column("basis", "Rated as", [part.basis for part in parts]),
        Column("life_years", "Life", [part.years for part in parts], "years", LIFE_DIGITS),
        Column("lasts", "Lasts", [part.years >= design_life for part in parts]),
        Column("modified_life_years", "Modified life", [part.modified_years for part in parts], "years", LIFE_DIGITS),
        Column("reliability", "Reliability", [part.survival(np.array([design_life]))[0] for part in parts], "%"),
        Column("static_safety", "Static safety", [part.static_safety for part in parts], digits=3),
    ]
    note = "Lives are those that 90 % reach. Reliability is that of one part at the design life."
    return Table("parts", "The parts", columns, _PARTS, note)


def _wind_table(parts: Sequence[Part]) -> Table:
    weakest = figures.weakest(parts)
    speeds, shares = figures.damage_by_wind(weakest)
    columns = [
        Column("wind_speed_m_s", "Wind", speeds, "m/s", 3),
        Column("time_share", "Operating time", figures.time_by_wind(weakest), "%"),
        Column("damage_share", "Damage", shares, "%"),
    ]
    return Table("wind_speeds", f"Damage to {weakest.words}, by wind speed", columns, _PARTS)


def _sites_table(by_site: BySite, design_life: float) -> Table:
    every = list(by_site.values())
    weakest = [figures.weakest(parts) for parts in every]
    columns = [
        Column("site", "Site", list(by_site)),
        Column("weakest_part", "Weakest part", [part.name for part in weakest]),
        Column("shortest_life_years", "Its life", [part.years for part in weakest], "years", LIFE_DIGITS),
        Column("lasts", "Lasts", [part.years >= design_life for part in weakest]),
        Column("system_life_years", "System life L10", [system_years(parts) for parts in every], "years", LIFE_DIGITS),
        Column("system_reliability", "System reliability", [_reliability(parts, design_life) for parts in every], "%"),
    ]
    return Table("sites", "The sites", columns, _PARTS)
