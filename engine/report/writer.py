"""A report of several studies. The file's ending chooses the kind."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from engine.common.errors import InputError
from engine.project.keys import ItemKey
from engine.project.project import Project
from engine.report.contents import Outcomes, tabs_of
from engine.report.sheets import save_table
from engine.report.workbook import summary_table, write_workbook
from engine.results.animation import Animation
from engine.studies.context import Context
from engine.studies.runner import run

ENDINGS = (".pdf", ".xlsx", ".csv", ".png", ".svg", ".gif")
_SEVERAL_FILES = "Wrote"
_Part = tuple[str, Callable[[Path], list[str]]]
"""What to add to the file's name, and how to write it."""


def write_report(project: Project, outcomes: Outcomes, path: Path, context: Context) -> list[str]:
    """Write a report of the outcomes, by study name. Returns notes for the user.

    CSV, PNG, SVG and GIF hold one table or picture each, so these are written as several files beside the path.
    """
    check_target(path)
    if not outcomes:
        raise InputError("A report needs a study. Choose at least one.")
    context = replace(context, project=project, summary_only=False)
    outcomes = _up_to_date(outcomes, context)
    failures = [f'Study "{name}" has no result: {one.error}' for name, one in outcomes.items() if one.error]
    ending = path.suffix.lower()
    if ending == ".pdf":
        from engine.report.document import write_document  # Matplotlib is slow to import

        return write_document(project, outcomes, path, context) + failures
    if ending == ".xlsx":
        return write_workbook(project, outcomes, path, context) + failures
    parts = list(_tables(outcomes) if ending == ".csv" else _pictures(outcomes, ending, context))
    if not parts:
        what = "an animation" if ending == ".gif" else "a figure"
        raise InputError("\n".join([f"{path.name} is not written: none of these studies has {what}.", *failures]))
    return _write_parts(parts, path, context) + failures


def account_of(path: Path, notes: list[str]) -> list[str]:
    """What was written, and then the other notes of `write_report`."""
    return notes if notes and notes[0].startswith(_SEVERAL_FILES) else [f"Wrote {path}", *notes]


def check_target(path: Path) -> None:
    """Refuse a report's path before any study is run for it."""
    if path.suffix.lower() not in ENDINGS:
        raise InputError(f"{path.name}: the ending chooses the kind of report. Use one of {', '.join(ENDINGS)}.")
    if not path.resolve().parent.is_dir():
        raise InputError(f"{path} cannot be written: there is no folder {path.parent}. Make it first.")


def _up_to_date(outcomes: Outcomes, context: Context) -> Outcomes:
    """A study whose inputs or files have changed since its run is run again."""
    quiet = replace(context.job, on_partial=None)
    return {
        name: outcome
        if outcome.is_current(context.project, key := ItemKey("studies", name))
        else run(replace(context, key=key, job=quiet))
        for name, outcome in outcomes.items()
    }


def _tables(outcomes: Outcomes) -> Iterator[_Part]:
    yield "", partial(save_table, summary_table(outcomes))
    for name, outcome in outcomes.items():
        for table in outcome.result.tables if outcome.result else ():
            yield f"-{name}-{table.key}", partial(save_table, table)


def _pictures(outcomes: Outcomes, ending: str, context: Context) -> Iterator[_Part]:
    from engine.report.pictures import save_animation, save_figure

    def save_clip(animation: Animation, path: Path) -> list[str]:
        return save_animation(animation.load(animation.default), path, context.progress)

    for name, outcome in outcomes.items():
        if outcome.result and ending != ".gif":
            for figure in (figure for tab in tabs_of(outcome.result) for figure in tab.figures):
                yield f"-{name}-{figure.key}", partial(save_figure, figure)
        elif outcome.result and outcome.result.animation:
            yield f"-{name}", partial(save_clip, outcome.result.animation)


def _write_parts(parts: list[_Part], path: Path, context: Context) -> list[str]:
    if len(parts) == 1:
        return parts[0][1](path)
    names: dict[str, str] = {}
    notes: list[str] = []
    for done, (addition, save) in enumerate(parts):
        context.progress(done / len(parts), f"File {done + 1} of {len(parts)}")
        stem = path.stem + re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", addition).encode()[:120].decode(errors="ignore")
        if stem.casefold() in names:
            stem = f"{stem}-{done}"
        names[stem.casefold()] = stem + path.suffix
        notes += save(path.with_name(stem + path.suffix))
    first, *_, last = names.values()
    return [
        f"{_SEVERAL_FILES} {len(names)} files in {path.resolve().parent}, from {first} to {last}.",
        *dict.fromkeys(notes),
    ]
