"""The torque in every link, from speeds, torques and the identified model: a Kalman filter and its smoother."""

import numpy as np

from engine.common.arrays import Floats
from engine.drivetrain.chain import Chain, discretise, propagate
from engine.drivetrain.recording import Recording

_MODEL_ERROR = 0.01
_DRIFT_TIME_S = 10.0
_OPENING_S = 20.0


def observe_torques(recording: Recording, model: Chain, speed_noise: Floats, torque_noise: float) -> Floats:
    """(link, sample) in N·m at rotor speed. The noises are variances of a sample.

    The state is the twists, the speeds, and the torque on the rotor that is not known: all of the aerodynamic torque,
    the error of its estimate, or what flexible blades add. The gains are the steady ones. A pass backwards lets each
    sample use the later ones too, and finds the starting state, so there is no time to settle.
    """
    from scipy.linalg import solve_discrete_are, solve_discrete_lyapunov

    speed_unit = 1 / np.sqrt(model.stiffnesses[0] * model.inertias[-1])  # that of a unit torque's vibration
    units = np.concatenate([1 / model.stiffnesses, np.full(model.bodies, speed_unit), [1.0]])
    transition, now, following = _discrete_model(model, recording.step_s, units)
    seen = np.eye(len(units))[[model.links + body for body in recording.sensors]]
    across = float(recording.differences.sum(axis=0).var())
    vibration = max(np.sqrt(max(across - speed_noise[0] - speed_noise[-1], 1e-4 * across)) / speed_unit, 1.0)
    on_bodies = np.full(model.bodies, (_MODEL_ERROR * vibration) ** 2)
    unknown, drift = _unknown_rotor_torque(recording, model)
    on_bodies[0] += unknown
    on_bodies[-1] += torque_noise
    process = (now + following) * on_bodies @ (now + following).T
    process[-1, -1] = drift + 1e-6 * on_bodies[0]
    sensing = np.diag(speed_noise / speed_unit**2 + (_MODEL_ERROR * vibration) ** 2)
    process, sensing = process / vibration**2, sensing / vibration**2

    predicted = solve_discrete_are(transition.T, seen.T, process + 1e-10 * np.eye(len(units)), sensing)
    weighing = seen.T @ np.linalg.inv(seen @ predicted @ seen.T + sensing)
    gain = transition @ predicted @ weighing
    closed = transition - gain @ seen

    speeds = (recording.speeds - recording.speeds[0, 0]).T / speed_unit
    aero = np.zeros(recording.samples) if recording.aero_torque is None else recording.aero_torque
    torques = np.column_stack([aero, -recording.generator_torque])
    drive = np.zeros((recording.samples, len(units)))
    drive[1:] = (
        np.hstack([torques[:-1], torques[1:], speeds[:-1]])
        @ np.hstack([now[:, [0, -1]], following[:, [0, -1]], gain]).T
    )

    def passes(samples: int) -> tuple[Floats, Floats]:
        forward = propagate(closed, drive[:samples])
        surprises = speeds[:samples] - forward @ seen.T
        return forward, propagate(closed.T, surprises[::-1] @ weighing.T)[::-1]  # Bryson and Frazier's form

    drive[0, : model.links], drive[0, -1] = recording.generator_torque[0], recording.generator_torque[0] - aero[0]
    # The first guess of the starting state counts too, or what the sensors hardly see would start anywhere.
    guess = np.append(np.ones(len(units) - 1), 10.0) * (3 + 0.05 * np.abs(recording.generator_torque).max() / vibration)
    guess[model.links : -1] += np.sqrt(sensing[0, 0])
    information = solve_discrete_lyapunov(closed.T, weighing @ seen) + np.diag(guess**-2.0)
    drive[0] += np.linalg.solve(information, passes(max(200, round(_OPENING_S / recording.step_s)))[1][0])
    forward, backward = passes(recording.samples)
    to_torques = np.pad(model.torque_matrix(), ((0, 0), (0, 1))) * units
    return to_torques @ forward.T + to_torques @ predicted @ backward.T


def _discrete_model(model: Chain, step_s: float, units: Floats) -> tuple[Floats, Floats, Floats]:
    system, inputs = model.state_space()
    system = np.pad(np.column_stack([system, inputs[:, 0]]), ((0, 1), (0, 0)))
    return discretise(system * units / units[:, None], np.pad(inputs, ((0, 1), (0, 0))) / units[:, None], step_s)


def _unknown_rotor_torque(recording: Recording, model: Chain) -> tuple[float, float]:
    """Variances for each sample, of a white torque and of a drifting one's steps, from the balance of momentum."""
    span = min(max(1, round(0.5 / model.modes().frequencies_hz[0] / recording.step_s)), recording.samples // 4)
    known = (
        recording.generator_torque
        if recording.aero_torque is None
        else recording.generator_torque - recording.aero_torque
    )
    momentum = model.inertias[0] * recording.speeds[0] + model.inertias[1:].sum() * recording.speeds[-1]
    unexplained = momentum + np.cumsum(known) * recording.step_s
    # Longer spans are less troubled by the sensors' noise, and the wind is stronger there: each gives an upper bound.
    bounds = []
    for length in (times * span for times in (1, 4, 16) if times == 1 or 8 * times * span < recording.samples):
        means = unexplained[: recording.samples // length * length].reshape(-1, length).mean(axis=1)
        bounds.append(float(np.var(np.diff(means) / (length * recording.step_s))) * length)
    return min(bounds), min(bounds) / span * recording.step_s / _DRIFT_TIME_S
