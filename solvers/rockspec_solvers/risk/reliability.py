"""From a probability of survival over time to the keys that every such result has."""

from typing import Any

import numpy as np

from rockspec.model.limit_states import LimitState
from rockspec.results.figures import Bounds, estimate, series
from rockspec.results.reliability import CURVE_POINTS, ReliabilityCurve
from rockspec.units import Array
from rockspec_solvers.risk.rates import verdict


def thinned(values: Array) -> Array:
    """Values over evenly spaced times, at the fewer times that results store."""
    return np.asarray(np.interp(np.linspace(0, 1, CURVE_POINTS), np.linspace(0, 1, values.size), values))


def reliability_fields(
    state: LimitState, duration: float, survival: Array, lower: Array | None, upper: Array | None
) -> dict[str, Any]:
    """The arrays are over evenly spaced times. Where a method gives no bound, any reliability is possible."""

    def stored(values: Array | None) -> Any:
        return None if values is None else tuple(thinned(values).tolist())

    least, most = (None if end is None else float(end[-1]) for end in (lower, upper))
    target, median_time = state.target_reliability(), None
    if survival[-1] <= 0.5:
        after = int(np.argmax(survival <= 0.5))
        place = np.interp(0.5, survival[[after, max(after - 1, 0)]], [after, max(after - 1, 0)])
        median_time = float(place) * duration / (survival.size - 1)
    return {
        "reliability": float(survival[-1]),
        "reliability_bounds": Bounds(least, most),
        "median_time": estimate(median_time, "s"),
        "target_reliability": target,
        "verdict": target and verdict(0.0 if most is None else 1 - most, 1 - (least or 0.0), 1 - target),
        "over_time": ReliabilityCurve(
            time=series(np.linspace(0, duration, CURVE_POINTS), "s"),
            reliability=stored(survival),
            lower=stored(lower),
            upper=stored(upper),
        ),
    }
