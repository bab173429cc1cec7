"""Warnings on a measured site: where its records may not stand for its wind."""

from collections.abc import Iterator

import numpy as np

from engine.common.arrays import Floats
from engine.wind.cleaning import CleanRecord
from engine.wind.coverage import Coverage
from engine.wind.hub import HubWind, Mast, Projection
from engine.wind.record import Record

_UNEVEN = 1.25
_USUAL_MEANS_M_S = (2.0, 13.0)
_USUAL_EXPONENTS = (0.0, 0.45)
_FAR_ABOVE = 1.5
"""Measuring at no less than two thirds of hub height is the usual practice."""


def record_doubts(record: Record, mast: Mast) -> Iterator[str]:
    if any(one.source.unit is None for one in mast.anemometers):
        yield "The file states no unit of speed, so m/s was taken. Set the unit to confirm or correct that."
    if record.step_s and record.step_s != 600:
        effect = "wider, and turbulence lower," if record.step_s < 600 else "narrower, and turbulence higher,"
        yield (
            f"The records are {record.step_s:g} s apart. If each is a mean over that time, the distribution is "
            f"{effect} than for the 10-minute means that classes and load cases are defined by."
        )
    if other := _second_step(record):
        yield (
            f"Part of the record has a step of {other:g} s, not {record.step_s:g} s. Every record counts the same, so "
            "the finer part weighs too much. Export all at one step."
        )


def anemometer_doubts(cleaned: CleanRecord, mast: Mast) -> Iterator[str]:
    reference = mast.anemometers[mast.reference]
    if reference.conflicts > 0.01 * reference.valid:
        yield (
            f'{reference.conflicts:,} stamps occur again with another speed in "{reference.name}". Check that the '
            "files are of one mast, and that the stamps hold the whole time of day."
        )
    removed = sum(one.records for one in reference.removals[1:])
    if removed > 0.02 * (removed + reference.valid):
        yield (
            f'Cleaning removed {removed:,} records of "{reference.name}", which took its mean from '
            f"{reference.removals[0].mean_after_m_s:.2f} to {reference.mean_m_s:.2f} m/s."
        )
    if reference.suspects_kept > 0.02 * reference.valid:
        yield (
            f'Cleaning is off, and {reference.suspects_kept:,} records of "{reference.name}" are flat lines, '
            "duplicates or impossible. Switch it on to see what they do to the mean."
        )
    for other in cleaned.anemometers:
        both = np.isfinite(other.speeds + reference.speeds)
        if other.source.height_m == reference.source.height_m and reference.speeds[both].sum() > 0:
            excess = other.speeds[both].sum() / reference.speeds[both].sum() - 1
            if abs(excess) > 0.05:
                yield (
                    f'"{other.name}" reads {excess:+.0%} beside "{reference.name}", which is at the same height and '
                    "is the one in use. Choose the sound one under the speed columns."
                )
    nearest = mast.heights_m[mast.reference]
    weak = [
        one for one in cleaned.anemometers if (one.source.height_m or 0) > nearest and one.valid < reference.valid / 2
    ]
    if weak := [one for one in weak if one.source.height_m not in mast.heights_m]:
        yield f'"{weak[0].name}" has only {weak[0].valid:,} good records, so it is not used.'


def _second_step(record: Record) -> float | None:
    """Another step that holds, time after time, for a twentieth of the records or of the time."""
    differences = np.diff(np.sort(record.times_s, kind="stable"))
    steady = differences[2:][(differences[2:] == differences[1:-1]) & (differences[2:] == differences[:-2])]
    others = steady[(steady != record.step_s) & (steady > 0) & (steady <= 3600)]
    matters = len(others) > 0.05 * len(steady) or others.sum() > 0.05 * steady.sum()
    return float(np.median(others)) if matters and len(others) < len(steady) else None


def season_doubts(coverage: Coverage, mast: Mast, weight_by_month: bool) -> Iterator[str]:
    speeds = mast.anemometers[mast.reference].speeds
    used = np.isfinite(speeds)
    if missing := coverage.missing_months:
        lacking = "every month" if len(missing) == 12 else ", ".join(missing)
        yield (
            f"The record is a part year of {coverage.calendar_days.sum():.3g} days, with little or nothing for "
            f"{lacking}. The seasons that it lacks may be windier or calmer."
        )
    if is_uneven(coverage) and not weight_by_month:
        ratio, best, worst = coverage.unevenness()
        weighted = np.average(speeds[used], weights=coverage.month_weights[used])
        yield (
            f"The seasons are covered unevenly: a day of {best} counts {ratio:.1f} times as much as one of {worst}. "
            f"Weighting by month would take the measured mean from {speeds[used].mean():.2f} to {weighted:.2f} m/s."
        )


def is_uneven(coverage: Coverage) -> bool:
    return coverage.unevenness()[0] > _UNEVEN


def hub_doubts(wind: HubWind, mast: Mast | None, projection: Projection) -> Iterator[str]:
    hub, height = projection.hub_height_m, wind.measured_height_m
    if not _USUAL_MEANS_M_S[0] < wind.sample.mean_m_s < _USUAL_MEANS_M_S[1]:
        yield f"A mean of {wind.sample.mean_m_s:.1f} m/s at hub height is unusual. Check the unit and the columns."
    if not _USUAL_EXPONENTS[0] <= wind.exponent <= _USUAL_EXPONENTS[1]:
        yield f"A shear exponent of {wind.exponent:.2f} is unusual. Check the heights, and the profile of the means."
    if hub == height:
        return
    if wind.exponent_assumed:
        yield (
            f"One height gives no shear, so the wind at {height:g} m was taken to {hub:g} m with an assumed exponent "
            f"of {wind.exponent:g} (IEC 61400-1 on land; 0.14 at sea). Set the site's own."
        )
    if hub > _FAR_ABOVE * height:
        yield (
            f"Hub height is {hub / height:.1f} times the measured {height:g} m. An error of 0.03 in the shear exponent "
            f"changes the wind there by {(hub / height) ** 0.03 - 1:.1%}."
        )
    if mast and wind.profile_means_m_s is not None and projection.shear_exponent is None:
        yield from _profile_doubts(wind, mast, wind.profile_means_m_s)


def _profile_doubts(wind: HubWind, mast: Mast, means: Floats) -> Iterator[str]:
    if wind.common_records < mast.anemometers[mast.reference].valid / 2:
        yield f"The shear rests on only {wind.common_records:,} records that all heights have. Use fewer heights."
    if mast.heights_m[0] < 1.15 * mast.heights_m[-1]:
        yield "The heights are too close together for a reliable shear. Add a lower one, or set the exponent."
    elif len(means) > 2 and means.min() > 0:
        logs = np.log(mast.heights_m)
        misses = np.log(means) - np.polyval(np.polyfit(logs, np.log(means), 1), logs)
        worst = int(np.abs(misses).argmax())
        if abs(misses[worst]) > 0.03:
            yield (
                f'"{mast.anemometers[worst].name}" reads {np.expm1(misses[worst]):+.0%} off the fitted profile. '
                "If it is of another make or in the mast's lee, leave it out of the speed columns."
            )
