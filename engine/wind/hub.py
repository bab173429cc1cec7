"""From cleaned records, or a frequency table, to the wind at hub height."""

from dataclasses import dataclass

import numpy as np

from engine.common.arrays import Floats
from engine.common.errors import Action, InputError
from engine.wind.cleaning import CleanAnemometer, CleanRecord
from engine.wind.coverage import Coverage, month_coverage
from engine.wind.distributions import Distribution, Family, WithCalms
from engine.wind.fits import fit_all
from engine.wind.sample import Sample, make_sample
from engine.wind.shear import METHODS, PowerLaw, Profile, ShearLaw, nearest_height
from engine.wind.turbulence import Turbulence, bin_turbulence
from engine.wind.wasp import FrequencyTable

NORMAL_EXPONENT = 0.2
"""Of the normal wind profile on land, IEC 61400-1."""
_FEWEST_RECORDS = 10


@dataclass(frozen=True)
class Projection:
    """An error's actions name these fields."""

    hub_height_m: float
    shear: str = "power-mean"
    shear_exponent: float | None = None
    weight_by_month: bool = False


@dataclass(frozen=True, eq=False)
class Mast:
    """The anemometers in use, one at each height, from the top down."""

    anemometers: list[CleanAnemometer]
    heights_m: Floats
    reference: int
    """The one nearest hub height."""

    def profile(self, weights: Floats) -> Profile:
        return Profile.of_common_records(self.heights_m, np.array([one.speeds for one in self.anemometers]), weights)


@dataclass(frozen=True, eq=False)
class HubWind:
    measured_height_m: float
    measured_mean_m_s: float
    law: ShearLaw
    exponent: float
    exponent_assumed: bool
    sample: Sample
    fits: dict[str, Family]
    """Of the speeds above 0."""
    distributions: dict[str, Distribution]
    """The histogram and the fits, with the calms."""
    turbulence: Turbulence | None = None
    common_records: int = 0
    profile_means_m_s: Floats | None = None


def choose_mast(record: CleanRecord, hub_height_m: float, all_wanted: bool) -> Mast:
    """At each height, the anemometer with most records. Unless `all_wanted`, weak and very low ones are left out."""
    placed = [one for one in record.anemometers if one.source.height_m]
    if not placed:
        fullest = max(record.anemometers, key=lambda one: one.valid)
        raise InputError(
            f'The file gives no height for "{fullest.name}". Enter it, with its height, under the speed columns.',
            [Action("It is at hub height", {("speed_columns",): {fullest.name: hub_height_m}})],
        )
    by_height: dict[float, CleanAnemometer] = {}
    for one in sorted(placed, key=lambda one: -one.valid):
        by_height.setdefault(one.source.height_m or 0.0, one)
    heights = sorted(by_height, reverse=True)
    if not all_wanted:
        most = max(one.valid for one in placed)
        heights = [height for height in heights if by_height[height].valid >= most / 2]
        # Near the ground the profile follows the bushes, and says little of the rotor's wind.
        heights = heights[:2] + [height for height in heights[2:] if height >= min(heights[0], hub_height_m) / 5]
    heights_m = np.array(heights, dtype=np.float64)
    return Mast([by_height[height] for height in heights], heights_m, nearest_height(heights_m, hub_height_m))


def coverage_of(record: CleanRecord, anemometer: CleanAnemometer, step_s: float | None) -> Coverage:
    measured = np.isfinite(anemometer.speeds) | np.isfinite(anemometer.removed)
    return month_coverage(record.clock_s, anemometer.speeds, measured, step_s or 600.0)


def project_mast(mast: Mast, weights: Floats, projection: Projection) -> HubWind:
    """Scale each record of the anemometer nearest hub height by the shear law, and fit the result."""
    reference, height, hub = (
        mast.anemometers[mast.reference],
        float(mast.heights_m[mast.reference]),
        projection.hub_height_m,
    )
    used = np.isfinite(reference.speeds)
    speeds = reference.speeds[used]
    _require_wind(reference, speeds)
    profile = mast.profile(weights) if len(mast.anemometers) > 1 else None
    law = _law(mast, profile, projection)
    at_hub = law.scale(speeds, height, hub)
    if not at_hub.any():
        raise InputError(f"The log law gives no wind at {hub:g} m, with {law}. Choose a power law.")
    sample = make_sample(at_hub, weights[used])
    common = len(profile.weights) if profile else 0
    return HubWind(
        height,
        float(np.average(speeds, weights=weights[used])),
        law,
        law.exponent(speeds, height, hub),
        profile is None and projection.shear_exponent is None,
        sample,
        *_distributions(sample),
        _turbulence(mast, law, hub),
        common,
        profile.means_m_s if profile and common else None,
    )


def project_table(table: FrequencyTable, projection: Projection) -> HubWind:
    exponent = NORMAL_EXPONENT if projection.shear_exponent is None else projection.shear_exponent
    sample = table.sample((projection.hub_height_m / table.height_m) ** exponent)
    assumed = projection.shear_exponent is None
    return HubWind(
        table.height_m, table.mean_m_s, PowerLaw((exponent,)), exponent, assumed, sample, *_distributions(sample)
    )


def _distributions(sample: Sample) -> tuple[dict[str, Family], dict[str, Distribution]]:
    fits = fit_all(sample)
    windy = {"histogram": sample.histogram(), **fits}
    return fits, {name: WithCalms(distribution, sample.calm_share) for name, distribution in windy.items()}


def _require_wind(anemometer: CleanAnemometer, speeds: Floats) -> None:
    windy = speeds[speeds > 0]
    if len(windy) >= _FEWEST_RECORDS and np.ptp(windy) > 0.01:
        return
    removed = [f"{one.records:,} as {one.reason.lower()}" for one in anemometer.removals if one.records]
    found = (
        f"reads {windy[0]:g} m/s throughout" if len(windy) >= _FEWEST_RECORDS else f"has {len(windy)} records with wind"
    )
    raise InputError(
        f'"{anemometer.name}" {found}{" (removed: " + ", ".join(removed) + ")" if removed else ""}. A distribution '
        f"needs at least {_FEWEST_RECORDS} that differ. Add records, or choose other speed columns."
    )


def _law(mast: Mast, profile: Profile | None, projection: Projection) -> ShearLaw:
    if projection.shear_exponent is not None:
        return PowerLaw((projection.shear_exponent,))
    if profile is None:
        return PowerLaw((NORMAL_EXPONENT,))
    if law := profile.fit(projection.shear, mast.reference):
        return law
    named = ", ".join(f'"{one.name}" ({one.valid:,} records)' for one in mast.anemometers)
    set_exponent = Action(f"Use a shear exponent of {NORMAL_EXPONENT}", {("shear_exponent",): NORMAL_EXPONENT})
    if len(profile.weights) == 0:
        raise InputError(
            f"{named} have no record in common, so they give no shear. "
            "Choose speed columns that were measured together, or set the shear exponent.",
            [set_exponent],
        )
    cause = (
        "The log law needs a mean speed that rises with height"
        if projection.shear == "log-mean"
        else "Too few have wind"
    )
    raise InputError(
        f'The common records of {named} give no shear by "{METHODS[projection.shear]}". {cause}. '
        "Choose another method or other speed columns, or set the shear exponent.",
        [Action("Use the power law", {("shear",): None})] * (projection.shear != "power-mean") + [set_exponent],
    )


def _turbulence(mast: Mast, law: ShearLaw, hub_height_m: float) -> Turbulence | None:
    """From the nearest anemometer with a deviation, which is taken to be the same at hub height."""
    for index in np.argsort(np.abs(mast.heights_m - hub_height_m), kind="stable"):
        one = mast.anemometers[index]
        if one.source.deviation_column:
            at_hub = law.scale(one.speeds, float(mast.heights_m[index]), hub_height_m)
            if turbulence := bin_turbulence(at_hub, one.deviations):
                return turbulence
    return None
