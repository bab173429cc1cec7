"""A chain driven by given torques, and what its sensors would log."""

from dataclasses import dataclass

import numpy as np

from engine.common.arrays import Floats
from engine.drivetrain.chain import Chain, discretise, propagate
from engine.drivetrain.recording import Recording


@dataclass(frozen=True)
class Sensors:
    """The bodies with a speed sensor, and the standard deviation of the noise on each [rad/s] and on the torque."""

    bodies: tuple[int, ...]
    speed_noise: tuple[float, ...]
    torque_noise: float = 0.0


@dataclass(frozen=True, eq=False)
class Motion:
    """The truth: a row for each body's speed and for each link's torque."""

    step_s: float
    speeds: Floats
    link_torques: Floats
    aero_torque: Floats
    generator_torque: Floats

    def logged(self, sensors: Sensors, random: np.random.Generator) -> Recording:
        noise = random.standard_normal((len(sensors.bodies) + 1, self.speeds.shape[1]))
        speeds = self.speeds[list(sensors.bodies)] + np.array(sensors.speed_noise)[:, None] * noise[:-1]
        generator = self.generator_torque + sensors.torque_noise * noise[-1]
        return Recording(self.step_s, sensors.bodies, speeds, generator, self.aero_torque)


def simulate(chain: Chain, aero_torque: Floats, generator_torque: Floats, step_s: float, speed: float) -> Motion:
    """The exact response to torques that are straight between samples, from this speed [rad/s] with no vibration."""
    transition, now, following = discretise(*chain.state_space(), step_s)
    torques = np.column_stack([aero_torque, -generator_torque])
    drive = np.empty((len(torques), len(transition)))
    drive[1:] = np.hstack([torques[:-1], torques[1:]]) @ np.hstack([now[:, [0, -1]], following[:, [0, -1]]]).T
    acceleration = torques[0].sum() / chain.inertias.sum()
    drive[0, : chain.links] = (aero_torque[0] - acceleration * np.cumsum(chain.inertias[:-1])) / chain.stiffnesses
    drive[0, chain.links :] = speed
    states = propagate(transition, drive).T
    return Motion(step_s, states[chain.links :], chain.torque_matrix() @ states, aero_torque, generator_torque)
