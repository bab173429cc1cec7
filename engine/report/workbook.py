"""The report as a workbook: a summary, every table whole, the inputs, the warnings and the files."""

from pathlib import Path
from typing import Any

from engine.project.fields import Item
from engine.project.keys import ItemKey, dotted
from engine.project.project import Project
from engine.report.contents import Outcomes, files_table, is_valid, items_used, title_block, title_of
from engine.report.inputs import inputs_of
from engine.report.sheets import Workbook, workbook
from engine.results.result import Cell, Column, Table
from engine.studies.context import Context

_SUMMARY_HEADINGS = ("Study", "Result", "Value", "Unit", "Key")


def write_workbook(project: Project, outcomes: Outcomes, path: Path, context: Context) -> list[str]:
    with workbook(path) as book:
        _write_summary(book, project, outcomes)
        contents = book.add_sheet("Contents")
        book.write_header(contents, ("Sheet", "Study", "Table", "Rows", "Key", "Note"))
        for place, width in enumerate((33, 20, 56, 9, 24, 100)):
            contents.set_column(place, place, width)
        tables = [("", _warnings_table(outcomes)), ("", _inputs_table(project, outcomes))]
        tables += [(name, table) for name, one in outcomes.items() if one.result for table in one.result.tables]
        tables.append(("", files_table(outcomes, context)))
        for row, (name, table) in enumerate(tables, start=1):
            context.progress(row / len(tables), f"Sheet {row} of {len(tables)}")
            sheet = book.add_table(
                table, f"{name[: max(30 - len(table.key), 12)]} {table.key}" if name else table.title
            )
            contents.write_url(row, 0, f"internal:'{sheet}'!A1")
            book.write(contents, row, 0, sheet, font_color="#0072B2", underline=1)
            cells: tuple[Cell, ...] = (name, table.title, len(table), table.key, table.note)
            for place, cell in enumerate(cells, start=1):
                book.write(contents, row, place, cell)
    return []


def summary_table(outcomes: Outcomes) -> Table:
    """Every study's summary as one table, for CSV."""
    rows: list[tuple[Cell, ...]] = []
    for name, outcome in outcomes.items():
        if outcome.result is None:
            rows.append((name, "Failed", outcome.error, "", "error"))
            continue
        for one in outcome.result.summary:
            rows.append((name, one.label, one.value, "fraction" if one.unit == "%" else one.unit, one.key))
        rows += [(name, "Warning", warning, "", "warning") for warning in outcome.result.warnings]
    return _table("summary", "Summary", _SUMMARY_HEADINGS, rows)


def _write_summary(book: Workbook, project: Project, outcomes: Outcomes) -> None:
    sheet = book.add_sheet("Summary")
    book.write_header(sheet, _SUMMARY_HEADINGS)
    for place, width in enumerate((20, 52, 18, 12, 32, 3, 12, 44)):
        sheet.set_column(place, place, width)
    for row, (label, text) in enumerate(title_block(project).items(), start=1):
        book.write(sheet, row, 6, label, font_color="#52606D")
        book.write(sheet, row, 7, text, bold=True)
    row = 1
    for name, outcome in outcomes.items():
        result = outcome.result
        for place, text in enumerate((name, title_of(project, ItemKey("studies", name)), "", "", "")):
            book.write(sheet, row, place, text, bold=True, bg_color="#E8EFF5")
        row += 1
        verdict = f"Failed: {outcome.error}" if result is None else result.verdict.text if result.verdict else ""
        if verdict:
            sheet.merge_range(row, 1, row, 4, "")
            sheet.set_row(row, 15 * (1 + len(verdict) // 115))
            book.write(sheet, row, 0, name)
            book.write(sheet, row, 1, verdict, italic=True, text_wrap=True)
            row += 1
        for value in result.summary if result else ():
            for place, cell in enumerate((name, value.label, value.value, value.unit, value.key)):
                look: dict[str, Any] = {"font_color": "#7B8794"} if place == 4 else {"bold": value.headline}
                book.write(sheet, row, place, cell, value.unit, value.digits, **look)
            row += 1


def _warnings_table(outcomes: Outcomes) -> Table:
    rows = [
        (name, text)
        for name, one in outcomes.items()
        for text in (one.result.warnings if one.result else [f"Failed: {one.error}"])
    ]
    return _table("warnings", "Warnings", ("Study", "Warning"), rows)


def _inputs_table(project: Project, outcomes: Outcomes) -> Table:
    studies = [key for name in outcomes if is_valid(project, key := ItemKey("studies", name))]
    rows = [
        (
            str(key),
            ", ".join(filter(None, (one.group, one.row, one.label))),
            one.text(whole=True) if isinstance(one.value, list | dict) else one.value,
            one.unit,
            one.origin,
            dotted(one.path),
        )
        for key in (*items_used(project, outcomes), *studies)
        for one in inputs_of(project.item(key, Item), key.path)
    ]
    return _table("inputs", "Inputs", ("Item", "Parameter", "Value", "Unit", "Origin", "Key"), rows)


def _table(key: str, title: str, headings: tuple[str, ...], rows: list[Any]) -> Table:
    columns = [Column(text.lower(), text, [row[place] for row in rows]) for place, text in enumerate(headings)]
    return Table(key, title, columns)
