"""The section of a cylindrical roller bearing, drawn as type NU, and its rollers' profile."""

import numpy as np

from engine.project.bearings.cylindrical import CylindricalRoller
from engine.results.figures import Axis, Figure, Line, Series, Shape
from engine.studies.views.bearings.shapes import filled, measure, rectangle, ring


def section(item: CylindricalRoller) -> list[Series]:
    bore, outer_diameter, width = (1e3 * value for value in item.size())
    pitch, radius, half = item.pitch_diameter_mm / 2, item.roller_diameter_mm / 2, item.roller_length_mm / 2
    bottom, top = pitch - radius, pitch + radius
    rib, face = top - 0.4 * radius, 1.02 * half
    model = item.model()
    along = np.concatenate(([-half], 1e3 * model.positions, [half]))
    drops = 1e3 * np.pad(model.drops, 1, mode="edge")
    series: list[Series] = [
        ring(([0.0], [bottom]), bore / 2, width),
        ring(([-face, -face, face, face], [rib, top, top, rib]), outer_diameter / 2, width),
        Shape([*along, *along[::-1]], [*(top - drops), *(bottom + drops)], "element"),
        measure(item, "roller_length_mm", "Lwe", (-half, pitch - radius / 2), (half, pitch - radius / 2)),
        measure(item, "roller_diameter_mm", "Dw", (half, bottom), (half, top), -(0.62 * width - half)),
    ]
    if item.cage is not None:
        cage, edge = item.cage.outer_diameter_mm / 2, item.cage.pocket_length_mm / 2
        sides = [
            rectangle(side * edge, side * item.cage.width_mm / 2, 2 * pitch - min(cage, rib), min(cage, rib))
            for side in (-1, 1)
        ]
        series.insert(2, filled(sides, "muted"))
    if item.profile == "end-crown":
        flat = (item.estimates() | item.model_dump(exclude_none=True))["flat_length_mm"] / 2
        series.append(measure(item, "flat_length_mm", "straight", (-flat, top), (flat, top), -radius / 2, minor=True))
        series.append(measure(item, "crown_drop_mm", "drop", (-half, top - drops[0]), (-half, top), minor=True))
    return series


def details(item: CylindricalRoller) -> list[Figure]:
    model = item.model()
    profile = Line("this roller", 1e3 * model.positions, 1e6 * model.drops)
    x, y = Axis("Position along the roller", "mm"), Axis("Drop of the radius", "µm", reverse=True)
    return [Figure("profile", "Roller profile, slice by slice", x, y, [profile], "Profile")]
