"""Systems whose properties are uncertain: each motion meets one of its own."""

from collections.abc import Sequence
from typing import Any, cast

import numpy as np
import scipy  # its parts load on first use, and scipy.stats is slow to
from attrs import frozen

from rockspec.units import Array
from rockspec_solvers.dynamics.base import Dynamics, Ensemble, Peaks
from rockspec_solvers.motions.waveform import Others

_STREAM = 7  # of random numbers, apart from those of the motions


def _joined(parts: Sequence[Any]) -> dict[str, Array]:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


@frozen(eq=False)
class Population:
    """A system for each of some motions: always the same one, or the points of a Latin hypercube."""

    dynamics: Dynamics
    shares: Array | None  # a row for each motion

    @classmethod
    def of(cls, dynamics: Dynamics, count: int, seed: int) -> "Population":
        if not (uncertain := getattr(dynamics.system, "uncertain", None)):
            return cls(dynamics, None)
        generator = np.random.default_rng([seed, _STREAM])
        return cls(dynamics, scipy.stats.qmc.LatinHypercube(len(uncertain), seed=generator).random(count))

    def some(self, first: int, count: int) -> "Population":
        return self if self.shares is None else Population(self.dynamics, self.shares[first : first + count])

    def member(self, index: int) -> Dynamics:
        given: Any = self.dynamics
        if self.shares is not None:
            given = given.with_system(given.system.drawn(self.shares[index].tolist()))
        return cast(Dynamics, given)

    def ensemble(self, ground: Array, time_step: float, others: Others) -> Ensemble:
        if self.shares is None:
            return self.dynamics.ensemble(ground, time_step, others)
        rows = [slice(index, index + 1) for index in range(len(ground))]
        each = [self.member(row.start).ensemble(ground[row], time_step, others.row(row)) for row in rows]
        peaks, traces, event_times, collapse_times = zip(*each, strict=True)
        demands, unsettled, warnings = zip(*peaks, strict=True)
        return Ensemble(
            Peaks(_joined(demands), sum(unsettled), tuple(dict.fromkeys(text for some in warnings for text in some))),
            _joined(traces),
            _joined(event_times),
            np.concatenate(collapse_times),
        )
