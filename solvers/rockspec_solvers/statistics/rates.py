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


WIDEST_DISPERSION = 1.0  # above that of any fragility seen on real records, by any measure
TAIL_REACH, TAIL_CELLS = 12.0, 1200  # how far below the first level, as a logarithm, a bound is summed
MOST_EVENTS = 1e3  # a year; a bound above this is none


def reliability_index(annual_rate: float) -> float:
    """Jaimes and Candia, Eq. 9. It has no value for one event a year or more."""
    return -float(special.ndtri(annual_rate))


def _highest_rate(sample: Sample, hazard: HazardCurve, curves: Lognormal) -> Array:
    """The rate with the worst that the hazard curve leaves open at both its ends."""
    extended = hazard.down_to(max(sample.log_floor, hazard.log_levels[0] - EXTRAPOLATION))
    return extended.lognormal_rate(curves) + hazard.unknown_tail_rate(curves)


def _flattest(sample: Sample) -> float:
    """The largest dispersion that the fragility may have."""
    widest = max(WIDEST_DISPERSION, 1.5 * sample.curve.dispersion[0]) if sample.fitted else WIDEST_DISPERSION
    failing, standing = np.flatnonzero(sample.fractions > 0), np.flatnonzero(sample.fractions < 1)
    if not (failing.size and standing.size and failing[0] > 0 and standing[-1] + 1 < sample.levels.size):
        return float(widest)
    # Between a level at which none fails and one from which all do, the curve must rise at least this much.
    unseen = sample.exact[1][0]
    if sample.tried is not None:
        unseen = max(sample.exact[1][failing[0] - 1], 1 - sample.exact[0][standing[-1] + 1])
    rise = -2 * special.ndtri(unseen)
    width = sample.log_levels[standing[-1] + 1] - sample.log_levels[failing[0] - 1]
    return float(min(widest, width / rise) if rise > 0 else widest)


def _most_without_curve(sample: Sample, hazard: HazardCurve) -> float:
    """Below each level the probability falls from its exact bound there, at least as fast as the flattest lognormal."""
    if sample.floor is None and sample.fractions[0]:
        return math.inf
    start = max(sample.log_floor, sample.log_levels[0] - TAIL_REACH)
    edges = np.union1d(
        np.linspace(start, max(start, sample.log_levels[-1]), TAIL_CELLS), np.maximum(sample.log_levels, start)
    )
    dispersion = _flattest(sample)
    intercepts = special.ndtri(sample.exact[1]) - sample.log_levels / dispersion
    lowest_above = np.append(np.minimum.accumulate(intercepts[::-1])[::-1], math.inf)
    tops = np.append(edges[1:], math.inf)
    probabilities = special.ndtr(lowest_above[np.searchsorted(sample.log_levels, tops)] + tops / dispersion)
    at_end, at_ceiling = (
        np.append(0.0, probabilities)[np.searchsorted(edges, level, side="right")]
        for level in (hazard.log_levels[-1], hazard.ceiling)
    )
    most = hazard.down_to(start).stepped_rate(edges, probabilities) + hazard.last_rate * max(at_ceiling - at_end, 0)
    return float(most) if most < MOST_EVENTS else math.inf


def rate_from_counts(sample: Sample, hazard: HazardCurve) -> float:
    return float(hazard.interpolated_rate(sample.log_levels, sample.fractions[None])[0])


def fitted_rate(sample: Sample, hazard: HazardCurve) -> float:
    """NaN where the counts fix no curve."""
    return float(hazard.lognormal_rate(sample.curve)[0]) if sample.fitted else math.nan


def _resampled_rates(sample: Sample, hazard: HazardCurve) -> Array:
    return hazard.interpolated_rate(sample.log_levels, sample.resampled_counts / sample.trials)


def _resampled_curves(sample: Sample) -> Lognormal:
    return Lognormal(*(values[sample.resampled_curves.fitted] for values in sample.resampled_curves))


def counted_range(sample: Sample, hazard: HazardCurve) -> tuple[float, float]:
    """Bounds on the rate from the counts. Where they are few, these assume no fitted curve."""
    by_counts = rate_from_counts(sample, hazard)
    if sample.fitted and not sample.thin:
        return sample.bootstrap.interval(_resampled_rates(sample, hazard))
    least = hazard.stepped_rate(sample.log_levels, sample.exact[0])
    return min(least, by_counts), max(_most_without_curve(sample, hazard), by_counts)


def least_rate(sample: Sample, hazard: HazardCurve) -> float:
    """The lower bound. It holds the rate from the counts, so no verdict rests on a curve that they contradict."""
    if sample.thin or not sample.fitted:
        return counted_range(sample, hazard)[0]
    least = _resampled_rates(sample, hazard)  # a resample that fixes no curve enters with the rate from its counts
    least[sample.resampled_curves.fitted] = hazard.lognormal_rate(_resampled_curves(sample))
    return min(sample.bootstrap.interval(least)[0], rate_from_counts(sample, hazard))


def most_rate(sample: Sample, hazard: HazardCurve) -> float:
    """The upper bound: the larger of that from the counts and that from the fitted curve."""
    by_counts = counted_range(sample, hazard)[1]
    if sample.thin or not sample.fitted:
        return by_counts
    most = _resampled_rates(sample, hazard) + hazard.last_rate
    reaching = hazard.without_events_below(sample.log_floor)  # whatever the curve's tail says
    most[sample.resampled_curves.fitted] = _highest_rate(sample, reaching, _resampled_curves(sample))
    return max(sample.bootstrap.interval(most)[1], by_counts)


def least_is_within(sample: Sample, hazard: HazardCurve, target: float) -> bool:
    """`least_rate(…) <= target`. The bound is at most the rate from the counts, which needs no resamples."""
    return rate_from_counts(sample, hazard) <= target or least_rate(sample, hazard) <= target


def most_is_within(sample: Sample, hazard: HazardCurve, target: float) -> bool:
    """`most_rate(…) <= target`. The bound is at least the rate from the counts, and at least the bound on that."""
    if rate_from_counts(sample, hazard) > target or counted_range(sample, hazard)[1] > target:
        return False
    return most_rate(sample, hazard) <= target


def rate_above_floor(sample: Sample, hazard: HazardCurve) -> float:
    """How often the shaking is strong enough to reach the limit state at all. No rate can be higher."""
    if sample.floor is None:
        return math.inf
    reaching = hazard.down_to(sample.log_floor)
    return math.exp(np.interp(sample.log_floor, reaching.log_levels, reaching.log_rates))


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
