"""The manual is true to the product."""

import re

import pytest

from docs import make_reference
from engine.project.catalogue import TYPES
from engine.project.file import parse_project
from engine.project.keys import ItemKey
from engine.studies.context import Context
from tests.conftest import ROOT

PAGES = sorted([ROOT / "README.md", *(ROOT / "docs").rglob("*.md")])


def test_the_reference_is_that_of_the_present_models():
    assert make_reference.PAGE.read_text(encoding="utf-8") == make_reference.text(), "run python -m docs.make_reference"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_every_link_leads_to_a_file(page):
    prose = re.sub(r"(?s)```.*?```|`[^`]*`", "", page.read_text(encoding="utf-8"))
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_contents_list_every_page_and_every_type_has_one():
    contents = (ROOT / "docs" / "README.md").read_text(encoding="utf-8")
    pages = {page.relative_to(ROOT / "docs").as_posix() for page in PAGES if page.name != "README.md"}
    assert [page for page in pages if f"({page})" not in contents] == []
    assert {kind.help_page for kind in TYPES} <= pages


def test_the_study_in_the_architecture_page_runs():
    code = re.search(r"(?s)```python\n(.*?)```", (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8"))[1]
    defined = {"__name__": __name__}
    exec(code, defined)
    project = parse_project((ROOT / "projects" / "nrel-5mw" / "nrel-5mw.toml").read_text(encoding="utf-8"), None)
    study = defined["RatingMarginStudy"](bearing="main", load_kn=1380)
    assert study.run(Context(project, ItemKey("studies", "margin"))).value("ratio") == pytest.approx(10)
