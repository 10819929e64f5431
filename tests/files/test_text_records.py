"""Records without an agency's layout: how their numbers stand, and what the lines above them say."""

import io
import re

import numpy as np
import openpyxl
import pytest
from scipy import io as scipy_io

import rockspec as rs
from tests.files import writers
from tests.files.test_record_formats import assert_holds, read
from tests.files.writers import COUNT, EAST, NORTH, STEP, UP, block
from tests.helpers import faults

TIME = np.arange(COUNT) * STEP
COLUMN, TIMED = block(NORTH, "%.1f", 1), writers.text("", "%.2f %.1f\n")
SPECTRUM = "".join(f"{at / 20:.2f},{min(0.3 + at / 10, 9 / (at + 1)):.4f}\n" for at in range(60))


def assert_is_north(components, warning=None):
    (part,) = components
    assert_holds([part], {part.motion.name: NORTH})
    assert [warning in text for text in part.warnings] == ([True] if warning else [])


@pytest.mark.parametrize(
    "content",
    [
        block(NORTH, "%9.1f", 5),
        block(NORTH, "%9.1f", 7) + "*** End Data ***\n",
        block(NORTH, "%.1f,", 7),
        block(NORTH, "%14.7E", 6),
        block(NORTH, "%.1f ", COUNT),
        block(np.column_stack([TIME, NORTH]).ravel(), "%9.2f", 6),
        "".join(f"{TIME[at]:.2f}" + block(NORTH[at : at + 7], "%9.1f", 7) for at in range(0, COUNT, 7)),
        block(TIME, "%.2f,", COUNT) + block(NORTH, "%.1f,", COUNT),
        "400 points at 0.01 sec intervals\n8 points across\n" + block(NORTH, "%9.1f", 8),
        "400 0.01\n" + TIMED,
        "a title\n400 0.0100\n" + COLUMN,
        "400\n0.01\n" + COLUMN,
    ],
    ids=range(12),
)
def test_the_layout_is_told_from_the_numbers(content):
    assert_is_north(read(content, "Gal", STEP))


def test_channels_are_not_taken_for_rows_of_samples():
    content = block(np.column_stack([NORTH, EAST, UP]).ravel(), "%9.1f", 3)
    assert_holds(read(content, "Gal", STEP), {"column 1": NORTH, "column 2": EAST, "column 3": UP})
    assert "truncated" in faults(read, content[:-10], "Gal", STEP)
    alike = block(np.column_stack([NORTH, 1.02 * NORTH, 1.04 * NORTH]).ravel(), "%9.2f", 3)
    assert len(read(alike, "Gal", STEP)) == 3


def test_the_layout_is_asked_for_where_the_numbers_cannot_tell():
    noise = block(np.random.default_rng(0).normal(size=600), "%9.4f", 3)
    assert 'layout = "rows"' in faults(read, noise, "m/s^2", STEP)
    for layout, sizes in (("rows", [600]), ("columns", [200] * 3)):
        assert [part.motion.acceleration.size for part in read(noise, "m/s^2", STEP, layout=layout)] == sizes
    assert len(read(noise, "m/s^2", STEP, channels=("column 2",))) == 3
    assert "if each row is a channel" in faults(read, block([*NORTH, *EAST], "%.1f ", COUNT), "Gal", STEP)


@pytest.mark.parametrize(
    "line",
    [
        "dt = 10 msec",
        "Time step (ms): 10",
        "Sampling rate: 100 Hz",
        "SAMPLING_FREQUENCY, 100",
        "Samples per second: 100",
        "100 samples/sec",
        "Δt = 0,01 s",
        "dt = 1/100 s",
        "# dt\n# 0.01",
        "400 .01 NPTS, DT",
        "Step 3 of the test\nDelta: 35 km\nequally spaced at .010 sec",
    ],
)
def test_a_step_in_the_lines_above(line):
    assert_is_north(read(f"Units: gal\n{line}\n{COLUMN}"))


@pytest.mark.parametrize(
    ("lines", "size"),
    [
        ("acc (g/10)", 98.0665),
        ("UNITS ARE SEC AND G/1000", 0.980665),
        ("Unit: 0.01 m/s2", 1),
        ("acc (10⁻³ m/s²)", 0.1),
        ("Acceleration (gal) x 0.1", 0.1),
        ("Units: in/s2", 2.54),
        ("PGA (g): 0.42\nUnits: gal", 1),
        ("Record in micro-g", 9.80665e-4),
    ],
)
def test_a_unit_and_its_factor(lines, size):
    warning = "were multiplied by" if re.search("10|0.0?1", lines) else None
    assert_is_north(read(f"{lines}\n" + block(NORTH / size, "%.9e", 1), time_step=STEP), warning)


def test_a_title_is_not_taken_for_the_headings():
    assert_is_north(
        read("Acceleration g/10\n" + block(np.column_stack([TIME, NORTH / 98.0665]).ravel(), "%15.9f", 2)), "by 0.1"
    )
    assert read("Vertical acceleration\n" + TIMED, "Gal")[0].vertical
    assert not read("made-up motion\n" + COLUMN, "Gal", STEP)[0].vertical


def test_a_peak_or_a_step_in_a_heading_is_no_factor():
    for peak in (0.3, 0.1):
        values = NORTH * peak / np.abs(NORTH).max()
        (part,) = read(f"Time (0.01 s),Kobe ({peak} g)\n" + block(np.column_stack([TIME, values]).ravel(), "%.6f,", 2))
        assert (np.abs(part.motion.acceleration.magnitude).max(), part.motion.time_step.magnitude) == (peak, STEP)
        assert not part.warnings


def test_an_offset_is_removed_only_if_the_samples_have_it():
    assert_is_north(read("Offset: 30\n" + block(NORTH + 30, "%.1f", 1), "Gal", STEP), "offset of 30 was removed")
    assert_is_north(read("Offset: 30\n" + COLUMN, "Gal", STEP), "an offset, which was not applied")


@pytest.mark.parametrize(
    ("line", "what"),
    [
        ("Scale factor: 2.5", "a factor"),
        ("Kobe x 0.5", "a factor"),
        ("Units: furlongs", "a unit"),
        ("Frequency: 200 Hz", "a time step"),
        ("Component = 3", "a direction"),
        ("NPTS = 300", "announces 300"),
    ],
)
def test_what_is_not_understood_is_reported(line, what):
    assert_is_north(read(f"{line}\n{COLUMN}", "Gal", STEP), what)


def test_nines_end_a_record_or_mark_a_gap():
    assert_is_north(read(COLUMN + "-999.0\n", "Gal", STEP), "end mark")
    assert "line 401: 9999 marks a missing value" in faults(read, COLUMN + "9999\n" + COLUMN, "Gal", STEP)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Period (s),acc (g)\n" + SPECTRUM, "holds a response spectrum"),
        ("T,Sa (g)\n" + SPECTRUM, "holds a response spectrum"),
        (SPECTRUM, "looks like a response spectrum"),
        ("acc (g x 1000)\n" + COLUMN, "whether to multiply or divide"),
        ("acc (g) x 0.5\n" + COLUMN, "whether to multiply or divide"),
        ("Units: counts\n" + COLUMN, "values in counts"),
        ("Units: gal\ntime,acc (g)\n" + TIMED.replace(" ", ","), "contradicts the unit"),
        ("500 0.01\n" + COLUMN, "400 of the 500"),
        ("dt = 0.005, resampled to dt = 0.01\n" + COLUMN, "choose one with time_step"),
        ("a\n" * 1001 + COLUMN * 9, "the limit is 1,000"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals_name_the_cause(content, message):
    assert message in faults(read, content, "g")


def test_velocity_and_displacement_by_their_letters():
    content = "t a v d\n" + block(np.column_stack([TIME, NORTH, EAST, UP]).ravel(), "%9.2f", 4)
    assert_is_north(read(content, "Gal"))


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def test_a_workbook(tmp_path):
    rows = [["A title"], [], ["Time (s)", "Acc (gal)"], *zip(TIME.tolist(), NORTH.tolist(), strict=True)]
    assert_is_north(read(workbook(a=rows)))
    noted = [[NORTH[0], None, "dt", STEP], [NORTH[1], None, "Units", "gal"], *NORTH[2:, None].tolist()]
    assert_is_north(read(workbook(a=noted)))
    assert "row 404: holds a formula" in faults(read, workbook(a=[*rows, [4, "=B5"]]))
    (tmp_path / "two.xlsx").write_bytes(workbook(a=rows, b=rows[:103]))
    assert "sheet = ...: 'a', 'b'" in faults(rs.read_record, tmp_path / "two.xlsx")
    assert rs.read_record(tmp_path / "two.xlsx", sheet="b")[0].acceleration.size == 100


def matlab(version="5", **variables):
    scipy_io.savemat(buffer := io.BytesIO(), variables, format=version, do_compression=True)
    return buffer.getvalue()


def test_matlab_files():
    assert_is_north(read(matlab(quake=np.array([TIME, NORTH])), "Gal"))
    assert_is_north(read(matlab("4", t=TIME, ag=NORTH), "Gal", name="a.mat"))
    assert_is_north(read(matlab(record={"acc": NORTH, "vel": EAST, "dt": STEP, "units": "cm/s^2"})))
    assert_holds(read(matlab(ns=NORTH, ud=UP, fs=100), "Gal"), {"ns": NORTH})
    assert "not a finite number" in faults(read, matlab(acc=np.append(NORTH, np.nan)), "Gal", STEP)
    assert "there are: dt" in faults(read, matlab(dt=STEP))
    assert "cannot be read" in faults(read, matlab(acc=NORTH)[:-40])
    assert "-v7" in faults(read, b"MATLAB 7.3 MAT-file" + bytes(200))
