"""Idealised pulses."""

from typing import ClassVar

from attrs import frozen

from rockspec.declaring.keys import (
    at_least,
    choice,
    nonzero,
    number,
    positive,
    quantity,
)
from rockspec.errors import Faults
from rockspec.model.motions.base import GROUND_MOTIONS, GroundMotion, azimuth_field
from rockspec.units import Quantity, measures, value_in, wanted

LONGEST_PULSE = 500  # periods


@GROUND_MOTIONS.register
@frozen(kw_only=True)
class Pulse(GroundMotion):
    """One idealised pulse of ground motion."""

    kind: ClassVar[str] = "pulse"

    shape: str = choice("half_sine", "one_sine", "one_cosine", "ricker", "mavroeidis_papageorgiou", doc="The waveform.")
    amplitude: Quantity = quantity(
        ("acceleration", "velocity"),
        nonzero,
        doc="Peak acceleration; for `mavroeidis_papageorgiou`, the peak of the velocity's envelope. "
        "A negative value mirrors the pulse.",
    )
    period: Quantity = quantity("time", positive, doc="Period of a full cycle; a half-sine lasts half of it.")
    oscillation: float | None = number(
        at_least(1), doc="Length in periods. Needed by, and only for, `mavroeidis_papageorgiou`.", default=None
    )
    phase: Quantity | None = quantity(
        "angle", doc="Phase, for `mavroeidis_papageorgiou` only; zero if left out.", default=None
    )
    time: Quantity | None = quantity(
        "time", positive, doc="Time of the pulse's middle. By default it starts at once.", default=None
    )
    duration: Quantity | None = quantity(
        "time", positive, doc="Length of the motion, with still ground after the pulse.", default=None
    )
    azimuth: Quantity | None = azimuth_field()

    def __attrs_post_init__(self) -> None:
        faults = Faults()
        wavelet = self.shape == "mavroeidis_papageorgiou"
        dimension = "velocity" if wavelet else "acceleration"
        if not measures(self.amplitude.units, dimension):
            faults.add(f"for a {self.shape} pulse this is {wanted(dimension)}", "amplitude")
        if wavelet and self.oscillation is None:
            faults.add("missing; this shape needs its length in periods, such as 1.8", "oscillation")
        for name in ("oscillation", "phase"):
            if not wavelet and getattr(self, name) is not None:
                faults.add('applies only with shape = "mavroeidis_papageorgiou"', name)
        faults.raise_any()
        start, end, finish = self.timing()
        rounding = 1e-9 * end
        if start < -rounding:
            faults.add(f"cuts off the start of the pulse; it must be at least {(end - start) / 2:g} s", "time")
        if finish < end - rounding:
            faults.add(f"cuts off the end of the pulse; it must be at least {end:g} s", "duration")
        if finish > LONGEST_PULSE * value_in(self.period, "s"):
            faults.add(f"the motion may last at most {LONGEST_PULSE} periods", "duration")
        faults.raise_any()

    def timing(self) -> tuple[float, float, float]:
        """When the pulse starts, when it ends and when the motion ends, in seconds."""
        cycles = self.oscillation or {"half_sine": 0.5, "ricker": 3.0}.get(self.shape, 1.0)
        length = cycles * value_in(self.period, "s")
        start = 0.0 if self.time is None else value_in(self.time, "s") - length / 2
        return (start, start + length, start + length if self.duration is None else value_in(self.duration, "s"))
