"""Random motions that match a design spectrum."""

import math
from typing import ClassVar

from attrs import frozen

from rockspec.declaring.forms import Family, Table
from rockspec.declaring.keys import at_least, at_most, integer, key, positive, quantity
from rockspec.declaring.paths import PATH
from rockspec.declaring.specs import Spec
from rockspec.errors import Faults, InputError
from rockspec.model.motions.base import GROUND_MOTIONS, azimuth_field, horizontal_field
from rockspec.model.motions.records import RecordFile
from rockspec.model.motions.spectra import SPECTRA, DesignSpectrum
from rockspec.model.motions.stochastic import StochasticMotion, check_length
from rockspec.units import Quantity, value_in


@frozen(kw_only=True)
class JenningsEnvelope(Spec):
    """Rises as the square of time, holds at 1, then decays exponentially."""

    kind: ClassVar[str] = "jennings"

    rise_until: Quantity | None = quantity(
        "time", positive, doc="End of the rise. By default, when a seed record has 5 % of its energy.", default=None
    )
    hold_until: Quantity | None = quantity(
        "time", positive, doc="Start of the decay. By default, when a seed record has 95 % of it.", default=None
    )
    decay: Quantity = quantity("decay_rate", positive, doc="Rate of the decay.", default="0.25 1/s")

    def __attrs_post_init__(self) -> None:
        if self.rise_until is not None and self.hold_until is not None and self.hold_until <= self.rise_until:
            raise InputError("must be later than rise_until", "hold_until")


@GROUND_MOTIONS.register
@frozen(kw_only=True)
class SpectrumCompatible(StochasticMotion):
    """Random motions whose mean response spectrum is a design spectrum (Mitseas et al., Appendix A)."""

    kind: ClassVar[str] = "spectrum_compatible"

    spectrum: DesignSpectrum = key(SPECTRA, doc="The target.")
    envelope: JenningsEnvelope = key(
        Family.of("envelope", JenningsEnvelope),
        doc="Shape in time. Without a seed record, its two times are needed.",
        default=JenningsEnvelope(),
    )
    seed_record: str | RecordFile | None = key(
        Table(RecordFile, otherwise=PATH), doc="A real record that every sample contains, scaled.", default=None
    )
    duration: Quantity | None = quantity(
        "time", positive, doc="By default the seed record's, or until the envelope is down to 3 %.", default=None
    )
    time_step: Quantity | None = quantity(
        "time", positive, doc="By default the seed record's, up to 0.01 s.", default=None
    )
    highest_frequency: Quantity = quantity(
        "circular_frequency", positive, doc="The random part has no power above this.", default="100 rad/s"
    )
    corrections: int = integer(
        at_least(0), at_most(20), doc="Rounds of sampling that correct the power spectrum.", default=5
    )
    azimuth: Quantity | None = azimuth_field()
    horizontal_components: int | None = horizontal_field("The second is another draw.", None)

    def __attrs_post_init__(self) -> None:
        if self.horizontal_components == 2 and self.seed_record is not None:
            raise InputError("cannot be 2 with a `seed_record`, which both would share", "horizontal_components")
        faults = Faults()
        for name in ("rise_until", "hold_until"):
            if self.seed_record is None and getattr(self.envelope, name) is None:
                faults.add("missing; it is needed without a seed_record", f"envelope.{name}")
        highest = value_in(self.highest_frequency, "rad/s")
        if not 20 <= highest <= 1000:
            faults.add("must be between 20 and 1000 rad/s", "highest_frequency")
        elif self.time_step is not None and value_in(self.time_step, "s") > 2 / highest:
            faults.add(f"must be at most {2 / highest:.3g} s to carry the highest frequency", "time_step")
        faults.raise_any()
        if self.seed_record is None:
            check_length(*self.timing())

    @property
    def record_key(self) -> str | None:
        return None if self.seed_record is None else "seed_record"

    def timing(self, record_duration: float | None = None, record_step: float = math.inf) -> tuple[float, float]:
        """Duration and time step in seconds."""
        step = min(record_step, 0.01, 1 / value_in(self.highest_frequency, "rad/s"))
        if self.duration is not None:
            duration = value_in(self.duration, "s")
        else:
            duration = record_duration or value_in(self.envelope.hold_until + 3.5 / self.envelope.decay, "s")
        return duration, step if self.time_step is None else value_in(self.time_step, "s")
