"""Response spectra, by the exact recurrence for an acceleration that is linear between samples.

The oscillator is one complex mode: z' = λ z − a, with λ = ω (−ζ + i √(1 − ζ²)) and displacement Im z / Im λ.
"""

import math

import numpy as np

from rockspec.units import Array, Complex, Integers
from rockspec_solvers.numerics.compiling import Kernel, inline
from rockspec_solvers.numerics.packs import WIDTH, Packs, aligned_zeros, fma, numbers_of, packs_of

# Peaks are read at the samples, and between them wherever a cycle would have fewer readings than this.
READINGS_A_CYCLE = 10
MOST_READINGS_A_STEP = 16  # an oscillator stiffer than that follows the ground, whose peaks are at the samples

# Each reading of each oscillator has a lane. The lanes are rows of one flat array, taken in packs.
LANES = 200
CARRY_RE, CARRY_IM, PUSH_RE, PUSH_IM, BY_RE, BY_IM, BY_OLD, BY_NEW, RE, IM, PEAK, SIZE = range(0, 12 * LANES, LANES)
_SERIES = np.array([1 / math.factorial(power + 2) for power in range(15)])


@inline
def _step(lanes: Packs, lane: int, x: float, y: float, old: float, new: float) -> tuple[float, float, float]:
    """From u = x + i y at one sample: u at the next, and the size of the reading between them."""
    forced = fma(lanes[BY_OLD + lane], old, lanes[BY_NEW + lane] * new)
    reading = fma(lanes[BY_RE + lane], x, fma(lanes[BY_IM + lane], y, forced))
    real, imaginary = lanes[CARRY_RE + lane], lanes[CARRY_IM + lane]
    next_x = fma(real, x, fma(-imaginary, y, lanes[PUSH_RE + lane] * old))
    return next_x, fma(real, y, fma(imaginary, x, lanes[PUSH_IM + lane] * old)), abs(reading)


@Kernel
def _sweep(ground: Array, rows: Array, count: int) -> None:
    """Two steps at a time, which halves the traffic with memory."""
    values, lanes = numbers_of(ground), packs_of(numbers_of(rows))
    for sample in range(1, ground.size, 2):
        has_second = sample + 1 < ground.size
        old, middle, new = values[sample - 1], values[sample], values[sample + 1] if has_second else 0.0
        for lane in range(0, count, WIDTH):
            x, y, reading = _step(lanes, lane, lanes[RE + lane], lanes[IM + lane], old, middle)
            if has_second:
                x, y, second = _step(lanes, lane, x, y, middle, new)
                reading = max(reading, second)
            lanes[RE + lane], lanes[IM + lane], lanes[PEAK + lane] = x, y, max(lanes[PEAK + lane], reading)


def _step_weights(exponent: Complex, step: Array) -> tuple[Complex, Complex, Complex]:
    """What the old z and the old and new accelerations contribute to the new z, for exponents λ × step."""
    # (e^x − 1 − x) / x² cancels at long periods, where its series takes over.
    small, carry = np.abs(exponent) < 0.5, np.exp(exponent)
    series = (np.vander(exponent * small, _SERIES.size, increasing=True) * _SERIES).sum(axis=1)
    second = np.where(small, series, (carry - 1 - exponent) / exponent**2)
    first = 1 + exponent * second
    return carry, -step * (first - second), -step * second


def _peaks_and_ends(motions: Array, time_step: float, pole: Complex, parts: Integers) -> tuple[Array, Complex]:
    """The largest |Im z| at `parts` readings a step, and the last z. A row for each motion.

    The kernel follows u, which is z less the part that the newest sample gives it.
    """
    ends = np.cumsum(parts)
    owner = np.repeat(np.arange(pole.size), parts)
    share = (np.arange(owner.size) + 1 - (ends - parts)[owner]) / parts[owner]
    turn, by_old, by_new = _step_weights(pole[owner] * share * time_step, share * time_step)
    carry, old, new = (weight[ends - 1][owner] for weight in (turn, by_old, by_new))
    push, read_old = carry * new + old, turn * new + by_old + (1 - share) * by_new
    constants = np.array(
        [carry.real, carry.imag, push.real, push.imag, turn.imag, turn.real, read_old.imag, share * by_new.imag]
    )

    found = np.empty((len(motions), 3, owner.size))
    for first in range(0, owner.size, LANES):
        chosen, count = slice(first, first + LANES), min(LANES, owner.size - first)
        for motion, own in zip(motions, found, strict=True):
            rows, start = aligned_zeros(SIZE // LANES, LANES), -new[chosen] * motion[0]
            rows[:8, :count], rows[8:10, :count] = constants[:, chosen], (start.real, start.imag)
            _sweep(motion, rows.ravel(), count)
            own[:, chosen] = rows[8:, :count]
    last = found[:, 0] + 1j * found[:, 1] + new * motions[:, -1:]
    return np.maximum.reduceat(found[:, 2], ends - parts, axis=1), last[:, ends - 1]


def pseudo_accelerations(ground: Array, time_step: float, periods: Array, damping_ratio: float) -> Array:
    """ω² times the peak displacement, with the free vibration after the last sample. A period of 0 gives the PGA.

    For several motions, one a row, there is a row of the result for each.
    """
    motions = np.array(ground, dtype=float, ndmin=2, order="C")  # always writable, so that one kernel serves
    spectrum = np.repeat(np.abs(motions).max(axis=1, keepdims=True), periods.size, axis=1)
    flexible = periods > 1e-6 * time_step
    frequency = 2 * math.pi / periods[flexible]
    pole = np.asarray(frequency * complex(-damping_ratio, math.sqrt(1 - damping_ratio**2)), np.complex128)
    needed = np.clip(READINGS_A_CYCLE * time_step / periods[flexible] - 1e-9, 1, MOST_READINGS_A_STEP)
    peak, last = _peaks_and_ends(motions, time_step, pole, 2 ** np.ceil(np.log2(needed)).astype(int))

    # The first extreme of the free vibration is its largest.
    until_extreme = np.mod(-np.angle(pole * last), math.pi) / pole.imag
    peak = np.maximum(peak, np.abs((last * np.exp(pole * until_extreme)).imag))
    spectrum[:, flexible] = peak * frequency**2 / pole.imag
    return spectrum.reshape(*ground.shape[:-1], periods.size)
