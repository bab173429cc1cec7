import datetime
import random

import numpy as np
import pytest
import xlsxwriter

from engine.common.errors import InputError
from engine.wind.inspection import describe, looks_like_wind_record
from tests.engine.wind.helpers import read, record_of, seconds


def with_stamps(folder, *stamps, **corrections):
    rows = [f"{stamp};{5 + row}.5" for row, stamp in enumerate(stamps)]
    return record_of(folder, "\n".join(["Time;Speed 80 m (m/s)", *rows]), **corrections)


@pytest.mark.parametrize(
    ("stamps", "order", "first"),
    [
        (["09/01/2016 23:40", "09/01/2016 23:50", "10/01/2016 00:00"], "day-first", "2016-01-09 23:40"),
        (["09/01/2016 23:40", "09/01/2016 23:50", "09/02/2016 00:00"], "month-first", "2016-09-01 23:40"),
        (["16/01/09 23:40", "16/01/09 23:50", "16/01/10 00:00"], "year-first", "2016-01-09 23:40"),
        (["31.12.99 23:40", "31.12.99 23:50", "31.12.99 24:00"], "day-first", "1999-12-31 23:40"),
        (["1/9/2016 11:40 PM", "1/9/2016 11:50 PM", "1/10/2016 12:00 AM"], "month-first", "2016-01-09 23:40"),
        (["09-Jan-2016 23:40", "9 January 2016 23:50", "Jan 10, 2016"], "year-first", "2016-01-09 23:40"),
        (["201601092340", "201601092350", "201601100000"], "year-first", "2016-01-09 23:40"),
        (["42378.98611", "42378.99306", "42379"], "year-first", "2016-01-09 23:40"),
        (["1452382800", "1452383400", "1452384000"], "year-first", "2016-01-09 23:40"),
    ],
)
def test_one_date_order_is_settled_for_the_file(tmp_path, stamps, order, first):
    record = with_stamps(tmp_path, *stamps)
    assert record.date_order == order
    assert record.times_s.tolist() == [seconds(first) + 600 * row for row in range(3)]
    assert record.notes == ()


def test_an_order_that_the_file_cannot_prove_is_pointed_out_and_can_be_set(tmp_path):
    stamps = "09/01/2016 10:00", "09/01/2016 10:10"
    assert "more than one order" in with_stamps(tmp_path, *stamps).notes[0]
    corrected = with_stamps(tmp_path, *stamps, date_order="month-first")
    assert (corrected.times_s[0], corrected.notes) == (seconds("2016-09-01 10:00"), ())


def test_daily_files_settle_their_order_together(tmp_path):
    for day in (3, 4, 5):
        (tmp_path / f"{day}.csv").write_text(f"Time,Speed\n02/0{day}/2008 00:00,5.5\n02/0{day}/2008 00:10,6.5\n")
    record = read(*sorted(tmp_path.iterdir()))
    assert (record.date_order, record.times_s[0]) == ("month-first", seconds("2008-02-03"))


def test_dates_in_two_orders_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"mast.csv, line 4.*one order"):
        with_stamps(tmp_path, "13/01/2016 00:00", "14/01/2016 00:00", "01/15/2016 00:00", "01/16/2016 00:00")


def test_stamps_with_and_without_offsets_mix(tmp_path):
    stamps = "2013-03-10 01:40", "2013-03-10 01:50-07:00", "2013-03-10T03:00:00-0600", "2013-03-10 03:10"
    record = with_stamps(tmp_path, *stamps, "2013-03-10T09:20:00Z")
    assert record.times_s.tolist() == [seconds("2013-03-10 08:40") + 600 * row for row in range(5)]
    assert "2 stamps lack the offset" in record.notes[0]


def test_gaps_do_not_lengthen_the_step_and_stray_stamps_do_not_shorten_it(tmp_path):
    assert with_stamps(tmp_path, *(f"2016-01-09 {at}" for at in ("00:00", "00:30", "01:00", "01:10"))).step_s == 600
    stray = ("00:00", "00:10", "00:20", "00:30", "00:40", "00:50", "00:52", "01:00", "01:10")
    assert with_stamps(tmp_path, *(f"2016-01-09 {at}" for at in stray)).step_s == 600


@pytest.mark.parametrize(
    "text",
    [
        "Date,Time,Speed\n2016-01-09,23:50,5.5\n2016-01-10,00:00,6.5\n",
        "Date,Time,Speed\n20160109,2350,5.5\n20160110,0,6.5\n",
        "Stamp Speed\n2016-01-09 23:50 5.5\n2016-01-10 00:00 6.5\n",
        "#YY MM DD hh mm WSPD GST\n#yr mo dy hr mn m/s m/s\n2016 01 09 23 50 5.5 7.0\n2016 01 10 00 00 6.5 8.0\n",
        "Station,Valid,Speed\nAMW,2016-01-09 23:50,5.5\nAMW,2016-01-10 00:00,6.5\n",
    ],
)
def test_the_time_is_found_wherever_it_stands(tmp_path, text):
    record = record_of(tmp_path, text)
    assert record.times_s.tolist() == [seconds("2016-01-09 23:50"), seconds("2016-01-10")]
    assert [one.speeds.tolist() for one in record.anemometers] == [[5.5, 6.5]]


@pytest.mark.parametrize(
    ("name", "factor"),
    [
        ("Speed 80 m (mph)", 0.44704),
        ("WS80m_knots", 0.514444),
        ("Wind speed at 80m [kn]", 0.514444),
        ("Spd80m kts", 0.514444),
        ("Speed 80 m (km/h)", 1 / 3.6),
        ("Windgeschwindigkeit 80m [m s-1]", 1),
    ],
)
def test_speeds_and_their_deviations_are_converted(tmp_path, name, factor):
    record = record_of(tmp_path, f"Time,{name},Speed std 80m\n2016-01-09 00:00,10,1\n2016-01-09 00:10,20,2\n")
    (one,) = record.anemometers
    assert (one.height_m, one.unit is None) == (80, False)
    assert [*one.speeds, *one.deviations] == pytest.approx(factor * np.array([10, 20, 1, 2]), rel=1e-6)


@pytest.mark.parametrize("case", [str, str.upper, str.lower])
def test_deviations_maxima_and_vertical_speeds_are_not_mean_speeds(tmp_path, case):
    names = [
        *("Spd80mNStd", "Spd80mNMax", "Spd80mNMin", "Spd80mN", "Gust 80m (m/s)", "80m Vertical Speed (m/s)", "T2m"),
        *("Max wind speed 80m", "80m Z-wind (m/s)", "Uz_Avg (m/s)", "Rotor speed (rpm)", "Speed of sound (m/s)"),
        *("WS_80m_SD", "Wind direction 80m", "Wind Shear (38_ 122 m)"),
    ]
    cells = ",".join(str(column + 0.5) for column in range(len(names)))
    record = record_of(
        tmp_path, case(f"Time,{','.join(names)}\n") + f"2016-01-09 00:00,{cells}\n2016-01-09 00:10,{cells}\n"
    )
    found = [(one.name, one.height_m, one.deviation_column) for one in record.anemometers]
    assert found == [(case("Spd80mN"), 80, case("Spd80mNStd"))]


def test_a_speed_column_of_text_or_of_signed_values_is_set_aside_with_a_reason(tmp_path):
    rows = [f"2016-01-09 0{hour}:00,5.5,5.5 m/s,{hour - 4.5}" for hour in range(9)]
    record = record_of(tmp_path, "\n".join(["Time,Speed 40 m,Speed 80 m,Sonic (m/s)", *rows]))
    assert [one.name for one in record.anemometers] == ["Speed 40 m"]
    assert '"5.5 m/s" in line 2' in record.notes[0]
    assert "changes its sign" in record.notes[1]


def test_missing_value_codes_are_no_speeds(tmp_path):
    cells = ["5.5", "", "NaN", '"NAN"', "None", "9999", "9998", "-99.9", "-999", "99.9", "0", "oops"]
    rows = [f"2016-01-09 {hour:02}:00,{cell}" for hour, cell in enumerate(cells)]
    record = record_of(tmp_path, "\n".join(["Time,Speed (mph)", *rows, ""]))
    (one,) = record.anemometers
    assert one.speeds[np.isfinite(one.speeds)].tolist() == [5.5 * 0.44704, 0]
    assert one.codes == 5
    assert "line 13" in record.notes[0]


LAYOUTS = {
    "Triton sodar": (
        "Station Name;Triton 123\nExported;01.09.2016\n"
        "Date and Time;40m Wind Direction;40m Wind Speed;40m Wind Vert;Quality (Station Height 40m);"
        "77m Wind Direction;77m Wind Speed;77m Wind Vert;Quality (Station Height 77m)\n;°;m/s;m/s;%;°;m/s;m/s;%\n"
        "31.08.2016 23:50;200,5;5,5;0,1;98;201,5;7,5;0,2;97\n01.09.2016 00:00;200,5;6,5;0,1;98;;;;0\n"
    ),
    "ZX lidar": (
        "CSV Converter: v1.2,Filter: v1.0,Unit: 123,Time sync: UTC +0 hrs,Measurement heights: 77m 40m\n"
        "Reference,Time and Date,Timestamp (s),Status Flags,MET Wind Speed (m/s),Horizontal Wind Speed (m/s) at 77m,"
        "Horizontal Wind Speed Min (m/s) at 77m,Horizontal Wind Speed Std. Dev. (m/s) at 77m,"
        "Vertical Wind Speed (m/s) at 77m,Horizontal Wind Speed (m/s) at 40m,Checksum\n"
        '17,31/08/2016 23:50:00,526002600,Fully Operational,2.5,7.5,4.1,0.75,0.1,5.5,"a;b,c|d#(\n'
        "18,01/09/2016 00:00:00,526003200,Fully Operational,2.5,9998,9998,9999,9999,6.5,x,y,,'z;\n"
    ),
    "Ammonit": (
        "datetime,A77m;wind_speed;Avg (m/s),A77m;wind_speed;Max (m/s),A77m;wind_speed;StdDev (m/s),"
        "A77m;wind_speed;Count,A40m;wind_speed;Avg (m/s),Spare;wind_speed;Avg (m/s),Vane;wind_direction;Avg (°)\n"
        "2016-08-31 23:50:00,7.5,9.1,0.75,600,5.5,1.5,200\n2016-09-01 00:00:00,None,None,None,0,6.5,1.5,200\n"
    ),
    "WindCube": (
        "HeaderLength=3\nVersion=1\nAltitudes(m)=\t40\t77\n"
        "Date\tWiperCount\tTm\tVhm1\tdVh1\tVhMax1\tAzim1\tum1\tdu1\tAvail\tVhm2\tdVh2\tVhMax2\tAzim2\tum2\tdu2\tAvail\n"
        "31/08/2016 23:50:00\t0\t20\t5.5\t0.5\t7\t200\t-1\t0.1\t100\t7.5\t0.75\t9\t200\t-1\t0.1\t100\n"
        "01/09/2016 00:00:00\t0\t20\t6.5\t0.5\t7\t200\t-1\t0.1\t100\tNaN\tNaN\tNaN\tNaN\tNaN\tNaN\t0\n"
    ),
}


@pytest.mark.parametrize("maker", LAYOUTS)
def test_layouts_of_which_there_is_no_real_file(tmp_path, maker):
    """These are written from descriptions of the formats."""
    record = record_of(tmp_path, LAYOUTS[maker])
    by_height = {one.height_m: one for one in record.anemometers if one.height_m}
    assert (record.format, record.notes, sorted(by_height)) == (maker, (), [40, 77])
    assert record.times_s.tolist() == [seconds("2016-08-31 23:50"), seconds("2016-09-01")]
    np.testing.assert_array_equal([by_height[40].speeds, by_height[77].speeds], [[5.5, 6.5], [7.5, np.nan]])
    if maker != "Triton sodar":
        np.testing.assert_array_equal(by_height[77].deviations, [0.75, np.nan])


def test_a_workbook(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "mast.xlsx", {"default_date_format": "dd/mm/yy hh:mm"}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(1, 1, ["Time", "Speed 100 ft (mph)"])
        for row in range(3):
            sheet.write_row(2 + row, 1, [datetime.datetime(2016, 1, 9, 0, 10 * row), 9 + row])
    found = describe(tmp_path / "mast.xlsx")
    assert (found["rows"], found["step_s"]) == (3, 600)
    assert (found["speeds"][0]["height_m"], found["speeds"][0]["mean_m_s"]) == pytest.approx((30.48, 4.4704))


def test_files_keep_their_own_units_and_may_not_move_an_anemometer(tmp_path):
    def write(name, height, unit):
        header = f"SDR\t7\nChannel #\t1\nHeight\t{height}\nUnits\t{unit}\nDate & Time Stamp\tCH1Avg\tCH1SD\n"
        (tmp_path / name).write_text(f"{header}2016-01-{name} 00:00\t10.0\t1.0\n")
        return tmp_path / name

    (one,) = read(write("10", "39 m", "m/s"), write("11", "39 m", "mph")).anemometers
    assert one.speeds.tolist() == pytest.approx([10, 4.4704])
    with pytest.raises(InputError, match=r"39 m in 10 and at 30\.48 m in 12"):
        read(tmp_path / "10", write("12", "100 ft", "m/s"))


TAB = "Site\n0 0 60\n2 1 0\n25 75\n2 1000 0\n4 0 500\n6 0 500\n"


TAB_ROWS = [line.split() for line in TAB.replace("2 1000", "2.0 1000").splitlines()]
TAB_FORMS = {
    "quoted lines": lambda row: f'"{" ".join(row)}"',
    "quoted cells": lambda row: ",".join(f'"{cell}"' for cell in row),
    "remarks": lambda row: " ".join(row) + "\tchecked twice",
    "commas, padded": lambda row: ",".join([*row, "", ""][:4]),
    "semicolons and decimal commas": lambda row: ";".join(row).replace(".", ",") + ";\n;;",
}


@pytest.mark.parametrize("form", TAB_FORMS)
def test_a_frequency_table_that_a_spreadsheet_saved(tmp_path, form):
    (tmp_path / "site.tab").write_text("\n".join(map(TAB_FORMS[form], TAB_ROWS)))
    (speed,) = describe(tmp_path / "site.tab")["speeds"]
    assert (speed["height_m"], speed["mean_m_s"]) == (60, pytest.approx(0.25 * 1 + 0.75 * 4))


def test_a_frequency_table_with_a_column_of_other_numbers_is_explained(tmp_path):
    (tmp_path / "site.tab").write_text(TAB.replace("\n", " 7\n"))
    with pytest.raises(InputError, match=r"does not begin as a frequency table does.*Remove any other lines"):
        describe(tmp_path / "site.tab")


@pytest.mark.parametrize("unit", ["Bft", "cm/s"])
def test_a_speed_in_an_unknown_unit_is_not_read_as_metres_a_second(tmp_path, unit):
    text = f"Time,Speed 80m ({unit}),Speed 40m\n2020-01-01 00:00,4,7\n2020-01-01 00:10,5,8\n"
    assert [one.name for one in record_of(tmp_path, text).anemometers] == ["Speed 40m"]


def test_a_frequency_table(tmp_path):
    (tmp_path / "site.tab").write_text("A second title\n\n" + TAB)
    assert describe(tmp_path / "site.tab")["speeds"][0]["mean_m_s"] == pytest.approx(0.25 * 1 + 0.75 * 4)
    (tmp_path / "site.tab").write_text(TAB[:-5])
    with pytest.raises(InputError, match=r"site\.tab, line 7.*cut off"):
        describe(tmp_path / "site.tab")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Time,Wind speed\n0,5.5\n0.05,5.6\n", "no column of dates and times"),
        ("2016-01-09 00:00,5.5\n2016-01-09 00:10,5.6\n", "no row of column names"),
        ("Time,Pressure\n2016-01-09 00:00,990\n", "no column of mean wind speed"),
    ],
)
def test_what_is_no_wind_record_says_what_it_lacks(tmp_path, text, words):
    (tmp_path / "other.csv").write_text(text)
    assert not looks_like_wind_record(tmp_path / "other.csv")
    with pytest.raises(InputError, match=f"other.csv.*{words}"):
        describe(tmp_path / "other.csv")


def damaged(content, chance):
    """The content after one to three accidents."""
    junk = [b",", b";", b"\t", b'"', b"\n", b"\r", b"\0", b"\xff", b"-", b"1e999", b"9" * 30, b" ", b"#", b":", b"/"]
    for _ in range(chance.randint(1, 3)):
        at, lines = chance.randrange(len(content) + 1), content.splitlines(keepends=True) or [b""]
        line = chance.randrange(len(lines))
        content = chance.choice(
            [
                content[:at],
                content[at:],
                content[:at] + chance.choice(junk) + content[at:],
                content[:at] + content[at + chance.randint(1, 20) :],
                content.replace(chance.choice(junk), chance.choice(junk)),
                b"".join(lines[:line] + lines[line + 1 :]),
                b"".join(lines[: line + 1] + lines[chance.randrange(line + 1) :]),
            ]
        )
    return content


def test_damaged_files_give_plausible_values_or_a_message_that_names_them(tmp_path):
    chance, path = random.Random(4), tmp_path / "damaged.csv"
    originals = [text.encode() for text in (*LAYOUTS.values(), TAB)]
    refused = 0
    for _ in range(600):
        path.write_bytes(damaged(chance.choice(originals), chance))
        try:
            found = describe(path)
        except InputError as error:
            assert "damaged.csv" in str(error)
            refused += 1
        else:
            assert all(0 <= (speed["mean_m_s"] or 0) <= 120 for speed in found["speeds"])
    assert 50 < refused < 550  # both ends are exercised


@pytest.mark.parametrize(("west", "expected"), [(270, np.nan), (-90, -99)])
def test_minus_99_is_a_direction_only_on_a_signed_vane(tmp_path, west, expected):
    rows = [f"2017-01-01 00:{row}0,5.5,{degrees}" for row, degrees in enumerate((west, -99, 99))]
    record = record_of(tmp_path, "\n".join(["Time,Speed 80 m (m/s),Direction 80 m", *rows]))
    np.testing.assert_array_equal(record.vanes[0].degrees, [west, expected, 99])
