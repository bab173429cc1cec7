"""Running a study, or making an item's view, so that a failure becomes a message."""

import traceback
from dataclasses import dataclass, replace
from importlib import import_module
from typing import Any

from engine.common.errors import Action, Cancelled, InputError
from engine.common.interruption import interruptible
from engine.project.disk import files_digest
from engine.project.keys import ItemKey
from engine.project.project import Project
from engine.results.figures import Figure
from engine.results.result import Result
from engine.studies.context import Context, Study

_CHANGED_MEANWHILE = "A data file changed while this ran, so the result may mix old data with new. Run it again."


@dataclass(frozen=True)
class Outcome:
    """A result, or why there is none."""

    type: str
    result: Result | None = None
    error: str = ""
    actions: tuple[Action, ...] = ()
    """Edits that would mend the error."""
    details: str = ""
    """The traceback, if the error is the program's fault."""
    made_from: tuple[str, int] | None = None

    def is_current(self, project: Project, key: ItemKey) -> bool:
        """Whether the values and the files that it came from are still as they were. It looks at the disk."""
        return self.made_from == _inputs(project, key)

    def as_json(self) -> dict[str, Any]:
        return {"type": self.type} | (self.result.as_json() if self.result else {"error": self.error})


def run(context: Context) -> Outcome:
    """The result of the context's study, or the view of its item. Raises nothing but Cancelled."""
    project, key = context.project, context.key
    kind = str(project.values(key).get("type", key.section))
    made_from = None
    try:
        made_from = None if context.summary_only else _inputs(project, key)
        project.require_valid(project.uses(key))
        with interruptible(context.job.check):
            result = (project.item(key, Study).run if key.section == "studies" else _views(context).view)(context)
        if made_from and made_from != _inputs(project, key):
            result = replace(result, warnings=[_CHANGED_MEANWHILE, *result.warnings])
    except Cancelled:
        raise
    except Exception as error:
        return replace(failure(kind, error), made_from=made_from)
    return Outcome(kind, result, made_from=made_from)


def _inputs(project: Project, key: ItemKey) -> tuple[str, int]:
    return project.fingerprint(key), files_digest(project, key)


def failure(kind: str, error: Exception) -> Outcome:
    if isinstance(error, InputError):
        return Outcome(kind, error=str(error), actions=error.actions)
    if isinstance(error, MemoryError):
        return Outcome(kind, error="There is not enough memory for this. Use fewer or shorter files, or fewer points.")
    return Outcome(
        kind,
        error=f"Loadzone met a fault of its own ({type(error).__name__}: {error}). Your project is unchanged.",
        details="".join(traceback.format_exception(error)),
    )


def item_drawing(context: Context) -> Figure | None:
    """The small drawing that stands above an item's form and beside its inputs in a report, if it has one."""
    if context.key.section in ("studies", "project"):
        return None
    draw = getattr(_views(context), "drawing", None)
    return draw(context) if draw else None


def _views(context: Context) -> Any:
    """A module with `view(context) -> Result`, and perhaps `drawing(context) -> Figure`."""
    return import_module(f"engine.studies.views.{context.key.section}")
