"""Bounds on a fitted fragility curve."""

import math

import numpy as np

from rockspec.units import Array
from rockspec_solvers.statistics.lognormal import overlap
from rockspec_solvers.statistics.sample import Sample


def _median_bracket(sample: Sample) -> tuple[float, float]:
    """The levels between which the exact bounds place the first crossing of one half."""
    lower, upper = sample.exact
    above = sample.levels[lower > 0.5].min(initial=math.inf)
    return sample.levels[(upper < 0.5) & (sample.levels < above)].max(initial=-math.inf), above


def _resampled_parameters(sample: Sample) -> tuple[Array, Array]:
    """Median and dispersion of every resample. One that fixes no curve counts as the limit that it tends to."""
    fractions, curves = sample.resampled_counts / sample.trials, sample.resampled_curves
    separated = ~overlap(sample.resampled_counts, sample.trials) & (fractions[:, 0] < fractions[:, -1])
    step = sample.log_levels[0] + np.trapezoid(1 - fractions, sample.log_levels)
    beyond = np.where(fractions.mean(axis=1) < 0.5, math.inf, -math.inf)
    median = np.where(separated, np.exp(step), beyond)
    return (
        np.where(curves.fitted, np.exp(curves.log_median), median),
        np.where(curves.fitted, curves.dispersion, np.where(separated, 0.0, math.inf)),
    )


def parameter_ranges(sample: Sample) -> tuple[tuple[float, float], tuple[float, float]]:
    """Bounds on the median, and on the dispersion. An end that the data leave open is not finite."""
    bracket = _median_bracket(sample)
    unknown = (math.nan, math.nan)
    if not sample.fitted:
        return bracket, unknown
    medians, dispersions = (sample.bootstrap.interval(values) for values in _resampled_parameters(sample))
    if sample.thin:
        return (min(medians[0], bracket[0]), max(medians[1], bracket[1])), unknown
    return medians, dispersions


def band(sample: Sample, intensities: Array) -> tuple[Array, Array]:
    """Pointwise bounds on the fitted probability."""
    logs = np.log(intensities)
    resampled = sample.resampled_curves.probability(logs)
    for row in np.flatnonzero(~sample.resampled_curves.fitted):
        resampled[row] = np.interp(logs, sample.log_levels, sample.resampled_counts[row] / sample.trials, left=0)
    lower, upper = np.array([sample.bootstrap.interval(column) for column in resampled.T]).T
    if sample.thin:
        next_level = np.searchsorted(sample.levels, intensities)
        lower = np.minimum(lower, np.append(0.0, sample.exact[0])[next_level])
        upper = np.maximum(upper, np.append(sample.exact[1], 1.0)[next_level])
    return lower, upper
