"""A main shaft under load files that a test writes, so that every result has a closed form."""

import numpy as np

from tests.bearing_items import MAIN_BEARING

SHAFT = f"""
[bearings.main]
{MAIN_BEARING}
roller_contour_radius_mm = 539.3
inner_contour_radius_mm = 556
outer_contour_radius_mm = 556

[shafts.main]
hub_position_mm = -1000
self_weight = false
sections = [{{ length_mm = 4000, diameter_mm = 750 }}]
supports.front = {{ position_mm = 1000, bearing = "main", axial = true }}
supports.rear = {{ position_mm = 3000 }}

[loads.cases]
files = ["run*.out"]

[studies.life]
type = "main-bearing"
loads = "cases"
shaft = "main"

[studies.loops]
type = "load-loops"
loads = "cases"
shaft = "main"
"""
TIME = np.arange(1201) * 0.05
_UNITS = {"Time": "s", "Wind1VelX": "m/s", "RotSpeed": "rpm", "RotThrust": "kN", "LSShftFys": "kN", "LSShftFzs": "kN"}
_UNITS |= {"LSSTipMys": "kN-m", "LSSTipMzs": "kN-m"}


def write_case(path, *, gy=0.0, gz=-1500.0, thrust=300.0, rpm=12.0, wind=10.0, time=TIME, without=""):
    """An OpenFAST text file that puts these loads [kN] on the front bearing, whose lever doubles the hub force."""
    values = dict(zip(_UNITS, (time, wind, rpm, thrust, gy / 2, gz / 2, 0.0, 0.0), strict=True))
    names = [name for name in _UNITS if name != without]
    header = "Written by a test\n\n" + "\t".join(names) + "\n" + "\t".join(f"({_UNITS[name]})" for name in names)
    columns = np.column_stack([np.broadcast_to(values[name], time.shape) for name in names])
    np.savetxt(path, columns, fmt="%.9E", delimiter="\t", header=header, comments="")
