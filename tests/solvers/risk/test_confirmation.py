"""An approximate method explores, and sampling decides."""

import pytest
from scipy import stats

import rockspec as rs

NOISE = rs.PulsePlusNoise(
    duration="20 s",
    envelope=rs.DoubleExponential(scale=27.11, slow_rate="0.22 1/s", fast_rate="0.24 1/s"),
    noise=rs.CloughPenzien(
        two_sided_intensity="7e-3 m^2/s^3",
        ground_frequency="23.62 rad/s",
        ground_damping=0.7,
        filter_frequency="2.36 rad/s",
        filter_damping=1.0,
    ),
)
SLIDER = rs.IsolatedStructure(period="0.25 s", damping_ratio=0.002, post_yield_ratio=0.01, yield_displacement="1 mm")


def run(system, motion, state, **analyses):
    case = rs.Case(systems={"it": system}, ground_motion=motion, limit_states={"state": state}, analyses=analyses)
    return [parts["it"] for parts in rs.run(case).results.values()]


def beyond(threshold, reliability):
    return rs.LimitState(demand="displacement", threshold=threshold, target=rs.Target(reliability=reliability))


def test_linearization_cannot_pass_a_slider_that_sampling_fails():
    (result,) = run(SLIDER, NOISE, beyond("20 mm", 0.99), linearized=rs.StatisticalLinearization())
    state = result.limit_states["state"]
    assert state.reliability_lower_bound > 0.99
    assert state.verdict == "fail" and state.confirmation.reliability == pytest.approx(0.67, abs=0.06)


def test_a_displacement_capacity_holds_in_another_sample():
    (result,) = run(SLIDER, NOISE, beyond("0.2 m", 0.9), linearized=rs.StatisticalLinearization(reliability=0.9))
    assert result.limit_states["state"].verdict == "pass"
    assert result.displacement_capacity > 1.5 * result.linearized_displacement_capacity
    (other,) = run(SLIDER, NOISE, beyond(result.displacement_capacity, 0.9), other=rs.MonteCarlo(samples=2000, seed=7))
    assert 0.9 < other.limit_states["state"].reliability < 0.94


def test_energy_averaging_cannot_pass_a_statue_on_a_soft_site():
    pad = rs.Winkler(stiffness="4.645e6 N/m^2", damping="2.008e8 N*s/m^3")
    motion = rs.SpectrumCompatible(
        spectrum=rs.Asce7Spectrum(sds="0.545 g", sd1="0.763 g", tl="16 s"),
        envelope=rs.JenningsEnvelope(rise_until="2 s", hold_until="11 s", decay="0.5 1/s"),
    )
    topples = rs.LimitState(demand="toppling", target=rs.Target(reliability=0.9))
    statue = rs.Block(width="0.058 m", height="0.2 m", mass="1 kg", support=pad)
    (result,) = run(statue, motion, topples, energy=rs.EnergyAveraging())
    state = result.limit_states["state"]
    assert state.reliability > 0.9
    assert state.verdict == "fail" and state.confirmation.reliability == pytest.approx(0.48, abs=0.08)


def test_a_sample_that_is_too_small_says_how_many_would_do():
    (result,) = run(SLIDER, NOISE, beyond("1 m", 0.999), linearized=rs.StatisticalLinearization(samples=100))
    state = result.limit_states["state"]
    assert (state.verdict, state.confirmation.failures) == ("inconclusive", 0)
    advised = int(state.next_step.split()[-1].rstrip(".").replace(",", ""))
    assert stats.binomtest(0, advised).proportion_ci().high < 0.001
