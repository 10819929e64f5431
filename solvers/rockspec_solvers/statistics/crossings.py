"""How often a Gaussian response passes a threshold in either direction, and the bounds on reliability that follow."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from rockspec.units import Array

_TINY = 1e-30  # stands for a variance of zero


def _density(z: Array) -> Array:
    return np.asarray(np.exp(-np.minimum(z * z, 1400) / 2) / math.sqrt(2 * math.pi))


def _middle(values: Array) -> Array:
    return (values[1:] + values[:-1]) / 2


class GaussianResponse(NamedTuple):
    """Moments of a displacement and its velocity at evenly spaced times."""

    time_step: float
    mean: Array
    variance: Array
    covariance: Array
    velocity_variance: Array

    @property
    def deviation(self) -> Array:
        return np.sqrt(np.maximum(self.variance, _TINY))

    @property
    def duration(self) -> float:
        return self.time_step * (self.mean.size - 1)

    def expected_crossings(self, threshold: float) -> Array:
        """Up to each time: Rice's rates of Han et al., Eqs. 34 to 36, where Eq. 35 takes the lower barrier's mean.

        The density is averaged exactly over each step, so a mean that sweeps past a narrow spread still counts once.
        """
        deviation = _middle(self.deviation)
        slope = _middle(self.covariance) / deviation
        scatter = np.sqrt(np.maximum(_middle(self.velocity_variance) - slope**2, _TINY))
        total = np.zeros(deviation.size)
        for side in (1, -1):
            gap = threshold - side * self.mean
            start, end = gap[:-1] / deviation, gap[1:] / deviation
            low, high = np.minimum(start, end), np.maximum(start, end)
            swept = (special.ndtr(-low) - special.ndtr(-high)) / np.maximum(high - low, 1e-4)
            density = np.where(high - low < 1e-4, _density(low), swept) / deviation
            place = np.where(high - low < 1, (low + high) / 2, np.clip(0, low, high))
            outward = (-np.diff(gap) / self.time_step + slope * place) / scatter
            total += density * scatter * (_density(outward) + outward * special.ndtr(outward))
        return np.concatenate([[0.0], np.cumsum(np.maximum(total, 0)) * self.time_step])

    def surely_failed(self, threshold: float) -> Array:
        """The largest probability so far of being past the threshold at one instant."""
        beyond = sum(special.ndtr((side * self.mean - threshold) / self.deviation) for side in (1, -1))
        return np.minimum(np.maximum.accumulate(beyond), 1.0)

    def capacity(self, reliability: float) -> float:
        """The least threshold from which on the expected crossings stay within 1 − `reliability`."""
        high = float((np.abs(self.mean) + 10 * self.deviation).max()) * (1 + 1e-9)
        low = 0.0
        while high - low > 1e-6 * high:
            middle = (low + high) / 2
            failing = max(self.expected_crossings(middle)[-1], self.surely_failed(middle)[-1])
            low, high = (middle, high) if failing > 1 - reliability else (low, middle)
        return high
