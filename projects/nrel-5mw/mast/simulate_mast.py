"""Writes simulated_mast.csv.gz: a year of made-up 10-minute records. No real mast measured them.

The wind is a random walk of two components about a steady westerly, stronger in winter, with more shear at night.
It has the faults of a real record: two spells of icing, an outage, and missing-value codes.
"""

import gzip
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.signal import lfilter

RECORDS = 365 * 144
HEIGHTS_M = (80, 60, 40)
MEAN_AT_TOP_M_S = 8.0
CUP_OFFSET_M_S = 0.35
HEADER = (
    "SIMULATED record, made by simulate_mast.py. It describes no real site.\n"
    "Time,Speed 80 m (m/s),Speed 80 m std (m/s),Speed 60 m (m/s),Speed 40 m (m/s),Direction 78 m (deg),"
    "Temperature 2 m (C)\n"
)


def wander(random: np.random.Generator, hours: float) -> NDArray[np.float64]:
    """Noise of unit variance that forgets its past in about so many hours."""
    memory = np.exp(-1 / (6 * hours))
    return np.asarray(lfilter([np.sqrt(1 - memory**2)], [1, -memory], random.standard_normal(RECORDS)))


def simulate() -> str:
    random = np.random.default_rng(5)
    days = np.arange(RECORDS) / 144
    winter, night = np.cos(2 * np.pi * (days - 75) / 365), np.cos(2 * np.pi * (days - 0.1))
    east, north = 1.15 + wander(random, 20), 0.45 + 0.85 * wander(random, 20)
    top = np.hypot(east, north) * (1 + 0.15 * winter)
    top *= MEAN_AT_TOP_M_S / top.mean()
    exponent = 0.16 + 0.05 * night + 0.04 * wander(random, 3)
    speeds = np.array([np.maximum(top * (height / HEIGHTS_M[0]) ** exponent, CUP_OFFSET_M_S) for height in HEIGHTS_M])
    deviation = 0.122 * (0.75 * top + 3.8) * np.exp(0.16 * wander(random, 1) - 0.05 * night)
    direction = np.degrees(np.arctan2(-east, -north)) % 360
    temperature = 8 - 9 * winter - 3 * night

    for start_day, length_days in ((68, 1.5), (93, 2.5)):
        iced = (days >= start_day) & (days < start_day + length_days)
        speeds[0, iced], deviation[iced] = CUP_OFFSET_M_S, 0.0
    speeds[2, (days >= 250) & (days < 251)] = -999
    logged = (days < 170) | (days >= 174)

    stamps = np.datetime64("2022-11-01T00:00") + np.timedelta64(10, "m") * np.arange(RECORDS)
    table = np.column_stack((speeds[0], deviation, speeds[1], speeds[2], direction, temperature))
    row = "{},{:.2f},{:.2f},{:.1f},{:.1f},{:.0f},{:.0f}\n"
    rows = zip(stamps[logged], table[logged], strict=True)
    return HEADER + "".join(row.format(str(stamp).replace("T", " "), *values) for stamp, values in rows)


if __name__ == "__main__":
    Path(__file__).with_name("simulated_mast.csv.gz").write_bytes(gzip.compress(simulate().encode(), mtime=0))
