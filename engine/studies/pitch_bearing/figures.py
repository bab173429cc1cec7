"""Figures and tables of one bearing at one site: where its damage comes from, and how it moves."""

import math

import numpy as np

from engine.bearings import oscillation
from engine.common.arrays import Floats
from engine.results.figures import Axis, Bars, Figure, Level, Line, Series
from engine.results.result import LIFE_DIGITS, Column, Table
from engine.studies.pitch_bearing.blades import SWING_EDGES_DEG
from engine.studies.pitch_bearing.life import PitchLife, years
from engine.studies.shared.bearing_results import BearingState, state_figures

LIFE_TAB, BALLS_TAB = "Damage and movement", "Highest ball load"
_SWING = Axis("Swing, from reversal to reversal", "°", log=True)


def figures(life: PitchLife) -> list[Figure]:
    loaded = life.loaded
    worst = BearingState(loaded.model, loaded.worst_displacement, looking="towards the blade's tip")
    moving = [_swings(life), _rating(life)] if life.per_year("travel") else []
    return [*_by_wind_speed(life), *moving, *state_figures(worst, "peak", BALLS_TAB)]


def _by_wind_speed(life: PitchLife) -> list[Figure]:
    loaded, bins = life.loaded, life.weights.bins
    cases = loaded.campaign.cases
    if bins is not None and all(case.role == "production" for case in cases):
        x, places, of_case = Axis("Mean wind speed", "m/s"), bins.centres_m_s, bins.of_case
    elif bins is not None:
        # Idling and events have no wind bin of their own, so each role stands beside the bins.
        roles = sorted({case.role for case in cases} - {"production", "extreme"})
        x = Axis("Mean wind speed in m/s, or role", categories=[*(f"{v:.0f}" for v in bins.centres_m_s), *roles])
        places, in_turn = np.arange(len(x.categories), dtype=np.float64), iter(bins.of_case)
        others = {role: len(bins.centres_m_s) + at for at, role in enumerate(roles)}
        of_case = np.array([next(in_turn) if case.role == "production" else others.get(case.role, 0) for case in cases])
    else:
        x = Axis("Case", categories=[case.name for case in cases])
        places, of_case = np.arange(len(cases), dtype=np.float64), np.arange(len(cases))

    def summed(values: Floats) -> Floats:
        return np.bincount(of_case, values, len(places)).astype(np.float64)

    def shares(values: Floats) -> Floats:
        return 100 * summed(values) / (values.sum() or 1.0)

    travel, time = life.weights.repeats * loaded.by_case("travel"), life.weights.shares
    bars = [
        Bars("time", places, 100 * summed(time)),
        Bars("pitch travel", places, shares(travel)),
        Bars("damage after DG03", places, shares(life.damage_by_case)),
    ]
    by_time = _cube_mean(summed(time * loaded.by_case("mean_load_cubed")), summed(time))
    by_travel = _cube_mean(summed(life.weights.repeats * loaded.by_case("travel_load_cubed")), summed(travel))
    lines = [Line("by time", places, by_time, markers=True), Line("by travel", places, by_travel, markers=True)]
    return [
        Figure("damage", "Which wind speeds do the damage", x, Axis("Share", "%"), bars, LIFE_TAB),
        Figure("equivalent_load", "Equivalent thrust load", x, Axis("Cubic mean of P_ea", "kN"), lines, LIFE_TAB),
    ]


def _swings(life: PitchLife) -> Figure:
    series: list[Series] = []
    for label, name in (("of the cycles", "cycles_by_swing"), ("of the travel", "travel_by_swing")):
        yearly = life.weights.repeats @ life.loaded.by_case(name)
        series.append(Line(label, SWING_EDGES_DEG[1:], 100 * yearly.cumsum() / yearly.sum()))
    series.append(Level("dither", x=math.degrees(dither_swing(life)), colour="warning"))
    series.append(Level("critical", x=math.degrees(oscillation.critical_swing(life.loaded.model))))
    note = "Under the dither swing, contacts may fret."
    y = Axis("Share below", "%")
    return Figure("swings", "Pitch cycles, by rainflow", _SWING, y, series, LIFE_TAB, note=note)


def _rating(life: PitchLife) -> Figure:
    model = life.loaded.model
    critical = oscillation.critical_swing(model)
    swings = np.union1d(np.radians(np.geomspace(0.1, 90, 60)), critical * np.array([1 - 1e-9, 1 + 1e-9]))
    series: list[Series] = [
        Line("rating C_a,osc", np.degrees(swings), oscillation.oscillation_rating(model, swings) / 1e3),
        Level("equivalent load", y=equivalent_load_kn(life), colour="bad"),
        Level("critical", x=math.degrees(critical)),
    ]
    y = Axis("Rating C_a,osc", "kN")
    return Figure("oscillation_rating", "Oscillation rating", _SWING, y, series, LIFE_TAB)


def equivalent_load_kn(life: PitchLife) -> float | None:
    travel = life.per_year("travel")
    return (life.per_year("travel_load_cubed") / travel) ** (1 / 3) / 1e3 if travel else None


def dither_swing(life: PitchLife) -> float:
    """The mean over the year's travel."""
    travels = life.weights.repeats * life.loaded.by_case("travel")
    return float(np.average(life.loaded.by_case("dither_swing"), weights=travels))


def tables(life: PitchLife) -> list[Table]:
    loaded, cases = life.loaded, life.loaded.campaign.cases
    travel, damage = loaded.by_case("travel"), life.damage_by_case
    by_case = [
        Column("file", "File", [case.name for case in cases]),
        Column("role", "Role", [case.role for case in cases]),
        Column("wind_speed_m_s", "Wind", loaded.wind_speeds_m_s, "m/s", 3),
        Column("weight", "Share of the year", life.weights.shares, "%"),
        Column("travel_deg", "Travel", np.degrees(travel), "°"),
        Column("cycles", "Cycles", loaded.by_case("cycles")),
        Column("equivalent_load_kn", "P_ea by travel", _cube_mean(loaded.by_case("travel_load_cubed"), travel), "kN"),
        Column("equivalent_load_by_time_kn", "P_ea by time", np.cbrt(loaded.by_case("mean_load_cubed")) / 1e3, "kN"),
        Column("max_element_load_kn", "Peak ball load", loaded.peak_by_case("peak_ball_load") / 1e3, "kN"),
        Column("damage_share", "Share of damage", damage / (damage.sum() or 1.0), "%"),
    ]
    travels, cubes, damages, ball_damages = (
        np.array(list(life.by_blade(name).values()))
        for name in ("travel", "travel_load_cubed", "damage", "ball_damage")
    )
    by_blade = [
        Column("blade", "Blade", list(life.by_blade("travel"))),
        Column("travel_deg_per_year", "Travel", np.degrees(travels), "°/year"),
        Column("equivalent_load_kn", "P_ea by travel", _cube_mean(cubes, travels), "kN"),
        Column("l10_years", "L10", [years(damage) for damage in damages], "years", LIFE_DIGITS),
        Column("l10r_years", "L10r", [years(damage) for damage in ball_damages], "years", LIFE_DIGITS),
    ]
    return [Table("cases", "Cases", by_case), Table("blades", "Blades", by_blade)]


def _cube_mean(weighted_cubes: Floats, weights: Floats) -> Floats:
    """In kN; NaN where nothing weighs."""
    return np.cbrt(weighted_cubes / np.where(weights > 0, weights, np.nan)) / 1e3
