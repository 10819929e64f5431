"""Fragility and risk from probabilities that a method computes at each level, without sampling."""

import math
from typing import NamedTuple

import attrs
import numpy as np
from scipy import special

from rockspec.model.intensity import Measure
from rockspec.results.analyses.averaging import Sweep
from rockspec.results.figures import bounds, estimate, series
from rockspec.units import Array
from rockspec_solvers.risk.rates import NOTABLE_SHARE
from rockspec_solvers.statistics.hazard import HazardCurve
from rockspec_solvers.statistics.rates import EXTRAPOLATION, MOST_EVENTS


class Error(NamedTuple):
    """By what factors the true capacity may lie below and above a method's. Infinite if that is not known."""

    below: float
    above: float


def _level_at(probability: float, log_levels: Array, probits: Array) -> float:
    return float(np.interp(special.ndtri(probability), probits, log_levels, left=math.nan, right=math.nan))


def _with_risk(
    found: Sweep, log_levels: Array, probits: Array, hazard: HazardCurve, error: Error, target: float | None
) -> tuple[Sweep, list[str]]:
    """Between levels the probit is straight. Outside them the estimate holds, and the upper bound assumes the worst."""
    grid = np.linspace(log_levels[0], log_levels[-1] + 1e-9, 400)
    curve = special.ndtr(np.interp(grid, log_levels, probits))
    rate = float(hazard.interpolated_rate(grid, curve[None])[0])

    def highest(shift: float) -> float:
        extended = hazard.down_to(max(grid[0] - shift - math.log(2), hazard.log_levels[0] - EXTRAPOLATION))
        # The first level's probability is continued down to half that level, and beyond either end all fail.
        steps = np.concatenate([[grid[0] - math.log(2)], grid, [grid[-1] + 1e-9]]) - shift
        within = extended.interpolated_rate(steps, np.concatenate([curve[:1], curve, [1.0]])[None])[0]
        at_end = np.interp(hazard.log_levels[-1], grid - shift, curve, right=1.0)
        return float(within + hazard.last_rate * (1 - at_end) * (hazard.ceiling > steps[0]))

    lower = (
        float(hazard.interpolated_rate(grid + math.log(error.above), curve[None])[0]) if error.above < math.inf else 0.0
    )
    upper = highest(math.log(error.below)) if error.below < math.inf and curve[0] < 0.01 else math.inf
    upper = upper if upper < MOST_EVENTS else math.inf
    open_share = 1 - rate / max(highest(0.0), 1e-300)
    warnings = []
    if open_share > NOTABLE_SHARE or curve[0] >= 0.01:
        warnings.append("much of the risk may come from outside the levels or the hazard curve; widen them")
    found = attrs.evolve(
        found,
        annual_rate=estimate(rate, "1/year"),
        annual_rate_bounds=bounds(lower, upper, "1/year"),
        target_rate=estimate(target, "1/year"),
    )
    return found, warnings


def sweep(
    measure: Measure,
    levels: Array,
    probabilities: Array,
    hazard: HazardCurve | None,
    error: Error,
    target: float | None,
) -> tuple[Sweep, list[str]]:
    log_levels = np.log(levels)
    probits = np.maximum.accumulate(special.ndtri(np.clip(probabilities, 1e-15, 1 - 1e-15)))
    low, median, high = (_level_at(share, log_levels, probits) for share in special.ndtr([-1, 0, 1]))
    found = Sweep(
        intensity=str(measure),
        levels=series(levels, measure.unit),
        probabilities=tuple(probabilities.tolist()),
        median=estimate(math.exp(median), measure.unit),
        dispersion=estimate((high - low) / 2),
    )
    warnings: list[str] = []
    if hazard is not None:
        found, warnings = _with_risk(found, log_levels, probits, hazard, error, target)
    if math.isnan(high - low):
        warnings.append("the levels do not span 16 to 84 % of toppling, so median or dispersion is not given")
    if hazard is None and target is not None:
        warnings.append("the case has no hazard, so the target gets no verdict")
    return found, warnings
