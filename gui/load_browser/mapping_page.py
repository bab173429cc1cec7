"""Shows which channel gives each signal, and lets the designer set channel, unit and sign."""

from dataclasses import dataclass, replace

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QCheckBox, QCompleter, QHeaderView, QSplitter, QTreeWidget, QTreeWidgetItem, QWidget

from engine.jobs import Job
from engine.loads.case import Case
from engine.loads.mapping import ChannelChoice
from engine.loads.proposal import Proposal
from engine.loads.units import units_of
from engine.results.figures import Colour
from engine.studies.shared.campaign import Campaign
from engine.studies.views.loads.mapping import (
    STATE_WORDS,
    MappingRow,
    body_names,
    choice_changes,
    confirmation,
    mapping_rows,
    open_proposal,
    preview_figure,
)
from gui.document import Document
from gui.load_browser.figure_panel import FigurePanel
from gui.tasks import Tasks
from gui.theme import THEME
from gui.widgets import Banner, Combo, column, plain_label, push_button, row, scaled_font, tip

_STATE_COLOURS: dict[str, Colour] = {"chosen": 0, "proposed": "warning", "missing": "muted", "faulty": "bad"}


@dataclass(frozen=True)
class _Shown:
    case: Case
    rows: dict[str, MappingRow]
    units: dict[str, str]
    """Of each valid channel, by its label."""
    proposal: Proposal | None


class MappingPage(QWidget):
    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__()
        self._document, self._tasks = document, tasks
        self.campaign = Campaign("", (), ())
        self._shown: _Shown | None = None
        self.items: dict[str, QTreeWidgetItem] = {}
        self.banner = Banner()
        self.tree = QTreeWidget()
        self.tree.setUniformRowHeights(True)
        self.tree.setHeaderLabels(["Signal", "Taken from", "How"])
        self.tree.header().setStretchLastSection(False)
        for place, mode in enumerate(("ResizeToContents", "Stretch", "ResizeToContents")):
            self.tree.header().setSectionResizeMode(place, QHeaderView.ResizeMode[mode])
        self.case, self.channel, self.unit = Combo(18), Combo(14), Combo(12)
        self.reverse = QCheckBox("Reverse the sign")
        self.reset = push_button("Find by name", lambda: self._set_choice(None))
        self.panel = FigurePanel(document, tasks, "load browser preview")
        self._editor = QWidget()
        self._lay_out()

        self.tree.currentItemChanged.connect(self._show_current)
        self.case.activated.connect(self._look_up)
        self.channel.activated.connect(self._channel_picked)
        self.unit.activated.connect(self._unit_or_sign_picked)
        self.reverse.clicked.connect(self._unit_or_sign_picked)
        THEME.changed.connect(self._colour_rows)

    def _lay_out(self) -> None:
        self.channel.setEditable(True)
        self.channel.setInsertPolicy(Combo.InsertPolicy.NoInsert)
        if (completer := self.channel.completer()) and (line := self.channel.lineEdit()):
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
            completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
            line.setPlaceholderText("Type to search")
        fields = row(plain_label("Channel"), self.channel, plain_label("Unit"), self.unit, self.reverse, self.reset)
        fields.setStretch(1, 1)
        self._editor.setLayout(fields)
        lower = QWidget()
        lower.setLayout(column(self._editor, self.panel))
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(self.tree)
        splitter.addWidget(lower)
        splitter.setSizes([300, 280])
        heading = row(plain_label("The mapping holds for all cases. Shown for"), self.case, None)
        layout = column(self.banner, heading, splitter, margin=6)
        layout.setStretch(2, 1)
        self.setLayout(layout)

    def set_campaign(self, campaign: Campaign, why_empty: str) -> None:
        self.campaign = campaign
        names, before = [case.name for case in campaign.cases], self.case.currentText()
        self.case.set_options(names, names.index(before) if before in names else 0)
        if names:
            self._look_up()
            return
        self._tasks.cancel("load browser mapping")
        self._shown, self.items = None, {}
        self.tree.clear()
        self._editor.setEnabled(False)
        self.banner.say("")
        self.panel.say(why_empty)

    def _look_up(self) -> None:
        case, bodies = self.campaign.cases[self.case.currentIndex()], body_names(self._document.project)

        def work(_: Job) -> _Shown:
            channels = case.file.channels
            return _Shown(
                case,
                {one.signal.name: one for one in mapping_rows(case, bodies)},
                {label: one.unit for label, one in zip(channels.labels, channels, strict=True) if one.valid},
                open_proposal(case, bodies),
            )

        self._tasks.submit("load browser mapping", work, self._fill, lambda outcome: self.panel.say(outcome.error))

    def _fill(self, shown: _Shown) -> None:
        self._shown = shown
        if list(shown.rows) != list(self.items):
            self._build_tree(shown)
        for name, one in shown.rows.items():
            self.items[name].setText(1, "" if one.state == "missing" else one.text)
            self.items[name].setToolTip(1, tip(one.text))
            self.items[name].setText(2, STATE_WORDS[one.state])
        self._colour_rows()
        if proposal := shown.proposal:
            action = confirmation(self.campaign.name, proposal)
            text = f"The rows marked Proposed are not used until you confirm them. {proposal.caution}"
            self.banner.say(text, "warning", [(action.label, lambda: self._document.apply(action))])
        else:
            self.banner.say("")
        self._show_current()

    def _build_tree(self, shown: _Shown) -> None:
        current = self._current()
        with QSignalBlocker(self.tree):
            self.items = {}
            self.tree.clear()
            families: dict[str, QTreeWidgetItem] = {}
            for name, one in shown.rows.items():
                if one.signal.family not in families:
                    family = families[one.signal.family] = QTreeWidgetItem(self.tree, [one.signal.family])
                    family.setFlags(Qt.ItemFlag.ItemIsEnabled)
                    family.setFont(0, scaled_font(self.font(), 1.0, bold=True))
                self.items[name] = QTreeWidgetItem(families[one.signal.family], [one.signal.label])
                self.items[name].setToolTip(0, tip(f"In the project file: channels.{name}"))
            self.tree.expandAll()
            self.tree.setCurrentItem(self.items[current.signal.name if current else next(iter(shown.rows))])

    def _colour_rows(self) -> None:
        for name, one in self._shown.rows.items() if self._shown else ():
            self.items[name].setForeground(2, THEME.colour(_STATE_COLOURS.get(one.state, "ink")))

    def _current(self) -> MappingRow | None:
        name = next((name for name, item in self.items.items() if item is self.tree.currentItem()), "")
        return self._shown.rows.get(name) if self._shown else None

    def _show_current(self) -> None:
        one, shown = self._current(), self._shown
        self._editor.setEnabled(one is not None)
        if one is None or shown is None:
            self.panel.say("Choose a signal.")
            return
        choice, labels = one.choice or ChannelChoice(""), list(shown.units)
        self.channel.set_options(labels, labels.index(choice.channel) if choice.channel in labels else -1)
        self.channel.setEditText(choice.channel)
        units = [unit.symbol for unit in units_of(one.signal.quantity)]
        own = (
            f"As in the file: {shown.units[choice.channel] or 'none'}" if choice.channel in labels else "As in the file"
        )
        self.unit.set_options([own, *units], units.index(choice.unit) + 1 if choice.unit in units else 0)
        self.reverse.setChecked(choice.sign < 0)
        self.unit.setEnabled(one.choice is not None)
        self.reverse.setEnabled(one.choice is not None)
        self.reset.setEnabled(one.signal.name in dict(shown.case.mapping.choices))
        if one.state == "missing":
            self.panel.say(f"{one.text}\nOnly the studies that use this signal need it.")
        else:
            self.panel.draw(lambda _: preview_figure(shown.case, one))

    def _channel_picked(self, index: int) -> None:
        one, label = self._current(), self.channel.itemText(index)
        if one is not None:  # the unit and sign of one channel say nothing about the next
            self._set_choice(one.choice if one.choice and one.choice.channel == label else ChannelChoice(label))

    def _unit_or_sign_picked(self) -> None:
        if (one := self._current()) is not None and one.choice is not None:
            unit = self.unit.currentText() if self.unit.currentIndex() > 0 else None
            self._set_choice(replace(one.choice, unit=unit, sign=-1.0 if self.reverse.isChecked() else 1.0))

    def _set_choice(self, choice: ChannelChoice | None) -> None:
        if (one := self._current()) is not None:
            changes = choice_changes(self.campaign.name, one.signal.name, choice)
            self._document.edit(f"Map {one.signal.label}", changes)
