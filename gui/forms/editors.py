"""One editor for each kind of single value or list."""

import tomllib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QCheckBox, QLineEdit, QMenu, QPushButton, QWidget

from engine.project.fields import FieldSpec, Kind
from engine.project.keys import plain
from engine.project.project import Project
from engine.project.starters import Starter
from gui.forms.numbers import list_text, number_text, read_number, read_numbers, stepped
from gui.widgets import Combo, caption, row, set_tone

_TYPING_PAUSE_MS = 700
_PX_PER_STEP = 4


@dataclass(frozen=True)
class Shown:
    """What an editor is to show."""

    project: Project
    entered: Any
    """None if the key is left out."""
    worked_out: float | None = None
    """The value in use for a blank field."""
    estimated: bool = False
    invalid: bool = False
    choices: Mapping[Any, str] | None = None
    """What the project offers for a field that is otherwise free text."""
    starters: Sequence[Starter] = field(default=(), compare=False)
    """The new items that the field could name."""


class Editor(QWidget):
    edited = Signal(object, object)
    """The new value in a list of one, and a token that is the same throughout one gesture."""
    new_item_wanted = Signal(object)
    """A Starter: the field is to name its new item."""
    wide = False
    """Stands under its label, not beside it."""

    def __init__(self, spec: FieldSpec) -> None:
        super().__init__()
        self.spec = spec

    @property
    def lists_items(self) -> bool:
        """Whether it shows more of the project than its own value."""
        return self.wide or bool(self.spec.refers_to or self.spec.path)

    @property
    def words(self) -> str:
        """The text on show, which the editor should be wide enough for."""
        return ""

    def hold(self, widget: QWidget) -> None:
        self.setLayout(row(widget))
        self.setFocusProxy(widget)
        widget.setAccessibleName(self.spec.heading)

    def show_value(self, shown: Shown) -> None:
        raise NotImplementedError

    def emit_value(self, value: object, gesture: object = None) -> None:
        self.edited.emit([value], gesture)


def text_of(kind: Kind | None, element: Kind | None, value: Any) -> str:
    """A value of any kind on one line."""
    if value is None:
        return ""
    if kind in ("number", "integer") or (kind == "list" and element in ("number", "integer", None)):
        return list_text(value)
    if kind == "list" and isinstance(value, list | tuple):
        return "; ".join(map(str, value))
    if isinstance(value, str):
        return value
    from engine.project.toml_text import inline_text

    return inline_text(plain(value))


def value_of(kind: Kind | None, element: Kind | None, text: str) -> Any:
    """The reverse of `text_of`."""
    if not text.strip():
        return None
    if kind in ("number", "integer"):
        return read_number(text)
    if kind == "list" and element in ("number", "integer", None):
        return read_numbers(text)
    if kind == "list":
        return [part.strip() for part in text.split(";" if ";" in text else ",") if part.strip()]
    if kind == "flag":
        return {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}.get(text.lower(), text)
    if kind == "other":
        try:
            return tomllib.loads(f"value = {text}")["value"]
        except ValueError:
            pass
    return text.strip()


class _Line(QLineEdit):
    """Leaves undo to the project, unless something has just been typed."""

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent) and not self.isModified():
            keys = QKeySequence.StandardKey
            if event.matches(keys.Undo) or event.matches(keys.Redo):
                return False
        return super().event(event)


class TextEditor(Editor):
    """Text, a list or TOML. A value counts on Enter, on leaving the field, and for a number when typing pauses."""

    def __init__(self, spec: FieldSpec) -> None:
        super().__init__(spec)
        self.line = _Line()
        self.hold(self.line)
        self._typing: object = None
        self._sent: Any = None
        self._text = ""
        self.line.editingFinished.connect(self.finish)
        self.line.textEdited.connect(self._note_typing)

    @property
    def words(self) -> str:
        return self._text or self.line.placeholderText()

    def _note_typing(self) -> None:
        self._typing = self._typing or object()

    def _send(self) -> None:
        self.line.setModified(False)
        self._sent = value_of(self.spec.kind, self.spec.element, self.line.text())
        self.emit_value(self._sent, self._typing)

    def finish(self) -> None:
        if self.line.isModified():
            self._send()
        if self._typing:
            self._typing = None
            self.line.setText(self._text)

    def show_value(self, shown: Shown) -> None:
        spec = self.spec
        self._text = text_of(spec.kind, spec.element, shown.entered)
        if not (self._typing and (self.line.isModified() or shown.entered == self._sent)):
            self._typing = None
            if self.line.text() != self._text:
                self.line.setText(self._text)
                self.line.setCursorPosition(len(self._text) if self.line.hasFocus() else 0)
        default = None if spec.required else spec.default
        if shown.worked_out is not None:
            hint = f"{'≈ ' * shown.estimated}{number_text(shown.worked_out, 4 if shown.estimated else 5)}"
        else:
            hint = text_of(spec.kind, spec.element, default) or ("needed" if spec.required else spec.blank)
        self.line.setPlaceholderText(hint)
        guessed = shown.estimated or (spec.assumed and default is not None)
        blank = "estimate" if guessed else "default"
        set_tone(self.line, "bad" if shown.invalid else blank if shown.entered is None else "assumed" * shown.estimated)


class NumberEditor(TextEditor):
    """Typed, stepped with the arrow keys or the wheel, or dragged sideways. Shift is ten times, Ctrl a tenth."""

    def __init__(self, spec: FieldSpec) -> None:
        super().__init__(spec)
        self._in_use = 0.0
        self._press: tuple[float, float] | None = None
        self._drag: object = None
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._send_if_number)
        self.line.textEdited.connect(lambda: self._pause.start())
        self.line.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.line.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.drag_from(self.line)

    def drag_from(self, widget: QWidget) -> None:
        widget.installEventFilter(self)
        widget.setCursor(Qt.CursorShape.SizeHorCursor)

    def _send_if_number(self) -> None:
        if self.line.isModified() and isinstance(read_number(self.line.text()), int | float):
            self._send()

    def show_value(self, shown: Shown) -> None:
        super().show_value(shown)
        worked_out = shown.worked_out and float(f"{shown.worked_out:.4g}")
        candidates = (shown.entered, worked_out, self.spec.default, 0.0)
        self._in_use = next(value for value in candidates if isinstance(value, int | float))

    def _move(self, start: float, steps: float, event: QKeyEvent | QMouseEvent | QWheelEvent) -> None:
        held, keys = event.modifiers(), Qt.KeyboardModifier
        factor = 10.0 if held & keys.ShiftModifier else 0.1 if held & keys.ControlModifier else 1.0
        self.emit_value(stepped(self.spec, start, steps * factor), self._drag)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind == QEvent.Type.KeyPress and isinstance(event, QKeyEvent):
            keys = {Qt.Key.Key_Up: 1, Qt.Key.Key_Down: -1, Qt.Key.Key_PageUp: 10, Qt.Key.Key_PageDown: -10}
            if steps := keys.get(Qt.Key(event.key())):
                self.finish()
                self._move(self._in_use, steps, event)
                return True
        elif isinstance(event, QWheelEvent) and self.line.hasFocus() and event.angleDelta().y():
            self.finish()
            self._move(self._in_use, 1 if event.angleDelta().y() > 0 else -1, event)
            return True
        elif isinstance(event, QFocusEvent):
            self.line.setCursor(Qt.CursorShape.IBeamCursor if event.gotFocus() else Qt.CursorShape.SizeHorCursor)
        elif isinstance(event, QMouseEvent):
            return self._follow_mouse(watched, event)
        return False

    def _follow_mouse(self, watched: QObject, event: QMouseEvent) -> bool:
        """A drag across the label or the number changes it, unless something is being typed there."""
        kind, x = event.type(), event.globalPosition().x()
        if kind == QEvent.Type.MouseButtonPress and event.button() == Qt.MouseButton.LeftButton:
            if watched is self.line and self._typing:
                return False
            self.finish()
            self._press = (x, self._in_use)
            self.line.setFocus()
            return watched is not self.line
        if kind == QEvent.Type.MouseMove and self._press:
            steps = int((x - self._press[0]) / _PX_PER_STEP / (3 if self.spec.kind == "integer" else 1))
            if steps or self._drag:
                self._drag = self._drag or object()
                self._move(self._press[1], steps, event)
            return True
        if kind == QEvent.Type.MouseButtonRelease and self._press:
            if not self._drag:
                self.line.selectAll()
            self._press = self._drag = None
            return True
        return False


class FlagEditor(Editor):
    def __init__(self, spec: FieldSpec) -> None:
        super().__init__(spec)
        self.box = QCheckBox()
        self.hold(self.box)
        self.box.clicked.connect(lambda checked: self.emit_value(checked))

    def show_value(self, shown: Shown) -> None:
        self.box.setChecked((self.spec.default if shown.entered is None else shown.entered) is True)


def choices_of(spec: FieldSpec, project: Project) -> dict[Any, str]:
    if spec.refers_to:
        return {name: name for name in project.names(spec.refers_to, spec.types)}
    return {True: "yes", False: "no"} if spec.kind == "flag" else dict(spec.choices)


class ChoiceEditor(Editor):
    """One of a Literal's values, or the name of an item."""

    def __init__(self, spec: FieldSpec) -> None:
        super().__init__(spec)
        self.combo = Combo()
        self.hold(self.combo)
        self._values: list[Any] = []
        self._addable: Sequence[Starter] = ()
        self.combo.activated.connect(self._choose)

    @property
    def words(self) -> str:
        return f"{self.combo.currentText()} ▾ "

    def _choose(self, place: int) -> None:
        if place < len(self._values):
            self.emit_value(self._values[place])
        else:
            self.new_item_wanted.emit(self._addable[place - len(self._values)])

    def show_value(self, shown: Shown) -> None:
        spec, options = self.spec, dict(shown.choices or choices_of(self.spec, shown.project))
        value = shown.entered if shown.entered is not None or spec.required else spec.default
        value = value if isinstance(value, str | int | float | None) else str(value)
        if spec.default is None or value is None:
            nothing = "choose…" if spec.required else spec.blank
            options = {None: nothing or "none", **options}
        value = (
            next((one for one in options if str(one).casefold() == str(value).casefold() != ""), value)
            if value not in options
            else value
        )
        options.setdefault(value, f"{value} (missing)" if spec.refers_to else str(value))
        self._values, self._addable = list(options), shown.starters
        new = [f"New {kind.title[0].lower()}{kind.title[1:]}…".replace("iEC", "IEC") for kind in self._addable]
        self.combo.set_options([*options.values(), *new], self._values.index(value))
        set_tone(self.combo, "default" if shown.entered is None else "")


class SeveralEditor(Editor):
    """Any number of a Literal's values, or of items' names."""

    def __init__(self, spec: FieldSpec) -> None:
        super().__init__(spec)
        self.button, self.menu = QPushButton(), QMenu(self)
        self.button.setMenu(self.menu)
        self.button.setMinimumWidth(40)
        self.button.setStyleSheet("text-align: left; padding: 3px 14px 3px 4px")
        self.hold(self.button)
        self._chosen: list[Any] = []
        self._options: dict[Any, str] = {}
        self.menu.aboutToShow.connect(self._fill_menu)

    @property
    def words(self) -> str:
        return f"{self.button.text()} ▾ "

    def _fill_menu(self) -> None:
        self.menu.clear()
        for value, words in self._options.items():
            action = self.menu.addAction(caption(words), self._toggler(value))
            action.setCheckable(True)
            action.setChecked(value in self._chosen)

    def _toggler(self, value: object) -> Callable[[], None]:
        def toggle() -> None:
            others = [one for one in self._chosen if one != value]
            self.emit_value(others if value in self._chosen else [*others, value])

        return toggle

    def show_value(self, shown: Shown) -> None:
        value = shown.entered if shown.entered is not None or self.spec.required else self.spec.default
        listed = list(value) if isinstance(value, list | tuple) else [value] * (value is not None)
        self._chosen = [one for one in listed if isinstance(one, str | int | float)]
        self._options = dict(shown.choices or choices_of(self.spec, shown.project))
        self._options |= {one: f"{one} (missing)" for one in self._chosen if one not in self._options}
        self.button.setText(caption(", ".join(self._options[one] for one in self._chosen) or self.spec.blank or "none"))
