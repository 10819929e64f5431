"""Baselines, JUnit output and `verify`."""

import json
from pathlib import Path
from xml.etree import ElementTree

import pytest
from typer.testing import CliRunner

import rockspec as rs
from rockspec.cli.app import app
from tests.helpers import CASE, shaking

SAMPLED = """
[systems.kind]
kind = "oscillator"
period = "1 s"
damping_ratio = 0.05
[ground_motion]
kind = "near_fault"
magnitudes = [6]
distances = ["10 km"]
[limit_states.counts]
demand = "displacement"
threshold = "200 mm"
target = { reliability = 0.7 }
[analyses.m]
kind = "monte_carlo"
samples = 200
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def check(text, *options, status=0):
    Path("a.toml").write_text(text)
    done = CliRunner().invoke(app, ["check", "a.toml", *options], env={"COLUMNS": "300"}, catch_exceptions=False)
    assert done.exit_code == status, done.output
    return done.output


def test_a_baseline_holds_until_a_result_moves():
    assert "nothing to check" in check(CASE, status=1)
    check(CASE, "--update")
    assert json.loads(Path("a.baseline.json").read_text())["format"] == 1
    assert "as in the baseline" in check("# a comment\n" + CASE)
    rs.verify("a.toml")
    moved = check(CASE.replace('"0.5 g"', '"0.505 g"'), status=1)
    assert "history.free.motions.0.pga: 0.5000 g → 0.5050 g (+1.00 %), beyond the tolerance" in moved
    assert "the case has changed" in moved
    with pytest.raises(AssertionError, match="peak_rotation"):
        rs.verify("a.toml")
    assert "history: is gone" in check(CASE.replace("analyses.history", "analyses.other"), status=1)


def test_sampling_error_is_allowed_for_but_a_changed_verdict_is_not():
    check(SAMPLED, "--update")
    assert "within the sampling error" in check(SAMPLED + "seed = 1")
    assert "beyond the sampling error" in check(SAMPLED.replace("[6]", "[6.3]"), status=1)
    assert "counts.verdict: pass → " in check(SAMPLED.replace("= 0.7", "= 0.995"), status=1)


def test_a_changed_input_file_is_named():
    text = CASE[: CASE.index('kind = "pulse"')] + 'kind = "records"\nfiles = ["r.csv"]\n' + CASE[CASE.index("[limit") :]
    rs.write_record(shaking(1), "r.csv")
    check(text, "--update")
    Path("r.csv").write_text("A title\n" + Path("r.csv").read_text())
    assert "the input file r.csv has changed" in check(text)


@pytest.mark.parametrize(
    ("content", "message"), [("{", "not valid JSON"), ("[]", "not a baseline"), ('{"format": 2}', "newer")]
)
def test_a_bad_baseline_is_refused_and_kept(content, message):
    Path("a.baseline.json").write_text(content)
    assert message in check(CASE, status=2)
    assert Path("a.baseline.json").read_text() == content


def test_junit_has_a_test_for_each_expectation_and_an_error_for_bad_input():
    expect = '[[expect]]\nresult = "history.free.motions.0.toppled"\nvalue = false\n'
    expect += '[[expect]]\nresult = "<a\\u0001&"\nvalue = 1'
    check(CASE + expect, "missing.toml", "--junit", "out/junit.xml", status=2)
    ran, missing = ElementTree.parse("out/junit.xml").getroot()
    assert [ran.get(name) for name in ("tests", "failures", "errors")] == ["2", "1", "0"]
    assert ran[1].get("name") == "<a&"
    assert missing.find("testcase/error") is not None
