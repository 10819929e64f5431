import json
import tracemalloc

import attrs
import jsonschema
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rockspec as rs
from rockspec_solvers.motions import SpectrumCompatibleProcess
from rockspec_solvers.risk import MonteCarloSolver
from rockspec_solvers.rocking import RockingSolver
from rockspec_solvers.winkler import WinklerSolver
from tests.helpers import FREE, ROOT, SUPPORTED, faults, shaking
from tests.validation.mitseas_study import eurocode, marble

SHORT = {"envelope": rs.JenningsEnvelope(rise_until="1 s", hold_until="5 s", decay="1 1/s"), "duration": "8 s"}
SURE = rs.Target(reliability="95 %", probability="1 %", period="50 year")
STATES = {
    "toppling": rs.LimitState(demand="toppling", target=SURE),
    "lift": rs.LimitState(demand="uplift"),
    "tilt": rs.LimitState(demand="rotation", threshold="0.05 rad"),
}


def case_of(systems, ag, **analyses):
    return rs.Case(systems=systems, ground_motion=eurocode(ag, **SHORT), limit_states=STATES, analyses=analyses)


@pytest.mark.parametrize(
    ("system", "ag"), [*((block, 0.6) for block in SUPPORTED.values()), (marble("1B", "coupled"), 0.08)]
)
def test_monte_carlo_is_its_single_histories_added_up(system, ag):
    result = rs.run(
        case_of({"a": system}, ag, many=rs.MonteCarlo(samples=40, seed=3), each=rs.TimeHistory(samples=40, seed=3))
    )
    many, each = result["many"]["a"], result["each"]["a"].motions
    for name, state in many.limit_states.items():
        assert state.failures == sum(one.limit_states[name] for one in each)
        assert state.over_time.reliability[0] == 1 and state.over_time.reliability[-1] == state.reliability
        assert np.all(np.diff(state.over_time.reliability) <= 0)
        assert np.all(np.array(state.over_time.lower) <= state.over_time.reliability)
    lifts = sorted(one.uplift_time.magnitude for one in each if one.uplift_time)
    assert many.limit_states["lift"].median_time.magnitude == pytest.approx(lifts[19], abs=0.011)
    peaks = [one.peak_rotation.magnitude for one in each if not one.toppled]
    rotation = many.demands["rotation"]
    assert [rotation.mean.magnitude, rotation.deviation.magnitude] == pytest.approx(
        [np.mean(peaks), np.std(peaks, ddof=1)]
    )
    at_two_seconds = [one.history.rotation[200].magnitude for one in each if not one.toppled]
    assert rotation.over_time.deviation[200].magnitude == pytest.approx(np.std(at_two_seconds, ddof=1))


def test_zero_failures_have_a_bound_and_too_few_samples_do_not_pass():
    result = rs.run(case_of({"a": FREE}, 0.01, few=rs.MonteCarlo(samples=20), enough=rs.MonteCarlo(samples=100)))
    few, enough = (result[name]["a"].limit_states["toppling"] for name in ("few", "enough"))
    assert (few.reliability, few.reliability_bounds.lower) == (1, pytest.approx(0.025 ** (1 / 20)))
    assert (few.verdict, enough.verdict) == ("inconclusive", "pass")


def test_a_precision_stops_the_run_at_the_same_place_for_any_workers():
    case = case_of(
        {"a": FREE},
        0.5,
        stop=rs.MonteCarlo(samples=100_000, precision=0.04),
        short=rs.MonteCarlo(samples=50, precision=0.01),
    )
    result = rs.run(case, workers=1)
    assert result.to_json() == rs.run(case, workers=4).to_json()
    assert 256 < result["stop"]["a"].samples < 1100
    assert all(s.reliability - s.reliability_bounds.lower <= 0.04 for s in result["stop"]["a"].limit_states.values())
    assert "was not reached" in result["short"]["a"].warnings[0]


def test_memory_does_not_grow_with_the_samples():
    process = SpectrumCompatibleProcess(eurocode(0.1, corrections=0, **SHORT))

    def peak(samples):
        tracemalloc.start()
        MonteCarloSolver(rs.MonteCarlo(samples=samples)).solve(RockingSolver(FREE), process, STATES)
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return used

    assert peak(20_000) < 1.1 * peak(2_000)


@pytest.fixture(scope="module")
def estimates():
    levels = rs.Range(start="0.04 g", stop="0.32 g", step="0.02 g")
    return rs.Case(
        systems={"a": marble("1B")},
        ground_motion=eurocode(0.03),
        hazard=rs.PowerLaw(level="0.02 g", return_period="475 year", exponent=3),
        limit_states=STATES,
        analyses={"energy": rs.EnergyAveraging(levels=levels), "amplitude": rs.AmplitudeAveraging(levels=levels)},
    )


def test_sampling_gives_both_estimates_one_verdict(estimates, tmp_path):
    result = rs.run(attrs.evolve(estimates, analyses={**estimates.analyses, "sampled": rs.MonteCarlo(samples=30)}))
    energy, amplitude = (result[name]["a"] for name in ("energy", "amplitude"))
    assert list(energy.limit_states) == ["toppling"] and "tilt: left out" in " ".join(energy.warnings)
    one, other = energy.limit_states["toppling"], amplitude.limit_states["toppling"]
    assert (one.verdict, other.verdict, one.confirmation) == ("pass", "pass", other.confirmation)
    assert one.sweep.verdict == other.sweep.verdict
    assert one.sweep.confirmation.annual_rate.magnitude == pytest.approx(one.sweep.annual_rate.magnitude, rel=0.5)
    assert "overstates survival" in amplitude.warnings[0]
    sweep = energy.limit_states["toppling"].sweep
    closed_form = (sweep.median.m_as("standard_gravity") / 0.02) ** -3 / 475 * np.exp((3 * sweep.dispersion) ** 2 / 2)
    assert sweep.annual_rate.magnitude == pytest.approx(closed_form, rel=0.05)  # the curve is nearly lognormal
    jsonschema.validate(result.to_dict(), json.loads((ROOT / "schemas/result.schema.json").read_text(encoding="utf-8")))
    assert {"report.html", "reliability.csv", "demands.csv"} <= {path.name for path in rs.save_result(result, tmp_path)}


def test_outside_its_checked_range_the_energy_method_warns(estimates, tmp_path):
    rs.write_record(shaking(1, samples=3000), tmp_path / "seed.csv")
    stiff = attrs.evolve(marble("1B"), support=rs.Winkler(stiffness="1e9 N/m^2", damping="1e11 N*s/m^3"))
    for changes, words in (
        ({"ground_motion": eurocode(0.03, seed_record=tmp_path / "seed.csv")}, "seed record"),
        ({"systems": {"a": stiff}}, "upright frequency"),
    ):
        case = estimates.changed(analyses={"energy": rs.EnergyAveraging(samples=1)}, hazard=None, **changes)
        assert words in " ".join(rs.run(case)["energy"]["a"].warnings)


def test_pairings_that_cannot_work_are_refused_with_those_that_can(estimates):
    assert "it runs on a block on a winkler" in faults(attrs.evolve, estimates, systems={"a": FREE})
    pulse = rs.Pulse(shape="ricker", amplitude="1 g", period="1 s")
    assert "it uses spectrum_compatible" in faults(
        attrs.evolve, estimates, ground_motion=pulse, analyses={"a": rs.MonteCarlo(samples=9)}
    )
    assert "only to a stochastic" in faults(
        attrs.evolve, estimates, ground_motion=pulse, analyses={"a": rs.TimeHistory(samples=9)}
    )
    assert "too soft" in faults(attrs.evolve, FREE, support=rs.Winkler(stiffness="1e6 N/m^2", damping="0 N*s/m^3"))


@settings(max_examples=15)
@given(st.sampled_from(["condensed", "coupled"]), st.integers(0, 1000), st.floats(0.1, 30))
def test_a_flexible_foundation_is_symmetric_and_the_same_in_a_lane(model, seed, peak):
    solver, ground = WinklerSolver(marble("1B", model)), shaking(seed, peak, 300)
    one, mirrored = solver.solve(ground), solver.solve(ground, scale=-1)
    np.testing.assert_allclose(
        one.history.rotation[:100].magnitude, -mirrored.history.rotation[:100].magnitude, atol=1e-9
    )
    lanes = solver.ensemble(np.outer([0.5, 1, 2], ground.acceleration.magnitude), 0.01).peaks.demands["rotation"]
    assert lanes[1] == (np.inf if one.toppled else one.peak_rotation.magnitude)


def test_a_stiff_foundation_tends_to_the_rigid_base():
    pulse = rs.Pulse(shape="half_sine", amplitude="0.18 g", period="0.8 s")
    slender = attrs.evolve(FREE, width="0.3 m")
    rigid = RockingSolver(slender).solve(pulse).peak_rotation

    def error(stiffness):
        support = rs.Winkler(stiffness=f"{stiffness} N/m^2", damping=f"{stiffness} N*s/m^3", model="coupled")
        return WinklerSolver(attrs.evolve(slender, support=support)).solve(pulse).peak_rotation / rigid - 1

    # The contact length, and with it the error, falls roughly as the root of the stiffness.
    assert 0 < error(1e13) < error(1e11) / 5
