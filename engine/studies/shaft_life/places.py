"""Where a shaft is checked, and how strong it is there."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from engine.common.errors import InputError
from engine.fatigue.damage import SNCurve
from engine.fatigue.stress import RoundSection, Weakening, shoulder_notch_factors
from engine.project.fields import Model, parameter
from engine.project.shafts import Shaft

_SAME_PLACE_MM = 1e-3
_LONG_SPAN = 4.0  # diameters
_LEAST_FILLET_BY_STEP = 0.03


class Notch(Model):
    """A keyway, groove, cross hole or press fit. Shoulders are found from the sections."""

    position_mm: float = parameter("Position", 0.0, ge=0, unit="mm", help="From the shaft's upwind end.")
    bending_factor: float = parameter("Bending βσ", 2.0, ge=1, le=10, step=0.05, help="The fatigue notch factor.")
    torsion_factor: float = parameter("Torsion βτ", 1.3, ge=1, le=10, step=0.05, help="The fatigue notch factor.")


@dataclass(frozen=True)
class Place:
    """SI units."""

    label: str
    position: float
    after: bool
    """Just downwind of the position, not just upwind: the loads and the section may jump there."""
    section: RoundSection
    curve: SNCurve
    weakening: Weakening
    yield_strength: float

    @property
    def words(self) -> str:
        return f"{self.label}, x = {1e3 * self.position:.6g} mm"


def places_on(shaft: Shaft, name: str, notches: Sequence[Notch]) -> tuple[Place, ...]:
    """Between two loads the bending moment is largest at an end, so both sides of every load and step are enough.

    Only the shaft's own weight can put a peak between them; for that, a long span is checked at its quarters too.
    """
    for notch in notches:
        if notch.position_mm > shaft.length_mm + _SAME_PLACE_MM:
            raise InputError(
                f'The notch at {notch.position_mm:g} mm lies beyond shaft "{name}", which ends at '
                f"{shaft.length_mm:g} mm. Move it."
            )
    features: dict[float, list[str]] = {}
    for position_mm, feature in sorted(_features(shaft, notches), key=lambda entry: entry[0]):
        same = next((at for at in features if abs(at - position_mm) < _SAME_PLACE_MM), position_mm)
        features.setdefault(same, []).extend([feature] * bool(feature))
    return tuple(
        _place(shaft, notches, position_mm, after, names, is_split=len(sides) == 2)
        for position_mm, names in features.items()
        for sides in [_sides(shaft, position_mm, names)]
        for after in sides
    )


def _features(shaft: Shaft, notches: Sequence[Notch]) -> list[tuple[float, str]]:
    features = [
        *((edge, "") for edge in shaft.edges_mm),
        *((support.position_mm, f'support "{name}"') for name, support in shaft.supports.items()),
        *((gear.position_mm, f"gear {number}") for number, gear in enumerate(shaft.gears, 1)),
        *((load.position_mm, f"load {number}") for number, load in enumerate(shaft.point_loads, 1)),
        *((at, "coupling") for at in [shaft.coupling_position_mm] if at is not None),
        *((at, "hub") for at in [shaft.hub_position_mm] if at is not None and 0 <= at <= shaft.length_mm),
        *((notch.position_mm, "notch") for notch in notches),
    ]
    ends = sorted(at for at, _ in features)
    for start, end in pairwise(ends) if shaft.self_weight else ():
        if end - start > _LONG_SPAN * shaft.sections[_section_at(shaft, (start + end) / 2)].diameter_mm:
            features += [(start + share * (end - start), "span") for share in (0.25, 0.5, 0.75)]
    return features


def _sides(shaft: Shaft, position_mm: float, names: list[str]) -> tuple[bool, ...]:
    if position_mm < _SAME_PLACE_MM:
        return (True,)
    at_edge = any(abs(edge - position_mm) < _SAME_PLACE_MM for edge in shaft.edges_mm)
    nothing_jumps = not at_edge and set(names) <= {"span", "notch"}
    return (False,) if nothing_jumps or position_mm > shaft.length_mm - _SAME_PLACE_MM else (False, True)


def _section_at(shaft: Shaft, position_mm: float) -> int:
    return int(np.searchsorted(shaft.edges_mm[1:-1], position_mm))


def _place(
    shaft: Shaft, notches: Sequence[Notch], position_mm: float, after: bool, names: list[str], is_split: bool
) -> Place:
    index = _section_at(shaft, position_mm + (2 if after else -2) * _SAME_PLACE_MM)
    section, material = shaft.sections[index], shaft.material_of(index)
    diameter = section.diameter_mm / 1e3
    factors = [(1.0, 1.0)]
    factors += [
        (n.bending_factor, n.torsion_factor) for n in notches if abs(n.position_mm - position_mm) < _SAME_PLACE_MM
    ]
    names = list(dict.fromkeys(names))
    side = (", downwind side" if after else ", upwind side") if is_split else ""
    for shoulder in shaft.shoulders():
        if shoulder.section == index and abs(shoulder.position_mm - position_mm) < _SAME_PLACE_MM:
            large, fillet = shoulder.large_diameter_mm / 1e3, shoulder.fillet_radius_mm / 1e3
            factors.append(shoulder_notch_factors(diameter, large, fillet, material.yield_strength(diameter)))
            names, side = [f"shoulder Ø {section.diameter_mm:g}/{shoulder.large_diameter_mm:g}", *names], ""
    label = " and ".join(names) + side if names else f"{'start' if after else 'end'} of section {index + 1}"
    return Place(
        label[0].upper() + label[1:],
        position_mm / 1e3,
        after,
        RoundSection(diameter, section.bore_mm / 1e3),
        material.curve(diameter),
        material.weakening(diameter, *map(max, zip(*factors, strict=True))),
        material.yield_strength(diameter),
    )


def place_warnings(shaft: Shaft, notches: Sequence[Notch]) -> Iterator[str]:
    if assumed := [f"{one.position_mm:g}" for one in shaft.shoulders() if one.fillet_assumed]:
        yield (
            f"No fillet radius is given at x = {', '.join(assumed)} mm, so 2 % of the diameter is assumed. "
            "The life at a shoulder hangs on it: enter it in the shaft's sections."
        )
    for one in shaft.shoulders():
        if 2 * one.fillet_radius_mm < _LEAST_FILLET_BY_STEP * (one.large_diameter_mm - one.small_diameter_mm):
            yield (
                f"The fillet at x = {one.position_mm:g} mm is under 3 % of the step's height, which is sharper than "
                "the notch formula of DIN 743 covers."
            )
    if not notches and (shaft.gears or any(support.bearing for support in shaft.supports.values())):
        yield (
            "The seats of bearings and gears are taken as smooth. A press fit or a keyway about halves the fatigue "
            "strength there: enter each under Notches."
        )
