"""The study `shaft-load`: a shaft and its bearings under one steady load."""

from typing import Any, Literal

from engine.common.arrays import Floats
from engine.common.errors import InputError
from engine.common.units import RAD_S_PER_RPM
from engine.project.fields import parameter, reference
from engine.project.lubricant import Lubricant
from engine.project.shafts import Shaft
from engine.results.animation import Animation
from engine.results.formatting import format_quantity
from engine.results.result import LIFE_DIGITS, Result, Verdict
from engine.shafts.equilibrium import SupportedShaft
from engine.shafts.loading import load_terms
from engine.studies.context import Context, Study
from engine.studies.shaft_load import figures, tables
from engine.studies.shaft_load.loaded import LoadedShaft
from engine.studies.shared.bearing_results import turning_clip
from engine.studies.shared.default_lubricant import default_lubricant_warnings
from engine.studies.shared.shaft import HubLoad, about_shaft, bearing_warnings, fit_warnings, open_shaft
from engine.studies.shared.shaft_drawing import outline
from engine.studies.shared.shaft_lives import GEARBOX_OIL, slope_warnings, support_warnings


class ShaftLoadStudy(Study):
    """Deflection and stress of a shaft, and the load, pressure and life of each bearing, under one steady load."""

    type: Literal["shaft-load"] = "shaft-load"
    method = (
        "A stepped Timoshenko beam, solved in closed form, rests on nonlinear bearings in five degrees of freedom, "
        "after Ma et al. (2024). Newton's method finds the position in which they balance its loads. Bearing lives "
        "follow ISO 281 and, from the element loads, ISO/TS 16281. Stresses are nominal, with notch factors after "
        "DIN 743 at the shoulders."
    )

    shaft: str = reference("Shaft", "shafts")
    torque_nm: float = parameter("Torque T", 0.0, ge=-1e9, le=1e9, unit="N·m", help="It sets the gears' forces.")
    speed_rpm: float = parameter("Speed n", ge=0, le=1e5, unit="r/min")
    rigid: bool = parameter("Rigid shaft", False, help="The other kind is shown beside it either way.")
    hub_load: HubLoad = parameter("Hub load", HubLoad(), help="For a shaft that carries the rotor.")
    lubricant: Lubricant = parameter("Lubricant", Lubricant(), help="For the modified lives.")

    @classmethod
    def starter(cls) -> dict[str, Any]:
        return {"torque_nm": 1500, "speed_rpm": 1500, "lubricant": GEARBOX_OIL}

    @property
    def terms(self) -> Floats:
        return load_terms(self.torque_nm, self.hub_load.force)

    def run(self, context: Context) -> Result:
        shaft = self._loaded(context, self.rigid)
        warnings = [*_warnings(shaft), *fit_warnings(context, self.shaft), *bearing_warnings(context, self.shaft)]
        if shaft.bearings:
            warnings += default_lubricant_warnings(self.lubricant, self.speed_rpm, "the modified lives")
        if context.summary_only:
            return Result(tables.summary(shaft), warnings=warnings)
        other = None
        try:
            other = self._loaded(context, not self.rigid)
        except InputError as error:
            warnings.append(f"There is no {'flexible' if self.rigid else 'rigid'} shaft to compare with. {error}")
        states = list(shaft.bearings.values())
        return Result(
            tables.summary(shaft),
            list(tables.tables(shaft, other)),
            list(figures.figures(shaft, other, outline(context, self.shaft))),
            warnings,
            _verdict(shaft),
            animation=Animation([f"{self.torque_nm:g} N·m"], lambda _: turning_clip(states), "Load")
            if states
            else None,
        )

    def _loaded(self, context: Context, rigid: bool) -> LoadedShaft:
        model, speed = open_shaft(context, self.shaft, rigid), RAD_S_PER_RPM * self.speed_rpm
        self.hub_load.check(self.shaft, model)
        with about_shaft(self.shaft):
            state = SupportedShaft(model).solve(self.terms, speed)
        return LoadedShaft(context.item("shafts", self.shaft, Shaft), state, speed, self.lubricant.in_operation())


def _warnings(shaft: LoadedShaft) -> list[str]:
    warnings = [
        text
        for name, state in shaft.bearings.items()
        for text in support_warnings(name, state.model, shaft.ratings[name], shaft.lubrication)
    ]
    if shaft.yield_safety[worst := shaft.yield_safety.argmin()] < 1:
        warnings.append(
            f"The nominal stress of {shaft.along.equivalent_stress[worst] / 1e6:.0f} MPa at "
            f"{shaft.along.positions_mm[worst]:.0f} mm is above the yield strength: the shaft would not stay elastic."
        )
    if not shaft.state.forces.any():
        warnings.append("Nothing loads the supports. Give the shaft a gear and a torque, a load, or its weight.")
    return warnings + slope_warnings(shaft.state)


def _verdict(shaft: LoadedShaft) -> Verdict | None:
    if shaft.yield_safety.min() < 1:
        return Verdict("The shaft yields under this load.", "bad")
    ratings = shaft.ratings
    if dented := [name for name, one in ratings.items() if min(one.pressure_safety[0], one.static_safety[0]) < 1]:
        return Verdict(f'The bearing at "{dented[0]}" is loaded beyond its static limit.', "bad")
    if not ratings or not shaft.speed or not shaft.state.forces.any():
        return None
    faults = [
        f'"{name}" is under its minimum load and may skid' for name, one in ratings.items() if one.load_margin[0] < 1
    ]
    faults += [
        f'"{name}" makes {one.contact_points[0]}-point contact'
        for name, one in ratings.items()
        if one.contact_points[0] > 2
    ]
    weakest = min(ratings, key=shaft.life_h)
    life = f'The shortest life is at "{weakest}": L10r {format_quantity(shaft.life_h(weakest), "h", LIFE_DIGITS)}.'
    if faults:
        return Verdict(f"{life} The bearing at {', and that at '.join(faults)}.", "warning")
    return Verdict(f"{life} Every bearing carries more than its minimum load.")
