"""What `rockspec record` says of an accelerogram."""

from typing import Literal

from attrs import frozen

from rockspec.declaring.fields import stored, transient
from rockspec.units import Quantity


@frozen(kw_only=True, eq=False)
class Spectrum:
    """A response spectrum."""

    damping_ratio: float = stored("Damping of the oscillators.")
    periods: Quantity = stored("Their periods.")
    pseudo_acceleration: Quantity = stored("Peak displacement times the circular frequency squared.")


@frozen(kw_only=True, eq=False)
class Traces:
    """A motion over time, as arrays."""

    time: Quantity
    acceleration: Quantity
    velocity: Quantity
    displacement: Quantity


@frozen(kw_only=True, eq=False)
class ChannelDescription:
    """One channel. Velocity and displacement are integrated from rest by the trapezoidal rule."""

    name: str = stored("Name of the channel.")
    direction: Literal["horizontal", "vertical"] | None = stored("Null if the file does not tell.", None)
    samples: int = stored("Number of samples.")
    time_step: Quantity = stored("Time between them.")
    duration: Quantity = stored("Time from the first to the last.")
    peak: Quantity = stored("The sample of largest magnitude, with its sign.")
    pga: Quantity = stored("Peak acceleration.")
    pgv: Quantity = stored("Peak velocity.")
    pgd: Quantity = stored("Peak displacement.")
    arias_intensity: Quantity = stored("π / 2g times the integral of the squared acceleration.")
    significant_duration_5_75: Quantity | None = stored("Time from 5 % to 75 % of that integral.")
    significant_duration_5_95: Quantity | None = stored("Time from 5 % to 95 % of it.")
    cav: Quantity = stored("Cumulative absolute velocity: the integral of the acceleration's magnitude.")
    pulse_period: Quantity | None = stored("Period of the largest wavelet in the velocity (Baker's method).")
    pulse_indicator: float | None = stored("How much of a pulse that is: one above 0.85, none below 0.15.")
    processing: tuple[str, ...] = stored("What was done to the channel after reading, in order.", ())
    spectrum: Spectrum | None = stored("At the periods asked for; null without any.", None)
    traces: Traces = transient("The motion over time.")


@frozen(kw_only=True, eq=False)
class RecordDescription:
    """The channels of one file or archive."""

    file: str = stored("Name of the file.")
    file_format: str = stored("The format that was recognised.")
    channels: tuple[ChannelDescription, ...] = stored("Every channel, vertical ones too.")
    warnings: tuple[str, ...] = stored("What to know before relying on these numbers.")
