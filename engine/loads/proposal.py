"""A mapping for HAWC2 results, to be confirmed: a model's author is free to choose its bodies, nodes and axes.

It follows the layout of DTU's reference turbines. The shaft's z points upwind and its y down at zero azimuth; a blade's
z points to the tip and its y downwind at zero pitch.
"""

import re

from engine.loads.load_file import Channels
from engine.loads.mapping import ChannelChoice
from engine.loads.signals import BLADES

CAUTION = (
    "The proposal assumes the axes of DTU's reference turbines, and takes the outermost shaft node and the "
    "innermost blade nodes that the file has. Check them against the model."
)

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


def propose_hawc2(channels: Channels) -> dict[str, ChannelChoice]:
    """By signal; empty for a file without HAWC2's descriptions."""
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
