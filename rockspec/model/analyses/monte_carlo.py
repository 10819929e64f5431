"""Reliability from sampled motions."""

from typing import ClassVar

from attrs import frozen

from rockspec.declaring.keys import at_least, at_most, fraction, integer, positive
from rockspec.model.analyses.base import ANALYSES, Analysis, confidence_key, seed_key
from rockspec.model.motions.base import GroundMotion
from rockspec.model.motions.stochastic import StochasticMotion


@ANALYSES.register
@frozen(kw_only=True)
class MonteCarlo(Analysis):
    """Reliability over time and statistics of the response, from sampled motions. It runs on every system."""

    kind: ClassVar[str] = "monte_carlo"
    motion_types: ClassVar[tuple[type[GroundMotion], ...]] = (StochasticMotion,)

    samples: int = integer(at_least(1), at_most(10_000_000), doc="Motions to draw; with `precision`, the most.")
    precision: float | None = fraction(
        positive,
        at_most(0.5),
        doc="Stop once the bounds on every reliability are at most this far from it.",
        default=None,
    )
    confidence: float = confidence_key()
    seed: int = seed_key()

    def seed_used(self, ground_motion: GroundMotion | None) -> int:
        return self.seed
