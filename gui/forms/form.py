"""The form of one model, generated from its fields."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QApplication, QHBoxLayout, QLabel, QMenu, QSizePolicy, QVBoxLayout, QWidget

from engine.common.errors import KeyPath
from engine.project.fields import FieldSpec, Model, shown_specs, specs
from engine.project.keys import dotted, owner, value_at, words_for
from engine.project.problems import Problem
from engine.project.starters import starters_for
from gui.forms import editors
from gui.forms.editors import Editor, Shown
from gui.forms.files_editor import FilesEditor, PathEditor
from gui.forms.fold import Fold
from gui.forms.host import Contents, FormHost
from gui.forms.table_editor import TableEditor
from gui.widgets import ElidedLabel, caption, column, plain_label, row, scaled_font, tip

_UNIT_CHARACTERS = "kg/m³ "
_NUMBER_DIGITS = 12
_FOLDED_GROUP = "Advanced"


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
        self._row_fold: Fold | None = None
        self._line: QHBoxLayout | None = None
        self.editor = _editor_for(spec, host.suggest(path) is not None)
        self.editor.edited.connect(self._edit)
        self.editor.new_item_wanted.connect(lambda starter: host.item_wanted.emit(starter, self.path))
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
        if isinstance(self.editor, TableEditor):
            heading = row(self.label, self.editor.buttons)
            heading.setStretch(0, 1)
            return [heading, self.editor]
        if self.editor.wide:
            return [self.label, self.editor]
        line = row(self.label, self.editor, spacing=4)
        numeric = self.spec.kind in ("number", "integer")
        if numeric or self.spec.unit:
            unit = ElidedLabel("quiet", scale=0.92)
            unit.setText(self.spec.unit)
            unit.setMinimumWidth(max(map(unit.fontMetrics().horizontalAdvance, (_UNIT_CHARACTERS, self.spec.unit))) + 2)
            line.addWidget(unit)
        self._line = line
        return [line]

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._share_width()

    def _share_width(self) -> None:
        """Editors of a kind line up. One is wider only for words that need it, and narrower only for a long label."""
        if (line := self._line) is None:
            return
        measure = self.fontMetrics().horizontalAdvance
        unit = line.itemAt(2)
        room = self.width() - (unit.sizeHint().width() + 4 if unit else 0) - 4
        beside_label = room - measure(self.label.text()) - 2
        least = measure("0" * _NUMBER_DIGITS)
        usual = least if self.spec.kind in ("number", "integer", "flag") else self.width() // 2
        width = max(min(max(usual, measure(self.editor.words) + 14), beside_label), least)
        if self.spec.kind == "flag" and not self.editor.words:
            width = max(min(width + measure(_UNIT_CHARACTERS), beside_label), 20)
        line.setStretch(0, max(room - width, 1))
        line.setStretch(1, width)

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

    def show_contents(self, contents: Contents, problems: Sequence[Problem]) -> None:
        """contents: of the whole form. problems: of this field."""
        spec, self._contents = self.spec, contents
        self.path = (*contents.path, spec.key)
        if isinstance(self.editor, TableEditor):
            self.editor.bad_cells = {problem.path[1:3] for problem in problems}
        shown = Shown(
            self._host.document.project,
            contents.values.get(spec.key),
            contents.worked_out.get(spec.name),
            estimated=contents.checked is not None and contents.checked.is_estimate(spec.name),
            invalid=bool(problems),
            choices=self._host.suggest(self.path),
            starters=starters_for(contents.values.get("type"), spec) if spec.refers_to else (),
        )
        if self._shown is None or replace(self._shown, project=shown.project) != shown or self.editor.lists_items:
            self._shown = shown
            self.editor.show_value(shown)
            self._share_width()
        if problems or self.error.text():
            self._explain(problems)
        self._show_selected_row()

    def _explain(self, problems: Sequence[Problem]) -> None:
        spec = self.spec
        places = [words_for(spec.model, p.path[2:]) if spec.model else "" for p in problems]
        lines = [
            f"{_row_name(problem.path)}{place}: {problem.message}".lstrip(": ").replace(", :", ":")
            for problem, place in zip(problems[:3], places, strict=False)
        ]
        self.error.setText("\n".join(lines))
        self.error.setVisible(bool(lines))

    def _show_selected_row(self) -> None:
        editor, contents, spec = self.editor, self._contents, self.spec
        if not (isinstance(editor, TableEditor) and editor.needs_form and spec.model and contents):
            return
        part = editor.selected_part
        if self._row_fold is None:
            if part is None:
                return
            self._row_fold = Fold("", "group", self._build_row_form)
            self._row_fold.opened.connect(self._show_selected_row)
            self._layout.addWidget(self._row_fold)
        self._row_fold.setVisible(part is not None)
        if part is None:
            return
        shown_above = {one.key for one in editor.columns}
        others = [one for one in specs(spec.model) if one.key not in shown_above and not one.hidden]
        inner = contents.inside(spec, (part,))
        entered = [one.label for one in others if inner.values.get(one.key) is not None]
        name = _row_name((spec.key, part)).rstrip(", ")
        self._row_fold.heading.setText(caption(f"{name}: {', '.join(entered).lower() or 'more'}"))
        problems = [problem for problem in inner.problems if problem.path and problem.path[0] not in shown_above]
        if problems or any(one.required for one in others):
            self._row_fold.set_open(True)
        if isinstance(self._row_fold.body, Form):
            self._row_fold.body.show_contents(replace(inner, problems=problems))

    def _build_row_form(self) -> "Form":
        assert isinstance(self.editor, TableEditor)
        assert self.spec.model
        path = (*self.path, self.editor.selected_part or 0)
        form = Form(self._host, self.spec.model, path, {one.key for one in self.editor.columns})
        form.setContentsMargins(12, 0, 0, 4)
        return form

    def _edit(self, wrapped: list[Any], gesture: object) -> None:
        document = self._host.document
        if document.project.has(owner(self.path)):
            self._host.last_edited = self.path
            document.edit(f"Change {self.spec.label}", {self.path: wrapped[0]}, gesture)
        if self._contents:  # an edit that changed nothing must still leave the editor tidy
            self._shown = None
            self.show_contents(
                self._contents, [one for one in self._contents.problems if one.path[:1] == (self.spec.key,)]
            )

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
        self.error, loose = error_label(), column(spacing=3)
        self._layout = column(self.error, loose, spacing=3)
        self.setLayout(self._layout)
        groups: dict[str, list[FieldSpec]] = {}
        for spec in self._specs:
            if spec.kind != "group" and not spec.group:
                host.later(self, partial(self._add_row, loose, spec))
            else:
                groups.setdefault(f"\0{spec.key}" if spec.kind == "group" else spec.group, []).append(spec)
        for name, members in sorted(groups.items(), key=lambda group: group[1][0].group == _FOLDED_GROUP):
            host.later(self, partial(self._add_fold, members[0].label if name[0] == "\0" else name, members))

    def _add_row(self, layout: QVBoxLayout, spec: FieldSpec) -> None:
        self.rows[spec.key] = FieldRow(self._host, spec, (*self._contents.path, spec.key))
        layout.addWidget(self.rows[spec.key])
        self._show_row(spec.key, self._relevant())

    def _add_fold(self, title: str, members: list[FieldSpec]) -> None:
        fold = Fold(title, "group", partial(self._build_group, members))
        fold.opened.connect(lambda: self._show_fold(fold, members, self._relevant()))
        self._folds.append((fold, members))
        self._layout.addWidget(fold)
        first, values = members[0], self._contents.values
        fold.set_open(first.group != _FOLDED_GROUP and (first.kind != "group" or first.required or first.key in values))
        self._show_fold(fold, members, self._relevant())

    def _build_group(self, members: list[FieldSpec]) -> QWidget:
        first = members[0]
        if first.kind == "group" and first.model:
            return Form(self._host, first.model, (*self._contents.path, first.key))
        body, layout = QWidget(), column(spacing=3)
        body.setLayout(layout)
        for spec in members:
            self._host.later(self, partial(self._add_row, layout, spec))
        return body

    def show_contents(self, contents: Contents) -> None:
        checked, path = contents.checked, contents.path
        self._contents = replace(
            contents,
            problems=[self._placed(path, problem) for problem in contents.problems],
            worked_out=checked.derived() | checked.estimates() if checked else {},
        )
        relevant = self._relevant()
        for key in self.rows:
            self._show_row(key, relevant)
        for fold, members in self._folds:
            if any(self._problems_of(spec.key) for spec in members):
                fold.set_open(True)
            self._show_fold(fold, members, relevant)
        own = {spec.key for spec in self._specs}
        general = [
            f"{words_for(self._model, problem.path)}: {problem.message}" if problem.path else problem.message
            for problem in self._contents.problems
            if not problem.path or problem.path[0] not in own
        ]
        self.error.setText("\n".join(general))
        self.error.setVisible(bool(general))

    def _relevant(self) -> set[str | int]:
        troubled = {problem.path[0] for problem in self._contents.problems if problem.path}
        return troubled | {spec.key for spec in shown_specs(self._model, self._contents.values)}

    def _problems_of(self, key: str) -> list[Problem]:
        return [problem for problem in self._contents.problems if problem.path[:1] == (key,)]

    def _show_row(self, key: str, relevant: set[str | int]) -> None:
        self.rows[key].show_contents(self._contents, self._problems_of(key))
        self.rows[key].setVisible(key in relevant)

    def _show_fold(self, fold: Fold, members: list[FieldSpec], relevant: set[str | int]) -> None:
        fold.setVisible(any(spec.key in relevant for spec in members))
        if isinstance(fold.body, Form):
            fold.body.show_contents(self._contents.inside(members[0], ()))

    def _placed(self, path: KeyPath, problem: Problem) -> Problem:
        """A fault of several fields together is explained beside the one that was just edited."""
        edited = self._host.last_edited
        if edited[:-1] == path and edited[-1] in self.rows and problem.joint and len(problem.path) <= 1:
            return replace(problem, path=(edited[-1],))
        return problem
