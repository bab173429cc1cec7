"""The summary and the tables of a shaft on its bearings."""

from collections.abc import Callable, Iterator

import numpy as np

from engine.bearings.assessment import Assessment
from engine.common.arrays import Floats, Ints
from engine.results.result import LIFE_DIGITS, Cell, Column, Table, Value
from engine.shafts.loading import mesh_wrench
from engine.studies.shaft_load.loaded import LoadedShaft
from engine.studies.shared.bearing_results import stiffness_table

SHAFT, COMPARISON = "Shaft", "Rigid and flexible"
_LIVES = (("l10r", "L10r"), ("l10", "L10"), ("l10mr", "L10mr"), ("l10m", "L10m"))


def summary(shaft: LoadedShaft) -> list[Value]:
    along, ratings = shaft.along, shaft.ratings.values()
    values = []
    if ratings:
        pressure = max(one.max_pressure[0] for one in ratings) / 1e6
        margin = min(one.load_margin[0] for one in ratings)
        safety = min(one.static_safety[0] for one in ratings)
        values = [
            Value(
                f"system_{key}_h",
                f"System {label}",
                shaft.system_life_h(key),
                "h",
                LIFE_DIGITS,
                key == "l10r",
                "higher",
            )
            for key, label in _LIVES
        ]
        values += [
            Value("max_pressure_mpa", "Peak pressure", pressure, "MPa", headline=True, better="lower"),
            Value(
                "load_margin",
                "Load / minimum load",
                margin,
                "",
                3,
                True,
                "higher",
                "Of the bearing nearest to skidding.",
            ),
            Value("static_safety", "Least static safety s₀", safety, digits=3, better="higher"),
        ]
    return [
        *values,
        Value("max_deflection_mm", "Deflection", 1e3 * along.radial_deflection.max(), "mm", 3, True, "lower"),
        Value("max_stress_mpa", "Nominal stress", along.equivalent_stress.max() / 1e6, "MPa", 3, True, "lower"),
        Value("max_moment_knm", "Largest bending moment", along.moment.max() / 1e3, "kN·m", better="lower"),
        Value("max_tilt_mrad", "Largest tilt at a support", 1e3 * shaft.tilts.max(), "mrad", 3, better="lower"),
        Value("yield_safety", "Safety against yield", shaft.yield_safety.min(), digits=3, better="higher"),
    ]


def tables(shaft: LoadedShaft, other: LoadedShaft | None) -> Iterator[Table]:
    yield Table("supports", "Supports", [*_main_columns(shaft), *_other_columns(shaft)], note=_SUPPORTS_NOTE)
    if shaft.bearings:
        yield stiffness_table(list(shaft.bearings.values()))
    if shaft.item.gears:
        yield _gears(shaft)
    if shaft.notches:
        yield _shoulders(shaft)
    yield _along(shaft)
    if other:
        yield _comparison(*sorted((shaft, other), key=lambda one: one.kind))


_SUPPORTS_NOTE = (
    "Loads are what the shaft puts on each support. Lives are operating hours, after ISO/TS 16281 and ISO 281."
)


def _rated(shaft: LoadedShaft, value: Callable[[Assessment], Floats | Ints]) -> list[Cell]:
    """Blank for a pin."""
    return [value(shaft.ratings[name]).item() if name in shaft.ratings else None for name in shaft.item.supports]


def _life_column(shaft: LoadedShaft, key: str, label: str) -> Column:
    lives = [shaft.life_h(name, key) if name in shaft.ratings else None for name in shaft.item.supports]
    return Column(f"{key}_h", label, lives, "h", LIFE_DIGITS)


def _forces(shaft: LoadedShaft) -> Floats:
    """In kN and kN·m, without what the solver leaves over."""
    forces = shaft.state.forces[0]
    return np.where(np.abs(forces) > 1e-8 * np.abs(forces).max(), forces, 0.0) / 1e3


def _main_columns(shaft: LoadedShaft) -> list[Column]:
    forces = _forces(shaft)
    return [
        Column("support", "Support", list(shaft.item.supports)),
        Column("radial_kn", "Radial load Fr", np.hypot(forces[:, 1], forces[:, 2]), "kN"),
        Column("axial_kn", "Axial load Fa", forces[:, 0], "kN"),
        Column("moment_knm", "Moment M", np.hypot(forces[:, 3], forces[:, 4]), "kN·m", 3),
        Column("tilt_mrad", "Tilt", 1e3 * shaft.tilts.round(12), "mrad", 3),
        Column("max_element_load_kn", "Peak element load", _rated(shaft, lambda one: one.max_element_load / 1e3), "kN"),
        Column("max_pressure_mpa", "Peak pressure", _rated(shaft, lambda one: one.max_pressure / 1e6), "MPa"),
        Column("load_margin", "Load / minimum load", _rated(shaft, lambda one: one.load_margin), digits=3),
        _life_column(shaft, *_LIVES[0]),
    ]


def _other_columns(shaft: LoadedShaft) -> list[Column]:
    forces, moved = _forces(shaft), 1e3 * shaft.state.displacements[0].round(12)
    clearances = [
        1e3 * support.bearing.clearance if support.bearing else None for support in shaft.state.shaft.supports
    ]
    angles = [_contact_angles(shaft, name) for name in shaft.item.supports]
    return [
        *(_life_column(shaft, key, label) for key, label in _LIVES[1:]),
        Column("equivalent_load_kn", "Equivalent load P", _rated(shaft, lambda one: one.equivalent_load / 1e3), "kN"),
        Column("minimum_load_kn", "Minimum load", _rated(shaft, lambda one: one.minimum_load / 1e3), "kN", 3),
        Column("static_safety", "Static safety s₀", _rated(shaft, lambda one: one.static_safety), digits=3),
        Column("contact_points", "Contact points", _rated(shaft, lambda one: one.contact_points)),
        Column("min_contact_angle_deg", "Least contact angle", [least for least, _ in angles], "°", 3),
        Column("max_contact_angle_deg", "Largest contact angle", [most for _, most in angles], "°", 3),
        Column("fy_kn", "Fy", forces[:, 1], "kN"),
        Column("fz_kn", "Fz", forces[:, 2], "kN"),
        Column("radial_displacement_mm", "Radial displacement", np.hypot(moved[:, 1], moved[:, 2]), "mm", 3),
        Column("axial_displacement_mm", "Axial displacement", moved[:, 0], "mm", 3),
        Column("bearing", "Bearing", [support.bearing for support in shaft.item.supports.values()]),
        Column("clearance_mm", "Operating clearance", clearances, "mm", 3),
    ]


def _contact_angles(shaft: LoadedShaft, name: str) -> tuple[float | None, float | None]:
    if name not in shaft.bearings:
        return None, None
    contacts = shaft.bearings[name].contacts(np.radians(np.arange(360.0)))
    working = np.degrees(np.abs(contacts.contact_angles[contacts.inner_loads > 0]))
    return (working.min(), working.max()) if working.size else (None, None)


def _gears(shaft: LoadedShaft) -> Table:
    gears, terms = shaft.state.shaft.gears, shaft.state.terms[:, 0]
    forces = np.array([mesh_wrench(gear) @ terms for gear in gears]) / 1e3
    moved = shaft.state.deflections([gear.position for gear in gears])[0]
    turn = np.exp(-1j * np.array([gear.mesh_angle for gear in gears]))
    in_mesh = (forces[:, 1] + 1j * forces[:, 2]) * turn
    columns = [
        Column("gear", "Gear", list(range(1, len(gears) + 1))),
        Column("tangential_kn", "Tangential force", in_mesh.imag, "kN"),
        Column("radial_kn", "Radial force", in_mesh.real, "kN"),
        Column("axial_kn", "Axial force", forces[:, 0], "kN"),
        Column("deflection_mm", "Deflection", 1e3 * np.hypot(moved[:, 1], moved[:, 2]), "mm", 3),
        Column("slope_mrad", "Slope", 1e3 * np.hypot(moved[:, 3], moved[:, 4]), "mrad", 3),
    ]
    return Table("gears", "Gears", columns)


def _shoulders(shaft: LoadedShaft) -> Table:
    notches = shaft.notches
    columns = [
        Column("position_mm", "Position", [one.shoulder.position_mm for one in notches], "mm", 5),
        Column("fillet_radius_mm", "Fillet radius", [one.shoulder.fillet_radius_mm for one in notches], "mm", 3),
        Column("fillet_assumed", "Assumed", [one.shoulder.fillet_assumed for one in notches]),
        Column("bending_notch_factor", "Notch factor, bending", [one.bending_factor for one in notches], digits=3),
        Column("torsion_notch_factor", "Notch factor, torsion", [one.torsion_factor for one in notches], digits=3),
        Column("stress_mpa", "Nominal stress", [one.nominal / 1e6 for one in notches], "MPa", 3),
        Column("notch_stress_mpa", "With the notch", [one.notched / 1e6 for one in notches], "MPa", 3),
    ]
    return Table("shoulders", "Shoulders", columns, note="Von Mises stress, with fatigue notch factors after DIN 743.")


def _along(shaft: LoadedShaft) -> Table:
    along = shaft.along
    columns = [
        Column("position_mm", "Position", along.positions_mm, "mm", 5),
        Column("y_mm", "Deflection y", 1e3 * along.deflections[:, 1].round(12), "mm", 3),
        Column("z_mm", "Deflection z", 1e3 * along.deflections[:, 2].round(12), "mm", 3),
        Column("moment_knm", "Bending moment", along.moment.round(4) / 1e3, "kN·m"),
        Column("torque_knm", "Torque", np.abs(along.wrenches[:, 5]).round(4) / 1e3, "kN·m"),
        Column("stress_mpa", "Von Mises stress", along.equivalent_stress.round() / 1e6, "MPa", 3),
    ]
    note = "A shoulder, support or load has two rows: just upwind and just downwind of it."
    return Table("shaft", "Along the shaft", columns, note=note)


def _comparison(flexible: LoadedShaft, rigid: LoadedShaft) -> Table:
    """Each support's two rows stand together."""
    count = len(flexible.item.supports)
    columns = [
        Column(
            one.key,
            one.label,
            [cell for pair in zip(one.cells(), two.cells(), strict=True) for cell in pair],
            one.unit,
            one.digits,
        )
        for one, two in zip(_main_columns(flexible), _main_columns(rigid), strict=True)
    ]
    columns.insert(1, Column("shaft", "Shaft", ["flexible", "rigid"] * count))
    return Table("comparison", "Rigid beside flexible", columns, COMPARISON)
