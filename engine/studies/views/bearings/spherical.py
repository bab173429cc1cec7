"""The section of a double-row spherical roller bearing, and its rollers' Hertz contacts."""

import math

import numpy as np

from engine.bearings import spherical
from engine.common.arrays import Floats
from engine.project.bearings.spherical import Inside, SphericalRoller
from engine.results.figures import Axis, Figure, Level, Line, Point, Series
from engine.studies.views.bearings.shapes import Outline, filled, measure, ring

_TAB = "Contact"
_THINNEST_RING = 0.05  # of the roller's diameter; where a contour would cut through a ring, it is drawn no further


def section(item: SphericalRoller) -> list[Series]:
    """The rollers' lines of contact meet in the bearing's centre, and that sets where the rows lie."""
    bore, outer_diameter, width = (1e3 * value for value in item.size())
    inside = item.inside()
    half, radius = inside.roller_length_mm / 2, inside.roller_diameter_mm / 2
    wall = _THINNEST_RING * inside.roller_diameter_mm
    along = np.linspace(-half, half, 25)
    barrel = radius - _sag(along, inside.roller_contour_radius_mm)
    x, y = _placed(
        inside, np.concatenate((along, along[::-1], along[:1])), np.concatenate((barrel, -barrel, barrel[:1]))
    )
    reach = np.linspace(-2 * width, 2 * width, 241)
    outer = _both_rows(_placed(inside, reach, radius - _sag(reach, inside.outer_contour_radius_mm)), width)
    inner = _placed(inside, 1.04 * along, _sag(1.04 * along, inside.inner_contour_radius_mm) - radius)
    inner = _both_rows(inner, width)
    return [
        ring((inner[0], np.maximum(inner[1], bore / 2 + wall)), bore / 2, width),
        ring((outer[0], np.minimum(outer[1], outer_diameter / 2 - wall)), outer_diameter / 2, width),
        filled([(x, y)], "element"),
        filled([(-x, y)], "element"),
        *_dimensions(item, inside),
    ]


def _dimensions(item: SphericalRoller, inside: Inside) -> list[Series]:
    half, radius = inside.roller_length_mm / 2, inside.roller_diameter_mm / 2

    def at(along: float, across: float, side: int = 1) -> Point:
        x, y = _placed(inside, np.array([along]), np.array([across]))
        return side * float(x[0]), float(y[0])

    foot = at(0, -1.6 * radius)
    contact_line = np.array([at(0, 1.6 * radius), foot])
    contours = (
        ("roller_contour_radius_mm", "R roller", at(0, 0), at(0, radius)),
        ("outer_contour_radius_mm", "R outer", at(0.5 * half, 0), at(0.5 * half, radius)),
        ("inner_contour_radius_mm", "R inner", at(0.5 * half, 0), at(0.5 * half, -radius)),
    )
    return [
        Line("", contact_line[:, 0], contact_line[:, 1], "muted", "dotted", 1.0),
        measure(item, "roller_diameter_mm", "Dw", at(0, -radius, -1), at(0, radius, -1)),
        measure(item, "roller_length_mm", "Lwe", at(-half, -0.4 * radius), at(half, -0.4 * radius)),
        measure(item, "contact_angle_deg", "α", (foot[0], at(0, 1.6 * radius)[1]), at(0, 1.6 * radius), minor=True),
        *(measure(item, key, symbol, start, end, minor=True) for key, symbol, start, end in contours),
    ]


def _sag(along: Floats, contour_radius: float) -> Floats:
    return contour_radius - np.sqrt(np.maximum(contour_radius**2 - along**2, 0.0))


def _placed(inside: Inside, along: Floats, across: Floats) -> Outline:
    """From the downwind roller's own axes into the section."""
    angle = math.radians(inside.contact_angle_deg)
    outwards = inside.pitch_diameter_mm / (2 * math.cos(angle)) + across
    return outwards * math.sin(angle) + along * math.cos(angle), outwards * math.cos(angle) - along * math.sin(angle)


def _both_rows(raceway: Outline, width: float) -> Outline:
    """The downwind half of a raceway, and its mirror image, from left to right."""
    x, y = raceway
    kept = (x >= 0) & (x <= width / 2)
    kept[np.abs(x - width / 4).argmin()] = True
    return np.concatenate((-x[kept][::-1], x[kept])), np.concatenate((y[kept][::-1], y[kept]))


def details(item: SphericalRoller) -> list[Figure]:
    model = item.model()
    assert isinstance(model, spherical.SphericalRoller)
    loads = np.linspace(0, 1, 61) ** 2 * 2.5 * model.static_rating / (2 * model.elements)
    load_axis, contacts = Axis("Roller load Q", "kN"), list(zip(("Inner", "Outer"), model.hertz_contacts, strict=True))
    pressures = [Line(f"{name} raceway", loads / 1e3, contact.max_pressure(loads) / 1e6) for name, contact in contacts]
    lengths: list[Series] = [
        Line(f"{name} raceway, a/b = {contact.ellipticity:.0f}", loads / 1e3, 2e3 * contact.half_length(loads))
        for name, contact in contacts
    ]
    lengths.append(Level("Roller length", y=1e3 * model.roller_length, colour="bad"))
    note = "Where the ellipse is longer than the roller, edge stress arises, which is not modelled."
    return [
        Figure("hertz_pressure", "Hertz pressure", load_axis, Axis("Pressure p", "MPa"), pressures, _TAB),
        Figure(
            "ellipse", "Length of the contact ellipse", load_axis, Axis("Length 2a", "mm"), lengths, _TAB, note=note
        ),
    ]
