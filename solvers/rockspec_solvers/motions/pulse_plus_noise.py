"""A pulse plus modulated Clough-Penzien noise. Equation numbers are those of Han et al."""

import math
from typing import NamedTuple, Self

import numpy as np

from rockspec.errors import InputError
from rockspec.model.motions.pulse_plus_noise import CloughPenzien, PulsePlusNoise, VelocityPulse
from rockspec.units import Array, value_in
from rockspec_solvers.motions.synthesis import Harmonics, Process


class Wavelet(NamedTuple):
    """The pulse in SI."""

    peak_velocity: float
    period: float
    cycles: float
    time: float
    phase: float

    @classmethod
    def of(cls, pulse: VelocityPulse) -> Self:
        period, time = value_in(pulse.period, "s"), value_in(pulse.time, "s")
        return cls(value_in(pulse.peak_velocity, "m/s"), period, pulse.cycles, time, value_in(pulse.phase, "rad"))

    def _bell_and_angle(self, time: Array) -> tuple[Array, Array]:
        turns = (time - self.time) / self.period
        return self.peak_velocity * np.exp(
            -((math.pi * turns / (2 * self.cycles)) ** 2)
        ), 2 * math.pi * turns - self.phase

    def velocity(self, time: Array) -> Array:
        """Eq. 2."""
        bell, angle = self._bell_and_angle(time)
        return np.asarray(bell * np.cos(angle))

    def acceleration(self, time: Array) -> Array:
        """Eq. 3."""
        bell, angle = self._bell_and_angle(time)
        narrowing = math.pi**2 * (time - self.time) / (2 * (self.cycles * self.period) ** 2)
        return np.asarray(-bell * (narrowing * np.cos(angle) + 2 * math.pi / self.period * np.sin(angle)))


class Filters(NamedTuple):
    """The noise in SI."""

    intensity: float
    ground_frequency: float
    ground_damping: float
    filter_frequency: float
    filter_damping: float

    @classmethod
    def of(cls, noise: CloughPenzien) -> Self:
        ground, high_pass = value_in(noise.ground_frequency, "rad/s"), value_in(noise.filter_frequency, "rad/s")
        return cls(
            value_in(noise.two_sided_intensity, "m^2/s^3"),
            ground,
            noise.ground_damping,
            high_pass,
            noise.filter_damping,
        )

    def density(self, frequency: Array) -> Array:
        """Eq. 4, two-sided."""
        ground, cut = (frequency / self.ground_frequency) ** 2, (frequency / self.filter_frequency) ** 2
        damped = 4 * self.ground_damping**2 * ground
        high_pass = cut**2 / ((1 - cut) ** 2 + 4 * self.filter_damping**2 * cut)
        return np.asarray(self.intensity * (1 + damped) / ((1 - ground) ** 2 + damped) * high_pass)

    def state_space(self) -> tuple[Array, Array]:
        """Matrix of the filters, whose state is the high-pass's then the ground's; and the row that gives the noise.

        Eqs. 5 and 6 have their subscripts exchanged; these are rows 4 to 7 of Eq. 24.
        """
        g, f = self.ground_frequency, self.filter_frequency
        output = np.array([-(f**2), -2 * self.filter_damping * f, g**2, 2 * self.ground_damping * g])
        return np.array([[0, 1, 0, 0], output, [0, 0, 0, 1], [0, 0, -output[2], -output[3]]]), output

    def covariance(self) -> Array:
        """Of that state, once it is stationary."""
        matrix, source = self.state_space()[0], np.zeros(16)
        source[-1] = -2 * math.pi * self.intensity
        lyapunov = np.kron(matrix, np.eye(4)) + np.kron(np.eye(4), matrix)
        return np.asarray(np.linalg.solve(lyapunov, source).reshape(4, 4))

    def variance(self) -> float:
        output = self.state_space()[1]
        return float(output @ self.covariance() @ output)


def double_exponential(time: Array, scale: float, slow_rate: float, fast_rate: float) -> Array:
    """Eq. 8."""
    return np.asarray(-scale * np.exp(-slow_rate * time) * np.expm1((slow_rate - fast_rate) * time))


class PulsePlusNoiseProcess(Process):
    """Eq. 1: the same pulse in every motion, plus noise."""

    spec: PulsePlusNoise

    def __init__(self, spec: PulsePlusNoise) -> None:
        if spec.record is not None:
            raise InputError("fit the model first, with fit_pulse_plus_noise", "record")
        self.spec, self.time_step = spec, spec.step()
        self.size = round(value_in(spec.duration, "s") / self.time_step) + 1
        self.time: Array = np.arange(self.size, dtype=np.float64) * self.time_step
        self.filters = None if spec.noise is None else Filters.of(spec.noise)
        self._harmonics = Harmonics.of(self.size, self.time_step)

    def pulse(self, time: Array) -> Array:
        return np.zeros_like(time) if self.spec.pulse is None else Wavelet.of(self.spec.pulse).acceleration(time)

    def envelope(self, time: Array) -> Array:
        if (shape := self.spec.envelope) is None:
            return np.zeros_like(time)
        return double_exponential(time, shape.scale, value_in(shape.slow_rate, "1/s"), value_in(shape.fast_rate, "1/s"))

    def draw(self, seed: int, first: int, count: int) -> Array:
        if self.filters is None:
            return np.tile(self.pulse(self.time), (count, 1))
        one_sided = 2 * self.filters.density(self._harmonics.frequencies)
        noise = self._harmonics.stationary(one_sided, self._harmonics.phasors(seed, first, count))
        return self.pulse(self.time) + self.envelope(self.time) * noise

    def draw_across(self, seed: int, first: int, count: int) -> Array:
        return super().draw_across(seed, first, count) - self.pulse(self.time)
