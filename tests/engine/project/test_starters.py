import pytest

from engine.project.catalogue import find_type
from engine.project.dropping import hold_hub_loads
from engine.project.file import moved_to, parse_project
from engine.project.keys import ItemKey
from engine.project.project import Project
from engine.project.starters import starter_of, starters


def with_study(project, name, near=None):
    return starter_of(find_type("studies", name)).add(project, near)


@pytest.mark.parametrize("starter", starters("studies")[1:-1], ids=lambda starter: starter.title)
def test_a_new_study_lacks_nothing_but_its_loads(starter):
    project, study = starter.add(Project(), None)
    lacking = [(key, problem.path) for key in project.item_keys() for problem in project.problems(key)]
    assert lacking in ([], [(study, ("loads",))])


def test_a_main_shaft_is_made_for_the_bearing_in_view_and_fits_its_bore():
    project, first = with_study(Project(), "main-bearing")
    project, bearing = starters("bearings")[0].add(project, None)
    project = project.edited({(*bearing.path, "bore_mm"): 710})
    project, second = with_study(project, "main-bearing", bearing)
    shaft = project.values(ItemKey("shafts", project.values(second)["shaft"]))
    assert shaft["supports"]["main"]["bearing"] == bearing.name
    assert shaft["sections"][-1]["diameter_mm"] == 710
    assert bearing not in project.uses(first)


def test_studies_do_not_take_a_shaft_or_a_bearing_of_another_kind():
    project, _ = with_study(Project(), "clearance")
    project, life = with_study(project, "main-bearing")
    project, pitch = with_study(project, "pitch-bearing")
    project, skidding = with_study(project, "shaft-dynamics", life)
    assert [project.values(key)["shaft"] for key in (life, skidding)] == ["main", "gearbox"]
    assert project.values(pitch)["bearing"] == "pitch"


def test_a_log_of_speeds_is_not_taken_for_hub_loads(tmp_path, example_folder):
    (tmp_path / "log.csv").write_text("time [s],rotor speed [rpm]\n0,12\n1,12\n2,12\n")
    assert not hold_hub_loads([tmp_path / "log.csv"])
    assert hold_hub_loads([example_folder / "dlc12"])


def test_files_that_lie_elsewhere_keep_their_whole_path_so_that_the_project_can_move(tmp_path):
    far = f"{tmp_path.anchor}a-server/runs".replace("\\", "/")
    project = parse_project(f'format = 1\n[loads.a]\nfiles = ["{far}", "{tmp_path.as_posix()}/runs"]', None)
    assert moved_to(project, tmp_path / "p.toml").data["loads"]["a"]["files"] == [far, "runs"]
