"""Pulse-like ground motion: a fixed pulse of velocity plus modulated noise (Han et al.)."""

from typing import ClassVar

from attrs import frozen

from rockspec.declaring.forms import Family, Table
from rockspec.declaring.keys import at_least, at_most, key, number, positive, quantity
from rockspec.declaring.specs import Spec
from rockspec.errors import InputError
from rockspec.model.motions.base import GROUND_MOTIONS, azimuth_field, horizontal_field
from rockspec.model.motions.records import RecordFile
from rockspec.model.motions.stochastic import FittedMotion, check_length, record_to_fit
from rockspec.units import Quantity, value_in

USUAL_TIME_STEP = 0.01  # s


@frozen(kw_only=True)
class VelocityPulse(Spec):
    """A cosine under a bell: `V exp(−π²/4 (τ / (cycles × period))²) cos(2π τ / period − phase)`, τ from `time`."""

    peak_velocity: Quantity = quantity("velocity", doc="V, the peak of the bell.")
    period: Quantity = quantity("time", positive, doc="Period of the cosine.")
    cycles: float = number(positive, doc="Width of the bell, in periods.")
    time: Quantity = quantity("time", at_least(0), doc="Time of the bell's peak.")
    phase: Quantity = quantity("angle", doc="Phase of the cosine.", default="0 rad")


@frozen(kw_only=True)
class CloughPenzien(Spec):
    """White noise through the ground, and then through a filter that takes out low frequencies."""

    kind: ClassVar[str] = "clough_penzien"

    two_sided_intensity: Quantity = quantity(
        "intensity", at_least(0), doc="S₀, over positive and negative frequencies: half the one-sided value."
    )
    ground_frequency: Quantity = quantity("circular_frequency", positive, doc="Of the ground.")
    ground_damping: float = number(at_least(0.01), at_most(5), doc="Its damping ratio.")
    filter_frequency: Quantity = quantity("circular_frequency", positive, doc="Of the filter.")
    filter_damping: float = number(at_least(0.01), at_most(5), doc="Its damping ratio.")


@frozen(kw_only=True)
class DoubleExponential(Spec):
    """The envelope `scale × (exp(−slow_rate t) − exp(−fast_rate t))`. It is used as given, not scaled to peak at 1."""

    kind: ClassVar[str] = "double_exponential"

    scale: float = number(positive, doc="The factor in front.")
    slow_rate: Quantity = quantity("decay_rate", at_least(0), doc="Sets the decay.")
    fast_rate: Quantity = quantity("decay_rate", positive, doc="Sets the rise.")

    def __attrs_post_init__(self) -> None:
        if self.fast_rate <= self.slow_rate:
            raise InputError("must be above slow_rate", "fast_rate")


@GROUND_MOTIONS.register
@frozen(kw_only=True)
class PulsePlusNoise(FittedMotion):
    """A pulse that every motion has, plus random noise. Give the model's parts, or a `record` to fit them to."""

    kind: ClassVar[str] = "pulse_plus_noise"

    record: str | RecordFile | None = record_to_fit()
    duration: Quantity | None = quantity("time", positive, doc="Length of the motion.", default=None)
    time_step: Quantity | None = quantity(
        "time",
        positive,
        doc="Of the samples, which hold no frequency above half their rate; 0.01 s if left out.",
        default=None,
    )
    pulse: VelocityPulse | None = key(Table(VelocityPulse), doc="None if left out.", default=None)
    envelope: DoubleExponential | None = key(
        Family.of("envelope", DoubleExponential), doc="Of the noise.", default=None
    )
    noise: CloughPenzien | None = key(Family.of("noise", CloughPenzien), doc="None if left out.", default=None)
    azimuth: Quantity | None = azimuth_field()
    horizontal_components: int | None = horizontal_field("The second is other noise, without the pulse.", None)

    def __attrs_post_init__(self) -> None:
        if self.awaits_fit(needed=("duration",)):
            return
        if (self.noise is None) != (self.envelope is None):
            raise InputError("give noise and envelope together", "noise" if self.noise is None else "envelope")
        if self.noise is None and self.pulse is None:
            raise InputError("needs a pulse, noise or both")
        check_length(value_in(self.duration, "s"), self.step())
        if self.pulse is not None and value_in(self.pulse.period, "s") < 10 * self.step():
            raise InputError("must be at most a tenth of the pulse's period", "time_step")
        if self.noise is not None:
            highest = max(value_in(f, "rad/s") for f in (self.noise.ground_frequency, self.noise.filter_frequency))
            if highest * self.step() > 1:
                raise InputError(f"must be at most {1 / highest:.3g} s to carry the noise's frequencies", "time_step")

    def step(self) -> float:
        return USUAL_TIME_STEP if self.time_step is None else value_in(self.time_step, "s")
