"""Files from the agencies, against the values in their own headers or sources."""

import numpy as np
import pytest

import rockspec as rs
from rockspec_solvers.motions import describe, response_spectrum
from tests.helpers import G, faults

CM, MM = 1e-2, 1e-3
# Samples, time step and signed peaks in m/s², then what has to be given.
RECORDS = {
    "records/RSN6_IMPVALL.I_I-ELC-UP.AT2": (5378, 0.01, [-0.1781367 * G]),
    "records/RSN6_IMPVALL.I_I-ELC180-hor1.AT2": (5372, 0.01, [-0.2807955 * G]),
    "records/RSN6_IMPVALL.I_I-ELC270-hor2.AT2": (5346, 0.01, [-0.210743 * G]),
    "records/RSN1063_NORTHR_RRS228.csv": (1991, 0.01, [-0.8740596 * G], "g"),
    "records/RSN1063_NORTHR_RRS318.csv": (1991, 0.01, [0.4723481 * G], "g"),
    "records/RSN178_IMPVALL.H_H-E03140.csv": (7923, 0.005, [-0.2673916 * G], "g"),
    "records/RSN185_IMPVALL.H_H-HVP225.csv": (7573, 0.005, [-0.2581524 * G], "g"),
    "records/RSN983_NORTHR_JGB022.csv": (5727, 0.005, [0.5712087 * G], "g"),
    "records/RSN983_NORTHR_JGB292.csv": (5727, 0.005, [0.9949459 * G], "g"),
    "records/sct190985.txt": (8171, 0.02, [0.09953 * G, 0.17117 * G, -0.03734 * G], "g"),
    "formats/0111a.smc": (6001, 0.005, [104.41 * CM]),
    "formats/20170720223109_4812.txt": (9178, 0.01, [37.84771 * CM, -39.77132 * CM, -32.13093 * CM]),
    "formats/20180212_211557_WPWS_20.V2A": (5800, 0.02, [-41.6 * MM, -194 * MM, -27.3 * MM]),
    "formats/AOM0011801241951.EW": (10200, 0.01, [4.078095 * CM]),
    "formats/CE58667.V2": (7500, 0.01, [27.11358 * CM, 11.24367 * CM, -26.41128 * CM]),
    "formats/CUP50401.012": (17502, 0.004, [0.47 * CM, -1.189 * CM, 1.216 * CM]),
    "formats/HI.ARS1..HNN.D.20190728.160908.C.ACC.ASC": (19128, 0.005, [0.359017 * CM]),
    "formats/HVP-225": (7412, 0.005, [-0.252627 * G], "g", "0.005 s"),
    "formats/IELC180.AT2": (4000, 0.01, [-0.3128806 * G]),
    "formats/NIS090.AT2": (4096, 0.01, [-0.502749 * G]),
    "formats/RSN1063_NORTHR_RRS228.txt": (1991, 0.01, [147.9228 * CM], "cm/s^2"),  # a velocity that does not say so
    "formats/RSN763_LOMAP_GIL067.AT2": (7999, 0.005, [-0.3585328 * G]),
    "formats/elcentro_NS_full.dat": (2688, 0.02, [0.3487374 * G], "g"),
    "formats/elcentro_chopra.csv": (1560, 0.02, [-0.31882 * G]),
    "formats/example1.AT2": (7818, 0.005, [0.4843112 * G]),
    "formats/us1000hyfh_akbmrp_AKBMR--n.1000hyfh.BNZ.--.acc.V2c": (42000, 0.005, [-6.851512 * CM]),
}


FROM_USERS = {
    "017m30bt.s0a": (1887, 0.02, [242.395 * CM]),  # as the samples have it; the header prints the opposite sign
    "16840_H1.cor.acc": (12400, 0.005, [-0.010022]),
    "2-ECU.dat": (6000, 0.02, [1.196 * CM, -2.931 * CM, -2.811 * CM]),
    "A10000.dat": (7990, 0.005, [-0.102657 * G], "g", "0.005 s"),
    "Cosmos12TimeSeriesTest.v1": (7000, 0.01, [-161.962 * CM]),
    "ELR.xlsx": (1560, 0.02, [-0.31882 * G], "g"),
    "H-E01140.g3": (7807, 0.005, [-0.1394886 * G], "g", "0.005 s"),
    "elCentro.at2": (1559, 0.02, [-0.31882 * G]),
    "elcentro.mat": (2503, 0.02, [3.417], "m/s^2"),
    "test_motion_dt0p01.txt": (4684, 0.01, [-1.41], "m/s^2"),
}


@pytest.mark.parametrize("name", FROM_USERS)
def test_records_as_users_keep_them(data, name, caplog):
    samples, step, peaks, *given = FROM_USERS[name]
    motions = rs.read_record(data / "from_users" / name, **dict(zip(("unit", "time_step"), given, strict=False)))
    assert [max(motion.acceleration.m_as("m/s^2"), key=abs) for motion in motions] == pytest.approx(peaks, rel=1e-5)
    assert {(motion.acceleration.size, motion.time_step.magnitude) for motion in motions} == {(samples, step)}
    assert not caplog.records


def test_uncorrected_records_and_a_spectrum(data):
    peaks = [max(motion.acceleration.magnitude, key=abs) for motion in rs.read_record(data / "from_users/CE89146.V1")]
    assert np.round(peaks, 3).tolist() == [0.079, 0.021, -0.045]
    motions = rs.read_record(data / "from_users/5522-1.V1")
    assert [(motion.acceleration.size, motion.time_step.magnitude) for motion in motions] == [(9984, 0.005)] * 3
    assert motions[0].acceleration[0].m_as("standard_gravity") == pytest.approx(-0.114699e-2)
    assert "response spectrum" in faults(rs.read_record, data / "from_users/RSN1044_Damping5.txt", unit="g")


@pytest.mark.parametrize(
    ("name", "keys", "level", "probability"),
    [
        ("example2.csv", {"intensity": "pga"}, 0.2, (0.025719, 1)),
        ("hazard_curves_short.xml", {"site": 1}, 0.005, (0.993191288898, 50)),
        ("NBCC2015Loc_mean_hazcurves_pga.csv", {"site": "100 Mile House"}, 0.0638, (0.000404, 1)),
        ("hazard_curve-mean-SA(0.2)_726.csv", {"site": 1}, 0.203, (0.582, 50)),
    ],
)
def test_hazard_curves_as_users_keep_them(data, name, keys, level, probability):
    table = rs.read_hazard(rs.HazardFile(path=data / "from_users" / name, **keys))
    at = [one.m_as("standard_gravity") for one in table.levels].index(level)
    assert (table.probabilities[at], table.investigation_time.m_as("year")) == probability


@pytest.mark.parametrize("name", RECORDS)
def test_records(data, name, caplog):
    samples, step, peaks, *given = RECORDS[name]
    channels = [
        describe(motion)
        for motion in rs.read_record(data / name, **dict(zip(("unit", "time_step"), given, strict=False)))
    ]
    assert [channel.peak.magnitude for channel in channels] == pytest.approx(peaks, rel=1e-6)
    assert {(channel.samples, channel.time_step.magnitude) for channel in channels} == {(samples, step)}
    assert not caplog.records


def test_a_suite_of_every_format_leaves_out_the_vertical_channels(data):
    names = [name for name, facts in RECORDS.items() if len(facts) == 3]
    motions = rs.read_motions(rs.Records(files=[data / name for name in names]))
    assert len(motions) == sum(len(RECORDS[name][2]) for name in names) - 6


def test_measures_of_known_records(data):
    (holtville,) = rs.read_record(data / "records/RSN185_IMPVALL.H_H-HVP225.csv", unit="g")
    about = describe(holtville)  # Genovese and Muscolino: 5 % at 4.71 s, 75 % at 9.405 s, Arias 0.885 m/s
    assert about.significant_duration_5_75.magnitude == pytest.approx(9.405 - 4.71, abs=0.0051)
    assert about.arias_intensity.magnitude == pytest.approx(0.885, abs=5e-4)
    (array_4,) = rs.read_record(data / "formats/example1.AT2")
    assert describe(array_4).pgv.magnitude == pytest.approx(0.396246, rel=1e-3)  # its header, from another integration
    spectrum = response_spectrum(array_4, rs.Quantity(np.array([0.1, 0.2, 0.5, 1, 2, 5]), "s"))
    expected = [0.88288, 1.05604, 0.71554, 0.54201, 0.29138, 0.035189]  # eqsig and gmspy
    assert spectrum.pseudo_acceleration.magnitude / G == pytest.approx(expected, rel=2e-5)


@pytest.mark.parametrize(
    ("name", "keys", "levels", "first_rate"),
    [
        ("oq_case_18/hazard_curve-mean_PGA.csv", {"site": 1}, 12, -np.log1p(-1.265105e-2)),
        ("oq_case_38/hazard_curve-mean-PGA.csv", {"site": "1002:BC"}, 8, -np.log1p(-9.916107e-3)),
        ("oq_case_71/hazard_curve-mean-PGA.csv", {}, 25, -np.log1p(-9.999989e-1) / 50),
        ("usgs_nshm2014/data.json", {"intensity": "pga"}, 20, 0.47043),
        ("usgs_nshmp_haz/Set1-Case10.csv", {"intensity": "pga", "site": [-122, 38]}, 18, 3.8669255e-2),
    ],
)
def test_hazard_curves(data, name, keys, levels, first_rate):
    table = rs.read_hazard(rs.HazardFile(path=data / "hazard" / name, **keys))
    assert len(table.levels) == levels
    assert table.annual_rates()[0] == pytest.approx(first_rate, rel=1e-12)
