"""Choose cases and channels, and see them in time, as spectra, or against wind speed."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHeaderView,
    QLineEdit,
    QSplitter,
    QTabBar,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from engine.loads.case import Case
from engine.project.catalogue import types_of
from engine.project.editing import added, starter_values
from engine.project.keys import ItemKey
from engine.project.loads import ROLE_WORDS
from engine.studies.shared.campaign import Campaign
from engine.studies.views.loads.channels import (
    Entry,
    channel_entries,
    history_figure,
    spectra_figure,
    statistics_figure,
)
from gui.document import Document
from gui.load_browser.figure_panel import FigurePanel
from gui.tasks import Tasks
from gui.widgets import column, push_button, row, tip

_MODES = ("History", "Spectrum", "Against wind speed")
_FIRST_LOOK = ("hub_my", "root1_my", "rotor_speed")


class _PickList(QTreeWidget):
    """Names with a short second column. The selection is kept by name when the rows are replaced."""

    def __init__(self, first: str, second: str) -> None:
        super().__init__()
        self.setHeaderLabels([first, second])
        self.setAccessibleName(first)
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.header().resizeSection(1, self.fontMetrics().horizontalAdvance("00.0 m/s") + 20)
        self.rows: dict[str, QTreeWidgetItem] = {}
        self._entries: Sequence[Entry] = ()

    def set_entries(self, entries: Sequence[Entry], preferred: Sequence[str] = ()) -> None:
        """Without an earlier selection, the first of `preferred` is selected, or else the first row."""
        if entries == self._entries:
            return
        before, self._entries = self.chosen(), entries
        with QSignalBlocker(self):
            self.clear()
            self.rows = {entry.name: QTreeWidgetItem([entry.label, entry.unit]) for entry in entries}
            for entry in entries:
                self.rows[entry.name].setToolTip(0, tip(f"{entry.label}\n{entry.detail}".strip()))
                self.rows[entry.name].setDisabled(not entry.usable)
            self.addTopLevelItems(list(self.rows.values()))
            usable = dict.fromkeys(entry.name for entry in entries if entry.usable)
            first = [name for name in (*preferred, *usable) if name in usable][:1]
            for place, name in enumerate([name for name in before if name in usable] or first):
                if place == 0:
                    self.setCurrentItem(self.rows[name])
                self.rows[name].setSelected(True)

    def chosen(self) -> list[str]:
        return [name for name, item in self.rows.items() if item.isSelected()]

    def filter(self, text: str) -> None:
        """Show the rows that hold every word, in their name, unit or description."""
        words = text.casefold().split()
        for entry in self._entries:
            searched = f"{entry.name} {entry.label} {entry.unit} {entry.detail}".casefold()
            self.rows[entry.name].setHidden(not all(word in searched for word in words))


class ChannelsPage(QWidget):
    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__()
        self._document, self._tasks = document, tasks
        self._loads_name = ""
        self._cases: dict[str, Case] = {}
        self.case_list = _PickList("Case", "Wind")
        self.channel_list = _PickList("Channel", "Unit")
        self.search = QLineEdit(placeholderText="Search channels", clearButtonEnabled=True)
        self.modes = QTabBar(expanding=False, drawBase=False)
        for mode in _MODES:
            self.modes.addTab(mode)
        self.panel = FigurePanel(document, tasks, "load browser figure")

        self.count = push_button("Count fatigue", self._add_fatigue_study)
        self.count.setToolTip(tip("Add a study of damage-equivalent loads for the chosen channels."))

        lists, plots = QWidget(), QWidget()
        left = column(self.case_list, self.search, self.channel_list)
        left.setStretch(0, 2)
        left.setStretch(2, 3)
        lists.setLayout(left)
        plots.setLayout(column(row(self.modes, None, self.count), self.panel, spacing=4))
        splitter = QSplitter(childrenCollapsible=False)
        splitter.addWidget(lists)
        splitter.addWidget(plots)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([260, 600])
        self.setLayout(column(splitter, margin=6))

        self.case_list.itemSelectionChanged.connect(self._list_channels)
        self.channel_list.itemSelectionChanged.connect(self._draw)
        self.modes.currentChanged.connect(self._draw)
        self.search.textChanged.connect(self.channel_list.filter)

    def set_campaign(self, campaign: Campaign, why_empty: str) -> None:
        self._cases = {case.name: case for case in campaign.cases}
        self._loads_name = campaign.name
        if not campaign.cases:
            self.count.setEnabled(False)
            self._tasks.cancel("load browser channels")
            self.case_list.set_entries([])
            self.channel_list.set_entries([])
            self.panel.say(why_empty)
            return
        middle = campaign.cases[len(campaign.cases) // 2].name
        self.case_list.set_entries([_case_entry(case) for case in campaign.cases], [middle])
        self._list_channels()

    def _list_channels(self) -> None:
        if chosen := self.case_list.chosen():
            case = self._cases[chosen[0]]
            self._tasks.submit(
                "load browser channels",
                lambda _: channel_entries(case),
                self._set_channels,
                lambda outcome: self.panel.say(outcome.error),
            )
        else:
            self._draw()

    def _set_channels(self, entries: list[Entry]) -> None:
        self.channel_list.set_entries(entries, _FIRST_LOOK)
        self.channel_list.filter(self.search.text())
        self._draw()

    def _draw(self) -> None:
        if not self._cases:
            return
        cases, names = [self._cases[name] for name in self.case_list.chosen()], self.channel_list.chosen()
        self.count.setEnabled(bool(names))
        mode = _MODES[self.modes.currentIndex()]
        if not cases or not names:
            self.panel.say("Choose a case and a channel. Hold Ctrl to lay several over each other.")
        elif mode == "History":
            self.panel.draw(lambda _: history_figure(cases, names))
        elif mode == "Spectrum":
            self.panel.draw(lambda _: spectra_figure(cases, names))
        else:
            every_case = list(self._cases.values())
            self.panel.draw(lambda job: statistics_figure(job, every_case, names), "Channel statistics")

    def _add_fatigue_study(self) -> None:
        project, loads = self._document.project, ItemKey("loads", self._loads_name)
        kind = next(kind for kind in types_of("studies") if kind.name == "fatigue")
        values = starter_values(project, kind, loads) | {"channels": self.channel_list.chosen()}
        project, key = added(project, "studies", "fatigue", values)
        self._document.commit(f"Add {key}", project)
        self._tasks.announced.emit(f"{key} is added to the tree.")


def _case_entry(case: Case) -> Entry:
    wind = "–" if case.wind_speed_m_s is None else f"{case.wind_speed_m_s:.1f} m/s"
    return Entry(case.name, case.name, wind, f"{ROLE_WORDS[case.role]}, {case.duration_s:g} s")
