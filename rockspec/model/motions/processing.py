"""Changes to a record. None is made unless it is asked for."""

from attrs import frozen

from rockspec.declaring.keys import at_least, at_most, choice, integer, positive, quantity
from rockspec.declaring.specs import Spec
from rockspec.errors import InputError
from rockspec.units import Quantity


@frozen(kw_only=True)
class Processing(Spec):
    """Trimming, then baseline correction, then filtering. The result lists what was done."""

    start: Quantity | None = quantity("time", at_least(0), doc="Drop the samples before this time.", default=None)
    end: Quantity | None = quantity("time", positive, doc="Drop the samples after this time.", default=None)
    baseline: str | None = choice(
        "mean", "linear", "quadratic", "cubic", doc="Trend to subtract from the acceleration.", default=None
    )
    high_pass: Quantity | None = quantity(
        "frequency", positive, doc="Corner below which frequencies are removed.", default=None
    )
    low_pass: Quantity | None = quantity(
        "frequency", positive, doc="Corner above which frequencies are removed.", default=None
    )
    filter_order: int = integer(
        at_least(1), at_most(8), doc="Order of the Butterworth filter, which runs forwards and backwards.", default=4
    )

    def __attrs_post_init__(self) -> None:
        if self.start is not None and self.end is not None and self.end <= self.start:
            raise InputError("must be later than start", "end")
        if self.high_pass is not None and self.low_pass is not None and self.low_pass <= self.high_pass:
            raise InputError("must be above high_pass", "low_pass")
