"""Fragility curves as other programs read them."""

import csv
from xml.etree import ElementTree

import pytest
from scipy import stats

import rockspec as rs
from tests.helpers import BOLTED_CASE, G


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    result, folder = rs.run(BOLTED_CASE), tmp_path_factory.mktemp("out")
    rs.save_result(result, folder, report=False)
    return result["risk"]["=a <b>"].limit_states, folder / "fragility"


def test_nrml_holds_arithmetic_moments(exported):
    states, folder = exported
    root = ElementTree.parse(folder / "1-risk-a_b.xml").getroot()
    assert root.find(".//{*}limitStates").text == "bolts_break tilt"
    for params, state in zip(root.findall(".//{*}params"), states.values(), strict=True):
        curve = stats.lognorm(state.dispersion, scale=state.median.magnitude / G)
        assert (float(params.get("mean")), float(params.get("stddev"))) == pytest.approx((curve.mean(), curve.std()))


def test_pelicuns_table_holds_median_and_dispersion(exported):
    states, folder = exported
    (row,) = csv.DictReader((folder / "1-risk-pelicun.csv").read_text(encoding="utf-8").splitlines())
    assert (float(row["LS2-Theta_0"]) * G, float(row["LS2-Theta_1"])) == pytest.approx(
        (states["tilt"].median.magnitude, states["tilt"].dispersion)
    )


@pytest.mark.filterwarnings("ignore")
def test_pelicun_itself_finds_half_damaged_at_the_median(exported):
    assessment = pytest.importorskip("pelicun.assessment").Assessment({"PrintLog": False, "Seed": 1})
    pandas, (states, folder) = pytest.importorskip("pandas"), exported
    level = states["tilt"].median.magnitude / G
    demands = pandas.DataFrame({"PGA-1-1": ["g", *[level] * 1000]}, index=["Units", *range(1000)])
    assessment.demand.load_sample(demands)
    assessment.stories = 1
    place = {"Units": "ea", "Location": "1", "Direction": "1", "Theta_0": 1}
    assessment.asset.load_cmp_model({"marginals": pandas.DataFrame(place, index=["a_b"])})
    assessment.asset.generate_cmp_sample()
    assessment.damage.load_model_parameters([str(folder / "1-risk-pelicun.csv")], {"a_b"})
    assessment.damage.calculate()
    assert assessment.damage.ds_model.probabilities().iloc[0][2] == pytest.approx(0.5, abs=0.03)
