"""Which motions reach one limit state at which levels, and resamples of that."""

import math
from functools import cached_property

import numpy as np
from attrs import frozen

from rockspec.units import Array, Mask
from rockspec_solvers.statistics.bootstrap import Bootstrap
from rockspec_solvers.statistics.lognormal import Lognormal, exact_bounds, fit

# With fewer motions, or fewer that ever fail or ever survive, resampling understates the uncertainty.
FEWEST_MOTIONS = 15
FEWEST_OF_EACH_OUTCOME = 10


@frozen(kw_only=True, slots=False, eq=False)
class Sample:
    """Which motions (rows) reach a limit state at which levels (columns)."""

    reached: Mask
    levels: Array
    floor: float | None  # an intensity below which the limit state cannot be reached
    confidence: float
    resamples: int
    seed: int

    @property
    def trials(self) -> int:
        return len(self.reached)

    @cached_property
    def log_levels(self) -> Array:
        return np.log(self.levels)

    @cached_property
    def counts(self) -> Array:
        return np.asarray(self.reached.sum(axis=0))

    @cached_property
    def curve(self) -> Lognormal:
        return fit(self.log_levels, self.counts[None], self.trials)

    @property
    def fitted(self) -> bool:
        return bool(self.curve.fitted[0])

    @cached_property
    def thin(self) -> bool:
        """Whether the outcomes are too few for resampling alone."""
        rarer = min(self.reached.any(axis=1).sum(), (~self.reached.all(axis=1)).sum())
        return self.trials < FEWEST_MOTIONS or bool(rarer < FEWEST_OF_EACH_OUTCOME)

    @cached_property
    def exact(self) -> tuple[Array, Array]:
        return exact_bounds(self.counts, self.trials, self.confidence)

    @cached_property
    def bootstrap(self) -> Bootstrap:
        return Bootstrap.of(self.reached, self.resamples, self.seed, self.confidence)

    @cached_property
    def resampled_counts(self) -> Array:
        return self.bootstrap.counts()

    @cached_property
    def resampled_curves(self) -> Lognormal:
        return fit(self.log_levels, self.resampled_counts, self.trials)

    @property
    def log_floor(self) -> float:
        return -math.inf if self.floor is None else math.log(self.floor)
