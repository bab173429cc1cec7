"""The summary and the tables of a rated campaign."""

import math

import numpy as np

from engine.bearings.response import L10MR, L10R
from engine.common.arrays import reciprocal
from engine.common.units import HOURS_PER_YEAR, RPM_PER_RAD_S
from engine.results.result import LIFE_DIGITS, Column, Table, Value, as_cell
from engine.studies.main_bearing.figures import (
    CORRELATIONS,
    LIFE_NAMES,
    loadings_per_orbit,
    time_and_damage_shares,
)
from engine.studies.main_bearing.rating import LIVES, RatedCampaign
from engine.studies.shared.load_path import element_word
from engine.studies.shared.weights import Weights
from engine.studies.shared.wind_sums import by_wind_speed

_LIFE_HELP = {
    "l10": "After ISO 281. It sees only the loads and the dynamic rating.",
    "l10m": "After ISO 281, with lubricant, cleanliness and reliability.",
    "l10r": "After ISO/TS 16281, from the element loads of every time step, so it sees clearance and contour.",
    "l10mr": "After ISO/TS 16281, with lubricant, cleanliness and reliability.",
}
_CORRELATION_WORDS = (
    "radial load with peak load",
    "thrust with peak load",
    "radial load with rows' difference",
    "thrust with rows' difference",
)


def summary(rated: RatedCampaign, weights: Weights) -> list[Value]:
    bearing, word = rated.bearing, element_word(rated.bearing)
    peak_load, peak_pressure = rated.column("max_loads").max() / 1e3, rated.column("max_pressure").max() / 1e6
    values = [
        *_lives(rated, weights),
        Value("max_element_load_kn", f"Peak {word} load", peak_load, "kN", 3, headline=True, better="lower"),
        Value("max_pressure_mpa", "Peak pressure", peak_pressure, "MPa", 3, headline=True, better="lower"),
        Value("static_safety", "Static safety s0", rated.static_safeties.min(), "", 2, True, "higher", "After ISO 76."),
        Value("worst_case", f"Case of the peak {word} load", rated.campaign.cases[rated.worst_case].name),
        Value("worst_time_s", f"Time of the peak {word} load", rated.cases[rated.worst_case].worst_time, "s", 5),
        Value("max_radial_kn", "Highest radial load", rated.column("max_radial").max() / 1e3, "kN"),
        Value("max_axial_kn", "Highest thrust, either way", np.abs(rated.column("max_axial")).max() / 1e3, "kN"),
        Value("dynamic_rating_kn", "Dynamic rating C", bearing.dynamic_rating / 1e3, "kN"),
        Value("static_rating_kn", "Static rating C0", bearing.static_rating / 1e3, "kN"),
        Value("fatigue_limit_kn", "Fatigue load limit Cu", bearing.fatigue_limit / 1e3, "kN"),
        Value("clearance_mm", "Operating clearance", 1e3 * bearing.clearance, "mm", 3),
        Value("viscosity_ratio", "Mean viscosity ratio κ", float(rated.mean("viscosity_ratio", weights)), digits=2),
        Value("time_covered", "Share of the year covered", weights.time_covered, "%"),
    ]
    loadings = as_cell(loadings_per_orbit(rated, weights)[rated.mean("mean_max_loads", weights).argmax()])
    loadings_help = f"How often a {word} of the most loaded row comes under load. A constant load gives 1 at most."
    values.append(Value("loadings_per_orbit", "Loadings per orbit", loadings, digits=3, help=loadings_help))
    if len(bearing.set_names) == 2:
        label = f"Time with the {bearing.set_names[0]} unloaded"
        values.append(Value("upwind_unloaded_share", label, rated.mean("unloaded_shares", weights)[0], "%"))
    for key, words, value in zip(CORRELATIONS, _CORRELATION_WORDS, rated.mean("correlations", weights), strict=True):
        values.append(Value(f"correlation_{key}", f"Correlation, {words}", as_cell(value), digits=2))
    return values


def _lives(rated: RatedCampaign, weights: Weights) -> list[Value]:
    years = rated.years(weights)
    operating_hours = HOURS_PER_YEAR * (weights.time_covered or float(weights.shares.sum()))
    return [
        Value(
            f"{key}_{ending}",
            f"Life {LIFE_NAMES[key].split()[-1]}{words}",
            years[key] * factor if operating_hours else None,
            ending,
            LIFE_DIGITS,
            headline=ending == "years" and key != "l10m",
            better="higher",
            help=f"{LIFE_NAMES[key]}. {_LIFE_HELP[key]}",
        )
        for ending, words, factor in (("years", "", 1.0), ("h", ", in operation", operating_hours))
        for key in ("l10r", "l10mr", "l10", "l10m")
    ]


def case_table(rated: RatedCampaign, weights: Weights) -> Table:
    cases, bearing = rated.campaign.cases, rated.bearing
    extreme = np.array([case.role == "extreme" for case in cases])
    hours = np.where(extreme[:, np.newaxis], math.nan, reciprocal(rated.damage_per_hour))
    loadings = loadings_per_orbit(rated)[:, rated.mean("mean_max_loads", weights).argmax()]
    columns = [
        Column("file", "Case", [case.name for case in cases]),
        Column("role", "Role", [case.role for case in cases]),
        Column("wind_speed_m_s", "Wind", [case.wind_speed_m_s for case in cases], "m/s", 3),
        Column("weight", "Share of year", weights.shares, "%"),
        Column("damage_share", "Share of damage", time_and_damage_shares(rated, weights)[:, L10R], "%"),
        Column("speed_rpm", "Speed", rated.column("speed") * RPM_PER_RAD_S, "r/min", 3),
        Column("mean_radial_kn", "Mean radial", rated.column("mean_radial") / 1e3, "kN"),
        Column("max_radial_kn", "Peak radial", rated.column("max_radial") / 1e3, "kN"),
        Column("mean_axial_kn", "Mean thrust", rated.column("mean_axial") / 1e3, "kN"),
        Column("max_axial_kn", "Peak thrust", rated.column("max_axial") / 1e3, "kN"),
        Column("equivalent_load_kn", "Equivalent P", rated.column("equivalent_load") / 1e3, "kN"),
        Column(
            "max_element_load_kn", f"Peak {element_word(bearing)}", rated.column("max_loads").max(axis=1) / 1e3, "kN"
        ),
        Column("max_pressure_mpa", "Peak pressure", rated.column("max_pressure") / 1e6, "MPa"),
        Column("static_safety", "Static safety", rated.static_safeties, digits=2),
        *(
            Column(f"{key}_h", LIFE_NAMES[key].split()[-1], hours[:, life], "h", LIFE_DIGITS)
            for life, key in enumerate(LIVES)
        ),
        Column("loadings_per_orbit", "Loadings per orbit", loadings, digits=3),
    ]
    if len(bearing.set_names) == 2:
        label = f"{bearing.set_names[0].capitalize()} unloaded"
        columns.append(Column("upwind_unloaded_share", label, rated.column("unloaded_shares")[:, 0], "%"))
    for key, words, values in zip(CORRELATIONS, _CORRELATION_WORDS, rated.column("correlations").T, strict=True):
        columns.append(Column(f"correlation_{key}", f"Correlation, {words}", values, digits=2))
    return Table("cases", "Cases", columns, note="Each life is as if that case ran all the time. Damage is to L10r.")


def wind_table(rated: RatedCampaign, weights: Weights) -> Table:
    speeds, shares = by_wind_speed(rated.campaign.cases, time_and_damage_shares(rated, weights))
    columns = [
        Column("wind_speed_m_s", "Wind", speeds, "m/s", 3),
        Column("time_share", "Operating time", shares[:, -1], "%"),
        Column("damage_share", "Damage to L10r", shares[:, L10R], "%"),
        Column("modified_damage_share", "Damage to L10mr", shares[:, L10MR], "%"),
    ]
    return Table("wind_speeds", "Damage by wind speed", columns)
