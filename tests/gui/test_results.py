import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from engine.project.catalogue import TYPES
from engine.project.keys import ItemKey
from engine.project.starters import starter_of
from engine.results.figures import Axis, Bars, Figure, Heatmap, Line
from engine.results.result import Column, Result, Table, Value
from gui.figures.view import FigureView
from gui.results.headline import change
from gui.results.table_view import TableView
from tests.gui.driver import CTRL, LEFT


def test_the_baseline_stays_as_a_ghost_and_the_headline_shows_the_change(designer):
    before = designer.result
    designer.press(Qt.Key.Key_B, CTRL)
    designer.type("bearings.main.clearance_mm", "1")

    results = designer.window.results
    life = next(value for value in results.headline.values if value.key == "l10r_years")
    loss = 100 * (1 - life.value / before.value("l10r_years"))
    assert change(life, results.headline.baseline) == (f"▼ {loss:.2g} %", "bad")
    assert results.page.figures.views[0].plot.shown.ghosts

    designer.menu("Study", "Clear baseline")
    assert not results.page.figures.views[0].plot.shown.ghosts


def test_a_life_that_becomes_unlimited_has_no_percentage():
    before = Result([Value("life", "Life", 20.0, "years")])
    assert change(Value("life", "Life", np.inf, "years"), before)[0] == "was 20"


def test_play_pause_scrub_and_the_worst_moment(designer):
    designer.tab("Animation")
    player = designer.window.results.player
    start, picture = player.wheels.time_s, player.wheels.grab().toImage()
    QTest.mouseClick(player.play_button, LEFT)
    designer.wait_until(lambda: player.wheels.time_s > start + 0.2)
    assert player.wheels.grab().toImage() != picture

    designer.type("bearings.main.clearance_mm", "0.5")
    assert player.playing
    QTest.mouseClick(player.play_button, LEFT)
    paused = player.wheels.time_s
    QTest.qWait(60)
    assert player.wheels.time_s == paused

    QTest.keyClick(player.slider, Qt.Key.Key_End)
    assert player.wheels.time_s == pytest.approx(player.wheels.clip.time_s[-1])

    QTest.mouseClick(player.worst_button, LEFT)
    clip = player.wheels.clip
    step = np.argmin(np.abs(clip.time_s - player.wheels.time_s))
    shown = max(ring.values[step].max() for ring in clip.wheels[0].rings)
    # No roller need stand exactly on the load line: half a pitch of 23 rollers costs up to 2 %.
    assert shown == pytest.approx(designer.headline()["max_element_load_kn"], rel=0.03)

    designer.pick(player.clips, "dlc12_12ms")
    assert player.wheels.clip is not clip


def test_choosing_a_loop_takes_the_animation_there(designer):
    designer.select("studies.loops")
    result = designer.result
    table = next(table for table in result.tables if table.chooser)
    chooser = next(chooser for chooser in result.choosers if chooser.key == table.chooser)
    designer.tab(table.tab)
    grid, place = designer.window.results.page.table.grid, len(table) - 5
    index = grid.model().index(place, 0)
    grid.scrollTo(index)
    QTest.mouseClick(grid.viewport(), LEFT, pos=grid.visualRect(index).center())
    designer.settle()
    designer.tab("Animation")

    moment, player = chooser.show(place).moment, designer.window.results.player
    assert (player.clips.currentIndex(), player.wheels.time_s) == (moment.clip, moment.start_s)


def test_a_long_job_waits_for_run_and_can_be_cancelled(designer):
    vary = {"bearings.main.clearance_mm": np.linspace(0, 1, 5000).tolist()}
    designer.window.document.edit("Add", {("studies", "long"): {"type": "sweep", "study": "life", "vary": vary}})
    designer.select("studies.long")
    window, key = designer.window, ItemKey("studies", "long")
    assert window.runs.state(key) == "new"

    designer.click("Run", window.results.trouble, wait=False)
    designer.wait_until(lambda: window.runs.of(key).result)
    designer.select("studies.life")
    before = designer.headline()
    designer.type("bearings.main.roller_length_mm", "130")
    assert designer.headline() != before  # a live edit does not queue behind the long job
    assert window.runs.state(key) == "running"

    task = window.tasks.running["run studies long"]
    designer.wait_until(lambda: task in window.activity.jobs)
    QTest.mouseClick(window.activity.jobs[task].cancel_button, LEFT)
    assert task.job.cancelled.is_set()
    designer.select("studies.long")
    assert window.results.state.text() == "Stopped early"


def test_items_can_be_renamed_and_deleted_and_the_window_closed_while_jobs_run(designer):
    vary = {"bearings.main.clearance_mm": np.linspace(0, 1, 5000).tolist()}
    sweep = {"type": "sweep", "study": "life", "vary": vary}
    window = designer.window
    window.document.edit("Add", {("studies", name): sweep for name in "abc"})
    window.run_all()
    jobs = [window.tasks.running[f"run studies {name}"].job for name in "abc"]
    window.items.rename(ItemKey("studies", "a"), "z")
    designer.select("studies.b", wait=False)
    designer.press(Qt.Key.Key_Delete)
    QTest.qWait(300)
    designer.answer_next("Discard")
    assert window.close()
    assert all(job.cancelled.is_set() for job in jobs)


@pytest.mark.parametrize("kind", TYPES[2:], ids=lambda kind: kind.short_name)
def test_a_new_item_of_every_type_works_or_says_what_it_needs(designer, kind):
    window = designer.window
    window.items.add(starter_of(kind))
    designer.settle()
    outcome = window.runs.current_outcome(window.selected)
    if outcome is None:
        assert not window.runs.is_live(window.selected)
    else:
        assert not outcome.details
        assert outcome.result or window.results.trouble.isVisible()
    window.forms.sections[window.selected].set_open(True)
    for tab in window.results.tab_names:
        designer.tab(tab)
        window.grab()
    designer.press(Qt.Key.Key_F1)
    assert len(window.manual.browser.toPlainText()) > 500


def shown(qtbot, figure):
    view = FigureView()
    qtbot.addWidget(view)
    view.resize(640, 420)
    view.set_figure(figure)
    view.show()
    qtbot.waitExposed(view)
    QTest.qWait(10)
    return view


def test_one_peak_among_a_million_points_is_drawn_and_read_out(qtbot):
    y = np.zeros(1_000_000)
    y[654_321] = 7.0
    view = shown(qtbot, Figure("f", "F", Axis("t", "s"), Axis("F", "kN"), [Line("a", np.arange(y.size), y)]))
    frame, image = view.plot.frames()[0], view.plot.grab().toImage()
    half_way = (frame.point(654_321, 3.3) + view.plot.box.scenePos()).toPoint()
    near = [image.pixelColor(half_way.x() + step, half_way.y()) for step in range(-3, 4)]
    assert any(colour.blue() > colour.red() + 40 for colour in near)
    assert view.plot.shown.hit(frame.point(654_321, 7.0), frame, frame).text.endswith("7 kN")


def test_a_click_on_an_uneven_logarithmic_map_picks_its_cell(qtbot):
    heatmap = Heatmap([1, 10, 1000], [0, 1], [[1, 2, 3], [4, 5, 6]], Axis("Life", "h"), options=[[0, 1, 2], [3, 4, 5]])
    view = shown(qtbot, Figure("m", "M", Axis("x", log=True), Axis("y"), [heatmap], chooser="point"))
    at = view.plot.frames()[0].point(np.log10(30), 0.8) + view.plot.box.scenePos()
    with qtbot.waitSignal(view.picked) as picked:
        QTest.mouseClick(view.plot.viewport(), LEFT, pos=at.toPoint())
    assert picked.args == ["point", 4]


def test_the_right_axis_reads_its_own_series(qtbot):
    series = [Line("a", [0, 1], [0, 1]), Bars("b", [0.5], [800], right_axis=True)]
    view = shown(qtbot, Figure("r", "R", Axis("x"), Axis("y"), series, right=Axis("Area", "kN²")))
    left, right = view.plot.frames()
    assert right.y[0] == 0
    assert 800 < right.y[1] < 900
    assert view.plot.shown.hit(right.point(0.2, 790) + QPointF(0, 1), left, right).text.endswith("800 kN²")


def test_a_sorted_table_is_copied_whole_with_no_formula(qtbot):
    view = TableView()
    qtbot.addWidget(view)
    columns = [Column("n", "Name", ["=1+1", "b", "c"]), Column("s", "Share", [0.123456, np.nan, 0.05], "%")]
    view.set_table(Table("t", "T", columns))
    view.grid.sortByColumn(1, Qt.SortOrder.AscendingOrder)
    view.copy()
    assert QApplication.clipboard().text() == "Name\tShare [%]\nc\t5\n'=1+1\t12.3456\nb\t\n"
