import pickle

import numpy as np
import pytest

from engine.common.errors import Cancelled, InputError
from engine.common.interruption import interruptible
from engine.jobs import Job
from engine.loads.reading import open_load_file
from engine.loads.signals import HUB_LOADS
from engine.project.disk import files_digest
from engine.project.file import parse_project
from engine.project.keys import ItemKey
from engine.studies.context import Context
from engine.studies.shared.campaign import campaign_paths, open_campaign, open_case
from tests.engine.loads.writers import turbine, write_bladed, write_csv, write_flex, write_hawc2, write_out, write_outb

ONES = np.ones(9)
QUARTERS = 90.0 * np.arange(9)


@pytest.fixture
def context(tmp_path):
    def make(text='files = ["*.outb"]', changes=None):
        project = parse_project(f"format = 1\n[loads.runs]\n{text}", tmp_path / "a.toml").edited(changes or {})
        return Context(project, ItemKey("loads", "runs"))

    return make


@pytest.fixture
def campaign(context):
    return lambda *arguments, needs=(), **options: open_campaign(context(*arguments, **options), "runs", needs)


def _rotating(weight_sign=1.0):
    """The weight of 1 MN and a steady tilt moment of 2 MN·m, as blade 1 sees them at each quarter turn."""
    cos, sin = np.array([1, 0, -1, 0] * 3)[:9], np.array([0, 1, 0, -1] * 3)[:9]
    return [
        ("Azimuth", "deg", QUARTERS),
        ("RotThrust", "kN", 300 * ONES),
        ("RotTorq", "kN-m", 4000 * ONES),
        ("LSShftFya", "kN", -1000 * weight_sign * sin),
        ("LSShftFza", "kN", -1000 * weight_sign * cos),
        ("LSSTipMya", "kN-m", 2000 * cos),
        ("LSSTipMza", "kN-m", -2000 * sin),
    ]


def test_rotating_loads_become_stationary_and_the_assumed_azimuth_is_said(tmp_path, campaign):
    write_outb(tmp_path / "a.outb", _rotating())
    opened = campaign(needs=HUB_LOADS)
    expected = np.outer([3e5, 0, -1e6, 4e6, 2e6, 0], ONES)
    assert np.array(opened.cases[0].signals(*HUB_LOADS)) == pytest.approx(expected, abs=1e-6)
    assert ["AzimB1Up" in warning for warning in opened.warnings] == [True]
    assert campaign('files = ["a.outb"]\nazimuth_blade_up_deg = 0', needs=HUB_LOADS).warnings == ()


def test_a_frame_in_which_the_weight_does_not_pull_down_is_warned_of(tmp_path, campaign):
    write_outb(tmp_path / "a.outb", [("Azimuth", "deg", QUARTERS + 90), *_rotating()[1:]])
    assert "weight should pull" in campaign(needs=HUB_LOADS).warnings[1]
    assert campaign('files = ["a.outb"]\nazimuth_blade_up_deg = 90', needs=HUB_LOADS).warnings == ()


def test_a_wrong_frame_is_found_behind_a_sound_file_of_another_kind(tmp_path, campaign):
    write_outb(tmp_path / "a.outb", _rotating())
    write_outb(tmp_path / "b.outb", [*_rotating(weight_sign=-1.0), ("GenPwr", "kW", ONES)])
    (warning,) = campaign('files = ["*.outb"]\nazimuth_blade_up_deg = 0', needs=HUB_LOADS).warnings
    assert warning.startswith("b.outb: the mean hub force")


def test_solvers_and_tables_give_the_same_signal(tmp_path, campaign):
    write_outb(tmp_path / "a.outb", [("-LSSTipMys", "kN-m", -2 * ONES)])
    write_bladed(tmp_path / "b.$PJ", [("Stationary hub My", "FL", 2000 * ONES)])
    write_csv(tmp_path / "c.csv", [("stationary hub my", "MNm", 0.002 * ONES)])
    assert [case.signal("hub_my")[0] for case in campaign('files = ["."]').cases] == pytest.approx([2000] * 3)


def test_channel_unit_and_sign_can_be_set_also_for_any_body(tmp_path, campaign):
    write_csv(tmp_path / "a.csv", [("S1", "V", 3 * ONES), ("n", "rpm", 30 * ONES), ("sun speed", "rad/s", ONES)])
    text = 'files = ["a.csv"]\nchannels.planet_speed = "n"\nchannels.hub_fx = '
    (case,) = campaign(text + '{channel = "S1", unit = "kN", sign = -1}').cases
    assert [one[0] for one in case.signals("hub_fx", "planet_speed", "sun_speed")] == pytest.approx([-3e3, np.pi, 1])
    with pytest.raises(InputError, match=r'a.csv: the channel "S1".*unit "V".*kN, N'):
        campaign(text + '"S1"', needs=["hub_fx"])
    with pytest.raises(InputError, match='Did you mean "sun speed"'):
        campaign(text + '"sun sped"', needs=["hub_fx"])
    with pytest.raises(InputError, match=r'no signal "hub_fxx". Did you mean "hub_fx"'):
        campaign('channels.hub_fxx = "S1"')


def test_start_up_is_skipped_and_wind_speed_can_be_set(tmp_path, campaign):
    write_outb(tmp_path / "a.outb", [("Wind1VelX", "m/s", np.r_[[0.0] * 4, [8.0] * 5])], step=0.1 - 2e-9, start=60)
    (case,) = campaign('files = ["a.outb"]\nskip_s = 0.4').cases
    assert (case.wind_speed_m_s, case.rows, case.start_s, case.duration_s) == pytest.approx((8, 5, 60.4, 0.4))
    (case,) = campaign('files = ["a.outb"]\ncases = [{file = "a.outb", wind_speed_m_s = 11, hours_per_year = 5}]').cases
    assert (case.wind_speed_m_s, case.hours_per_year) == (11, 5)
    with pytest.raises(InputError, match=r"a.outb lasts 0.8 s"):
        campaign('files = ["a.outb"]\nskip_s = 5')
    with pytest.raises(InputError, match=r'Did you mean "a.outb"'):
        campaign('files = ["a.outb"]\ncases = [{file = "a.out", wind_speed_m_s = 11}]')


def test_a_case_unlike_its_role_is_warned_of_until_it_is_given_the_right_one(tmp_path, campaign):
    for name, rpm in (("run", 12.0), ("slow", 5.0), ("parked", 0.1), ("stop1", np.linspace(12, 0, 401))):
        write_outb(tmp_path / f"{name}.outb", turbine(rpm=rpm))
    write_outb(tmp_path / "stop2.outb", turbine(rpm=np.linspace(12, 0, 401)))
    assert [warning.split(", which")[0] for warning in campaign().warnings] == [
        "parked.outb: the rotor idles or is at rest",
        "stop1.outb, stop2.outb: the rotor starts or stops",
    ]
    sorted_out = campaign(
        'files = ["*.outb"]\ngroups = [{role = "idling", files = ["parked.outb"], time_share = 0.1},'
        '{role = "event", files = ["stop*"], events_per_year = 50}]'
    )
    assert sorted_out.warnings == ()
    assert [(case.role, case.time_share, case.events_per_year) for case in sorted_out.cases] == [
        ("idling", 0.1, 0),
        ("production", 0, 0),
        ("production", 0, 0),
        ("event", 0, 25),
        ("event", 0, 25),
    ]


def test_bad_files_are_all_named_and_one_click_leaves_them_out(tmp_path, campaign):
    for number in range(30):
        write_outb(tmp_path / f"{number:02d}.outb", turbine()[: 2 if number == 20 else 3])
    (tmp_path / "07.outb").write_bytes((tmp_path / "07.outb").read_bytes()[:500])
    with pytest.raises(InputError, match=r"07.outb is cut off.*\n20.outb: no channel gives the hub moment My") as error:
        campaign(needs=["hub_my"])
    assert [action.label for action in error.value.actions][::2] == ["Leave out 07.outb", "Leave out all 2"]
    mended = campaign(changes=error.value.actions[-1].changes, needs=["hub_my"])
    assert (len(mended.cases), mended.warnings) == (28, ('Left out of "runs" as asked: 07.outb, 20.outb.',))


def test_nan_names_file_channel_and_time_but_only_where_it_is_used(tmp_path, campaign):
    channels = turbine()
    channels[2][2][40] = np.nan
    write_outb(tmp_path / "a.outb", channels)
    (case,) = campaign().cases
    assert case.signal("wind")[0] == 10
    with pytest.raises(InputError, match=r'a.outb: the channel "LSSTipMys".*first at 2 s') as error:
        case.signal("hub_my")
    assert error.value.actions == ()  # without its only case, nothing would be left
    write_outb(tmp_path / "b.outb", turbine())
    with pytest.raises(InputError) as error:
        campaign().cases[0].signal("hub_my")
    assert error.value.actions[0].changes == {("loads", "runs", "exclude"): ["a.outb"]}
    assert campaign('files = ["a.outb"]\nskip_s = 3').cases[0].signal("hub_my").max() == 600e3


def test_signals_are_cached_until_the_file_changes(tmp_path, campaign):
    write_outb(tmp_path / "a.outb", turbine(wind=10))
    (case,) = campaign().cases
    assert pickle.loads(pickle.dumps(case)).signal("hub_my") is campaign().cases[0].signal("hub_my")
    write_outb(tmp_path / "a.outb", turbine(wind=12, rows=402))
    with pytest.raises(InputError, match="changed on disk"):
        case.signal("hub_my")
    assert campaign().cases[0].wind_speed_m_s == 12


def test_a_change_to_any_file_of_a_run_is_noticed(tmp_path, campaign):
    path = write_bladed(tmp_path / "b.$PJ", [("Stationary hub My", "FL", ONES)])
    assert campaign('files = ["b.$23"]').cases[0].wind_speed_m_s is None
    write_bladed(path, [("Hub wind speed magnitude", "L/T", 7 * ONES)], group="07")
    assert campaign('files = ["b.$23"]').cases[0].wind_speed_m_s == 7


def test_an_opened_campaign_is_kept_until_a_file_or_a_value_changes(tmp_path, campaign):
    write_outb(tmp_path / "a.outb", turbine(wind=10))
    assert campaign() is campaign()
    write_outb(tmp_path / "b.outb", turbine(wind=14))
    assert [case.wind_speed_m_s for case in campaign().cases] == [10, 14]
    assert campaign('files = ["*.outb"]\nskip_s = 1').cases[0].start_s == pytest.approx(1)
    with pytest.raises(InputError, match="lade 3"):
        campaign(needs=("root3_mx",))
    (tmp_path / "a.outb").unlink()
    assert [case.name for case in campaign().cases] == ["b.outb"]


def test_a_result_goes_stale_with_a_flex_runs_sensor_list(tmp_path, context):
    write_flex(tmp_path / "a.int", [("Wind", "m/s", 7 * ONES)])
    runs = context('files = ["a.int"]')
    before = files_digest(runs.project, runs.key)
    assert files_digest(runs.project, runs.key) == before
    (tmp_path / "sensor").write_text((tmp_path / "sensor").read_text().replace("m/s", "km/h"))
    assert files_digest(runs.project, runs.key) != before


def test_equal_file_names_are_told_apart_by_their_folders(tmp_path, campaign, context):
    for folder in ("s1", "s2"):
        (tmp_path / folder).mkdir()
        write_outb(tmp_path / folder / "run.outb", turbine())
    assert [case.name for case in campaign('files = ["s*", "s1/run.outb"]').cases] == ["s1/run.outb", "s2/run.outb"]
    paths = campaign_paths(context('files = ["s2", "later/*.outb"]'), "runs")
    assert [open_case(context(), "runs", path).rows for path in paths] == [401]
    with pytest.raises(InputError, match=r'no load file is found at "later/\*.outb"'):
        campaign('files = ["s2", "later/*.outb"]')


def test_the_view_lists_factored_extremes_with_their_simultaneous_loads(tmp_path, result_of):
    write_outb(tmp_path / "a.outb", [("LSSTipMys", "kN-m", [1, 9, -2]), ("LSSTipMzs", "kN-m", [4, 5, 6])])
    write_outb(tmp_path / "x.outb", [("LSSTipMys", "kN-m", [0, 3, -6]), ("LSSTipMzs", "kN-m", [0, 1, 8])])
    text = '[loads.runs]\nfiles = ["a.outb"]\ngroups = [{files = ["x.outb"], load_factor = 1.5}]'
    rows = result_of(text, "runs", section="loads").table("hub_extremes").rows()
    found = {row["extreme"]: (row["my_knm"], row["mz_knm"], row["file"], row["time_s"]) for row in rows}
    assert found["Max My"] == (9, 5, "a.outb", 0.05)
    assert found["Min My"] == found["Max Myz"] == (-9, 12, "x.outb", 0.1)


def test_the_view_shows_the_sound_cases_beside_a_bad_one_and_offers_hawc2s_layout(tmp_path, result_of):
    write_hawc2(tmp_path / "a.sel", [("MomentMx Mbdy:blade1 nodenr: 3 coo: blade1 root", "kNm", -ONES)])
    (tmp_path / "b.outb").touch()
    view = result_of('[loads.runs]\nfiles = ["."]', "runs", section="loads")
    assert (view.value("cases"), "b.outb is empty" in view.warnings[0]) == (1, True)
    assert [action.label for action in view.actions] == ["Leave out b.outb", "Use HAWC2's usual layout"]
    assert view.actions[1].changes == {("loads", "runs", "channels", "root1_my"): {"channel": "MomentMx", "sign": -1}}


def test_a_text_file_cut_between_two_rows_is_warned_of_beside_its_siblings(tmp_path, campaign):
    for name in "abc":
        write_csv(tmp_path / f"{name}.csv", turbine())
    assert campaign('files = ["*.csv"]').warnings == ()
    cut = tmp_path / "b.csv"
    cut.write_text("".join(cut.read_text().splitlines(keepends=True)[:300]))

    (warning,) = campaign('files = ["*.csv"]').warnings

    assert warning.startswith("b.csv: shorter than the usual 20 s")
    assert campaign('files = ["*.csv"]\ngroups = [{ role = "extreme", files = ["a.csv", "b.csv"] }]').warnings == ()


@pytest.mark.parametrize("name", ["Stationary_hub_My", "StationaryHubMy"])
def test_bladeds_names_are_known_without_their_blanks(tmp_path, campaign, name):
    write_csv(tmp_path / "a.csv", [(name, "kNm", 3 * ONES)])

    assert campaign('files = ["a.csv"]').cases[0].signal("hub_my") == pytest.approx(3e3 * ONES)


@pytest.mark.parametrize(("write", "name"), [(write_outb, "a.outb"), (write_out, "a.out")])
def test_cancel_acts_inside_a_file(tmp_path, write, name):
    write(tmp_path / name, turbine())
    job = Job()
    job.cancelled.set()

    with pytest.raises(Cancelled), interruptible(job.check):
        open_load_file(tmp_path / name).read([2])

    assert open_load_file(tmp_path / name).read([2]).max() == pytest.approx(600, rel=1e-4)


def test_a_case_that_comes_back_under_a_longer_name_is_warned_of(tmp_path, campaign):
    for name in ("s1/bad.outb", "s1/good.outb", "s2/bad.outb"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        write_outb(tmp_path / name, turbine())
    for text in ("bad.outb", "s1/bad.outb"):
        assert campaign(f'files = ["s1"]\nexclude = ["{text}"]').warnings == ('Left out of "runs" as asked: bad.outb.',)

    (warning,) = campaign('files = ["s1", "s2"]\nexclude = ["bad.outb"]').warnings

    assert warning.startswith('bad.outb: to be left out of "runs", but no case is called so. Did you mean "s')


def test_a_logs_bare_names_are_proposed_by_their_units_and_used_only_once_confirmed(tmp_path, campaign, result_of):
    units = [("rotor", "rpm"), ("Gearbox", "rpm"), ("generator", "deg"), ("generator", "kW"), ("sun gear", "rad/s")]
    units += [("fan", "rpm"), ("planet", "rpm"), ("planet", "rad/s")]
    units += [("aerodynamic torque", "kNm"), ("generator torque", "kNm")]
    write_csv(tmp_path / "a.csv", [(name, unit, 30 * ONES) for name, unit in units])
    train = '[drivetrains.train]\nbodies = [{name = "sun_gear"}, {name = "planet"}]'
    (action,) = result_of(f'[loads.runs]\nfiles = ["a.csv"]\n{train}', "runs", section="loads").actions

    before, after = (campaign('files = ["a.csv"]', changes).cases[0] for changes in (None, action.changes))

    proposed = {"rotor_speed": np.pi, "gearbox_speed": np.pi, "generator_angle": np.pi / 6, "sun_gear_speed": 30}
    assert {path[-1]: after.signal(path[-1])[0] for path in action.changes} == pytest.approx(proposed)
    assert not any(map(before.has, proposed))
    assert [values[0] for values in before.signals("aero_torque", "generator_torque")] == [30e3, 30e3]
