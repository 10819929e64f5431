"""Results of the two averaging methods."""

from collections.abc import Iterator, Mapping
from typing import Literal

from attrs import frozen

from rockspec.declaring.fields import incidental, sampled, stored
from rockspec.results.base import AnalysisResult, Judged, Properties
from rockspec.results.figures import Bounds
from rockspec.results.reliability import Reliability
from rockspec.results.verdicts import Decided
from rockspec.units import Quantity

AveragingKind = Literal["energy_averaging", "amplitude_averaging"]


@frozen(kw_only=True)
class RateConfirmation:
    """The sampling that decides the verdict on an estimated rate."""

    samples: int = stored("Number of motions, each scaled to every level.")
    annual_rate: Quantity = stored("Mean rate of reaching the limit state.")
    annual_rate_bounds: Bounds[Quantity] = stored("Its bounds, on which the verdict rests.")


@frozen(kw_only=True, eq=False)
class Sweep(Decided):
    """A fragility curve from scaling a stochastic motion and, with a hazard, the risk."""

    intensity: str = stored("The measure of the target spectrum, in words.")
    levels: Quantity = stored("The levels run.")
    probabilities: tuple[float, ...] = stored("Probability of reaching the limit state at each.")
    median: Quantity | None = stored("Where that is one half; null if the levels do not bracket it.")
    dispersion: float | None = stored("Half the log distance from 16 % to 84 %; null likewise.")
    annual_rate: Quantity | None = stored("Mean rate of reaching the limit state.", None)
    annual_rate_bounds: Bounds[Quantity] | None = stored("From the method's error and the hazard curve's ends.", None)
    target_rate: Quantity | None = stored("The target as a rate.", None)
    confirmation: RateConfirmation | None = sampled("Null without a target and a hazard.", None)


@frozen(kw_only=True, eq=False)
class EstimatedReliability(Reliability):
    """Toppling by an averaging method. The bounds are the method's measured error, and sampling decides the verdict."""

    sweep: Sweep | None = stored("Null without `levels`.")


@frozen(kw_only=True, eq=False)
class EquivalentElements:
    """The linear system that stands for the block (Mitseas et al., Eqs. 29 and 30), per unit inertia."""

    time: Quantity = stored("Evenly spaced over the motion.")
    damping: Quantity = stored("β at each time.")
    stiffness: Quantity = stored("ω² at each time.")


@frozen(kw_only=True, eq=False)
class AveragingResult(AnalysisResult):
    """The result of `energy_averaging` or `amplitude_averaging` for one system."""

    kind: AveragingKind = stored("The kind of analysis.")
    properties: Properties = stored("Derived properties of the system.")
    limit_states: Mapping[str, EstimatedReliability] = stored("One entry for each limit state of toppling.")
    critical_amplitude: Quantity | None = stored("Amplitude averaging: where the equivalent stiffness is zero.", None)
    equivalent: EquivalentElements | None = stored("Amplitude averaging: damping and stiffness over time.", None)
    warnings: tuple[str, ...] = incidental("What to know before relying on these numbers.")

    def judged(self) -> Iterator[Judged]:
        for name, state in self.limit_states.items():
            if state.verdict is not None:
                yield Judged(name, "reliability", state)
            if state.sweep is not None and state.sweep.verdict is not None:
                yield Judged(name, "risk", state.sweep)
