"""A bearing of any type under a series of loads, each taken as static. SI units.

Forces are (5, samples): Fx, Fy, Fz, My and Mz, as the shaft puts them on the bearing.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields

import numpy as np

from engine.bearings.lubrication import Lubrication
from engine.bearings.model import BearingModel
from engine.bearings.response_damage import L10, L10M, L10MR, L10R, damage_per_revolution
from engine.bearings.response_general import general_loading
from engine.bearings.response_record import Loading
from engine.bearings.spherical import SphericalRoller
from engine.bearings.spherical_series import spherical_loading
from engine.common.arrays import Floats

__all__ = ["L10", "L10M", "L10MR", "L10R", "Response", "blocks", "cage_angles", "is_quick", "respond", "turned_angles"]

_BLOCK = 16384

# glibc hands freed memory back beyond twice the largest block that it has seen freed. Without this one, every block of
# samples would fault its pages in anew, which doubles its time and makes threads wait for each other.
np.empty(8 * 2**20, dtype=np.uint8)


@dataclass(frozen=True)
class Response(Loading):
    damage: Floats
    """(4, samples): the share of each life that a revolution uses up, at 90 % reliability."""
    viscosity_ratio: Floats


def is_quick(bearing: BearingModel) -> bool:
    """Whether a step takes a fraction of a microsecond, and not a solution in five degrees of freedom."""
    return isinstance(bearing, SphericalRoller)


def blocks(samples: int) -> list[slice]:
    """Pieces of a series that are worked on at once."""
    return [slice(first, first + _BLOCK) for first in range(0, samples, _BLOCK)]


def respond(
    bearing: BearingModel,
    forces: Floats,
    speeds: Floats,
    lubrication: Lubrication | None = None,
    angles: Floats | None = None,
    checkpoint: Callable[[], None] = lambda: None,
    may_interpolate: bool = False,
) -> Response:
    """The bearing's state at every sample. Without a lubricant the damage and the viscosity ratio are zero.

    angles: (elements, samples), from +y towards +z, of elements whose loads are wanted.
    checkpoint: called often; it may raise to cancel.
    may_interpolate: only sums and peaks are wanted, so single samples of a slow bearing may be a few per cent off.
    """
    angles = np.empty((0, speeds.size)) if angles is None else angles
    parts = []
    for block in blocks(speeds.size):
        checkpoint()
        own_forces, own_speeds, own_angles = (
            np.ascontiguousarray(all_[..., block]) for all_ in (forces, speeds, angles)
        )
        if isinstance(bearing, SphericalRoller):
            loading = spherical_loading(bearing, own_forces, own_angles)
        else:
            loading = general_loading(bearing, own_forces, own_speeds, own_angles, checkpoint, may_interpolate)
        if lubrication is None:
            damage, ratios = np.zeros((4, own_speeds.size)), np.zeros(own_speeds.size)
        else:
            damage, ratios = damage_per_revolution(bearing, lubrication, own_speeds, loading)
        parts.append(Response(**vars(loading), damage=damage, viscosity_ratio=ratios))
    if len(parts) == 1:
        return parts[0]
    return Response(*(np.concatenate([getattr(part, f.name) for part in parts], axis=-1) for f in fields(Response)))


def turned_angles(speeds: Floats, step: float) -> Floats:
    """How far the shaft has turned at each sample."""
    return step * (np.cumsum(speeds) - 0.5 * (speeds[0] + speeds))


def cage_angles(bearing: BearingModel, turned: Floats) -> Floats:
    """Where an element stands that starts at the top and rolls without slip. Hart (2020), Eq 46–47."""
    return 0.5 * np.pi + bearing.cage_speed(1.0) * turned
