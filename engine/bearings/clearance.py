"""From a bearing's clearance as made to its clearance in operation: classes, fits and ring temperatures."""

from dataclasses import dataclass

CLASSES = ("C2", "CN", "C3", "C4")
WIDEST_CLEARANCE = 0.05
"""Of the element diameter. More is taken for a slip of the unit."""
THERMAL_EXPANSION = 12.5e-6
"""Of bearing steel [1/K]."""

Band = tuple[float, float]
"""The least and the most."""


@dataclass(frozen=True)
class ClassTable:
    """Total play before mounting. A row: bore over and up to [mm], then the limits [µm] of each class in turn."""

    rows: tuple[tuple[int, ...], ...]

    def bands(self, bore: float) -> dict[str, Band]:
        """Each class's band [m] at a bore [m]; nothing for a bore that is not tabulated."""
        for over, up_to, *limits in self.rows:
            if over < round(1e3 * bore, 6) <= up_to:
                return {name: (1e-6 * limits[2 * at], 1e-6 * limits[2 * at + 1]) for at, name in enumerate(CLASSES)}
        return {}

    def bores(self) -> str:
        """The tabulated bores, in words."""
        spans: list[list[int]] = []
        for over, up_to, *_ in self.rows:
            if spans and spans[-1][1] == over:
                spans[-1][1] = up_to
            else:
                spans.append([over, up_to])
        return ", or ".join(f"over {over} up to {up_to:,} mm" for over, up_to in spans)


CYLINDRICAL_CLASSES = ClassTable(
    (
        (10, 30, 0, 25, 20, 45, 35, 60, 50, 75),
        (30, 40, 5, 30, 25, 50, 45, 70, 60, 85),
        (40, 50, 5, 35, 30, 60, 50, 80, 70, 100),
        (50, 65, 10, 40, 40, 70, 60, 90, 80, 110),
        (65, 80, 10, 45, 40, 75, 65, 100, 90, 125),
        (80, 100, 15, 50, 50, 85, 75, 110, 105, 140),
        (100, 120, 15, 55, 50, 90, 85, 125, 125, 165),
        (120, 140, 15, 60, 60, 105, 100, 145, 145, 190),
        (140, 160, 20, 70, 70, 120, 115, 165, 165, 215),
        (160, 180, 25, 75, 75, 125, 120, 170, 170, 220),
        (180, 200, 35, 90, 90, 145, 140, 195, 195, 250),
        (200, 225, 45, 105, 105, 165, 160, 220, 220, 280),
        (225, 250, 45, 110, 110, 175, 170, 235, 235, 300),
        (250, 280, 55, 125, 125, 195, 190, 260, 260, 330),
        (280, 315, 55, 130, 130, 205, 200, 275, 275, 350),
        (315, 355, 65, 145, 145, 225, 225, 305, 305, 385),
        (355, 400, 100, 190, 190, 280, 280, 370, 370, 460),
        (400, 450, 110, 210, 210, 310, 310, 410, 410, 510),
        (450, 500, 110, 220, 220, 330, 330, 440, 440, 550),
        (500, 560, 120, 240, 240, 360, 360, 480, 480, 600),
        (560, 630, 140, 260, 260, 380, 380, 500, 500, 620),
        (630, 710, 145, 285, 285, 425, 425, 565, 565, 705),
        (710, 800, 150, 310, 310, 470, 470, 630, 630, 790),
        (800, 900, 180, 350, 350, 520, 520, 690, 690, 860),
        (900, 1000, 200, 390, 390, 580, 580, 770, 770, 960),
    )
)
"""Radial, for a cylindrical bore, from original-bearing.com; up to 500 mm, ahrinternational.com agrees."""

FOUR_POINT_CLASSES = ClassTable(((60, 80, 46, 96, 86, 136, 126, 176, 166, 226),))
"""Axial, for a contact angle of 35°, from SKF's and NSK's catalogues."""

SPHERICAL_CLASSES = ClassTable(
    (
        (18, 24, 10, 20, 20, 35, 35, 45, 45, 60),
        (24, 30, 15, 25, 25, 40, 40, 55, 55, 75),
        (30, 40, 15, 30, 30, 45, 45, 60, 60, 80),
        (40, 50, 20, 35, 35, 55, 55, 75, 75, 100),
        (50, 65, 20, 40, 40, 65, 65, 90, 90, 120),
        (65, 80, 30, 50, 50, 80, 80, 110, 110, 145),
        (80, 100, 35, 60, 60, 100, 100, 135, 135, 180),
        (100, 120, 40, 75, 75, 120, 120, 160, 160, 210),
        (120, 140, 50, 95, 95, 145, 145, 190, 190, 240),
        (140, 160, 60, 110, 110, 170, 170, 220, 220, 280),
        (160, 180, 65, 120, 120, 180, 180, 240, 240, 310),
        (180, 200, 70, 130, 130, 200, 200, 260, 260, 340),
        (200, 225, 80, 140, 140, 220, 220, 290, 290, 380),
        (225, 250, 90, 150, 150, 240, 240, 320, 320, 420),
        (250, 280, 100, 170, 170, 260, 260, 350, 350, 460),
        (280, 315, 110, 190, 190, 280, 280, 370, 370, 500),
        (315, 355, 120, 200, 200, 310, 310, 410, 410, 550),
        (560, 630, 170, 310, 310, 480, 480, 650, 650, 850),
        (710, 800, 210, 390, 390, 580, 580, 770, 770, 1010),
    )
)
"""Radial, for a cylindrical bore, from SKF's catalogue; up to 355 mm as a distributor reprints it (nodeshk.com)."""


def inner_fit_loss(interference: float, bore: float, raceway_diameter: float, shaft_bore: float = 0.0) -> float:
    """How much the inner raceway grows on a steel shaft, by Lamé's thick cylinders. A loose fit does nothing."""
    ring, shaft = bore / raceway_diameter, shaft_bore / bore
    return max(interference, 0.0) * ring * (1 - shaft**2) / (1 - (ring * shaft) ** 2)


def outer_fit_loss(
    interference: float, outer_diameter: float, raceway_diameter: float, housing_diameter: float | None = None
) -> float:
    """How much the outer raceway shrinks in a steel housing, which is massive unless its diameter is given."""
    ring, housing = raceway_diameter / outer_diameter, outer_diameter / housing_diameter if housing_diameter else 0.0
    return max(interference, 0.0) * ring * (1 - housing**2) / (1 - (ring * housing) ** 2)


def thermal_loss(inner_excess: float, outer_raceway_diameter: float) -> float:
    """The clearance lost when the inner ring and the rolling elements are warmer than the outer ring by this much."""
    return THERMAL_EXPANSION * inner_excess * outer_raceway_diameter
