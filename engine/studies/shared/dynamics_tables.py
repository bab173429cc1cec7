"""The summary values and tables of a simulation in time."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.bearings.assessment import hours
from engine.common.units import RPM_PER_RAD_S
from engine.dynamics.model import BALL_DRAG_COEFFICIENT, ROLLER_DRAG_COEFFICIENT, EyringFluid, estimated_cage
from engine.dynamics.row_results import RowResult
from engine.dynamics.rows import cage_mass, guide_clearance, rib_clearance
from engine.dynamics.run import Run
from engine.results.result import LIFE_DIGITS, Column, Table, Value
from engine.studies.shared.dynamics_figures import LOSS_LABELS, bearing_frequencies
from engine.studies.shared.dynamics_settings import Simulation

_LOADED_SLIP_HELP = "Of the elements in the middle of the load zone. The cage lags them by the play in its pockets."


def life_hours(run: Run, row: RowResult) -> float:
    return float(hours(np.array(row.reference_life), run.system.speed))


def row_values(run: Run, row: RowResult) -> list[Value]:
    film = row.min_film
    return [
        Value("radial_kn", "Radial load", math.hypot(*row.force[1:3]) / 1e3, "kN"),
        Value("axial_kn", "Axial load", row.force[0] / 1e3, "kN"),
        Value("cage_speed_rpm", "Cage speed", RPM_PER_RAD_S * row.cage_speed, "r/min"),
        Value("rolling_cage_speed_rpm", "In pure rolling", RPM_PER_RAD_S * row.rolling_cage_speed, "r/min"),
        Value("cage_slip", "Cage slip", row.cage_slip, "%", 2, better="lower"),
        Value("loaded_slip", "Slip under load", row.loaded_slip, "%", 2, better="lower", help=_LOADED_SLIP_HELP),
        Value("sliding_m_s", "Peak sliding", row.sliding_speed, "m/s", 2, better="lower"),
        Value("smearing_mpa_m_s", "Smearing p·v", row.smearing / 1e6, "MPa·m/s", 2, better="lower"),
        Value("friction_power_w", "Friction power", row.losses.sum(), "W", 3, better="lower"),
        Value("max_element_load_kn", "Peak element load", row.max_load / 1e3, "kN", 3, better="lower"),
        Value("max_pressure_mpa", "Peak pressure", row.max_pressure / 1e6, "MPa", 3, better="lower"),
        Value("min_film_um", "Thinnest film", None if film is None else 1e6 * film, "µm", 2, better="higher"),
        Value("whirl_radius_um", "Cage whirl, r.m.s.", 1e6 * row.whirl_radius, "µm", 2),
        Value("whirl_ratio", "Whirl / cage speed", round(row.whirl_ratio, 2) + 0.0, "", 2),
        Value("l10r_h", "Life L10r", life_hours(run, row), "h", LIFE_DIGITS, better="higher"),
    ]


def bearing_values(run: Run) -> list[Value]:
    """Of a run with one bearing: the cage that slips most, the worse row's peaks, and the sums over the rows."""
    risk = sum(row.reference_life**-row.row.bearing.weibull_slope for row in run.rows)
    slowest = run.slowest_row
    whole = replace(
        slowest,
        force=run.means.forces.sum(axis=0),
        losses=run.means.losses.sum(axis=0),
        max_load=max(row.max_load for row in run.rows),
        max_pressure=max(row.max_pressure for row in run.rows),
        reference_life=risk ** (-1 / slowest.row.bearing.weibull_slope) if risk else math.inf,
    )
    films = [1e6 * row.min_film for row in run.rows if row.min_film is not None]
    worst = {
        "sliding_m_s": run.sliding_speed,
        "smearing_mpa_m_s": run.smearing / 1e6,
        "min_film_um": min(films, default=None),
    }
    return [replace(value, value=worst.get(value.key, value.value)) for value in row_values(run, whole)]


def run_values(run: Run) -> list[Value]:
    return [
        Value("settled", "Settled", run.settled),
        Value("duration_s", "Simulated time", run.duration, "s", 3),
        Value("step_us", "Time step", 1e6 * run.step, "µs", 3),
        Value("drive_power_w", "Drive power", run.drive_power, "W", 3, help="From the torque on the shaft."),
        Value(
            "lost_power_w", "Sum of the losses", run.lost_power, "W", 3, help="Once settled, it meets the drive power."
        ),
    ]


def rows_table(key: str, title: str, run: Run, extra: Sequence[Column] = ()) -> Table:
    columns = [
        Column(values[0].key, values[0].label, [value.value for value in values], values[0].unit, values[0].digits)
        for values in zip(*(row_values(run, row) for row in run.rows), strict=True)
    ]
    note = f"Loads, speeds and power are means over the last {run.averaged:.3g} s."
    return Table(key, title, [_names(run), *columns, *extra], note=note)


def losses_table(run: Run) -> Table:
    columns = [
        Column(f"{key}_w", label, [row.losses[index] for row in run.rows], "W", 3)
        for index, (key, label) in enumerate(LOSS_LABELS.items())
    ]
    return Table("losses", "Friction power", [_names(run), *columns])


def frequencies_table(run: Run) -> Table:
    by_row = [bearing_frequencies(row, run.system.speed) for row in run.rows]
    columns = [
        Column(f"{name.replace(' ', '_')}_hz", name.capitalize(), [row[name] for row in by_row], "Hz")
        for name in by_row[0]
    ]
    return Table("frequencies", "Bearing frequencies, with slip", [_names(run), *columns])


def assumptions_table(run: Run, simulation: Simulation, *more: tuple[str, float, str, str]) -> Table:
    """more: further lines, as quantity, value, unit and source."""

    def source(*keys: str) -> str:
        return "entered" if simulation.model_fields_set.intersection(keys) else "assumed"

    oil, assumed = run.system.lubrication, run.system.assumptions
    rows: list[tuple[str, float, str, str]] = [
        ("Viscosity in operation", 1e6 * oil.viscosity, "mm²/s", "from the lubricant"),
        ("Pressure–viscosity coefficient", 1e9 * oil.pressure_coefficient, "1/GPa", "from the lubricant"),
        ("Oil fraction", assumed.oil_fraction, "", source("oil_fraction")),
        ("Rolling resistance, share of flooded", assumed.rolling_resistance, "", source("rolling_resistance")),
        ("Cage friction", assumed.cage_friction, "", source("cage_friction")),
        ("Damping ratio", assumed.damping_ratio, "", source("damping_ratio")),
    ]
    if isinstance(law := assumed.traction, EyringFluid):
        rows += [
            ("Eyring stress", law.stress / 1e6, "MPa", source("eyring_stress_mpa")),
            ("Roelands's index", law.pressure_index, "", source("roelands_index")),
            ("Limiting traction", law.limit, "", source("traction_limit")),
        ]
    else:
        rows += [
            ("Peak traction", law.peak, "", source("traction_peak")),
            ("Slip at the peak", law.slip_at_peak, "", source("traction_peak_slip")),
            ("Traction at high slip", law.plateau, "", source("traction_plateau")),
        ]
        rows += [
            (f"Traction constant {name}", value, "", "from those three")
            for name, value in zip("ABCD", law.constants, strict=True)
        ]
    for row in run.system.rows:
        bearing = row.bearing
        play = 1e3 * (row.cage.pocket_diameter - bearing.element_diameter)
        drag = BALL_DRAG_COEFFICIENT if bearing.is_ball else ROLLER_DRAG_COEFFICIENT
        rows += [
            (f"{row.name}: drag coefficient", drag, "", "assumed"),
            (f"{row.name}: pocket play", play, "mm", "assumed" if row.cage == estimated_cage(bearing) else "entered"),
            (f"{row.name}: guide clearance", 1e3 * guide_clearance(row, assumed), "mm", source("guide_clearance_mm")),
            (f"{row.name}: cage mass", cage_mass(row, assumed), "kg", "from its density and size"),
        ]
        if not bearing.is_ball:
            rows.append(
                (
                    f"{row.name}: rollers' end play",
                    1e3 * rib_clearance(bearing, assumed),
                    "mm",
                    source("rib_clearance_mm"),
                )
            )
    names, values, units, sources = zip(*rows, *more, strict=True)
    columns = [
        Column("quantity", "Quantity", names),
        Column("value", "Value", values, digits=3),
        Column("unit", "Unit", units),
        Column("source", "Source", sources),
    ]
    note = "Slip hangs on these, and none was measured on your bearing. Vary them before you rely on a threshold."
    return Table("assumptions", "Assumptions", columns, "Assumptions", note)


def _names(run: Run) -> Column:
    return Column("support", "Bearing", [row.row.name for row in run.rows])
