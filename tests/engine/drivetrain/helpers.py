"""A drivetrain solved in the frequency domain from J, C and K, sharing no code with the product."""

from types import SimpleNamespace

import numpy as np

from engine.drivetrain.chain import Chain
from engine.drivetrain.recording import Recording

TWO = Chain(np.array([38677052, 534.116 * 97**2]), np.array([867637e3]), np.array([6215e3]))
THREE = Chain(np.array([1.567e8, 1.2e6, 3.75e6]), np.array([2.6e9, 2.1e10]), np.array([4e6, 4e6]))


def changed(chain, part, factor):
    values = chain.values
    values[part] *= factor
    return Chain.of(values)


def matrix(of_links):
    found = np.zeros((len(of_links) + 1,) * 2)
    for link, value in enumerate(of_links):
        found[link : link + 2, link : link + 2] += value * np.array([[1, -1], [-1, 1]])
    return found


def run(chain, seconds=60, rate=100, seed=0, ripple=0.003, mean_torque=4e6, steady_generator=False, follows_speed=0.0):
    """A piece of a longer periodic motion under turbulent torques, so that its two ends do not match."""
    random, samples = np.random.default_rng(seed), round(1.25 * seconds * rate)
    f = np.fft.rfftfreq(samples, 1 / rate)[1:]

    def torque(shape, share):
        spectrum = shape * (f < 0.4 * rate) * (random.standard_normal(len(f)) + 1j * random.standard_normal(len(f)))
        return spectrum * share * mean_torque / in_time(spectrum).std()

    def in_time(spectrum):
        return np.fft.irfft(np.insert(spectrum, 0, 0, axis=-1), samples)[..., : round(seconds * rate)]

    slow = torque(1 / (1 + (f / 0.05) ** 2), 0.1) * (not steady_generator)
    aero = slow + torque(f / (1 + (f / 0.1) ** 2), 0.08)
    generator = slow + torque(np.ones(len(f)), ripple)
    s = 2j * np.pi * f[:, None, None]
    loads = np.zeros((len(f), chain.bodies, 1), complex)
    loads[:, 0, 0], loads[:, -1, 0] = aero, -generator
    dynamic = s**2 * np.diag(chain.inertias) + s * matrix(chain.dampings) + matrix(chain.stiffnesses)
    dynamic[:, -1, -1] += follows_speed * s[:, 0, 0]
    angles, s = np.linalg.solve(dynamic, loads)[..., 0].T, s[:, 0, 0]
    links = (chain.stiffnesses[:, None] + s * chain.dampings[:, None]) * (angles[:-1] - angles[1:])
    time = np.arange(round(seconds * rate)) / rate
    return SimpleNamespace(
        time=time,
        angles=1.2 * time + in_time(angles),
        speeds=1.2 + in_time(s * angles),
        links=mean_torque + in_time(links),
        aero=mean_torque + in_time(aero),
        generator=mean_torque + in_time(generator + follows_speed * s * angles[-1]),
    )


def logged(motion, speed_noise=0.0, torque_noise=0.0, seed=0, sensors=None):
    random, sensors = np.random.default_rng([seed, 7]), sensors or tuple(range(len(motion.speeds)))
    speeds = motion.speeds[list(sensors)] + speed_noise * random.standard_normal((len(sensors), len(motion.time)))
    generator = motion.generator + torque_noise * random.standard_normal(len(motion.time))
    return Recording(motion.time[1], sensors, speeds, generator, motion.aero)


def write_table(path, columns):
    path.parent.mkdir(exist_ok=True)
    np.savetxt(path, np.column_stack(list(columns.values())), "%.11g", ",", header=",".join(columns), comments="")


def two_mass_columns(motion):
    return {
        "time [s]": motion.time,
        "rotor speed [rad/s]": motion.speeds[0],
        "generator speed [rad/s]": 97 * motion.speeds[1],
        "aerodynamic torque [Nm]": motion.aero,
        "generator torque [Nm]": motion.generator / 97,
    }


PROJECT = """
[drivetrains.train]
bodies = [{ name = "rotor", inertia_kg_m2 = 38677052 }, { name = "generator", inertia_kg_m2 = 534.116, ratio = 97 }]
links = [{ name = "main_shaft", stiffness_nm_rad = 867637000, damping_nm_s_rad = 6215000, shaft = "main" }]

[shafts.main]
hub_position_mm = -1000
self_weight = false
sections = [{ length_mm = 3000, diameter_mm = 600, bore_mm = 200 }]
supports.front = { position_mm = 500, axial = true }
supports.rear = { position_mm = 3000 }

[shafts.main.material]
tensile_strength_mpa = 700
sn_coefficient_mpa = 1000
sn_exponent = -0.125
size_factor = 1
surface_factor = 1

[loads.logs]
files = ["logs/*.csv"]

[studies.twin]
type = "twin"
loads = "logs"
drivetrain = "train"
draws = 200
"""
