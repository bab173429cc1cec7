"""Whether a case looks like its role. Binning stops and idling with production gives a wrong life that looks right."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from engine.common.units import RAD_S_PER_RPM

_AT_REST_RAD_S = 1.0 * RAD_S_PER_RPM  # the largest rotors produce from about 2 r/min
_SLOWEST_PRODUCTION = 0.2  # of the top speed; variable-speed turbines keep above a quarter
_FASTEST_IDLING = 0.6
_SHORTEST_SHARE = 0.9


@dataclass(frozen=True)
class RotorSpeeds:
    """Magnitudes, in rad/s."""

    lowest: float
    mean: float
    highest: float


def role_doubts(roles: Sequence[str], speeds: Sequence[RotorSpeeds | None]) -> list[str]:
    """For each case, what speaks against its role, or an empty text."""
    means = [one.mean for role, one in zip(roles, speeds, strict=True) if one and role == "production"]
    top = max(means, default=0.0)
    return [_doubt(role, one, top) if one else "" for role, one in zip(roles, speeds, strict=True)]


def length_doubts(roles: Sequence[str], groups: Sequence[int], durations_s: Sequence[float]) -> list[str]:
    """For each case, a text if it is shorter than its group's others. A text file cut between rows shows no more."""
    doubts = [""] * len(roles)
    for group in set(groups):
        members = [index for index, own in enumerate(groups) if own == group]
        usual = statistics.median_high(durations_s[index] for index in members)
        alike = sum(math.isclose(durations_s[index], usual, rel_tol=0.01) for index in members)
        if roles[members[0]] in ("event", "extreme") and 2 * alike <= len(members):
            continue  # each kind of event has a length of its own
        for index in members:
            if durations_s[index] < _SHORTEST_SHARE * usual:
                doubts[index] = (
                    f"shorter than the usual {usual:g} s by more than a tenth. If the run broke off or the file was "
                    "cut, run or copy it again, or leave it out."
                )
    return doubts


def _doubt(role: str, speeds: RotorSpeeds, top: float) -> str:
    if role == "production" and speeds.mean < max(_AT_REST_RAD_S, _SLOWEST_PRODUCTION * top):
        return "the rotor idles or is at rest"
    if role == "production" and speeds.lowest < _SLOWEST_PRODUCTION * speeds.highest:
        return "the rotor starts or stops"
    if role == "idling" and speeds.mean > _FASTEST_IDLING * top > _AT_REST_RAD_S:
        return "the rotor turns at production speed"
    return ""
