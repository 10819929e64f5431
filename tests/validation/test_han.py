"""Han et al.: against quadrature, SciPy, OpenSees, the paper's Table 3 and Monte Carlo."""

import math
import re
import tomllib

import attrs
import numpy as np
import pytest
import tomli_w
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

import rockspec as rs
from rockspec.files.cases import ground_motion_table
from rockspec_solvers.motions import PulsePlusNoiseProcess, describe, fit_pulse_plus_noise
from rockspec_solvers.motions.pulse_plus_noise import Filters
from rockspec_solvers.random_vibration import IsolatedSolver, LinearSolver, StatisticalLinearizationSolver
from rockspec_solvers.random_vibration.covariance import expectations
from rockspec_solvers.risk import MonteCarloSolver
from rockspec_solvers.statistics.crossings import GaussianResponse
from tests.helpers import FREE, ROOT, faults, motion, shaking
from tests.references import opensees

EXAMPLE = rs.load(ROOT / "cases/isolated-building.toml")
MOTION, BUILDING = EXAMPLE.ground_motion, EXAMPLE.systems["building"]
HYSTERETIC = rs.IsolatedStructure(period="2 s", damping_ratio=0.02, post_yield_ratio=0.1, yield_displacement="20 mm")
LINEAR = attrs.evolve(BUILDING, post_yield_ratio=1)


def gaps(*metres):
    return {str(gap): rs.LimitState(demand="displacement", threshold=f"{gap} m") for gap in metres}


def linearized(structure, ground=MOTION, states=None, **keys):
    return StatisticalLinearizationSolver(rs.StatisticalLinearization(**keys)).solve(
        structure, PulsePlusNoiseProcess(ground), states
    )


@settings(max_examples=20)
@given(st.floats(-1, 1), st.floats(-1, 1), st.floats(0.2, 2), st.floats(0.2, 2), st.floats(-0.95, 0.95))
def test_the_gaussian_expectations_equal_quadrature(mean_a, mean_b, deviation_a, deviation_b, correlation):
    def mean_of(function):  # of a and the mean of b given a
        def integrand(a):
            z = (a - mean_a) / deviation_a
            return (
                function(a, mean_b + correlation * deviation_b * z)
                * math.exp(-z * z / 2)
                / math.sqrt(2 * math.pi)
                / deviation_a
            )

        return sum(integrate.quad(integrand, *half, epsabs=1e-12)[0] for half in ((-20, 0), (0, 20)))

    expected = [mean_of(f) for f in (lambda a, b: abs(a), lambda a, b: b * np.sign(a), lambda a, b: abs(a) * b)]
    found = expectations.py_func(
        mean_a, deviation_a**2, mean_b, deviation_b**2, correlation * deviation_a * deviation_b
    )
    assert list(found) == pytest.approx(expected, abs=1e-9)


def test_the_crossing_rate_equals_rices_integral():
    mean, speed, variance, covariance, velocity_variance, step = 0.3, -0.4, 0.25, 0.2, 1.1, 1e-6
    moments = (np.full(2, value) for value in (variance, covariance, velocity_variance))
    response = GaussianResponse(step, np.array([mean, mean + speed * step]), *moments)
    joint = stats.multivariate_normal([mean, speed], [[variance, covariance], [covariance, velocity_variance]])
    expected = sum(integrate.quad(lambda v, s=side: v * joint.pdf([s * 0.7, s * v]), 0, 15)[0] for side in (1, -1))
    assert response.expected_crossings(0.7)[-1] / step == pytest.approx(expected, rel=1e-5)


def test_the_filters_have_the_spectrum_of_equation_4():
    filters = Filters.of(MOTION.noise)
    area = 2 * integrate.quad(lambda w: filters.density(np.array(w)), 0, np.inf)[0]
    assert filters.variance() == pytest.approx(area, rel=1e-8) == pytest.approx(0.2031, abs=1e-4)


@pytest.mark.parametrize("loop", [rs.Loop(), rs.Loop(beta=0.2, gamma=0.8), rs.Loop(n=2.5)])
def test_a_history_follows_scipy(loop):
    ground, stiffness = shaking(5, 8), math.pi**2
    time = np.arange(600) * 0.01

    def slopes(t, y):
        x, v, z = y
        force = 0.04 * math.pi * v + stiffness * (0.1 * x + 0.9 * 0.02 * z)
        hysteresis = (v - (loop.gamma * abs(v) * np.sign(z) + loop.beta * v) * abs(z) ** loop.n) / 0.02
        return v, -np.interp(t, time, ground.acceleration.magnitude) - force, hysteresis

    expected = integrate.solve_ivp(
        slopes, (0, time[-1]), [0, 0, 0], t_eval=time, rtol=1e-9, atol=1e-11, max_step=0.01
    ).y[0]
    found = IsolatedSolver(attrs.evolve(HYSTERETIC, loop=loop)).solve(ground).history.displacement.magnitude
    np.testing.assert_allclose(found[:600], expected, atol=1e-3 * np.abs(expected).max())


def test_a_history_follows_opensees():
    try:
        import openseespy.opensees  # noqa: F401
    except (ImportError, RuntimeError):
        pytest.skip("OpenSeesPy is not installed")
    ground = shaking(5, 8, 4000, 0.002)
    expected = opensees.history(ground.acceleration.magnitude, 0.002, 2, 0.02, 0.1, 0.02, 0.5, 0.5)
    found = IsolatedSolver(HYSTERETIC).solve(ground).history.displacement.magnitude
    # OpenSees advances z by implicit Euler, which is of first order.
    np.testing.assert_allclose(found[:4000], expected, atol=0.01 * np.abs(expected).max())


def test_table_3():
    printed = rs.IsolatedStructure(
        mass="100 t",
        damping="3.14e4 N*s/m",
        stiffness="9.87e5 N/m",
        post_yield_ratio=0.2,
        yield_displacement="0.2 m",
        loop=BUILDING.loop,
    )
    states = linearized(printed, states=gaps(0.25, 0.26, 0.27, 0.28)).limit_states.values()
    # The paper's damping is printed to three digits, which moves the first figure by 0.002.
    assert [state.reliability for state in states] == pytest.approx([0.5712, 0.7970, 0.9359, 0.9866], abs=0.003)


def test_a_linear_isolator_has_the_mean_and_variance_of_an_oscillator():
    process, moments = PulsePlusNoiseProcess(MOTION), linearized(LINEAR).demands["displacement"].over_time
    mean = (
        LinearSolver(rs.Oscillator(period="2 s", damping_ratio=0.05)).solve(motion(process.pulse(process.time))).history
    )
    np.testing.assert_allclose(moments.mean.magnitude[:3000], mean.displacement.magnitude[:3000], atol=3e-5)

    time, frequencies, damped = process.time[:601], np.arange(0.005, 150, 0.01), math.pi * math.sqrt(1 - 0.05**2)
    impulse = np.exp(-0.05 * math.pi * (6 - time)) * np.sin(damped * (6 - time)) / damped * process.envelope(time)
    transfer = np.trapezoid(impulse * np.exp(1j * np.outer(frequencies, time)), time)
    variance = 2 * 0.01 * (np.abs(transfer) ** 2 * process.filters.density(frequencies)).sum()
    assert moments.deviation[600].magnitude ** 2 == pytest.approx(variance, rel=1e-3)


def test_without_a_pulse_the_mean_is_zero():
    result = linearized(HYSTERETIC, attrs.evolve(MOTION, pulse=None))
    assert result.peak_mean_displacement.magnitude == 0 < result.peak_displacement_deviation.magnitude


@pytest.mark.parametrize("yield_displacement", ["20 mm", "0.5 mm"])
def test_without_noise_it_is_one_history(yield_displacement):
    structure, pulse = (
        attrs.evolve(HYSTERETIC, yield_displacement=yield_displacement),
        attrs.evolve(MOTION, noise=None, envelope=None),
    )
    peak = IsolatedSolver(structure).solve(rs.sample(pulse)[0]).peak_displacement.magnitude
    result = linearized(structure, pulse, gaps(0.99 * peak, 1.01 * peak), reliability=0.9)
    assert result.peak_mean_displacement.magnitude == pytest.approx(peak, rel=1e-3)
    assert [(state.reliability, state.reliability_lower_bound) for state in result.limit_states.values()] == [
        (0, 0),
        (1, 1),
    ]
    assert result.displacement_capacity.magnitude == pytest.approx(peak, rel=1e-3)


@settings(max_examples=15)
@given(st.floats(1, 4), st.floats(0.02, 0.5), st.floats(0.002, 0.2), st.floats(0.5, 0.999))
def test_reliability_rises_with_the_threshold_and_falls_with_time(period, ratio, yielding, wanted):
    structure = attrs.evolve(
        HYSTERETIC, period=f"{period} s", post_yield_ratio=ratio, yield_displacement=f"{yielding} m"
    )
    capacity = linearized(structure, reliability=wanted, samples=1).linearized_displacement_capacity.magnitude
    states = list(linearized(structure, states=gaps(*capacity * np.array([1, 1.1, 1.3]))).limit_states.values())
    assert states[0].reliability_lower_bound == pytest.approx(wanted, abs=1e-3)
    curves = np.array([state.over_time.reliability for state in states])
    assert (np.diff(curves, axis=1) <= 1e-15).all() and (np.diff(curves[:, -1]) >= 0).all()
    assert all(0 <= state.reliability_lower_bound <= state.reliability <= 1 for state in states)


def test_the_verdict_does_not_trust_the_poisson_estimate():
    states = {"gap": rs.LimitState(demand="displacement", threshold="0.236 m", target=rs.Target(reliability=0.55))}
    result = linearized(HYSTERETIC, states=states)
    sampled = MonteCarloSolver(rs.MonteCarlo(samples=3000)).solve(
        IsolatedSolver(HYSTERETIC), PulsePlusNoiseProcess(MOTION), states
    )
    assert result.limit_states["gap"].reliability > 0.6 and "Poisson estimate is too high" in result.warnings[0]
    assert result.limit_states["gap"].reliability_lower_bound == pytest.approx(
        sampled.limit_states["gap"].reliability, abs=0.03
    )
    assert result.limit_states["gap"].verdict == sampled.limit_states["gap"].verdict == "fail"


def test_another_loop_exponent_is_refused_and_monte_carlo_takes_it_and_blocks_too(tmp_path):
    sharp = {"building": attrs.evolve(BUILDING, loop=rs.Loop(n=2))}
    assert re.search("n = 1.*or use one of .*monte_carlo", faults(attrs.evolve, EXAMPLE, systems=sharp))
    analyses = {
        "sampled": rs.MonteCarlo(samples=20),
        "risk": rs.Incremental(intensity="pgv", levels=["0.1 m/s", "3 m/s"], samples=20),
        "one": rs.TimeHistory(),
    }
    states = {**EXAMPLE.limit_states, "toppling": rs.LimitState(demand="toppling")}
    result = rs.run(attrs.evolve(EXAMPLE, systems=sharp | {"block": FREE}, analyses=analyses, limit_states=states))
    assert (
        result["risk"]["building"].limit_states["moat"].counts
        == result["risk"]["block"].limit_states["toppling"].counts
        == (0, 20)
    )
    assert "Displacement" in rs.save_result(result, tmp_path)[0].read_text(encoding="utf-8")


def test_the_fit_recovers_a_known_model_and_its_table_loads(tmp_path):
    (record,) = rs.sample(MOTION, seed=2)
    fit = fit_pulse_plus_noise(record)
    assert fit.model.pulse.period.magnitude == pytest.approx(2.57, rel=0.1)
    assert (fit.model.pulse.time + fit.start).magnitude == pytest.approx(5.13, abs=0.3)
    assert fit.model.noise.ground_frequency.magnitude == pytest.approx(23.62, rel=0.3)
    assert noise_energy(fit.model) == pytest.approx(fit.residual_energy.magnitude, rel=0.02)

    rs.write_record(record, tmp_path / "record.AT2")
    rest = rs.dumps(attrs.evolve(EXAMPLE, analyses={"a": rs.StatisticalLinearization()}))
    rest = {name: table for name, table in tomllib.loads(rest).items() if name != "ground_motion"}
    pasted = rs.loads(tomli_w.dumps(rest) + ground_motion_table(fit.model))
    assert pasted.ground_motion == fit.model
    on_the_spot = rs.run(attrs.evolve(pasted, ground_motion=rs.PulsePlusNoise(record=tmp_path / "record.AT2")))
    expected = rs.run(pasted)["a"]["building"].peak_mean_displacement.magnitude
    assert on_the_spot["a"]["building"].peak_mean_displacement.magnitude == pytest.approx(expected, rel=1e-3)
    assert "The fitted model" in rs.save_result(on_the_spot, tmp_path / "out")[0].read_text(encoding="utf-8")


def noise_energy(model):
    process = PulsePlusNoiseProcess(model)
    return ((process.draw(0, 0, 1000) - process.pulse(process.time)) ** 2).sum(axis=1).mean() * process.time_step


def test_a_record_without_a_pulse_is_reported_as_such():
    steady = rs.DoubleExponential(scale=1, slow_rate="0.02 1/s", fast_rate="1 1/s")
    fit = fit_pulse_plus_noise(rs.sample(attrs.evolve(MOTION, pulse=None, envelope=steady))[0])
    assert fit.model.pulse is None and "has no pulse" in fit.warnings[0]
    assert "too short" in faults(fit_pulse_plus_noise, motion(np.zeros(500)))


def test_the_fit_of_el_centro_array_3(data):
    fit = fit_pulse_plus_noise(*rs.read_record(data / "records/RSN178_IMPVALL.H_H-E03140.csv", unit="g"))
    assert fit.explained_velocity > 0.527  # the paper's pulse
    assert fit.start.magnitude == pytest.approx(3.244, abs=0.005)
    assert noise_energy(fit.model) == pytest.approx(6.376, rel=0.02)


def test_bakers_pulse_in_the_rinaldi_record(data):
    about = describe(*rs.read_record(data / "records/RSN1063_NORTHR_RRS228.csv", unit="g"))
    assert about.pulse_period.magnitude == pytest.approx(1.246, abs=0.01)
    assert about.pulse_indicator > 0.99
