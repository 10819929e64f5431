import io
import re
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rockspec as rs
from rockspec.files.records.channel import Settings
from rockspec.files.records.record import read_record
from tests.files import writers
from tests.files.writers import COUNT, EAST, LAYOUTS, NORTH, STEP
from tests.helpers import faults

AGENCIES = [name for name in LAYOUTS if name not in ("text", "jma")]  # these two announce no length


def read(content, unit=None, time_step=None, name="record.dat", **keys):
    data = content.encode() if isinstance(content, str) else content
    return read_record(data, name, Settings(unit, time_step and rs.Quantity(time_step, "s"), **keys)).components


def assert_holds(components, expected):
    found = {part.motion.name: part.motion for part in components if not part.vertical}
    assert list(found) == list(expected)
    for name, values in expected.items():
        np.testing.assert_allclose(found[name].acceleration.m_as("cm/s^2"), values, atol=1e-4)
        assert found[name].time_step.m_as("s") == STEP


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(("encoding", "line_end"), [("utf-8", "\n"), ("utf-16", "\r\n"), ("cp1254", "\r")])
def test_each_format_is_recognised_by_content(layout, encoding, line_end):
    text, expected = LAYOUTS[layout]
    components = read(("\n" + text + "\n\n").replace("\n", line_end).encode(encoding))
    assert_holds(components, expected)
    assert not [warning for part in components for warning in part.warnings]


@pytest.mark.parametrize("layout", AGENCIES)
@pytest.mark.parametrize("share", [0.55, 0.8, 0.97])
def test_a_truncated_file_is_refused_with_its_line(layout, share):
    text = LAYOUTS[layout][0]
    assert re.search(r"line \d+", faults(read, text[: int(len(text) * share)]))


@pytest.mark.parametrize("layout", ["peer", "smc", "unam"])
def test_a_cut_within_the_last_value_is_noticed(layout):
    text = LAYOUTS[layout][0].rstrip()
    text = writers.peer(NORTH + 1).rstrip() if layout == "peer" else text
    assert "truncated" in faults(read, text[:-2])


@pytest.mark.parametrize("layout", ["peer", "esm", "knet", "afad", "smc", "text"])
def test_nan_is_refused_with_its_line(layout):
    lines = LAYOUTS[layout][0].split("\n")
    lines[-20] = re.sub(r"[-\d.E+]+(?=\s*$)", lambda number: "NaN".rjust(min(len(number[0]), 10)), lines[-20], count=1)
    assert f"line {len(lines) - 19}:" in faults(read, "\n".join(lines))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (writers.peer(content="VELOCITY"), "holds velocity"),
        (writers.peer(content="DISPLACEMENT"), "holds displacement"),
        (writers.esm(content="ACCELERATION RESPONSE SPECTRUM"), "holds acceleration response spectrum"),
        (writers.cosmos(content="Velocity data"), "holds velocity"),
        (writers.smc(content="3 VELOCITY"), "holds velocity"),
        (writers.text("time,velocity\n"), "holds velocity"),
        (writers.text("t,x (cm/s)\n"), "holds velocity"),
        (writers.peer(sizes="NPTS= 300, DT= .01"), "400 values, but the header announces 300"),
        (writers.peer(sizes="NPTS= 99999999999, DT= .01"), "2 to 2,000,000"),
        (writers.peer(sizes="NPTS= 400, DT= 0"), "positive"),
        (writers.text(""), "states no unit"),
        (writers.block(NORTH, "%.1f", 1).replace("0.0", "400", 1), "number of samples"),
        (writers.text().replace("\n1.00,", "\n1.003,"), "line 102: the time steps are uneven"),
        (re.sub(r"\n1\.00,.*", "", writers.text()), "line 102: there is a gap"),
        (re.sub(r"\n1\.00,.*", "\n1.00,", writers.text()), "line 102: a cell is empty"),
        (re.sub(r"\n0\.00,.*", "\n0.00,n/a", writers.text()), "line 2: 'n/a'"),
        (writers.text() + "4.00", "line 402: expected 2 cells"),
        ("", "empty"),
        ("<html>Not found</html>", "no rows of numbers"),
        (bytes(range(256)) * 2, "not a text file"),
        ("1\n" * 5_000_000, "the limit is 2,000,000"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusals_name_the_cause(content, message):
    assert message in faults(read, content)


def test_unit_and_step_must_agree_with_the_file():
    assert "unit is g, but cm/s^2 was given" in faults(read, writers.peer(), "cm/s^2")
    assert "0.01 s, but 0.02 s was given" in faults(read, writers.peer(), None, 0.02)
    assert "gives no times" in faults(read, writers.block(NORTH, "%.1f", 1), "Gal")
    assert_holds(read(writers.esm(), "Gal", STEP), {"HNN": NORTH})


def test_doubtful_values_get_a_warning():
    assert "implausible" in read(writers.text(""), "g")[0].warnings[0]
    assert "header gives a peak" in read(re.sub(r"2: [\d.]+", "2: 4.1", writers.esm()))[0].warnings[0]
    assert "borehole" in read(writers.knet("1"))[0].warnings[0]


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (writers.peer(component="UP"), "a"),
        (writers.peer(component="DWN (CDMG 1)"), "a"),
        (writers.peer(component="V"), "a"),
        (writers.esm("HGZ"), "a"),
        (writers.cosmos(azimuth=400), "a"),
        (writers.smc(from_up=0), "a"),
        (writers.knet("6"), "a"),
        (writers.text("time,U-D (gal)\n"), "a"),
        (writers.text(), "RSN77_SFERN_PULDWN.csv"),
        (writers.text(), "station.HNZ.txt"),
    ],
    ids=lambda value: value[:20],
)
def test_vertical_components_are_known(content, name):
    assert read(content, name=name)[0].vertical


@pytest.mark.parametrize(
    "content",
    [
        writers.text("Zeit;Beschleunigung [cm/s²]\n", "%.2f;%.1f\n").replace(".", ","),
        writers.text("t acc(gal)\n", "%.2f   %.1f\n").replace(".", ","),
        writers.text("Time (s)   Acceleration (cm/sec/sec)\n", " %.4E \t%.4E\n"),
        writers.text("Hill station, 2000\n\nTIME,ACC\ns,Gal\n", "%.2f,%.1f,\n\n") + ",,\n",
        writers.text('sep=;\n"time";"acc_gal"\n', '"%.2f";"%.1f"\n').replace("-", "−"),
        writers.text("# units: cm/s^2\n# npts 400\n", "%.2f\t%.1f\n"),
        "acc (gal),time (ms)\n" + "".join(f"{value},{10 * at}\n" for at, value in enumerate(NORTH)),
        "n,time,acc (gal),vel (cm/s),note\n"
        + "".join(f"{at},{at / 100},{value},1,a b\n" for at, value in enumerate(NORTH)),
        "Units: gal\ndt = 0.01 s\n" + writers.block(NORTH, "%.1f", 1).replace(".", ","),
    ],
    ids=lambda value: value[:20],
)
def test_text_as_people_save_it(content):
    (part,) = read(content)
    assert_holds([part], {part.motion.name: NORTH})


def test_rounded_times_give_the_true_step():
    content = "".join(f"{at / 256:.3f} {np.sin(at)}\n" for at in range(3000))
    assert read(content, "m/s^2")[0].motion.time_step.m_as("s") == 1 / 256


def seismic_file(file_format, *traces):
    obspy = pytest.importorskip("obspy")
    stream = obspy.Stream(
        [obspy.Trace(values, {"delta": STEP, "channel": code, "starttime": start}) for code, values, start in traces]
    )
    buffer = io.BytesIO()
    stream.write(buffer, format=file_format)
    return buffer.getvalue()


def test_miniseed_and_sac(monkeypatch):
    values = NORTH.astype("f4")
    miniseed = seismic_file("MSEED", ("HNN", values, 0), ("HNZ", values, 0))
    assert_holds(read(miniseed, "Gal"), {"HNN": NORTH})
    assert_holds(read(seismic_file("SAC", ("HNE", values, 0)), "Gal"), {"HNE": NORTH})
    assert "states no unit" in faults(read, miniseed)
    assert "truncated" in faults(read, miniseed[:-300], "Gal")
    assert "gap" in faults(read, seismic_file("MSEED", ("HNN", values, 0), ("HNN", values, 9)), "Gal")
    assert "raw counts" in faults(read, seismic_file("MSEED", ("HNN", np.arange(COUNT, dtype="i4"), 0)), "Gal")
    monkeypatch.setitem(sys.modules, "obspy", None)
    assert "pip install" in faults(read, miniseed, "Gal")


@settings(max_examples=600)
@given(st.sampled_from(list(LAYOUTS)), st.data())
def test_a_damaged_file_gives_a_record_or_our_error(layout, data):
    content = LAYOUTS[layout][0].encode()
    for _ in range(data.draw(st.integers(1, 3))):
        at = data.draw(st.integers(0, 700) | st.integers(0, len(content)))
        patch = data.draw(
            st.binary(max_size=4) | st.sampled_from([b"\n", b"0", b"-", b"e999", b"nan", b'"', b"99999999"])
        )
        content = content[:at] + patch + content[at + data.draw(st.sampled_from([0, 1, 3, 90, 10**6])) :]
    try:
        components = read(content)
    except rs.InputError:
        return
    assert all(np.isfinite(part.motion.acceleration.magnitude).all() for part in components)


@settings(max_examples=400)
@given(st.text('0123456789.,;-e \t\n\n"#t%()g', max_size=60))
def test_any_text_gives_a_record_or_our_error(text):
    try:
        components = read(text, "g", 0.01)
    except rs.InputError:
        return
    assert components[0].motion.acceleration.size >= 2


def test_cosmos_with_another_end_mark_in_micro_g_and_with_a_gap():
    content = writers.cosmos().replace("End-of-data for", "/&  ---  End of data for")
    assert_holds(read(content), {"Other": NORTH})
    assert_holds(read(content.replace("cm/sec2(04)", "ug(12)")), {"Other": NORTH * 980.665e-6})
    gap = np.where(np.arange(COUNT) == 17, -999, NORTH)
    assert "line 40: -999 marks a missing value" in faults(read, writers.cosmos(values=gap))


def sac(code, from_up):
    obspy = pytest.importorskip("obspy")
    trace = obspy.Trace(NORTH.astype("f4"), {"delta": STEP, "channel": code, "sac": {"cmpinc": from_up}})
    trace.write(buffer := io.BytesIO(), format="SAC")
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("content", "name", "downward"),
    [
        (writers.cosmos(azimuth=401), "a", True),
        (writers.cosmos(azimuth=400), "a_DN.v2", False),
        (writers.cosmos(azimuth=402).replace("Other", "Down"), "a", True),
        (writers.smc(from_up=180), "a", True),
        (writers.peer(component="DN"), "a", True),
        (writers.peer(component="UP-DOWN"), "a", False),
        (writers.old_itaca("DOWN"), "a", True),
        (writers.text("Component: UD\ntime,acc (gal)\n"), "a", False),
        (writers.text("Direction: vertical, positive down\ntime,acc (gal)\n"), "a", True),
        (writers.text(), "RSN77_SFERN_PULDWN.csv", True),
        (writers.text(), "hill_dn.txt", True),
        (writers.text(), "hill_up-down.txt", False),
    ],
    ids=range(12),
)
def test_the_sense_of_a_vertical_channel(content, name, downward):
    (part,) = read(content, name=name)
    assert (part.vertical, part.downward) == (True, downward)


def test_an_angle_in_the_header_outranks_the_name():
    assert read(sac("HNZ", 180), "Gal")[0].downward
    for content in (sac("HN3", 90), writers.cosmos(azimuth=90).replace("Other", "HN3")):
        (part,) = read(content, "Gal")
        assert part.vertical is False
        assert "though it is named HN3" in part.warnings[0]


def test_kik_net_csv_names_its_sensors():
    components = read(writers.knet_csv("123456"))
    assert_holds(components, {"NS1": NORTH, "EW1": EAST, "NS2": NORTH, "EW2": EAST})
    assert [bool(part.warnings) for part in components] == [True] * 3 + [False] * 3


def test_a_record_from_film_is_interpolated():
    times = np.cumsum(np.resize([0.004, 0.004, 0.013], COUNT)).round(3)
    (part,) = read(writers.usc_volume_1(times, times))
    assert (part.uncorrected, part.motion.time_step.magnitude) == (True, 0.002)
    values = part.motion.acceleration.m_as("standard_gravity")
    np.testing.assert_allclose(values, (0.004 + 0.002 * np.arange(1397)) / 10, rtol=1e-12)
