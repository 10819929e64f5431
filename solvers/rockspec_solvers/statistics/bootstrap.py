"""Confidence bounds from resampling whole stations."""

import math
from functools import lru_cache
from typing import NamedTuple, Self

import numpy as np
from scipy import special

from rockspec.units import Array

MOST_KEPT = 500_000  # numbers in a table of draws


@lru_cache(maxsize=4)
def _normal_scores(count: int) -> Array:
    """By twice the mean rank."""
    return np.asarray(special.ndtri(np.arange(2 * count + 1) / (2 * count)))


@lru_cache(maxsize=8)
def _draws(repeats: tuple[int, ...], resamples: int, seed: int) -> Array:
    """Where every station has outcomes of its own, all limit states and systems have the same ones."""
    counts = np.array(repeats)
    drawn = np.random.default_rng(seed).multinomial(counts.sum(), counts / counts.sum(), resamples)
    draws = np.vstack([counts, drawn]).astype(float)
    draws.flags.writeable = False
    return draws


class Bootstrap(NamedTuple):
    """How often each distinct row of outcomes is drawn in each resample. The first resample is the sample itself."""

    patterns: Array
    draws: Array
    confidence: float

    @classmethod
    def of(cls, stations: Array, resamples: int, seed: int, confidence: float) -> Self:
        """A row is drawn whole: the outcomes of one station, at all levels, are not independent of each other."""
        patterns, repeats = np.unique(stations, axis=0, return_counts=True)
        draw = _draws if repeats.size * resamples <= MOST_KEPT else _draws.__wrapped__
        return cls(patterns, draw(tuple(repeats.tolist()), resamples, seed), confidence)

    def sums(self) -> Array:
        # Not a matrix product: the threads of BLAS would go on spinning, on cores that the batches need.
        return np.asarray(np.einsum("ij,jk->ik", self.draws, self.patterns))

    def interval(self, values: Array) -> tuple[float, float]:
        """Bias-corrected and accelerated (BCa) bounds on a figure, from its value in each resample.

        Plain percentiles put a rate's upper bound too low. Only ranks are used, so a value may be infinite.
        """
        places, scores, repeats = values.argsort(), np.empty(values.size), self.draws[0]
        order = values[places]
        ties = np.flatnonzero(np.concatenate([[True], order[1:] != order[:-1], [True]]))
        scores[places] = _normal_scores(values.size)[ties[1:] + ties[:-1]].repeat(np.diff(ties))
        influence = np.einsum("i,ij->j", scores, self.draws) / repeats - scores.sum()
        spread = (repeats * influence**2).sum()
        acceleration = (repeats * influence**3).sum() / (6 * spread**1.5) if spread > 0 else 0.0

        # Student's quantile in place of the normal one makes up for the narrowness of a small sample.
        freedom = max(repeats.sum() - 1, 1)
        reach = special.stdtrit(freedom, (1 + self.confidence) / 2) * math.sqrt(1 + 1 / freedom)
        shifted = scores[0] + np.array([-reach, reach])
        lower, upper = special.ndtr(scores[0] + shifted / np.maximum(1 - acceleration * shifted, 1e-9))
        last = values.size - 1
        return float(min(order[math.floor(lower * last)], values[0])), float(
            max(order[math.ceil(upper * last)], values[0])
        )
