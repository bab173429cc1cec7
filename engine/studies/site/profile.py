"""Shear: the measured profile, the five methods side by side, and their test."""

import numpy as np

from engine.common.arrays import Floats
from engine.common.cache import cached
from engine.results.figures import Axis, Figure, Level, Line, Scatter, Series
from engine.results.result import Column, Result, Table
from engine.studies.shared.measured_site import Assessment
from engine.wind.hub import Mast
from engine.wind.shear import METHODS, Prediction, Profile, ShearLaw, predict_height

_TAB = "Shear"
_DRAWN_RECORDS = 2000


def part(assessed: Assessment) -> Result:
    mast, means = assessed.mast, assessed.hub.profile_means_m_s
    if mast is None or means is None:
        return Result()
    weights, hub_height = assessed.record_weights, assessed.projection.hub_height_m
    profile = mast.profile(weights)
    laws = {method: law for method in METHODS if (law := profile.fit(method, mast.reference))}
    tables = [_methods_table(mast, laws, weights, hub_height)]
    if len(mast.heights_m) > 2:
        chosen = tuple(one.name for one in mast.anemometers), mast.reference, assessed.projection.weight_by_month
        predictions = cached(
            ("shear test", assessed.measurements.key, chosen),
            lambda: [one for target in range(len(mast.heights_m)) for one in predict_height(profile, target)],
        )
        tables.append(_test_table(predictions))
    return Result(
        tables=tables, figures=[_profile_figure(assessed, mast, profile, laws), _exponent_figure(mast, profile, laws)]
    )


def _methods_table(mast: Mast, laws: dict[str, ShearLaw], weights: Floats, hub_height_m: float) -> Table:
    speeds, height = mast.anemometers[mast.reference].speeds, float(mast.heights_m[mast.reference])
    used = np.isfinite(speeds)
    means = [np.average(law.scale(speeds[used], height, hub_height_m), weights=weights[used]) for law in laws.values()]
    columns = [
        Column("method", "Method", [METHODS[method] for method in laws]),
        Column("law", "Law", [str(law) for law in laws.values()]),
        Column("hub_mean_m_s", "Mean at hub height", means, "m/s"),
    ]
    note = "" if "log-mean" in laws else "The log law is missing: it needs a mean speed that rises with height."
    return Table("shear_methods", "The five methods", columns, _TAB, note)


def _test_table(predictions: list[Prediction]) -> Table:
    columns = [
        Column("height_m", "Predicted height", [one.height_m for one in predictions], "m"),
        Column("method", "Method", [METHODS.get(one.method, "As measured") for one in predictions]),
        Column("mean_error", "Error of the mean", [one.mean_error for one in predictions], "%"),
        Column("rms_error_m_s", "RMS error", [one.rms_error_m_s for one in predictions], "m/s", 3),
        Column("ce", "Efficiency CE", [one.ce for one in predictions], digits=5),
    ]
    note = "CE sets the kernel distribution of the predicted records against the measured histogram; 1 is best."
    return Table("shear_test", "A measured height, predicted from the others", columns, _TAB, note)


def _profile_figure(assessed: Assessment, mast: Mast, profile: Profile, laws: dict[str, ShearLaw]) -> Figure:
    hub_height, height = assessed.projection.hub_height_m, float(mast.heights_m[mast.reference])
    heights = np.linspace(0.5 * min(mast.heights_m[-1], hub_height), 1.25 * max(mast.heights_m[0], hub_height), 30)
    stride = max(len(profile.weights) // _DRAWN_RECORDS, 1)
    speeds, weights = profile.speeds[mast.reference, ::stride], profile.weights[::stride]
    to_all_records = profile.means_m_s[mast.reference] / max(np.average(speeds, weights=weights), 1e-9)
    drawn = {METHODS[method]: law for method, law in laws.items()}
    if assessed.projection.shear_exponent is not None:
        drawn["Exponent as set"] = assessed.hub.law
    series: list[Series] = []
    for colour, (label, law) in enumerate(drawn.items()):
        means = [to_all_records * np.average(law.scale(speeds, height, z), weights=weights) for z in heights]
        series.append(Line(label, means, heights, colour, width=2.8 if law == assessed.hub.law else 1.2))
    series += [Scatter("Measured", profile.means_m_s, mast.heights_m, "ink", size=9), Level("Hub height", y=hub_height)]
    note = f"Means of the {len(profile.weights):,} records that all heights have. The thick curve is in use."
    return Figure(
        "profile", "Wind profile", Axis("Mean wind speed", "m/s"), Axis("Height", "m"), series, _TAB, note=note
    )


def _exponent_figure(mast: Mast, profile: Profile, laws: dict[str, ShearLaw]) -> Figure:
    height = float(mast.heights_m[mast.reference])
    lowest, highest = float(mast.heights_m[-1]), float(mast.heights_m[0])
    speeds, exponents, weights = profile.record_exponents(mast.reference)
    bins = speeds.astype(np.int64)
    filled = np.bincount(bins) >= 5
    mass = np.bincount(bins, weights)[filled]
    at, measured = (np.bincount(bins, weights * values)[filled] / mass for values in (speeds, exponents))
    series: list[Series] = [
        Line(METHODS[method], at, [law.exponent(np.array([speed]), lowest, highest) for speed in at], colour)
        for colour, (method, law) in enumerate(laws.items())
    ]
    series.append(Scatter("Measured, mean of each bin", at, measured, "ink", "ring"))
    speed = Axis(f"Wind speed at {height:g} m", "m/s")
    return Figure("exponents", "Shear against wind speed", speed, Axis("Shear exponent α"), series, _TAB)
