"""From a fragility and a hazard to an annual rate and its bounds."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from rockspec.units import Array
from rockspec_solvers.statistics.hazard import HazardCurve
from rockspec_solvers.statistics.lognormal import Lognormal
from rockspec_solvers.statistics.sample import Sample

EXTRAPOLATION = math.log(1e4)  # how far below its start a hazard curve is continued, if nothing sets a floor


MOST_EVENTS = 1e3  # a year; a bound above this is none


def reliability_index(annual_rate: float) -> float:
    """Jaimes and Candia, Eq. 9. It has no value for one event a year or more."""
    return -float(special.ndtri(annual_rate))


def _highest_rate(sample: Sample, hazard: HazardCurve, curves: Lognormal) -> Array:
    """The rate with the worst that the hazard curve leaves open at both its ends."""
    extended = hazard.down_to(max(sample.log_floor, hazard.log_levels[0] - EXTRAPOLATION))
    return extended.lognormal_rate(curves) + hazard.unknown_tail_rate(curves)


def _exact_range(sample: Sample, hazard: HazardCurve) -> tuple[float, float]:
    """Bounds that assume no curve: between two levels the probability is within the exact bounds at both."""
    lower, upper = sample.exact
    least = hazard.stepped_rate(sample.log_levels, lower)
    if sample.floor is None and sample.counts[0]:
        return least, math.inf
    floor = min(hazard.log_levels[0], sample.log_levels[0]) if sample.floor is None else sample.log_floor
    starts = np.maximum(np.append(floor, sample.log_levels), floor)
    probabilities = np.append(upper, 1.0)
    at_end, at_ceiling = (
        np.append(0.0, probabilities)[np.searchsorted(starts, level, side="right")]
        for level in (hazard.log_levels[-1], hazard.ceiling)
    )
    most = hazard.down_to(floor).stepped_rate(starts, probabilities) + hazard.last_rate * max(at_ceiling - at_end, 0)
    return least, most if most < MOST_EVENTS else math.inf


def _fitted_range(sample: Sample, hazard: HazardCurve, by_counts: Array) -> tuple[float, float]:
    """Bounds by resampling. A resample that fixes no curve enters with the rate from its counts."""
    fitted = sample.resampled_curves.fitted
    curves = Lognormal(*(values[fitted] for values in sample.resampled_curves))
    least, most = by_counts.copy(), by_counts + hazard.last_rate
    least[fitted], most[fitted] = hazard.lognormal_rate(curves), _highest_rate(sample, hazard, curves)
    return sample.bootstrap.interval(least)[0], sample.bootstrap.interval(most)[1]


class Rate(NamedTuple):
    """Events a year."""

    fitted: float  # NaN where the counts fix no curve
    lower: float
    upper: float
    by_counts: float
    by_counts_range: tuple[float, float]


def annual_rate(sample: Sample, hazard: HazardCurve) -> Rate:
    by_counts = hazard.interpolated_rate(sample.log_levels, sample.counts[None] / sample.trials)[0]
    resampled = hazard.interpolated_rate(sample.log_levels, sample.resampled_counts / sample.trials)
    fitted = math.nan
    # The rate from the counts is always inside the bounds, so no verdict rests on a curve that the counts contradict.
    candidates = [by_counts]
    from_counts = [*sample.bootstrap.interval(resampled)]
    if sample.thin or not sample.fitted:
        exact = _exact_range(sample, hazard)
        candidates += exact
        from_counts += exact
    if sample.fitted:
        fitted = hazard.lognormal_rate(sample.curve)[0]
        candidates += [fitted, *_fitted_range(sample, hazard, resampled)]
    return Rate(fitted, min(candidates), max(candidates), by_counts, (min(from_counts), max(from_counts)))


class Shares(NamedTuple):
    """Where a fitted rate comes from."""

    beyond_levels: float
    beyond_hazard: float
    below_floor: float
    cumulative: Array  # from below each of some intensities


def shares(sample: Sample, hazard: HazardCurve, rate: float, intensities: Array) -> Shares | None:
    """None if there is no rate to share out."""

    def probability(log_intensity: Array) -> Array:
        return np.asarray(sample.curve.probability(log_intensity)[0])

    if not rate > 0:
        return None
    marks = [sample.log_floor, *sample.log_levels[[0, -1]], math.inf]
    below = hazard.rate_below(probability, np.concatenate([marks, np.log(intensities)]))
    if not below[3] > 0:
        return None
    floor, first, last, _, *cumulative = below / below[3]
    highest = _highest_rate(sample, hazard, sample.curve)[0]
    within_hazard = rate - probability(hazard.log_levels[-1:])[0] * hazard.last_rate
    return Shares(
        beyond_levels=float(np.clip(first + 1 - last, 0, 1)),
        beyond_hazard=float(np.clip(1 - within_hazard / highest, 0, 1)),
        below_floor=float(floor),
        cumulative=np.array(cumulative),
    )
