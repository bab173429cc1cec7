"""The numbers of the study."""

import math
from typing import Any

import numpy as np

from engine.bearings.equilibrium import stiffness_at
from engine.bearings.ratings import THRUST_BALL
from engine.common.arrays import Floats
from engine.common.units import RPM_PER_RAD_S
from engine.results.formatting import format_number
from engine.results.result import LIFE_DIGITS, Column, Table, Value, Verdict
from engine.studies.bearing_load.duty import LIVES, SolvedDuty
from engine.studies.shared.bearing_results import stiffness_table

_FINE = np.radians(np.arange(0, 360, 0.5))
_BOTTOM = math.pi


def summary(duty: SolvedDuty) -> list[Value]:
    model, found, step = duty.model, duty.assessment, duty.worst_step
    element = "ball" if model.is_ball else "roller"
    peak: dict[str, Any] = {"headline": True, "better": "lower"}
    axial = model.family == THRUST_BALL
    margin = found.load_margin.min()
    ratio = float(duty.lubrication.viscosity_ratio(found.speeds[step], model.pitch_diameter))
    return [
        *(
            Value(f"{life}_h", label, duty.life_h(life), "h", LIFE_DIGITS, life in ("l10r", "l10"), "higher")
            for life, label in LIVES.items()
        ),
        Value("max_element_load_kn", f"Peak {element} load", found.max_element_load.max() / 1e3, "kN", **peak),
        Value("max_pressure_mpa", "Peak pressure", found.max_pressure.max() / 1e6, "MPa", **peak),
        Value("static_safety", "Static safety s₀", found.static_safety.min(), "", 3, True, "higher", "C₀/P₀, ISO 76."),
        Value(
            "pressure_safety",
            "Static safety by pressure",
            found.pressure_safety.min(),
            digits=3,
            better="higher",
            help=f"The factor on the peak {element} load that gives {model.pressure_limit / 1e6:,.0f} MPa.",
        ),
        Value("equivalent_load_kn", "Equivalent load P", duty.equivalent_load() / 1e3, "kN"),
        Value(
            "dynamic_rating_kn", "Axial rating C_a" if axial else "Dynamic rating C", model.dynamic_rating / 1e3, "kN"
        ),
        Value("static_rating_kn", "Static rating C₀" + "a" * axial, model.static_rating / 1e3, "kN"),
        Value("clearance_mm", "Operating clearance", 1e3 * model.clearance, "mm"),
        Value("minimum_load_ratio", "Load over minimum load", margin, digits=3, help="Under 1 the elements may skid."),
        Value("viscosity_ratio", "Viscosity ratio κ", ratio, digits=3),
        *_state_values(duty),
    ]


def _state_values(duty: SolvedDuty) -> list[Value]:
    """Of the step with the highest pressure."""
    model, found, step = duty.model, duty.assessment, duty.worst_step
    state = duty.state(step)
    x, y, z, about_y, about_z = np.round(1e3 * state.displacement, 9) + 0.0
    stiffness = np.diag(stiffness_at(model, state.displacement, state.speed)[1]) / 1e6
    contacts = state.contacts(_FINE)
    worst = np.unravel_index(contacts.inner_pressures.argmax(), contacts.inner_pressures.shape)
    values = [
        Value("inner_pressure_mpa", "Pressure, inner raceway", found.inner_pressure[step] / 1e6, "MPa"),
        Value("outer_pressure_mpa", "Pressure, outer raceway", found.outer_pressure[step] / 1e6, "MPa"),
        Value("contact_length_mm", "Inner contact's length 2a", 2e3 * contacts.semi_lengths[worst], "mm"),
        Value("contact_width_mm", "Inner contact's width 2b", 2e3 * contacts.semi_widths[worst], "mm"),
        Value("radial_displacement_mm", "Radial displacement", math.hypot(y, z), "mm"),
        Value("radial_stiffness_kn_mm", "Radial stiffness", stiffness[2], "kN/mm"),
    ]
    if model.carries_thrust:
        values.append(Value("axial_displacement_mm", "Axial displacement", x, "mm", help="From the centred position."))
        values.append(Value("axial_stiffness_kn_mm", "Axial stiffness", stiffness[0], "kN/mm"))
    if model.carries_moment:
        values.append(Value("tilt_mrad", "Tilt", math.hypot(about_y, about_z), "mrad"))
        values.append(Value("moment_knm", "Tilting moment", found.moment[step] / 1e3, "kN·m"))
        values.append(Value("tilt_stiffness_knm_mrad", "Tilting stiffness", stiffness[3], "kN·m/mrad"))
    if model.is_ball:
        loaded = contacts.contact_angles[contacts.loads > 0]
        steepest = math.degrees(loaded.max()) if loaded.size else None
        values.append(Value("max_contact_angle_deg", "Steepest contact angle", steepest, "°", 3))
        values.append(Value("contact_points", "Most contacts of a ball", found.contact_points.max()))
    return values


def verdict(duty: SolvedDuty) -> Verdict | None:
    if not duty.is_table:
        return None
    damages = duty.damages("l10r")
    if not damages.any():
        return None
    return Verdict(
        f"The duty's {format_number(duty.durations_h.sum())} h use {format_number(100 * damages.sum(), 2)} % of the "
        f"reference life, and step {damages.argmax() + 1} does {100 * damages.max() / damages.sum():.0f} % of that. "
        f"Displacements, stiffness and element loads are those of step {duty.worst_step + 1}, which presses hardest.",
        "bad" if damages.sum() > 1 else "neutral",
    )


def tables(duty: SolvedDuty) -> list[Table]:
    steps = [_steps(duty)] if duty.is_table else []
    return [*steps, _rows(duty), stiffness_table([duty.state(duty.worst_step)]), _elements(duty)]


def _steps(duty: SolvedDuty) -> Table:
    found, damages = duty.assessment, duty.damages("l10r")
    columns = [
        Column("step", "Step", np.arange(1, len(damages) + 1)),
        Column("radial_kn", "Radial load", np.abs(duty.loads[:, 2]) / 1e3, "kN"),
        Column("axial_kn", "Axial load", duty.loads[:, 0] / 1e3, "kN"),
        Column("moment_knm", "Moment", found.moment / 1e3, "kN·m"),
        Column("speed_rpm", "Speed", np.round(found.speeds * RPM_PER_RAD_S, 9), "r/min"),
        Column("duration_h", "Time", duty.durations_h, "h"),
        Column("equivalent_load_kn", "Equivalent load", found.equivalent_load / 1e3, "kN"),
        Column("max_element_load_kn", "Peak element load", found.max_element_load / 1e3, "kN"),
        Column("max_pressure_mpa", "Peak pressure", found.max_pressure / 1e6, "MPa"),
        Column("static_safety", "Static safety", found.static_safety, digits=3),
        *(Column(f"{life}_h", label.split()[-1], duty.step_lives_h(life), "h", 2) for life, label in LIVES.items()),
        Column("damage_share", "Share of damage", damages / (damages.sum() or 1.0), "%"),
    ]
    return Table("steps", "Steps of the duty", columns, "Duty", chooser="step")


def _rows(duty: SolvedDuty) -> Table:
    """A row of rollers, or one diagonal of a row of balls."""
    contacts = duty.state(duty.worst_step).contacts(_FINE)
    peaks = contacts.loads.argmax(axis=1)[:, None]
    loaded = contacts.inner_loads.any(axis=1)

    def at_peak(values: Floats) -> Floats:
        return np.where(loaded, np.take_along_axis(values, peaks, axis=1)[:, 0], np.nan)

    pressures = np.maximum(contacts.inner_pressures, contacts.outer_pressures).max(axis=1)
    columns = [
        Column("row", "Row", duty.model.set_names),
        Column("max_element_load_kn", "Peak element load", duty.assessment.max_loads[duty.worst_step] / 1e3, "kN"),
        Column("max_pressure_mpa", "Peak pressure", pressures / 1e6, "MPa"),
        Column("load_zone_deg", "Load zone", 360 * (contacts.inner_loads > 0).mean(axis=1), "°", 3),
        Column("contact_angle_deg", "Contact angle at peak", np.degrees(at_peak(contacts.contact_angles)), "°"),
        Column("contact_length_mm", "Contact's length", 2e3 * at_peak(contacts.semi_lengths), "mm"),
        Column("contact_width_mm", "Contact's width", 2e3 * at_peak(contacts.semi_widths), "mm"),
    ]
    return Table("rows", "Rows and diagonals" if duty.model.is_ball else "Rows", columns)


def _elements(duty: SolvedDuty) -> Table:
    model = duty.model
    contacts = duty.state(duty.worst_step).contacts(model.element_angles(_BOTTOM))
    sets, angles = len(model.set_names), np.where(contacts.loads > 0, np.degrees(contacts.contact_angles), np.nan)
    columns = [
        Column("row", "Row", [name for name in model.set_names for _ in range(model.elements)]),
        Column("element", "Element", np.tile(np.arange(1, model.elements + 1), sets)),
        Column("angle_deg", "From the load line", np.tile(np.degrees(model.element_angles()).round(9), sets), "°"),
        Column("inner_load_kn", "Load, inner", contacts.inner_loads.ravel() / 1e3, "kN"),
        Column("outer_load_kn", "Load, outer", contacts.outer_loads.ravel() / 1e3, "kN"),
        Column("contact_angle_deg", "Contact angle", angles.ravel(), "°"),
        Column("inner_pressure_mpa", "Pressure, inner", contacts.inner_pressures.ravel() / 1e6, "MPa"),
        Column("outer_pressure_mpa", "Pressure, outer", contacts.outer_pressures.ravel() / 1e6, "MPa"),
    ]
    return Table("elements", "Every element", columns, note="With the first on the line of the radial load.")
