"""A drivetrain item as a chain at rotor speed, and the way back to the units in which it was entered."""

from dataclasses import dataclass

import numpy as np

from engine.common.arrays import Floats
from engine.drivetrain.chain import Chain
from engine.drivetrain.identification import with_ratio
from engine.project.drivetrains import Drivetrain


@dataclass(frozen=True)
class Train:
    """Seen from the rotor, everything behind the gearbox's loss is larger by 1/η. That chain has no losses."""

    name: str
    body_names: tuple[str, ...]
    link_names: tuple[str, ...]
    ratios: tuple[float, ...]
    efficiency: float
    entered: tuple[float, ...]
    """Inertias, stiffnesses and dampings as entered."""

    @classmethod
    def of(cls, name: str, item: Drivetrain) -> "Train":
        entered = [body.inertia_kg_m2 for body in item.bodies]
        entered += [link.stiffness_nm_rad for link in item.links] + [link.damping_nm_s_rad for link in item.links]
        bodies, links = tuple(body.name for body in item.bodies), tuple(link.name for link in item.links)
        return cls(name, bodies, links, tuple(b.ratio for b in item.bodies), item.gearbox_efficiency, tuple(entered))

    @property
    def part_names(self) -> tuple[str, ...]:
        """A name for each inertia and stiffness."""
        return self.body_names + self.link_names

    @property
    def part_labels(self) -> list[str]:
        return [f"{name} inertia" for name in self.body_names] + [f"{name} stiffness" for name in self.link_names]

    @property
    def losses(self) -> Floats:
        """For each body, and for the link behind it: 1, or past the gearbox 1/η."""
        return np.where(np.cumsum(np.array(self.ratios) != 1) > 0, 1 / self.efficiency, 1.0)

    @property
    def factors(self) -> Floats:
        """What takes each entered value, and the ratio k/J that follows them, to the chain's."""
        losses = self.losses
        return np.concatenate([np.square(self.ratios) * losses, losses[:-1], losses[:-1], [1.0]])

    @property
    def chain(self) -> Chain:
        return Chain.of(np.array(self.entered) * self.factors[:-1])

    @property
    def design(self) -> Floats:
        """The entered values, followed by k/J."""
        return with_ratio(self.chain) / self.factors
