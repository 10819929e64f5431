"""From a fragility and a hazard to an annual rate, its bounds and a verdict."""

import math
from typing import Any

import numpy as np
from scipy import special

from rockspec.results.figures import bounds, estimate, series
from rockspec.results.verdicts import Verdict
from rockspec.units import Array, figure
from rockspec_solvers.risk.fragility import plotting_grid
from rockspec_solvers.statistics.hazard import HazardCurve
from rockspec_solvers.statistics.lognormal import Lognormal
from rockspec_solvers.statistics.sample import Sample

NOTABLE_SHARE = 0.1
NOTABLE_MISFIT = 1.5  # ratio between the rates from the fit and from the counts
EXTRAPOLATION = math.log(1e4)  # how far below its start a hazard curve is continued, if nothing sets a floor
MOST_EVENTS = 1e3  # a year; a bound above this is none


def verdict(lower: float, upper: float, target: float) -> Verdict:
    return "pass" if upper <= target else "fail" if lower > target else "inconclusive"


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


def _shares(sample: Sample, hazard: HazardCurve, rate: float) -> dict[str, Any]:
    """Where the fitted rate comes from."""

    def probability(log_intensity: Array) -> Array:
        return np.asarray(sample.curve.probability(log_intensity)[0])

    marks = [sample.log_floor, *sample.log_levels[[0, -1]], math.inf]
    below = hazard.rate_below(probability, np.concatenate([marks, np.log(plotting_grid(sample))]))
    if not (rate > 0 and below[3] > 0):
        return {}
    floor, first, last, _, *cumulative = below / below[3]
    highest = _highest_rate(sample, hazard, sample.curve)[0]
    within_hazard = rate - probability(hazard.log_levels[-1:])[0] * hazard.last_rate
    return {
        "share_beyond_levels": float(np.clip(first + 1 - last, 0, 1)),
        "share_beyond_hazard": float(np.clip(1 - within_hazard / highest, 0, 1)),
        "share_below_uplift": None if sample.floor is None else float(floor),
        "cumulative_share": series(cumulative),
    }


def risk_fields(
    sample: Sample, hazard: HazardCurve, target: float | None, years: float, at_worst: Sample | None = None
) -> dict[str, Any]:
    """The keys of a `Fragility` that need a hazard. `at_worst` also counts the histories that left the model."""
    by_counts = hazard.interpolated_rate(sample.log_levels, sample.counts[None] / sample.trials)[0]
    resampled = hazard.interpolated_rate(sample.log_levels, sample.resampled_counts / sample.trials)
    rate = hazard.lognormal_rate(sample.curve)[0] if sample.fitted else math.nan

    exact = _exact_range(sample, hazard) if sample.thin or not sample.fitted else ()
    # The rate from the counts is always inside the bounds, so no verdict rests on a curve that the counts contradict.
    candidates = [by_counts, *exact, *((rate, *_fitted_range(sample, hazard, resampled)) if sample.fitted else ())]
    lower, upper = min(candidates), max(candidates)
    if at_worst is not None:
        highest = risk_fields(at_worst, hazard, None, years)["annual_rate_bounds"].upper
        upper = max(upper, math.inf if highest is None else highest.magnitude)
    counted = [*sample.bootstrap.interval(resampled), *exact]

    def inverse(value: float) -> float:
        return 1 / float(value) if 0 < value < math.inf else math.nan

    def within_life(value: float) -> float:
        return -math.expm1(-value * years)

    return {
        "annual_rate": estimate(rate, "1/year"),
        "annual_rate_bounds": bounds(lower, upper, "1/year"),
        "annual_rate_from_counts": estimate(by_counts, "1/year"),
        "annual_rate_from_counts_bounds": bounds(min(counted), max(counted), "1/year"),
        "return_period": estimate(inverse(rate), "year"),
        "return_period_bounds": bounds(inverse(upper), inverse(lower), "year"),
        "reliability_index": estimate(reliability_index(rate)),
        "reliability_index_bounds": bounds(reliability_index(upper), reliability_index(lower)),
        "design_life": estimate(years, "year"),
        "lifetime_probability": estimate(within_life(rate)),
        "lifetime_probability_bounds": bounds(within_life(lower), within_life(upper)),
        "target_rate": estimate(target, "1/year"),
        "verdict": None if target is None else verdict(lower, upper, target),
        **(_shares(sample, hazard, rate) if sample.fitted else {}),
    }


def risk_warnings(sample: Sample, hazard: HazardCurve, fields: dict[str, Any]) -> list[str]:
    first, last = (sample.text(level) for level in sample.levels[[0, -1]])
    start, end = (sample.text(level) for level in np.exp(hazard.log_levels[[0, -1]]))
    sources = {
        "share_beyond_levels": f"comes from outside the levels run ({first} to {last}); widen them",
        "share_beyond_hazard": f"may come from beyond the hazard curve ({start} to {end}); extend it",
        "share_below_uplift": f"comes from below {sample.text(sample.floor or 1)}, where the block cannot lift; "
        "the lognormal overstates it",
    }
    warnings = [
        f"{100 * fields[name]:.0f} % of the risk {source}"
        for name, source in sources.items()
        if (fields.get(name) or 0) > NOTABLE_SHARE
    ]
    by_counts = fields["annual_rate_from_counts"].magnitude
    if not sample.fitted:
        if sample.counts[0]:
            warnings.append(f"the rate from the counts leaves out shaking below {first}; add lower levels")
        if hazard.log_levels[-1] < sample.log_levels[-1] and hazard.ceiling == math.inf:
            warnings.append(f"the hazard curve ends at {end}, below the highest level")
        return warnings
    rate = fields["annual_rate"].magnitude
    if max(rate, by_counts) > NOTABLE_MISFIT * min(rate, by_counts):
        warnings.append(f"the fit gives {figure(rate)} a year and the counts {figure(by_counts)}; the bounds hold both")
    if fields["reliability_index"] is None:
        warnings.append(f"a rate of {figure(rate)} a year has no reliability index")
    return warnings
