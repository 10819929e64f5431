"""Statistics of a group of motions, some of which end in collapse."""

import bisect
import math
from collections.abc import Callable

import numpy as np
from scipy import special

from rockspec.units import Array


def lognormal_exceedance(demands: Array, limit: float) -> float:
    """Psycharis et al., Eq. 4. A demand of zero has no logarithm, and is kept apart like a collapse."""
    logs, collapses = np.log(demands[np.isfinite(demands) & (demands > 0)]), np.isinf(demands).sum()
    if logs.size == 0:
        return float(collapses / demands.size)
    if logs.size < 3 or not np.ptp(logs):
        return math.nan
    return float(
        (collapses + logs.size * special.ndtr((logs.mean() - math.log(limit)) / logs.std(ddof=1))) / demands.size
    )


def weighted_bounds(counts: Array, weights: Array, confidence: float) -> tuple[float, float]:
    """On the mean of Σ weights × counts, by the gamma method of Fay and Feuer (1997)."""
    total, variance = float(weights @ counts), float(weights**2 @ counts)
    largest, tail = float(weights.max()), (1 - confidence) / 2

    def quantile(mean: float, spread: float, share: float) -> float:
        return float(special.gammaincinv(mean**2 / spread, share) * spread / mean) if mean else 0.0

    return quantile(total, variance, tail), quantile(total + largest, variance + largest**2, 1 - tail)


def mean_with_bounds(values: Array, confidence: float) -> tuple[float, float, float]:
    """Of values that cannot be negative, by Student's t. NaN where there are too few."""
    mean = float(values.mean()) if values.size else math.nan
    if values.size < 2:
        return mean, math.nan, math.nan
    reach = special.stdtrit(values.size - 1, (1 + confidence) / 2) * values.std(ddof=1) / math.sqrt(values.size)
    return mean, max(mean - reach, 0.0), mean + reach


def tolerance_limit(values: Array, share: float, confidence: float) -> float:
    """A value that at least `share` of the population stays below, with the one side of `confidence`.

    It is an order statistic, which assumes no distribution. Infinite if there are too few values.
    """
    allowed = special.bdtr(np.arange(values.size), values.size, 1 - share) <= (1 - confidence) / 2
    if not allowed.any():
        return math.inf
    return float(np.nextafter(np.sort(values)[-int(allowed.sum())], math.inf))


def least_that_passes(candidates: Array, passes: Callable[[float], bool]) -> float:
    """Of sorted values, by halving. Infinite if the largest does not pass."""
    place = bisect.bisect_left(candidates, True, key=passes)
    return float(candidates[place]) if place < candidates.size else math.inf
