"""Baselines, JUnit output and `verify`."""

import json
import shutil
from pathlib import Path
from xml.etree import ElementTree

import attrs
import pytest
from typer.testing import CliRunner

import rockspec as rs
from rockspec.cli.app import app
from rockspec.files.records import suite
from rockspec.regression import examine
from rockspec.results.comparison import Chaos, Terms, changes
from rockspec.results.differences import Difference, Place
from tests.helpers import BOLTED_CASE, CASE, ROOT, shaking
from tests.mutations import last_bits, mutated, scaled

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


BOLTED = """
title = "Bolts"
[systems.cabinet]
kind = "block"
width = "0.4 m"
height = "1.6 m"
mass = "450 kg"
support = { kind = "anchors", strength = "1.5 kN", yield_displacement = "1 mm", ductility = 6 }
[ground_motion]
kind = "records"
files = ["records/*.csv"]
[hazard]
kind = "power_law"
level = "0.3 g"
return_period = "475 year"
exponent = 3
[limit_states.breaks]
demand = "anchor_fracture"
target = { probability = "10 %", period = "50 year" }
[analyses.risk]
kind = "incremental"
intensity = "pga"
levels = { start = "0.2 g", stop = "1.4 g", step = "0.04 g" }
resamples = 200
"""
COLUMN = rs.Case(
    systems={
        "column": rs.Column(
            shaft_height="3 m",
            drums=3,
            base_diameter="0.6 m",
            density="2750 kg/m^3",
            joints=rs.Joints(normal_stiffness="1 GPa/m", shear_stiffness="1 GPa/m", friction_angle="37 deg"),
        )
    },
    ground_motion=rs.Accelerograms(motions=[shaking(1, peak=2.5).changed(azimuth="0.15 rad")]),
    analyses={"history": rs.TimeHistory()},
)
RATE = "risk.cabinet.limit_states.breaks.annual_rate"


@pytest.fixture(scope="module")
def bolted_files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bolted")
    for seed in range(10):
        rs.write_record(shaking(seed, samples=300), folder / f"records/{seed}.csv")
    (folder / "a.toml").write_text(BOLTED)
    examine(folder / "a.toml", rs.run, update=True)
    return folder


@pytest.fixture
def bolted(bolted_files, folder):
    shutil.copytree(bolted_files, ".", dirs_exist_ok=True)


def edit_baseline(*removed, **changed):
    stored = json.loads(Path("a.baseline.json").read_text())
    Path("a.baseline.json").write_text(json.dumps({k: v for k, v in stored.items() if k not in removed} | changed))


ORIGINS = {
    "here": lambda: None,
    "another platform": lambda: edit_baseline(platform="Other"),
    "another version": lambda: edit_baseline(version="0.0.1"),
    "release 0.1": lambda: edit_baseline("platform", "inputs", "motions", version="0.1.0"),
}


@pytest.mark.parametrize(("origin", "factor"), list(zip(ORIGINS, (1.03, 0.97, 1.03, 0.97), strict=True)))
def test_a_solver_that_is_three_percent_off_fails_and_round_off_does_not(origin, factor, bolted):
    ORIGINS[origin]()
    with mutated(last_bits(1)):
        assert "as in the baseline" in check(BOLTED)
    with mutated(scaled(factor)):
        assert f"FAIL {RATE}: " in check(BOLTED.replace("Bolts", "New"), status=1)


def test_so_it_does_under_drawn_motions_against_a_released_baseline():
    shutil.copytree(ROOT / "tests/released/v0_1_0/cases", ".", dirs_exist_ok=True)
    with mutated(scaled(1.03)), pytest.raises(AssertionError, match=r"displacement\.mean: .*\(\+3\.00 %\), beyond"):
        rs.verify("near-fault.toml")


def test_chaos_is_allowed_for_only_across_platforms_and_hides_no_fault():
    text = rs.dumps(COLUMN)
    check(text, "--update")
    with mutated(last_bits(1)):
        assert "beyond the tolerance" in check(text, status=1)
        edit_baseline(platform="Other")
        assert "within the effect of round-off on a chaotic response" in check(text)
    with mutated(scaled(1.03)):
        assert "FAIL history.column.motions.0.top_displacement:" in check(text, status=1)


def test_the_counts_of_a_chaotic_system_may_move_by_their_sampling_error_and_no_others():
    def moved(system, name, old, new, within_error):
        return Difference(Place(("a", system, name), sampled=True), old, new, within_error)

    chaos = Chaos([moved("column", "offset", 1.0, 1.1, True), moved("column", "sway", 1.0, 1.0 + 1e-12, True)])
    found = [
        moved("column", "count", 5, 6, True),
        moved("column", "far", 5, 60, False),
        moved("column", "sway", 1.0, 1.03, True),
        moved("block", "count", 5, 6, True),
    ]
    judged = changes(found, Terms(resampled=(), same_arithmetic=False, tolerances=(), chaos=chaos))
    assert [change.allowed for change in judged] == [True, False, False, False]


def test_a_reader_that_scales_the_records_makes_no_new_sample(bolted, monkeypatch):
    def stretched(motion, processing):
        return attrs.evolve(motion, time_step=motion.time_step * 1.03), ()

    monkeypatch.setattr(suite, "process", stretched)
    assert "sampling error" not in check(BOLTED, status=1)


def test_weaker_bolts_fail_with_the_verdict_first_then_the_rate_and_the_key_named(bolted):
    lines = check(BOLTED.replace("1.5 kN", "0.01 kN"), status=1).splitlines()
    lines = [line for line in lines if not line.startswith("warning")]
    assert "breaks.verdict: pass → " in lines[0]
    assert f"{RATE}: " in lines[1]
    assert "  note the case has changed at systems.cabinet.support.strength: 1.500 kN → 0.01000 kN" in lines


def test_a_changed_hazard_is_paired_and_fewer_records_are_not(bolted):
    assert "(+1.06 %), beyond the tolerance" in check(BOLTED.replace("475 year", "470 year"), status=1)
    Path("records/9.csv").unlink()
    output = check(BOLTED, status=1)
    assert "the sample of risk has changed" in output and "records/9.csv is no longer used" in output
    assert f"moved {RATE}: " in output and "FAIL risk.cabinet.motion_count: 10 → 9" in output


def test_only_the_analysis_whose_seed_changed_is_allowed_sampling_error():
    text = (SAMPLED + '[analyses.other]\nkind = "monte_carlo"\nsamples = 200\n').replace("= 200\n", "= 16\n")
    check(text, "--update")
    with mutated(scaled(1.03)):
        lines = check(text + "seed = 1", status=1).splitlines()
    assert {"sampling error" in line for line in lines if " m.kind." in line} == {False}
    assert {"sampling error" in line for line in lines if " other.kind.demands." in line} == {True}


def test_a_title_a_unit_or_a_new_place_for_the_records_changes_nothing(bolted):
    text = BOLTED.replace("Bolts", "New").replace("1.5 kN", "1500 N").replace("0.4 m", "400 mm")
    output = check(text.replace('"10 %"', "0.1").replace('"0.3 g"', '"2.941995 m/s^2"'))
    assert "as in the baseline" in output and "note" not in output
    Path("records").rename("moved")
    with mutated(scaled(1.03)):
        assert "sampling error" not in check(BOLTED.replace("records/", "moved/"), status=1)


def test_another_unit_for_an_array_or_a_varied_key_changes_nothing():
    def text(unit, widths):
        motions = [attrs.evolve(one, acceleration=one.acceleration.to(unit)) for one in given]
        search = rs.DesignSearch(
            intensity="pga", levels=["0.5 g", "1 g"], resamples=200, vary=[rs.Vary(key="width", values=widths)]
        )
        return rs.dumps(
            attrs.evolve(BOLTED_CASE, ground_motion=rs.Accelerograms(motions=motions), analyses={"s": search})
        )

    given = BOLTED_CASE.ground_motion.motions[:4]
    check(text("m/s^2", ["1 m", "1.1 m"]), "--update")
    output = check(text("ft/s^2", ["1000 mm", "110 cm"]))
    assert "as in the baseline" in output and "note" not in output


def test_a_changed_key_without_effect_is_named_and_passes():
    check(CASE, "--update")
    output = check(CASE + "seed = 3")
    assert "at analyses.history.seed: 0 → 3" in output and "as in the baseline" in output


def test_an_old_baseline_says_that_it_cannot_name_keys(bolted):
    ORIGINS["release 0.1"]()
    assert "too old" not in check(BOLTED)
    assert "too old to name the keys" in check(BOLTED.replace("1.5 kN", "1.3 kN"), status=1)


def test_a_field_that_the_baseline_lacks_is_no_change_and_one_that_the_result_lacks_is(bolted):
    results = json.loads(Path("a.baseline.json").read_text())["results"]
    state = results["risk"]["cabinet"]["limit_states"]["breaks"]
    del state["median_bounds"], state["verdict"]
    edit_baseline(results=results)
    assert "as in the baseline" in check(BOLTED)
    state["former"] = 1
    edit_baseline(results=results)
    assert "former: is gone" in check(BOLTED, status=1)
    state["fraction_bounds"], state["counts"][-1] = "?", 99
    edit_baseline(results=results)
    assert "a.baseline.json: the baseline is damaged" in check(BOLTED, status=2)


def test_update_shows_what_it_accepts(bolted):
    weaker = BOLTED.replace("1.5 kN", "0.01 kN")
    output = check(weaker, "--update")
    assert "moved risk.cabinet.limit_states.breaks.verdict: pass → " in output and "support.strength" in output
    assert "as in the baseline" in check(weaker)
    Path("a.baseline.json").write_text("{")
    assert "could not be read" in check(weaker, "--update")


def tolerance(amount, result=None):
    return f"[[tolerances]]\ntolerance = {json.dumps(amount)}\n" + (f'result = "{result}"\n' if result else "")


def test_a_case_sets_its_tolerances_but_none_covers_a_verdict(bolted):
    rarer = BOLTED.replace("475 year", "470 year") + tolerance("2 %")
    assert "within the case's tolerance" in check(rarer)
    output = check(rarer + tolerance("1e-9 1/year", "*.annual_rate"), status=1)
    assert f"FAIL {RATE}: " in output and f"FAIL {RATE}_bounds.upper" in output
    assert "FAIL risk.cabinet.limit_states.breaks.return_period" not in output
    assert "verdict: pass → " in check(BOLTED.replace("1.5 kN", "0.01 kN") + tolerance("1e9 %"), status=1)


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        (tolerance("1 %", "histroy"), "a.toml: tolerances.0.result: no result has the path 'histroy'"),
        (tolerance("1 kN", "*.peak_rotation"), "tolerances.0.tolerance: '1 kN' fits no figure"),
        (tolerance(0.1, "*.peak_rotation"), "fits no figure"),
        (tolerance("1 %", "*.toppled"), "fits no figure"),
        (tolerance("-1 %"), "must not be negative"),
    ],
)
def test_a_tolerance_that_cannot_apply_is_refused(entry, message):
    assert message in check(CASE + entry, "--update", status=2)
    assert not Path("a.baseline.json").exists()
