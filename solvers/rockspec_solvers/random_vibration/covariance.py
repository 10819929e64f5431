"""Mean and covariance of an isolated structure, integrated together. Equation numbers are those of Han et al.

The state is displacement, velocity and z, then the four of the two filters. Those are stationary from the start, so
only the first three rows of the covariance change. The state's array holds them, with the mean as an eighth column.
"""

import math
from typing import NamedTuple

import numpy as np

from rockspec.units import Array
from rockspec_solvers.numerics.compiling import Kernel, inline, subroutine
from rockspec_solvers.random_vibration.isolated import Layer

X, V, Z, FILTERS, MEAN = 0, 1, 2, 3, 7
STIFF_STEP = 1.0  # times the fastest time constant
MOST_PARTS = 2000


class Noise(NamedTuple):
    """The filters: their matrix, the row that gives the noise, and that row times their covariance."""

    matrix: Array
    output: Array
    output_covariance: Array


class Expectations(NamedTuple):
    """For jointly Gaussian a and b."""

    size: float  # E|a|, Eq. 21
    signed: float  # E[b sgn a], Eq. 20
    product: float  # E[|a| b], Eq. 16, which is labelled as E[a |b|]


@inline
def expectations(mean_a: float, variance_a: float, mean_b: float, variance_b: float, covariance: float) -> Expectations:
    deviation = math.sqrt(max(variance_a, 1e-40))
    most = deviation * math.sqrt(max(variance_b, 0.0))  # a stage of the first step can leave a correlation above 1
    covariance = min(max(covariance, -most), most)
    sign = math.erf(mean_a / (math.sqrt(2) * deviation))
    bell = math.sqrt(2 / math.pi) * math.exp(-((mean_a / deviation) ** 2) / 2)
    return Expectations(
        size=bell * deviation + mean_a * sign,
        signed=bell * covariance / deviation + mean_b * sign,
        product=sign * (covariance + mean_a * mean_b) + bell * deviation * mean_b,
    )


@subroutine
def _slopes(layer: Layer, noise: Noise, state: Array, pulse: float, envelope: float, work: Array, out: Array) -> None:
    """Eqs. 13 to 15 with the pulse alone, and Eq. 25 with the matrix of Eq. 24, whose second row has no 1/m."""
    law, mean_v, mean_z = layer.law, state[V, MEAN], state[Z, MEAN]
    of_v = expectations(mean_v, state[V, V], mean_z, state[Z, Z], state[V, Z])
    of_z = expectations(mean_z, state[Z, Z], mean_v, state[V, V], state[V, Z])
    relaxation = (law.gamma * of_v.size + law.beta * of_z.signed) * law.per_yield  # Eq. 18
    drive = (1 - law.gamma * of_v.signed - law.beta * of_z.size) * law.per_yield  # Eq. 19, negated

    for column in range(MEAN):
        noisy = 0.0
        if column < FILTERS:
            for part in range(4):
                noisy += noise.output[part] * state[column, FILTERS + part]
        else:
            noisy = noise.output_covariance[column - FILTERS]
        force = (
            layer.stiffness * state[X, column] + layer.damping * state[V, column] + layer.strength * state[Z, column]
        )
        work[X, column], work[V, column] = state[V, column], -force - envelope * noisy
        work[Z, column] = drive * state[V, column] - relaxation * state[Z, column]
    for row in range(FILTERS):
        for column in range(FILTERS):
            out[row, column] = work[row, column] + work[column, row]
        for column in range(4):
            out[row, FILTERS + column] = work[row, FILTERS + column]
            for part in range(4):
                out[row, FILTERS + column] += noise.matrix[column, part] * state[row, FILTERS + part]
    out[X, MEAN] = mean_v
    out[V, MEAN] = -pulse - layer.damping * mean_v - layer.stiffness * state[X, MEAN] - layer.strength * mean_z
    out[Z, MEAN] = (mean_v - law.gamma * of_v.product - law.beta * of_z.product) * law.per_yield


@inline
def _between(values: Array, step: int, share: float) -> float:
    """Values are given at the ends and the middle of each step."""
    start, middle, end = values[2 * step], values[2 * step + 1], values[2 * step + 2]
    return float(start + share * (4 * middle - 3 * start - end + share * 2 * (start + end - 2 * middle)))


@Kernel
def propagate(layer: Layer, noise: Noise, pulse: Array, envelope: Array, time_step: float, fastest: float) -> Array:
    """The state at the end of each step, by classical Runge-Kutta. A step is divided while z relaxes quickly."""
    states = np.zeros((pulse.size // 2 + 1, FILTERS, MEAN + 1))
    state, trial, work, slopes = states[0].copy(), states[0].copy(), states[0].copy(), np.zeros((4, FILTERS, MEAN + 1))
    for step in range(len(states) - 1):
        speed = abs(state[V, MEAN]) + math.sqrt(abs(state[V, V])) + time_step * abs(pulse[2 * step])
        relaxing = 2 * (layer.law.gamma + abs(layer.law.beta)) * layer.law.per_yield * speed
        parts = math.ceil(min(time_step * (fastest + relaxing) / STIFF_STEP, MOST_PARTS))
        time = time_step / parts
        for part in range(parts):
            for stage, share in enumerate((0.0, 0.5, 0.5, 1.0)):
                for row in range(FILTERS):
                    for column in range(MEAN + 1):
                        trial[row, column] = state[row, column] + share * time * slopes[max(stage - 1, 0), row, column]
                at = (part + share) / parts
                _slopes(
                    layer, noise, trial, _between(pulse, step, at), _between(envelope, step, at), work, slopes[stage]
                )
            for row in range(FILTERS):
                for column in range(MEAN + 1):
                    inner = slopes[1, row, column] + slopes[2, row, column]
                    state[row, column] += time / 6 * (slopes[0, row, column] + 2 * inner + slopes[3, row, column])
                    states[step + 1, row, column] = state[row, column]
    return states
