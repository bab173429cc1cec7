"""Mappings that are likely but not certain, and so are used only once the designer confirms them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from engine.loads.load_file import Channels, folded
from engine.loads.mapping import ChannelChoice
from engine.loads.signals import BLADES
from engine.loads.units import parse_unit

_SENSORS = {"rotational speed": "speed", "angle": "angle"}
_LOAD = re.compile(r"(?:Moment|Force) ?([FM][xyz]) Mbdy: ?(\S+) nodenr: ?(\d+) coo: (\S+)", re.IGNORECASE)
_WIND_ON_AXIS = re.compile(r"Free wind speed Vy, gl\. coo, of gl\. pos -?0\.0+,")
_BY_DESCRIPTION = {
    "rotor_speed": ("Rotor speed", "shaft_rot angle speed"),
    "azimuth": ("shaft_rot angle",),
    "aero_torque": ("Aero rotor torque",),
    **{f"pitch{blade}": (f"pitch{blade} angle",) for blade in BLADES},
}
_SHAFT = {
    "hub_fx": ("fz", -1.0),
    "hub_fy_rotating": ("fx", 1.0),
    "hub_fz_rotating": ("fy", -1.0),
    "hub_mx": ("mz", -1.0),
    "gauge_my_rotating": ("mx", 1.0),
    "gauge_mz_rotating": ("my", -1.0),
}
_BLADE_AXES = {"x": ("y", 1.0), "y": ("x", -1.0), "z": ("z", 1.0)}


@dataclass(frozen=True)
class Proposal:
    choices: dict[str, ChannelChoice]
    """By signal."""
    label: str
    """Of the button that confirms it."""
    reason: str
    caution: str


def propose(channels: Channels, bodies: Sequence[str]) -> Proposal:
    """`bodies` are those of the project's drivetrains. It may have no choices."""
    if choices := propose_hawc2(channels):
        return Proposal(
            choices,
            "Use HAWC2's usual layout",
            "HAWC2's channels are not found by name.",
            "The proposal assumes the axes of DTU's reference turbines, and takes the outermost shaft node and the "
            "innermost blade nodes that the file has. Check them against the model.",
        )
    return Proposal(
        _propose_sensors(channels, bodies),
        "Use the proposed channels",
        "Some channels bear only the name of a part of the drivetrain, so they are not used yet.",
        "The proposal goes by name and unit alone. Check that each channel is that part's own speed or angle.",
    )


def _propose_sensors(channels: Channels, bodies: Sequence[str]) -> dict[str, ChannelChoice]:
    """A log's "gearbox [rpm]" for gearbox_speed. Between two such channels, only the designer can choose."""
    usual = ["rotor", "generator"] + ["gearbox"] * ("gearbox" not in map(folded, bodies))
    found: dict[str, list[str]] = {}
    for body in dict.fromkeys([*usual, *bodies]):
        for column in sorted({*channels.matching(body), *channels.matching(body.replace("_", " "))}):
            unit = parse_unit(channels[column].unit)
            if unit is not None and unit.quantity in _SENSORS:
                found.setdefault(f"{body}_{_SENSORS[unit.quantity]}", []).append(channels.labels[column])
    return {signal: ChannelChoice(labels[0]) for signal, labels in found.items() if len(labels) == 1}


def propose_hawc2(channels: Channels) -> dict[str, ChannelChoice]:
    """By signal; empty for a file without HAWC2's descriptions.

    A model's author is free to choose its bodies, nodes and axes. This follows DTU's reference turbines: the shaft's z
    points upwind and its y down at zero azimuth; a blade's z points to the tip and its y downwind at zero pitch.
    """
    proposal = {}
    for signal, descriptions in _BY_DESCRIPTION.items():
        found = [index for text in descriptions for index, channel in enumerate(channels) if channel.detail == text]
        if found:
            proposal[signal] = ChannelChoice(channels.labels[found[0]])
    winds = [index for index, channel in enumerate(channels) if _WIND_ON_AXIS.match(channel.detail)]
    if len(winds) == 1:  # among several heights, only the designer knows the hub's
        proposal["wind"] = ChannelChoice(channels.labels[winds[0]])
    loads: dict[str, dict[int, dict[str, str]]] = {}
    for label, channel in zip(channels.labels, channels, strict=True):
        match = _LOAD.match(channel.detail)
        if match and match[2].lower() == match[4].lower():
            loads.setdefault(match[2].lower(), {}).setdefault(int(match[3]), {}).setdefault(match[1].lower(), label)
    wanted = [("shaft", max, _SHAFT)]
    for blade in BLADES:
        parts = {f"root{blade}_{k}{axis}": (k + own, sign) for k in "fm" for axis, (own, sign) in _BLADE_AXES.items()}
        wanted.append((f"blade{blade}", min, parts))
    for body, pick_node, parts in wanted:
        at_node = loads[body][pick_node(loads[body])] if body in loads else {}
        proposal |= {
            name: ChannelChoice(at_node[own], None, sign) for name, (own, sign) in parts.items() if own in at_node
        }
    return proposal
