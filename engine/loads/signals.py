"""The named signals that studies ask for, and what OpenFAST and Bladed call them.

Names follow OpenFAST's list of output channels and the outputs of Bladed 4. Both programs use the same frames: x along
the shaft or downwind, z up or along the blade, and loads as the rotor puts them on the shaft.
"""

import re
from dataclasses import dataclass

BLADES = (1, 2, 3)
COMPONENTS = ("fx", "fy", "fz", "mx", "my", "mz")
HUB_LOADS = tuple(f"hub_{component}" for component in COMPONENTS)
HUB_LOADS_BUT_TORQUE = tuple(name for name in HUB_LOADS if name != "hub_mx")

_BODY = re.compile(r"(.+)_(speed|angle)")


@dataclass(frozen=True)
class Signal:
    name: str
    label: str
    quantity: str
    family: str
    openfast: tuple[str, ...] = ()
    others: tuple[str, ...] = ()
    """Bladed's names, and plain words that a table may use."""


def root_loads(blade: int) -> tuple[str, ...]:
    """The six loads at a blade's root, in the frame that pitches."""
    return tuple(f"root{blade}_{component}" for component in COMPONENTS)


def signal_named(name: str) -> Signal | None:
    """A signal of the dictionary, or the speed or angle of a drivetrain body of any name."""
    if name in SIGNALS:
        return SIGNALS[name]
    if body := _BODY.fullmatch(name):
        quantity = "rotational speed" if body[2] == "speed" else "angle"
        return Signal(name, name.replace("_", " ").capitalize(), quantity, "Drivetrain")
    return None


def known_signal(name: str) -> Signal:
    """For names that come from code, where a wrong one is a fault of the program."""
    signal = signal_named(name)
    if signal is None:
        raise KeyError(f"{name} is no signal.")
    return signal


def _load(name: str, component: str, place: str, family: str, openfast: str, *others: str) -> Signal:
    quantity = "force" if component[0] == "f" else "moment"
    label = place.format(f"{quantity} {component.capitalize()}")
    return Signal(name, label, quantity, family, tuple(openfast.split()), others)


def _hub_signals() -> list[Signal]:
    along_shaft = {
        "fx": "RotThrust LSShftFxa LSShftFxs LSSGagFxa LSSGagFxs",
        "mx": "RotTorq LSShftTq LSShftMxa LSShftMxs LSSGagMxa LSSGagMxs",
    }
    stationary, rotating, gauges = [], [], []
    for part in COMPONENTS:
        c = part.capitalize()
        if part in along_shaft:
            bladed = (f"Stationary hub {c}", f"Rotating hub {c}")
            stationary.append(_load(f"hub_{part}", part, "Hub {}", "Hub, stationary", along_shaft[part], *bladed))
            continue
        names = f"LSShft{c}? LSSGag{c}?" if part[0] == "f" else f"LSSTip{c}?"
        fixed, turning = names.replace("?", "s"), names.replace("?", "a")
        stationary.append(_load(f"hub_{part}", part, "Hub {}", "Hub, stationary", fixed, f"Stationary hub {c}"))
        rotating.append(
            _load(f"hub_{part}_rotating", part, "Rotating hub {}", "Hub, rotating", turning, f"Rotating hub {c}")
        )
        if part[0] == "m":
            gauges += [
                _load(f"gauge_{part}", part, "Shaft gauge {}", "Shaft gauge", f"LSSGag{c}s"),
                _load(f"gauge_{part}_rotating", part, "Rotating shaft gauge {}", "Shaft gauge", f"LSSGag{c}a"),
            ]
    return stationary + rotating + gauges


def _blade_signals(k: int) -> list[Signal]:
    family = f"Blade {k}"
    pitch_names = (f"BldPitch{k}", f"BlPitch{k}", f"PtchPMzc{k}", f"PtchPMzb{k}")
    signals = [Signal(f"pitch{k}", f"Blade {k} pitch angle", "angle", family, pitch_names, (f"Blade {k} pitch angle",))]
    pitched_aliases = {"mx": f"RootMEdg{k}", "my": f"RootMFlp{k}", "fz": f"RootFzc{k}", "mz": f"RootMzc{k}"}
    coned_aliases = {"mx": f"RootMIP{k}", "my": f"RootMOoP{k}"}
    coned = []
    for part in COMPONENTS:
        c, name, place = part.capitalize(), f"root{k}_{part}", f"Blade {k} root {{}}"
        openfast = f"Root{c}b{k} {pitched_aliases.get(part, '')} B{k}Root{c}r"
        bladed = [f"Blade {k} {c} (Root axes)"]
        if part[1] == "z":  # along the pitch axis, so the same in both frames
            bladed.append(f"Blade root {k} {c}")
        else:
            names = f"Root{c}c{k} {coned_aliases.get(part, '')}"
            coned.append(_load(f"{name}_coned", part, f"{place}, coned", family, names, f"Blade root {k} {c}"))
        signals.append(_load(name, part, place, family, openfast, *bladed))
    return signals + coned


def _plain(family: str, name: str, label: str, quantity: str, openfast: str, *others: str) -> Signal:
    return Signal(name, label, quantity, family, tuple(openfast.split()), others)


_AZIMUTHS = "Azimuth LSSTipPxa LSSTipPxs LSSTipP"
_HUB_WINDS = ("Hub wind speed magnitude", "Hub longitudinal wind speed", "Hub wind speed", "Wind speed")
_OPERATION = (
    ("wind", "Hub wind speed", "speed", "Wind1VelX WindVxi", *_HUB_WINDS),
    ("rotor_wind", "Rotor-averaged wind speed", "speed", "RtVAvgxh", "Rotor average longitudinal wind speed"),
    ("rotor_speed", "Rotor speed", "rotational speed", "RotSpeed LSSTipVxa LSSTipVxs LSSTipV"),
    ("azimuth", "Rotor azimuth", "angle", _AZIMUTHS, "Rotor azimuth angle"),
)
_DRIVETRAIN = (
    ("aero_torque", "Aerodynamic torque", "moment", "RtFldMxh RtAeroMxh", "Aerodynamic torque"),
    ("shaft_torque", "Main-shaft torque", "moment", "RotTorq LSShftTq LSShftMxa LSShftMxs LSSGagMxa", "LSS torque"),
    ("generator_torque", "Generator torque", "moment", "GenTq"),
    ("generator_power", "Electrical power", "power", "GenPwr", "Electrical power"),
    ("q_current", "Generator q-axis current", "current", "", "q-axis current"),
    ("generator_speed", "Generator speed", "rotational speed", "GenSpeed HSShftV"),
    ("rotor_angle", "Rotor angle", "angle", _AZIMUTHS, "Rotor azimuth angle"),
    ("generator_angle", "Generator angle", "angle", "", "Generator azimuth angle"),
)

SIGNALS: dict[str, Signal] = {
    signal.name: signal
    for signal in (
        *(_plain("Operation", *row) for row in _OPERATION),
        *_hub_signals(),
        *(signal for blade in BLADES for signal in _blade_signals(blade)),
        *(_plain("Drivetrain", *row) for row in _DRIVETRAIN),
    )
}
