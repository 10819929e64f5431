"""The time-frequency response of a linear structure in closed form, and its spectral moments.

Equation numbers are those of Genovese and Muscolino. Each mode is split into its two poles λ. On one piece of the
envelope a pole's response to a(t) exp(iωt) is a particular solution plus exp(λs), which is Eqs. 35 to 39 in partial
fractions. The modes are summed before anything is squared, which holds every cross term at a cost linear in them.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from rockspec.units import Array, Complex, Integers
from rockspec_solvers.motions.envelope import Piece
from rockspec_solvers.numerics.compiling import Kernel

NEGLIGIBLE = 1e-13  # of a pole's free vibration, against the largest at the piece's start


class Solution(NamedTuple):
    """On one piece, at a time s after its start, and by frequency (last axis).

    A demand is exp(rate s) Σ forced[k] s^k + Σ over the poles of shares × free × exp(λ s).
    """

    piece: Piece
    rate: Complex
    forced: Complex  # by demand, power of s and frequency
    free: Complex  # by pole and frequency
    weights: Array  # of each frequency in an integral

    def at(self, poles: Complex, shares: Complex, time: float) -> Complex:
        """Y of each demand. For a unit density this is Z of Eq. 26."""
        s = time - self.piece.start
        return np.asarray(
            np.exp(self.rate * s) * (self.forced * s ** np.arange(3)[:, None]).sum(axis=1)
            + shares * np.exp(poles * s) @ self.free
        )


def solutions(
    pieces: Sequence[Piece], poles: Complex, shares: Complex, frequencies: Array, *, exact: bool
) -> Iterator[Solution]:
    """`shares` are by demand and pole.

    The exact form drives each piece with the root of its own density, and carries the response on. Eq. 25 weights
    the whole history with the density of the present piece.
    """
    spacing = frequencies[1] - frequencies[0] if frequencies.size > 1 else 1.0
    state = np.zeros((poles.size, frequencies.size), complex)
    for piece in pieces:
        density, rate = piece.density(frequencies), 1j * frequencies - piece.decay
        drive = np.exp(1j * frequencies * piece.start) * (np.sqrt(density) if exact else 1.0)
        gap = rate - poles[:, None]
        inverse = 1 / np.where(np.abs(gap) < 1e-7, 1e-7, gap)  # a decay can cancel a pole's own
        constant, linear, square = (coefficient * drive for coefficient in piece.coefficients)
        square = square * inverse
        linear = (linear - 2 * square) * inverse
        constant = (constant - linear) * inverse
        free = np.asarray(state - constant, dtype=complex)
        forced: Complex = np.stack([shares @ part for part in (constant, linear, square)], axis=1)
        yield Solution(piece, rate, forced, free, spacing * (np.ones_like(density) if exact else density))
        s = piece.end - piece.start
        state = np.exp(rate * s) * (constant + s * (linear + s * square)) + free * np.exp(poles * s)[:, None]


@Kernel
def _sum_up(
    forced: Complex,
    rate: Complex,
    turned: Complex,
    turn: Complex,
    free: Complex,
    free_rate: Complex,
    offsets: Array,
    weights: Array,
) -> Array:
    """For one demand at successive times: λ₀, both parts of ∫ Y* Y', and λ₂.

    `free` and `free_rate` are the free vibration and its derivative, by time and frequency; they are left holding Y
    and Y'. `turned` is exp(rate s), and is advanced by `turn` at each time.
    """
    moments = np.zeros((offsets.size, 4))
    for at, s in enumerate(offsets):
        for i in range(rate.size):
            value = forced[0, i] + s * (forced[1, i] + s * forced[2, i])
            y = free[at, i] + turned[i] * value
            slope = free_rate[at, i] + turned[i] * (rate[i] * value + forced[1, i] + 2 * s * forced[2, i])
            cross = weights[i] * y.conjugate() * slope
            moments[at, 0] += weights[i] * (y.real**2 + y.imag**2)
            moments[at, 1] += cross.real
            moments[at, 2] += cross.imag
            moments[at, 3] += weights[i] * (slope.real**2 + slope.imag**2)
            free[at, i], free_rate[at, i] = y, slope
            turned[i] *= turn[i]
    return moments


class Evolution(NamedTuple):
    """One demand over time."""

    moments: Array  # columns as `_sum_up` gives them
    spectra: Array  # of displacement and velocity, by every `stride`-th time and by frequency


def evolve(
    found: Iterator[Solution], poles: Complex, shares: Complex, time: Array, stride: int, bins: Integers
) -> list[Evolution]:
    """Eqs. 44 to 48 for each demand. Spectra are summed from each index in `bins` to the next."""
    moments = np.zeros((len(shares), time.size, 4))
    spectra = np.zeros((len(shares), 2, math.ceil(time.size / stride), bins.size))
    rows, step = 64, time[1] - time[0]
    for solution in found:
        piece, sizes = solution.piece, np.abs(solution.free).max(axis=1)
        last = piece.end >= time[-1] - 1e-9
        samples = np.flatnonzero((time >= piece.start - 1e-9) & ((time < piece.end - 1e-9) | last))
        turn = np.exp(solution.rate * step)
        for first in range(0, samples.size, rows):
            block = samples[first : first + rows]
            offsets = time[block] - piece.start
            decays, turned = np.exp(offsets[:, None] * poles), np.exp(solution.rate * offsets[0])
            for demand, own in enumerate(shares):
                alive = np.abs(own * decays[0]) * sizes > NEGLIGIBLE * (np.abs(own) * sizes).max()
                factors = (own * decays)[:, alive]
                value, slope = np.split(np.vstack([factors, factors * poles[alive]]) @ solution.free[alive], 2)
                arguments = (solution.forced[demand], solution.rate, turned.copy(), turn, value, slope)
                moments[demand, block] = _sum_up(*arguments, offsets, solution.weights)
                kept = block % stride == 0
                for which, response in enumerate((value, slope)):
                    power = np.abs(response[kept]) ** 2 * solution.weights
                    spectra[demand, which, block[kept] // stride] = np.add.reduceat(power, bins, axis=1)
    return [Evolution(*parts) for parts in zip(moments, spectra, strict=True)]
