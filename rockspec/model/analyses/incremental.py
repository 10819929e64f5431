"""Every motion at every level of intensity."""

from typing import ClassVar

from attrs import frozen

from rockspec.declaring.keys import (
    at_least,
    at_most,
    integer,
)
from rockspec.model.analyses.base import (
    ANALYSES,
    MOST_DRAWN,
    Analysis,
    check_samples,
    confidence_key,
    design_life_field,
    level_values,
    levels_key,
    resamples_field,
    seed_key,
)
from rockspec.model.hazard import SiteHazard
from rockspec.model.intensity import Measure, Range, damping_key, intensity_key, period_key
from rockspec.model.motions.base import GroundMotion
from rockspec.units import Quantity, measures


@ANALYSES.register
@frozen(kw_only=True)
class Incremental(Analysis):
    """Every motion at every level of intensity: a fragility curve and, with a hazard, the risk."""

    kind: ClassVar[str] = "incremental"
    needs_demand: ClassVar[bool] = True

    intensity: str | None = intensity_key(
        "The measure by which motions are scaled; by default the hazard's. If that has several and no `levels` are "
        "given, a measure of short periods and one of long periods are run, and the worse governs.",
        default=None,
    )
    period: Quantity | None = period_key()
    damping_ratio: float | None = damping_key()
    levels: tuple[Quantity, ...] | Range | None = levels_key(
        "Rising levels of intensity. By default they are found, and refined until the rate is resolved.", None
    )
    samples: int | None = integer(
        at_least(1), at_most(MOST_DRAWN), doc="Motions to draw from a stochastic model; 100 if left out.", default=None
    )
    design_life: Quantity | None = design_life_field()
    confidence: float = confidence_key()
    resamples: int = resamples_field()
    seed: int = seed_key()

    def __attrs_post_init__(self) -> None:
        self.measure.check(level_values(self.levels), "levels")

    @property
    def measure(self) -> Measure:
        """The one that it names, or else that which it takes without a hazard."""
        given = (self.levels.start,) if isinstance(self.levels, Range) else self.levels or ()
        in_velocity = any(measures(level.units, "velocity") for level in given[:1])
        return Measure.of(self.intensity or ("pgv" if in_velocity else "pga"), self.period, self.damping_ratio)

    @property
    def risk_measure(self) -> Measure | None:
        return self.measure if self.intensity is not None or self.measure.name == "pgv" else None

    @property
    def finds_levels(self) -> bool:
        return self.levels is None

    @property
    def chooses_measure(self) -> bool:
        return self.risk_measure is None

    def hazard_at(self, site: SiteHazard) -> SiteHazard:
        if not self.chooses_measure:
            return super().hazard_at(site)
        if self.levels is None or not site.curves:
            return site.only(site.usual)
        site.usual[0].check(level_values(self.levels), "levels")
        return site.only(site.usual[:1])

    def check_motion(self, ground_motion: GroundMotion) -> None:
        check_samples(self.samples, ground_motion)

    def seed_used(self, ground_motion: GroundMotion | None) -> int:
        return self.seed
