"""Response spectra, by the exact recurrence for an acceleration that is linear between samples.

The oscillator is one complex mode: z' = λ z − a, with λ = ω (−ζ + i √(1 − ζ²)) and displacement Im z / Im λ.
"""

import math

import numpy as np

from rockspec.units import Array, Complex
from rockspec_solvers.numerics.compiling import Kernel

# Peaks are read at the samples, and between them wherever a cycle would have fewer readings than this.
READINGS_A_CYCLE = 10
MOST_READINGS_A_STEP = 16  # an oscillator stiffer than that follows the ground, whose peaks are at the samples


# Oscillators run side by side, as rows of one flat array, so that the loop over them vectorises.
LANES = 16
CARRY_RE, CARRY_IM, OLD_RE, OLD_IM, NEW_RE, NEW_IM, PEAK, RE, IM, SIZE = range(0, 10 * LANES, LANES)


@Kernel
def _sweep(ground: Array, parts: int, weights: Array) -> Array:
    """Three rows: the largest |Im z| of each oscillator, and the real and imaginary parts of its last z."""
    found = np.empty((3, weights.shape[1]))
    for first in range(0, weights.shape[1], LANES):
        lanes, count = np.zeros(SIZE), min(LANES, weights.shape[1] - first)
        for row in range(len(weights)):
            for i in range(count):
                lanes[row * LANES + i] = weights[row, first + i]
        old = ground[0]
        for sample in range(1, ground.size):
            rise = (ground[sample] - ground[sample - 1]) / parts
            for remaining in range(parts - 1, -1, -1):
                new = ground[sample] - remaining * rise
                for i in range(LANES):
                    x, y = lanes[RE + i], lanes[IM + i]
                    forced_x = lanes[OLD_RE + i] * old + lanes[NEW_RE + i] * new
                    forced_y = lanes[OLD_IM + i] * old + lanes[NEW_IM + i] * new
                    lanes[RE + i] = lanes[CARRY_RE + i] * x - lanes[CARRY_IM + i] * y + forced_x
                    lanes[IM + i] = y = lanes[CARRY_RE + i] * y + lanes[CARRY_IM + i] * x + forced_y
                    lanes[PEAK + i] = max(lanes[PEAK + i], abs(y))
                old = new
        for row in range(3):
            for i in range(count):
                found[row, first + i] = lanes[PEAK + row * LANES + i]
    return found


def _step_weights(exponent: Complex, step: float) -> Array:
    """What the old z and the old and new accelerations contribute to the new z, for exponents λ × step."""
    # (e^x − 1 − x) / x² cancels at long periods, where its series takes over.
    small = np.abs(exponent) < 0.5
    series = np.polyval([1 / math.factorial(power + 2) for power in range(14, -1, -1)], exponent * small)
    second = np.where(small, series, (np.exp(exponent) - 1 - exponent) / exponent**2)
    first = 1 + exponent * second
    weights = (np.exp(exponent), -step * (first - second), -step * second)
    return np.array([part for weight in weights for part in (weight.real, weight.imag)])


def pseudo_accelerations(ground: Array, time_step: float, periods: Array, damping_ratio: float) -> Array:
    """ω² times the peak displacement, with the free vibration after the last sample. A period of 0 gives the PGA.

    For several motions, one a row, there is a row of the result for each.
    """
    motions = np.ascontiguousarray(np.atleast_2d(ground))
    spectrum = np.repeat(np.abs(motions).max(axis=1, keepdims=True), periods.size, axis=1)
    flexible = periods > 1e-6 * time_step
    frequency = 2 * math.pi / periods[flexible]
    pole = frequency * complex(-damping_ratio, math.sqrt(1 - damping_ratio**2))
    needed = np.clip(READINGS_A_CYCLE * time_step / periods[flexible] - 1e-9, 1, MOST_READINGS_A_STEP)
    parts = 2 ** np.ceil(np.log2(needed)).astype(int)

    peak, last = np.empty((len(motions), pole.size)), np.empty((len(motions), pole.size), complex)
    for count in np.unique(parts).tolist():
        group, step = parts == count, time_step / count
        weights = _step_weights(pole[group] * step, step)
        found = np.stack([_sweep(motion, count, weights) for motion in motions], axis=1)
        peak[:, group], last.real[:, group], last.imag[:, group] = found

    # The first extreme of the free vibration is its largest.
    until_extreme = np.mod(-np.angle(pole * last), math.pi) / pole.imag
    peak = np.maximum(peak, np.abs((last * np.exp(pole * until_extreme)).imag))
    spectrum[:, flexible] = peak * frequency**2 / pole.imag
    return spectrum.reshape(*ground.shape[:-1], periods.size)
