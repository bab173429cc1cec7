"""The clearance study's summary and tables."""

import numpy as np

from engine.results.result import LIFE_DIGITS, Column, Table, Value
from engine.studies.clearance.faults import MULTI_POINT, PRELOAD, PRESSURE, SHOULDER, SKIDDING
from engine.studies.clearance.findings import Findings
from engine.studies.clearance.trials import Trials

OVERVIEW, CLASSES, SLIDING = "Overview", "Classes", "Sliding"


def summary(found: Findings) -> list[Value]:
    axes, best = found.grid.axes, found.best
    values = [
        Value(f"best_{axis.name}_clearance_mm", f"Best for {axis.name}", value_mm, "mm", headline=len(axes) <= 2)
        for axis, value_mm in zip(axes, found.grid.points_mm[best], strict=True)
    ]
    life, present = found.points.system_l10r_h[best], found.present.system_l10r_h[0]
    values += [
        Value("best_system_l10r_h", "System L10r there", life, "h", LIFE_DIGITS, True, "higher"),
        Value("best_is_safe", "The best clearances are safe", found.safe[best]),
        Value("system_l10r_h", "System L10r now", present, "h", LIFE_DIGITS, True, "higher"),
        Value("is_safe", "The present clearances are safe", not found.judge.reasons(found.present)),
        Value("reaches_required_life", "The recommendation reaches the required life", not found.about_short_life()),
        Value("safe_share", "Safe share of the grid", found.safe.mean(), "%", better="higher"),
    ]
    if found.combinations:
        first = found.ranked_combinations[0]
        combination, safe = found.combinations[first], not found.reasons_against(first)
        values += [
            Value(
                "classes",
                "Best classes",
                " / ".join(combination.classes) if safe else "none is safe",
                headline=True,
            ),
            *(
                Value(f"best_{axis.name}_class", f"Best class for {axis.name}", name)
                for axis, name in zip(axes, combination.classes, strict=True)
            ),
            Value("classes_are_safe", "The best classes are safe", safe),
            Value(
                "classes_system_l10r_h",
                "Their least system L10r",
                combination.life_h,
                "h",
                LIFE_DIGITS,
                better="higher",
            ),
        ]
    return values


def tables(found: Findings) -> list[Table]:
    at_best = found.points.take(slice(found.best, found.best + 1))
    bearings = len(found.judge.supports)
    limits = Column("pressure_limit_mpa", "Its limit", found.judge.pressure_limits / 1e6, "MPa")
    return [
        Table("best", f"The bearings at {found.grid.words(found.best)}", [*_bearing_columns(found, at_best), limits]),
        *([_classes(found)] if found.combinations else []),
        *([_sliding(found)] if found.sliding_at_points else []),
        Table("points", "Every point of the grid", _point_columns(found), chooser="point"),
        Table(
            "supports",
            "Every bearing at every point",
            [*_clearance_columns(found, bearings), *_bearing_columns(found, found.points)],
            note="Loads, pressures and margins are the worst over the duty cycle, unless they are called equivalent.",
        ),
    ]


def _clearance_columns(found: Findings, repeats: int = 1) -> list[Column]:
    return [
        Column(f"{axis.name}_clearance_mm", f"Clearance of {axis.name}", np.repeat(values_mm, repeats), "mm")
        for axis, values_mm in zip(found.grid.axes, found.grid.points_mm.T, strict=True)
    ]


def _point_columns(found: Findings) -> list[Column]:
    points, faults = found.points, found.faults_anywhere
    return [
        *_clearance_columns(found),
        Column("system_l10r_h", "System L10r", points.system_l10r_h, "h", LIFE_DIGITS),
        Column("max_displacement_mm", "Shaft displacement", 1e3 * points.displacement, "mm", 3),
        Column("safe", "Safe", found.safe),
        Column("under_minimum_load", "Under the minimum load", faults[:, SKIDDING]),
        Column("multi_point_contact", "Multi-point contact", faults[:, MULTI_POINT]),
        Column("over_pressure_limit", "Over the pressure limit", faults[:, PRESSURE]),
        Column("preloaded", "Preloaded", faults[:, PRELOAD]),
        Column("over_shoulder", "Over a shoulder", faults[:, SHOULDER]),
    ]


def _bearing_columns(found: Findings, trials: Trials) -> list[Column]:
    return [
        Column("support", "Support", list(found.judge.supports) * len(trials)),
        Column("radial_kn", "Radial load Fr", trials.radial.ravel() / 1e3, "kN"),
        Column("axial_kn", "Axial load Fa", trials.axial.ravel() / 1e3, "kN"),
        Column("equivalent_load_kn", "Equivalent load P", trials.equivalent_load.ravel() / 1e3, "kN"),
        Column("load_margin", "Load / minimum load", trials.load_margin.ravel(), digits=3),
        Column("contact_points", "Contact points", trials.contact_points.ravel().astype(int)),
        Column("l10r_h", "L10r", trials.l10r_h.ravel(), "h", LIFE_DIGITS),
        Column("l10_h", "L10", trials.l10_h.ravel(), "h", LIFE_DIGITS),
        Column("max_element_load_kn", "Peak element load", trials.max_element_load.ravel() / 1e3, "kN"),
        Column("max_pressure_mpa", "Peak pressure", trials.max_pressure.ravel() / 1e6, "MPa"),
        Column("equivalent_pressure_mpa", "Equivalent pressure", trials.equivalent_pressure.ravel() / 1e6, "MPa"),
    ]


def _classes(found: Findings) -> Table:
    ranked = [found.combinations[index] for index in found.ranked_combinations]
    reasons = [found.reasons_against(index) for index in found.ranked_combinations]
    axes = list(enumerate(found.grid.axes))
    columns = [
        *(Column(f"{axis.name}_class", axis.name, [one.classes[at] for one in ranked]) for at, axis in axes),
        Column("safe", "Safe", [not against for against in reasons]),
        Column("system_l10r_h", "Least system L10r", [one.life_h for one in ranked], "h", LIFE_DIGITS),
        Column("reasons", "At worst", ["; ".join(against) for against in reasons]),
        Column("load_margin", "Least load / minimum", [one.trials.load_margin.min() for one in ranked], digits=3),
        *(
            Column(
                f"{axis.name}_{key}_clearance_mm",
                f"{axis.name} {word}",
                [1e3 * one.bands[at][end] for one in ranked],
                "mm",
                2,
            )
            for at, axis in axes
            for end, (key, word) in enumerate((("min", "from"), ("max", "to")))
        ),
    ]
    note = "The best first. The bands are radial clearances in operation, after the fits and the ring temperatures."
    return Table("classes", "Classes over their whole bands", columns, CLASSES, note, chooser="classes")


def _sliding(found: Findings) -> Table:
    runs = [(found.grid.words(point), run) for point, run in found.sliding_at_points.items()]
    runs += [(found.combinations[at].words(found.grid), run) for at, run in found.sliding_of_combinations.items()]
    supports = found.judge.supports
    columns = [
        Column("case", "Clearances or classes", [words for words, _ in runs for _ in supports]),
        Column("support", "Support", list(supports) * len(runs)),
        Column("clearance_mm", "Clearance", 1e3 * np.ravel([run.case.clearances for _, run in runs]), "mm", 3),
        Column(
            "torque_nm", "Torque", [found.setting.torques[run.case.step] for _, run in runs for _ in supports], "N·m"
        ),
        Column("cage_slip", "Cage slip", np.ravel([run.cage_slip for _, run in runs]), "%"),
        Column("sliding_m_s", "Sliding speed", np.ravel([run.sliding_m_s for _, run in runs]), "m/s", 3),
        Column("smearing_mpa_m_s", "Smearing p·v", np.ravel([run.smearing_mpa_m_s for _, run in runs]), "MPa·m/s", 3),
        Column("skids", "Skids", np.ravel([run.skids for _, run in runs])),
        Column("smears", "Over the smearing limit", np.ravel([run.smears for _, run in runs])),
        Column("settled", "Settled", [run.settled for _, run in runs for _ in supports]),
    ]
    note = "Each runs at the step of the duty, and classes at the corner of their bands, with the least load margin."
    return Table("sliding", "Sliding, simulated in time", columns, SLIDING, note)
