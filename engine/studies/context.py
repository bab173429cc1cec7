"""What a study is, and what it is given to work with."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import ClassVar, TypeVar

from engine.jobs import Job
from engine.project.fields import Item
from engine.project.keys import ItemKey
from engine.project.project import Project
from engine.results.result import Result

_Item = TypeVar("_Item", bound=Item)
_In = TypeVar("_In")
_Out = TypeVar("_Out")


@dataclass(frozen=True)
class Context:
    project: Project
    key: ItemKey
    """The study or item whose result is wanted."""
    job: Job = field(default_factory=Job)
    summary_only: bool = False
    """Only the summary and warnings will be used, as at a sweep's point: skip costly extras, and write no file."""

    @property
    def folder(self) -> Path:
        return self.project.folder

    def item(self, section: str, name: str, expected: type[_Item]) -> _Item:
        return self.project.item(ItemKey(section, name), expected)

    def map(self, function: Callable[[_In], _Out], pieces: Sequence[_In], text: str = "") -> Iterator[_Out]:
        """Spread pieces over threads or a cluster, and yield their results in order; with a text, show progress.

        The function (a module's own, or a `partial` of one), the pieces and the results must pickle, so none may
        hold this context. A long piece calls `engine.jobs.piece_job().check()` now and then.
        """
        return self.job.map(function, pieces, text)

    def progress(self, fraction: float, text: str) -> None:
        """Report progress, and raise Cancelled if the job was cancelled. Call it at least every half second."""
        self.job.progress(fraction, text)

    def publish(self, build: Callable[[], Result]) -> None:
        """Show a result so far, if anyone is watching: growing curves, or the answer before its costly extras.

        If a newer edit is waiting, a live study is cancelled at its next `progress` or `map` after this.
        """
        if self.job.on_partial:
            self.job.on_partial(build())


class Study(Item):
    """A study's parameters, and the function that turns them into a result."""

    method: ClassVar[str] = ""
    """The method and its sources in a few sentences, for the report."""

    def is_live(self, project: Project) -> bool:
        """Whether it is quick enough to rerun at every edit. If not, it shows as stale until Run."""
        return True

    def run(self, context: Context) -> Result:
        raise NotImplementedError
