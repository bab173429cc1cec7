"""The form of one model, generated from its fields."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, QPoint, Qt, Signal
from PySide6.QtWidgets import QApplication, QLabel, QMenu, QPushButton, QSizePolicy, QWidget

from engine.common.errors import KeyPath
from engine.project.catalogue import ItemType
from engine.project.editing import added, starter_values
from engine.project.fields import FieldSpec, Model, shown_specs, specs
from engine.project.keys import dotted, owner, value_at, words_for
from engine.project.problems import Problem
from gui.document import Document
from gui.forms import editors
from gui.forms.editors import Editor, Shown
from gui.forms.files_editor import FilesEditor, PathEditor
from gui.forms.table_editor import TableEditor
from gui.theme import THEME
from gui.widgets import ElidedLabel, caption, column, plain_label, row, scaled_font, tip

_UNIT_CHARACTERS = "kg/m³ "
_FOLDED_GROUP = "Advanced"


class FormHost(QObject):
    """What all the forms of a panel share."""

    focused = Signal(object)
    """The place in the project of the field being edited."""
    sweep_wanted = Signal(object)

    def __init__(self, document: Document, suggest: Callable[[KeyPath], Mapping[Any, str] | None]) -> None:
        super().__init__(document)
        self.document = document
        self.suggest = suggest
        self.suggest_state = 0
        """Counts up whenever `suggest` may answer differently."""
        self.last_edited: KeyPath = ()


@dataclass(frozen=True)
class Contents:
    """What a form is to show."""

    path: KeyPath
    values: Mapping[str, Any]
    checked: Model | None
    problems: Sequence[Problem]
    """With places relative to this form."""
    worked_out: Mapping[str, float] = field(default_factory=dict)


class Fold(QWidget):
    """A heading that opens and closes. What is under it is built when it is first opened."""

    opened = Signal(bool)

    def __init__(self, title: str, look: str, build: Callable[[], QWidget]) -> None:
        super().__init__()
        self._build = build
        self.body: QWidget | None = None
        self.heading = QPushButton(caption(title), objectName=look, checkable=True)
        self.heading.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.heading.setIcon(THEME.icon("chevron-right"))
        self.heading.toggled.connect(self._toggle)
        self._layout = column(self.heading, spacing=2)
        self.setLayout(self._layout)

    @property
    def is_open(self) -> bool:
        return self.heading.isChecked()

    def set_open(self, is_open: bool) -> None:
        self.heading.setChecked(is_open)

    def _toggle(self, is_open: bool) -> None:
        self.heading.setIcon(THEME.icon("chevron-down" if is_open else "chevron-right"))
        if self.body is None:
            self.body = self._build()
            self._layout.addWidget(self.body)
        self.opened.emit(is_open)
        self.body.setVisible(is_open)


def _editor_for(spec: FieldSpec, has_suggestions: bool) -> Editor:
    if spec.kind in ("rows", "named_rows", "mapping"):
        return TableEditor(spec)
    if spec.kind == "list" and (spec.element in ("choice", "reference") or has_suggestions):
        return editors.SeveralEditor(spec)
    if spec.path:
        return FilesEditor(spec) if spec.kind == "list" else PathEditor(spec)
    if spec.kind in ("choice", "reference") or has_suggestions or (spec.kind == "flag" and spec.default is None):
        return editors.ChoiceEditor(spec)
    if spec.kind in ("number", "integer"):
        return editors.NumberEditor(spec)
    return editors.FlagEditor(spec) if spec.kind == "flag" else editors.TextEditor(spec)


def error_label() -> QLabel:
    label = plain_label(tone="bad", wrap=True)
    label.setFont(scaled_font(label.font(), 0.92))
    label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    label.hide()
    return label


class FieldRow(QWidget):
    """A label, an editor, a unit, and what is wrong with the value."""

    def __init__(self, host: FormHost, spec: FieldSpec, path: KeyPath) -> None:
        super().__init__()
        self._host, self.spec, self.path = host, spec, path
        self._contents: Contents | None = None
        self._shown: Shown | None = None
        self._row_form: Form | None = None
        self.editor = _editor_for(spec, host.suggest(path) is not None)
        self.editor.edited.connect(self._edit)
        self.editor.new_item_wanted.connect(self._name_new_item)
        self.error = error_label()
        self.label = ElidedLabel()
        self.label.setText(spec.heading if self.editor.wide and spec.kind != "mapping" else spec.label)
        self.label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.editor.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._layout = column(*self._parts(), self.error, spacing=2)
        self.setLayout(self._layout)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(self._open_menu)
        if isinstance(self.editor, editors.NumberEditor):
            self.editor.drag_from(self.label)
            self.editor.line.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        if isinstance(self.editor, TableEditor):
            self.editor.row_selected.connect(self._show_selected_row)
            self.editor.cell_focused.connect(lambda cell: host.focused.emit((*self.path, *cell)))
        for widget in (self.label, self.editor):
            widget.setToolTip(tip(self._help()))

    def _parts(self) -> list[Any]:
        if self.editor.wide:
            return [self.label, self.editor]
        line = row(self.label, self.editor, spacing=4)
        numeric = self.spec.kind in ("number", "integer")
        if numeric or self.spec.unit:
            unit = ElidedLabel("quiet", scale=0.92)
            unit.setText(self.spec.unit)
            unit.setMinimumWidth(max(map(unit.fontMetrics().horizontalAdvance, (_UNIT_CHARACTERS, self.spec.unit))) + 2)
            line.addWidget(unit)
        line.setStretch(0, 11 if numeric else 30 if self.spec.kind == "flag" else 5)
        line.setStretch(1, 5 if numeric else 4 if self.spec.kind == "flag" else 6)
        return [line]

    def _help(self) -> str:
        spec = self.spec
        lines = [spec.heading, spec.help, f"Left blank: {spec.blank}." if spec.blank else ""]
        if spec.assumed:
            lines.append("The default is an assumption: check it.")
        if spec.kind in ("number", "integer"):
            lines.append("Type it, drag sideways, or use the arrow keys. Right-click to sweep it.")
        elif spec.kind == "list" and spec.element in ("number", "integer"):
            lines.append('Type "1; 2; 3", or "0 to 1 in 11".')
        return "\n".join(filter(None, lines))

    def show_contents(self, contents: Contents) -> None:
        """contents: of the whole form, with only this field's problems."""
        spec, self._contents = self.spec, contents
        self.path = (*contents.path, spec.key)
        if isinstance(self.editor, TableEditor):
            self.editor.bad_cells = {problem.path[1:3] for problem in contents.problems}
        shown = Shown(
            self._host.document.project,
            contents.values.get(spec.key),
            contents.worked_out.get(spec.name),
            estimated=contents.checked is not None and contents.checked.is_estimate(spec.name),
            invalid=bool(contents.problems),
            choices=self._host.suggest(self.path),
        )
        if self._shown is None or replace(self._shown, project=shown.project) != shown or self.editor.lists_items:
            self._shown = shown
            self.editor.show_value(shown)
        places = [words_for(spec.model, p.path[2:]) if spec.model else "" for p in contents.problems]
        lines = [
            f"{_row_name(problem.path)}{place}: {problem.message}".lstrip(": ").replace(", :", ":")
            for problem, place in zip(contents.problems[:3], places, strict=False)
        ]
        self.error.setText("\n".join(lines))
        self.error.setVisible(bool(lines))
        self._show_selected_row()

    def _show_selected_row(self) -> None:
        editor, contents, spec = self.editor, self._contents, self.spec
        if not (isinstance(editor, TableEditor) and editor.needs_form and spec.model and contents):
            return
        part = editor.selected_part
        if part is not None:
            if self._row_form is None:
                self._row_form = Form(self._host, spec.model, (*self.path, part), {one.key for one in editor.columns})
                self._row_form.setContentsMargins(12, 0, 0, 4)
                self._layout.addWidget(self._row_form)
            values = value_at(contents.values.get(spec.key), (part,))
            rows = getattr(contents.checked, spec.name, None)
            checked = value_at(list(rows) if isinstance(rows, tuple) else rows, (part,))
            problems = [
                Problem(p.path[2:], p.message) for p in contents.problems if p.path[1:2] == (part,) and p.path[2:]
            ]
            self._row_form.show_contents(Contents((*self.path, part), values or {}, checked, problems))
        if self._row_form:
            self._row_form.setVisible(part is not None)

    def _edit(self, wrapped: list[Any], gesture: object) -> None:
        document = self._host.document
        if document.project.has(owner(self.path)):
            self._host.last_edited = self.path
            document.edit(f"Change {self.spec.label}", {self.path: wrapped[0]}, gesture)
        if self._contents:  # an edit that changed nothing must still leave the editor tidy
            self._shown = None
            self.show_contents(self._contents)

    def _name_new_item(self, kind: ItemType) -> None:
        project = self._host.document.project
        project, key = added(project, kind.section, kind.short_name, starter_values(project, kind))
        self._host.document.commit(f"Add {key}", project.edited({self.path: key.name}))

    def _open_menu(self, at: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if isinstance(self.editor, editors.NumberEditor):
            menu.addAction("Sweep this", partial(self._host.sweep_wanted.emit, self.path))
            menu.addAction("Paste", self.editor.line.paste)
        entered = value_at(self._host.document.project.data, self.path) is not None
        menu.addAction("Use the default", lambda: self._edit([None], None)).setEnabled(
            entered and not self.spec.required
        )
        menu.addAction("Copy its key, for --set", lambda: QApplication.clipboard().setText(dotted(self.path)))
        menu.popup(self.mapToGlobal(at))


def _row_name(path: KeyPath) -> str:
    if len(path) < 2:
        return ""
    return f"Row {path[1] + 1}, " if isinstance(path[1], int) else f'"{path[1]}", '


class Form(QWidget):
    """Fields in their order, under their groups' headings. A nested model is a group with a form of its own."""

    def __init__(self, host: FormHost, model: type[Model], path: KeyPath, leave_out: set[str] | None = None) -> None:
        super().__init__()
        self._host, self._model = host, model
        self._contents = Contents(path, {}, None, ())
        self._specs = [spec for spec in specs(model) if not spec.hidden and spec.key not in (leave_out or ())]
        self.rows: dict[str, FieldRow] = {}
        self._folds: list[tuple[Fold, list[FieldSpec]]] = []
        self.error = error_label()
        self._layout = column(self.error, spacing=3)
        self.setLayout(self._layout)
        groups: dict[str, list[FieldSpec]] = {}
        for spec in self._specs:
            if spec.kind != "group" and not spec.group:
                self._layout.addWidget(self._add_row(spec))
            else:
                groups.setdefault(f"\0{spec.key}" if spec.kind == "group" else spec.group, []).append(spec)
        for name, members in sorted(groups.items(), key=lambda group: group[1][0].group == _FOLDED_GROUP):
            fold = Fold(members[0].label if name[0] == "\0" else name, "group", partial(self._build_group, members))
            fold.opened.connect(self._refresh)
            self._folds.append((fold, members))
            self._layout.addWidget(fold)
        self._first_showing = True

    def _add_row(self, spec: FieldSpec) -> FieldRow:
        self.rows[spec.key] = FieldRow(self._host, spec, (*self._contents.path, spec.key))
        return self.rows[spec.key]

    def _build_group(self, members: list[FieldSpec]) -> QWidget:
        first = members[0]
        if first.kind == "group" and first.model:
            return Form(self._host, first.model, (*self._contents.path, first.key))
        body = QWidget()
        body.setLayout(column(*map(self._add_row, members), spacing=3))
        return body

    def show_contents(self, contents: Contents) -> None:
        checked = contents.checked
        self._contents = replace(contents, worked_out=checked.derived() | checked.estimates() if checked else {})
        troubled = {problem.path[0] for problem in contents.problems if problem.path}
        for fold, members in self._folds:
            entered = any(spec.key in contents.values or spec.required for spec in members)
            folded = members[0].group == _FOLDED_GROUP or (not entered and members[0].kind == "group")
            if troubled & {spec.key for spec in members} or (self._first_showing and not folded):
                fold.blockSignals(True)
                fold.set_open(True)
                fold.blockSignals(False)
        self._first_showing = False
        self._refresh()

    def _refresh(self) -> None:
        contents = self._contents
        relevant = {spec.key for spec in shown_specs(self._model, contents.values)}
        problems = [self._placed(problem) for problem in contents.problems]
        relevant |= {problem.path[0] for problem in problems if problem.path and isinstance(problem.path[0], str)}
        for key, field_row in self.rows.items():
            field_row.setVisible(key in relevant)
            field_row.show_contents(replace(contents, problems=[p for p in problems if p.path[:1] == (key,)]))
        for fold, members in self._folds:
            fold.setVisible(any(spec.key in relevant for spec in members))
            if isinstance(fold.body, Form):
                spec = members[0]
                inner = [replace(p, path=p.path[1:]) for p in problems if p.path[:1] == (spec.key,)]
                values = contents.values.get(spec.key)
                checked = getattr(contents.checked, spec.name, None)
                fold.body.show_contents(
                    Contents((*contents.path, spec.key), values if isinstance(values, Mapping) else {}, checked, inner)
                )
        own = {spec.key for spec in self._specs}
        general = [
            f"{words_for(self._model, p.path)}: {p.message}" if p.path else p.message
            for p in problems
            if not p.path or p.path[0] not in own
        ]
        self.error.setText("\n".join(general))
        self.error.setVisible(bool(general))

    def _placed(self, problem: Problem) -> Problem:
        """A fault of several fields together is explained beside the one that was just edited."""
        edited, path = self._host.last_edited, self._contents.path
        if edited[:-1] == path and edited[-1] in self.rows and problem.joint and len(problem.path) <= 1:
            return Problem((edited[-1],), problem.message)
        return problem
