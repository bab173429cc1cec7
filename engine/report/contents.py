"""What every kind of report takes from the results: figures by tab, the items in use and the files that were read."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from pathlib import Path

from engine import __version__
from engine.common.cache import cached
from engine.common.errors import InputError
from engine.common.files import reason, relative_name, stamp
from engine.project.keys import ABOUT, ItemKey
from engine.project.project import Project
from engine.results.figures import Figure
from engine.results.result import Column, Result, Table
from engine.studies.context import Context
from engine.studies.runner import Outcome

Outcomes = Mapping[str, Outcome]


@dataclass
class Tab:
    name: str
    texts: list[str] = field(default_factory=list)
    figures: list[Figure] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)


def tabs_of(result: Result) -> list[Tab]:
    """A result's pages in the window's order, with each chooser at its default."""
    tabs = {name: Tab(name) for name in result.tabs}

    def tab(name: str) -> Tab:
        return tabs.setdefault(name, Tab(name))

    for figure in result.figures:
        tab(figure.tab).figures.append(figure)
    for chooser in (chooser for chooser in result.choosers if chooser.options):
        detail = chooser.show(chooser.default)
        if detail.figures:
            chosen = f"{chooser.label} shown: {chooser.options[chooser.default]}."
            tab(chooser.tab).texts.append(f"{chosen} {detail.text}".strip())
            tab(chooser.tab).figures += detail.figures
    for table in result.tables:
        tab(table.tab).tables.append(table)
    return [tab for tab in tabs.values() if tab.figures or tab.tables]


def title_block(project: Project) -> dict[str, str]:
    about = project.values(ABOUT)
    return {
        "Project": project.title,
        "Author": str(about.get("author", "")),
        "Date": date.today().isoformat(),
        "Program": f"Loadzone {__version__}",
        "Project file": project.path.name if project.path else "not saved",
    }


def title_of(project: Project, key: ItemKey) -> str:
    kind = project.type_of(key)
    return kind.title if kind else "Unknown type"


def is_valid(project: Project, key: ItemKey) -> bool:
    return project.has(key) and not project.problems(key)


def items_used(project: Project, outcomes: Outcomes) -> list[ItemKey]:
    """All that the studies refer to, but for the studies themselves, in the project's order."""
    studies = [ItemKey("studies", name) for name in outcomes]
    used = {key for study in studies for key in project.uses(study)} - set(studies)
    return [key for key in project.item_keys() if key in used and is_valid(project, key)]


def files_table(outcomes: Outcomes, context: Context) -> Table:
    paths = list(dict.fromkeys(path for one in outcomes.values() if one.result for path in one.result.files))
    sizes, checksums = [], []
    for done, path in enumerate(paths):
        context.progress(done / len(paths), f"Checksums: {done} of {len(paths)}")
        now = stamp(path)
        sizes.append(now.size_bytes)
        checksums.append(cached(("sha256", now), partial(_checksum, path)))
    names = [relative_name(path, context.folder) for path in paths]
    columns = [
        Column("file", "File", names),
        Column("size", "Size", sizes, "bytes"),
        Column("sha", "SHA-256", checksums),
    ]
    return Table("files", "Data files", columns)


def _checksum(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(
            f"{path} cannot be read for its checksum: {reason(error)}. Relink it, and try again."
        ) from error
