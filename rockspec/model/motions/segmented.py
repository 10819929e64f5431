"""Ground motion whose frequency content changes from one window of time to the next (Genovese and Muscolino)."""

import math
from typing import ClassVar

from attrs import frozen

from rockspec.declaring.forms import ListOf, Table
from rockspec.declaring.keys import at_least, integer, key, positive, quantity, quantity_form
from rockspec.declaring.specs import Spec, exactly_one
from rockspec.errors import Faults, InputError
from rockspec.model.motions.base import GROUND_MOTIONS, azimuth_field, horizontal_field
from rockspec.model.motions.records import RecordFile
from rockspec.model.motions.stochastic import FittedMotion, check_length, record_to_fit
from rockspec.units import Quantity, value_in

MOST_WINDOWS = 50


@frozen(kw_only=True)
class Window(Spec):
    """A span of time with one spectrum. Give `frequency` and `bandwidth`, or `up_crossings` and `peaks`."""

    until: Quantity = quantity("time", positive, doc="Its end. It starts where the one before it ends.")
    frequency: Quantity | None = quantity("circular_frequency", positive, doc="Predominant frequency.", default=None)
    bandwidth: Quantity | None = quantity("circular_frequency", positive, doc="Width of the spectrum.", default=None)
    up_crossings: int | None = integer(at_least(1), doc="How often the record rises through zero.", default=None)
    peaks: int | None = integer(at_least(1), doc="Number of its local maxima.", default=None)

    def __attrs_post_init__(self) -> None:
        given = exactly_one(self, "frequency", "up_crossings"), exactly_one(self, "bandwidth", "peaks")
        if given not in (("frequency", "bandwidth"), ("up_crossings", "peaks")):
            raise InputError("give frequency with bandwidth, or up_crossings with peaks")
        if self.up_crossings and self.peaks and self.peaks < self.up_crossings:
            raise InputError("cannot be fewer than up_crossings", "peaks")

    def band(self, start: float) -> tuple[float, float]:
        """Frequency and bandwidth in rad/s, for a window from `start`. Genovese and Muscolino, Eqs. 21 and 22."""
        if self.up_crossings is None or self.peaks is None:
            return value_in(self.frequency, "rad/s"), value_in(self.bandwidth, "rad/s")
        rate = self.up_crossings / (value_in(self.until, "s") - start)
        return 2 * math.pi * rate, math.pi / 2 * rate * (math.pi - 2 * self.up_crossings / self.peaks)


@GROUND_MOTIONS.register
@frozen(kw_only=True)
class Segmented(FittedMotion):
    """Gaussian motion with a record's energy and changing frequencies. Give the model, or a `record` to fit it to."""

    kind: ClassVar[str] = "segmented"

    record: str | RecordFile | None = record_to_fit()
    time_step: Quantity | None = quantity("time", positive, doc="Of the samples.", default=None)
    total_intensity: Quantity | None = quantity(
        "intensity", positive, doc="Mean integral of the squared acceleration.", default=None
    )
    strong_motion: tuple[Quantity, ...] | None = key(
        ListOf(quantity_form("time", positive), 2, 2),
        doc="When the envelope stops rising, and starts to decay.",
        default=None,
    )
    windows: tuple[Window, ...] | None = key(
        ListOf(Table(Window), most=MOST_WINDOWS), doc="In order. The last one ends the motion.", default=None
    )
    azimuth: Quantity | None = azimuth_field()
    horizontal_components: int | None = horizontal_field("The second is another draw.", None)

    def __attrs_post_init__(self) -> None:
        if self.awaits_fit(needed=("time_step", "total_intensity", "strong_motion", "windows")):
            return
        faults, edges, step = Faults(), self.edges(), value_in(self.time_step, "s")
        for index, window in enumerate(self.windows or ()):
            if edges[index + 1] < edges[index] + step:
                faults.add("must be at least a time step later than the window before", f"windows.{index}.until")
            elif window.band(edges[index])[0] * step >= math.pi:
                faults.add("its frequency is above half the sampling rate", f"windows.{index}")
            elif min(window.band(edges[index])) < 0.1:
                faults.add("frequency and bandwidth must be at least 0.1 rad/s", f"windows.{index}")
        rise, hold = (value_in(time, "s") for time in self.strong_motion or ())
        if not rise < hold < edges[-1]:
            faults.add(f"must be two rising times before the motion ends at {edges[-1]:g} s", "strong_motion")
        faults.raise_any()
        check_length(edges[-1], step)

    def edges(self) -> list[float]:
        return [0.0, *(value_in(window.until, "s") for window in self.windows or ())]
