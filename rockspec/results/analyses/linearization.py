"""Results of `statistical_linearization`."""

from collections.abc import Iterator, Mapping
from typing import Literal

from attrs import frozen

from rockspec.declaring.fields import incidental, sampled, stored, transient
from rockspec.results.base import AnalysisResult, Judged
from rockspec.results.reliability import CrossingReliability, Moments
from rockspec.results.systems.structures import StructureProperties
from rockspec.units import Quantity


@frozen(kw_only=True, eq=False)
class LinearizedDemand:
    """The displacement of an isolated structure."""

    peak_mean: Quantity = stored("Largest magnitude of its mean.")
    peak_deviation: Quantity = stored("Largest standard deviation.")
    over_time: Moments = transient("Both over time.")


@frozen(kw_only=True, eq=False)
class LinearizationResult(AnalysisResult):
    """The result of `statistical_linearization` for one system."""

    kind: Literal["statistical_linearization"] = stored("The kind of analysis.", "statistical_linearization")
    properties: StructureProperties = stored("Derived properties of the system.")
    peak_mean_displacement: Quantity = stored("Short for `demands.displacement.peak_mean`.")
    peak_displacement_deviation: Quantity = stored("Short for `demands.displacement.peak_deviation`.")
    displacement_capacity: Quantity | None = sampled(
        "A threshold that meets the analysis's `reliability` with 97.5 % confidence, from sampling."
    )
    linearized_displacement_capacity: Quantity | None = stored(
        "The method's own figure for it, which can be too low.", None
    )
    demands: Mapping[str, LinearizedDemand] = stored("The displacement.")
    limit_states: Mapping[str, CrossingReliability] = stored("One entry for each limit state that the system has.")
    warnings: tuple[str, ...] = incidental("What to know before relying on these numbers.")

    def judged(self) -> Iterator[Judged]:
        for name, state in self.limit_states.items():
            if state.verdict is not None:
                yield Judged(name, "reliability", state)
