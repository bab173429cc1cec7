"""A gearbox shaft's duty cycle of torque and speed, taken from a campaign.

Damage per revolution varies smoothly with both, so it is calculated on a grid and interpolated at every time step:
each step's revolutions are shared among the four nodes round it. As damage is convex in torque, the error is on the
safe side; it is under 0.3 % for steps near the highest torque, which are the ones that count.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from engine.common.arrays import Floats
from engine.common.cache import cached
from engine.loads.case import Case
from engine.studies.context import Context
from engine.studies.shared.main_shaft import DrivenShaft
from engine.studies.shared.stretches import parts

_TORQUE_NODES = 33
_SPEED_NODES = 6
_SLOWEST_NODE = 0.02  # of the highest speed: a bearing at rest has no life in hours to divide by its revolutions


@dataclass(frozen=True)
class Duty:
    """SI units. The steps are the grid's nodes that are in use, and then the torques of the extreme cases."""

    torques: Floats
    speeds: Floats
    time_shares: Floats
    """(cases, steps): the share of a case's time that each step would take to make its part of the revolutions."""


def duty_of(context: Context, shaft: DrivenShaft, cases: Sequence[Case]) -> Duty:
    ranges = np.array(list(context.map(partial(_ranges, shaft), cases)))
    extreme = np.array([case.role == "extreme" for case in cases])
    usual = ranges if extreme.all() else ranges[~extreme]
    fastest = usual[:, 3].max() or 1.0
    torques = np.unique(np.linspace(usual[:, 0].min(), usual[:, 1].max(), _TORQUE_NODES))
    speeds = np.unique(np.geomspace(max(usual[:, 2].min(), _SLOWEST_NODE * fastest), fastest, _SPEED_NODES))
    shares = np.array(list(context.map(partial(_time_shares, shaft, tuple(torques), tuple(speeds)), cases)))
    used = shares.sum(axis=0) > 0
    used[[0, -len(speeds)]] |= ~used.reshape(len(torques), -1).any(axis=1)[[0, -1]]  # peaks at rest count statically
    peaks = [ranges[extreme, 0].min(), ranges[extreme, 1].max()] if extreme.any() else []
    return Duty(
        np.concatenate([np.repeat(torques, len(speeds))[used], peaks]),
        np.concatenate([np.tile(speeds, len(torques))[used], np.full(len(peaks), fastest)]),
        np.hstack([shares[:, used], np.zeros((len(cases), len(peaks)))]),
    )


def _ranges(shaft: DrivenShaft, case: Case) -> Floats:
    def of_part(part: Case) -> list[float]:
        torque, speed = case.load_factor * shaft.torque(part), np.abs(shaft.speed(part))
        return [torque.min(), torque.max(), speed.min(), speed.max()]

    def compute() -> Floats:
        found = np.array([of_part(part) for _, part in parts(case)])
        return np.where([True, False, True, False], found.min(axis=0), found.max(axis=0))

    return cached(("duty ranges", shaft.speed_ratio, case), compute)


def _time_shares(shaft: DrivenShaft, torques: tuple[float, ...], speeds: tuple[float, ...], case: Case) -> Floats:
    def compute() -> Floats:
        revolutions = np.zeros(len(torques) * len(speeds))
        for _, part in parts(case) if case.role != "extreme" else ():
            speed = np.abs(shaft.speed(part))
            for row, row_share in _neighbours(shaft.torque(part), torques):
                for column, column_share in _neighbours(speed, speeds):
                    revolutions += np.bincount(
                        row * len(speeds) + column, speed * row_share * column_share, revolutions.size
                    )
        return revolutions / np.tile(speeds, len(torques)) / case.rows

    return cached(("duty shares", shaft.speed_ratio, torques, speeds, case), compute)


def _neighbours(values: Floats, nodes: tuple[float, ...]) -> list[tuple[np.ndarray, Floats]]:
    """The nodes below and above each value, with their weights in linear interpolation."""
    place = np.interp(values, nodes, np.arange(len(nodes)))
    below = place.astype(np.int64)
    return [(below, 1 - (place - below)), (np.minimum(below + 1, len(nodes) - 1), place - below)]
