"""Nothing in the headings and titles of a hazard table is dropped in silence."""

import numpy as np
import pytest

import rockspec as rs
from tests.helpers import G, faults

LEVELS, RATES = np.array([0.1, 0.5, 1.0]), np.array([1e-2, 2e-3, 4e-4])
IN_50 = -np.expm1(-50 * RATES)


@pytest.fixture
def read(tmp_path):
    def read(lines, columns, footer="", **keys):
        rows = "".join(",".join(map(str, row)) + "\n" for row in zip(*columns, strict=True))
        (tmp_path / "hazard.csv").write_text(f"{lines}\n{rows}{footer}", encoding="utf-8")
        return rs.read_hazard(rs.HazardFile(path=tmp_path / "hazard.csv", **keys))

    return read


@pytest.mark.parametrize(
    ("lines", "columns", "warning"),
    [
        ("PGA (% of g),Annual rate", [100 * LEVELS, RATES], ""),
        ("# investigation_time=50\nPGA_m_s2,PoE", [G * LEVELS, IN_50], ""),
        ("Exposure time: 50 years\nPGA (g),Annual rate", [LEVELS, RATES], ""),
        ("Exposure time: 50 years\nPGA (g),PoE", [LEVELS, IN_50], ""),
        ("Return period (kyr),PGA (g)", [1e-3 / RATES, LEVELS], "multiplied by 1000"),
        ("Return period (ka),PGA (g)", [1e-3 / RATES, LEVELS], "multiplied by 1000"),
        ("PGA (g),Rate (1/kyr)", [LEVELS, 1000 * RATES], "multiplied by 0.001"),
        ("PGA (g),Annual rate (‰)", [LEVELS, 1000 * RATES], "multiplied by 0.001"),
        ("PGA (g),Rate per century", [LEVELS, 100 * RATES], "multiplied by 0.01"),
        ("Probability of exceedance in 50 years (%)\nPGA (g),Mean", [LEVELS, 100 * IN_50], "percentages"),
        ("PGA (g),Median annual rate", [LEVELS, RATES], "not the mean"),
        ("84th percentile hazard\nPGA (g),Annual rate", [LEVELS, RATES], "not the mean"),
        ("PGA (g),Annual rate,16th,84th", [LEVELS, RATES, RATES / 2, 2 * RATES], "not used: '16th', '84th'"),
        ("PGA (g),Annual rate,Crustal,Slab", [LEVELS, RATES, RATES / 4, 0.75 * RATES], "not used"),
        ("PGA (g),Annual rate,Return period", [LEVELS, RATES, 1 / RATES], ""),
    ],
)
def test_one_curve(read, caplog, lines, columns, warning):
    table = read(lines, columns)
    assert [level.m_as("m/s^2") / G for level in table.levels] == pytest.approx(LEVELS)
    assert table.annual_rates() == pytest.approx(RATES)
    assert warning in caplog.text
    assert bool(caplog.records) == bool(warning)


@pytest.mark.parametrize(
    ("lines", "columns", "message"),
    [
        ("PGA (g),Crustal rate,Total", [LEVELS, RATES / 4, RATES], "'Total', which may be the curve"),
        ("PGA (g),Annual rate 5th percentile,50th,95th", [LEVELS, RATES / 4, RATES, 4 * RATES], "'50th', '95th'"),
        ("Return period (yr),PGA rock (g),Surface (g)", [1 / RATES, LEVELS, 2 * LEVELS], "'Surface (g)'"),
        ("PGA (g),Crustal rate,Total return period", [LEVELS, RATES / 4, 1 / RATES], "different curves"),
        ("Average Sa (0.2 s - 3 s) (g),Annual rate", [LEVELS, RATES], "rockspec scales by"),
        ("# investigation_time=50\nPGA (g),Rate", [LEVELS, IN_50], "may not be annual rates"),
        ("Exposure time: 50 years\nPGA (g),Rate", [LEVELS, IN_50], "may not be annual rates"),
        ("# investigation_time=50\nPGA (furlongs),PoE", [LEVELS, IN_50], "states no unit"),
        ("Gravity (m/s2): 9.81\nPGA,Annual rate", [LEVELS, RATES], "states no unit"),
    ],
)
def test_refusals(read, lines, columns, message):
    assert message in faults(read, lines, columns)


def test_the_case_settles_what_a_rate_column_holds(read):
    table = read("# investigation_time=50\nPGA (g),Rate", [LEVELS, IN_50], values="probabilities")
    assert table.annual_rates() == pytest.approx(RATES)


def test_damping_above_and_a_source_below(read, caplog):
    table = read("Damping: 2%\nSa(0.2 s) (g),Annual rate", [LEVELS, RATES], "Source: site study 2019\n")
    assert str(table.measure) == "Sa(0.2 s, 2 %)"
    assert "Source: site study" in caplog.text


def test_a_column_of_sites(read):
    table = ("Site,PGA (g),Annual rate", ["AABB", [0.1, 0.2, 0.4, 0.8], [0.01, 0.002, 4e-4, 5e-5]])
    assert "there are 2 sites" in faults(read, *table)
    assert read(*table, site="B").annual_rates() == [4e-4, 5e-5]
