"""Idealised pulses as samples."""

import math

import numpy as np

from rockspec.model.motions.pulses import Pulse
from rockspec.units import Array, value_in

SAMPLES_A_PERIOD = 2000  # straight lines between them are within 1e-6 of a sine


def mavroeidis_papageorgiou(time: Array, amplitude: float, period: float, oscillation: float, phase: float) -> Array:
    """Acceleration of the velocity pulse of Psycharis et al., Eq. 5, at times from its middle and within it."""
    frequency = 2 * math.pi / period
    envelope, wave = frequency * time / oscillation, frequency * time + phase
    slope = np.sin(envelope) * np.cos(wave) / oscillation + (1 + np.cos(envelope)) * np.sin(wave)
    return np.asarray(-amplitude * frequency / 2 * slope)


def _shape(pulse: Pulse, time: Array, length: float) -> Array:
    """The acceleration at times from the pulse's start."""
    period = value_in(pulse.period, "s")
    if pulse.oscillation is not None:
        phase = 0.0 if pulse.phase is None else value_in(pulse.phase, "rad")
        amplitude = value_in(pulse.amplitude, "m/s")
        return mavroeidis_papageorgiou(time - length / 2, amplitude, period, pulse.oscillation, phase)
    amplitude = value_in(pulse.amplitude, "m/s^2")
    if pulse.shape == "ricker":
        square = (math.pi * (time - length / 2) / period) ** 2
        return amplitude * (1 - 2 * square) * np.exp(-square)
    return amplitude * (np.cos if pulse.shape == "one_cosine" else np.sin)(2 * math.pi * time / period)


def sample_pulse(pulse: Pulse) -> tuple[float, Array]:
    """Time step and accelerations. The pulse's start is moved to the nearest sample."""
    start, end, finish = pulse.timing()
    length = end - start
    intervals = 2 * round(SAMPLES_A_PERIOD / 2 * length / value_in(pulse.period, "s"))
    time_step = length / intervals
    values = _shape(pulse, np.linspace(0, length, intervals + 1), length)
    before, after = round(start / time_step), round((finish - end) / time_step)
    # A jump from or to still ground is spread over two intervals, which keeps its impulse.
    values[0] *= 0.5 if before else 1.0
    values[-1] *= 0.5 if after else 1.0
    return time_step, np.pad(values, (before, after))
