import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

import rockspec as rs
from rockspec_solvers.motions import describe, response_spectrum
from tests.helpers import G, faults, motion, shaking


def spectrum(ground, periods, damping=0.05):
    return response_spectrum(ground, rs.Quantity(np.array(periods, float), "s"), damping).pseudo_acceleration.magnitude


@given(st.integers(0, 1000), st.floats(0.1, 8), st.just(0.0) | st.floats(1e-3, 0.9))
def test_the_spectrum_equals_scipys_simulation(seed, period, damping):
    ground, omega = shaking(seed), 2 * math.pi / period
    values = np.pad(ground.acceleration.magnitude, (0, 900))
    _, response, _ = signal.lsim(([1], [1, 2 * damping * omega, omega**2]), values, 0.01 * np.arange(values.size))
    # A peak in free vibration is found exactly, where the simulation reads it at a sample.
    ratio = spectrum(ground, [period], damping)[0] / (omega**2 * np.abs(response).max())
    assert 1 - 1e-9 < ratio < 1 / math.cos(omega * 0.005) + 1e-9


def test_the_spectrum_tends_to_the_ground_at_both_ends():
    ground = shaking(3)
    assert spectrum(ground, [0, 1e-12, 1e-5, 1e-3]) == pytest.approx([6] * 4, rel=2e-4)
    pulse = rs.Pulse(shape="ricker", amplitude="1 g", period="1 s")
    assert spectrum(pulse, [2000], 0)[0] * (2000 / 2 / math.pi) ** 2 == pytest.approx(
        describe(pulse).pgd.magnitude, rel=1e-3
    )


def test_a_short_pulse_peaks_after_it_has_ended():
    pulse, ratio = rs.Pulse(shape="half_sine", amplitude="1 m/s^2", period="0.2 s"), 0.1 / 2
    shock_spectrum = math.cos(math.pi * ratio) / ratio / (1 / (2 * ratio) ** 2 - 1)
    assert spectrum(pulse, [2], 0)[0] == pytest.approx(shock_spectrum, rel=1e-5)


def test_peaks_between_samples_are_found():
    step = motion([1.0] * 4, 0.02)  # an undamped oscillator doubles a sudden load, here between two samples
    assert spectrum(step, [0.02], 0)[0] == pytest.approx(2)
    assert "at least 0" in faults(response_spectrum, step, ["-1 s"])


def test_measures_of_a_sine():
    about = describe(rs.Pulse(shape="one_sine", amplitude="-2 m/s^2", period="3 s"))
    found = [about.pga, about.pgv, about.pgd, about.cav, about.arias_intensity]
    expected = [2, 6 / math.pi, 9 / math.pi, 12 / math.pi, math.pi / (2 * G) * 6]
    assert [value.magnitude for value in found] == pytest.approx(expected, rel=1e-5)
    steady = describe(motion([1.0] * 1001))
    assert steady.significant_duration_5_95.magnitude == pytest.approx(9, abs=0.011)
    assert describe(motion([0, 0])).significant_duration_5_75 is None


def test_the_wavelet_pulse_has_its_stated_velocity():
    keys = {"amplitude": "0.4 m/s", "period": "2.5 s", "oscillation": 1.8, "phase": "0.7 rad", "time": "3 s"}
    traces = describe(rs.Pulse(shape="mavroeidis_papageorgiou", duration="10 s", **keys)).traces
    angle = 2 * math.pi / 2.5 * (traces.time.magnitude - 3)
    expected = 0.2 * (1 + np.cos(angle / 1.8)) * np.cos(angle + 0.7) * (np.abs(angle) < 1.8 * math.pi)
    np.testing.assert_allclose(traces.velocity.magnitude, expected, atol=1e-5)
    assert traces.time[-1].magnitude == pytest.approx(10)


def test_a_delayed_cosine_keeps_its_impulse():
    about = describe(rs.Pulse(shape="one_cosine", amplitude="1 m/s^2", period="1 s", time="2 s", duration="4 s"))
    assert about.pgv.magnitude == pytest.approx(1 / (2 * math.pi), rel=1e-5)
    assert about.traces.velocity[-1].magnitude == pytest.approx(0, abs=1e-12)
