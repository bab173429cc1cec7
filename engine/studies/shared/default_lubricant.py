"""The default lubricant is a main bearing's. A study of a faster bearing must not use it unnoticed."""

from engine.project.lubricant import Lubricant

_FASTEST_ROTOR_RPM = 100.0


def default_lubricant_warnings(lubricant: Lubricant, speed_rpm: float, concerned: str) -> list[str]:
    """concerned: the results that hang on it, in the plural."""
    if "viscosity_40c_mm2_s" in lubricant.model_fields_set or speed_rpm <= _FASTEST_ROTOR_RPM:
        return []
    return [
        f"No viscosity is entered, so {concerned} are those with a main bearing's lubricant of "
        f"{lubricant.viscosity_40c_mm2_s:g} mm²/s at 40 °C. Enter this bearing's."
    ]
