"""Small load files and projects for the tests of shaft-life, lifetime, sweeps and reports."""

import numpy as np

from tests.bearing_items import MAIN_BEARING

CHANNELS = {
    "Time": "s",
    "Wind1VelX": "m/s",
    "RotSpeed": "rpm",
    "LSShftFxa": "kN",
    "LSShftFys": "kN",
    "LSShftFzs": "kN",
    "LSShftMxa": "kN-m",
    "LSSTipMys": "kN-m",
    "LSSTipMzs": "kN-m",
}


def write_case(path, seconds=60.0, step_s=0.05, **channels):
    """An OpenFAST text file. A channel is a number or a function of time; those not given are zero."""
    time = np.arange(round(seconds / step_s) + 1) * step_s
    given = {"Time": time, "Wind1VelX": 10.0, "RotSpeed": 15.0} | channels
    values = [given.get(name, 0.0) for name in CHANNELS]
    columns = [np.broadcast_to(value(time) if callable(value) else value, time.shape) for value in values]
    header = "\n" * 6 + "\t".join(CHANNELS) + "\n" + "\t".join(f"({unit})" for unit in CHANNELS.values())
    np.savetxt(path, np.column_stack(columns), delimiter="\t", header=header, comments="", fmt="%.10g")


# It needs no load files.
BEARING = f"""
[bearings.main]
{MAIN_BEARING}

[studies.rated]
type = "bearing-load"
bearing = "main"
radial_kn = 1500
axial_kn = 0
speed_rpm = 12
"""
