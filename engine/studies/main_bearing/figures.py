"""The figures of a rated campaign."""

import numpy as np

from engine.bearings.response import L10, L10MR, L10R, respond
from engine.common.arrays import Floats
from engine.results.figures import Axis, Bars, Figure, Level, Line, Series
from engine.studies.main_bearing.rating import LIVES, RatedCampaign, time_shares
from engine.studies.shared.case_figures import WIND_SPEED, case_axis
from engine.studies.shared.load_path import by_case, element_word
from engine.studies.shared.weights import Weights
from engine.studies.shared.wind_sums import by_wind_speed

LOADS_TAB, LIFE_TAB, ROWS_TAB = "Roller loads", "Life", "Load sharing"
LIFE_NAMES = {
    "l10": "Basic L10",
    "l10m": "Modified L10m",
    "l10r": "Reference L10r",
    "l10mr": "Modified reference L10mr",
}
CORRELATIONS = ("radial_peak", "thrust_peak", "radial_difference", "thrust_difference")


def time_and_damage_shares(rated: RatedCampaign, weights: Weights) -> Floats:
    """(cases, 5): each case's share of each life's damage, and last of the operating time."""
    values = np.column_stack((rated.damage_per_year(weights), weights.shares))
    return values / np.maximum(values.sum(axis=0), 1e-300)


def load_figures(rated: RatedCampaign, weights: Weights) -> list[Figure]:
    word, load = element_word(rated.bearing), Axis(f"{element_word(rated.bearing).capitalize()} load Q", "kN")
    axis, _ = case_axis(rated.campaign.cases)
    peaks: list[Series] = []
    for place, name in enumerate(rated.bearing.set_names):
        peaks += by_case(
            rated.campaign.cases, f"{name.capitalize()}, highest", rated.column("max_loads")[:, place] / 1e3, place
        )
        means = rated.column("mean_max_loads")[:, place] / 1e3
        peaks += by_case(rated.campaign.cases, f"{name.capitalize()}, mean", means, place, faint=True)
    applied = [
        *by_case(rated.campaign.cases, "Radial, highest", rated.column("max_radial") / 1e3, 2),
        *by_case(rated.campaign.cases, "Radial, mean", rated.column("mean_radial") / 1e3, 2, faint=True),
        *by_case(rated.campaign.cases, "Thrust, highest", rated.column("max_axial") / 1e3, 3),
        *by_case(rated.campaign.cases, "Thrust, mean", rated.column("mean_axial") / 1e3, 3, faint=True),
    ]
    pressures = by_case(rated.campaign.cases, "Highest of the case", rated.column("max_pressure") / 1e6, 0)
    return [
        _distribution(rated, weights, load),
        Figure("element_peaks", f"The most loaded {word} in each case", axis, load, peaks, LOADS_TAB),
        Figure("applied_loads", "Loads on the bearing", axis, Axis("Load", "kN"), applied, LOADS_TAB),
        Figure("pressures", "Contact pressure", axis, Axis("Pressure p", "MPa"), pressures, LOADS_TAB),
    ]


def _distribution(rated: RatedCampaign, weights: Weights, load: Axis) -> Figure:
    worst = rated.cases[rated.worst_case]
    forces = np.column_stack((worst.worst_forces, rated.mean("mean_forces", weights)))
    off_load = np.linspace(-180, 180, 181)
    angles = np.radians(off_load)[:, np.newaxis] + np.arctan2(forces[2], forces[1])
    loads = respond(rated.bearing, forces, np.full(2, worst.speed), angles=angles).element_loads / 1e3
    lines = []
    for place, name in enumerate(rated.bearing.set_names):
        lines.append(Line(f"{name.capitalize()}, worst moment", off_load, loads[place, :, 0], place, width=2))
        lines.append(Line(f"{name.capitalize()}, mean load", off_load, loads[place, :, 1], place, "dashed"))
    return Figure(
        "load_zone",
        f"{element_word(rated.bearing).capitalize()} loads round the bearing",
        Axis("Angle from the radial load ψ", "°", limits=(-180, 180)),
        load,
        lines,
        LOADS_TAB,
        note=f"The worst moment is at {worst.worst_time:.1f} s of {rated.campaign.cases[rated.worst_case].name}.",
    )


def life_figures(rated: RatedCampaign, weights: Weights, design_life_years: float) -> list[Figure]:
    if not weights.shares.any():
        return []
    shares = time_and_damage_shares(rated, weights)
    axis, places = case_axis(rated.campaign.cases)
    if axis is WIND_SPEED:
        places, shares = by_wind_speed(rated.campaign.cases, shares)
    damage = [
        Bars("Operating time", places, 100 * shares[:, -1], "muted"),
        Bars("Damage to L10r", places, 100 * shares[:, L10R], 0),
        Bars("Damage to L10mr", places, 100 * shares[:, L10MR], 1),
    ]
    years = np.array(list(rated.years(weights).values()))
    lives: list[Series] = [
        Bars("Rating life", np.arange(4), np.where(np.isfinite(years), years, np.nan), 0),
        Level("Design life", y=design_life_years, colour="bad"),
    ]
    return [
        Figure(
            "damage_by_wind",
            "Which wind speeds do the damage" if axis is WIND_SPEED else "Which cases do the damage",
            axis,
            Axis("Share", "%"),
            damage,
            LIFE_TAB,
        ),
        Figure(
            "lives",
            "The four rating lives",
            Axis("Life", categories=[LIFE_NAMES[key].split()[-1] for key in LIVES]),
            Axis("Life", "years"),
            lives,
            LIFE_TAB,
            note="L10 and L10m are after ISO 281. L10r and L10mr, after ISO/TS 16281, also see clearance and contour. "
            "The modified lives (m) allow for lubricant, cleanliness and reliability.",
        ),
        _case_lives(rated),
        Figure(
            "viscosity_ratio",
            "The lubricant film",
            case_axis(rated.campaign.cases)[0],
            Axis("Viscosity ratio κ"),
            [
                *by_case(rated.campaign.cases, "Mean of the case", rated.column("viscosity_ratio"), 2),
                Level("Rated viscosity", y=1.0),
            ],
            LIFE_TAB,
            note="Under 1 the film does not part the surfaces fully, and the modified lives fall.",
        ),
    ]


def _case_lives(rated: RatedCampaign) -> Figure:
    damage = rated.damage_per_hour
    hours = 1 / np.where(damage > 0, damage, np.nan)
    series = [
        line
        for life, colour in ((L10R, 0), (L10MR, 1), (L10, 2))
        for line in by_case(rated.campaign.cases, LIFE_NAMES[LIVES[life]], hours[:, life], colour)
    ]
    axis, life_axis = case_axis(rated.campaign.cases)[0], Axis("Life", "h", log=True)
    return Figure("case_lives", "Life if one case ran all the time", axis, life_axis, series, LIFE_TAB)


def sharing_figures(rated: RatedCampaign) -> list[Figure]:
    names, word = rated.bearing.set_names, element_word(rated.bearing)
    axis = case_axis(rated.campaign.cases)[0]
    unloaded: list[Series] = []
    loadings: list[Series] = []
    for place, name in enumerate(names):
        unloaded += by_case(
            rated.campaign.cases, name.capitalize(), 100 * rated.column("unloaded_shares")[:, place], place
        )
        loadings += by_case(rated.campaign.cases, name.capitalize(), loadings_per_orbit(rated)[:, place], place)
    figures = [
        Figure("unloaded", "Time with a whole row unloaded", axis, Axis("Share of the time", "%"), unloaded, ROWS_TAB),
        Figure(
            "loadings",
            f"How often a {word} is loaded and unloaded",
            axis,
            Axis("Times per orbit"),
            [*loadings, Level("Constant load, one zone", y=1.0)],
            ROWS_TAB,
            note=f"A {word} may skid each time that it comes under load.",
        ),
    ]
    effects = [f"the peak load of the {names[1]}", "the difference between the rows' peaks"] if len(names) == 2 else []
    for place, effect in enumerate(effects or [f"the peak {word} load"]):
        values = rated.column("correlations")[:, 2 * place : 2 * place + 2]
        series = [
            *by_case(rated.campaign.cases, "Radial load", values[:, 0], 2),
            *by_case(rated.campaign.cases, "Thrust", values[:, 1], 3),
        ]
        scale = Axis("Correlation coefficient", limits=(-1.05, 1.05))
        figures.append(Figure(f"correlation_{place}", f"What drives {effect}", axis, scale, series, ROWS_TAB))
    return figures


def loadings_per_orbit(rated: RatedCampaign, weights: Weights | None = None) -> Floats:
    """(cases, sets), or with weights (sets,) over the year. NaN if the rollers make less than half an orbit."""
    loadings = rated.column("loadings_per_hour")
    orbits = rated.bearing.cage_speed(1.0) * rated.column("speed") * (3600 / (2 * np.pi))
    hours = np.array([case.duration_s for case in rated.campaign.cases]) / 3600
    orbits = np.where(orbits * hours >= 0.5, orbits, np.nan)
    if weights is None:
        return loadings / orbits[:, np.newaxis]
    shares = time_shares(weights) * np.isfinite(orbits)
    return shares @ loadings / (shares @ np.nan_to_num(orbits) or np.nan)
