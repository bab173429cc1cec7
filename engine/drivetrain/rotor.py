"""Aerodynamic torque from wind, speed and pitch: by a performance table, or by blade-element momentum theory."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.common.arrays import Floats

_TIP_SPEED_RATIOS = np.concatenate([np.arange(0.25, 12, 0.25), np.arange(12, 25.1, 1.0)])
_PITCHES = np.radians(np.concatenate([np.arange(-5, 32, 1.0), np.arange(32, 93, 4.0)]))
_BISECTIONS = 26


@dataclass(frozen=True, eq=False)
class PerformanceTable:
    """The torque coefficient C_Q, a row for each tip-speed ratio and a column for each pitch angle [rad]."""

    tip_speed_ratios: Floats
    pitches: Floats
    torque_coefficients: Floats

    def torque(self, wind: Floats, speed: Floats, pitch: Floats, radius: float, density: float) -> tuple[Floats, float]:
        """½·ρ·π·R³·V²·C_Q [N·m], and the share of the samples that lie outside the table and take its edge."""
        from scipy.interpolate import RectBivariateSpline

        ratios, pitches = self.tip_speed_ratios, self.pitches
        ratio = speed * radius / np.maximum(wind, 1e-3)
        inside_ratio, inside_pitch = np.clip(ratio, ratios[0], ratios[-1]), np.clip(pitch, pitches[0], pitches[-1])
        outside = (inside_ratio != ratio) | (np.abs(inside_pitch - pitch) > 1e-6)
        # Straight lines between the points would cut the curve's crest, by 4 % in a strong wind.
        degrees = {"kx": min(3, len(ratios) - 1), "ky": min(3, len(pitches) - 1)}
        table = RectBivariateSpline(ratios, pitches, self.torque_coefficients, **degrees)
        return 0.5 * density * np.pi * radius**3 * wind**2 * table.ev(inside_ratio, inside_pitch), float(outside.mean())


@dataclass(frozen=True, eq=False)
class Polar:
    """Lift and drag coefficients against the angle of attack [rad]."""

    angles: Floats
    lift: Floats
    drag: Floats


@dataclass(frozen=True, eq=False)
class Blade:
    """Nodes from root to tip: the distance from the root and the chord [m], the twist [rad], and the polar's index."""

    spans: Floats
    chords: Floats
    twists: Floats
    polars: tuple[int, ...]


def blade_element_table(blade: Blade, polars: Sequence[Polar], hub_radius: float, blades: int) -> PerformanceTable:
    """The table of a flat, rigid rotor in steady, even wind, by Ning's (2014) one-equation form of the theory.

    It has Prandtl's tip and hub losses, Buhl's thrust at high induction, swirl, and drag in the induction.
    """
    radii = hub_radius + blade.spans
    tip = radii[-1]
    ratios, pitches = np.meshgrid(_TIP_SPEED_RATIOS, _PITCHES, indexing="ij")
    loading = np.zeros((len(radii), *ratios.shape))  # the loss factors take the load to zero at root and tip
    for node in range(1, len(radii) - 1):
        radius, chord = radii[node], blade.chords[node]
        element = _Element(
            polars[blade.polars[node]],
            solidity=blades * chord / (2 * np.pi * radius),
            to_tip=blades / 2 * (tip - radius) / radius,
            to_hub=blades / 2 * (radius - hub_radius) / hub_radius,
            setting=blade.twists[node] + pitches,
            speed_ratio=ratios * radius / tip,
        )
        loading[node] = element.tangential_loading() * chord * radius
    return PerformanceTable(_TIP_SPEED_RATIOS, _PITCHES, blades * np.trapezoid(loading, radii, axis=0) / np.pi / tip**3)


@dataclass(frozen=True, eq=False)
class _Element:
    """One radius of the blade, at many operating points at once."""

    polar: Polar
    solidity: float
    to_tip: float
    to_hub: float
    setting: Floats
    speed_ratio: Floats

    def tangential_loading(self) -> Floats:
        """The tangential force coefficient times (relative speed / wind speed)²."""
        low, high = np.full_like(self.setting, 1e-5), np.full_like(self.setting, np.pi / 2)
        # A slow, feathered blade drives the air round with it, and its inflow angle may pass 90°.
        beyond = self._state(high)[0] < 0
        low, high = np.where(beyond, high, low), np.where(beyond, np.pi - 1e-5, high)
        for _ in range(_BISECTIONS):
            inflow = (low + high) / 2
            above = self._state(inflow)[0] > 0
            low, high = np.where(above, low, inflow), np.where(above, inflow, high)
        _, tangential, swirl_term = self._state(inflow)
        return tangential * (self.speed_ratio / swirl_term) ** 2

    def _state(self, inflow: Floats) -> tuple[Floats, Floats, Floats]:
        """At an inflow angle φ: the residual, the tangential force coefficient, and cos φ / (1 + a′)."""
        sine, cosine = np.sin(inflow), np.cos(inflow)
        attack = (inflow - self.setting + np.pi) % (2 * np.pi) - np.pi
        lift, drag = (np.interp(attack, self.polar.angles, values) for values in (self.polar.lift, self.polar.drag))
        normal, tangential = lift * cosine + drag * sine, lift * sine - drag * cosine
        loss = (2 / np.pi) ** 2 * np.arccos(np.exp(-self.to_tip / sine)) * np.arccos(np.exp(-self.to_hub / sine))
        thrust = self.solidity * normal / (4 * loss * sine**2)
        # 1 / (1 − a): from momentum up to a = 0.4, and beyond from Buhl's parabola solved for it.
        heavy = 5 / 3 - loss + np.sqrt(np.maximum(2 * loss * thrust - loss * (4 / 3 - loss), 0.0))
        slowing = np.where(thrust <= 2 / 3, 1 + thrust, heavy)
        swirl_term = cosine - self.solidity * tangential / (4 * loss * sine)
        return sine * slowing - swirl_term / self.speed_ratio, tangential, swirl_term
