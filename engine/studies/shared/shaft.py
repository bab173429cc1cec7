"""From a shaft of the project to its model in SI units."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from engine.common.errors import Action, InputError
from engine.project.bearings.base import Bearing
from engine.project.shafts import Shaft, ShaftGear, ShaftPointLoad, ShaftSupport
from engine.shafts.model import Gear, PointLoad, Section, ShaftModel, Support
from engine.shafts.restraint import held_modes
from engine.studies.context import Context

RAD_S_PER_RPM = math.pi / 30


def open_shaft(context: Context, name: str, rigid: bool = False) -> ShaftModel:
    """The model of a shaft that its supports hold. It is hashable and pickles."""
    shaft = shaft_as_drawn(context, name, rigid)
    with about_shaft(name):
        for support in shaft.supports:
            if support.axial and not support.held[0]:
                raise InputError(
                    f'Support "{support.name}" is to take thrust, but its bearing cannot. '
                    "Let a four-point or spherical roller bearing, or a pin, take it.",
                    [Action("Let it slide", {("shafts", name, "supports", support.name, "axial"): None})],
                )
        held_modes(shaft)
    return shaft


def shaft_as_drawn(context: Context, name: str, rigid: bool = False) -> ShaftModel:
    """The model of a shaft, whether or not its supports hold it."""
    item = context.item("shafts", name, Shaft)
    return ShaftModel(
        sections=tuple(Section(s.length_mm / 1e3, s.diameter_mm / 1e3, s.bore_mm / 1e3) for s in item.sections),
        supports=tuple(_support(context, *entry) for entry in item.supports.items()),
        gears=tuple(map(_gear, item.gears)),
        point_loads=tuple(map(_point_load, item.point_loads)),
        hub_position=None if item.hub_position_mm is None else item.hub_position_mm / 1e3,
        coupling_position=None if item.coupling_position_mm is None else item.coupling_position_mm / 1e3,
        self_weight=item.self_weight,
        tilt=math.radians(item.tilt_deg),
        youngs_modulus=item.material.youngs_modulus,
        poisson_ratio=item.material.poisson_ratio,
        density=item.material.density_kg_m3,
        rigid=rigid,
    ).with_clearances(
        {key: own.clearance_mm / 1e3 for key, own in item.supports.items() if own.clearance_mm is not None}
    )


@contextmanager
def about_shaft(name: str) -> Iterator[None]:
    """Put the shaft's name before the solver's explanations, which do not know it."""
    try:
        yield
    except InputError as error:
        raise InputError(f'Shaft "{name}": {error}', error.actions) from None


def _support(context: Context, name: str, item: ShaftSupport) -> Support:
    return Support(
        name,
        item.position_mm / 1e3,
        None if item.bearing is None else context.item("bearings", item.bearing, Bearing).model(),
        axial=item.axial,
        radial=not item.radially_free,
        radial_stiffness=1e6 * (item.radial_stiffness_kn_mm or math.inf),
        axial_stiffness=1e6 * (item.axial_stiffness_kn_mm or math.inf),
        tilt_stiffness=1e6 * (item.tilt_stiffness_knm_mrad or math.inf),
        offset=(item.offset_x_mm / 1e3, item.offset_y_mm / 1e3, item.offset_z_mm / 1e3),
    )


def _gear(item: ShaftGear) -> Gear:
    return Gear(
        item.position_mm / 1e3,
        item.pitch_radius_mm / 1e3,
        helix_angle=math.radians(item.helix_angle_deg),
        pressure_angle=math.radians(item.pressure_angle_deg),
        mesh_angle=math.radians(item.mesh_angle_deg),
        torque_share=item.torque_share,
        mass=item.mass_kg,
    )


def _point_load(item: ShaftPointLoad) -> PointLoad:
    force = (item.fx_kn, item.fy_kn, item.fz_kn, item.my_knm, item.mz_knm)
    return PointLoad(item.position_mm / 1e3, tuple(1e3 * part for part in force), item.mass_kg)
