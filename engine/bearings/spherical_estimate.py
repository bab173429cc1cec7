"""The inside of a double-row spherical roller bearing, estimated from its catalogue page. SI units.

The proportions are those of large bearings of the series 230, 231 and 240 whose estimated insides reproduce their
catalogues' static ratings. Makers do not publish the real ones.
"""

import math

from engine.bearings.ratings import ElementSet, roller_dynamic_rating, roller_static_rating

MATERIAL_FACTOR = 1.15
"""b_m of ISO 281 for spherical roller bearings."""
CONTOUR_RATIO = 0.97
"""The roller's contour radius over the raceways', the default of ISO/TS 16281."""

_DIAMETER_PER_SECTION_HEIGHT = 0.49
_SHARE_OF_PITCH_CIRCLE = 0.825
_LENGTH_PER_WIDTH = 0.39
_LENGTH_PER_WIDTH_RANGE = (0.33, 0.44)
_CATALOGUE_OVER_FORMULA = 1.1


def contact_angle(limiting_ratio: float) -> float:
    """From the catalogue's e, which ISO 281 sets to 1.5·tan α."""
    return math.atan(limiting_ratio / 1.5)


def roller_diameter(bore: float, outer_diameter: float) -> float:
    return _DIAMETER_PER_SECTION_HEIGHT * (outer_diameter - bore) / 2


def rollers_per_row(diameter: float, pitch_diameter: float) -> int:
    return max(3, round(_SHARE_OF_PITCH_CIRCLE * math.pi * pitch_diameter / diameter))


def roller_length(
    rollers: ElementSet, width: float, static_rating: float | None, dynamic_rating: float | None
) -> float:
    """The length that gives the static rating, or failing that the dynamic one, as far as the width allows."""
    length = _LENGTH_PER_WIDTH * width
    if static_rating is not None:
        length *= static_rating / roller_static_rating(rollers, length)
    elif dynamic_rating is not None:
        expected = _CATALOGUE_OVER_FORMULA * roller_dynamic_rating(rollers, length, MATERIAL_FACTOR)
        length *= (dynamic_rating / expected) ** (9 / 7)
    shortest, longest = _LENGTH_PER_WIDTH_RANGE
    return min(max(length, shortest * width), longest * width)


def raceway_radius(diameter: float, pitch_diameter: float, angle: float) -> float:
    """The outer raceway is a sphere about the bearing's centre; the inner one is given the same contour."""
    return pitch_diameter / (2 * math.cos(angle)) + diameter / 2
