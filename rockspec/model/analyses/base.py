"""What every kind of analysis has in common."""

from typing import Any, ClassVar

import attrs
from attrs import frozen

from rockspec.declaring.forms import Family, ListOf, Table
from rockspec.declaring.keys import TEXT, at_least, below, fraction, integer, key
from rockspec.declaring.specs import Spec
from rockspec.errors import InputError, listing
from rockspec.model.intensity import LEVEL, MOST_LEVELS, Measure, Range
from rockspec.model.motions.stochastic import STOCHASTIC_KINDS, StochasticMotion
from rockspec.model.systems.base import System
from rockspec.units import Quantity

ANALYSES = Family("analysis")
_ANY_MOTION = ("records", "fema_p695", "pulse", "accelerograms", *STOCHASTIC_KINDS)
MOST_DRAWN = 10_000  # motions that are all held at once


@frozen(kw_only=True)
class Analysis(Spec):
    """What every kind of analysis has: the kinds that it can handle, and the systems that it runs on."""

    kind: ClassVar[str]
    system_kinds: ClassVar[tuple[str, ...] | None] = None  # None: all
    motion_kinds: ClassVar[tuple[str, ...]]  # none if it does not use the ground motion
    needs_demand: ClassVar[bool] = False  # whether it has nothing to say without a limit state
    only_demand: ClassVar[str | None] = None

    systems: tuple[str, ...] | None = key(ListOf(TEXT), doc="The systems to run on; all if left out.", default=None)

    @property
    def needs_motion(self) -> bool:
        return True

    @property
    def risk_measure(self) -> Measure | None:
        """The measure that the hazard must be in, if the analysis uses the hazard."""
        return None

    def needs_instead(self, system: System) -> str | None:
        """What the analysis runs on, in words, if it cannot run on `system`."""
        return None if self.system_kinds is None or system.kind in self.system_kinds else listing(self.system_kinds)

    def check_system(self, system: System) -> None:
        """Refuse what the analysis cannot do with a system of a kind that it handles."""

    def check_motion(self, ground_motion: Any) -> None:
        """Refuse what the analysis cannot do with a motion of a kind that it handles."""
        if getattr(self, "samples", None) is not None and not isinstance(ground_motion, StochasticMotion):
            raise InputError("applies only to a stochastic ground motion", "samples")


def seed_key() -> Any:
    return integer(at_least(0), doc="Seed of all its random numbers.", default=0)


def levels_key(doc: str, default: Any = attrs.NOTHING) -> Any:
    return key(Table(Range, otherwise=ListOf(LEVEL, most=MOST_LEVELS)), doc=doc, default=default)


def confidence_key() -> Any:
    return fraction(at_least(0.5), below(1), doc="Two-sided confidence of all bounds.", default=0.95)


def level_values(levels: tuple[Quantity, ...] | Range | None) -> tuple[Quantity, ...]:
    return levels.values() if isinstance(levels, Range) else levels or ()
