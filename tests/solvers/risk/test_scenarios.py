"""Near-fault motions, the scenarios analysis, and going on after an interruption."""

import math

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import rockspec as rs
from rockspec.files import checkpoints
from rockspec_solvers.motions.near_fault import ScenarioProcess, median_period, median_velocity
from rockspec_solvers.motions.point_source import PointSource
from rockspec_solvers.risk import ScenariosSolver
from rockspec_solvers.statistics.groups import lognormal_exceedance, weighted_bounds
from tests.helpers import faults

MOTION = rs.NearFault(magnitudes=[5.5, 6.5], distances=["5 km", "20 km"])
CASE = rs.Case(
    systems={
        "statue": rs.Block(width="0.3 m", height="1.5 m", mass="300 kg"),
        "frame": rs.Oscillator(period="1 s", damping_ratio=0.05),
    },
    ground_motion=MOTION,
    limit_states={
        "fall": rs.LimitState(demand="toppling", target=rs.Target(probability=0.01, period="50 year")),
        "tilt": rs.LimitState(demand="rotation", threshold="1 deg"),
        "sway": rs.LimitState(demand="displacement", threshold="80 mm"),
    },
    analyses={"s": rs.Scenarios(samples=30, rates=[f"{rate} 1/year" for rate in (0.004, 0.01, 0.002, 0)])},
)


def test_the_scaling_laws_give_their_published_values():
    assert [median_velocity(7.5, 5), median_velocity(6, 10)] == pytest.approx([0.489, 0.295], abs=1e-3)
    assert [median_period(7.5), median_period(6)] == pytest.approx([4.52, 0.89], abs=5e-3)
    source = PointSource.of(7, 0, 0.03, depth_term=True)
    assert source[1:5] == pytest.approx((0.05117, 0.35810, 0.06607, 10_000), rel=1e-3)
    share = np.linspace(0, 1, source.window(0.005).size)
    assert source.window(0.005) == pytest.approx(26.3118 * share**1.25315 * np.exp(-6.26575 * share), abs=1e-4)


def test_pulses_form_a_latin_hypercube_and_peak_at_their_velocity():
    pulses = [ScenarioProcess(MOTION, 6.5, 5, 50).pulse(1, number) for number in range(50)]
    velocities, periods, phases, oscillations = np.array(pulses).T
    for shares in (stats.norm.cdf(np.log10(velocities / median_velocity(6.5, 5)) / 0.16), phases / math.pi + 0.5):
        assert sorted((50 * shares).astype(int)) == list(range(50))
    assert np.log10(periods).std() == pytest.approx(0.18, rel=0.06)
    assert 1 <= oscillations.min() < 1.2
    assert np.abs(pulses[0].samples()[0].cumsum()).max() * 0.005 == pytest.approx(velocities[0], rel=1e-3)


def test_without_a_pulse_the_motions_have_the_sources_spectrum():
    rows = ScenarioProcess(attrs.evolve(MOTION, pulse_scale=0), 6.5, 10).draw(0, 0, 200)
    frequencies = np.fft.rfftfreq(rows.shape[1], 0.005)
    power = (np.abs(np.fft.rfft(rows) * 0.005) ** 2).mean(axis=0)
    target = PointSource.of(6.5, 10, 0.03, depth_term=True).amplitudes(frequencies) ** 2
    for low in (0.5, 2, 8):
        band = (frequencies > low) & (frequencies < 2 * low)
        assert power[band].sum() == pytest.approx(target[band].sum(), rel=0.08)
    assert np.abs(rows.sum(axis=1)).max() < 1e-9


def test_a_motion_depends_only_on_its_scenario_seed_and_number():
    one = rs.NearFault(magnitudes=[6.5], distances=["20000 m"], vertical=True)
    alone, in_turn = rs.sample(one, 2, seed=3)[1], rs.sample(MOTION, 8, seed=3)[7]
    assert np.array_equal(alone.acceleration.magnitude, in_turn.acceleration.magnitude)
    assert 0.3 < alone.vertical.std() / alone.acceleration.std() < 0.8
    assert abs(np.corrcoef(alone.vertical.magnitude, alone.acceleration.magnitude)[0, 1]) < 0.2


def test_equation_4():
    demands = np.concatenate(
        [stats.lognorm(0.5, scale=2).ppf((np.arange(600) + 0.5) / 600), [math.inf] * 300, [0] * 100]
    )
    assert lognormal_exceedance(demands, 3) == pytest.approx(0.3 + 0.6 * stats.lognorm(0.5, scale=2).sf(3), abs=1e-3)


@given(st.integers(0, 50), st.floats(1e-6, 1))
def test_with_one_weight_the_bounds_are_poissons_exact_ones(count, weight):
    exact = stats.chi2.ppf([0.025, 0.975], [2 * count or 1e-9, 2 * count + 2]) / 2
    assert weighted_bounds(np.array([count]), np.array([weight]), 0.95) == pytest.approx(weight * exact, abs=1e-12)


def test_a_study_of_any_system(tmp_path):
    result = rs.run(CASE)
    statue, frame = result["s"].values()
    shares = [one.collapse_probability for one in statue.scenarios]
    assert shares[1] < shares[2] > 0.3
    assert statue.limit_states["fall"].annual_rate.magnitude == pytest.approx(np.dot(shares, [0.004, 0.01, 0.002, 0]))
    assert statue.limit_states["fall"].verdict == "fail"
    assert [(one.magnitude, one.distance.magnitude) for one in frame.scenarios][1] == (5.5, 20_000)
    assert frame.scenarios[0].collapse_probability is None
    for one in frame.scenarios:
        state = one.limit_states["sway"]
        assert state.probability_bounds.lower <= state.lognormal_probability <= state.probability_bounds.upper
    for stripes in statue.stripes.values():
        assert sum(one.limit_states["fall"].count for one in stripes) == round(30 * sum(shares))
    names = {path.name for path in rs.save_result(result, tmp_path)}
    assert {"report.html", "scenarios.csv", "stripes.csv", "risk.csv"} <= names
    assert "2 entries for 4" in faults(attrs.evolve, CASE, analyses={"s": rs.Scenarios(rates=["1 1/year"] * 2)})


@pytest.fixture
def counted(monkeypatch):
    calls, run = [], ScenariosSolver._run
    monkeypatch.setattr(ScenariosSolver, "_run", lambda *arguments: calls.append(1) or run(*arguments))
    return calls


def interrupted(case, folder):
    def progress(label, done, total):
        if label.endswith("frame") and done == 1:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        rs.run(case, workers=1, progress=progress, resume=folder)


def test_a_resumed_run_equals_an_unbroken_one(tmp_path, counted):
    whole = rs.run(CASE).to_json()
    interrupted(CASE, tmp_path / "kept")
    counted.clear()
    assert rs.run(CASE, resume=tmp_path / "kept").to_json() == whole
    assert len(counted) <= 3
    assert not (tmp_path / "kept").exists()


def test_a_changed_case_or_a_damaged_file_is_not_reused(tmp_path, counted):
    interrupted(CASE, tmp_path)
    counted.clear()
    rs.run(attrs.evolve(CASE, ground_motion=attrs.evolve(MOTION, pulse_scale=1.1)), resume=tmp_path)
    assert len(counted) == 8
    interrupted(CASE, tmp_path)
    counted.clear()
    for path in list(tmp_path.iterdir()):
        path.write_bytes(path.read_bytes()[:-9])
    rs.run(CASE, resume=tmp_path)
    assert len(counted) == 8


def test_a_refused_run_keeps_the_batches_of_an_earlier_one(tmp_path):
    interrupted(CASE, tmp_path)
    kept = set(tmp_path.iterdir())
    assert "workers" in faults(rs.run, CASE, workers=0, resume=tmp_path)
    assert set(tmp_path.iterdir()) == kept != set()


def test_monte_carlo_resumes_too(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(checkpoints, "SAVING_INTERVAL", 0)
    case = attrs.evolve(CASE, analyses={"m": rs.MonteCarlo(samples=100)})
    interrupted(case, tmp_path)
    assert rs.run(case, resume=tmp_path).to_json() == rs.run(case).to_json()
    assert "Resuming" in caplog.text
