"""Figures as PNG and SVG, and animations as GIF."""

from collections.abc import Callable
from pathlib import Path

from engine.common.errors import InputError
from engine.common.files import atomic_write
from engine.report.canvas import LINE_PT, TEXT_PT, Box, Sheet, styled
from engine.report.fonts import Fonts, fonts_for, wrapped
from engine.report.lettering import LetteredSheet
from engine.report.plotting import draw_figure, natural_height, words_of
from engine.report.wheels import FRAMES_PER_S, clip_frames, clip_words
from engine.results.animation import Clip
from engine.results.figures import Figure

_TITLE_PT = 10.0
_MARGIN_PT = 10.0
_PICTURE_DPI = 300
_MAP_DPI = 200  # of the one thing in a vector figure that is an image: a map of many cells


def save_figure(figure: Figure, path: Path) -> list[str]:
    """Write a figure with its title and note, as PNG or SVG by the ending. Returns notes for the user."""
    kind = path.suffix.lower().removeprefix(".")
    if kind not in ("png", "svg"):
        raise InputError(f"{path.name}: a figure is saved as .png or .svg. Give the name one of these endings.")
    width = 520.0 if figure.wide else 400.0
    title, note = wrapped(figure.title, 0.93 * width, _TITLE_PT), wrapped(figure.note, width, TEXT_PT)
    bottom = _MARGIN_PT + (LINE_PT * (note.count("\n") + 1) + 6 if note else 0)
    height = natural_height(figure, width)
    top = bottom + (height if figure.kind == "drawing" else max(height, 220.0))
    full_height = top + 1.3 * _TITLE_PT * (title.count("\n") + 1) + 4 + _MARGIN_PT
    fonts = fonts_for(words_of(figure))
    with styled(fonts), atomic_write(path) as scratch:
        sheet = Sheet(width + 2 * _MARGIN_PT, full_height)
        draw_figure(sheet, figure, Box(_MARGIN_PT, bottom, _MARGIN_PT + width, top))
        sheet.write(title, _MARGIN_PT, full_height - _MARGIN_PT, va="top", size=_TITLE_PT, weight="semibold")
        sheet.write(note, _MARGIN_PT, _MARGIN_PT, va="bottom", color="#52606D")
        sheet.figure.savefig(scratch, format=kind, dpi=_PICTURE_DPI, metadata={"Date": None} if kind == "svg" else None)
    return fonts.notes()


def figure_svg(figure: Figure, width_pt: float, height_pt: float, fonts: Fonts) -> bytes:
    """A figure for a document that sets the title and the note, and has the fonts: its texts stay text."""
    with styled(fonts):
        sheet = LetteredSheet(width_pt, height_pt)
        draw_figure(sheet, figure, Box(0, 0, width_pt, height_pt))
        return sheet.svg(fonts, _MAP_DPI)


def save_animation(clip: Clip, path: Path, progress: Callable[[float, str], None] | None = None) -> list[str]:
    """Write a clip as a GIF: all of a short one, or the stretch round its worst moment. Returns notes for the user."""
    if path.suffix.lower() != ".gif":
        raise InputError(f"{path.name}: an animation is saved as .gif. Give the name that ending.")
    fonts = fonts_for(clip_words(clip))
    with atomic_write(path) as scratch:
        (first, *rest), notes = clip_frames(clip, fonts, progress or (lambda fraction, text: None))
        first.save(scratch, "GIF", save_all=True, append_images=rest, duration=1000 // FRAMES_PER_S, loop=0)
    return notes + fonts.notes()
