"""Results of `spectral_moments`."""

from collections.abc import Iterator, Mapping
from typing import Literal

from attrs import frozen

from rockspec.declaring.fields import incidental, stored, transient
from rockspec.results.base import AnalysisResult, Judged
from rockspec.results.reliability import CrossingReliability, Moments
from rockspec.results.systems.structures import StructureProperties
from rockspec.units import Array, Quantity


@frozen(kw_only=True, eq=False)
class SpectralHistory(Moments):
    """The non-geometric spectral moments λ₀, λ₁ and λ₂ over time, and the bandwidth."""

    displacement_variance: Quantity
    first_moment_real: Quantity
    first_moment_imaginary: Quantity
    velocity_variance: Quantity
    bandwidth: Array


@frozen(kw_only=True, eq=False)
class EvolutionarySpectra:
    """One-sided power densities by time (row) and circular frequency (column)."""

    time: Quantity
    frequency: Quantity
    displacement: Quantity
    velocity: Quantity


@frozen(kw_only=True, eq=False)
class SpectralDemand:
    """One demand of a linear structure."""

    peak_displacement_variance: Quantity = stored("Largest λ₀.")
    peak_first_moment: Quantity = stored("Largest real part of λ₁.")
    peak_velocity_variance: Quantity = stored("Largest λ₂.")
    bandwidth: float = stored("δ when λ₀ is largest.")
    mean_peak: Quantity = stored("Mean of the largest peak, from the reliability function of Corotis et al.")
    over_time: SpectralHistory = transient("The moments over time.")
    spectra: EvolutionarySpectra = transient("The spectra over time.")


@frozen(kw_only=True, eq=False)
class MomentsResult(AnalysisResult):
    """The result of `spectral_moments` for one system."""

    kind: Literal["spectral_moments"] = stored("The kind of analysis.", "spectral_moments")
    properties: StructureProperties = stored("Derived properties of the system.")
    peak_displacement_variance: Quantity = stored("Short for that of `demands.displacement`.")
    peak_velocity_variance: Quantity = stored("Likewise.")
    mean_peak_displacement: Quantity = stored("Short for `demands.displacement.mean_peak`.")
    demands: Mapping[str, SpectralDemand] = stored("`displacement` of the top floor, and each limit state's own place.")
    limit_states: Mapping[str, CrossingReliability] = stored("One entry for each limit state that the system has.")
    warnings: tuple[str, ...] = incidental("What to know before relying on these numbers.")

    def judged(self) -> Iterator[Judged]:
        for name, state in self.limit_states.items():
            if state.verdict is not None:
                yield Judged(name, "reliability", state)
