"""The animation beside its history, with the controls to play it."""

import math
import time

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QHideEvent, QKeySequence, QMouseEvent, QShortcut
from PySide6.QtWidgets import QApplication, QFrame, QMenu, QSlider, QSplitter, QStyle, QWidget

from engine.results.animation import Animation, Clip, Moment
from engine.results.formatting import format_number
from engine.studies.runner import Outcome
from gui.export import save_clip
from gui.figures.view import FigureView
from gui.results.wheels import Wheels
from gui.tasks import Tasks
from gui.theme import THEME
from gui.widgets import Banner, Combo, column, plain_label, push_button, row, styled, tool_button

_FRAME_MS = 16
_SPEEDS = (0.1, 0.25, 0.5, 1.0, 2.0, 5.0, 10.0)
_NOTCHES = 100_000


class _Scrubber(QSlider):
    """A slider whose handle jumps to where it is pressed."""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        grip = self.style().pixelMetric(QStyle.PixelMetric.PM_SliderLength)
        along = round(event.position().x()) - grip // 2
        self.setValue(QStyle.sliderValueFromPosition(0, self.maximum(), along, self.width() - grip))
        super().mousePressEvent(event)


class Player(QWidget):
    def __init__(self, tasks: Tasks) -> None:
        super().__init__()
        self._tasks = tasks
        self._animation: Animation | None = None
        self._moment: Moment | None = None
        self._ticked_s = 0.0
        self._timer = QTimer(self, interval=_FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)
        self.wheels, self.history, self._trouble = Wheels(), FigureView(), Banner()
        self.history.clicked_at.connect(self.go_to)
        self.play_button = tool_button("play", "Play or pause (Space)", self.toggle)
        self.slider = _Scrubber(Qt.Orientation.Horizontal)
        self.slider.setMaximum(_NOTCHES)
        self.slider.setSingleStep(20)
        self.slider.setPageStep(_NOTCHES // 50)
        self.slider.setMinimumWidth(80)
        self.slider.valueChanged.connect(self._scrub)
        self.clock = plain_label()
        self.clock.setFixedWidth(self.fontMetrics().horizontalAdvance("0000.00 s"))
        self.speed, self.clips, self._clips_label = Combo(5), Combo(18), plain_label()
        self.speed.setToolTip("Speed against real time")
        self.speed.set_options(["1×"] * len(_SPEEDS), _SPEEDS.index(1.0))
        self.clips.activated.connect(self._load)
        self.worst_button = push_button("Worst moment", self._go_to_worst)
        self._more = tool_button("dots-horizontal", "Copy or save the animation", self._open_menu)
        QShortcut(QKeySequence("Space"), self, self.toggle, context=Qt.ShortcutContext.WidgetWithChildrenShortcut)
        card = styled(QFrame(), "card")
        card.setLayout(column(self.wheels, margin=6))
        stage = styled(QSplitter(childrenCollapsible=False), "soft")
        stage.addWidget(card)
        stage.addWidget(self.history)
        stage.setSizes([1000, 1000])
        choice = row(self._clips_label, self.clips, self.worst_button, None, self._more)
        choice.setStretchFactor(self.clips, 2)
        layout = column(choice, self._trouble, stage, row(self.play_button, self.slider, self.clock, self.speed))
        layout.setStretch(2, 1)
        self.setLayout(layout)

    @property
    def playing(self) -> bool:
        return self._timer.isActive()

    def set_animation(self, animation: Animation, same_study: bool, moment: Moment | None = None) -> None:
        """After an edit the same clip plays on from the same time."""
        if animation is self._animation and moment is None:
            return
        chosen = self.clips.currentText()
        index = animation.names.index(chosen) if same_study and chosen in animation.names else animation.default
        if not same_study:
            self.wheels.clip, self.wheels.time_s = None, -math.inf
        self._animation, self._moment = animation, moment
        self._clips_label.setText(animation.label)
        self.clips.set_options(animation.names, moment.clip if moment else index)
        self._load()

    def _load(self) -> None:
        if animation := self._animation:
            index = self.clips.currentIndex()
            self._tasks.submit("clip", lambda job: animation.load(index), self._show, self._fail, title="Animation")

    def _fail(self, outcome: Outcome) -> None:
        self.wheels.clip = None
        self.wheels.update()
        self.history.hide()
        self._trouble.say(outcome.error, "bad")

    def _show(self, clip: Clip) -> None:
        self._trouble.say("")
        self.wheels.set_clip(clip)
        self.history.setVisible(clip.history is not None)
        if clip.history:
            self.history.set_figure(clip.history)
        self.worst_button.setVisible(clip.worst_time_s is not None)
        self.speed.set_options([f"{format_number(f * clip.speed, 2)}×" for f in _SPEEDS], self.speed.currentIndex())
        moment, self._moment = self._moment, None
        self.go_to(moment.start_s if moment else self.wheels.time_s)
        QTimer.singleShot(0, self, lambda: self.go_to(self.wheels.time_s))  # the plot has its size by then

    def go_to(self, time_s: float) -> None:
        if (clip := self.wheels.clip) is None:
            return
        time_s = float(min(max(time_s, clip.time_s[0]), clip.time_s[-1]))
        self.wheels.show_time(time_s)
        self.clock.setText(f"{time_s:.1f} s" if clip.speed >= 0.2 else f"{1e3 * time_s:.1f} ms")
        self.slider.blockSignals(True)
        self.slider.setValue(round(_NOTCHES * (time_s - clip.time_s[0]) / ((clip.time_s[-1] - clip.time_s[0]) or 1.0)))
        self.slider.blockSignals(False)
        if clip.history and self.history.plot:
            self.history.plot.show_cursor(time_s)

    def _scrub(self, notch: int) -> None:
        if clip := self.wheels.clip:
            self.go_to(clip.time_s[0] + (clip.time_s[-1] - clip.time_s[0]) * notch / _NOTCHES)

    def _go_to_worst(self) -> None:
        if self.wheels.clip and self.wheels.clip.worst_time_s is not None:
            self._set_playing(False)
            self.go_to(self.wheels.clip.worst_time_s)

    def toggle(self) -> None:
        self._set_playing(not self.playing)

    def _set_playing(self, playing: bool) -> None:
        self._ticked_s = time.monotonic()
        if playing:
            self._timer.start()
        else:
            self._timer.stop()
        self.play_button.setIcon(THEME.icon("pause" if playing else "play"))

    def _tick(self) -> None:
        passed_s, self._ticked_s = time.monotonic() - self._ticked_s, time.monotonic()
        if (clip := self.wheels.clip) and not self.slider.isSliderDown():
            time_s = self.wheels.time_s + passed_s * clip.speed * _SPEEDS[self.speed.currentIndex()]
            self.go_to(time_s if time_s <= clip.time_s[-1] else clip.time_s[0])

    def hideEvent(self, event: QHideEvent) -> None:
        self._set_playing(False)

    def _open_menu(self) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Copy this frame", lambda: QApplication.clipboard().setPixmap(self.wheels.grab()))
        if clip := self.wheels.clip:
            menu.addAction("Save as GIF…", lambda: save_clip(self, self.clips.currentText(), clip))
        menu.popup(self._more.mapToGlobal(QPoint(0, self._more.height())))
