"""The keys of a fragility that need a hazard, and what to know about them."""

import math

import attrs
import numpy as np

from rockspec.results import verdicts
from rockspec.results.figures import bounds, estimate, series
from rockspec.results.fragility import Fragility, Risk
from rockspec.units import figure
from rockspec_solvers.risk.fragility import level_text, plotting_grid
from rockspec_solvers.statistics.hazard import HazardCurve
from rockspec_solvers.statistics.rates import annual_rate, reliability_index, shares
from rockspec_solvers.statistics.sample import Sample

NOTABLE_SHARE = 0.1
NOTABLE_MISFIT = 1.5  # ratio between the rates from the fit and from the counts


def _inverse(rate: float) -> float:
    return 1 / float(rate) if 0 < rate < math.inf else math.nan


def with_risk(
    fragility: Fragility,
    sample: Sample,
    hazard: HazardCurve,
    target: float | None,
    years: float,
    at_worst: Sample | None = None,
) -> Fragility:
    """`at_worst` also counts the histories that left the model."""
    rate = annual_rate(sample, hazard)
    lower, upper = rate.lower, rate.upper
    if at_worst is not None:
        upper = max(upper, annual_rate(at_worst, hazard).upper)

    def within_life(value: float) -> float:
        return -math.expm1(-value * years)

    fragility = attrs.evolve(
        fragility,
        annual_rate=estimate(rate.fitted, "1/year"),
        annual_rate_bounds=bounds(lower, upper, "1/year"),
        annual_rate_from_counts=estimate(rate.by_counts, "1/year"),
        annual_rate_from_counts_bounds=bounds(*rate.by_counts_range, "1/year"),
        return_period=estimate(_inverse(rate.fitted), "year"),
        return_period_bounds=bounds(_inverse(upper), _inverse(lower), "year"),
        reliability_index=estimate(reliability_index(rate.fitted)),
        reliability_index_bounds=bounds(reliability_index(upper), reliability_index(lower)),
        design_life=estimate(years, "year"),
        lifetime_probability=estimate(within_life(rate.fitted)),
        lifetime_probability_bounds=bounds(within_life(lower), within_life(upper)),
        target_rate=estimate(target, "1/year"),
        verdict=verdicts.on_rate(lower, upper, target),
    )
    sources = shares(sample, hazard, rate.fitted, plotting_grid(sample))
    if sources is None:
        return fragility
    return attrs.evolve(
        fragility,
        share_beyond_levels=sources.beyond_levels,
        share_beyond_hazard=sources.beyond_hazard,
        share_below_uplift=None if sample.floor is None else sources.below_floor,
        cumulative_share=series(sources.cumulative),
    )


def risk_warnings(sample: Sample, hazard: HazardCurve, risk: Risk, unit: str) -> list[str]:
    first, last = (level_text(sample, level, unit) for level in sample.levels[[0, -1]])
    start, end = (level_text(sample, level, unit) for level in np.exp(hazard.log_levels[[0, -1]]))
    floor = level_text(sample, sample.floor or 1, unit)
    sources = [
        (risk.share_beyond_levels, f"comes from outside the levels run ({first} to {last}); widen them"),
        (risk.share_beyond_hazard, f"may come from beyond the hazard curve ({start} to {end}); extend it"),
        (
            risk.share_below_uplift,
            f"comes from below {floor}, where the block cannot lift; the lognormal overstates it",
        ),
    ]
    warnings = [
        f"{100 * share:.0f} % of the risk {source}" for share, source in sources if share and share > NOTABLE_SHARE
    ]
    if risk.annual_rate is None or risk.annual_rate_from_counts is None:
        if sample.counts[0]:
            warnings.append(f"the rate from the counts leaves out shaking below {first}; add lower levels")
        if hazard.log_levels[-1] < sample.log_levels[-1] and hazard.ceiling == math.inf:
            warnings.append(f"the hazard curve ends at {end}, below the highest level")
        return warnings
    rate, by_counts = risk.annual_rate.magnitude, risk.annual_rate_from_counts.magnitude
    if max(rate, by_counts) > NOTABLE_MISFIT * min(rate, by_counts):
        warnings.append(f"the fit gives {figure(rate)} a year and the counts {figure(by_counts)}; the bounds hold both")
    if risk.reliability_index is None:
        warnings.append(f"a rate of {figure(rate)} a year has no reliability index")
    return warnings
