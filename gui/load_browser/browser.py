"""Opens the selected campaign off the window's thread, and hands it to the two pages."""

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from engine.jobs import Job
from engine.project.keys import ItemKey
from engine.studies.context import Context
from engine.studies.runner import Outcome
from engine.studies.shared.campaign import Campaign, open_readable_cases
from gui.document import Document
from gui.load_browser.channels_page import ChannelsPage
from gui.load_browser.mapping_page import MappingPage
from gui.tasks import Tasks


class LoadBrowser(QObject):
    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__()
        self._document, self._tasks = document, tasks
        self.channels = ChannelsPage(document, tasks)
        self.mapping = MappingPage(document, tasks)
        self.pages: dict[str, QWidget] = {"Channels": self.channels, "Mapping": self.mapping}

    def show_item(self, key: ItemKey) -> None:
        project = self._document.project
        if key.name != self.mapping.campaign.name:  # so that no edit lands on the campaign that was shown before
            self._show(Campaign(key.name, (), ()), "Reading the files…")

        def open_cases(job: Job) -> Campaign:
            return open_readable_cases(Context(project, key, job), key.name)[0]

        def failed(outcome: Outcome) -> None:
            self._show(Campaign(key.name, (), ()), outcome.error)

        self._tasks.submit("load browser", open_cases, self._show, failed)

    def _show(self, campaign: Campaign, why_empty: str = "None of these files can be read.") -> None:
        self.channels.set_campaign(campaign, why_empty)
        self.mapping.set_campaign(campaign, why_empty)
