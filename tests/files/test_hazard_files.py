import json
import math

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rockspec as rs
from tests.helpers import CASE, G, faults

OPENQUAKE = """#,,,,,"generated_by='x', kind='mean', investigation_time=50.0, imt='PGA'"
custom_site_id,lon,lat,depth,poe-0.01,poe-0.1,poe-0.5,poe-2.0
north,13.1,42.5,0,1.0,0.5,0.1,0.0
7,13.2,42.6,0,0.9,0.4,0.02,0.001
"""
USGS_CSV = "name,lon,lat,0.1,0.5,1.0\nSan Jose,-122.0,37.3,1e-2,2e-3,4e-4\n"
LEVELS, RATES = [0.1, 0.5, 1.0], [1e-2, 2e-3, 4e-4]
PARTS = [{"component": "Fault", "yvalues": [1e-3] * 3}, {"component": "Total", "yvalues": RATES}]
DYNAMIC = json.dumps({"response": [{"metadata": {"imt": {"value": "PGA"}, "xvalues": LEVELS}, "data": PARTS}]})
CURVES = [
    {
        "imt": {"value": code},
        "data": [{"component": "Total", "values": {"xs": LEVELS, "ys": [scale * r for r in RATES]}}],
    }
    for code, scale in (("SA1P0", 2), ("PGA", 1))
]
CURRENT = json.dumps({"response": {"hazardCurves": CURVES}})
STATIC = {"metadata": {"imt": {"value": "PGA"}, "siteClass": "BC"}, "data": {"xs": LEVELS, "ys": RATES}}
SOFT = {"metadata": {"imt": "PGA", "siteClass": "D"}, "data": {"xs": LEVELS, "ys": [1, 1, 1]}}
IN_50, IN_1 = ([f"{-math.expm1(-years * rate):.12g}" for rate in RATES] for years in (50, 1))
NRML = f"""<?xml version="1.0" encoding="UTF-8"?>
<nrml xmlns="urn:nrml" xmlns:gml="urn:gml"><hazardCurves IMT="PGA" investigationTime="50.0"><IMLs>0.1 0.5 1</IMLs>
<hazardCurve><gml:Point><gml:pos>1 2</gml:pos></gml:Point><poEs>{" ".join(IN_50)}</poEs></hazardCurve>
</hazardCurves></nrml>"""
OLD_OPENQUAKE = f"lon,lat,0.1:float32,0.5:float32,1:float32\n1,2,{','.join(IN_50)}\n"
NEW_ZEALAND = "lat,lon,vs30,period,statistic,annual poe - 0.1 g,annual poe - 0.5 g,annual poe - 1 g\n" + "".join(
    f"-41,174,{row},{','.join(IN_1 if row == '400,PGA,mean' else ['0.3', '0.2', '0.1'])}\n"
    for row in ("400,PGA,0.9", "400,PGA,mean", "400,SA(1.0),mean", "250,PGA,mean")
)
CANADA = f",,,Annual probability\nLongitude,Latitude,Parameter,{','.join(IN_1)},Location\n-75,45,PGA,0.1,0.5,1,Hill\n"
SEVERAL = "Return period (years),Sa(0.2 s) (g),PGA (g)\n100,0.2,0.1\n500,1.1,0.5\n2500,2.3,1\n"


@pytest.fixture
def read(tmp_path):
    def read(text, **keys):
        (tmp_path / "hazard.txt").write_bytes(text.encode("utf-16"))
        return rs.read_hazard(rs.HazardFile(path=tmp_path / "hazard.txt", **keys))

    return read


def test_openquake_probabilities_become_rates(read):
    assert read(OPENQUAKE, site="North").annual_rates() == [math.inf, math.log(2) / 50, -math.log1p(-0.1) / 50, 0]
    assert read(OPENQUAKE, site=2) == read(OPENQUAKE, site=7) == read(OPENQUAKE, site=[13.2, 42.6])
    assert str(read(OPENQUAKE.replace("PGA", "SA(0.2)"), site=1).measure) == "Sa(0.2 s, 5 %)"
    assert read(OPENQUAKE.replace("PGA", "PGV"), site=1).levels[-1].m_as("m/s") == 0.02


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        (USGS_CSV, {"intensity": "pga"}),
        (DYNAMIC, {}),
        (json.dumps({"response": STATIC}), {}),
        (json.dumps({"response": [[SOFT], [STATIC]]}), {"site": "BC"}),
        (NRML, {}),
        ("PGA (g),PoE (100 years)\n0.1,0.632120558829\n0.5,0.181269246922\n1,0.039210560848\n", {}),
        ("PGA (g),Return period (100 years)\n0.1,1\n0.5,5\n1,25\n", {}),
        ("# mean, investigation_time=50.0, imt=PGA\n" + OLD_OPENQUAKE, {}),
        ("# investigation_time=50.0,imt=PGA\n" + OLD_OPENQUAKE.replace(":float32", ""), {}),
        (NEW_ZEALAND, {"site": "400", "intensity": "pga"}),
        (CANADA, {"site": "hill"}),
        (SEVERAL, {"intensity": "pga"}),
        ("imt,level (g),rate\nPGV,5,0.1\nPGA,0.1,0.01\nPGA,0.5,0.002\nPGA,1,4e-4\n", {"intensity": "pga"}),
        ("Annual rate of exceedance\nPGA (g),16th,mean\n0.1,0,0.01\n0.5,0,0.002\n1,0,4e-4\n", {}),
        ("PGA (g/10),Annual rate (x 1e-3)\n1,10\n5,2\n10,0.4\n", {}),
        ("PGA (0.01 g),Rate (10⁻⁴/yr)\n10,100\n50,20\n100,4\n", {}),
        ('PGA,Return period\n0.1 g,100\n0.5 g,500\n1 g,"2,500.0"\n', {}),
        (CURRENT, {"intensity": "pga"}),
        ("PGA (g),Annual rate\n0.1,0.01\n0.5,0.002\n1,0.0004\n", {}),
        ("Site 4, rock\n\nRETURN PERIOD [years];pga [g]\n2500;1\n500;0,5\n100;0,1\n;\n", {}),
        ("PGA\tannual frequency of exceedance\ngal\t1/yr\n98.0665\t1e-2\n490.3325\t2e-3\n980.665\t4e-4\n", {}),
        ("pga_g,PoE in 50 years (%)\n0.1,39.34693403\n0.5,9.516258196\n1,1.980132669\n", {}),
        (
            "PGA (g),probability\n0.1,39.34693403%\n0.5,9.516258196%\n1,1.980132669%\n",
            {"investigation_time": "50 year"},
        ),
        ("0.1 100\n0.5 500\n1 2500\n", {"intensity": "pga", "unit": "g", "values": "return_periods"}),
    ],
)
def test_one_curve_in_many_layouts(read, text, keys):
    table = read(text, **keys)
    assert [level.m_as("m/s^2") / G for level in table.levels] == pytest.approx(LEVELS)
    assert table.annual_rates() == pytest.approx(RATES, rel=1e-8)
    assert table.intensity == "pga"


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        (OPENQUAKE, {}, "2 sites; choose one"),
        (OPENQUAKE, {"site": "south"}, "fits no site: 1 = 'north' [13.1, 42.5]"),
        (OPENQUAKE, {"site": 1, "investigation_time": "1 year"}, "as 50.0, but the case says 1.0"),
        (OPENQUAKE, {"site": 1, "intensity": "pgv"}, "as PGA, but the case says PGV"),
        (OPENQUAKE, {"site": 1, "unit": "m/s^2"}, "its unit is g"),
        (OPENQUAKE.replace("investigation_time", "t"), {"site": 1}, "investigation time"),
        (OPENQUAKE.replace("PGA", "MMI"), {"site": 1}, "'MMI'"),
        (OPENQUAKE.replace("0.02,", "0.5,"), {"site": 2}, "line 4: 0.5 g"),
        (OPENQUAKE.replace("0.02,", "nan,"), {"site": 2}, "line 4"),
        (OPENQUAKE[:-7], {"site": 2}, "line"),
        (USGS_CSV, {}, 'intensity = "pga"'),
        (OLD_OPENQUAKE, {"intensity": "pga"}, "investigation time"),
        ("lon,lat,0.1,0.5,1\n1,2,1,0.99,0.4\n", {"intensity": "pga"}, "as probabilities do"),
        (NEW_ZEALAND, {}, "2 = [174, -41] vs30 250"),
        (NEW_ZEALAND.replace("mean", "0.5"), {}, "no row holds the mean"),
        (CANADA.split("\n", 1)[1], {}, "look like probabilities"),
        (CANADA.replace("PGA", "PGV"), {}, "states no unit"),
        (NRML.replace("0.1 0.5 1", "0.1 0.5"), {}, "each of 2 levels"),
        (NRML[:-9], {}, "not valid XML"),
        ("<!DOCTYPE nrml>" + NRML, {}, "DOCTYPE"),
        (SEVERAL, {}, "choose one of Sa(0.2 s, 5 %), PGA"),
        ("Sa(T1) [g],rate\n0.1,0.01\n0.5,0.002\n", {}, "a period that it does not state"),
        ("Sa (m/s2),rate\n0.1,0.01\n0.5,0.002\n", {}, "a period that it does not state"),
        ("PGA (g),rate x1000\n0.1,10\n0.5,2\n", {}, "whether to multiply or divide"),
        (CURRENT, {}, "choose one of"),
        (CURRENT[:-9], {}, "not valid JSON"),
        ('{"response": 1}', {}, "no hazard curve"),
        ("0.1,0.01\n0.5,0.002\n", {"intensity": "pga", "unit": "g"}, 'values = "rates"'),
        ("PGA,rate\n0.1,0.01\n0.5,0.002\n", {}, "no unit"),
        ("Sa (g),rate\n0.1,0.01\n0.5,0.002\n", {"intensity": "pga"}, "spectral acceleration"),
        ("PGA (gal);return period\n100;475\n200;2,475\n", {}, "ambiguous"),
        ("PGA (g);return period\n0,1;475\n0,2;2.475\n", {}, "mix decimal points and commas"),
    ],
)
def test_refusals_name_the_cause(read, text, keys, message):
    assert message in faults(read, text, **keys)


def test_the_analysis_chooses_the_measure_and_another_is_refused(tmp_path):
    (tmp_path / "h.json").write_text(CURRENT)
    case = CASE + '[hazard]\nkind = "file"\npath = "h.json"\n[analyses.risk]\nkind = "incremental"\nlevels = ["1 g"]\n'
    spectral = case + 'intensity = "spectral_acceleration"\nperiod = "1 s"'
    assert rs.run(rs.loads(spectral, tmp_path))["risk"]["free"].hazard.rates[0].magnitude == pytest.approx(0.02)
    (tmp_path / "h.json").write_text(DYNAMIC)
    assert "but the hazard is in PGA" in faults(rs.run, rs.loads(spectral, tmp_path))


@pytest.mark.parametrize(
    ("heading", "measure"),
    [
        ("Sa(0.2) (m/s2)", "Sa(0.2 s, 5 %)"),
        ("Sa(T1=0.85) (g)", "Sa(0.85 s, 5 %)"),
        ("SA1P5 (g)", "Sa(1.5 s, 5 %)"),
        ("Sa(1.0 s; 2 %) (g)", "Sa(1 s, 2 %)"),
    ],
)
def test_the_period_in_a_heading(read, heading, measure):
    assert str(read(f"{heading},rate\n0.1,0.01\n0.5,0.002\n").measure) == measure


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for sheet, scale in ((book.active, 1), (book.create_sheet("Soft"), 2)):
        for row in [["PGA (g)", "Annual rate"], *([a, scale * b] for a, b in zip(LEVELS, RATES, strict=True))]:
            sheet.append(row)
    book.save(path := tmp_path / "hazard.xlsx")
    assert "sheet = " in faults(rs.read_hazard, rs.HazardFile(path=path))
    assert rs.read_hazard(rs.HazardFile(path=path, sheet="Soft")).annual_rates() == [2 * rate for rate in RATES]


def test_a_site_with_no_hazard_has_rates_of_zero(read, caplog):
    assert read(OPENQUAKE + "sea,0,0,0,0,0,0,0\n", site="sea").annual_rates() == [0] * 4
    assert "no hazard at any level" in caplog.text


def test_one_positive_rate_is_bounded_from_above(read, caplog):
    table = read("PGA (g),rate\n0.1,0.01\n0.2,0\n0.4,0\n")
    levels, rates = [level.magnitude for level in table.levels], table.annual_rates()
    assert (levels[1], levels[3:], rates[1:]) == (0.1, [0.2, 0.4], [0.01, 0.01, 0, 0])
    assert 0.198 < levels[2] < 0.2
    assert math.log(rates[0] / rates[1]) / math.log(levels[1] / levels[0]) == pytest.approx(4)
    assert "one level only" in caplog.text


def test_what_is_not_applied_is_reported(read, caplog):
    read("Scale factor 1.2\n" + OPENQUAKE.replace("'mean'", "'quantile-0.15'"), site=1)
    assert "seems to give a factor" in caplog.text
    assert "not the mean hazard" in caplog.text


@settings(max_examples=500)
@given(
    st.sampled_from(
        [
            OPENQUAKE,
            NRML,
            NEW_ZEALAND,
            CANADA,
            SEVERAL,
            USGS_CSV,
            DYNAMIC,
            CURRENT,
            "PGA (g),rate\n0.1,0.01\n0.5,0.002\n1,1e-4\n",
        ]
    ),
    st.data(),
)
def test_a_damaged_file_gives_a_curve_or_our_error(read, text, data):
    for _ in range(data.draw(st.integers(1, 3))):
        at = data.draw(st.integers(0, len(text)))
        patch = data.draw(st.text('019.,;-e\n"[]{}%', max_size=3) | st.sampled_from(["null", "NaN", "e999"]))
        text = text[:at] + patch + text[at + data.draw(st.sampled_from([0, 1, 4, 30])) :]
    try:
        rates = read(text, site=1, intensity="pga").annual_rates()
    except rs.InputError:
        return
    assert rates == sorted(rates, reverse=True)
