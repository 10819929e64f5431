"""Systems whose properties are uncertain: each motion meets one of its own."""

import numpy as np
import scipy  # its parts load on first use, and scipy.stats is slow to
from attrs import frozen

from rockspec.units import Array
from rockspec_solvers.dynamics.base import Dynamics, Ensemble, Peaks, concatenated
from rockspec_solvers.motions.waveform import Others

_STREAM = 7  # of random numbers, apart from those of the motions


@frozen(eq=False)
class Population:
    """A system for each of some motions: always the same one, or the points of a Latin hypercube."""

    dynamics: Dynamics
    shares: Array | None  # a row for each motion

    @classmethod
    def of(cls, dynamics: Dynamics, count: int, seed: int) -> "Population":
        if not (uncertain := dynamics.system.uncertain):
            return cls(dynamics, None)
        generator = np.random.default_rng([seed, _STREAM])
        return cls(dynamics, scipy.stats.qmc.LatinHypercube(len(uncertain), seed=generator).random(count))

    def some(self, first: int, count: int) -> "Population":
        return self if self.shares is None else Population(self.dynamics, self.shares[first : first + count])

    def member(self, index: int) -> Dynamics:
        if self.shares is None:
            return self.dynamics
        return self.dynamics.with_system(self.dynamics.system.drawn(self.shares[index].tolist()))

    def ensemble(self, ground: Array, time_step: float, others: Others) -> Ensemble:
        if self.shares is None:
            return self.dynamics.ensemble(ground, time_step, others)
        rows = [slice(index, index + 1) for index in range(len(ground))]
        each = [self.member(row.start).ensemble(ground[row], time_step, others.row(row)) for row in rows]
        return Ensemble(
            peaks=Peaks.joined([one.peaks for one in each]),
            traces=concatenated([one.traces for one in each]),
            event_times=concatenated([one.event_times for one in each]),
            collapse_times=np.concatenate([one.collapse_times for one in each]),
        )
