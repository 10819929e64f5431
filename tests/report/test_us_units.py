"""A case in US units."""

import re

import attrs
import pytest
from typer.testing import CliRunner

import rockspec as rs
from rockspec.cli.app import app
from rockspec.display import reworded, unit_system
from tests.helpers import CASE, ROOT, faults

HEAVY = CASE.replace('mass = "500 kg"', 'weight = "1,500 lbf"\nfriction = 0.2')
US = f'units = "us"\n{HEAVY}'


def test_a_comma_groups_thousands_only_there():
    assert rs.loads(US).systems["free"].total_mass == pytest.approx(1500 * 0.45359237)
    assert "ambiguous" in faults(rs.loads, HEAVY)
    assert rs.loads(US.replace("1,500 lbf", "1,234,567.5 lb")).systems["free"].weight.magnitude == 1_234_567.5
    assert rs.loads(US.replace('"Test"', '"1,500 lbf"')).title == "1,500 lbf"


def test_a_weight_replaces_the_mass_of_a_base():
    case = rs.loads(CASE + '[systems.other]\nbased_on = "free"\nweight = "1 kN"')
    assert case.systems["other"] == rs.Block.based_on(case.systems["free"], weight="1 kN")
    assert "not both" in faults(rs.loads, CASE.replace("mass =", 'weight = "1 kN"\nmass ='))


def test_the_result_stays_in_si_and_all_else_follows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rack = (
        (ROOT / "cases/server-rack.toml").read_text(encoding="utf-8").replace("[site]", '[site]\nmotions = "synthetic"')
    )
    for name, text in (("slides", US), ("rack", rack)):
        (tmp_path / f"{name}.toml").write_text(text, encoding="utf-8")
        printed = CliRunner().invoke(app, ["run", f"{name}.toml"]).output
        page = re.sub(r"<(style|img).*?>", "", (tmp_path / f"results/{name}/report.html").read_text(encoding="utf-8"))
        assert re.findall(r"\d (?:mm|m|kN|kg)\b", printed + page) == [] and re.search(r"\d (in|lbf)\b", printed)
        case = rs.load(f"{name}.toml")
        assert rs.run(case).to_dict()["results"] == rs.run(attrs.evolve(case, units=None)).to_dict()["results"]
    headings, row = (line.split(",") for line in (tmp_path / "results/slides/responses.csv").read_text().splitlines())
    slide = rs.run("slides.toml")["history"]["free"].motions[0].peak_slide
    assert float(row[headings.index("peak_slide [in]")]) == pytest.approx(slide.m_as("in"))


def test_the_users_own_words_are_not_converted():
    with unit_system("us", ["16 mm anchors"]):
        assert reworded("With 16 mm anchors. It moves 254 mm.") == "With 16 mm anchors. It moves 10.0 in."
