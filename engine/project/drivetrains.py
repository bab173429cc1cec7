"""A drivetrain as a torsional chain, with what is needed to find the torques at its two ends."""

from typing import Any, Self

from pydantic import model_validator

from engine.project.fields import FieldError, Item, Model, parameter, reference

_MOST_BODIES = 30


class Body(Model):
    """An inertia."""

    name: str = parameter(
        "Name", "body", min_length=1, help='Its sensor is the signal of this name with "_speed" or "_angle" added.'
    )
    inertia_kg_m2: float = parameter("Inertia J", 1000.0, ge=1e-9, le=1e13, unit="kg·m²", help="At its own speed.")
    ratio: float = parameter("Speed ratio", 1.0, ge=1e-3, le=1e4, help="Its turns for one of the rotor.")


class Link(Model):
    """The spring and damper between two bodies."""

    name: str = parameter("Name", "link", min_length=1)
    stiffness_nm_rad: float = parameter(
        "Stiffness k",
        1e9,
        ge=1,
        le=1e15,
        unit="N·m/rad",
        help="At rotor speed: its own, times its speed ratio squared.",
    )
    damping_nm_s_rad: float = parameter("Damping c", 0.0, ge=0, le=1e13, unit="N·m·s/rad", help="At rotor speed.")
    shaft: str | None = reference(
        "Shaft", "shafts", None, blank="none", help="Gives the link its sections and steel, and so a stress and a life."
    )
    notch_factor: float | None = parameter(
        "Notch factor",
        None,
        ge=1,
        le=20,
        blank="from the shoulders",
        help="On the amplitudes of bending and torsion, all along the shaft, in place of its shoulders' own.",
    )
    damage_before: float = parameter(
        "Damage before", 0.0, ge=0, le=1, step=0.01, help="Miner's sum of the shaft when the first record began."
    )


class Generator(Model):
    """Needed only if the generator's torque is not logged."""

    efficiency: float | None = parameter(
        "Generator efficiency", None, ge=0.5, le=1, blank="not given", help="Gives the torque from electrical power."
    )
    pole_pairs: int | None = parameter(
        "Pole pairs p", None, ge=1, le=2000, blank="not given", help="With ψ, gives the torque from the q-axis current."
    )
    flux_linkage_wb: float | None = parameter(
        "Flux linkage ψ", None, gt=0, unit="Wb", blank="not given", help="Of the magnets, as a peak value."
    )


class Rotor(Model):
    """Needed only to estimate the aerodynamic torque."""

    performance_table: str | None = parameter(
        "Performance table", None, path=True, blank="none", help="Cp, Ct and Cq in ROSCO's format."
    )
    radius_m: float | None = parameter("Rotor radius R", None, gt=0, le=500, unit="m", blank="not given")
    blade_file: str | None = parameter("Blade file", None, path=True, blank="none", help="AeroDyn 15's.")
    polar_files: tuple[str, ...] = parameter(
        "Polar files", (), path=True, help="In the order of AeroDyn's AFNames, which the blade file refers to."
    )
    hub_radius_m: float | None = parameter("Hub radius", None, gt=0, le=50, unit="m", blank="not given")
    blades: int = parameter("Blades", 3, ge=1, le=20)
    air_density_kg_m3: float = parameter("Air density ρ", 1.225, gt=0, le=2000, unit="kg/m³")

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.performance_table and self.radius_m is None:
            raise FieldError("radius_m", "A performance table holds no size. Enter the rotor's radius.")
        if self.blade_file and self.hub_radius_m is None:
            raise FieldError("hub_radius_m", "A blade file measures from the blade's root. Enter the hub's radius.")
        if self.blade_file and not self.polar_files:
            raise FieldError("polar_files", "A blade file needs its polars. List their files in AeroDyn's order.")
        return self


class Drivetrain(Item):
    """A chain of bodies from the rotor to the generator, with a link between each two."""

    bodies: tuple[Body, ...] = parameter(
        "Bodies", min_length=2, max_length=_MOST_BODIES, help="From the rotor to the generator."
    )
    links: tuple[Link, ...] = parameter("Links", min_length=1, help="The first joins the first two bodies, and so on.")
    gearbox_efficiency: float = parameter(
        "Gearbox efficiency η", 1.0, ge=0.5, le=1, step=0.005, help="Lost on the way into the first geared body."
    )
    generator: Generator = parameter("Generator", Generator())
    rotor: Rotor = parameter("Rotor", Rotor())

    @classmethod
    def starter(cls) -> dict[str, Any]:
        """The NREL 5 MW reference turbine."""
        return {
            "bodies": [
                {"name": "rotor", "inertia_kg_m2": 38677052},
                {"name": "generator", "inertia_kg_m2": 534.116, "ratio": 97},
            ],
            "links": [{"name": "main_shaft", "stiffness_nm_rad": 867637000, "damping_nm_s_rad": 6215000}],
        }

    @model_validator(mode="after")
    def _is_a_chain(self) -> Self:
        if len(self.links) != len(self.bodies) - 1:
            raise FieldError(
                "links",
                f"A chain of {len(self.bodies)} bodies has {len(self.bodies) - 1} link{'s' * (len(self.bodies) > 2)}, "
                f"and this one has {len(self.links)}. Add or remove a link or a body.",
            )
        if self.bodies[0].ratio != 1:
            raise FieldError("bodies", "The first body is the rotor, so its speed ratio is 1. Put the rotor first.")
        if self.gearbox_efficiency < 1 and all(body.ratio == 1 for body in self.bodies):
            raise FieldError("gearbox_efficiency", "No body has a speed ratio, so there is no gearbox. Enter 1.")
        names = [body.name for body in self.bodies] + [link.name for link in self.links]
        for place, name in enumerate(names):
            if name in names[:place]:
                key = "bodies" if place < len(self.bodies) else "links"
                raise FieldError(key, f'"{name}" is used twice. Give each body and link a name of its own.')
        return self
