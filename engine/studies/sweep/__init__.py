"""One or two numbers of the project against the results of a study."""

import math
import time
from functools import partial
from itertools import product
from typing import Literal, Self

from pydantic import model_validator

from engine.common.errors import InputError
from engine.project.fields import FieldError, parameter, reference
from engine.project.keys import ItemKey
from engine.project.project import Project
from engine.results.result import Result
from engine.studies.context import Context, Study
from engine.studies.sweep.points import Grid, Varied, run_point
from engine.studies.sweep.presentation import present_grid

POINT_LIMIT = 100_000
_MOST_LIVE_POINTS = 25
_SHOW_EVERY_S = 0.25


class SweepStudy(Study):
    """Varies one or two numbers of the project, and shows what that does to the results of another study."""

    method = """The study is run anew at every combination of the listed values, with all else as in the project.
    Nothing is interpolated: a line only joins the points. A point at which the project is not valid, or the study
    fails, is marked and has no results."""

    type: Literal["sweep"] = "sweep"
    study: str = reference("Study", "studies", help="The study to run at every point.")
    vary: dict[str, tuple[float, ...]] = parameter(
        "Values to try",
        {},
        keys_refer_to="values",
        key_label="Parameter",
        help='One or two keys of the project, such as "bearings.main.clearance_mm", each with a list of values.',
    )
    results: tuple[str, ...] = parameter(
        "Results to plot",
        (),
        blank="the study's headline",
        group="Advanced",
        help="Keys of the study's summary, such as l10r_years, or cells of its tables, such as "
        "supports[left].radial_kn, where the row is given by its first cell or its number from 0.",
    )

    @model_validator(mode="after")
    def _is_a_grid(self) -> Self:
        if not 1 <= len(self.vary) <= 2:
            raise FieldError(
                "vary",
                f"A sweep varies one or two numbers, and this one has {len(self.vary)}. "
                'Choose "Sweep this" on a field, or write "bearings.main.clearance_mm" = [0, 0.4, 1].',
            )
        for key, values in self.vary.items():
            if not values:
                raise FieldError("vary", f"{key} has no values. Give a list, such as [0, 0.4, 1].")
            if len(set(values)) < len(values):
                raise FieldError("vary", f"{key} has a value twice. Give each once.")
        if self.point_count > POINT_LIMIT:
            raise FieldError(
                "vary", f"These are {self.point_count:,} points, and the limit is 100,000. Give fewer values."
            )
        return self

    @property
    def point_count(self) -> int:
        return math.prod(map(len, self.vary.values()))

    def is_live(self, project: Project) -> bool:
        key = ItemKey("studies", self.study)
        if self.point_count > _MOST_LIVE_POINTS or not project.has(key) or project.problems(key):
            return False
        return project.item(key, Study).is_live(project)

    def run(self, context: Context) -> Result:
        project, study = context.project, ItemKey("studies", self.study)
        varied = [Varied.of(project, study, key, values) for key, values in self.vary.items()]
        if len({one.path for one in varied}) < len(varied):
            raise InputError(f"{context.key} names {varied[0].key} twice. Vary two different numbers, or one.")
        places = list(product(*(one.values for one in varied)))
        grid = Grid(varied, places, self.results)
        work = partial(run_point, project, study, self.results)
        # The present design goes first, so that it is marked from the start.
        changes = [{}, *({one.path: value for one, value in zip(varied, place, strict=True)} for place in places)]
        show_at = 0.0
        for done, point in enumerate(context.map(work, changes)):
            grid.add(point)
            context.progress(done / len(places), f"Points: {done} of {len(places)}")
            if 0 < done < len(places) and (start := time.monotonic()) >= show_at:
                context.publish(lambda: present_grid(grid.so_far()))
                show_at = time.monotonic() + max(_SHOW_EVERY_S, 5 * (time.monotonic() - start))
        grid.require_a_result(study)
        return present_grid(grid)
