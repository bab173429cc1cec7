"""The twin's tables."""

from collections.abc import Callable, Sequence

import numpy as np

from engine.common.arrays import Floats
from engine.common.units import SECONDS_PER_YEAR
from engine.drivetrain.chain import Chain
from engine.drivetrain.shaft_damage import PeriodStress
from engine.results.result import LIFE_DIGITS, Column, Table
from engine.studies.twin.ledger import as_array
from engine.studies.twin.state import State


def tables(state: State) -> list[Table]:
    found = [
        _parameters(state),
        _modes(state),
        _damping(state),
        _blocks(state),
        _links(state),
        _periods(state),
        _trend(state),
    ]
    return found + ([_lives(state), _monte_carlo(state), _stresses(state)] if state.shafts else [])


def block_errors(state: State, lengths_s: Floats, errors: Floats) -> Table:
    columns = [
        Column("name", "Part", np.tile(state.train.part_names, len(lengths_s))),
        Column("block_s", "Block length", np.repeat(lengths_s, state.parts), "s"),
        Column("error", "Error of one block", errors[:, : state.parts].ravel(), "%"),
    ]
    return Table("block_errors", "Error against block length", columns)


def _estimate_columns(state: State, rows: slice, unit: str) -> list[Column]:
    values, half = state.present.values[rows], state.half_widths[rows]
    return [
        Column("design", "Design", state.train.design[rows], unit),
        Column("estimate", "Estimate", values, unit),
        Column("low", "From", values - half, unit),
        Column("high", "To", values + half, unit),
        Column("change", "Change", state.changes[rows], "%"),
        Column("identified", "Identified", state.present.identified[rows]),
    ]


def _parameters(state: State) -> Table:
    train, rows = state.train, slice(state.parts)
    bodies, links = len(train.body_names), len(train.link_names)
    columns = [
        Column("name", "Part", train.part_names),
        Column("quantity", "Quantity", ["inertia"] * bodies + ["stiffness"] * links),
        Column("unit", "Unit", ["kg·m²"] * bodies + ["N·m/rad"] * links),
        *_estimate_columns(state, rows, ""),
        Column("fault", "Fault", state.faults[rows]),
    ]
    note = (
        f"The intervals hold together at {state.study.confidence_percent:g} %, each over the periods since it last "
        "changed. Inertias are at their own speed, links at rotor speed."
    )
    return Table("parameters", "Inertias and stiffnesses", columns, "Parameters", note)


def _damping(state: State) -> Table:
    columns = [
        Column("name", "Link", state.train.link_names),
        *_estimate_columns(state, slice(state.parts, -1), "N·m·s/rad"),
    ]
    return Table(
        "damping",
        "Damping of the links",
        columns,
        "Modes",
        "A design value of damping is seldom known well, so it raises no fault.",
    )


def _blocks(state: State) -> Table:
    study, rows = state.study, slice(state.parts)
    needed = state.present.blocks_needed(study.accuracy_percent / 100, study.confidence)[rows]
    block_s = float(np.median([period.block_s for _, period in state.history.periods]))
    columns = [
        Column("name", "Part", state.train.part_names),
        Column("blocks", "Blocks used", state.present.blocks[rows].astype(int)),
        Column("interval", "Interval ±", (state.half_widths / state.present.values)[rows], "%"),
        Column("blocks_needed", "Blocks needed", [int(count) if np.isfinite(count) else None for count in needed]),
        Column("time_needed_s", "Time needed", (needed + 1) * block_s / 2, "s", 3),
    ]
    title = f"Blocks of {block_s:.3g} s needed for ± {study.accuracy_percent:g} %"
    return Table("blocks", title, columns, "Accuracy", "For more records like these. Blocks overlap by half.")


def latest_modes(state: State) -> tuple[Floats, Floats]:
    """For each mode, the frequency and damping ratio from the last period that shows its peak."""
    periods = [period for _, period in state.history.periods]
    frequencies = np.array([as_array(period.frequencies_hz) for period in periods])
    ratios = np.array([as_array(period.damping_ratios) for period in periods])
    last, modes = len(periods) - 1 - np.isfinite(frequencies)[::-1].argmax(axis=0), np.arange(frequencies.shape[1])
    return frequencies[last, modes], ratios[last, modes]


def _modes(state: State) -> Table:
    design, (frequencies, ratios) = state.train.chain.modes(), latest_modes(state)
    modelled = np.full((2, len(frequencies)), np.nan)
    if state.present.identified[: state.parts].all():
        values = (state.present.values * state.train.factors)[:-1]
        found = Chain.of(np.nan_to_num(values)).modes()
        modelled[:] = found.frequencies_hz, found.damping_ratios if np.isfinite(values).all() else modelled[1]
    columns = [
        Column("mode", "Mode", np.arange(1, len(frequencies) + 1)),
        Column("frequency_hz", "From the spectra", frequencies, "Hz", 3),
        Column("damping_ratio", "Its damping ζ", ratios, "%", 2),
        Column("model_frequency_hz", "Identified chain", modelled[0], "Hz", 3),
        Column("model_damping_ratio", "Its damping ζ ", modelled[1], "%", 2),
        Column("design_frequency_hz", "Design", design.frequencies_hz, "Hz", 3),
    ]
    note = "The chain has a rigid rotor. Flexible blades put the first mode lower in the spectra, which is no fault."
    return Table("modes", "Natural frequencies", columns, "Modes", note)


def _links(state: State) -> Table:
    periods, weights = [period for _, period in state.history.periods], np.diff(state.edges_s)
    means, spreads, peaks = (
        np.array(
            [[(link.mean_torque, link.torque_std, link.max_torque) for link in period.links] for period in periods]
        ).T
        / 1e3
    )
    mean = np.average(means, axis=1, weights=weights)
    variance = np.average(spreads**2 + (means - mean[:, None]) ** 2, axis=1, weights=weights)
    columns = [
        Column("name", "Link", state.train.link_names),
        Column("mean_torque_knm", "Mean", mean, "kN·m"),
        Column("torque_std_knm", "Standard deviation", np.sqrt(variance), "kN·m"),
        Column("max_torque_knm", "Largest", peaks.max(axis=1), "kN·m"),
    ]
    return Table("links", "Observed torque, at rotor speed", columns, "Torque")


def _periods(state: State) -> Table:
    entries, periods = zip(*state.history.periods, strict=True)
    ends = [
        entry.end_of(period).isoformat(" ", "seconds") if entry.dated or state.study.follow else None
        for entry, period in state.history.periods
    ]
    columns = [
        Column("period", "Period", np.arange(1, len(periods) + 1)),
        Column("file", "File", [entry.name for entry in entries]),
        Column("ended", "Ended", ends),
        Column("duration_s", "Length", np.diff(state.edges_s), "s"),
        Column("frequency_hz", "First mode", [period.frequencies_hz[0] for period in periods], "Hz", 3),
        Column(
            "mean_aero_torque_knm", "Aerodynamic torque", as_array([p.mean_aero_torque for p in periods]) / 1e3, "kN·m"
        ),
        Column(
            "mean_torque_knm", "First link's torque", [period.links[0].mean_torque / 1e3 for period in periods], "kN·m"
        ),
        Column("torque_error", "Its largest error", [period.torque_error for period in periods], "%", 2),
    ]
    return Table("periods", "Periods", columns, note="A file is cut into periods of about ten minutes.")


def _trend(state: State) -> Table:
    study, rows = state.study, slice(state.parts)
    history = [period.estimates for _, period in state.history.periods]

    def of_each(read: Callable) -> Floats:
        return np.concatenate([read(one)[rows] for one in history])

    values, half = of_each(lambda one: one.values), of_each(lambda one: one.half_widths(study.confidence))
    columns = [
        Column("period", "Period", np.repeat(np.arange(1, len(history) + 1), state.parts)),
        Column("name", "Part", np.tile(state.train.part_names, len(history))),
        Column("estimate", "Estimate", values),
        Column("low", "From", values - half),
        Column("high", "To", values + half),
        Column(
            "fault", "Fault", of_each(lambda one: one.faults(state.train.design, study.threshold, study.confidence))
        ),
    ]
    return Table("trend", "Estimates of each period", columns)


def _lives(state: State) -> Table:
    shafts = state.shafts
    years, low, high = np.array([shaft.years(state.study.confidence) for shaft in shafts]).T
    columns = [
        Column("name", "Link", [shaft.link_name for shaft in shafts]),
        Column("position_mm", "Weakest at", [1e3 * shaft.worst.position for shaft in shafts], "mm"),
        Column("diameter_mm", "Diameter", [1e3 * shaft.worst.diameter for shaft in shafts], "mm"),
        Column("section_share", "Section left", [shaft.latest.section_share for shaft in shafts], "%"),
        Column("damage", "Damage", [shaft.life.damage for shaft in shafts], digits=3),
        Column(
            "damage_per_year", "Damage a year", [shaft.life.rate_per_s * SECONDS_PER_YEAR for shaft in shafts], digits=3
        ),
        Column("remaining_life_years", "Remaining life", years, "years", LIFE_DIGITS),
        Column("remaining_life_low_years", "From", low, "years", LIFE_DIGITS),
        Column("remaining_life_high_years", "To", high, "years", LIFE_DIGITS),
    ]
    return Table(
        "lives",
        "Remaining life",
        columns,
        "Life",
        "In years at the site." if state.study.site else "In years of unbroken operation like that recorded.",
    )


def _monte_carlo(state: State) -> Table:
    from scipy.special import ndtri

    draws = np.array([shaft.life.damages for shaft in state.shafts])
    mean, spread = draws.mean(axis=1), ndtri((1 + state.study.confidence) / 2) * draws.std(axis=1, ddof=1)
    half = spread / np.sqrt(draws.shape[1])
    columns = [
        Column("name", "Link", [shaft.link_name for shaft in state.shafts]),
        Column("mean_damage", "Mean damage", mean, digits=3),
        Column("mean_damage_low", "From", mean - half, digits=3),
        Column("mean_damage_high", "To", mean + half, digits=3),
        Column("draws_needed", "Draws for ± 5 %", np.ceil((spread / (0.05 * mean + 1e-300)) ** 2).astype(int)),
    ]
    note = "The paper's interval. It is that of the mean, and shrinks with more draws; the spread of life does not."
    return Table("monte_carlo", "Mean damage over the S-N curves drawn", columns, note=note)


def _stresses(state: State) -> Table:
    rows = [
        (shaft, index, one) for shaft in state.shafts for index, one in enumerate(shaft.stresses) if one is not None
    ]
    entries = [entry for entry, _ in state.history.periods]
    stresses: Sequence[PeriodStress] = [one for *_, one in rows]
    columns = [
        Column("name", "Link", [shaft.link_name for shaft, *_ in rows]),
        Column("period", "Period", [index + 1 for _, index, _ in rows]),
        Column("file", "File", [entries[index].name for _, index, _ in rows]),
        Column("position_mm", "At", [1e3 * one.position for one in stresses], "mm"),
        Column("damage", "Damage", [shaft.damages[index] for shaft, index, _ in rows], digits=3),
        Column("max_shear_mpa", "Shear τ", [one.max_shear / 1e6 for one in stresses], "MPa"),
        Column("max_bending_mpa", "Bending and axial σ", [one.max_normal / 1e6 for one in stresses], "MPa"),
        Column("max_equivalent_mpa", "Von Mises", [one.max_equivalent / 1e6 for one in stresses], "MPa"),
        Column("alpha1", "Bandwidth α1", [one.alpha1 for one in stresses], digits=2),
        Column("alpha2", "Bandwidth α2", [one.alpha2 for one in stresses], digits=2),
        Column("skewness", "Skewness", [one.skewness for one in stresses], digits=2),
        Column("excess_kurtosis", "Excess kurtosis", [one.excess_kurtosis for one in stresses], digits=2),
        Column("gaussian", "Gaussian", [one.is_gaussian for one in stresses]),
    ]
    note = "Largest nominal stresses. α1 and α2 are 1 for a narrow band. Rainflow counting needs no Gaussian stress."
    return Table("stresses", "Stress and damage of each period", columns, note=note)
