"""From a shaft of the project to its model in SI units."""

import math
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from itertools import pairwise

from engine.bearings.clearance import WIDEST_CLEARANCE
from engine.bearings.model import BearingModel
from engine.common.errors import Action, InputError
from engine.project.bearings.base import Bearing
from engine.project.fields import Model, parameter
from engine.project.shafts import Shaft, ShaftGear, ShaftPointLoad, ShaftSupport
from engine.shafts.model import Gear, PointLoad, Section, ShaftModel, Support
from engine.shafts.restraint import held_modes
from engine.studies.context import Context


class HubLoad(Model):
    """What the rotor puts on a main shaft, its weight included."""

    fx_kn: float = parameter("Thrust Fx", 0.0, unit="kN", help="Downwind.")
    fy_kn: float = parameter("Force Fy", 0.0, unit="kN", help="To the left, looking downwind.")
    fz_kn: float = parameter("Force Fz", 0.0, unit="kN", help="Upwards, so the rotor's weight is negative.")
    my_knm: float = parameter("Moment My", 0.0, unit="kN·m")
    mz_knm: float = parameter("Moment Mz", 0.0, unit="kN·m")

    @property
    def force(self) -> tuple[float, ...]:
        return tuple(1e3 * part for part in (self.fx_kn, self.fy_kn, self.fz_kn, self.my_knm, self.mz_knm))

    def check(self, name: str, shaft: ShaftModel) -> None:
        if any(self.force) and shaft.hub_position is None:
            raise InputError(f'A hub load is given, but shaft "{name}" has no hub. Enter its hub centre, or no load.')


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
            if support.bearing is not None:
                check_clearance(f'Support "{support.name}"', support.bearing, support.bearing.clearance)
        held_modes(shaft)
    return shaft


def check_clearance(owner: str, bearing: BearingModel, clearance: float) -> None:
    if abs(clearance) > WIDEST_CLEARANCE * bearing.element_diameter:
        raise InputError(
            f"{owner} has a clearance of {1e3 * clearance:g} mm, more than {100 * WIDEST_CLEARANCE:g} % of its "
            "rolling elements' diameter. Clearances are in mm: 70 µm is 0.07."
        )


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


def fit_warnings(context: Context, name: str) -> list[str]:
    """Bearings that could not be mounted as they are drawn."""
    shaft, model = context.item("shafts", name, Shaft), shaft_as_drawn(context, name)
    warnings, spans = [], []
    for key, support in shaft.supports.items():
        if support.bearing is None:
            continue
        bearing = context.item("bearings", support.bearing, Bearing)
        (bore, _, width), position = bearing.size(), support.position_mm / 1e3
        seat = model.section_at(position)
        spans.append((position - width / 2, position + width / 2, key))
        if abs(seat.diameter / bore - 1) > (0.005 if bearing.bore_mm else 0.15):
            warnings.append(
                f'The bearing at "{key}" has {"a" if bearing.bore_mm else "an estimated"} bore of {1e3 * bore:g} mm, '
                f"but the shaft is {1e3 * seat.diameter:g} mm thick there."
            )
        if (
            max(bearing.mounting.shaft_interference_mm) > 0
            and abs(1e3 * seat.bore - bearing.mounting.shaft_bore_mm) > 0.5
        ):
            warnings.append(
                f'The fit of bearing "{support.bearing}" is worked out for a shaft bore of '
                f'{bearing.mounting.shaft_bore_mm:g} mm, but at "{key}" the bore is {1e3 * seat.bore:g} mm.'
            )
    for (start, end, first), (next_start, _, second) in pairwise(sorted(spans)):
        if end - next_start > 0.1 * (end - start):
            warnings.append(f'The bearings at "{first}" and "{second}" overlap by {1e3 * (end - next_start):.3g} mm.')
    return warnings


def bearing_items(context: Context, name: str) -> dict[str, Bearing]:
    """The bearings whose own clearance holds at one of a shaft's supports, by their names."""
    supports = context.item("shafts", name, Shaft).supports.values()
    names = [support.bearing for support in supports if support.bearing and support.clearance_mm is None]
    return {bearing: context.item("bearings", bearing, Bearing) for bearing in names}


def bearing_warnings(context: Context, name: str, varied: Collection[str] = ()) -> list[str]:
    """Doubts about a shaft's bearings as entered. A clearance that supports replace, or that is varied, raises none."""
    at_own_clearance, found = bearing_items(context, name).keys() - set(varied), []
    supports = context.item("shafts", name, Shaft).supports.values()
    for key in dict.fromkeys(support.bearing for support in supports if support.bearing):
        bearing = context.item("bearings", key, Bearing)
        texts = bearing.warnings() if key in at_own_clearance else bearing.input_warnings()
        found += [f'Bearing "{key}": {text}' for text in texts]
    return found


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
