import numpy as np
import pytest

from engine.common.errors import InputError
from engine.drivetrain.rotor import Blade, Polar, blade_element_table
from engine.drivetrain.rotor_files import read_blade, read_performance_table, read_polar

POLARS = ["Cylinder1", "Cylinder2", "DU40_A17", "DU35_A17", "DU30_A17", "DU25_A17", "DU21_A17", "NACA64_A17"]
TABLE = """# Pitch angle vector (deg)
0.0  10.0
# TSR vector
4.0  8.0
# Wind speed vector
11.4
# Power coefficient

0.20  0.16
0.48  0.08
"""


def test_glauerts_ideal_rotor_reaches_its_power_coefficient():
    """Glauert's optimum with swirl has Cp = 0.580 at a tip-speed ratio of 7. Many blades make the tip loss small."""
    radii, blades = np.linspace(0.01, 1, 120), 2000
    inflow = 2 / 3 * np.arctan(1 / (7 * radii))
    chords, angles = 8 * np.pi * radii * (1 - np.cos(inflow)) / blades, np.array([-np.pi, np.pi])
    blade = Blade(radii - 0.01, chords, inflow - 0.1, (0,) * len(radii))
    table = blade_element_table(blade, [Polar(angles, 10 * angles, 0 * angles)], 0.01, blades)
    torque, _ = table.torque(np.ones(1), np.array([7.0]), np.zeros(1), 1.0, 2 / np.pi)
    assert 7 * torque == pytest.approx(0.580, rel=0.015)  # the last strip, 0.8 % of the disc, carries half its load


def test_blade_elements_agree_with_roscos_table(shared):
    """ROSCO's rotor is coned and tilted, and stands in shear, which costs it a few per cent."""
    folder = shared / "data" / "nrel-5mw" / "rotor"
    blade = read_blade(folder / "NRELOffshrBsline5MW_AeroDyn_blade.dat")
    ours = blade_element_table(blade, [read_polar(folder / "Airfoils" / f"{name}.dat") for name in POLARS], 1.5, 3)
    state = np.full(5, 10.0), np.array([7.5, 5, 3, 11, 4]) / 6.3, np.radians([0, 10, 20, 0, 0]), 63, 1.225
    assert ours.torque(*state)[0] == pytest.approx(
        read_performance_table(folder / "Cp_Ct_Cq.NREL5MW.txt").torque(*state)[0], rel=0.05
    )


@pytest.mark.parametrize(
    "saved", [TABLE.encode(), TABLE.replace("\n", "\r\n").encode("utf-16"), TABLE.replace(".", ",").encode()]
)
def test_a_table_of_power_alone_gives_torque_however_it_is_saved(tmp_path, saved):
    (tmp_path / "cp.txt").write_bytes(saved)
    table = read_performance_table(tmp_path / "cp.txt")
    torque, outside = table.torque(np.array([10.0, 10.0]), np.array([1.6, 9.0]), np.zeros(2), 50, 1.2)
    assert torque[0] == pytest.approx(0.5 * 1.2 * np.pi * 50**2 * 10**3 * 0.48 / 1.6)
    assert outside == 0.5


@pytest.mark.parametrize(
    ("read", "text", "words"),
    [
        (read_performance_table, TABLE[:-12], "not 2 rows of 2"),
        (read_performance_table, TABLE.replace("0.16", "nan"), "line 9"),
        (read_performance_table, TABLE.replace("4.0  8.0", "8.0  4.0"), "rise"),
        (read_performance_table, "1 2 3", "Pitch angle vector"),
        (read_polar, "3 NumAlf\n0 0 0.1\n", "promises 3 rows"),
        (read_blade, TABLE, "NumBlNds"),
    ],
)
def test_a_bad_rotor_file_is_named(tmp_path, read, text, words):
    (tmp_path / "bad.dat").write_text(text)
    with pytest.raises(InputError, match=f"bad.dat.*{words}"):
        read(tmp_path / "bad.dat")
