"""Results of `monte_carlo`."""

from collections.abc import Iterator, Mapping
from typing import ClassVar, Literal

from attrs import frozen

from rockspec.declaring.fields import incidental, sampled, stored, transient
from rockspec.results.base import AnalysisResult, Judged, Properties
from rockspec.results.figures import Bounds
from rockspec.results.reliability import Moments, Reliability
from rockspec.units import Quantity


@frozen(kw_only=True, eq=False)
class SampledReliability(Reliability):
    """One limit state under `monte_carlo`. The bounds are exact binomial ones, and the verdict rests on them."""

    is_sampled: ClassVar[bool] = True

    failures: int = stored("Number of motions that reach the limit state.")


@frozen(kw_only=True, eq=False)
class DemandStatistics:
    """The peak of a demand, over the motions in which the system does not collapse. Null if too few."""

    count: int = stored("Number of those motions.")
    mean: Quantity | None = stored("Mean of the peak.")
    mean_bounds: Bounds[Quantity] = stored("Its bounds.")
    deviation: Quantity | None = stored("Standard deviation of the peak.")
    deviation_bounds: Bounds[Quantity] = stored("Its bounds.")
    median: Quantity | None = stored("Its median.")
    median_bounds: Bounds[Quantity] = stored("Its bounds.")
    percentile_95: Quantity | None = stored("The peak that 95 % stay below.")
    percentile_95_bounds: Bounds[Quantity] = stored("Its bounds.")
    over_time: Moments = transient("Moments of the response itself.")


@frozen(kw_only=True, eq=False)
class MonteCarloResult(AnalysisResult):
    """The result of `monte_carlo` for one system."""

    kind: Literal["monte_carlo"] = stored("The kind of analysis.", "monte_carlo")
    properties: Properties = stored("Derived properties of the system.")
    samples: int = sampled("Number of motions run.")
    confidence: float = stored("Two-sided confidence of all bounds.")
    limit_states: Mapping[str, SampledReliability] = sampled("One entry for each limit state that the system has.")
    demands: Mapping[str, DemandStatistics] = sampled("One entry for each demand that has a size.")
    mean_peak_rotation: Quantity | None = sampled("Short for `demands.rotation.mean`.", None)
    mean_peak_displacement: Quantity | None = sampled("Short for `demands.displacement.mean`.", None)
    warnings: tuple[str, ...] = incidental("What to know before relying on these numbers.")

    def judged(self) -> Iterator[Judged]:
        for name, state in self.limit_states.items():
            if state.verdict is not None:
                yield Judged(name, "reliability", state)
