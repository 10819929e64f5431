"""Statistics of a group of motions, some of which end in collapse. Equation numbers are those of Psycharis et al."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import special

from rockspec.declaring.forms import FrozenMap
from rockspec.model.limit_states import DEMANDS, LimitState, demand_unit
from rockspec.results.analyses.scenarios import Exceedance, MeanDemand
from rockspec.results.figures import bounds, estimate
from rockspec.units import Array
from rockspec_solvers.statistics.lognormal import exact_bounds


def has_size(response: str) -> bool:
    return DEMANDS.get(response, "length") is not None


def lognormal_exceedance(demands: Array, limit: float) -> float:
    """Eq. 4. A demand of zero, as of a block that stays down, has no logarithm and is kept apart like a collapse."""
    logs, collapses = np.log(demands[np.isfinite(demands) & (demands > 0)]), np.isinf(demands).sum()
    if logs.size == 0:
        return float(collapses / demands.size)
    if logs.size < 3 or not np.ptp(logs):
        return math.nan
    return float(
        (collapses + logs.size * special.ndtr((logs.mean() - math.log(limit)) / logs.std(ddof=1))) / demands.size
    )


def _mean(name: str, demands: Array, confidence: float) -> MeanDemand:
    kept, unit = demands[np.isfinite(demands)], demand_unit(name)
    mean, reach = kept.mean() if kept.size else math.nan, math.nan
    if kept.size > 1:
        reach = special.stdtrit(kept.size - 1, (1 + confidence) / 2) * kept.std(ddof=1) / math.sqrt(kept.size)
    return MeanDemand(mean=estimate(mean, unit), mean_bounds=bounds(np.maximum(mean - reach, 0), mean + reach, unit))


def _exceedance(demands: Array, state: LimitState, confidence: float) -> Exceedance:
    count = int((demands >= state.limit()).sum())
    lower, upper = exact_bounds(np.array([count]), demands.size, confidence)
    return Exceedance(
        count=count,
        probability=count / demands.size,
        probability_bounds=bounds(lower[0], upper[0]),
        lognormal_probability=estimate(lognormal_exceedance(demands, state.limit()))
        if has_size(state.demand)
        else None,
    )


def group_fields(demands: Mapping[str, Array], states: Mapping[str, LimitState], confidence: float) -> dict[str, Any]:
    collapse = (
        _exceedance(demands["toppling"], LimitState(demand="toppling"), confidence) if "toppling" in demands else None
    )
    return {
        "samples": next(iter(demands.values())).size,
        "collapse_probability": collapse and collapse.probability,  # Eq. 3
        "collapse_probability_bounds": collapse and collapse.probability_bounds,
        "demands": FrozenMap(
            {name: _mean(name, sizes, confidence) for name, sizes in demands.items() if has_size(name)}
        ),
        "limit_states": FrozenMap(
            {name: _exceedance(demands[state.response(name)], state, confidence) for name, state in states.items()}
        ),
    }


def weighted_bounds(counts: Array, weights: Array, confidence: float) -> tuple[float, float]:
    """On the mean of Σ weights × counts, by the gamma method of Fay and Feuer (1997)."""
    total, variance = float(weights @ counts), float(weights**2 @ counts)
    largest, tail = float(weights.max()), (1 - confidence) / 2

    def quantile(mean: float, spread: float, share: float) -> float:
        return float(special.gammaincinv(mean**2 / spread, share) * spread / mean) if mean else 0.0

    return quantile(total, variance, tail), quantile(total + largest, variance + largest**2, 1 - tail)
