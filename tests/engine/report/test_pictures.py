import io
import re
from dataclasses import replace
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from PIL import Image, ImageColor

from engine.common.errors import Cancelled, InputError
from engine.report.canvas import Box, Sheet, styled
from engine.report.fonts import fonts_for
from engine.report.lettering import LetteredSheet
from engine.report.pictures import figure_svg, save_animation, save_figure
from engine.report.plotting import draw_figure
from engine.results.figures import Axis, Figure, Heatmap, Line, Scatter
from engine.results.palette import shade
from tests.engine.report.gallery import FIGURES, HISTORY, clip


def texts_of(figure):
    root = ElementTree.fromstring(figure_svg(figure, 400, 240, fonts_for("")))
    return {text.text: text for text in root.iter("{http://www.w3.org/2000/svg}text")}


def pixels_of(figure):
    """The picture at a pixel a point, with row 0 at the top, and the canvas on which the series lie."""
    with styled(fonts_for("")):
        sheet = Sheet(400, 300)
        canvas = draw_figure(sheet, figure, Box(0, 0, 400, 300))
        sheet.figure.savefig(file := io.BytesIO(), format="png", dpi=72)
    return np.asarray(Image.open(file).convert("RGB")).astype(int), canvas


def where(pixels, colour):
    rows, columns = np.nonzero(np.abs(pixels - ImageColor.getrgb(colour)).max(axis=2) < 12)
    return columns, rows


@pytest.mark.parametrize("figure", FIGURES, ids=lambda figure: figure.key)
def test_every_kind_of_figure_is_saved_with_its_words(figure, tmp_path):
    assert save_figure(figure, tmp_path / "figure.svg") == []
    assert figure.title in (tmp_path / "figure.svg").read_text(encoding="utf-8")
    words = " ".join(texts_of(figure))
    assert all(one.label in words for one in figure.series if getattr(one, "label", "Drag") != "Drag")
    assert figure.kind == "drawing" or figure.x.heading in words


def test_a_point_lies_where_the_ticks_say():
    x, y = Axis("x", log=True, limits=(1, 1e4)), Axis("y", limits=(0, 80), reverse=True)
    figure = Figure("point", "", x, y, [Scatter("", [100], [20], "bad", size=9)])
    columns, rows = where(pixels_of(figure)[0], shade("bad"))

    root = ElementTree.fromstring(figure_svg(figure, 400, 300, fonts_for("")))
    ticks = {
        group.find("{*}text").text: [float(number) for number in re.findall(r"[\d.]+", group.get("transform"))]
        for group in root.findall(".//{*}text/..")
    }
    assert (columns.mean(), rows.mean()) == pytest.approx((ticks["100"][0], ticks["20"][1]), abs=1)
    assert ticks["20"][1] < ticks["60"][1]


def test_polar_angles_run_clockwise_from_the_top():
    marks = [Scatter("", [0], [1], "bad", size=9), Scatter("", [90], [1], "good", size=9)]
    pixels, _ = pixels_of(Figure("polar", "", Axis("ψ"), Axis("Q", limits=(0, 2)), marks, kind="polar"))
    (top_x, top_y), (right_x, right_y) = (np.mean(where(pixels, shade(one)), axis=1) for one in ("bad", "good"))
    assert right_x - top_x == pytest.approx(right_y - top_y, abs=1)
    assert right_x - top_x > 40


def test_a_maps_rows_run_up_and_its_columns_across():
    cells = Heatmap([0, 1], [0, 1], [[0, 1], [0, 0]], Axis("z"))
    pixels, canvas = pixels_of(Figure("map", "", Axis("x"), Axis("y"), [cells]))
    columns, rows = where(pixels[:, : int(canvas.area.right)], "#fde725")  # the top of the colour map
    assert columns.min() > canvas.area.centre[0] - 2
    assert rows.min() > 300 - canvas.area.centre[1] - 2


def test_a_one_sample_spike_in_a_long_line_survives():
    values = np.zeros(500_000)
    values[123_457] = 1.0
    figure = Figure("spike", "", Axis("t"), Axis("y"), [Line("", np.arange(values.size), values, "bad", width=3)])
    pixels, canvas = pixels_of(figure)
    assert 300 - where(pixels, shade("bad"))[1].min() > canvas.area.top - 0.06 * canvas.area.height
    assert len(figure_svg(figure, 400, 300, fonts_for(""))) < 50_000


def test_a_ring_has_a_hole():
    pixels, canvas = pixels_of(next(figure for figure in FIGURES if figure.key == "ring"))
    (hole_x, hole_y), (ring_x, ring_y) = canvas.place([0, 0], [-15, -40]).astype(int)
    assert tuple(pixels[300 - hole_y, hole_x]) == (255, 255, 255)
    assert tuple(pixels[300 - ring_y, ring_x]) == ImageColor.getrgb(shade("steel"))


@pytest.mark.parametrize("name", ["$x_1$", "$\\oops{$", "<b>&amp;", "_hidden", "Überlast"])
def test_a_name_is_drawn_as_typed(name):
    with matplotlib.rc_context({"text.usetex": True}):  # a user's own setting
        assert name in texts_of(Figure("name", "", Axis("x"), Axis("y"), [Line(name, [0, 1], [0, 1])]))


@pytest.mark.filterwarnings("ignore:Glyph")  # pytest sets the program's own filter aside
def test_a_character_that_no_font_has_is_named(tmp_path):
    (note,) = save_figure(replace(HISTORY, title="Load \U0010fffd\x07"), tmp_path / "figure.png")
    assert "No font on this machine has the characters U+10FFFD," in note
    assert Image.open(tmp_path / "figure.png").width > 2000


def test_a_wrong_ending_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"\.png or \.svg"):
        save_figure(HISTORY, tmp_path / "figure.jpg")


def test_a_gif_plays_in_the_clips_time(tmp_path):
    assert save_animation(clip(steps=21), tmp_path / "clip.gif") == []
    with Image.open(tmp_path / "clip.gif") as gif:
        first = np.asarray(gif.convert("RGB"))
        assert (gif.n_frames - 1) * gif.info["duration"] == 1000
        gif.seek(10)
        assert (np.asarray(gif.convert("RGB")) != first).any(axis=2).mean() > 0.01


def test_a_cancelled_gif_leaves_no_file(tmp_path):
    def cancel(fraction, text):
        raise Cancelled

    with pytest.raises(Cancelled):
        save_animation(clip(), tmp_path / "clip.gif", cancel)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "style",
    [
        {"ha": "right", "va": "center"},
        {"ha": "center", "va": "top"},
        {"ha": "left", "va": "center", "rotation": 90, "ma": "center"},
        {"ha": "right", "va": "top", "rotation": 90},
        {"ha": "right", "va": "top", "rotation": 40, "rotation_mode": "anchor"},
    ],
)
def test_a_documents_text_lies_where_matplotlib_puts_it(style):
    text, fonts = "Life <L10>\n[years]", fonts_for("")
    with styled(fonts):
        theirs, ours = Sheet(200, 100), LetteredSheet(200, 100)
        theirs.write(text, 80, 60, **style)
        theirs.figure.savefig(io.BytesIO(), format="png")
        centre = theirs.figure.artists[0].get_window_extent().corners().mean(axis=0)
        ours.write(text, 80, 60, bbox={"pad": 0, "facecolor": "white", "alpha": 1}, **style)
        box = ElementTree.fromstring(ours.svg(fonts, 72)).find(".//{*}rect").attrib
    middle = complex(float(box["x"]) + float(box["width"]) / 2, -float(box["y"]) - float(box["height"]) / 2)
    place = complex(80, 60) + middle * np.exp(1j * np.radians(style.get("rotation", 0)))
    assert (place.real, place.imag) == pytest.approx(centre, abs=2)  # points; the two space their lines differently
