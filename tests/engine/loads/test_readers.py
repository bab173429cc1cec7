import json
import struct
from datetime import datetime
from functools import partial

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from engine.common.errors import InputError
from engine.loads.formats import binary, number_rows, table
from engine.loads.inspection import describe, looks_like_load_file
from engine.loads.reading import open_load_file
from engine.loads.runs import find_runs
from engine.loads.units import parse_unit
from tests.engine.loads import writers

RAMP, WAVE = np.linspace(-3, 5, 40), 100 * np.sin(np.arange(40.0))
CHANNELS = [("Ramp", "kN", RAMP), ("Wave", "kNm", WAVE)]
WRITERS = {
    **{f"id{number}.outb": partial(writers.write_outb, file_id=number) for number in (1, 2, 3, 4)},
    "text.out": writers.write_out,
    "table.csv": writers.write_csv,
    "binary.$PJ": writers.write_bladed,
    "text.$PJ": partial(writers.write_bladed, text=True),
    "binary.sel": writers.write_hawc2,
    "text.sel": partial(writers.write_hawc2, binary=False),
    "rows.int": writers.write_flex,
    "sensors.res": partial(writers.write_flex, layout=3),
    "blocks.hdf5": writers.write_gtsdf,
}


@pytest.mark.parametrize("in_pieces", [False, True])
@pytest.mark.parametrize("name", WRITERS)
def test_each_format_gives_back_what_was_written(tmp_path, monkeypatch, name, in_pieces):
    if in_pieces:  # as a file of gigabytes is read
        for module, limit in ((binary, "_PIECE_BYTES"), (number_rows, "_PIECE_BYTES"), (table, "_PIECE_BYTES")):
            monkeypatch.setattr(module, limit, 100)
        monkeypatch.setattr(number_rows, "_KEEP_WHOLE_BYTES", 0)
        monkeypatch.setattr(table, "_WHOLE_BYTES", 0)
    file = open_load_file(WRITERS[name](tmp_path / name, CHANNELS))
    wave, ramp = file.read([file.find("wave"), file.find("Ramp")])

    assert (file.time.rows, file.time.step_s) == (40, pytest.approx(0.05))
    assert wave == pytest.approx(WAVE, abs=100 / 32000)  # one step of 16 bits
    assert ramp == pytest.approx(RAMP, abs=5 / 32000)
    for rows in slice(0, 1), slice(3, 11), slice(17, 33), slice(31, 99):
        assert file.read([file.find("wave"), file.find("Ramp")], rows).tolist() == [[*wave[rows]], [*ramp[rows]]]


@pytest.mark.parametrize("name", WRITERS)
@settings(max_examples=60, deadline=None, database=None, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(data=st.data())
def test_no_cut_off_or_corrupted_file_crashes_a_reader(tmp_path_factory, name, data):
    folder = tmp_path_factory.mktemp("damage")
    path = WRITERS[name](folder / name, CHANNELS)
    victim = data.draw(st.sampled_from(sorted(folder.iterdir())))
    raw = bytearray(victim.read_bytes())
    places = st.integers(0, len(raw) - 1) | st.integers(0, min(len(raw) - 1, 200))
    for place, patch in data.draw(st.lists(st.tuples(places, st.binary(min_size=1, max_size=4)), max_size=4)):
        raw[place : place + len(patch)] = patch
    victim.write_bytes(raw[: data.draw(st.just(len(raw)) | places)])

    looks_like_load_file(path)
    try:
        json.dumps(describe(path), allow_nan=False)
    except InputError as error:
        assert path.stem in str(error) or victim.name in str(error)


@pytest.mark.parametrize("name", [name for name in WRITERS if name != "table.csv"])
def test_a_file_that_lacks_its_last_bytes_is_refused(tmp_path, name):
    path = WRITERS[name](tmp_path / name, CHANNELS)
    victim = {".$PJ": path.with_suffix(".$23"), ".sel": path.with_suffix(".dat")}.get(path.suffix, path)
    victim.write_bytes(victim.read_bytes()[:-3])
    with pytest.raises(InputError, match="cut off or damaged") as error:
        describe(path)
    assert victim.name in str(error.value)


@pytest.mark.parametrize("name", ["a.outb", "a.out", "a.csv", "a.int", "a.hdf5", "a.sel"])
def test_an_empty_file_is_named(tmp_path, name):
    (tmp_path / name).touch()
    with pytest.raises(InputError, match=f"{name} is empty"):
        describe(tmp_path / name)


def test_an_unknown_file_id_is_refused_by_its_number(tmp_path):
    with pytest.raises(InputError, match="file ID 7"):
        describe(writers.write_outb(tmp_path / "a.outb", CHANNELS, file_id=7))


def test_a_header_that_promises_too_much_is_refused_before_allocating(tmp_path):
    path = writers.write_outb(tmp_path / "a.outb", CHANNELS)
    raw = path.read_bytes()
    path.write_bytes(raw[:6] + struct.pack("<i", 2**31 - 1) + raw[10:])
    with pytest.raises(InputError, match="promises 2,147,483,647 rows"):
        describe(path)


@pytest.mark.parametrize("rows", [48_001, 130_001, 200_001])
def test_the_uneven_time_stamps_of_id_1_are_accepted(tmp_path, rows):
    """With 131,072 levels, stamps skip a level now and then, or repeat."""
    time = open_load_file(writers.write_outb(tmp_path / "a.outb", [("A", "m", np.ones(rows))], 0.0125, 60.0, 1)).time
    assert (time.start_s, time.step_s, time.gaps) == (pytest.approx(60.0), pytest.approx(0.0125), ())


def test_two_channels_with_one_name_both_survive(tmp_path):
    file = open_load_file(writers.write_outb(tmp_path / "a.outb", [("Twin", "kN", RAMP), ("Twin", "kN", WAVE)]))
    assert file.read([file.find("Twin #1"), file.find("Twin #2")]).tolist() == [RAMP.tolist(), WAVE.tolist()]
    with pytest.raises(InputError, match=r'2 different channels.*"Twin #1", "Twin #2"'):
        file.find("Twin")


def test_an_invalid_channel_is_missing_and_not_zero(tmp_path):
    path = writers.write_outb(tmp_path / "a.outb", [*CHANNELS, ("RotSpeed", "INVALID", 0 * RAMP)])
    assert describe(path)["channels"][2]["mean"] is None
    with pytest.raises(InputError, match="INVALID"):
        open_load_file(path).find("RotSpeed")


@pytest.mark.parametrize(("kept", "lost"), [(".sel", ".dat"), (".dat", ".sel")])
def test_either_file_opens_a_hawc2_pair_and_a_missing_partner_is_named(tmp_path, kept, lost):
    path = writers.write_hawc2(tmp_path / "run.sel", CHANNELS).with_suffix(kept)
    assert open_load_file(path).time.rows == 40
    path.with_suffix(lost).unlink()
    with pytest.raises(InputError, match=f"needs its .* run{lost}"):
        open_load_file(path)


def test_gtsdf_marks_a_missing_value(tmp_path):
    path = writers.write_gtsdf(tmp_path / "a.hdf5", [("A", "m", np.where(np.arange(40) == 7, np.nan, RAMP))])
    assert np.flatnonzero(np.isnan(open_load_file(path).read([0])[0])).tolist() == [7]


def test_a_terminated_bladed_run_and_a_missing_group_are_warned_of(tmp_path):
    path = writers.write_bladed(tmp_path / "run.$PJ", CHANNELS)
    writers.write_bladed(path, CHANNELS, group="05")
    path.with_suffix(".$05").unlink()
    path.with_suffix(".$TE").write_text("Run terminated by user")
    assert open_load_file(path).warnings == (
        'Bladed did not finish this run: "Run terminated by user".',
        "Output group 05 is left out, since run.$05 is missing.",
    )


def test_fortran_overflow_and_long_exponents(tmp_path):
    (tmp_path / "a.out").write_text("Time A\n(s) (kN)\n0.0 1.5-100\n0.1 *******\n0.2 2.0D+01\n")
    assert open_load_file(tmp_path / "a.out").read([0])[0] == pytest.approx([1.5e-100, np.nan, 20], nan_ok=True, abs=0)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Time [s],My [kN·m]\n0,1.5\n0.5,2.5\n1,-3\n", "utf-8-sig"),
        ("Time (s)\tMy (kNm)\r\n0\t1.5\r\n0.5\t2.5\r\n1\t-3\r\n", "utf-16"),
        ("Rig 4, März\n\nZeit;My\ns;kN·m\n0;1,5\n0,5;2,5\n\n1;-3\n", "cp1252"),
        ("Time_[ms],My_[kN-m]\n0,1.5\n500,2.5\n1000,-3\n", "ascii"),
        ("note,time_s,My_kNm\nstart,0,1.5\n,0.5,2.5\n,1,-3\n", "ascii"),
        ("Time [s],My [kNm]\ns,-\n0,1.5\n0.5,2.5\n1,-3\n", "ascii"),
        ("Time,My\n[s],[kNm]\n0,1.5\n0.5,2.5\n1,-3\n", "ascii"),
    ],
)
def test_tables_as_people_save_them(tmp_path, text, encoding):
    (tmp_path / "a.csv").write_bytes(text.encode(encoding))
    file = open_load_file(tmp_path / "a.csv")
    assert [(channel.name, parse_unit(channel.unit).symbol) for channel in file.channels] == [("My", "kN·m")]
    assert (file.time.step_s, file.read([0])[0].tolist(), file.warnings) == (0.5, [1.5, 2.5, -3], ())


def test_only_real_units_are_taken_from_a_header_and_two_that_differ_are_none(tmp_path):
    (tmp_path / "a.csv").write_text("t_s,load_min,phase_a,wind_m_s,F [kN]\ns,,,,N\n0,1,1,1,1\n1,2,2,2,2\n")
    found = [(channel.name, channel.unit) for channel in open_load_file(tmp_path / "a.csv").channels]
    assert found == [("load_min", ""), ("phase_a", ""), ("wind", "m/s"), ("F", "kN or N")]


def test_a_spoilt_first_row_is_not_taken_for_a_header(tmp_path):
    (tmp_path / "a.csv").write_text("Time [s],A [kN],B [kN]\nabout 0,1,1\n1,2,2\n2,3,3\n3,4,4\n")
    with pytest.raises(InputError, match='line 2: "about 0" is not a time'):
        describe(tmp_path / "a.csv")


def test_a_workbook_with_a_row_of_units(tmp_path):
    import openpyxl

    book = openpyxl.Workbook()
    for row in (["Time", "Blade 1 My (Root axes)"], ["s", "Nm"], [0, 1.5], [0.5, 2.5]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    (channel,) = describe(tmp_path / "a.xlsx")["channels"]
    assert (channel["name"], channel["unit"], channel["mean"]) == ("Blade 1 My (Root axes)", "Nm", 2.0)


def _times(tmp_path, stamps, header="Time [s]"):
    (tmp_path / "a.csv").write_text(f"{header},A [kN]\n" + "".join(f"{stamp},1\n" for stamp in stamps))
    return open_load_file(tmp_path / "a.csv")


def test_dates_serve_as_time_and_a_missing_unit_is_said(tmp_path):
    file = _times(tmp_path, [f"2026-03-01 14:00:0{k / 4}" for k in range(9)], "Timestamp")
    assert (file.time.step_s, file.started) == (0.25, datetime(2026, 3, 1, 14))
    assert "taken to be in seconds" in _times(tmp_path, [0, 1, 2], "Time").warnings[0]


def test_rounded_time_is_even_and_a_small_gap_is_reported(tmp_path):
    assert _times(tmp_path, np.round(0.0125 * np.arange(801), 2)).time.step_s == pytest.approx(0.0125)
    time = _times(tmp_path, np.delete(0.5 * np.arange(400), 200)).time
    assert (time.step_s, time.gaps) == (0.5, ((99.5, 0.5),))


@pytest.mark.parametrize(
    ("stamps", "cause"),
    [
        (np.r_[0:50, 80:130], "gap in time, from 49 s to 80 s"),
        (np.r_[0:50, 0:50], "backwards"),
        (np.arange(50) ** 1.5, "uneven time steps"),
        (np.r_[0:50, 50:75:0.5], "uneven time steps"),
    ],
)
def test_time_that_is_not_evenly_spaced_is_refused(tmp_path, stamps, cause):
    with pytest.raises(InputError, match=cause):
        _times(tmp_path, stamps)


@pytest.mark.parametrize(
    ("text", "to_si"),
    [("kN-m", 1e3), ("kN·m", 1e3), ("N*m", 1), ("MNm", 1e6), ("m/sec", 1), ("kN?", None), ("mN", None), ("-", None)],
)
def test_units_are_recognised_but_never_guessed(text, to_si):
    assert getattr(parse_unit(text), "to_si", None) == to_si


def test_a_folder_gives_each_run_once(tmp_path):
    (tmp_path / "deep").mkdir()
    writers.write_outb(tmp_path / "a.outb", CHANNELS)
    for twin in ("a.out", "a.AD.out"):
        writers.write_out(tmp_path / twin, CHANNELS)
    for group in ("05", "23"):
        writers.write_bladed(tmp_path / "deep/b.$PJ", CHANNELS, group=group)
    writers.write_hawc2(tmp_path / "deep/c.sel", CHANNELS)
    (tmp_path / "notes.txt").write_text("no loads")

    for pattern in (".", "**/*"):
        found, remarks = find_runs(tmp_path, pattern)
        assert [path.name for path in found] == ["a.outb", "b.$PJ", "c.sel"]
        assert "a.AD.out, a.out: not counted" in remarks[0]


@pytest.mark.parametrize("text", ["m.N", "m·N", "(m N)", "m-Nm"])
def test_metre_newton_is_never_meganewton(text):
    assert parse_unit(text) is None


def test_a_table_between_blanks_that_lacks_a_cell_is_refused_at_that_line(tmp_path):
    rows = [f"{row} 1.5 200" if row != 20 else "20     200" for row in range(40)]
    (tmp_path / "a.txt").write_text("\n".join(["Time[s] Fx[kN] My[kNm]", *rows, ""]))
    with pytest.raises(InputError, match=r"line 22.*2 cells under 3 names"):
        open_load_file(tmp_path / "a.txt")
