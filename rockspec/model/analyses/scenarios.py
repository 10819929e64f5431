"""Many motions for each magnitude and distance."""

from typing import ClassVar

from attrs import frozen

from rockspec.declaring.forms import ListOf
from rockspec.declaring.keys import at_least, at_most, integer, key, positive, quantity, quantity_form
from rockspec.errors import InputError
from rockspec.model.analyses.base import ANALYSES, Analysis, confidence_key, seed_key
from rockspec.model.motions.base import GroundMotion
from rockspec.model.motions.near_fault import NearFault
from rockspec.units import Quantity

MOST_HISTORIES = 1_000_000


@ANALYSES.register
@frozen(kw_only=True)
class Scenarios(Analysis):
    """Many motions for each magnitude and distance: fragility surfaces and, with rates, the risk."""

    kind: ClassVar[str] = "scenarios"
    motion_types: ClassVar[tuple[type[GroundMotion], ...]] = (NearFault,)
    takes_one_suite: ClassVar[bool] = False

    samples: int = integer(at_least(2), at_most(100_000), doc="Motions for each scenario.", default=100)
    seed: int = seed_key()
    confidence: float = confidence_key()
    stripes: int = integer(
        at_least(1), at_most(100), doc="Bands of equal width in PGA, and in PGV, for fragility curves.", default=12
    )
    rates: tuple[Quantity, ...] | None = key(
        ListOf(quantity_form("rate", at_least(0))),
        doc="How often each scenario happens, by magnitude and then by distance. Needed for a risk and a verdict.",
        default=None,
    )
    design_life: Quantity | None = quantity(
        "years", positive, doc="By default each target's period, or else 50 years.", default=None
    )

    def check_motion(self, ground_motion: GroundMotion) -> None:
        assert isinstance(ground_motion, NearFault)
        count = len(ground_motion.scenarios())
        if self.rates is not None and len(self.rates) != count:
            raise InputError(f"has {len(self.rates)} entries for {count} scenarios", "rates")
        if count * self.samples > MOST_HISTORIES:
            raise InputError(f"gives {count * self.samples:,} histories; the limit is {MOST_HISTORIES:,}", "samples")

    def seed_used(self, ground_motion: GroundMotion | None) -> int:
        return self.seed
