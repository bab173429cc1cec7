import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton

from engine.project.file import parse_project
from engine.project.keys import ItemKey
from engine.results.figures import Level
from gui.document import Document
from gui.load_browser.browser import LoadBrowser
from gui.tasks import Tasks
from tests.engine.loads.writers import turbine, write_csv, write_hawc2, write_outb

KEY = ItemKey("loads", "runs")


@pytest.fixture
def browse(qtbot, tmp_path):
    """Opens the files in tmp_path, and gives the browser, its document and a function that waits for its work."""
    document, tasks = Document(), Tasks()
    browser = LoadBrowser(document, tasks)
    document.changed.connect(lambda: browser.show_item(KEY))
    for page in browser.pages.values():
        qtbot.addWidget(page)
        page.resize(800, 560)
        page.show()

    def settle():
        qtbot.waitUntil(lambda: not tasks.running, timeout=60_000)

    def start():
        document.open(parse_project('format = 1\n[loads.runs]\nfiles = ["."]', tmp_path / "a.toml"))
        settle()
        return browser, document, settle

    yield start
    tasks.shut_down()


def click(qtbot, tree, item, modifier=Qt.KeyboardModifier.NoModifier):
    tree.scrollToItem(item)
    qtbot.mouseClick(tree.viewport(), Qt.MouseButton.LeftButton, modifier, tree.visualItemRect(item).center())


def test_search_overlay_spectrum_and_statistics(qtbot, tmp_path, browse):
    write_outb(tmp_path / "a.outb", turbine(wind=6, amplitude=100))
    write_outb(tmp_path / "b.outb", turbine(wind=10, amplitude=150))
    browser, document, settle = browse()
    page = browser.channels
    assert [item.text(1) for item in page.case_list.rows.values()] == ["6.0 m/s", "10.0 m/s"]

    qtbot.keyClicks(page.search, "tipmy")
    assert [name for name, item in page.channel_list.rows.items() if not item.isHidden()] == ["LSSTipMys", "hub_my"]
    click(qtbot, page.channel_list, page.channel_list.rows["LSSTipMys"])
    click(qtbot, page.case_list, page.case_list.rows["a.outb"], Qt.KeyboardModifier.ControlModifier)
    settle()
    assert [line.y.max() for line in page.panel.view.figure.series] == [600, 650]

    page.modes.setCurrentIndex(1)
    settle()
    line, *_ = series = page.panel.view.figure.series
    assert line.x[np.nanargmax(line.y)] == pytest.approx(1, abs=0.05)  # one line of a 20 s spectrum
    assert {one.label: one.x for one in series if isinstance(one, Level)}["3P"] == pytest.approx(0.6)

    page.modes.setCurrentIndex(2)
    settle()
    maxima = page.panel.view.figure.series[0]
    assert (maxima.x.tolist(), maxima.y.tolist()) == ([6, 10], [600, 650])

    page.count.click()
    settle()
    added = document.project.values(ItemKey("studies", "fatigue"))
    assert added == {"type": "fatigue", "loads": "runs", "channels": ["LSSTipMys"]}


def test_mapping_a_channel_with_unit_and_sign_previews_it_and_can_be_undone(qtbot, tmp_path, browse):
    write_csv(tmp_path / "a.csv", [("Gauge 1", "V", [1, 2, 3]), ("Gauge 2", "V", [4, 5, 6])])
    browser, document, settle = browse()
    page = browser.mapping
    click(qtbot, page.tree, page.items["hub_my"])
    assert page.items["hub_my"].text(2) == "Not found"

    qtbot.keyClicks(page.channel, "Gauge 2")
    page.channel.completer().popup().hide()
    qtbot.keyClick(page.channel, Qt.Key.Key_Return)
    settle()
    assert page.items["hub_my"].text(2) == "Needs attention"
    assert 'unit "V"' in page.panel.banner.label.text()

    qtbot.keyClick(page.unit, Qt.Key.Key_Down)
    settle()
    page.reverse.click()
    settle()
    assert document.project.values(KEY)["channels"] == {"hub_my": {"channel": "Gauge 2", "unit": "kN·m", "sign": -1}}
    assert page.panel.view.figure.series[0].y.tolist() == [-4, -5, -6]

    document.undo()
    settle()
    assert not page.reverse.isChecked()
    page.reset.click()
    settle()
    assert page.items["hub_my"].text(2) == "Not found"


def test_a_hawc2_proposal_is_previewed_and_used_only_once_confirmed(qtbot, tmp_path, browse):
    write_hawc2(tmp_path / "a.sel", [("MomentMx Mbdy:blade1 nodenr: 3 coo: blade1 root", "kNm", [-8, -8, -8])])
    browser, document, settle = browse()
    page = browser.mapping
    click(qtbot, page.tree, page.items["root1_my"])
    settle()
    assert (page.items["root1_my"].text(2), document.modified) == ("Proposed", False)
    assert page.panel.view.figure.series[0].y == pytest.approx([8, 8, 8])

    page.banner.findChild(QPushButton).click()
    settle()
    assert (page.items["root1_my"].text(2), page.banner.isVisible()) == ("Set by hand", False)


def test_a_bad_channel_is_explained_and_its_file_left_out_in_one_click(tmp_path, browse):
    write_outb(tmp_path / "a.outb", turbine())
    write_outb(tmp_path / "b.outb", turbine(amplitude=np.nan))
    browser, _, settle = browse()
    page = browser.channels
    assert "b.outb" in page.panel.banner.label.text()
    page.panel.banner.findChild(QPushButton).click()
    settle()
    assert (list(page.case_list.rows), page.panel.view.isVisible()) == (["a.outb"], True)


def test_a_campaign_without_files_says_what_is_wrong(browse):
    assert "no load file is found" in browse()[0].channels.panel.hint.text()


def test_a_logs_speeds_are_proposed(tmp_path, browse):
    write_csv(tmp_path / "a.csv", [(name, "rpm", [9, 9, 9]) for name in ("rotor", "gearbox")])
    browser, _, settle = browse()
    page, signals = browser.mapping, ("rotor_speed", "gearbox_speed", "generator_speed")
    assert [page.items[name].text(2) for name in signals] == ["Proposed", "Proposed", "Not found"]

    page.banner.findChild(QPushButton).click()
    settle()
    assert [page.items[name].text(2) for name in signals] == ["Set by hand", "Set by hand", "Not found"]
