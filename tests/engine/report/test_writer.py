"""Reports, read back with other programs' readers."""

import contextlib
import hashlib
import io
import json
import re

import openpyxl
import pytest
from pypdf import PdfReader

from engine import __version__, cli
from engine.common.errors import Cancelled, InputError
from engine.jobs import Job
from engine.project.file import parse_project
from engine.project.keys import ABOUT, ItemKey
from engine.report.fonts import fonts_for
from engine.report.print_tables import print_table
from engine.report.writer import account_of, write_report
from engine.results.result import Column, Table
from engine.studies.context import Context
from engine.studies.runner import run
from tests.engine.studies.lifetime_cases import BEARING, write_case
from tests.engine.studies.test_shaft_life import PROJECT as SHAFT

STUDIES = ("lifetime", "life", "clearance")


def pages_of(path):
    return [" ".join(page.extract_text().replace("\u202f", "").split()) for page in PdfReader(path).pages]


def squeezed(text):
    """A reader's spaces and line breaks are its own guess."""
    return re.sub(r"\s", "", text)


def report(text, path, studies=None, job=None):
    project = parse_project(f"format = 1\n{text}", path.with_name("test.toml"))
    outcomes = {name: run(Context(project, ItemKey("studies", name))) for name in studies or project.names("studies")}
    return write_report(project, outcomes, path, Context(project, ABOUT, job or Job()))


def agrees(printed, value):
    """To half a unit of the last digit printed; a whole number's trailing zeros may stand for rounded digits."""
    digits, _, power = printed.replace("−", "-").partition("e")
    last = -len(digits.partition(".")[2]) if "." in digits else len(digits) - len(digits.rstrip("0") or "0")
    return abs(float(printed.replace("−", "-")) - value) <= 0.5001 * 10.0 ** (last + int(power or 0))


@pytest.fixture(scope="module")
def written(tmp_path_factory, example_folder):
    """The JSON, the PDF and the workbook of one run of the example."""
    folder = tmp_path_factory.mktemp("reports")
    arguments = ["run", str(example_folder / "nrel-5mw.toml"), "--json"]
    arguments += [word for name in STUDIES for word in ("--study", name)]
    arguments += [word for name in ("a.pdf", "a.xlsx") for word in ("--report", str(folder / name))]
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        assert cli.main(arguments) == 0
    return (
        json.loads(printed.getvalue())["studies"],
        pages_of(folder / "a.pdf"),
        openpyxl.load_workbook(folder / "a.xlsx"),
    )


def to_16_digits(cell):
    """All that a workbook keeps."""
    return float(f"{cell:.16g}") if isinstance(cell, float) else cell


def as_in_json(cell):
    return None if cell == "unlimited" else cell


def test_the_workbook_holds_every_number_of_the_json(written):
    studies, _, book = written
    summary = {
        (row[0], row[4]): as_in_json(row[2]) for row in book["Summary"].iter_rows(min_row=2, values_only=True) if row[4]
    }
    expected = {(name, key): value for name, study in studies.items() for key, value in study["summary"].items()}
    assert summary == {key: to_16_digits(value) for key, value in expected.items()}

    sheets = {(row[1], row[4]): book[row[0]] for row in book["Contents"].iter_rows(min_row=2, values_only=True)}
    for name, study in studies.items():
        for key, rows in study["tables"].items():
            sheet = sheets[name, key]
            cells = [as_in_json(cell) for row in sheet.iter_rows(min_row=2, values_only=True) for cell in row]
            assert cells == [to_16_digits(cell) for row in rows for cell in row.values()]
            assert sheet.freeze_panes == "A2"
    assert [row[1] for row in book["Warnings"].values][1:] == [
        text for one in studies.values() for text in one["warnings"]
    ]


def test_the_pdf_holds_every_summary_number_of_the_json(written):
    studies, pages, book = written
    chapters = dict(zip(STUDIES, re.findall(r"\d\.\d ?Results(.*?)Figure", " ".join(pages)), strict=True))
    compared = 0
    for name, label, _, unit, key in (
        row[:5] for row in book["Summary"].iter_rows(min_row=2, values_only=True) if row[4]
    ):
        value = studies[name]["summary"][key]
        if isinstance(value, int | float):
            words = r"\s*".join(map(re.escape, label.split()))
            printed = re.findall(rf"{words} ?(−?\d+(?:\.\d+)?(?:e−?\d+)?)", chapters[name])
            assert any(agrees(text, value * (100 if unit == "%" else 1)) for text in printed), (label, value, printed)
            compared += 1
    assert compared > 30


def test_the_pdf_holds_the_rows_of_a_table(written):
    studies, pages, _ = written
    for row in studies["lifetime"]["tables"]["parts"]:
        start = re.escape(squeezed(row["part"] + row["site"] + row["basis"]))
        (life,) = re.findall(rf"{start}([\d.]+|unlimited)(?:yes|no)", squeezed("".join(pages)))
        assert life == "unlimited" if row["life_years"] is None else agrees(life, row["life_years"])


def test_the_pdf_has_the_parts_of_a_design_review(written, example_folder):
    studies, pages, _ = written
    assert all(words in pages[0] for words in ("NREL 5 MW", f"Loadzone {__version__}", "Contents"))
    assert all(name in pages[1] for name in STUDIES)
    assert "The design and its loads" in pages[2]  # the summary is one page
    assert all(f"Page {number} of {len(pages)}" in page for number, page in enumerate(pages, 1))
    whole = squeezed("".join(pages))
    assert "RollerdiameterDw110*mm" in whole  # entered, but an estimate
    assert "Operatingclearance0.4mm" in whole
    assert all(squeezed(text) in whole for study in studies.values() for text in study["warnings"])
    for path in (example_folder / "dlc12").iterdir():
        assert hashlib.sha256(path.read_bytes()).hexdigest() in pages[-1]


def test_names_come_out_as_typed(tmp_path):
    names = ["=1+1", "#import", "<b>", "$x_1$", "Überlast", "主轴承", "*a* _b_ --- 'c' \\n"]
    name = " ".join(names)
    text = BEARING.replace('"main"', json.dumps(name)).replace("bearings.main", f"bearings.{json.dumps(name)}")
    text = text.replace("studies.rated", f"studies.{json.dumps(name)}") + f"[project]\ntitle = {json.dumps(name)}"
    notes = report(text, tmp_path / "a.pdf")
    report(text, tmp_path / "a.xlsx")

    pages, missing = pages_of(tmp_path / "a.pdf"), fonts_for(name).missing
    assert bool(notes) == bool(missing)  # a machine with no Chinese font must say so
    for typed in (typed for typed in names if not set(typed) & set(missing)):
        assert all(squeezed(typed) in squeezed(page) for page in pages[:3])
    cell = openpyxl.load_workbook(tmp_path / "a.xlsx")["Summary"]["A2"]
    assert (cell.value, cell.data_type) == (name, "s")


def test_a_failed_study_and_a_missing_character_are_stated(tmp_path):
    notes = report(SHAFT + '[project]\nauthor = "\\U0010fffd"', tmp_path / "a.pdf")
    pages = pages_of(tmp_path / "a.pdf")

    assert "U+10FFFD" in notes[0]
    assert "U+10FFFD" in pages[0]
    assert 'Study "shaft" has no result' in notes[1]
    assert "a.out" in pages[1]


def test_a_result_that_has_gone_stale_is_never_written(tmp_path):
    write_case(tmp_path / "a.out", 5, LSShftFzs=-700)
    project = parse_project(f"format = 1\n{SHAFT}", tmp_path / "test.toml")
    outcomes = {"shaft": run(Context(project, ItemKey("studies", "shaft")))}
    safety = outcomes["shaft"].result.value("static_safety")

    def written_safety(project):
        write_report(project, outcomes, tmp_path / "a.xlsx", Context(project, ABOUT))
        rows = openpyxl.load_workbook(tmp_path / "a.xlsx")["Summary"].values
        return next(row[2] for row in rows if row[4] == "static_safety")

    assert written_safety(project.edited({("shafts", "main", "material", "yield_strength_mpa"): 300})) == pytest.approx(
        safety / 2
    )
    write_case(tmp_path / "a.out", 6, LSShftFzs=-2100)
    assert written_safety(project) == pytest.approx(safety / 3)


@pytest.mark.parametrize("name", ["a.pdf", "a.xlsx", "a.csv"])
def test_a_read_only_target_is_named_and_left_alone(tmp_path, name):
    (tmp_path / name).write_text("old")
    (tmp_path / name).chmod(0o444)
    with pytest.raises(InputError, match=f"{name} cannot be written: it is read-only"):
        report(BEARING, tmp_path / name)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "old")]


def test_a_cancelled_report_leaves_the_old_one(tmp_path):
    (tmp_path / "a.pdf").write_text("old")
    job = Job(on_progress=lambda fraction, text: job.cancelled.set())
    with pytest.raises(Cancelled):
        report(BEARING, tmp_path / "a.pdf", job=job)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a.pdf", "old")]


def test_tables_and_figures_are_a_file_each_whatever_the_study_is_called(tmp_path):
    (folder := tmp_path / "out").mkdir()
    write_case(folder / "a.out", 5, LSShftFzs=-700)
    for ending in ("csv", "svg"):
        report(SHAFT.replace("studies.shaft", 'studies."../a:b"'), folder / f"r.{ending}")

    names = {path.name for path in folder.iterdir()}
    assert {"r.csv", "r-.._a_b-places.csv", "r-.._a_b-critical_section.svg"} <= names
    assert list(tmp_path.iterdir()) == [folder]
    with pytest.raises(InputError, match="none of these studies has an animation"):
        report(SHAFT, folder / "r.gif")


def test_a_long_table_is_summarised_and_a_wide_one_loses_no_column():
    table = Table("long", "Long", [Column(f"c{n}", f"Column {n}", range(n, n + 101), "kN") for n in range(30)])
    printed = print_table(table, 480)

    assert [row[:2] for row in printed["parts"][0]["rows"][-3:]] == [
        ("Smallest", "0"),
        ("Median", "50"),
        ("Largest", "100"),
    ]
    assert "of 101 rows" in printed["note"]
    assert [one["label"] for part in printed["parts"] for one in part["columns"][1:]] == [
        f"Column {n}" for n in range(30)
    ]
    assert all(sum(one["width"] for one in part["columns"]) <= 480.001 for part in printed["parts"])


@pytest.mark.parametrize("name", ["a.pdf", "a.xlsx", "a.csv"])
def test_a_locked_target_is_named_and_left_alone(tmp_path, monkeypatch, name):
    """Windows refuses to replace a file that a viewer has open. No other system does, so the refusal is staged."""

    def refuse(scratch, target):
        raise PermissionError(13, "The process cannot access the file because it is being used by another process")

    (tmp_path / name).write_text("old")
    monkeypatch.setattr(type(tmp_path), "replace", refuse)
    with pytest.raises(InputError, match=f"{name} cannot be written: .*another process.*Close any program"):
        report(BEARING, tmp_path / name)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "old")]


def test_the_account_names_only_files_that_exist(tmp_path):
    several, one = tmp_path / "a.svg", tmp_path / "a.xlsx"
    account = account_of(several, report(BEARING, several))
    assert account[0].startswith(f"Wrote {len(list(tmp_path.iterdir()))} files in {tmp_path.resolve()}, from a-rated-")
    assert account_of(one, report(BEARING, one)) == [f"Wrote {one}"]
