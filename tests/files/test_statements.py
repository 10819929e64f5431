"""Above a record's numbers, statements are applied and prose is only reported."""

import numpy as np
import pytest

from tests.files.test_record_formats import read
from tests.files.test_text_records import COLUMN, SPECTRUM, TIME, assert_is_north, matlab, workbook
from tests.files.writers import EAST, NORTH, STEP, UP, block
from tests.helpers import faults

IN_G = NORTH / 980.665


def table(lines, *columns):
    rows = np.column_stack([TIME, *(columns or [NORTH])])
    return f"{lines}\n" + "".join(",".join(f"{value:.10g}" for value in row) + "\n" for row in rows)


@pytest.mark.parametrize(
    "line",
    [
        "Shake table run 3 (0.1 g)",
        "Sensor resolution (0.001 g)",
        "Accelerometer PCB 393 (10 g)",
        "Divide by 9.81 if you need g",
        "In g: divide by 981",
        "Service level: divide by 2",
        "Do not multiply by 9.81",
        "LSB = 0.1",
        "Conversion: 0.1",
        "Baseline: 0.05 g",
        "DC = 0.05",
        "Instrument sampling rate: 200 Hz",
        "Frequency increment = 0.1",
        "FFT with 4096 points",
        "Original record: 4000 points, trimmed",
    ],
)
def test_prose_is_quoted_and_not_applied(line):
    (part,) = read(table(f"{line}\nTime,Acc"), "Gal")
    assert_is_north([part._replace(warnings=())])
    assert line in part.warnings[0]


@pytest.mark.parametrize(
    "line",
    [
        "Gravity (m/s2): 9.81",
        "Gravity,9.81,m/s2",
        "Constants: g = 9.81 m/s2",
        "CAV (g-s): 0.8",
        "PGA (g): 0.30",
        "Sa(1s) (g): 0.45",
        "Frequency step: 0.05 Hz",
    ],
)
def test_the_unit_of_another_figure_is_not_that_of_the_samples(line):
    content = table(f"{line}\nTime,Acc")
    assert_is_north([read(content, "Gal")[0]._replace(warnings=())])
    assert "states no unit" in faults(read, content)


@pytest.mark.parametrize(
    ("lines", "values", "unit", "warning"),
    [
        ("Time,Kobe (0.1 g)", IN_G, "g", "a level or a factor"),
        ("Time,Acc (tenths of g)", 10 * IN_G, None, "multiplied by 0.1"),
        ("Time,Acc (% of g)", 100 * IN_G, None, None),
        ("time_s,acc_cm_s2", NORTH, None, None),
        ("t,ug", NORTH, "Gal", None),
        ("t,a_g", NORTH, "Gal", None),
        ("Units: m/s2 (g = 9.81)\nTime,Acc", NORTH / 100, None, None),
        ("Acceleration in g (multiply by 9.81 -> m/s2)\nTime,Acc", IN_G, None, "a factor"),
        ("Kobe 1995 (gal)\nTime,Acc", NORTH, None, "taken to be"),
        ("Kobe 1995 (g)\nTime,Acc", NORTH, "Gal", "a unit"),
        (f"PGA (g): {np.abs(IN_G).max():.4f}\nTime,Acc", IN_G, None, "have the peak"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_units(lines, values, unit, warning):
    assert_is_north(read(table(lines, values), unit), warning)


@pytest.mark.parametrize(
    ("lines", "step"),
    [
        ("Sampling rate: 1,000 Hz", 0.001),
        ("Sampling rate: 100,000 Hz", 0.01),
        ("dt = 1.000000000000000021e-002", 0.01),
        ("dt = 1.0 x 10^-2 s", 0.01),
        ("Original dt = 0.005\ndt = 0.01", 0.01),
        ("dt = 0.01 s (resampled from 0.005)", 0.01),
        ("El Centro NS dt=0.02", 0.02),
        ("Original sampling rate 200 Hz; resampled to 100 Hz", None),
        ("Sampling rate: 200 Hz\nResampled from 200 Hz to 100 Hz", None),
        ("Recorded at 200 sps, downsampled to 0.01 s", None),
        ("Sampling rate: 200 Hz, decimated by 2", None),
        ("Filter: 0.1-25 Hz, frequency step 0.05", None),
    ],
)
def test_a_step_is_stated_or_asked_for(lines, step):
    content = f"{lines}\nUnits: gal\n{COLUMN}"
    if step is None:
        assert "choose one with time_step" in faults(read, content)
    assert read(content, time_step=None if step else STEP)[0].motion.time_step.magnitude == (step or STEP)


@pytest.mark.parametrize(
    ("lines", "vertical"),
    [
        ("Vertical acceleration\nAzimuth: 245", True),
        ("Epicentral direction: N45E\nComponent: UD", True),
        ("Channel: 003\nComponent: UP", True),
        ("Dip: -90", True),
        ("Komponente: Z", True),
        ("方向: 上下", True),
        ("Component Z acceleration", True),
        ("NORTHR/SYL-UP", True),
        ("Northridge 1994, Sylmar, UP, gal", True),
        ("Direction: X (Z is up)", False),
        ("Component: H1 (V not included)", False),
        ("Station: Port Island vertical array", False),
        ("Channel: HN3\nAzimuth: 90", False),
    ],
)
def test_the_direction_of_one_channel(lines, vertical):
    assert bool(read(table(f"{lines}\nTime,Acc (gal)"))[0].vertical) is vertical


def test_an_azimuth_does_not_turn_a_vertical_channel():
    assert read(table("# Azimuth: 245\nTime,Acc (gal)"), name="kobe_UP.txt")[0].vertical
    assert read(table("# Azimuth: 245\nTime,UD (gal)"))[0].vertical


@pytest.mark.parametrize(
    ("lines", "vertical"),
    [
        ("Vertical axis: Y\nTime,X,Y,Z", [False, True, False]),
        ("Components: NS EW UD\nColumn order: UD NS EW\nUnits: gal", [True, False, False]),
        ("Components: NS EW UD\nChannels: UD NS EW\nUnits: gal", [None] * 3),
        ("Time,U,V,W", [None] * 3),
    ],
)
def test_the_directions_of_several_channels(lines, vertical):
    assert [part.vertical for part in read(table(lines, NORTH, EAST, UP), "Gal")] == vertical


def test_each_matlab_structure_has_its_own_settings():
    parts = read(matlab(rec1={"acc": NORTH, "dt": 0.01}, rec2={"acc": EAST, "dt": 0.02}, units="gal"))
    assert [part.motion.time_step.magnitude for part in parts] == [0.01, 0.02]
    parts = read(matlab(t=TIME, NS={"acc": NORTH}, UD={"acc": UP}), "Gal")
    assert [part.vertical for part in parts] == [False, True]
    assert_is_north(read(matlab(ug=NORTH, meta={"dt": STEP}), "Gal"))


def test_a_spectrum_under_the_heading_of_a_record():
    flat = "".join(f"{at / 50:.2f},{min(0.4 + at / 20, 0.75):.2f}\n" for at in range(25))
    for content in ("Time (s),Acceleration (g)\n" + SPECTRUM, "T (s),Acceleration (g)\n" + flat):
        assert "response spectrum" in faults(read, content)
    pulse = np.column_stack([TIME, np.sin(TIME / 4 * np.pi)])
    assert read("Time (s),Acceleration (g)\n" + block(pulse.ravel(), "%.4f,", 2))


def test_a_footer_and_a_step_in_three_cells():
    assert_is_north(read(table("Time,Acc (gal)") + "Max,0.3\nSource: a survey\n"), "'Max,0.3', 'Source: a survey'")
    for damaged in ("NaN,0.3", "about 4,0.3"):
        assert "line 402" in faults(read, table("Time,Acc (gal)") + damaged)
    assert_is_north(read(workbook(a=[["dt", 10, "ms"], ["Acc (gal)"], *NORTH[:, None].tolist()])))
