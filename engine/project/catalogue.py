"""Every type of item and study. Classes are named, not imported, so a project loads only what it uses."""

from dataclasses import dataclass
from importlib import import_module
from typing import cast

from engine.project.fields import Item

SECTIONS = {
    "loads": "Loads",
    "sites": "Sites",
    "bearings": "Bearings",
    "shafts": "Shafts",
    "drivetrains": "Drivetrains",
    "studies": "Studies",
}
SINGULAR = {
    "project": "Project",
    "loads": "Loads",
    "sites": "Site",
    "bearings": "Bearing",
    "shafts": "Shaft",
    "drivetrains": "Drivetrain",
    "studies": "Study",
}


@dataclass(frozen=True)
class ItemType:
    section: str
    name: str | None
    """The value of the `type` key; None in a section that has one type only."""
    title: str
    location: str

    def load(self) -> type[Item]:
        module, name = f"engine.{self.location}".split(":")
        return cast(type[Item], getattr(import_module(module), name))

    @property
    def short_name(self) -> str:
        """The name that a new item of this type gets."""
        return (self.name or SINGULAR[self.section].lower()).replace("-", "_")

    @property
    def help_page(self) -> str:
        """Its page under docs/."""
        if self.section == "project":
            return "reference.md"
        return f"studies/{self.name}.md" if self.section == "studies" else f"items/{self.section}.md"


def _study(name: str, title: str) -> ItemType:
    """The study "load-loops" is the class LoadLoopsStudy in engine.studies.load_loops."""
    return ItemType("studies", name, title, f"studies.{name.replace('-', '_')}:{name.title().replace('-', '')}Study")


TYPES = (
    ItemType("project", None, "Project", "project.about:About"),
    ItemType("loads", None, "Load campaign", "project.loads:Loads"),
    ItemType("sites", "iec", "IEC class", "project.sites:IecSite"),
    ItemType("sites", "weibull", "Weibull site", "project.sites:WeibullSite"),
    ItemType("sites", "measured", "Measured site", "project.sites:MeasuredSite"),
    ItemType("bearings", "spherical-roller", "Spherical roller bearing", "project.bearings.spherical:SphericalRoller"),
    ItemType(
        "bearings", "cylindrical-roller", "Cylindrical roller bearing", "project.bearings.cylindrical:CylindricalRoller"
    ),
    ItemType("bearings", "four-point-ball", "Four-point ball bearing", "project.bearings.four_point:FourPointBall"),
    ItemType("shafts", None, "Shaft", "project.shafts:Shaft"),
    ItemType("drivetrains", None, "Drivetrain", "project.drivetrains:Drivetrain"),
    _study("lifetime", "Lifetime overview"),
    _study("main-bearing", "Main-bearing life"),
    _study("load-loops", "Load loops"),
    _study("bearing-load", "Bearing under a given load"),
    _study("pitch-bearing", "Pitch-bearing life"),
    _study("site", "Wind at a site"),
    _study("fatigue", "Damage-equivalent loads"),
    _study("shaft-load", "Shaft on its bearings"),
    _study("shaft-life", "Shaft life"),
    _study("clearance", "Clearance matching"),
    _study("bearing-dynamics", "Cage slip on a rig"),
    _study("shaft-dynamics", "Shaft and bearings in time"),
    _study("twin", "Drivetrain twin"),
    _study("twin-scenarios", "Fault scenarios for the twin"),
    _study("sweep", "Sweep"),
)


def types_of(section: str) -> list[ItemType]:
    return [kind for kind in TYPES if kind.section == section]


def find_type(section: str, name: object) -> ItemType | None:
    """The type that an item's `type` key names."""
    return next((kind for kind in types_of(section) if kind.name in (None, name)), None)
