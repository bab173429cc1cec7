"""How quickly the pitch-bearing and bearing-load studies follow an edit."""

from itertools import count, cycle

from engine.jobs import Job, thread_pool
from engine.project.file import parse_project
from engine.project.keys import ItemKey, split_key
from engine.studies.context import Context
from engine.studies.runner import run
from tests.bearing_items import PITCH_BEARING
from tests.benchmarks.harness import EXAMPLE, Row, best_time

PROJECT = f"""
format = 1
loads.dlc12 = {{ files = ["dlc12/*.outb"] }}
sites.design = {{ type = "iec", class = "IB" }}
sites.mast = {{ type = "measured", files = ["mast/simulated_mast.csv.gz"], hub_height_m = 90 }}
studies.life = {{ type = "pitch-bearing", loads = "dlc12", bearing = "pitch", site = "design" }}
studies.load = {{ type = "bearing-load", bearing = "pitch", axial_kn = 600, moment_knm = 10000, speed_rpm = 1 }}

[bearings.pitch]
{PITCH_BEARING}
"""


def time_of_edit(study, key, values):
    project = parse_project(PROJECT, EXAMPLE)

    def edit():
        edited = project.edited({split_key(key): next(values)})
        outcome = run(Context(edited, ItemKey("studies", study), Job(thread_pool("long"))))
        assert outcome.result, outcome.error

    edit()
    edit()
    return best_time(edit)[0]


def rows():
    other_site = time_of_edit("life", "studies.life.site", cycle(("mast", "design")))
    to_mast = time_of_edit("life", "studies.life.site", cycle(("mast",)))
    yield Row("change of site to a new pitch-bearing life", max(other_site, to_mast), must=0.05)
    clearances = (0.001 * step for step in count(1))
    geometry = time_of_edit("life", "bearings.pitch.clearance_mm", clearances)
    yield Row("geometry edit to a new pitch-bearing life", geometry, must=0.2, aim=0.05)
    one_load = time_of_edit("load", "bearings.pitch.clearance_mm", clearances)
    yield Row("geometry edit to one load on 250 balls, with its curves", one_load, must=0.2, aim=0.05)
