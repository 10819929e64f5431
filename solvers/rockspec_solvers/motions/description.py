"""A motion's peaks, durations and spectrum, with units."""

import math
from collections.abc import Sequence

import numpy as np

from rockspec.declaring.forms import ListOf
from rockspec.declaring.keys import at_least, below, fraction_form, quantity_form
from rockspec.errors import located
from rockspec.model.intensity import USUAL_DAMPING
from rockspec.results.figures import estimate, series
from rockspec.results.records import ChannelDescription, Spectrum, Traces
from rockspec.units import GRAVITY, Quantity, is_quantity, value_in
from rockspec_solvers.motions.measures import energy_times, running_integral
from rockspec_solvers.motions.pulse_extraction import extract_pulse
from rockspec_solvers.motions.spectra import pseudo_accelerations
from rockspec_solvers.motions.waveform import Motion, waveform

_PERIODS = ListOf(quantity_form("time", at_least(0)))
_DAMPING = fraction_form(at_least(0), below(1))


def response_spectrum(
    motion: Motion, periods: Quantity | Sequence[Quantity], damping_ratio: float | str = USUAL_DAMPING
) -> Spectrum:
    """Pseudo-accelerations at `periods`: a pint array, or a list of quantities such as `["0.2 s", "1 s"]`."""
    ground = waveform(motion)
    with located("damping_ratio"):
        damping = _DAMPING.convert(damping_ratio)
    with located("periods"):
        if is_quantity(periods) and np.ndim(periods) == 1 and periods.size:  # checking the extremes checks all
            _PERIODS.convert([periods.min(), periods.max()])
            seconds = np.array(periods.m_as("s"), dtype=float)
        else:
            seconds = np.array([value_in(period, "s") for period in _PERIODS.convert(periods)])
    values = pseudo_accelerations(ground.acceleration, ground.time_step, seconds, damping)
    return Spectrum(damping_ratio=damping, periods=series(seconds, "s"), pseudo_acceleration=series(values, "m/s^2"))


def describe(motion: Motion) -> ChannelDescription:
    """Peaks, Arias intensity, significant durations and CAV."""
    ground = waveform(motion)
    step, acceleration = ground.time_step, ground.acceleration
    velocity = running_integral(acceleration, step)
    displacement = running_integral(velocity, step)
    energy = running_integral(acceleration**2, step)
    start, most, end = energy_times(ground, [0.05, 0.75, 0.95])
    pulse = extract_pulse(velocity, step)
    return ChannelDescription(
        name=ground.name,
        samples=acceleration.size,
        time_step=estimate(step, "s"),
        duration=estimate(step * (acceleration.size - 1), "s"),
        peak=estimate(acceleration[np.abs(acceleration).argmax()], "m/s^2"),
        pga=estimate(np.abs(acceleration).max(), "m/s^2"),
        pgv=estimate(np.abs(velocity).max(), "m/s"),
        pgd=estimate(np.abs(displacement).max(), "m"),
        arias_intensity=estimate(math.pi / (2 * GRAVITY) * energy[-1], "m/s"),
        significant_duration_5_75=estimate(most - start, "s"),
        significant_duration_5_95=estimate(end - start, "s"),
        cav=estimate(running_integral(np.abs(acceleration), step)[-1], "m/s"),
        pulse_period=pulse and estimate(pulse.period, "s"),
        pulse_indicator=None if pulse is None else pulse.indicator,
        traces=Traces(
            time=series(np.arange(acceleration.size) * step, "s"),
            acceleration=series(acceleration, "m/s^2"),
            velocity=series(velocity, "m/s"),
            displacement=series(displacement, "m"),
        ),
    )
