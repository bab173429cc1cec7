"""One case in time: a roller along its orbit, as in Hart (2020), Fig. 12."""

import numpy as np

from engine.bearings.model import BearingModel
from engine.bearings.response import cage_angles, respond
from engine.common.arrays import Floats
from engine.loads.case import Case
from engine.loads.loops import FULL, PARTIAL, Loops
from engine.results.figures import Axis, Figure, Line, Scatter, Series, Spans
from engine.results.result import Detail
from engine.studies.main_bearing.rating import RatedCampaign
from engine.studies.main_bearing.sketch import case_density
from engine.studies.shared.load_path import HART_THRESHOLD, TIME, element_word

TAB = "Histories"
_ORBITS_SHOWN = 5


def case_detail(rated: RatedCampaign, index: int) -> Detail:
    case, rating, support, bearing = rated.shown_case(index), rated.cases[index], rated.support, rated.bearing
    (forces, speeds, turned), time = support.motion(case), case.time_s
    angles = cage_angles(bearing, turned)
    response = respond(bearing, forces, speeds, angles=angles[np.newaxis])
    row = int(rating.mean_max_loads.argmax())
    word, load = element_word(bearing), Axis(f"{element_word(bearing).capitalize()} load Q", "kN")
    steady = _under_constant_load(bearing, rating.mean_forces, rating.speed, angles, row)
    orbit = Figure(
        "roller_history",
        f"One {word} of the {bearing.set_names[row]} along its orbit",
        Axis(TIME.label, TIME.unit, limits=_round_the_worst_moment(rated, index)),
        load,
        [
            Line("Under the mean load, held constant", time, steady / 1e3, "muted"),
            Line("Under the real load", time, response.element_loads[row, 0] / 1e3, 0),
            *_loop_marks(case, support.loops(case)),
        ],
        right=Axis("Loop area", "kN²"),
        wide=True,
        note=f"A few orbits round the worst moment; pan to see the rest. Loops have R² above {HART_THRESHOLD}.",
    )
    part = "" if case.rows == rated.campaign.cases[index].rows else ", in a stretch round the worst moment"
    peaks = [
        Line(name.capitalize(), time, response.max_loads[place] / 1e3, place, width=1)
        for place, name in enumerate(bearing.set_names)
    ]
    return Detail(
        [
            orbit,
            Figure("peak_history", f"The most loaded {word}{part}", TIME, load, peaks),
            case_density(forces).figure("case_density", f"Density of the radial load{part}", TAB),
        ]
    )


def _under_constant_load(bearing: BearingModel, forces: Floats, speed: float, angles: Floats, row: int) -> Floats:
    circle = np.linspace(0, 2 * np.pi, 720, endpoint=False)
    loads = respond(bearing, forces[:, np.newaxis], np.array([speed]), angles=circle[:, np.newaxis]).element_loads
    return np.interp(angles, circle, loads[row, :, 0], period=2 * np.pi)


def _round_the_worst_moment(rated: RatedCampaign, index: int) -> tuple[float, float]:
    case, rating = rated.shown_case(index), rated.cases[index]
    span = min(case.duration_s, _ORBITS_SHOWN * 2 * np.pi / max(rated.bearing.cage_speed(rating.speed), 1e-9))
    start = min(max(rating.worst_time - span / 2, case.start_s), case.start_s + case.duration_s - span)
    return start, start + span


def _loop_marks(case: Case, loops: Loops) -> list[Series]:
    marks: list[Series] = []
    kinds, time = loops.kinds(HART_THRESHOLD), case.time_s
    for kind, name, colour in ((FULL, "Full loop", 1), (PARTIAL, "Partial loop", 2)):
        starts, ends, areas = (
            time[loops.first[kinds == kind]],
            time[loops.last[kinds == kind]],
            loops.area[kinds == kind],
        )
        if starts.size:
            marks.append(Spans("", starts, ends, colour))
            marks.append(Scatter(f"{name}, area", (starts + ends) / 2, areas / 1e6, colour, "square", right_axis=True))
    return marks
