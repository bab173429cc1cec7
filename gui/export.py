"""Saving one figure, table or animation, off the window's thread."""

import re
from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from engine.jobs import Job
from engine.results.animation import Clip
from engine.results.figures import Figure
from engine.results.result import Table
from gui import settings
from gui.tasks import Tasks
from gui.widgets import ask


def choose_target(parent: QWidget, title: str, name: str, kinds: dict[str, str]) -> Path | None:
    """Ask where to save. kinds: the words for each ending, the first being the default."""
    filters = {f"{words} (*{ending})": ending for ending, words in kinds.items()}
    start = settings.last_folder() / re.sub(r'[\\/:*?"<>|]+', "-", name)
    chosen, chosen_filter = QFileDialog.getSaveFileName(parent, title, str(start), ";;".join(filters))
    if not chosen:
        return None
    path = Path(chosen)
    if path.suffix.lower() not in kinds:
        path = path.with_name(path.name + filters.get(chosen_filter, next(iter(kinds))))
        if path.exists() and ask(parent, f"{path.name} exists already.", "Replace it", "Cancel") == "Cancel":
            return None
    settings.set_last_folder(path.parent)
    return path


def _save(parent: QWidget, name: str, kinds: dict[str, str], write: Callable[[Path, Job], object]) -> None:
    path = choose_target(parent, f"Save {name}", name, kinds)
    tasks = parent.window().findChild(Tasks)
    if path and tasks:
        tasks.submit(
            f"save {path}",
            lambda job: write(path, job),
            lambda _: tasks.announced.emit(f"Saved {path}"),
            title=f"Saving {path.name}",
        )


def save_figure(parent: QWidget, figure: Figure) -> None:
    def write(path: Path, job: Job) -> None:
        from engine.report import pictures

        pictures.save_figure(figure, path)

    _save(parent, figure.title, {".png": "Picture", ".svg": "Vector drawing"}, write)


def save_table(parent: QWidget, table: Table) -> None:
    def write(path: Path, job: Job) -> None:
        from engine.report import sheets

        sheets.save_table(table, path)

    _save(parent, table.title, {".csv": "Comma-separated values", ".xlsx": "Workbook"}, write)


def save_clip(parent: QWidget, name: str, clip: Clip) -> None:
    def write(path: Path, job: Job) -> None:
        from engine.report import pictures

        pictures.save_animation(clip, path, job.progress)

    _save(parent, Path(name).stem, {".gif": "Animated picture"}, write)
