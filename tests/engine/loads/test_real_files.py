"""Other people's files, against values that other readers gave."""

import json
from pathlib import Path

import numpy as np
import pytest

from engine.common.errors import InputError
from engine.fatigue.equivalent import single_cycle_ranges
from engine.fatigue.rainflow import count_cycles
from engine.loads.case import Case
from engine.loads.inspection import describe, looks_like_load_file
from engine.loads.mapping import SignalMapping, finder_for
from engine.loads.proposal import propose_hawc2
from engine.loads.reading import open_load_file

_EXPECTED = Path(__file__).resolve().parents[4] / "shared/data/loads/expected.json"
ENTRIES = json.loads(_EXPECTED.read_text()) if _EXPECTED.exists() else {}
SERIES = [name for name, entry in ENTRIES.items() if "rows" in entry and entry.get("is_time_series", True)]
OTHERS = [name for name in ENTRIES if name not in SERIES and name != "_about"]


@pytest.fixture
def data(shared):
    return shared / "data" / "loads"


@pytest.mark.parametrize("name", SERIES)
def test_each_time_series_is_read_as_other_readers_read_it(data, name):
    """The list of expected values asks for 1e-5 of a channel's largest magnitude."""
    expected, found, file = ENTRIES[name], describe(data / name), open_load_file(data / name)

    assert looks_like_load_file(data / name)
    assert (found["format"], found["rows"]) == (expected["format"], expected["rows"])
    assert len(found["channels"]) == expected["n_channels"]
    assert (found["start_s"], found["step_s"]) == pytest.approx((expected["t0"], expected["dt"]), rel=1e-6)
    for channel in (channel for channel in expected["channels"] if channel.get("column") != 0):
        if "column" in channel:
            ours = found["channels"][channel["column"] - 1]
        else:
            ours = next(one for one in found["channels"] if one["name"] == channel["name"])
        if "column" in channel and channel["name"] is not None:
            assert (ours["name"], ours["unit"]) == (channel["name"], channel["unit"])
        tolerance = 1e-5 * max(abs(channel["min"]), abs(channel["max"]))
        for key in ("min", "max", "mean"):
            assert ours[key] == pytest.approx(channel[key], abs=tolerance)
        if fatigue := channel.get("fatigue"):
            cycles = count_cycles(file.read([file.find(ours["label"])])[0])
            ranges = single_cycle_ranges(cycles, [4, 10]) / fatigue["n_eq"] ** (1 / np.array([4, 10]))
            assert cycles.counts.sum() == fatigue["cycles"]
            assert ranges == pytest.approx(list(fatigue["del_range"].values()), rel=1e-5)


@pytest.mark.parametrize("name", OTHERS)
def test_what_is_no_time_series_is_refused_with_the_reason(data, name):
    with pytest.raises(InputError, match=r"not a time series: its output groups are|holds no time series") as error:
        describe(data / name)
    assert Path(name).name in str(error.value)


@pytest.mark.parametrize(("residue", "expected"), [("half", 4718), ("repeat", 4871)])
def test_residue_rules_on_a_published_run(data, residue, expected):
    file = open_load_file(data / "openfast/Test1.outb")
    cycles = count_cycles(file.read([file.find("RootMyc1")])[0], residue)
    assert single_cycle_ranges(cycles, [10])[0] / 600**0.1 == pytest.approx(expected, abs=0.5)


@pytest.mark.parametrize("way_in", ["", "powprod.$PJ", "powprod.%23", "powprod.$05", "powprod.$me", "powprod.$37"])
def test_a_bladed_run_opens_by_any_of_its_files_or_its_folder(data, way_in):
    file = open_load_file(data / "bladed/powprod" / way_in)
    assert (file.path.name, len(file.channels)) == ("powprod.$PJ", 249)
    assert "Simulation step sizes" in file.notes[0]


def test_a_station_of_a_text_group_is_every_fourth_line(data):
    file = open_load_file(data / "bladed/loose/Bladed_out_ascii.%41")
    third_station = np.loadtxt(data / "bladed/loose/Bladed_out_ascii.$41")[2::4, 1]
    assert len(file.channels) == 9 + 32
    assert file.read([file.find("Blade 1 My (Root axes) (at 40.2 m)")])[0].tolist() == third_station.tolist()


def _only_from(file, signal, hidden):
    """A signal as it is derived once the channels that give it directly are marked invalid."""
    channels = type(file.channels)(
        type(one)(one.name, "INVALID", one.detail) if any(part in one.name for part in hidden) else one
        for one in file.channels
    )
    source = finder_for(channels, SignalMapping()).source(signal)
    assert "turned" in source.text
    return source.evaluate(dict(zip(source.columns, file.read(source.columns), strict=True)))


@pytest.mark.parametrize(
    ("name", "signals", "hidden"),
    [
        ("openfast/DLC1.1_0_NREL5MW_OC3_spar_2.outb", "hub_my hub_mz hub_fy hub_fz", ("ys", "zs")),
        ("openfast/DLC1.1_0_NREL5MW_OC3_spar_2.outb", "hub_my_rotating hub_mz_rotating", ("ya", "za")),
        ("openfast/DLC1.1_0_NREL5MW_OC3_spar_4.outb", "root1_mx root2_my", ("xb", "yb")),
        ("openfast/DLC1.1_0_NREL5MW_OC3_spar_4.outb", "root1_mx_coned root3_my_coned", ("xc", "yc")),
        ("bladed/powprod/powprod.$PJ", "hub_my hub_mz hub_fz", ("Stationary",)),
    ],
)
def test_turned_loads_match_the_solvers_own(data, name, signals, hidden):
    """A wrong sense of rotation is off by the full scale; packing and interpolation by up to 2e-3 of it."""
    case = Case.open(data / name, SignalMapping())
    for signal in signals.split():
        own = case.signal(signal)
        assert _only_from(case.file, signal, hidden) == pytest.approx(own, abs=3e-3 * np.abs(own).max())


def test_gauge_moments_move_to_the_hub_moments_that_openfast_gives(data):
    """The NREL 5 MW's gauge is 1.912 m from the hub centre."""
    case = Case.open(data / "openfast/fastout_allnodes.outb", SignalMapping())
    channels = type(case.file.channels)(
        type(one)("x", one.unit) if one.name.startswith("LSSTipM") else one for one in case.file.channels
    )
    with pytest.raises(InputError, match=r"shaft gauge.*distance"):
        finder_for(channels, SignalMapping()).source("hub_my")
    for signal in ("hub_my", "hub_mz"):
        source = finder_for(channels, SignalMapping(gauge_distance_m=1.912)).source(signal)
        moved = source.evaluate(dict(zip(source.columns, case.file.read(source.columns), strict=True)))
        assert moved == pytest.approx(case.signal(signal), abs=100)  # packing; the move takes away 2 MN·m


def test_the_hawc2_proposal_gives_driving_torque_and_downwind_flap(data):
    path = data / "hawc2/gpl/dlc31_wsp25_wdir000_s0000.sel"
    assert not Case.open(path, SignalMapping()).has("root1_my")
    proposal = propose_hawc2(open_load_file(path).channels)
    case = Case.open(path, SignalMapping(tuple(proposal.items()), gauge_distance_m=0.0), skip_s=150.0)

    assert case.signal("hub_mx").mean() == pytest.approx(case.signal("aero_torque").mean(), rel=0.05)
    assert case.signal("root1_my").mean() > 0
    assert case.signal("wind").mean() == pytest.approx(25, abs=1)
    # The shaft's bending is the sum of the blades' flap moments; in HAWC2 each next blade trails.
    angles = [case.signal("azimuth") - 2 * np.pi / 3 * k for k in range(3)]
    tilt = sum(case.signal(f"root{k + 1}_my_coned") * np.cos(angles[k]) for k in range(3))
    yaw = sum(case.signal(f"root{k + 1}_my_coned") * np.sin(angles[k]) for k in range(3))
    assert np.corrcoef(tilt, case.signal("hub_my"))[0, 1] > 0.8
    assert np.corrcoef(yaw, case.signal("hub_mz"))[0, 1] > 0.8


def test_wind_records_are_not_taken_for_loads(shared):
    records = [path for path in (shared / "data/sites/samples").rglob("*") if path.is_file()]
    assert records
    assert [path.name for path in records if looks_like_load_file(path)] == []
