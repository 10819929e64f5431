"""Random models of ground motion."""

from rockspec.declaring.forms import Table
from rockspec.declaring.keys import key
from rockspec.declaring.paths import PATH
from rockspec.declaring.specs import keys
from rockspec.errors import Faults, InputError
from rockspec.model.motions.base import GroundMotion
from rockspec.model.motions.records import RecordFile
from rockspec.units import Quantity

MOST_STEPS = 100_000  # of a sampled motion
_NOT_FITTED = ("record", "azimuth", "horizontal_components")


class StochasticMotion(GroundMotion):
    """A model from which motions are drawn."""

    __slots__ = ()
    azimuth: Quantity | None
    horizontal_components: int | None = None

    @property
    def record_key(self) -> str | None:
        """The key that names a record to be read for the model, if it has one."""
        return None


class FittedMotion(StochasticMotion):
    """A model that is either given, or fitted to its `record` when the case runs."""

    __slots__ = ()
    record: str | RecordFile | None

    @property
    def record_key(self) -> str | None:
        return None if self.record is None else "record"

    def awaits_fit(self, needed: tuple[str, ...]) -> bool:
        """Whether a record stands in for the model. It must then do so for all of it."""
        faults = Faults()
        for name in (field.name for field in keys(type(self)) if field.name not in _NOT_FITTED):
            if self.record is not None and getattr(self, name) is not None:
                faults.add("comes from the fit to the record; give one or the other", name)
            elif self.record is None and name in needed and getattr(self, name) is None:
                faults.add("missing; give it, or a record to fit the model to", name)
        faults.raise_any()
        return self.record is not None


def record_to_fit() -> RecordFile:
    return key(
        Table(RecordFile, otherwise=PATH), doc="Fit the model to this record, as `rockspec fit` does.", default=None
    )


def check_length(duration: float, time_step: float) -> None:
    if not 16 <= duration / time_step <= MOST_STEPS:
        raise InputError(f"the motion would have {duration / time_step:,.0f} time steps; it needs 16 to {MOST_STEPS:,}")
