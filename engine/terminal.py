"""Results as readable tables. A user's text is printed as it is, never as markup or control codes."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn
from rich.table import Table as RichTable
from rich.text import Text

if TYPE_CHECKING:
    from engine.jobs import Job
    from engine.studies.runner import Outcome

_ROW_LIMIT = 40
_HEADINGS = {"height_m": "Height [m]", "mean_m_s": "Mean [m/s]", "valid": "Valid records", "step_s": "Step [s]"}


def _text(text: str, style: str = "") -> Text:
    return Text(re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", "\ufffd", text).replace("\u202f", " "), style)


def say(message: str, style: str = "") -> None:
    Console(stderr=True, soft_wrap=True).print(_text(message, style))


@contextmanager
def progress_of(job: "Job", name: str) -> Iterator[None]:
    console = Console(stderr=True)
    columns = (TextColumn("{task.description}", markup=False), BarColumn())
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task(_text(name).plain, total=1.0)
        job.on_progress = lambda done, text: bar.update(
            task, completed=done, description=_text(f"{name}: {text}").plain
        )
        yield


def print_messages(name: str, outcome: "Outcome") -> None:
    if outcome.error:
        say(f"{name} failed: {outcome.error}\n{outcome.details}".rstrip(), "red")
    for warning in outcome.result.warnings if outcome.result else ():
        say(f"{name}: warning: {warning}", "yellow")


def print_outcome(name: str, outcome: "Outcome") -> None:
    from engine.results.formatting import format_cell, format_quantity

    if outcome.result is None:
        return
    console = Console()
    console.rule(_text(f"{name} ({outcome.type})", "bold"), align="left")
    if outcome.result.verdict:
        console.print(_text(outcome.result.verdict.text))
    summary = [(one.label, format_quantity(one.value, one.unit, one.digits)) for one in outcome.result.summary]
    _print_table(console, "Summary", ("Result", "Value"), summary)
    for table in outcome.result.tables:
        cells = [[format_cell(cell, c.unit, c.digits) for cell in c.cells()[:_ROW_LIMIT]] for c in table.columns]
        _print_table(console, table.title, [column.heading for column in table.columns], list(zip(*cells, strict=True)))
        if len(table) > _ROW_LIMIT:
            console.print(f"  and {len(table) - _ROW_LIMIT} more rows: --json or --report FILE.xlsx gives them all.\n")


def print_description(name: str, description: Mapping[str, Any]) -> None:
    from engine.results.formatting import format_cell

    def heading(key: str) -> str:
        return _HEADINGS.get(key, key.replace("_", " ").capitalize())

    console = Console()
    facts = [
        (heading(key), format_cell(fact)) for key, fact in description.items() if not isinstance(fact, list | dict)
    ]
    _print_table(console, name, ("", ""), facts)
    for key, rows in description.items():
        if isinstance(rows, list) and rows and isinstance(rows[0], dict):
            cells = [[format_cell(cell, digits=5) for cell in row.values()] for row in rows]
            _print_table(console, heading(key), [heading(column) for column in rows[0]], cells)
        elif isinstance(rows, list) and rows:
            _print_table(console, heading(key), ("",), [[str(row)] for row in rows])


def _print_table(console: Console, title: str, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """A table too wide for the terminal is printed in parts, each led by its first column: no number is cut."""
    if not rows:
        return
    widths = [
        3 + max(len(text) for text in (*heading.split(), *(row[place] for row in rows)))
        for place, heading in enumerate(headings)
    ]
    parts = [[0]]
    for place in range(1, len(headings)):
        if len(parts[-1]) > 1 and sum(widths[shown] for shown in (*parts[-1], place)) >= console.width:
            parts.append([0])
        parts[-1].append(place)
    console.print(_text(title, "bold"))
    for part in parts:
        table = RichTable(box=box.SIMPLE_HEAD, show_header=any(headings), show_edge=False)
        for place in part:
            heading = _text(headings[place])
            short = len(headings) > 2 and widths[place] < 40
            width = widths[place] - 3 if short else None
            table.add_column(heading, justify="right" if place else "left", overflow="fold", width=width)
        for row in rows:
            table.add_row(*(_text(row[place]) for place in part))
        console.print(table, "")
