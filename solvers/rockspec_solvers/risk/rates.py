"""The keys of a fragility that need a hazard, and what to know about them."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

import attrs
import numpy as np

from rockspec.display import figure
from rockspec.results.figures import bounds, estimate, probability_within, series
from rockspec.results.fragility import NOTABLE_MISFIT, Fragility, Risk
from rockspec.results.verdicts import Upper, highest
from rockspec_solvers.risk.fragility import level_text, plotting_grid
from rockspec_solvers.risk.histories import Samples
from rockspec_solvers.statistics.hazard import HazardCurve
from rockspec_solvers.statistics.rates import counted_range, fitted_rate, reliability_index, shares

NOTABLE_SHARE = 0.1


def _inverse(rate: float) -> float:
    return 1 / float(rate) if 0 < rate < math.inf else math.nan


class Rate(NamedTuple):
    """Events a year."""

    fitted: float  # NaN where the counts fix no curve
    by_counts: float
    lower: float
    uppers: tuple[Upper, ...]  # each allows for one thing more

    def holding_estimates(self) -> "Rate":
        """With bounds that are wide enough to hold both."""
        estimates = [value for value in (self.fitted, self.by_counts) if math.isfinite(value)]
        first = self.uppers[0]._replace(value=max(self.uppers[0].value, *estimates))
        return self._replace(lower=min(self.lower, *estimates), uppers=(first, *self.uppers[1:]))

    def at_most(self, limit: float) -> "Rate":
        return self._replace(uppers=tuple(upper._replace(value=min(upper.value, limit)) for upper in self.uppers))


def in_order(rates: Mapping[str, Rate], nested: Sequence[tuple[str, str]]) -> dict[str, Rate]:
    """A milder limit state is reached at least as often as a more severe one, and each bounds the other."""
    found = dict(rates)
    for milder, severe in nested:
        one, other = found[milder], rates[severe]
        fitted = other.fitted if other.fitted > one.fitted else one.fitted  # NaN stays
        found[milder] = one._replace(fitted=fitted, by_counts=max(one.by_counts, other.by_counts))
    found = {name: rate.holding_estimates() for name, rate in found.items()}
    for milder, severe in nested:
        found[milder] = found[milder]._replace(lower=max(found[milder].lower, found[severe].lower))
    found = {name: rate.holding_estimates() for name, rate in found.items()}
    for milder, severe in nested:
        found[severe] = found[severe].at_most(highest(found[milder].uppers))
    return {name: rate.holding_estimates() for name, rate in found.items()}


def with_risk(
    fragility: Fragility, samples: Samples, hazard: HazardCurve, rate: Rate, years: float, unit: str
) -> Fragility:
    lower, upper = rate.lower, highest(rate.uppers)
    counted_lower, counted_upper = counted_range(samples.whole, hazard)
    added = np.setdiff1d(samples.whole.levels, samples.given.levels)

    within_life = partial(probability_within, years)
    fragility = attrs.evolve(
        fragility,
        annual_rate=estimate(rate.fitted, "1/year"),
        annual_rate_bounds=bounds(lower, upper, "1/year"),
        annual_rate_from_counts=estimate(rate.by_counts, "1/year"),
        annual_rate_from_counts_bounds=bounds(counted_lower, max(counted_upper, rate.by_counts), "1/year"),
        return_period=estimate(_inverse(rate.fitted), "year"),
        return_period_bounds=bounds(_inverse(upper), _inverse(lower), "year"),
        reliability_index=estimate(reliability_index(rate.fitted)),
        reliability_index_bounds=bounds(reliability_index(upper), reliability_index(lower)),
        design_life=estimate(years, "year"),
        lifetime_probability=estimate(within_life(rate.fitted)),
        lifetime_probability_bounds=bounds(within_life(lower), within_life(upper)),
        added_levels=series(added, unit) if added.size else None,
    )
    sample = samples.fitted
    sources = shares(sample, hazard, fitted_rate(sample, hazard), plotting_grid(samples.given))
    if sources is None:
        return fragility
    return attrs.evolve(
        fragility,
        share_beyond_levels=sources.beyond_levels,
        share_beyond_hazard=sources.beyond_hazard,
        share_below_uplift=None if sample.floor is None else sources.below_floor,
        cumulative_share=series(sources.cumulative),
    )


def _notable(share: float | None) -> str | None:
    return f"{100 * share:.0f} % of the risk" if share and share > NOTABLE_SHARE else None


def risk_warnings(samples: Samples, hazard: HazardCurve, risk: Risk, unit: str, *, found: bool) -> list[str]:
    """Levels that were `found` reach from no failures to most, so nothing is gained by widening them."""
    sample = samples.fitted
    text = partial(level_text, sample, unit=unit)
    start, end = np.exp(hazard.log_levels[[0, -1]])
    warnings = []
    if not found and (share := _notable(risk.share_beyond_levels)):
        span = f"{text(sample.levels[0])} to {text(sample.levels[-1])}"
        warnings.append(f"{share} comes from outside the levels run ({span}); widen them")
    if share := _notable(risk.share_beyond_hazard):
        warnings.append(f"{share} may come from beyond the hazard curve ({text(start)} to {text(end)}); extend it")
    if share := _notable(risk.share_below_uplift):
        floor = text(sample.floor or 1)
        warnings.append(f"{share} comes from below {floor}, where the block cannot lift; the lognormal overstates it")
    if risk.annual_rate is None or risk.annual_rate_from_counts is None:
        if samples.whole.fractions[0]:
            weakest = level_text(sample, samples.whole.levels[0], unit)
            warnings.append(f"the rate from the counts leaves out shaking below {weakest}; add lower levels")
        if hazard.log_levels[-1] < sample.log_levels[-1] and hazard.ceiling == math.inf:
            warnings.append(f"the hazard curve ends at {text(end)}, below the highest level")
        return warnings
    rate, by_counts = risk.annual_rate.magnitude, risk.annual_rate_from_counts.magnitude
    if max(rate, by_counts) > NOTABLE_MISFIT * min(rate, by_counts):
        warnings.append(
            f"the lognormal fit ({figure(rate, 2)} per year) and the raw counts ({figure(by_counts, 2)}) disagree; "
            "the confidence interval covers both"
        )
    if risk.reliability_index is None:
        warnings.append(f"a rate of {figure(rate)} a year has no reliability index")
    return warnings
