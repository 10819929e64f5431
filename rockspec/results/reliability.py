"""Reliability under a stochastic motion, as several analyses give it."""

from typing import ClassVar

from attrs import frozen

from rockspec.declaring.fields import sampled, stored
from rockspec.results.figures import Bounds
from rockspec.results.verdicts import Decided
from rockspec.units import Quantity

CURVE_POINTS = 201


@frozen(kw_only=True, eq=False)
class ReliabilityCurve:
    """The probability that a limit state has not yet been reached. The last point includes what follows the motion."""

    time: Quantity = stored("Evenly spaced over the motion.")
    reliability: tuple[float, ...] = stored("At each time.")
    lower: tuple[float, ...] | None = stored("Its lower bound, if the method gives one.", None)
    upper: tuple[float, ...] | None = stored("Its upper bound, if the method gives one.", None)


@frozen(kw_only=True)
class Confirmation:
    """The sampling that decides the verdict of an approximate method."""

    samples: int = stored("Number of motions run. More are drawn until the verdict is settled.")
    failures: int = stored("Number that reach the limit state.")
    reliability: float = stored("The share that do not.")
    reliability_bounds: Bounds[float] = stored("Its 95 % bounds, on which the verdict rests.")


@frozen(kw_only=True, eq=False)
class Reliability(Decided):
    """One limit state of one system under a stochastic motion."""

    is_sampled: ClassVar[bool] = False

    reliability: float = stored("Probability of getting through the motion without reaching the limit state.")
    reliability_bounds: Bounds[float] = stored("Its bounds.")
    median_time: Quantity | None = stored("When the reliability falls to one half; null if it does not.")
    target_reliability: float | None = stored("The target; null without one.")
    required_travel: Quantity | None = sampled(
        "Of an isolator: the displacement that meets the target, on the safe side.", None
    )
    confirmation: Confirmation | None = sampled("Of an approximate method that has a target: what decides it.", None)
    over_time: ReliabilityCurve = stored("Reliability over time.")


@frozen(kw_only=True, eq=False)
class Moments:
    """Mean and standard deviation of a signed response over time, over the motions without collapse."""

    time: Quantity
    mean: Quantity
    deviation: Quantity


@frozen(kw_only=True, eq=False)
class CrossingReliability(Reliability):
    """One limit state from crossing rates. The figures are the method's own; sampling decides the verdict."""

    reliability_lower_bound: float = stored("One minus `expected_crossings`, and not below zero.")
    expected_crossings: float = stored("Mean number of times that the response passes the threshold, either way.")
