"""One tab of a result: its choosers, figures and tables. The same page serves every tab in turn."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSplitter, QWidget

from engine.jobs import Job
from engine.results.formatting import format_quantity
from engine.results.result import Chooser, Column, Detail, Result, Table
from engine.studies.runner import Outcome
from gui.results.figure_grid import FigureGrid
from gui.results.headline import change
from gui.results.table_view import TableView
from gui.tasks import Tasks
from gui.widgets import Banner, Button, Combo, clear, column, plain_label, row, styled, tool_button

TABLES = "Tables"
Choices = dict[str, tuple[int, str]]
"""For each chooser that the user has set, the option's place and name."""


def chosen(chooser: Chooser, choices: Choices) -> int:
    """The option of that name if it is still on offer, or else the one in its place."""
    place, name = choices.get(chooser.key, (chooser.default, None))
    if place < len(chooser.options) and name in (None, chooser.options[place]):
        return place
    if name is not None and name in chooser.options:
        return list(chooser.options).index(name)
    return place if place < len(chooser.options) else chooser.default


def summary_table(result: Result, baseline: Result | None) -> Table:
    values = result.summary
    columns = [
        Column("result", "Result", [value.label for value in values]),
        Column("value", "Value", [format_quantity(value.value, value.unit, value.digits) for value in values]),
    ]
    if baseline:
        columns.append(Column("change", "Against the baseline", [change(value, baseline)[0] for value in values]))
    if any(value.help for value in values):
        columns.append(Column("meaning", "Meaning", [value.help for value in values]))
    return Table("summary", "Summary", columns)


class Page(QWidget):
    action_chosen = Signal(object)
    moment_chosen = Signal(object, bool)
    """A Moment, and whether the animation should come to the front."""
    tab_wanted = Signal(str)

    def __init__(self, tasks: Tasks) -> None:
        super().__init__()
        self._tasks = tasks
        self._result, self._tab = Result(), ""
        self._baseline: Result | None = None
        self._choices: Choices = {}
        self._tables: list[Table] = []
        self._by_hand = False
        self.combos: dict[str, Combo] = {}
        self._chooser_row = row(spacing=3)
        self.detail = Banner()
        self.figures = FigureGrid()
        self.figures.picked.connect(self.choose)
        self.table = TableView()
        self.table.row_chosen.connect(lambda place: self.choose(self.table.table.chooser, place))
        self.table_choice = Combo(28)
        self.table_choice.activated.connect(self._show_table)
        self.table.heading.insertWidget(0, self.table_choice, 3)
        self._split = styled(QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False), "soft")
        self._split.addWidget(self.figures)
        self._split.addWidget(self.table)
        self._split.setSizes([2000, 1100])
        layout = column(self._chooser_row, self.detail, self._split, spacing=4)
        layout.setStretch(2, 1)
        self.setLayout(layout)

    def show_tab(self, result: Result, baseline: Result | None, tab: str, choices: Choices) -> None:
        same_place = tab == self._tab and choices is self._choices
        if same_place and result is self._result and baseline is self._baseline:
            return
        self._result, self._baseline, self._tab, self._choices = result, baseline, tab, choices
        summary = [summary_table(result, baseline)] if tab == TABLES and result.summary else []
        self._tables = [*summary, *(table for table in result.tables if table.tab == tab)]
        place = min(self.table_choice.currentIndex(), len(self._tables) - 1) if same_place else 0
        self.table_choice.set_options([table.title for table in self._tables], max(place, 0))
        self.table_choice.setVisible(len(self._tables) > 1)
        self.table.title.setVisible(len(self._tables) == 1)
        self.table.setVisible(bool(self._tables))
        self.figures.setVisible(tab in {one.tab for one in result.figures} | {one.tab for one in result.choosers})
        self._show_choosers()
        self._show_table()
        if not same_place and self._choosers():
            self._show_details(([], []), wait=True)
        self._request_details()

    def choose(self, key: str, place: int) -> None:
        chooser = next((one for one in self._result.choosers if one.key == key), None)
        if chooser is None or not 0 <= place < len(chooser.options):
            return
        self._choices[key] = (place, chooser.options[place])
        self._by_hand = True
        if chooser.tab != self._tab:
            self.tab_wanted.emit(chooser.tab)
            return
        self._show_choosers()
        self._show_table()
        self._request_details()

    def _choosers(self) -> list[Chooser]:
        return [chooser for chooser in self._result.choosers if chooser.tab == self._tab and chooser.options]

    def _show_choosers(self) -> None:
        choosers = self._choosers()
        layout = [f"{chooser.key} {chooser.label}" for chooser in choosers]
        if layout != self._chooser_row.property("layout"):
            self._chooser_row.setProperty("layout", layout)
            clear(self._chooser_row)
            self.combos = {chooser.key: self._add_combo(chooser) for chooser in choosers}
            self._chooser_row.addStretch(1)
        for chooser in choosers:
            self.combos[chooser.key].set_options(chooser.options, chosen(chooser, self._choices))

    def _add_combo(self, chooser: Chooser) -> Combo:
        combo, key = Combo(14), chooser.key
        combo.activated.connect(partial(self.choose, key))
        self._chooser_row.addWidget(plain_label(f"{chooser.label} "))
        self._chooser_row.addWidget(combo, 3)
        for icon, words, step in (("chevron-left", "Previous", -1), ("chevron-right", "Next", 1)):
            self._chooser_row.addWidget(tool_button(icon, words, partial(self._step, key, step)))
        return combo

    def _step(self, key: str, step: int) -> None:
        self.choose(key, self.combos[key].currentIndex() + step)

    def _show_table(self) -> None:
        if self._tables:
            table = self._tables[self.table_choice.currentIndex()]
            self.table.set_table(table)
            for chooser in self._result.choosers:
                if chooser.key == table.chooser:
                    self.table.select_row(chosen(chooser, self._choices))

    def _request_details(self) -> None:
        wanted = [(chooser, chosen(chooser, self._choices)) for chooser in self._choosers()]
        before = {chooser.key: chooser for chooser in self._baseline.choosers} if self._baseline else {}

        def work(job: Job) -> tuple[list[Detail], list[Detail]]:
            ghosts = [
                old.show(list(old.options).index(chooser.options[place]))
                for chooser, place in wanted
                if (old := before.get(chooser.key)) and chooser.options[place] in old.options
            ]
            return [chooser.show(place) for chooser, place in wanted], ghosts

        if wanted:
            self._tasks.submit("detail", work, self._show_details, self._fail, title="Figures")
        else:
            self._tasks.cancel("detail")
            self._show_details(([], []))

    def _fail(self, outcome: Outcome) -> None:
        self._show_details(([], []))
        self.detail.say(outcome.error, "bad")

    def _show_details(self, found: tuple[list[Detail], list[Detail]], wait: bool = False) -> None:
        details, ghost_details = found
        own = [] if wait else [figure for figure in self._result.figures if figure.tab == self._tab]
        picks = [figure for figure in own if figure.chooser]
        figures = [*picks, *(f for detail in details for f in detail.figures), *(f for f in own if f not in picks)]
        ghosts = [*(self._baseline.figures if self._baseline else ()), *(f for d in ghost_details for f in d.figures)]
        self.figures.set_figures(figures, {figure.key: figure for figure in ghosts})
        buttons: list[Button] = [
            (action.label, partial(self.action_chosen.emit, action)) for detail in details for action in detail.actions
        ]
        for moment in [detail.moment for detail in details if detail.moment]:
            buttons.append(("Watch it", partial(self.moment_chosen.emit, moment, True)))
            if self._by_hand:
                self.moment_chosen.emit(moment, False)
        self._by_hand = self._by_hand and wait
        self.detail.say("\n".join(detail.text for detail in details if detail.text), "neutral", buttons)
