"""The project's own table."""

from engine.project.fields import Item, parameter, reference


class About(Item):
    """What the title block of a report says, and the study that the window opens on."""

    title: str = parameter("Title", "", blank="the file's name", help="Stands at the head of a report.")
    author: str = parameter("Author", "", help="Stands in a report's title block.")
    description: str = parameter("Description", "")
    opens_on: str | None = reference("Opens on", "studies", None, blank="the first study")
