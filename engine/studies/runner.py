"""Running a study, or making an item's view, so that a failure becomes a message."""

import traceback
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from engine.common.errors import Action, Cancelled, InputError
from engine.results.figures import Figure
from engine.results.result import Result
from engine.studies.context import Context, Study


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

    def as_json(self) -> dict[str, Any]:
        return {"type": self.type} | (self.result.as_json() if self.result else {"error": self.error})


def run(context: Context) -> Outcome:
    """The result of the context's study, or the view of its item. Raises nothing but Cancelled."""
    project, key = context.project, context.key
    kind = str(project.values(key).get("type", key.section))
    try:
        project.require_valid(project.uses(key))
        result = project.item(key, Study).run(context) if key.section == "studies" else _views(context).view(context)
    except Cancelled:
        raise
    except Exception as error:
        return failure(kind, error)
    return Outcome(kind, result)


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
