"""A lubricant whose defaults are those of a gearbox, so that entering one key leaves the others an oil's."""

from typing import Any, Literal

from engine.project.fields import parameter, specs
from engine.project.lubricant import Lubricant
from engine.studies.shared.shaft_lives import GEARBOX_OIL


def _as_in_a_gearbox(name: str) -> Any:
    spec = next(spec for spec in specs(Lubricant) if spec.name == name)
    notes: dict[str, Any] = {note: getattr(spec, note) for note in ("help", "unit", "step", "choices", "when")}
    notes.update(spec.bounds)
    return parameter(spec.label, GEARBOX_OIL[name], assumed=True, **notes)


class GearboxOil(Lubricant):
    """The default is a filtered synthetic oil of ISO VG 320."""

    viscosity_40c_mm2_s: float = _as_in_a_gearbox("viscosity_40c_mm2_s")
    temperature_c: float = _as_in_a_gearbox("temperature_c")
    base_oil: Literal["mineral", "pao"] = _as_in_a_gearbox("base_oil")
    cleanliness: Literal["oil-13/10", "oil-15/12", "oil-17/14", "oil-19/16"] = _as_in_a_gearbox("cleanliness")
