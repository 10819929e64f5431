"""The systems that motions meet: with uncertain properties drawn, and from either side if that matters."""

import math

import numpy as np
import scipy  # its parts load on first use, and scipy.stats is slow to
from attrs import frozen
from scipy import special

from rockspec.model.systems.variation import FARTHEST
from rockspec.units import Array
from rockspec_solvers.dynamics.base import Dynamics, Ensemble, Peaks, concatenated
from rockspec_solvers.motions.waveform import Others

_STREAM = 7  # of random numbers, apart from those of the motions
_FURTHER_STREAM = 8


@frozen(eq=False)
class Population:
    """A system for each of some motions: always the same one, or the points of a Latin hypercube."""

    dynamics: Dynamics
    shares: Array | None  # a row for each motion
    first: int = 0  # the number of the first motion
    seed: tuple[int, int] = (0, _STREAM)  # of imperfections

    @classmethod
    def of(cls, dynamics: Dynamics, count: int, seed: int) -> "Population":
        if not (uncertain := dynamics.system.uncertain):
            return cls(dynamics, None, seed=(seed, _STREAM))
        generator = np.random.default_rng([seed, _STREAM])
        shares = scipy.stats.qmc.LatinHypercube(len(uncertain), seed=generator).random(count)
        return cls(dynamics, shares, seed=(seed, _STREAM))

    @classmethod
    def with_tails(cls, dynamics: Dynamics, count: int, seed: int) -> tuple["Population", Array]:
        """Draws that crowd into the tails, where a few weak systems can carry the risk, and the weight of each.

        Every other draw takes one property evenly over its deviations, in place of by its probability.
        """
        properties = len(dynamics.system.uncertain or ())
        generator = np.random.default_rng([seed, _FURTHER_STREAM])
        shares = scipy.stats.qmc.LatinHypercube(properties, seed=generator).random(count)
        for column in range(properties):
            rows = np.arange(2 * column + 1, count, 2 * properties)
            even = (generator.permutation(rows.size) + generator.random(rows.size)) / max(rows.size, 1)
            shares[rows, column] = special.ndtr(FARTHEST * (2 * even - 1))
        scores = special.ndtri(shares)
        crowding = np.exp(scores**2 / 2) * math.sqrt(2 * math.pi) / (2 * FARTHEST) * (np.abs(scores) <= FARTHEST)
        order = generator.permutation(count)
        return cls(dynamics, shares[order], seed=(seed, _FURTHER_STREAM)), 2 / (1 + crowding[order].mean(axis=1))

    def some(self, first: int, count: int) -> "Population":
        shares = None if self.shares is None else self.shares[first : first + count]
        return Population(self.dynamics, shares, first, self.seed)

    def sign(self, index: int) -> int:
        """An asymmetric system takes the motions with alternate signs, and its mirror image with the opposite ones."""
        lean = self.dynamics.system.lean
        return lean * (-1) ** (self.first + index) if lean else 1

    def member(self, index: int) -> Dynamics:
        dynamics = self.dynamics
        if self.shares is not None:
            dynamics = dynamics.with_system(dynamics.system.drawn(self.shares[index].tolist()))
        return dynamics.imperfect([*self.seed, self.first + index])

    def ensemble(self, ground: Array, time_step: float, others: Others) -> Ensemble:
        if self.dynamics.system.lean:
            signs = np.array([[self.sign(index)] for index in range(len(ground))])
            ground = signs * ground
            others = others._replace(across=None if others.across is None else signs * others.across)
        if self.shares is None and not self.dynamics.has_imperfections:
            return self.dynamics.ensemble(ground, time_step, others)
        rows = [slice(index, index + 1) for index in range(len(ground))]
        each = [self.member(row.start).ensemble(ground[row], time_step, others.row(row)) for row in rows]
        return Ensemble(
            peaks=Peaks.joined([one.peaks for one in each]),
            traces=concatenated([one.traces for one in each]),
            event_times=concatenated([one.event_times for one in each]),
            collapse_times=np.concatenate([one.collapse_times for one in each]),
        )
