"""The frames of an animation: rolling elements coloured by their load, beside the history with a cursor."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import CircleCollection
from matplotlib.text import Text
from matplotlib.transforms import IdentityTransform
from PIL import Image

from engine.common.arrays import Floats
from engine.report.canvas import FRAME, GRID, TEXT_PT, Box, Sheet, circle, styled
from engine.report.fonts import Fonts, wrapped
from engine.report.marks import colour_norm
from engine.report.plotting import draw_colour_bar, draw_figure, words_of
from engine.report.scales import Scale, scale_of
from engine.results.animation import Clip, Ring, Wheel
from engine.results.figures import Line
from engine.results.formatting import format_number, format_quantity
from engine.results.palette import COLOUR_MAP, shade

FRAMES_PER_S = 20
_MOST_FRAMES = 200
_DPI = 130
_WHEEL_PT = 190.0
_HISTORY_PT = 130.0
_Move = Callable[[float], list[Artist]]
"""Takes what moves to a time, and returns it."""


def clip_words(clip: Clip) -> str:
    wheels = (text for wheel in clip.wheels for text in (wheel.label, _caption(wheel, 1.0)))
    return " ".join([clip.scale.heading, *wheels, words_of(clip.history) if clip.history else ""])


def frame_times(clip: Clip) -> Floats:
    first, last = float(clip.time_s[0]), float(clip.time_s[-1])
    step = clip.speed / FRAMES_PER_S
    count = min(int((last - first) / step) + 1, _MOST_FRAMES)
    start = first if clip.worst_time_s is None else clip.worst_time_s - step * (count // 2)
    return max(first, min(start, last - step * (count - 1))) + step * np.arange(count)


def clip_frames(
    clip: Clip, fonts: Fonts, progress: Callable[[float, str], None]
) -> tuple[list[Image.Image], list[str]]:
    """The frames, in one palette, and a note if they show only a part of the clip."""
    times = frame_times(clip)
    with styled(fonts):
        sheet, moves = _stage(clip, times)
        sheet.figure.set_dpi(_DPI)
        canvas: Any = FigureCanvasAgg(sheet.figure)
        canvas.draw()
        background = canvas.copy_from_bbox(sheet.figure.bbox)
    frames: list[Image.Image] = []
    for done, time in enumerate(times):
        progress(done / len(times), f"Frame {done + 1} of {len(times)}")
        with styled(fonts):
            canvas.restore_region(background)
            for artist in (artist for move in moves for artist in move(time)):
                sheet.figure.draw_artist(artist)
            picture = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
        palette = frames[0] if frames else picture.quantize(255, Image.Quantize.MAXCOVERAGE)
        frames.append(picture.quantize(palette=palette, dither=Image.Dither.NONE))
    ends = [format_number(float(time)) for time in (times[0], times[-1], clip.time_s[0], clip.time_s[-1])]
    cut = len(times) == _MOST_FRAMES
    return frames, ["The GIF shows {} s to {} s of the clip, which runs from {} s to {} s.".format(*ends)] * cut


def _stage(clip: Clip, times: Floats) -> tuple[Sheet, list[_Move]]:
    columns = min(len(clip.wheels), 3)
    rows = -(-len(clip.wheels) // columns)
    width, cell = max(columns * _WHEEL_PT, 320) + 70, _WHEEL_PT + 36
    floor = _HISTORY_PT + 10 if clip.history else 4
    sheet = Sheet(width, floor + rows * cell + 6)
    scale = scale_of(clip.scale, [Line("", ring.values.ravel(), ()) for w in clip.wheels for ring in w.rings], "x")
    draw_colour_bar(sheet, scale, Box(0, floor + 30, width - 6, floor + rows * cell - 20))
    moves = []
    for place, wheel in enumerate(clip.wheels):
        left = (width - 60 - columns * _WHEEL_PT) / 2 + place % columns * _WHEEL_PT
        bottom = floor + (rows - 1 - place // columns) * cell + 22
        moves += _wheel(sheet, wheel, clip, scale, Box(left, bottom, left + _WHEEL_PT, bottom + _WHEEL_PT))
    clock = sheet.add(Text(6, floor + rows * cell + 2, va="top", animated=True))
    decimals = max(0, 1 - int(np.floor(np.log10(clip.speed))))
    moves.append(lambda time: _changed(clock, text=f"{time:.{decimals}f} s"))
    if clip.history:
        shown = replace(clip.history.x, limits=(times[0], times[-1])) if len(times) > 1 else clip.history.x
        plot = draw_figure(sheet, replace(clip.history, x=shown), Box(6, 6, width - 6, _HISTORY_PT))
        cursor = sheet.line([], color=shade("ink"), linewidth=0.8, animated=True)
        moves.append(lambda time: _changed(cursor, data=plot.place(time, plot.y.ends).T))
    return sheet, moves


def _changed(artist: Artist, **properties: Any) -> list[Artist]:
    artist.set(**properties)
    return [artist]


def _at(time_s: Floats, values: Floats, time: float) -> Floats:
    place = float(np.interp(time, time_s, np.arange(len(time_s))))
    before = int(place)
    return values[before] + (place - before) * (values[min(before + 1, len(values) - 1)] - values[before])


def _caption(wheel: Wheel, largest_load: float) -> str:
    rings = [ring.label for ring in wheel.rings]
    parts = [f"From the outside: {', '.join(rings)}."] if len(rings) > 1 else []
    if wheel.load and wheel.load_y is not None:
        parts.append(f"{wheel.load.label}: the circle is {format_quantity(largest_load, wheel.load.unit, 3)}.")
    return " ".join(parts)


def _wheel(sheet: Sheet, wheel: Wheel, clip: Clip, scale: Scale, box: Box) -> list[_Move]:
    centre, whole = np.array(box.centre), 0.48 * box.width
    moves: list[_Move] = []
    outside = whole
    for ring in wheel.rings:
        sine = np.sin(np.pi / max(ring.angles_rad.shape[1], 2))
        radius = min(0.9 * outside * sine / (1 + sine), whole * min(0.25 / len(wheel.rings), 0.11))
        band = max(2.3 * radius, 0.07 * whole)
        edges = [circle(centre, outside), circle(centre, outside - band)[::-1]]
        sheet.fill(edges, facecolor=GRID, edgecolor=FRAME, linewidth=0.5)
        look: dict[str, Any] = {"cmap": COLOUR_MAP, "norm": colour_norm(scale), "linewidths": 0, "animated": True}
        dots = CircleCollection([np.pi * radius**2], offsets=centre, offset_transform=sheet.points, **look)
        sheet.figure.add_artist(dots).set_transform(IdentityTransform())  # its sizes are in points already
        moves.append(partial(_move_ring, clip, ring, dots, centre, outside - band / 2, scale.low))
        outside -= band + 0.015 * whole
    largest = 1.0
    if wheel.load_y is not None and wheel.load_z is not None:
        largest = float(np.hypot(wheel.load_y, wheel.load_z).max()) or 1.0
        tips = centre + np.column_stack([-wheel.load_y, wheel.load_z]) * (0.92 * outside / largest)  # y points left
        sheet.line(circle(centre, 0.92 * outside), color=FRAME, linewidth=0.5, linestyle=":")
        moves.append(_load_vector(sheet, clip, centre, tips))
    sheet.write(wheel.label, centre[0], box.top + 1, ha="center", va="bottom", size=9, weight="semibold")
    sheet.write(wrapped(_caption(wheel, largest), box.width, TEXT_PT), centre[0], box.bottom, ha="center", va="top")
    return moves


def _move_ring(
    clip: Clip, ring: Ring, dots: Artist, centre: Floats, pitch: float, least: float, time: float
) -> list[Artist]:
    angles = _at(clip.time_s, ring.angles_rad, time)
    places = centre + pitch * np.column_stack([np.sin(angles), np.cos(angles)])
    return _changed(dots, offsets=places, array=np.maximum(_at(clip.time_s, ring.values, time), least))


def _load_vector(sheet: Sheet, clip: Clip, centre: Floats, tips: Floats) -> _Move:
    trail = sheet.line([], color=shade(1), alpha=0.55, linewidth=0.9, animated=True)
    vector = sheet.line([], color=shade(1), linewidth=1.6, marker="o", markersize=4, markevery=[1], animated=True)

    def move(time: float) -> list[Artist]:
        tip = _at(clip.time_s, tips, time)
        start, end = np.searchsorted(clip.time_s, [time - clip.trail_s, time])
        path = np.vstack([tips[start:end], tip])
        return _changed(trail, data=path.T) + _changed(vector, data=np.array([centre, tip]).T)

    return move
