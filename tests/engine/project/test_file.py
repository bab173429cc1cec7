import os
import re
import subprocess
import sys
import tomllib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.common.errors import InputError
from engine.project.editing import renamed
from engine.project.file import parse_project, project_text, read_project, write_project
from engine.project.keys import ItemKey, dotted, split_key
from engine.project.toml_text import inline_text
from tests.conftest import ROOT

TEXT = """format = 1

# Überlast, 20 °C
[bearings.main]  # from the catalogue
type = "spherical-roller"
bore_mm = 750
outer_diameter_mm = 1220
e = 0.28
width_mm = 365
clearance_mm = 0.4  # measured

[shafts.main]
sections = [
  { length_mm = 500, diameter_mm = 1000 },  # the flange
  { length_mm = 3412, diameter_mm = 750 },
]
supports.front = { position_mm = 912, bearing = "main", axial = true }
supports.gearbox = { position_mm = 3912 }  # a pin

[studies.rated]
type = "bearing-load"
bearing = "main"
radial_kn = 1500

[studies.play]
type = "sweep"
study = "rated"
vary = { "bearings.main.clearance_mm" = [0, 0.4] }
"""


def problems(text):
    with pytest.raises(InputError) as raised:
        parse_project(text, None).require_valid()
    return str(raised.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_any_encoding_and_line_end_read_alike(tmp_path, encoding, line_end):
    (tmp_path / "p.toml").write_bytes(TEXT.replace("\n", line_end).encode(encoding))
    project = read_project(tmp_path / "p.toml")
    assert (project.text, project.data) == (TEXT, tomllib.loads(TEXT))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("clearance_mm = 0.4", "clearence_mm = 0.4", 'Did you mean "clearance_mm"?'),
        ("clearance_mm = 0.4", "clearance_mm = 0,4", "line 10"),
        ("clearance_mm = 0.4", "clearance_mm = nan", "finite"),
        ("clearance_mm = 0.4", "clearance_mm = true", "must be a number"),
        ("bore_mm = 750", 'bore_mm = "1,500"', "two ways"),
        ("bore_mm = 750", "bore_mm = 750\nrollers_per_row = 2001", "2000"),
        ("spherical-roller", "spherical-rollers", 'Did you mean "spherical-roller"?'),
        ('bearing = "main"\n', 'bearing = "mian"\n', 'Did you mean "main"? (studies.rated.bearing)'),
        ("diameter_mm = 750 }", "diameter_mm = -750 }", "Sections, row 2"),
        ("[shafts.main]", "[shaft.main]", 'Did you mean "shafts"?'),
        ('study = "rated"', 'study = "play"', "depends on this study"),
        ("format = 1", "format = 2", "newer"),
        ("format = 1", "", "format = 1"),
    ],
)
def test_a_fault_is_named_with_its_place_and_remedy(old, new, words):
    assert words in problems(TEXT.replace(old, new, 1))


def test_a_file_over_the_limit_is_refused(tmp_path):
    (tmp_path / "p.toml").write_text(TEXT + "#" * 5_000_000)
    with pytest.raises(InputError, match="5 MB"):
        read_project(tmp_path / "p.toml")


def test_an_edit_changes_only_its_own_text():
    project = parse_project(TEXT, None).edited({split_key("shafts.main.sections[0].length_mm"): 510})
    project = project.edited({split_key("shafts.main.supports.gearbox.position_mm"): 3900})
    assert project_text(project) == TEXT.replace("length_mm = 500", "length_mm = 510").replace("3912", "3900")


def test_a_rename_is_followed_by_values_and_by_a_sweeps_keys():
    project = renamed(parse_project(TEXT, None), ItemKey("bearings", "main"), "231/750 v1.2")
    saved = parse_project(project_text(project), None)
    saved.require_valid()
    assert list(saved.data["studies"]["play"]["vary"]) == ['bearings."231/750 v1.2".clearance_mm']
    assert saved.data["shafts"]["main"]["supports"]["front"]["bearing"] == "231/750 v1.2"
    assert '[bearings."231/750 v1.2"]  # from the catalogue' in saved.text


def test_the_order_of_supports_is_saved_since_the_first_is_the_default():
    project = parse_project(TEXT, None)
    front, gearbox = project.data["shafts"]["main"]["supports"].values()
    project = project.edited({("shafts", "main", "supports"): {"upwind": front, "gearbox": gearbox}})
    assert list(tomllib.loads(project_text(project))["shafts"]["main"]["supports"]) == ["upwind", "gearbox"]


_NAMES = st.sampled_from(["main", "front", "a b", "x.y", "主"])
_SCALARS = st.integers(-5, 5) | st.floats(allow_nan=False) | st.booleans() | st.text(max_size=4)
_VALUES = st.recursive(
    _SCALARS, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(_NAMES, inner), max_leaves=6
)
_PLACES = st.tuples(st.sampled_from(["shafts", "bearings"]), _NAMES, st.sampled_from(["supports", "sections", "new"]))


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.dictionaries(_PLACES, st.none() | _VALUES, max_size=4))
def test_whatever_is_edited_is_what_is_saved(changes):
    project = parse_project(TEXT, None).edited(changes)
    assert tomllib.loads(project_text(project)) == project.data


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.sampled_from([line for line in TEXT.splitlines() if re.match(r"\S+ = .*[^[]$", line)][1:]), _VALUES)
def test_any_value_in_any_place_is_accepted_or_explained(line, value):
    project = parse_project(TEXT.replace(f"\n{line}\n", f"\n{line.split(' = ')[0]} = {inline_text(value)}\n"), None)
    for key in project.item_keys():
        assert all(project.describe(key, problem).startswith(str(key)) for problem in project.problems(key))


def test_dotted_keys_go_there_and_back():
    path = ("shafts", "v1.2", "sections", 3, "bore_mm")
    assert dotted(path) == 'shafts."v1.2".sections[3].bore_mm'
    assert split_key(dotted(path)) == path


def test_a_read_only_file_is_not_overwritten(tmp_path):
    (tmp_path / "p.toml").write_text("format = 1\n")
    (tmp_path / "p.toml").chmod(0o444)
    with pytest.raises(InputError, match="read-only"):
        write_project(parse_project(TEXT, None), tmp_path / "p.toml")
    assert (tmp_path / "p.toml").read_text() == "format = 1\n"


_DIE_WHILE_SAVING = """
import os, sys
from pathlib import Path
from engine.project.file import read_project, write_project
def half_then_die(path, text, encoding):
    path.write_bytes(text.encode()[:50])
    os._exit(9)
project = read_project(Path(sys.argv[1]))
Path.write_text = half_then_die
write_project(project, project.path)
"""


def test_a_program_killed_while_it_saves_leaves_the_file_whole(tmp_path):
    (tmp_path / "p.toml").write_text(TEXT, encoding="utf-8")
    assert subprocess.run([sys.executable, "-c", _DIE_WHILE_SAVING, tmp_path / "p.toml"], cwd=ROOT).returncode == 9
    assert (tmp_path / "p.toml").read_text(encoding="utf-8") == TEXT


@pytest.mark.skipif(os.name == "nt", reason="links need privileges on Windows")
def test_saving_through_a_link_keeps_the_link(tmp_path):
    (tmp_path / "real.toml").write_text("format = 1\n")
    (tmp_path / "link.toml").symlink_to("real.toml")
    write_project(parse_project(TEXT, None), tmp_path / "link.toml")
    assert (tmp_path / "link.toml").is_symlink()
    assert (tmp_path / "real.toml").read_text(encoding="utf-8") == TEXT
