"""What a stochastic ground motion turned out to be."""

from typing import Literal

from attrs import frozen

from rockspec.declaring.fields import stored, transient
from rockspec.model.motions.pulse_plus_noise import PulsePlusNoise
from rockspec.model.motions.segmented import Segmented
from rockspec.results.base import MotionSummary
from rockspec.units import Array, Quantity


@frozen(kw_only=True, eq=False)
class SpectrumMatch(MotionSummary):
    """How well spectrum-compatible motions meet their target."""

    kind: Literal["spectrum_compatible"] = stored("The kind of motion.", "spectrum_compatible")
    rise_until: Quantity = stored("End of the envelope's rise.")
    hold_until: Quantity = stored("Start of its decay.")
    record_scale: float | None = stored("The factor on the seed record; null without one.")
    samples: int = stored("Number of motions behind `mean`; its standard error is `deviation` over their root.")
    periods: Quantity = stored("Periods of the spectra.")
    target: Quantity = stored("The design spectrum.")
    mean: Quantity = stored("Mean spectrum of the motions.")
    deviation: Quantity = stored("Standard deviation of their spectra.")
    largest_misfit: float = stored("Largest relative difference between mean and target, from 0.1 to 4 s.")
    time: Quantity = transient("Times of `example`.")
    example: Quantity = transient("One motion.")


@frozen(kw_only=True, eq=False)
class Comparison:
    """A record against its model along one axis, for plotting. `spread` is one deviation of the model's samples."""

    title: str
    across: str
    up: str
    x: Array
    record: Array
    model: Array
    spread: Array | None = None
    logarithmic: bool = False


@frozen(kw_only=True, eq=False)
class PulseFit(MotionSummary):
    """A `pulse_plus_noise` model fitted to a record."""

    kind: Literal["pulse_plus_noise"] = stored("The kind of motion.", "pulse_plus_noise")
    start: Quantity = stored("The record's time at which the model's begins.")
    pulse_indicator: float = stored("Baker's indicator: a pulse above 0.85, none below 0.15.")
    has_pulse: bool = stored("Whether the model has one.")
    explained_velocity: float = stored("Share of the velocity's energy that the pulse explains.")
    residual_energy: Quantity = stored("Integral of the squared acceleration of the record less the pulse.")
    model_energy: Quantity = stored("The same, in the mean, for the model's noise.")
    warnings: tuple[str, ...] = stored("What to know before relying on the model.")
    model: PulsePlusNoise = transient("The fitted model.")
    comparisons: tuple[Comparison, ...] = transient("Record against model.")


@frozen(kw_only=True, eq=False)
class SegmentedFit(MotionSummary):
    """A `segmented` model fitted to a record."""

    kind: Literal["segmented"] = stored("The kind of motion.", "segmented")
    total_intensity: Quantity = stored("Integral of the record's squared acceleration.")
    strong_motion: Quantity = stored("When it reaches 5 % and 75 %.")
    until: Quantity = stored("The end of each window.")
    up_crossings: tuple[int, ...] = stored("How often the record rises through zero in each.")
    peaks: tuple[int, ...] = stored("Its local maxima in each.")
    warnings: tuple[str, ...] = stored("What to know before relying on the model.")
    model: Segmented = transient("The fitted model.")
    comparisons: tuple[Comparison, ...] = transient("Record against samples.")
