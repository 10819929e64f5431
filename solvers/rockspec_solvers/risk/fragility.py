"""From outcomes to a fragility curve with bounds, or to an honest account of why there is none."""

import math
from functools import partial
from typing import Any

import attrs
import numpy as np

from rockspec.results.figures import Bounds, bounds, estimate, series
from rockspec.results.fragility import FragilityCurve
from rockspec.units import Array
from rockspec_solvers.statistics.lognormal import overlap
from rockspec_solvers.statistics.sample import Sample


def plotting_grid(sample: Sample) -> Array:
    return np.linspace(0, 1.1 * sample.levels[-1], 56)[1:]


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


def _band(sample: Sample) -> FragilityCurve:
    sample = attrs.evolve(sample)  # a copy, so that a result does not keep the resamples
    grid = plotting_grid(sample)
    log_grid = np.log(grid)
    resampled = sample.resampled_curves.probability(log_grid)
    for row in np.flatnonzero(~sample.resampled_curves.fitted):
        resampled[row] = np.interp(log_grid, sample.log_levels, sample.resampled_counts[row] / sample.trials, left=0)
    lower, upper = np.array([sample.bootstrap.interval(column) for column in resampled.T]).T
    if sample.thin:
        next_level = np.searchsorted(sample.levels, grid)
        lower = np.minimum(lower, np.append(0.0, sample.exact[0])[next_level])
        upper = np.maximum(upper, np.append(sample.exact[1], 1.0)[next_level])
    return FragilityCurve(
        intensity=series(grid, sample.measure.unit),
        probability=series(sample.curve.probability(log_grid)[0]),
        lower=series(lower),
        upper=series(upper),
    )


def fragility_fields(sample: Sample) -> dict[str, Any]:
    """The keys of a `Fragility` that need no hazard."""
    median_range, dispersion_range = _median_bracket(sample), (math.nan, math.nan)
    if sample.fitted:
        medians, dispersions = (sample.bootstrap.interval(values) for values in _resampled_parameters(sample))
        if sample.thin:
            median_range = min(medians[0], median_range[0]), max(medians[1], median_range[1])
        else:
            median_range, dispersion_range = (medians[0], medians[1]), (dispersions[0], dispersions[1])
    return {
        "counts": tuple(sample.counts.tolist()),
        "fraction_bounds": Bounds(*(tuple(end.tolist()) for end in sample.exact)),
        "median": estimate(np.exp(sample.curve.log_median[0]), sample.measure.unit),
        "median_bounds": bounds(*median_range, sample.measure.unit),
        "dispersion": estimate(sample.curve.dispersion[0]),
        "dispersion_bounds": bounds(*dispersion_range),
        "reached": series(sample.reached),
        "find_curve": partial(_band, attrs.evolve(sample)) if sample.fitted else None,
    }


def fragility_warnings(sample: Sample) -> list[str]:
    if not sample.fitted:
        return [f"{_why_no_curve(sample)}; no curve is fitted, and only bounds are given"]
    warnings = []
    if sample.thin:
        failing = int(sample.reached.any(axis=1).sum())
        warnings.append(
            f"{failing} of {sample.trials} motions reach the limit state, and {(~sample.reached.all(axis=1)).sum()} "
            "survive some level: too few for resampling alone, so the bounds are widened to exact binomial ones"
        )
    if not sample.log_levels[0] <= sample.curve.log_median[0] <= sample.log_levels[-1]:
        warnings.append("the median lies outside the levels run, so it is extrapolated")
    return warnings


def _why_no_curve(sample: Sample) -> str:
    counts, levels, text = sample.counts, sample.levels, sample.text
    if not counts.any():
        return f"no motion reaches the limit state up to {text(levels[-1])}"
    if counts.min() == sample.trials:
        return f"every motion reaches the limit state from {text(levels[0])} on"
    if levels.size == 1:
        return "one level cannot fix a curve"
    if overlap(counts[None], sample.trials)[0]:
        return "the counts do not rise with intensity"
    none, every = levels[counts == 0], levels[counts == sample.trials]
    ends = [f"none up to {text(level)}" for level in none[-1:]] + [f"all from {text(level)}" for level in every[:1]]
    return f"the counts are perfectly separated ({', '.join(ends)})"
