"""From a probability of survival over time to the keys that every such result has."""

from collections.abc import Callable

import numpy as np

from rockspec.declaring.fields import fields_of
from rockspec.model.limit_states import LimitState
from rockspec.results.figures import Bounds, estimate, series
from rockspec.results.reliability import CURVE_POINTS, CrossingReliability, Reliability, ReliabilityCurve
from rockspec.units import Array
from rockspec_solvers.statistics.crossings import GaussianResponse


def at_curve_points(values: Array) -> Array:
    """Values over evenly spaced times, at the fewer times that results store."""
    return np.asarray(np.interp(np.linspace(0, 1, CURVE_POINTS), np.linspace(0, 1, values.size), values))


def reliability_of(
    state: LimitState, duration: float, survival: Array, lower: Array | None, upper: Array | None
) -> Reliability:
    """The arrays are over evenly spaced times. The verdict is still to be decided."""

    def stored(values: Array | None) -> tuple[float, ...] | None:
        return None if values is None else tuple(at_curve_points(values).tolist())

    least, most = (None if end is None else float(end[-1]) for end in (lower, upper))
    target = state.target_reliability()
    median_time = None
    if survival[-1] <= 0.5:
        after = int(np.argmax(survival <= 0.5))
        place = np.interp(0.5, survival[[after, max(after - 1, 0)]], [after, max(after - 1, 0)])
        median_time = float(place) * duration / (survival.size - 1)
    return Reliability(
        reliability=float(survival[-1]),
        reliability_bounds=Bounds(least, most),
        median_time=estimate(median_time, "s"),
        target_reliability=target,
        over_time=ReliabilityCurve(
            time=series(np.linspace(0, duration, CURVE_POINTS), "s"),
            reliability=tuple(at_curve_points(survival).tolist()),
            lower=stored(lower),
            upper=stored(upper),
        ),
    )


def crossing_reliability(
    response: GaussianResponse, state: LimitState, method: Callable[[Array], Array], upper: Array | None = None
) -> CrossingReliability:
    """`method` turns the expected crossings into the method's own reliability."""
    crossings = response.expected_crossings(state.limit())
    most = 1 - response.surely_failed(state.limit())
    least = np.clip(1 - crossings, 0, most)
    if upper is not None:
        most = np.clip(upper, least, most)
    found = reliability_of(state, response.duration, method(crossings), least, most)
    return CrossingReliability(
        reliability_lower_bound=float(least[-1]), expected_crossings=float(crossings[-1]), **fields_of(found)
    )
