"""All the marks of a figure, over those of its baseline."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter

from engine.results import figures
from engine.results.figures import Colour, Figure, Series
from engine.results.palette import colours_of
from gui.figures import annotations, marks
from gui.figures.frame import Frame, Range, joined
from gui.figures.marks import Hit, Mark

_REACH_PX = 20.0


class Scene:
    def __init__(self, figure: Figure, baseline: Figure | None = None) -> None:
        self.figure = figure
        self.marks = _marks_of(figure)
        self.hidden: set[str] = set()
        """Labels switched off in the legend."""
        self.ghosts: list[Mark] = []
        if baseline and _comparable(figure, baseline):
            kinds = (marks.LineMark, marks.ScatterMark, marks.BarsMark)
            self.ghosts = [mark for mark in _marks_of(baseline) if isinstance(mark, kinds)]
        for mark in self.ghosts:
            mark.ghost = True
        self.heatmap = next((mark for mark in self.marks if isinstance(mark, marks.HeatmapMark)), None)

    def shown(self) -> list[Mark]:
        """In the order of painting: maps, then ghosts, then the rest."""
        maps = [mark for mark in self.marks if isinstance(mark, marks.HeatmapMark)]
        rest = [mark for mark in (*self.ghosts, *self.marks) if mark not in maps and mark.label not in self.hidden]
        return [*maps, *rest]

    def ranges(self) -> tuple[Range | None, Range | None, Range | None]:
        """Of x, y and the right-hand axis."""
        found = [(mark.right_axis, *mark.ranges()) for mark in self.shown()]
        return (
            joined([x for _, x, _ in found]),
            joined([y for right, _, y in found if not right]),
            joined([y for right, _, y in found if right]),
        )

    def paint(self, painter: QPainter, frame: Frame, right_frame: Frame) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for mark in self.shown():
            painter.setBrush(Qt.BrushStyle.NoBrush)
            mark.paint(painter, right_frame if mark.right_axis else frame)

    def hit(self, at: QPointF, frame: Frame, right_frame: Frame, pickable: bool = False) -> Hit | None:
        hits = (mark.hit(right_frame if mark.right_axis else frame, at) for mark in self.shown() if not mark.ghost)
        near = [hit for hit in hits if hit and hit.distance_px < _REACH_PX and (hit.option is not None or not pickable)]
        return min(near, key=lambda hit: hit.distance_px, default=None)


def _comparable(figure: Figure, baseline: Figure) -> bool:
    """A ghost on other axes would mislead."""
    return figure.kind == baseline.kind and all(
        (new.heading, new.log, list(new.categories)) == (old.heading, old.log, list(old.categories))
        for new, old in ((figure.x, baseline.x), (figure.y, baseline.y))
    )


def _marks_of(figure: Figure) -> list[Mark]:
    return [_mark(figure, one, colour) for one, colour in zip(figure.series, colours_of(figure.series), strict=True)]


def _mark(figure: Figure, series: Series, colour: Colour) -> Mark:
    match series:
        case figures.Line():
            return marks.LineMark(figure, series, colour)
        case figures.Scatter():
            return marks.ScatterMark(figure, series, colour)
        case figures.Bars():
            return marks.BarsMark(figure, series, colour)
        case figures.Heatmap():
            return marks.HeatmapMark(figure, series)
        case figures.Level():
            return annotations.LevelMark(figure, series)
        case figures.Spans():
            return annotations.SpansMark(figure, series, colour)
        case figures.Shape():
            return annotations.ShapeMark(figure, series)
        case figures.Text():
            return annotations.TextMark(figure, series)
        case figures.Arrow():
            return annotations.ArrowMark(figure, series)
        case figures.Dimension():
            return annotations.DimensionMark(figure, series)
        case figures.Handle():
            return annotations.HandleMark(figure, series)
