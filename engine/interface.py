"""The Python interface: open a project, change values, run a study, write a report."""

import os
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from engine.common.errors import InputError
from engine.jobs import Job, thread_pool
from engine.project import project as model
from engine.project.file import read_project, write_project
from engine.project.keys import ABOUT, ItemKey, split_key
from engine.results.result import Cell, Table
from engine.studies.context import Context, Study
from engine.studies.runner import Outcome, run

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Results:
    """What a study found, under the keys of `run --json`. An unlimited life is `math.inf`."""

    summary: dict[str, Cell]
    tables: dict[str, "pd.DataFrame"] = field(repr=False)
    warnings: list[str]
    verdict: str


class Project:
    """A valid project. It never changes: `with_values` gives a new one."""

    def __init__(self, project: model.Project, executor: Executor | None = None) -> None:
        """Use `open_project`."""
        project.require_valid()
        self._project = project
        self._executor = executor
        self._outcomes: dict[str, Outcome] = {}

    def __repr__(self) -> str:
        return f"<Loadzone project {self._project.title!r} with studies {', '.join(self.studies)}>"

    @property
    def studies(self) -> list[str]:
        """The names of its studies."""
        return self._project.names("studies")

    def value(self, key: str) -> Any:
        """The value in use at a key such as "bearings.main.clearance_mm": as entered, or else the default."""
        path = split_key(key)
        self._project.spec_at(path)
        return self._project.value_in_use(path)

    def with_values(self, values: Mapping[str, Any]) -> "Project":
        """A copy with values set by their keys. None returns a key to its default. The file is not touched."""
        project = self._project
        for key, value in values.items():
            path = split_key(key)
            project.spec_at(path)
            project = project.edited({path: value})
        return Project(project, self._executor)

    def run(self, study: str) -> Results:
        """The results of a study. Raises InputError, with the cause and the remedy, if it has none."""
        outcome = self._outcome(study)
        if outcome.result is None:
            raise RuntimeError(f"{outcome.error}\n{outcome.details}") if outcome.details else InputError(outcome.error)
        result = outcome.result
        return Results(
            {value.key: value.value for value in result.summary},
            {table.key: _frame(table) for table in result.tables},
            list(result.warnings),
            result.verdict.text if result.verdict else "",
        )

    def report(self, path: str | os.PathLike[str], studies: Iterable[str] | None = None) -> list[str]:
        """Write a report of some studies, or of all; the ending chooses its kind. Returns notes, such as failures."""
        from engine.report.writer import check_target, write_report

        check_target(Path(path))
        names = self.studies if studies is None else [studies] if isinstance(studies, str) else studies
        outcomes = {name: self._outcome(name) for name in names}
        return write_report(self._project, outcomes, Path(path), self._context(ABOUT))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the project file, with its comments. Its paths are rewritten to lead to the same files from there."""
        write_project(self._project, Path(path))

    def _context(self, key: ItemKey) -> Context:
        return Context(self._project, key, Job(self._executor or thread_pool("long")))

    def _outcome(self, study: str) -> Outcome:
        key = ItemKey("studies", study)
        self._project.item(key, Study)
        known = self._outcomes.get(study)
        if known is None or known.error or not known.is_current(self._project, key):
            context = self._context(key)
            try:
                known = self._outcomes[study] = run(context)
            finally:
                context.job.cancelled.set()  # after Ctrl+C, stops the pieces that are under way
        return known


def open_project(path: str | os.PathLike[str], executor: Executor | None = None) -> Project:
    """Open a project file. Its cases and sweep points run on threads, or on an executor such as `connect` gives."""
    return Project(read_project(Path(path)), executor)


def _frame(table: Table) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame({column.key: column.cells() for column in table.columns})
