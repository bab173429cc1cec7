"""The report as a PDF. Everything reaches the Typst template as JSON data, so no text of the user's is markup."""

import json
import shutil
import tempfile
from dataclasses import dataclass, field, replace
from itertools import groupby
from pathlib import Path
from typing import Any

from engine.common.errors import InputError
from engine.common.files import atomic_write
from engine.common.folders import RESOURCES
from engine.project.fields import Item
from engine.project.keys import ABOUT, ItemKey
from engine.project.project import Project
from engine.report.contents import Outcomes, Tab, files_table, is_valid, items_used, tabs_of, title_block, title_of
from engine.report.fonts import Fonts, fonts_for, printable
from engine.report.inputs import Input, inputs_of
from engine.report.pictures import figure_svg
from engine.report.plotting import natural_height, words_of
from engine.report.print_tables import PrintColumn, fitted, print_table, with_minus
from engine.results.figures import Figure
from engine.results.formatting import format_cell, format_quantity
from engine.results.result import Value
from engine.studies.context import Context, Study
from engine.studies.runner import Outcome, item_drawing

_TEXT_WIDTH_PT = 170 / 25.4 * 72  # as the template's margins leave it
_HALF_WIDTH_PT = (_TEXT_WIDTH_PT - 14) / 2
_MARKS = {"entered": "", "default": "°", "derived": "°", "estimated": "*", "assumed": "*"}
_MOST_INPUT_ROWS = 40
_DRAWING_HEIGHT_PT = 165.0
_LONG_DRAWINGS = ("shafts", "drivetrains")


@dataclass
class _Pictures:
    """The figures that the document's data names, to be drawn once its fonts are known."""

    wanted: list[tuple[Figure, float, float]] = field(default_factory=list)

    def row(self, figures: list[Figure], width_pt: float, most_height_pt: float = 600.0) -> list[dict[str, Any]]:
        height = min(max(natural_height(figure, width_pt) for figure in figures), most_height_pt)
        first = len(self.wanted)
        self.wanted += [(figure, width_pt, height) for figure in figures]
        return [
            {"file": f"{place}.svg", "title": figure.title, "note": figure.note, "width": width_pt, "height": height}
            for place, figure in enumerate(figures, start=first)
        ]

    def rows(self, figures: list[Figure]) -> list[list[dict[str, Any]]]:
        """Two to a row, but for wide ones and one that is left over."""
        rows: list[list[Figure]] = []
        for figure in figures:
            if rows and len(rows[-1]) == 1 and not figure.wide and not rows[-1][0].wide:
                rows[-1].append(figure)
            else:
                rows.append([figure])
        return [self.row(row, _HALF_WIDTH_PT if len(row) == 2 else _TEXT_WIDTH_PT) for row in rows]


def write_document(project: Project, outcomes: Outcomes, path: Path, context: Context) -> list[str]:
    with atomic_write(path) as scratch:  # entered first, so that a locked target is refused before the work
        pictures = _Pictures()
        items = items_used(project, outcomes)
        places = [*items, *(ItemKey("studies", name) for name in outcomes)]
        data = {
            "title": title_block(project),
            "description": str(project.values(ABOUT).get("description", "")),
            "items": [_item(replace(context, key=key), pictures) for key in items],
            "studies": [_study(project, name, outcome, places, pictures) for name, outcome in outcomes.items()],
            "files": [
                [row["file"], format_cell(row["size"]), row["sha"]] for row in files_table(outcomes, context).rows()
            ],
        }
        data = _printable(data)
        fonts = fonts_for(json.dumps(data, ensure_ascii=False) + " ".join(words_of(one[0]) for one in pictures.wanted))
        scratch.write_bytes(
            _typeset(data | {"fonts": fonts.families, "notes": fonts.notes()}, pictures, fonts, context)
        )
    return fonts.notes()


def _typeset(data: dict[str, Any], pictures: _Pictures, fonts: Fonts, context: Context) -> bytes:
    import typst

    with tempfile.TemporaryDirectory(prefix="loadzone-report-") as name:
        folder, count = Path(name), len(pictures.wanted)
        for place, (figure, width, height) in enumerate(pictures.wanted):
            context.progress(0.8 * place / count, f"Figure {place + 1} of {count}")
            (folder / f"{place}.svg").write_bytes(figure_svg(figure, width, height, fonts))
        (folder / "report.json").write_text(json.dumps(data), encoding="utf-8")
        template = shutil.copy(RESOURCES / "report.typ", folder)
        context.progress(0.8, "Setting the pages")
        folders: list[Any] = [str(path) for path in fonts.folders]
        pages = typst.compile(template, root=name, font_paths=folders, ignore_system_fonts=True)
    context.progress(1.0, "Writing the file")
    assert isinstance(pages, bytes)
    return pages


def _printable(data: Any) -> Any:
    if isinstance(data, dict):
        return {key: _printable(entry) for key, entry in data.items()}
    if isinstance(data, list | tuple):
        return [_printable(entry) for entry in data]
    return printable(data) if isinstance(data, str) else data


def _item(context: Context, pictures: _Pictures) -> dict[str, Any]:
    project, key = context.project, context.key
    try:
        drawing = item_drawing(context)
    except InputError:  # the studies that use the item fail with the same message, and show it
        drawing = None
    width = _TEXT_WIDTH_PT if key.section in _LONG_DRAWINGS else _HALF_WIDTH_PT
    most_height = _DRAWING_HEIGHT_PT * (1.0 if drawing and drawing.kind == "drawing" else 0.65)
    return {
        "name": key.name,
        "kind": title_of(project, key),
        "drawing": pictures.row([drawing], width, most_height)[0] if drawing else None,
        "inputs": _inputs(project, key),
    }


def _inputs(project: Project, key: ItemKey) -> dict[str, Any]:
    """Single values in groups, and tables of rows such as a shaft's sections."""
    inputs = list(inputs_of(project.item(key, Item))) if is_valid(project, key) else []
    groups: dict[str, list[Input]] = {"": []}
    tables: dict[str, list[Input]] = {}
    for one in inputs:
        (tables if one.row else groups).setdefault(one.group, []).append(one)
    return {
        "groups": [
            {"title": title, "rows": [[one.label, _input_text(one), one.unit, _MARKS[one.origin]] for one in group]}
            for title, group in groups.items()
            if group
        ],
        "tables": [_input_table(title, cells) for title, cells in tables.items()],
    }


def _input_text(one: Input) -> str:
    return with_minus(one.text()) if isinstance(one.value, int | float) else one.text()


def _input_table(title: str, inputs: list[Input]) -> dict[str, Any]:
    rows = [(name, {one.label: one for one in cells}) for name, cells in groupby(inputs, lambda one: one.row)]
    note = f"The first {_MOST_INPUT_ROWS} of {len(rows)} rows; the workbook holds them all."
    shown = rows[:_MOST_INPUT_ROWS]
    columns = [PrintColumn("", "", [name for name, _ in shown], numeric=False)]
    for label in dict.fromkeys(one.label for one in inputs):
        cells = [row.get(label) for _, row in shown]
        given = [one for one in cells if one]
        if any(one.origin != "default" or (one.value and not isinstance(one.value, str)) for one in given):
            texts = [_input_text(one) + _MARKS[one.origin].strip("°") if one else "–" for one in cells]
            unit = max(one.unit for one in given)
            columns.append(
                PrintColumn(
                    label,
                    unit,
                    texts,
                    numeric=any(
                        isinstance(one.value, int | float) and not isinstance(one.value, bool) for one in given
                    ),
                )
            )
    parts = fitted(columns, _TEXT_WIDTH_PT)
    return {"title": title, "note": note if len(rows) > len(shown) else "", "parts": parts, "totals": 0}


def _study(project: Project, name: str, outcome: Outcome, places: list[ItemKey], pictures: _Pictures) -> dict[str, Any]:
    key, result = ItemKey("studies", name), outcome.result
    verdict = result.verdict if result else None
    model = project.model_of(key)
    return {
        "name": name,
        "kind": title_of(project, key),
        "level": verdict.level if verdict else "neutral" if result else "failed",
        "verdict": verdict.text if verdict else outcome.error,
        "method": " ".join(model.method.split()) if issubclass(model, Study) else "",
        "inputs": _inputs(project, key),
        "uses": [{"name": str(used), "place": places.index(used)} for used in project.uses(key)[1:] if used in places],
        "values": [_value(value) for value in result.summary] if result else [],
        "warnings": list(result.warnings) if result else [],
        "tabs": [_tab(tab, pictures) for tab in tabs_of(result)] if result else [],
    }


def _value(value: Value) -> dict[str, Any]:
    text = format_cell(value.value, value.unit, value.digits)
    has_unit = format_quantity(value.value, value.unit, value.digits) != text
    return {
        "label": value.label,
        "text": text if isinstance(value.value, str) else with_minus(text),
        "unit": value.unit if has_unit else "",
        "headline": bool(value.headline),
    }


def _tab(tab: Tab, pictures: _Pictures) -> dict[str, Any]:
    return {
        "name": tab.name,
        "texts": tab.texts,
        "figures": pictures.rows(tab.figures),
        "tables": [print_table(table, _TEXT_WIDTH_PT) for table in tab.tables],
    }
